import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from scipy.optimize import linprog

from linkwright import (
    Cancelled,
    Dimension,
    Limit,
    LinkwrightError,
    analyse_motion,
    analyse_tolerance,
)
from linkwright.kinematics.shape.plane import Place
from linkwright.tolerance import batch
from linkwright.tolerance.straightness import straightness
from support.linkages import FOUR_BAR_KEYS, apex, as_loops, band, four_bar, rssr, slider_crank
from support.machines import report_of

CRANK_ROCKER = four_bar(40, 120, 80, 100, angle=0, tolerance=0.1)


def rocker(model, **options):
    options = {"at": [40], "samples": 10, **options}
    return analyse_tolerance(model, outputs=["rocker.angle"], **options).outputs["rocker.angle"]


@pytest.mark.parametrize("model", [CRANK_ROCKER, as_loops(CRANK_ROCKER)], ids=["dyads", "loops"])
def test_a_crank_rocker_against_a_separate_solver(model):
    found = rocker(model)
    slopes = [-1.11969356702, -1.189318550132, 0.9494946670685, 1.115463954093]
    assert [found.sensitivity[key][0] for key in FOUR_BAR_KEYS] == pytest.approx(slopes)
    assert found.share["A-B"][0] == pytest.approx(abs(slopes[1]) / np.abs(slopes).sum())
    assert found.worst_case[0] == pytest.approx([56.8861993135, 57.76100391192])
    assert found.rss[0] == pytest.approx(0.2194081186599)


def test_bruevichs_rod_in_a_guide():
    result = analyse_tolerance(
        slider_crank(40, 120, -20, 0.1), outputs=["rod.angle"], at=[60], samples=10
    )
    beta = -math.asin((40 * math.sin(math.radians(60)) + 20) / 120)
    assert result.outputs["rod.angle"].sensitivity["A-B"][0] == pytest.approx(
        math.degrees(-math.tan(beta) / 120)
    )


@pytest.mark.parametrize("solved", [lambda model: model, as_loops], ids=["dyads", "loops"])
def test_a_slides_line_a_pivot_and_the_input_can_vary(solved):
    sizes = {"slide.offset": 20, "slide.angle": 0, "input": 0, "O.x": 0}
    model = replace(
        slider_crank(40, 120, -20), dimensions={k: band(v, 0.1) for k, v in sizes.items()}
    )
    found = analyse_tolerance(solved(model), outputs=["B.x"], at=[60], samples=10).outputs["B.x"]

    def slider(offset, tilt, error, shift):
        turn = np.exp(1j * np.radians(tilt))
        pin = 40 * np.exp(1j * np.radians(60 + error)) / turn
        return (
            shift
            + (turn * (pin.real + np.sqrt(120**2 - (pin.imag + offset) ** 2) - 1j * offset)).real
        )

    for key, step in zip(sizes, np.eye(4) * 1e-5, strict=True):
        change = slider(*(step + list(sizes.values()))) - slider(*(list(sizes.values()) - step))
        assert found.sensitivity[key][0] == pytest.approx(change / 2e-5, rel=1e-6)


def test_sensitivities_of_a_spatial_linkage_match_differences():
    model = replace(
        rssr(), dimensions={"O-A": band(20, 0.1), "C-B": band(60, 0.1), "C.x": band(30, 0.1)}
    )
    found = analyse_tolerance(model, outputs=["B.y"], at=[70], samples=10).outputs["B.y"]
    for key, size in model.dimensions.items():
        low, high = (
            analyse_motion(model, at=[70], made={key: size.nominal + step})
            .points["B"]
            .position[0, 1]
            for step in (-1e-3, 1e-3)
        )
        assert found.sensitivity[key][0] == pytest.approx((high - low) / 2e-3, rel=1e-5)


def test_an_extreme_inside_a_band_is_found_and_the_linear_figures_are_doubted():
    # At dead centre the slider is farthest out for no error of the input at all.
    model = replace(
        slider_crank(40, 120, 0), dimensions={"input": Dimension(0, -1, 3), "A-B": band(120, 0.01)}
    )
    result = analyse_tolerance(model, outputs=["B.x"], at=[0, 90], samples=10)
    crank = math.radians(3)
    lowest = 40 * math.cos(crank) + math.sqrt(119.99**2 - (40 * math.sin(crank)) ** 2)
    assert result.outputs["B.x"].worst_case[0] == pytest.approx([lowest, 160.01], abs=1e-9)
    assert result.outputs["B.x"].linear_trusted.tolist() == [False, True]
    assert any("cannot be trusted at input 0°" in note for note in report_of(result).notes)


def test_play_acts_like_an_error_in_the_coupler():
    hinge = replace(CRANK_ROCKER.joint("A"), clearance=Dimension(0.05))
    exact = four_bar(40, 120, 80, 100, angle=0)
    found = rocker(replace(exact, joints=(hinge,)), samples=4000)
    pin = 40 * np.exp(1j * math.radians(40))
    wanted = [np.angle(apex(pin, 100, coupler, 80) - 100, deg=True) for coupler in (120.05, 119.95)]
    assert found.worst_case[0] == pytest.approx(wanted, abs=1e-8)
    assert found.sensitivity["A.clearance"][0] == pytest.approx(1.189318550132)
    assert found.sigma[0] == pytest.approx(1.1893 * 0.05 / math.sqrt(2), rel=0.03)


def test_a_shared_dimension_has_the_sum_of_the_sensitivities():
    model = four_bar(40, 100, 80, 100, angle=0, tolerance=0.1)
    apart = rocker(model).sensitivity
    shared = rocker(replace(model, dimensions={**model.dimensions, "O-C": "A-B"})).sensitivity
    assert "O-C" not in shared
    assert shared["A-B"] == pytest.approx(apart["A-B"] + apart["O-C"])


