"""The pins of a linkage: which link holds each, its size, and the fits of its holes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from statistics import median

from linkwright.kinematics.shape.geometry import Shapes
from linkwright.kinematics.shape.plays import holder_of, pin_diameter
from linkwright.model.dimensions import iso286
from linkwright.model.dimensions.dimension import MM_PER_UNIT, Dimension, Units
from linkwright.model.dimensions.text import parse_clearance, parse_parts
from linkwright.model.linkage import Joint
from linkwright.model.linkage_parts import pinned_together
from linkwright.parts.linkage.fits import PRESS_FIT, USUAL_FITS, ProposedFits

_SERIES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_TO_LENGTH = 0.1
"""A pin's diameter, as a share of the usual link."""
_TO_GAP = 0.4
"""As a share of the distance between the closest holes, so that a wall is left between them."""


@dataclass(frozen=True)
class Bore:
    """Where a link turns on a pin, or a slot in which the pin runs."""

    joint: str
    hole: Dimension
    journal: Dimension
    """The pin's diameter there."""
    play: Dimension
    proposed: str
    """The fit that is proposed, if the model states no play."""
    to_suit: bool = False
    """The play is one figure, which no limits can hold: the hole is made to suit its pin."""


@dataclass(frozen=True)
class Pin:
    at: str
    holder: str
    seat: Dimension
    """The hole in the holder, into which the pin is pressed."""
    shank: Dimension
    bores: Mapping[str, Bore] = field(hash=False)
    """By link."""


def pins(shapes: Shapes, fits: ProposedFits = USUAL_FITS) -> list[Pin]:
    model, found = shapes.model, []
    groups = pinned_together(model.joints)
    usual = proposed_diameter(shapes) if groups else 0.0
    for joints in groups:
        holder = holder_of(joints)
        stated = [size for joint in joints if (size := pin_diameter(joint, model.units))]
        bores = {}
        for joint in joints:
            link = joint.links[0] if joint.links[1] == holder else joint.links[1]
            diameter = pin_diameter(joint, model.units) or max(stated, default=usual)
            bores[link] = _bore(joint, diameter, fits.running, model.units)
        shank = max(bore.journal.nominal for bore in bores.values())
        found.append(Pin(joints[0].at, holder, *_fitted(shank, PRESS_FIT, model.units), bores))
    return found


def _bore(joint: Joint, diameter: float, fit: str, units: Units) -> Bore:
    play = joint.clearance
    if play and play.fit:
        hole, journal = parse_parts(play.fit, units)
        return Bore(joint.name, hole, journal, play, proposed="")
    if play:
        # Hole and pin share the band, so that their extremes give exactly the stated play.
        least, band = 2 * play.low, play.high - play.low
        hole, journal = Dimension(diameter, least, least + band), Dimension(diameter, -band, 0.0)
        return Bore(joint.name, hole, journal, play, proposed="", to_suit=not band)
    hole, journal = _fitted(diameter, fit, units)
    play = parse_clearance(f"{diameter:.12f} {fit}", units)
    return Bore(joint.name, hole, journal, play, proposed=fit)


def _fitted(diameter: float, fit: str, units: Units) -> tuple[Dimension, Dimension]:
    hole, shaft = parse_parts(f"{diameter:.12f} {fit}", units)
    return hole, shaft


def proposed_diameter(shapes: Shapes) -> float:
    """One size for all: round millimetres that suit the links and their closest holes."""
    seats: dict[str, list[tuple[float, ...]]] = {}
    for joint in (joint for joint in shapes.model.joints if joint.kind.locates != "direction"):
        for link in joint.links if not joint.kind.only_slides else ():
            x, y, z = shapes.nominal.anchor(joint, link).parts
            seats.setdefault(link, []).append((x, y, 0.0 if shapes.planar else z))
    spans = ([math.dist(*pair) for pair in combinations(own, 2)] for own in seats.values())
    gaps = [own for each in spans if (own := [gap for gap in each if gap > 1e-6 * shapes.size])]
    usual = median(map(max, gaps)) if gaps else shapes.size
    most = min(_TO_LENGTH * usual, _TO_GAP * min(map(min, gaps), default=usual))
    return round_size(most, shapes.model.units)


def round_size(most: float, units: Units) -> float:
    """The largest usual number of millimetres that does not exceed `most`."""
    per_unit = MM_PER_UNIT[units]
    most = min(max(most * per_unit, 1e-3), iso286.LARGEST_SIZE) * 1.00001
    sizes = (float(f"{step}e{math.floor(math.log10(most))}") for step in _SERIES)
    return max(size for size in sizes if size <= most) / per_unit
