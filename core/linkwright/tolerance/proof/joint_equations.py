"""What rigid bodies, rods and joints demand, as dot products of vectors that bodies carry.

This is the method of natural coordinates: J. García de Jalón and E. Bayo, "Kinematic and Dynamic
Simulation of Multibody Systems" (1994). Lengths are in sizes of the mechanism.

    a body     eᵢ·eⱼ = 1 or 0      its axes are orthonormal
    a joint    (p − q)·n = 0       its two seats agree along each direction n that it holds
               a·b = cos           a direction of each link keeps its angle to one of the other
    a rod      (p − q)·(p − q) = l²
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from linkwright.kinematics.shape.geometry import Shapes
from linkwright.kinematics.shape.plane import basis_about
from linkwright.model.linkage import GROUND, Joint
from linkwright.numeric.least_squares import null_space
from linkwright.numeric.numbers import Array, Number
from linkwright.tolerance.proof.bodies import Triple, Welded, dot, mixed


class Carried(NamedTuple):
    """A vector fixed in a body. Its last part is 1 for a point and 0 for a direction."""

    body: str
    parts: Sequence[Number]


class DotEquation(NamedTuple):
    """Each side is one vector, or the first less the second."""

    one: Sequence[Carried]
    other: Sequence[Carried]
    target: Number = 0.0


class JointEquations:
    def __init__(self, shapes: Shapes, joints: Sequence[Joint], basis: Array) -> None:
        self.shapes = shapes
        self._joints = joints
        self.basis = basis
        """Rows: the directions of the plane, or of space."""
        self.rods: dict[str, tuple[Joint, Joint]] = {}
        """By body: the joints at its ends, the ball last."""
        self._centres = {GROUND: np.zeros(3)}
        """By body, in its own coordinates. Arms are taken from there, which keeps them short."""

    def point(self, body: str, local: Triple) -> Carried:
        centre = self._centres[body].tolist()
        # Even subtracting zero would widen an affine form.
        arm = [a - b if b else a for a, b in zip(local, centre, strict=True)]
        along_basis = mixed(arm, (self.basis.T / self.shapes.size).tolist())
        return Carried(body, [*along_basis, 1.0])

    def direction(self, body: str, local: Triple) -> Carried:
        along_basis = local if len(self.basis) == 3 else mixed(local, self.basis.T.tolist())
        return Carried(body, [*along_basis, 0.0])

    def equations(self, welded: Welded) -> Iterator[DotEquation]:
        for body in self._centres:
            if body != GROUND and body not in self.rods:
                yield from self._rigid(body)
        for body, (near, far) in self.rods.items():
            yield from self._rod(welded, body, near, far)
        for joint in self._joints:
            if not any(joint in ends for ends in self.rods.values()):
                yield from self._shifts(welded, joint)
                yield from self._turns(welded, joint)

    def _rigid(self, body: str) -> Iterator[DotEquation]:
        axes = np.eye(len(self.basis), len(self.basis) + 1).tolist()
        if len(axes) == 2:
            # In a plane, the second axis is the first turned by 90°.
            axes = axes[:1]
        for one, other in combinations_with_replacement(axes, 2):
            yield DotEquation([Carried(body, one)], [Carried(body, other)], float(one == other))

    def _shifts(self, welded: Welded, joint: Joint) -> Iterator[DotEquation]:
        """The two seats are together, but for the slides."""
        bodies = [welded.body(link) for link in joint.links]
        seats = [self.point(bodies[side], welded.seat(joint, side)) for side in (0, 1)]
        slides = [welded.axis(joint, f) for f in welded.freedoms(joint) if f.motion == "slide"]
        held = null_space(np.reshape(slides, (-1, 3)) @ self.basis.T).T @ self.basis
        guide = joint.kind.guide_side
        for way in held:
            if len(held) == len(self.basis):
                # Any directions will do, and fixed ones keep the equations linear.
                normal = self.direction(GROUND, way.tolist())
            else:
                normal = self.direction(bodies[guide], welded.heading(joint, guide, way))
            yield DotEquation(seats, [normal])

    def _turns(self, welded: Welded, joint: Joint) -> Iterator[DotEquation]:
        def carried(side: int, way: Array) -> Carried:
            heading = welded.heading(joint, side, way, turned=True)
            return self.direction(welded.body(joint.links[side]), heading)

        for one, other in self._keeping_their_angle(welded, joint):
            yield DotEquation([carried(0, one)], [carried(1, other)], float(one @ other))

    def _keeping_their_angle(self, welded: Welded, joint: Joint) -> list[tuple[Array, Array]]:
        """Pairs of directions, one in each link: a pair for each turn that the joint holds."""
        if joint.kind.has_ball:
            return []
        pins = [welded.axis(joint, f) for f in welded.freedoms(joint) if f.motion != "slide"]
        if len(self.basis) == 2:
            return [] if pins else [(self.basis[0], self.basis[1])]
        if len(pins) == 2:
            return [(pins[0], pins[1])]
        if len(pins) == 1:
            x, y, pin = basis_about(pins[0])
            return [(x, pin), (y, pin)]
        x, y, z = np.eye(3)
        return [(x, z), (y, z), (x, y)]

    def _rod(self, welded: Welded, body: str, near: Joint, far: Joint) -> Iterator[DotEquation]:
        """It keeps the distance between the seats that hold its ends."""
        ends = [(joint, side_of(welded, joint, body)) for joint in (near, far)]
        holders = [
            self.point(welded.body(joint.links[1 - side]), welded.seat(joint, 1 - side))
            for joint, side in ends
        ]
        scale = 1 / self.shapes.size
        rod = mixed((scale, -scale), [welded.seat(joint, side) for joint, side in ends])
        yield DotEquation(holders, holders, dot(rod, rod))
        if near.kind.has_ball:
            return
        # On a universal joint, the rod's pin of the cross is a unit vector. It keeps its angles to
        # the other pin and to the rod.
        side = side_of(welded, near, body)
        own_pin = [Carried(body, (1.0, 0.0, 0.0, 0.0))]
        other_pin = [self.direction(holders[0].body, self.cross_axis(welded, near, 1 - side))]
        first_axis, second_axis = (welded.axis(near, each) for each in near.kind.freedoms)
        yield DotEquation(own_pin, own_pin, 1.0)
        yield DotEquation(own_pin, other_pin, float(np.dot(first_axis, second_axis)))
        yield DotEquation(own_pin, holders, dot(self.cross_axis(welded, near, side), rod))

    def cross_axis(self, welded: Welded, joint: Joint, side: int) -> Triple:
        """The pin of a universal joint's cross that one of its links carries."""
        return welded.heading(joint, side, welded.axis(joint, joint.kind.freedoms[side]))


def side_of(welded: Welded, joint: Joint, body: str) -> int:
    """Which of a joint's links belongs to `body`."""
    return int(welded.body(joint.links[1]) == body)
