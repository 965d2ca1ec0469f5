"""What all the commands have in common."""

import io
import json
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest

import linkwright
from linkwright.cli.main import COMMANDS, main
from linkwright.examples import example_path

FOUR_BAR = str(example_path("four-bar"))
MODEL_WRITERS = [
    ["allocate", FOUR_BAR],
    ["self-align", FOUR_BAR],
    ["planetary", str(example_path("planetary-linked"))],
    ["import", "skeleton.dxf", "--ground", "-50,0", "50,0", "--drive", "-50,0"],
    ["new", "four-bar", "--speed", "-60rpm"],
    ["example", "four-bar"],
]
each_writer = pytest.mark.parametrize("words", MODEL_WRITERS, ids=lambda words: words[0])


@pytest.fixture(autouse=True)
def _users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline([(-50, 0), (-30, 30), (60, 70), (50, 0)], close=True)
    drawing.saveas("skeleton.dxf")


@pytest.mark.sweep
@each_writer
def test_an_edited_model_is_replaced_only_on_request(words, capsys):
    path = Path("new/mine.toml")
    words = [*words, "--out", str(path), "--json"]
    assert main(words) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["files"], found["status"]) == ([str(path)], "good")
    written = path.read_bytes()
    assert main(words) == 0

    path.write_bytes(written + b"# edited")
    capsys.readouterr()
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "--replace" in err
    assert path.read_bytes().endswith(b"# edited")

    assert main([*words, "--replace"]) == 0
    assert path.read_bytes() == written


@pytest.mark.sweep
@each_writer
def test_a_model_never_replaces_a_drawing(words, capsys):
    drawn = Path("skeleton.dxf").read_bytes()
    assert main([*words, "--out", "skeleton.dxf", "--replace"]) == 2
    assert "skeleton.toml" in capsys.readouterr().err
    assert Path("skeleton.dxf").read_bytes() == drawn


def test_a_search_that_finds_nothing_says_that_it_wrote_nothing(capsys):
    hopeless = linkwright.Planetary("None", "AA", 3, (2, 2), ratio=9999, teeth_range=(17, 20))
    linkwright.save(hopeless, "search.toml")
    assert main(["planetary", "search.toml", "--out", "chosen.toml", "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert found["files"] == []
    assert "chosen.toml is not written" in found["notes"][-1]
    assert not Path("chosen.toml").exists()


def test_inputs_may_be_negative_or_bear_a_degree_sign(capsys):
    assert main(["motion", FOUR_BAR, "--at", "-30,90°", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["input"] == [-30, 90]


def test_a_name_too_long_for_a_file_is_bad_input():
    assert main(["motion", "a" * 300]) == 2


def test_a_message_holds_no_terminal_codes(capsys):
    assert main(["motion", FOUR_BAR, "--output", "\x1b[2J.angle"]) == 2
    assert "\x1b" not in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_reported():
    command = [sys.executable, "-m", "linkwright", "fit", "25 K7"]
    home = Path(linkwright.__file__).parents[1]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, cwd=home, check=False)
    assert done.returncode == 2
    assert done.stderr.startswith(b"linkwright: cannot write the output")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp866"])
def test_an_old_code_page_loses_no_sign(encoding, monkeypatch):
    printed = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(printed, encoding, write_through=True))
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            main([command, "--help"])
    assert main(["bearing", str(example_path("parallelogram-bearing"))]) == 1
    assert b"b + c - a - d" in printed.getvalue()
    assert b"?" not in printed.getvalue()


@pytest.mark.parametrize(
    ("words", "text", "cause"),
    [
        (["motion"], "#" * 3_000_001, "3,000,000 bytes"),
        (["motion"], "a." * 30_000 + "a = 1", "line 1"),
        (["inspect", str(example_path("eccentric-bearing"))], "1\n" * 20_001, "20,000 lines"),
    ],
    ids=["long model", "deep key", "long table"],
)
def test_huge_files_are_refused_before_they_are_parsed(words, text, cause, capsys):
    Path("huge").write_text(text)
    assert main([*words, "huge"]) == 2
    assert cause in capsys.readouterr().err
