from dataclasses import replace

import FreeCAD
import pytest

from freecad.linkwright.readers import read
from linkwright.recognise.choices import Choices, DriveChoice
from support import sketches
from support.sketches import Pen, apex, constraint_index, four_bar_corners, set_length, vector

pytestmark = pytest.mark.versioned

A, B, C, D = four_bar_corners()
TOLERANCES = {"A-B": "±0.01", "B-C": "±0.02", "D-C": "±0.03", "A-D": "±0.04"}


@pytest.fixture(params=["same session", "reopened"])
def stored(request, document, tmp_path):
    """A stray line, a four-bar and a coupler triangle; and choices read back from JSON."""
    pen = Pen(document)
    pen.line(-50 - 50j, -20 - 50j)
    crank, _, _, frame = (pen.line(*ends) for ends in ((A, B), (B, C), (C, D), (A, D)))
    pen.line(B, apex(B, 70, C, 90))
    pen.line(apex(B, 70, C, 90), C)
    pen.constrain("Horizontal", frame)
    pen.constrain("Angle", crank, 1.0471975511965976)
    sketch = pen.done()
    choices = replace(
        read([sketch]).choices,
        tolerances=TOLERANCES | {"B-E": "±0.05"},
        drives=(DriveChoice("D", 2.0),),
    )
    text = read([sketch], choices).choices.to_json()
    if request.param == "reopened":
        document.saveAs(str(tmp_path / "saved.FCStd"))
        FreeCAD.closeDocument(document.Name)
        sketch = FreeCAD.openDocument(str(tmp_path / "saved.FCStd")).Sketch
        sketch.Document.UndoMode = 1
    return sketch, Choices.from_json(text)


def bands(reading):
    return {size.nominal: size.upper for size in reading.dimensions.values() if size.upper}


def test_tolerances_follow_their_links_when_lengths_trade_places(stored):
    sketch, choices = stored
    for coupler, rocker in ((110, 90), (100, 100), (90, 110), (80, 120)):
        set_length(sketch, 2, coupler)
        set_length(sketch, 3, rocker)
    reading = read([sketch], choices)
    assert bands(reading) == {40: 0.01, 80: 0.02, 120: 0.03, 100: 0.04, 70: 0.05}
    assert (reading.model.drives[0].joint, reading.model.drives[0].speed) == ("D", 2)
    assert not reading.unmatched


def test_deleting_adding_and_moving_at_once(stored):
    sketch, choices = stored
    sketch.delGeometry(0)
    sketch.addGeometry(sketches.Part.LineSegment(vector(-90j), vector(-60j)))
    for element, length in enumerate((42, 125, 85, 105)):
        set_length(sketch, element, length)
    reading = read([sketch], choices)
    assert bands(reading) == {42: 0.01, 125: 0.02, 85: 0.03, 105: 0.04, 70: 0.05}


def test_a_link_redrawn_the_other_way_round_keeps_its_tolerance(stored):
    sketch, choices = stored
    sketch.delGeometries([3, 5, 6])
    pen = Pen(sketch.Document, sketch=sketch)
    pen.ends = {C: (2, 2), D: (3, 2)}
    set_length(sketch, pen.line(D, C), 88)
    reading = read([sketch], choices)
    assert reading.dimensions["D-C"].nominal == 88
    assert bands(reading)[88] == 0.03


def test_a_lost_tolerance_is_reported_and_comes_back_with_undo(stored):
    sketch, choices = stored
    sketch.Document.openTransaction("delete")
    sketch.delGeometries([5, 6])
    sketch.Document.commitTransaction()
    sketch.Document.recompute()
    reading = read([sketch], choices)
    assert ["B-E" in text for text in reading.unmatched] == [True]
    sketch.Document.undo()
    sketch.Document.recompute()
    assert bands(read([sketch], reading.choices))[70] == 0.05


def test_a_new_point_elsewhere_does_not_inherit_a_lost_name(stored):
    sketch, choices = stored
    sketch.delGeometries([5, 6])
    pen = Pen(sketch.Document, sketch=sketch)
    pen.ends = {A: (1, 1), B: (1, 2)}
    pen.line(B, apex(A, 30, B, 25))
    pen.line(apex(A, 30, B, 25), A)
    reading = read([pen.done()], choices)
    assert "E" not in reading.model.points
    assert 0.05 not in bands(reading).values()
    assert ["B-E" in text for text in reading.unmatched] == [True]


def test_a_fit_is_looked_up_again_for_the_new_diameter(document):
    sketch = sketches.bearing(document)
    choices = replace(read([sketch]).choices, tolerances={"bore_3": "Ø60 H7"})
    reading = read([sketch], choices)
    assert reading.model.rings[2].bore.upper == pytest.approx(0.030)
    sketch.setDatum(constraint_index(sketch, "Diameter", 3), 45.0)
    document.recompute()
    bore = read([sketch], reading.choices).model.rings[2].bore
    assert (bore.nominal, bore.upper) == pytest.approx((45, 0.025))


def test_a_copy_of_the_sketch_keeps_the_choices(stored):
    sketch, choices = stored
    copy = sketch.Document.copyObject(sketch)
    copy.recompute()
    reading = read([copy], choices)
    assert bands(reading) == {40: 0.01, 120: 0.02, 80: 0.03, 100: 0.04, 70: 0.05}
    assert (reading.model.drives[0].joint, reading.unmatched) == ("D", ())
