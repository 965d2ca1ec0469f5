"""Forces, locking and holding against closed forms."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import linkwright as lw
from linkwright.model.conversion import in_units
from linkwright.model.specification import Specification, Stock
from linkwright.output.writers.json_text import report_as_json
from linkwright.present.linkage.forces import present_forces
from linkwright.present.linkage.pumping_unit import present_pumping_unit
from support import linkages
from support.machines import report_of


def with_joints(model, **changes):
    joints = (replace(joint, **changes.get(joint.name, {})) for joint in model.joints)
    return replace(model, joints=tuple(joints))


def press(friction, tolerance=0.0, **load):
    """Its rod is steepest at 270°, where the sine of its slope is (30 + 10) / 50."""
    model = with_joints(linkages.slider_crank(30, 50, 10, tolerance), slide={"friction": friction})
    return replace(model, loads=(lw.JointLoad("slide", 100, **load),))


def lever(*loads, travel=(-30, 30), speed=1.0, **joint):
    """100 mm along x."""
    return lw.Linkage(
        "lever",
        {"O": (0, 0), "T": (100, 0)},
        {"ground": ["O"], "arm": ["O", "T"]},
        (lw.Joint("O", "revolute", "O", ("ground", "arm"), **joint),),
        (lw.Drive("O", speed, travel=travel),),
        loads=loads,
    )


def test_a_guide_wedges_where_the_rod_leans_by_the_angle_of_friction():
    free, stuck = (lw.analyse_forces(press(f), at=[90, 270]) for f in (0.5, 0.8))
    assert (free.locks, stuck.locks) == (False, True)
    assert (free.locking_friction, free.forward.margin) == pytest.approx((0.75, 1.5), rel=1e-4)
    assert free.forward.input == pytest.approx(270, abs=0.2)
    # The pin moves as fast as the slider there, so the torque is the crank times the rod's push.
    assert free.drive_effort[1] == pytest.approx(0.03 * 100 / (1 - 0.5 * 4 / 3))
    assert stuck.locked.tolist() == [False, True]
    report = present_forces(stuck)
    assert (report.status, json.loads(report_as_json(report))["drive_effort"][1]) == ("bad", None)
    assert stuck.drives[0].peak.value == math.inf


def test_a_short_guide_locks_like_a_drawer():
    """Pushed 50 mm off its line, a guide 20 mm long binds from f = 20 / (2 × 50)."""
    guide = lw.Joint(
        "guide", "prismatic", "B", ("ground", "slider"), (1, 0), friction=0.1, length=20
    )
    model = lw.Linkage(
        "drawer",
        {"B": (0, 0), "P": (0, 50), "Q": (-100, 50), "R": (-60, 50)},
        {"ground": ["Q"], "slider": ["B", "P"], "barrel": ["Q"], "ram": ["P"]},
        (guide, lw.Joint("push", "prismatic", "R", ("barrel", "ram"), (1, 0))),
        (lw.Drive("push", 10, travel=(0, 20)),),
        loads=(lw.JointLoad("guide", 100),),
    )
    forces = lw.analyse_forces(model, at=[5])
    assert (forces.drive_effort[0], forces.efficiency[0]) == pytest.approx((200, 0.5))
    assert forces.locking_friction == pytest.approx(0.2, rel=1e-4)
    assert forces.drives[0].power[0] == pytest.approx(2)


def test_large_pins_lock_an_eccentric_bearing_as_its_friction_circles_do():
    sizes = {"O": 140, "A": 105, "B": 72}
    pins = {name: {"diameter": size, "friction": 0.05} for name, size in sizes.items()}
    model = with_joints(linkages.four_bar(11, 9, 11, 3), **pins)
    forces = lw.analyse_forces(replace(model, loads=(lw.JointLoad("C", 10),)))
    assert forces.locking_friction == pytest.approx(0.091, abs=5e-4)
    assert forces.efficiency.min() == pytest.approx(0.57, abs=5e-3)


@pytest.mark.parametrize(
    ("friction", "holds"), [("0.1", True), ("0.05", False), ("0.05..0.1", False)]
)
def test_a_screw_jack_holds_if_its_friction_exceeds_its_lead(friction, holds):
    screw = lw.Joint(
        "screw", "helical", "O", ("ground", "spindle"), pitch=5, diameter=20, friction=friction
    )
    model = lw.Linkage(
        "jack",
        {"O": (0, 0, 0)},
        {"ground": [], "spindle": ["O"]},
        (screw,),
        (lw.Drive("screw", travel=(0, 360)),),
        loads=(lw.LinkLoad("spindle", "O", (0, 0, -1000)),),
    )
    forces = lw.analyse_forces(model, at=[10])
    lead, angle = math.atan(5 / (20 * math.pi)), math.atan(model.joint("screw").friction.high)
    assert forces.drive_effort[0] == pytest.approx(10 * math.tan(lead + angle))
    assert forces.drives[0].reverse[0] == pytest.approx(10 * math.tan(lead - angle))
    assert forces.efficiency[0] == pytest.approx(math.tan(lead) / math.tan(lead + angle))
    assert forces.self_locking == holds
    assert forces.locking_friction is None or forces.locking_friction > 10


def test_a_lever_holds_while_its_load_passes_through_the_friction_circle():
    model = lever(lw.LinkLoad("arm", "T", (-500, 0)), diameter=40, length=25, friction=0.75)
    forces = lw.analyse_forces(model, at=[0, 20])
    edge = math.degrees(math.asin(20 * 0.6 / 100))
    assert forces.holding == (pytest.approx((-edge, edge), abs=0.2),)
    assert (forces.holds.tolist(), forces.self_locking) == ([True, False], False)
    assert forces.drive_effort[0] == pytest.approx(500 * 0.012)
    assert forces.joints["O"].peak_pressure == pytest.approx(500 / (40 * 25))


def test_a_plate_s_thickness_gives_its_pin_a_pressure():
    model = lever(lw.LinkLoad("arm", "T", (-500, 0)), diameter=10)
    assert lw.analyse_forces(model, at=[0]).joints["O"].pressure is None
    plate = Specification(thickness=lw.Dimension(9), parts={"arm": Stock(None, lw.Dimension(5))})
    forces = lw.analyse_forces(replace(model, specification=plate), at=[0])
    assert forces.joints["O"].pressure == pytest.approx([10])


def test_a_bush_that_is_tilted_rubs_at_both_ends():
    load = lw.LinkLoad("arm", torque=(5, 0, 0))
    joints = {"axis": (0, 1, 0), "diameter": 20, "length": 50, "friction": 0.75}
    model = lever(load, **joints)
    model = replace(model, joints=(replace(model.joints[0], type="cylindrical"),))
    pad = lw.Joint("stop", "planar", "O", ("ground", "arm"), (0, 1, 0))
    forces = lw.analyse_forces(replace(model, joints=(*model.joints, pad)), at=[0])
    # The thrust face could take that moment just as well.
    assert (forces.locks, forces.friction_undetermined) == (None, ("O",))
    assert np.isnan(forces.drive_effort[0])
    assert present_forces(forces).headline.startswith("Cannot tell")
    alone = lw.analyse_forces(lever(load, **joints), at=[0])
    assert alone.drive_effort[0] == pytest.approx(2 * (5 / 0.05) * 0.006)


def test_peak_and_rms_are_over_the_whole_turn_whatever_is_asked():
    model = replace(lever(travel=None, speed=10), gravity=(0, -10), masses={"arm": lw.Mass(2, "T")})
    forces = lw.analyse_forces(model, at=[90])
    (drive,) = forces.drives
    assert (drive.peak.value, drive.rms, drive.peak_power) == pytest.approx((2, 2**0.5, 20))
    assert forces.shaking_force[0] == pytest.approx([0, 20], abs=1e-9)
    assert forces.joints["O"].peak.value == pytest.approx(40)
    weight, inertia = forces.applied
    assert (weight.kind, inertia.kind) == ("weight", "inertia")
    assert [*weight.position[0], *weight.force[0]] == pytest.approx([0, 100, 0, -20], abs=1e-9)


def test_a_drive_at_rest_still_accelerates_the_masses():
    model = replace(lever(), masses={"arm": lw.Mass(2, "T", 0.01)})
    model = replace(model, drives=(lw.Drive("O", 0, 5),))
    assert lw.analyse_forces(model, at=[33]).drive_effort[0] == pytest.approx(0.03 * 5)


def test_loads_follow_their_table_and_their_stroke():
    table = lw.JointLoad("O", 10, scale=((300, 0), (420, 1.2)))
    efforts = lw.analyse_forces(lever(table, travel=None), at=[330, 30, 90, -30]).drive_effort
    assert efforts == pytest.approx([3, 9, 0, 3])
    for load in (
        lw.JointLoad("slide", 100, stroke="positive"),
        lw.LinkLoad("slider", "B", (-100, 0), stroke="against"),
    ):
        forces = lw.analyse_forces(replace(press(None), loads=(load,)), at=[90, 270])
        assert forces.drive_effort == pytest.approx([0, 3])
        assert forces.drives[0].reverse == pytest.approx([-3, 0])


def test_an_inch_model_gives_the_same_newtons():
    model = replace(
        with_joints(press(0.1), A={"diameter": 10, "length": 8, "friction": 0.2}),
        masses={"rod": lw.Mass(2, "B", 0.01)},
        springs=(lw.Spring(("O", "B"), 3, 20),),
        drives=(lw.Drive("O", 30),),
    )
    metric, inch = (lw.analyse_forces(each, steps=5) for each in (model, in_units(model, "in")))
    assert inch.drive_effort == pytest.approx(metric.drive_effort)
    assert inch.joints["A"].pressure == pytest.approx(metric.joints["A"].pressure)
    assert inch.joints["A"].position * 25.4 == pytest.approx(metric.joints["A"].position)


def test_at_a_dead_point_the_force_has_no_bound():
    rocking = replace(linkages.four_bar(60, 70, 50, 90), loads=(lw.JointLoad("C", 1),))
    limit = lw.analyse_motion(rocking).range[1]
    forces = lw.analyse_forces(rocking, at=[0, limit, limit + 1])
    assert forces.dead.tolist() == [False, True, False]
    assert np.isfinite(forces.drive_effort).tolist() == [True, False, False]
    assert forces.drives[0].peak.value == forces.joints["B"].peak.value == math.inf
    assert "no bound" in present_forces(forces).headline


def test_a_change_point_leaves_the_effort_bounded_but_not_the_joints():
    parallelogram = replace(linkages.four_bar(30, 90, 30, 90), loads=(lw.JointLoad("C", 3),))
    forces = lw.analyse_forces(parallelogram, at=[30, 120])
    assert forces.joints["A"].size[0] == pytest.approx(100)
    assert np.isnan(forces.joints["A"].force[1]).all()
    assert (forces.drives[0].peak.value, forces.joints["A"].peak.value) == (
        pytest.approx(3, rel=1e-4),
        math.inf,
    )
    assert present_forces(forces).status == "doubtful"


def test_redundant_cranks_leave_their_forces_open_but_not_the_effort():
    points = {
        f"{kind}{n}": (x, y + 30 * (kind == "P"))
        for n, (x, y) in enumerate([(0, 0), (100, 0), (50, 60)])
        for kind in "GP"
    }
    links = {"ground": ["G0", "G1", "G2"], "plate": ["P0", "P1", "P2"]}
    links |= {f"crank{n}": [f"G{n}", f"P{n}"] for n in range(3)}
    model = lw.Linkage("three cranks", points, links, (), (lw.Drive("G0", travel=(0, 20)),))
    forces = lw.analyse_forces(
        replace(model, loads=(lw.LinkLoad("plate", "P1", (100, 0)),)), at=[10]
    )
    assert forces.drive_effort[0] == pytest.approx(3 * math.cos(math.radians(10)))
    assert forces.joints["P2"].undetermined == ("Fx", "Fy")
    assert np.isnan([*forces.joints["P2"].force[0], forces.joints["P2"].peak.value]).all()
    assert any("undetermined" in note and "P2" in note for note in present_forces(forces).notes)


def test_a_flat_linkage_is_determinate_only_in_its_plane():
    load = lw.LinkLoad("slider", "B", (-100, 0, 40))
    joint = lw.analyse_forces(replace(press(None), loads=(load,)), at=[270]).joints["A"]
    assert joint.force[0] == pytest.approx([100, 400 / 3, np.nan], nan_ok=True)
    assert joint.undetermined == ("Fz", "Mx", "My")


def test_friction_balances_about_a_rod_that_can_spin():
    balls = {"A": {"diameter": 20, "friction": 0.1}, "B": {"diameter": 30, "friction": 0.15}}
    model = replace(with_joints(linkages.rssr(), **balls), loads=(lw.JointLoad("C", 5),))
    model = replace(model, drives=(lw.Drive("O", travel=(0, 40)),))
    joints = lw.analyse_forces(model, at=[20]).joints
    for name, radius in (("A", 0.01 * 0.1 / 1.01**0.5), ("B", 0.015 * 0.15 / 1.0225**0.5)):
        assert np.linalg.norm(joints[name].moment) == pytest.approx(radius * joints[name].size[0])


def test_refusals_name_their_cause():
    with pytest.raises(lw.LinkwrightError, match="nothing loads"):
        lw.analyse_forces(lever())
    with pytest.raises(lw.LinkwrightError, match=r"joint 'O' has friction.*'diameter'"):
        lw.analyse_forces(lever(lw.JointLoad("O", 1), friction=0.1))
    with pytest.raises(lw.LinkwrightError, match="joint 'O' does not slide"):
        lw.analyse_forces(lever(lw.JointLoad("O", 1, linear=True)))
    with pytest.raises(lw.LinkwrightError, match="give one cycle"):
        lw.analyse_forces(lever(lw.JointLoad("O", 1, ((0, 1), (720, 1)))))
    with pytest.raises(lw.LinkwrightError, match="freedom in the joints A and B"):
        lw.analyse_forces(replace(linkages.rssr(), loads=(lw.LinkLoad("coupler", torque=1),)))


def test_the_worst_unit_has_the_long_crank_and_the_short_rod():
    def peak(crank, rod):
        angle = np.radians(np.arange(0, 360, 0.01))
        slope = np.tan(np.arcsin((10 - crank * np.sin(angle)) / rod))
        speed = crank * np.abs(np.sin(angle) - slope * np.cos(angle))
        return (speed * 0.1 / (1 - 0.3 * np.abs(slope))).max()

    forces = lw.analyse_forces(press(0.3, tolerance=0.5), at=[0])
    assert forces.drives[0].peak.value == pytest.approx(peak(30, 50), rel=1e-5)
    assert forces.worst.effort.value == pytest.approx(peak(30.5, 49.5), rel=1e-3)
    assert forces.worst.effort.sizes == {"O-A": 30.5, "A-B": 49.5}
    slope = math.asin(40.5 / 49.5)
    assert forces.worst.joints["A"].value == pytest.approx(
        100 / (math.cos(slope) - 0.3 * math.sin(slope))
    )
    assert forces.worst.margin.value == pytest.approx(1 / math.tan(slope) / 0.3, rel=1e-4)


def test_a_unit_can_lock_although_the_drawn_one_runs():
    forces = lw.analyse_forces(press(0.72, tolerance=0.5), at=[0])
    assert (forces.locks, forces.worst.locks, present_forces(forces).status) == (False, True, "bad")


def test_a_unit_that_jams_leaves_no_worst_case():
    model = replace(linkages.slider_crank(30, 40.995, 10, 0.5), loads=(lw.JointLoad("O", 1),))
    forces = lw.analyse_forces(model, at=[0])
    assert (forces.worst.obstacle, present_forces(forces).status) == ("jams", "doubtful")


def test_the_verdict_on_tolerances_covers_locking():
    locks, runs, smooth = (
        lw.analyse_tolerance(press(f, tolerance=0.5), steps=4, samples=10)
        for f in (0.72, 0.3, None)
    )
    assert (locks.verdict, locks.witness, locks.yield_) == (
        "fails",
        {"O-A": 30.5, "A-B": 49.5},
        None,
    )
    assert "friction locks a unit" in report_of(locks).headline
    assert (runs.verdict, runs.locking.outcome, smooth.locking) == ("guaranteed", "searched", None)
    assert ["friction" in each.not_checked for each in (locks, runs, smooth)] == [
        False,
        False,
        True,
    ]
    assert report_of(runs).data["checks"]["friction"]["basis"] == "searched"


def test_a_unit_that_cannot_be_made_is_no_witness():
    """The nominal rod would lock, but every rod within tolerance is longer."""
    model = press(0.76)
    rod = lw.Dimension(50, 0.5, 0.7, stated=True)
    model = replace(model, dimensions={**model.dimensions, "A-B": rod})
    assert lw.analyse_tolerance(model, verdict_only=True).locking.outcome == "searched"


def test_units_in_space_are_searched_too():
    model = replace(linkages.rssr(), loads=(lw.LinkLoad("rocker", torque=(5, 0, 0)),))
    model = replace(model, drives=(lw.Drive("O", travel=(0, 40)),))
    worst = lw.analyse_forces(
        replace(model, dimensions={"O-A": linkages.band(20, 1)}), at=[0]
    ).worst
    longest = replace(model, dimensions={"O-A": lw.Dimension(21)})
    assert worst.effort.value == pytest.approx(
        lw.analyse_forces(longest).drives[0].peak.value, rel=1e-3
    )


def test_the_gearbox_torque_of_a_catalogued_pumping_unit():
    """API C-114D-133-54, whose torque factor at 90° is 26.45 in."""
    sizes = {"crank": 24, "pitman": 74.5, "rear_arm": 64, "front_arm": 72}
    sizes |= {"pivot_across": 64, "pivot_above": 75, "width": 40, "units": "in"}
    sizes |= {"rod_load_up": "10000 lbf", "rod_load_down": "6000 lbf"}
    result = lw.analyse_pumping_unit(
        lw.ready_made("pumping-unit", counterweight="5000 lb", **sizes)
    )
    inch_pound = 0.11298483
    gearbox = result.gearbox
    assert gearbox.torque[90] == pytest.approx((26.45 * 10000 - 24 * 5000) * inch_pound, rel=1e-3)
    rod = result.torque_factor * np.where(result.torque_factor > 0, 10000, 6000) * inch_pound
    evened = rod - gearbox.even.mass * 9.80665 * 0.6096 * np.sin(np.radians(result.crank_angle))
    assert gearbox.even.torque == pytest.approx(evened, abs=0.01)
    peaks = [evened[result.torque_factor * sense > 0].max() for sense in (1, -1)]
    assert peaks == pytest.approx([gearbox.even.peak] * 2, rel=1e-3)
    assert any("evens both peaks" in note for note in present_pumping_unit(result).notes)


def guided_jack(arm):
    """A spindle in a thrust bearing, and a nut on a key. The load is `arm` from their axis."""
    joints = (
        lw.Joint("O", "revolute", "O", ("ground", "spindle"), diameter=30, friction=0.01),
        lw.Joint("thread", "helical", "N", ("spindle", "nut"), pitch=-4, diameter=18, friction=0.1),
        lw.Joint("key", "prismatic", "N", ("ground", "nut"), axis=(0, 0, 1)),
    )
    return lw.Linkage(
        "jack",
        {"O": (40, 10, 0), "N": (40, 10, 100), "L": (40 + arm, 10, 120), "F": (-50, 0, 0)},
        {"ground": ["F"], "spindle": ["O"], "nut": ["N", "L"]},
        joints,
        (lw.Drive("O", travel=(0, 720)),),
        loads=(lw.LinkLoad("nut", "L", (0, 0, -10_000)),),
    )


def test_a_load_along_a_guided_screw_needs_no_side_forces():
    forces = lw.analyse_forces(guided_jack(0), at=[100])
    thread = 90 * math.tan(math.atan(4 / (18 * math.pi)) + math.atan(0.1))
    assert forces.drive_effort[0] == pytest.approx(thread + 150 * math.sin(math.atan(0.01)))
    assert forces.self_locking
    assert forces.joints["thread"].undetermined == ("Fx", "Fy", "Mx", "My")
    assert "friction from misalignment in O and thread" in present_forces(forces).caveats[0]


def test_a_load_beside_a_guided_screw_leaves_its_friction_open():
    forces = lw.analyse_forces(guided_jack(25), at=[100])
    assert forces.friction_undetermined == ("O", "thread")
    assert forces.locks is None


@pytest.mark.parametrize(("speed", "travel", "end"), [(1, (-60, 5), 1), (-1, (-5, 60), 0)])
def test_a_clamp_past_its_centre_rests_on_its_stop(speed, travel, end):
    clamp = lever(lw.LinkLoad("arm", "T", (-100, 0)), travel=travel, speed=speed)
    (stretch,) = lw.analyse_forces(clamp).over_centre
    assert stretch[end] == pytest.approx(travel[end])
    assert stretch[1 - end] == pytest.approx(0, abs=1.01)
    short = replace(clamp, drives=(lw.Drive("O", speed, travel=sorted((-60 * speed, -speed))),))
    assert lw.analyse_forces(short).over_centre == ()


def test_the_report_gives_the_speed_and_for_an_inch_model_pounds():
    model = in_units(lever(lw.LinkLoad("arm", "T", (0, -100))), "in")
    report = present_forces(lw.analyse_forces(model))
    assert "10 N·m (88.51 lbf·in)" in report.headline
    assert "9.549 rpm" in report.notes[0]
