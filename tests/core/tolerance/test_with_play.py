"""The verdict with play, against a direct search for the least pin offsets that close a unit."""

import cmath
import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from linkwright import (
    Drive,
    Joint,
    Linkage,
    LinkwrightError,
    allocate,
    analyse_tolerance,
    load,
    parse_dimension,
    save,
)
from linkwright.model.dimensions.text import parse_clearance
from support.linkages import band, four_bar, slider_crank, without_play, xy
from support.machines import report_of
from support.released import RELEASED


def loose(model, play, **more):
    joints = (replace(joint, clearance=parse_clearance(play), **more) for joint in model.joints)
    return replace(model, joints=tuple(joints))


def judged(model):
    return analyse_tolerance(model, verdict_only=True).with_play


def three_cranks(third=45 - 35j, error=0.1, travel=(-20, 50), angle=70, erring=("Q-C",)):
    pivots = {"O": 0j, "P": 120 + 0j, "Q": third}
    pins = {
        k: p + cmath.rect(35, math.radians(angle))
        for k, p in zip("ABC", pivots.values(), strict=True)
    }
    links = {"ground": "OPQ", "left": "OA", "right": "PB", "middle": "QC", "coupler": "ABC"}
    points = {name: xy(place) for name, place in (pivots | pins).items()}
    sizes = {key: band(35, error) for key in erring}
    return Linkage(
        "cranks",
        points,
        {k: [*v] for k, v in links.items()},
        (),
        (Drive("O", travel=travel),),
        sizes,
    )


def least_offset(pivots, cranks, angle):
    """The least that the largest of the six pin offsets can be, with the first crank at `angle`."""
    pivots, cranks = np.array(pivots), np.array(cranks)

    def offsets(x):
        feet = x[0:6:2] + 1j * x[1:6:2]
        tips = pivots + feet + cranks * np.exp(1j * (angle + np.array([0, x[6], x[7]]) / 35))
        held = (
            35 * cmath.exp(1j * angle) + complex(x[8], x[9]) + pivots * cmath.exp(1j * x[10] / 100)
        )
        return np.abs(np.append(feet, held - tips)) ** 2

    found = minimize(
        lambda x: x[11],
        np.append(np.full(11, 0.01), 0.1),
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda x: 100 * (x[11] - offsets(x))},
        options={"ftol": 1e-12, "maxiter": 300},
    )
    return math.sqrt(offsets(found.x).max())


@pytest.mark.versioned
@pytest.mark.parametrize("seed", range(3))
def test_a_third_crank_needs_the_play_that_a_direct_search_finds(seed):
    rng = np.random.default_rng(seed)
    third, error = complex(rng.uniform(20, 150), rng.uniform(-60, -20)), rng.uniform(0.03, 0.15)
    needed = max(
        least_offset([0, 120, third], [35, 35 + one, 35 + other], math.radians(70 + at))
        for one, other in product((-error, error), repeat=2)
        for at in np.linspace(-20, 50, 5)
    )
    model = three_cranks(third, error, erring=("P-B", "Q-C"))
    enough, short = judged(loose(model, 1.06 * needed)), judged(loose(model, 0.98 * needed))
    assert (enough.verdict, enough.dead_point, short.verdict) == ("guaranteed", False, "fails")
    assert short.demand.size / short.demand.play == pytest.approx(1 / 0.98, rel=0.02)
    cranks = [35, short.witness["P-B"], short.witness["Q-C"]]
    at = math.radians(70 + short.demand.input)
    assert least_offset([0, 120, third], cranks, at) > 0.98 * needed


def test_an_overconstrained_linkage_that_works_on_its_clearances_is_good():
    model = replace(loose(three_cranks(), 1.0), general_tolerance="ISO 2768-f")
    report = report_of(analyse_tolerance(loose(model, 0.25), verdict_only=True))
    assert report.status == "good"
    assert report.headline.startswith("Works on its clearances: the linkage is overconstrained")
    tight = report_of(analyse_tolerance(loose(model, 0.01), verdict_only=True))
    assert (tight.status, tight.data["with_play"]["verdict"]) == ("bad", "fails")


def test_a_failing_unit_is_found_where_only_some_joints_have_play():
    """The frame's pivots have none, and the rod's 0.04 cannot take up errors of 0.1 to 0.15."""
    model = load(RELEASED / "format-1" / "with-parts" / "coupling-rod.toml")
    assert judged(model).verdict == "fails"


