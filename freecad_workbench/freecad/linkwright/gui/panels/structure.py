"""Mobility with its cures, and the misfit that redundant constraints cost."""

import itertools
import re
from dataclasses import replace
from typing import Any

from freecad.linkwright import analyses
from freecad.linkwright.gui import figures, widgets
from freecad.linkwright.gui.mechanism_panel import MechanismPanel
from freecad.linkwright.gui.panel import as_sentence
from freecad.linkwright.gui.qt import Qt, QtWidgets
from freecad.linkwright.words import translate
from linkwright.analyses import analysis_named
from linkwright.editing import edits
from linkwright.errors import LinkwrightError
from linkwright.model.joints import JOINT_TYPES
from linkwright.model.linkage import GROUND, Linkage
from linkwright.output.report import Report
from linkwright.present.linkage.self_align import cure_text
from linkwright.progress import Progress
from linkwright.recognise.reading import found_linkage
from linkwright.structure.self_align.analysis import USUAL_TYPES

_MOST_CURES = 100


class MobilityPanel(MechanismPanel):
    command = "Mobility"

    def build(self) -> None:
        self._cures: tuple[Any, ...] = ()
        self._legend = widgets.label(name="legend")
        self._summary = widgets.label(name="cure_summary")
        search = self.act(self.refresh)
        self._allowed = {
            kind: widgets.check_box(f"allow {kind}", kind, search, True) for kind in USUAL_TYPES
        }
        for kind, box in self._allowed.items():
            box.setToolTip(JOINT_TYPES[kind].usual_part)
        self._kept = widgets.TextField(
            "keep", search, hint=translate("Linkwright", "the driven joints")
        )
        self._list = QtWidgets.QListWidget(
            objectName="cures", wordWrap=True, alternatingRowColors=True
        )
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarAlwaysOff)
        self._list.setFixedHeight(9 * self._list.fontMetrics().height())
        self._list.itemClicked.connect(lambda _: self._preview())
        text = translate("Linkwright", "Apply this cure")
        self._apply = widgets.button("apply_cure", text, self.act(self._cure), picture="good")
        self._box = QtWidgets.QGroupBox(translate("Linkwright", "Cures"), visible=False)
        allowed = widgets.row(*self._allowed.values())
        kept = widgets.form((translate("Linkwright", "Leave alone"), self._kept))
        layout = QtWidgets.QVBoxLayout(self._box)
        widgets.add(layout, allowed, kept, self._summary, self._list)
        widgets.add(self.controls, self._legend, self._box)
        self.actions.addLayout(
            widgets.row(self._apply, self.spreadsheet_button("mobility", "cures"))
        )

    def refresh(self) -> None:
        self._list.clear()
        self._summary.clear()
        self._apply.setEnabled(False)
        self.analyse("mobility", then=self._diagnosed)

    def present(self, report: Report) -> None:
        """Redundant constraints are no fault, but a green banner would belie the red joints."""
        super().present(report)
        if report.status == "good" and report.data["redundant"]:
            stated = self.assumed.text().splitlines()
            self.banner.say(report.headline, caveats=[c for c in report.caveats if c not in stated])

    def _diagnosed(self, result: Any) -> None:
        loose = (*result.idle_links, *result.shaky_links)
        lit = dict.fromkeys(result.redundant_joints, figures.RED)
        lit |= dict.fromkeys(loose, figures.YELLOW)
        self.scene.show(figures.marks_of(self.reading, lit))
        keys = [translate("Linkwright", "Red joints share a redundant constraint.")] * bool(
            result.redundant_joints
        )
        keys += [translate("Linkwright", "Yellow links move with the drives held.")] * bool(loose)
        self._legend.setText(" ".join(keys))
        self._legend.setVisible(bool(keys))
        self._box.setVisible(bool(result.redundant))
        self._apply.setVisible(bool(result.redundant))
        if result.redundant:
            self._search()

    def _search(self) -> None:
        model, kept = self.model, re.findall(r"[^,;]+", self._kept.text())
        options = {
            "allow": [kind for kind, box in self._allowed.items() if box.isChecked()],
            "keep": [name.strip() for name in kept if name.strip()] or None,
        }

        def job(progress: Progress) -> Any:
            try:
                return analyses.run("cures", model, options, progress)
            except LinkwrightError as error:
                return error

        def done(result: Any) -> None:
            if isinstance(result, LinkwrightError):
                # The mobility above still holds.
                self._summary.setText(as_sentence(result))
                return
            self.reports["cures"] = found = analysis_named("cures").report(result)
            report = self.reports["mobility"]
            notes, tables = report.notes + found.notes, report.tables + found.tables
            self.present(replace(report, notes=notes, tables=tables))
            self._summary.setText(found.headline)
            self._cures = result.cures[:_MOST_CURES]
            self._list.addItems(
                [text[0].upper() + text[1:] for text in map(cure_text, self._cures)]
            )
            self._list.setCurrentRow(0)
            self._apply.setEnabled(bool(self._cures))

        self.work(job, done)

    def _preview(self) -> None:
        changes = self._cures[self._list.currentRow()].changes
        cured = edits.with_joints(self.design, changes).read()
        self.scene.show(
            figures.marks_of(cured, {joint.name: figures.colour(2) for joint in changes})
        )

    def _cure(self) -> None:
        cure = self._cures[self._list.currentRow()]
        self.take(edits.with_joints(self.design, cure.changes))
        self.refresh()
        self.confirm(translate("Linkwright", "Now with {cure}.").format(cure=cure_text(cure)))


