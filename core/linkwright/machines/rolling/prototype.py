"""The concentric prototype, and its place among the published regions of existence."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from linkwright.machines.rolling.chain import Chain

RegionName = Literal["A", "B", "C", "D", "recommended"]

FILLING_ANGLES = (186, 200)
DIAGRAM_RADII = (55, 60, 70, 80, 90, 100)
"""The outer radii of the published diagram, in mm."""
_BODIES = {
    "A": "larger than the inner ring",
    "B": "balls",
    "C": "rollers",
    "D": "needles",
    "recommended": "balls or rollers",
}


@dataclass(frozen=True)
class BodyRegion:
    """Each range leaves out its lower end and takes in its upper one."""

    name: RegionName
    counts: tuple[float, float]
    ratios: tuple[float, float]
    """Of the inner raceway's radius to a body's."""

    @property
    def bodies(self) -> str:
        return _BODIES[self.name]


@dataclass(frozen=True)
class Prototype:
    inner_radius: float
    body_radius: float
    ball_filling: tuple[float, float]
    """How many balls go in with the rings pushed apart, filling 186° and 200°."""
    roller_filling: float | None
    """None when the bodies are too large for the formula."""
    regions: tuple[BodyRegion, ...]
    """With the limits for this outer radius."""
    regions_by_count: tuple[str, ...]
    regions_by_ratio: tuple[str, ...]
    within_diagram: bool
    """The outer radius is one that the published diagram covers."""

    @property
    def ratio(self) -> float:
        return self.inner_radius / self.body_radius

    @property
    def recommended(self) -> bool:
        return "recommended" in self.regions_by_count and "recommended" in self.regions_by_ratio


def prototype_of(chain: Chain, mm_per_unit: float) -> Prototype:
    inner = replace(chain, eccentricity=0).inner_radius
    body = (chain.outer_radius - inner) / 2
    sine = body / (chain.outer_radius - body)
    least, most = (math.radians(angle) / (2 * math.asin(sine)) + 1 for angle in FILLING_ANGLES)
    rollers = None
    if sine <= 0.5 + 1e-12:
        rollers = (math.pi - math.asin(min(2 * sine, 1))) / math.asin(sine) + 2
    outer_mm = chain.outer_radius * mm_per_unit
    regions = _regions(outer_mm)
    # Six bodies are exactly as large as the inner ring.
    ratio = round(inner / body, 9)
    return Prototype(
        inner,
        body,
        (least, most),
        rollers,
        regions,
        tuple(each.name for each in regions if each.counts[0] < chain.count <= each.counts[1]),
        tuple(each.name for each in regions if each.ratios[0] < ratio <= each.ratios[1]),
        DIAGRAM_RADII[0] <= outer_mm <= DIAGRAM_RADII[-1],
    )


def _regions(outer_mm: float) -> tuple[BodyRegion, ...]:
    def most(at_smallest: int, at_largest: int) -> int:
        ends = (DIAGRAM_RADII[0], DIAGRAM_RADII[-1])
        return math.floor(np.interp(outer_mm, ends, (at_smallest, at_largest)) + 1e-9)

    return (
        BodyRegion("A", (2, 6), (0, 1)),
        BodyRegion("B", (6, most(32, 57)), (1, 10)),
        BodyRegion("C", (6, most(53, 100)), (1, 31)),
        BodyRegion("D", (100, math.inf), (31, math.inf)),
        BodyRegion("recommended", (6, 53), (1, 16)),
    )
