import math
import re
from dataclasses import replace

import numpy as np
import pytest

from linkwright import Dimension, LinkwrightError, RollingEccentric, analyse_rolling
from linkwright.parts.rolling.rings import body_groups
from linkwright.present.rolling.tables import runs
from support.machines import report_of


def ring(outer=100, eccentricity=5, bodies=12, inner=None, **keys):
    inner = None if inner is None else Dimension(inner)
    return RollingEccentric(
        "ring", Dimension(outer), Dimension(eccentricity), bodies, inner, **keys
    )


def assert_closes(result):
    """Every body touches both raceways, keeps the gap to the next, and they go round once."""
    model, radii = result.model, result.radii
    centres = result.centres @ [1, 1j]
    close = {"abs": 1e-10 * model.outer_radius.nominal}
    assert np.abs(centres) + radii == pytest.approx(model.outer_radius.nominal, **close)
    from_inner = centres - complex(*result.inner_centre)
    assert np.abs(from_inner) - radii == pytest.approx(result.inner_radius, **close)
    between = np.abs(np.roll(centres, -1) - centres) - radii - np.roll(radii, -1)
    assert between == pytest.approx(model.gap, **close)
    assert (np.angle(np.roll(centres, -1) / centres) % (2 * math.pi)).sum() == pytest.approx(
        2 * math.pi
    )
    assert radii[0] == pytest.approx(radii.max(), **close)
    assert radii.min() > 0


@pytest.mark.slow
@pytest.mark.parametrize("start", ["largest", "smallest", "neither"])
def test_random_rings_close(start):
    random = np.random.default_rng(6)
    for _ in range(25):
        outer, bodies = 10 ** random.uniform(-1, 4), int(3 * 100 ** random.uniform())
        gap = random.choice([0, 0.3]) * outer / bodies
        eccentricity = (
            random.choice([0, 0.5, 2]) * outer / bodies if gap else random.uniform(0, 0.9) * outer
        )
        assert_closes(analyse_rolling(ring(outer, eccentricity, bodies, gap=gap, start=start)))


@pytest.mark.parametrize(
    ("outer", "eccentricity", "bodies", "inner", "radii"),
    [
        (100, 0, 12, 58.87907064809, {0: 20.56046467596, 6: 20.56046467596}),
        (100, 5, 12, 58.65422101539, {0: 23.17288949231, 1: 22.75352925576, 6: 18.17288949231}),
        (55, 2.5, 17, 37.77620634128, {0: 9.861896829358, 1: 9.750104509414, 8: 7.377819399534}),
    ],
)
def test_values_from_a_separate_solver(outer, eccentricity, bodies, inner, radii):
    result = analyse_rolling(ring(outer, eccentricity, bodies))
    assert result.inner_radius == pytest.approx(inner)
    assert result.radii[list(radii)] == pytest.approx(list(radii.values()))


def test_correction():
    assert analyse_rolling(ring()).correction == pytest.approx(-0.22485, abs=5e-6)


@pytest.mark.parametrize(
    ("bodies", "start", "sides"),
    [
        (12, "largest", [1, -1]),
        (12, "smallest", [1, -1]),
        (12, "neither", []),
        (9, "largest", [1]),
        (9, "smallest", [-1]),
        (9, "neither", []),
    ],
)
def test_which_bodies_lie_on_the_axis(bodies, start, sides):
    centres = analyse_rolling(ring(bodies=bodies, start=start)).centres
    assert np.sign(centres[np.abs(centres[:, 1]) < 1e-9, 0]).tolist() == sides


@pytest.mark.parametrize("gap", [0, 0.5])
def test_every_offer_for_given_raceways_closes(gap):
    result = analyse_rolling(ring(bodies=None, inner=60, gap=gap))
    assert [option.bodies for option in result.options] == [11, 12, 13, 14]
    assert abs(result.inner_radius - 60) == min(abs(option.correction) for option in result.options)
    for option in result.options:
        model = ring(bodies=option.bodies, gap=gap)
        assert analyse_rolling(model).inner_radius == pytest.approx(60 + option.correction)
        if option.correction < 0:
            other = replace(model, gap=option.gap)
        else:
            other = replace(model, eccentricity=Dimension(option.eccentricity))
        assert analyse_rolling(other).inner_radius == pytest.approx(60)
    assert "than given" in report_of(result).headline


