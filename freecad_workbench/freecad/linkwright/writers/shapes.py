"""Part outlines as flat shapes that can be padded, and whole parts as solids."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import Any

import FreeCAD
import Part

from freecad.linkwright.objects.results import result, retire_others
from freecad.linkwright.words import translate
from linkwright.errors import LinkwrightError
from linkwright.geometry.curves import Circle, Contour, as_complex, spans
from linkwright.geometry.slab import Slab
from linkwright.parts import part as parts
from linkwright.present.shop.solids import Solids
from linkwright.present.solids import Planes
from linkwright.recognise.source import Placement

_CORNER = math.radians(15)


def write_shapes(mechanism: Any, planes: Planes, placement: Placement) -> list[Any]:
    rotation = _rotation(placement.x, placement.y, placement.z)
    shapes = []
    for number, (height, outlines) in enumerate(planes, 1):
        for part in outlines:
            shape = result(
                mechanism, f"shape/{part.name} {number}", "Part::Part2DObject", part.name
            )
            shape.Shape = Part.Compound([Part.Wire(list(_edges(c))) for c in part.contours])
            origin = FreeCAD.Vector(*placement.to_world(0, 0, height))
            shape.Placement = FreeCAD.Placement(origin, rotation)
            shapes.append(shape)
    retire_others(mechanism, "shape", shapes)
    return shapes


def write_solids(mechanism: Any, solids: Solids, placement: Placement) -> list[Any]:
    """Parts of one name go into one object."""
    rotation = _rotation(placement.x, placement.y, placement.z).multiply(_rotation(*solids.axes))
    origin = placement.to_world(*(solids.height * part for part in solids.axes[2]))
    by_name: dict[str, list[Any]] = {}
    for part in solids.parts:
        by_name.setdefault(part.name, []).append(_solid(part))
    features = []
    for name, shapes in by_name.items():
        feature = result(mechanism, f"solid/{name}", "Part::Feature", name)
        feature.Shape = Part.Compound(shapes) if shapes[1:] else shapes[0]
        feature.Placement = FreeCAD.Placement(FreeCAD.Vector(*origin), rotation)
        features.append(feature)
    retire_others(mechanism, "solid", features)
    return features


def _rotation(*axes: Sequence[float]) -> Any:
    return FreeCAD.Rotation(*(FreeCAD.Vector(*axis) for axis in axes), "ZXY")


def _solid(part: parts.Part) -> Any:
    def extruded(slab: Slab) -> Any:
        wires = [Part.Wire(list(_edges(each, slab.curved))) for each in part.in_place(slab)]
        for wire in wires:
            wire.translate(FreeCAD.Vector(0, 0, slab.start))
        face = Part.makeFace(wires, "Part::FaceMakerBullseye")
        return face.extrude(FreeCAD.Vector(0, 0, slab.end - slab.start))

    first, *others = map(extruded, part.slabs)
    solid, *loose = (first.fuse(others).removeSplitter() if others else first).Solids
    if loose or not solid.isValid():
        raise LinkwrightError(
            translate("Linkwright", "{part} is not one sound solid: check its walls").format(
                part=part.name
            )
        )
    return solid


def _edges(contour: Contour, curved: bool = False) -> Iterator[Any]:
    """`curved` makes one spline of a gear's flank, which would otherwise be dozens of faces."""
    if isinstance(contour, Circle):
        yield Part.makeCircle(contour.radius, flat_vector(as_complex(contour.centre)))
        return
    corners = [as_complex(point) for point in contour.points]
    run: list[complex] = []
    for start, end, bulge in spans(corners, contour.bulges, contour.closed):
        straight = math.isclose(bulge, 0, abs_tol=1e-6)
        if run:
            bend = abs(cmath.phase((end - start) / (start - run[-2]))) if curved else math.pi
            if not straight or bend > _CORNER:
                yield _through(run)
                run = []
        if straight:
            run = [*(run or [start]), end]
        else:
            middle = (start + end) / 2 - 0.5j * bulge * (end - start)
            yield Part.Arc(*map(flat_vector, (start, middle, end))).toShape()
    if run:
        yield _through(run)


def _through(places: Sequence[complex]) -> Any:
    points = list(map(flat_vector, places))
    if len(points) == 2:
        return Part.makeLine(*points)
    curve = Part.BSplineCurve()
    curve.interpolate(points)
    return curve.toShape()


def flat_vector(place: complex) -> Any:
    return FreeCAD.Vector(place.real, place.imag, 0)
