"""The bearing's rings as parts: what fills their seats, how they take torque, and their form."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Literal

from linkwright.geometry.curves import Circle, Contour
from linkwright.geometry.outlines import around, degrees_of, disc, moved
from linkwright.geometry.slab import Slab
from linkwright.machines.bearing.seats import SeatPlay, seat_plays
from linkwright.model.dimensions.dimension import Dimension, Units
from linkwright.model.friction import Friction
from linkwright.model.machines.bearing import EccentricBearing, Ring
from linkwright.parts import standards
from linkwright.parts.materials import BUSH_MATERIALS
from linkwright.parts.part import Blank, Part, PartSize, given, proposed, tube
from linkwright.parts.standards import Keyway, fitted, form_limit, grade, millimetre
from linkwright.wording import amount

Filling = Literal["plain", "bush", "rollers", "balls"]
_ROLLS_BELOW = 0.01
"""No plain seat has so little friction."""
_WIDTH_SHARE = 0.2
"""Of the outer diameter of ring 1."""
_ROLLER_GAP_SHARE = 0.035
"""A roller's diameter, as a share of its inner raceway's."""
_ROLLER_PITCH = 1.6
"""In rollers' diameters, which leaves room for a cage."""
_MOST_ROLLERS = 200
_RUNNING_PLAY = 0.0005
"""Radial, as a share of the diameter of a plain seat."""
_GAUGE = 0.002
"""In millimetres: the band of one gauge of needle rollers."""
_FINEST_FORM = 0.002
"""In millimetres: the least error of form that can be ground."""
_PIN_ANGLE = math.radians(130)


@dataclass(frozen=True)
class FilledSeat:
    """The seat in which a ring turns."""

    name: str
    hole: Dimension
    pin: Dimension
    filling: Filling
    size: Dimension
    """The rollers' diameter, or else the bore in which the ring slides."""
    play: tuple[float, float] | None
    """Radial, least and most: what the verdict counts on, or else what the sizes give."""
    to_suit: bool
    """The limits of size alone do not keep that play, so the parts must be matched."""


@dataclass(frozen=True)
class DrivePins:
    """Two dowel pins through the thick side of ring 1."""

    diameter: Dimension
    place: complex
    """Of one. The other is its mirror image in the x axis."""
    wall: float

    @property
    def places(self) -> tuple[complex, complex]:
        return self.place, self.place.conjugate()


@dataclass(frozen=True)
class RingSet:
    model: EccentricBearing
    """With its general tolerance written in."""
    widths: tuple[Dimension, ...]
    seats: tuple[FilledSeat, ...]
    shaft: Dimension
    pins: DrivePins | None
    keyway: Keyway | None
    """In the thick side of ring 3."""
    tilt: float | None
    """In radians, for each of the rings and the housing; None if the play does not give it."""

    @property
    def front(self) -> float:
        """The height of the rings' front faces."""
        return max(width.nominal for width in self.widths)

    def back(self, index: int) -> float:
        return self.front - self.widths[index].nominal

    def roundness(self, size: Dimension, seat: int) -> float:
        """Half the seat's mean play, and no more than half the tolerance of size."""
        play = self.seats[seat].play if seat < len(self.seats) else None
        limits = [each for each in (sum(play or ()) / 4, size.half_width) if each > 0]
        units = self.model.units
        return form_limit(min(limits, default=grade(size.nominal, 5, units)), units)

    def parallelism(self, diameter: float, length: float) -> float:
        units = self.model.units
        return form_limit(self.tilt * length if self.tilt else grade(diameter, 4, units), units)


def ring_set(stated: EccentricBearing) -> RingSet:
    model = stated.toleranced()
    units = model.units
    usual = Dimension(standards.rounded_down(_WIDTH_SHARE * model.rings[0].outer_diameter.nominal))
    usual = next((width for width in model.widths if width), usual)
    widths = tuple(standards.faced(width or usual, units) for width in model.widths)
    plays = zip(seat_plays(model), model.frictions, strict=False)
    seats = tuple(_filled(play, friction, units) for play, friction in plays)
    shaft = model.shaft_diameter or fitted(model.rings[2].bore.nominal, "k6", units)
    # A seat lets its ring tilt by twice its play over its width. Four parts share the sum.
    spans = (min(w.high for w in widths[max(n - 1, 0) : n + 1]) for n in range(3))
    room = sum(2 * max(s.play[0], 0) / span for s, span in zip(seats, spans, strict=True) if s.play)
    can_be_made = room / 4 * min(w.nominal for w in widths) >= _FINEST_FORM * millimetre(units)
    pins, keyway = _drive_pins(model.rings[0], units), _keyway(model, widths[2])
    return RingSet(model, widths, seats, shaft, pins, keyway, room / 4 if can_be_made else None)


