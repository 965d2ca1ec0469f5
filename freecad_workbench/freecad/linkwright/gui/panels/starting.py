"""A new mechanism from a template, an example or a file. Nothing is added until OK."""

import FreeCAD
import FreeCADGui

from freecad.linkwright import analyses, creation, outputs
from freecad.linkwright.gui import figures, widgets
from freecad.linkwright.gui.panel import Panel
from freecad.linkwright.gui.qt import QtWidgets
from freecad.linkwright.gui.scene import Scene
from freecad.linkwright.gui.viewing import look_at_new, view_of
from freecad.linkwright.objects.storage import design_of
from freecad.linkwright.sketching import home_of
from freecad.linkwright.units import as_shown
from freecad.linkwright.words import translate
from freecad.linkwright.writers.shapes import write_shapes
from linkwright.editing.design import Design, design_of_model, design_of_template
from linkwright.examples import example_names, example_path, example_summary
from linkwright.machines.ready_made.templates import TEMPLATES
from linkwright.model.kinds import kind_of
from linkwright.model.linkage import Linkage
from linkwright.output.report import Report
from linkwright.present.solids import Planes
from linkwright.progress import Progress
from linkwright.recognise.loading import load
from linkwright.recognise.reading import found_model


class _StartingPanel(Panel):
    waits = True
    _design: Design | None = None
    _planes: Planes = ()

    def chosen(self) -> Design | None:
        raise NotImplementedError

    def open_in_task_view(self) -> None:
        self.scene, self._graph = Scene(), view_of(self.document).getSceneGraph()
        self._graph.ref()
        self._graph.addChild(self.scene.root)
        super().open_in_task_view()

    def leave(self) -> None:
        self.scene.show(())
        self._graph.removeChild(self.scene.root)
        self._graph.unref()

    def refresh(self) -> None:
        self._design, self._planes = None, ()
        self.scene.show(())
        if (design := self.chosen()) is None:
            return
        reading = design.read()
        self._design, model = design, as_shown(found_model(reading), self.units)
        linkage = model if isinstance(model, Linkage) else None
        name = "motion" if linkage and linkage.drives else analyses.decisive(model)
        geared = not kind_of(model).has_links

        def job(progress: Progress) -> tuple[Report, Planes]:
            report = analyses.answer(name, model, {}, progress).report
            works = geared and (name == "rolling" or report.status == "good")
            return report, outputs.prepare_shapes(reading, progress) if works else ()

        def done(outcome: tuple[Report, Planes]) -> None:
            report, self._planes = outcome
            self.present(report)
            if self._planes:
                self.scene.show(figures.shape_marks(self._planes, figures.Frame(reading.placement)))
                look_at_new(self.document)
                self.uncover()

        self.scene.show(figures.marks_of(reading))
        look_at_new(self.document, bool(linkage and linkage.spatial))
        self.uncover()
        self.wait()
        self.work(job, done)

    def keep(self) -> bool:
        if self._design is None:
            return False
        mechanism = creation.create(self.document, self._design)
        design = design_of(mechanism)
        reading = design.read()
        if self._planes:
            write_shapes(mechanism, self._planes, reading.placement)
        home = home_of(design, found_model(reading))
        FreeCAD.Console.PrintMessage(f"{mechanism.Label}: {home}\n")
        FreeCADGui.getMainWindow().statusBar().showMessage(home, 15_000)
        return True


class TemplatePanel(_StartingPanel):
    command = "Template"

    def build(self) -> None:
        titles = {name: template.title for name, template in TEMPLATES.items()}
        self._names = widgets.combo("template", titles, self.act(self._change))
        self._names.setMaxVisibleItems(len(titles))
        self._summary = widgets.label()
        widgets.add(self.controls, self._names, self._summary)
        self._show_form()

    def chosen(self) -> Design:
        return design_of_template(self._names.currentData(), self._values.values())

    def _show_form(self) -> None:
        template = TEMPLATES[self._names.currentData()]
        self._summary.setText(template.summary)
        self._values = widgets.Form(
            template.parameters, template.defaults, self.units, self.act(self.refresh)
        )
        self.controls.addWidget(self._values)

    def _change(self) -> None:
        self._values.setParent(None)
        self._show_form()
        self.refresh()


class ExamplePanel(_StartingPanel):
    command = "Example"

    def build(self) -> None:
        self._list = QtWidgets.QListWidget(objectName="examples")
        self._list.addItems(example_names())
        self._list.setCurrentRow(0)
        self._list.setFixedHeight(self._list.sizeHintForRow(0) * self._list.count() + 8)
        self._list.currentRowChanged.connect(lambda _: self.act(self.refresh)())
        self._summary = widgets.label()
        widgets.add(self.controls, self._summary, self._list)

    def chosen(self) -> Design:
        name = self._list.currentItem().text()
        self._summary.setText(example_summary(name))
        return design_of_model(load(example_path(name)))


class ImportPanel(_StartingPanel):
    command = "Import"

    def build(self) -> None:
        title = translate("Linkwright", "Model file")
        kinds = translate("Linkwright", "Model files and skeleton drawings (*.toml *.dxf)")
        self._file = widgets.PathField("file", title, kinds, self.act(self.refresh))
        self.controls.addLayout(widgets.form((title, self._file)))

    def chosen(self) -> Design | None:
        if self._file.line.text().strip():
            return design_of_model(load(self._file.path()))
        self.banner.say(translate("Linkwright", "Choose a model file to add to the document."))
        return None
