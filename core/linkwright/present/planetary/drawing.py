"""The drawing of a planetary train: its meshes as assembled, a sheet for each wheel, its scheme."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from linkwright.geometry.curves import Circle
from linkwright.machines.planetary.result import GearTrain, Wheel
from linkwright.machines.planetary.timing import marks_a_space
from linkwright.model.machines.planetary import Planetary
from linkwright.output.dimensions import Linear
from linkwright.output.drawing import AssemblySheet, Drawing, View
from linkwright.output.shapes import CentreMark, Label
from linkwright.parts.part import Part
from linkwright.parts.planetary.blanks import gear_limits
from linkwright.parts.planetary.machine import PlanetaryMachine
from linkwright.parts.planetary.wheels import made_wheels, rim_diameter
from linkwright.present.planetary import tables as tables
from linkwright.present.planetary.scheme import scheme_view
from linkwright.present.planetary.verdict import faults
from linkwright.present.planetary.wheel_sheets import (
    teeth_in_section,
    timing_mark,
    wheel_sheet,
    without_teeth,
)
from linkwright.present.shop import views
from linkwright.present.shop.views import Drawn, up
from linkwright.wording import number_text

_Placed = list[tuple[Wheel, Part]]


def draw_planetary(machine: PlanetaryMachine) -> Drawing | None:
    """The train that was checked, or the best one found; None when a search found nothing."""
    model, train = machine.model, machine.train
    if train is None:
        return None
    drawing = Drawing(
        model.name,
        [scheme_view(model, train)],
        [tables.checks_table(train)],
        units=model.units,
        subject="Planetary train",
        title_block=model.specification.title_block,
        material=model.specification.material,
    )
    if not train.works:
        why = "; ".join(faults(model, train))
        note = f"NOT FOR MANUFACTURE. Teeth {tables.teeth_text(train)} do not work: {why}."
        return replace(drawing, notes=[note])
    assembly = AssemblySheet(
        _assembly_views(machine, train),
        list(_notes(model, train)),
        [tables.timing_table(model, train)],
        ["the limits of the centre distance"] if model.backlash else [],
        ["the carrier, the planets' pins and bearings, the shafts, the keys and the housing"],
    )
    return replace(
        drawing,
        assembly=assembly,
        parts=[wheel_sheet(model, train, part) for part in machine.wheels],
    )


def _assembly_views(machine: PlanetaryMachine, train: GearTrain) -> list[View]:
    """The section is through P1, which lies at the top."""
    model = machine.model
    placed = [(part.feature(Wheel), part) for part in machine.parts]
    items = {wheel.number: n for n, wheel in enumerate(made_wheels(model, train), 1)}
    radius = max(train.size / 2, *(_outside(model, wheel) / 2 for wheel in train.wheels))
    cut: list[Drawn] = []
    for wheel, solid in placed:
        if solid.centre == 0 or math.isclose(cmath.phase(solid.centre), 0, abs_tol=1e-9):
            body, item = without_teeth(wheel, solid), items[wheel.number]
            cut += views.section(body, item) if wheel.internal else views.part_section(body, item)
            cut += [*teeth_in_section(wheel, solid), *views.balloon([body], item)]
            cut.append(views.axis_of(solid, solid.centre.real))
    first = [each for each in placed if model.simple or each[0].number < 3]
    front, side = views.with_section(list(_mesh(model, train, first)), radius, cut)
    if model.simple:
        return [replace(front, title="Assembly", notes=["Seen from the sun's end."]), side]
    second = [each for each in placed if each[0].number in (2 if model.linked else 3, 4)]
    behind = [*_mesh(model, train, second), CentreMark((0, 0), radius)]
    seen = ["Seen from wheel 1's end."]
    return [replace(front, title="Mesh 1-2", notes=seen), side, View("Mesh 3-4", behind, seen)]


def _outside(model: Planetary, wheel: Wheel) -> float:
    return rim_diameter(wheel, model.units) if wheel.internal else wheel.tip_diameter


def _mesh(model: Planetary, train: GearTrain, placed: _Placed) -> Iterator[Drawn]:
    limits, distance = gear_limits(model, train), train.centre_distance
    yield Circle((0, 0), distance, "centre")
    yield Linear(
        (0, 0), (0, distance), limits.centre_distance if limits else None, "left", key=True
    )
    for wheel, solid in placed:
        yield from views.upright(solid.in_place(solid.slabs[0]))
        yield timing_mark(wheel, 1j * solid.centre, cmath.rect(1, math.radians(90 + solid.turn)))
    for number, solid in enumerate((solid for _, solid in placed if solid.centre), 1):
        yield from (CentreMark(up(solid.centre)), Label(up(solid.centre), f"P{number}"))


def _notes(model: Planetary, train: GearTrain) -> Iterator[str]:
    ratio = train.conditions.ratio
    fraction = f" ({ratio})" if ratio and ratio.denominator > 1 else ""
    first, fixed = ("the sun", "the ring") if model.simple else ("wheel 1", "wheel 4")
    yield f"The carrier turns {number_text(ratio or 0, 8)}{fraction} times for one turn of {first}."
    if not model.linked:
        yield "All planets are alike: the marked teeth of wheels 2 and 3 are in line."
    mark = "space" if marks_a_space(model, train.teeth) else "tooth"
    yield (
        f"Turn the marked {mark} of {first} and the marked space of {fixed} to face P1. Put each "
        "planet in along its axis, with its marked tooth (dot) as in the timing table, whose "
        "angles are from P1."
    )
