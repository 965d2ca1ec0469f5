"""Motion against the textbook formulas of well-known mechanisms, and against separate solutions."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, fsolve, minimize_scalar
from scipy.spatial.transform import Rotation

from linkwright import analyse_motion
from linkwright.model.files.model_file import loads
from linkwright.model.files.toml_writing import as_toml

X, Y, Z = np.eye(3)
TURN = np.arange(-170.0, 400, 23)
FOUR_BAR = {"ground": "OC", "crank": "OA", "coupler": "AB", "rocker": "CB"}
TRIAD = {"ground": "OGH", "crank": "OA", "one": "AP", "two": "GQ", "three": "HR", "plate": "PQR"}


def typed(value):
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, list | tuple | np.ndarray):
        return [typed(item) for item in value]
    return value


def linkage(points, links, drive="O", joints=None, **tables):
    """Through a model file. A point is a vector or a complex number, and its name one letter."""
    table = {
        "format": 1,
        "kind": "linkage",
        "points": {name: p if np.ndim(p) else complex(p) for name, p in points.items()},
        "links": {name: list(carried) for name, carried in links.items()},
        "joints": joints,
        "drive": {"joint": drive} if isinstance(drive, str) else drive,
    }
    return loads(as_toml(typed(table | tables)))


def joint(kind, at, first, second, **more):
    return {"type": kind, "at": at, "links": [first, second], **more}


def cis(angle):
    return np.exp(1j * angle)


def apex(start, near, end, far, side=1):
    base = np.abs(end - start)
    opening = np.arccos(np.clip((base**2 + near**2 - far**2) / (2 * base * near), -1, 1))
    return start + (end - start) / base * near * cis(side * opening)


def turned(vector, axis, angles):
    return Rotation.from_rotvec(np.outer(angles, axis)).apply(vector)


def assert_follows(model, point, formula, inputs=TURN, size=100):
    """`formula` takes the first drive's travel, in radians or length units."""
    drive = model.drives[0]
    travel = np.asarray(inputs, float) * (1 if drive.linear else math.pi / 180)
    step = 1e-3 * (size / 10 if drive.linear else 1)
    near = np.array([formula(travel + k * step) for k in range(-2, 3)])
    near = np.stack([near.real, near.imag], axis=-1) if np.iscomplexobj(near) else near
    first = np.tensordot([1, -8, 0, 8, -1], near, 1) / (12 * step)
    second = np.tensordot([-1, 16, -30, 16, -1], near, 1) / (12 * step**2)
    found = analyse_motion(model, at=inputs).points[point]
    assert_allclose(found.position, near[2], atol=1e-8 * size)
    for got, wanted in (
        (found.velocity, first * drive.speed),
        (found.acceleration, second * drive.speed**2 + first * drive.acceleration),
    ):
        assert_allclose(got, wanted, atol=1e-5 * np.abs(wanted).max() + 1e-8 * size)


def four_bar(crank, coupler, rocker, frame, angle=60, side=1, **tables):
    pin = crank * cis(math.radians(angle))
    points = {"O": 0, "A": pin, "B": apex(pin, coupler, frame, rocker, side), "C": frame}
    return linkage(points, FOUR_BAR, **tables)


def in_space(model_points, rotation):
    shift = np.array([5, -7, 11])
    return {name: rotation.apply([p.real, p.imag, 0]) + shift for name, p in model_points.items()}


# Dyads


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("side", [1, -1])
def test_an_accelerating_four_bar_at_any_scale(scale, side):
    drive = {"joint": "O", "speed": "-3 rad/s", "acceleration": "7 rad/s2"}
    model = four_bar(*np.multiply([30, 95, 70, 90], scale), angle=0, side=side, drive=drive)
    assert_follows(
        model, "B", lambda u: scale * apex(30 * cis(u), 95, 90, 70, side), size=100 * scale
    )


def test_a_slider_on_a_slanted_guide():
    slant = cis(0.4)

    def slider(u):
        pin = 30 * cis(u) / slant
        return slant * (pin.real + np.sqrt(100**2 - (pin.imag - 12) ** 2) + 12j)

    model = linkage(
        {"O": 0, "A": 30, "B": slider(0)},
        {"ground": "O", "crank": "OA", "rod": "AB", "slider": "B"},
        joints={"guide": joint("prismatic", "B", "slider", "ground", axis=slant)},
    )
    assert_follows(model, "B", slider)


