"""A proposed unit around the rings: a housing, a shaft in two ball bearings, and a drive flange.

The rings lie between the housing's floor and the flange, which two pins tie to ring 1. A cover
keeps the flange in. The floor is at height 0, and the shaft leaves through it to the back.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from linkwright.geometry.curves import Contour
from linkwright.geometry.outlines import around, degrees_of, disc
from linkwright.geometry.slab import Slab
from linkwright.model.dimensions.dimension import Dimension
from linkwright.parts import standards
from linkwright.parts.bearing.rings import DrivePins, RingSet
from linkwright.parts.part import Part
from linkwright.parts.standards import TAP_DRILL, Keyway, fitted, millimetre

BOLT_HOLES = 8
"""Half of them hold the front cover, and the others mount the housing."""
BACK_SCREWS = 4
_LEAST_AXIAL_PLAY = 0.1


@dataclass(frozen=True)
class Mounting:
    """Lengths are in the model's units."""

    rings: RingSet
    pins: DrivePins
    pin_length: float
    journal: Dimension
    """In the ball bearings, and at both ends for couplings."""
    end_keyway: Keyway
    end_key: float
    seat: Dimension
    """Of the ball bearings, in the housing."""
    bearing_width: float
    thread: int
    """In millimetres."""

    @property
    def mm(self) -> float:
        return millimetre(self.rings.model.units)

    @property
    def screw(self) -> float:
        """Also the thickness of the covers, and half that of the floor."""
        return self.thread * self.mm

    @property
    def screw_hole(self) -> float:
        return standards.SCREWS[self.thread][0] * self.mm

    @property
    def flange(self) -> Dimension:
        thickness = self._whole(self.pin_length - self.rings.front + self.mm)
        return Dimension(thickness, -0.1 * self.mm, 0.0)

    @property
    def pin_start(self) -> float:
        """The height of the dowel pins' back ends."""
        return self.mm / 2

    @property
    def depth(self) -> Dimension:
        """From the housing's front face to its floor."""
        widest = max(self.rings.front, *(width.high for width in self.rings.widths))
        least = widest + self.flange.high + _LEAST_AXIAL_PLAY * self.mm
        return Dimension(round(least, 9), 0.0, 0.1 * self.mm)

    @property
    def collar(self) -> Dimension:
        """The length of the shaft between its bearings."""
        return Dimension(self.journal.nominal, -0.1 * self.mm, 0.0)

    @property
    def seat_depth(self) -> Dimension:
        least = 2 * self.bearing_width + self.collar.high + _LEAST_AXIAL_PLAY * self.mm
        return Dimension(round(least, 9), 0.0, 0.1 * self.mm)

    @property
    def shoulder(self) -> float:
        """The height of the front bearing's front face."""
        return -2 * self.screw - self.mm

    @property
    def back(self) -> float:
        return self.shoulder - self.seat_depth.nominal

    def abutment(self, share: float) -> float:
        """A diameter that far from a ball bearing's bore to its outside."""
        return self._whole(self.journal.nominal * (1 - share) + self.seat.nominal * share)

    @property
    def back_circle(self) -> float:
        return self.seat.nominal + 3 * self.screw

    @property
    def back_cover(self) -> float:
        return self.back_circle + 2 * self.screw

    @property
    def hub(self) -> float:
        return self._whole(self.back_cover + 2 * self.rings.model.offset.nominal + self.screw)

    @property
    def bolt_circle(self) -> float:
        return self._whole(max(self.rings.seats[0].hole.nominal, self.hub) + 3 * self.screw)

    @property
    def outside(self) -> float:
        return self.bolt_circle + 3 * self.screw

    @property
    def bolt_length(self) -> float:
        """Through the cover, the housing and a nut."""
        least = self.depth.nominal + 4.3 * self.screw
        step = (5 if least <= 70 * self.mm else 10 if least <= 160 * self.mm else 20) * self.mm
        return step * math.ceil(least / step)

    @property
    def has_listed_bolts(self) -> bool:
        return self.bolt_length <= standards.LONGEST_SCREW_TO_THREAD * self.screw + 1e-9

    def _whole(self, size: float) -> float:
        return math.ceil(size / self.mm - 1e-9) * self.mm


