"""Dragging a linkage, trying other sizes, and answers that come as one types."""

import itertools
import math
import threading

import FreeCAD
import pytest

from freecad.linkwright import api
from freecad.linkwright.gui.figures import YELLOW
from freecad.linkwright.gui.qt import QtCore, QtGui, QtWidgets
from freecad.linkwright.gui.scene import SceneLabel, SceneLine
from linkwright.tolerance import study
from support import gui, sketches
from support.documents import drawn

PIN = (20, 20 * math.sqrt(3))
"""Of the four-bar's crank."""


def shown(point):
    return next(label.place[:2] for label in gui.marks(SceneLabel) if label.text == point)


def length(mechanism, key):
    return api.model_of(mechanism).dimensions[key].nominal


def test_the_verdict_comes_before_the_bands_and_those_before_the_samples(document, monkeypatch):
    gates = {"with_bands": threading.Event(), "monte_carlo": threading.Event()}
    mechanism = api.make_mechanism(sketches.four_bar(document))
    api.set_tolerances(mechanism, general="ISO 2768-m")
    for name, gate in gates.items():

        def held(*arguments, work=getattr(study, name), gate=gate, **options):  # noqa: B008
            assert threading.current_thread() is threading.main_thread() or gate.wait(60)
            return work(*arguments, **options)

        monkeypatch.setattr(study, name, held)
    panel = gui.run("Tolerances", mechanism, patient=False)
    gui.wait_until(lambda: gui.status() == "good")
    assert (panel.result.stage, panel.details.report.plots) == ("verdict", ())
    gates["with_bands"].set()
    gui.wait_until(lambda: panel.details.report.plots)
    assert (panel.result.samples, gui.status()) == (0, "good")
    gates["monte_carlo"].set()
    gui.wait()
    assert panel.result.samples == 10_000


@pytest.mark.versioned
def test_a_dragged_link_is_followed_and_stops_at_its_limit(document):
    gui.run("Motion", sketches.four_bar(document))
    gui.look_from_above()
    gui.click_in_view(PIN[0] / 2, PIN[1] / 2, (0, 20), (20, 0))
    assert shown("B") == pytest.approx((40, 0), abs=1.5)
    gui.cancel()
    gui.run(
        "Motion", sketches.four_bar(document, "Rocking", crank=80, coupler=60, rocker=60, frame=80)
    )
    gui.look_from_above()
    gui.click_in_view(2 * PIN[0], 2 * PIN[1], (0, 80), (-60, 50))
    assert math.dist(shown("B"), shown("D")) == pytest.approx(120)


def test_each_of_two_drives_has_a_slider_and_both_follow_a_drag(document):
    pen, corners = sketches.Pen(document), (0j, 20j, 40 + 70j, 80 + 20j, 80 + 0j, 0j)
    lines = [pen.line(*ends) for ends in itertools.pairwise(corners)]
    pen.constrain("Horizontal", lines[-1])
    sketch = pen.done()
    mechanism = api.make_mechanism(sketch, drives=[(sketch, "Edge1"), (sketch, "Edge4")])
    panel = gui.run("Motion", mechanism)
    assert not [line for line in gui.marks(SceneLine, "still") if not line.dashed]
    model = panel.reading.model
    name = {complex(*(round(x) for x in at[:2])): point for point, at in model.points.items()}
    gui.look_from_above()
    gui.click_in_view(40, 70, (45, 64), (48, 60))
    assert shown(name[40 + 70j]) == pytest.approx((48, 60), abs=1)
    gui.widget("position").setValue(1)
    gui.widget("position").setValue(0)
    gui.widget(f"drive {model.drives[1].joint}").setValue(900)
    assert (*shown(name[20j]), *shown(name[80 + 20j])) == pytest.approx((0, 20, 60, 0), abs=1e-6)
    gui.choose("output", f"{name[20j]}.x")
    gui.widget(f"drive {model.drives[0].joint}").setValue(100)
    gui.wait_until(lambda: "held" in panel.details.report.plots[0].title)
    (curve,) = panel.details.report.plots[0].series
    assert curve.y == pytest.approx([-20 * math.sin(math.radians(x)) for x in curve.x], abs=1e-6)
    assert shown(name[20j])[0] == pytest.approx(-20 * math.sin(math.radians(10)))
    gui.widget("position").setValue(1)
    assert "held" not in panel.details.report.plots[0].title


@pytest.mark.versioned
def test_a_size_is_tried_before_it_goes_into_the_sketch(document):
    sketch = sketches.four_bar(document)
    before = drawn(sketch)
    gui.run("Tolerances", sketch)
    gui.choose("general", "ISO 2768-m")
    gui.type_into("try A-B", "59.8")
    assert (gui.status(), gui.headline().startswith("With the tried")) == ("bad", True)
    circle = next(line for line in gui.marks(SceneLine, "still") if line.colour == YELLOW)
    assert math.hypot(*circle.places[7]) == pytest.approx(59.8)
    assert (drawn(sketch), document.Mechanism.Status) == (before, "good")
    assert not gui.widget("make_all").isVisible()
    gui.type_into("try A-B", "45")
    gui.press("apply_sizes")
    assert (sketch.Geometry[0].length(), gui.widget("try A-B").text()) == (pytest.approx(45), "")
    assert gui.headline().startswith("Guaranteed")
    gui.type_into("try B-C", "118")
    gui.ok()
    assert length(document.Mechanism, "B-C") == pytest.approx(118)
    document.undo()
    assert sketch.Geometry[0].length() == pytest.approx(40)


