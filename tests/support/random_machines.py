"""Seeded models of every kind, as a designer would type them, with good and bad ones among them."""

import numpy as np

from linkwright.model.files.model_file import loads
from support.linkages import apex

_FOUR_BAR = """
kind = "linkage"
points = {{ O = [0, 0], A = [0, {crank}], B = [{pin.real}, {pin.imag}], C = [100, 0] }}
drive = {{ joint = "O"{travel} }}
[links]
ground = ["O", "C"]
crank = ["O", "A"]
coupler = ["A", "B"]
rocker = ["C", "B"]
"""
_SLIDER_CRANK = """
kind = "linkage"
points = {{ O = [0, 0], A = [40, 0], B = [{end}, 0] }}
links = {{ ground = ["O"], crank = ["O", "A"], rod = ["A", "B"], ram = ["B"] }}
drive = {{ joint = "O"{travel} }}
loads = [{{ link = "ram", at = "B", force = [-100, 0] }}]
[joints.guide]
type = "prismatic"
at = "B"
links = ["ground", "ram"]
axis = [1, 0]
friction = {friction}
"""
_BEARING = """
kind = "eccentric-bearing"
offset = "4 ±0.02"
{friction}
rings = [
    {{ eccentricity = "10 ±0.02", outer_diameter = "160 g6", bore = "125 H7" }},
    {{ eccentricity = "{middle} ±0.02", outer_diameter = "125 g6", bore = "90 H7" }},
    {{ eccentricity = "10 ±0.02", outer_diameter = "90 g6", bore = "40 H7" }},
]
"""
_ROLLING = """
kind = "rolling-eccentric"
outer_radius = 80
inner_radius = 56
eccentricity = 4
least_body_radius = {least}
"""
_PLANETARY = """
kind = "planetary"
scheme = "II"
linked = true
planets = {planets}
teeth = [72, 24, 24, 69]
modules = [2, 2]
"""


def random_machine(seed):
    """The kind goes by the seed's remainder, so that any eight in a row have them all."""
    random = np.random.default_rng(seed)
    makers = (_four_bar, _slider_crank, _bearing, _four_bar, _slider_crank, _bearing, _four_bar)
    text = makers[seed % 8](random) if seed % 8 < 7 else _geared(random, seed % 16 < 8)
    return loads(f'format = 1\nname = "machine {seed}"\n{text}')


def _general(random):
    grade = random.choice(["", "f", "f", "m", "m"])
    return f'general_tolerance = "ISO 2768-{grade}"' if grade else ""


def _travel(random):
    return f", travel = [0, {random.integers(30, 100)}]" if random.random() < 0.5 else ""


def _four_bar(random):
    crank = int(random.integers(20, 45))
    # It turns fully if coupler and rocker together are longer than crank and frame.
    coupler = 30 + crank + random.choice([-3, 0.4, 20, 30, 40])
    pin = complex(apex(1j * crank, 100, coupler, 70))
    text = _general(random) + _FOUR_BAR.format(crank=crank, pin=pin, travel=_travel(random))
    if random.random() < 0.7:
        text += f'[limits]\n"rocker.angle" = "±{random.uniform(0.4, 2.5):.2f}"\n'
    if random.random() < 0.3:
        text += '[joints.A]\nclearance = "8 H9/d9"\n'
    return text


def _slider_crank(random):
    sizes = {"end": random.integers(88, 130), "friction": random.choice([0.1, 0.6, 0.9, 1.3])}
    text = _general(random) + _SLIDER_CRANK.format(travel=_travel(random), **sizes)
    if random.random() < 0.5:
        text += f'[limits]\n"B.x" = "±{random.uniform(0.3, 1.5):.2f}"\n'
    return text


def _bearing(random):
    friction = random.choice(["", "friction = 0.002", "friction = 0.002", 'friction = "bronze"'])
    return _BEARING.format(friction=friction, middle=random.choice([4.03, 7, 9]))


def _geared(random, rolling):
    if rolling:
        return _ROLLING.format(least=random.choice([5, 11]))
    return _PLANETARY.format(planets=random.choice([3, 4]))
