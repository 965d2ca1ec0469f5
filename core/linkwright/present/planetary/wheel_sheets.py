"""The part sheet of a wheel, and its section."""

from collections.abc import Iterator
from dataclasses import replace

from linkwright.geometry.curves import Circle, as_pair
from linkwright.geometry.outlines import disc, rectangle
from linkwright.machines.planetary.gearing import wheel_called
from linkwright.machines.planetary.mesh import RING_FILLET_RADIUS
from linkwright.machines.planetary.result import GearTrain, Wheel
from linkwright.machines.planetary.timing import marks_a_space
from linkwright.model.machines.planetary import Planetary
from linkwright.output.callouts import Requirements, SurfaceCallout
from linkwright.output.dimensions import Diameter
from linkwright.output.drawing import PartSheet
from linkwright.output.shapes import CentreLine, Solid, Symbol
from linkwright.parts.part import Part
from linkwright.parts.planetary import blanks
from linkwright.parts.standards import FIT_ROUGHNESS, fitted
from linkwright.present.planetary.tables import gear_data_table
from linkwright.present.shop import views
from linkwright.present.shop.notes import UNKNOWN_WIDTH, keyway_note, running_face
from linkwright.present.shop.views import Drawn
from linkwright.wording import amount, number_text

_DOT = (Solid(Circle((0, 0), 0.7)),)


def timing_mark(wheel: Wheel, centre: complex, direction: complex) -> Symbol:
    """A dot in the metal behind the marked tooth or space."""
    radius = wheel.root_diameter / 2 + (1.6 if wheel.internal else -1.2) * wheel.module
    return Symbol(as_pair(centre + radius * direction), _DOT)


def without_teeth(wheel: Wheel, part: Part) -> Part:
    """Teeth are not hatched, so a section cuts only this."""
    (slab,) = part.slabs
    contours = list(slab.contours)
    contours[wheel.internal] = disc(wheel.root_diameter)
    return replace(part, slabs=[replace(slab, contours=contours)])


def teeth_in_section(wheel: Wheel, part: Part) -> Iterator[Drawn]:
    for sense in (-1, 1):
        sizes = (wheel.root_diameter, wheel.tip_diameter, wheel.reference_diameter)
        root, tip, pitch = (part.centre.real + sense * size / 2 for size in sizes)
        yield rectangle(part.start, root, part.end, tip)
        yield CentreLine((part.start, pitch), (part.end, pitch))


def wheel_sheet(model: Planetary, train: GearTrain, part: Part) -> PartSheet:
    units = model.units
    wheel = part.feature(Wheel)
    bore, keyway = blanks.bore_of(model, train, wheel), blanks.keyway_of(model, train, wheel)
    seat = part.sizes["seat"].dimension
    radius, limits = max(seat.nominal, wheel.tip_diameter) / 2, blanks.gear_limits(model, train)
    tip = fitted(
        round(wheel.tip_diameter, 3 if units == "mm" else 4),
        "H9" if wheel.internal else "h9",
        units,
    )
    front: list[Drawn] = [
        *views.upright(part.slabs[0].contours),
        Circle((0, 0), wheel.reference_diameter / 2, "centre"),
        timing_mark(wheel, 0, 1j),
        Diameter((0, 0), seat, 140, Requirements(datum="A", roughness=FIT_ROUGHNESS)),
        *(views.hub_keyway(keyway, 0, 1) if keyway else ()),
    ]
    width = part.sizes["width"].dimension
    cut = [
        *views.part_section(without_teeth(wheel, part)),
        *teeth_in_section(wheel, part),
        views.length(part.start, part.end, -radius, width),
        replace(views.across(part.start, tip, "left"), key=True),
        SurfaceCallout(
            (part.end, -(seat.nominal + wheel.root_diameter) / 4), running_face(units), 0
        ),
    ]
    proposals = [
        f"diameter A, the tip's tolerance, the frame and Ra {2 * FIT_ROUGHNESS:g} µm on the flanks"
    ]
    missing = [UNKNOWN_WIDTH] if part.is_proposed("width") else []
    if limits:
        proposals.append("the accuracy class and the limits, which follow from the backlash")
    else:
        missing.append("a backlash, without which the teeth have no limits and cannot run")
    if keyway and bore:
        wall = amount(keyway.wall(wheel.root_diameter, bore), units, 2)
        proposals.append(f"the keyway of DIN 6885-1, which leaves a rim of about {wall}")
    elif blanks.needs_a_key(model, wheel):
        missing.append(f"what fixes {wheel_called(model, wheel.number)}: no keyway suits its rim")
    if wheel.internal:
        missing.append("how each internal wheel is fixed to what holds it")
    return PartSheet(
        part.name,
        views.with_section(front, radius, cut),
        part.material,
        model.planets if wheel.number in (2, 3) else 1,
        list(_notes(model, train, wheel, bool(keyway))),
        [gear_data_table(model, train, wheel)],
        proposals,
        missing,
    )


def _notes(model: Planetary, train: GearTrain, wheel: Wheel, keyed: bool) -> Iterator[str]:
    central = wheel.number in (1, 4)
    space = central and (wheel.number == 4 or marks_a_space(model, train.teeth))
    keyway = " The keyway is in line with its middle." * keyed
    yield f"Mark the {'space' if space else 'tooth'} at the dot.{keyway}"
    if keyed:
        yield keyway_note(model.units)
    if wheel.internal:
        fillet = number_text(RING_FILLET_RADIUS * wheel.module, 3)
        yield (
            f"Root fillets are R{fillet}; the roots may be deeper. A positive shift moves a "
            "ring's teeth outwards. Check a pinion cutter for trimming."
        )
    else:
        yield "Root fillets are those that the basic rack cuts."
    yield "The teeth are measured from A. The face's frame and roughness apply to both faces."
