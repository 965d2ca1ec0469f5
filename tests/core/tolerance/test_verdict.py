import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from linkwright import (
    Dimension,
    Drive,
    Linkage,
    analyse_motion,
    analyse_tolerance,
    load,
    ready_made,
)
from linkwright.examples import example_path
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof.dyads import prove
from linkwright.tolerance.proof.verdict import judge
from support.linkages import FOUR_BAR_KEYS, apex, as_loops, band, four_bar, slider_crank, triad
from support.machines import report_of
from support.structures import ACROSS, pinned, pinned_unit


def verdict(model):
    return judge(Batch(model))


@pytest.fixture(autouse=True)
def _undefined_values_are_expected():
    with np.errstate(all="ignore"):
        yield


def with_tolerance(model, half_width):
    return replace(
        model, dimensions={k: band(s.nominal, half_width) for k, s in model.dimensions.items()}
    )


@pytest.mark.parametrize(
    ("half_width", "wanted"), [(0.249999, "guaranteed"), (0.25, "unproven"), (0.250001, "fails")]
)
def test_a_four_bar_is_exact(half_width, wanted):
    # Grashof: 70 + 71 against 40 + 100.
    found = verdict(four_bar(40, 70, 71, 100, tolerance=half_width))
    assert (found.verdict, found.margin) == (wanted, pytest.approx(1 - 4 * half_width, abs=1e-10))


@pytest.mark.parametrize(("offset", "wanted"), [("-19 ±0.7", "guaranteed"), ("19 ±0.9", "fails")])
def test_a_slider_crank_is_exact(offset, wanted):
    nominal, half_width = map(float, offset.split("±"))
    model = slider_crank(40, 60, -19, 0.1)
    found = verdict(
        replace(model, dimensions={**model.dimensions, "slide.offset": band(nominal, half_width)})
    )
    assert (found.verdict, found.margin) == (wanted, pytest.approx(0.8 - half_width))


@pytest.mark.parametrize(("excess", "wanted"), [(-1e-4, "guaranteed"), (1e-4, "fails")])
def test_a_four_bar_with_a_travel_is_decided_at_the_worst_corner(excess, wanted):
    reach = math.degrees(math.acos((60.1**2 + 100.1**2 - 119.8**2) / (2 * 60.1 * 100.1))) - 40
    model = four_bar(60, 50, 70, 100, angle=40, tolerance=0.1, travel=(-30, reach + excess))
    assert verdict(model).verdict == wanted


def test_a_witness_is_within_tolerance_and_jams_where_it_is_said_to():
    result = analyse_tolerance(four_bar(30, 100, 30, 100, tolerance=0.05), samples=4000)
    a, b, c, d = (result.witness[key] for key in FOUR_BAR_KEYS)
    assert np.abs(np.subtract((a, b, c, d), (30, 100, 30, 100))).max() <= 0.05 + 1e-12
    diagonal = abs(a * np.exp(1j * np.radians(60 + result.jam.input)) - d)
    assert min(abs(diagonal - b - c), abs(diagonal - abs(b - c))) < 1e-8
    assert result.yield_ == pytest.approx(0.25, abs=3 * math.sqrt(0.25 * 0.75 / 4000))
    assert report_of(result).status == "bad"


def test_a_parallelogram_of_links_made_in_pairs_never_jams_but_is_not_guaranteed():
    model = four_bar(30, 100, 30, 100, tolerance=0.05)
    paired = replace(model, dimensions={**model.dimensions, "C-B": "O-A", "O-C": "A-B"})
    result = analyse_tolerance(paired, at=[200], samples=300)
    assert (result.verdict, result.yield_) == ("unproven", 1)
    assert result.outputs["rocker.angle"].worst_case[0] == pytest.approx([-100, -100])


def jansen_jams(lengths):
    """By triangles alone, for rows of the example's dimensions."""
    size = dict(zip(load(example_path("jansen")).dimensions, lengths.T[:, :, None], strict=True))
    a = (
        size["O.x"]
        + 1j * size["O.y"]
        + size["O-A"] * np.exp(1j * np.radians(np.arange(170, 215, 0.25)))
    )
    b, c = apex(0, a, size["P-B"], size["A-B"]), apex(0, a, size["P-C"], size["A-C"], -1)
    d = apex(0, b, size["P-D"], size["B-D"])
    return np.isnan(apex(d, c, size["D-E"], size["C-E"], -1)).any(axis=1)


