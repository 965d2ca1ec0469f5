"""What was understood, and putting it right by picking."""

import cmath
import math

import numpy as np
import pytest

from freecad.linkwright import api
from freecad.linkwright.gui.qt import Qt
from freecad.linkwright.gui.scene import SceneBody
from support import assemblies, gui, sketches
from support.sketches import Pen

A, B, C, D = sketches.four_bar_corners()


def click(place):
    gui.click_in_view(place.real, place.imag)


def listed():
    entries = gui.widget("understood").findItems("", Qt.MatchContains | Qt.MatchRecursive)
    return {entry.text(0): entry for entry in reversed(entries)}


def model():
    return gui.Panel.current.reading.model


@pytest.mark.versioned
def test_drive_joint_type_and_ground_are_picked_in_the_view(document):
    gui.run("Mechanism", sketches.four_bar(document))
    gui.look_from_above()
    assert {"ground", "crank", "coupler", "rocker", "A", "B", "C", "D"} <= set(listed())
    click((C + D) / 2)
    assert listed()["rocker"].isSelected()
    gui.press("drive")
    assert "driven at D" in gui.headline()
    click(B)
    gui.choose("joint_type", "spherical")
    assert model().joint("B").type == "spherical"
    gui.press("reset")
    assert (model().drives[0].joint, model().joint("B").type) == ("A", "revolute")
    click((B + C) / 2)
    gui.press("ground")
    gui.ok()
    kept = api.model_of(document.Mechanism)
    assert math.dist(*(kept.points[point] for point in kept.links["ground"])) == pytest.approx(120)
    assert document.UndoNames == ["Mechanism from selection"]


def test_a_sketch_with_no_ground_says_so_and_a_pick_settles_it(document):
    pen, corners = (
        Pen(document),
        [(place + 30 + 20j) * cmath.rect(1, 0.2) for place in (A, B, C, D)],
    )
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        pen.line(start, end)
    gui.run("Motion", pen.done())
    gui.look_from_above()
    assert (gui.status(), "no ground" in gui.headline()) == ("bad", True)
    click((corners[0] + corners[3]) / 2)
    gui.press("ground")
    assert "3 moving links" in gui.headline()


def test_lines_are_made_one_link_or_left_out(document):
    pen, tip = Pen(document, sketch=sketches.four_bar(document)), 20 + 90j
    pen.line(B, tip)
    gui.run("Mechanism", pen.done())
    gui.look_from_above()
    assert len(model().moving_links) == 4
    click((B + tip) / 2)
    click((B + C) / 2)
    gui.press("rigid")
    assert sorted(len(points) for points in model().links.values()) == [2, 2, 2, 3]
    gui.press("reset")
    click((B + tip) / 2)
    gui.press("ignore")
    assert len(model().points) == 4
    assert "Ignored" in listed()


def test_a_line_of_a_rigid_triangle_becomes_a_cylinder(document):
    pen = Pen(document)
    pen.constrain("Horizontal", pen.line(0j, 100 + 0j))
    pen.line(0j, 60 + 70j)
    pen.line(100 + 0j, 60 + 70j)
    gui.run("Mechanism", pen.done())
    gui.look_from_above()
    assert gui.status() == "bad"
    click(80 + 35j)
    gui.press("stroke")
    assert model().drives[0].linear
    gui.ok()
    gui.run("Motion")
    gui.type_into("speed", "5 mm/s")
    assert (model().drives[0].speed, gui.widget("input_value").text()[-2:]) == (5, "mm")


def test_a_line_that_slides_adds_a_freedom(document):
    gui.run("Mechanism", sketches.four_bar(document))
    listed()["coupler"].setSelected(True)
    gui.press("sliding")
    assert [joint.type for joint in model().joints].count("prismatic") == 1


def test_a_spatial_template_has_its_sizes_in_the_panel(document):
    mechanism = api.new_from_template(document, "pumping-unit")
    gui.run("Mechanism", mechanism)
    gui.type_into("pitman", "3100")
    gui.look_from_above()
    gui.click_in_view(*model().points["C"][:2])
    assert listed()["C"].isSelected()
    gui.ok()
    assert api.model_of(mechanism).dimensions["A-B"].nominal == 3100


@pytest.mark.freecad_1
def test_an_assembly_gets_its_drive_from_the_list(document):
    gui.run("Mechanism", assemblies.four_bar_assembly(document))
    listed()["JointA"].setSelected(True)
    gui.press("drive")
    gui.ok()
    gui.run("Motion")
    assert "turns fully" in gui.headline()
    gui.widget("position").setValue(90)
    crank = gui.marks(SceneBody)[0]
    moved = np.append(model().points["JointB"], 1) @ crank.matrix
    assert moved[:3] == pytest.approx(gui.Panel.current.motion.points["JointB"].position[90])
    assert np.trace(crank.matrix) == pytest.approx(2)