def keyway_wall(ring: Ring, keyway: Keyway) -> float:
    ends = (ring.eccentricity.low, ring.eccentricity.high)
    return min(keyway.wall(ring.outer_diameter.low, ring.bore, end) for end in ends)


def ring_parts(rings: RingSet, centres: Sequence[complex]) -> list[Part]:
    """`centres` are O, A, B and C. Each ring has its bore towards +x."""
    parts = []
    for index, ring in enumerate(rings.model.rings):
        at = ring.eccentricity.nominal
        holes: list[Contour] = [disc(ring.bore.nominal, at)]
        if index == 0 and rings.pins:
            holes += [disc(rings.pins.diameter.nominal, place) for place in rings.pins.places]
        if index == 2 and rings.keyway:
            holes = [moved(rings.keyway.in_hub(), at, 180)]
        slab = Slab([disc(ring.outer_diameter.nominal), *holes], rings.back(index), rings.front)
        turn = degrees_of(centres[index + 1] - centres[index])
        link = f"ring-{index + 1}"
        sizes = given(
            outer_diameter=ring.outer_diameter, bore=ring.bore, eccentricity=ring.eccentricity
        )
        sizes["width"] = PartSize(rings.widths[index], given=bool(rings.model.widths[index]))
        parts.append(
            Part(
                f"Ring {index + 1}",
                [slab],
                centres[index],
                turn,
                link=link,
                material=rings.model.specification.stock(link).material,
                sizes=sizes,
                features=[ring],
                blank=Blank(link, _circles(ring, "nominal"), _circles(ring, "middle")),
            )
        )
    return parts


def _circles(ring: Ring, which: str) -> tuple[Circle, Circle]:
    """About its outer centre, with its bore towards +x."""
    size = attrgetter(which)
    return disc(size(ring.outer_diameter)), disc(size(ring.bore), size(ring.eccentricity))


def filling_part(rings: RingSet, index: int, centre: complex) -> Part:
    """A bush, or the room that a rolling bearing takes."""
    model, seat = rings.model, rings.seats[index]
    noun = {"bush": "Bush", "rollers": "Caged rollers", "balls": "Ball bearing"}[seat.filling]
    back = max(rings.back(index), rings.back(max(index - 1, 0)))
    diameters = seat.hole.nominal, seat.pin.nominal
    room = tube(f"{noun} of ring {index + 1}", diameters, back, rings.front, centre)
    if seat.filling == "bush":
        return _bush(rings, index, room)
    sizes = (seat.pin.nominal, seat.hole.nominal, room.end - room.start)
    standard = f"{'×'.join(amount(each, '', 5) for each in sizes)} {model.units}"
    rollers = list(_rollers_in(seat, index, room)) if seat.filling == "rollers" else []
    return replace(room, standard=standard, features=[seat], pieces=rollers)


def _bush(rings: RingSet, index: int, room: Part) -> Part:
    """It is pressed into the part around it."""
    seat, friction = rings.seats[index], rings.model.frictions[index]
    band = grade(seat.hole.nominal, 6, rings.model.units)
    lower, upper = (round(seat.hole.upper + n * band, 9) for n in (1, 2))
    width = min(rings.widths[max(index - 1, 0) : index + 1], key=lambda each: each.nominal)
    return replace(
        room,
        link=f"ring-{index}" if index else "housing",
        material=BUSH_MATERIALS.get(friction.name or "") if friction else None,
        sizes=proposed(
            outside=Dimension(seat.hole.nominal, lower, upper), bore=seat.size, width=width
        ),
        features=[seat],
    )


def _rollers_in(seat: FilledSeat, index: int, room: Part) -> Iterator[Part]:
    """Their number is for show: the cage's maker chooses it."""
    size = seat.size.nominal
    middle = (seat.hole.nominal + seat.pin.nominal) / 2
    count = min(int(math.pi / math.asin(size / middle) / _ROLLER_PITCH), _MOST_ROLLERS)
    for place in around(count, middle, room.centre):
        yield tube(f"Rollers of ring {index + 1}", [size], room.start, room.end, place)


