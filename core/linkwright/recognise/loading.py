"""A model from a path, whether that names a model file or a drawing."""

import os
from pathlib import Path
from typing import overload

from linkwright.errors import LinkwrightError, naming
from linkwright.model.files.model_file import read_model_file
from linkwright.model.kinds import AnyModel, Model, as_kind
from linkwright.recognise.reading import found_model


@overload
def load(path: str | os.PathLike[str]) -> Model: ...
@overload
def load(path: str | os.PathLike[str], expected: type[AnyModel]) -> AnyModel: ...
def load(path: str | os.PathLike[str], expected: type[AnyModel] | None = None) -> Model:
    """Read a model file, or a DXF drawing that leaves nothing to guess.

    With `expected`, a model of another class is refused.
    """
    path = Path(path)
    model = _drawn_model(path) if path.suffix.casefold() == ".dxf" else read_model_file(path)
    if not expected:
        return model
    with naming(str(path)):
        return as_kind(model, expected)


def _drawn_model(path: Path) -> Model:
    """The model alone, so only if nothing had to be guessed: the caller cannot show it."""
    from linkwright.recognise.dxf.drawing import read_dxf

    reading = read_dxf(path)
    if doubts := [*reading.assumed, *(item for item in reading.ignored if item.elements)]:
        raise LinkwrightError(
            f"{path} cannot be read without a guess. {doubts[0].text} "
            "Run 'linkwright import' on it, check what it understood, and use its model file"
        )
    return found_model(reading)
