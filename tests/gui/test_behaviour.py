"""Behaving like a part of FreeCAD."""

import ast
import gc
import shutil
import threading
import time
from pathlib import Path

import FreeCAD
import FreeCADGui
import pytest

from freecad.linkwright import ICONS, api
from freecad.linkwright.gui.commands import GROUPS
from freecad.linkwright.gui.launch import launch
from freecad.linkwright.gui.qt import QtCore, QtGui, QtWidgets
from freecad.linkwright.gui.scene import SceneLabel
from linkwright.tolerance import study
from support import gui, sketches
from support.other_freecad import answer_of

COMMANDS = [command for group in GROUPS for command in group]
SAVED = Path(__file__).parents[1] / "released" / "format-1.FCStd"


@pytest.mark.versioned
def test_each_command_has_its_own_icon_and_a_tooltip():
    pictures = set()
    for command in COMMANDS:
        action = gui.toolbar_action(command.name)
        assert command.tip[:40] in action.toolTip()
        image = QtGui.QIcon(command.GetResources()["Pixmap"]).pixmap(32, 32).toImage()
        assert not image.isNull()
        pictures.add(bytes(image.constBits()))
    assert len(pictures) == len(COMMANDS)


@pytest.mark.parametrize("command", [command.name for command in COMMANDS])
def test_a_wrong_selection_gets_a_sentence_and_changes_nothing(document, command):
    box = document.addObject("Part::Box", "Box")
    gui.select(box)
    # Not by its button, which is disabled.
    launch(command)
    gui.wait_until(gui.Panel.current.form.isVisible)
    gui.wait()
    if command not in ("Start", "Template", "Example", "Import"):
        assert (gui.status(), gui.headline()[:16]) == ("bad", "Box is no sketch")
    gui.cancel()
    assert (document.Objects, document.UndoNames) == ([box], [])


def test_the_wrong_kind_of_mechanism_is_named(document):
    sketch = sketches.four_bar(document)
    gui.run("Bearing", sketch)
    assert "eccentric-bearing" in gui.headline()
    gui.ok()
    assert document.Objects == [sketch]


@pytest.mark.versioned
def test_long_work_shows_progress_leaves_the_window_alive_and_stops(document):
    mechanism = api.open_example(document, "jansen")
    mechanism.Options = '{"tolerances": {"samples": 50000000}}'
    threads = set(threading.enumerate())
    gui.run("Tolerances", mechanism, patient=False)
    gui.wait_until(lambda: gui.widget("progress").value() > 0)
    assert gui.widget("progress").isVisible()
    gui.press("stop")
    assert "Stopped" in gui.headline() + gui.widget("receipt").text()
    assert gui.widget("again").isVisible()
    gui.wait_until(lambda: set(threading.enumerate()) <= threads)
    assert gc.isenabled()


def test_neither_stop_nor_ok_loses_a_verdict_while_units_are_sampled(document, monkeypatch):
    def endless(*arguments, progress, **options):
        while True:
            progress(0.5, "sampling")
            time.sleep(0.01)

    mechanism = api.make_mechanism(sketches.four_bar(document))
    api.set_tolerances(mechanism, general="ISO 2768-m")
    monkeypatch.setattr(study, "monte_carlo", endless)
    panel = gui.run("Tolerances", mechanism, patient=False)
    gui.wait_until(lambda: panel.details.report.plots)
    gui.press("stop")
    assert gui.status() == "good"
    gui.type_into("size A-B", "±25", patient=False)
    # With a crank of 65, the pins come nearer than 120 - 80.
    gui.wait_until(lambda: panel.result and panel.result.stage == "bands")
    gui.ok()
    assert (gui.Panel.current, mechanism.Status) == (None, "bad")


@pytest.mark.versioned
@pytest.mark.parametrize(
    "upset",
    [
        lambda document: FreeCAD.closeDocument(document.Name),
        lambda document: document.undo(),
        lambda document: document.removeObject("Mechanism"),
        lambda document: document.removeObject("FourBar"),
    ],
)
def test_a_panel_closes_when_what_it_works_on_goes(document, upset):
    gui.run("Motion", sketches.four_bar(document))
    gui.press("play")
    upset(document)
    gui.wait_until(lambda: gui.Panel.current is None and not FreeCADGui.Control.activeDialog())
    gui.wait_until(lambda: not FreeCAD.getActiveTransaction())


@pytest.mark.versioned
def test_a_saved_mechanism_is_drawn_follows_its_sketch_and_opens_on_a_double_click(tmp_path):
    document = FreeCAD.openDocument(str(shutil.copy(SAVED, tmp_path)))
    mechanism = document.Mechanism001
    view = mechanism.ViewObject.Proxy

    def crank_pin():
        labels = [mark for mark in view.scene.marks["moving"] if isinstance(mark, SceneLabel)]
        return [round(mark.place[0], 6) for mark in labels if mark.text == "B"]

    gui.wait_until(lambda: crank_pin() == [20])
    sketches.set_length(document.FourBar, 0, 30)
    gui.wait_until(lambda: crank_pin() == [15])
    assert document.Mechanism.ViewObject.Proxy.getIcon() == str(ICONS / "good.svg")
    mechanism.ViewObject.doubleClicked()
    gui.wait()
    assert gui.widget("size A-B").text() == "±0.1"


@pytest.mark.versioned
def test_text_goes_through_the_translator(document):
    class Shouting(QtCore.QTranslator):
        def isEmpty(self):
            return False

        def translate(self, context, text, *_):
            return f"¡{text}" if context.startswith("Linkwright") else None

    translator = Shouting()
    QtWidgets.QApplication.installTranslator(translator)
    try:
        panel = gui.run("Tolerances", sketches.four_bar(document))
        buttons = panel.form.findChildren(QtWidgets.QPushButton)
        assert all(button.text().startswith("¡") for button in buttons)
        assert panel.form.windowTitle() == "¡Tolerances"
    finally:
        QtWidgets.QApplication.removeTranslator(translator)


def test_text_to_translate_is_literal_so_that_qt_can_collect_it():
    sources = Path(api.__file__).parent.rglob("*.py")
    calls = [
        (path.name, node.args)
        for path in sources
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "translate"
    ]
    computed = [name for name, args in calls if not all(isinstance(a, ast.Constant) for a in args)]
    # That one looks up text which is marked beside it.
    assert computed == ["commands.py"]


@pytest.mark.versioned
def test_a_clone_in_an_empty_home_loads_without_the_heavy_packages(tmp_path):
    script = """
        import FreeCADGui
        FreeCADGui.activateWorkbench("LinkwrightWorkbench")
        commands = [name for name in FreeCADGui.listCommands() if name.startswith("Linkwright_")]
        return [len(commands), sorted({"numpy", "scipy", "ezdxf", "matplotlib"} & set(sys.modules))]
    """
    assert answer_of(script, tmp_path, addon=True, gui=True) == [len(COMMANDS), []]
