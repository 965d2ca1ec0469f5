"""Each reading is judged by FreeCAD's own solver, which must put the points where ours does."""

import cmath
import math
from dataclasses import replace

import FreeCAD
import numpy as np
import Part
import pytest

from freecad.linkwright.readers import can_read, picked, read
from linkwright import LinkwrightError
from linkwright.kinematics.motion import analyse_motion
from linkwright.recognise.choices import DriveChoice
from linkwright.recognise.reading import NoMechanism
from support import sketches
from support.drafting import key_of
from support.sketches import ORIGIN, X_AXIS, Pen, apex, constraint_index, four_bar_corners, vector

pytestmark = pytest.mark.versioned

A, B, C, D = four_bar_corners()
SIXTY = math.radians(60)


def world_places(sketch):
    placement = sketch.getGlobalPlacement()
    return np.array(
        [
            tuple(placement.multVec(sketch.getPoint(number, which)))
            for number in range(sketch.GeometryCount)
            for which in (1, 2, 3)
        ]
    )


def assert_follows(reading, sketch, step, travel):
    """`step()` moves the sketch on by a tenth of `travel`."""
    model, before = reading.model, world_places(sketch)
    for _ in range(10):
        step()
        sketch.Document.recompute()
    after, motion = world_places(sketch), analyse_motion(model, at=[travel])
    moved = 0
    for name, place in model.points.items():
        same = np.linalg.norm(before - reading.placement.to_world(*place), axis=1) < 1e-6
        if same.any():
            ours = reading.placement.to_world(*motion.points[name].position[0])
            assert np.linalg.norm(after[same] - ours, axis=1).min() < 1e-5, name
            moved += math.dist(ours, reading.placement.to_world(*place)) > 0.1
    assert moved


def check(sketch, links, driver=None, travel=20, reading=None, sense=1):
    reading = reading or read([sketch])
    assert len(reading.model.moving_links) == links
    index = constraint_index(sketch, "Angle") if driver is None else driver
    tenth = math.radians(travel / 10) if sketch.Constraints[index].Type == "Angle" else travel / 10

    def step():
        sketch.setDatum(index, sketch.Constraints[index].Value + tenth)

    assert_follows(reading, sketch, step, sense * travel)
    return reading


def said(items):
    return " ".join(item.text for item in items)


def three_bars(document, **how):
    pen = Pen(document)
    return pen, [pen.line(*ends, **how) for ends in ((A, B), (B, C), (C, D))]


def on_placed_pivot(document):
    """Three bars from the origin to a dimensioned point, with the crank's angle."""
    pen, (crank, _, rocker) = three_bars(document)
    pen.place((rocker, 2), D)
    return pen, pen.constrain("Angle", crank, SIXTY)


def test_the_fully_constrained_four_bar(document):
    reading = check(sketches.four_bar(document), 3)
    assert reading.model.links == {
        "ground": ("A", "D"),
        "crank": ("A", "B"),
        "coupler": ("B", "C"),
        "rocker": ("D", "C"),
    }
    sizes = {key: size.nominal for key, size in reading.dimensions.items()}
    assert sizes == {"A-D": 100, "A-B": 40, "B-C": 120, "D-C": 80}
    assert "Angle constraint 11 only sets the drawn pose" in said(reading.assumed)


def test_reading_leaves_the_sketch_as_it_was(document):
    sketch = sketches.four_bar(document)
    content = sketch.Content
    read([sketch], read([sketch]).choices)
    assert (sketch.Content, sketch.State, document.UndoCount) == (content, ["Up-to-date"], 0)


@pytest.mark.parametrize("per_ring", [False, True])
def test_a_bearing_in_either_style(document, per_ring):
    model = read([sketches.bearing(document, per_ring=per_ring)]).model
    assert [size.nominal for size in model.lengths] == pytest.approx([10, 7, 10, 4])
    diameters = [(ring.outer_diameter.nominal, ring.bore.nominal) for ring in model.rings]
    assert diameters == [(160, 128), (128, 100), (100, 60)]


def test_two_circles_are_raceways(document):
    model = read([sketches.raceways(document)]).model
    sizes = (model.outer_radius, model.inner_radius, model.eccentricity)
    assert [size.nominal for size in sizes] == [100, 58.65, 5]


