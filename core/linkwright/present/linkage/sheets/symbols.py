"""The symbols of kinematic diagrams, after ISO 3952, in millimetres of paper.

A joint's symbol lies along its axis, which is x here.
"""

import cmath
import math
from dataclasses import dataclass

from linkwright.geometry.curves import Arc, Circle, Line, Point, Polyline
from linkwright.model.joints import JointType
from linkwright.output.shapes import Arrow, Solid, Symbol

Strokes = tuple[Line | Circle | Arc | Polyline | Arrow, ...]
PIN = 1.8
_ORIGIN = (0.0, 0.0)


@dataclass(frozen=True)
class Look:
    strokes: Strokes
    hides: float = 0.0


def _block(length: float, width: float) -> Polyline:
    x, y = length / 2, width / 2
    return Polyline(((-x, -y), (x, -y), (x, y), (-x, y)), closed=True)


def _rails(length: float, gap: float) -> Strokes:
    return tuple(Line((-length / 2, y), (length / 2, y)) for y in (gap / 2, -gap / 2))


_PIN = Circle(_ORIGIN, PIN)
_SHAFT = Line((-6.5, 0), (6.5, 0))
_COLLARS = (Line((-5, -2), (-5, 2)), Line((5, -2), (5, 2)))
_THREAD = Polyline(tuple((x - 4, 1.5 if x % 2 else -1.5) for x in range(9)), role="thin")
_BALL = Look((_PIN, Arc(_ORIGIN, 3.0, 50, 310)), PIN)
_PINNED_BALL = Look(
    (_PIN, Arc(_ORIGIN, 3.0, 50, 160), Arc(_ORIGIN, 3.0, 200, 310), Line((-PIN, 0), (-5, 0))), PIN
)
_PAD = Polyline(((-5.5, -2.5), (3, -2.5), (5.5, 2.5), (-3, 2.5)), closed=True)

_FACE = Line((-6, -PIN), (6, -PIN))
_ON_A_LINE = Look((_PIN, _FACE, Line((0, PIN), (0, 5))), PIN)
_ON_A_POINT = Look((_PIN, _FACE), PIN)
_PARALLEL = Look(_rails(9, 2))
_AT_AN_ANGLE = Look((Polyline(((4, -2), (-4, -2), (2, 4))), Arc((-4, -2), 5.0, 0, 45, "thin")))
_STANDARD = {
    "revolute": (Look((_PIN,), PIN), Look((_SHAFT, *_rails(7, 3), *_COLLARS))),
    "prismatic": (Look((_block(5, 5),), 2.5), Look((_block(11, 6.5),))),
    "cylindrical": (Look((_PIN, Circle(_ORIGIN, 3.0)), PIN), Look((_SHAFT, *_rails(7, 3)))),
    "spherical": (_BALL, _BALL),
    "universal": (_PINNED_BALL, _PINNED_BALL),
    "pin-in-slot": (Look((_PIN, _block(5, 5)), PIN), Look((_PIN, *_rails(12, 4.6)), PIN)),
    "planar": (Look((_PAD,)), Look((Line((-1, -5), (-1, 5)), Line((1, -3.5), (1, 3.5))), 1.0)),
    "line-on-plane": (_ON_A_LINE, _ON_A_LINE),
    "point-on-plane": (_ON_A_POINT, _ON_A_POINT),
    "parallel": (_PARALLEL, _PARALLEL),
    "angle": (_AT_AN_ANGLE, _AT_AN_ANGLE),
    "helical": (
        Look((_PIN, Arc(_ORIGIN, 3.0, 100, 10, "thin")), PIN),
        Look((_THREAD, *_rails(8, 4.6))),
    ),
}


def looks(kind: JointType) -> tuple[Look, Look]:
    """Seen along its axis, and from the side. A type with no symbol gets one from its freedoms."""
    body = _BALL if kind.has_ball else Look((_PIN,), PIN)
    side_on = Look((*body.strokes, *_rails(12, 7)), PIN) if kind.slides else body
    return _STANDARD.get(kind.name, (body, side_on))


def _hatched_edge(left: float, right: float, y: float) -> Strokes:
    ticks = (left + 1.5 + 1.5 * n for n in range(int((right - left) / 1.5)))
    return Line((left, y), (right, y)), *(Line((x, y), (x - 1.5, y - 2), "thin") for x in ticks)


def dot(at: complex, radius: float) -> Symbol:
    return Symbol((at.real, at.imag), (Solid(Circle(_ORIGIN, radius)),))


def support(at: Point, towards: complex) -> Symbol:
    """A pivot on the ground, which lies in the given direction."""
    legs = (Line(_ORIGIN, (-3.5, -7)), Line(_ORIGIN, (3.5, -7)))
    return Symbol(at, (*legs, *_hatched_edge(-6, 6, -7)), degrees(towards) + 90)


def guide_end(at: Point, outwards: complex, *, fixed: bool) -> Symbol:
    """A guide runs on past the end of its block's travel; a fixed one is hatched there."""
    flipped = outwards.real < -1e-9 or (outwards.real < 1e-9 and outwards.imag < 0)
    sign = -1 if flipped else 1
    strokes: Strokes = (Line(_ORIGIN, (7 * sign, 0)),)
    if fixed:
        strokes += _hatched_edge(-16, -7, 0) if flipped else _hatched_edge(7, 16, 0)
    return Symbol(at, strokes, degrees(outwards * sign))


def turning_arrow(at: Point, across: complex, *, clockwise: bool) -> Symbol:
    """A curved arrow round a driven hinge, across the given direction."""
    tail, tip = (cmath.rect(11, math.radians(-a if clockwise else a)) for a in (25, 50))
    head = Arrow((tail.real, tail.imag), (tip.real, tip.imag), "thin")
    arc = Arc(_ORIGIN, 11, *((-30, 40) if clockwise else (-40, 30)), role="thin")
    return Symbol(at, (arc, head), degrees(across))


def sliding_arrow(at: Point, direction: complex) -> Symbol:
    return Symbol(at, (Arrow((-6, 6.5), (7, 6.5), "thin"),), degrees(direction))


def degrees(direction: complex) -> float:
    return math.degrees(cmath.phase(direction))
