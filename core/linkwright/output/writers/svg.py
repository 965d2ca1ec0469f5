"""A sheet as SVG, in the small subset that Qt's SVG Tiny renderer draws."""

from html import escape

from linkwright.geometry.curves import arc_centre, spans
from linkwright.output.sheet import (
    CAPITAL_HEIGHT,
    COLOURS,
    LAYERS,
    LINE_TYPES,
    Fill,
    Ink,
    Lettering,
    PenStroke,
    Round,
    Sheet,
    ink_of,
)
from linkwright.output.writers.text import one_line

_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}
# Renderers round small font sizes to whole units, so text is set large and scaled down.
_FONT_SIZE = 100
_FREECAD = "http://www.freecadweb.org/wiki/index.php?title=Svg_Namespace"


def sheet_as_svg(sheet: Sheet) -> str:
    """One user unit is a millimetre of paper."""
    by_layer: dict[str, list[str]] = {}
    for ink in ink_of(sheet.items):
        by_layer.setdefault(ink.layer, []).append(_element(ink, sheet.height))
    width, height = _number(sheet.width), _number(sheet.height)
    lines = [
        '<svg xmlns="http://www.w3.org/2000/svg" version="1.2" baseProfile="tiny" '
        f'xmlns:freecad="{_FREECAD}" '
        f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">',
        f"<title>{escape(one_line(sheet.title))}</title>",
        f"<desc>{escape(one_line(sheet.name))}</desc>",
    ]
    for layer, elements in by_layer.items():
        lines += [_group(layer), *elements, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def _group(layer: str) -> str:
    pen = LAYERS[layer]
    dashes = ",".join(map(_number, LINE_TYPES.get(pen.line_type, ()))) or "none"
    return (
        f'<g class="{layer}" fill="none" stroke="{COLOURS[pen.colour]}" '
        f'stroke-width="{pen.weight}" stroke-dasharray="{dashes}" stroke-linecap="round" '
        f'stroke-linejoin="round" font-family="Arial, sans-serif" font-size="{_FONT_SIZE}">'
    )


def _element(ink: Ink, top: float) -> str:
    colour = COLOURS[LAYERS[ink.layer].colour]
    match ink:
        case PenStroke():
            return f'<path d="{_path(ink, top)}"/>'
        case Round(centre, radius):
            x, y = _number(centre.real), _number(top - centre.imag)
            return f'<circle cx="{x}" cy="{y}" r="{_number(radius)}"/>'
        case Fill(points):
            corners = " ".join(_point(point, top) for point in points)
            return f'<polygon points="{corners}" fill="{colour}" stroke="none"/>'
        case Lettering(field=field) if field:
            # TechDraw finds a field by x and y. The title block's heights are whole font sizes.
            x, y = _number(ink.at.real), _number(top - ink.at.imag)
            return (
                f'<text freecad:editable="{field}" x="{x}" y="{y}" fill="{colour}" stroke="none" '
                f'font-size="{_number(ink.height / CAPITAL_HEIGHT)}">'
                f"<tspan>{escape(ink.text)}</tspan></text>"
            )
        case Lettering():
            turn = f" rotate({_number(-ink.angle)})" if ink.angle else ""
            size = ink.height / CAPITAL_HEIGHT / _FONT_SIZE
            return (
                f'<text transform="translate({_point(ink.at, top)}){turn} scale({size:.5f})" '
                f'text-anchor="{_ANCHORS[ink.align]}" fill="{colour}" stroke="none">'
                f"{escape(ink.text)}</text>"
            )


def _path(stroke: PenStroke, top: float) -> str:
    steps = [f"M{_point(stroke.points[0], top)}"]
    for start, end, bulge in spans(stroke.points, stroke.bulges, stroke.closed):
        if bulge and start != end:
            # In two halves: the centre of a nearly whole circle is lost in rounding its ends.
            radius = _number(abs(start - arc_centre(start, end, bulge)))
            middle = (start + end) / 2 - 0.5j * bulge * (end - start)
            arc = f"A{radius},{radius} 0 0 {int(bulge < 0)} "
            steps += [arc + _point(middle, top), arc + _point(end, top)]
        else:
            steps.append(f"L{_point(end, top)}")
    return " ".join(steps) + (" Z" if stroke.closed else "")


def _point(point: complex, top: float) -> str:
    return f"{_number(point.real)},{_number(top - point.imag)}"


def _number(value: float) -> str:
    return f"{value:z.3f}".rstrip("0").rstrip(".")