def mounting_for(rings: RingSet) -> Mounting | None:
    """None if there are no standard parts of its size."""
    units, mm, pins = rings.model.units, millimetre(rings.model.units), rings.pins
    shaft = round(rings.shaft.nominal / mm, 6)
    bore = next((each for each in standards.BALL_BEARINGS if shaft <= each <= 1.5 * shaft), None)
    if not (pins and bore):
        return None
    shortest, _ = standards.PIN_RANGES[round(pins.diameter.nominal / mm, 6)]
    reach = max((rings.front + 1.5 * pins.diameter.nominal) / mm, shortest)
    pin_length = next((each * mm for each in standards.PIN_LENGTHS if each >= reach), None)
    keyway, key = (
        standards.keyway_for(bore * mm, units),
        standards.key_length(1.3 * bore * mm, units),
    )
    if not (pin_length and keyway and key) or min(w.nominal for w in rings.widths) < 3 * mm:
        return None
    outside, width = standards.BALL_BEARINGS[bore]
    thread = max(m for m in standards.SCREWS if m <= max(3, rings.seats[0].hole.nominal / mm / 20))
    journal, seat = fitted(bore * mm, "k6", units), fitted(outside * mm, "H6", units)
    unit = Mounting(rings, pins, pin_length, journal, keyway, key, seat, width * mm, thread)
    # The next thread is made in greater lengths.
    stouter = replace(unit, thread=min((m for m in standards.SCREWS if m > thread), default=thread))
    return next((each for each in (unit, stouter) if each.has_listed_bolts), unit)


def _housing(unit: Mounting) -> Part:
    """The shaft's axis lies towards +x."""
    offset, floor = unit.rings.model.offset.nominal, -2 * unit.screw
    hub, seat = disc(unit.hub), disc(unit.seat.nominal, offset)
    threads = [
        disc(TAP_DRILL * unit.screw, p) for p in around(BACK_SCREWS, unit.back_circle, offset)
    ]
    rim = disc(unit.outside)
    bolts = [disc(unit.screw_hole, place) for place in around(BOLT_HOLES, unit.bolt_circle)]
    return stepped(
        "Housing",
        [unit.back, unit.back + 3 * unit.screw, unit.shoulder, floor, 0.0, unit.depth.nominal],
        [hub, seat, *threads],
        [hub, seat],
        [hub, disc(unit.abutment(0.75), offset)],
        [rim, disc(unit.rings.shaft.nominal + unit.mm, offset), *bolts],
        [rim, disc(unit.rings.seats[0].hole.nominal), *bolts],
    )


def _shaft(unit: Mounting) -> Part:
    """Its keyways lie towards +x."""
    rings, journal = unit.rings, disc(unit.journal.nominal)
    collar, clear = unit.shoulder - unit.bearing_width, unit.back - 2 * unit.screw - 3 * unit.mm
    clear = collar - math.ceil((collar - clear) / unit.mm) * unit.mm
    heights = [clear - unit.end_key, clear, collar - unit.collar.nominal, collar, unit.shoulder]
    seat = disc(rings.shaft.nominal)
    return stepped(
        "Shaft",
        [*heights, rings.back(2), rings.front - unit.mm],
        [unit.end_keyway.in_shaft()],
        [journal],
        [disc(unit.abutment(0.25))],
        [journal],
        [seat],
        [rings.keyway.in_shaft() if rings.keyway else seat],
    )


def _drive_flange(unit: Mounting) -> Part:
    """It is turned as ring 1 is."""
    rings, face = unit.rings, unit.rings.front + unit.flange.nominal
    holes = [disc(unit.pins.diameter.nominal, place) for place in unit.pins.places]
    clear = face + 2 * unit.screw + 3 * unit.mm
    return stepped(
        "Drive flange",
        [rings.front, face, clear, clear + unit.end_key],
        [disc(rings.seats[0].hole.nominal - unit.mm), *holes],
        [disc(unit.journal.nominal)],
        [unit.end_keyway.in_shaft()],
    )


def _cover(unit: Mounting, front: bool) -> Part:
    if front:
        sizes, start = (unit.outside, unit.journal.nominal + 2 * unit.mm), unit.depth.nominal
        places = around(BOLT_HOLES, unit.bolt_circle)
    else:
        sizes, start = (unit.back_cover, unit.abutment(0.75)), unit.back - unit.screw
        places = around(BACK_SCREWS, unit.back_circle)
    contours = [*map(disc, sizes), *(disc(unit.screw_hole, place) for place in places)]
    return stepped("Front cover" if front else "Back cover", [start, start + unit.screw], contours)


def made_parts(unit: Mounting, centres: Sequence[complex]) -> list[Part]:
    """The housing, the shaft, the drive flange and both covers. `centres` are O, A, B and C."""
    o, a, b, c = centres
    fixed = degrees_of(c - o)
    parts = [
        replace(_housing(unit), centre=o, turn=fixed, link="housing"),
        replace(_shaft(unit), centre=c, turn=degrees_of(b - c), link="ring-3"),
        replace(_drive_flange(unit), centre=o, turn=degrees_of(a - o), link="ring-1"),
        replace(_cover(unit, front=True), centre=o, turn=fixed, link="housing"),
        replace(_cover(unit, front=False), centre=c, turn=fixed, link="housing"),
    ]
    material = unit.rings.model.specification.material
    return [replace(part, material=material, features=[unit]) for part in parts]


def stepped(name: str, heights: Sequence[float], *steps: Sequence[Contour]) -> Part:
    spans = zip(steps, pairwise(heights), strict=True)
    return Part(name, [Slab(contours, *span) for contours, span in spans])
