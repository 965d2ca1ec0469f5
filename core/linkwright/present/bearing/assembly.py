"""The bearing's assembly sheet, and a sheet for each of its parts."""

import math
from collections.abc import Iterator, Sequence

from linkwright.geometry.curves import Polyline, as_complex
from linkwright.geometry.outlines import degrees_of, disc
from linkwright.model.machines.bearing import EccentricBearing
from linkwright.output.callouts import Balloon
from linkwright.output.dimensions import KEY_MARK, Diameter, Linear
from linkwright.output.drawing import AssemblySheet, PartSheet, View
from linkwright.output.shapes import CentreLine, CentreMark, Label
from linkwright.output.size_text import size_text
from linkwright.output.table import Column, Table
from linkwright.parts.bearing.machine import BearingMachine
from linkwright.parts.bearing.mounting import Mounting
from linkwright.parts.bearing.rings import RingSet
from linkwright.parts.part import Part, by_name
from linkwright.present.bearing.mounting_sheets import mounting_sheets
from linkwright.present.bearing.ring_sheets import bush_sheet, ring_sheet
from linkwright.present.shop import views
from linkwright.present.shop.lists import bought_items
from linkwright.present.shop.views import Drawn, Style, up
from linkwright.wording import amount, length_decimals, listed


def shop_sheets(machine: BearingMachine) -> tuple[AssemblySheet, list[PartSheet]]:
    rings, unit = machine.rings, machine.unit
    centres = _pose(machine.stated)
    parts = machine.parts_at(centres)
    made = [part.alone() for part in parts if not part.standard]
    sheets = [ring_sheet(rings, index, part) for index, part in enumerate(made[:3])]
    sheets += mounting_sheets([part for part in made if part.has(Mounting)]) if unit else []
    bushes = zip(machine.filled_by("bush"), made[len(sheets) :], strict=True)
    sheets += [bush_sheet(rings, index, part) for index, part in bushes]
    radius = (unit.outside if unit else rings.seats[0].hole.nominal) / 2
    cut = list(_section(machine, parts, centres))
    shown = {each.item for each in cut if isinstance(each, Balloon)}
    front, side = views.with_section(list(_front(machine, parts, centres, shown)), radius, cut)
    caption = "O: axis of the housing. C: axis of the shaft."
    if unit:
        caption += " The front cover and the drive flange are taken off."
    whole = AssemblySheet(
        [View("Assembly", front.shapes, [caption], finest=rings.seats[0].pin.nominal / 20), side],
        notes=list(_notes(machine)),
        tables=[_seats_table(rings)],
        proposals=list(_proposals(machine)),
        missing=list(_missing(machine)),
        bought=bought_items(parts),
    )
    return whole, sheets


def _pose(model: EccentricBearing) -> list[complex]:
    """With B in line with O and C if it can be, so that the section passes through the key."""
    a, b, c, d = (size.nominal for size in model.lengths)
    for reach in (d + c, d - c):
        if abs(a - b) < abs(reach) < a + b:
            along = (a * a - b * b + reach**2) / (2 * reach)
            return [0j, complex(along, math.sqrt(max(a * a - along**2, 0))), reach + 0j, d + 0j]
    return [as_complex(place) for place in model.centres().values()]


def _section(
    machine: BearingMachine, parts: Sequence[Part], centres: Sequence[complex]
) -> Iterator[Drawn]:
    for item, alike in enumerate(by_name(parts), 1):
        for part in alike:
            yield from views.section(part, item, _style(part))
        yield from views.balloon(alike, item)
    made = [part for part in parts if not part.standard]
    start = min(part.start for part in made)
    end = max(part.end for part in made)
    offset = centres[3].real
    yield CentreLine((0, 0), (end, 0))
    yield CentreLine((start, offset), (machine.rings.front, offset))
    yield Linear((start, offset), (end, 0), reference=True)


def _style(part: Part) -> Style:
    if part.name.startswith(("Caged", "Ball")):
        return "crossed"
    return "whole" if part.standard or part.name == "Shaft" else "hatched"


