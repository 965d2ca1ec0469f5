"""Solids are valid, keep clear of each other, and come back whole from a STEP file."""

import math
from itertools import combinations

import FreeCAD
import numpy as np
import Part
import pytest

from freecad.linkwright import api
from linkwright.geometry.polygons import inside
from linkwright.present.solids import gather_solids
from support import sketches


def overlap(first, second):
    if min(len(first.Faces), len(second.Faces)) < 60:
        return first.common(second).Volume > 1e-3
    # The kernel is slow over two gears, so points of their edges are tested against their faces.
    one, other = map(face_edges, (first, second))
    return any(
        (sum(inside(np.concatenate(points), edge) for edge in edges) % 2).any()
        for points, edges in ((one, other), (other, one))
    )


def face_edges(gear):
    face = next(face for face in gear.Faces if face.BoundBox.ZLength < 1e-4)
    corners = (wire.discretize(Number=1200) for wire in face.Wires)
    return [np.array([complex(point.x, point.y) for point in each]) for each in corners]


def assert_sound(features, folder):
    solids = [(each.Label, solid) for each in features for solid in each.Shape.Solids]
    assert all(solid.isValid() and solid.Volume > 0 for _, solid in solids)
    for (one, first), (other, second) in combinations(solids, 2):
        shared = first.BoundBox.intersected(second.BoundBox)
        if shared.isValid() and min(shared.XLength, shared.YLength, shared.ZLength) > 1e-6:
            assert not overlap(first, second), (one, other)
    path = str(folder / "parts.step")
    Part.export(features, path)
    read = Part.read(path).Solids
    assert all(solid.isValid() for solid in read)
    volumes = sorted(solid.Volume for _, solid in solids)
    assert sorted(solid.Volume for solid in read) == pytest.approx(volumes, rel=1e-4)


@pytest.mark.sweep
@pytest.mark.versioned
@pytest.mark.parametrize(
    "example",
    [
        "eccentric-bearing",
        "rolling-eccentric",
        "planetary-simple",
        "four-bar",
        "jansen",
        "slider-crank",
        "quick-return",
    ],
)
def test_an_example_goes_to_step(document, tmp_path, example):
    assert_sound(api.make_solids(api.open_example(document, example)), tmp_path)


@pytest.mark.versioned
def test_a_gears_smooth_flanks_keep_to_its_outline(document):
    mechanism = api.open_example(document, "planetary-linked")
    planet = gather_solids(api.model_of(mechanism)).parts[1]
    solid = next(each for each in api.make_solids(mechanism) if each.Label == planet.name).Shape
    corners = np.array(planet.in_place(planet.slabs[0])[0].points[:90])
    rim = next(face for face in solid.Faces if face.BoundBox.ZLength < 1e-4).OuterWire
    # Between its corners too, where a spline could swing out. Arcs are left out.
    straight = np.array(planet.slabs[0].contours[0].bulges[:89]) == 0
    middles = ((corners[1:] + corners[:-1]) / 2)[straight]
    height = rim.BoundBox.ZMin
    apart = np.array(
        [rim.distToShape(Part.Vertex(x, y, height))[0] for x, y in middles[::2].tolist()]
    )
    assert apart.max() < 0.002 and len(solid.Faces) < 10 * 24


@pytest.mark.versioned
def test_a_ring_has_its_volume_and_running_again_updates_in_place(document):
    mechanism = api.open_example(document, "locking-bearing")
    features = api.make_solids(mechanism)
    assert features[1].Shape.Volume == pytest.approx(math.pi / 4 * (105**2 - 72**2) * 30)
    assert api.make_solids(mechanism) == features


@pytest.mark.versioned
def test_pins_stand_on_the_joints_of_a_sketch_that_is_turned_and_moved(document, tmp_path):
    sketch = sketches.four_bar(document)
    turned = FreeCAD.Rotation(FreeCAD.Vector(1, 2, 3), 50)
    sketch.Placement = FreeCAD.Placement(FreeCAD.Vector(5, 60, -7), turned)
    document.recompute()
    features = api.make_solids(api.make_mechanism(sketch))
    normal = turned.multVec(FreeCAD.Vector(0, 0, 1))
    pins = [each.Shape for each in features if each.Label.startswith(("Pin", "Drive shaft"))]
    assert len(pins) == 4
    for vertex in sketch.Shape.Vertexes:
        assert min(p.CenterOfMass.distanceToLine(vertex.Point, normal) for p in pins) < 1e-5
    assert_sound(features, tmp_path)
