"""A joint type is a row: each one goes through the model file, every analysis and every writer.

Each type takes a place in the same offset slider-crank, whose position is known in closed form.
"""

import csv
import io
import json
from dataclasses import dataclass, replace
from itertools import product
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest

import linkwright as lw
from linkwright.kinematics.shape.geometry import Shapes
from linkwright.model.joints import JOINT_TYPES, Freedom, JointType
from linkwright.output.layout import lay_out
from linkwright.output.writers.csv_text import table_as_csv
from linkwright.output.writers.dxf import part_as_dxf, sheets_as_dxf
from linkwright.output.writers.html import report_page
from linkwright.output.writers.json_text import report_as_json
from linkwright.output.writers.svg import sheet_as_svg
from linkwright.output.writers.text import report_as_text
from linkwright.present.linkage.misfit import present_misfit
from linkwright.present.linkage.mobility import present_mobility
from linkwright.present.linkage.motion import present_motion
from linkwright.present.linkage.self_align import cure_text, present_self_align
from support.linkages import without_play
from support.machines import report_of, sheets_and_files

CRANK, ROD, OFFSET, TRAVEL = 30, 53, 28, 20
"""The crank only rocks: a linkage with a screw that turns fully is followed for 200 turns."""
X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
SLIDE, BALL = Freedom("slide"), Freedom("ball")
NEW_ROWS = [
    JointType("ball-in-groove", "SP", (SLIDE, BALL), "centre", "a ball in a groove"),
    JointType("groove-on-ball", "PS", (BALL, SLIDE), "centre", "a groove on a ball"),
]


@dataclass
class Case:
    joints: list[lw.Joint]
    redundant: int
    """By Malyshev's formula, q = 1 − 6n + Σk·pₖ."""
    floats: bool = False
    """The loop can give along z."""


def pin(kind, *axes):
    return lw.Joint("A", kind, "A", ("crank", "rod"), *axes)


def guide(kind="prismatic", links=("ground", "slider"), axis=X, **more):
    return lw.Joint("guide", kind, "B", links, axis, **more)


def aligned(kind, *axes):
    return lw.Joint("aligned", kind, "A", ("ground", "rod"), *axes)


BALL_AT_B = lw.Joint("B", "spherical", "B", ("rod", "slider"))
CASES = {
    "revolute": Case([guide(), pin("revolute")], 3),
    "prismatic": Case([guide(links=("slider", "ground"))], 3),
    "cylindrical": Case([guide(), pin("cylindrical")], 2, floats=True),
    "spherical": Case([guide(), pin("spherical")], 1),
    "universal": Case([guide(), pin("universal", Z, (45, -28, 0))], 2),
    "pin-in-slot": Case([guide("pin-in-slot", ("ground", "rod"))], 3),
    "planar": Case([guide("planar", axis=Y)], 1, floats=True),
    "helical": Case([guide("helical", pitch=200), BALL_AT_B], 1),
    "line-on-plane": Case([guide("line-on-plane", ("ground", "rod"), Y)], 1, floats=True),
    "point-on-plane": Case([guide("point-on-plane", ("ground", "rod"), Y)], 0, floats=True),
    "parallel": Case([guide(), aligned("parallel", Z)], 5),
    "angle": Case([guide(), aligned("angle", X, Z)], 4),
    "ball-in-groove": Case([guide("ball-in-groove", ("ground", "rod"))], 1),
    "groove-on-ball": Case([guide("groove-on-ball", ("rod", "ground"))], 1),
}


@pytest.fixture(autouse=True)
def _new_rows(monkeypatch):
    for row in NEW_ROWS:
        monkeypatch.setitem(JOINT_TYPES, row.name, row)