def _filled(known: SeatPlay, friction: Friction | None, units: Units) -> FilledSeat:
    seat, mm = known.seat, millimetre(units)
    pin = seat.pin
    assert pin is not None
    wanted = None if known.least is None or known.most is None else (known.least, known.most)
    rolls = not friction or friction.rolling or friction.high < _ROLLS_BELOW
    hole = seat.hole
    if hole is None and rolls:
        gap = standards.rounded_down(_ROLLER_GAP_SHARE * pin.nominal / mm, 1) * mm
        hole = fitted(round(pin.nominal + 2 * gap, 9), "G6", units)
    if hole and not seat.plain and rolls:
        balls = friction and friction.name == "ball bearing"
        filling: Filling = "balls" if balls else "rollers"
        nominal, tightest = round((hole.nominal - pin.nominal) / 2, 9), (hole.low - pin.high) / 2
        spare = (tightest - nominal - (wanted[0] if wanted else _GAUGE * mm)) / mm
        upper = min(math.floor(1000 * spare + 1e-6) / 1000, 0.0) * mm
        size = Dimension(nominal, round(upper - _GAUGE * mm, 12), upper)
        gives = tightest - size.high, (hole.high - pin.low) / 2 - size.low
    else:
        filling = "bush" if hole and not seat.plain else "plain"
        size = hole if hole and seat.plain else _running_bore(pin, wanted, units)
        hole, gives = hole or size, ((size.low - pin.high) / 2, (size.high - pin.low) / 2)
    toleranced = pin.stated and (hole.stated or filling == "bush") and filling != "balls"
    slack = 1e-9 * pin.nominal
    keeps = wanted and wanted[0] - slack <= gives[0] and gives[1] <= wanted[1] + slack
    play = wanted or (gives if toleranced else None)
    to_suit = bool(wanted and not (toleranced and keeps))
    return FilledSeat(seat.name, hole, pin, filling, size, play, to_suit)


def _running_bore(pin: Dimension, play: tuple[float, float] | None, units: Units) -> Dimension:
    least = play[0] if play else standards.rounded_down(_RUNNING_PLAY * pin.nominal, 1)
    lower, band = pin.upper + 2 * least, grade(pin.nominal, 7, units)
    room = pin.lower + 2 * play[1] - lower if play else band
    band = min(band, room) if room >= grade(pin.nominal, 5, units) else band
    return Dimension(pin.nominal, round(lower, 9), round(lower + band, 9))


def _drive_pins(ring: Ring, units: Units) -> DrivePins | None:
    """The largest that leave their own diameter of wall on both sides."""
    mm, ray, at = millimetre(units), cmath.rect(1, _PIN_ANGLE), ring.eccentricity
    inner = at.nominal * ray.real + math.sqrt(
        max(ring.bore.nominal**2 / 4 - (at.nominal * ray.imag) ** 2, 0)
    )
    middle = ray * (max(inner, 0) + ring.outer_diameter.nominal / 2) / 2 / mm
    place = complex(round(2 * middle.real), round(2 * middle.imag)) / 2 * mm
    to_bore = min(abs(place - end) for end in (at.low, at.high)) - ring.bore.high / 2
    room = min(ring.outer_diameter.low / 2 - abs(place), to_bore, place.imag) - 0.1 * mm
    fitting = [each * mm for each in standards.PIN_DIAMETERS[1:] if 1.5 * each * mm <= room]
    if not fitting:
        return None
    size = fitted(fitting[-1], "H7", units)
    return DrivePins(size, place, room - size.high / 2)


def _keyway(model: EccentricBearing, width: Dimension) -> Keyway | None:
    """None unless a key fits, and leaves a wall as thick as its keyway is deep."""
    ring, shaft, units = model.rings[2], model.shaft_diameter, model.units
    keyway = standards.keyway_for(ring.bore.nominal, units)
    if not keyway or (shaft and not math.isclose(shaft.nominal, ring.bore.nominal)):
        return None
    has_key = standards.key_length(width.nominal - 2 * millimetre(units), units)
    return keyway if has_key and keyway_wall(ring, keyway) >= keyway.hub_depth else None