@pytest.mark.parametrize("pair", ["prismatic", "pin-in-slot"])
@pytest.mark.parametrize("offset", [0, 15])
def test_a_slotted_lever(pair, offset):
    def heading(u):
        pin = 80j + 30 * cis(u)
        return pin / np.abs(pin) * cis(-np.arcsin(offset / np.abs(pin)))

    block = {"block": "A"} if pair == "prismatic" else {}
    model = linkage(
        {"C": 0, "O": 80j, "A": 30 + 80j, "T": 150 * heading(0)},
        {"ground": "CO", "crank": "OA", "lever": "CT", **block},
        joints={"slot": joint(pair, "A", "lever", "block" if block else "crank", axis=heading(0))},
    )
    assert_follows(model, "T", lambda u: 150 * heading(u))


def test_a_scotch_yoke_with_a_slanted_slot():
    model = linkage(
        {"O": 0, "A": 30, "T": 100},
        {"ground": "O", "crank": "OA", "block": "A", "yoke": "T"},
        joints={
            "slot": joint("prismatic", "A", "yoke", "block", axis=[1, 2]),
            "guide": joint("prismatic", "T", "ground", "yoke", axis=[1, 0]),
        },
    )
    assert_follows(model, "T", lambda u: 70 + 30 * np.cos(u) - 15 * np.sin(u) + 0j)


def test_the_tangent_mechanism_runs_off_at_a_right_angle():
    model = linkage(
        {"O": 0, "T": 20, "A": 50},
        {"ground": "O", "arm": "OT", "block": "A", "slider": "A"},
        joints={
            "slot": joint("prismatic", "A", "arm", "block", axis=[1, 0]),
            "guide": joint("prismatic", "A", "ground", "slider", axis=[0, 1]),
        },
    )
    assert_follows(model, "A", lambda u: 50 + 50j * np.tan(u), [-80, -20, 45])
    assert analyse_motion(model).range == pytest.approx((-90, 90))


def test_oldhams_coupling_turns_evenly():
    model = linkage(
        {"O": 0, "A": 40, "C": 6 + 8j, "T": 6 + 48j, "M": 6},
        {"ground": "OC", "input": "OA", "disc": "M", "output": "CT"},
        joints={
            "tongue": joint("prismatic", "M", "input", "disc", axis=[1, 0]),
            "groove": joint("prismatic", "M", "disc", "output", axis=[0, 1]),
        },
    )
    assert_follows(model, "T", lambda u: 6 + 8j + 40j * cis(u))
    assert_follows(model, "M", lambda u: cis(u) * ((6 + 8j) / cis(u)).real)


def test_a_trammel_driven_at_its_bar_draws_an_ellipse():
    model = linkage(
        {"A": 60, "B": 80j, "T": 15 + 60j},
        {"ground": "", "across": "A", "up": "B", "bar": "ABT"},
        "A",
        {
            "x": joint("prismatic", "A", "ground", "across", axis=[1, 0]),
            "y": joint("prismatic", "B", "ground", "up", axis=[0, 1]),
        },
    )

    def pen(u):
        bar = (-60 + 80j) * cis(u)
        return -bar.real + 0.75 * bar

    assert_follows(model, "T", pen)


# Drives


def boom(pair="prismatic", **drive):
    return linkage(
        {"O": 0, "C": 60, "B": 80j},
        {"ground": "OC", "boom": "OB", "barrel": "C", "piston": "B"},
        {"joint": "ram", "speed": "20 mm/s", **drive},
        {"ram": joint(pair, "B", "barrel", "piston", axis=[-3, 4])},
    )


@pytest.mark.parametrize("pair", ["prismatic", "cylindrical"])
def test_a_hydraulic_cylinder_lifts_a_boom_between_its_dead_points(pair):
    model = boom(pair, acceleration="-5 mm/s2")
    assert_follows(model, "B", lambda s: apex(0, 80, 60, 100 + s), [-70, -10, 30])
    assert analyse_motion(model).range == pytest.approx((-80, 40))


def test_a_slider_drives_its_crank_from_dead_point_to_dead_point():
    model = linkage(
        {"O": 0, "A": 30j, "B": 40},
        {"ground": "O", "crank": "OA", "rod": "AB", "slider": "B"},
        {"joint": "guide", "speed": "1 m/s"},
        {"guide": joint("prismatic", "B", "ground", "slider", axis=[1, 0])},
    )
    assert_follows(model, "A", lambda s: apex(0, 30, 40 + s, 50), [-15, 0, 35])
    assert analyse_motion(model).range == pytest.approx((-20, 40))