def slider_crank(joints):
    links = {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"]}
    links |= {"slider": ["B"]} if "slider" in joints[0].links else {}
    return lw.Linkage(
        "slider-crank",
        {"O": (0, 0), "A": (CRANK, 0), "B": (CRANK + 45, -OFFSET)},
        links,
        tuple(joints),
        (lw.Drive("O", travel=(0, TRAVEL)),),
        {"O-A": lw.parse_dimension("30 ±0.05"), "A-B": lw.parse_dimension("53 ±0.1")},
        limits={"B.x": lw.Limit(-0.3, 0.3, about_nominal=True)},
    )


def position(degrees, crank=CRANK, rod=ROD):
    angle = np.radians(degrees)
    return crank * np.cos(angle) + np.sqrt(rod**2 - (crank * np.sin(angle) + OFFSET) ** 2)


def at_corners(degrees, on_crank, on_rod):
    errors = product((-on_crank, on_crank), (-on_rod, on_rod))
    return np.array([position(degrees, CRANK + a, ROD + b) for a, b in errors])


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*JOINT_TYPES, *(row.name for row in NEW_ROWS)])
def test_a_type_goes_through_every_analysis_and_writer(name, tmp_path):
    case = CASES[name]
    lw.save(built := slider_crank(case.joints), tmp_path / "model.toml")
    model = lw.load(tmp_path / "model.toml")
    assert set(model.joints) == set(built.joints)

    inputs = np.array([0.0, 8, TRAVEL])
    motion = lw.analyse_motion(model, at=inputs, outputs=["B.x"])
    assert motion.outputs["B.x"].value == pytest.approx(position(inputs))

    allow = [
        "cylindrical",
        "spherical",
        "universal" if name == "line-on-plane" else "ball-in-groove",
    ]
    cures = lw.self_align(model, allow=allow)
    assert (cures.before.mobility, cures.before.redundant) == (1, case.redundant)
    cured = lw.analyse_mobility(cures.pick(1))
    assert (cured.mobility, cured.redundant) == (1, 0)

    longer = lw.analyse_misfit(model, "A-B=0.2", steps=3)
    moved = position(longer.input, rod=ROD + 0.2) - position(longer.input)
    assert longer.cases[0].points["B"][:, 0] == pytest.approx(moved)
    misfit = lw.analyse_misfit(model, "O.shift.z=0.1", steps=3)
    assert misfit.cases[0].strained != case.floats

    tolerances = lw.analyse_tolerance(model, outputs=["B.x"], at=inputs, samples=10)
    corners = at_corners(inputs, 0.05, 0.1)
    extremes = np.column_stack([corners.min(axis=0), corners.max(axis=0)])
    assert tolerances.outputs["B.x"].worst_case == pytest.approx(extremes)

    allocation = lw.allocate(without_play(model), guarantee=False, keep=list(Shapes(model).implied))
    widths = (allocation.model.dimensions[key].half_width for key in ("O-A", "A-B"))
    sweep = np.linspace(0, TRAVEL, 61)
    assert 0.28 < np.abs(at_corners(sweep, *widths) - position(sweep)).max() <= 0.3

    reports = [
        present_motion(motion),
        present_mobility(cures.before),
        present_self_align(cures),
        present_misfit(misfit),
        report_of(tolerances),
        report_of(allocation),
    ]
    check_reports(reports, case)
    check_drawing(model, motion, reports, name)


def check_reports(reports, case):
    for report in reports:
        assert report.headline.split()[0] in report_as_text(report)
        assert json.loads(report_as_json(report))["summary"] == report.headline
    rows = [
        row
        for report in reports
        for table in report.tables
        for row in csv.reader(io.StringIO(table_as_csv(table)))
    ]
    assert [row[2] for row in rows if row[0] == "Redundant in space"] == [str(case.redundant)]


def check_drawing(model, motion, reports, name):
    drawing, parts = sheets_and_files(model)
    sheets = lay_out(drawing)
    words = [text for s in sheets for text in ElementTree.fromstring(sheet_as_svg(s)).itertext()]
    assert name in words
    assert name in sheets_as_dxf(sheets, "R12").decode("latin-1")
    assert name in report_page("", [replace(report, plots=()) for report in reports], sheets, ())
    (rod,) = (part for part in parts if part.name == "rod")
    cut = ezdxf.read(io.StringIO(part_as_dxf(rod, "R12").decode("latin-1"))).modelspace()
    holes = [0] if name == "line-on-plane" else [0, ROD]
    assert sorted(hole.dxf.center.x for hole in cut.query("CIRCLE")) == pytest.approx(holes)


@pytest.mark.parametrize("row", NEW_ROWS, ids=lambda row: row.name)
def test_a_new_type_is_offered_as_a_cure(row):
    # A ball that can float along the pin frees two tilts and one shift: all three constraints.
    found = lw.self_align(slider_crank([guide()]), allow=[row.name], keep=["O", "B", "guide"])
    (cure,) = found.solutions
    link = "rod" if row.freedoms[0] == BALL else "crank"
    assert cure_text(cure) == f"{row.usual_part} at A (groove along z in {link})"
    assert lw.analyse_mobility(cure.model).redundant == 0


@pytest.mark.parametrize("name", ["pin-in-slot", *(row.name for row in NEW_ROWS)])
def test_chebyshev_counts_a_higher_pair_once(name):
    found = lw.analyse_mobility(slider_crank(CASES[name].joints))
    assert found.flat_pairs == {5: 2, 4: 1}
    assert found.chebyshev == 3 * 2 - 2 * 2 - 1
