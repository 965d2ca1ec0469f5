"""The axes of joints can tilt within a tolerance."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from linkwright import (
    Drive,
    Joint,
    Linkage,
    LinkwrightError,
    analyse_forces,
    analyse_tolerance,
    load,
    save,
)
from linkwright.kinematics.loops.equations import Loops
from linkwright.kinematics.mechanism import SolvedMechanism
from linkwright.kinematics.shape.geometry import Shapes
from linkwright.kinematics.shape.toleranced import varying_sizes
from linkwright.model.loads import LinkLoad
from linkwright.numeric.affine import Symbols
from linkwright.structure.self_align.cures import Cure
from support.linkages import band, four_bar
from support.machines import sheets_and_files
from support.sheets import drawn, texts, wording


def arm(**dimensions):
    points = {"O": (0, 0, 0), "P": (100, 0, 0)}
    links = {"ground": ["O"], "arm": ["O", "P"]}
    return Linkage("arm", points, links, (), (Drive("O"),), dimensions)


def cardan_shaft(bend=20.0, **more):
    along = np.array([math.cos(math.radians(bend)), math.sin(math.radians(bend)), 0])
    x, z, across = (1, 0, 0), (0, 0, 1), (-along[1], along[0], 0)
    far = 600 * along
    points = {"I": (-90, 0, 0), "U": (0, 0, 0), "M": far / 2, "V": far, "Q": far + 90 * np.array(x)}
    links = {"ground": "IQ", "input": "IU", "tube": "UM", "stub": "V", "output": "QV"}
    joints = (
        Joint("I", "revolute", "I", ("ground", "input"), x),
        Joint("Q", "revolute", "Q", ("ground", "output"), x),
        Joint("U", "universal", "U", ("input", "tube"), z, across),
        Joint("V", "universal", "V", ("stub", "output"), across, z),
        Joint("spline", "prismatic", "M", ("tube", "stub"), tuple(along)),
    )
    points = {name: tuple(place) for name, place in points.items()}
    return Linkage(
        "shaft", points, {k: [*v] for k, v in links.items()}, joints, (Drive("I"),), **more
    )


def test_a_tilt_in_each_link_moves_an_arm_as_two_rotations_do():
    model = arm(**{"O.tilt_x": band(2, 0.1), "O.tilt_y(arm)": band(3, 0.1)})
    found = SolvedMechanism(model).positions([70.0])["P"][0]
    turn = Rotation.from_euler("XZY", [2, 70, -3], degrees=True)
    assert found == pytest.approx(turn.apply([100, 0, 0]))


def test_a_tilt_without_a_direction_is_both_and_survives_the_file(tmp_path):
    model = arm(**{"O.tilt": band(0, 0.5)})
    assert list(model.dimensions) == ["O.tilt_x", "O.tilt_y"]
    save(model, tmp_path / "arm.toml")
    assert load(tmp_path / "arm.toml") == model
    height = analyse_tolerance(model, outputs=["P.z"], at=[0], samples=10).outputs["P.z"]
    assert height.sensitivity["O.tilt_y"] == pytest.approx([-100 * math.pi / 180])
    assert height.worst_case[0, 1] == pytest.approx(100 * math.sin(math.radians(0.5)), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (["O.tilt_z"], "can tilt about x and y"),
        (["O.tilt(lever)"], "joins ground and arm"),
        (["X.tilt"], "X"),
        (["O.tilt", "O.tilt_x"], "includes"),
        (["O.tilt_x", "O.tilt_x(ground)"], "one dimension"),
    ],
)
def test_a_tilt_that_means_nothing_is_refused(keys, words):
    with pytest.raises(LinkwrightError, match=words):
        arm(**dict.fromkeys(keys, band(0, 1)))


def test_the_frames_enclose_every_tilt_in_affine_forms():
    shapes = Shapes(arm(**{"O.tilt": band(0, 3)}))
    loops, symbols = Loops(shapes), Symbols()
    forms = {key: symbols.within(np.zeros(1), np.full(1, 3.0)) for key in shapes.sizes}
    frames = loops.frames(shapes.build(forms)).first
    for x, y in np.random.default_rng(0).uniform(-3, 3, (20, 2)):
        turn = Rotation.from_euler("xy", [x, y], degrees=True).as_matrix()
        guess = frames.value + np.tensordot([x / 3, y / 3], frames.slopes, 1)
        assert (np.abs(turn - guess[0, 0, :3, :3]) <= frames.error[0, 0, :3, :3] + 1e-15).all()
    assert frames.error.max() < 0.02


def test_a_tilted_output_bearing_unbalances_a_cardan_shaft():
    model = cardan_shaft(dimensions={"Q.tilt_z": band(0, 0.5)})
    result = analyse_tolerance(model, outputs=["Q.travel"], at=[45], samples=10)
    # tan(out) = tan(in) × the ratio of the two joints' cosines.
    ratios = [math.cos(math.radians(20)) / math.cos(math.radians(20 + by)) for by in (-0.5, 0.5)]
    expected = np.ptp(np.degrees(np.arctan(ratios)))
    assert np.ptp(result.outputs["Q.travel"].worst_case) == pytest.approx(expected, rel=1e-3)
    assert "axes" in result.not_checked


def test_a_general_tolerance_tilts_each_axis_in_space_but_a_part_s_datum():
    model = cardan_shaft(general_tolerance="ISO 2768-m")
    tilts = {k: v for k, v in varying_sizes(Shapes(model)).items() if ".tilt" in k}
    assert {"I.tilt_y(ground)", "Q.tilt_z(ground)", "U.tilt_y(input)"} <= tilts.keys()
    assert "U.tilt_x(input)" not in tilts
    assert tilts["Q.tilt_z(ground)"].upper == pytest.approx(5 / 60)
    assert "axes" not in analyse_tolerance(model, verdict_only=True).not_checked


def test_a_flat_linkage_stays_flat_until_a_tilt_is_typed():
    flat = replace(four_bar(20, 80, 60, 90, tolerance=0.1), general_tolerance="ISO 2768-m")
    assert analyse_tolerance(flat, verdict_only=True).verdict == "guaranteed"
    tilted = replace(flat, dimensions={**flat.dimensions, "C.tilt": band(0, 0.1)})
    result = analyse_tolerance(tilted, verdict_only=True)
    assert result.verdict == "fails"
    assert set(result.misfit.sources) == {"C.tilt_x", "C.tilt_y"}


@pytest.mark.parametrize(("tilt", "jams"), [(0.2, False), (6, True)])
def test_no_guarantee_leaves_a_tilt_out(tilt, jams):
    # The crank pin rises by 30 sin(tilt), 3.1 at 6°, and the rod can then not reach the slide.
    points = {"O": (0, 0, 0), "A": (30, 0, 0), "B": (30 + math.sqrt(52**2 - 40**2), 0, 40)}
    links = {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "slider": ["B"]}
    joints = (
        Joint("A", "spherical", "A", ("crank", "rod")),
        Joint("B", "spherical", "B", ("rod", "slider")),
        Joint("slide", "prismatic", "B", ("ground", "slider"), (1, 0, 0)),
    )
    model = Linkage("rssp", points, links, joints, (Drive("O"),), {"O.tilt_x": band(0, tilt)})
    lean = math.radians(tilt)
    assert (math.hypot(30 * math.cos(lean), 40 + 30 * math.sin(lean)) > 52) == jams
    assert (analyse_tolerance(model, verdict_only=True).verdict == "fails") == jams


def test_a_ball_that_cures_a_hinge_takes_its_tilt_away():
    model = four_bar(20, 80, 60, 90)
    model = replace(model, dimensions={"B.tilt": band(0, 0.1), "C.tilt": "B.tilt"})
    cure = Cure(model, (replace(model.joint("B"), type="spherical"),), 0, 0, True, ())
    assert cure.model.dimensions == dict.fromkeys(["C.tilt_x", "C.tilt_y"], band(0, 0.1))


def test_a_tilt_stands_on_the_sheet_of_its_part():
    drawing, _ = sheets_and_files(arm(**{"O.tilt_y(arm)": band(0, 0.25)}))
    words = " ".join(wording(text) for text in texts(drawn(drawing)))
    assert "the lean of its axis about y" in words


def test_a_weight_turns_an_arm_whose_hinge_leans():
    model = replace(arm(**{"O.tilt_x": band(30, 0)}), loads=(LinkLoad("arm", "P", (0, 0, -50)),))
    assert analyse_forces(model, at=[0]).drive_effort == pytest.approx(
        [50 * 0.1 * math.sin(math.pi / 6)]
    )