def test_a_motor_between_crank_and_coupler():
    def pin(u):
        return apex(0, np.abs(30 + 95 * cis(u - 1)), 90, 70)

    crank = pin(0) / (30 + 95 * cis(-1)) * 30
    model = linkage({"O": 0, "A": crank, "B": pin(0), "C": 90}, FOUR_BAR, "A")
    assert_follows(model, "B", pin)


@pytest.mark.parametrize("ratio", [-1, 1.5, math.sqrt(2), 0])
def test_a_five_bar_with_two_cranks(ratio):
    def pen(u):
        return apex(20 * cis(u), 90, 80 + 15j * cis(ratio * u), 85)

    model = linkage(
        {"O": 0, "A": 20, "P": pen(0), "B": 80 + 15j, "C": 80},
        {"ground": "OC", "left": "OA", "one": "AP", "two": "BP", "right": "CB"},
        [{"joint": "O", "speed": "2 rad/s"}, {"joint": "C", "speed": f"{2 * ratio} rad/s"}],
    )
    assert_follows(model, "P", pen)


def test_a_fast_second_crank_hides_no_jam():
    model = linkage(
        {"O": 0, "A": 20, "P": 45 + 48j, "B": 65, "C": 80},
        {"ground": "OC", "left": "OA", "one": "AP", "two": "BP", "right": "CB"},
        [{"joint": "O", "speed": "1 rpm"}, {"joint": "C", "speed": "720 rpm"}],
    )
    u = np.radians(np.arange(0, 180, 5e-4))
    apart = np.abs(80 - 15 * cis(720 * u) - 20 * cis(u)) > abs(25 + 48j) + abs(20 - 48j)
    end = math.degrees(u[apart][0])
    assert analyse_motion(model, steps=2).range == pytest.approx((-end, end), abs=1e-3)


def test_a_wedge_lifts_its_follower_however_far_it_is_pushed():
    model = linkage(
        {"A": 0, "B": 10j},
        {"ground": "", "wedge": "A", "follower": "B"},
        "bed",
        {
            "bed": joint("prismatic", "A", "ground", "wedge", axis=[1, 0]),
            "guide": joint("prismatic", "B", "ground", "follower", axis=[0, 1]),
            "face": joint("prismatic", "B", "wedge", "follower", axis=[4, -1]),
        },
    )
    assert_follows(model, "B", lambda s: (10 + s / 4) * 1j, [-10, 100, 1000])


def test_a_turning_and_extending_arm_has_coriolis_acceleration():
    model = linkage(
        {"O": 0, "A": 20, "T": 50},
        {"ground": "O", "arm": "OA", "ram": "T"},
        [{"joint": "O", "speed": "2 rad/s"}, {"joint": "slide", "speed": "6 mm/s"}],
        {"slide": joint("prismatic", "T", "arm", "ram", axis=[1, 0])},
    )
    assert_follows(model, "T", lambda u: (50 + 3 * u) * cis(u))


def test_an_excavator_arm_with_two_cylinders():
    def tip(s):
        lift = apex(0, 80, 60, 100 + s) / 80j
        return lift * (200j + 3 * (apex(200j, 30, 120j, abs(30 + 80j) - s / 2, -1) - 200j) * -1)

    model = linkage(
        {"O": 0, "C": 60, "B": 80j, "D": 120j, "E": 200j, "F": -30 + 200j, "T": 90 + 200j},
        {"ground": "OC", "boom": "OBDE", "stick": "EFT", "a": "C", "b": "B", "c": "D", "d": "F"},
        [{"joint": "lift", "speed": "10 mm/s"}, {"joint": "crowd", "speed": "-5 mm/s"}],
        {
            "lift": joint("prismatic", "B", "a", "b", axis=[-3, 4]),
            "crowd": joint("prismatic", "F", "c", "d", axis=[-3, 8]),
        },
    )
    assert_follows(model, "T", tip, [-40, 0, 30])
    assert analyse_motion(model).range == pytest.approx((2 * (abs(30 + 80j) - 110), 40))


# Spatial mechanisms


def test_a_screw_jack():
    model = linkage(
        {"O": 0 * X, "H": 40 * X, "N": 30 * Z},
        {"ground": "O", "screw": "OH", "nut": "N"},
        joints={
            "thread": joint("helical", "N", "screw", "nut", axis=Z, pitch=5),
            "key": joint("prismatic", "N", "ground", "nut", axis=Z),
        },
    )
    # A right-hand screw that turns counter-clockwise draws its nut towards the thrust bearing.
    assert_follows(model, "N", lambda u: np.outer(30 - 5 * u / math.tau, Z), [-900, 90, 108_000])


