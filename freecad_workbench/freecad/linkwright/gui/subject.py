"""What a command would work on, and whether it applies. Asked often, so nothing is read here."""

from typing import Any

import FreeCAD
import FreeCADGui

from freecad.linkwright import readers
from freecad.linkwright.gui.kind_commands import STARTED_FROM, is_offered
from freecad.linkwright.objects.saved import is_mechanism
from linkwright.model.kinds import KindName

_ALWAYS = ("Start", "Template", "Example", "Import")
_KINDS: dict[str, tuple[str, KindName]] = {}
"""By mechanism: its fingerprint and its kind when it was last drawn."""


def note_kind(mechanism: Any, kind: KindName) -> None:
    _KINDS[mechanism.FullName] = mechanism.Fingerprint, kind


def selected(document: Any) -> list[Any]:
    """A part of an assembly stands for the assembly."""
    objects = []
    for item in FreeCADGui.Selection.getSelection(document.Name):
        parent = item.getParentGeoFeatureGroup()
        in_assembly = parent is not None and readers.is_assembly(parent)
        objects.append(parent if in_assembly and not readers.can_read(item) else item)
    return list(dict.fromkeys(objects))


def only_candidate(document: Any) -> list[Any]:
    """The document's only mechanism, assembly or sketch, if it has one."""
    for fits in (is_mechanism, readers.is_assembly, readers.is_sketch):
        if found := list(filter(fits, document.Objects)):
            return found if len(found) == 1 else []
    return []


def subjects(document: Any) -> list[Any]:
    """Empty if a command would have nothing to work on."""
    objects = selected(document) or only_candidate(document)
    for mechanism in filter(is_mechanism, document.Objects if objects else ()):
        if any(item == mechanism or item in mechanism.Results for item in objects):
            return [mechanism]
    return objects if all(map(readers.can_read, objects)) else []


def applies(command: str) -> bool:
    """What a bare sketch is, only reading it can tell: there, every command is offered."""
    document = FreeCAD.ActiveDocument
    if command in _ALWAYS or (command in STARTED_FROM and not (document and selected(document))):
        return True
    if not (objects := subjects(document) if document else []):
        return False
    if objects[0].FullName not in _KINDS:
        return True
    fingerprint, kind = _KINDS[objects[0].FullName]
    return fingerprint != getattr(objects[0], "Fingerprint", None) or is_offered(command, kind)
