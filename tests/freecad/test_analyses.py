"""Each analysis through the api, and what is applied from it."""

import math

import Part
import pytest

from freecad.linkwright import api
from freecad.linkwright.objects.results import is_stale
from linkwright.examples import example_companions
from support import assemblies, sketches
from support.documents import ECCENTRICITIES, drawn, result, rows


def test_a_cure_removes_the_redundant_constraints_and_the_misfit(document):
    mechanism = api.make_mechanism(sketches.four_bar(document))
    assert (api.mobility(mechanism).mobility, api.mobility(mechanism).redundant) == (1, 3)
    assert api.misfit(mechanism, ["C.tilt.x=0.5"]).cases[0].tilt.max() > 0.01
    api.apply_cure(mechanism, api.cures(mechanism).cures[0])
    assert (api.mobility(mechanism).mobility, api.mobility(mechanism).redundant) == (1, 0)
    assert api.misfit(mechanism, ["C.tilt.x=0.5"]).redundant == 0


def test_the_rocker_swings_between_the_poses_with_crank_and_coupler_in_line(document):
    def at_pivot(reach):
        return math.degrees(math.acos((100**2 + 80**2 - reach**2) / (2 * 100 * 80)))

    stroke = api.motion(sketches.four_bar(document)).outputs["rocker.angle"].stroke
    assert stroke.length == pytest.approx(at_pivot(160) - at_pivot(80))


def test_suggested_tolerances_keep_the_limit(document):
    mechanism = api.make_mechanism(sketches.four_bar(document))
    api.set_tolerances(mechanism, general="ISO 2768-c", limits={"rocker.angle": "±0.2"})
    assert mechanism.Status == "bad"
    api.apply_suggestion(mechanism, api.suggest_tolerances(mechanism))
    assert api.tolerances(mechanism).outputs["rocker.angle"].limit_margin >= 0


@pytest.mark.versioned
def test_suggested_eccentricities_go_into_the_sketch_that_has_them(document):
    mechanism = api.open_example(document, "parallelogram-bearing")
    (sketch,), advice = mechanism.Sources, api.bearing(mechanism).advice
    api.apply_suggestion(mechanism, advice.evenest)
    assert mechanism.Sources == [sketch]
    wanted = advice.evenest.model.rings[1].eccentricity.nominal
    assert sketch.getDatum("eccentricity_2").Value == pytest.approx(wanted)
    assert api.bearing(mechanism).verdict == "guaranteed"


def test_a_sketch_without_such_constraints_is_left_alone(document):
    sketch = sketches.bearing(document, eccentricities=(10, 4.03, 10))
    mechanism, before = api.make_mechanism(sketch), drawn(sketch)
    api.set_tolerances(mechanism, dict.fromkeys(ECCENTRICITIES, "±0.02") | {"bore_3": "H7"})
    api.apply_suggestion(mechanism, api.bearing(mechanism).advice.evenest)
    assert drawn(sketch) == before
    assert mechanism.Sources != [sketch]
    assert api.bearing(mechanism).verdict == "guaranteed"
    assert api.model_of(mechanism).rings[2].bore.fit == "H7"


def test_inspection_pairs_the_parts_that_turn(document, tmp_path):
    mechanism = api.make_mechanism(sketches.bearing(document, eccentricities=(10, 4, 10)))
    lot = tmp_path / "lot.csv"
    lot.write_text("set,ring 1,ring 2,ring 3,housing\n1,10,4.01,10,4.02\n2,10,4.03,10,4.00\n")
    found = api.inspection(mechanism, lot)
    assert ([unit.turns for unit in found.listed], len(found.chosen)) == ([False, True], 2)
    (shipped,) = example_companions("parallelogram-bearing")
    example = api.open_example(document, "parallelogram-bearing")
    api.make_spreadsheets(example, inspection={"measurements": shipped})
    assert len(rows(result(example, "sheet inspection/listed_sets"))) > 5


@pytest.mark.versioned
def test_rolling_bodies_touch_the_raceway_and_follow_their_count(document):
    mechanism = api.make_mechanism(sketches.raceways(document))
    api.set_parameters(mechanism, bodies=12)
    bodies = [shape for shape in api.make_shapes(mechanism) if shape.Label.startswith("Body")]
    circles = [body.Shape.Edges[0].Curve for body in bodies]
    assert [c.Center.Length + c.Radius for c in circles] == pytest.approx([100] * 12)
    assert len(api.rolling(mechanism).radii) == 12

    user = document.addObject("Part::Extrusion", "Extrusion")
    user.Base = bodies[11]
    api.set_parameters(mechanism, bodies=10)
    assert len(api.make_shapes(mechanism)) == 12
    assert len(mechanism.Results) == 13
    assert is_stale(user.Base)


def test_planetary_wheels_are_closed_outlines_in_their_places(document):
    mechanism = api.new_from_template(document, "planetary", modules=[2, 2])
    api.set_parameters(mechanism, teeth=[36, 18, 20, 34], ratio=None)
    assert float(api.planetary(mechanism).train.conditions.ratio) == pytest.approx(20 / 3)
    faces = [Part.Face(shape.Shape.Wires[0]) for shape in api.make_shapes(mechanism)]
    assert all(face.isValid() for face in faces)
    distance = api.planetary(mechanism).train.centre_distance
    apart = [math.hypot(face.CenterOfMass.x, face.CenterOfMass.y) for face in faces]
    assert apart == pytest.approx([0, *[distance] * 3] * 2, abs=1e-3)
    assert faces[0].Area == pytest.approx(math.pi * 36**2, rel=0.08)


@pytest.mark.freecad_1
def test_an_assembly_is_a_mechanism_like_any_other(document, tmp_path):
    assembly = assemblies.four_bar_assembly(document)
    mechanism = api.make_mechanism(assembly, drives=["JointA"])
    assert api.mobility(mechanism).redundant == 3
    assert api.motion(mechanism).full_turn
    api.export_model(assembly, tmp_path / "model.toml")
    assert "Coupler" in (tmp_path / "model.toml").read_text()
