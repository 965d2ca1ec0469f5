import itertools
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares

from linkwright import Cancelled, Dimension, LinkwrightError, RollingEccentric, analyse_rolling
from support.machines import report_of

EXACT_RACEWAYS = {"outer_diameter_tolerance": "±0", "inner_diameter_tolerance": "±0"}


def ring(eccentricity=5, bodies=12, **keys):
    return RollingEccentric("ring", Dimension(100), Dimension(eccentricity), bodies, **keys)


def assembled(result, diameters):
    """Eccentricity, gap and clearances of one unit, by general-purpose solvers."""
    outer, inner, *radii = np.array(diameters) / 2
    radii = np.array(radii)
    centres = (outer - radii) * np.exp(1j * np.angle(result.centres @ [1, 1j]))

    def clearances(x):
        return np.abs(centres - complex(x[0], x[1])) - inner - radii

    def turn_left(gap):
        a, b, c = outer - radii, outer - np.roll(radii, 1), radii + np.roll(radii, 1) + gap
        return 2 * math.pi - np.arccos((a * a + b * b - c * c) / (2 * a * b)).sum()

    best = least_squares(lambda x: clearances(x) - x[2], [-1, 1, 1], xtol=1e-14, gtol=1e-14).x
    return [math.hypot(*best[:2]), len(radii) * brentq(turn_left, -2, 2), *clearances(best)]


def spreads(made):
    return [made.eccentricity, made.gap, *made.clearances]


@pytest.mark.sweep
@pytest.mark.parametrize("eccentricity", [0, 0.01, 8])
def test_worst_case_is_that_of_all_corners(eccentricity):
    model = ring(
        eccentricity,
        5,
        gap=0.1,
        outer_diameter_tolerance="+0.06/0",
        inner_diameter_tolerance="0/-0.04",
        body_diameter_tolerance="+0.01/-0.03",
    )
    result = analyse_rolling(model, samples=10)
    corners = itertools.product(*((size.low, size.high) for size in result.diameters.all))
    units = np.array([assembled(result, corner) for corner in corners])
    lows, highs = np.array([(each.low, each.high) for each in spreads(result.as_made)]).T
    assert highs == pytest.approx(units.max(axis=0), abs=1e-6)
    assert lows[1:] == pytest.approx(units.min(axis=0)[1:], abs=1e-6)
    # A small eccentricity can vanish between the corners.
    assert lows[0] == pytest.approx(units[:, 0].min() if eccentricity == 8 else 0, abs=1e-5)


def test_statistics_of_a_concentric_ring():
    result = analyse_rolling(ring(0, gap=0.1, inner_diameter_tolerance="+0.02/-0.04"))
    clearance = result.as_made.clearances[3]
    assert (clearance.low, clearance.high) == pytest.approx((-0.01, 0.02))
    assert (clearance.mean, clearance.sigma) == pytest.approx((0.005, 0.005), abs=1e-4)
    # The ring is free down to one σ below the mean.
    assert result.as_made.share_free == pytest.approx(0.8413, abs=0.01)
    assert result.as_made.gap.low == pytest.approx(1.2)


def test_scatter_of_bodies_averages_out_in_the_eccentricity():
    result = analyse_rolling(ring(0.5, 24, body_diameter_tolerance="±0.03"))
    assert result.as_made.eccentricity.sigma == pytest.approx(0.01 * math.sqrt(2 / 24), rel=0.03)


def test_the_advice_clears_an_interference():
    model = ring(gap=0.2, body_diameter_tolerance="±0.01", **EXACT_RACEWAYS)
    result = analyse_rolling(model, samples=100)
    assert report_of(result).status == "doubtful"
    lower = "-" + re.search(r"down by ([\d.]+) mm", report_of(result).notes[0])[1]
    cured = analyse_rolling(
        replace(model, inner_diameter_tolerance=f"{lower}/{lower}"), samples=100
    )
    assert cured.as_made.tightest_clearance == pytest.approx(0, abs=5e-5)
    assert report_of(cured).status == "good"


