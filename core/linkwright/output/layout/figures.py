"""A view as a finished figure: traced, annotated and captioned."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeGuard

from linkwright.geometry.curves import as_complex
from linkwright.model.dimensions.dimension import MM_PER_UNIT, Units
from linkwright.output import shapes
from linkwright.output.callouts import Callout
from linkwright.output.dimensions import Dimensioning
from linkwright.output.drawing import Drawing, View
from linkwright.output.layout.boxes import Block, Box, paragraph
from linkwright.output.layout.callouts import placed_callout
from linkwright.output.layout.dimensioning import Dimensioner
from linkwright.output.layout.labels import placed_label
from linkwright.output.layout.room import Room
from linkwright.output.layout.scales import scale_text, standard_scale
from linkwright.output.layout.tracing import (
    Placing,
    Trace,
    merged,
    outside_discs,
    outside_text,
    traced,
)
from linkwright.output.letters import shortened
from linkwright.output.shapes import Label, Symbol
from linkwright.output.sheet import Item, Lettering, PenStroke, ink_of

_DETAIL_SIZE, _PLAN_SIZE = 130.0, 110.0
_LIKE_DETAILS = 55.0
_TOO_SMALL = 20.0
"""A view that would come out smaller than this is enlarged."""
_ENLARGED_SIZE = 70.0
_CAPTION_WIDTH = 100.0
_GAP = 8.0


def extent(view: View) -> Box:
    """What a view covers, in its own coordinates, without what has a fixed size on paper."""
    return Box.around(point for shape in view.shapes for point in _extremes(shape))


def figure(views: Sequence[View], scale: float, drawing: Drawing) -> Block:
    """A view and those projected from it, on a sheet of the given scale."""
    first, units, mm_per_unit = views[0], drawing.units, MM_PER_UNIT[drawing.units]
    third_angle = drawing.title_block.projection == "third-angle"
    size = max(max(box.width, box.height) for box in map(extent, views))
    if first.quantity:
        letters = sum(isinstance(shape, Label) for shape in first.shapes)
        room = min(_PLAN_SIZE * max(1, letters / 8), 2 * _PLAN_SIZE)
        drawn = standard_scale(room / size / mm_per_unit) if size else 1.0
        remark, factor = f"Scale: 1 {units} = {1 / drawn:g} {first.quantity}", drawn * mm_per_unit
    else:
        own = scale
        if size and (first.own_scale or size * mm_per_unit * scale < _TOO_SMALL):
            wanted = _DETAIL_SIZE if first.own_scale else _ENLARGED_SIZE
            own = standard_scale(wanted / (size * mm_per_unit))
        if first.true_to:
            own = standard_scale(_LIKE_DETAILS / (first.true_to * mm_per_unit))
        remark, factor = f"Scale {scale_text(own)}" if own != scale else "", own * mm_per_unit
    whole = _captioned(first, Placing(factor), units, remark)
    for view in views[1:]:
        block = _captioned(view, Placing(factor), units, "")
        if third_angle and view.projected == "below":
            shift = 1j * (whole.box.top + _GAP - block.box.bottom)
        elif third_angle:
            shift = whole.box.left - _GAP - block.box.right
        elif view.projected == "below":
            shift = 1j * (whole.box.bottom - _GAP - block.box.top)
        else:
            shift = whole.box.right + _GAP - block.box.left
        whole = Block.of(whole.items + block.moved(shift).items)
    return whole


def _annotated(view: View, place: Placing, units: Units) -> list[Item]:
    traces = list(_traces(view, place))
    room = Room(traces)
    wanted = [shape for shape in view.shapes if isinstance(shape, Dimensioning)]
    labels = [shape for shape in view.shapes if isinstance(shape, Label) and shape.text.strip()]
    notes: list[Item] = []
    for label in (label for label in labels if label.place == "on"):
        notes += placed_label(label, place, room)
    dimensioner = Dimensioner(place, units, room)
    notes += dimensioner.measures(wanted)
    notes += dimensioner.symbols
    for callout in (shape for shape in view.shapes if isinstance(shape, Callout)):
        notes += placed_callout(callout, place, room)
    for kind in ("beside", "short leader", "leader"):
        for label in (label for label in labels if label.place == kind):
            notes += placed_label(label, place, room)
    texts = [ink for ink in ink_of(notes) if isinstance(ink, Lettering)]
    items: list[Item] = []
    giving_way: dict[str, list[PenStroke]] = {"hatch": [], "phantom": [], "centre": []}
    for trace in traces:
        if _straight(trace) and trace.layer in giving_way:
            giving_way[trace.layer].append(trace)
        else:
            items.append(trace)
    for line in giving_way["hatch"] + giving_way["phantom"] + merged(giving_way["centre"]):
        items += outside_text(line, texts)
    return items + notes


def _traces(view: View, place: Placing) -> Iterator[Trace]:
    discs = [
        (place(shape.at), shape.hides)
        for shape in view.shapes
        if isinstance(shape, Symbol) and shape.hides
    ]
    for shape in view.shapes:
        if isinstance(shape, Dimensioning | Callout):
            continue
        own = (place(shape.at), shape.hides) if isinstance(shape, Symbol) else None
        others = [disc for disc in discs if disc != own]
        for trace in traced(shape, place):
            if others and _straight(trace):
                yield from outside_discs(trace, others)
            else:
                yield trace


def _straight(trace: Trace) -> TypeGuard[PenStroke]:
    return isinstance(trace, PenStroke) and len(trace.points) == 2 and not any(trace.bulges)


def _captioned(view: View, place: Placing, units: Units, remark: str) -> Block:
    items = _annotated(view, place, units)
    box = Box.of(items)
    width = max(box.width, _CAPTION_WIDTH)
    middle = (extent(view).centre * place.factor).real
    height = 3.5 if view.quantity else 5.0
    title = paragraph([shortened(view.title, height, 2 * width)], height, width)
    above = complex(middle, box.top + 4 - Box.of(title).bottom)
    below = complex(middle, box.bottom - 4)
    notes = paragraph([remark, *view.notes], 2.5, width)
    return Block.of(
        [*items, *(line.moved(above) for line in title), *(line.moved(below) for line in notes)]
    )


def _extremes(shape: shapes.Shape | Dimensioning | Callout) -> list[complex]:
    match shape:
        case shapes.Circle(centre, radius) | shapes.CentreMark(centre, radius):
            return [as_complex(centre) + radius * corner for corner in (1 + 1j, -1 - 1j)]
        case shapes.Arc(centre, radius, start, end):
            sweep = (end - start) % 360 or 360
            angles = [math.radians(start + sweep * n / 24) for n in range(25)]
            return [as_complex(centre) + radius * complex(math.cos(a), math.sin(a)) for a in angles]
        case shapes.Polyline():
            pieces = shape.pieces() if any(shape.bulges) else ()
            return [
                *map(as_complex, shape.points),
                *(p for piece in pieces for p in _extremes(piece)),
            ]
        case shapes.Hatch(contours):
            return _extremes(contours[0])
        case shapes.Solid(contour):
            return _extremes(contour)
        case shapes.Label(at) | shapes.Symbol(at):
            return [as_complex(at)]
        case shapes.Line(first, last) | shapes.Arrow(first, last) | shapes.CentreLine(first, last):
            return [as_complex(first), as_complex(last)]
    return []
