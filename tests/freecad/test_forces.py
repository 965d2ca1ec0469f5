"""Loads and masses on a mechanism in a document."""

import FreeCAD
import numpy as np
import pytest

from freecad.linkwright import api
from linkwright import LinkwrightError, analyse_forces, load
from linkwright.examples import example_path
from support import assemblies, sketches

STEEL = 7.8e-6


@pytest.mark.versioned
def test_a_loaded_example_becomes_a_sketch_and_keeps_its_forces_when_saved(tmp_path):
    document = FreeCAD.newDocument()
    assert api.open_example(document, "toggle-press").Sources
    document.saveAs(str(tmp_path / "press.FCStd"))
    FreeCAD.closeDocument(document.Name)
    document = FreeCAD.openDocument(str(tmp_path / "press.FCStd"))
    found = api.forces(document.Mechanism, steps=24, tolerances=False)
    FreeCAD.closeDocument(document.Name)
    expected = analyse_forces(load(example_path("toggle-press")), steps=24, tolerances=False)
    assert found.drive_effort == pytest.approx(expected.drive_effort, rel=1e-5)
    assert found.shaking_force == pytest.approx(expected.shaking_force, rel=1e-5, abs=1e-6)


def test_a_sketch_has_no_solids_to_weigh(document):
    with pytest.raises(LinkwrightError, match="only an assembly"):
        api.choose(api.make_mechanism(sketches.four_bar(document)), solid_masses=True)


@pytest.mark.freecad_1
def test_the_masses_of_solids_follow_their_materials(document):
    assembly = assemblies.four_bar_assembly(document)
    assembly.Placement.Base = FreeCAD.Vector(500, 0, 0)
    assemblies.give_density(document.Crank, 7800)
    mechanism = api.make_mechanism(assembly)
    api.choose(mechanism, solid_masses=True)
    api.set_parameters(mechanism, gravity=[0, -10])
    model = api.model_of(mechanism)
    assert list(model.masses) == ["Crank"]
    assert any("Coupler and Rocker" in text and "Default" in text for text in model.assumptions)
    # A box of 40 × 4 × 2 with a corner on the pivot, turned by 60°.
    mass, centre = 320 * STEEL, (20 + 2j) * np.exp(1j * np.pi / 3)
    crank = model.masses["Crank"]
    assert (crank.mass, crank.inertia) == pytest.approx((mass, mass * (40**2 + 4**2) / 12e6))
    assert crank.centre == pytest.approx((500 + centre.real, centre.imag, 0))
    efforts = api.forces(mechanism, at=[0, 90]).drive_effort
    assert efforts == pytest.approx(mass * 10 * np.array([centre.real, -centre.imag]) / 1000)
    assemblies.give_density(document.Crank, 2700)
    assert api.model_of(mechanism).masses["Crank"].mass == pytest.approx(320 * 2.7e-6)
    typed = {"mass": 3, "centre": model.links["Crank"][0]}
    api.set_parameters(mechanism, **{"masses.Crank": typed})
    assert api.model_of(mechanism).masses["Crank"].mass == 3


@pytest.mark.freecad_1
def test_a_linked_part_of_two_materials_is_weighed_as_one(document):
    fitter = assemblies.Fitter(document)
    holder = document.addObject("App::Part", "Pendulum")
    for name, x, density in (("Near", 0, 1000), ("Far", 100, 3000)):
        cube = holder.newObject("Part::Box", name)
        cube.Placement.Base = FreeCAD.Vector(x - 5, -5, -5)
        assemblies.give_density(cube, density)
    document.recompute()
    link = fitter.assembly.newObject("App::Link", "Arm")
    link.LinkedObject = holder
    link.Placement = FreeCAD.Placement(FreeCAD.Vector(), FreeCAD.Rotation(90, 0, 0))
    frame = fitter.ground(fitter.bar("Frame", 0j, 50 + 0j))
    joint = fitter.join("O", "Revolute", frame, link, 0j)
    fitter.refer(joint, 2, link, "Near.Face1")
    joint.Placement2 = document.Near.Placement.inverse() * joint.Placement2
    mechanism = api.make_mechanism(fitter.done())
    api.choose(mechanism, solid_masses=True)
    (arm,) = api.model_of(mechanism).masses.values()
    assert (arm.mass, *arm.centre[:2]) == pytest.approx((0.004, 0, 75), abs=1e-9)
    assert arm.inertia == pytest.approx((0.004 * 200 / 12 + 0.001 * 75**2 + 0.003 * 25**2) * 1e-6)
