"""Shapes of a view as ink on paper."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from linkwright.geometry.curves import Point, as_complex
from linkwright.output import shapes
from linkwright.output.shapes import Shape
from linkwright.output.sheet import ARROW, Fill, Lettering, PenStroke, Round

Trace = PenStroke | Round | Fill
_OVERRUN = 3.0


@dataclass(frozen=True)
class Placing:
    """Takes a shape's coordinates to the paper."""

    factor: complex
    origin: complex = 0

    def __call__(self, point: Point) -> complex:
        return self.origin + self.factor * as_complex(point)


def traced(shape: Shape, place: Placing) -> Iterator[Trace]:
    """A label gives nothing here: it is placed once the lines are known."""
    match shape:
        case shapes.Line(start, end, role):
            yield PenStroke((place(start), place(end)), role)
        case shapes.Circle() | shapes.Polyline():
            yield _contour(shape, place)
        case shapes.Arc():
            yield _arc(shape, place)
        case shapes.Hatch(contours, angle, spacing):
            edges = [_contour(contour, place).outline() for contour in contours]
            yield from _hatching(edges, cmath.rect(1, math.radians(angle)), spacing)
        case shapes.Solid(contour, role):
            yield Fill(tuple(_contour(contour, place).outline()[:-1]), role)
        case shapes.Arrow(start, end, role):
            yield from _arrow(place(start), place(end), role)
        case shapes.CentreLine(start, end):
            more = _OVERRUN * unit(place(end) - place(start))
            yield PenStroke((place(start) - more, place(end) + more), "centre")
        case shapes.CentreMark():
            yield from _centre_mark(place(shape.centre), shape.radius * abs(place.factor))
        case shapes.Symbol(at, parts, angle):
            inner = Placing(cmath.rect(1, math.radians(angle)), place(at))
            yield from (trace for part in parts for trace in traced(part, inner))


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def arrowhead(tip: complex, direction: complex, layer: str, length: float = ARROW) -> Fill:
    back = tip - length * direction
    return Fill(
        (tip, back + 1j * direction * length / 6, back - 1j * direction * length / 6), layer
    )


def dot(at: complex, layer: str) -> Fill:
    return Fill(tuple(at + cmath.rect(0.5, math.tau * n / 8) for n in range(8)), layer)


def merged(lines: Iterable[PenStroke]) -> list[PenStroke]:
    """Straight lines with those that overlap made one, since dashes on dashes look unbroken."""
    runs: list[PenStroke] = []
    for line in lines:
        for run in list(runs):
            start, along = line.points[0], unit(line.points[1] - line.points[0])
            own, other = ([(p - start) / along for p in each.points] for each in (line, run))
            low, high = sorted(point.real for point in other)
            if all(abs(p.imag) < 1e-6 for p in other) and low <= own[1].real and high >= 0:
                ends = (min(low, 0), max(high, own[1].real))
                line = PenStroke(tuple(start + along * end for end in ends), line.layer)
                runs.remove(run)
        runs.append(line)
    return runs


def outside_discs(line: PenStroke, discs: Sequence[tuple[complex, float]]) -> list[PenStroke]:
    """What is left of a straight line where it is not hidden by a (centre, radius)."""
    start, end = line.points
    gaps = []
    for centre, radius in discs:
        local = (centre - start) / unit(end - start)
        if abs(local.imag) < radius:
            half = math.sqrt(radius**2 - local.imag**2)
            gaps.append((local.real - half, local.real + half))
    return _with_gaps(line, gaps)


def outside_text(line: PenStroke, texts: Sequence[Lettering]) -> list[PenStroke]:
    """What is left of a straight line where it does not run under text."""
    start, end = line.points
    gaps = []
    for text in texts:
        crossings = _crossings([(point - start) / unit(end - start) for point in text.outline()])
        if crossings:
            gaps.append((min(crossings) - 0.3, max(crossings) + 0.3))
    return _with_gaps(line, gaps)


def _crossings(edge: Sequence[complex]) -> list[float]:
    """Where a closed edge crosses the x axis."""
    return [
        a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        for a, b in pairwise(edge)
        if (a.imag > 0) != (b.imag > 0)
    ]


def _with_gaps(line: PenStroke, gaps: list[tuple[float, float]]) -> list[PenStroke]:
    start, end = line.points
    length, along = abs(end - start), unit(end - start)
    pieces, reached = [], 0.0
    for low, high in [*sorted(gaps), (length, length)]:
        if min(low, length) > reached + 1e-6:
            ends = (start + along * reached, start + along * min(low, length))
            pieces.append(PenStroke(ends, line.layer))
        reached = max(reached, high)
    return pieces


def _contour(contour: shapes.Contour, place: Placing) -> PenStroke | Round:
    if isinstance(contour, shapes.Circle):
        return Round(place(contour.centre), contour.radius * abs(place.factor), contour.role)
    points = tuple(place(point) for point in contour.points)
    return PenStroke(points, contour.role, contour.closed, tuple(map(float, contour.bulges)))


def _arc(arc: shapes.Arc, place: Placing) -> PenStroke | Round:
    sweep = math.radians((arc.end - arc.start) % 360)
    if not sweep and arc.end != arc.start:
        return _contour(shapes.Circle(arc.centre, arc.radius, arc.role), place)
    centre = place(arc.centre)
    arm = place.factor * cmath.rect(arc.radius, math.radians(arc.start))
    ends = (centre + arm, centre + arm * cmath.rect(1, sweep))
    return PenStroke(ends, arc.role, bulges=(math.tan(sweep / 4), 0.0))


def _arrow(start: complex, end: complex, layer: str) -> Iterator[Trace]:
    head = min(1.4 * ARROW, abs(end - start) * 0.6)
    if head > 0.1:
        yield PenStroke((start, end - 0.8 * head * unit(end - start)), layer)
        yield arrowhead(end, unit(end - start), layer, head)


def _centre_mark(centre: complex, radius: float) -> Iterator[Trace]:
    reach = radius + _OVERRUN if radius else 2.0
    for arm in (reach, reach * 1j):
        yield PenStroke((centre - arm, centre + arm), "centre" if reach > 5 else "thin")


def _hatching(edges: list[list[complex]], along: complex, spacing: float) -> Iterator[PenStroke]:
    turned = [np.array([*edge, edge[0]]) / along for edge in edges]
    starts = np.concatenate([edge[:-1] for edge in turned])
    ends = np.concatenate([edge[1:] for edge in turned])
    low, high = starts.imag.min() / spacing, starts.imag.max() / spacing
    for y in (np.arange(math.floor(low), math.ceil(high)) + 0.5) * spacing:
        cut = (starts.imag > y) != (ends.imag > y)
        a, b = starts[cut], ends[cut]
        xs = np.sort(a.real + (b.real - a.real) * (y - a.imag) / (b.imag - a.imag))
        for first, last in xs.reshape(-1, 2):
            if last - first > 0.05:
                yield PenStroke((complex(first, y) * along, complex(last, y) * along), "hatch")
