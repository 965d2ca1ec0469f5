"""Puts a flat linkage's plates in layers, so that no plate or pin hits another over the travel."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from linkwright.geometry.overlap import MovingOutline, touch
from linkwright.geometry.polygons import edge_of
from linkwright.model.linkage import GROUND, Linkage
from linkwright.numeric.numbers import Array
from linkwright.parts.linkage.pins import Pin
from linkwright.parts.linkage.plates import Plate
from linkwright.parts.linkage.postures import Postures
from linkwright.parts.linkage.turned_pins import (
    SPACER_TO_PIN,
    is_drive_shaft,
    least_gap,
    turned_pin,
)

_MOST_TRIALS = 20_000
"""Orders of layers that may fail before the search gives up."""
_MOST_PACKED = 20
"""With more links than this, moving each down the order would take too long."""
_Rule = tuple[str, str, set[str]]
"""A link, a pin that it would hit, and the pin's own links, between which it may not lie."""
_OUTSIDE = ""
"""Stands below every layer, where a drive shaft ends."""


@dataclass(frozen=True)
class Clash:
    link: str
    pin: str
    certain: bool
    """Every order was tried."""


@dataclass(frozen=True)
class Stack:
    """With a clash, each plate has a layer of its own, in an order that does not work."""

    layers: Mapping[str, int]
    heights: Mapping[str, float]
    """Of each plate's back face, towards the viewer."""
    clash: Clash | None
    as_given: bool = False
    """The heights are those of the model's outlines."""
    refusal: str = ""
    """Why the model's own heights would not do."""


def placed(postures: Postures, plate: Plate, places: Array) -> Array:
    """Places in a plate, in the front view: (poses, n)."""
    eye = postures.upright[0] + 1j * postures.upright[1]
    key = next(iter(plate.spots))
    turn = postures.turns[plate.link] @ eye * (plate.basis[0] @ eye)
    arms = places - complex(*plate.spots[key][:2])
    return (postures.spots[plate.link, key] @ eye)[:, None] + turn[:, None] * arms


def stacked(
    postures: Postures, plates: Sequence[Plate], pins: Sequence[Pin], travel: slice
) -> Stack:
    """`travel` picks the poses that follow each other over the motion."""
    by_link = {plate.link: plate for plate in plates}
    # A block stays within its slot, so it is stacked as a part of its guide.
    hosts = {p.link: p.as_block.guide if p.as_block else p.link for p in plates}
    bodies = {p.link: _body(postures, p, travel) for p in plates if not p.as_block}
    rounds = {pin: _pin_body(postures, pin, travel) for pin in pins}
    given = _given_heights(postures, plates)
    refusal = _fault_at(given, postures.model, by_link, bodies, rounds) if given else ""
    if given and not refusal:
        levels = sorted({*given.values()})
        return Stack({k: levels.index(z) for k, z in given.items()}, given, None, as_given=True)
    rules: list[_Rule] = []
    for pin, body in rounds.items():
        ends = {hosts[link] for link in (pin.holder, *pin.bores)}
        ends |= {_OUTSIDE} if is_drive_shaft(postures.model, pin) else set()
        others = (link for link in bodies if link not in ends)
        rules += [(link, pin.at, ends) for link in others if touch(bodies[link], body)]
        if _OUTSIDE in ends:
            # The shaft leaves through the frame, so its crank lies in front of that.
            rules.append((pin.holder, _OUTSIDE, {_OUTSIDE, GROUND}))
    order, clash = _ordered(sorted(bodies, key=lambda link: link != GROUND), rules)
    tied = {frozenset((link, end)) for link, _, ends in rules for end in ends}

    @cache
    def apart(one: str, other: str) -> bool:
        return frozenset((one, other)) not in tied and not touch(bodies[one], bodies[other])

    def packed(order: Sequence[str]) -> dict[str, int]:
        layers: dict[str, int] = {}
        for link in order:
            below = (layer for other, layer in layers.items() if clash or not apart(link, other))
            layers[link] = 1 + max(below, default=-1)
        return layers

    # A link that is moved down the order may share a layer, which shortens the pins.
    for link in order[:0:-1] if not clash and len(order) <= _MOST_PACKED else ():
        rest = [other for other in order if other != link]
        moves = ([*rest[:n], link, *rest[n:]] for n in range(1, order.index(link)))
        allowed = (each for each in moves if not _broken([_OUTSIDE, *each], rules))
        order = min([order, *allowed], key=lambda each: sum(packed(each).values()))
    own = packed(order)
    layers = {link: own[host] for link, host in hosts.items()}
    gap, heights, level = least_gap(pins, by_link, postures.model.units), dict[str, float](), 0.0
    for number in range(1 + max(layers.values())):
        members = [link for link, layer in layers.items() if layer == number]
        heights |= dict.fromkeys(members, level)
        level += max(by_link[link].thickness.nominal for link in members) + gap
    return Stack(layers, heights, clash, refusal=refusal)


