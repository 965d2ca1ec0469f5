"""The tables of a rolling eccentric, for its report and its drawing."""

import math
from dataclasses import astuple

from linkwright.machines.rolling.as_made import AsMade
from linkwright.machines.rolling.result import RollingResult
from linkwright.output.table import Cell, Column, Table
from linkwright.parts.rolling.rings import body_groups
from linkwright.wording import length_decimals

_LONG_TABLE = 40


def decimals(result: RollingResult) -> int:
    """A place more than usual, since the bodies differ by little."""
    return 1 + length_decimals(result.model.units, result.model.outer_radius.nominal)


def runs(numbers: list[int]) -> str:
    """'1-3, 11, 12'."""
    starts = [n for n in numbers if n - 1 not in numbers]
    ends = [n for n in numbers if n + 1 not in numbers]
    return ", ".join(
        str(start) if start == end else f"{start}{', ' if end == start + 1 else '–'}{end}"
        for start, end in zip(starts, ends, strict=True)
    )


def summary_table(result: RollingResult) -> Table:
    model, prototype = result.model, result.prototype
    rows: list[tuple[Cell, ...]] = [
        ("Outer raceway radius R₂", model.outer_radius.nominal),
        ("Inner raceway radius R₁", result.inner_radius),
        ("Eccentricity", model.eccentricity.nominal),
        ("Gap between neighbours", float(model.gap)),
        ("Prototype's inner radius", prototype.inner_radius),
        ("Prototype's body radius", prototype.body_radius),
        ("Correction of the inner radius", result.correction),
    ]
    columns = (Column("Quantity"), *_lengths(result, "Value"))
    return Table("ring", "The ring", columns, tuple(rows))


def bodies_table(result: RollingResult) -> Table:
    columns = (
        Column("Body"),
        *_lengths(result, "Radius", "Centre x", "Centre y"),
        Column("Angle", "°"),
    )
    bodies = enumerate(zip(result.radii.tolist(), result.centres.tolist(), strict=True), 1)
    rows = tuple((n, r, x, y, math.degrees(math.atan2(y, x)) % 360) for n, (r, (x, y)) in bodies)
    return Table("bodies", "Bodies", columns, rows, detail=len(rows) > _LONG_TABLE)


def groups_table(result: RollingResult) -> Table:
    toleranced = any(size.stated for size in result.diameters.bodies)
    deviations = ("Upper", "Lower") if toleranced else ()
    columns = (Column("Bodies"), Column("Quantity"), *_lengths(result, "Diameter", *deviations))
    rows = tuple(
        (runs(numbers), len(numbers), size.nominal, size.upper, size.lower)[: len(columns)]
        for numbers, size in body_groups(result)
    )
    return Table("body_sizes", "Bodies to make", columns, rows)


def filling_table(result: RollingResult) -> Table:
    (least, most), rollers = result.prototype.ball_filling, result.prototype.roller_filling
    fillings = {"Balls, filling 186°": least, "Balls, filling 200°": most, "Rollers": rollers}
    rows = tuple(
        (name, count, min(math.floor(count + 1e-9), len(result.radii)))
        for name, count in fillings.items()
        if count is not None
    )
    columns = (Column("Bodies"), Column("By the formula", decimals=2), Column("Go in"))
    return Table("filling", "Filling the prototype from the side", columns, rows)


def regions_table(result: RollingResult) -> Table:
    def span(low: float, high: float) -> str:
        return f"over {low:g}" if math.isinf(high) else f"over {low:g} to {high:g}"

    prototype = result.prototype
    rows = tuple(
        (
            region.name,
            region.bodies,
            span(*region.counts)
            if math.isinf(region.counts[1])
            else f"{region.counts[0] + 1} to {region.counts[1]}",
            "yes" if region.name in prototype.regions_by_count else "no",
            span(*region.ratios),
            "yes" if region.name in prototype.regions_by_ratio else "no",
        )
        for region in prototype.regions
    )
    here = (f"z = {len(result.radii)}", f"R₁/r = {prototype.ratio:.2f}")
    titles = ("Region", "Bodies", "z", here[0], "R₁/r", here[1])
    return Table("regions", "Regions of existence", tuple(map(Column, titles)), rows)


def options_table(result: RollingResult) -> Table:
    titles = ("Inner radius", "Correction", "Or gap", "Or eccentricity")
    columns = (Column("Bodies"), *_lengths(result, *titles))
    rows = tuple(astuple(option) for option in result.options)
    return Table("body_counts", "Nearest body counts, and what closes each", columns, rows)


def limits_table(result: RollingResult) -> Table:
    rows = list(result.eccentricity_limits)
    if result.model.least_body_radius and result.largest_eccentricity is not None:
        rows.append((result.model.least_body_radius, result.largest_eccentricity))
    columns = _lengths(result, "Least body radius", "Largest eccentricity")
    return Table(
        "eccentricity_limits", "How far off-centre", columns, tuple(sorted(rows, reverse=True))
    )


def as_made_table(result: RollingResult, made: AsMade) -> Table:
    spreads = {"Eccentricity": made.eccentricity, "Gap round the ring": made.gap}
    spreads |= {f"Clearance of body {n}": each for n, each in enumerate(made.clearances, 1)}
    titles = (
        ("Nominal", "Lowest", "Highest", "Mean", "σ") if made.samples else ("Nominal", "As made")
    )
    columns = (Column("Quantity"), *_lengths(result, *titles))
    rows = tuple((name, *astuple(spread))[: len(columns)] for name, spread in spreads.items())
    title = "As made (a negative clearance is interference)"
    return Table("as_made", title, columns, rows, detail=len(made.clearances) > _LONG_TABLE)


def rounding_table(result: RollingResult) -> Table:
    titles = ("Eccentricity", "Least clearance", "Most clearance", "Gap round the ring")
    columns = (Column("Rounding"), Column("Sizes"), *_lengths(result, *titles))
    title = f"Body diameters rounded to {result.model.body_diameter_step:g}, nominal raceways"
    return Table("rounding", title, columns, tuple(map(astuple, result.roundings)))


def _lengths(result: RollingResult, *titles: str) -> tuple[Column, ...]:
    return tuple(Column(title, result.model.units, decimals(result)) for title in titles)