class MisfitPanel(MechanismPanel):
    command = "Misfit"

    def build(self) -> None:
        self._rows: list[tuple[Any, widgets.TextField]] = []
        self._errors = _errors(found_linkage(self.reading))
        self._grid = QtWidgets.QVBoxLayout()
        hint = translate(
            "Linkwright",
            "Manufacturing errors, in {units} or degrees. To compare sizes, type 0.1; 0.2",
        )
        more = widgets.button("add_error", translate("Linkwright", "Add an error"), self._add)
        widgets.add(self.controls, widgets.label(hint.format(units=self.units)), self._grid, more)
        for stated in self.options("misfit").get("errors", ()):
            name, _, sizes = stated.rpartition("=")
            self._add(name, sizes.replace(",", "; "))
        if not self._rows:
            self._add()
        self.actions.addWidget(self.spreadsheet_button("misfit"))
        self.details.setCurrentIndex(1)

    def refresh(self) -> None:
        rows = [(name.currentData(), size.text()) for name, size in self._rows]
        typed = [(name, size) for name, size in rows if size.strip()]
        if errors := [self._stated(name, size) for name, size in typed]:
            self.analyse("misfit", {"errors": errors})
        else:
            self.banner.say(
                translate(
                    "Linkwright",
                    "Choose an error and type its size, to see the strain that it causes.",
                )
            )
            self.details.hide()
        names = (name.partition(".")[0] for name, _ in typed)
        lit = {part: figures.YELLOW for name in names for part in (name, *name.split("-"))}
        self.scene.show(figures.marks_of(self.reading, lit))

    def _add(self, name: str = "", sizes: str = "") -> None:
        number, known = len(self._rows), {name: name} if name else {}
        names = widgets.combo(f"error {number}", known | self._errors, self.act(self.refresh))
        line = widgets.TextField(f"size {number}", self.act(self.refresh), sizes)
        self._rows.append((names, line))
        row = widgets.row(names, line)
        row.setStretch(0, 3)
        row.setStretch(1, 2)
        self._grid.addLayout(row)

    def _stated(self, name: str, typed: str) -> str:
        """With its unit, so that it means the same under other unit settings."""
        unit = "" if re.search(r"\.(tilt\..|phase)$", name) else f" {self.units}"
        sizes = (
            size.strip().replace(",", ".") for size in re.split(r";|,\s", typed) if size.strip()
        )
        return f"{name}=" + ",".join(size + unit * size[-1].isdigit() for size in sizes)


def _errors(model: Linkage) -> dict[str, str]:
    errors = {}
    tilt = translate("Linkwright", "{joint} tilted about {axis}")
    shift = translate("Linkwright", "{joint} shifted along {axis}")
    for joint, axis in itertools.product(model.joints, "xyz"):
        errors[f"{joint.name}.tilt.{axis}"] = tilt.format(joint=joint.name, axis=axis)
    for points in model.links.values():
        for pair in map("-".join, itertools.combinations(points, 2)):
            errors[pair] = translate("Linkwright", "Length {pair}").format(pair=pair)
    for joint, axis in itertools.product(model.joints, "xyz"):
        errors[f"{joint.name}.shift.{axis}"] = shift.format(joint=joint.name, axis=axis)
    cranks = {link for drive in model.drives for link in model.joint(drive.joint).links} - {GROUND}
    for pin in (
        p for link in sorted(cranks) for p in model.links[link] if p not in model.links[GROUND]
    ):
        errors[f"{pin}.phase"] = translate("Linkwright", "Phase of crank pin {pin}").format(pin=pin)
    return errors
