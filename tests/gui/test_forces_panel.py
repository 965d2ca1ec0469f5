"""Loading a linkage in the Forces panel."""

import math

import pytest

from freecad.linkwright import api
from freecad.linkwright.gui.figures import YELLOW
from freecad.linkwright.gui.panels.forces import LOAD
from freecad.linkwright.gui.scene import SceneLine
from support import assemblies, gui, sketches


def arrows(colour):
    return [line.places for line in gui.marks(SceneLine) if line.colour == colour]


@pytest.mark.versioned
def test_a_clicked_point_is_loaded_and_the_arrows_follow_the_motion(document):
    gui.run("Forces", sketches.four_bar(document))
    assert gui.headline().startswith("Nothing loads it")
    gui.look_from_above()
    gui.click_in_view(20, 20 * math.sqrt(3))
    gui.type_into("force", "0; -2 kN")
    # The crank is 40 long, and is drawn at 60°.
    assert "40 N·m" in gui.widget("effort").text()
    gui.widget("position").setValue(120)
    assert "-80 N·m" in gui.widget("effort").text()
    ((tail, tip),) = arrows(LOAD)
    assert (*tail[:2], tip[0]) == pytest.approx((-40, 0, -40), abs=1e-6)
    assert tip[1] < 0
    assert arrows(YELLOW)
    gui.press("show_reactions")
    assert not arrows(YELLOW)
    gui.type_into("force", "heavy")
    assert (gui.status(), "heavy" in gui.headline()) == ("bad", True)
    gui.type_into("force", "0; -2 kN")
    gui.ok()
    assert api.forces(document.Mechanism).drives[0].peak.value == pytest.approx(80)


def test_springs_masses_gravity_and_friction_are_typed(document):
    gui.run("Forces", sketches.four_bar(document))
    gui.choose("add", "spring")
    gui.type_into("stiffness", "2")
    gui.type_into("free_length", "90")
    gui.choose("add", "mass")
    gui.type_into("mass", "500 g")
    gui.choose("add", "resisting")
    gui.press("remove")
    gui.choose("loading", "gravity")
    gui.type_into("gravity", "0; -9.81")
    assert gui.Panel.current.forces.mean_efficiency == pytest.approx(1)
    gui.choose("loading", "joints")
    gui.type_into("friction", "bronze")
    assert (gui.status(), "diameter" in gui.headline()) == ("bad", True)
    gui.type_into("diameter", "8")
    assert gui.Panel.current.forces.mean_efficiency < 1
    gui.ok()
    model = api.model_of(document.Mechanism)
    assert [(s.stiffness, s.free_length) for s in model.springs] == [(2, 90)]
    assert ([m.mass for m in model.masses.values()], model.loads) == ([0.5], ())
    assert {(j.friction.name, j.diameter) for j in model.joints} == {("bronze", 8)}
    assert model.gravity == (0, -9.81, 0)


@pytest.mark.freecad_1
def test_masses_come_from_the_solids_and_an_unset_material_is_named(document):
    assembly = assemblies.four_bar_assembly(document)
    for part in (document.Crank, document.Coupler):
        assemblies.give_density(part, 7800)
    gui.run("Forces", assembly)
    gui.press("weigh")
    assert gui.status() == "doubtful"
    assert "No mass is counted for Rocker" in gui.widget("assumed").text()
    assert gui.Panel.current.forces.model.masses["Crank"].mass == pytest.approx(320 * 7.8e-6)


@pytest.mark.freecad_1
def test_a_new_load_on_a_flat_assembly_acts_in_its_plane(document):
    panel = gui.run("Forces", assemblies.four_bar_assembly(document))
    gui.choose("add", "load")
    assert tuple(panel.forces.applied[0].force[0]) == pytest.approx((0, -100, 0))
