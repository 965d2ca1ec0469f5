"""What loads a linkage, and the forces that follow, as arrows that move with it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from freecad.linkwright import readers
from freecad.linkwright.gui import figures, widgets
from freecad.linkwright.gui.grip import Grip, Shown
from freecad.linkwright.gui.mechanism_panel import MechanismPanel
from freecad.linkwright.gui.player import Player, pose
from freecad.linkwright.gui.qt import QtWidgets
from freecad.linkwright.gui.scene import Colour, Mark, SceneLabel, SceneLine, contrasting
from freecad.linkwright.words import translate
from linkwright.editing.design import Design
from linkwright.editing.loading import Addition, LoadingEditor, LoadingEntry
from linkwright.forces.result import Forces
from linkwright.kinematics.motion import Motion, analyse_motion
from linkwright.model.kinds import as_kind
from linkwright.model.linkage import Linkage
from linkwright.recognise.reading import found_linkage
from linkwright.wording import amount

LOAD: Colour = (0.85, 0.2, 0.75)
_LONGEST_ARROW = 0.3
"""Of the mechanism's size."""
_ROWS_IN_VIEW = 24


class ForcesPanel(MechanismPanel):
    command = "Forces"
    forces: Forces | None = None

    def build(self) -> None:
        self.player, self._effort = (
            Player(self.scene, self.details.picture),
            widgets.label(name="effort"),
        )
        self._list = widgets.combo("loading", (), self._open_entry)
        self._list.setMaxVisibleItems(_ROWS_IN_VIEW)
        additions = {
            "": translate("Linkwright", "Add…"),
            "load": translate("Linkwright", "A force or torque on a link"),
            "resisting": translate("Linkwright", "A resistance in a joint"),
            "spring": translate("Linkwright", "A spring"),
            "mass": translate("Linkwright", "A mass"),
        }
        self._add = widgets.combo("add", additions, self.act(self._add_chosen))
        self._add.setToolTip(translate("Linkwright", "Or click a point in the view to load it"))
        self._add.view().setMinimumWidth(self._add.view().sizeHintForColumn(0))
        text = translate("Linkwright", "Remove")
        self._remove = widgets.button("remove", text, self.act(self._removed))
        text = translate("Linkwright", "Take masses from the solids and their materials")
        self._weigh = widgets.check_box(
            "weigh", text, self.act(self._weighed), self.design.choices.weighed
        )
        shown = partial(widgets.check_box, action=self.player.redraw, checked=True)
        self._loads = shown("show_loads", translate("Linkwright", "Loads (purple)"))
        self._reactions = shown("show_reactions", translate("Linkwright", "Joint forces (yellow)"))
        self._slot, self._values = QtWidgets.QVBoxLayout(), widgets.Form((), {}, "mm", self.refresh)
        adding = widgets.row(self._add, self._remove)
        widgets.add(self.controls, self.player, self._effort, adding, self._list, self._slot)
        self.controls.insertWidget(2, self._weigh)
        self.more.addLayout(widgets.row(self._loads, self._reactions))
        self._weigh.setVisible(any(map(readers.is_assembly, self.design.sources)))
        self.actions.addWidget(self.spreadsheet_button("forces"))
        self.details.setCurrentIndex(1)
        self._entries: list[LoadingEntry] = []
        self._grip = Grip(self.document, self._shown, self._clicked, self.player.drag)

    def leave(self) -> None:
        self._grip.stop()
        self.player.clear()
        super().leave()

    def refresh(self) -> None:
        self.player.clear()
        self._effort.clear()
        self.forces = None
        self._list_entries()
        if found_linkage(self.reading).is_loaded:
            self.analyse("forces", then=self._solved)
            return
        self.worker.cancel()
        self.details.hide()
        text = translate(
            "Linkwright", "Nothing loads it yet. Click a point in the view to load it."
        )
        self.banner.say(text)

    @property
    def _editor(self) -> LoadingEditor:
        return LoadingEditor(self.design, self.reading, self.units)

    @property
    def _entry(self) -> LoadingEntry:
        return self._entries[self._list.currentIndex()]

    def _list_entries(self, key: str | None = None) -> None:
        """The form stays while it is that of the same entry, as the user may be typing in it."""
        before = self._entry if self._entries else None
        self._entries = self._editor.entries()
        widgets.refill(self._list, {entry.key: entry.title for entry in self._entries}, key)
        if before and (before.key, before.fields) == (self._entry.key, self._entry.fields):
            self._values.fill(self._entry.values)
        else:
            self._show_form()

    def _open_entry(self) -> None:
        self._show_form()
        if self.refusal:
            # What was refused has gone with its form.
            self.act(self.refresh)()

    def _show_form(self) -> None:
        entry = self._entry
        self._values.setParent(None)
        self._values = widgets.Form(entry.fields, entry.values, self.units, self.act(self._typed))
        self._slot.addWidget(self._values)
        self._remove.setEnabled(entry.removable)

    def _change(self, design: Design, key: str | None = None) -> None:
        self.take(design)
        self._list_entries(key)
        self.refresh()

    def _typed(self) -> None:
        self.player.clear()
        self._effort.clear()
        self._change(self._editor.changed(self._entry, self._values.values()))

    def _removed(self) -> None:
        self._change(self._editor.removed(self._entry))

    def _weighed(self) -> None:
        self._change(self.design.choosing(weighed=self._weigh.isChecked()))

    def _add_chosen(self) -> None:
        what: Addition = self._add.currentData()
        self._add.setCurrentIndex(0)
        if what:
            self._change(*self._editor.added(what))

    def _clicked(self, point: str) -> None:
        there = [e for e in self._entries if "spot" in e.values and point in e.points]
        if there:
            self._list.setCurrentIndex(self._entries.index(there[0]))
            self._open_entry()
        else:
            self.act(lambda: self._change(*self._editor.added("load", point)))()

    def _shown(self) -> Shown:
        model = as_kind(self.model, Linkage)
        return model, self.player.points() or figures.assembled(model), self.frame

    def _solved(self, forces: Forces) -> None:
        def done(motion: Motion) -> None:
            self.forces, self._motion, self._pose_frame = forces, motion, self.frame
            every = [load.force for load in forces.applied]
            every += [joint.force for joint in forces.joints.values()]
            sizes = np.linalg.norm(np.nan_to_num(every), axis=-1).max(axis=0)
            # Not the greatest force, which has no bound next to a dead point.
            usual = np.percentile(sizes, 90) or sizes.max()
            self._longest = _LONGEST_ARROW * figures.extent(motion.model)
            self._per_newton = self._longest / usual if usual else 0.0
            self.scene.show(())
            self.player.load(motion, self._marks)

        self.work(lambda progress: analyse_motion(forces.model, at=forces.input), done)

    def _marks(self, index: int) -> Iterator[Mark]:
        assert self.forces is not None
        forces, frame, points = self.forces, self._pose_frame, pose(self._motion, index)
        self._effort.setText(_effort_text(forces, index))
        yield from figures.linkage_marks(forces.model, points, frame)
        for spring in forces.model.springs:
            yield SceneLine([frame(points[end]) for end in spring.between], contrasting(), 2, True)
        tips: list[Any] = []
        for load in forces.applied if self._loads.isChecked() else ():
            yield from self._arrow(load.position[index], load.force[index], LOAD, tips)
            if load.kind == "load" and (torque := float(np.linalg.norm(load.torque[index]))) > 0:
                yield SceneLabel(frame(load.position[index]), f"     {amount(torque, 'N·m', 3)}")
        for joint in forces.joints.values() if self._reactions.isChecked() else ():
            yield from self._arrow(joint.position[index], joint.force[index], figures.YELLOW, tips)

    def _arrow(self, place: Any, force: Any, ink: Colour, tips: list[Any]) -> Iterator[Mark]:
        """`tips` are those that have a figure already: one on top of another cannot be read."""
        size = float(np.linalg.norm(force))
        length = size * self._per_newton
        if length > 0.02 * self._longest:
            vector = force / size * min(length, 2 * self._longest)
            yield from figures.arrow(place, vector, self._pose_frame, ink)
            gaps = (np.linalg.norm(place + vector - tip) for tip in tips)
            if length > 0.25 * self._longest and min(gaps, default=np.inf) > 0.15 * self._longest:
                tips.append(place + vector)
                yield SceneLabel(self._pose_frame(place + vector), amount(size, "N", 3))


def _effort_text(forces: Forces, index: int) -> str:
    if forces.locked[index]:
        return translate("Linkwright", "Here friction locks it.")
    if forces.dead[index]:
        return translate("Linkwright", "Here is a dead point: the forces have no bound.")
    if not all(np.isfinite(drive.effort[index]) for drive in forces.drives):
        return translate("Linkwright", "Here the drive's effort cannot be told.")
    efforts = "; ".join(amount(round(d.effort[index], 9), d.unit, 4) for d in forces.drives)
    return translate("Linkwright", "Here the drive gives {efforts}.").format(efforts=efforts)
