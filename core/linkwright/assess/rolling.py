"""Checks a rolling eccentric."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linkwright.assess.finding import Assessment, Finding, assessed
from linkwright.machines.rolling.as_made import within
from linkwright.machines.rolling.result import RollingResult
from linkwright.parts.rolling.machine import RollingMachine

RollingAssessment = Assessment[RollingMachine, RollingResult]
_GRAVEST_FIRST = ("fails", "doubtful", "passes")


def assess_rolling(machine: RollingMachine) -> RollingAssessment:
    result = machine.closed
    needs = ("least_body_radius", "eccentricity")
    limits = list(_limits(result)) or [Finding("limits", "not checked", "no limits", needs=needs)]
    return assessed(machine, result, [_gravest(list(_motion(result))), _gravest(limits)])


def assessment_of(result: RollingResult) -> RollingAssessment:
    return assess_rolling(RollingMachine(result))


def without_tolerance(result: RollingResult) -> list[str]:
    """Empty too if nothing has a tolerance, since then nothing is said of the parts as made."""
    sizes = result.diameters
    parts = {"outer": sizes.outer, "inner": sizes.inner, "bodies": sizes.bodies[0]}
    blank = [name for name, size in parts.items() if not size.stated]
    return blank if len(blank) < 3 or result.model.eccentricity.stated or result.as_made else []


def _gravest(findings: list[Finding]) -> Finding:
    if len(findings) == 1:
        return findings[0]
    first, *others = sorted(findings, key=lambda each: _GRAVEST_FIRST.index(each.outcome))
    return replace(first, also=tuple(each.code for each in others if each.outcome != "passes"))


def _motion(result: RollingResult) -> Iterator[Finding]:
    made, units = result.as_made, result.model.units
    if not result.held:
        yield Finding("motion", "fails", "not held", "calculated")
    if without_tolerance(result):
        yield Finding("motion", "doubtful", "no tolerance", needs=("general_tolerance",))
    if not made:
        yield Finding("motion", "passes", "closes", "calculated")
        return
    if made.gap.low < 0:
        yield Finding("motion", "fails", "no room", "calculated", made.gap.low, 0.0, units)
    free = Finding("motion", "passes", "free", "calculated", made.tightest_clearance, 0.0, units)
    # The inner ring may find a place with less interference than the most even one.
    interferes = made.tightest_clearance < 0
    yield replace(free, outcome="doubtful", code="interferes") if interferes else free


def _limits(result: RollingResult) -> Iterator[Finding]:
    made, units = result.as_made, result.model.units
    if (least := result.model.least_body_radius) is not None:
        smallest = float(result.radii.min())
        kept = Finding("limits", "passes", "body kept", "calculated", smallest, least, units)
        broken = smallest < least * (1 - 1e-9)
        yield replace(kept, outcome="fails", code="body too small") if broken else kept
    wanted = result.model.eccentricity
    if made and wanted.stated:
        ends = np.array([made.eccentricity.low, made.eccentricity.high])
        upper = wanted.high - ends[1] < ends[0] - wanted.low
        value, limit = (ends[1], wanted.high) if upper else (ends[0], wanted.low)
        kept = Finding("limits", "passes", "band kept", "calculated", float(value), limit, units)
        broken = not within(ends, wanted).all()
        yield replace(kept, outcome="fails", code="band left") if broken else kept
