"""Without the `laptop` fixture, whose hold on the main window would hide a crash."""

import gc

import pytest

from support import gui

pytestmark = pytest.mark.versioned


def test_collecting_closed_panels_leaves_the_task_view_whole(document):
    # So that one collection takes them all, in the order in which they were made.
    gc.disable()
    try:
        for command in ("Start", "Import", "Import"):
            gui.run(command).reject()
            gui.settle(30)
    finally:
        gc.enable()
    gc.collect()
    gc.collect()
    assert gui.run("Start").banner.isVisible()
