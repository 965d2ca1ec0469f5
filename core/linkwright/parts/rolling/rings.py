"""The sizes to which the rings and bodies of a rolling eccentric are made."""

import math

from linkwright.machines.rolling.result import RollingResult
from linkwright.model.dimensions.dimension import MM_PER_UNIT, Dimension
from linkwright.parts.standards import faced, form_limit, grade, rounded_down

_HOUSING_PROPORTION = 1.15
"""The outer ring's outside, over its raceway."""
_WIDTH_PROPORTION = 1.2
"""The width, over the largest body's diameter."""


def ring_diameters(result: RollingResult) -> tuple[list[Dimension], list[Dimension]]:
    """Of the outer and the inner ring, each from the outside in."""
    sizes, bore = result.diameters, result.model.shaft_diameter
    return [_housing(result), sizes.outer], [sizes.inner, *([bore] if bore else [])]


def width_of(result: RollingResult) -> Dimension:
    usual = Dimension(rounded_down(_WIDTH_PROPORTION * 2 * float(result.radii.max())))
    return faced(result.model.specification.width or usual, result.model.units)


def _housing(result: RollingResult) -> Dimension:
    if result.model.housing_diameter is not None:
        return result.model.housing_diameter
    mm = MM_PER_UNIT[result.model.units]
    least = _HOUSING_PROPORTION * result.diameters.outer.high * mm
    step = 10.0 ** (math.floor(math.log10(least)) - 1)
    return Dimension(math.ceil(least / step - 1e-9) * step / mm)


def body_groups(result: RollingResult) -> list[tuple[list[int], Dimension]]:
    """The numbers of bodies that are made to one diameter, the largest first."""
    # Sizes within a tenth of a micrometre are one size to any shop.
    step = min(1e-4 / MM_PER_UNIT[result.model.units], 1e-6 * result.model.outer_radius.nominal)
    groups: list[tuple[list[int], Dimension]] = []
    numbered = enumerate(result.diameters.bodies, 1)
    for number, size in sorted(numbered, key=lambda body: -body[1].nominal):
        if not groups or groups[-1][1].nominal - size.nominal > step:
            groups.append(([], size))
        groups[-1][0].append(number)
    return [(sorted(numbers), size) for numbers, size in groups]


def run_out(result: RollingResult) -> float | None:
    """Of each raceway to its ring's seat; None if the parts as made leave nothing to spare.

    A run-out moves a raceway by half its value, so both together move the rings by one value.
    That may use up neither the least clearance nor what is left of the eccentricity's band.
    """
    made, wanted = result.as_made, result.model.eccentricity
    if not made:
        return None
    spare = [made.tightest_clearance]
    if wanted.stated:
        spare += [wanted.high - made.eccentricity.high, made.eccentricity.low - wanted.low]
    finest = grade(result.diameters.outer.nominal, 1, result.model.units)
    return form_limit(min(spare), result.model.units) if min(spare) >= finest else None
