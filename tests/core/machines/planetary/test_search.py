import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from linkwright import Cancelled, LinkwrightError, Planetary, analyse_planetary, capacity
from linkwright.machines.planetary.conditions import conditions_of
from linkwright.machines.planetary.region import RatioRegion
from linkwright.machines.planetary.search import find_candidates
from support.machines import report_of

# sin²(π/k) is rational for these, so the neighbour condition can be squared and stay exact.
SINE_SQUARED = {2: 1, 3: Fraction(3, 4), 4: Fraction(1, 2), 6: Fraction(1, 4)}


def train(scheme="AA", planets=3, modules=(2, 2), **keys):
    return Planetary("train", scheme, planets, modules, **keys)


def found(model):
    return [tuple(row) for row in find_candidates(model).teeth.tolist()]


def brute_force(model):
    """The four conditions as published, tried on every set of teeth."""
    sign, k = (1 if model.scheme == "AA" else -1), model.planets
    counts = range(model.teeth_range[0], model.teeth_range[1] + 1)
    planets = (
        zip(counts, counts, strict=True) if model.linked else itertools.product(counts, counts)
    )
    sets, ratio, error = [], float(model.ratio), float(model.ratio_error)
    for (z2, z3), z1, z4 in itertools.product(planets, counts, counts):
        first, second, excess = z1 + sign * z2, z4 + sign * z3, z1 * z3 - z2 * z4
        if min(first, second) <= 0 or excess == 0 or excess % (k * math.gcd(z2, z3)):
            continue
        if abs(z1 * z3 / excess / ratio - 1) > error + 1e-6:
            continue
        if abs(Fraction(z1 * z3, excess) - model.ratio) > model.ratio_error * abs(model.ratio):
            continue
        t = model.modules[0] / model.modules[1] * first / second
        rooms = ((first, z2), (second, z3))
        clear = k == 1 or all(total**2 * SINE_SQUARED[k] >= (z + 2) ** 2 for total, z in rooms)
        if clear and model.t_range[0] <= t <= model.t_range[1]:
            sets.append((z1, z2, z3, z4))
    return sorted(sets)


