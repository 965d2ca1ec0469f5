"""A model from a path, whether that names a model file or a drawing."""

import os
from pathlib import Path
from typing import Any, overload

from linkwright.errors import LinkwrightError
from linkwright.model.files.model_file import read_model_file
from linkwright.model.kinds import KIND_OF_CLASS, AnyModel, Model, kind_of


@overload
def load(path: str | os.PathLike[str]) -> Any: ...
@overload
def load(path: str | os.PathLike[str], expected: type[AnyModel]) -> AnyModel: ...
def load(path: str | os.PathLike[str], expected: type | None = None) -> Any:
    """Read a model file, or a DXF drawing that leaves nothing to guess.

    With `expected`, a model of another class is refused.
    """
    path = Path(path)
    model = _drawn_model(path) if path.suffix.casefold() == ".dxf" else read_model_file(path)
    if expected and not isinstance(model, expected):
        raise LinkwrightError(
            f"{path}: this is a model of kind '{kind_of(model).name}', "
            f"and the analysis needs kind '{KIND_OF_CLASS[expected].name}'"
        )
    return model


def _drawn_model(path: Path) -> Model:
    """The model alone, so only if nothing had to be guessed: the caller cannot show it."""
    from linkwright.recognise.dxf.drawing import read_dxf

    reading = read_dxf(path)
    if doubts := [*reading.assumed, *(item for item in reading.ignored if item.elements)]:
        raise LinkwrightError(
            f"{path} cannot be read without a guess. {doubts[0].text} "
            "Run 'linkwright import' on it, check what it understood, and use its model file"
        )
    return reading.model
