"""The real outlines of an assembly's flat parts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from linkwright.kinematics.shape.plane import flat_plane
from linkwright.model.dimensions.dimension import Dimension
from linkwright.model.linkage import Linkage, Vector
from linkwright.model.specification import Stock
from linkwright.numeric.numbers import Array
from linkwright.recognise.assembly.contacts import tidied
from linkwright.recognise.source import AssemblyPart, FlatPart

_SQUARE, _ON_AXIS_MM = 1e-6, 1e-3


def moved_plate(part: FlatPart, pose: Array) -> FlatPart:
    def places(given: tuple[Vector, ...]) -> tuple[Vector, ...]:
        return tuple(tidied(pose[:3, :3] @ place + pose[:3, 3]) for place in given)

    x, y, z = pose[:3, :3] @ part.normal
    outline, holes = places(part.outline), places(part.holes)
    return replace(part, normal=(x, y, z), outline=outline, holes=holes)


def with_real_plates(model: Linkage, bodies: Mapping[str, tuple[AssemblyPart, ...]]) -> Linkage:
    """For each link that is one flat part, drilled at all its pins. Others keep their proposal."""
    if not (plane := flat_plane(model)):
        return model
    normal = plane.normal * np.sign(plane.normal[np.abs(plane.normal).argmax()])
    parts = {}
    for link, (part, *others) in bodies.items():
        if others or not isinstance(part, FlatPart) or not part.holes:
            continue
        joints = [joint for joint in model.joints if link in joint.links]
        arms = (np.subtract(part.holes, model.points[joint.at]) for joint in joints)
        misses = [np.linalg.norm(np.cross(arm, normal), axis=1).min() for arm in arms]
        square = np.linalg.norm(np.cross(part.normal, normal)) < _SQUARE
        if square and all(j.kind.has_pin for j in joints) and max(misses, default=1) < _ON_AXIS_MM:
            sense = float(np.sign(normal @ part.normal))
            bulges = [sense * bulge + 0.0 for bulge in part.bulges]
            parts[link] = Stock(None, Dimension(part.thickness), part.outline, bulges)
    return replace(model, specification=replace(model.specification, parts=parts))
