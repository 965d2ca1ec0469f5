"""A rolling eccentric's analysis, as users read it."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from linkwright.assess.rolling import RollingAssessment
from linkwright.machines.rolling.as_made import AsMade
from linkwright.machines.rolling.result import RollingResult
from linkwright.output.report import Report
from linkwright.present.checklist import with_details
from linkwright.present.fields import fields
from linkwright.present.letter_case import letter_case_notes
from linkwright.present.rolling import plots as plots
from linkwright.present.rolling import tables as tables
from linkwright.present.rolling.verdict import length_text, present_rolling_verdict
from linkwright.tolerance.distributions import yield_interval
from linkwright.wording import listed


def present_rolling(result: RollingResult, assessment: RollingAssessment) -> Report:
    made = result.as_made
    shown = [tables.summary_table(result)]
    shown += [tables.options_table(result)] if result.options else []
    shown += [tables.bodies_table(result), tables.groups_table(result)]
    shown += [tables.as_made_table(result, made)] if made else []
    shown += [tables.rounding_table(result)] if result.roundings else []
    shown += [tables.limits_table(result), tables.filling_table(result)]
    shown.append(tables.regions_table(result))
    drawn = [plots.radii_plot(result), plots.ratio_plot(result)]
    drawn += [plots.clearance_plot(result, made)] if made else []
    verdict = present_rolling_verdict(assessment)
    return with_details(
        verdict,
        notes=(*verdict.notes, *_notes(result), *_region_notes(result)),
        tables=tuple(shown),
        plots=tuple(drawn),
        data=_data(result),
    )


def _notes(result: RollingResult) -> Iterator[str]:
    made, least = result.as_made, result.model.least_body_radius
    sizes = result.diameters
    yield from letter_case_notes(
        {"The outer raceway": sizes.outer},
        {"The inner raceway": sizes.inner, "Each body": sizes.bodies[0]},
    )
    if made and made.least_clearance < min(made.tightest_clearance, 0):
        tightest = length_text(result, made.tightest_clearance)
        yield (
            "The lowest clearances listed have the inner ring held where they are most even. "
            f"If it can shift, no unit needs a clearance below {tightest}."
        )
    if made and made.samples:
        band = ", with the eccentricity in its band" if result.model.eccentricity.stated else ""
        free = round(made.share_free * made.samples)
        low, high = yield_interval(free, made.samples)
        yield (
            f"{free:,} of {made.samples:,} sampled units go together with no interference{band}: "
            f"a yield of {100 * low:.2f} to {100 * high:.2f} % (95 % confidence)."
        )
    if least is not None and result.largest_eccentricity is not None:
        yield (
            f"With no body under {length_text(result, least)} in radius, the eccentricity can be "
            f"up to {length_text(result, result.largest_eccentricity)}."
        )
    if result.options:
        yield "The table of nearest body counts has other ways to close the ring."


def _region_notes(result: RollingResult) -> Iterator[str]:
    prototype = result.prototype
    by_count, by_ratio = (
        _named(names) for names in (prototype.regions_by_count, prototype.regions_by_ratio)
    )
    where = (
        by_count
        if by_count == by_ratio
        else f"{by_count} by its number of bodies and in {by_ratio} by R₁/r"
    )
    verdict = "inside" if prototype.recommended else "outside"
    yield (
        f"The concentric prototype lies in {where}, {verdict} the recommended region "
        "(7 to 53 bodies, R₁/r from 1 to 16)."
    )
    if not prototype.within_diagram:
        yield (
            "The published regions cover outer radii of 55 to 100 mm; the limits of B and C "
            "are those of the nearer end."
        )


def _named(names: tuple[str, ...]) -> str:
    letters = [name for name in names if name != "recommended"]
    return f"region{'s' * (len(letters) > 1)} {listed(letters)}" if letters else "no region"


def _data(result: RollingResult) -> dict[str, Any]:
    prototype, made = result.prototype, result.as_made
    bodies = zip(result.radii, result.centres, result.diameters.bodies, strict=True)
    return {
        "units": result.model.units,
        **fields(result, "inner_radius", "inner_centre", "correction"),
        "bodies": [
            {"radius": radius, "centre": centre, "made_diameter": size.nominal}
            for radius, centre, size in bodies
        ],
        "held": result.held,
        "prototype": {
            **fields(prototype, "inner_radius", "body_radius", "ball_filling", "roller_filling"),
            **fields(prototype, "regions_by_count", "regions_by_ratio", "recommended"),
        },
        "options": [asdict(option) for option in result.options],
        "largest_eccentricity": result.largest_eccentricity,
        "as_made": _as_made_data(made) if made else None,
        "rounding": [asdict(rounding) for rounding in result.roundings],
    }


def _as_made_data(made: AsMade) -> dict[str, Any]:
    return {
        "eccentricity": asdict(made.eccentricity),
        "gap": asdict(made.gap),
        "clearances": [asdict(clearance) for clearance in made.clearances],
        **fields(made, "tightest_clearance", "samples"),
        "yield": made.share_free,
    }
