"""The inversor's closed forms in words, a table and JSON."""

from collections.abc import Iterator

import numpy as np

from linkwright.assess.linkage_studies import inversor_status
from linkwright.machines.ready_made.inversor import Cell, InversorResult
from linkwright.output.plot import Curve, Marks, Plot
from linkwright.output.report import Report
from linkwright.output.table import Column, Table
from linkwright.wording import amount, length_decimals


def present_inversor(result: InversorResult) -> Report:
    units = result.model.units
    line, stroke, usable = (
        amount(length, units, 5)
        for length in (result.line_distance, result.stroke, result.usable_stroke)
    )
    return Report(
        title="Inversor",
        headline=f"B runs on a line {line} from the pivot O. Of its stroke of {stroke}, "
        f"{usable if result.usable_stroke else 'none about the middle'} keeps a transmission "
        f"angle of {amount(result.least_transmission_angle, '°')}.",
        status=inversor_status(result),
        notes=tuple(_notes(result)),
        tables=(_figures(result),),
        plots=(_usable_strokes(result),),
        data={key: value for key, value in vars(result).items() if key != "model"},
    )


def _notes(result: InversorResult) -> Iterator[str]:
    if not result.usable_stroke:
        yield (
            f"The transmission angle is only {result.middle_transmission_angle:.1f}° in the middle "
            "position. Accept less, or size the links for a stroke with compact proportions."
        )
    if result.folds:
        yield (
            "The crank is so long that B must pass over the crank pin, where the rhombus folds and "
            "B can leave the line. The usable stroke ends before that; a shorter crank avoids it."
        )
    yield "At the ends of the full stroke the rhombus lies flat and locks."


def _figures(result: InversorResult) -> Table:
    units = result.model.units
    rows = (
        ("rhombus side", result.side, units),
        ("long arm", result.arm, units),
        ("crank and frame", result.crank, units),
        ("distance of the line", result.line_distance, units),
        ("full stroke", result.stroke, units),
        ("crank's full swing, each way", result.swing, "°"),
        ("usable stroke", result.usable_stroke, units),
        ("crank's usable swing, each way", result.usable_swing, "°"),
        ("arm to frame, in the middle", result.arm_angle, "°"),
        ("transmission angle, in the middle", result.middle_transmission_angle, "°"),
    )
    columns = (Column("Figure"), Column("Value", "", length_decimals(units)), Column("Unit"))
    return Table("inversor", "Inversor", columns, rows)


def _usable_strokes(result: InversorResult) -> Plot:
    cell = Cell(result.side, result.arm, result.crank)
    angles = np.linspace(0, cell.middle_transmission_angle, 91)
    return Plot(
        "usable_stroke",
        "Usable stroke",
        "least transmission angle, °",
        f"stroke, {result.model.units}",
        (
            Curve("usable stroke", angles, [cell.stroke(cell.swing(angle)) for angle in angles]),
            Marks("as asked", [result.least_transmission_angle], [result.usable_stroke]),
        ),
    )
