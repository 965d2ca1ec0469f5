"""The drawing of a rolling eccentric: the assembly, its parts, and the ring's figures."""

import math
from collections.abc import Iterator
from dataclasses import replace

from linkwright.machines.rolling.result import RollingResult
from linkwright.output.callouts import Balloon
from linkwright.output.dimensions import Linear
from linkwright.output.drawing import AssemblySheet, Drawing, View
from linkwright.output.shapes import CentreMark, Label
from linkwright.parts.rolling.machine import RollingMachine
from linkwright.parts.rolling.rings import body_groups
from linkwright.present.rolling import tables as tables
from linkwright.present.rolling.part_sheets import part_sheets
from linkwright.present.shop import views
from linkwright.present.shop.views import Drawn, up
from linkwright.wording import amount, number_text

# Beyond this many bodies, only some carry their number.
_MOST_LABELS = 120
_NOT_CHECKED = (
    "Not checked: what the frames' run-out and form do to the clearance and eccentricity."
)


def draw_rolling(machine: RollingMachine) -> Drawing:
    result = machine.closed
    model = result.model
    missing = ["what keeps the rollers and the inner ring in, along the axis"]
    if model.gap:
        missing.append(f"a cage or separators for the gaps of {amount(model.gap, model.units)}")
    assembly = AssemblySheet(
        _assembly_views(machine), list(_notes(result)), [tables.groups_table(result)], (), missing
    )
    figures = [tables.summary_table(result)]
    figures += [tables.as_made_table(result, result.as_made)] if result.as_made else []
    return Drawing(
        model.name,
        (),
        tables=figures,
        general_tolerance=model.general_tolerance,
        units=model.units,
        subject="Rolling eccentric",
        assembly=assembly,
        parts=part_sheets(machine),
        verdict=[_NOT_CHECKED],
        title_block=model.specification.title_block,
    )


def _assembly_views(machine: RollingMachine) -> list[View]:
    result = machine.closed
    outer, inner, *bodies = solids = machine.parts
    radius = outer.sizes["seat"].dimension.nominal / 2
    front: list[Drawn] = [c for each in solids for c in views.upright(each.in_place(each.slabs[0]))]
    numbered = list(enumerate(bodies, 1))[:: math.ceil(len(bodies) / _MOST_LABELS)]
    front += [Label(up(body.centre), str(number), "on") for number, body in numbered]
    eccentricity = result.model.eccentricity
    if eccentricity.nominal:
        front.append(CentreMark(up(inner.centre), result.inner_radius))
        # It follows from the parts, so without a band of its own it is for information.
        size = replace(eccentricity, fit=None)
        front.append(Linear(up(inner.centre), (0, 0), size, "left", reference=not size.stated))
    cut: list[Drawn] = [
        *views.section(outer, 1),
        *views.part_section(inner, 2),
        *(shape for body in bodies for shape in views.section(body, 3, "whole")),
        views.axis_of(outer),
        replace(views.length(0, outer.end, -radius), reference=True),
        *views.balloon([outer], 1),
        *views.balloon([inner], 2),
    ]
    in_section = views.balloon(bodies, 3)
    front += [] if in_section else [Balloon(up(bodies[0].centre + result.radii[0] / 2), 3)]
    first, second = views.with_section(front, radius, [*cut, *in_section])
    finest = max(2 * float(result.radii.min()), result.model.outer_radius.nominal / 20)
    caption = "The numbers in the rollers are those of the bodies."
    return [replace(first, title="Assembly", notes=[caption], finest=finest), second]


def _notes(result: RollingResult) -> Iterator[str]:
    if len(body_groups(result)) > 1:
        yield "The bodies differ in size: fit them in the order of their numbers."
    if (given := result.model.inner_radius) and not math.isclose(
        given.nominal, result.inner_radius
    ):
        was = number_text(2 * given.nominal, 7)
        yield f"The inner raceway is corrected from Ø{was}, on which the ring does not close."
