"""Friction circles grow with the seats, so a guarantee must hold for the largest ones."""

import pytest

from linkwright.machines.bearing.verdict import judge_bearing
from support.bearings import bearing, locked_somewhere

LENGTHS = (11, 9, 11, 3)
NOMINAL = (140, 105, 72)
LARGEST = (142, 107, 74)


def judged(friction, play=None):
    seats = (("140 +2/0", "112 H7"), ("105 +2/0", "78 H7"), ("72 +2/0", "30 H7"))
    return judge_bearing(bearing(*LENGTHS, "±0", seats, play, friction))


def onset(diameters, backwards=False):
    """The least coefficient that locks, by bisection on the drawn tangents."""
    free, locked = 0.0, 0.5
    for _ in range(20):
        middle = (free + locked) / 2
        if locked_somewhere([LENGTHS], diameters, middle, backwards).any():
            locked = middle
        else:
            free = middle
    return locked


def test_friction_that_locks_only_the_largest_seats_fails_the_bearing():
    worst, nominal = onset(LARGEST), onset(NOMINAL)
    assert worst < 0.99 * nominal
    assert judged(0.999 * worst).verdict == "guaranteed"
    found = judged((worst + nominal) / 2)
    assert found.verdict == "fails"
    assert (found.witness["outer_diameter_2"], found.witness["outer_diameter_3"]) == LARGEST[1:]
    assert found.friction.worst.friction == pytest.approx(worst, rel=1e-3)
    assert found.friction.nominal.friction == pytest.approx(nominal, rel=1e-3)


def test_the_shaft_drives_every_unit_only_if_it_drives_the_largest_seats():
    worst, nominal = onset(LARGEST, backwards=True), onset(NOMINAL, backwards=True)
    found = judged((worst + nominal) / 2).friction
    assert found.back_drives == (True, False)
    assert found.back_locking == pytest.approx((nominal, worst), rel=1e-3)
