"""The skeleton of every task panel: the answer first, work off the GUI thread, one undo step."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from typing import Any

import FreeCAD
import FreeCADGui

from freecad.linkwright.gui import widgets
from freecad.linkwright.gui.commands import title_of
from freecad.linkwright.gui.fitting import Fitter, Fold, is_roomy
from freecad.linkwright.gui.installer import Installer
from freecad.linkwright.gui.qt import QtCore, QtWidgets, icon
from freecad.linkwright.gui.report_view import Banner, ReportView
from freecad.linkwright.gui.step import PanelStep
from freecad.linkwright.gui.viewing import keep_in_sight, raise_view, uncovered
from freecad.linkwright.gui.worker import Worker
from freecad.linkwright.installing import missing_packages
from freecad.linkwright.units import drawing_units, table_unit, with_table_unit
from freecad.linkwright.words import translate
from linkwright.errors import LinkwrightError
from linkwright.output.report import Report
from linkwright.progress import Progress

_BAR_STEPS = 1000
_LOOK_MILLISECONDS = 100


class Panel:
    """A subclass fills `controls` in `build`, and starts its work in `refresh`.

    `head` and `actions` are always in view. Between them `controls` scrolls, with the folded
    `more` for what is seldom changed.
    """

    command = ""
    waits = False
    """OK needs the outcome of the work, and so takes effect when that is done."""
    current: "Panel | None" = None
    scene: Any = None
    """What it draws in the 3D view."""

    def __init__(self, document: Any) -> None:
        self.document, self.units = document, drawing_units()
        self.step = PanelStep.current or PanelStep(document, title_of(self.command))
        self.form = QtWidgets.QWidget(objectName="linkwright", windowTitle=title_of(self.command))
        self.form.setWindowIcon(icon(self.command.lower()))
        self.banner, self.details = Banner(), ReportView()
        self.worker = Worker(self.form, self._show_progress)
        self.controls, self.actions = widgets.column(), widgets.column()
        self.receipt = widgets.label(name="receipt")
        self.refusal = ""
        """Why what is typed cannot be taken. OK waits until there is none."""
        self.after_cancel: Callable[[], object] = lambda: None
        self._bar = QtWidgets.QProgressBar(objectName="progress", maximum=_BAR_STEPS)
        self._stop = widgets.button("stop", translate("Linkwright", "Stop"), self._stopped)
        self._again = widgets.button(
            "again", translate("Linkwright", "Run again"), self.act(self.refresh)
        )
        self._watcher, self._accepting, self._awaited = _Watcher(self), False, False
        self._install = widgets.button(
            "install_missing",
            translate("Linkwright", "Install what is missing…"),
            lambda: Installer(then=self.act(self.refresh)).show(),
        )
        self._clear: tuple[float, float] | None = None
        self._look = QtCore.QTimer(self.form, interval=_LOOK_MILLISECONDS)
        self._look.timeout.connect(lambda: self._follow_overlay())
        self.head = widgets.column(self.banner)
        self._more_fold = Fold(f"{self.command} more", translate("Linkwright", "More"))
        self.more = self._more_fold.inside
        text = translate("Linkwright", "Notes, plots and tables")
        self.details_fold = Fold(f"{self.command} details", text, is_roomy())
        self.details_fold.inside.addWidget(self.details)
        self.details.shown.connect(self.details_fold.setVisible)
        middle = widgets.column(self.controls, self._more_fold, self.details_fold)
        foot = widgets.column(widgets.row(self._bar, self._stop, self._again))
        widgets.add(foot, self.actions, self.receipt, self._install)
        self._fitter = Fitter(self.form, self.head, middle, foot, self.details.fit_into)
        for widget in (self._bar, self._stop, self._again, self.receipt, self.details_fold):
            widget.hide()

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        pass

    def keep(self) -> bool:
        """The last work before OK. False holds the panel open."""
        return True

    def caught_up(self) -> bool:
        """False if what the panel shows was about another model; it has then started afresh."""
        return True

    def needs(self, item: Any) -> bool:
        return False

    def leave(self) -> None:
        """Undoes whatever `build` did to the view."""

    def open_in_task_view(self) -> None:
        # 1.1 shows its Tasks overlay only over a 3D view.
        raise_view(self.document)
        self.build()
        self._more_fold.setVisible(bool(self.more.count()))
        Panel.current = self
        FreeCAD.addDocumentObserver(self._watcher)
        FreeCADGui.Control.showDialog(self)
        self._fitter.start()
        # FreeCAD may close a panel without a word to it, as when a sketch is opened.
        self.form.parentWidget().destroyed.connect(lambda: self.close(None, shown=False))
        self._offer_packages()
        self.act(self.refresh)()
        self._look.start()

    def uncover(self) -> None:
        """Moves the figure from under the panel, where that lies over the view."""
        if Panel.current is self and self.form.isVisible() and self.scene:
            self._clear = uncovered(self.form)
            keep_in_sight(self.document, self.scene.places(), self._clear)

    def _follow_overlay(self) -> None:
        """1.1 shows its overlay on a timer, and may put it in its place only on a later one."""
        if uncovered(self.form) != self._clear:
            self.uncover()

    def act(self, action: Callable[[], object]) -> Callable[[], None]:
        """For whatever the user sets off: bad input goes to the banner, not to a traceback."""

        def guarded() -> None:
            if Panel.current is not self:
                return
            self.refusal = ""
            try:
                with self.step.own():
                    action()
            except LinkwrightError as error:
                self.refuse(error)

        return guarded

    def refuse(self, error: LinkwrightError) -> None:
        self.drop_work()
        self.refusal = str(error)
        self.fail(error)

    def drop_work(self) -> None:
        self.worker.cancel()
        self._show_busy(False)
        self._accepting = False

    def fail(self, error: LinkwrightError) -> None:
        self._accepting = False
        self.banner.say(as_sentence(error), "bad")
        # What is below belongs to the input before this one.
        self.details.setEnabled(False)
        self._offer_packages(str(error))

    def _offer_packages(self, said: str = "") -> None:
        """Only those that are missed here: every panel has plots."""
        self._install.setVisible(any(name in f"matplotlib {said}" for name in missing_packages()))

    def work(self, job: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        """`job` runs on another thread, and `done` gets its result on this one."""

        def finish(outcome: Future) -> None:
            self._show_busy(False)
            try:
                if not self.caught_up():
                    return
                with self.step.own():
                    done(outcome.result())
                if self._accepting and not self.worker.busy:
                    self.accept()
            except LinkwrightError as error:
                self.fail(error)
            except Exception as error:
                text = translate("Linkwright", "A fault in Linkwright stopped this: {error!r}")
                self.banner.say(text.format(error=error), "bad")
                raise

        self.receipt.hide()
        self._offer_packages()
        self._show_busy(True)
        self._awaited = self.waits
        self.worker.start(job, finish)

    def has_enough(self) -> None:
        """OK need not wait for the rest of the work that is running."""
        self._awaited = False
        if self._accepting:
            self.accept()

    def wait(self) -> None:
        """Takes the last answer off show, as it no longer fits the input."""
        self.banner.wait()
        self.details.setEnabled(False)

    def present(self, report: Report) -> None:
        self.say_first(report)
        self.details.present(with_table_unit(report, table_unit()))

    def say_first(self, report: Report) -> None:
        """The answer alone, as when the figures are still being worked out."""
        report = self.headed(report)
        self.banner.say(report.headline, report.status, report.caveats, report.checks)

    def headed(self, report: Report) -> Report:
        """With the headline and caveats that this panel's banner shows."""
        return report

    def confirm(self, text: str) -> None:
        self.receipt.setText(text)
        self.receipt.show()
        self._offer_packages(text)

    def _show_progress(self, share: float, doing: str) -> None:
        self._bar.setValue(round(share * _BAR_STEPS))
        self._bar.setFormat(doing.replace("%", "％"))

    def _show_busy(self, busy: bool) -> None:
        self._show_progress(0, "")
        self._bar.setVisible(busy)
        self._stop.setVisible(busy)
        self._again.hide()

    def _stopped(self) -> None:
        self.drop_work()
        self._again.show()
        if self.banner.waiting:
            text = translate("Linkwright", "Stopped before there was an answer.")
            self.banner.say(text, "doubtful")
        else:
            self.confirm(translate("Linkwright", "Stopped. The answer above was known by then."))

    def input_is_taken(self) -> bool:
        """A button does not take the focus on every system, so the last line may be unfinished."""
        for line in self.form.findChildren(widgets.TextField):
            line.commit()
        if not self.caught_up() and not self.refusal:
            return False
        if self.refusal:
            self.confirm(translate("Linkwright", "Correct this first, or press Cancel."))
        return not self.refusal

    def accept(self) -> bool:
        if not self.input_is_taken():
            return False
        if self._awaited and self.worker.busy:
            self.accept_when_done()
            return False
        try:
            with self.step.own():
                if not self.keep():
                    return False
        except LinkwrightError as error:
            self.fail(error)
            return False
        self.close(keep=True)
        return True

    def accept_when_done(self) -> None:
        self._accepting = True
        self.confirm(translate("Linkwright", "This closes as soon as the work is done."))

    def reject(self) -> bool:
        self.close(keep=False)
        if not self.step.shared:
            QtCore.QTimer.singleShot(0, self.after_cancel)
        return True

    def close(self, keep: bool | None, shown: bool = True) -> None:
        """With None the document was changed from outside, and is left as it is."""
        if Panel.current is not self:
            return
        Panel.current = None
        FreeCAD.removeDocumentObserver(self._watcher)
        self.worker.cancel()
        self.details.painter.cancel()
        self._fitter.stop()
        if shown:
            self._look.stop()
        with self.step.own() if keep is not None else nullcontext():
            self.leave()
            if keep:
                self.document.recompute()
        if keep is None:
            # FreeCAD is still in the middle of what closed the panel.
            self.step.stop_watching()
            QtCore.QTimer.singleShot(0, lambda: self.step.keep())
        elif keep:
            self.step.keep()
        else:
            self.step.take_back()
        if shown:
            FreeCADGui.Control.closeDialog()

    def isAllowedAlterDocument(self) -> bool:
        return False

    def isAllowedAlterView(self) -> bool:
        return True

    def isAllowedAlterSelection(self) -> bool:
        return True


class _Watcher:
    """Closes a panel whose document or mechanism goes, or is changed under it by Undo or Redo."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def slotDeletedDocument(self, document: Any) -> None:
        if document == self._panel.document:
            self._panel.close(keep=None)

    def slotDeletedObject(self, item: Any) -> None:
        if self._panel.needs(item):
            self._panel.close(keep=None)

    slotUndoDocument = slotRedoDocument = slotDeletedDocument


def as_sentence(error: Exception) -> str:
    """The first letter is left as it is in a name such as `eccentricity_1` or `a`."""
    text = str(error)
    first = text.partition(" ")[0]
    text = text[0].upper() + text[1:] if first.isalpha() else text
    return text if text.endswith((".", "?")) else f"{text}."
