import FreeCAD
import pytest

from freecad.linkwright import api

pytestmark = pytest.mark.versioned


def test_what_is_typed_into_a_title_block_outlives_making_the_pages_again(document, tmp_path):
    mechanism = api.open_example(document, "eccentric-bearing")
    template = api.make_pages(mechanism)[0].Template
    template.EditableTexts = template.EditableTexts | {"Approver": "QA", "Revision": "C"}
    document.recompute()
    name, path = mechanism.Name, str(tmp_path / "edited.FCStd")
    document.saveCopy(path)
    opened = FreeCAD.openDocument(path)
    try:
        for _ in range(2):
            fields = api.make_pages(opened.getObject(name))[0].Template.EditableTexts
        assert (fields["Approver"], fields["Revision"], fields["Title"]) == (
            "QA",
            "C",
            "Eccentric bearing",
        )
    finally:
        FreeCAD.closeDocument(opened.Name)
