"""Every command, the report and the panels' analysis give one machine the same checklist."""

import json

import pytest

import linkwright as lw
from linkwright.analyses import usual_analyses
from linkwright.cli.main import main
from support.random_machines import random_machine

SEEDS = range(24)
FAMILIES = 8
"""Seeds that differ by this many give machines of one family."""


def outcomes(checks):
    return {name: check["outcome"] for name, check in checks.items()}


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, model, *flags):
        lw.save(model, tmp_path / "model.toml")
        code = main([command, str(tmp_path / "model.toml"), *flags, "--json"])
        found = json.loads(capsys.readouterr().out)
        assert code == (found["status"] != "good")
        return found

    return run


@pytest.mark.parametrize(
    "seed",
    [pytest.param(seed, marks=[pytest.mark.slow] if seed >= FAMILIES else []) for seed in SEEDS],
)
def test_the_commands_and_the_panel_agree(seed, run):
    model = random_machine(seed)
    checked = run("check", model)
    analysis = usual_analyses(model)[0]
    # How the user samples, and which poses are shown, must not change a finding.
    flags = ("--samples=50", "--seed=7", "--steps=5") if analysis.command == "tolerance" else ()
    own = run(analysis.command, model, *flags)
    panel = analysis.answer(model).report
    assert checked["status"] == own["status"] == panel.status
    assert checked["summary"] == own["summary"] == panel.headline
    assert outcomes(checked["checks"]) == outcomes(own.get("checklist") or own["checks"])
    assert outcomes(checked["checks"]) == {check.name: check.outcome for check in panel.checks}


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(FAMILIES))
@pytest.mark.usefixtures("without_pictures")
def test_the_report_agrees(seed, run, tmp_path):
    model = random_machine(seed)
    checked = run("check", model)
    report = run("report", model, "--out", str(tmp_path / "results"))
    assert report["status"] == checked["status"] == lw.check(model).status
    assert outcomes(report["checks"]) == outcomes(checked["checks"])


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % FAMILIES in (1, 4)])
def test_what_forces_finds_to_lock_is_red_in_the_verdict(seed, run):
    model = random_machine(seed)
    locks = run("forces", model)["status"] == "bad"
    assert locks == (lw.check(model).checks["friction"].outcome == "fails")


@pytest.mark.slow
def test_the_sample_has_every_colour_and_each_check_both_passes_and_fails():
    found = [lw.check(random_machine(seed)) for seed in SEEDS]
    assert {each.status for each in found} == {"good", "doubtful", "bad"}
    for name in ("motion", "limits", "friction"):
        assert {each.checks[name].outcome for each in found} >= {"passes", "fails"}
