"""Cases in which a single bound stands between a false claim and its proof."""

import cmath
import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from scipy.optimize import minimize

from linkwright import Drive, Joint, Limit, Linkage, analyse_tolerance
from linkwright.kinematics.outputs import output_named
from linkwright.model.dimensions.text import parse_clearance
from linkwright.progress import silent
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof.limits import limit_is_proved
from linkwright.tolerance.proof.verdict import proved
from linkwright.tolerance.with_play.analysis import PlayStudy
from support.linkages import apex, as_loops, band, slider_crank, xy

CRANK = 35


@pytest.fixture(autouse=True)
def _quietly():
    with np.errstate(all="ignore"):
        yield


def loose(model, play, names=None):
    """With this play in the named joints, or in all."""
    clearance = parse_clearance(play)
    joints = (
        replace(joint, clearance=clearance) if names is None or joint.name in names else joint
        for joint in model.joints
    )
    return replace(model, joints=tuple(joints))


def is_guaranteed_on_play(model):
    return analyse_tolerance(model, verdict_only=True).with_play.verdict == "guaranteed"


@pytest.mark.parametrize("solved", [lambda model: model, as_loops], ids=["dyads", "loops"])
@pytest.mark.parametrize(("share", "kept"), [(0.99, False), (1.5, True)])
def test_the_proof_of_a_limit_counts_the_play(solved, share, kept):
    # An error along the rod moves the slider by 1 / cos of the rod's slope, whose sine is at most
    # 30 / 50. The rod's tolerance is such an error, and so is the play of the crank pin.
    worst = (0.02 + 0.05) / 0.8
    model = solved(loose(slider_crank(30, 50, 0), 0.05, ["A"]))
    limits = {"B.x": Limit(-share * worst, share * worst, about_nominal=True)}
    sizes = {**model.dimensions, "A-B": band(50, 0.02)}
    batch = Batch(replace(model, dimensions=sizes, limits=limits))
    assert limit_is_proved(batch, output_named(batch.shapes, "B.x"), silent) == kept


def two_four_bars(*couplers):
    """Side by side, each on its own crank. Crank 40, rocker 71, frame 100; couplers ±0.25."""
    points, links, sizes, drives = {}, {"ground": []}, {}, []
    for n, coupler in enumerate(couplers):
        o, a, b, c = (f"{name}{n}" for name in "OABC")
        pin = cmath.rect(40, 1)
        spots = {o: 0j, a: pin, b: apex(pin, 100, coupler, 71), c: 100 + 0j}
        points |= {name: xy(spot + 200j * n) for name, spot in spots.items()}
        links["ground"] += [o, c]
        links |= {f"crank{n}": [o, a], f"coupler{n}": [a, b], f"rocker{n}": [c, b]}
        sizes[f"{a}-{b}"] = band(coupler, 0.25)
        drives.append(Drive(o))
    return as_loops(Linkage("pair", points, links, (), tuple(drives), sizes))


@pytest.mark.parametrize(
    ("couplers", "sound"), [((90, 90), True), ((69.25, 90), False), ((90, 69.25), False)]
)
def test_every_set_of_loops_must_be_proved(couplers, sound):
    # A coupler of 69 lies in line with its rocker, as 69 + 71 = 40 + 100. That unit does not jam,
    # so no witness ends the proof.
    found = proved(Batch(two_four_bars(*couplers)), effort=0.05)
    assert found.verdict == ("guaranteed" if sound else "unproven")


def three_cranks(third, angle, travel, sizes):
    """Parallel cranks on the pivots O, P and Q, drawn at `angle` degrees, under one coupler."""
    pivots = {"O": 0j, "P": 120 + 0j, "Q": third}
    arm = cmath.rect(CRANK, math.radians(angle))
    pins = {name: pivot + arm for name, pivot in zip("ABC", pivots.values(), strict=True)}
    points = {name: xy(spot) for name, spot in (pivots | pins).items()}
    links = {"ground": "OPQ", "left": "OA", "right": "PB", "middle": "QC", "coupler": "ABC"}
    return Linkage("cranks", points, links, (), (Drive("O", travel=travel),), sizes)


