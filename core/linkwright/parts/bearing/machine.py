"""An eccentric bearing with what fills its seats, in a housing and on a shaft."""

from collections.abc import Sequence
from functools import cached_property

from linkwright.geometry.curves import as_complex
from linkwright.model.machines.bearing import EccentricBearing
from linkwright.parts.bearing.hardware import bought_parts
from linkwright.parts.bearing.mounting import Mounting, made_parts, mounting_for
from linkwright.parts.bearing.rings import RingSet, filling_part, ring_parts, ring_set
from linkwright.parts.machine import Machine
from linkwright.parts.part import Part


class BearingMachine(Machine[EccentricBearing]):
    def __init__(self, stated: EccentricBearing) -> None:
        super().__init__(stated, stated)

    @cached_property
    def rings(self) -> RingSet:
        return ring_set(self.stated)

    @cached_property
    def unit(self) -> Mounting | None:
        return mounting_for(self.rings)

    def filled_by(self, *fillings: str) -> list[int]:
        return [n for n, seat in enumerate(self.rings.seats) if seat.filling in fillings]

    def parts_at(self, centres: Sequence[complex]) -> list[Part]:
        """In the order of their item numbers, with O, A, B and C at `centres`."""
        rings, unit = self.rings, self.unit
        parts = ring_parts(rings, centres)
        parts += made_parts(unit, centres) if unit else ()
        for index in [*self.filled_by("bush"), *self.filled_by("rollers", "balls")]:
            parts.append(filling_part(rings, index, centres[index]))
        parts += bought_parts(unit, centres) if unit else ()
        return parts

    def _make_parts(self) -> list[Part]:
        return self.parts_at([as_complex(place) for place in self.stated.centres().values()])
