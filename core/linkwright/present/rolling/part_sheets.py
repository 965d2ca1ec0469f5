"""The part sheets of a rolling eccentric: each ring, and the rollers in one table."""

from dataclasses import replace

from linkwright.machines.rolling.result import RollingResult
from linkwright.model.dimensions.dimension import Dimension
from linkwright.output.callouts import Requirements, SurfaceCallout, ToleranceFrame
from linkwright.output.dimensions import KEY_MARK, Diameter
from linkwright.output.drawing import PartSheet, View
from linkwright.output.shapes import CentreMark
from linkwright.parts.part import Part
from linkwright.parts.rolling.machine import RollingMachine
from linkwright.parts.rolling.rings import run_out
from linkwright.parts.standards import FIT_ROUGHNESS, RACEWAY_ROUGHNESS, form_limit, grade
from linkwright.present.rolling.tables import groups_table
from linkwright.present.shop import views
from linkwright.present.shop.notes import ENVELOPE, UNKNOWN_WIDTH, hardening, running_face
from linkwright.present.shop.views import Drawn


def part_sheets(machine: RollingMachine) -> list[PartSheet]:
    outer, inner, *bodies = machine.parts
    return [
        _ring_sheet(machine.closed, outer),
        _ring_sheet(machine.closed, inner.alone()),
        _roller_sheet(machine.closed, bodies),
    ]


def _ring_sheet(result: RollingResult, part: Part) -> PartSheet:
    units = result.model.units
    derived = run_out(result)
    raceway = part.sizes["raceway"].dimension
    seat = part.sizes["seat"].dimension if "seat" in part.sizes else None
    radius = max(size.nominal for size in (raceway, seat) if size) / 2
    value = derived or form_limit(grade(raceway.nominal, 4, units), units)
    frames = [ToleranceFrame("cylindricity", min(value, _form(result, raceway)))]
    front: list[Drawn] = [*views.upright(part.slabs[0].contours)]
    if seat:
        frames.append(ToleranceFrame("run-out", value, ["A"]))
        front.append(Diameter((0, 0), seat, 130, Requirements(datum="A", roughness=FIT_ROUGHNESS)))
    asked = Requirements(frames, "" if seat else "A", RACEWAY_ROUGHNESS)
    front.append(Diameter((0, 0), raceway, 45, asked, key=True))
    wall = (raceway.nominal + (seat.nominal if seat else 0)) / 4
    cut = [
        *views.part_section(part),
        views.length(0, part.end, -radius, part.sizes["width"].dimension),
        SurfaceCallout((part.end, -wall), running_face(units), 0),
    ]
    source = "follows from the clearance and the eccentricity's band"
    source = source if derived else "is IT4, as the tolerances give no value"
    proposals = [
        f"the roughness and the frames; the run-out {source}",
        hardening("the raceway", units),
    ]
    missing = _missing(part, "raceway", "raceway")
    if not seat:
        missing.append("the bore (shaft_diameter), and the raceway's run-out to it")
    elif part.is_proposed("seat"):
        missing.append("the outside (housing_diameter): the one drawn is a proportion only")
    elif not seat.stated:
        missing.append("a fit for diameter A")
    notes = [ENVELOPE, "The face's frame and roughness apply to both faces."]
    drawn = views.with_section(front, radius, cut)
    return PartSheet(
        part.name, drawn, part.material, notes=notes, proposals=proposals, missing=missing
    )


def _roller_sheet(result: RollingResult, bodies: list[Part]) -> PartSheet:
    roller, size = bodies[0].alone(), result.diameters.bodies[0]
    frame = ToleranceFrame("cylindricity", _form(result, size))
    asked = Requirements([frame], roughness=RACEWAY_ROUGHNESS)
    side: list[Drawn] = [
        *views.section(roller, 0, "whole"),
        views.axis_of(roller),
        views.length(0, roller.end, -size.nominal / 2, roller.sizes["width"].dimension),
        replace(views.across(0, size, "left"), key=True),
        SurfaceCallout((roller.end / 2, size.nominal / 2), asked),
    ]
    end: list[Drawn] = [*roller.slabs[0].contours, CentreMark((0, 0), size.nominal / 2)]
    notes = [
        f"Body 1 is drawn. The table gives every diameter {KEY_MARK}; all else is alike.",
        "Mark each with its number on one end.",
    ]
    return PartSheet(
        "Rollers",
        [View("", side), View("", end, projected="right")],
        roller.material,
        len(bodies),
        notes,
        [groups_table(result)],
        [
            "rollers for the bodies, with their length, form and roughness",
            hardening("them", result.model.units),
        ],
        _missing(roller, "diameter", "diameters"),
        roughness=FIT_ROUGHNESS,
    )


def _form(result: RollingResult, size: Dimension) -> float:
    """Half the tolerance of size."""
    units = result.model.units
    return form_limit(size.half_width or grade(size.nominal, 3, units), units)


def _missing(part: Part, toleranced: str, called: str) -> list[str]:
    missing = [UNKNOWN_WIDTH] if part.is_proposed("width") else []
    if not part.sizes[toleranced].dimension.stated:
        missing.append(f"a tolerance for the {called} {KEY_MARK}")
    return missing
