"""Whether two moving outlines touch, at their poses or on the way between them."""

from dataclasses import dataclass

import numpy as np

from linkwright.geometry.polygons import inside, sides_cross
from linkwright.numeric.numbers import Array


@dataclass(frozen=True)
class MovingOutline:
    """All within `radius` of a polygon, whose corners are (poses, n)."""

    corners: Array
    radius: float

    @property
    def reach(self) -> Array:
        """By pose: the radius, and what it can cover on its way to a pose before or after."""
        steps = np.nan_to_num(np.abs(np.diff(self.corners, axis=0)).max(axis=1))
        return self.radius + np.maximum(np.r_[0, steps], np.r_[steps, 0]) / 2


def touch(one: MovingOutline, other: MovingOutline) -> bool:
    reach, a, b = one.reach + other.reach, one.corners, other.corners
    with np.errstate(invalid="ignore"):
        # Few poses at a time, since real outlines have many corners and most pairs meet early.
        for start in range(0, len(a), 32):
            p, q = a[start : start + 32], b[start : start + 32]
            if (np.minimum(_nearest(p, q), _nearest(q, p)) < reach[start : start + 32]).any():
                return True
            if inside(p[:, :1], q).any() or inside(q[:, :1], p).any() or sides_cross(p, q).any():
                return True
    return False


def _nearest(points: Array, edge: Array) -> Array:
    """By pose, from any of the points to any side."""
    sides = (np.roll(edge, -1, axis=1) - edge)[:, None]
    arms = points[:, :, None] - edge[:, None]
    shares = np.clip((arms * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-300), 0, 1)
    return np.abs(arms - shares * sides).min(axis=(1, 2))
