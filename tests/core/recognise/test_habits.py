"""Ways of drawing a linkage other than as a closed loop of ordinary lines on a level frame."""

import cmath
import itertools
import math
from dataclasses import replace

import pytest

from linkwright.kinematics.motion import analyse_motion
from linkwright.recognise.choices import DriveChoice
from linkwright.recognise.source import Element
from support.drafting import (
    A,
    B,
    C,
    D,
    Draft,
    assumed,
    driven,
    fixed_pivots,
    four_bar,
    key_of,
    picking,
    place_of,
    refusal,
)

KNEES = (0j, 60 + 0j, 120 + 80j, 200 + 20j, 230 + 60j)


def chain(places=KNEES, **how):
    draft = Draft()
    for ends in itertools.pairwise(places):
        draft.line(*ends, **how)
    return draft


@pytest.mark.parametrize("angles", [(), (0,), (0, 1, 2, 3)])
def test_each_joint_of_an_open_chain_is_driven(angles):
    draft = chain()
    for number in angles:
        draft.constrain("Angle", (number, 0))
    reading = draft.read()
    assert driven(reading.model) == list(KNEES[:4])
    assert "read as an open chain" in assumed(reading)


def test_a_level_first_line_is_the_body_that_carries_a_leg():
    draft = chain(KNEES[:4])
    draft.constrain("Horizontal", (0, 0))
    assert driven(draft.read().model) == list(KNEES[1:3])


def test_two_fingers_on_one_wrist():
    draft = chain(KNEES[:3])
    draft.line(KNEES[1], 130 - 60j)
    model = draft.read().model
    assert driven(model) == [0, 60, 60]
    assert len({drive.joint for drive in model.drives}) == 3


def test_a_picked_line_of_an_open_chain_turns_at_the_joint_that_carries_it():
    first = chain().read()
    drives = tuple(DriveChoice(key_of(first, f"line {n}")) for n in (4, 3, 2, 1))
    assert driven(chain().read(replace(first.choices, drives=drives)).model) == list(KNEES[3::-1])


@pytest.mark.parametrize("pins", [(A, B, C, D), (A, D), (A, A, B, C)])
def test_a_construction_skeleton_with_circles_for_its_pins(pins):
    draft = four_bar()
    draft.elements = [replace(line, construction=True) for line in draft.elements]
    for count, place in enumerate(pins):
        draft.circle(place, 6 + count)
    model = draft.read().model
    assert (fixed_pivots(model), driven(model), model.joint("A").diameter) == ({A, D}, [A], 6)


def external(draft, place, shape="point", **marks):
    number = -3 - sum(element.number < 0 for element in draft.elements)
    where = {"start": place} if shape == "point" else {"centre": place, "radius": 3}
    draft.elements.append(Element(number, shape, **where, **marks))


@pytest.mark.parametrize("shape", ["point", "circle"])
@pytest.mark.parametrize("pivot", ["external", "placed", "on an axis", "on a frame"])
def test_a_crank_pin_that_is_external(shape, pivot):
    draft = Draft()
    draft.line(A, B, length=False)
    draft.line(B, C)
    draft.line(C, D)
    if pivot == "external":
        external(draft, D)
    elif pivot == "placed":
        draft.place((2, 2))
    elif pivot == "on an axis":
        draft.constrain("PointOnObject", (2, 2), (-1, 0))
        draft.constrain("DistanceX", (2, 2))
    else:
        draft.constrain("Horizontal", (draft.line(A, D), 0))
    external(draft, B, shape)
    model = draft.read().model
    assert (fixed_pivots(model), driven(model)) == ({A, D}, [A])
    turned = analyse_motion(model, at=[90]).points["B"].position[0]
    assert turned == pytest.approx([-40, 30])


def drag_link(tilt, turn, *, frame_first=True):
    """A frame of 20, cranks of 60 and 70, and a coupler of 65; `turn` is from the x axis."""
    pivot, pin = cmath.rect(20, math.radians(tilt)), cmath.rect(60, math.radians(turn))
    span = abs(pivot - pin)
    along = (65**2 - 70**2 + span**2) / (2 * span)
    knee = pin + (pivot - pin) / span * complex(along, math.sqrt(65**2 - along**2))
    draft = Draft()
    for end in (pivot, pin)[:: 1 if frame_first else -1]:
        draft.line(A, end)
    draft.line(pin, knee)
    draft.line(knee, pivot)
    return draft, pivot


def posed_drag_link(tilt, turn, kinds, *, frame_first=True, set_first=True):
    """`kinds` are the constraints on the frame and on the crank. Also gives their labels."""
    draft, pivot = drag_link(tilt, turn, frame_first=frame_first)
    numbers = (0, 1) if frame_first else (1, 0)
    for number, kind in list(zip(numbers, kinds, strict=True))[:: 1 if set_first else -1]:
        draft.constrain(kind, (number, 2 * kind.startswith("Distance")))
    return draft, pivot, *(f"line {number + 1}" for number in numbers)


@pytest.mark.sweep
@pytest.mark.parametrize("tilt", range(-170, 180, 25))
@pytest.mark.parametrize("frame_first", [True, False])
def test_a_drag_link_asks_for_its_frame_however_that_is_tilted(tilt, frame_first):
    poses = [
        (tilt + 100, "Angle"),
        (tilt - 60, "Angle"),
        (tilt + 85, "DistanceX"),
        (90, "Vertical"),
    ]
    for (turn, kind), set_first in itertools.product(poses, (True, False)):
        draft, *_ = posed_drag_link(
            tilt, turn, ("Angle", kind), frame_first=frame_first, set_first=set_first
        )
        refusal(draft, "either line 1 or line 2 could be the frame")


