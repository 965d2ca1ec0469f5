import pytest

from linkwright import Dimension, LinkwrightError
from linkwright.examples import example_path
from linkwright.model.conversion import in_units
from linkwright.model.files.model_file import dumps, loads
from linkwright.model.specification import Stock, TitleBlock
from linkwright.parts.materials import density_of

TITLE = '[drawing]\nowner = "Works"\nnumber = 120\ndate = 2026-03-01\nprojection = "third-angle"\n'


def read(name, top="", tables=""):
    """The example, less any material, width and title block of its own."""
    text = example_path(name).read_text("utf-8").partition("[drawing]")[0]
    bare = (line for line in text.splitlines() if not line.startswith(("material", "width")))
    return loads("\n".join((top, *bare, tables)))


@pytest.mark.parametrize(
    "name", ["jansen", "eccentric-bearing", "rolling-eccentric", "planetary-linked"]
)
def test_every_kind_keeps_its_material_and_title_block(name):
    model = read(name, 'Material = "C45"', TITLE)
    expected = TitleBlock("Works", "120", date="2026-03-01", projection="third-angle")
    assert (model.specification.material, model.specification.title_block) == ("C45", expected)
    assert loads(dumps(model)) == model


def test_a_part_overrules_the_model_and_is_converted_with_it():
    own = "[parts.j]\nthickness = 12.7\noutline = [[0, 0], [25.4, 0]]\nbulges = [1, 1]"
    link = read("jansen").moving_links[0]
    model = read("jansen", 'material = "C45"\nthickness = 5', own.replace(".j", f".{link}"))
    assert loads(dumps(model)) == model
    assert model.specification.stock("ground") == Stock("C45", Dimension(5))
    inch = in_units(model, "in").specification.stock(link)
    assert inch == Stock("C45", Dimension(0.5), ((0, 0), (1, 0)), (1, 1))


def test_a_ring_has_its_own_material():
    text = example_path("eccentric-bearing").read_text("utf-8")
    model = loads(text.replace("[[rings]]", '[[rings]]\nmaterial = "CuSn8"', 1))
    assert model.specification.stock("ring-1").material == "CuSn8"
    assert loads(dumps(model)) == model


@pytest.mark.parametrize(
    ("top", "tables", "cause"),
    [
        ("thickness = 0", "", "thickness"),
        ("width = 3", "", "unknown key 'width'"),
        ('materal = "C45"', "", "'material'"),
        ("material = 45", "", "text in quotes"),
        ("", "[parts.nothing]", "unknown link 'nothing'"),
        ("", "[parts.ground]\noutline = [[0, 0], [1, 1]]", "three different corners"),
        ("", "[drawing]\nrevision = 1.10", "text in quotes"),
    ],
)
def test_bad_values_are_named(top, tables, cause):
    with pytest.raises(LinkwrightError, match=cause):
        read("jansen", top, tables)


@pytest.mark.parametrize(
    ("material", "density"),
    [
        ("Steel S235JR", 7850),
        ("stainless steel 304", 7950),
        ("EN AW-6082 T6", 2700),
        ("steel with a bronze bush", None),
        ("pomegranate wood", None),
    ],
)
def test_only_one_known_material_gives_a_density(material, density):
    assert density_of(material) == density
