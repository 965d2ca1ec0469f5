"""Loops that are singular in every pose, or drawn close to a dead position."""

from itertools import product

import numpy as np
import pytest

from linkwright import Drive, Joint, Linkage, analyse_motion
from linkwright.kinematics.mechanism import SolvedMechanism
from support import loops
from support.linkages import xy


@pytest.mark.parametrize("drawn", [20, 83])
def test_two_straight_line_linkages_under_one_deck_turn_fully(drawn):
    # Each top runs on a vertical, and the deck is exactly as long as these are apart.
    arm = 30 * np.exp(1j * np.radians(drawn))
    left = {"O": 0j, "M": arm, "S": 2 * arm.real + 0j, "T": 2j * arm.imag}
    spots = left | {name.lower(): 150 - spot.conjugate() for name, spot in left.items()}
    links = {"ground": "Oo", "crank": "OM", "bar": "SMT", "shoe": "S", "deck": "Tt"}
    links |= {"crank2": "om", "bar2": "smt", "shoe2": "s"}
    joints = tuple(
        Joint(f"under_{link}", "prismatic", links[link], ("ground", link), (1, 0, 0))
        for link in ("shoe", "shoe2")
    )
    model = Linkage("lift", {n: xy(z) for n, z in spots.items()}, links, joints, (Drive("O"),))
    inputs = np.arange(0, 360, 11.0)
    motion = analyse_motion(model, at=inputs)
    assert motion.full_turn
    heights = motion.points["t"].position[:, 1]
    assert heights == pytest.approx(60 * np.sin(np.radians(drawn + inputs)), abs=2e-3)


@pytest.mark.slow
def test_a_unit_is_assembled_as_its_sizes_change_gradually():
    checked = 0
    for seed in range(3):
        model = loops.random_triad(np.random.default_rng(seed))
        model = loops.redrawn_near_a_dead_position(model)
        model = loops.toleranced(model, loops.TRIAD_KEYS, 1)
        drawn = loops.drawn_lengths(model, loops.TRIAD_KEYS)
        corners = drawn + np.array(list(product((-1, 1), repeat=7)))[::13]
        for unit, (angle,) in zip(corners, loops.triad_angles(model, corners, [0]), strict=True):
            if np.isfinite(angle):
                moved = SolvedMechanism(
                    model, values=dict(zip(loops.TRIAD_KEYS, unit, strict=True))
                )
                at = moved.positions([0])
                arm = complex(*(at["Q"] - at["G"])[0, :2])
                assert arm / abs(arm) == pytest.approx(np.exp(1j * np.radians(angle)), abs=1e-6)
                checked += 1
    assert checked > 8
