"""What must hold for any linkage, tried on seeded random ones."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from linkwright import Linkage, analyse_motion
from support.linkages import as_loops, random_linkage

seeds = pytest.mark.parametrize("seed", range(40))


def drawn(seed):
    random = np.random.default_rng(seed)
    return random_linkage(random, dyads=int(random.integers(1, 4))), random


def inner_inputs(model, count=9):
    """Clear of the limits, where speeds have no bound."""
    low, high = analyse_motion(model, at=[0]).span
    return low + (high - low) * np.linspace(0.08, 0.92, count)


def close(got, wanted, share):
    np.testing.assert_allclose(got, wanted, atol=share * max(np.abs(wanted).max(), 1))


@seeds
def test_links_stay_rigid_and_slides_on_their_guides(seed):
    model, _ = drawn(seed)
    motion = analyse_motion(model, steps=50)
    reached = motion.reachable
    assert reached[1:-1].all()
    at = {name: point.position[reached] @ [1, 1j] for name, point in motion.points.items()}
    was = {name: complex(x, y) for name, (x, y, _) in model.points.items()}
    for points in model.links.values():
        for one, other in combinations(points, 2):
            close(abs(at[one] - at[other]), abs(was[one] - was[other]), 1e-8)
    for slide in (joint for joint in model.joints if joint.type == "prismatic"):
        guide = model.links[slide.links[0]]
        if len(guide) > 1:
            turn = (at[guide[1]] - at[guide[0]]) / (was[guide[1]] - was[guide[0]])
            local = was[guide[0]] + (at[slide.at] - at[guide[0]]) / turn
            close(((local - was[slide.at]) / complex(*slide.axis[:2])).imag / 100, 0, 1e-7)


@seeds
def test_input_zero_is_the_drawn_pose(seed):
    model, _ = drawn(seed)
    for name, point in analyse_motion(model, at=[0]).points.items():
        close(point.position[0], model.points[name][:2], 1e-9)


@pytest.mark.sweep
@seeds
def test_derivatives_match_differences(seed):
    model, _ = drawn(seed)
    drive, inputs = model.drives[0], inner_inputs(model)
    tick = 1e-6 * np.ptp(inputs) / 60

    def later(time):
        """At `time` from each input, with the drive at its speed by then."""
        moved = np.degrees(drive.speed * time + drive.acceleration * time**2 / 2)
        faster = replace(drive, speed=drive.speed + drive.acceleration * time)
        return analyse_motion(replace(model, drives=(faster,)), at=inputs + moved)

    before, now, after = later(-tick), later(0), later(tick)
    for name, point in now.points.items():
        one, other = before.points[name], after.points[name]
        close((other.position - one.position) / (2 * tick), point.velocity, 1e-4)
        close((other.velocity - one.velocity) / (2 * tick), point.acceleration, 1e-4)
    for name, link in now.links.items():
        one, other = before.links[name], after.links[name]
        close(
            np.radians((other.angle - one.angle + 180) % 360 - 180) / (2 * tick), link.omega, 1e-4
        )
        close((other.omega - one.omega) / (2 * tick), link.alpha, 1e-4)


@pytest.mark.sweep
@seeds
def test_moving_and_scaling_change_nothing_else(seed):
    model, random = drawn(seed)
    turn = Rotation.from_rotvec(random.normal(size=3) * (1 if seed % 2 else [0, 0, 1]))
    scale = 10 ** random.uniform(-4, 4)
    shift = random.normal(size=3) * 1000 * scale
    moved = replace(
        model,
        points={name: turn.apply(place) * scale + shift for name, place in model.points.items()},
        joints=tuple(replace(joint, axis=turn.apply(joint.axis)) for joint in model.joints),
    )
    inputs = inner_inputs(model)
    one, other = analyse_motion(model, at=inputs), analyse_motion(moved, at=inputs)
    close(other.span, one.span, 1e-7)
    for name, point in one.points.items():
        back = turn.inv().apply(other.points[name].position - shift) / scale
        close(back[:, :2], point.position, 1e-7)
        close(turn.inv().apply(other.points[name].velocity)[:, :2] / scale, point.velocity, 1e-6)


@pytest.mark.sweep
@seeds
def test_names_and_order_change_nothing(seed):
    model, random = drawn(seed)
    links = {link: f"звено {n}" for n, link in enumerate(model.moving_links)} | {"ground": "ground"}
    points = {point: f"{n}-й" for n, point in enumerate(model.points)}
    order = random.permutation(list(model.links))
    renamed = Linkage(
        "renamed",
        {points[name]: model.points[name] for name in random.permutation(list(points))},
        {links[link]: [points[p] for p in random.permutation(model.links[link])] for link in order},
        tuple(
            replace(joint, at=points[joint.at], links=tuple(links[link] for link in joint.links))
            for joint in model.joints[::-1]
            if joint.type == "prismatic"
        ),
        (replace(model.drives[0], joint=points["O"]),),
    )
    inputs = inner_inputs(model)
    one, other = analyse_motion(model, at=inputs), analyse_motion(renamed, at=inputs)
    close(other.span, one.span, 1e-8)
    for name, point in one.points.items():
        close(other.points[points[name]].acceleration, point.acceleration, 1e-7)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(24))
def test_newtons_method_agrees_with_the_closed_forms(seed):
    model, _ = drawn(seed)
    inputs = inner_inputs(model)
    one = analyse_motion(model, at=inputs)
    other = analyse_motion(as_loops(model), at=inputs)
    escapes = any(stop and stop.cause == "escapes" for stop in one.stops)
    close(other.span, one.span, 1e-2 if escapes else 1e-7)
    for name, point in one.points.items():
        close(other.points[name].position, point.position, 1e-7)
        close(other.points[name].acceleration, point.acceleration, 1e-6)
