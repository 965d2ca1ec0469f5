"""From a click in the 3D view to what was clicked."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import FreeCAD
import FreeCADGui
import numpy as np

from freecad.linkwright import readers
from freecad.linkwright.gui import figures
from freecad.linkwright.gui.qt import QtCore
from linkwright.model.linkage import Linkage
from linkwright.recognise.reading import Reading, found_linkage

_NEAR = 0.03
"""Of the mechanism's size: a click this close to a point means the point."""


class Clicks:
    """Hands on each click, and clears FreeCAD's own selection so that it hides no colour."""

    def __init__(self, clicked: Callable[[Any, str, Sequence[float]], None]) -> None:
        self._clicked = clicked
        FreeCADGui.Selection.addObserver(self)

    def stop(self) -> None:
        FreeCADGui.Selection.removeObserver(self)

    def addSelection(self, document: str, name: str, part: str, place: Sequence[float]) -> None:
        self._clicked(FreeCAD.getDocument(document).getObject(name), part, place)
        QtCore.QTimer.singleShot(0, lambda: FreeCADGui.Selection.clearSelection())


def target(
    reading: Reading, mechanism: Any, item: Any, part: str, place: Sequence[float]
) -> str | None:
    """A key, or a name where the model has no sources.

    A click on a sketch or on the overlay is told by its place, since lines hide their own ends.
    """
    if item.Document != mechanism.Document:
        return None
    if item != mechanism and not (readers.is_sketch(item) and any(place)):
        return readers.picked(reading, item, part)
    strokes = [(thing.key, thing.stroke) for thing in reading.pickable if thing.stroke]
    if isinstance(reading.model, Linkage) and all(
        thing.number is None for thing in reading.pickable
    ):
        strokes = _model_strokes(reading)
    if not strokes:
        return None
    size = float(np.linalg.norm(np.ptp([at for _, stroke in strokes for at in stroke], axis=0)))
    # A line that ends at a point is as near as the point, so points get a head start.
    away = [
        (_distance(place, stroke) - _NEAR * size * (len(stroke) == 1), key)
        for key, stroke in strokes
    ]
    distance, key = min(away)
    return key if distance < _NEAR * size else None


def _model_strokes(reading: Reading) -> list[tuple[str, Any]]:
    model, frame = found_linkage(reading), figures.Frame(reading.placement)
    points = figures.assembled(model)
    outlines = {link: figures.outline_of(model, link, points) for link in model.moving_links}
    strokes = [(joint.name, [frame(points[joint.at])]) for joint in model.joints]
    return strokes + [(link, [*map(frame, at + at[:1])]) for link, at in outlines.items()]


def _distance(place: Sequence[float], stroke: Iterable[Sequence[float]]) -> float:
    corners = np.array(list(stroke)) - place
    nearest = [math.hypot(*corner) for corner in corners]
    for start, end in itertools.pairwise(corners):
        along = end - start
        if 0 < (share := -start @ along) < along @ along:
            nearest.append(math.hypot(*(start + along * share / (along @ along))))
    return min(nearest)
