import json

import pytest

from linkwright import load, save
from linkwright.cli.main import main
from support.linkages import four_bar, without_play


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, model, *flags):
        save(model, tmp_path / "model.toml")
        code = main([command, str(tmp_path / "model.toml"), *flags, "--json"])
        out, error = capsys.readouterr()
        return code, json.loads(out) if out else error

    return run


def test_motion_prints_its_keys(run):
    code, found = run("motion", four_bar(60, 50, 70, 100, angle=40), "--at=50,-40,90")
    assert code == 1
    assert (found["full_turn"], found["reachable"]) == (False, [True, True, False])
    assert found["range"] == pytest.approx([-133.8225537293, 53.82255372927])
    assert found["points"]["A"]["position"][1:] == [pytest.approx([60, 0], abs=1e-9), [None, None]]
    assert found["links"]["crank"]["angle"][0] == pytest.approx(90)


def test_tolerance_exits_with_1_unless_guaranteed_and_within_limits(run):
    safe = four_bar(40, 120, 80, 100, angle=0, tolerance=0.1)
    code, found = run("tolerance", safe, "--at=40", "--samples=100")
    assert (code, found["verdict"], found["witness"], found["yield"]) == (0, "guaranteed", None, 1)
    assert found["outputs"]["rocker.angle"]["worst_case"] == [
        pytest.approx([56.8861993135, 57.76100391192])
    ]
    assert run("tolerance", safe, "--samples=100", "--limit", "rocker.angle=+-0.1")[0] == 1
    assert run("tolerance", four_bar(30, 100, 30, 100, tolerance=0.05), "--samples=100")[0] == 1


def test_allocate_writes_the_model(run, tmp_path):
    code, found = run(
        "allocate", without_play(four_bar(40, 70, 70.4, 100)), "--out", str(tmp_path / "new.toml")
    )
    assert code == 0
    assert (
        load(tmp_path / "new.toml").dimensions["A-B"].high
        == found["dimensions"]["A-B"]["high"]
        > 70.09
    )


@pytest.mark.parametrize(
    ("command", "flag", "words"),
    [
        ("motion", "--steps=0", "number of steps"),
        ("motion", "--at=nan", "finite"),
        ("motion", "--output=roker.angle", "'rocker'"),
        ("tolerance", "--samples=1000000000", "number of samples"),
        ("tolerance", "--steps=500000", "number of inputs"),
        ("tolerance", "--limit=B.x", "B.x"),
        ("allocate", "--cost=A-B=-1", "cost of 'A-B'"),
    ],
)
def test_bad_flags_exit_with_2(run, command, flag, words):
    code, message = run(command, four_bar(40, 120, 80, 100), flag)
    assert code == 2
    assert words in message
