"""The axes in which each link is drawn. Vectors are in the basis of the mechanism's plane."""

import numpy as np

from linkwright.kinematics.shape.geometry import Geometry, Shapes
from linkwright.kinematics.shape.plane import basis_about
from linkwright.model.linkage import GROUND, Joint
from linkwright.numeric.numbers import Array
from linkwright.parts.linkage.postures import Postures, own_axis

SQUARE = 1e-6


def has_seat(joint: Joint) -> bool:
    """It needs a hole, for a pin, a ball or a screw."""
    return joint.kind.locates != "direction" and not joint.kind.only_slides


def axis_in(shapes: Shapes, geometry: Geometry, joint: Joint, link: str) -> Array:
    return np.array(own_axis(shapes, geometry, joint, link).parts, float)


def hole_axis(shapes: Shapes, joint: Joint) -> Array | None:
    """The axis that a hole must have; a ball takes any."""
    if joint.kind.has_guide and joint.kind.has_second_axis:
        return np.array(shapes.direction(joint.second_axis).parts, float)
    needed = has_seat(joint) and joint.kind.locates == "axis"
    return np.array(shapes.direction(joint.axis).parts, float) if needed else None


def laid_flat(postures: Postures, link: str) -> tuple[Array, Array]:
    """Its datum point, and rows that point to the right, upwards and towards the viewer.

    The line of its datum runs to the right.
    """
    shapes, joints = postures.shapes, postures.joints_of[link]
    datum, places = shapes.parts[link].datum, shapes.nominal.places

    def spot(name: str) -> Array:
        seats = (shapes.nominal.anchor(joint, link) for joint in joints if joint.at == name)
        return np.array((places.get((link, name)) or next(seats)).parts, float)

    keys = postures.keys_of(link) or [shapes.nominal.key(joints[0], link)]
    spots = np.array([places[link, key].parts for key in keys], float)
    origin = spot(datum.origin) if datum.origin else spots[0]
    basis = postures.upright if postures.flat else basis_about(_normal(postures, link, spots))
    ways = [spot(datum.towards) - origin] if datum.towards else []
    if link != GROUND:
        # The guide that has no angle of its own is the datum of the others.
        angled = {name for name, guide in shapes.parts[link].guides.items() if guide.angle}
        slides = sorted((j for j in joints if j.kind.slides), key=lambda j: j.name in angled)
        ways += [axis_in(shapes, shapes.nominal, joint, link) * shapes.size for joint in slides]
    seen = (complex(*(basis @ way)[:2]) for way in ways)
    heading = next((way / abs(way) for way in seen if abs(way) > 1e-6 * shapes.size), 1 + 0j)
    x, y = heading.real, heading.imag
    return origin, np.array([[x, y, 0], [-y, x, 0], [0, 0, 1]]) @ basis


def _normal(postures: Postures, link: str, spots: Array) -> Array:
    """Along the link's pins if that shows its shape; else across the plane of its spots."""
    shapes, spans = postures.shapes, spots - spots[0]
    slack = 1e-6 * shapes.size
    axes = [a for j in postures.joints_of[link] if (a := hole_axis(shapes, j)) is not None]
    liked = axes[0] if axes else np.eye(3)[2]
    _, widths, directions = np.linalg.svd(spans)
    rank = int((widths > slack).sum())
    parallel = all(np.linalg.norm(np.cross(axis, liked)) < SQUARE for axis in axes)
    shown = np.linalg.norm(np.cross(spans, liked), axis=1).max() > slack
    if not rank or (axes and parallel and shown):
        normal = liked
    else:
        free = directions[min(rank, 2) :]
        nearest = free.T @ (free @ liked)
        normal = nearest if np.linalg.norm(nearest) > SQUARE else free[-1]
    return normal * np.sign(normal[np.abs(normal).argmax()]) / np.linalg.norm(normal)
