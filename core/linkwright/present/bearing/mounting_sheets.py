"""The part sheets of the housing, the shaft, the drive flange and the covers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linkwright.geometry.curves import Arc, Circle
from linkwright.geometry.outlines import around, disc
from linkwright.model.dimensions.dimension import Dimension
from linkwright.output.callouts import Requirements, SurfaceCallout, ToleranceFrame
from linkwright.output.dimensions import Diameter, Linear
from linkwright.output.drawing import PartSheet, View
from linkwright.output.shapes import CentreLine, CentreMark
from linkwright.parts.bearing.mounting import BACK_SCREWS, BOLT_HOLES, Mounting
from linkwright.parts.part import Part
from linkwright.parts.standards import FIT_ROUGHNESS, form_limit, grade
from linkwright.present.bearing import ring_sheets
from linkwright.present.bearing.ring_sheets import ROUGHNESS
from linkwright.present.shop import views
from linkwright.present.shop.notes import ENVELOPE, hardening, keyway_note, lead_in, running_face
from linkwright.present.shop.views import Drawn, across, length, up
from linkwright.wording import amount

_KEYWAYS = "Each keeps its full section over its length, and may run out beyond."
_FIT = Requirements(roughness=FIT_ROUGHNESS)


def mounting_sheets(parts: Sequence[Part]) -> list[PartSheet]:
    """`parts` are in the order of `made_parts`."""
    housing, shaft, flange, front, back = parts
    unit = housing.feature(Mounting)
    return [
        _housing(unit, housing),
        _shaft(unit, shaft),
        _flange(unit, flange),
        _cover(unit, front, in_front=True),
        _cover(unit, back, in_front=False),
    ]


def _sheet(part: Part, drawn: Sequence[View], notes: Sequence[str], *proposals: str) -> PartSheet:
    proposals = proposals or ("the whole part",)
    return PartSheet(part.name, drawn, part.material, notes=notes, proposals=proposals)


def _close(unit: Mounting, size: float) -> Dimension:
    near = form_limit(0.1 * unit.mm, unit.rings.model.units)
    return Dimension(round(size, 9), -near, near)


def _hole_circle(unit: Mounting, count: int, circle: float, centre: float = 0.0) -> Iterator[Drawn]:
    yield Circle(up(centre), circle / 2, "centre")
    yield Diameter(up(centre), _close(unit, circle), 200)
    yield from (CentreMark(up(p), unit.screw / 2) for p in around(count, circle, centre))


def _screw_holes(unit: Mounting, count: int, circle: float) -> Iterator[Drawn]:
    yield from _hole_circle(unit, count, circle)
    yield Diameter((circle / 2, 0), unit.screw_hole, 330, prefix=f"{count}× ", suffix=" thru")


def _lead(unit: Mounting) -> float:
    """In millimetres."""
    return 1.0 if unit.journal.nominal >= 20 * unit.mm else 0.5


def _spacing(unit: Mounting) -> str:
    near = amount(form_limit(0.1 * unit.mm, unit.rings.model.units), unit.rings.model.units)
    return f"Holes on a circle are equally spaced, each within {near} of its place."


def _housing(unit: Mounting, part: Part) -> PartSheet:
    rings, model = unit.rings, unit.rings.model
    seat, at, rim = rings.seats[0], model.offset.nominal, unit.outside / 2
    *_, relief, floor, cup = part.slabs
    round_ = [ToleranceFrame("roundness", rings.roundness(seat.hole, 0))]
    raceway = Requirements(round_, "A", ROUGHNESS[seat.filling])
    passage = rings.shaft.nominal + unit.mm
    front: list[Drawn] = [
        *views.upright([*cup.contours, floor.contours[1]]),
        *_screw_holes(unit, BOLT_HOLES, unit.bolt_circle),
        CentreLine((-passage / 2, at), (passage / 2, at)),
        Diameter((0, 0), seat.hole, 150, raceway, key=True),
        Diameter((0, at), passage, 60),
        Diameter((0, 0), unit.outside, 240),
    ]
    cut = [
        *views.part_section(part),
        views.axis_of(part, at),
        length(0, cup.end, -rim, unit.depth),
        length(floor.start, cup.end, -rim),
        Linear((part.start, -unit.hub / 2), (part.end, -rim), _close(unit, part.end - part.start)),
        length(part.start, unit.shoulder, at + unit.seat.nominal / 2, unit.seat_depth, "above"),
        SurfaceCallout((0, -seat.hole.nominal / 3), running_face(model.units), 0),
    ]
    parallel = rings.parallelism(unit.seat.nominal, unit.seat_depth.nominal)
    frame = ToleranceFrame("parallelism", parallel, ["A"], cylindrical=True)
    threads = around(BACK_SCREWS, unit.back_circle, at)
    back: list[Drawn] = [
        *views.upright([*part.slabs[0].contours, relief.contours[1], floor.contours[1]]),
        *(Arc(up(place), unit.screw / 2, 100, 10, "thin") for place in threads),
        *_hole_circle(unit, BACK_SCREWS, unit.back_circle, at),
        CentreMark((0, 0), unit.hub / 2),
        CentreLine((-unit.back_circle / 2, at), (unit.back_circle / 2, at)),
        Linear((0, 0), (0, at), model.offset, "left", key=True),
        Diameter((0, at), unit.seat, 50, Requirements([frame], roughness=FIT_ROUGHNESS)),
        Diameter((0, 0), unit.hub, 300),
        Diameter((0, at), unit.abutment(0.75), 130, suffix=f", {amount(unit.mm, '', 2)} deeper"),
    ]
    full, drilled = (amount(each * unit.screw, model.units, 3) for each in (2.5, 3))
    undercut = (
        " wide and ".join(amount(each * unit.mm, model.units, 2) for each in (1, 0.2)) + " deep"
    )
    tapped = f"{BACK_SCREWS}× M{unit.thread}-6H, {full} deep, drilled {drilled} deep."
    notes = [
        "The offset is that of the bearing seat's axis from A, and holds over the whole length.",
        ENVELOPE,
        _spacing(unit),
        "The tapped holes, the relief and the hole in the floor are centred on the bearing seat.",
        f"Undercut the inside corners of bore A and the bearing seat, {undercut} at most.",
        lead_in("the mouths of bore A and the bearing seat", _lead(unit), model.units),
        *ring_sheets.seat_notes(seat, model.units),
    ]
    own = "the offset and bore A" if model.housing_bore else "the offset"
    drawn = [*views.with_section(front, rim, cut), View("Hub, from the back", back, [tapped])]
    hard = [hardening("bore A and its floor", model.units)] * (seat.filling == "rollers")
    sheet = _sheet(part, drawn, notes, f"all but {own}", ring_sheets.frames_proposal(rings), *hard)
    blank = not (model.offset.stated and seat.hole.stated)
    return replace(sheet, missing=["a tolerance for each size marked ◊"] * blank)


def _shaft(unit: Mounting, part: Part) -> PartSheet:
    rings, model = unit.rings, unit.rings.model
    end, rear, collar, journal, plain, seat = part.slabs
    radius, own = unit.journal.nominal / 2, rings.shaft.nominal / 2
    true = form_limit(grade(rings.shaft.nominal, 4, model.units), model.units)
    run_out = Requirements([ToleranceFrame("run-out", true, ["A-B"])])
    shapes: list[Drawn] = [
        *views.section(part, 0, "whole"),
        views.axis_of(part),
        Linear((part.start, -radius), (part.end, -own)),
        length(collar.start, collar.end, -unit.abutment(0.25) / 2, unit.collar),
        Linear((collar.end, -radius), (part.end, -own), _close(unit, part.end - collar.end)),
        length(end.start, end.end, radius, side="above"),
        across(rear.start, unit.journal, "left"),
        across(collar.start, Dimension(unit.abutment(0.25)), "left"),
        replace(across(plain.end, rings.shaft, "right"), key=True),
        SurfaceCallout((rear.end - unit.bearing_width / 2, radius), Requirements(datum="A")),
        SurfaceCallout(((journal.start + journal.end) / 2, radius), Requirements(datum="B")),
        SurfaceCallout(((seat.start + 19 * seat.end) / 20, -own), run_out, 270),
    ]
    if rings.shaft != unit.journal:
        shapes += [length(journal.start, journal.end, -radius)]
        shapes += [across(journal.end, unit.journal, "right")]
    other = rings.keyway if rings.keyway != unit.end_keyway else None
    keyways = [views.shaft_keyway("Keyway at the left" if other else "Keyway", unit.end_keyway)]
    keyways += [views.shaft_keyway("Keyway at the right", other)] if other else []
    shapes += [length(seat.start, seat.end, own, side="above")] if rings.keyway else []
    fillet = amount(0.3 * unit.mm, model.units, 2)
    notes = [
        "A-B is the common axis of the two journals, beside the collar.",
        ENVELOPE,
        f"All diameters but the collar's have Ra {FIT_ROUGHNESS:g} µm.",
        f"{keyway_note(model.units)} {_KEYWAYS}",
        f"Fillets at the collar are {fillet} at most.",
        lead_in("both ends", _lead(unit), model.units),
    ]
    proposal = "all but the diameter in ring 3" if model.shaft_diameter else "the whole part"
    return _sheet(part, [View("", shapes), *keyways], notes, proposal)


def _flange(unit: Mounting, part: Part) -> PartSheet:
    units = unit.rings.model.units
    plate, stub, end = part.slabs
    rim, radius = (unit.rings.seats[0].hole.nominal - unit.mm) / 2, unit.journal.nominal / 2
    front: list[Drawn] = [
        *views.upright([*plate.contours, *end.contours]),
        *ring_sheets.pin_holes(unit.pins, ring_sheets.pin_hole(unit.pins, units)[0], units),
        Diameter((0, 0), Dimension(2 * rim, -0.2 * unit.mm, 0.0), 130),
        Diameter((0, 0), unit.journal, 20, replace(_FIT, datum="A")),
    ]
    cut = [
        *views.part_section(part),
        length(plate.start, plate.end, -rim, unit.flange),
        Linear((part.start, -rim), (part.end, -radius)),
        length(end.start, end.end, radius, side="above"),
        SurfaceCallout((stub.start, (rim + radius) / 2), running_face(units), 0),
    ]
    drawn = [*views.with_section(front, rim, cut), views.shaft_keyway("Keyway", unit.end_keyway)]
    fillet = amount(0.5 * unit.mm, units, 2)
    notes = [
        "The face's frame and roughness apply to both faces of the disc.",
        f"The fillet between the disc and the stub is {fillet} at most.",
        ring_sheets.pins_note(units),
        lead_in("the end of the stub", _lead(unit), units),
        f"{keyway_note(units)} {_KEYWAYS}",
    ]
    return _sheet(part, drawn, notes)


def _cover(unit: Mounting, part: Part, in_front: bool) -> PartSheet:
    outside, bore = (2 * c.radius for c in part.slabs[0].contours[:2] if isinstance(c, Circle))
    holes = (BOLT_HOLES, unit.bolt_circle) if in_front else (BACK_SCREWS, unit.back_circle)
    front: list[Drawn] = [
        *views.upright([disc(outside), *part.slabs[0].contours[1:]]),
        *_screw_holes(unit, *holes),
        Diameter((0, 0), outside, 120),
        Diameter((0, 0), bore, 60),
    ]
    flat = form_limit(0.05 * unit.mm, unit.rings.model.units)
    inner = Requirements([ToleranceFrame("flatness", flat)], roughness=2 * FIT_ROUGHNESS)
    cut = [
        *views.part_section(part),
        length(part.start, part.end, -outside / 2),
        SurfaceCallout((part.end, (outside + 2 * bore) / 6), inner, 0),
    ]
    notes = [_spacing(unit), "The face with the frame goes against the housing."]
    return _sheet(part, views.with_section(front, outside / 2, cut), notes)
