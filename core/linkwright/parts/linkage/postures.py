"""Where every spot and joint axis of a linkage is, at the inputs that a scheme shows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkwright.kinematics.mechanism import SolvedMechanism
from linkwright.kinematics.pose import Pose
from linkwright.kinematics.shape.geometry import Geometry, Key, Shapes
from linkwright.kinematics.shape.plane import Place, basis_about, flat_plane, without_tilts
from linkwright.model.linkage import GROUND, Joint, Linkage
from linkwright.numeric.numbers import Array, Number

_FARTHEST = 4.0
"""In sizes of the mechanism: poses on the way to infinity are left out."""


@dataclass(frozen=True)
class Postures:
    """Arrays are (poses, 3), in the basis of the mechanism's plane. NaN is an unreachable pose."""

    shapes: Shapes
    geometry: Geometry
    spots: Mapping[tuple[str, Key], Array]
    axes: Mapping[str, Array]
    """By joint."""
    turns: Mapping[str, Array]
    """By link: where the direction to the right in the drawn pose has been carried."""

    @cached_property
    def flat(self) -> bool:
        return is_flat(self.model)

    @cached_property
    def upright(self) -> Array:
        return upright(self.shapes)

    @property
    def model(self) -> Linkage:
        return self.shapes.model

    def point(self, name: str) -> Array:
        return self.spots[self.shapes.owners[name], name]

    def anchor(self, joint: Joint, link: str) -> Array:
        return self.spots[link, self.geometry.key(joint, link)]

    def travel(self, joint: Joint) -> tuple[float, float]:
        """How far a slide's rider goes along its axis, either way from the guide's anchor."""
        guide, rider = guide_and_rider(self.model, joint)
        apart = self.anchor(joint, rider) - self.anchor(joint, guide)
        along = (apart * self.axes[joint.name]).sum(axis=1)
        along = along[np.isfinite(along)]
        return float(along.min()), float(along.max())

    @cached_property
    def joints_of(self) -> dict[str, list[Joint]]:
        joints: dict[str, list[Joint]] = {link: [] for link in self.model.links}
        for joint in self.model.joints:
            for link in joint.links:
                joints[link].append(joint)
        return joints

    def guides_of(self, link: str) -> list[Joint]:
        return [
            joint
            for joint in self.joints_of[link]
            if runs_on_line(joint) and guide_and_rider(self.model, joint)[0] == link
        ]

    def keys_of(self, link: str) -> list[Key]:
        """The spots that give a link its shape, which its own guides do not."""
        guides = self.guides_of(link)
        seats = (self.geometry.key(j, link) for j in self.joints_of[link] if j not in guides)
        ridden = {j.at for j in guides if self.shapes.owners[j.at] != link}
        own = (point for point in self.model.links[link] if point not in ridden)
        return list(dict.fromkeys([*own, *seats]))


def is_flat(model: Linkage) -> bool:
    """It is known without the motion, which is slow to find in space."""
    return flat_plane(without_tilts(model)) is not None


def upright(shapes: Shapes) -> Array:
    """Rows: to the right, upwards and towards the viewer of the front view.

    A flat mechanism is seen square to its plane, and another along most of its hinges, with z
    upwards unless that is the line of sight.
    """
    plane = flat_plane(without_tilts(shapes.model))
    rows = plane.basis if plane else basis_about(_commonest_axis(shapes.model))
    if abs(rows[2, 2]) < 0.9:
        right = np.cross((0, 0, 1), rows[2])
        right *= np.sign(right[np.abs(right).argmax()]) / np.linalg.norm(right)
        up = np.eye(3)[2] - rows[2, 2] * rows[2]
        rows = np.array([right, up := up / np.linalg.norm(up), np.cross(right, up)])
    return rows @ shapes.plane.basis.T


def _commonest_axis(model: Linkage) -> Array:
    """z, unless several hinges share another axis and outnumber those along z."""
    axes = np.array([(0, 0, 1), *(j.axis for j in model.joints if j.kind.turns_about_axis)], float)
    shared = (np.abs(axes @ axes[1:].T) > 1 - 1e-9).sum(axis=1)
    return axes[shared.argmax() if shared.max() > 1 else 0]


def runs_on_line(joint: Joint) -> bool:
    return joint.kind.slides and joint.kind.locates != "direction"


def guide_and_rider(model: Linkage, joint: Joint) -> tuple[str, str]:
    """The type says which link has a slot. Otherwise the ground guides, or the one without `at`."""
    first, second = joint.links[::-1] if joint.kind.guide_side else joint.links
    if joint.kind.locates == "centre" or first == GROUND:
        return first, second
    only_first = joint.at in model.links[first] and joint.at not in model.links[second]
    return (second, first) if second == GROUND or only_first else (first, second)


def as_drawn(shapes: Shapes) -> Postures:
    """The one pose that is known of a linkage that is not moved."""
    geometry = shapes.drawn
    spots = {key: np.array([place.parts], float) for key, place in geometry.places.items()}
    axes = {j.name: np.array([shapes.direction(j.axis).parts], float) for j in shapes.model.joints}
    turns = dict.fromkeys(shapes.model.links, upright(shapes)[:1])
    return Postures(shapes, geometry, spots, axes, turns)


def at_inputs(mechanism: SolvedMechanism, inputs: Array) -> Postures:
    shapes = mechanism.shapes
    geometry, joints = shapes.nominal, shapes.model.joints
    x, y, z = upright(shapes)[0].tolist()

    def measure(pose: Pose) -> Iterator[Number]:
        for link, key in geometry.places:
            yield from pose.place(link, key).parts
        for joint in joints:
            link = joint.links[joint.kind.guide_side]
            yield from pose.carried(link, own_axis(shapes, geometry, joint, link)).parts
        for link in shapes.model.links:
            yield from pose.carried(link, Place(complex(x, y), z)).parts

    found = np.array(mechanism.evaluate(inputs, lambda pose: list(measure(pose))), float)
    vectors = found.reshape(-1, 3, len(inputs)).transpose(0, 2, 1)
    places = vectors[: len(geometry.places)]
    strayed = np.linalg.norm(places - places[:, :1], axis=2).max(axis=0)
    reach = float(np.linalg.norm(np.ptp(places[:, 0], axis=0)))
    vectors[:, strayed > _FARTHEST * max(reach, shapes.size)] = np.nan
    axes = dict(zip((joint.name for joint in joints), vectors[len(places) :], strict=False))
    turns = dict(zip(shapes.model.links, vectors[len(places) + len(joints) :], strict=True))
    return Postures(shapes, geometry, dict(zip(geometry.places, places, strict=True)), axes, turns)


def own_axis(shapes: Shapes, geometry: Geometry, joint: Joint, link: str) -> Place:
    """In the coordinates of one of its links, turned by any dimension on its angle there."""
    axis = shapes.direction(joint.axis)
    return Place(axis.flat * geometry.guide_turns.get((joint.name, link), 1), axis.height)
