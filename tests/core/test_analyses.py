"""The table of analyses, and that its front ends agree."""

import json
from dataclasses import replace

import pytest

from linkwright import Dimension, load, save, write_report
from linkwright.analyses import ANALYSES, usual_analyses
from linkwright.cli.analysing import FORMS
from linkwright.cli.main import main
from linkwright.examples import example_path
from support.linkages import four_bar


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_each_option_is_an_argument_of_its_analysis(analysis):
    assert {option.form for option in analysis.options} <= set(FORMS)
    passed = {option.keyword for option in analysis.options if option.form != "limits"}
    assert passed <= set(analysis.parameters)


def exact_bearing(stated):
    model = load(example_path("eccentric-bearing"))
    rings = tuple(
        replace(ring, eccentricity=Dimension(ring.eccentricity.nominal, stated=stated))
        for ring in model.rings
    )
    offset = Dimension(model.offset.nominal, stated=stated)
    return replace(model, rings=rings, offset=offset, general_tolerance=None)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("model", "status"),
    [
        (replace(four_bar(40, 120, 80, 100), dimensions={}), "doubtful"),
        (four_bar(40, 120, 80, 100, tolerance=0), "good"),
        (four_bar(40, 120, 80, 100, tolerance=0.1), "good"),
        (exact_bearing(stated=False), "doubtful"),
        (exact_bearing(stated=True), "good"),
    ],
)
@pytest.mark.usefixtures("without_pictures")
def test_nothing_is_green_until_a_tolerance_is_given(model, status, tmp_path, capsys):
    decisive = usual_analyses(model)[0]
    save(model, tmp_path / "m.toml")
    assert main([decisive.command, str(tmp_path / "m.toml"), "--json"]) == (status != "good")
    assert json.loads(capsys.readouterr().out)["status"] == status
    assert decisive.report(decisive.run(model)).status == status
    if status == "doubtful":
        assert write_report(model, tmp_path).status == status
