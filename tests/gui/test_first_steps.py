"""What a newcomer meets."""

import FreeCAD
import FreeCADGui
import pytest

from freecad.linkwright import api
from freecad.linkwright.gui.commands import GROUPS
from freecad.linkwright.gui.qt import QtWidgets
from support import gui, sketches

STARTING = {"Start", "Template", "Example", "Import"}


def offered(*objects):
    gui.settle()
    gui.select(*objects)
    names = (command.name for group in GROUPS for command in group)
    return {name for name in names if FreeCADGui.Command.get(f"Linkwright_{name}").isActive()}


@pytest.mark.versioned
def test_the_toolbar_is_short_and_only_what_applies_is_enabled(document):
    toolbar = FreeCADGui.getMainWindow().findChild(QtWidgets.QToolBar, "Linkwright")
    buttons = [action for action in toolbar.actions() if not action.isSeparator()]
    assert (len(buttons), buttons[0].objectName()) == (8, "Linkwright_Start")
    assert offered() == STARTING | {"Rolling", "Planetary"}
    assert offered(document.addObject("Part::Box", "Box")) == STARTING
    for_a_linkage = offered(api.open_example(document, "four-bar"))
    assert {"Motion", "Tolerances", "Forces", "Dxf"} <= for_a_linkage
    assert not {"Bearing", "Inspection", "Rolling", "Planetary"} & for_a_linkage
    assert "Inspection" in offered(api.open_example(document, "eccentric-bearing"))


@pytest.mark.versioned
def test_start_leads_from_nothing_to_the_manual_and_an_example():
    gui.run("Start")
    assert (gui.status(), gui.widget("analyse").isEnabled()) == ("plain", False)
    gui.press("manual")
    window = FreeCADGui.getMainWindow().findChild(QtWidgets.QDialog, "linkwright_manual")
    assert window.findChild(QtWidgets.QTextBrowser).toPlainText().startswith("The workbench")
    window.close()
    gui.goes_on_to("example", "Example")
    gui.ok()
    (document,) = FreeCAD.listDocuments().values()
    assert document.Mechanism.Verdict


def test_start_analyses_what_is_selected_meanwhile(document):
    sketches.four_bar(document, "Other")
    sketch = sketches.four_bar(document)
    gui.run("Start")
    gui.select(sketch)
    gui.wait_until(gui.widget("analyse").isEnabled)
    gui.goes_on_to("analyse", "Tolerances")
    assert document.Mechanism.Sources == [sketch]


def test_a_rocking_linkage_is_asked_for_its_travel(document):
    # Coupler and rocker are in line at a crank angle of acos(-1/8) = 97.18°; it is drawn at 60°.
    gui.run("Tolerances", sketches.four_bar(document, crank=80, coupler=60, rocker=60, frame=80))
    assert (gui.status(), "-157.18° to 37.181°" in gui.headline()) == ("bad", True)
    gui.type_into("travel", "-20° to 30°")
    gui.choose("general", "ISO 2768-m")
    assert (gui.status(), "from -20° to 30°" in gui.headline()) == ("good", True)
    gui.type_into("travel", "0 to 45")
    assert gui.status() == "bad"


def test_the_tree_is_red_for_a_drive_that_cannot_turn_and_has_no_travel(document):
    rocker = api.make_mechanism(
        sketches.four_bar(document, crank=80, coupler=60, rocker=60, frame=80)
    )
    sketch = sketches.four_bar(document, "Crank")
    crank = api.make_mechanism(sketch)
    document.recompute()
    assert (rocker.Status, "give the drive a travel" in rocker.Verdict) == ("bad", True)
    sketches.set_length(sketch, 0, 65)
    assert crank.Status == "bad"
    gui.run("Tolerances", crank)
    assert (gui.status(), gui.widget("travel").isVisible()) == ("bad", True)