def test_three_coupled_wheels_pass_their_dead_points_on_play():
    model = loose(three_cranks(60 + 0j, 0.05, travel=None), 0.06)
    result = analyse_tolerance(model, verdict_only=True)
    assert (result.with_play.verdict, result.with_play.dead_point) == ("guaranteed", True)
    assert report_of(result).status == "doubtful"


def test_what_would_do_does_and_the_yield_is_that_of_a_normal_error():
    model = loose(three_cranks(), "6 H7/g6")
    found = analyse_tolerance(model, samples=2000, steps=2, outputs=["B.x"]).with_play
    per_error = max(
        least_offset([0, 120, 45 - 35j], [35, 35, 35.1], math.radians(70 + at)) / 0.1
        for at in (-20, 15, 50)
    )
    assert found.yield_ == pytest.approx(math.erf(0.002 / per_error / (0.1 / 3) / 2**0.5), abs=0.04)
    remedy = found.remedy
    assert 1 < remedy.clearances["Q"] / (0.1 * per_error) < 1.2
    assert judged(loose(model, remedy.fits["Q"])).verdict == "guaranteed"
    assert 0.8 < remedy.dimensions["Q-C"].half_width * per_error / 0.002 < 1


@pytest.mark.parametrize(
    "lengths", [(50, 300, 50, 300), (40, 100, 70, 129.9), (40, 100, 70, 130.5)]
)
def test_at_a_dead_point_of_a_four_bar_the_four_plays_add(lengths):
    crank, coupler, rocker, frame = lengths
    shortfall = 4 * 0.06 - (coupler + rocker - crank - frame)
    model = four_bar(*lengths, tolerance=0.06)
    result = analyse_tolerance(loose(model, 1.02 * shortfall / 4), verdict_only=True)
    found = result.with_play
    assert (result.verdict, found.verdict, found.dead_point) == ("fails", "guaranteed", True)
    assert (found.demand.size, found.demand.play) == pytest.approx(
        (shortfall, 1.02 * shortfall), 1e-2
    )
    assert report_of(result).status == "doubtful"
    assert judged(loose(model, 0.98 * shortfall / 4)).verdict == "fails"


def test_the_yield_of_a_four_bar_counts_the_play():
    model = loose(four_bar(40, 100, 70, 130, tolerance=0.06), 0.01)
    found = analyse_tolerance(model, samples=2000, steps=2).with_play
    # The margin is normal with σ = 2 × 0.02, and the plays add 0.04 to it.
    assert found.yield_ == pytest.approx(0.8413, abs=0.025)
    assert 0.06 < found.remedy.clearances["A"] < 0.07


def test_a_slide_s_play_adds_to_that_of_the_pins():
    model = slider_crank(30, 50, 20, tolerance=0.1)
    assert judged(loose(model, 0.051)).verdict == "guaranteed"
    assert judged(loose(model, 0.049)).verdict == "fails"


def test_the_second_dyad_of_a_chain_has_the_play_of_the_first_too():
    first = four_bar(20, 80, 60, 90, angle=90)
    # The second dyad lies straight where B is farthest from E, at an end of the rocker's swing.
    pin, pivot = complex(*first.points["B"][:2]), 200 + 60j
    farthest = abs(90 + 60 * cmath.exp(1j * (math.pi - math.acos(0.75))) - pivot)
    half = farthest / 2
    knee = (pin + pivot) / 2 + 1j * (pivot - pin) * math.sqrt((half / abs(pivot - pin)) ** 2 - 0.25)
    links = {**first.links, "ground": ["O", "C", "E"], "upper": ["B", "D"], "lower": ["E", "D"]}
    sizes = {"B-D": band(half, 0.1), "E-D": band(half, 0.1)}
    model = Linkage(
        "six", {**first.points, "D": xy(knee), "E": xy(pivot)}, links, (), first.drives, sizes
    )
    assert judged(loose(model, 0.05)).verdict == "guaranteed"
    assert judged(loose(model, 0.015)).verdict == "fails"


def test_without_play_there_is_no_such_verdict_and_spare_play_is_not_needed():
    model = four_bar(20, 80, 60, 90, tolerance=0.1)
    assert judged(model) is None
    found = judged(loose(model, 0.01))
    assert (found.verdict, found.basis, found.dead_point) == ("guaranteed", "not needed", False)


