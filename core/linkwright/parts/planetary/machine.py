"""A planetary train as its wheels, in the assembly position."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from linkwright.machines.planetary.result import PlanetaryResult, Wheel
from linkwright.machines.planetary.timing import planet_timing
from linkwright.model.machines.planetary import Planetary
from linkwright.parts.machine import Machine
from linkwright.parts.part import Part
from linkwright.parts.planetary.wheels import made_wheels, wheel_part


class PlanetaryMachine(Machine[Planetary]):
    """A train that does not work has no parts, so that nobody cuts it."""

    def __init__(self, found: PlanetaryResult) -> None:
        super().__init__(found.model, found.model)
        self.found = found
        self.train = found.train
        """The one that was checked, or the best that the search found."""

    @cached_property
    def wheels(self) -> list[Part]:
        """One of each, about the origin."""
        train = self.train
        if train is None or not train.works:
            return []
        return [wheel_part(self.model, train, wheel) for wheel in made_wheels(self.model, train)]

    def _make_parts(self) -> Iterator[Part]:
        model, train = self.model, self.train
        for part in self.wheels:
            if part.feature(Wheel).number in (1, 4):
                yield part
                continue
            assert train is not None
            for number, timing in enumerate(planet_timing(model, train.teeth), 1):
                centre = cmath.rect(train.centre_distance, math.radians(timing.position))
                name = f"Planet {number}" if model.simple else f"{part.name} of planet {number}"
                yield replace(
                    part, name=name, centre=centre, turn=timing.mark, link=f"planet-{number}"
                )
