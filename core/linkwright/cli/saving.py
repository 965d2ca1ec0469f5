"""`--out` and `--replace`, alike in every command that writes a model file."""

import argparse
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from linkwright.errors import LinkwrightError
from linkwright.files import make_folder, write_together
from linkwright.model.files.model_file import check_model_path, dumps
from linkwright.model.kinds import Model
from linkwright.output.report import Report


def add_model_out(parser: argparse.ArgumentParser, meaning: str, default: str = "") -> None:
    parser.add_argument("--out", type=Path, default=default or None, metavar="FILE", help=meaning)
    add_replace(parser)


def add_replace(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--replace", action="store_true", help="replace the file if it exists")


def with_model_saved(
    report: Report, model: Model | None, arguments: argparse.Namespace, what: str = "the model"
) -> Report:
    """Writes `model` where `--out` says, if there is one, and adds that to the report."""
    path = arguments.out
    notes, files = report.notes, []
    if path and model is None:
        notes += (f"Nothing was found, so {path} is not written.",)
    elif path and model:
        check_model_path(path)
        write_inputs({path: dumps(model).encode(errors="replace")}, overwrite=arguments.replace)
        notes += (f"Wrote {what} to {path}.",)
        files.append(str(path))
    return replace(report, notes=notes, data={**report.data, "files": files})


def write_inputs(files: Mapping[Path, bytes], *, overwrite: bool) -> None:
    """Users edit these files, so one that holds something else is replaced only on request."""
    changed = {path: content for path, content in files.items() if not _holds(path, content)}
    for path in changed:
        if os.path.lexists(path) and not (overwrite or path.is_dir()):
            raise LinkwrightError(
                f"{path} exists and is left as it is; choose another with --out, or add --replace"
            )
    for path in changed:
        make_folder(path.parent)
    write_together(changed)


def _holds(path: Path, content: bytes) -> bool:
    readable = os.access(path, os.R_OK) and path.is_file()
    return readable and path.stat().st_size == len(content) and path.read_bytes() == content
