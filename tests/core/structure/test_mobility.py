from dataclasses import replace

import numpy as np
import pytest

from linkwright import Joint, LinkwrightError, analyse_mobility
from linkwright.present.linkage.mobility import present_mobility, structural_formula
from support.structures import (
    ACROSS,
    FOUR_BAR,
    bennett,
    bricard,
    chain,
    elsewhere,
    four_bar,
    in_line,
    linkage,
    pinned,
    pinned_unit,
    pumping_unit,
    retyped,
    sarrus,
    slider_crank,
    spherical_four_bar,
    three_cranks,
    tilter,
)


def with_shaky_dyad(**dimensions):
    """Three hinges in line on a four-bar's coupler."""
    points = {"O": (0, 0), "A": (10, 25), "B": (95, 60), "C": (100, 0)}
    points |= {"P": (20, 70), "Q": (50, 80), "R": (95, 95)}
    links = FOUR_BAR | {"coupler": "ABPR", "one": "PQ", "two": "QR"}
    return linkage(points, links, drive="O", **dimensions)


def watt_with_stay():
    """Watt's point leaves its line at fifth order, so a guide along it allows no motion."""
    points = {"O": (-100, 30), "A": (0, 30), "M": (0, 0), "B": (0, -30), "C": (100, -30)}
    slot = Joint("slot", "pin-in-slot", "M", ("ground", "coupler"), (0, 1, 0))
    return linkage(points, FOUR_BAR | {"coupler": "ABM"}, slot)


def triad():
    points = {"O": (0, 0), "A": (10, 20), "B": (60, 50), "C": (100, 45), "D": (85, 90)}
    points |= {"P": (130, 0), "Q": (140, 130)}
    links = {"ground": "OPQ", "crank": "OA", "a": "AB", "plate": "BCD", "b": "CP", "c": "DQ"}
    return linkage(points, links, drive="O")


def five_bar():
    points = {"O": (0, 0), "A": (-10, 40), "B": (40, 80), "C": (95, 45), "D": (80, 0)}
    return linkage(points, {"ground": "OD", "a": "OA", "b": "AB", "c": "BC", "d": "CD"})


def arm():
    points = {"O": (0, 0), "A": (50, 0), "B": (90, 30), "T": (120, 0)}
    return linkage(points, {"ground": "O", "a": "OA", "b": "AB", "c": "BT"}, drive="B")


def wedges():
    slides = [("ground", "a", (1, 0, 0)), ("a", "b", (1, 1, 0)), ("ground", "b", (0, 1, 0))]
    joints = [
        Joint(f"s{n}", "prismatic", "PQR"[n], (one, other), axis)
        for n, (one, other, axis) in enumerate(slides)
    ]
    points = {"P": (0, 0), "Q": (30, 10), "R": (50, 40)}
    return linkage(points, {"ground": "", "a": "P", "b": "R"}, *joints)


def screw_jack():
    joints = [
        Joint("thread", "helical", "N", ("screw", "nut"), pitch=4),
        Joint("guide", "prismatic", "G", ("ground", "nut")),
    ]
    points = {"O": (0, 0, 0), "N": (0, 0, 50), "G": (20, 0, 50)}
    return linkage(points, {"ground": "O", "screw": "O", "nut": "N"}, *joints, drive="O")


def sliding_pins():
    return retyped(tilter(), **dict.fromkeys("BCDIF", "cylindrical"))


def twist_blocked():
    return pinned_unit(pinned(ACROSS, (0, 0, 1)))


