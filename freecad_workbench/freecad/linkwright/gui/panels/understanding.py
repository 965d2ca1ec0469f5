"""What was understood, as a list and in colour, and the picks that put it right."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from freecad.linkwright.gui import figures, picking, widgets
from freecad.linkwright.gui.mechanism_panel import MechanismPanel
from freecad.linkwright.gui.panel import as_sentence
from freecad.linkwright.gui.qt import Qt, QtGui, QtWidgets
from freecad.linkwright.gui.scene import Dot, Mark, SceneLine
from freecad.linkwright.objects.storage import store
from freecad.linkwright.words import translate
from linkwright.editing import edits
from linkwright.editing.design import Design
from linkwright.model.joints import JOINT_TYPES
from linkwright.present.reading import present_reading
from linkwright.recognise.choices import DriveChoice
from linkwright.recognise.reading import Item, NoMechanism, Reading, found_linkage

_ASSUMPTIONS_IN_VIEW = 2


@dataclass(frozen=True)
class _Row:
    role: str
    name: str
    keys: tuple[str, ...]


class UnderstandingPanel(MechanismPanel):
    command = "Mechanism"

    def first_reading(self) -> Reading:
        try:
            return self.design.read()
        except NoMechanism as error:
            return error.reading

    def build(self) -> None:
        self._rows: list[tuple[Any, _Row]] = []
        self._tree = QtWidgets.QTreeWidget(
            objectName="understood", columnCount=2, headerHidden=True
        )
        self._tree.setSelectionMode(QtWidgets.QAbstractItemView.ExtendedSelection)
        self._tree.setIndentation(12)
        self._tree.setFixedHeight(16 * self._tree.fontMetrics().height())
        self._tree.itemSelectionChanged.connect(self._light)
        # A screw needs a pitch, which only a model file gives.
        types = [name for name, kind in JOINT_TYPES.items() if not kind.has_pitch]
        self._type = widgets.combo("joint_type", types, self._change(self._retype))
        self._add_sizes()
        hint = translate(
            "Linkwright", "Click lines and joints in the view or the list, then say what they are."
        )
        widgets.add(self.controls, widgets.label(hint), self._tree)
        self._buttons = self._add_buttons()
        self.controls.addLayout(widgets.form((translate("Linkwright", "Joint type"), self._type)))
        self._clicks = picking.Clicks(self._clicked)

    def _add_sizes(self) -> None:
        if fields := edits.size_parameters(self.design, self.reading.model):
            resize = self._change(lambda: edits.with_values(self.design, sizes.values()))
            sizes: Any = widgets.Form(fields, edits.values_of(self.design), self.units, resize)
            self.controls.addWidget(sizes)

    def _add_buttons(self) -> dict[str, Any]:
        grid, buttons = QtWidgets.QGridLayout(), dict[str, Any]()

        def add(name: str, text: str, tip: str, change: Callable[[], Design]) -> None:
            row, column = divmod(len(buttons), 4)
            buttons[name] = widgets.button(name, text, self._change(change), tip)
            grid.addWidget(buttons[name], row, column)

        tip = translate("Linkwright", "These are fixed")
        add("ground", translate("Linkwright", "Ground"), tip, self._ground)
        tip = translate("Linkwright", "These joints or lines are driven")
        add("drive", translate("Linkwright", "Drive"), tip, self._drive)
        tip = translate("Linkwright", "These are one rigid link")
        add("rigid", translate("Linkwright", "One link"), tip, self._rigid)
        tip = translate(
            "Linkwright", "This end slides on its line, or this line changes its length"
        )
        add("sliding", translate("Linkwright", "Slides"), tip, self._sliding)
        tip = translate("Linkwright", "This line is the drive, and changes its length")
        add("stroke", translate("Linkwright", "Cylinder"), tip, self._stroke)
        tip = translate("Linkwright", "These are no part of the mechanism")
        add("ignore", translate("Linkwright", "Leave out"), tip, self._ignore)
        tip = translate("Linkwright", "Forget my picks, and keep the tolerances")
        add("reset", translate("Linkwright", "Reset"), tip, self._reset)
        self.actions.addLayout(grid)
        return buttons

    def leave(self) -> None:
        self._clicks.stop()
        super().leave()

    def refresh(self) -> None:
        self._show(self.design)

    def _change(self, change: Callable[[], Design]) -> Callable[[], None]:
        return self.act(lambda: self._show(change()))

    def _show(self, design: Design) -> None:
        """A pick is kept even if it is not yet enough, since the next one may be."""
        try:
            self.take(design)
        except NoMechanism as error:
            self.reading = error.reading
            self.design = replace(design, choices=error.reading.choices)
            store(self.mechanism, self.design, self.reading)
            self.banner.say(as_sentence(error), "bad")
            self.details.hide()
        else:
            self.present(
                replace(present_reading(replace(self.reading, model=self.model)), tables=())
            )
        self.state_assumptions()
        self._list()
        self._light()

    def state_assumptions(self) -> None:
        """Above the list, since the notes may be out of sight."""
        texts = [*self.reading.unmatched, *(item.text for item in self.reading.assumed)]
        texts = list(dict.fromkeys(texts))
        if more := len(texts[_ASSUMPTIONS_IN_VIEW:]):
            text = translate("Linkwright", "More assumptions, in the notes below: {count}.")
            texts[_ASSUMPTIONS_IN_VIEW:] = [text.format(count=more)]
        self.assumed.setText("\n".join(f"• {text}" for text in texts))
        self.assumed.setVisible(bool(texts))

    def _list(self) -> None:
        reading, colours = self.reading, figures.colours_of(self.reading)
        self._rows = []
        self._tree.clear()
        groups = (
            (translate("Linkwright", "Links"), ("ground", "link", "ring")),
            (translate("Linkwright", "Joints and drives"), ("joint", "drive", "point")),
            (translate("Linkwright", "Ignored"), ("ignored",)),
        )
        items = (*reading.understood, *reading.ignored)
        for title, roles in groups:
            if members := [item for item in items if item.role in roles]:
                group = self._group(title)
                for item in members:
                    self._add_item(group, item, colours.get(item.name, figures.GREY))
        listed = {key for item in items for key in item.elements}
        if rest := [thing for thing in reading.pickable if thing.key not in listed]:
            group = self._group(translate("Linkwright", "Other lines and points"))
            group.setExpanded(reading.model is None)
            for thing in rest:
                self._add_row(group, [thing.label], _Row("element", "", (thing.key,)))
        self._tree.setColumnWidth(0, min(self._tree.sizeHintForColumn(0) + 8, 150))

    def _group(self, title: str) -> Any:
        group = QtWidgets.QTreeWidgetItem(self._tree, [title])
        group.setFlags(Qt.ItemIsEnabled)
        font = group.font(0)
        font.setBold(True)
        group.setFont(0, font)
        group.setFirstColumnSpanned(True)
        group.setExpanded(True)
        return group

    def _add_item(self, group: Any, item: Item, colour: Sequence[float]) -> None:
        texts = [item.name, item.text] if item.name else [item.text]
        entry = self._add_row(group, texts, _Row(item.role, item.name, item.elements))
        if item.role in ("ground", "link", "ring"):
            swatch = QtGui.QPixmap(12, 12)
            swatch.fill(QtGui.QColor.fromRgbF(*colour))
            entry.setIcon(0, QtGui.QIcon(swatch))
        if item.role in ("ground", "link", "ring", "ignored") and len(item.elements) > 1:
            for thing in (thing for thing in self.reading.pickable if thing.key in item.elements):
                self._add_row(entry, [thing.label], _Row("element", "", (thing.key,)))

    def _add_row(self, parent: Any, texts: list[str], row: _Row) -> Any:
        entry = QtWidgets.QTreeWidgetItem(parent, texts)
        entry.setFirstColumnSpanned(len(texts) == 1)
        entry.setToolTip(len(texts) - 1, f"<p>{html.escape(texts[-1])}</p>")
        self._rows.append((entry, row))
        return entry

    def _clicked(self, item: Any, part: str, place: Sequence[float]) -> None:
        found = picking.target(self.reading, self.mechanism, item, part, place)
        hits = [
            (entry, row) for entry, row in self._rows if found and found in (*row.keys, row.name)
        ]
        if hits:
            entry, _ = min(hits, key=lambda hit: (hit[1].role != "joint", len(hit[1].keys)))
            entry.setSelected(not entry.isSelected())
            self._tree.scrollToItem(entry)

    def _picked(self) -> list[_Row]:
        return [row for entry, row in self._rows if entry.isSelected()]

    def _keys(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(key for row in self._picked() for key in row.keys))

    def _joints(self) -> list[str]:
        return list(dict.fromkeys(r.name for r in self._picked() if r.role in ("joint", "drive")))

    def _light(self) -> None:
        keys, joints = self._keys(), self._joints()
        halo: list[Mark] = [
            SceneLine(thing.stroke, figures.YELLOW, 15)
            if len(thing.stroke) > 1
            else Dot(thing.stroke[0], figures.YELLOW, 15)
            for thing in self.reading.pickable
            if thing.key in keys and thing.stroke
        ]
        lit = {row.name: figures.YELLOW for row in self._picked()}
        self.scene.show(figures.marks_of(self.reading, lit), halo)
        sketched = any(thing.number is not None for thing in self.reading.pickable)
        for name, button in self._buttons.items():
            usable = {
                "drive": bool(joints) or (sketched and keys),
                "rigid": len(keys) > 1,
                "reset": True,
            }
            usable |= dict.fromkeys(("sliding", "stroke"), sketched and keys)
            button.setEnabled(bool(usable.get(name, keys)))
        self._type.setEnabled(bool(joints))
        self._type.setCurrentIndex(
            self._type.findData(found_linkage(self.reading).joint(joints[0]).type) if joints else -1
        )

    def _ground(self) -> Design:
        return self.design.choosing(ground=self._keys())

    def _drive(self) -> Design:
        rows = [row for row in self._picked() if row.keys or row.role in ("joint", "drive")]
        targets = (row.name if row.role in ("joint", "drive") else row.keys[0] for row in rows)
        return edits.with_drives(self.design, self.reading, list(dict.fromkeys(targets)))

    def _rigid(self) -> Design:
        return self.design.choosing(rigid=(*self.design.choices.rigid, self._keys()))

    def _sliding(self) -> Design:
        return self.design.choosing(sliding=(*self.design.choices.sliding, *self._keys()))

    def _stroke(self) -> Design:
        return self.design.choosing(
            drives=tuple(DriveChoice(key, linear=True) for key in self._keys())
        )

    def _ignore(self) -> Design:
        return self.design.choosing(ignored=(*self.design.choices.ignored, *self._keys()))

    def _reset(self) -> Design:
        return self.design.choosing(
            ground=(), drives=(), rigid=(), sliding=(), ignored=(), joints={}
        )

    def _retype(self) -> Design:
        design = self.design
        for joint in self._joints():
            design = edits.with_joint_type(design, self.reading, joint, self._type.currentData())
        return design