def test_ground_by_a_dimensioned_point(document):
    check(on_placed_pivot(document)[0].done(), 3)


def test_ground_by_block(document):
    pen = Pen(document)
    shift = 30 + 20j
    frame = pen.line(A + shift, D + shift, length=False)
    pen.constrain("Block", frame)
    crank, *_ = (pen.line(p + shift, q + shift) for p, q in ((A, B), (B, C), (C, D)))
    pen.constrain("Angle", crank, SIXTY)
    check(pen.done(), 3)


def test_ground_by_external_geometry(document):
    base = Pen(document, "Base")
    base.circle(D, 12)
    base.line(A, -30j)
    base.done()
    pen = Pen(document)
    pen.sketch.addExternal("Base", f"Edge{1 + base.sketch.Shape.Edges[1].isClosed()}")
    pen.ends[D] = (-3, 3)
    crank, *_ = (pen.line(*ends) for ends in ((A, B), (B, C), (C, D)))
    pen.constrain("Angle", crank, SIXTY)
    check(pen.done(), 3)


@pytest.mark.parametrize("lengths", [(40, 120, 80, 100), (60, 65, 70, 20)])
@pytest.mark.parametrize("tilt", [0.3, 1.3, 2.0])
def test_a_tilted_frame_is_asked_for(document, tilt, lengths):
    a, b, c, d = (corner * cmath.rect(1, tilt) for corner in four_bar_corners(*lengths))
    pen = Pen(document)
    crank, frame, *_ = (pen.line(*ends) for ends in ((a, b), (a, d), (b, c), (c, d)))
    driver = pen.constrain("Angle", crank, SIXTY + tilt)
    pen.constrain("Angle", frame, tilt)
    with pytest.raises(NoMechanism, match="pick the frame as the ground") as refusal:
        read([pen.done()])
    asked = refusal.value.reading
    choices = replace(asked.choices, ground=(key_of(asked, "line 2"),))
    check(pen.sketch, 3, driver, reading=read([pen.sketch], choices))


def test_a_triangle_is_one_link(document):
    pen, _ = on_placed_pivot(document)
    tip = apex(B, 70, C, 90)
    pen.line(B, tip)
    pen.line(tip, C)
    reading = check(pen.done(), 3)
    assert reading.model.links["coupler"] == ("B", "C", "E")
    assert {reading.dimensions[key].nominal for key in ("B-C", "B-E", "C-E")} == {120, 70, 90}


def hang_dyad(pen, pin):
    pivot = 170 + 130j
    knee = apex(pin, 90, pivot, 80)
    first = pen.line(pin, knee)
    pen.place((pen.line(knee, pivot), 2), pivot)
    return first


@pytest.mark.parametrize("kind", ["Angle", "Perpendicular"])
def test_a_bell_crank_keeps_its_angle(document, kind):
    pen, (crank, _, rocker) = three_bars(document)
    pen.place((rocker, 2), D)
    tip = D + (C - D) * 0.4j
    arm = pen.line(D, tip)
    pen.constrain(
        *((kind, rocker, 2, arm, 1, math.pi / 2) if kind == "Angle" else (kind, rocker, arm))
    )
    hang_dyad(pen, tip)
    driver = pen.constrain("Angle", crank, SIXTY)
    assert check(pen.done(), 5, driver).dimensions["C-D-E"].nominal == pytest.approx(90)


@pytest.mark.parametrize("how", ["Distance", "Symmetric"])
def test_a_pin_part_way_along_a_bar(document, how):
    pen, _ = on_placed_pivot(document)
    hung = hang_dyad(pen, (B + C) / 2)
    if how == "Symmetric":
        pen.constrain("Symmetric", 1, 1, 1, 2, hung, 1)
    else:
        pen.constrain("PointOnObject", hung, 1, 1)
        pen.constrain("Distance", 1, 1, hung, 1, 60.0)
    model = check(pen.done(), 5).model
    assert {joint.type for joint in model.joints} == {"revolute"}
    assert len([key for key in model.dimensions if set(key.split("-")) <= set("BCE")]) == 2