def test_jansens_leg_is_proved_up_to_where_one_corner_in_thousands_jams():
    model = load(example_path("jansen"))
    nominal = np.array([size.nominal for size in model.dimensions.values()])
    corners = np.array(list(itertools.product((-1, 1), repeat=13)))
    safe, jamming = 0.02, 0.5
    while jamming - safe > 0.002:
        middle = (safe + jamming) / 2
        jams = jansen_jams(nominal + middle * corners)
        if jams.any():
            jamming, corners = middle, corners[jams]
        else:
            safe = middle
    assert len(corners) < 2**13 / 200
    assert verdict(model).verdict == "guaranteed"
    assert verdict(with_tolerance(model, safe - 0.002)).verdict == "guaranteed"
    found = verdict(with_tolerance(model, jamming))
    assert found.verdict == "fails"
    assert jansen_jams(np.array([[found.witness[key] for key in model.dimensions]]))[0]


def test_the_proof_finds_a_jam_that_is_at_no_corner():
    # Only a crank within 0.01 of the frame's length folds coupler and rocker too far.
    model = four_bar(50.3, 80, 80.01, 50)
    batch = Batch(replace(model, dimensions={**model.dimensions, "O-A": band(50.3, 1)}))
    proof = prove(batch, lambda *_: None)
    assert not proof.proved
    assert proof.suspect[0] == pytest.approx(50, abs=0.01)
    assert judge(batch).witness["O-A"] == pytest.approx(50, abs=0.01)


def test_a_triad_is_proved():
    found = verdict(replace(triad(), dimensions={"O-A": band(12, 0.1)}))
    assert (found.verdict, found.basis) == ("guaranteed", "bounds")


def test_newtons_method_finds_the_jam_and_the_yield_of_a_marginal_four_bar():
    model = four_bar(40, 70, 70.1, 100, tolerance=0.1)
    result = analyse_tolerance(as_loops(model), at=[0], samples=400)
    assert result.verdict == "fails"
    assert not analyse_motion(model, made=result.witness).full_turn
    # The margin is normal, with a mean of 0.1 and σ = 2 × 0.1 / 3.
    assert (
        result.yield_interval[0] < (1 + math.erf(1.5 / math.sqrt(2))) / 2 < result.yield_interval[1]
    )
    assert result.yield_ == analyse_tolerance(model, at=[0], samples=400).yield_


def test_errors_strain_an_overconstrained_linkage():
    points = {
        "O": (0, 0),
        "P": (100, 0),
        "Q": (50, -30),
        "A": (20, 30),
        "B": (120, 30),
        "C": (70, 0),
    }
    links = {"ground": "OPQ", "left": "OA", "right": "PB", "middle": "QC", "coupler": "ABC"}
    crank = math.hypot(20, 30)
    model = Linkage("three cranks", points, links, (), (Drive("O"),), {"Q-C": band(crank, 0.1)})
    result = analyse_tolerance(model, at=[30], samples=50)
    assert (result.verdict, result.misfit.sources, result.yield_) == ("fails", ("Q-C",), 0)
    assert 0.02 < result.misfit.length <= 0.1
    assert "strain" in report_of(result).headline
    together = {"O-A": band(crank, 0.1), "P-B": "O-A", "Q-C": "O-A"}
    result = analyse_tolerance(replace(model, dimensions=together), at=[30], samples=50)
    assert (result.misfit, result.yield_) == (None, 1)


def test_unequal_pitmans_strain_a_pumping_unit_to_second_order_unless_it_is_self_aligning():
    def misfit(variant):
        model = ready_made("pumping-unit", variant=variant)
        pitman = next(
            key for key in model.dimensions if set(key.split("-")) == set(model.links["pitman"])
        )
        sizes = {**model.dimensions, pitman: band(model.dimensions[pitman].nominal, 20)}
        return Batch(replace(model, dimensions=sizes)).misfit

    # The equaliser tilts to take up the 20 mm, which draws its ends together by 20² / (2 × 1800).
    assert 0 < misfit("as-built").length < 20**2 / 3600
    assert misfit("ball-pins") is None


def test_a_slide_without_a_travel_cannot_be_judged():
    model = replace(
        slider_crank(40, 120, 0, 0.1), drives=(Drive("slide"),), dimensions={"O-A": Dimension(40)}
    )
    model = replace(model, points={"O": (0, 0), "A": (0, 40), "B": (100, 0)})
    result = analyse_tolerance(model, at=[0], samples=10)
    assert (result.verdict, result.yield_) == ("unproven", None)


@pytest.mark.parametrize("half_width", [0.1, 0.3, 1])
def test_a_unit_that_closes_in_every_pose_is_no_witness(half_width):
    # Pins that block the pitmans' twist leave an idle freedom, which an uneven crank all but locks.
    model = pinned_unit(pinned(ACROSS, (0, 0, 1)))
    arm = band(math.dist(model.points["O"], model.points["A"]), half_width)
    result = analyse_tolerance(replace(model, dimensions={"O-A": arm}), at=[0], samples=10)
    assert (result.verdict, result.yield_) in (("unproven", 1), ("fails", 0))