def test_the_general_tolerance_covers_lengths_without_one_and_unlisted_ones():
    model = replace(CRANK_ROCKER, dimensions={"O-A": band(40, 0.01), "A-B": Dimension(120)})
    assert set(analyse_tolerance(model, at=[0], samples=10).taken_as_exact) == {"A-B", "C-B", "O-C"}
    result = analyse_tolerance(replace(model, general_tolerance="ISO 2768-m"), at=[0], samples=10)
    widths = {key: size.half_width for key, size in result.dimensions.items()}
    assert widths == {"O-A": 0.01, "A-B": 0.3, "C-B": 0.3, "O-C": 0.3}


@pytest.mark.parametrize(
    ("distribution", "sigmas"), [("normal", 3), ("uniform", math.sqrt(3)), ("truncated", 3.0408)]
)
def test_scatter_follows_the_distribution(distribution, sigmas):
    model = replace(
        CRANK_ROCKER, dimensions={"O-A": Dimension(40, 0, 0.6, distribution=distribution)}
    )
    found = analyse_tolerance(model, outputs=["A.x"], at=[0], samples=40_000).outputs["A.x"]
    assert (found.nominal[0], found.mean[0]) == pytest.approx((40, 40.3), abs=0.003)
    assert found.sigma[0] == pytest.approx(0.3 / sigmas, rel=0.01)
    tail = 0.285 if distribution == "uniform" else 0.195
    assert found.percentiles[0, 1:4] == pytest.approx([40.3 - tail, 40.3, 40.3 + tail], abs=0.005)


def test_the_yield_against_a_limit_counts_the_whole_motion():
    model = replace(
        CRANK_ROCKER, dimensions={"O-A": band(40, 0.3)}, limits={"A.y": Limit(-0.1, 0.1, True)}
    )
    result = analyse_tolerance(model, at=[0])
    low, high = result.yield_within_limits_interval
    assert low < 2 * NormalDist().cdf(1) - 1 < high
    assert result.outputs["A.y"].limit_margin == pytest.approx(-0.2)
    assert (result.verdict, report_of(result).status) == ("guaranteed", "bad")


def test_a_jammed_sample_fails_the_limits_too_and_has_no_worst_case():
    model = replace(four_bar(30, 100, 30, 100, tolerance=0.05), limits={"A.x": Limit(-99, 99)})
    result = analyse_tolerance(model, at=[0, 120], samples=2000)
    assert result.yield_within_limits == result.yield_ < 0.3
    assert np.isnan(result.outputs["A.x"].worst_case[:, 0]).tolist() == [False, True]
    assert result.outputs["A.x"].assembled == pytest.approx([1, 0.5], abs=0.04)


def test_the_same_seed_gives_the_same_result_whatever_the_chunking(monkeypatch):
    def figures(seed):
        result = analyse_tolerance(
            four_bar(30, 100, 30, 100, tolerance=0.05), steps=60, samples=2500, seed=seed
        )
        found = result.outputs["rocker.angle"]
        return np.r_[result.yield_, found.mean, found.sigma, found.percentiles.ravel()]

    usual = figures(3)
    monkeypatch.setattr(batch, "POSES_AT_ONCE", 1234)
    np.testing.assert_array_equal(figures(3), usual)
    assert not np.array_equal(figures(4), usual, equal_nan=True)


def test_a_long_run_reports_progress_and_can_be_cancelled():
    seen = []

    def progress(share, doing):
        seen.append(share)
        if len(seen) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        analyse_tolerance(CRANK_ROCKER, samples=50_000_000, progress=progress)
    assert seen == sorted(seen)


def test_the_error_plans_add_up_to_the_linear_worst_case():
    result = analyse_tolerance(CRANK_ROCKER, outputs=["B.x"], at=[40], samples=10)
    *each, total = result.error_plans
    assert len(each) == 4
    assert sum(plan.tips["b"] for plan in each) == pytest.approx(total.tips["b"])
    assert total.tips["b"][0] == pytest.approx(np.ptp(result.outputs["B.x"].linear_worst_case) / 2)
    assert np.abs(each[0].tips["a"]) == pytest.approx(0.1 * np.cos(np.radians([40, 50])))


@pytest.mark.parametrize("seed", range(5))
def test_straightness_is_the_narrowest_strip(seed):
    random = np.random.default_rng(seed)
    along, across = np.linspace(-50, 50, 40), random.normal(0, 0.01, 40).cumsum()
    rows = np.column_stack([along, np.ones(40)])
    bounds = np.block([[rows, -np.ones((40, 1))], [-rows, -np.ones((40, 1))]])
    best = linprog([0, 0, 2], bounds, np.r_[across, -across], bounds=(None, None))
    path = (along + 1j * across) * np.exp(1j * random.uniform(0, 7)) + 300
    assert straightness(Place(path), planar=True) == pytest.approx(best.fun, rel=1e-4)


def test_a_tolerance_on_a_dimension_that_follows_from_the_others_is_refused():
    points = {**CRANK_ROCKER.points, "M": (10, 0)}
    sizes = {"O-A": band(40, 0.1), "O-M": band(10, 0.1), "M-A": band(30, 0.1)}
    model = replace(
        CRANK_ROCKER, points=points, links={**CRANK_ROCKER.links, "crank": "OAM"}, dimensions=sizes
    )
    with pytest.raises(LinkwrightError, match="follows from the other dimensions"):
        analyse_tolerance(model)
