"""No answer outlives its model, and no edit is lost."""

from pathlib import Path

import FreeCAD
import FreeCADGui
import pytest
import Sketcher

from freecad.linkwright import ICONS, api
from freecad.linkwright.gui.qt import QtCore, QtWidgets
from freecad.linkwright.objects.results import is_stale
from support import gui, sketches
from support.documents import reopened, result, rows
from support.other_freecad import answer_of


def driven_four_bar(document):
    """A crank above 60 does not turn: crank + 120 > 80 + 100."""
    sketch, sheet = sketches.four_bar(document), document.addObject("Spreadsheet::Sheet", "Sizes")
    sheet.set("A1", "40")
    document.recompute()
    sketch.setExpression(
        f"Constraints[{sketches.constraint_index(sketch, 'Distance', 0)}]", "Sizes.A1"
    )
    document.recompute()
    mechanism = api.make_mechanism(sketch)
    api.set_tolerances(mechanism, general="ISO 2768-m")
    document.recompute()
    return mechanism


def edit_cell(document, text):
    """As the spreadsheet's own editor does it."""
    FreeCAD.setActiveTransaction("Edit cell")
    document.Sizes.set("A1", text)
    FreeCAD.closeActiveTransaction()
    document.recompute()


def summary(mechanism):
    return " ".join(filter(None, rows(result(mechanism, "sheet summary/summary"))))


def tolerance(mechanism):
    return api.model_of(mechanism).dimensions["B-C"].upper


def test_an_open_panel_follows_a_cell_and_writes_nothing_about_the_old_model(document, tmp_path):
    mechanism = driven_four_bar(document)
    gui.run("Tolerances", mechanism)
    gui.type_into("folder", str(tmp_path / "out"))
    assert gui.status() == "good"
    edit_cell(document, "59.9")
    gui.wait()
    assert gui.status() == "bad"
    edit_cell(document, "40")
    gui.wait()
    assert gui.status() == "good"
    # Pressed before the panel or FreeCAD has had a moment to notice.
    button = gui.widget("make_all")
    document.Sizes.set("A1", "59.9")
    button.click()
    gui.wait()
    assert (gui.status(), mechanism.Results, (tmp_path / "out").exists()) == ("bad", [], False)
    edit_cell(document, "=nothing")
    gui.wait()
    assert (gui.status(), "recompute Sizes" in gui.headline()) == ("bad", True)
    edit_cell(document, "40")
    gui.wait()
    assert gui.status() == "good"


def test_work_that_ends_after_a_change_is_done_again(document):
    mechanism = driven_four_bar(document)
    gui.run("Spreadsheets", mechanism, patient=False)
    edit_cell(document, "59.9")
    gui.wait()
    gui.ok()
    assert "Guaranteed" not in summary(mechanism) and "Fails" in summary(mechanism)
    assert [is_stale(sheet) for sheet in mechanism.Results] == [False]


def test_an_unsolvable_sketch_loses_its_tick_and_its_results_say_so(document):
    sketch = sketches.four_bar(document)
    mechanism = api.make_mechanism(sketch)
    api.set_tolerances(mechanism, general="ISO 2768-m")
    page, sheet = api.make_pages(mechanism)[0], api.make_spreadsheets(mechanism, summary=True)[0]
    fields = page.Template.EditableTexts

    def marked():
        svg = Path(page.Template.PageResult).read_text(encoding="utf-8")
        return ["OUT OF DATE" in svg, sheet.A1.startswith("(out of date)")]

    assert (mechanism.Status, marked()) == ("good", [False, False])
    conflict = sketch.addConstraint(Sketcher.Constraint("Distance", 0, 55))
    document.recompute()
    assert mechanism.ViewObject.Proxy.getIcon() == str(ICONS / "bad.svg")
    assert "cannot solve" in mechanism.Verdict
    assert (marked(), page.Template.EditableTexts) == ([True, True], fields)
    sketch.delConstraint(conflict)
    document.recompute()
    assert (mechanism.Status, marked()) == ("good", [False, False])


def test_a_new_limit_outdates_the_summary(document):
    mechanism = api.open_example(document, "eccentric-bearing")
    (sheet,) = api.make_spreadsheets(mechanism, summary=True)
    gui.run("Bearing", mechanism)
    assert not is_stale(sheet)
    gui.type_into("least_wall", "30")
    assert is_stale(sheet)


