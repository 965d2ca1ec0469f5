"""The part sheets of the bearing's rings and bushes."""

from collections.abc import Iterator
from dataclasses import replace

from linkwright.model.dimensions.dimension import Dimension, Units
from linkwright.output.callouts import Requirements, SurfaceCallout, ToleranceFrame
from linkwright.output.dimensions import Diameter, Linear
from linkwright.output.drawing import PartSheet
from linkwright.output.shapes import CentreLine, CentreMark
from linkwright.parts.bearing.rings import DrivePins, FilledSeat, RingSet, keyway_wall
from linkwright.parts.part import Part
from linkwright.parts.standards import (
    FIT_ROUGHNESS,
    RACEWAY_ROUGHNESS,
    fitted,
    form_limit,
    millimetre,
)
from linkwright.present.shop import views
from linkwright.present.shop.notes import (
    ENVELOPE,
    UNKNOWN_WIDTH,
    hardening,
    keyway_note,
    running_face,
)
from linkwright.present.shop.views import Drawn, up
from linkwright.wording import amount, listed

ROUGHNESS = {"rollers": RACEWAY_ROUGHNESS, "plain": 0.4, "bush": 0.4, "balls": FIT_ROUGHNESS}


def pin_hole(pins: DrivePins, units: Units) -> tuple[Dimension, float]:
    """In the drive flange; and the ± on the pins' spacing, in both parts, that it takes up."""
    size = pins.diameter.nominal
    hole = fitted(size, "C9", units)
    return hole, form_limit((hole.low - fitted(size, "m6", units).high) / 2, units)


def pin_holes(pins: DrivePins, size: Dimension, units: Units) -> Iterator[Drawn]:
    one, other = map(up, pins.places)
    spread, height = pin_hole(pins, units)[1], form_limit(0.05 * millimetre(units), units)
    yield from (CentreMark(place, size.nominal / 2) for place in (one, other))
    yield Diameter(other, size, 315, prefix="2× ", suffix=" thru")
    yield Linear(one, other, Dimension(2 * pins.place.imag, -spread, spread))
    yield Linear(one, (0, 0), Dimension(-pins.place.real, -height, height), "left")


def pins_note(units: Units) -> str:
    off = amount(0.05 * millimetre(units), units, 1)
    return f"The middle of the two pin holes lies within {off} of the plane X-X."


def seat_notes(seat: FilledSeat, units: Units) -> Iterator[str]:
    """For the part that has the seat's bore."""
    if seat.filling == "bush":
        yield "After the bush is pressed in and finished, its bore must keep the place marked ◊."
    elif seat.filling == "plain" and seat.to_suit and seat.play:
        low, high = (amount(2 * each, units, 4) for each in seat.play)
        yield f"Finish the bore to suit its ring, {low} to {high} larger."


