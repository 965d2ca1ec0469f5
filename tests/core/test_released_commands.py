"""Scripts that call `linkwright` keep working: its flags and JSON keys. See tests/released."""

import argparse
import json
import re
import runpy
import shlex
import shutil
import sys

import pytest

from support.released import RECORDING, RELEASED, hold_names

# Between them, these print every key. They run in a copy of tests/released/format-1.
RUNS = """
allocate examples/four-bar.toml --keep O-A,A-B,O-C --out out.toml
allocate saved/jamming.toml --keep O-A,A-B,O-C
bearing examples/eccentric-bearing.toml
bearing examples/parallelogram-bearing.toml
bearing with-parts/eccentric-bearing.toml
bearing with-parts/locking-bearing.toml
example
example four-bar
fit 25 K7
fit 8 H7/g6
forces with-parts/geared-five-bar.toml --steps 3
forces with-parts/toggle-press.toml --steps 3 --nominal
import ../four-bar.dxf --ground 0,0 90,0 --drive 0,0
inspect examples/parallelogram-bearing.toml examples/parallelogram-bearing-lot.csv
misfit examples/pumping-unit.toml --error A1.phase=1 --steps 3
misfit saved/rssr.toml --error O.tilt.x=1 --steps 3
mobility examples/four-bar.toml
mobility saved/binding.toml
mobility saved/rssr.toml
motion saved/parallelogram.toml --steps 3
motion saved/rocking.toml --at 0
motion saved/rssr.toml --at 0
new
new four-bar --out new-four-bar.toml
new inversor
new pumping-unit
planetary examples/planetary-linked.toml
planetary saved/planetary-search.toml --count 1
planetary saved/planetary-in-vain.toml
planetary saved/planetary-few-teeth.toml --count 1
planetary with-parts/planetary-simple.toml --count 1
report examples/planetary-linked.toml --out report
rolling examples/rolling-eccentric.toml --samples 50
rolling examples/rolling-raceways.toml --samples 50
self-align examples/four-bar.toml
self-align examples/four-bar.toml --allow cylindrical
tolerance examples/four-bar.toml --steps 3 --samples 50
tolerance saved/jamming.toml --steps 3 --samples 50
tolerance saved/three-cranks.toml --steps 3 --samples 50
tolerance with-parts/coupling-rod.toml --steps 3 --samples 50
tolerance with-parts/geared-five-bar.toml --steps 3 --samples 50
""".strip().splitlines()

# The objects whose keys are the model's own names for its points, links, outputs and so on.
NAMED_BY_THE_USER = re.compile(
    r"(motion|tolerance|allocate|misfit|self-align|import) (.*\.)?"
    r"(points|links|outputs|tips|assemblies\[\]|dimensions|witness|sensitivity|share"
    r"|errors|twist|swing|bend|changes|clearances|fits)"
    r"|forces (.*\.)?(joints|couplings|sizes)"
)


def linkwright(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["linkwright", *words])
    with pytest.raises(SystemExit) as ended:
        runpy.run_module("linkwright", run_name="__main__")
    return ended.value.code


def add_keys(found, path, value):
    if isinstance(value, list):
        for item in value:
            add_keys(found, f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            name = "*" if NAMED_BY_THE_USER.fullmatch(path) else re.sub(r"plan_\d+", "plan_N", key)
            found.setdefault(path, set()).add(name.replace(" ", "·"))
            add_keys(found, f"{path}.{name}", item)


@pytest.mark.usefixtures("without_pictures")
def test_every_json_key_is_still_printed(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "released") / "format-1")
    found = {}
    for run in RUNS:
        words = shlex.split(run)
        code = linkwright(monkeypatch, *words, "--json")
        printed = capsys.readouterr()
        assert code in (0, 1), f"{run}: {printed.err}"
        command = " ".join(words[: 2 if words[0] == "new" else 1])
        add_keys(found, f"{command} $", json.loads(printed.out))
    hold_names("json-keys.txt", found)


def parser_of(monkeypatch, *words):
    """The parser that would answer `linkwright WORDS --help`."""
    asked = []
    monkeypatch.setattr(argparse.ArgumentParser, "print_help", lambda self: asked.append(self))
    assert linkwright(monkeypatch, *words, "--help") == 0
    return asked[0]


def arguments_of(parser):
    """Words such as `--steps`, `--steps=360`, `--method:statistical` and `#1`, for a position."""
    places = iter(range(1, 100))
    for action in parser._actions:
        if action.dest == "help":
            continue
        for name in action.option_strings or [f"#{next(places)}"]:
            yield f"{name}(switch)" if action.nargs == 0 else name
            yield from (f"{name}:{choice}" for choice in action.choices or ())
            if action.nargs != 0 and action.default not in (None, [], argparse.SUPPRESS):
                yield f"{name}={action.default}".replace(" ", "_")
            if action.nargs in ("+", "*"):
                yield f"{name}(several)"
            if isinstance(action, argparse._AppendAction):
                yield f"{name}(repeats)"


def test_every_flag_keeps_its_name_choices_and_default(monkeypatch, capsys):
    found = {"linkwright": set(arguments_of(parser_of(monkeypatch)))}
    commands = [word[3:] for word in found["linkwright"] if word.startswith("#1:")]
    linkwright(monkeypatch, "new", "--json")
    templates = {
        f"new {each['name']}": each["parameters"]
        for each in json.loads(capsys.readouterr().out)["mechanisms"]
    }
    for command in (*commands, *templates):
        parser = parser_of(monkeypatch, *command.split())
        words = found[f"linkwright {command}"] = set(arguments_of(parser))
        for each in templates.get(command, ()):
            if each["default"]:
                default = f"{each['default']}{each['unit']}".replace(" ", "")
                words.add(f"--{each['name'].replace('_', '-')}={default}")
        required = sum(action.required for action in parser._actions)
        words.add(f"({required}-required)")
    if RECORDING:
        assert set(commands) <= {run.split()[0] for run in RUNS}, "add a run of each command"
    hold_names("flags.txt", found)
