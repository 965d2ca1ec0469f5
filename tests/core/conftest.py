import gc


def pytest_collection_finish():
    # Drawing makes millions of small objects, and each full collection would walk all that is
    # imported. Not for the tests inside FreeCAD, where when Qt's objects go is under test.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
