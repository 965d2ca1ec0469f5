"""The verdict with play, in words and JSON."""

import math
from collections.abc import Iterator
from typing import Any

from linkwright.assess.linkage_findings import deciding_play
from linkwright.model.dimensions.text import dimension_text
from linkwright.tolerance.result import Tolerances
from linkwright.tolerance.with_play.result import PlayDemand, Remedy, WithPlay
from linkwright.wording import amount, listed

_REASONS = {
    "not needed": "rigid units already complete the motion",
    "bounds": "bounds hold for all sizes and inputs",
    "witness": "a unit within tolerance needs more play than its fits are sure to have",
    "no travel": "the drive has no cycle and no travel says how far it must go",
    "not covered": "the play at {joints} is of a kind that is not counted",
    "no nominal motion": "even the nominal linkage does not complete the motion",
    "no play": "{joints} may have no play at all. State a clearance that cannot be zero",
    "no length": "a pin can tilt in its clearance only as far as its length allows. "
    "Give {joints} a length",
    "no axial play": "it depends on axial play. Give {joints} an axial_play",
    "no spacing": "the spacing of {joints} has no tolerance, and only axial play can take it up",
    "too close": "the play is too near to what is needed, or the linkage too near to a dead "
    "point, for the bounds to decide",
}


def play_clause(code: str, result: Tolerances) -> str:
    """For a finding on the motion that the play decides."""
    found = result.with_play
    assert found is not None
    figures = _figures(result, found.demand) if found.demand else ""
    if code == "too little play":
        return f"the linkage is overconstrained and its play is not enough, as {figures}"
    if code == "play unproven":
        return (
            "the linkage is overconstrained, and whether its play takes up the misfit is not "
            f"known, because {_reason(found)}"
        )
    worst = f". At worst, {figures}" if figures else ""
    if code == "only on play":
        return (
            "every unit can be put together at every input, but it can meet a dead point, and "
            f"stall there or cross to another branch{worst}"
        )
    kind = "the linkage is overconstrained, but " if result.misfit or found.demand else ""
    return (
        f"{kind}every unit within tolerance can be put together at every input without "
        f"strain{worst}"
    )


def play_notes(result: Tolerances) -> Iterator[str]:
    found, units = result.with_play, result.model.units
    if not found or found.basis in ("not needed", "no travel"):
        return
    if deciding_play(result) and result.jam:
        yield "Rigid units, with no play in their joints, do not complete the motion."
    if not deciding_play(result):
        outcome = "it still fails" if found.verdict == "fails" else "the outcome is not known"
        yield f"With the least play of its fits {outcome}: {_reason(found)}."
    if found.demand and not (deciding_play(result) and found.verdict != "unproven"):
        yield f"At worst, {_figures(result, found.demand)}."
    if found.demand and found.demand.kind == "spacing":
        if found.verdict != "guaranteed":
            yield (
                f"It would do if the axial_play of {listed(found.demand.joints)} summed to "
                f"{amount(found.demand.size, units)}, or if one of them were a floating pin."
            )
        yield "Hinges on one axis are taken as bored in line, but for tolerances typed for them."
    if found.yield_ is not None and found.yield_interval:
        low, high = (end * 1e4 for end in found.yield_interval)
        yield (
            f"With the least play, {found.yield_ * 100:.6g} % of the units in a sample of "
            f"{found.samples:,} can be put together at every input ({math.floor(low) / 100:g} "
            f"to {math.ceil(high) / 100:g} % with 95 % confidence)."
        )
    if found.remedy:
        yield from _remedies(result, found.remedy)


def _remedies(result: Tolerances, remedy: Remedy) -> Iterator[str]:
    units = result.model.units
    if remedy.clearances:
        joints: dict[str, list[str]] = {}
        for name, least in remedy.clearances.items():
            text = remedy.fits.get(name) or f"a radial clearance of at least {amount(least, units)}"
            joints.setdefault(text, []).append(name)
        offers = (f"{text} at {listed(names)}" for text, names in joints.items())
        yield f"The play is proved to be enough with {'; '.join(offers)}."
    if remedy.dimensions:
        sizes = (f"{key} = {text}" for key, text in _closer(result, remedy).items())
        yield f"With the present fits, it is proved to be enough for {listed(sizes)}."


def _closer(result: Tolerances, remedy: Remedy) -> dict[str, str]:
    return {
        key: dimension_text(size, result.model.units, angle=result.dimension_units[key] == "°")
        for key, size in remedy.dimensions.items()
    }


def _figures(result: Tolerances, demand: PlayDemand) -> str:
    size, play = (amount(each, result.model.units, 3) for each in (demand.size, demand.play))
    if demand.kind == "spacing":
        return (
            f"the spacing of {listed(demand.joints)} differs by {size} between their two links, "
            f"against {play} of stated axial play"
        )
    where = amount(round(demand.input or 0, 1) + 0.0, result.input_unit)
    joints = f" in {listed(demand.joints)}" if demand.joints else ""
    return f"the {demand.kind} is {size} at input {where}, against {play} of least play{joints}"


def _reason(found: WithPlay) -> str:
    return _REASONS[found.basis].format(joints=listed(found.lacking))


def play_data(result: Tolerances) -> dict[str, Any] | None:
    if not (found := result.with_play):
        return None
    demand, remedy = found.demand, found.remedy
    return {
        "verdict": found.verdict,
        "reason": _reason(found),
        "dead_point": found.dead_point,
        "kind": demand and demand.kind,
        "needed": demand and demand.size,
        "least_play": demand and demand.play,
        "joints": demand.joints if demand else (),
        "input": demand and demand.input,
        "witness": found.witness,
        "samples": found.samples,
        "yield": found.yield_,
        "yield_interval": found.yield_interval,
        "would_do": remedy
        and {
            "clearances": remedy.clearances,
            "fits": remedy.fits,
            "dimensions": _closer(result, remedy),
        },
    }