# Mobility, idle, first-order mobility, redundant in space, redundant in the plane.
KNOWN = {
    "four-bar": (four_bar, 1, 0, 1, 3, 0),
    "at a dead point": (lambda: four_bar((12, 16), (60, 80)), 1, 0, 1, 3, 0),
    "at the input's limit": (lambda: four_bar((20, 60), (60, 30)), 1, 0, 1, 3, 0),
    "flat parallelogram": (lambda: four_bar((30, 0), (130, 0)), 1, 0, 2, 3, 0),
    "folded rhombus": (lambda: four_bar((100, 0), (200, 0)), 1, 0, 2, 3, 0),
    "stretched four-bar": (lambda: four_bar((30, 0), (70, 0)), 0, 0, 2, 4, 1),
    "slider-crank": (slider_crank, 1, 0, 1, 3, 0),
    "three cranks": (three_cranks, 1, 0, 1, 7, 1),
    "three cranks drawn flat": (lambda: three_cranks((40, 0)), 1, 0, 1, 7, 1),
    "three unequal cranks": (lambda: three_cranks(odd=(6, 8)), 0, 0, 1, 7, 1),
    "three askew cranks": (lambda: three_cranks(odd=(9, -4), drive=None), 0, 0, 0, 6, 0),
    "triangle": (lambda: in_line((40, 30)), 0, 0, 0, 3, 0),
    "hinges in line": (in_line, 0, 0, 1, 4, 1),
    "shaky part": (with_shaky_dyad, 1, 0, 2, 7, 1),
    "shaky to fourth order": (watt_with_stay, 0, 0, 1, 7, 1),
    "flat parallelograms in a row": (lambda: chain(4, (30, 0)), 1, 0, 5, 12, 0),
    "five-bar": (five_bar, 2, 0, 2, 3, 0),
    "open chain": (arm, 3, 0, 3, 0, 0),
    "wedges": (wedges, 1, 0, 1, 4, 1),
    "screw jack": (screw_jack, 1, 0, 1, 4, None),
    "triad": (triad, 1, 0, 1, 6, 0),
    "tilter": (tilter, 1, 0, 1, 6, 0),
    "sliding pins": (sliding_pins, 4, 3, 4, 4, 0),
    "rod on balls": (lambda: retyped(four_bar(), A="spherical", B="spherical"), 2, 1, 2, 0, 0),
    "pumping unit": (pumping_unit, 1, 0, 1, 4, None),
    "twist blocked": (twist_blocked, 2, 1, 2, 1, None),
    "Bennett": (bennett, 1, 0, 1, 3, None),
    "Bricard": (bricard, 1, 0, 1, 1, None),
    "Sarrus": (sarrus, 1, 0, 1, 1, None),
    "spherical": (spherical_four_bar, 1, 0, 1, 3, None),
}


def figures(result):
    return (
        result.mobility,
        result.idle,
        result.first_order_mobility,
        result.redundant,
        result.redundant_in_plane,
    )


def notes(model):
    return " ".join(present_mobility(analyse_mobility(model)).notes)


@pytest.mark.sweep
@pytest.mark.parametrize("name", KNOWN)
def test_known_linkages_wherever_and_however_they_are_drawn(name):
    build, *expected = KNOWN[name]
    rng = np.random.default_rng(4)
    for model in (build(), elsewhere(build(), rng), elsewhere(build(), rng)):
        result = analyse_mobility(model)
        assert figures(result) == tuple(expected)
        assert result.certain
        assert sum(each.count for each in result.redundancies) == result.redundant
        grouped = [link for group in result.groups for link in group.links]
        assert sorted([*result.driven_links, *grouped]) == sorted(model.moving_links)
        assert present_mobility(result).headline


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (four_bar((28, 0), (133, 3), O_A=30, A_B=100, C_B=30), (1, 0, 2, 3, 0)),
        (four_bar((20, 20), (125, 26), O_A=30, A_B=100, C_B=30), (1, 0, 1, 3, 0)),
        (four_bar((30, 0), (130, 0), O_A=30, A_B=90, C_B=60), (1, 0, 1, 3, 0)),
        (in_line((42, 7), O_A=40, A_C=60), (0, 0, 1, 4, 1)),
        (in_line(O_A=50, A_C=60), (0, 0, 0, 3, 0)),
        (with_shaky_dyad(O_A=25, C_B=62), (1, 0, 2, 7, 1)),
    ],
)
def test_dimensions_overrule_the_drawing(model, expected):
    result = analyse_mobility(model)
    assert figures(result) == expected
    assert result.certain


def test_links_that_cannot_meet_are_named():
    with pytest.raises(LinkwrightError, match="left and right cannot be joined"):
        analyse_mobility(in_line((40, 10), O_A=30, A_C=40))


def test_a_drive_is_moved_if_only_that_closes_the_loop():
    result = analyse_mobility(four_bar((-30, 5), (40, 40), A_B=50, C_B=50))
    assert (result.mobility, result.drives_kept) == (1, False)


def test_a_singular_pose_gives_both_figures():
    result = analyse_mobility(four_bar((30, 0), (130, 0)))
    assert (result.redundant, result.redundant_as_drawn, result.shaky_links) == (3, 4, ())
    assert "drawn pose is singular" in notes(result.model)


def test_shaky_links_are_named():
    assert analyse_mobility(with_shaky_dyad()).shaky_links == ("one", "two")
    report = present_mobility(analyse_mobility(in_line()))
    assert "shaky structure" in report.headline
    assert report.status == "doubtful"


@pytest.mark.parametrize("model", [bennett(4), bennett(3), three_cranks(odd=(0.003, 0.004))])
def test_a_rounded_mechanism_is_within_typing_precision_of_mobile(model):
    result = analyse_mobility(replace(model, drives=()))
    assert (result.mobility, result.near.mobility) == (0, 1)
    assert "typing precision" in present_mobility(result).headline


@pytest.mark.parametrize(
    "model", [four_bar(), in_line(), in_line((40, 1)), four_bar((30, 0.001), (130, 0.001))]
)
def test_nothing_else_is_called_nearly_mobile(model):
    assert analyse_mobility(model).near is None


