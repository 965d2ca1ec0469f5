import math
from dataclasses import astuple, replace
from itertools import product

import numpy as np
import pytest
from scipy.linalg import null_space

from linkwright import (
    Drive,
    LinkwrightError,
    analyse_mobility,
    analyse_motion,
    capacity,
    self_align,
)
from linkwright.present.linkage.self_align import present_self_align
from support.structures import (
    ACROSS,
    ALONG,
    bennett,
    chain,
    elsewhere,
    four_bar,
    in_line,
    linkage,
    pinned,
    pinned_unit,
    pumping_unit,
    retyped,
    slider_crank,
    three_cranks,
    tilter,
)

BOTH = ("cylindrical", "spherical")


def types(cure):
    return {joint.name: joint.type for joint in cure.changes}


def assignments(cures):
    return {frozenset(types(cure).items()) for cure in cures}


def by_link_twists(model):
    """Freedoms and redundant constraints from a twist for each link, without any loops."""
    links, rows = list(model.links), []
    for joint in model.joints:
        spot, axis = np.divide(model.points[joint.at], 1000), np.array(joint.axis)
        turns = {"spherical": np.eye(3), "prismatic": []}.get(joint.type, [axis])
        allowed = [[*turn, *np.cross(spot, turn)] for turn in turns]
        allowed += [[0, 0, 0, *axis]] * (joint.type in ("prismatic", "cylindrical"))
        for blocked in null_space(allowed).T:
            rows.append(row := np.zeros((len(links), 6)))
            row[[links.index(link) for link in joint.links]] = blocked, -blocked
    matrix = np.array(rows)[:, 1:].reshape(len(rows), -1)
    rank = np.linalg.matrix_rank(matrix, 1e-9)
    return matrix.shape[1] - rank, len(rows) - rank


def by_brute_force(model, names, choices, mobility):
    found = set()
    for chosen in product(choices, repeat=len(names)):
        changes = dict(zip(names, chosen, strict=True))
        freedoms, redundant = by_link_twists(retyped(model, **changes))
        if not redundant and freedoms <= mobility:
            found.add(frozenset((n, t) for n, t in changes.items() if t != model.joint(n).type))
    return found


def test_the_tilters_table_of_cylindrical_pairs():
    result = self_align(tilter(), allow=["cylindrical"], keep=["A", "guide"])
    assert [astuple(row) for row in result.table] == [
        (1, 5, 5, 5, 0, 0),
        (2, 8, 4, 4, 0, 0),
        (2, 2, 4, 5, 1, 0),
        (3, 10, 3, 4, 1, 0),
        (4, 5, 2, 4, 2, 0),
        (5, 1, 1, 4, 3, 0),
    ]
    assert (result.solutions, result.least_redundant, result.complete) == ((), 4, True)
    assert "must be parallel" in " ".join(present_self_align(result).notes)


def test_the_tilters_24_schemes_are_those_that_brute_force_finds():
    result = self_align(tilter(), allow=BOTH, keep=["A", "guide"])
    assert len(result.solutions) == 24
    assert assignments(result.solutions) == by_brute_force(
        tilter(), "BCDIF", ("revolute", *BOTH), 1
    )
    changes = [len(cure.changes) for cure in result.solutions]
    assert changes == sorted(changes)
    moved = self_align(
        elsewhere(tilter(), np.random.default_rng(2)), allow=BOTH, keep=["A", "guide"]
    )
    assert assignments(moved.solutions) == assignments(result.solutions)


def test_a_linkage_with_idle_freedoms_may_keep_them():
    model = retyped(tilter(), **dict.fromkeys("BCDIF", "cylindrical"))
    result = self_align(model, allow=["spherical"], keep=["A", "guide"])
    every = by_brute_force(model, "BCDIF", BOTH, 4)
    working = {
        each
        for each in every
        if (found := analyse_mobility(retyped(model, **dict(each)))).mobility - found.idle == 1
    }
    assert working
    assert assignments(result.solutions) == working


def has_pins(cure, pins):
    def same(joint):
        axes = np.abs(np.sum(np.multiply((joint.axis, joint.second_axis), pins[joint.name[0]]), 1))
        return joint.type == "universal" and np.allclose(axes, 1)

    return set(types(cure)) == {"A", "A1", "B", "B1"} and all(map(same, cure.changes))


def test_both_remedies_of_the_pumping_unit_are_found_and_the_blocked_one_is_not():
    solutions = self_align(pumping_unit()).solutions
    assert types(solutions[0]) == {"A": "spherical", "A1": "spherical"}
    lower = ((0, 0, 1), ACROSS)
    assert any(has_pins(cure, {"A": lower, "B": (ALONG, ACROSS)}) for cure in solutions)
    for blocking in ((ACROSS, (0, 0, 1)), ((0, 0, 1), ACROSS)):
        assert not any(has_pins(cure, {"A": lower, "B": blocking}) for cure in solutions)


def test_blocked_pins_are_turned():
    result = self_align(pinned_unit(pinned(ACROSS, (0, 0, 1))), allow="universal", keep="O")
    assert analyse_mobility(result.pick(1)).redundant == 0