def test_a_size_that_a_formula_gives_is_left_alone(document):
    sketch = sketches.four_bar(document)
    sketch.setExpression(f"Constraints[{sketches.constraint_index(sketch, 'Distance', 1)}]", "120")
    document.recompute()
    gui.run("Tolerances", sketch)
    gui.type_into("try A-B", "45")
    gui.type_into("try B-C", "118")
    gui.press("apply_sizes")
    assert (gui.status(), "B-C" in gui.headline()) == ("bad", True)
    assert [line.length() for line in sketch.Geometry[:2]] == pytest.approx([40, 120])


def test_an_eccentricity_is_tried_and_applied(document):
    mechanism = api.open_example(document, "eccentric-bearing")
    before = api.model_of(mechanism).offset.nominal
    gui.run("Bearing", mechanism)
    gui.type_into("try offset", f"{before * 0.95:g}")
    assert gui.Panel.current.result.model.offset.nominal == pytest.approx(before * 0.95)
    assert api.model_of(mechanism).offset.nominal == before
    gui.press("apply_sizes")
    assert api.model_of(mechanism).offset.nominal == pytest.approx(before * 0.95)


def test_a_tolerance_is_answered_as_it_is_typed(document):
    gui.run("Tolerances", sketches.four_bar(document, crank=59.8))
    gui.choose("general", "ISO 2768-f")
    gui.type_into("size A-B", "±", enter=False)
    gui.wait_until(lambda: gui.status() == "plain")
    gui.type_into("size A-B", "59.8 ±2", enter=False)
    gui.wait_until(lambda: gui.headline().startswith("Fails"))
    assert gui.widget("size A-B").text() == "59.8 ±2"
    gui.type_into("size A-B", "±x", enter=False)
    gui.wait_until(lambda: gui.status() == "plain")
    gui.ok()
    assert gui.status() == "bad"


def test_a_focused_row_lights_its_size_and_the_failing_unit_hides_the_sketch(document):
    sketch = sketches.four_bar(document, crank=59.8)
    gui.run("Tolerances", sketch)
    for kind, lengths in ((QtCore.QEvent.FocusIn, [120]), (QtCore.QEvent.FocusOut, [])):
        QtWidgets.QApplication.sendEvent(gui.widget("size B-C"), QtGui.QFocusEvent(kind))
        lit = [line for line in gui.marks(SceneLine, "lit") if line.colour == YELLOW]
        assert [math.dist(*line.places) for line in lit] == pytest.approx(lengths)
    gui.choose("general", "ISO 2768-m")
    drawing = sketch.ViewObject.SwitchNode.whichChild
    gui.press("show_failing")
    assert (drawing.getValue(), sketch.Visibility) == (-1, True)
    gui.ok()
    assert drawing.getValue() >= 0


def test_a_clicked_point_is_the_output_and_stays_so(document):
    gui.run("Motion", sketches.four_bar(document))
    gui.look_from_above()
    corner = sketches.four_bar_corners()[2]
    gui.click_in_view(corner.real, corner.imag)
    assert "C.x" in gui.headline()
    gui.click_in_view(corner.real, corner.imag)
    gui.ok()
    gui.run("Motion")
    assert "C.y" in gui.headline()
    gui.ok()
    panel = gui.run("Tolerances")
    assert next(iter(panel.result.outputs)) == "C.y"
    gui.click_in_view(*PIN)
    assert next(iter(panel.result.outputs)).startswith("B.")


@pytest.mark.versioned
def test_the_plot_and_the_slider_are_one(document):
    panel = gui.run("Motion", sketches.four_bar(document))
    plot, slider = gui.widget("plot"), gui.widget("position")
    gui.choose("plots", "output_1")
    places = []
    for step in (0, 300):
        slider.setValue(step)
        places.append(plot.cursor_pixel())
    assert 0 < places[0] < places[1] < plot.width()
    gui.click(plot, QtCore.QPoint(round((2 * places[0] + places[1]) / 3), 50))
    assert panel.motion.input[slider.value()] == pytest.approx(100, abs=2)


def test_a_path_becomes_a_sketch_and_the_motion_a_picture(document, tmp_path, monkeypatch):
    from PIL import Image

    sketch = sketches.four_bar(document)
    sketch.Placement = FreeCAD.Placement(FreeCAD.Vector(0, 0, 9), FreeCAD.Rotation(0, 0, 30))
    gui.run("Motion", sketch)
    gui.look_from_above()
    for point in "BC":
        gui.choose("path_of", point)
        gui.press("save_path")
    assert document.Path.Shape.Length == pytest.approx(80 * math.pi, rel=1e-5)
    assert document.Path.Shape.Edges[0].CenterOfMass.z == pytest.approx(9, abs=1e-3)
    pivot = sketch.Placement.multVec(FreeCAD.Vector(100, 0, 0))
    radii = [(at - pivot).Length for e in document.Path001.Shape.Edges for at in e.discretize(30)]
    assert radii == pytest.approx([80] * len(radii), abs=0.01)
    path = tmp_path / "motion.gif"
    monkeypatch.setattr(QtWidgets.QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    gui.press("save_animation")
    with Image.open(path) as picture:
        assert picture.n_frames == 48
    assert gui.widget("position").value() == 0


def test_the_pictures_can_be_stopped(document, tmp_path, monkeypatch):
    def stop_it():
        if isinstance(
            dialog := QtWidgets.QApplication.activeModalWidget(), QtWidgets.QProgressDialog
        ):
            dialog.cancel()

    path, sketch = tmp_path / "motion.gif", sketches.four_bar(document)
    gui.run("Motion", sketch)
    monkeypatch.setattr(QtWidgets.QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    timer = QtCore.QTimer(interval=0)
    timer.timeout.connect(stop_it)
    timer.start()
    gui.press("save_animation")
    timer.stop()
    assert not path.exists() and sketch.ViewObject.SwitchNode.whichChild.getValue() >= 0
