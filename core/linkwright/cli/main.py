"""Chooses a subcommand, runs it and prints its report."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from linkwright import __version__
from linkwright.analyses import ANALYSES
from linkwright.cli.console import show, spell_out_missing_signs
from linkwright.errors import Cancelled, LinkwrightError
from linkwright.output.writers.json_text import report_as_json
from linkwright.output.writers.text import one_line, report_as_text

_ANALYSES = {analysis.command: analysis for analysis in ANALYSES.values()}
# Name: (summary, example). Only the chosen command's module is imported, to start quickly.
COMMANDS: dict[str, tuple[str, str]] = {
    **{name: (analysis.summary, analysis.example) for name, analysis in _ANALYSES.items()},
    "fit": ("Give the limits of an ISO 286 class, or of a hole and its shaft.", '"25 K7"'),
    "import": (
        "Read a linkage or a bearing from a DXF drawing, and say what was understood.",
        "skeleton.dxf --ground 0,0 100,0 --drive 0,0 --out model.toml",
    ),
    "report": (
        "Run every analysis that applies, and write drawings, part files, tables and a web page.",
        "eccentric-bearing.toml --out results",
    ),
    "new": (
        "Make a model of a well-known mechanism from a few parameters.",
        "slider-crank --crank 40 --rod 120 --tolerance ±0.05 --out engine.toml",
    ),
    "example": ("List the example models, or copy one.", "four-bar --out mine.toml"),
}

NOT_GUARANTEED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are small: on a busy machine, threads waiting for each other cost far more.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    spell_out_missing_signs()
    try:
        arguments = _parser(words[0] if words else "").parse_args(words)
        report = arguments.run(arguments)
        show(report_as_json(report) if arguments.json else report_as_text(report))
    except LinkwrightError as error:
        message = "\n".join(map(one_line, str(error).split("\n")))
        print(f"linkwright: {message}", file=sys.stderr)
        return BAD_INPUT
    except (Cancelled, KeyboardInterrupt):
        print("linkwright: cancelled", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        return INTERRUPTED
    return 0 if report.status == "good" else NOT_GUARANTEED


class _Parser(argparse.ArgumentParser):
    """Takes -30,90 and -60rpm for values and not for flags, as argparse does from Python 3.14."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="linkwright",
        description="Will this mechanism still work once it is really made?",
        epilog="Exit 0: analysed. 1: not guaranteed, or a stated limit is broken. 2: bad input.",
    )
    parser.add_argument("--version", action="version", version=f"linkwright {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, (summary, example) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=f"example:\n  linkwright {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name == chosen:
            _add_arguments(command, name)
    return parser


def _add_arguments(command: argparse.ArgumentParser, name: str) -> None:
    if name in _ANALYSES:
        from linkwright.cli.analysing import add_options

        add_options(command, _ANALYSES[name])
    if own := find_spec(f"linkwright.cli.commands.{name.replace('-', '_')}"):
        module = import_module(own.name)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    command.add_argument("--json", action="store_true", help="print one JSON object")
