"""The bought parts of the unit around the rings, each as the room that it takes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linkwright.geometry.outlines import around, disc
from linkwright.geometry.slab import Slab
from linkwright.parts import standards
from linkwright.parts.bearing.mounting import BACK_SCREWS, BOLT_HOLES, Mounting, made_parts, stepped
from linkwright.parts.part import Part, tube
from linkwright.parts.standards import TAP_DRILL, Keyway

_HEAD_TO_THREAD = 1.6
_NUT_TO_THREAD = 0.8


def bought_parts(unit: Mounting, centres: Sequence[complex]) -> Iterator[Part]:
    """`centres` are O, A, B and C."""
    o, a, _, c = centres
    _, shaft, flange, *_ = made_parts(unit, centres)
    yield from _ball_bearings(unit, c)
    yield from _dowel_pins(unit, o, a)
    yield from _keys(unit, shaft, flange)
    yield from _screws(unit, o, c)


def _sizes(unit: Mounting, *lengths: float) -> str:
    return "×".join(f"{each / unit.mm:.4g}" for each in lengths)


def _ball_bearings(unit: Mounting, axis: complex) -> Iterator[Part]:
    outside, bore, width = unit.seat.nominal, unit.journal.nominal, unit.bearing_width
    number = standards.ball_bearing_number(round(bore / unit.mm))
    standard = f"{number}-2Z, {_sizes(unit, bore, outside, width)}"
    for back in (unit.shoulder - width, unit.shoulder - 2 * width - unit.collar.nominal):
        room = tube("Ball bearing", (outside, bore), back, back + width, axis)
        yield replace(room, standard=standard)


def _dowel_pins(unit: Mounting, o: complex, a: complex) -> Iterator[Part]:
    size = unit.pins.diameter.nominal
    standard = f"ISO 8734, {_sizes(unit, size, unit.pin_length)}-A"
    _, longest = standards.PIN_RANGES[round(size / unit.mm, 6)]
    if round(unit.pin_length / unit.mm) > longest:
        standard = f"Like {standard}"
    direction = (a - o) / abs(a - o)
    end = unit.pin_start + unit.pin_length
    for place in unit.pins.places:
        pin = tube("Dowel pin", [size], unit.pin_start, end, o + direction * place)
        yield replace(pin, link="ring-1", standard=standard)


def _keys(unit: Mounting, shaft: Part, flange: Part) -> Iterator[Part]:
    def key(name: str, keyway: Keyway, start: float, length: float, on: Part) -> Part:
        slab = Slab([keyway.key()], start, start + length)
        standard = f"{keyway.label}×{_sizes(unit, length)}"
        return Part(name, [slab], on.centre, on.turn, link=on.link, standard=standard)

    rings = unit.rings
    length = standards.key_length(rings.widths[2].nominal - 2 * unit.mm, rings.model.units)
    if rings.keyway and length:
        yield key("Key of ring 3", rings.keyway, rings.back(2), length, shaft)
    for start, on in ((shaft.start, shaft), (flange.end - unit.end_key, flange)):
        yield key("Key for a coupling", unit.end_keyway, start, unit.end_key, on)


def _screws(unit: Mounting, o: complex, c: complex) -> Iterator[Part]:
    screw = unit.screw
    direction = (c - o) / abs(c - o)
    shank = disc(TAP_DRILL * screw)
    head = disc(_HEAD_TO_THREAD * screw)

    def on_circle(
        part: Part, standard: str, centre: complex, count: int, circle: float
    ) -> Iterator[Part]:
        for place in around(count, circle):
            yield replace(
                part, centre=centre + direction * place, link="housing", standard=standard
            )

    top = unit.depth.nominal + screw
    bolt = stepped("Screw, front", [top - unit.bolt_length, top, top + screw], [shank], [head])
    standard = f"ISO 4762, M{_sizes(unit, screw, unit.bolt_length)}-8.8"
    if not unit.has_listed_bolts:
        standard = f"Like {standard}"
    yield from on_circle(bolt, standard, o, BOLT_HOLES // 2, unit.bolt_circle)

    floor = -2 * screw
    nut = stepped("Nut", [floor - _NUT_TO_THREAD * screw, floor], [head, shank])
    yield from on_circle(nut, f"ISO 4032, M{unit.thread}-8", o, BOLT_HOLES // 2, unit.bolt_circle)

    seat = unit.back - screw
    length = standards.SCREWS[unit.thread][1] * unit.mm
    bolt = stepped("Screw, back", [seat - screw, seat, seat + length], [head], [shank])
    standard = f"ISO 4762, M{_sizes(unit, screw, length)}-8.8"
    yield from on_circle(bolt, standard, c, BACK_SCREWS, unit.back_circle)
