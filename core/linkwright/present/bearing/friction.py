"""Friction and loads in the eccentric bearing's report, and its friction circles on the sheet."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from linkwright.geometry.curves import as_pair
from linkwright.machines.bearing.analysis import BearingAnalysis
from linkwright.machines.bearing.friction import Onset
from linkwright.machines.bearing.running import critical_figure
from linkwright.machines.bearing.turn import INPUT
from linkwright.model.friction import friction_text
from linkwright.output import shapes
from linkwright.output.drawing import View
from linkwright.output.plot import Curve, Plot
from linkwright.output.table import Cell, Column, Table
from linkwright.present.bearing.verdict import percent, rings_named, threshold
from linkwright.present.fields import fields
from linkwright.wording import listed, number_text

INPUT_LABEL = "Angle of ring 1, °"
_PLACES = {0.0: "0°, where A is nearest to C", 180.0: "180°, where A is furthest from C"}


def friction_notes(result: BearingAnalysis) -> Iterator[str]:
    friction = result.friction
    if not friction.nominal.friction:
        return
    yield f"With the same friction in all seats, the nominal unit {_locks(friction.nominal)}."
    if result.margin > 0:
        yield (
            f"The worst unit {_locks(friction.worst)}. This is proved for every rigid unit "
            "within tolerance and every position, not searched for."
        )
    if friction.without_room:
        yield (
            f"A rolling bearing needs a gap around {rings_named(friction.without_room)}: "
            "give the ring the bearing's bore, and the bore around it the bearing's outside."
        )
    yield from _running(result)
    yield _back_driving(result)


def _locks(onset: Onset) -> str:
    if onset.input is None:
        return "never locks"
    return (
        f"locks from a coefficient of {threshold(onset.friction)}, "
        f"first with ring 1 at {_PLACES[onset.input]}"
    )


def _running(result: BearingAnalysis) -> Iterator[str]:
    running, unstated = result.running, result.friction.unstated
    if not running:
        return
    least, most = running.efficiency_range
    if not least:
        share = "all" if running.locked_share == 1 else percent(running.locked_share)
        yield f"The nominal unit is locked over {share} of a turn, where no torque will drive it."
    elif len(unstated) < 3:
        yield f"The nominal unit's efficiency runs from {percent(least)} to {percent(most)}."
    if running.input_torque_range and running.force_range:
        yield (
            f"For {_three(result.model.torque)} N·m on the shaft, ring 1 needs "
            f"{' to '.join(map(_three, running.input_torque_range))} N·m. Each seat, and the "
            f"shaft's own bearings, carry {' to '.join(map(_three, running.force_range))} N."
        )
    if least and unstated:
        yield f"These figures leave out the friction around {rings_named(unstated)}."


def _back_driving(result: BearingAnalysis) -> str:
    nominal, worst = result.friction.back_locking
    onset = f"Driven from the shaft, it locks from a coefficient of {threshold(nominal)}"
    if nominal == math.inf:
        onset = "Driven from the shaft, the nominal unit never locks"
    if 0 < worst < math.inf:
        onset += f" ({threshold(worst)} at the limits of size)"
    drives = result.friction.back_drives
    if drives is None:
        return f"{onset}."
    if all(drives):
        return f"{onset}, so the shaft can drive ring 1."
    if any(drives):
        return f"{onset}, so the shaft can drive ring 1 in some units only."
    return (
        f"{onset}, so with the most friction the shaft cannot drive ring 1 round. "
        "That makes it no brake: it may still give way elsewhere in a turn, or with less friction."
    )


def _three(value: Any) -> str:
    return number_text(value, 3)


def friction_table(result: BearingAnalysis) -> Table:
    model, running = result.model, result.running
    peak = running.force_range[1] if running and running.force_range else None
    loads = running.seats if running else ()
    columns = (
        Column("Seat"),
        Column("Friction"),
        Column("Taken", "", 4),
        Column("Peak force", "N", 0),
        Column("Pressure", "MPa", 2),
        Column("Speed", "m/s", 3),
        Column("p·v", "MPa·m/s", 3),
    )
    rows: list[tuple[Cell, ...]] = []
    for place, friction in enumerate(model.frictions):
        kind = (friction_text(friction), friction.high) if friction else ("not stated", None)
        load = loads[place] if loads else None
        figures = (load.pressure, load.sliding_speed, load.pv) if load else (None,) * 3
        rows.append((model.seats[place].name, *kind, peak, *figures))
    used = [n for n in range(len(columns)) if any(row[n] is not None for row in rows)]
    cells = tuple(tuple(row[n] for n in used) for row in rows)
    return Table("friction", "Friction and loads", tuple(columns[n] for n in used), cells)


def running_plots(result: BearingAnalysis) -> Iterator[Plot]:
    if not (running := result.running):
        return
    efficiency = 100 * running.efficiency if any(result.model.frictions) else None
    for name, title, label, values in (
        ("efficiency", "Efficiency", "Efficiency, %", efficiency),
        ("input_torque", "Torque on ring 1", "Torque, N·m", running.input_torque),
        ("seat_force", "Force in each seat", "Force, N", running.force),
    ):
        if values is not None and np.isfinite(values).any():
            yield Plot(name, title, INPUT_LABEL, label, (Curve("nominal", INPUT, values),))


def friction_data(result: BearingAnalysis) -> dict[str, Any]:
    friction, running, stated = result.friction, result.running, result.model.frictions
    loads = [vars(load) for load in running.seats] if running else []
    blank = dict.fromkeys(("sliding_speed", "pressure", "pv"))
    drives = friction.back_drives or (None, None)
    return {
        "locking": friction.nominal.friction,
        "locking_input": friction.nominal.input,
        "locking_worst": friction.worst.friction,
        "locking_worst_input": friction.worst.input,
        "locks": friction.locked_unit is not None,
        "basis": "proved",
        **fields(friction, "plain_seats_lock", "play_locks"),
        "efficiency": running.efficiency_range if running and any(stated) else None,
        "locked_share": running and running.locked_share,
        "input_torque": running and running.input_torque_range,
        "force": running and running.force_range,
        "seats": [
            {"seat": seat.name, "friction": each and each.high, **load}
            for seat, each, load in zip(
                result.model.seats, stated, loads or [blank] * 3, strict=False
            )
        ],
        "back_locking": friction.back_locking[0],
        "back_locking_worst": friction.back_locking[1],
        "back_drives": drives[0],
        "back_drives_worst": drives[1],
    }


def friction_view(result: BearingAnalysis) -> View | None:
    """The centres, enlarged, where the force has the least arm about C."""
    figure = critical_figure(result.model)
    if figure is None:
        return None
    places, units = figure.centres, result.model.units
    drawn: list[shapes.Shape] = [
        shapes.Polyline([as_pair(place) for place in places], closed=True, role="thin"),
        *(shapes.CentreMark(as_pair(place)) for place in places),
        *(shapes.Label(as_pair(at), name) for at, name in zip(places, "OABC", strict=True)),
        *(
            shapes.Circle(as_pair(place), radius, "phantom")
            for place, radius in zip(places, figure.circles, strict=False)
            if radius
        ),
    ]
    values = dict.fromkeys(figure.friction)
    taken = listed(map(_three, values if len(values) == 1 else figure.friction))
    notes = [f"Coefficient {taken}{'' if any(result.model.frictions) else ', as for bronze'}."]
    if figure.line is None:
        notes.append("The circles at A and B have no such tangent as the force needs: it locks.")
    else:
        drawn.append(shapes.Arrow(as_pair(figure.line[0]), as_pair(figure.line[1])))
        notes.append(
            f"The force on ring 3 has an arm of {_three(figure.arm)} {units} about C."
            if figure.arm > 0
            else "The force on ring 3 passes on the wrong side of C: it locks."
        )
    return View("Friction circles", drawn, notes, own_scale=True)
