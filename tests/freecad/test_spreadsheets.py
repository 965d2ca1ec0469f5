import math

import pytest

from freecad.linkwright.writers.spreadsheet import fill
from linkwright.output.table import Column, Table
from support.documents import reopened

pytestmark = pytest.mark.versioned

TEXTS = (
    *("=A1", "=1+1", "3 mm", "12", "1e3", "-x", "+1", "1/2", "90°", "40 ±0.1", ".5", "'quoted"),
    *("mm", "pi", "inf", "NaN", "A1", "True", "Звено", " lead", "two\nlines", "c:\\", "a>b"),
    *("=a>>b", "<<x>>", "3 > 2 %s", '"', "(1)"),
)


def table(*rows):
    return Table("t", "T", (Column("Name"), Column("Size", "mm")), rows)


def test_text_stays_text_and_numbers_stay_numbers_after_reopening(document, tmp_path):
    fill(document.addObject("Spreadsheet::Sheet", "Sheet"), table(*((t, -1.25e-7) for t in TEXTS)))
    for _ in range(2):
        document = reopened(document, tmp_path)
        document.Sheet.touch()
        document.recompute()
        assert [document.Sheet.get(f"A{row + 2}") for row in range(len(TEXTS))] == list(TEXTS)
        assert document.Sheet.B2 == -1.25e-7


def test_writing_again_clears_our_old_cells_and_keeps_the_users(document):
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    fill(sheet, table(("a", 1), ("b", 2), ("c", 3)))
    sheet.setAlias("B2", "first")
    sheet.set("D1", "=first * 2")
    fill(sheet, table(("a", 1 / 3), ("b", math.nan)))
    assert pytest.approx(2 / 3) == sheet.D1
    assert [sheet.getContents(cell) for cell in ("B3", "A4", "B4")] == ["", "", ""]
