"""A linkage's loads, springs, masses, gravity and friction, as a list of small forms."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from linkwright.editing import edits
from linkwright.editing.design import Design
from linkwright.errors import LinkwrightError
from linkwright.kinematics.shape.plane import flat_plane
from linkwright.machines.ready_made.parameters import Parameter
from linkwright.model.conversion import Converter
from linkwright.model.dimensions.dimension import Units
from linkwright.model.linkage import GROUND
from linkwright.model.loads import JOINT_STROKES, LINK_STROKES
from linkwright.recognise.reading import Reading, found_linkage
from linkwright.recognise.settings import table_of

Addition = Literal["load", "resisting", "spring", "mass"]
_ALWAYS = "always"
_FIRST_FORCE, _FIRST_TORQUE = 100, 1
_length = partial(Parameter, kind="length", toleranced=False)
_text = partial(Parameter, kind="text")
_choice = partial(Parameter, kind="choice")
_SCALE = _text("scale", label="Varies with the input", hint="such as 90: 0; 140: 1; 200: 0")
_FRICTION = (
    _text("friction", hint="0.1, 0.08..0.15 or bronze"),
    _length("diameter", label="Pin diameter"),
    _length("length", label="Length of bush or guide"),
)


@dataclass(frozen=True)
class LoadingEntry:
    table: str
    """The model file's key."""
    name: str
    """A link, a joint, or a number in a list; empty for gravity and for all joints at once."""
    title: str
    fields: tuple[Parameter, ...]
    values: Mapping[str, Any]
    points: tuple[str, ...] = ()
    """Where it acts."""
    removable: bool = False

    @property
    def key(self) -> str:
        return f"{self.table}.{self.name}".rstrip(".")