def test_a_differential_screw():
    model = linkage(
        {"O": 0 * X, "H": 40 * X, "N": 30 * Z},
        {"ground": "O", "screw": "OH", "nut": "N"},
        joints={
            "O": {"type": "helical", "pitch": 2},
            "thread": joint("helical", "N", "screw", "nut", axis=Z, pitch=1.75),
            "key": joint("prismatic", "N", "ground", "nut", axis=Z),
        },
    )
    assert_follows(model, "N", lambda u: np.outer(30 + 0.25 * u / math.tau, Z), [-900, 90, 3600])


def test_a_screw_pushes_a_toggle_to_its_dead_points():
    model = linkage(
        {"S": -50 * X, "O": 0 * X, "A": 30 * Y, "B": 40 * X},
        {"ground": "OS", "screw": "S", "crank": "OA", "rod": "AB", "nut": "B"},
        "S",
        {
            "S": {"axis": X},
            "thread": joint("helical", "B", "screw", "nut", axis=X, pitch=-4),
            "key": joint("prismatic", "B", "ground", "nut", axis=X),
        },
    )
    assert analyse_motion(model).range == pytest.approx((-20 / 4 * 360, 40 / 4 * 360))


@pytest.mark.sweep
@pytest.mark.parametrize("cross", ["link", "universal"])
@pytest.mark.parametrize("bend", [0.1, 0.6, 1.4])
def test_hookes_joint(cross, bend):
    shaft = turned(X, Z, [bend])[0]
    arm = np.cross(Z, shaft)
    points = {"O": -50 * X, "C": 50 * shaft, "M": 0 * X, "A": 20 * Z, "B": 20 * arm}
    links = {"ground": "OC", "input": "OA", "output": "CB"}
    joints = {"O": {"axis": X}, "C": {"axis": shaft}}
    if cross == "link":
        links["cross"] = "AB"
        joints |= {"A": {"axis": Z}, "B": {"axis": arm}}
    else:
        joints["cross"] = joint("universal", "M", "input", "output", axes=[Z, arm])

    def trunnion(u):
        square = np.cross(turned(Z, X, u), shaft)
        return 20 * square / np.linalg.norm(square, axis=1)[:, None]

    model = linkage(points, links, joints=joints)
    assert_follows(model, "B", trunnion)
    rates = analyse_motion(model, at=[0, 90], outputs=["C.travel"]).outputs["C.travel"].rate
    assert sorted(rates) == pytest.approx([math.cos(bend), 1 / math.cos(bend)])


def test_a_double_cardan_shaft_turns_evenly():
    middle = np.array([0.8, 0.6, 0])
    end, arm = 100 * middle, np.cross(Z, middle)
    model = linkage(
        {"O": -40 * X, "A": 0 * X, "B": end, "C": end + 40 * X, "T": end + 20 * Z},
        {"ground": "OC", "input": "OA", "middle": "AB", "output": "BCT"},
        joints={
            "O": {"axis": X},
            "C": {"axis": X},
            "A": {"type": "universal", "axes": [Z, arm]},
            "B": {"type": "universal", "axes": [arm, Z]},
        },
    )
    assert_follows(model, "T", lambda u: end + turned(20 * Z, X, u))


def on_circle(centre, axis, radius, pin, distance, side):
    """The point of a circle that lies `distance` from each `pin`."""
    offset = pin - centre
    flat = offset - np.outer(offset @ axis, axis)
    reach = np.linalg.norm(flat, axis=1, keepdims=True)
    cosine = ((offset**2).sum(axis=1, keepdims=True) + radius**2 - distance**2) / (
        2 * radius * reach
    )
    sine = side * np.sqrt(1 - cosine**2)
    return centre + radius * (cosine * flat + sine * np.cross(axis, flat)) / reach


@pytest.mark.parametrize("side", [1, -1])
def test_a_spherical_four_bar(side):
    pivot, crank = turned(Z, Y, [1.2, 0.35])

    def pin(u):
        centre, radius = math.cos(0.9) * pivot, math.sin(0.9)
        return 100 * on_circle(centre, pivot, radius, turned(crank, Z, u), 2 * math.sin(0.55), side)

    points = {"O": 100 * Z, "A": 100 * crank, "B": pin([0])[0], "C": 100 * pivot}
    model = linkage(points, FOUR_BAR, joints={name: {"axis": p} for name, p in points.items()})
    assert_follows(model, "B", pin)


ROCKER_PIVOT = np.array([20.0, 90, 40])


