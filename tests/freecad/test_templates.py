"""Templates, examples and imported files, and the sketches that they become."""

import math

import FreeCAD
import pytest

from freecad.linkwright import api
from linkwright import LinkwrightError, analyse_motion, load
from linkwright.examples import example_path

pytestmark = pytest.mark.versioned

FLAT = ("four-bar", "slider-crank", "quick-return", "jansen", "inversor", "hook-tilter")
HEAD = 'format = 1\nkind = "linkage"\ndrive = { joint = "O" }\n'


def imported(document, tmp_path, text):
    (tmp_path / "model.toml").write_text(text)
    return api.import_model(document, tmp_path / "model.toml"), load(tmp_path / "model.toml")


@pytest.mark.parametrize("name", [*FLAT, "eccentric-bearing"])
def test_a_flat_template_is_a_fully_constrained_sketch(document, name):
    (sketch,) = api.new_from_template(document, name).Sources
    assert (sketch.solve(), sketch.FullyConstrained) == (0, True)


@pytest.mark.parametrize("name", FLAT)
def test_an_example_reads_back_with_its_motion_and_tolerances(document, name):
    mechanism, original = api.open_example(document, name), load(example_path(name))
    assert mechanism.Sources
    ours, theirs = (analyse_motion(m, at=[-20, 35]) for m in (api.model_of(mechanism), original))
    for point, moved in theirs.points.items():
        assert ours.points[point].position == pytest.approx(moved.position, abs=1e-4)
        assert ours.points[point].velocity == pytest.approx(moved.velocity, abs=1e-3)

    def bands(model):
        sizes = (size for size in model.dimensions.values() if not isinstance(size, str))
        return sorted((size.lower, size.upper) for size in sizes if size.stated)

    assert bands(ours.model) == bands(original)
    assert list(ours.model.limits.values()) == list(original.limits.values())


@pytest.mark.parametrize("name", FLAT)
def test_a_tolerance_on_any_size_leaves_the_same_sizes(document, name):
    mechanism = api.new_from_template(document, name)
    sizes = set(api.model_of(mechanism).dimensions)
    for typed in (sorted(sizes, key=lambda key: "." not in key)[:1], sizes):
        api.set_tolerances(mechanism, dict.fromkeys(typed, "±0.01"))
        assert set(api.model_of(mechanism).dimensions) == sizes


def test_editing_the_sketch_edits_the_mechanism(document):
    mechanism = api.new_from_template(document, "slider-crank", crank="30 ±0.05", rod=120)
    mechanism.Sources[0].setDatum("crank", FreeCAD.Units.Quantity("35 mm"))
    document.recompute()
    assert api.motion(mechanism).outputs["B.x"].stroke.length == pytest.approx(70)
    assert api.model_of(mechanism).dimensions["O-A"].high == pytest.approx(35.05)


def test_a_spatial_template_keeps_its_parameters_and_tolerances(document):
    mechanism = api.new_from_template(document, "pumping-unit", pitman="3000 ±2")
    assert not mechanism.Sources
    api.set_parameters(mechanism, pitman=3100)
    model = api.model_of(mechanism)
    assert math.dist(model.points["A"], model.points["B"]) == pytest.approx(3100)
    assert model.dimensions["A-B"].high == 3102
    with pytest.raises(LinkwrightError, match="Tolerances"):
        api.set_parameters(mechanism, pitman="3100 ±1")
    with pytest.raises(LinkwrightError, match="pitman"):
        api.set_parameters(mechanism, pitmen=3100)


def test_a_file_in_inches_comes_in_at_its_true_size(document, tmp_path):
    mechanism, _ = imported(
        document,
        tmp_path,
        HEAD
        + """units = "in"
        points = { O = [0, 0], A = [0, 1], M = [2, 2], B = [4, 3], C = [4, 0] }
        links = { ground = ["O", "C"], crank = ["O", "A"], rod = ["A", "M", "B"], arm = ["C", "B"] }
        dimensions = { O-A = "1 ±0.002" }""",
    )
    assert mechanism.Sources[0].getDatum("crank").Value == pytest.approx(25.4)
    assert api.model_of(mechanism).dimensions["O-A"].upper == 0.0508


def test_what_no_sketch_can_hold_stays_whole_and_editable(document, tmp_path):
    mechanism, original = imported(
        document,
        tmp_path,
        HEAD
        + """
        points = { O = [0, 0], A = [0, 20], P = [50, 0], B = [50, 20], Q = [90, -9], C = [90, 11] }
        dimensions = { O-A = "20 ±0.1", P-B = "O-A" }
        [links]
        ground = ["O", "P", "Q"]
        one = ["O", "A"]
        two = ["P", "B"]
        three = ["Q", "C"]
        rod = ["A", "B", "C"]""",
    )
    assert document.Objects == [mechanism]
    assert api.model_of(mechanism) == original
    api.set_parameters(mechanism, **{"dimensions.O-A": 21})
    api.set_tolerances(mechanism, {"Q-C": "±0.2"})
    sizes = api.model_of(mechanism).dimensions
    assert (sizes["O-A"].high, sizes["P-B"], sizes["Q-C"].high) == (21.1, "O-A", 20.2)
