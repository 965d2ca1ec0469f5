"""A FreeCAD whose Python is too old, or lacks a package."""

import ast
import sys
from pathlib import Path

import FreeCADGui
import pytest

from freecad.linkwright import init_gui, installing
from freecad.linkwright.gui.qt import QtWidgets
from support import gui

pytestmark = pytest.mark.versioned

PACKAGE = Path(installing.__file__).parent
STAND_IN_FOR_PIP = """
import pathlib, sys
target = pathlib.Path(sys.argv[sys.argv.index("--target") + 1])
target.mkdir()
for name in sys.argv[sys.argv.index("--target") + 2 :]:
    (target / f"{name}.py").touch()
"""


@pytest.mark.parametrize("name", ["__init__", "init", "init_gui", "installing", "words", "gui/qt"])
def test_python_3_8_can_parse_the_start_up(name):
    assert ast.parse((PACKAGE / f"{name}.py").read_text("utf-8"), feature_version=(3, 8)).body


def test_an_old_python_is_named_in_place_of_the_commands(monkeypatch):
    said = []
    monkeypatch.setattr(installing, "OLDEST_PYTHON", (3, 99))
    monkeypatch.setattr(
        QtWidgets, "QMessageBox", type("Box", (), {"warning": lambda *words: said.append(words[2])})
    )
    init_gui.LinkwrightWorkbench().Activated()
    assert f"Python 3.99 or newer, and this FreeCAD has Python 3.{sys.version_info[1]}" in said[0]


def test_a_missing_package_is_named_and_installed_only_on_a_click(document, tmp_path, monkeypatch):
    (tmp_path / "pip.py").write_text(STAND_IN_FOR_PIP)
    target = tmp_path / "added"
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(installing, "added_packages", lambda: target)
    monkeypatch.setattr(installing, "_REQUIREMENTS", {"numpy": "numpy", "lacking": "lacking"})
    monkeypatch.setattr("freecad.linkwright.gui.menu.ESSENTIAL", ("lacking",))
    FreeCADGui.runCommand("Linkwright_Example")
    gui.settle(20)
    dialog = FreeCADGui.getMainWindow().findChild(QtWidgets.QDialog, "installer")
    assert "lacks lacking" in dialog.findChild(QtWidgets.QLabel, "message").text()
    assert (gui.Panel.current, target.exists()) == (None, False)
    dialog.findChild(QtWidgets.QPushButton, "install").click()
    gui.wait_until(lambda: gui.Panel.current)
    assert (target / "lacking.py").exists() and list(target.glob("numpy==*"))
