"""`linkwright check`."""

import argparse
from dataclasses import replace

from linkwright.checking import Checklist
from linkwright.cli.analysing import result_of
from linkwright.cli.console import show
from linkwright.output.report import Report
from linkwright.output.writers.text import check_as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has only those of its row in the table of analyses."""


def run(arguments: argparse.Namespace) -> Report:
    """Each line is printed as soon as it is known, so here the summary follows the list."""
    if arguments.json:
        return arguments.analysis.report(result_of(arguments))
    shown = 0

    def show_lines(checklist: Checklist, finished: bool = False) -> None:
        nonlocal shown
        for check in list(checklist.checks.values())[shown:]:
            # A doubt may yet be settled, and the lines keep their order.
            if not finished and check.outcome not in ("passes", "fails"):
                return
            show(check_as_text(check))
            shown += 1

    checklist = result_of(arguments, interim=show_lines)
    show_lines(checklist, finished=True)
    show("")
    return replace(arguments.analysis.report(checklist), checks=())
