"""Flat loops on a slewing frame, judged by the law of cosines."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from linkwright import Coupling, Dimension, Drive, Joint, Limit, Linkage, analyse_tolerance
from linkwright.kinematics.outputs import output_named
from linkwright.progress import silent
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof.limits import limit_is_proved
from support.linkages import band

HEADING = math.radians(25)
OUT = np.array([math.cos(HEADING), math.sin(HEADING), 0])
ACROSS = tuple(np.cross(OUT, (0, 0, 1)))
DRAWN = {
    "O": 100 + 200j, "F": 100 - 100j, "K": 500 + 200j,
    "E": 1100 + 200j, "G": 800 + 200j, "H": 1100 + 600j, "T": 1100 - 500j,
}  # fmt: skip


def crane(lift=(-100, 150), fold=(-200, 100), **fields):
    """Each cylinder is drawn 500 long, between arms of 300 and 400: it is dead at 100 and 700."""
    points = {name: (*(z.real * OUT)[:2], z.imag) for name, z in DRAWN.items()} | {
        "S": (0, 0, -200)
    }
    links = {"ground": "S", "column": "SOF", "boom": "OKEG", "b1": "F", "r1": "K"}
    links |= {"b2": "G", "r2": "H", "jib": "EHT"}
    joints = [Joint("S", "revolute", "S", ("ground", "column"))]
    for at in "OFKEGH":
        both = tuple(link for link, own in links.items() if at in own)
        joints.append(Joint(at, "revolute", at, both, ACROSS))
    for name, start, end, both in (("lift", *"FK", ("b1", "r1")), ("fold", *"GH", ("b2", "r2"))):
        way = tuple(np.subtract(points[end], points[start]))
        joints.append(Joint(name, "prismatic", end, both, way))
    drives = Drive("lift", travel=lift), Drive("fold", travel=fold), Drive("S", travel=(-90, 90))
    return Linkage("crane", points, links, tuple(joints), drives, **fields)


def tip_height(lift, fold, jib=700.0):
    raised, folded = (
        math.acos((300**2 + 400**2 - (500 + stroke) ** 2) / (2 * 300 * 400)) - math.pi / 2
        for stroke in (lift, fold)
    )
    return 200 + 1000 * math.sin(raised) - jib * math.cos(raised - folded)


def test_a_general_tolerance_leaves_the_loops_flat_and_says_so():
    result = analyse_tolerance(crane(general_tolerance="ISO 2768-m"), verdict_only=True)
    assert result.verdict == "guaranteed" and "axes" in result.not_checked
    spatial = [key for key in result.dimensions if ".above" in key or ".tilt" in key]
    assert spatial and all(key.startswith("S.") for key in spatial)


@pytest.mark.parametrize("cylinder", ["lift", "fold"])
@pytest.mark.parametrize(("stroke", "verdict"), [(198.7, "guaranteed"), (199.2, "fails")])
def test_each_cylinder_jams_where_its_own_triangle_goes_flat(cylinder, stroke, verdict):
    sizes = {"O-F": 300, "O-K": 400, "E-G": 300, "E-H": 400}
    model = crane(
        **{cylinder: (-50, stroke)}, dimensions={k: band(v, 0.5) for k, v in sizes.items()}
    )
    assert analyse_tolerance(model, verdict_only=True).verdict == verdict


def test_a_round_ram_is_held_by_the_hinges():
    model = crane(general_tolerance="ISO 2768-m")
    joints = (replace(j, type="cylindrical") if j.kind.slides else j for j in model.joints)
    model = replace(model, joints=tuple(joints))
    assert analyse_tolerance(model, verdict_only=True).verdict == "guaranteed"


@pytest.mark.parametrize(("reach", "proved"), [(0.97, False), (1.1, True)])
def test_a_limit_is_proved_on_the_slewing_frame(reach, proved):
    # Only the slew moves, through 90°. The tip is 1100 from its axis.
    drives = Drive("S", travel=(0, 90)), Drive("lift", 0.0), Drive("fold", 0.0)
    model = replace(crane(limits={"T.y": Limit(0, 1100 * reach)}), drives=drives)
    batch = Batch(model)
    assert limit_is_proved(batch, output_named(batch.shapes, "T.y"), silent) == proved


def test_a_tilted_pin_strains_its_loop():
    model = crane(dimensions={"K.tilt_z(boom)": band(0, 0.1)})
    assert analyse_tolerance(model, verdict_only=True).verdict == "fails"


@pytest.mark.slow
def test_the_band_of_the_tip_covers_every_combination():
    model = crane(dimensions={"input": band(0, 0.2), "T.along(E-H)": band(700, 0.5)})
    model = replace(
        model,
        drives=(*model.drives[:2], Drive("S", 0.0)),
        limits={"T.z": Limit(-10, 10, about_nominal=True)},
    )
    found = analyse_tolerance(model, steps=11, samples=20)
    output = found.outputs["T.z"]
    for lift, nominal, ends in zip(found.input, output.nominal, output.worst_case, strict=True):
        errors = [
            tip_height(lift + ahead, fold, 700 + error) - tip_height(lift, fold)
            for fold, ahead, error in product(range(-200, 101), (-0.2, 0.2), (-0.5, 0.5))
        ]
        assert nominal == pytest.approx(tip_height(lift, 0))
        assert ends - nominal == pytest.approx((min(errors), max(errors)), abs=2e-3)
    assert output.every_combination and output.limit_proved


def wiper(crank, **fields):
    """A four-bar with a roller on its rod. Its rocker's sector turns a pinion."""
    points = {
        "O": (0, 0),
        "A": (crank, 0),
        "B": (100, 60),
        "D": (100, 0),
        "R": (70, 50),
        "P": (140, 0),
    }
    links = {
        "ground": "ODP",
        "crank": "OA",
        "rod": "ABR",
        "rocker": "DB",
        "roller": "R",
        "pinion": "P",
    }
    couplings = (Coupling(("D", "P"), -3.0),)
    return Linkage("wiper", points, links, (), (Drive("O"),), couplings=couplings, **fields)


@pytest.mark.parametrize(("error", "verdict"), [(9, "guaranteed"), (11, "fails")])
def test_an_idle_roller_and_a_driven_pinion_do_not_hinder_the_proof(error, verdict):
    # The rod is 100 long, so the crank passes the rocker's pivot while 100 − 20 > 100 − rocker.
    model = wiper(20, dimensions={"O-A": band(20, 0), "D-B": Dimension(60, -30 - error, 0)})
    assert analyse_tolerance(model, verdict_only=True).verdict == verdict
