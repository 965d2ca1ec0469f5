"""The part sheet of one link."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from linkwright.geometry.curves import Arc, Circle, as_pair
from linkwright.geometry.outlines import gathered
from linkwright.geometry.polygons import edge_of
from linkwright.kinematics.shape.geometry import Shapes
from linkwright.output.callouts import Callout, Requirements, SurfaceCallout, ToleranceFrame
from linkwright.output.dimensions import Aligned, Diameter, Dimensioning, Linear, Radius
from linkwright.output.drawing import PartSheet, View
from linkwright.output.sections import cutting_plane, flat_section
from linkwright.output.shapes import CentreLine, CentreMark, Hatch, Label, Shape
from linkwright.parts.linkage.fixings import Fixings, fixings_of
from linkwright.parts.linkage.laying import axis_in, has_seat, hole_axis
from linkwright.parts.linkage.plates import Hole, Plate
from linkwright.parts.part import Part
from linkwright.present.linkage.sheets.part_notes import lacking, made_together, notes_on, proposals
from linkwright.present.linkage.sheets.sizes import PlateDimensioner, Sized, in_words, model_axes
from linkwright.wording import decimals_for

FIT_ROUGHNESS = {True: 0.8, False: 1.6}
"""Ra in micrometres, by whether the surface runs."""
_ENDS = (np.argmin, np.argmax)
Drawn = Shape | Dimensioning | Callout


def link_sheet(
    shapes: Shapes, part: Part, sizes: Mapping[str, Sequence[Sized]], plates: Mapping[str, Plate]
) -> PartSheet:
    plate = part.feature(Plate)
    dimensioner = PlateDimensioner(shapes, plate)
    unseen = [in_words(each, shapes) for each in sizes[plate.link] if not dimensioner.add(each)]
    axes = [model_axes(shapes, plate)] if unseen else []
    captions = [*unseen, *axes, *made_together(plate.link, sizes)]
    if plate.is_flat:
        tilts = {hole: _squareness(hole, plate, plates) for hole in plate.holes}
        face = [*_face(shapes, plate, tilts), *dimensioner.front]
        cut = _section(plate, tilts, fixings_of(shapes.model, plate))
        views = [View("", face), View("X-X", cut, captions, projected="below")]
    else:
        front = [*_axes(shapes, plate, (1, 1j, 0)), *dimensioner.front]
        above = [*_axes(shapes, plate, (1, 0, -1j)), *dimensioner.above]
        views = [View("Joint axes", front), View("From above", above, captions, projected="below")]
    return PartSheet(
        part.name,
        views,
        part.material,
        notes=list(notes_on(shapes, plate)),
        proposals=list(proposals(shapes, part)),
        missing=list(lacking(shapes, plate, sizes[plate.link])),
    )


def _squareness(hole: Hole, plate: Plate, plates: Mapping[str, Plate]) -> float:
    """The hole's tilt over the thickness. Hole and pin may each use half of the least clearance."""
    if not hole.pin or hole.end is not None:
        return 0.0
    bores = hole.pin.bores
    running = bores if hole.pin.holder == plate.link else [plate.link]
    slope = min(bores[link].play.low / plates[link].thickness.nominal for link in running)
    return _rounded_down(slope * plate.thickness.nominal)


def _rounded_down(value: float) -> float:
    scale = 10.0 ** decimals_for(value, 2) if value > 1e-9 else 0.0
    return math.floor(value * scale + 1e-6) / scale if scale else 0.0


def _name(key: str | tuple[str]) -> str:
    return key if isinstance(key, str) else key[0]


def _face(shapes: Shapes, plate: Plate, tilts: Mapping[Hole, float]) -> Iterator[Drawn]:
    yield from plate.contours
    slack, edge = 1e-5 * plate.margin, edge_of(plate.outline)
    yield from cutting_plane((edge.real.min(), 0), (edge.real.max(), 0), "X")
    named = ((_name(key), complex(*spot[:2])) for key, spot in plate.spots.items())
    for place, names in gathered(named, slack).items():
        sizes = [hole.size.nominal for hole in plate.holes if abs(hole.centre - place) <= slack]
        yield CentreMark(as_pair(place), max(sizes, default=0) / 2)
        yield Label(as_pair(place), ", ".join(names))
    for name, (start, end) in plate.guides.items():
        if name not in plate.untravelled:
            yield CentreLine(as_pair(start), as_pair(end))
            yield Label(as_pair(start + 0.7 * (end - start)), name, "leader")
            slots = [(hole.centre, hole.end) for hole in plate.holes if hole.name == name]
            yield from _run(*next(((a, b) for a, b in slots if b is not None), (start, end)))
    datum = shapes.parts[plate.link].datum
    letters = {datum.origin: "Y", datum.towards: "Z"}
    for hole in plate.holes:
        yield _hole(hole, plate, tilts[hole], letters.get(hole.name, ""), edge.mean())
    if fixings := fixings_of(shapes.model, plate):
        yield from _tapped(fixings, slack)
    if shapes.model.specification.stock(plate.link).outline:
        corners = [as_pair(edge[pick(part)]) for part in (edge.real, edge.imag) for pick in _ENDS]
        yield Linear(corners[0], corners[1], side="above", reference=True)
        yield Linear(corners[2], corners[3], side="right", reference=True)
    elif slide := plate.as_block:
        low, high = (complex(f(edge.real), f(edge.imag)) for f in (np.min, np.max))
        corner = (low.real, high.imag)
        yield Linear(as_pair(low), corner, slide.block_width, "left", key=True)
        yield Linear(corner, as_pair(high), side="above")
    else:
        yield _radius(plate)


