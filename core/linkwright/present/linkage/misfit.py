"""The misfit that errors cause, in words, tables, plots and JSON."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.assess.linkage_studies import misfit_status
from linkwright.numeric.numbers import Array
from linkwright.output.plot import Curve, Plot
from linkwright.output.report import Report
from linkwright.output.table import Cell, Column, Table
from linkwright.present.linkage.structure_wording import constraints, direction_text, some
from linkwright.structure.misfit.result import WHOLE, Give, LinkTurns, Misfit, MisfitCase
from linkwright.wording import amount, listed

_SMALL_DEGREES = 12
_VISIBLE = 1e-6
_MOST_CURVES = 4
_LONG = 24

Curves = Mapping[str, Array]


def present_misfit(result: Misfit) -> Report:
    worst = max(result.cases, key=lambda case: (case.strained, _severity(case)))
    jammed = [case for case in result.cases if case.jams.any()]
    return Report(
        title="Misfit",
        headline=_jam_text(result, jammed[0]) if jammed else _headline(result, worst),
        status=misfit_status(result),
        notes=tuple(_notes(result, worst)),
        tables=tuple(_tables(result, worst)),
        plots=tuple(_plots(result)),
        data=_data(result),
    )


def _peak(values: Array | None) -> float:
    return 0.0 if values is None else float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _distances(case: MisfitCase) -> Curves:
    return {point: np.linalg.norm(shift, axis=1) for point, shift in case.points.items()}


def _severity(case: MisfitCase) -> float:
    return _peak(case.tilt) + _peak(case.shift) + sum(map(_peak, _distances(case).values()))


def _label(result: Misfit, case: MisfitCase) -> str:
    units = result.error_units
    return listed(f"{name} = {amount(size, units[name])}" for name, size in case.errors.items())


def _visible(curves: Curves) -> Curves:
    """The largest first, without those too small to matter beside it."""
    least = max(_VISIBLE, 1e-3 * max(map(_peak, curves.values()), default=0))
    shown = (name for name, values in curves.items() if _peak(values) > least)
    return {name: curves[name] for name in sorted(shown, key=lambda n: -round(_peak(curves[n]), 6))}


def _whole(turns: LinkTurns | None) -> LinkTurns:
    return turns if turns and turns.share >= WHOLE else LinkTurns(0.0)


def _twists(case: MisfitCase) -> Curves:
    return _visible(_whole(case.twisting).twist)


def _bends(case: MisfitCase) -> Curves:
    return _visible(_whole(case.bending).bend)


def _betweens(case: MisfitCase) -> Curves:
    pairs = _whole(case.moves or case.bending).between
    return _visible({listed(pair): angle for pair, angle in pairs.items()})


def _small(curves: Curves) -> Curves:
    """None of the angles, if one is too large for a first-order figure."""
    return curves if all(_peak(angle) <= _SMALL_DEGREES for angle in curves.values()) else {}


def _most(curves: Curves, unit: str = "°") -> str:
    return amount(max(map(_peak, curves.values())), unit, 3)


def _headline(result: Misfit, case: MisfitCase) -> str:
    label, units = _label(result, case), result.model.units
    if not case.strained:
        if not (moved := _visible(_distances(case))):
            return f"With {label} nothing is strained, and no point moves."
        return (
            f"With {label} nothing is strained: the links move instead, "
            f"point {next(iter(moved))} by up to {_most(moved, units)}."
        )
    ways = []
    if twists := _small(_twists(case)):
        ways.append(f"{some(list(twists))} must twist by up to {_most(twists)}")
    if betweens := _small(_betweens(case)):
        ways.append(f"{next(iter(betweens))} must bend until they are {_most(betweens)} apart")
    elif bends := _small(_bends(case)):
        ways.append(f"{some(list(bends))} must bend by up to {_most(bends)}")
    shared = f"the joints must give by up to {_shared_text(result, case)}"
    return f"With {label} the linkage is strained: {', or '.join(ways) or shared}."


def _shared_text(result: Misfit, case: MisfitCase) -> str:
    parts = ((_peak(case.tilt), "°"), (_peak(case.shift), result.model.units))
    return listed(amount(value, unit, 3) for value, unit in parts if value > 1e-10)


def _jam_text(result: Misfit, case: MisfitCase) -> str:
    if result.input is None:
        return f"With {_label(result, case)} the links cannot be joined in the drawn pose."
    edges = np.flatnonzero(np.diff(np.pad(case.jams, 1).astype(int))).reshape(-1, 2)
    runs = (dict.fromkeys((result.input[a], result.input[b - 1])) for a, b in edges[:4])
    places = listed(" to ".join(amount(u, result.input_unit, 4) for u in run) for run in runs)
    return f"With {_label(result, case)} the linkage cannot reach input {places}."


def _notes(result: Misfit, case: MisfitCase) -> Iterator[str]:
    if result.mobile and result.input is None:
        yield (
            "The drives do not fix the motion, so this is one pose alone, and others may be worse. "
            "Give each freedom a drive to follow a cycle."
        )
    if any(each.jams.any() for each in result.cases):
        yield "Near a limit position or change point an error shortens the range: see tolerances."
    if not case.strained:
        if result.redundant:
            yield (
                f"The linkage has {constraints(result.redundant)}, but these errors do not load "
                "them. Others, such as a tilted axis, may."
            )
        else:
            yield "The linkage is self-aligning: no small error can strain it."
        return
    yield f"Shared by all the joints, the misfit is at most {_shared_text(result, case)} in each."
    turns = {"twisting": _twists(case), "bending": _bends(case)}
    if large := [way for way, angles in turns.items() if angles and not _small(angles)]:
        yield (
            f"By {' or '.join(large)} alone the links would turn by over {_SMALL_DEGREES}° in some "
            "poses. First-order figures do not hold there: take it that they cannot."
        )
    alone = [give for give in case.gives if give.share >= WHOLE]
    for motion in ("tilt", "shift"):
        if fitting := [give for give in alone if give.motion == motion]:
            least = min(fitting, key=lambda give: round(_peak(give.amount), 9))
            size = amount(_peak(least.amount), _unit(result, least), 3)
            yield f"Joint {least.joint} takes it alone with a {_way(least)} of up to {size}."
    if not alone:
        yield "No single direction of a joint can take all of it over the whole range."
    if case.second_order:
        yield "This misfit is of second order: it grows with the square of the errors."
    yield (
        "These are the deflections that the geometry demands. The forces depend on stiffness, "
        "and on the clearances that absorb part of them. Self-alignment shows how to avoid them."
    )


def _unit(result: Misfit, give: Give) -> str:
    return "°" if give.motion == "tilt" else result.model.units


def _way(give: Give) -> str:
    word = "about" if give.motion == "tilt" else "along"
    return f"{give.motion} {word} {direction_text(give.direction)} in {give.link}"


def _quantities(result: Misfit) -> list[tuple[str, str, str, Callable[[MisfitCase], Curves]]]:
    """What is plotted and tabulated: name, title, unit, and the curves of a case."""
    units = result.model.units

    def shared(values: Array | None) -> Curves:
        return {} if values is None or _peak(values) < 1e-10 else {"worst joint": values}

    return [
        ("twist", "Twist", "°", _twists),
        ("between", "Angle between twin links", "°", _betweens),
        ("bend", "Bend", "°", _bends),
        ("swing", "Free swing", "°", lambda case: _visible(_whole(case.moves).swing)),
        (
            "roll",
            "Free turn about its own line",
            "°",
            lambda case: _visible(_whole(case.moves).twist),
        ),
        ("shared_tilt", "Tilt, shared by all joints", "°", lambda case: shared(case.tilt)),
        ("shared_shift", "Shift, shared by all joints", units, lambda case: shared(case.shift)),
        ("points", "Displacement", units, lambda case: _visible(_distances(case))),
    ]


def _tables(result: Misfit, worst: MisfitCase) -> Iterator[Table]:
    rows: list[tuple[Cell, ...]] = []
    for _, title, unit, curves_of in _quantities(result):
        by_case = [curves_of(case) for case in result.cases]
        for name in dict.fromkeys(name for curves in by_case for name in curves):
            rows.append((title, name, unit, *(_peak(curves.get(name)) for curves in by_case)))
    heads = (Column(_label(result, case), decimals=4) for case in result.cases)
    yield Table(
        "misfit",
        "Largest values" + (", each if it alone takes the misfit" if worst.strained else ""),
        (Column("Figure"), Column("Of"), Column("Unit"), *heads),
        tuple(rows),
        detail=len(rows) > 2 * _LONG,
    )
    label, taken = _label(result, worst), Column("Takes", "%", 0)
    gives = sorted(worst.gives, key=lambda give: -round(give.share, 2))
    yield Table(
        "gives",
        f"If one direction of a joint gives alone, with {label}",
        (Column("Joint"), Column("Direction"), Column("Gives", decimals=4), Column("Unit"), taken),
        tuple((g.joint, _way(g), _peak(g.amount), _unit(result, g), 100 * g.share) for g in gives),
        detail=len(gives) > 2 * _LONG,
    )
    yield Table(
        "joint_gives",
        f"If one joint gives in all its directions, with {label}",
        (Column("Joint"), Column("Tilt", "°", 4), Column("Shift", result.model.units, 4), taken),
        tuple((j.joint, _peak(j.tilt), _peak(j.shift), 100 * j.share) for j in worst.joints),
        detail=len(worst.joints) > _LONG,
    )


def _plots(result: Misfit) -> Iterator[Plot]:
    if result.input is None:
        return
    several = len(result.cases) > 1
    for name, title, unit, curves_of in _quantities(result):
        series = [
            Curve(
                f"{subject}, {_label(result, case)}" if several else subject,
                result.input,
                values,
                dashed=number % 2 == 1,
            )
            for case in result.cases
            for number, (subject, values) in enumerate(curves_of(case).items())
            if number < (2 if several else _MOST_CURVES)
        ]
        if series:
            x_label = f"Input ({result.input_unit})"
            yield Plot(f"misfit_{name}", title, x_label, f"{title} ({unit})", tuple(series))


def _turns_data(turns: LinkTurns | None) -> dict[str, Any] | None:
    if turns is None:
        return None
    between = [{"links": pair, "angle": angle} for pair, angle in turns.between.items()]
    return vars(turns) | {"between": between}


def _data(result: Misfit) -> dict[str, Any]:
    return {
        "input": result.input,
        "redundant": result.redundant,
        "cases": [
            vars(case)
            | {
                "strained": case.strained,
                "gives": [vars(give) for give in case.gives],
                "joints": [vars(joint) for joint in case.joints],
                "twisting": _turns_data(case.twisting),
                "bending": _turns_data(case.bending),
                "moves": _turns_data(case.moves),
            }
            for case in result.cases
        ],
    }