def rssr(rod, scale=1, foot="spherical"):
    def pin(u):
        return on_circle(ROCKER_PIVOT, X, 60, turned(25 * X, Z, u), rod, 1) * scale

    ends = {"A": {"type": foot}, "B": {"type": "spherical"}}
    if foot == "universal":
        ends["A"]["axes"] = [Z, np.cross(Z, pin([0])[0] - 25 * X)]
    points = {"O": 0 * X, "A": 25 * scale * X, "B": pin([0])[0], "C": ROCKER_PIVOT * scale}
    return linkage(points, FOUR_BAR, joints={**ends, "C": {"axis": X}}), pin


@pytest.mark.parametrize(
    ("scale", "foot"), [(1e-5, "spherical"), (1, "universal"), (1e5, "spherical")]
)
def test_rssr(scale, foot):
    model, pin = rssr(110, scale, foot)
    assert_follows(model, "B", pin, size=100 * scale)


@pytest.mark.sweep
@pytest.mark.parametrize("excess", [1, 1e-2, 1e-4, 1e-6, -1e-6, -1e-4, -1e-2])
def test_a_narrow_jam_of_an_rssr_and_its_near_miss(excess):
    def farthest(u):
        offset = turned(25 * X, Z, [u])[0] - ROCKER_PIVOT
        return math.hypot(offset[0], math.hypot(*offset[1:]) + 60)

    tight = minimize_scalar(farthest, bounds=(0.5, 3), method="bounded", options={"xatol": 1e-10})
    rod = tight.fun + excess
    model, pin = rssr(rod)
    motion = analyse_motion(model, at=[200, 300])
    if excess < 0:
        assert_allclose(motion.points["B"].position, pin(np.radians([200, 300])), atol=1e-6)
        assert motion.full_turn
    else:
        ends = [brentq(lambda u: farthest(u) - rod, tight.x, tight.x + way) for way in (1, -1)]
        assert motion.range == pytest.approx(np.degrees(ends) - [360, 0], abs=1e-5)


def test_sarrus_linkage_lifts_straight_through_its_stretched_pose():
    knee = 30 * X + 40 * Z
    points = {"O": 50 * X, "A": 50 * X + knee, "B": 50 * X + 80 * Z}
    points |= {"C": 50 * Y, "D": 80 * Y + 40 * Z, "E": 50 * Y + 80 * Z}
    model = linkage(
        points,
        {"ground": "OC", "a": "OA", "b": "AB", "c": "CD", "d": "DE", "table": "BE"},
        joints={name: {"axis": Y if name in "OAB" else X} for name in points},
    )
    assert_follows(
        model, "E", lambda u: 50 * Y + np.outer(2 * turned(knee, Y, u)[:, 2], Z), [-60, -20, 30]
    )


def chain(rows, angles):
    """A closed loop of hinges from Denavit-Hartenberg rows of length and twist."""
    frame, place, points, axes = Rotation.identity(), np.zeros(3), {}, {}
    for name, (length, twist), angle in zip("OABCDE", rows, angles, strict=False):
        points[name], axes[name] = place, {"axis": frame.apply(Z)}
        frame = frame * Rotation.from_euler("ZX", [angle, twist])
        place = place + frame.apply(length * X)
    assert np.linalg.norm(place) + frame.magnitude() < 1e-9
    names = list(points)
    links = {"ground": names[-1] + "O"} | {f"{a}{b}": a + b for a, b in itertools.pairwise(names)}
    return points, linkage(points, links, joints=axes)


def test_bennetts_linkage():
    rows = [(100 * math.sin(twist), twist) for twist in (0.5, 1.2)] * 2

    def angles(u):
        half = (1 + u) / 2
        other = 2 * math.atan2(math.sin(0.85) * math.cos(half), math.sin(0.35) * math.sin(half))
        return [2 * half, other, -2 * half, -other]

    model = chain(rows, angles(0))[1]
    assert_follows(model, "B", lambda us: [chain(rows, angles(u))[0]["B"] for u in us], TURN[::4])


def test_bricards_threefold_ring():
    rows = [(50, math.pi / 2), (50, -math.pi / 2)] * 3

    def angles(u):
        # cos θ + cos φ + cos θ cos φ = 0
        return [0.8 + u, math.acos(-math.cos(0.8 + u) / (1 + math.cos(0.8 + u)))] * 3

    model = chain(rows, angles(0))[1]
    assert_follows(model, "C", lambda us: [chain(rows, angles(u))[0]["C"] for u in us], [-130, 50])
    assert analyse_motion(model).range == pytest.approx(np.array([-120, 120]) - math.degrees(0.8))


