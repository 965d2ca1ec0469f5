"""Lines, circles and arcs. Lengths are in the model's units and angles in degrees."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

Point = Sequence[float] | np.ndarray
Points = Sequence[Point] | np.ndarray


Role = Literal["outline", "thin", "centre", "hidden", "phantom", "path", "warning"]
"""What a line means, which picks its layer, type and weight.

`centre` is also for pitch circles, `phantom` for other positions and neighbouring parts.
"""


@dataclass(frozen=True)
class Line:
    start: Point
    end: Point
    role: Role = "outline"


@dataclass(frozen=True)
class Circle:
    centre: Point
    radius: float
    role: Role = "outline"


@dataclass(frozen=True)
class Arc:
    """Counter-clockwise from the angle `start` to the angle `end`."""

    centre: Point
    radius: float
    start: float
    end: float
    role: Role = "outline"


@dataclass(frozen=True)
class Polyline:
    """Lines and arcs end to end. A closed one does not repeat its first point."""

    points: Points
    closed: bool = False
    role: Role = "outline"
    bulges: Sequence[float] = ()
    """If given, one per point: tan(sweep / 4) of the counter-clockwise arc to the next."""

    def pieces(self) -> Iterator[Line | Arc]:
        corners = [as_complex(point) for point in self.points]
        for start, end, bulge in spans(corners, self.bulges, self.closed):
            if not bulge:
                yield Line(as_pair(start), as_pair(end), self.role)
                continue
            centre = arc_centre(start, end, bulge)
            first, last = (start, end) if bulge > 0 else (end, start)
            angles = (math.degrees(cmath.phase(point - centre)) for point in (first, last))
            yield Arc(as_pair(centre), abs(start - centre), next(angles), next(angles), self.role)


Contour = Circle | Polyline


def as_complex(point: Point) -> complex:
    return complex(point[0], point[1])


def as_pair(point: complex) -> tuple[float, float]:
    return point.real, point.imag


def spans(
    corners: Sequence[complex], bulges: Sequence[float], closed: bool
) -> Iterator[tuple[complex, complex, float]]:
    """The start, end and bulge of each piece of a polyline."""
    count = len(corners)
    for index in range(count if closed else count - 1):
        yield corners[index], corners[(index + 1) % count], bulges[index] if len(bulges) else 0.0


def arc_centre(start: complex, end: complex, bulge: float) -> complex:
    return (start + end) / 2 + 1j * (end - start) * (1 - bulge**2) / (4 * bulge)