def _tapped(fixings: Fixings, slack: float) -> Iterator[Drawn]:
    radius = fixings.diameter / 2
    yield from fixings.drilled
    for place in fixings.places:
        yield Arc(as_pair(place), radius, 100, 10, "thin")
        yield CentreMark(as_pair(place), radius)
        if abs(place.real) > slack:
            yield Linear((0, 0), as_pair(place), side="below")
        if abs(place.imag) > slack:
            yield Aligned((place.real, 0), as_pair(place))
    yield Label(as_pair(fixings.places[0] + 1j * radius), f"2× M{fixings.thread}-6H thru", "leader")


def _run(start: complex, end: complex) -> Iterator[Dimensioning]:
    """How long a slot or guide is, and where along its line it begins."""
    near, far = sorted((start, end), key=abs)
    foot = near - (far - near) * (near / (far - near)).real
    yield Aligned(as_pair(near), as_pair(far))
    if abs(near - foot) > 1e-5 * abs(far - near):
        yield Aligned(as_pair(foot), as_pair(near))


def _hole(hole: Hole, plate: Plate, tilt: float, datum: str, middle: complex) -> Dimensioning:
    runs = bool(hole.pin and hole.pin.holder != plate.link)
    if hole.end is not None:
        across = 0.5j * hole.size.nominal * (hole.end - hole.centre) / abs(hole.end - hole.centre)
        return Aligned(
            as_pair(hole.end - across),
            as_pair(hole.end + across),
            hole.size,
            key=runs or not hole.pin,
        )
    # A larger running hole has more clearance to tilt in.
    frames = [ToleranceFrame("perpendicularity", tilt, "W", True, runs)] if tilt else []
    asked = Requirements(frames, datum, FIT_ROUGHNESS[runs] if hole.pin else None)
    towards = 120 if hole.centre.real < middle.real else 60
    return Diameter(as_pair(hole.centre), hole.size, towards, asked, key=bool(hole.pin))


def _radius(plate: Plate) -> Dimensioning:
    if isinstance(plate.outline, Circle):
        return Diameter(plate.outline.centre, 2 * plate.margin, 315)
    arcs = [piece for piece in plate.outline.pieces() if isinstance(piece, Arc)]
    arc = max(arcs, key=lambda arc: (round((arc.end - arc.start) % 360), arc.centre[0]))
    middle = arc.start + (arc.end - arc.start) % 360 / 2
    return Radius(arc.centre, plate.margin, middle - 45, prefix=f"{len(arcs)}× ")


def _section(plate: Plate, tilts: Mapping[Hole, float], fixings: Fixings | None) -> list[Drawn]:
    thickness, edge = plate.thickness.nominal, edge_of(plate.outline)
    contours = [*plate.contours, *(fixings.drilled if fixings else ())]
    cut = flat_section(contours, 0.0, thickness) if edge.imag.min() < 0 else []
    walls = [edge_of(each.contours[0]).real for each in cut if isinstance(each, Hatch)]
    widest = max(walls, key=np.ptp, default=edge.real)
    # A face that rocks tilts every hole that is measured from it.
    tilt = min(filter(None, tilts.values()), default=0.0)
    flatness = _rounded_down(tilt / thickness * float(np.ptp(edge.real)))
    frames = [ToleranceFrame("flatness", flatness)] if flatness else []
    right = float(max(map(max, walls), default=edge.real.max()))
    centres = (h.centre.real for h in plate.holes if abs(h.centre.imag) < h.size.nominal / 2)
    return [
        *cut,
        *(CentreLine((x, 0), (x, thickness)) for x in centres),
        Linear((right, 0), (right, thickness), plate.thickness, "right"),
        SurfaceCallout((float(widest.mean()), 0), Requirements(frames, "W"), -90),
    ]


def _axes(shapes: Shapes, plate: Plate, eye: tuple[complex, ...]) -> Iterator[Drawn]:
    """A link that is no plate: its points, and each joint's axis."""
    seen = {_name(key): complex(spot @ eye) for key, spot in plate.spots.items()}
    for place, names in gathered(seen.items(), 1e-5 * plate.margin).items():
        yield CentreMark(as_pair(place))
        yield Label(as_pair(place), ", ".join(names))
    for joint in (j for j in shapes.model.joints if plate.link in j.links):
        anchor = np.array(shapes.nominal.anchor(joint, plate.link).parts, float)
        at, axis = complex(plate.local(anchor) @ eye), hole_axis(shapes, joint)
        if axis is None:
            axis = axis_in(shapes, shapes.nominal, joint, plate.link) * joint.kind.has_axis
        if abs(way := complex(plate.basis @ axis @ eye) * 2 * plate.margin) > 1e-5 * plate.margin:
            yield CentreLine(as_pair(at - way), as_pair(at + way))
        elif has_seat(joint):
            sizes = (hole.size.nominal for hole in plate.holes if hole.name == joint.at)
            yield Circle(as_pair(at), next(sizes, plate.margin) / 2)
