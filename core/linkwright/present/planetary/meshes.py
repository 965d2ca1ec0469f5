"""The wheels of a planetary train in mesh, as flat outlines."""

import cmath
import math

from linkwright.geometry.outlines import moved
from linkwright.machines.planetary.result import Wheel
from linkwright.machines.planetary.timing import planet_timing
from linkwright.output.drawing import CutFile
from linkwright.parts.planetary.machine import PlanetaryMachine
from linkwright.parts.planetary.wheels import toothed_contours, wheel_name


def mesh_planes(machine: PlanetaryMachine, carrier: float = 0.0) -> list[list[CutFile]]:
    """The planes of meshes 1-2 and 3-4, each with its central wheel and then every planet.

    The simple train has one plane, with the ring last.
    `carrier` is how far the carrier has turned from the assembly position, in degrees.
    """
    model, train = machine.model, machine.train
    if train is None or not train.works:
        return []

    def placed(name: str, wheel: Wheel, centre: complex, turn: float) -> CutFile:
        contours = toothed_contours(model, train, wheel)
        return CutFile(name, [moved(each, centre, turn) for each in contours], model.units)

    first, second, third, fixed = train.wheels
    timings = planet_timing(model, train.teeth, carrier)
    output = carrier / float(train.conditions.ratio or 1)
    planes = []
    for central, planet, turn in ((first, second, output), (fixed, third, 0.0)):
        plane = [placed(wheel_name(model, central), central, 0, turn)]
        for number, timing in enumerate(timings, 1):
            centre = cmath.rect(train.centre_distance, math.radians(timing.position))
            name = (
                f"Planet {number}" if model.simple else f"Wheel {planet.number} of planet {number}"
            )
            plane.append(placed(name, planet, centre, timing.mark))
        planes.append(plane)
    return [[*planes[0], planes[1][0]]] if model.simple else planes
