"""linkwright report"""

import argparse
from pathlib import Path

from linkwright.cli.options import add_model, drive_input, terminal_progress
from linkwright.output.folder import DRAWING, PAGE, PARTS, PDF
from linkwright.output.report import Report
from linkwright.output.writers.dxf import DXF_VERSIONS
from linkwright.present.checklist import checks_data
from linkwright.recognise.loading import load
from linkwright.reporting import write_report
from linkwright.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder to write into"
    )
    parser.add_argument(
        "--at",
        type=drive_input,
        metavar="INPUT",
        help="draw a linkage's scheme and plans at this input",
    )
    parser.add_argument(
        "--dxf-version",
        type=str.upper,
        choices=DXF_VERSIONS,
        default=DXF_VERSIONS[0],
        help="R12 is for older cutters (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> Report:
    model, folder = load(arguments.model), arguments.out
    with terminal_progress() as progress:
        written = write_report(
            model, folder, at=arguments.at, dxf_version=arguments.dxf_version, progress=progress
        )
    parts = sum(path.parent == folder / PARTS for path in written.files)
    tables = sum(path.suffix == ".csv" for path in written.files)
    where = [f"Report: {folder / PAGE}, with {counted(tables, 'CSV table')} beside it."]
    if folder / DRAWING in written.files:
        where.append(f"Drawing: {folder / DRAWING} and {folder / PDF}")
    if parts:
        where.append(f"Parts: {counted(parts, 'file')} in {folder / PARTS}")
    return Report(
        "Report",
        written.summary,
        written.status,
        notes=(*written.notes, *where),
        data={
            "checks": checks_data(written.checks.values()),
            "files": list(map(str, written.files)),
            "stale": list(map(str, written.stale)),
        },
        checks=tuple(written.checks.values()),
    )
