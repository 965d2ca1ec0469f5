"""Plain bushes, where a joint's friction is that of a bush's material."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from linkwright.kinematics.shape.geometry import Shapes
from linkwright.model.linkage import Joint
from linkwright.parts.linkage.plates import Hole, Plate
from linkwright.parts.materials import BUSH_MATERIALS
from linkwright.parts.standards import millimetre

_BUSH_TO_BORE = 1.2


@dataclass(frozen=True)
class Bush:
    hole: str
    material: str
    outside: float


def running_holes(shapes: Shapes, plate: Plate) -> Iterator[tuple[Hole, Joint]]:
    for hole in (hole for hole in plate.holes if hole.end is None):
        if hole.pin and (bore := hole.pin.bores.get(plate.link)):
            yield hole, shapes.joints[bore.joint]


def bushes_in(shapes: Shapes, plate: Plate) -> Iterator[Bush]:
    mm = millimetre(shapes.model.units)
    for hole, joint in running_holes(shapes, plate):
        if joint.friction and (material := BUSH_MATERIALS.get(joint.friction.name or "")):
            yield Bush(hole.name, material, math.ceil(_BUSH_TO_BORE * hole.size.nominal / mm) * mm)
