"""The rolling eccentric and the planetary train. On OK their parts become shapes."""

from typing import Any

from freecad.linkwright import outputs
from freecad.linkwright.gui import figures, widgets
from freecad.linkwright.gui.mechanism_panel import MechanismPanel
from freecad.linkwright.gui.qt import Qt, QtWidgets
from freecad.linkwright.gui.report_view import Grid
from freecad.linkwright.gui.viewing import look_at_new
from freecad.linkwright.objects.results import results_in
from freecad.linkwright.units import table_unit, with_table_unit
from freecad.linkwright.words import translate
from freecad.linkwright.writers.shapes import write_shapes
from linkwright.editing import edits
from linkwright.editing.design import Design
from linkwright.present.solids import Planes
from linkwright.recognise.reading import found_model

_SOLUTIONS = 50


class _ShapesPanel(MechanismPanel):
    waits = True
    _planes: Planes = ()
    _framed = False

    def build(self) -> None:
        values = edits.values_of(self.design)
        fields = edits.machine_parameters(self.design, found_model(self.reading))
        self.values = widgets.Form(fields, values, self.units, self.act(self._typed))
        self.controls.addWidget(self.values)
        self.actions.addWidget(self.spreadsheet_button(self.command.lower()))
        self.actions.addWidget(
            widgets.label(translate("Linkwright", "OK makes a shape of each part, ready to pad."))
        )

    def preview(self) -> None:
        def done(planes: Planes) -> None:
            self._planes = planes
            self.scene.show(figures.shape_marks(planes, figures.Frame(self.reading.placement)))
            if not (self._framed or self.design.sources or results_in(self.mechanism, "shape")):
                look_at_new(self.document)
                self.uncover()
            self._framed = True

        reading = self.reading
        self.work(lambda progress: outputs.prepare_shapes(reading, progress), done)

    def take(self, design: Design) -> None:
        self._planes = ()
        super().take(design)

    def keep(self) -> bool:
        if self._planes:
            write_shapes(self.mechanism, self._planes, self.reading.placement)
        return True

    def _typed(self) -> None:
        self.take(edits.with_values(self.design, self.values.values()))
        self.refresh()


class RollingPanel(_ShapesPanel):
    command = "Rolling"

    def refresh(self) -> None:
        self.analyse("rolling", then=lambda result: self.preview())


class PlanetaryPanel(_ShapesPanel):
    command = "Planetary"
    _found: Any = None

    def build(self) -> None:
        super().build()
        rankings = {
            "size": translate("Linkwright", "Smallest first"),
            "error": translate("Linkwright", "Nearest ratio first"),
            "efficiency": translate("Linkwright", "Most efficient first"),
        }
        self._ranking = widgets.combo("ranking", rankings, self.act(self._search))
        search = widgets.button("search", translate("Linkwright", "Search"), self.act(self._search))
        self._list = Grid("solutions")
        self._list.setSelectionMode(QtWidgets.QAbstractItemView.SingleSelection)
        self._list.setFixedHeight(10 * self._list.fontMetrics().height())
        self._list.itemSelectionChanged.connect(self.act(self._picked))
        self._list.hide()
        widgets.add(self.controls, widgets.row(self._ranking, search), self._list)

    def refresh(self) -> None:
        passing = {"rank_by": self._ranking.currentData(), "count": _SOLUTIONS}
        self.analyse("planetary", then=self._answered, passing=passing)

    def _typed(self) -> None:
        """Teeth that were picked from a search do not outlive a change to that search."""
        values = self.values.values()
        if self._found and values["teeth"] == edits.values_of(self.design).get("teeth"):
            self._search()
        else:
            self._forget_search()
            super()._typed()

    def _search(self) -> None:
        self._forget_search()
        self._set_teeth(None)
        self.refresh()

    def _forget_search(self) -> None:
        self._found = None
        self._list.hide()

    def _set_teeth(self, teeth: list[int] | None) -> None:
        self.take(edits.with_values(self.design, self.values.values() | {"teeth": teeth}))
        self.values.fill(edits.values_of(self.design))

    def _answered(self, result: Any) -> None:
        if result.search and result.solutions:
            report = self.reports["planetary"]
            self._list.fill(with_table_unit(report, table_unit()).tables[0])
            self._list.show()
            self._list.selectRow(0)
            self._found = result
            # The best is the design until another is picked; the answer is still the search's.
            self._set_teeth(list(result.model.as_typed(result.solutions[0].teeth)))
            self.reports["planetary"] = report
        if result.solutions:
            self.preview()

    def _picked(self) -> None:
        if self._found and (chosen := self._list.selectedItems()):
            number = self._list.item(chosen[0].row(), 0).data(Qt.UserRole)
            teeth = self._found.solutions[number].teeth
            self._set_teeth(list(self._found.model.as_typed(teeth)))
            self.refresh()