def test_a_swash_plate_moves_its_piston_harmonically():
    model = linkage(
        {"O": 0 * X, "H": 10 * X, "S": 40 * X + 20 * Z, "P": 40 * X + 70 * Z},
        {"ground": "O", "plate": "OH", "shoe": "S", "piston": "SP"},
        joints={
            "S": {"type": "spherical"},
            "face": joint("planar", "S", "plate", "shoe", axis=[-1, 0, 2]),
            "bore": joint("cylindrical", "P", "ground", "piston", axis=Z),
        },
    )
    assert_follows(model, "P", lambda u: 40 * X + np.outer(50 + 20 * np.cos(u), Z))


def test_a_spatial_slider_crank():
    def slider(u):
        pin = turned(30 * X, Z, u) - 10 * X - 5 * Y
        return 10 * X + 5 * Y + np.outer(np.sqrt(80**2 - (pin**2).sum(axis=1)), Z)

    model = linkage(
        {"O": 0 * X, "A": 30 * X, "B": slider([0])[0]},
        {"ground": "O", "crank": "OA", "rod": "AB", "slider": "B"},
        joints={
            "A": {"type": "spherical"},
            "B": {"type": "spherical"},
            "guide": joint("prismatic", "B", "ground", "slider", axis=Z),
        },
    )
    assert_follows(model, "B", slider)


@pytest.mark.parametrize("tilt", [(0.3, -1.1, 0.7), (math.pi / 2, 0, 0), (math.pi, 0, 0)])
def test_a_four_bar_in_a_tilted_plane(tilt):
    rotation = Rotation.from_rotvec(tilt)
    points = in_space({"O": 0j, "A": 30 + 0j, "B": apex(30, 95, 90, 70), "C": 90 + 0j}, rotation)
    # The sense of an undriven hinge's axis means nothing.
    axes = {name: {"axis": rotation.apply(-Z if name == "B" else Z)} for name in points}

    def pin(u):
        return list(in_space(dict(enumerate(apex(30 * cis(u), 95, 90, 70))), rotation).values())

    assert_follows(linkage(points, FOUR_BAR, joints=axes), "B", pin)


# Change points, jams and flat poses


def mirrored(point, start, end):
    heading = (end - start) / np.abs(end - start)
    return start + heading * np.conj((point - start) / heading)


@pytest.mark.sweep
@pytest.mark.parametrize("core", [False, True])
@pytest.mark.parametrize("kind", ["parallelogram", "anti-parallelogram", "kite", "galloway"])
def test_change_points_are_passed_smoothly(kind, core):
    """With a ball joint the same motion must come from the spatial solver."""
    crank, frame, formula = {
        "parallelogram": (30, 80, lambda a: 80 + 30 * cis(a)),
        "anti-parallelogram": (30, 80, lambda a: mirrored(80 + 30 * cis(a), 30 * cis(a), 80)),
        "kite": (30, 80, lambda a: mirrored(0, 30 * cis(a), 80)),
        "galloway": (
            30,
            30,
            lambda a: cis(a / 2) * (30 * np.cos(a / 2) + np.sqrt(4900 - 900 * np.sin(a / 2) ** 2)),
        ),
    }[kind]
    model = linkage(
        {"O": 0, "A": crank * cis(math.pi / 3), "B": formula(math.pi / 3), "C": frame},
        FOUR_BAR,
        joints={"B": {"type": "spherical"}} if core else None,
    )
    inputs = [-60, -59.999, 10, 119.99, 120, 150, 300, 420, 660, 700]
    assert_follows(model, "B", lambda u: formula(u + math.pi / 3), inputs)
    assert analyse_motion(model).period == pytest.approx(720 if kind == "galloway" else 360)


def test_an_isosceles_slider_crank_passes_through_its_shaft():
    model = linkage(
        {"O": 0, "A": 30 + 40j, "B": 60},
        {"ground": "O", "crank": "OA", "rod": "AB", "slider": "B"},
        joints={"guide": joint("prismatic", "B", "ground", "slider", axis=[1, 0])},
    )
    assert_follows(model, "B", lambda u: 2 * ((30 + 40j) * cis(u)).real + 0j)


