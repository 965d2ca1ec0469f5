"""Sheets, cut files and solids are views of one list of parts."""

from dataclasses import replace
from importlib import import_module

import pytest

import linkwright as lw
from linkwright.examples import example_path
from linkwright.model.dimensions.text import parse_clearance
from linkwright.model.kinds import KINDS
from linkwright.parts.build import build_machine
from linkwright.present.shop.lists import cut_files
from support.linkages import four_bar


def part_named(machine, name):
    (part,) = (part for part in machine.parts if part.name == name)
    return part


def test_a_size_is_given_or_proposed():
    model = four_bar(30, 95, 70, 90, tolerance=0.05)
    fit = parse_clearance("12 H8/f7")
    joints = tuple(replace(j, clearance=fit) if j.name == "A" else j for j in model.joints)
    machine = build_machine(replace(model, joints=joints))
    stated, left_open = part_named(machine, "Pin A"), part_named(machine, "Pin B")
    assert (stated.is_proposed("diameter"), left_open.is_proposed("diameter")) == (False, True)
    assert stated.sizes["diameter"].dimension.nominal == 12
    assert part_named(machine, "crank").is_proposed("thickness")
    # What is checked has the play of the proposed pins; what the user stated is left alone.
    assert all(joint.clearance for joint in machine.model.joints)
    assert [joint.name for joint in machine.stated.joints if joint.clearance] == ["A"]


def test_parts_lie_where_the_linkage_is_drawn():
    model = four_bar(30, 95, 70, 90, tolerance=0.05)
    machine = build_machine(model)
    for name, point in model.points.items():
        pin = part_named(machine, f"Pin {name}")
        assert pin.centre == pytest.approx(complex(*point[:2]))
        for link in (link for link, points in model.links.items() if name in points):
            plate = part_named(machine, link)
            assert pin.start <= plate.start < plate.end <= pin.end


@pytest.mark.parametrize(
    "name", ["four-bar", "eccentric-bearing", "rolling-eccentric", "planetary-linked"]
)
def test_each_cut_file_is_of_a_part_that_is_made(name):
    machine = build_machine(lw.load(example_path(name)))
    made = {part.blank.name for part in machine.parts if part.blank and not part.standard}
    assert {file.name for file in cut_files(machine)} == made != set()


@pytest.mark.parametrize(
    "table",
    [
        "checking._CHECKED_BY",
        "editing.model_choices._SPLITS",
        "model.conversion._CHANGES",
        "parts.build._BUILDERS",
        "present.reading._HEADLINES",
        "reporting._RESULTS",
    ],
)
def test_a_table_of_kinds_has_them_all(table):
    module, _, name = table.rpartition(".")
    assert getattr(import_module(f"linkwright.{module}"), name).keys() == KINDS.keys()
