"""A report as spreadsheets, with numbers as numbers and text as text."""

import textwrap
from collections.abc import Collection, Sequence
from typing import Any

from freecad.linkwright.objects.results import result, results_in, retire_others
from freecad.linkwright.words import translate
from freecad.linkwright.writers.cells import content_of
from linkwright.errors import LinkwrightError
from linkwright.output.report import Report
from linkwright.output.table import Cell, Column, Table

# FreeCAD's spreadsheets end at row 16384 and column ZZ.
_MOST_ROWS, _MOST_COLUMNS = 16_383, 702
_PIXELS_PER_LETTER, _WIDEST = 8, 900
# FreeCAD takes pure black for no colour at all, which a dark theme shows as white.
_HEADING_FILL, _HEADING_INK = (0.87, 0.91, 0.96), (0.08, 0.13, 0.17)
_LETTERS_IN_SUMMARY, _MOST_SUMMARY_ROWS = 60, 40


def write_report(
    mechanism: Any, family: str, report: Report, only: Collection[str] | None = None
) -> list[Any]:
    """One spreadsheet for the answer and its notes, and one for each table, or for those named."""
    sentences = tuple((text,) for text in (*report.verdict, *report.notes))
    answer = Table("answer", report.title, (Column(report.title),), sentences)
    tables = [each for each in (answer, *report.tables) if only is None or each.name in only]
    for table in tables:
        _check_size(table)
    family, subject = f"sheet {family}", report.title.partition(":")[0]
    sheets = []
    for table in tables:
        label = subject if table is answer else f"{subject}: {table.title}"
        sheet = result(mechanism, f"{family}/{table.name}", "Spreadsheet::Sheet", label)
        fill(sheet, table)
        sheets.append(sheet)
    retire_others(mechanism, family, sheets)
    return sheets


def tables_written(mechanism: Any, family: str) -> list[str]:
    sheets = results_in(mechanism, f"sheet {family}")
    return [sheet.LinkwrightRole.partition("/")[2] for sheet in sheets]


def write_summary(mechanism: Any, reports: Sequence[Report]) -> Any:
    """Every answer, then the short tables and the notes of the first.

    It is for reading, also without the addon. There a number shows only as many decimals as
    FreeCAD's preferences say, so these are text.
    """
    rows: list[tuple[str, ...]] = []
    headings, first = [], reports[0]

    def section(heading: tuple[str, ...], body: Sequence[tuple[str, ...]]) -> None:
        headings.append(len(rows))
        rows.extend((heading, *body, ()))

    def lines(sentences: Sequence[str]) -> list[tuple[str, ...]]:
        return [(line,) for text in sentences for line in textwrap.wrap(text, _LETTERS_IN_SUMMARY)]

    for report in reports:
        caveats = [text for text in report.caveats if report is first or text not in first.caveats]
        checks = [check.line for check in report.checks]
        section((report.title,), lines([report.headline, *checks, *caveats]))
    for table in first.tables:
        if not table.detail and len(table.rows) <= _MOST_SUMMARY_ROWS:
            headings.append(len(rows))
            rows.append((table.title,))
            section(table.headings, list(map(table.printed, table.rows)))
    section(
        (translate("Linkwright", "Notes"),),
        lines([n for n in first.notes if n not in first.caveats]),
    )
    label = translate("Linkwright", "Summary")
    sheet = result(mechanism, "sheet summary/summary", "Spreadsheet::Sheet", label)
    width = max(map(len, rows))
    rows = [row + ("",) * (width - len(row)) for row in rows[:-1]]
    _write(sheet, rows, headings, rows)
    return sheet


def fill(sheet: Any, table: Table) -> None:
    printed = [table.headings, *map(table.printed, table.spread(50))]
    _write(sheet, (table.headings, *table.rows), [0], printed)
    if not hasattr(sheet, "LinkwrightDecimals"):
        sheet.addProperty("App::PropertyIntegerList", "LinkwrightDecimals", "Linkwright", "", 4 | 8)
    sheet.LinkwrightDecimals = [column.decimals for column in table.columns]


def _write(
    sheet: Any,
    grid: Sequence[Sequence[Cell]],
    headings: list[int],
    printed: Sequence[Sequence[str]],
) -> None:
    """Only the cells written last time are cleared: the user's own cells and aliases stay."""
    contents = {
        f"{_letters(column)}{row}": content_of(cell)
        for row, cells in enumerate(grid, 1)
        for column, cell in enumerate(cells)
    }
    if not hasattr(sheet, "LinkwrightExtent"):
        sheet.addProperty("App::PropertyIntegerList", "LinkwrightExtent", "Linkwright", "", 4)
    rows, columns = sheet.LinkwrightExtent or (0, 0)
    earlier = (f"{_letters(c)}{r + 1}" for r in range(rows) for c in range(columns))
    # A summary's headings move as its text grows, and their style goes only with the cell.
    for row in range(2, rows + 1) if len(headings) > 1 else ():
        if sheet.getStyle(f"A{row}"):
            sheet.clear(f"A{row}:{_letters(columns - 1)}{row}")
    for address, content in (dict.fromkeys(earlier, "") | contents).items():
        if content:
            sheet.set(address, content)
        elif sheet.getContents(address):
            sheet.clear(address)
    sheet.LinkwrightExtent = [len(grid), len(grid[0])]
    for row in headings:
        cells = f"A{row + 1}:{_letters(len(grid[0]) - 1)}{row + 1}"
        sheet.setStyle(cells, "bold")
        sheet.setBackground(cells, _HEADING_FILL)
        sheet.setForeground(cells, _HEADING_INK)
    for column, texts in enumerate(zip(*printed, strict=True)):
        width = _PIXELS_PER_LETTER * max(map(len, texts)) + 20
        sheet.setColumnWidth(_letters(column), min(max(width, 70), _WIDEST))
    sheet.recompute()


def _letters(column: int) -> str:
    first, last = divmod(column, 26)
    return (chr(ord("A") + first - 1) if first else "") + chr(ord("A") + last)


def _check_size(table: Table) -> None:
    if len(table.rows) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
        message = translate(
            "Linkwright",
            "The table '{title}' is larger than a FreeCAD spreadsheet can be: "
            "export the model file and use 'linkwright report', which writes CSV.",
        )
        raise LinkwrightError(message.format(title=table.title))
