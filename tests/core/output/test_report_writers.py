import base64
import csv
import io
import math
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from linkwright.geometry.curves import Circle
from linkwright.output.drawing import Drawing, View
from linkwright.output.layout import lay_out
from linkwright.output.plot import Band, Bars, Curve, Marks, Plot
from linkwright.output.report import Report
from linkwright.output.shapes import Label
from linkwright.output.table import Column, Table
from linkwright.output.writers.csv_text import table_as_csv
from linkwright.output.writers.html import report_page
from linkwright.output.writers.plotting import draw_plot, plot_as_png
from linkwright.output.writers.text import report_as_text

pytestmark = pytest.mark.versioned

MARKUP = '<script>alert("&")</script>'


def table(*rows, detail=False):
    return Table("t", "Sizes", (Column("Name"), Column("Size", "mm", 2)), rows, detail)


def read_csv(text, **dialect):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff")), **dialect))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.words = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.words.append(data)


def test_a_terminal_gets_the_headline_first_and_aligned_tables():
    rows = table(("crank", 5.0), ("rod", -120.456), ("none", math.nan), ("zero", -1e-9), ("n", 3))
    assert report_as_text(Report("T", "It turns.", notes=("Mind it.",), tables=(rows,))) == (
        "It turns.\n\n- Mind it.\n\nSizes\n"
        "Name      Size\n"
        "            mm\n"
        "-----  -------\n"
        "crank     5.00\n"
        "rod    -120.46\n"
        "none\n"
        "zero      0.00\n"
        "n            3"
    )


def test_a_long_listing_is_abridged_and_says_so():
    steps = table(*((f"step {n}", n) for n in range(360)), detail=True)
    text = report_as_text(Report("T", "H", tables=(steps,)))
    assert "13 of 360 rows" in text and "step 0 " in text and "step 359" in text


def test_a_wide_listing_keeps_to_the_terminal_without_losing_a_column():
    columns = tuple(Column(f"column_{n}_") for n in range(40))
    text = report_as_text(
        Report("T", "H", tables=(Table("t", "T", columns, ((1.0,) * 40,), True),))
    )
    assert max(map(len, text.splitlines())) <= 100
    assert all(column.title in text for column in columns)


def test_names_cannot_control_a_terminal():
    text = report_as_text(Report("T", "a\x1b[2Jb", tables=(table(("c\rd", 1)),)))
    assert "\x1b" not in text and "\r" not in text


def test_csv_keeps_every_digit_and_numbers_as_numbers():
    rows = table(('a, "b"', np.float64(-0.1) / 3), ("Шатун", np.int64(-7)), (None, math.nan))
    assert read_csv(table_as_csv(rows)) == [
        ["Name", "Size (mm)"],
        ['a, "b"', repr(-0.1 / 3)],
        ["Шатун", "-7"],
        ["", ""],
    ]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-x", "@SUM(A1)", "\t=1", " =1", "a;=1+1"])
@pytest.mark.parametrize("delimiter", ",;")
def test_csv_text_is_never_a_formula(name, delimiter):
    text = table_as_csv(Table("t", "T", (Column(name),), ((name,),)))
    cells = [cell for row in read_csv(text, delimiter=delimiter) for cell in row]
    assert cells and not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)


def test_plots_show_names_as_typed():
    name = r"_$\nonsense{$"
    series = (Curve(name, [0, 1], [0, 1]), Band("b", [0, 1], [0, 0], [1, 2]), Marks("m", [1], [1]))
    plot, figure = Plot("p", name, name, name, series), Figure()
    draw_plot(plot, figure)
    draw_plot(plot, figure)
    (axes,) = figure.axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [name, "b", "m"]
    assert plot_as_png(plot).startswith(b"\x89PNG")
    assert plot_as_png(Plot("p", "", "", "", (Bars("", (name,), [1]),))).startswith(b"\x89PNG")


def test_bars_stand_over_their_names():
    figure = Figure()
    draw_plot(
        Plot("p", "", "", "", (Bars("x", ("a", "b"), [1, 2]), Bars("y", ("b",), [3]))), figure
    )
    (axes,) = figure.axes
    names = [label.get_text() for label in axes.get_xticklabels()]
    bars = [(names[round(bar.get_center()[0])], bar.get_height()) for bar in axes.patches]
    assert bars == [("a", 1), ("b", 2), ("b", 3)]


def test_the_page_is_whole_in_order_and_runs_nothing():
    plot = Plot("p", MARKUP, "x", "y", (Curve(MARKUP, [0, 1], [0, 1]),))
    report = Report(MARKUP, "It jams.", "bad", (MARKUP,), (table((MARKUP, 1.0)),), (plot,))
    view = View(MARKUP, [Circle((0, 0), 5), Label((0, 0), MARKUP)])
    page = Page(report_page(MARKUP, [report], lay_out(Drawing(MARKUP, [view])), [MARKUP]))
    assert "script" not in page.tags and "link" not in page.tags
    assert MARKUP in page.words and "It jams." in page.words
    firsts = [page.tags.index(tag) for tag in ("section", "svg", "img", "table")]
    assert firsts == sorted(firsts)
    (picture,) = page.addresses
    kind, _, data = picture.partition(",")
    assert kind == "data:image/svg+xml;base64"
    assert ElementTree.fromstring(base64.b64decode(data)).tag.endswith("svg")