def test_equal_gives_a_length(document):
    pen = Pen(document)
    crank, coupler = pen.line(A, B), pen.line(B, B + D)
    follower, frame = pen.line(D, B + D, length=False), pen.line(A, D, length=False)
    pen.constrain("Equal", crank, follower)
    pen.constrain("Equal", coupler, frame)
    pen.constrain("Horizontal", frame)
    pen.constrain("Angle", crank, SIXTY)
    assert check(pen.done(), 3).model.drives[0].joint == "A"


def test_ends_that_merely_touch_are_hinges(document):
    pen, (crank, _, _) = three_bars(document, tied=False)
    pen.constrain("Horizontal", pen.line(A, D, tied=False))
    pen.constrain("Angle", crank, SIXTY)
    reading = read([pen.done()])
    assert reading.model.links == read([sketches.four_bar(document)]).model.links
    assert "touch with no constraint" in said(reading.assumed)


def test_a_slider_on_a_construction_line(document):
    reading = check(sketches.slider_crank(document), 3)
    assert reading.model.joint("slide_C").links == ("ground", "slider")
    assert reading.dimensions["slide_C.offset"].nominal == 20


@pytest.mark.parametrize("guide", ["axis", "DistanceY", "external", "level line"])
def test_other_ways_to_draw_a_slider(document, guide):
    height = 0 if guide in ("axis", "level line") else 15
    end = complex(B.real + math.sqrt(120**2 - (B.imag - height) ** 2), height)
    rail = Pen(document, "Rail")
    rail.line(50 + 15j, 200 + 15j)
    rail.done()
    pen = Pen(document)
    crank, rod = pen.line(A, B), pen.line(B, end)
    if guide == "DistanceY":
        pen.constrain("DistanceY", rod, 2, 15.0)
    elif guide == "level line":
        pen.constrain("Horizontal", pen.line(A, end, length=False))
    else:
        pen.sketch.addExternal("Rail", "Edge1")
        pen.constrain("PointOnObject", rod, 2, X_AXIS if guide == "axis" else -3)
    pen.constrain("Angle", crank, SIXTY)
    check(pen.done(), 3)


def test_a_slider_driven_by_its_position(document):
    end = B.real + math.sqrt(120**2 - B.imag**2) + 0j
    pen = Pen(document)
    pen.line(A, B)
    rod = pen.line(B, end)
    pen.constrain("PointOnObject", rod, 2, X_AXIS)
    driver = pen.constrain("DistanceX", rod, 2, end.real)
    assert check(pen.done(), 3, driver, travel=-10).model.drives[0].linear


@pytest.mark.parametrize("angle", [35, 0])
def test_a_line_without_a_length_is_a_slot_even_at_a_dead_point(document, angle):
    sketch = sketches.slotted_lever(document, angle=angle)
    reading, variables = read([sketch]), document.SlottedLeverVariables
    assert set(reading.model.moving_links) == {"crank", "block", "lever"}
    assert_follows(reading, sketch, lambda: setattr(variables, "Turn", variables.Turn + 3), 30)
    pin = cmath.rect(30, math.radians(angle + 30))
    lever = analyse_motion(reading.model, at=[30]).links["lever"].angle[0]
    assert lever % 360 == pytest.approx(math.degrees(cmath.phase(pin - 90)))


def test_a_cylinder_is_driven_by_its_stroke(document):
    pen = Pen(document)
    pen.line(A, 60 + 80j)
    cylinder = pen.line(70 + 0j, 60 + 80j, name="stroke")
    pen.place((cylinder, 1), 70 + 0j)
    sketch = pen.done()
    model = check(sketch, 3, constraint_index(sketch, "Distance", cylinder), travel=10).model
    assert model.joint(model.drives[0].joint).links == ("cylinder", "piston")


def test_a_rigid_triangle_asks_for_a_drive_and_takes_one(document):
    pen = Pen(document)
    pen.line(A, 60 + 80j)
    cylinder = pen.line(70 + 0j, 60 + 80j)
    pen.constrain("Horizontal", pen.line(A, 70 + 0j))
    sketch = pen.done()
    with pytest.raises(NoMechanism, match="nothing in Sketch can move") as refusal:
        read([sketch])
    assert refusal.value.needs == "drive"
    key = next(p.key for p in refusal.value.reading.pickable if p.number == cylinder)
    choices = replace(refusal.value.reading.choices, drives=(DriveChoice(key, linear=True),))
    driver = constraint_index(sketch, "Distance", cylinder)
    check(sketch, 3, driver, travel=10, reading=read([sketch], choices))


