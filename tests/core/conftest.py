import gc

import pytest


def pytest_collection_finish():
    # Drawing makes millions of small objects, and each full collection would walk all that is
    # imported. Not for the tests inside FreeCAD, where when Qt's objects go is under test.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)


@pytest.fixture
def without_pictures(monkeypatch):
    """The PDF and the plots take half of a report's time. For tests that look at neither."""
    monkeypatch.setattr("linkwright.output.folder.sheets_as_pdf", lambda sheets: b"")
    monkeypatch.setattr("linkwright.output.writers.html.plot_as_svg", lambda plot: "")
