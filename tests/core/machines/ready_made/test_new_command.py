import json

import pytest

from linkwright import load
from linkwright.cli.main import main
from linkwright.machines.ready_made.linkages import LINKAGES


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.sweep
@pytest.mark.parametrize("name", LINKAGES)
def test_each_mechanism_is_written_as_a_model_that_moves(name, capsys):
    assert main(["new", name, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["files"] == [f"{name}.toml"]
    assert main(["motion", f"{name}.toml", "--steps", "4"]) == 0


@pytest.mark.parametrize("name", LINKAGES)
def test_help_shows_every_parameter(name, capsys):
    with pytest.raises(SystemExit):
        main(["new", name, "--help"])
    shown = capsys.readouterr().out
    assert all(f"--{p.name.replace('_', '-')} " in shown for p in LINKAGES[name].parameters)


def test_parameters_reach_the_file_and_the_figures(capsys):
    words = ["--side", "30 ±0.02", "--arm", "90", "--crank", "36", "--out", "line.toml"]
    assert main(["new", "--json", "inversor", *words]) == 0
    assert json.loads(capsys.readouterr().out)["line_distance"] == pytest.approx(100)
    assert load("line.toml").dimensions["D-B"].upper == 0.02


def test_without_a_name_the_mechanisms_are_listed(capsys, tmp_path):
    assert main(["new", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)["mechanisms"]
    assert [row["name"] for row in listed] == list(LINKAGES)
    assert not list(tmp_path.iterdir())


def test_an_earlier_file_is_replaced_only_when_asked(capsys):
    main(["new", "four-bar", "--crank", "25"])
    assert main(["new", "four-bar", "--crank", "20"]) == 2
    assert "--replace" in capsys.readouterr().err
    assert load("four-bar.toml").dimensions["O-A"].nominal == 25
    assert main(["new", "four-bar", "--crank", "20", "--replace"]) == 0
    assert load("four-bar.toml").dimensions["O-A"].nominal == 20


def test_a_bad_parameter_writes_nothing(capsys, tmp_path):
    assert main(["new", "slider-crank", "--rod", "-5"]) == 2
    assert "rod: " in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_defaults_converted_to_inches_are_named(capsys):
    main(["new", "slider-crank", "--units", "in", "--crank", "2"])
    assert "rod (140 mm)" in capsys.readouterr().out