def test_a_scotch_yoke(document):
    pen = Pen(document)
    crank = pen.line(A, B)
    slot = pen.line(B.real + 0j, B.real + 70j)
    pen.constrain("Vertical", slot)
    pen.constrain("PointOnObject", slot, 1, X_AXIS)
    pen.constrain("PointOnObject", crank, 2, slot)
    pen.constrain("Angle", crank, SIXTY)
    assert [j.type for j in check(pen.done(), 3).model.joints].count("prismatic") == 2


def test_a_crank_drawn_as_a_circle_and_a_link_drawn_as_an_arc(document):
    pen = Pen(document)
    circle, coupler = pen.circle(A, 80, construction=True), pen.line(B, C)
    pen.constrain("PointOnObject", coupler, 1, circle)
    bow = pen.sketch.addGeometry(Part.Arc(vector(D), vector((C + D) / 2 + 15), vector(C)))
    pen.tie(C, (bow, 2))
    pen.place((bow, 1), D)
    pen.constrain("Radius", bow, pen.sketch.Geometry[bow].Radius)
    pen.constrain("Distance", bow, 1, bow, 2, 80.0)
    pen.constrain("DistanceY", coupler, 1, B.imag)
    reading = read([pen.done()])
    assert [reading.dimensions[key].nominal for key in ("A-B", "B-C", "D-C")] == [40, 120, 80]
    assert "is no joint's travel" in said(reading.assumed)


def test_a_crank_in_a_second_sketch(document):
    handle, leg = sketches.jansen(document)
    reading = read([leg, handle])
    assert (len(reading.model.moving_links), len(reading.model.joints)) == (7, 10)
    turn = FreeCAD.Placement(FreeCAD.Vector(), FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), 4))
    assert_follows(reading, leg, lambda: setattr(handle, "Placement", handle.Placement * turn), 40)
    with pytest.raises(NoMechanism, match="If Handle holds the crank, select it too"):
        read([leg])


def test_a_triangle_whose_corners_slide_on_turning_diagonals(document):
    """Cardan's circles: the triangle turns twice as fast as the lines that guide it."""
    pen = Pen(document)
    rays = [cmath.rect(90, 0.5 + n * math.pi / 3) for n in range(2)]
    guides = [pen.line(-ray, ray, construction=True) for ray in rays]
    for guide in guides:
        pen.constrain("Symmetric", guide, 1, guide, 2, *ORIGIN)
    pen.line(*rays)
    corners = [30j + 30 * cmath.rect(1, 1 - math.pi / 2 + n * math.tau / 3) for n in range(3)]
    sides = [pen.line(corners[n], corners[(n + 1) % 3], length=False) for n in range(3)]
    circle = pen.sketch.addGeometry(Part.Circle(vector(30j), FreeCAD.Vector(0, 0, 1), 30), True)
    pen.place((circle, 3), 30j)
    for side in sides:
        pen.constrain("PointOnObject", side, 1, circle)
    for side in sides[1:]:
        pen.constrain("Equal", sides[0], side)
    for side, guide in zip(sides, guides, strict=False):
        pen.constrain("PointOnObject", side, 1, guide)
    model = read([pen.done()]).model
    links = analyse_motion(model, at=[10]).links
    assert sorted(round(links[name].omega[0], 6) for name in model.moving_links) == [
        0.5,
        0.5,
        0.5,
        1,
    ]


def test_a_sketch_on_another_plane_inside_a_body(document):
    body = document.addObject("PartDesign::Body", "Body")
    body.Placement = FreeCAD.Placement(FreeCAD.Vector(5, 6, 7), FreeCAD.Rotation(10, 20, 30))
    sketch = sketches.four_bar(document, parent=body)
    sketch.Placement = FreeCAD.Placement(FreeCAD.Vector(1, 2, 3), FreeCAD.Rotation(0, 0, 90))
    document.recompute()
    reading = read([body])
    assert picked(reading, body, f"{sketch.Name}.Edge2") in reading.understood[2].elements
    check(sketch, 3, reading=reading)


