"""An outline with its holes, between two heights."""

from collections.abc import Sequence
from dataclasses import dataclass

from linkwright.geometry.curves import Contour


@dataclass(frozen=True)
class Slab:
    contours: Sequence[Contour]
    """The outline, and then the holes."""
    start: float
    end: float
    curved: bool = False
    """Runs of short straight pieces stand for curves, as on a gear's flanks."""
