"""Sections: the faces that a plane cuts, and the marks that show where it cuts."""

import cmath
import math
from itertools import pairwise

from linkwright.geometry.curves import Contour, Line, Point, as_complex, as_pair
from linkwright.geometry.outlines import rectangle
from linkwright.geometry.polygons import crossings, edge_of
from linkwright.output.shapes import Arrow, Hatch, Label, Shape, Symbol

_HATCHES = ((45.0, 2.0), (135.0, 2.0), (45.0, 1.2), (135.0, 1.2))


def cut_face(outline: Contour, *holes: Contour, item: int = 0) -> list[Shape]:
    """Edges and hatching. Parts whose item numbers are near each other are hatched differently."""
    return [outline, *holes, Hatch((outline, *holes), *_HATCHES[item % len(_HATCHES)])]


def flat_section(contours: list[Contour], y: float, thickness: float) -> list[Shape]:
    """A flat part cut along a level line and seen from above, between heights 0 and `thickness`.

    It goes in a view that is projected `below`. The first contour is the outline.
    """
    edges = [edge_of(contour) for contour in contours]
    xs = sorted(x for edge in edges for x in crossings(edge - 1j * y))
    kept = [*edges[0].real[edges[0].imag <= y], *xs]
    shapes: list[Shape] = [rectangle(min(kept), 0.0, max(kept), thickness)]
    for left, right in list(pairwise(xs))[::2]:
        shapes += cut_face(rectangle(left, 0.0, right, thickness))
    return shapes


def cutting_plane(start: Point, end: Point, letter: str) -> list[Shape]:
    """Marks beyond both points. The section is seen from the left of the way from start to end."""
    span = as_complex(end) - as_complex(start)
    angle, along = math.degrees(cmath.phase(span)), span / abs(span)
    shapes: list[Shape] = []
    for at, out in ((start, -1), (end, 1)):
        marks = (Line((3 * out, 0), (9 * out, 0)), Arrow((7 * out, 8), (7 * out, 0), "thin"))
        shift = as_pair(along * complex(7 * out, 11.5))
        shapes += [Symbol(at, marks, angle), Label(at, letter, "on", shift=shift)]
    return shapes
