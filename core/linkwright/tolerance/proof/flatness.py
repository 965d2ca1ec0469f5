"""Decides whether the proof may pose a linkage in a plane, where it is not overconstrained."""

from collections.abc import Sequence

import numpy as np

from linkwright.kinematics.groups import driven_welds
from linkwright.kinematics.shape.flat_loops import FlatLoops
from linkwright.kinematics.shape.geometry import Geometry
from linkwright.kinematics.shape.plane import Plane, flat_plane
from linkwright.model.linkage import GROUND, Joint
from linkwright.numeric.affine import Affine
from linkwright.numeric.numbers import Array, value_of
from linkwright.tolerance.proof.blocks import LoopSet
from linkwright.tolerance.proof.bodies import dot
from linkwright.tolerance.proof.region import Region

_LEVEL = 1e-10
"""Of the mechanism's size: a step out of the plane that is only rounding."""


def base_and_basis(region: Region, block: LoopSet | None) -> tuple[str, Array]:
    """The link that the loops are seen from, and as rows the axes of their plane or space."""
    shapes = region.batch.shapes
    base, joints = block or (GROUND, shapes.model.joints)
    if shapes.planar:
        return base, np.eye(3)[:2]
    in_space = (base, np.eye(3))

    plane = flat_plane(shapes.model)
    if loops := shapes.flat_loops:
        carrier = _carrier(region, loops, base, joints)
        if carrier is None:
            return in_space
        base = carrier
        plane = loops.plane
        if not block:
            joints = loops.joints
    if plane is None:
        return in_space

    every_unit = region.geometry(region.columns(region.middle[None], region.reach[None]))
    pushed = {drive.joint for drive in region.batch.drives.all if drive.linear}
    for joint in joints:
        if _leaves_plane(region, every_unit, plane, joint, pushed=joint.name in pushed):
            return in_space
    return base, plane.basis[:2]


def _carrier(region: Region, loops: FlatLoops, link: str, joints: Sequence[Joint]) -> str | None:
    """The first link of the flat loops, if one chain of driven joints leads there from `link`."""
    welds = dict(driven_welds(region.batch.shapes.model, region.batch.drives.all))
    unused = list(joints)
    while not loops.holds(link):
        onward = [joint for joint in unused if link in joint.links]
        if len(onward) != 1 or onward[0] not in welds:
            return None
        link = welds[onward[0]]
        unused.remove(onward[0])
    return link


def _leaves_plane(
    region: Region, geometry: Geometry, plane: Plane, joint: Joint, *, pushed: bool
) -> bool:
    """Whether a linear drive or an error moves one side of a joint out of the plane."""
    has_pin = joint.kind.turns_about_axis
    seats = {(joint.name, link) for link in joint.links}
    if seats & geometry.axis_tilts.keys():
        return True
    # A guide's error of angle is a turn about z, which keeps only a slide in the xy plane.
    if seats & geometry.guide_turns.keys() and (has_pin or not plane.is_xy):
        return True
    if has_pin and pushed:
        return True
    if has_pin and joint.kind.has_guide:
        # It slides along its pin, and so takes up any step.
        return False

    one, other = (geometry.anchor(joint, link) for link in joint.links)
    step = dot(one.minus(other).parts, plane.normal.tolist())
    rounding = _LEVEL * region.batch.shapes.size
    largest_step = np.abs(value_of(step))
    if isinstance(step, Affine):
        model = region.batch.model
        points = [model.points[point] for link in joint.links for point in model.links[link]]
        # Level points are built within their plane, so the remainder of that lies in it too.
        level = np.ptp(np.array(points) @ plane.normal) < rounding
        largest_step = largest_step + (np.abs(step.slopes).sum(axis=0) if level else step.radius)
    return not np.all(largest_step < rounding)