def test_picks_count_edges_without_construction_lines(document):
    pen = Pen(document)
    pen.constrain("Horizontal", pen.line(A, D, construction=True))
    crank, *_ = (pen.line(*ends) for ends in ((A, B), (B, C), (C, D)))
    pen.constrain("Angle", crank, SIXTY)
    sketch = pen.done()
    reading = read([sketch])
    labels = {item.key: item.label for item in reading.pickable}
    assert labels[picked(reading, sketch, "Edge1")] == "line 2"
    assert labels[picked(reading, sketch, "Vertex2")] == "the end of line 2"
    assert picked(reading, sketch, "") is None


def test_helpers_and_reference_dimensions_take_no_part(document):
    pen, _ = on_placed_pivot(document)
    diagonal = pen.line(B, D, construction=True)
    pen.sketch.setDriving(constraint_index(pen.sketch, "Distance", diagonal), False)
    pen.line(-50 - 50j, -20 - 50j)
    pen.sketch.addGeometry(Part.Ellipse(vector(-80 + 0j), 10, 5))
    reading = check(pen.done(), 3)
    labels = {item.key: item.label for item in reading.pickable}
    ignored = {labels[key] for item in reading.ignored for key in item.elements}
    assert ignored == {"line 4", "line 5", "curve 6"}


def test_a_point_on_a_cam_is_refused_by_name(document):
    pen = Pen(document)
    cam = pen.sketch.addGeometry(Part.Ellipse(vector(0j), 60, 30))
    pen.constrain("PointOnObject", pen.line(90 + 40j, 30j), 2, cam)
    with pytest.raises(NoMechanism, match="PointOnObject constraint 2, on line 2 and curve 1"):
        read([pen.done()])


def test_links_geared_by_a_constraint_are_refused(document):
    pen, _ = on_placed_pivot(document)
    follower = pen.line(200 + 0j, 200 + (C - D) / 2)
    pen.place((follower, 1), 200 + 0j)
    pen.constrain("Parallel", 2, follower)
    with pytest.raises(NoMechanism, match=r"Parallel constraint \d+ ties moving links"):
        read([pen.done()])


@pytest.mark.parametrize(
    "formulas",
    [
        (None, ".Constraints.theta * 2"),
        ("Sheet.turn", "<<Sizes>>.twice"),
        ("Sheet.A1", "Sheet.A3"),
    ],
)
def test_an_angle_computed_from_the_drive_is_refused(document, formulas):
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.Label = "Sizes"
    for cell, text in (("A1", "60"), ("A2", "=$A$1 * 2"), ("A3", "=A2")):
        sheet.set(cell, text)
    sheet.setAlias("A1", "turn")
    sheet.setAlias("A2", "twice")
    document.recompute()
    pen = Pen(document)
    second = D + cmath.rect(30, 2 * SIXTY)
    top = apex(B, 70, second, 70)
    left, right = pen.line(A, B), pen.line(D, second)
    pen.line(B, top)
    pen.line(second, top)
    pen.place((right, 1), D)
    driven = pen.constrain("Angle", left, SIXTY, name="theta")
    geared = pen.constrain("Angle", right, 2 * SIXTY)
    for number, formula in zip((driven, geared), formulas, strict=True):
        pen.sketch.setExpression(f"Constraints[{number}]", formula)
    with pytest.raises(NoMechanism, match="computed from the same value as the drive"):
        read([pen.done()])


def test_a_dimensioned_plate_is_no_mechanism(document):
    pen = Pen(document)
    corners = (0j, 80 + 0j, 80 + 50j, 50j)
    for n in range(4):
        line = pen.line(corners[n], corners[(n + 1) % 4], length=False)
        pen.constrain("Vertical" if n % 2 else "Horizontal", line)
    pen.constrain("DistanceX", 0, 1, 0, 2, 80.0)
    pen.constrain("DistanceY", 1, 1, 1, 2, 50.0)
    with pytest.raises(NoMechanism, match="nothing in Sketch can move"):
        read([pen.done()])


def test_a_sketch_that_freecad_cannot_solve_is_refused(document):
    pen, _ = on_placed_pivot(document)
    pen.constrain("Distance", 0, 55.0)
    document.recompute()
    with pytest.raises(LinkwrightError, match="cannot solve Sketch"):
        read([pen.sketch])


