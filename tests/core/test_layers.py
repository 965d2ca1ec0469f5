"""Imports point one way. Those inside functions count too, and so do `import_module` calls."""

import ast
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Lowest first. A part may import those on earlier lines, and none of the others on its own.
LAYERS = (
    "errors wording progress outcomes late",
    "files capacity examples",
    "numeric",
    "geometry model",
    "kinematics output",
    "forces",
    "structure tolerance",
    "machines recognise",
    "parts",
    "assess",
    "design editing",
    "present",
    "checking",
    "analyses",
    "reporting_linkage",
    "reporting",
    "cli",
    "__main__",
)
RANK = {part: rank for rank, line in enumerate(LAYERS) for part in line.split()}
LATE = re.compile(r"([a-z_.]+):\w+")
"""How a table names a function that is imported when it is needed."""
HOSTS = {"freecad", "FreeCAD", "FreeCADGui", "Part", "Sketcher", "TechDraw", "pivy"}


def sources():
    return {
        ".".join(path.relative_to(top).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
        for top in (ROOT / "core", ROOT / "freecad_workbench")
        for path in top.rglob("*.py")
    }


def part_of(module):
    """Its folder or file in the core; empty for the package itself and for anything else."""
    package, part, *_ = (*module.split("."), "")
    return part if package == "linkwright" and part != "__init__" else ""


def last_name(node):
    return getattr(node, "id", "") or getattr(node, "attr", "")


def named_by(node, module, trees):
    """The modules that one statement or call imports."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        above = module.split(".")[: -node.level] if node.level else []
        base = ".".join([*above, *filter(None, [node.module])])
        inner = (f"{base}.{alias.name}" for alias in node.names)
        return [name if {name, f"{name}.__init__"} & trees.keys() else base for name in inner]
    if isinstance(node, ast.Call) and last_name(node.func) == "import_module":
        name = node.args[0]
        if isinstance(name, ast.JoinedStr) and isinstance(name.values[0], ast.Constant):
            # Only the folder is known, which is enough to tell the layer.
            return [name.values[0].value.rpartition(".")[0] + ".*"]
        return [name.value] if isinstance(name, ast.Constant) else []
    if isinstance(node, ast.Constant) and (late := LATE.fullmatch(str(node.value))):
        return [f"linkwright.{late[1]}"] if late[1].partition(".")[0] in RANK else []
    return []


def imports(trees):
    """Pairs of a module and what it imports."""
    for module, tree in trees.items():
        for node in ast.walk(tree):
            for name in named_by(node, module, trees):
                yield module, f"{name}.__init__" if f"{name}.__init__" in trees else name


def against_the_order(pairs):
    def allowed(module, name):
        package, user, used = name.partition(".")[0], part_of(module), part_of(name)
        if package in HOSTS or package.startswith(("PySide", "PyQt")):
            return not module.startswith("linkwright.")
        if not user or used in ("", "*", user):
            return True
        # Only presentation and what stands on it may describe or write a table or a sheet.
        return RANK[used] < RANK[user] and (used != "output" or RANK[user] >= RANK["present"])

    return [f"{module} imports {name}" for module, name in pairs if not allowed(module, name)]


def circle(pairs):
    graph = TopologicalSorter()
    for module, name in pairs:
        graph.add(module, name)
    try:
        graph.prepare()
    except CycleError as error:
        return error.args[1]
    return []


def public_names_used(trees):
    """`from linkwright import load` would hide from the other checks where `load` lives."""
    return [
        f"{module} imports linkwright.{alias.name}"
        for module, tree in trees.items()
        if part_of(module)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module == "linkwright"
        for alias in node.names
        if alias.name not in (*RANK, "__version__")
    ]


@pytest.fixture(scope="module")
def trees():
    return sources()


@pytest.fixture(scope="module")
def pairs(trees):
    return list(imports(trees))


def test_every_part_of_the_core_has_its_layer(trees):
    assert {part_of(module) for module in trees} - RANK.keys() == {""}


def test_no_import_goes_against_the_order(trees, pairs):
    assert against_the_order(pairs) + public_names_used(trees) == []


def test_no_modules_import_each_other_in_a_circle(pairs):
    assert circle(pairs) == []


def test_no_class_name_is_used_twice(trees):
    nodes = (node for tree in trees.values() for node in ast.walk(tree))
    counts = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize(
    ("text", "refused"),
    [
        ("from linkwright.model.linkage import Linkage", False),
        ("from linkwright.output.table import Table", True),
        ("def f():\n  from linkwright.tolerance.batch import Batch", True),
        ("from ..cli.main import main", True),
        ("import_module('linkwright.recognise.loading')", True),
        ("import_module(f'linkwright.machines.{name}')", True),
        ("imported('present.steps:words')", True),
        ("import FreeCAD", True),
        ("from PySide6 import QtCore", True),
        ("def f():\n  from linkwright.present.steps import words", True),
        ("@property\ndef f(self):\n  from linkwright.present.steps import words", True),
        ("@property\ndef f(self):\n  from linkwright.cli.main import main", True),
    ],
)
def test_each_way_to_import_is_seen(text, refused):
    found = against_the_order(imports({"linkwright.kinematics.sample": ast.parse(text)}))
    assert bool(found) == refused


def test_a_circle_through_a_late_import_is_seen():
    texts = {"top.a": "from top import b", "top.b": "def f():\n  from .a import g"}
    assert set(circle(imports({name: ast.parse(text) for name, text in texts.items()}))) == set(
        texts
    )


def test_only_assess_decides_a_colour(trees):
    """Elsewhere in the core a status may be read and compared, but none is written."""

    def written(tree):
        read = (ast.Compare, ast.Dict, ast.Subscript)
        excused = {
            inner
            for node in ast.walk(tree)
            if isinstance(node, read)
            for inner in ast.iter_child_nodes(node)
        }
        constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
        return any(node.value in ("bad", "doubtful") and node not in excused for node in constants)

    deciding = {
        part_of(module) for module, tree in trees.items() if part_of(module) and written(tree)
    }
    assert deciding == {"assess", "outcomes"}