def test_a_block_that_passes_through_its_levers_pivot_halves_the_speed():
    model = linkage(
        {"C": 0, "O": 40, "A": 80, "T": 100},
        {"ground": "CO", "crank": "OA", "lever": "CT", "block": "A"},
        joints={"slot": joint("prismatic", "A", "lever", "block", axis=[1, 0])},
    )
    assert_follows(model, "T", lambda u: 100 * cis(u / 2), [90, 179.9, 180, 200, 400, 540, 600])


@pytest.mark.parametrize("ball", [False, True])
@pytest.mark.parametrize("short", [1e-1, 1e-3, 1e-5])
def test_a_narrow_jam_of_a_four_bar(short, ball):
    joints = {"B": {"type": "spherical"}} if ball else None
    motion = analyse_motion(four_bar(30, 70 - short, 50, 90, 37, joints=joints), steps=3)
    end = math.degrees(math.acos((30**2 + 90**2 - (120 - short) ** 2) / (2 * 30 * 90)))
    assert motion.range == pytest.approx((-end - 37, end - 37), abs=1e-5)


@pytest.mark.parametrize("ball", [False, True])
@pytest.mark.parametrize("spare", [1e-1, 1e-3, 1e-5])
def test_a_near_miss_keeps_the_branch(spare, ball):
    joints = {"B": {"type": "spherical"}} if ball else None
    model = four_bar(30, 70 + spare, 50, 90, 37, joints=joints)
    assert_follows(
        model,
        "B",
        lambda u: apex(30 * cis(u + math.radians(37)), 70 + spare, 90, 50),
        [100, 160, 300],
    )


@pytest.mark.parametrize("ball", [False, True])
def test_a_rocker_drawn_at_its_limit_moves_away_from_it(ball):
    joints = {"B": {"type": "spherical"}} if ball else None
    model = linkage({"O": 0, "A": 60j, "B": 32 + 36j, "C": 80}, FOUR_BAR, joints=joints)
    motion = analyse_motion(model)
    assert motion.range == pytest.approx((-180, 0), abs=1e-6)
    assert motion.undecided


@pytest.mark.parametrize(("throw", "excess"), [(1, 1e-3), (5, 1e-4)])
def test_small_eccentrics_jam_on_a_rod_that_is_slightly_long(throw, excess):
    motion = analyse_motion(four_bar(throw, 2000 + excess, throw, 2000), steps=3)
    reach = 2000 + excess - throw
    end = math.degrees(math.acos((throw**2 + 2000**2 - reach**2) / (2 * throw * 2000)))
    assert motion.range == pytest.approx((end - 60, 300 - end), abs=1e-4)


def test_a_rhombus_drawn_flat_opens_as_a_parallelogram():
    model = linkage({"O": 0, "A": 50, "B": 100, "C": 50}, FOUR_BAR)
    assert_follows(model, "B", lambda u: 50 + 50 * cis(u), [0, 90, 200])


def test_three_cranks_drawn_flat_stay_parallel():
    model = linkage(
        {"O": 0, "C": 50, "E": 120, "A": 20, "B": 70, "D": 140},
        {"ground": "OCE", "one": "OA", "two": "CB", "three": "ED", "rod": "ABD"},
    )
    assert_follows(model, "D", lambda u: 120 + 20 * cis(u), [0, 45, 180, 250])


# Dimensions and pins


@pytest.mark.parametrize("order", ["ABT", "TBA", "BTA"])
@pytest.mark.parametrize(
    "sizes",
    [
        {"A-T": 76, "B-T": 57},
        {"T-A": 76, "B-A-T": math.degrees(math.atan(0.75))},
        {"B-T": 57, "A-T-B": 90},
        {"B-A-T": math.degrees(math.atan(0.75)), "A-B-T": math.degrees(math.atan(4 / 3))},
        {"A-T": 76, "B-T": 57, "A-T-B": 90},
    ],
    ids=" ".join,
)
def test_a_roughly_drawn_coupler_takes_its_dimensions(sizes, order):
    model = linkage(
        {"O": 0, "A": 26, "B": 95 + 60j, "C": 80, "T": 30 + 70j},
        FOUR_BAR | {"coupler": order},
        dimensions={"O-A": 30, "A-B": 95, "C-B": 70, "O-C": 90, **sizes},
    )

    def pen(u):
        pin = 30 * cis(u)
        return apex(pin, 76, apex(pin, 95, 90, 70), 57)

    assert_follows(model, "T", pen)


def test_three_links_on_one_pin_in_any_order():
    def tip(u):
        return apex(apex(30 * cis(u), 95, 90, 70), 80, 170 + 40j, 75)

    points = {"O": 0, "A": 30, "B": apex(30, 95, 90, 70), "C": 90, "T": tip(0), "E": 170 + 40j}
    links = FOUR_BAR | {"ground": "OCE", "tie": "BT", "lever": "ET"}
    for order in list(itertools.permutations(links))[::37]:
        assert_follows(linkage(points, {name: links[name] for name in order}), "T", tip)