@pytest.mark.parametrize(
    ("bodies", "start", "gap"), [(12, "largest", 0), (7, "largest", 1), (8, "neither", 0)]
)
def test_largest_eccentricity_makes_the_smallest_body_the_least(bodies, start, gap):
    model = ring(bodies=bodies, start=start, gap=gap, least_body_radius=10)
    most = analyse_rolling(model).largest_eccentricity
    at_limit = analyse_rolling(replace(model, eccentricity=Dimension(most)))
    assert at_limit.radii.min() == pytest.approx(10)
    assert report_of(at_limit).status == "good"
    beyond = analyse_rolling(replace(model, eccentricity=Dimension(most * 1.001)))
    assert report_of(beyond).status == "bad"


def test_no_eccentricity_gives_bodies_larger_than_the_prototypes():
    result = analyse_rolling(ring(least_body_radius=21))
    assert result.largest_eccentricity is None
    assert "fewer bodies" in report_of(result).notes[0]


@pytest.mark.parametrize(
    ("keys", "key", "name"),
    [
        ({"eccentricity": 120}, "eccentricity", "eccentricity"),
        ({"eccentricity": 30, "bodies": 60, "gap": 4}, "eccentricity", "eccentricity"),
        ({"gap": 60}, "gap", "gap"),
        ({"bodies": None, "inner": 97}, "inner", "inner_radius"),
        ({"bodies": None, "inner": 99.9, "eccentricity": 0}, "inner", "inner_radius"),
    ],
)
def test_a_refusal_gives_the_nearest_value_that_works(keys, key, name):
    with pytest.raises(LinkwrightError, match=f"'{name}' is") as refusal:
        analyse_rolling(ring(**keys))
    nearest = float(re.search(r"nearest that works.*? is ([\d.]+\d)", str(refusal.value))[1])
    assert_closes(analyse_rolling(ring(**keys | {key: nearest})))
    with pytest.raises(LinkwrightError):
        analyse_rolling(ring(**keys | {key: nearest * 1.002}))


def test_bodies_all_to_one_side_hold_nothing():
    result = analyse_rolling(ring(eccentricity=80, bodies=3, start="smallest"))
    assert_closes(result)
    assert report_of(result).status == "bad"


@pytest.mark.parametrize(
    ("outer", "bodies", "by_count", "by_ratio"),
    [
        (100, 6, "A", "A"),
        (100, 7, "B C recommended", "B C recommended"),
        (100, 34, "B C recommended", "B C recommended"),
        (100, 35, "B C recommended", "C recommended"),
        (55, 33, "C recommended", "B C recommended"),
        (100, 53, "B C recommended", "C recommended"),
        (100, 58, "C", "C"),
        (55, 54, "", "C"),
        (100, 101, "D", "D"),
    ],
)
def test_regions(outer, bodies, by_count, by_ratio):
    prototype = analyse_rolling(ring(outer, 1, bodies)).prototype
    assert " ".join(prototype.regions_by_count) == by_count
    assert " ".join(prototype.regions_by_ratio) == by_ratio
    assert prototype.recommended == (7 <= bodies <= 53)


def test_regions_of_an_inch_model_go_by_millimetres():
    prototype = analyse_rolling(ring(100 / 25.4, 0.1, 57, units="in")).prototype
    assert "B" in prototype.regions_by_count


def test_filling_counts():
    # Twelve bodies take 30° each, and twice the sine of 15° is the sine of 31.174°.
    prototype = analyse_rolling(ring()).prototype
    assert prototype.ball_filling == pytest.approx((186 / 30 + 1, 200 / 30 + 1))
    assert prototype.roller_filling == pytest.approx((180 - 31.174) / 15 + 2, abs=1e-4)
    assert analyse_rolling(ring(bodies=6)).prototype.roller_filling == pytest.approx(5)
    assert analyse_rolling(ring(bodies=5)).prototype.roller_filling is None


def test_equal_bodies_are_grouped():
    def groups(**keys):
        return [runs(numbers) for numbers, _ in body_groups(analyse_rolling(ring(**keys)))]

    assert groups(bodies=6) == ["1", "2, 6", "3, 5", "4"]
    assert groups(bodies=4, start="neither") == ["1, 4", "2, 3"]
    assert groups(eccentricity=0) == ["1–12"]