@pytest.mark.parametrize(
    ("tilt", "turn", "kinds"),
    [
        (20, 75, ("Angle", "Angle")),
        (70, 170, ("Angle", "Angle")),
        (70, 170, ("DistanceY", "DistanceX")),
        (20, 90, ("Angle", "Vertical")),
        (0, 90, ("Horizontal", "Vertical")),
    ],
)
def test_picking_the_frame_or_the_crank_settles_a_drag_link(tilt, turn, kinds):
    draft, pivot, frame, crank = posed_drag_link(tilt, turn, kinds, frame_first=False)
    error = refusal(draft, "could be the frame")
    for choices in (picking(error, ground=[frame]), picking(error, turn=[crank])):
        model = draft.read(choices).model
        assert sorted(fixed_pivots(model), key=abs) == pytest.approx([A, pivot])
        assert driven(model) == [A]


def test_a_level_line_is_the_frame_and_the_reading_says_so():
    draft, *_ = posed_drag_link(70, 180, ("Angle", "Horizontal"))
    assert "so line 1 turns and line 2 is the frame" in assumed(draft.read())


def test_a_blocked_line_is_the_frame():
    draft, pivot, *_ = posed_drag_link(70, 170, ("Block", "Angle"))
    assert sorted(fixed_pivots(draft.read().model), key=abs) == pytest.approx([A, pivot])


def test_two_cranks_on_one_pivot_are_both_picked_as_drives():
    draft, _, *cranks = posed_drag_link(20, 110, ("Angle", "Angle"))
    model = draft.read(picking(refusal(draft, "or both as drives"), turn=cranks)).model
    assert (fixed_pivots(model), driven(model), len(model.moving_links)) == ({A}, [A, A], 4)
    draft.constraints[-2:] = [replace(c, name="motor") for c in draft.constraints[-2:]]
    for each in (model, draft.read().model):
        # With both cranks at one speed, the loop turns as a whole.
        for name, point in analyse_motion(each, at=[90]).points.items():
            assert complex(*point.position[0]) == pytest.approx(1j * place_of(each, name))


def test_a_frame_of_two_square_lines_is_no_crank():
    draft = Draft()
    draft.constrain("Angle", (draft.line(A, B), 0))
    draft.line(B, C)
    draft.line(C, D - 20j)
    draft.constrain("Vertical", (draft.line(A, -20j), 0))
    draft.constrain("Horizontal", (draft.line(-20j, D - 20j), 0))
    assert fixed_pivots(draft.read().model) == {A, D - 20j}


@pytest.mark.parametrize("mark", ["named frame", "construction", "named crank", "relative angle"])
def test_a_drag_link_whose_frame_is_plain(mark):
    draft, pivot = drag_link(20, 75)
    if mark == "named frame":
        draft.constraints[0] = replace(draft.constraints[0], name="frame")
    draft.elements[0] = replace(draft.elements[0], construction=mark == "construction")
    draft.constrain("Angle", (0, 0))
    between = ((0, 1), (1, 1)) if mark == "relative angle" else ((1, 0),)
    draft.constrain("Angle", *between, name="theta" * (mark == "named crank"))
    assert sorted(fixed_pivots(draft.read().model), key=abs) == pytest.approx([A, pivot])


@pytest.mark.parametrize("kind", ["Text", "Group"])
def test_lettering_and_groups_are_passed_over_however_large(kind):
    draft = four_bar()
    handle = draft.line(-50j, 100 - 50j, length=False, construction=True)
    strokes = [draft.line(n - 40j, n - 45j, length=False) for n in range(3000)]
    draft.constrain(kind, *((number, 0) for number in (handle, *strokes)))
    reading = draft.read()
    assert reading.model.links == four_bar().read().model.links
    assert "Lettering and groups are passed over" in reading.ignored[0].text


def test_letters_in_outline_do_not_outweigh_the_linkage():
    draft = four_bar()
    letter = (0, 6, 6 + 2j, 2 + 2j, 2 + 8j, 6 + 8j, 6 + 10j, 10j)
    for count in range(80):
        draft.outline([8 * count - 40j + corner for corner in letter])
    reading = draft.read()
    assert reading.model.links == four_bar().read().model.links
    assert "closed shapes beside the mechanism" in reading.ignored[0].text


def five_bar_on_a_frame():
    """Lines 1 and 4 are its cranks."""
    draft = Draft()
    draft.outline((A, B, 80 + 130j, D + 60j, D), length=True)
    draft.constrain("Horizontal", (4, 0))
    return draft


def test_an_upright_second_crank_is_a_post_until_it_is_picked():
    draft = five_bar_on_a_frame()
    draft.constrain("Angle", (0, 0))
    draft.constrain("Vertical", (3, 0))
    first = draft.read()
    assert "Line 4 is read as part of the frame" in assumed(first)
    cranks = tuple(DriveChoice(key_of(first, f"line {n}")) for n in (1, 4))
    assert driven(draft.read(replace(first.choices, drives=cranks)).model) == [A, D]


def test_a_five_bar_that_is_posed_by_its_tool_asks_for_its_cranks():
    draft = five_bar_on_a_frame()
    draft.place((1, 2))
    choices = picking(refusal(draft, "pick the line to turn"), turn=["line 1", "line 4"])
    model = draft.read(choices).model
    assert (fixed_pivots(model), driven(model)) == ({A, D}, [A, D])


@pytest.mark.parametrize("turn", [["line 1"], ["line 1", "line 2"]])
def test_an_arm_that_is_posed_by_its_hand_moves_once_a_line_is_picked(turn):
    draft = chain(KNEES[:3])
    draft.place((1, 2))
    model = draft.read(picking(refusal(draft, "pick a line to turn"), turn=turn)).model
    assert driven(model) == list(KNEES[: len(turn)])
