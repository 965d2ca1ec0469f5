"""Linkages that several tests and benchmarks share."""

import cmath
import math
from dataclasses import replace

import numpy as np

from linkwright import Dimension, Drive, Joint, Linkage

FOUR_BAR_LINKS = {
    "ground": ["O", "C"],
    "crank": ["O", "A"],
    "coupler": ["A", "B"],
    "rocker": ["C", "B"],
}
FOUR_BAR_KEYS = ("O-A", "A-B", "C-B", "O-C")


def xy(point):
    return (point.real, point.imag)


def band(nominal, half_width, **more):
    return Dimension(nominal, -half_width, half_width, stated=True, **more)


def apex(start, end, near, far, side=1):
    """A triangle's third corner by the law of cosines, in angles: not the solver's formula."""
    base = np.abs(end - start)
    cosine = (near**2 + base**2 - far**2) / (2 * near * base)
    with np.errstate(invalid="ignore"):
        return start + near * np.exp(1j * (np.angle(end - start) + side * np.arccos(cosine)))


def four_bar(a, b, c, d, angle=60.0, tolerance=0.0, side=1, **drive):
    """Crank, coupler, rocker and frame, drawn with the crank at `angle` degrees."""
    pin = cmath.rect(a, math.radians(angle))
    points = {"O": (0, 0), "A": xy(pin), "B": xy(apex(pin, d, b, c, side)), "C": (d, 0)}
    sizes = dict(zip(FOUR_BAR_KEYS, (band(size, tolerance) for size in (a, b, c, d)), strict=True))
    return Linkage("four-bar", points, FOUR_BAR_LINKS, (), (Drive("O", **drive),), sizes)


def slider_crank(crank, rod, offset, tolerance=0.0):
    points = {"O": (0, 0), "A": (crank, 0), "B": (crank + math.sqrt(rod**2 - offset**2), offset)}
    return Linkage(
        "slider-crank",
        points,
        {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "slider": ["B"]},
        (Joint("slide", "prismatic", "B", ("ground", "slider"), (1, 0, 0)),),
        (Drive("O"),),
        {"O-A": band(crank, tolerance), "A-B": band(rod, tolerance)},
    )


def triad(crank=12.0):
    points = {"O": (0, 0), "A": (crank, 0), "P": (70, 45), "Q": (130, 50), "R": (100, 100)}
    links = {
        "ground": ["O", "G", "H"],
        "crank": ["O", "A"],
        "first": ["A", "P"],
        "second": ["G", "Q"],
        "third": ["H", "R"],
        "plate": ["P", "Q", "R"],
    }
    return Linkage("triad", points | {"G": (150, -20), "H": (30, 135)}, links, (), (Drive("O"),))


def rssr():
    """A crank about z, and a rocker about x."""
    points = {"O": (0, 0, 0), "A": (20, 0, 0), "B": (30, 90, 60), "C": (30, 90, 0)}
    joints = (
        Joint("A", "spherical", "A", ("crank", "coupler")),
        Joint("B", "spherical", "B", ("coupler", "rocker")),
        Joint("C", "revolute", "C", ("ground", "rocker"), (1, 0, 0)),
    )
    return Linkage("RSSR", points, FOUR_BAR_LINKS, joints, (Drive("O"),))


def as_loops(model):
    """The same motion, but solved by Newton's method: the last hinge is a ball joint."""
    hinge = [joint for joint in model.joints if joint.type == "revolute"][-1]
    return replace(
        model,
        joints=(*(j for j in model.joints if j is not hinge), replace(hinge, type="spherical")),
    )


def chain(link_count):
    """A crank and a row of rockers, each driven by the one before."""
    points = {"G0": (0, 0), "P0": (0, 10)}
    links = {"ground": ["G0"], "crank": ["G0", "P0"]}
    for n in range(1, link_count // 2):
        points |= {f"G{n}": (100 * n, -40), f"P{n}": (100 * n, 10 + n % 3)}
        links["ground"].append(f"G{n}")
        links |= {f"rod{n}": [f"P{n - 1}", f"P{n}"], f"rocker{n}": [f"G{n}", f"P{n}"]}
    return Linkage("chain", points, links, (), (Drive("G0"),))


def random_linkage(random, dyads=2):
    """A crank and dyads of any of the five kinds, hung on random links in a random pose."""
    points = {"O": (0.0, 0.0), "A": xy(cmath.rect(random.uniform(5, 25), random.uniform(0, 7)))}
    links = {"ground": ["O"], "crank": ["O", "A"]}
    joints = []

    def join(kind, first, second):
        name = f"J{len(points)}"
        points[name] = tuple(random.uniform(-100, 100, 2))
        links[second].append(name)
        if kind == "R":
            links[first].append(name)
        else:
            axis = (*xy(cmath.rect(1, random.uniform(0, 7))), 0)
            joints.append(Joint(f"slide{name}", "prismatic", name, (first, second), axis))

    for number in range(dyads):
        kind = random.choice(["RRR", "RRR", "RRR", "RRP", "PRR", "RPR", "PRP", "RPP", "PPR"])
        placed, one, other = list(links), f"one{number}", f"other{number}"
        links[one], links[other] = [], []
        if number == 0 and kind[0] == "R":
            links[one].append("A")
        else:
            join(kind[0], placed[-1], one)
        join(kind[1], one, other)
        join(kind[2], placed[random.integers(len(placed) - 1)], other)
    return Linkage("random", points, links, tuple(joints), (Drive("O", 1.5, -0.7),))


def without_play(model):
    """Every joint states that it has none, so that no fit is proposed."""
    joints = tuple(replace(joint, clearance=Dimension(0.0, stated=True)) for joint in model.joints)
    return replace(model, joints=joints)


def with_diameters(model, diameter):
    joints = (replace(j, diameter=diameter) if j.kind.has_pin else j for j in model.joints)
    return replace(model, joints=tuple(joints))