def door(**dimensions):
    points = {"L": (0, 0, 100), "U": (0, 0, 900), "K": (500, 0, 400)}
    links = {"ground": ["L", "U"], "leaf": ["L", "U", "K"]}
    drives = (Drive("L", travel=(0, 90)),)
    return Linkage("door", points, links, (), drives, dimensions, general_tolerance="ISO 2768-m")


@pytest.mark.parametrize(
    ("axial", "verdict"), [(None, "unproven"), (0.79, "fails"), (0.8, "guaranteed")]
)
def test_only_axial_play_takes_up_the_spacing_of_a_door_s_hinges(axial, verdict, tmp_path):
    save(loose(door(), 0.05, axial_play=axial), tmp_path / "door.toml")
    report = report_of(analyse_tolerance(load(tmp_path / "door.toml"), verdict_only=True))
    # Frame and leaf each hold 800 ±0.8.
    assert report.data["with_play"]["needed"] == pytest.approx(1.6)
    assert report.data["with_play"]["verdict"] == verdict
    assert report.status == {"unproven": "doubtful", "fails": "bad", "guaranteed": "good"}[verdict]
    assert "closed form" not in report.headline


def test_a_hinge_tilts_in_its_clearance_only_if_its_length_is_known():
    model = door(**{"U.tilt_x": parse_dimension("0 ±0.2", angle=True)})
    assert judged(loose(model, 0.05, axial_play=1)).basis == "no length"
    # A pin of length l that leans by t is off centre by l t / 2 at each end. The leaf can lean
    # too, by twice the play over the hinges' distance, which the sum below allows for.
    lean = math.radians(0.2)
    needed = lean * 20 / (1 + 2 * 20 / 800)
    assert judged(loose(model, 1.06 * needed, axial_play=1, length=40)).verdict == "guaranteed"
    assert judged(loose(model, 0.97 * needed, axial_play=1, length=40)).verdict == "fails"


def test_only_the_tolerances_that_use_the_play_are_narrowed():
    model = loose(door(**{"U.tilt_x": band(0, 0.2)}), 0.03, axial_play=1, length=40)
    found = analyse_tolerance(model, samples=10, steps=2, outputs=["K.x"]).with_play
    assert list(found.remedy.dimensions) == ["U.tilt_x"]


def test_a_joint_without_play_among_loose_ones_is_kept_closed():
    model = loose(three_cranks(), 0.06)
    joints = tuple(j if j.name in "QC" else replace(j, clearance=None) for j in model.joints)
    assert judged(replace(model, joints=joints)).verdict == "guaranteed"
    joints = tuple(j if j.name in "Q" else replace(j, clearance=None) for j in model.joints)
    assert judged(replace(model, joints=joints)).verdict == "fails"


def test_a_fit_that_may_have_no_play_is_not_counted_on():
    found = analyse_tolerance(loose(three_cranks(), "10 H7/h6"), samples=20, steps=2).with_play
    assert found.verdict == "fails"
    assert found.remedy.fits


def test_axial_play_cannot_be_negative():
    with pytest.raises(LinkwrightError, match="axial play"):
        replace(door(), joints=(Joint("L", "revolute", "L", ("ground", "leaf"), axial_play=-1),))


@pytest.mark.slow
def test_allocation_shares_a_four_bar_s_play_out_among_its_lengths():
    found = allocate(loose(four_bar(40, 100, 70, 130), 0.05), on_play=True)
    assert 0.18 < sum(size.half_width for size in found.dimensions.values()) <= 0.2
    assert report_of(found).status == "doubtful"


@pytest.mark.slow
def test_allocation_keeps_an_overconstrained_linkage_working_on_its_play():
    model = loose(three_cranks(), 0.05)
    assert allocate(model).model is None
    found = allocate(model, on_play=True)
    report = report_of(found)
    assert (report.status, found.check.with_play.verdict) == ("good", "guaranteed")
    assert "verdict with play" in report.headline
    demand = found.check.with_play.demand
    assert 0.8 < demand.size / demand.play < 1
    assert "play" in allocate(without_play(three_cranks()), on_play=True).reason


@pytest.mark.parametrize(("axial", "verdict"), [(0.19, "fails"), (0.2, "guaranteed")])
def test_the_spacing_of_a_door_s_hinges_takes_a_tolerance_of_its_own(axial, verdict):
    model = door(**{"L-U": parse_dimension("800 ±0.2")})
    assert judged(loose(model, 0.05, axial_play=axial)).verdict == verdict
