"""A report for a terminal."""

import textwrap
import unicodedata

from linkwright.output.report import Check, Report
from linkwright.output.table import Table
from linkwright.wording import counted

_WIDTH = 100
_DETAIL_ROWS = 13
_GAP = "  "


def report_as_text(report: Report) -> str:
    blocks = [
        _wrapped(report.headline),
        "\n".join(map(check_as_text, report.checks)),
        "\n".join(map(_wrapped, report.caveats)),
    ]
    if not report.checks:
        blocks = ["\n".join(filter(None, blocks))]
    if report.notes:
        blocks.append("\n".join(_wrapped(note, "- ") for note in report.notes))
    blocks += [table_as_text(table) for table in report.tables if table.rows]
    return "\n\n".join(filter(None, blocks))


def check_as_text(check: Check) -> str:
    return _wrapped(check.text, f"{check.name:<12} {check.label:<20} ")


def table_as_text(table: Table) -> str:
    shown = table.spread(_DETAIL_ROWS) if table.detail else table.rows
    heads = [tuple(column.title for column in table.columns)]
    if any(column.unit for column in table.columns):
        heads.append(tuple(column.unit for column in table.columns))
    rows = [[one_line(cell) for cell in row] for row in (*heads, *map(table.printed, shown))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(len(heads), ["-" * width for width in widths])
    numeric = table.numeric
    panels = [
        "\n".join(
            _GAP.join(
                row[i].rjust(widths[i]) if numeric[i] else row[i].ljust(widths[i]) for i in panel
            ).rstrip()
            for row in rows
        )
        for panel in (_panels(widths) if table.detail else [list(range(len(widths)))])
    ]
    title = one_line(table.title)
    if len(shown) < len(table.rows):
        title += f" ({len(shown)} of {counted(len(table.rows), 'row')})"
    return f"{title}\n" + "\n\n".join(panels)


def one_line(text: str) -> str:
    """Text without line breaks or control characters, which would act instead of being read."""
    if text.isprintable():
        return text
    return "".join(
        " " if unicodedata.category(letter) in ("Cc", "Cs", "Cn", "Zl", "Zp") else letter
        for letter in text
    )


def _panels(widths: list[int]) -> list[list[int]]:
    """The columns in runs that fit the width, each led by the first column."""
    panels = [[0]]
    for index in range(1, len(widths)):
        used = sum(widths[i] + len(_GAP) for i in panels[-1])
        if len(panels[-1]) > 1 and used + widths[index] > _WIDTH:
            panels.append([0])
        panels[-1].append(index)
    return panels


def _wrapped(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        one_line(text),
        _WIDTH,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
