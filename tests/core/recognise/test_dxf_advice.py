"""Each refusal of a DXF file is met, and each piece of its advice is followed."""

import re

import ezdxf
import pytest

from linkwright import LinkwrightError, load, read_dxf
from linkwright.cli.main import main
from support.drafting import A, B, C, D, driven, fixed_pivots

LOOP = ((A, B), (B, C), (C, D), (A, D))


def lines(space, bars, layers=()):
    for count, (start, end) in enumerate(bars):
        layer = dict(layers).get(count + 1, "0")
        space.add_line((start.real, start.imag), (end.real, end.imag), dxfattribs={"layer": layer})


@pytest.fixture
def drawing(tmp_path):
    def draw(bars=LOOP, layers=(), more=None, units=4):
        document = ezdxf.new(units=units)
        lines(document.modelspace(), bars, layers)
        if more:
            more(document.modelspace())
        document.saveas(tmp_path / "drawing.dxf")
        return tmp_path / "drawing.dxf"

    return draw


def refused(path, advice, **options):
    with pytest.raises(LinkwrightError, match=advice):
        read_dxf(path, **options)


def is_the_four_bar(path, **options):
    model = read_dxf(path, **options).model
    return (fixed_pivots(model), driven(model), len(model.moving_links)) == ({A, D}, [A], 3)


def test_give_the_ground_or_put_it_on_a_layer(drawing):
    refused(drawing(), "Give --ground, or put it on a layer called 'ground'")
    assert is_the_four_bar(drawing(), ground=[4])
    assert is_the_four_bar(drawing(layers={4: "ground"}))
    refused(drawing(), "only one pivot is fixed.*Give --ground", ground=["0,0"])


@pytest.mark.parametrize("drive", [(), [1]])
def test_lengthen_a_line_of_a_rigid_drawing_or_leave_out_its_brace(drawing, drive):
    braced = (*LOOP, (B, D))
    refused(drawing(braced), "leave out one that braces.*Give --sliding", ground=[4], drive=drive)
    assert is_the_four_bar(drawing(braced), ground=[4], drive=drive, ignore=[5])
    for layers, sliding in (({}, [5]), ({5: "sliding"}, [])):
        model = read_dxf(drawing(braced, layers), ground=[4], drive=drive, sliding=sliding).model
        assert len(model.moving_links) == 5


def test_widen_the_gap_or_give_the_drives_of_an_open_chain(drawing):
    path = drawing((*LOOP[:2], (C + 1, D), LOOP[3]), {4: "ground"})
    refused(path, "pick 3 drives.*misses.*by 1.*Give --drive.*--gap")
    assert is_the_four_bar(path, gap=1.5)
    assert driven(read_dxf(path, drive=[1, 2, 3]).model) == [A, B, D]
    path = drawing(
        (*LOOP[:2], (C + 1, D), LOOP[3]), {1: "drive 1", 2: "drive 2", 3: "drive 3", 4: "ground"}
    )
    assert driven(read_dxf(path).model) == [A, B, D]


def test_a_layer_drives_all_its_lines(drawing):
    five_bar = ((A, B), (B, 80 + 130j), (80 + 130j, D + 60j), (D, D + 60j), (A, D))
    path = drawing(five_bar, {1: "drive", 4: "drive", 5: "ground"})
    assert driven(read_dxf(path).model) == [A, D]


def test_an_arm_needs_only_its_pivot(drawing):
    assert driven(read_dxf(drawing(LOOP[:3]), ground=["0,0"]).model) == [A, B, C]


def test_say_a_pick_in_another_way(drawing):
    path = drawing(layers={2: "4"})
    refused(path, "give a place", ground=[4])
    refused(path, "pick the driven line by its number", ground=["75,0"], drive=["30,40"])
    refused(path, "give a place on just one", ground=["75,0"], ignore=["30,40"])
    assert is_the_four_bar(path, ground=["75,0"], drive=[1])


def test_give_the_units_the_gap_and_the_speed_anew(drawing):
    path = drawing(layers={4: "ground"}, units=3)
    refused(path, "give the units")
    refused(path, "above zero", units="mm", gap=0)
    refused(path, "change its unit", units="mm", speed="5 mm/s")
    assert is_the_four_bar(path, units="mm", gap=0.1, speed="5 rpm")