@pytest.mark.versioned
def test_cancel_keeps_what_was_edited_outside_the_panel(document):
    mechanism = driven_four_bar(document)
    gui.run("Tolerances", mechanism)
    gui.type_into("size B-C", "±0.05")
    document.FourBar.Label = "Mine"
    gui.cancel()
    assert (document.FourBar.Label, tolerance(mechanism)) == ("Mine", 0)
    gui.run("Mobility", mechanism)
    document.FourBar.ViewObject.LineWidth = 7
    gui.cancel()
    assert document.FourBar.ViewObject.LineWidth == 7


def test_cancel_after_a_cell_edit_drops_the_panels_work_alone(document):
    mechanism = driven_four_bar(document)
    gui.run("Tolerances", mechanism)
    gui.type_into("size B-C", "±0.05")
    edit_cell(document, "41")
    gui.wait()
    gui.type_into("size B-C", "±0.07")
    gui.cancel()
    assert (document.Sizes.A1, tolerance(mechanism)) == (41, 0)
    assert not FreeCAD.getActiveTransaction()
    document.undo()
    assert tolerance(mechanism) == 0.07


def test_a_panel_leaves_another_document_alone(document):
    sketch, other = sketches.four_bar(document), FreeCAD.newDocument()
    FreeCAD.setActiveDocument(document.Name)
    panel = gui.run("Spreadsheets", sketch)
    box = other.addObject("Part::Box", "Box")
    gui.wait()
    assert gui.Panel.current is panel
    gui.cancel()
    assert (document.Objects, other.Objects) == ([sketch], [box])


@pytest.mark.versioned
def test_a_click_in_another_document_picks_nothing(document):
    sketch, twin = sketches.four_bar(document), sketches.four_bar(FreeCAD.newDocument())
    FreeCAD.setActiveDocument(document.Name)
    gui.run("Mechanism", sketch)
    for item, picked in ((twin, 0), (sketch, 1)):
        FreeCADGui.Selection.addSelection(item, "Edge1", 10, 17.32, 0)
        gui.settle()
        assert len(gui.widget("understood").selectedItems()) == picked


@pytest.mark.versioned
def test_opening_the_sketch_closes_the_panel_and_clears_the_view(document):
    sketch = sketches.four_bar(document)
    panel = gui.run("Motion", api.make_mechanism(sketch))
    gui.press("play")

    def agree():
        if isinstance(box := QtWidgets.QApplication.activeModalWidget(), QtWidgets.QMessageBox):
            box.button(QtWidgets.QMessageBox.Yes).click()

    user = QtCore.QTimer(interval=50)
    user.timeout.connect(agree)
    user.start()
    sketch.ViewObject.doubleClicked()
    user.stop()
    gui.settle(20)
    assert FreeCADGui.ActiveDocument.getInEdit()
    assert (gui.Panel.current, panel.scene.marks["still"]) == (None, [])
    FreeCADGui.ActiveDocument.resetEdit()
    gui.settle()
    assert not FreeCAD.getActiveTransaction()
    document.undo()


def test_a_mechanism_saved_without_the_addon_is_recovered(document, tmp_path, capfd):
    mechanism, path = driven_four_bar(document), str(tmp_path / "shared.FCStd")
    api.set_tolerances(mechanism, {"B-C": "±0.2"})
    api.make_spreadsheets(mechanism, summary=True)
    document.saveAs(path)
    FreeCAD.closeDocument(document.Name)
    script = f"""
        document = FreeCAD.openDocument({path!r})
        document.Sizes.set("A1", "59.9")
        document.recompute()
        document.save()
        return [document.Mechanism.Proxy, document.Mechanism.Status]
    """
    assert answer_of(script, tmp_path, addon=False, gui=True) == [None, "good"]
    # That FreeCAD has printed that it cannot find the addon.
    capfd.readouterr()
    mechanism = FreeCAD.openDocument(path).Mechanism
    assert (mechanism.Status, tolerance(mechanism)) == ("bad", 0.2)
    assert [is_stale(sheet) for sheet in mechanism.Results] == [True]
    view = mechanism.ViewObject
    gui.wait_until(lambda: view.Proxy.scene.marks["moving"])
    assert (
        view.SwitchNode.whichChild.getValue()
        == view.SwitchNode.findChild(view.Proxy.scene.root)
        >= 0
    )