class LoadingEditor:
    """Each change gives a new design, or raises if the linkage would not take it."""

    def __init__(self, design: Design, reading: Reading, units: Units = "mm") -> None:
        self._design, self._reading, self._units = design, reading, units
        self._model = found_linkage(reading)
        # What was typed goes first: it has its units, and is kept even if its point is gone.
        self._table, typed = table_of(self._model), design.choices.settings
        self._table |= {k: typed[k] for k in ("loads", "springs") if isinstance(typed.get(k), list)}
        own = self._table.get("masses", {})
        self._masses = {k: own.get(k, {}) | v for k, v in typed.get("masses", {}).items()}
        self._masses = own | self._masses
        self._typed_masses = typed.get("masses", {}) if design.sources else self._masses
        links = self._model.links
        self._spots = {_spot(p, k): (p, k) for k in links if k != GROUND for p in links[k]}

    def entries(self) -> list[LoadingEntry]:
        gravity = _joined(self._table.get("gravity"))
        down = _joined(self._down(9.81))
        field = _text("gravity", label="Gravity, m/s²", hint=f"such as {down}")
        return [
            *(self._load(str(n), t) for n, t in enumerate(self._table.get("loads", ()), 1)),
            *(self._spring(str(n), t) for n, t in enumerate(self._table.get("springs", ()), 1)),
            LoadingEntry(
                "gravity", "", f"Gravity: {gravity or 'none'}", (field,), {"gravity": gravity}
            ),
            *(self._mass(link, table) for link, table in self._masses.items()),
            *self._frictions(),
        ]

    def added(self, what: Addition, point: str | None = None) -> tuple[Design, str]:
        """With figures to be typed over. Also gives the new entry's key."""
        model = self._model
        spots = [spot for spot in self._spots.values() if point in (None, spot[0])]
        if not spots:
            raise LinkwrightError(f"{point} does not move: pick a point of a moving link")
        at, link = spots[-1]
        if what == "mass":
            bare = [k for k in model.moving_links if model.links[k] and k not in self._typed_masses]
            if not bare:
                raise LinkwrightError("every link has its mass: choose one in the list")
            link = min(bare, key=lambda name: name in self._masses)
            new = self._masses.get(link, {"mass": 1, "centre": model.links[link][-1]})
            new = new if isinstance(new["centre"], str) else new | {"centre": model.links[link][-1]}
            return self._with({("masses", link): new}), f"masses.{link}"
        if what == "spring":
            anchor = next(p for p in (*model.links[GROUND], *model.points) if p != at)
            span = round(math.dist(model.points[anchor], model.points[at]), 3)
            new = {"between": [anchor, at], "stiffness": 1, "free_length": span}
        elif what == "resisting":
            joint = model.joints[-1]
            size = _FIRST_FORCE if joint.kind.slides else _FIRST_TORQUE
            new = {"joint": joint.name, "resisting": size}
        else:
            new = {"link": link, "at": at, "force": self._down(_FIRST_FORCE)}
        key = "springs" if what == "spring" else "loads"
        rows = [*self._table.get(key, ()), new]
        return self._with({(key,): rows}), f"{key}.{len(rows)}"

    def removed(self, entry: LoadingEntry) -> Design:
        if entry.table == "masses":
            return self._with({("masses", entry.name): None})
        rows = enumerate(self._table[entry.table], 1)
        return self._with({(entry.table,): [row for n, row in rows if str(n) != entry.name]})

    def changed(self, entry: LoadingEntry, values: Mapping[str, Any]) -> Design:
        """`values` are those of the entry's form."""
        typed = {k: v for k, v in values.items() if v != entry.values.get(k)}
        if entry.table == "gravity":
            return self._with({("gravity",): _figures(values["gravity"])})
        if entry.table == "joints":
            joints = [j for j in self._model.joints if entry.name in ("", j.name)]
            return self._with(
                {
                    ("joints", joint.name, key): value
                    for joint in joints
                    for key, value in typed.items()
                    if not (key == "diameter" and joint.kind.only_slides)
                }
            )
        if entry.table == "masses":
            mass = self._masses[entry.name] | {k: _figures(v) for k, v in typed.items()}
            return self._with({("masses", entry.name): mass | {"centre": values["centre"]}})
        rows = list(self._table[entry.table])
        row = rows[int(entry.name) - 1] = dict(rows[int(entry.name) - 1])
        for key, value in typed.items():
            if key == "spot":
                row["at"], row["link"] = self._spots[value]
            elif key in ("start", "end"):
                row["between"] = [values["start"], values["end"]]
            elif key == "scale":
                row[key] = self._scale(value)
            elif key in ("joint", "stroke", "free_length"):
                row[key] = None if (key, value) == ("stroke", _ALWAYS) else value
            else:
                row[key] = _figures(value)
        return self._with({(entry.table,): rows})

    def _down(self, size: float) -> list[float]:
        """Along -z, unless the linkage moves square to that and would not feel it."""
        plane = flat_plane(self._model)
        if self._model.spatial and not (plane and math.isclose(abs(plane.normal[2]), 1)):
            return [0, 0, -size]
        return [0, -size, 0] if self._model.spatial else [0, -size]

    def _with(self, changes: Mapping[tuple[str, ...], Any]) -> Design:
        design = edits.with_values(self._design, {".".join(k): v for k, v in changes.items()})
        # Of several loads that have lost their points, it must be possible to mend one at a time.
        known = {text.partition(":")[0] for text in self._reading.unmatched}
        for text in design.read().unmatched:
            if text.partition(":")[0] not in known:
                raise LinkwrightError(text.partition(": ")[2] or text)
        return design

    def _load(self, number: str, table: Mapping[str, Any]) -> LoadingEntry:
        values = {key: _joined(table.get(key)) for key in ("force", "torque", "resisting")}
        to = self._inputs("mm", self._units)
        scale = "; ".join(f"{to(at):.7g}: {by:.7g}" for at, by in table.get("scale", ()))
        values |= {"stroke": table.get("stroke", _ALWAYS), "scale": scale or None}
        fields: tuple[Parameter, ...]
        strokes = (_ALWAYS, *(JOINT_STROKES if "joint" in table else LINK_STROKES))
        stroke = _choice("stroke", label="Acts on the stroke", choices=strokes)
        if "joint" in table:
            places = {joint.name: joint.at for joint in self._model.joints}
            name = values["joint"] = table["joint"]
            size = _text("resisting", label="Resists with, N or N·m")
            fields = (_choice("joint", choices=tuple(places | {name: ""})), size, stroke, _SCALE)
            title, at = f"Resistance in {name}: {values['resisting']}", places.get(name)
        else:
            at = table.get("at")
            spot = values["spot"] = _spot(at, table["link"]) if at else table["link"]
            axes = "x; y; z" if self._model.spatial else "x; y"
            fields = (
                _choice("spot", label="At", choices=tuple({**self._spots, spot: None})),
                _text("force", label=f"Force {axes}, N", hint="such as 0; -2 kN"),
                _text("torque", label="Torque, N·m"),
                stroke,
                _SCALE,
            )
            title = f"Load at {spot}: {values['force'] or values['torque']}"
        return LoadingEntry("loads", number, title, fields, values, (at,) if at else (), True)

    def _spring(self, number: str, table: Mapping[str, Any]) -> LoadingEntry:
        start, end = ends = tuple(table["between"])
        points = tuple(dict.fromkeys((*self._model.points, *ends)))
        fields = (
            _choice("start", label="From", choices=points),
            _choice("end", label="To", choices=points),
            _text("stiffness", label="Stiffness, N/mm"),
            _length("free_length"),
        )
        values = {"start": start, "end": end, "free_length": table["free_length"]}
        values["stiffness"] = _joined(table["stiffness"])
        title = f"Spring from {start} to {end}: {values['stiffness']}"
        return LoadingEntry("springs", number, title, fields, values, ends, True)

    def _mass(self, link: str, table: Mapping[str, Any]) -> LoadingEntry:
        centre, inertia, mass = table.get("centre"), table.get("inertia"), table.get("mass")
        title = f"Mass of {link}: {f'{mass:.4g} kg' if isinstance(mass, int | float) else mass}"
        if link not in self._typed_masses:
            return LoadingEntry("masses", link, f"{title}, from its solids", (), {})
        if not isinstance(centre, str) or isinstance(inertia, list):
            return LoadingEntry("masses", link, title, (), {}, removable=True)
        points = tuple(dict.fromkeys((*self._model.links.get(link, ()), centre)))
        fields = (
            _text("mass", label="Mass, kg"),
            _choice("centre", label="Centre of mass", choices=points),
            _text("inertia", label="Inertia about it, kg·m²", hint="0"),
        )
        values = {"mass": _joined(mass), "centre": centre, "inertia": _joined(inertia)}
        return LoadingEntry("masses", link, title, fields, values, (centre,), True)

    def _frictions(self) -> Iterator[LoadingEntry]:
        joints, tables = self._model.joints, self._table.get("joints", {})
        own = {
            j.name: {f.name: tables.get(j.name, {}).get(f.name) for f in _FRICTION} for j in joints
        }
        for values in own.values():
            values["friction"] = _joined(values["friction"])
        kinds = {f.name: {values[f.name] for values in own.values()} for f in _FRICTION}
        shared = {key: found.pop() if len(found) == 1 else None for key, found in kinds.items()}
        yield LoadingEntry("joints", "", "Friction in all joints", _FRICTION, shared)
        for joint in joints:
            values = own[joint.name]
            fields = tuple(
                f for f in _FRICTION if f.name != "diameter" or not joint.kind.only_slides
            )
            title = f"Friction in {joint.name}: {values['friction'] or 'none'}"
            yield LoadingEntry("joints", joint.name, title, fields, values, (joint.at,))

    def _inputs(self, source: Units, target: Units) -> Any:
        linear = self._model.drives and self._model.drives[0].linear
        return Converter(source, target).length if linear else float

    def _scale(self, text: str | None) -> list[list[float]] | None:
        typed = (text or "").replace(",", ".").split(";")
        pairs = [_figures(pair.replace(":", ";")) for pair in typed if pair.strip()]
        if not all(isinstance(p, list) and list(map(type, p)) == [float, float] for p in pairs):
            raise LinkwrightError("give each input with its factor, such as 90: 0; 140: 1")
        return [[self._inputs(self._units, "mm")(at), by] for at, by in pairs] or None


def _spot(point: str, link: str) -> str:
    return f"{point} on {link}"


def _joined(value: Any) -> str | None:
    parts = value if isinstance(value, list) else [value] * (value is not None)
    return "; ".join(x if isinstance(x, str) else f"{x:z.7g}" for x in parts) or None


def _figures(text: str | None) -> Any:
    """One figure or several. Those with a unit stay text, for the model file's reader."""
    parts = [part.strip() for part in re.split(r";|,\s", text or "") if part.strip()]
    figures = [float(p) if re.fullmatch(r"[-+]?\d+(\.\d+)?", p) else p for p in parts]
    return figures[0] if len(figures) == 1 else figures or None
