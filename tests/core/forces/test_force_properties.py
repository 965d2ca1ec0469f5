"""On random linkages, checked from the motion analysis alone: each link is in equilibrium, the
power that goes in comes out or is lost, and no joint gives power back."""

from dataclasses import replace

import numpy as np
import pytest

import linkwright as lw
from support import linkages

GRAVITY = np.array([0.5, -9.81, 0.0])


def wide(vectors):
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def axial(values):
    return values if values.ndim == 2 else np.outer(values, [0, 0, 1])


def random_spatial(random, kinds):
    """One loop with these joints, at random places and in random directions."""
    links = ["ground", *(f"link{n}" for n in range(1, len(kinds)))]
    points = {f"P{n}": tuple(random.uniform(-100, 100, 3)) for n in range(len(kinds))}
    joints = []
    for n, kind in enumerate(kinds):
        axis, other = random.normal(size=(2, 3))
        pair = (links[n], links[(n + 1) % len(kinds)])
        pitch = 150.0 * (kind == "helical")
        joints.append(lw.Joint(f"J{n}", kind, f"P{n}", pair, axis, np.cross(axis, other), pitch))
    carried = {link: [] for link in links}
    for link in links[1:]:
        points[f"{link}_own"], carried[link] = (0, 0, 1), [f"{link}_own"]
    drive = lw.Drive("J0", -4.0, 3.0, (-1, 1))
    return lw.Linkage("loop", points, carried, tuple(joints), (drive,))


def loaded(model, random, friction):
    """Each link gets a mass and a load. A rod between two balls gets them on its axis."""
    points, links, masses, loads = dict(model.points), dict(model.links), {}, []
    in_space = np.array([1, 1, model.spatial])
    for link in model.moving_links:
        own = [joint for joint in model.joints if link in joint.links]
        rod = all(joint.type == "spherical" for joint in own)
        middle = np.mean([points[joint.at] for joint in own], axis=0)
        points[f"G{link}"] = tuple(middle + random.uniform(-30, 30, 3) * in_space * (not rod))
        links[link] = (*links[link], f"G{link}")
        root = random.normal(size=(3, 3)) * 0.05
        inertia = 0.0 if rod else root @ root.T if model.spatial else random.uniform(0, 0.01)
        masses[link] = lw.Mass(random.uniform(0.5, 3), f"G{link}", inertia)
        torque = random.normal(size=3) * (1 if model.spatial else np.array([0, 0, 1])) * (not rod)
        loads.append(lw.LinkLoad(link, f"G{link}", random.normal(size=3) * 50 * in_space, torque))
    points["S"], links["ground"] = (40.0, 150.0, 0.0), (*links["ground"], "S")
    joints = tuple(
        replace(
            joint, friction=random.uniform(0.02, 0.1), diameter=12, length=random.choice([None, 90])
        )
        for joint in model.joints
    )
    return replace(
        model,
        points=points,
        links=links,
        joints=joints if friction else model.joints,
        drives=(replace(model.drives[0], travel=(-1, 1)),),
        gravity=GRAVITY,
        masses=masses,
        loads=tuple(loads),
        springs=(lw.Spring(("S", f"G{link}"), 0.3, 80),),
    )


def check(model):
    """Gives the number of poses that were checked."""
    at = [0.0]  # As drawn, so that the axes and the inertia tensors are the model's own.
    forces, motion = lw.analyse_forces(model, at=at), lw.analyse_motion(model, at=at)
    if forces.locked[0]:
        return 0
    place = {name: wide(p.position)[0] / 1000 for name, p in motion.points.items()}
    total, power = {link: np.zeros(6) for link in model.links}, 0.0

    def add(link, where, force, torque):
        total[link] += np.concatenate([force, torque + np.cross(where, force)])

    (spring,) = model.springs
    for load, (link, mass) in zip(model.loads, model.masses.items(), strict=True):
        centre, turning = motion.points[mass.centre], motion.links[link]
        omega, alpha = (turning.angular_velocity, turning.angular_acceleration)
        omega, alpha = (
            axial(x)[0]
            for x in ((turning.omega, turning.alpha) if omega is None else (omega, alpha))
        )
        inertia = (
            np.array(mass.inertia) if model.spatial and mass.inertia else mass.inertia * np.eye(3)
        )
        force = load.force + mass.mass * (GRAVITY - wide(centre.acceleration)[0] / 1000)
        if mass.centre == spring.between[1]:
            span = place["S"] - place[mass.centre]
            force += span * spring.stiffness * (1000 - spring.free_length / np.linalg.norm(span))
        torque = load.torque - inertia @ alpha - np.cross(omega, inertia @ omega)
        add(link, place[mass.centre], force, torque)
        power += force @ wide(centre.velocity)[0] / 1000 + torque @ omega
    for joint in model.joints:
        reaction = forces.joints[joint.name]
        moment = axial(reaction.moment)[0]
        if joint.name == model.drives[0].joint:
            moment = moment + forces.drive_effort[0] * np.array(joint.axis)
        for link, sign in zip(joint.links, (-1, 1), strict=True):
            add(link, place[joint.at], sign * wide(reaction.force)[0], sign * moment)
    largest = max(reaction.size[0] for reaction in forces.joints.values())
    for link in model.moving_links:
        assert total[link] == pytest.approx(np.zeros(6), abs=1e-7 * largest), link
    losses = np.array([reaction.loss[0] for reaction in forces.joints.values()])
    assert (losses >= 0).all()
    assert losses.any() == any(joint.friction for joint in model.joints)
    assert forces.drives[0].power[0] + power == pytest.approx(losses.sum(), abs=1e-7 * largest)
    return 1


@pytest.mark.slow
@pytest.mark.parametrize("friction", [False, True])
def test_planar_linkages(friction):
    checked = 0
    for seed in range(8):
        random = np.random.default_rng(seed)
        checked += check(loaded(linkages.random_linkage(random), random, friction))
    assert checked >= 6


LOOPS = [
    "revolute spherical spherical revolute",
    "revolute spherical universal prismatic",
    "revolute cylindrical cylindrical cylindrical",
    "revolute universal planar revolute",
    "revolute spherical pin-in-slot helical",
]


@pytest.mark.sweep
@pytest.mark.parametrize("kinds", LOOPS)
@pytest.mark.parametrize("friction", [False, True])
def test_spatial_linkages(kinds, friction):
    random = np.random.default_rng(len(kinds))
    assert check(loaded(random_spatial(random, kinds.split()), random, friction))


def test_both_solvers_give_the_same_forces_over_a_turn():
    random = np.random.default_rng(1)
    model = loaded(replace(linkages.four_bar(30, 95, 70, 90), dimensions={}), random, True)
    model = replace(model, drives=(lw.Drive("O", 20.0),))
    dyads, loops = (lw.analyse_forces(each, steps=12) for each in (model, linkages.as_loops(model)))
    assert loops.drive_effort == pytest.approx(dyads.drive_effort)
    assert loops.joints["B"].force == pytest.approx(dyads.joints["B"].force)
    assert loops.mean_efficiency == pytest.approx(dyads.mean_efficiency, rel=1e-4)