@pytest.mark.sweep
@pytest.mark.parametrize("planets", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("scheme", ["AA", "II"])
@pytest.mark.parametrize(
    "keys",
    [
        {"ratio": 5, "ratio_error": 0.2, "teeth_range": (2, 21)},
        {"ratio": -2.5, "ratio_error": 0.6, "teeth_range": (3, 22), "modules": (1.5, 1.25)},
        {"ratio": -5, "ratio_error": 0.4, "teeth_range": (4, 50), "linked": True},
    ],
)
def test_search_equals_brute_force(scheme, planets, keys):
    model = train(scheme, planets, **keys)
    expected = brute_force(model)
    assert expected
    assert found(model) == expected
    assert all(conditions_of(model, teeth).met for teeth in expected)


def test_long_fractions_do_not_overflow():
    model = train(
        modules=(math.pi, math.e),
        ratio=math.sqrt(50),
        ratio_error=0.1 + 1e-16,
        t_range=(1 / 1.3, 4 / 3),
        teeth_range=(8, 28),
    )
    assert found(model) == brute_force(model) != []


@pytest.mark.parametrize(
    ("scheme", "linked", "ratio", "error", "most", "candidates"),
    [
        ("AA", True, 20, 0, 100, 84),
        ("AA", False, 100, 0.01, 100, 647),
        ("II", True, -20, 0.02, 150, 222),
        ("II", False, 50, 0.01, 130, 253),
    ],
)
def test_counts_from_a_separate_solver(scheme, linked, ratio, error, most, candidates):
    model = train(scheme, linked=linked, ratio=ratio, ratio_error=error, teeth_range=(17, most))
    search = analyse_planetary(model).search
    assert search.candidates == candidates
    assert search.workable + sum(search.rejected.values()) == candidates


def test_bounds_are_inclusive_and_read_as_decimals():
    # The ratio is 594/6 = 99 and t is 48/50.
    teeth = (27, 21, 22, 28)
    model = train(ratio=100, ratio_error=0.01, t_range=(0.96, 0.96), teeth_range=(21, 28))
    assert teeth in found(model)
    assert teeth not in found(replace(model, ratio_error=0.00999999999999999))
    assert teeth not in found(replace(model, t_range=(0.960000000000001, 1)))
    assert teeth not in found(replace(model, t_range=(0.9, 0.959999999999999)))


@pytest.mark.parametrize(
    ("scheme", "planets", "tie"), [("AA", 6, (24, 20)), ("II", 6, (64, 20)), ("II", 2, (42, 20))]
)
def test_a_tie_in_the_neighbour_condition_passes(scheme, planets, tie):
    model = train(scheme, planets, ratio=1)
    z1, z2 = tie
    assert conditions_of(model, (z1, z2, 17, 150)).neighbours_clear
    assert not conditions_of(model, (z1 - 1, z2, 17, 150)).neighbours_clear


def test_no_other_planet_count_comes_near_a_tie():
    sums = np.arange(1, 2 * capacity.TEETH + 1)
    for planets in set(range(3, capacity.PLANETS + 1)) - {6}:
        rooms = sums * math.sin(math.pi / planets)
        assert np.abs(rooms - np.round(rooms)).min() > 1e-9


@pytest.mark.parametrize(
    ("teeth", "ratio", "assembles"),
    [((36, 18, 20, 34), Fraction(20, 3), True), ((17, 21, 18, 20), Fraction(-51, 19), False)],
)
def test_check_of_given_teeth(teeth, ratio, assembles):
    met = analyse_planetary(train(teeth=teeth)).train.conditions
    assert (met.ratio, met.t, met.assembles, met.neighbours_clear) == (ratio, 1, assembles, True)


def test_a_train_whose_output_stands_still_is_reported():
    report = report_of(analyse_planetary(train(teeth=(30, 20, 20, 30))))
    assert (report.status, report.data["ratio"]) == ("bad", None)
    assert "does not turn" in report.headline


@pytest.mark.parametrize(
    ("rank_by", "score"),
    [
        ("size", lambda each: round(each.size, 6)),
        ("error", lambda each: abs(each.conditions.ratio_error)),
        ("efficiency", lambda each: -each.efficiency),
    ],
)
def test_the_best_of_all_are_listed_and_can_be_picked(rank_by, score):
    model = train(ratio=30, ratio_error=0.02, teeth_range=(17, 50))
    everything = analyse_planetary(model, count=10_000)
    assert len(everything.solutions) == everything.search.workable > 10
    result = analyse_planetary(model, rank_by=rank_by, count=5)
    assert list(map(score, result.solutions)) == sorted(map(score, everything.solutions))[:5]
    picked = analyse_planetary(result.pick(3)).train
    assert picked.works
    assert picked.wheels == result.solutions[2].wheels
    with pytest.raises(LinkwrightError, match="pick from 1 to 5"):
        result.pick(6)


def test_sets_with_t_of_one_are_told_apart():
    model = train(ratio=10, ratio_error=0.05, teeth_range=(17, 45))
    equal_sums = sum(z1 + z2 == z3 + z4 for z1, z2, z3, z4 in found(model))
    assert analyse_planetary(model).search.unshifted == equal_sums > 0
    assert analyse_planetary(replace(model, linked=True)).search.unshifted == 0


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("keys", "condition", "cure"),
    [
        (
            {"ratio": 5000, "teeth_range": (17, 60), "planets": 1, "ratio_error": 0.01},
            "ratio",
            "teeth_range",
        ),
        (
            {"ratio": 20, "linked": True, "t_range": (1, 1), "teeth_range": (17, 70)},
            "coaxiality",
            "t_range",
        ),
        (
            {"ratio": 20, "scheme": "II", "planets": 6, "teeth_range": (17, 50)},
            "neighbours",
            "planets",
        ),
        ({"ratio": 20, "linked": True, "teeth_range": (17, 30)}, "assembly", "planets"),
        ({"ratio": 20, "teeth_range": (17, 60), "t_range": (0.8, 0.83)}, "gears", "t_range"),
    ],
)
def test_an_empty_search_names_the_cause_and_a_cure_that_works(keys, condition, cure):
    model = train(**keys)
    result = analyse_planetary(model)
    report = report_of(result)
    assert (report.status, report.data["removed_by"]) == ("bad", condition)
    changes = {change.key: change.value for change in result.search.relaxations}
    assert cure in changes
    for key, value in changes.items():
        assert analyse_planetary(replace(model, **{key: value})).solutions


@pytest.mark.parametrize("planets", [1, 2, 3, 5])
@pytest.mark.parametrize("scheme", ["AA", "II"])
@pytest.mark.parametrize(("x_lambda", "t"), [(1.3, 1.0), (0.7, 0.9), (1.0, 1.1)])
def test_region_is_what_ever_larger_wheels_reach(scheme, planets, x_lambda, t):
    sign = 1 if scheme == "AA" else -1
    z1, z2 = 1.0, np.geomspace(1e-6, 1e6, 400_000)
    z3 = z2 / x_lambda
    z4 = (z1 + sign * z2) / t - sign * z3
    possible = (z4 > 0) & (z1 + sign * z2 > 0)
    if planets > 1:
        sine = math.sin(math.pi / planets)
        possible &= ((z1 + sign * z2) * sine >= z2) & ((z4 + sign * z3) * sine >= z3)
    reached = (1 - z2 * z4 / (z1 * z3))[possible]
    low, high = RatioRegion(scheme, x_lambda, t, planets).ends
    assert reached.max() == pytest.approx(high, abs=1e-3)
    assert (
        reached.min() < -1e4 if low == -math.inf else reached.min() == pytest.approx(low, abs=1e-3)
    )


def test_a_search_can_be_cancelled():
    def cancel(share, doing):
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        analyse_planetary(train(ratio=100), progress=cancel)


def test_a_boundless_search_is_refused():
    with pytest.raises(LinkwrightError, match="narrow 'ratio_error'"):
        analyse_planetary(train(planets=1, ratio=3, ratio_error=0.9, teeth_range=(17, 300)))
