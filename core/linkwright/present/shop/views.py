"""Views of solid parts. A part's x axis points up the sheet, and its section lies to the right."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from linkwright.geometry.curves import Contour, Line, as_pair
from linkwright.geometry.outlines import moved, rectangle
from linkwright.geometry.polygons import crossings, edge_of
from linkwright.geometry.slab import Slab
from linkwright.model.dimensions.dimension import Dimension
from linkwright.output.callouts import Balloon, Callout
from linkwright.output.dimensions import Dimensioning, Linear, Side
from linkwright.output.drawing import View
from linkwright.output.sections import cut_face, cutting_plane
from linkwright.output.shapes import CentreLine, CentreMark, Shape
from linkwright.parts.part import Part
from linkwright.parts.standards import Keyway

Drawn = Shape | Dimensioning | Callout
Style = Literal["hatched", "whole", "crossed"]
"""Shafts, keys and screws are left whole, and a rolling bearing is a box with a cross."""


def up(place: complex) -> tuple[float, float]:
    return as_pair(1j * place)


def upright(contours: Iterable[Contour]) -> list[Contour]:
    return [moved(contour, 0, 90) for contour in contours]


def with_section(front: Sequence[Drawn], radius: float, cut: Sequence[Drawn]) -> list[View]:
    marks = [CentreMark((0, 0), radius), *cutting_plane((0, -radius), (0, radius), "X")]
    return [View("", [*front, *marks]), View("X-X", cut, projected="right")]


def axis_of(part: Part, height: float = 0.0) -> CentreLine:
    return CentreLine((part.start, height), (part.end, height))


def part_section(part: Part, item: int = 0) -> list[Drawn]:
    """Of a part with nothing in its holes, so that their edges behind the cut are seen."""
    shapes: list[Drawn] = [*section(part, item), axis_of(part, part.centre.real)]
    for height, back, front in _faces(part):
        holes = [set(list(pairwise(ends))[1::2]) for ends in (back, front)]
        shapes += [Line((height, low), (height, high)) for low, high in sorted(holes[0] ^ holes[1])]
    return shapes


def section(part: Part, item: int, style: Style = "hatched") -> Iterator[Shape]:
    for start, low, end, high in _boxes(part):
        yield from (Line((start, y), (end, y)) for y in (low, high))
        if style == "hatched":
            yield cut_face(rectangle(start, low, end, high), item=item)[-1]
        elif style == "crossed":
            x, y, wide, tall = (start + end) / 2, (low + high) / 2, end - start, high - low
            yield Line((x - wide / 3, y), (x + wide / 3, y))
            yield Line((x, y - tall / 3), (x, y + tall / 3))
    for height, back, front in _faces(part):
        ends = sorted((*back, *front))
        if style == "whole" and len(set(ends)) == 4:
            ends = [ends[0], ends[-1]]
        spans = list(pairwise(ends))[::2]
        yield from (Line((height, low), (height, high)) for low, high in spans if high > low)


def balloon(parts: Iterable[Part], item: int) -> list[Balloon]:
    """In the largest face that the section cuts, if it cuts any. Odd items take the upper side."""
    boxes = [box for part in parts for box in _boxes(part)]
    sided = [box for box in boxes if (box[1] + box[3] > 0) == item % 2] or boxes
    if not sided:
        return []
    start, low, end, high = max(sided, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))
    share = 0.25 + 0.5 * (item * 0.38 % 1)
    return [Balloon((start + share * (end - start), 0.4 * low + 0.6 * high), item)]


def length(
    start: float, end: float, at: float, size: Dimension | None = None, side: Side = "below"
) -> Linear:
    """Along the axis, in a section."""
    return Linear((start, at), (end, at), size, side)


def across(height: float, size: Dimension, side: Side, centre: float = 0.0) -> Linear:
    """A diameter in a section."""
    ends = ((height, centre + sign * size.nominal / 2) for sign in (-1, 1))
    return Linear(next(ends), next(ends), size, side, prefix="Ø")


def hub_keyway(keyway: Keyway, centre: float, sense: int) -> list[Linear]:
    """In the front view. `sense` is +1 for a keyway that points up the sheet."""
    half, floor = keyway.hub_width.nominal / 2, centre + sense * keyway.hub_floor
    far = centre - sense * keyway.diameter / 2
    return [
        Linear((-half, floor), (half, floor), keyway.hub_width, "above" if sense > 0 else "below"),
        Linear(
            (0, far), (sense * half, floor), keyway.across_hub, "right" if sense > 0 else "left"
        ),
    ]


def shaft_keyway(title: str, keyway: Keyway) -> View:
    half, floor, radius = keyway.shaft_width.nominal / 2, keyway.shaft_floor, keyway.diameter / 2
    depth = keyway.shaft_depth
    left = replace(depth, nominal=round(radius + floor, 9), lower=-depth.upper, upper=0.0)
    shapes: list[Drawn] = [
        *cut_face(*upright([keyway.in_shaft()])),
        CentreMark((0, 0), radius),
        Linear((-half, floor), (half, floor), keyway.shaft_width, "above"),
        Linear((0, -radius), (half, floor), left, "right"),
    ]
    return View(title, shapes, true_to=keyway.diameter)


def _ends(part: Part, slab: Slab) -> list[float]:
    """Where the cut enters and leaves the material, in turn."""
    found = (x for contour in part.in_place(slab) for x in crossings(edge_of(contour)))
    return sorted(float(f"{x:.10g}") for x in found)


def _boxes(part: Part) -> Iterator[tuple[float, float, float, float]]:
    for slab in part.slabs:
        for low, high in list(pairwise(_ends(part, slab)))[::2]:
            yield slab.start, low, slab.end, high


def _faces(part: Part) -> Iterator[tuple[float, list[float], list[float]]]:
    """Each height at which the cut changes, with its ends behind and in front."""
    cuts = [[], *(_ends(part, slab) for slab in part.slabs), []]
    heights = [part.start, *(slab.end for slab in part.slabs)]
    return zip(heights, cuts, cuts[1:], strict=False)