# Higher groups


def traced(points, links, inputs):
    """By small steps of a general root finder on the distances within each link."""
    fixed = {*links["ground"], *links["crank"]}
    free = [name for name in points if name not in fixed]
    bars = [
        pair for link in links.values() for pair in itertools.combinations(link, 2)
        if not fixed.issuperset(pair)
    ]  # fmt: skip

    def placed(values, u):
        pin = points["O"] + (points["A"] - points["O"]) * cis(u)
        return points | {"A": pin} | dict(zip(free, values.view(complex), strict=True))

    def errors(values, u):
        now = placed(values, u)
        return [abs(now[a] - now[b]) - abs(points[a] - points[b]) for a, b in bars]

    values, at, poses = np.array([points[name] for name in free], complex).view(float), 0, []
    for target in np.radians(inputs):
        for u in np.linspace(at, target, 30):
            values = fsolve(errors, values, (u,), xtol=1e-12, full_output=True)[0]
        at = target
        assert np.abs(errors(values, at)).max() < 1e-8
        poses.append(placed(values, target))
    return poses


PLATE = {"O": 0j, "P": 80 + 40j, "Q": 140 + 55j, "R": 105 + 105j, "G": 165 - 15j, "H": 25 + 130j}
HIGHER = {
    "triad": (PLATE | {"A": 10}, TRIAD),
    "dyad, triad, dyad": (
        PLATE | {"O": -70, "A": -60, "B": 5 + 5j, "C": 10 - 50j, "T": 190 + 150j, "E": 250 + 70j},
        TRIAD | {"ground": "OGHCE", "one": "BP", "a": "AB", "b": "CB", "c": "RT", "d": "ET"},
    ),
    "class IV": (
        {"O": 0j, "A": 6, "P": 50 + 40j, "Q": 60 - 30j, "R": 120 + 70j, "S": 130 - 20j, "G": 170},
        {"ground": "OG", "crank": "OA", "left": "APQ", "up": "PR", "down": "QS", "right": "GRS"},
    ),
}


@pytest.mark.sweep
@pytest.mark.parametrize("name", HIGHER)
def test_higher_groups_against_a_general_root_finder(name):
    points, links = HIGHER[name]
    inputs = [10, 25, -15, -40]
    poses = traced(points, links, inputs)
    for order in (list(links), list(links)[::-1]):
        motion = analyse_motion(linkage(points, {link: links[link] for link in order}), at=inputs)
        for point in points:
            wanted = [pose[point] for pose in poses]
            assert_allclose(motion.points[point].position @ [1, 1j], wanted, atol=1e-6)


def plate_pin(angles):
    """The triad's P, as a coupler point of the four-bar G-Q-R-H with G-Q turned by `angles`."""
    p, q, r, g, h = (PLATE[name] for name in "PQRGH")
    moved = g + (q - g) * cis(angles)
    side = np.sign(((r - q) / (h - q)).imag)
    return moved + (p - q) / (r - q) * (apex(moved, abs(r - q), h, abs(r - h), side) - moved)


@pytest.mark.parametrize("excess", [1e-1, 1e-5, -1e-5])
def test_a_narrow_jam_of_a_triad_and_its_near_miss(excess):
    # The shaft stands on the normal of P's path, so P gets no farther from it than 250.
    along = plate_pin(1e-5) - plate_pin(-1e-5)
    shaft, rod = plate_pin(0) + 250j * along / abs(along), 248 + excess
    p, q, r, g = (PLATE[name] for name in "PQRG")
    pose = {"O": shaft, "P": plate_pin(0.1), "Q": g + (q - g) * cis(0.1)}
    pose["R"] = pose["Q"] + (pose["P"] - pose["Q"]) * (r - q) / (p - q)
    pose["A"] = apex(shaft, 2, pose["P"], rod)
    motion = analyse_motion(linkage(PLATE | pose, TRIAD), steps=3)
    assert motion.full_turn == (excess < 0)
    if excess > 0:
        pins = apex(shaft, 2, plate_pin(np.linspace(-0.05, 0.1, 100_001)), rod)
        inputs = np.angle((pins - shaft) / (pose["A"] - shaft), deg=True)
        assert motion.range[0] == pytest.approx(inputs.min(), abs=1e-4)
