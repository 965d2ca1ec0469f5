"""A planetary train's verdict."""

from collections.abc import Iterator
from functools import partial

from linkwright.assess.finding import Finding
from linkwright.assess.planetary import PlanetaryAssessment
from linkwright.machines.planetary.result import GearTrain, PlanetaryResult, ToothSearch
from linkwright.model.machines.planetary import Planetary
from linkwright.output.report import Report
from linkwright.parts.planetary.blanks import gear_limits
from linkwright.present.checklist import checklist_report
from linkwright.present.planetary.tables import teeth_text
from linkwright.wording import amount, counted, listed, number_text

_BEST = {"size": "smallest", "error": "most exact", "efficiency": "most efficient"}


def present_planetary_verdict(assessment: PlanetaryAssessment) -> Report:
    result = assessment.result
    model, train = result.model, result.train
    if result.search:
        headline = _search_headline(result, result.search)
    else:
        assert train is not None
        headline = _check_headline(model, train)
    caveats = _caveats(model, train) if train and train.works else ()
    clause = partial(_clause, result=result)
    return checklist_report(f"Planetary train: {model.name}", assessment, clause, headline, caveats)


def _clause(finding: Finding, result: PlanetaryResult) -> str:
    if finding.code == "no limits":
        return "give the ratio that is wanted"
    if result.train is None:
        return "the search found no teeth that work"
    if finding.code == "does not work":
        return "; ".join(faults(result.model, result.train))
    value, limit = (amount(each or 0.0, finding.unit, 4) for each in (finding.value, finding.limit))
    if finding.code == "ratio":
        return f"the ratio is {value} off the one wanted; you allow {limit}"
    return f"at nominal sizes the least contact ratio is {value}; you allow {limit}"


def faults(model: Planetary, train: GearTrain) -> list[str]:
    """Why a train does not work, each as a clause."""
    met, found = train.conditions, []
    if met.ratio is None:
        found.append("wheel 1 does not turn, since z₁z₃ = z₂z₄")
    elif not met.ratio_met:
        found.append(f"the ratio is {100 * float(met.ratio_error or 0):+.3g} % off the one wanted")
    if not met.coaxial:
        low, high = map(float, model.t_range)
        found.append(f"t = {float(met.t):.4f} is outside {low:g} to {high:g}")
    if not met.assembles:
        found.append(f"{model.planets} identical planets cannot be assembled evenly spaced")
    if not met.neighbours_clear:
        found.append("neighbouring planets fail the neighbour condition")
    if failed := dict.fromkeys(check.check for check in train.checks if not check.passed):
        found.append(f"the best gears found fail on {listed(failed)}")
    return found


def _check_headline(model: Planetary, train: GearTrain) -> str:
    if not train.works:
        return f"Teeth {teeth_text(train)} do not work: {'; '.join(faults(model, train))}."
    return (
        f"Teeth {teeth_text(train)} give a ratio of {_ratio_text(model, train)}, "
        f"assemble with {counted(model.planets, 'planet')}, and can be cut and meshed."
    )


def _ratio_text(model: Planetary, train: GearTrain) -> str:
    ratio = train.conditions.ratio or 1
    return number_text(ratio, 6) + f" ({number_text(1 / ratio, 6)}:1 from the sun)" * model.simple


def _search_headline(result: PlanetaryResult, search: ToothSearch) -> str:
    if train := result.train:
        return (
            f"{counted(search.candidates, 'tooth set')} would fit together at that ratio, and "
            f"{search.workable:,} can be cut and meshed; the {_BEST[search.rank_by]} is "
            f"{teeth_text(train)}, with a ratio of {_ratio_text(result.model, train)}."
        )
    condition, left = last_straw(search)
    sets = counted(left, "set")
    if condition == "ratio":
        return "Nothing was found: no teeth within the range meet the ratio condition."
    if condition == "gears":
        return (
            f"Nothing was found: {sets} would fit together, but none can be cut and meshed, "
            f"mostly because of {next(iter(search.rejected))}."
        )
    return f"Nothing was found: the {condition} condition removed the last {sets}."


def last_straw(search: ToothSearch) -> tuple[str, int]:
    """The condition that left nothing, and how many sets came up to it."""
    before = 0
    for condition, count in search.remaining.items():
        if not count:
            return condition, before
        before = count
    return "gears", before


def _caveats(model: Planetary, train: GearTrain) -> Iterator[str]:
    limits = gear_limits(model, train)
    if limits and limits.least_backlash > 0:
        least = amount(limits.least_backlash, model.units, 2)
        yield f"The worst spans, centre distance and run-out leave about {least} of backlash."
    elif limits:
        yield "CAUTION: run-out can use up the backlash even in the finest class: give it more."
    else:
        yield "CAUTION: teeth are drawn and stated without backlash: thin them before they can run."
    yield (
        "Not checked: contact ratio and interference at the limits of size, errors of pitch and "
        "profile, the play of bearings, and how the planets share the load."
    )
