import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks each test's cases after its first, before `-m` chooses."""
    seen = set()
    for item in items:
        test = item.nodeid.partition("[")[0]
        if test in seen:
            item.add_marker("further_case")
            if item.get_closest_marker("sweep"):
                item.add_marker("slow")
        seen.add(test)