def _front(
    machine: BearingMachine, parts: Sequence[Part], centres: Sequence[complex], shown: set[int]
) -> Iterator[Drawn]:
    """`shown` are the items that have their balloon in the section."""
    rings, unit = machine.rings, machine.unit
    made = (part for part in parts if not part.standard)
    seen = [part for part in made if part.start < rings.front - 1e-9 and part.end > 0]
    seen += [roller for part in parts for roller in part.pieces]
    seen += [part for part in parts if part.name.startswith("Key of")]
    for item, (part, *_) in enumerate(by_name(parts), 1):
        if part.standard and item not in shown:
            yield Balloon(up(part.centre), item)
    for part in seen:
        yield from views.upright(part.in_place(part.slabs[-1]))
    mean = sum(centres) / len(centres)
    yield Polyline([up(place) for place in centres], role="thin")
    for name, place in zip("OABC", centres, strict=True):
        yield Label(up(place), name, towards=degrees_of(1j * (place - mean)))
    yield CentreMark(up(centres[3]), rings.shaft.nominal / 2)
    yield Linear((0, 0), up(centres[3]), rings.model.offset, "left", key=True)
    if unit:
        yield Diameter((0, 0), unit.outside, 240, reference=True)
        return
    mates = (("Housing ", rings.seats[0].hole, 0, 125), ("Shaft ", rings.shaft, 3, 320))
    for name, size, at, towards in mates:
        yield from views.upright([disc(size.nominal, centres[at])])
        yield Diameter(up(centres[at]), size, towards, prefix=name, key=True)


def _seats_table(rings: RingSet) -> Table:
    units, rows = rings.model.units, []
    for seat in rings.seats:
        filling = {"plain": "nothing", "bush": "a bush", "balls": "a ball bearing"}.get(
            seat.filling, f"rollers Ø{''.join(size_text(seat.size, units))}"
        )
        if seat.to_suit and seat.filling == "rollers":
            filling = f"rollers near Ø{amount(seat.size.nominal, '', 5)}"
        filling += ", matched" * seat.to_suit
        rows.append((seat.name, filling, *(seat.play or (None, None))))
    ends = (Column(title, units, length_decimals(units) + 1) for title in ("Least", "Most"))
    columns = (Column("Seat"), Column("Holds"), *ends)
    return Table("fillings", f"Seats, and their radial play {KEY_MARK}", columns, tuple(rows))


def _notes(machine: BearingMachine) -> Iterator[str]:
    rings, unit, model = machine.rings, machine.unit, machine.rings.model
    matched = [seat.name for seat in rings.seats if seat.to_suit]
    yield "Radial play is half the travel from side to side. Check it in each seat." + (
        f" The limits of size alone do not keep it for {listed(matched)}: match those parts."
        * bool(matched)
    )
    if model.shaft_play:
        limit = amount(model.shaft_play.high, model.units)
        yield f"The shaft's radial play, in ring 3 and its bearings, is {limit} at most {KEY_MARK}."
    if machine.filled_by("rollers"):
        yield (
            "Caged rollers are needle roller and cage assemblies (ISO 3030), given as bore × "
            "outside × width. They run on the parts themselves. A size out of stock is to order."
        )
    if not unit:
        return
    least = unit.depth.low - max(w.high for w in rings.widths) - unit.flange.high
    most = unit.depth.high - min(w.low for w in rings.widths) - unit.flange.low
    yield (
        "Press the ball bearings up to the shaft's collar, put the shaft in from the back and fit "
        "the back cover. Grease seats and faces (lithium, NLGI 2). Fit the key, and push ring 3 "
        "down to the floor; warm it if its fit is tight. Add rings 2 and 1 and any rollers, "
        "turning ring 2 until ring 1 is central. Fit the flange and the front cover. It must then "
        "turn by hand."
    )
    proud = amount(unit.pin_start + unit.pin_length - rings.front, "", 4)
    yield (
        "Fix the dowel pins in ring 1 beforehand, with retaining compound, so that they stand "
        f"{proud} ±{amount(0.2 * unit.mm, model.units, 1)} out of its front face."
    )
    play = " to ".join(amount(each, model.units, 2) for each in (least, most))
    yield (
        f"The rings lie between the floor and the flange, with an axial play of {play}. Drive the "
        "flange through a flexible coupling. The four free holes mount the housing."
    )


def _proposals(machine: BearingMachine) -> Iterator[str]:
    model = machine.rings.model
    if machine.unit:
        yield "every part but the rings, with the pins, the keys and the axial retention"
    if unstated := [str(n + 1) for n in machine.filled_by("rollers") if not model.frictions[n]]:
        yield f"rollers around ring {listed(unstated)}, where the model states no friction"
    mates = {"housing's bore": model.housing_bore, "shaft's diameter": model.shaft_diameter}
    if absent := [name for name, size in mates.items() if not size]:
        yield f"the {listed(absent)}"


def _missing(machine: BearingMachine) -> Iterator[str]:
    rings, model = machine.rings, machine.rings.model
    if not machine.unit:
        yield "the housing, the shaft and the axial retention: no standard parts suit this size"
    if len({width.nominal for width in rings.widths}) > 1:
        yield "spacers behind the narrower rings"
    for index in machine.filled_by("plain"):
        if friction := model.frictions[index]:
            yield (
                f"materials with a friction of {friction.high:g} at most for "
                f"{rings.seats[index].name}, which has no room for a bush"
            )
    if machine.filled_by("balls"):
        yield "a maker's number for each ball bearing around a ring"