@pytest.mark.sweep
@pytest.mark.parametrize("build", [four_bar, slider_crank, tilter, pumping_unit])
def test_cures_are_self_aligning_and_keep_the_motion(build):
    model = build()
    model = replace(model, drives=model.drives or (Drive("A"),))
    solutions = self_align(model).solutions
    inputs = [20, 130, 250]
    before = analyse_motion(model, at=inputs)
    for cure in solutions[:: len(solutions) // 3]:
        found = analyse_mobility(cure.model)
        assert (found.mobility, found.redundant) == (1, 0)
    after = analyse_motion(solutions[0].model, at=inputs)
    for name, point in before.points.items():
        assert after.points[name].position[:, :2] == pytest.approx(point.position[:, :2], abs=1e-5)


def test_a_scheme_that_loses_rank_in_the_range_is_rejected():
    # A slider that may roll lets the crank pin move sideways, except with the pin on its axis.
    wanted = {"A": "spherical", "guide": "cylindrical"}
    result = self_align(slider_crank(), allow=BOTH)
    assert wanted not in map(types, result.solutions)
    cure = next(cure for cure in result.rejected if types(cure) == wanted)
    assert cure.singular_inputs == pytest.approx([180 - 53.13, 360 - 53.13], abs=10)
    short = replace(slider_crank(), drives=(Drive("O", travel=(0, 90)),))
    assert wanted in map(types, self_align(short, allow=BOTH).solutions)


def test_an_idle_freedom_is_offered_when_nothing_else_reaches_zero():
    result = self_align(four_bar(), allow=["spherical"])
    assert (result.solutions, result.least_redundant) == ((), 0)
    best = result.nearest[0]
    assert (types(best), best.added_idle) == ({"A": "spherical", "B": "spherical"}, 1)
    assert {(cure.redundant, cure.added_idle) for cure in result.nearest} == {(0, 1), (1, 0)}


def test_an_idle_freedom_must_not_move_a_tracing_point():
    plain = four_bar()
    links = {**plain.links, "coupler": ("A", "B", "T")}
    traced = replace(plain, points={**plain.points, "T": (30, 80)}, links=links)
    assert self_align(traced, allow="spherical", keep=["O", "C"]).least_redundant == 1


def test_a_constraint_in_the_plane_needs_a_slot():
    assert self_align(three_cranks(), allow=BOTH).least_redundant == 1
    result = self_align(three_cranks(), allow=[*BOTH, "pin-in-slot"])
    assert result.solutions or result.rejected
    assert all("pin-in-slot" in types(c).values() for c in result.solutions + result.rejected)


def test_several_freedoms_and_no_drive():
    points = {"O": (0, 0), "A": (-10, 40), "B": (40, 80), "C": (95, 45), "D": (80, 0)}
    model = linkage(points, {"ground": "OD", "a": "OA", "b": "AB", "c": "BC", "d": "CD"})
    result = self_align(model, allow=BOTH)
    # A ball at any joint, and a floating pin at any other.
    assert len(result.solutions) == 5 * 4
    assert "only near the drawn pose" in " ".join(present_self_align(result).notes)


def test_a_structure_and_a_flat_drawing():
    assert len(self_align(in_line((40, 30)), allow=BOTH).solutions) == 3 * 2
    flat, turned = (
        self_align(four_bar(a, np.add(a, (100, 0))), allow=BOTH) for a in ((30, 0), (18, 24))
    )
    assert assignments(flat.solutions) == assignments(turned.solutions) != set()


def test_a_cure_is_found_when_all_the_shortest_fail(monkeypatch):
    monkeypatch.setattr(capacity, "CURES", 30)
    result = self_align(chain(3, (30, 0)))
    assert len(result.rejected) == 30
    assert by_link_twists(result.pick(1))[1] == 3, "only the three of the flat pose itself"


def test_a_rounded_mechanism_is_not_cured_as_a_structure():
    with pytest.raises(LinkwrightError, match="ten digits"):
        self_align(bennett(4))


def test_a_self_aligning_linkage_needs_nothing():
    for model in (
        pumping_unit(A="spherical", A1="spherical"),
        linkage({"O": (0, 0)}, {"ground": "O", "wheel": "O"}),
    ):
        result = self_align(model, allow="spherical")
        assert (result.least_redundant, result.cures, result.solutions[0].changes) == (0, (), ())
        assert present_self_align(result).status == "good"


def test_a_long_list_is_cut_short_and_says_so(monkeypatch):
    monkeypatch.setattr(capacity, "CURES", 50)
    shares = []
    result = self_align(chain(4), progress=lambda share, _: shares.append(share))
    assert len(result.solutions) + len(result.rejected) == 50
    assert "cut short" in " ".join(present_self_align(result).notes)
    assert shares == sorted(shares)
    assert analyse_mobility(result.pick(1)).redundant == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [({"allow": ["sphericl"]}, "'spherical'"), ({"keep": ["Z"]}, "'Z'"), ({"allow": []}, "one")],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(LinkwrightError, match=message):
        self_align(four_bar(), **options)


def test_every_cure_of_bennetts_linkage_goes_slack_where_it_lies_flat():
    # There the branches only touch, so no determinant changes its sign.
    model = replace(bennett(), drives=(Drive("A"),))
    result = self_align(model)
    assert not result.solutions
    flat = 180 - math.degrees(1.1)
    inputs = [20, flat, flat + 0.01, 250]
    before, after = (analyse_motion(each, at=inputs) for each in (model, result.rejected[0].model))
    assert [pose.input for pose in after.flat_poses] == pytest.approx([flat, flat + 180], abs=0.01)
    assert after.points["C"].position == pytest.approx(before.points["C"].position, abs=1e-6)
