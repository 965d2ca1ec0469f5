"""The kinematic scheme of a planetary train, with its working circles to scale."""

from collections.abc import Iterator

from linkwright.geometry.curves import Line, Polyline
from linkwright.machines.planetary.result import GearTrain
from linkwright.model.machines.planetary import Planetary
from linkwright.output.dimensions import Linear
from linkwright.output.drawing import View
from linkwright.output.shapes import CentreLine, Label, Shape


def scheme_view(model: Planetary, train: GearTrain) -> View:
    """From the left: wheel 1 on its shaft, the fixed wheel 4, then the carrier."""
    distance = train.centre_distance
    z1, z2, z3, z4 = train.teeth
    signs = model.signs
    planets = [distance * z2 / (z1 + signs[0] * z2), distance * z3 / (z4 + signs[1] * z3)]
    contacts = [distance - sign * radius for sign, radius in zip(signs, planets, strict=True)]
    # The scheme is proportioned by this, since face widths are not designed here.
    unit = (distance + max(planets)) / 16
    if model.simple:
        return _simple_view(distance, contacts, unit)
    first, second = 0.0, (2 if model.linked else 6) * unit
    arm = second + (6 if model.scheme == "AA" else 3) * unit
    shapes: list[Shape | Linear] = [
        CentreLine((-6 * unit, 0), (second + 10 * unit, 0)),
        *_planet(model, distance, planets, (first, second), unit),
        *_carrier(distance, second, arm, unit),
        *(_suns if model.scheme == "AA" else _rings)(contacts, second, unit),
        Line((-6 * unit, 0), (0 if model.scheme == "AA" else -2 * unit, 0)),
        *_bearing(-4.5 * unit, 0, unit, grounded=True),
        Linear((second + 10 * unit, 0), (arm, distance), side="right"),
    ]
    notes = ["Wheel 4 is fixed. H is the carrier. Working circles are to scale, widths are not."]
    notes += ["2 and 3 are one wheel, on two working circles."] if model.linked else []
    return View(f"Scheme {model.scheme}{', linked' if model.linked else ''}", shapes, notes)


def _simple_view(distance: float, contacts: list[float], unit: float) -> View:
    """From the left: the sun's shaft, the three wheels in one plane, then the carrier."""
    (sun, ring), gap = contacts, 0.25 * unit
    shapes: list[Shape | Linear] = [
        CentreLine((-6 * unit, 0), (10 * unit, 0)),
        Line((-6 * unit, 0), (0, 0)),
        *_bearing(-4.5 * unit, 0, unit, grounded=True),
        *_carrier(distance, 0, 3 * unit, unit),
        Linear((10 * unit, 0), (3 * unit, distance), side="right"),
    ]
    for low, high, name in ((-sun, sun - gap, "Sun"), (sun, ring, "Planet")):
        shapes += [Line((0, low), (0, high)), _tick(0, low, unit), _tick(0, high, unit)]
        shapes.append(Label((0, (low + 3 * high) / 4), name, towards=180))
    for end in (-1, 1):
        teeth, frame = end * (ring + gap), end * (ring + gap + unit)
        shapes += [_tick(0, teeth, unit), Line((0, teeth), (0, frame))]
        shapes += _wall(complex(0, frame), end * 1j, unit)
    shapes.append(Label((unit, ring + unit), "Ring", towards=0))
    note = "The ring is fixed. H is the carrier. Working circles are to scale, widths are not."
    return View("Scheme AI", shapes, [note])


def _planet(
    model: Planetary, height: float, radii: list[float], places: tuple[float, float], unit: float
) -> Iterator[Shape]:
    yield Line((places[0], height), (places[1], height))
    for x, radius, name, side in zip(places, radii, "23", (180, 0), strict=True):
        yield Line((x, height - radius), (x, height + radius))
        yield from (_tick(x, height + radius * end, unit) for end in (-1, 1))
        yield Label((x, height + model.sign * radius / 2), name, towards=side)


def _carrier(height: float, planet: float, arm: float, unit: float) -> Iterator[Shape]:
    yield Line((planet, height), (arm + 0.8 * unit, height))
    yield from _bearing(arm, height, unit, grounded=False)
    yield Polyline([(arm, height - 0.4 * unit), (arm, 0), (planet + 10 * unit, 0)])
    yield from _bearing(planet + 8.5 * unit, 0, unit, grounded=True)
    yield Label((arm, height / 2), "H", towards=0)


def _suns(radii: list[float], second: float, unit: float) -> Iterator[Shape]:
    for x, radius, name in ((0, radii[0], "1"), (second, radii[1], "4")):
        yield Line((x, -radius), (x, radius))
        yield from (_tick(x, y, unit) for y in (radius - 0.25 * unit, -radius))
        yield Label((x, -radius / 2), name, towards=180 if name == "1" else 0)
    yield Line((second, 0), (second + 3 * unit, 0))
    yield from _wall(complex(second + 3 * unit), 1, unit)


def _rings(radii: list[float], second: float, unit: float) -> Iterator[Shape]:
    for end in (-1, 1):
        top, fixed = (end * (radius + 0.25 * unit) for radius in radii)
        beyond = top + end * unit
        yield Polyline([(0, top), (0, beyond), (-2 * unit, beyond), (-2 * unit, 0)])
        yield from (_tick(0, top, unit), _tick(second, fixed, unit))
        yield Line((second, fixed), (second, fixed + end * unit))
        yield from _wall(complex(second, fixed + end * unit), end * 1j, unit)
    yield Label((-2 * unit, radii[0] / 2), "1", towards=180)
    yield Label((second + unit, radii[1] + unit), "4", towards=0)


def _tick(x: float, y: float, unit: float) -> Line:
    return Line((x - 0.6 * unit, y), (x + 0.6 * unit, y))


def _bearing(x: float, y: float, unit: float, grounded: bool) -> Iterator[Shape]:
    yield from (_tick(x, y + side * 0.4 * unit, unit) for side in (-1, 1))
    if grounded:
        yield Line((x, y - 0.4 * unit), (x, y - 1.4 * unit))
        yield from _wall(complex(x, y - 1.4 * unit), -1j, unit)


def _wall(at: complex, into: complex, unit: float) -> Iterator[Line]:
    """The frame: a line through `at`, hatched on the side of `into`."""

    def point(along: float, deep: float) -> tuple[float, float]:
        place = at + into * complex(deep, along) * unit
        return place.real, place.imag

    yield Line(point(-1, 0), point(1, 0))
    for along in (-0.5, 0, 0.5, 1):
        yield Line(point(along, 0), point(along - 0.5, 0.5), "thin")