def ring_sheet(rings: RingSet, index: int, part: Part) -> PartSheet:
    model, ring, width = rings.model, rings.model.rings[index], rings.widths[index]
    units, at, radius = model.units, ring.eccentricity.nominal, ring.outer_diameter.nominal / 2
    seats = rings.seats[index : index + 2]
    roughness = [*(ROUGHNESS[seat.filling] for seat in seats), FIT_ROUGHNESS]
    outside = [ToleranceFrame("roundness", rings.roundness(ring.outer_diameter, index))]
    parallel = rings.parallelism(ring.bore.nominal, width.nominal)
    inside = [
        ToleranceFrame("roundness", rings.roundness(ring.bore, index + 1)),
        ToleranceFrame("parallelism", parallel, ["A"], cylindrical=True),
    ]
    front: list[Drawn] = [
        *views.upright(part.slabs[0].contours),
        CentreLine((-ring.bore.nominal / 2, at), (ring.bore.nominal / 2, at)),
        Linear((0, 0), (0, at), ring.eccentricity, "left", key=True),
        Diameter((0, 0), ring.outer_diameter, 130, Requirements(datum="A"), key=True),
        Diameter((0, at), ring.bore, 45, Requirements(inside, roughness=roughness[1]), key=True),
    ]
    middle, thick = (part.start + part.end) / 2, at - ring.bore.nominal / 2 - radius
    cut = [
        *views.part_section(part),
        views.axis_of(part, at),
        views.length(part.start, part.end, -radius, width),
        SurfaceCallout((middle, radius), Requirements(outside, roughness=roughness[0])),
        SurfaceCallout((part.end, thick / 4 - radius / 2), running_face(units), 0),
    ]
    low, high = (amount(2 * end, units) for end in (ring.eccentricity.low, ring.eccentricity.high))
    notes = [
        "The eccentricity holds over the whole width."
        + f" Turned on A, the bore shows a run-out of {low} to {high}." * ring.eccentricity.stated,
        ENVELOPE,
        "The face's frame and roughness apply to both faces.",
        "The part file is a blank: it has no pin holes, no keyway and no stock for finishing.",
        *(note for seat in seats[1:] for note in seat_notes(seat, units)),
    ]
    given = model.widths[index]
    proposals = [frames_proposal(rings)]
    proposals += [] if given and given.stated else ["the width's tolerance"]
    surfaces = zip(("the outside", "the bore"), seats, strict=False)
    if raceways := [name for name, seat in surfaces if seat.filling == "rollers"]:
        proposals.append(hardening(listed([*raceways, "the faces"]), units))
    missing = [UNKNOWN_WIDTH] if part.is_proposed("width") else []
    if index == 0 and rings.pins:
        front += pin_holes(rings.pins, rings.pins.diameter, units)
        notes.append(pins_note(units))
        wall = amount(rings.pins.wall, units, 2)
        proposals.append(f"the holes for the drive pins, which leave a wall of about {wall}")
    elif index == 0:
        missing.append("how torque enters ring 1: its wall has no room for pins")
    if index == 2 and rings.keyway:
        front += views.hub_keyway(rings.keyway, at, -1)
        notes.append(keyway_note(units))
        wall = amount(keyway_wall(ring, rings.keyway), units, 2)
        proposals.append(f"the keyway of DIN 6885-1, which leaves a wall of about {wall}")
    elif index == 2:
        missing.append("how torque leaves ring 3: no key of DIN 6885-1 suits its shaft and wall")
    if not all(size.stated for size in (ring.eccentricity, ring.outer_diameter, ring.bore)):
        missing.append("a tolerance for each size marked ◊")
    drawn = views.with_section(front, radius, cut)
    return PartSheet(
        part.name, drawn, part.material, notes=notes, proposals=proposals, missing=missing
    )


def frames_proposal(rings: RingSet) -> str:
    if rings.tilt:
        return "the roughness and the frames, which follow from the seats' play and the width"
    return "the roughness and the frames; parallelism is IT4, as the least play gives no value"


def bush_sheet(rings: RingSet, index: int, part: Part) -> PartSheet:
    model, seat = rings.model, rings.seats[index]
    units, friction, hole = model.units, model.frictions[index], seat.hole
    outside = part.sizes["outside"].dimension
    width = part.sizes["width"].dimension
    frame = ToleranceFrame("roundness", rings.roundness(seat.size, index))
    bore = Requirements([frame], roughness=ROUGHNESS["bush"])
    front: list[Drawn] = [
        *part.slabs[0].contours,
        Diameter((0, 0), outside, 130, Requirements(roughness=FIT_ROUGHNESS)),
        Diameter((0, 0), seat.size, 45, bore, key=True, reference=seat.to_suit),
    ]
    radius = hole.nominal / 2
    cut = [*views.part_section(part), views.length(part.start, part.end, -radius, width)]
    holder = f"ring {index}" if index else "the housing"
    notes = [f"Leave stock in the bore, press it into {holder}, and finish the bore there."]
    notes += seat_notes(replace(seat, filling="plain"), units)
    if friction:
        notes.append(f"The verdict counts on a friction of {friction.high:g} at most in its bore.")
    proposals = ["the whole part, with its material" if part.material else "the whole part"]
    drawn = views.with_section(front, radius, cut)
    return PartSheet(part.name, drawn, part.material, notes=notes, proposals=proposals)
