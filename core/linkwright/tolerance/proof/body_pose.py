"""Outputs read from the roots of a `Closure`, as arrays or as affine forms."""

from collections.abc import Sequence

import numpy as np

from linkwright.kinematics.groups import other_link
from linkwright.kinematics.outputs import DEGREES, Output
from linkwright.kinematics.pose import Pose
from linkwright.kinematics.shape.geometry import Key
from linkwright.kinematics.shape.plane import Place, basis_about
from linkwright.model.linkage import GROUND, Joint
from linkwright.numeric.affine import Affine
from linkwright.numeric.numbers import Array, Number, paired
from linkwright.tolerance.proof.bodies import Triple, Welded, dot, mixed
from linkwright.tolerance.proof.closure import Closure, NotPosed
from linkwright.tolerance.proof.joint_equations import Carried
from linkwright.tolerance.proof.region import Region


class BodyPose(Pose):
    """Raises `NotPosed` for what the closure's unknowns do not decide, such as a rod's spin."""

    def __init__(self, closure: Closure, welded: Welded, root: Sequence[Number]) -> None:
        super().__init__(closure.shapes, welded.geometry)
        self._closure = closure
        self._welded = welded
        self._root = [*root, 1.0]

    def place(self, link: str, key: Key) -> Place:
        welded = self._welded
        body = welded.body(link)
        # A rod has no pose of its own, so its ends are read from the links that hold them.
        for joint in self._closure.rods.get(body, ()):
            is_this_end = link in joint.links and self.geometry.key(joint, link) == key
            if is_this_end and not joint.kind.slides:
                holder = other_link(joint, link)
                return self.place(holder, self.geometry.key(joint, holder))
        local = self.geometry.places[link, key].parts
        if body == GROUND:
            return _place(welded.point(link, local, whole=True))
        in_body = welded.point(link, local)
        in_base = self._in_base(self._closure.point(body, in_body), in_body, scale=self.size)
        return _place(welded.point(welded.base, in_base, whole=True))

    def carried(self, link: str, direction: Place) -> Place:
        return self._turned(link, direction.parts)

    def coordinates(self, joint: Joint) -> list[Number]:
        kind = joint.kind
        if kind.has_pitch or kind.has_ball or kind.has_crossed_pins:
            raise NotPosed

        def heading(side: int, way: Array) -> Place:
            return self._turned(joint.links[side], self.geometry.turned(joint, side, way.tolist()))

        found = []
        for freedom in kind.freedoms:
            axis = self._welded.axis(joint, freedom)
            if freedom.motion == "slide":
                start, end = (self.place(k, self.geometry.key(joint, k)) for k in joint.links)
                found.append(end.minus(start).dot(heading(0, axis)))
            else:
                x_axis, y_axis, _ = basis_about(axis)
                cosine = heading(1, x_axis).dot(heading(0, x_axis))
                sine = heading(1, x_axis).dot(heading(0, y_axis))
                found.append(paired(cosine, sine))
        return found

    def _turned(self, link: str, local: Triple) -> Place:
        welded = self._welded
        body = welded.body(link)
        if body == GROUND:
            return _place(welded.direction(link, local, whole=True))
        in_body = welded.direction(link, local)
        in_base = self._in_base(self._closure.direction(body, in_body), in_body, scale=1.0)
        return _place(welded.direction(welded.base, in_base, whole=True))

    def _in_base(self, vector: Carried, in_body: Triple, *, scale: float) -> Triple:
        """Where the root puts a vector of a body."""
        closure = self._closure
        if vector.body in closure.rods:
            raise NotPosed
        from_root = closure.frames[vector.body].tolist()
        frame = [[dot(entry, self._root) for entry in row] for row in from_root]
        along_basis = [dot(vector.parts, row) for row in frame]
        moved = mixed(along_basis, (closure.basis * scale).tolist())
        if len(closure.basis) == 3:
            return moved
        # Motion in a plane leaves the height above it as it is.
        normal = np.cross(*closure.basis).tolist()
        return mixed((1, dot(in_body, normal)), (moved, normal))


def _place(parts: Triple) -> Place:
    return Place(paired(parts[0], parts[1]), parts[2])


def closure_for(region: Region, output: Output) -> Closure:
    """The smallest system from which `output` can be read."""

    def tried(*, whole_rods: bool) -> Closure:
        closure = Closure(region, whole_rods=whole_rods)
        welded = closure.welded(region.columns(region.start[None]))
        output.measure(BodyPose(closure, welded, list(closure.start)))
        return closure

    try:
        return tried(whole_rods=False)
    except NotPosed:
        return tried(whole_rods=True)


def bounded_reading(
    output: Output, pose: Pose, boxes: int, count: int
) -> tuple[Array, Array, Array]:
    """In degrees or length units: the value, its first `count` slopes, and a bound on the rest.

    The slopes are (boxes, count), and the other two (boxes,).
    """
    form = output.measure(pose)
    if output.kind == "angle":
        radians = form.arg() if isinstance(form, Affine) else np.angle(form)
        form = radians * DEGREES
    zeros = np.zeros(boxes)
    slopes = np.zeros((count, boxes))
    if not isinstance(form, Affine):
        return form + zeros, slopes.T, zeros
    kept = form.slopes[:count]
    slopes[: len(kept)] = kept
    remainder = zeros + form.error + np.abs(form.slopes[count:]).sum(axis=0)
    return form.value + zeros, slopes.T, remainder
