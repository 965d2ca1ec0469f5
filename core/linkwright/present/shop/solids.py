"""A machine's parts as solids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from linkwright.parts.part import Part

_NOMINAL = "Sizes are nominal. The drawing marks what is proposed and what is missing."


@dataclass(frozen=True)
class Solids:
    """Parts that share a name are alike, as the rollers of one cage are."""

    parts: Sequence[Part]
    notes: Sequence[str] = ()
    axes: Sequence[Sequence[float]] = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    """The parts' x, y and axis, in the model's coordinates."""
    height: float = 0.0
    """Along that axis, from the model's origin to the parts' height 0."""


def shown_parts(parts: Iterable[Part]) -> list[Part]:
    """Those whose shape is known. A cage is shown as its rollers."""
    return [piece for part in parts for piece in part.pieces or [part] if piece.slabs]


def nominal_solids(parts: Iterable[Part]) -> Solids:
    return Solids(shown_parts(parts), [_NOMINAL])