@pytest.mark.parametrize("height", [0.01, 0.05, 0.1, 0.3])
def test_a_pose_close_to_a_singular_one_is_an_ordinary_mechanism(height):
    result = analyse_mobility(retyped(four_bar((30, height), (130, height)), A="cylindrical"))
    assert (figures(result), result.near) == ((1, 0, 1, 2, 0), None)


def test_branches_of_different_mobility_are_reported():
    # Peaucellier's rhombus lying flat can open again, or stay folded and swing.
    line = np.array([0.75, 7**0.5 / 4])
    points = {"O": (0, 0), "P": (40, 0), "C": 60 * line, "A": 100 * line, "D": 100 * line}
    links = {"ground": "OP"} | {name: name for name in ("PC", "OA", "OD", "CA", "CD", "AB", "DB")}
    result = analyse_mobility(linkage(points | {"B": 140 * line}, links, drive="P"))
    assert result.branches == (1, 2)
    assert present_mobility(result).status == "doubtful"


def test_a_nearly_flat_triangle_is_nearly_shaky():
    result = analyse_mobility(in_line((40, 0.005)))
    assert (result.first_order_mobility, result.near.first_order_mobility) == (0, 1)


def test_an_unclear_rank_is_admitted():
    report = present_mobility(analyse_mobility(in_line((40, 1e-5))))
    assert report.headline.startswith("Cannot tell")
    assert report.status == "doubtful"


def test_the_counts_are_filled_in():
    result = analyse_mobility(sliding_pins())
    assert (result.chebyshev, result.malyshev, result.loops) == (1, 1, 2)
    formulas = [row[-1] for row in present_mobility(result).tables[0].rows]
    assert "q = W − 6n + 5p₅ + 4p₄ = 1 − 6·5 + 5·2 + 4·5" in formulas
    assert "gives q = 1 and not 4" in notes(sliding_pins())
    assert "gives W = 0 and not 1" in notes(three_cranks())


@pytest.mark.parametrize(
    ("model", "formula"),
    [
        (tilter(), "I(1) → II(2,3) → II(4,5)"),
        (sliding_pins(), "I(1) → II(2,3) → II(4,5)"),
        (
            retyped(tilter(), B="spherical", D="spherical", F="spherical"),
            "I(1) → II(2,3) → II(4,5)",
        ),
        (replace(tilter(), drives=()), "I(1) → II(2,3) → II(4,5)"),
        (triad(), "I(1) → III(2,3,4,5)"),
        (five_bar(), "I(1) → I(4) → II(2,3)"),
        (pumping_unit(), "I(1) → spatial(2,3,4,5)"),
    ],
)
def test_structural_formula(model, formula):
    assert structural_formula(analyse_mobility(model)) == formula


def test_a_spatial_linkage_is_split_loop_by_loop():
    model = retyped(chain(2), **{"P0": "spherical", "G1": {"axis": (0.3, 0, 1)}})
    balls = {joint.name: "spherical" for joint in model.joints if joint.at in ("P1", "P2")}
    groups = analyse_mobility(retyped(model, **balls)).groups
    assert [(g.links, g.assur_class) for g in groups] == [
        (("arm1", "rod1"), None),
        (("arm2", "rod2"), None),
    ]


def test_redundancies_are_located():
    assert "the hinge axes of O, A, B and C must be parallel" in notes(four_bar())
    assert "must meet in one point" in notes(spherical_four_bar())
    assert "the lengths of ground, left and right must agree exactly along x" in notes(in_line())
    shared = [each for each in analyse_mobility(three_cranks()).redundancies if each.loops > 1]
    assert [(each.condition, len(each.joints)) for each in shared] == [("lengths", 6)]
    half_cured = retyped(tilter(), I="spherical", F="cylindrical")
    assert analyse_mobility(half_cured).redundant_joints == ("A", "D", "B", "C")


def test_idle_freedoms_are_described():
    slides = analyse_mobility(sliding_pins()).idle_freedoms
    assert [(idle.links, idle.motion, idle.direction) for idle in slides] == [
        ((link,), "slide", (0, 0, 1)) for link in ("coupler", "lever", "rod")
    ]
    assert "equaliser can spin about the line through" in notes(twist_blocked())


def test_a_drive_on_a_structure_is_a_fault():
    assert present_mobility(analyse_mobility(three_cranks(odd=(9, -4)))).status == "bad"


def test_a_long_chain():
    assert figures(result := analyse_mobility(chain(40))) == (1, 0, 1, 120, 0)
    assert result.certain
    assert result.near is None


def test_rods_that_only_spin_make_no_mechanism():
    points = {"O": (0, 0, 0), "A": (30, 40, 50)}
    rod = linkage(points, {"ground": "OA", "rod": "OA"})
    balls = tuple(replace(joint, type="spherical") for joint in rod.joints)
    headline = present_mobility(analyse_mobility(replace(rod, joints=balls))).headline
    assert "a structure with only 1 idle freedom" in headline