def nest(count, flaw):
    def draw(space):
        for n in range(count):
            x, y = 50 * (n % 20), 300 + 40 * (n // 20)
            corners = [(x, y), (x + 40, y), (x + 40, y + 20), (x + 30, y + 30), (x, y + 30)]
            for _ in range(1 + (flaw == "drawn twice")):
                space.add_lwpolyline(corners, close=True)
            space.add_circle((x + 10, y + 10), 3)
            if flaw == "lead-ins":
                space.add_line((x - 3, y - 3), (x, y))
        if flaw == "a stray line":
            space.add_line((-90, -90), (-50, -90))
        if flaw == "a frame":
            space.add_lwpolyline(
                [(-9, -9), (2e3, -9), (2e3, 2e3), (-9, 2e3)],
                close=True,
                dxfattribs={"layer": "frame"},
            )

    return draw


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("count", "flaw"),
    [
        (110, "a stray line"),
        (110, "a frame"),
        (110, "lead-ins"),
        (350, "lead-ins"),
        (230, "drawn twice"),
    ],
)
def test_a_large_sheet_for_cutting_is_refused_as_outlines(drawing, count, flaw):
    refused(drawing((), more=nest(count, flaw)), "outlines of parts, as for cutting")


@pytest.mark.parametrize("count", [1, 40])
@pytest.mark.parametrize("holes", [1, 2])
def test_outlines_that_are_each_one_closed_curve_are_refused_as_outlines(drawing, count, holes):
    def cams(space):
        for x in range(0, 90 * count, 90):
            space.add_spline([(x + 30, 0), (x, 20), (x - 20, 0), (x, -20), (x + 30, 0)])
            for hole in range(holes):
                space.add_circle((x + 10 * hole, 0), 3)

    refused(drawing((), more=cams), "outlines of parts, as for cutting")


def test_draw_the_assembled_mechanism_beside_the_outlines(drawing):
    refused(drawing(more=nest(3, "none")), "its frame on a layer called 'ground'")
    assert is_the_four_bar(drawing(more=nest(3, "none")), ground=[4])
    assert is_the_four_bar(drawing(layers={4: "ground"}, more=nest(40, "none")))


def test_a_large_drawing_of_loose_lines_is_refused_for_its_size(drawing):
    hatching = [(complex(n, 200), complex(n + 30, 230)) for n in range(400)]
    refused(drawing((*LOOP, *hatching), {4: "ground"}), "points.*draw the mechanism alone")
    assert is_the_four_bar(drawing(layers={4: "ground"}))


def test_explode_blocks_that_lie_too_deep(drawing):
    def nested(explode):
        def draw(space):
            lines(space.doc.blocks.new("0"), LOOP, {4: "ground"})
            for depth in range(1, 18):
                space.doc.blocks.new(str(depth)).add_blockref(str(depth - 1), (0, 0))
            space.add_blockref("17", (0, 0))
            while explode and (inserts := space.query("INSERT")):
                inserts.first.explode()

        return drawing((), more=draw)

    refused(nested(explode=False), "explode the blocks")
    assert is_the_four_bar(nested(explode=True))


def test_bind_a_block_that_is_in_another_file(drawing):
    def bound(space):
        lines(space.doc.blocks.new("leg"), LOOP, {4: "ground"})
        space.add_blockref("leg", (0, 0))

    def linked(space):
        space.doc.add_xref_def("leg.dxf", "leg")
        space.add_blockref("leg", (0, 0))

    refused(drawing((), more=linked), "bind or explode it")
    assert is_the_four_bar(drawing((), more=bound))


def test_save_a_file_of_unknown_code_page_in_a_later_version(drawing):
    path = drawing(layers={2: "Шатун", 4: "ground"})
    text = path.read_text("utf-8")
    old = re.sub("AC10[23]\\d", "AC1015", text).replace("ANSI_1252", "ANSI_9999")
    path.write_bytes(old.encode("cp1251"))
    refused(path, "save it as R2007 or later")
    path.write_text(text.replace("ANSI_1252", "ANSI_9999"), "utf-8")
    assert is_the_four_bar(path)


def test_import_a_drawing_that_needs_a_guess_and_load_its_model_file(drawing, tmp_path):
    path, out = drawing(layers={4: "ground"}), tmp_path / "model.toml"
    with pytest.raises(LinkwrightError, match="Run 'linkwright import' on it"):
        load(path)
    assert main(["import", str(path), "--out", str(out)]) == 0
    assert fixed_pivots(load(out)) == {A, D}
