"""The script that tests/run_in_freecad.py gives to FreeCAD."""

import json
import os
import sys
import traceback
from pathlib import Path

import FreeCAD

VERSION = tuple(int(part) for part in FreeCAD.Version()[:2])


class Tally:
    """Leaves out the tests that this version cannot have, and counts what really ran."""

    def __init__(self, shard):
        self.number, self.shards = shard
        self.passed = self.skipped = 0

    def pytest_report_header(self):
        return f"FreeCAD {'.'.join(FreeCAD.Version()[:3])}, GUI {'on' if FreeCAD.GuiUp else 'off'}"

    def pytest_collection_modifyitems(self, config, items):
        if VERSION < (1, 0):
            newer = [item for item in items if item.get_closest_marker("freecad_1")]
            config.hook.pytest_deselected(items=newer)
            items[:] = [item for item in items if item not in newer]

    def pytest_collection_finish(self, session):
        # In turn, so that the cases of a long test are spread and a run can be repeated.
        session.items[:] = session.items[self.number :: self.shards]

    def pytest_collectreport(self, report):
        self.skipped += report.skipped

    def pytest_runtest_logreport(self, report):
        self.skipped += report.skipped
        self.passed += report.passed and report.when == "call"


def failure_of(order):
    sys.path.insert(0, order["packages"])
    import pytest

    tally = Tally(order["shard"])
    arguments = ["-p", "no:cacheprovider", "-rfEs", *order["arguments"]]
    if code := pytest.main(arguments, plugins=[tally]):
        return f"pytest ended with code {int(code)}"
    if tally.skipped:
        return f"{tally.skipped} skipped"
    return "" if tally.passed else "no test ran"


def run_and_exit():
    order = json.loads(os.environ["LINKWRIGHT_TEST_RUN"])
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    try:
        Path(order["outcome"]).write_text(failure_of(order))
    except BaseException:  # noqa: BLE001
        traceback.print_exc()
    sys.stdout.flush()
    sys.stderr.flush()
    # Any ordinary way out makes FreeCAD run the script again, or ask about unsaved documents.
    os._exit(0)


if FreeCAD.GuiUp:
    from PySide import QtCore

    QtCore.QTimer.singleShot(0, run_and_exit)
else:
    run_and_exit()
