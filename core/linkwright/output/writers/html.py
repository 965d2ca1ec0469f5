"""Reports and sheets as one web page that needs no other file, no network and no script."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from html import escape

from linkwright import __version__
from linkwright.files import SIGNATURE
from linkwright.output.plot import Plot
from linkwright.output.report import Check, Report
from linkwright.output.sheet import Sheet
from linkwright.output.table import Table
from linkwright.output.writers.plotting import plot_as_svg
from linkwright.output.writers.svg import sheet_as_svg
from linkwright.output.writers.text import one_line

_DETAIL_ROWS = 73
_STATUS_WORDS = {"good": "OK", "doubtful": "Caution", "bad": "Not met"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 78rem; margin: 1.5rem auto; padding: 0 1rem }
h1, p, li, summary, caption { overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc; margin-top: 2.2rem }
.verdict { border-left: .5rem solid #ccc; padding: .6rem 1rem; margin: .6rem 0 }
.verdict p { margin: .1rem 0; font-size: 1.15rem }
.verdict ul { margin: .4rem 0 0; padding-left: 1.2rem }
.good { border-color: #1a7f37; background: #eaf7ed }
.doubtful { border-color: #bf8700; background: #fff6dc }
.bad { border-color: #cf222e; background: #ffeceb }
.checks { background: #fff; margin: .6rem 0 }
.checks td:first-of-type { white-space: nowrap; font-weight: 600 }
.passes td:first-of-type { color: #1a7f37 }
.fails td:first-of-type { color: #cf222e }
.not-checked { color: #666 }
.wide { overflow-x: auto; margin: .5rem 0 1.4rem }
.sheet svg { display: block; width: 100%; height: auto }
input:checked ~ .sheet svg { width: 220% }
.plots img { width: 38rem; max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption, summary { font-weight: 600; text-align: left; padding: .3rem 0 }
caption { white-space: nowrap }
th, td { border: 1px solid #d0d0d0; padding: .2rem .6rem; text-align: left }
th { background: #f3f3f3 }
.number { text-align: right }
td.number { white-space: nowrap }
footer { color: #666; margin-top: 2rem }
@media print { input, label { display: none } tr, img, .sheet { break-inside: avoid } }
"""


def report_page(
    title: str, reports: Sequence[Report], sheets: Sequence[Sheet], notes: Sequence[str] = ()
) -> str:
    """The verdict first, then the drawing, the plots and the tables."""
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta name="generator" content="{SIGNATURE}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{_text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_text(title)}</h1>",
        _verdict(reports[0]),
        *(_detail(report, reports[0]) for report in reports[1:]),
        _list(notes),
        *_drawing(sheets),
    ]
    if plots := [plot for report in reports for plot in report.plots]:
        lines += ['<h2>Plots</h2>\n<div class="plots">', *map(_plot, plots), "</div>"]
    for report in reports:
        if tables := [table for table in report.tables if table.rows]:
            lines += [f"<h2>{_text(report.title)}</h2>", *map(_table, tables)]
    lines.append(f"<footer>Made with Linkwright {__version__}.</footer>\n</body>\n</html>\n")
    return "\n".join(lines)


def _text(text: str) -> str:
    return escape(one_line(text))


def _list(notes: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(note)}</li>' for note in notes)}</ul>" if notes else ""


def _verdict(report: Report) -> str:
    """The page has one colour, which is that of its first report."""
    return (
        f'<section class="verdict {report.status}">'
        f"<b>{_text(report.title)} · {_STATUS_WORDS[report.status]}</b>"
        f"<p>{_text(report.headline)}</p>{_checklist(report.checks)}"
        f"{_list((*report.caveats, *report.notes))}</section>"
    )


def _checklist(checks: Sequence[Check]) -> str:
    rows = (
        f'<tr class="{check.outcome.replace(" ", "-")}"><th>{check.name.capitalize()}</th>'
        f"<td>{check.label}</td><td>{_text(check.text)}</td></tr>"
        for check in checks
    )
    return f'<table class="checks">{"".join(rows)}</table>' if checks else ""


def _detail(report: Report, first: Report) -> str:
    caveats = [text for text in report.caveats if text not in first.caveats]
    return (
        f'<section class="verdict"><b>{_text(report.title)}</b>'
        f"<p>{_text(report.headline)}</p>{_list((*caveats, *report.notes))}</section>"
    )


def _drawing(sheets: Sequence[Sheet]) -> Iterator[str]:
    if sheets:
        yield "<h2>Drawing</h2>"
    for number, sheet in enumerate(sheets, 1):
        yield (
            f'<div><input type="checkbox" id="sheet{number}"> '
            f'<label for="sheet{number}">Enlarge sheet {number}</label>'
            f'<div class="sheet wide">{sheet_as_svg(sheet)}</div></div>'
        )


def _plot(plot: Plot) -> str:
    # As an image, so that the ids inside one plot cannot clash with another's.
    picture = b64encode(plot_as_svg(plot).encode()).decode()
    return f'<img alt="{_text(plot.title)}" src="data:image/svg+xml;base64,{picture}">'


def _table(table: Table) -> str:
    shown = table.spread(_DETAIL_ROWS) if table.detail else table.rows
    kinds = [' class="number"' if numeric else "" for numeric in table.numeric]

    def row(tag: str, cells: Sequence[str]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return (
            f"<tr>{''.join(f'<{tag}{kind}>{_text(cell)}</{tag}>' for kind, cell in pairs)}</tr>\n"
        )

    body = "".join(row("td", table.printed(cells)) for cells in shown)
    grid = f"<thead>{row('th', table.headings)}</thead><tbody>{body}</tbody>"
    title = _text(table.title)
    if not table.detail:
        return f'<div class="wide"><table><caption>{title}</caption>{grid}</table></div>'
    if len(shown) < len(table.rows):
        title += f" ({len(shown)} of {len(table.rows):,} rows; the CSV file has them all)"
    folded = f'<div class="wide"><table>{grid}</table></div>'
    return f"<details><summary>{title}</summary>{folded}</details>"
