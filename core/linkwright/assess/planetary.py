"""Checks a planetary train, at its nominal sizes."""

from linkwright.assess.finding import Assessment, Finding, assessed
from linkwright.machines.planetary.result import GearTrain, PlanetaryResult
from linkwright.parts.planetary.machine import PlanetaryMachine

PlanetaryAssessment = Assessment[PlanetaryMachine, PlanetaryResult]


def assess_planetary(machine: PlanetaryMachine) -> PlanetaryAssessment:
    result, train = machine.found, machine.train
    if train is None:
        return assessed(machine, result, [Finding("motion", "fails", "none found", "searched")])
    return assessed(machine, result, [_motion(result, train), _limits(result, train)])


def assessment_of(result: PlanetaryResult) -> PlanetaryAssessment:
    return assess_planetary(PlanetaryMachine(result))


def _motion(result: PlanetaryResult, train: GearTrain) -> Finding:
    met = train.conditions
    fits = met.ratio is not None and met.coaxial and met.assembles and met.neighbours_clear
    if not fits:
        return Finding("motion", "fails", "does not work", "calculated")
    if failed := [check for check in train.checks if not check.passed]:
        worst = min(failed, key=lambda check: check.value - check.least)
        return Finding(
            "motion",
            "fails",
            "does not work",
            "calculated",
            worst.value,
            worst.least,
            where=worst.subject,
        )
    least = result.model.least_contact_ratio
    return Finding("motion", "passes", "meshes", "calculated", min(train.contact_ratios), least)


def _limits(result: PlanetaryResult, train: GearTrain) -> Finding:
    model, met = result.model, train.conditions
    if model.ratio is None:
        return Finding("limits", "not checked", "no limits", needs=("ratio",))
    if met.ratio is None:
        return Finding("limits", "not checked", "no motion")
    return Finding(
        "limits",
        "passes" if met.ratio_met else "fails",
        "ratio",
        "calculated",
        value=100 * abs(float(met.ratio_error or 0)),
        limit=100 * float(model.ratio_error),
        unit="%",
    )