def _given_heights(postures: Postures, plates: Sequence[Plate]) -> dict[str, float]:
    """Empty unless every plate has an outline, at half its thickness, and their heights differ."""
    towards = postures.upright[2] @ postures.shapes.plane.basis
    outlines = [postures.model.specification.stock(plate.link).outline for plate in plates]
    if not all(outlines):
        return {}
    middles = [float(towards @ (*outline[0], 0.0)[:3]) for outline in outlines]
    if np.ptp(middles) < 1e-6 * postures.shapes.size:
        return {}
    base = min(float(spots[0] @ postures.upright[2]) for spots in postures.spots.values())
    return {
        plate.link: round(middle - plate.thickness.nominal / 2 - base, 6) + 0.0
        for plate, middle in zip(plates, middles, strict=True)
    }


def _fault_at(
    heights: Mapping[str, float],
    model: Linkage,
    plates: Mapping[str, Plate],
    bodies: Mapping[str, MovingOutline],
    rounds: Mapping[Pin, MovingOutline],
) -> str:
    """The first thing that is wrong with these heights, if anything is."""
    things = [
        (link, {link}, body, heights[link], heights[link] + plates[link].thickness.nominal)
        for link, body in bodies.items()
    ]
    for pin, body in rounds.items():
        if is_drive_shaft(model, pin) and heights[pin.holder] < heights[GROUND]:
            return f"{pin.holder} lies on the side where its drive shaft leaves the frame"
        steps = turned_pin(model, pin, plates, heights).steps
        ends = min(step.start for step in steps), max(step.end for step in steps)
        things.append((f"pin {pin.at}", {pin.holder, *pin.bores}, body, *ends))
    for (one, _, a, low, high), (other, links, b, start, end) in combinations(things, 2):
        if one not in links and min(high, end) - max(low, start) > 1e-6 and touch(a, b):
            return f"{one} hits {other}"
    return ""


def _pin_body(postures: Postures, pin: Pin, travel: slice) -> MovingOutline:
    joint = postures.model.joint(next(iter(pin.bores.values())).joint)
    centre = postures.anchor(joint, pin.holder)[travel] @ postures.upright[:2].T @ (1, 1j)
    return MovingOutline(centre[:, None], SPACER_TO_PIN * pin.shank.nominal / 2)


def _body(postures: Postures, plate: Plate, travel: slice) -> MovingOutline:
    if postures.model.specification.stock(plate.link).outline:
        return MovingOutline(placed(postures, plate, edge_of(plate.outline))[travel], 0.0)
    return MovingOutline(placed(postures, plate, np.array(plate.corners))[travel], plate.margin)


def _ordered(links: Sequence[str], rules: Sequence[_Rule]) -> tuple[list[str], Clash | None]:
    """Inserts one link after another, on top if it can. No later one mends a broken rule."""
    own = {link: [r for r in rules if link == r[0] or link in r[2]] for link in links}
    broken: Counter[tuple[str, str]] = Counter()
    waiting = [[_OUTSIDE]]
    while waiting and broken.total() < _MOST_TRIALS:
        order = waiting.pop()
        if fault := order[1:] and _broken(order, own[links[len(order) - 2]]):
            broken[fault] += 1
        elif len(order) > len(links):
            return order[1:], None
        else:
            new = links[len(order) - 1]
            waiting += [[*order[:n], new, *order[n:]] for n in range(1, len(order) + 1)]
    link, pin = next(pair for pair, _ in broken.most_common() if pair[1] != _OUTSIDE)
    return list(links), Clash(link, pin, certain=not waiting)


def _broken(order: Sequence[str], rules: Sequence[_Rule]) -> tuple[str, str] | None:
    place = {link: number for number, link in enumerate(order)}
    for link, pin, ends in rules:
        span = [place[end] for end in ends if end in place]
        if link in place and span and min(span) < place[link] < max(span):
            return link, pin
    return None