@pytest.mark.parametrize(("share", "enough"), [(0.99995, False), (1.002, True)])
def test_the_play_must_suffice_between_two_steps(share, enough):
    # The middle pivot is too high by e, which is e·sin(angle) along its crank. That crank bears
    # twice what each outer one does, and each has two pins, so at 90° every pin needs e / 4.
    # The steps are at 89° and 91°, where 0.99985 of that would do.
    error = 0.0001
    model = three_cranks(60 + 0j, 51, (0, 80), {"Q.y": band(0, error)})
    assert is_guaranteed_on_play(loose(model, share * error / 4)) == enough


def least_offset(pivots, cranks, degrees):
    """The least that the largest of the six pin offsets can be, by a search without linearising."""
    pivots = np.array(pivots)
    angle = math.radians(degrees)

    def squared_offsets(x):
        feet = x[0:3] + 1j * x[3:6]
        tips = pivots + feet + cranks * np.exp(1j * (angle + np.array([0, x[6], x[7]]) / CRANK))
        holes = cmath.rect(CRANK, angle) + complex(x[8], x[9]) + pivots * cmath.exp(0.01j * x[10])
        return np.abs(np.append(feet, holes - tips)) ** 2

    found = minimize(
        lambda x: x[11],
        np.append(np.full(11, 0.01), 0.1),
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda x: 100 * (x[11] - squared_offsets(x))},
        options={"ftol": 1e-12, "maxiter": 300},
    )
    return math.sqrt(squared_offsets(found.x).max())


def test_the_play_must_cover_the_second_order():
    third = 60 - 60j
    short, long = (
        max(least_offset([0, 120, third], [CRANK, CRANK, crank], at) for at in (30, 31))
        for crank in (CRANK - 1, CRANK + 1)
    )
    # To first order the two would need the same play, their mean.
    assert long > 1.03 * short
    model = three_cranks(third, 30, (0, 1), {"Q-C": band(CRANK, 1)})
    assert not is_guaranteed_on_play(loose(model, 0.995 * long))
    assert is_guaranteed_on_play(loose(model, 1.3 * long))


def two_rods_on_one_pin(shortfall, play):
    """The crank holds the pin. The second rod and its rocker can fall short of 40 + 100."""
    pin = cmath.rect(40, 1)
    spots = {"O": 0j, "A": pin, "C": 100 + 0j, "E": -100j}
    spots |= {"B": apex(pin, 100, 120, 80), "D": apex(pin, -100j, 70.1, 70)}
    points = {name: xy(spot) for name, spot in spots.items()}
    # Listed before the crank, the first rod has both joints: one to the crank, one to the second.
    links = {"ground": "OCE", "first": "AB", "crank": "OA", "second": "AD"}
    links |= {"first rocker": "CB", "second rocker": "ED"}
    clearance = parse_clearance(play)
    joints = (
        Joint("A:crank", "revolute", "A", ("first", "crank"), clearance=clearance, pin_in="crank"),
        Joint("A:second", "revolute", "A", ("first", "second"), clearance=clearance),
    )
    sizes = {"A-D": band(70.1, 0.1 + shortfall)}
    return Linkage("two rods", points, links, joints, (Drive("O"),), sizes)


@pytest.mark.parametrize(("shortfall", "enough"), [(0.045, True), (0.055, False)])
def test_a_rod_on_a_shared_pin_has_only_the_play_of_its_own_bore(shortfall, enough):
    model = two_rods_on_one_pin(shortfall, 0.05)
    assert is_guaranteed_on_play(model) == enough
    # Allocation asks this instead of the verdict.
    assert PlayStudy(Batch(model)).is_proved() == enough


def test_the_yield_of_a_rod_on_a_shared_pin_counts_only_its_own_bore():
    # The rod is 70.1 with σ = 0.1, and may be as short as 70 − 0.05.
    found = analyse_tolerance(two_rods_on_one_pin(0.2, 0.05), samples=1000, steps=2, seed=0)
    assert found.with_play.yield_ == pytest.approx(NormalDist().cdf(1.5), abs=0.025)