@pytest.mark.versioned
def test_a_pasted_mechanism_has_no_lost_links_and_takes_no_results(document, tmp_path, capfd):
    mechanism = api.make_mechanism(sketches.four_bar(document))
    sheet = api.make_spreadsheets(mechanism, summary=True)[0].Name
    printed = FreeCADGui.getMainWindow().findChild(QtWidgets.QTextEdit, "Report view")
    printed.clear()
    pasted = FreeCAD.newDocument().copyObject([document.FourBar, mechanism])[1]
    twin = document.copyObject(mechanism).Name
    gui.settle()
    assert "Lost link" not in printed.toPlainText() + "".join(capfd.readouterr())
    assert (pasted.Results, api.motion(pasted).full_turn) == ([], True)
    document = reopened(document, tmp_path)
    assert [item.Name for item in document.Mechanism.Results] == [sheet]
    assert document.getObject(twin).Results == []


@pytest.mark.parametrize("formula", ["Sizes.A{}", "Sizes.A{} * 1"])
def test_eccentricities_go_to_their_cells_or_the_user_is_asked(document, monkeypatch, formula):
    mechanism = api.open_example(document, "parallelogram-bearing")
    sketch, sheet = mechanism.Sources[0], document.addObject("Spreadsheet::Sheet", "Sizes")
    for n in (1, 2, 3):
        sheet.set(f"A{n}", f"={sketch.getDatum(f'eccentricity_{n}').Value / 10} cm")
        sheet.recompute()
        sketch.setExpression(f"Constraints.eccentricity_{n}", formula.format(n))
    document.recompute()
    before, asked = [sheet.get(f"A{n}").Value for n in (1, 2, 3)], []
    panel = gui.run("Bearing", mechanism)
    monkeypatch.setattr(panel, "_may_unlink", lambda: asked.append(True))
    gui.type_into("friction", "needle rollers")
    gui.press("apply_suggestion")
    gui.ok()
    cells = [sheet.get(f"A{n}").Value for n in (1, 2, 3)]
    assert mechanism.Sources == [sketch]
    assert cells == pytest.approx([size.nominal for size in api.model_of(mechanism).lengths[:3]])
    written = "*" not in formula
    assert (cells != before, mechanism.Status == "good", not asked) == (written,) * 3


@pytest.mark.versioned
def test_one_summary_shows_every_decimal_and_tables_come_on_request(document):
    mechanism = api.make_mechanism(sketches.four_bar(document))
    api.set_tolerances(mechanism, {"A-B": "±0.015"}, clearances=dict.fromkeys("ABCD", "0"))
    gui.run("Spreadsheets", mechanism)
    (sheet,) = mechanism.Results
    # With one toleranced size, the RSS band is its tolerance times its sensitivity.
    band, sensitivity = rows(sheet)["rocker.angle"][5], rows(sheet)["A-B"][0]
    assert band == f"{abs(float(sensitivity)) * 0.015:.4f}"
    assert 0 < max(sheet.getForeground("A1")[:3]) < 0.3 < min(sheet.getBackground("A1")[:3])
    gui.press("add_table")
    assert len(mechanism.Results) == 2
    gui.ok()
    sketches.set_length(document.FourBar, 0, 41)
    gui.run("Spreadsheets", mechanism)
    assert [is_stale(item) for item in mechanism.Results] == [False, False]


@pytest.mark.versioned
def test_the_spreadsheet_of_a_table_shows_the_decimals_of_its_columns(document):
    mechanism = api.make_mechanism(sketches.four_bar(document, crank=12.015))
    api.set_tolerances(mechanism, general="ISO 2768-m")
    cells = [
        (sheet, row, column)
        for sheet in api.make_spreadsheets(mechanism)
        for row in range(8)
        for column in range(4)
        if sheet.getContents(f"{'ABCD'[column]}{row + 1}") == "12.015"
    ]
    sheet, row, column = cells[0]
    sheet.ViewObject.doubleClicked()
    gui.settle(20)
    widgets = QtWidgets.QApplication.allWidgets()
    (table,) = (each for each in widgets if each.inherits("SpreadsheetGui::SheetTableView"))
    option = QtWidgets.QStyleOptionViewItem()
    table.itemDelegateForColumn(column).initStyleOption(option, table.model().index(row, column))
    assert option.text.rstrip("0") == "12.015"