def test_bodies_that_are_never_oversize_cannot_interfere():
    result = analyse_rolling(
        ring(gap=0.1, body_diameter_tolerance="0/-0.005 uniform", **EXACT_RACEWAYS)
    )
    assert (result.as_made.tightest_clearance, result.as_made.share_free) == (0, 1)
    assert report_of(result).status == "good"
    oversize = analyse_rolling(ring(0, gap=0.1, body_diameter_tolerance="±0.005"), samples=10)
    assert oversize.as_made.tightest_clearance == pytest.approx(-0.005)


def test_a_holes_class_on_the_bodies_is_pointed_out():
    model = ring(gap=0.2, outer_diameter_tolerance="H6", body_diameter_tolerance="H5")
    notes = report_of(analyse_rolling(model, samples=10)).notes
    assert [note[:28] for note in notes if "as typed" in note] == ["Each body has a hole's class"]


def test_a_ring_without_a_gap_has_no_room_for_oversize_bodies():
    report = report_of(analyse_rolling(ring(body_diameter_tolerance="+0.01/0"), samples=10))
    assert report.status == "bad"
    assert "last body" in report.headline


def test_the_eccentricity_is_held_to_its_band():
    model = ring(gap=0.2, body_diameter_tolerance="0/-0.1", inner_diameter_tolerance="-0.1/-0.1")
    for half, status in ((0.01, "bad"), (0.2, "good")):
        banded = replace(
            model, outer_diameter_tolerance="±0", eccentricity=Dimension(5, -half, half)
        )
        assert report_of(analyse_rolling(banded, samples=100)).status == status


def test_rounding():
    result = analyse_rolling(ring(body_diameter_step=0.5))
    made = [size.nominal for size in result.diameters.bodies]
    assert made[:2] == [46.5, 45.5]
    assert made[6] == 36.5
    expected = assembled(result, [size.nominal for size in result.diameters.all])
    assert [each.low for each in spreads(result.as_made)] == pytest.approx(expected, abs=1e-7)
    exact, nearest, down = result.roundings
    assert (exact.least_clearance, exact.most_clearance, exact.gap) == (0, 0, 0)
    assert nearest.least_clearance == pytest.approx(min(expected[2:]), abs=1e-7)
    assert down.gap > 0


def test_classes_and_general_tolerances_apply_to_diameters():
    model = ring(outer_diameter_tolerance="H7", general_tolerance="ISO 2768-f")
    sizes = analyse_rolling(model, samples=10).diameters
    assert (sizes.outer.lower, sizes.outer.upper, sizes.outer.fit) == (0, 0.046, "H7")
    assert (sizes.inner.upper, sizes.bodies[0].upper) == (0.15, 0.15)


def test_a_tolerance_in_millimetres_leaves_an_inch_size_alone():
    size = analyse_rolling(
        ring(units="in", body_diameter_tolerance="±0.254 mm"), samples=10
    ).diameters.bodies[0]
    assert (size.nominal, size.upper) == pytest.approx((46.34577898, 0.01))


def test_the_seed_decides_the_samples():
    model = ring(body_diameter_tolerance="h9")
    first, again, other = (analyse_rolling(model, samples=50, seed=n).as_made for n in (1, 1, 2))
    assert first == again != other


def test_sampling_can_be_cancelled():
    def cancel(share, doing):
        raise Cancelled

    with pytest.raises(Cancelled):
        analyse_rolling(ring(body_diameter_tolerance="h9"), progress=cancel)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"body_diameter_tolerance": "0.01"}, "body_diameter_tolerance.*not a tolerance"),
        ({"body_diameter_tolerance": "..50"}, "not a tolerance"),
        ({"inner_diameter_tolerance": ""}, "inner_diameter_tolerance"),
        ({"body_diameter_tolerance": "0/-40"}, "must stay positive"),
        ({"body_diameter_tolerance": "+200/0"}, "too far from their design sizes"),
        ({"body_diameter_step": 80}, "body_diameter_step"),
        ({"shaft_diameter": Dimension(118)}, "shaft_diameter"),
    ],
)
def test_refusals(keys, named):
    with pytest.raises(LinkwrightError, match=named):
        analyse_rolling(ring(**keys), samples=10)
