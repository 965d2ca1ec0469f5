"""Friction in the eccentric bearing, against free bodies, a balance of power and a sweep."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import fsolve

from linkwright import LinkwrightError, analyse_bearing, load
from linkwright.examples import example_path
from linkwright.machines.bearing import locking
from linkwright.machines.bearing.running import critical_figure, run_under_load
from linkwright.machines.bearing.verdict import judge_bearing
from linkwright.model.conversion import in_units
from linkwright.model.files.model_file import dumps, loads
from linkwright.model.friction import parse_friction
from linkwright.tolerance.distributions import Sampler
from support.bearings import bearing, is_double_crank, locked_somewhere, poses
from support.machines import report_of

SEATS = (("140 f7", "105 H7"), ("105 f7", "72 H7"), ("72 f7", "30 H7"))
DIAMETERS = np.array([140, 105, 72])


def plain(friction, *each, **more):
    model = bearing(11, 9, 11, 3, **{"diameters": SEATS, "friction": friction, **more})
    own = [value if value is None else parse_friction(value) for value in each or [None] * 3]
    return replace(
        model, rings=[replace(r, friction=f) for r, f in zip(model.rings, own, strict=True)]
    )


def limits(model):
    return np.array(list(product(*((s.low, s.middle, s.high) for s in model.lengths))))


def free_bodies(degrees, friction, torque):
    """Nine equations of three rings, with friction raised from nothing. Newtons and millimetres."""
    centres, speeds = poses([(11, 9, 11, 3)], np.radians([degrees]))
    (A, B, C), speeds = (x.item() for x in centres), np.hstack([np.ravel(x) for x in speeds])
    sliding = np.diff(speeds, prepend=0)

    def moment(arm, force):
        return (np.conj(arm) * force).imag

    def unbalance(x, circles):
        # Each force, and each moment of friction, acts on the inner part of its seat.
        o, a, b, c = forces = x[:4] + 1j * x[4:8]
        rub = -circles * abs(forces[:3]) * np.sign(sliding)
        sums = np.array([o - a, a - b, b + c])
        first = x[8] + rub[0] - rub[1] - moment(A, a)
        second = rub[1] - rub[2] - moment(B - A, b)
        return [*sums.real, *sums.imag, first, second, rub[2] + moment(B - C, b) - torque]

    x = np.ones(9)
    for share in (0, 0.5, 1):
        circles = DIAMETERS / 2 * np.sin(np.arctan(share * friction))
        x = fsolve(unbalance, x, (circles,), full_output=True)[0]
    assert unbalance(x, circles) == pytest.approx(np.zeros(9), abs=1e-3)
    return x[8], abs(x[:4] + 1j * x[4:8]), speeds, circles


def test_torque_forces_and_efficiency_agree_with_free_bodies_and_with_power():
    friction = np.array([0.1, 0.04, 0.06])
    running = run_under_load(plain(None, *friction, torque=20))
    for degrees in range(7, 360, 30):
        torque, forces, speeds, circles = free_bodies(degrees, friction, 20_000)
        assert running.input_torque[degrees] == pytest.approx(torque / 1000, 1e-5)
        assert forces == pytest.approx(running.force[degrees], 1e-5)
        lost = running.force[degrees] * circles @ abs(np.diff(speeds, prepend=0)) / 1000
        assert running.input_torque[degrees] == pytest.approx(20 * speeds[2] + lost, 1e-5)
        assert running.efficiency[degrees] == pytest.approx(20_000 * speeds[2] / torque, 1e-5)


def test_pressure_and_pv_of_plain_seats_in_either_unit():
    model = plain(0.05, "needle rollers", None, None, torque=20, speed=3.0, width="25")
    found = [free_bodies(x, np.array([0.003, 0.05, 0.05]), 20_000) for x in np.arange(0.01, 360, 4)]
    pressure = np.array([forces[1] for _, forces, _, _ in found]) / (105 * 25)
    speed = np.array([abs(speeds[1] - 1) for _, _, speeds, _ in found]) * 3 * 0.0525
    for units in ("mm", "in"):
        rolling, sliding, _ = run_under_load(in_units(model, units)).seats
        assert (rolling.pressure, rolling.pv) == (None, None)
        assert sliding.pressure == pytest.approx(pressure.max(), 0.01)
        assert sliding.pv == pytest.approx((pressure * speed).max(), 0.01)


@pytest.mark.parametrize("backwards", [False, True])
def test_a_sweep_locks_just_above_the_locking_friction_and_not_below(backwards):
    random = np.random.default_rng(1)
    lengths = random.uniform([2, 2, 2, 0.5], [25, 25, 25, 8], (250, 4))
    lengths = lengths[is_double_crank(lengths)]
    diameters = random.uniform(40, 200, (len(lengths), 3))
    closed_form = locking.back_locking_friction if backwards else locking.locking_friction
    found = closed_form(lengths, diameters)[:, None]
    assert len(found) > 80
    assert not locked_somewhere(lengths, diameters, 0.999 * found, backwards).any()
    assert locked_somewhere(lengths, diameters, 1.01 * found, backwards).all()


@pytest.mark.slow
def test_no_unit_in_a_wide_box_locks_sooner_than_the_worst():
    random = np.random.default_rng(2)
    judged = 0
    for lengths in random.uniform([5, 5, 5, 1], [12, 12, 12, 4], (25, 4)).round(1):
        model = bearing(*lengths, band="±0.5")
        if is_double_crank(units := limits(model)).all():
            worst, judged = judge_bearing(model).friction.worst.friction, judged + 1
            # Less friction in one seat never locks it either.
            less = random.choice([0, 0.5, 0.999], (len(units), 3)) * worst
            for friction in (0.999 * worst, less):
                assert not locked_somewhere(units, [160, 116, 80], friction).any()
            assert locked_somewhere(units, [160, 116, 80], 1.002 * worst).any()
    assert judged > 5


@pytest.mark.parametrize(
    ("friction", "efficiency", "locked"),
    [(0.002, 0.98, 0), (0.05, 0.57, 0), (0.1, 0, 0.3), (0.15, 0, 0.74)],
)
def test_the_worked_example_of_the_manual(friction, efficiency, locked):
    running = run_under_load(plain(friction))
    assert running.efficiency_range[0] == pytest.approx(efficiency, abs=0.005)
    assert running.locked_share == pytest.approx(locked, abs=0.005)


@pytest.mark.parametrize(
    ("model", "verdict", "status", "words"),
    [
        (
            plain(None),
            "guaranteed",
            "doubtful",
            "plain seats would lock from a friction coefficient of 0.09",
        ),
        (plain(0.05), "guaranteed", "good", "none locks below"),
        (plain("0.05..0.1"), "fails", "bad", "its seats have up to 0.1"),
        (plain(0.0908), "fails", "bad", "friction locks it"),
        (plain(0.09), "guaranteed", "doubtful", "play may let friction lock it"),
        (plain(0.05, 1.5, None, None), "guaranteed", "good", "Guaranteed"),
        (plain(None, None, 0.08, None), "guaranteed", "doubtful", "a plain seat for ring 3"),
        (plain(None, None, 0.2, None), "fails", "bad", "can lock it"),
        (plain("needle rollers"), "guaranteed", "doubtful", "no room for a rolling bearing"),
        (
            plain(0.05, diameters=(*SEATS[:2], ("72 f7", "30"))),
            "guaranteed",
            "doubtful",
            "until the bore of ring 3 has",
        ),
    ],
)
def test_the_verdict_covers_friction(model, verdict, status, words):
    result = judge_bearing(model)
    report = report_of(result)
    assert (result.verdict, report.status) == (verdict, status)
    assert words in report.headline
    if result.witness:
        *lengths, second, third = result.witness.values()
        assert locked_somewhere([lengths], [140, second, third], locking.coefficients(model))


def test_the_yield_leaves_out_units_that_lock():
    model = plain(0.09, band="±0.3")
    sampled = (
        1 - locked_somewhere(Sampler(model.lengths, 1).draw(1500), DIAMETERS - 0.05, 0.09).mean()
    )
    assert 0.5 < sampled < 0.9
    assert judge_bearing(model).yield_ == pytest.approx(sampled, abs=0.035)


@pytest.mark.parametrize("friction", [0.05, 0.08])
def test_whether_the_shaft_can_drive(friction):
    free = not locked_somewhere([(11, 9, 11, 3)], DIAMETERS, friction, backwards=True)
    assert judge_bearing(plain(friction)).friction.back_drives == (free, free)
    assert free == (friction == 0.05)


def test_at_the_locking_friction_the_line_of_force_runs_through_c():
    onset = judge_bearing(plain(None)).friction.nominal
    figure = critical_figure(plain(onset.friction))
    (tail, tip), (_, A, B, C) = figure.line, figure.centres
    gaps = [abs(((at - tail) * np.conj(tip - tail)).imag / abs(tip - tail)) for at in (A, B, C)]
    assert gaps == pytest.approx([*figure.circles[1:], 0], abs=1e-5)
    assert np.degrees(np.angle(A)) == pytest.approx(onset.input, abs=1e-3)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("friction", "offered"),
    [
        ("sintered", {"evenest"}),
        ("bronze", {"smaller_seats", "rolling_seats"}),
        ("PTFE composite", {"rolling_seats"}),
    ],
)
def test_every_proposal_is_green_and_stays_free_with_more_friction(friction, offered):
    advice = analyse_bearing(plain(friction, housing_bore="140 H7")).advice
    names = ("widest", "widest_within_limits", "evenest", "smaller_seats", "rolling_seats")
    proposals = {name: each.model for name in names if (each := getattr(advice, name))}
    assert set(proposals) == offered
    for model in proposals.values():
        again = judge_bearing(loads(dumps(model)), least_transmission_angle=30, least_wall=2.8)
        assert report_of(again).status == "good"
        seats = [ring.outer_diameter.high for ring in model.rings]
        assert not locked_somewhere(limits(model), seats, 1.25 * locking.coefficients(model)).any()


def test_room_is_made_for_rollers_even_if_the_eccentricities_must_give_way():
    seats = (("160 g6", "128 H7"), ("128 g6", "100 H7"), ("100 g6", "60 H7"))
    advice = analyse_bearing(bearing(12.7, 10.7, 16, diameters=seats, friction="bronze")).advice
    assert (advice.evenest, advice.smaller_seats) == (None, None)
    assert report_of(judge_bearing(advice.rolling_seats.model)).status == "good"


def test_the_widest_tolerance_keeps_clear_of_locking():
    widest = analyse_bearing(plain(0.07)).advice.widest
    for factor, locks in ((1, False), (1.02, True)):
        units = limits(plain(0.07, band=f"±{factor * widest.tolerance}"))
        assert locked_somewhere(units, DIAMETERS - 0.03, 0.07).any() == locks


def test_the_examples_do_what_they_say():
    works, locks = (
        report_of(analyse_bearing(load(example_path(f"{name}-bearing"))))
        for name in ("eccentric", "locking")
    )
    assert (works.status, locks.status, locks.data["friction"]["locks"]) == ("good", "bad", True)
    assert "Needle rollers around ring" in " ".join(locks.notes)


def test_the_new_keys_are_written_back_and_nonsense_is_named():
    model = plain(
        "bronze", None, "0.01..0.02", "ball bearing", torque=2.5, speed=3.0, width="25 h9"
    )
    text = dumps(model)
    assert loads(text) == model
    for old, new, words in (
        ("0.01..0.02", "-0.01", "ring 2: friction cannot be negative"),
        ("25 h9", "0", "the width is zero"),
        ("2.5", "-2.5", "the torque must be above 0"),
        ("rad/s", "mm/s", "speed: ring 1 turns"),
    ):
        with pytest.raises(LinkwrightError, match=words):
            loads(text.replace(old, new))
