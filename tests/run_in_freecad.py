"""Runs pytest inside real FreeCAD, with this checkout as the only addon of an empty home folder.

    python3 tests/run_in_freecad.py [--gui] [--shards N] [PYTEST ARGUMENTS]

A run fails if a test is skipped, if no test runs, or if FreeCAD dies or hangs.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
EXTRA_PACKAGES = CHECKOUT / ".venv-freecad"
TIME_LIMIT_SECONDS = 1500

# The start page ends the 0.20 GUI when it runs as root.
SETTINGS = """<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences">
  <FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
  <FCParamGroup Name="Mod"><FCParamGroup Name="Start">
    <FCBool Name="ShowOnStartup" Value="0"/>
  </FCParamGroup></FCParamGroup>
  <FCParamGroup Name="View">
    <FCBool Name="UseAutoRotation" Value="0"/><FCBool Name="UseNavigationAnimations" Value="0"/>
    <FCInt Name="AntiAliasing" Value="0"/>
  </FCParamGroup>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


def find_freecad(gui=False):
    names = ("freecad", "FreeCAD") if gui else ("freecadcmd", "FreeCADCmd")
    return next(filter(None, map(shutil.which, names)), None)


def empty_home(home):
    """The environment of a FreeCAD that sees nothing of the user's own settings and addons."""
    (home / "Mod").mkdir(parents=True)
    (home / "run").mkdir(mode=0o700)
    (home / "user.cfg").write_text(SETTINGS)
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PYTHON", "XDG_", "FREECAD_", "VIRTUAL_ENV", "WAYLAND"))
    }
    # An embedded Python takes its library from the first python3 on the path.
    kept["PATH"] = os.pathsep.join([str(Path(find_freecad()).parent), kept["PATH"]])
    return kept | {
        "HOME": str(home),
        "FREECAD_USER_HOME": str(home),
        "XDG_RUNTIME_DIR": str(home / "run"),
        "TMPDIR": str(home / "run"),
        "LC_ALL": "C.UTF-8",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }


@contextmanager
def virtual_screen():
    """Starts Xvfb on a display of its own choice, so that runs side by side never collide."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            number = server.stdout.readline().strip().decode()
            if not number:
                raise SystemExit("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()


def run(pytest_arguments, gui, shard=(0, 1), output=None):
    """What went wrong, if anything. `shard` is this run's number, and how many share the tests."""
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="linkwright-")))
        environment = empty_home(home)
        (home / "Mod" / "Linkwright").symlink_to(CHECKOUT)
        outcome = home / "outcome"
        environment["LINKWRIGHT_TEST_RUN"] = json.dumps(
            {
                "arguments": ["-c", str(CHECKOUT / "pyproject.toml"), *pytest_arguments],
                "packages": str(EXTRA_PACKAGES),
                "outcome": str(outcome),
                "shard": shard,
            }
        )
        if gui:
            environment["DISPLAY"] = stack.enter_context(virtual_screen())
        command = [find_freecad(gui), str(CHECKOUT / "tests/support/pytest_in_freecad.py")]
        try:
            ended = subprocess.run(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                timeout=TIME_LIMIT_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return f"FreeCAD did not finish in {TIME_LIMIT_SECONDS} s"
        # FreeCAD exits with 0 whatever happens to a script, so the outcome comes in a file.
        if not outcome.exists():
            return f"FreeCAD ended (exit {ended.returncode}) before the tests did"
        return outcome.read_text()


def run_in_shards(pytest_arguments, gui, count):
    """The first prints as it goes, and the others afterwards, so that their lines do not mix."""
    with ExitStack() as stack:
        logs = [stack.enter_context(tempfile.TemporaryFile()) for _ in range(1, count)]
        pool = stack.enter_context(ThreadPoolExecutor(count))
        others = [
            pool.submit(run, pytest_arguments, gui, (number, count), log)
            for number, log in enumerate(logs, 1)
        ]
        failures = [run(pytest_arguments, gui, (0, count))]
        for other, log in zip(others, logs, strict=True):
            failures.append(other.result())
            log.seek(0)
            shutil.copyfileobj(log, sys.stdout.buffer)
            sys.stdout.flush()
    return "; ".join(filter(None, failures))


def main():
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("--gui", action="store_true", help="start the GUI under Xvfb")
    parser.add_argument("--if-missing", choices=["fail", "warn"], default="fail")
    parser.add_argument("--shards", type=int, default=1, help="FreeCADs that share the tests")
    options, pytest_arguments = parser.parse_known_args()
    tests = "tests/gui" if options.gui else "tests/freecad"
    if not find_freecad(options.gui) or (options.gui and not shutil.which("Xvfb")):
        needed = "FreeCAD and Xvfb" if options.gui else "freecadcmd"
        print(f"\n{'!' * 79}\nSKIPPED {tests}: put {needed} on the path to run them.\n{'!' * 79}\n")
        sys.exit(options.if_missing == "fail")
    pytest_arguments = ["-o", f"testpaths={tests}", *pytest_arguments]
    if failure := run_in_shards(pytest_arguments, options.gui, max(options.shards, 1)):
        sys.exit(f"FAILED in FreeCAD: {failure}")


if __name__ == "__main__":
    main()
