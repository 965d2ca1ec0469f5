"""Runs the manual's commands, programs and model files, and the examples in --help."""

import re
import shlex
from pathlib import Path

import ezdxf
import pytest

import linkwright
from linkwright.cli.main import COMMANDS, main
from linkwright.examples import example_names
from linkwright.model.files.model_file import loads

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.fixture(autouse=True)
def _users_folder(tmp_path, monkeypatch):
    """Empty, but for a four-bar's skeleton from another CAD program."""
    monkeypatch.chdir(tmp_path)
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_lwpolyline([(0, 0), (20, 30), (110, 70), (100, 0)], close=True)
    drawing.saveas("skeleton.dxf")


def run(line, capsys):
    code = main(shlex.split(line, comments=True)[1:])
    assert code in (0, 1), f"{line}: {capsys.readouterr().err}"


@pytest.mark.sweep
@each_page
def test_the_examples_run(page, capsys):
    for language, text in blocks(page):
        if language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("linkwright "):
                    run(line, capsys)
        # The tests inside FreeCAD run the programs that need it.
        elif language == "python" and "freecad" not in text.lower():
            exec(compile(text, page.name, "exec"), {})
        elif language == "toml" and "format = " in text:
            loads(text)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.sweep
@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.usefixtures("without_pictures")
def test_the_example_in_help_runs(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    line = capsys.readouterr().out.split("example:\n")[-1].strip()
    assert line.startswith(f"linkwright {command} ")
    for name in example_names():
        main(["example", name])
    run(line, capsys)


def test_every_public_name_and_command_is_in_the_manual():
    python, commands = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("python.md", "command-line.md")
    )
    assert [name for name in linkwright.__all__ if not re.search(rf"`{name}[`(]", python)] == []
    assert [name for name in COMMANDS if f"`{name}`" not in commands] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    table = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in table] == []
    text = "".join(page.read_text("utf-8") for page in PAGES)
    pictures = (ROOT / "docs" / "images").iterdir()
    assert [path.name for path in pictures if f"images/{path.name})" not in text] == []