def test_only_sketches_and_assemblies_are_read(document):
    box = document.addObject("Part::Box", "Box")
    assert not can_read(box)
    with pytest.raises(LinkwrightError, match="Box is no sketch"):
        read([box])
    with pytest.raises(NoMechanism, match="nothing to read"):
        read([Pen(document).done()])


def test_a_crank_and_a_pivot_taken_as_external_points(document):
    crank = Pen(document)
    crank.constrain("Angle", crank.line(A, B), SIXTY)
    post = document.addObject("Part::Vertex", "Post")
    post.X = D.real
    first, pen = crank.done(), Pen(document)
    pen.sketch.addExternal(first.Name, "Vertex2")
    pen.sketch.addExternal(post.Name, "Vertex1")
    pen.constrain("Coincident", pen.line(B, C), 1, -3, 1)
    pen.constrain("Coincident", pen.line(C, D), 2, -4, 1)
    second = pen.done()
    for sketch in (first, second):
        sketch.Placement = FreeCAD.Placement(FreeCAD.Vector(), FreeCAD.Rotation(0, 0, 90))
    document.recompute()
    x, y = analyse_motion(read([first, second]).model, at=[50]).points["C"].position[0]
    assert complex(x, y) == pytest.approx(four_bar_corners(angle=110)[2])


def test_a_pivot_at_the_centre_of_an_external_ellipse(document):
    boss = document.addObject("Part::Ellipse", "Boss")
    boss.Placement.Base = vector(D)
    document.recompute()
    pen = Pen(document)
    pen.sketch.addExternal(boss.Name, "Edge1")
    pen.line(A, B)
    pen.line(B, C)
    pen.constrain("Coincident", pen.line(C, D), 2, -3, 3)
    assert read([pen.done()]).dimensions["A-D"].nominal == 100


@pytest.mark.parametrize("kind", ["Pad", "Pocket", "Revolution", "Extrusion", "bound"])
def test_a_sketch_that_a_solid_is_made_from_is_an_outline(document, kind):
    body = document.addObject("PartDesign::Body", "Body")
    sketch = profile = sketches.four_bar(document, parent=body)
    if kind == "bound":
        profile = body.newObject("PartDesign::ShapeBinder", "Binder")
        profile.Support = [(sketch, "")]
    if kind == "Extrusion":
        document.addObject("Part::Extrusion", "Solid").Base = sketch
    else:
        body.newObject(f"PartDesign::{kind.replace('bound', 'Pad')}", "Solid").Profile = profile
    with pytest.raises(NoMechanism, match="FourBar is the outline of Solid"):
        read([sketch])


def test_a_master_sketch_that_padded_sketches_refer_to_is_read(document):
    body = document.addObject("PartDesign::Body", "Body")
    master = sketches.four_bar(document, parent=body)
    boss = Pen(document, "Boss", body)
    boss.sketch.addExternal(master.Name, "Edge1")
    boss.circle(A, 20)
    body.newObject("PartDesign::Pad", "Pad").Profile = boss.done()
    document.recompute()
    assert "Boss is the outline of Pad" in said(check(master, 3, reading=read([body])).ignored)


def test_a_long_crank_whose_pin_is_a_point_that_an_expression_turns(document):
    """A drag link, so that only the expression tells the pin from the pivot."""
    pin, pivot = cmath.rect(60, 1), 20 + 0j
    knee = apex(pin, 65, pivot, 70)
    for name, radius in (("Pin", 60), ("Post", 20)):
        document.addObject("Part::Vertex", name).X = radius
    document.Pin.setExpression("Placement.Rotation.Angle", "1 rad")
    document.recompute()
    pen = Pen(document)
    for name, place, number in (("Pin", pin, -3), ("Post", pivot, -4)):
        pen.sketch.addExternal(name, "Vertex1")
        pen.ends[place] = (number, 1)
    pen.line(A, pin, length=False)
    pen.line(A, pivot, length=False)
    pen.line(pin, knee)
    pen.line(knee, pivot)
    sketch, turns = pen.done(), iter(range(2, 22, 2))

    def step():
        document.Pin.setExpression("Placement.Rotation.Angle", f"1 rad + {next(turns)} deg")

    assert_follows(read([sketch]), sketch, step, 20)
