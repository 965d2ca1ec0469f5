"""From sketches to a reading: decides what kind of mechanism is drawn, and hands it on."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from linkwright import capacity
from linkwright.errors import LinkwrightError, unknown
from linkwright.model.dimensions.dimension import Units
from linkwright.model.kinds import KindName
from linkwright.recognise.choices import Choices
from linkwright.recognise.reading import Findings, Missing, NoMechanism, Reading
from linkwright.recognise.sketch import circles
from linkwright.recognise.sketch.constraints import describe
from linkwright.recognise.sketch.identity import Record, identify
from linkwright.recognise.sketch.linkage import read_linkage
from linkwright.recognise.sketch.nodes import sentence
from linkwright.recognise.sketch.outlines import loose_outlines, without_lettering
from linkwright.recognise.sketch.pieces import (
    Piece,
    common_plane,
    labels,
    pickables,
    pieces_of,
    title,
)
from linkwright.recognise.sketch.release import named_as_drive
from linkwright.recognise.sketch.skeleton import check_size
from linkwright.recognise.source import CENTRE, END, START, WHOLE, Placement, Sketch
from linkwright.wording import listed

_FROM_CIRCLES = {
    "eccentric-bearing": circles.read_bearing,
    "rolling-eccentric": circles.read_rolling,
}
KINDS = ("linkage", *_FROM_CIRCLES)
"""Those that a sketch can show."""
_MEET = 0.01


def recognise_sketches(
    sketches: Sequence[Sketch], choices: Choices, name: str, units: Units = "mm"
) -> Reading:
    """Raises NoMechanism, with what can be picked, if the sketches give no model."""
    given = sorted(map(without_lettering, sketches), key=lambda sketch: sketch.name)
    check_size(sum(len(s.elements) for s in given), "elements", 4 * capacity.DRAWN_POINTS)
    records, memory = identify(given, choices)
    choices = replace(choices, memory=memory)
    wanted = _wanted(choices)
    meant = _meant(given, records, wanted)
    sketches = meant or given
    plane = common_plane(sketches)
    pieces = pieces_of(given, records, plane)
    findings = Findings({item.key: item for piece in pieces for item in pickables(piece)})
    for sketch in (sketch for sketch in given if sketch not in sketches):
        findings.ignore(f"{title(sketch)} is the outline of {sketch.profile_of}.")
    pieces = [piece for piece in pieces if any(piece.sketch is sketch for sketch in sketches)]
    _note_sources(sketches, plane, findings)
    left_out = findings.present(choices.ignored, "to be left out")
    if chosen := [piece for piece in pieces if piece.key in left_out]:
        findings.ignore(f"You chose to leave out {labels(chosen)}.", left_out)
    pieces = [piece for piece in pieces if piece not in chosen]
    try:
        for sketch in sketches:
            _check_solved(sketch)
        if not meant and replace(choices, memory={}) == Choices():
            _refuse_profiles(sketches, pieces)
        kind = choices.kind or _kind(pieces, findings)
        if kind not in KINDS:
            raise unknown("kind", kind, KINDS)
        if kind == "linkage":
            if loose := loose_outlines(pieces, wanted):
                text = f"{sentence(labels(loose))} are closed shapes beside the mechanism."
                findings.ignore(text, [piece.key for piece in loose])
            pieces = [piece for piece in pieces if piece not in loose]
            return read_linkage(sketches, pieces, plane, choices, findings, name, units)
        return _FROM_CIRCLES[kind](pieces, plane, choices, findings, name, units)
    except LinkwrightError as error:
        needs = error.needs if isinstance(error, Missing) else None
        raise NoMechanism(str(error), findings.reading(None, choices, plane, {}), needs) from error


def _wanted(choices: Choices) -> set[str]:
    """The keys of the elements that the user has picked, or that an earlier reading used."""
    picks = [*choices.ground, *choices.sliding, *(drive.target for drive in choices.drives)]
    groups = [picks, *choices.rigid, *choices.memory.get("points", {}).values()]
    return {key.partition(".")[0] for group in groups for key in group}


def _meant(
    sketches: Sequence[Sketch], records: Sequence[Sequence[Record]], wanted: set[str]
) -> list[Sketch]:
    """Those that may hold a mechanism: no solid is made of them, or the user has marked them."""
    meant = [
        sketch
        for sketch, its_records in zip(sketches, records, strict=True)
        if not sketch.profile_of
        or any(record.key in wanted for record in its_records)
        or any(map(named_as_drive, sketch.constraints))
    ]
    taken = {element.taken_from for sketch in meant for element in sketch.elements}
    return [sketch for sketch in sketches if sketch in meant or sketch.name in taken]


def _refuse_profiles(sketches: Sequence[Sketch], pieces: Sequence[Piece]) -> None:
    """The seats of a whole bearing, or raceways with their bodies, are no one part's outline."""
    drawn = circles.circles_of(pieces)
    raceways = circles.raceways_of(drawn)
    if _is_bearing(drawn) or (raceways and raceways[2]):
        return
    what = listed(f"{title(sketch)} is the outline of {sketch.profile_of}" for sketch in sketches)
    if any(END in piece.places for piece in pieces):
        advice = "If it shows one all the same, pick the line to turn or to lengthen"
        raise Missing(f"{what}, and an outline is no mechanism. {advice}", "drive")
    advice = "Draw raceways or seats in a sketch of their own"
    raise LinkwrightError(f"{what}, and an outline is no mechanism. {advice}")


def _is_bearing(drawn: Sequence[Piece]) -> bool:
    nested = any(circle.ordinary for circle in drawn) and circles.looks_nested(drawn)
    return nested and len(circles.seats_of(drawn)) >= circles.SEATS


def _are_pins(drawn: Sequence[Piece], lines: Sequence[Piece]) -> bool:
    """Whether most circles sit on the ends of lines, and reach less than half-way along them."""
    pins = [
        circle
        for circle in drawn
        if any(
            abs(end - circle.places[CENTRE]) < _MEET * circle.element.radius
            and 2 * circle.element.radius < abs(line.places[END] - line.places[START])
            for line in lines
            for end in line.places.values()
        )
    ]
    return 2 * len(pins) > len(drawn) and not circles.raceways_of(drawn)


def _check_solved(sketch: Sketch) -> None:
    """The drawn pose gives every size, so it must be the pose that the constraints ask for."""
    elements = {element.number: element for element in sketch.elements}
    for constraint in sketch.constraints:
        number, which = constraint.references[0]
        if number not in elements or which != WHOLE or len(constraint.references) > 1:
            continue
        element = elements[number]
        drawn = {"Radius": element.radius, "Diameter": 2 * element.radius}
        if element.shape == "line":
            drawn = {"Distance": abs(element.places[END] - element.places[START])}
        size = drawn.get(constraint.type)
        if size and not math.isclose(size, constraint.value, rel_tol=1e-6):
            raise LinkwrightError(
                f"{title(sketch)} is not solved: {describe(constraint)} asks for "
                f"{constraint.value:g}, and {size:g} is drawn. Recompute it, or mend the constraint"
            )


def _note_sources(sketches: Sequence[Sketch], plane: Placement, findings: Findings) -> None:
    names = {sketch.name: title(sketch) for sketch in sketches}
    for sketch in sketches:
        for text in sketch.skipped:
            findings.ignore(text)
        if abs(height := plane.from_world(sketch.placement.origin)[2]) > 1e-6:
            findings.assume(f"{title(sketch)} lies {abs(height):g} off the plane: it is projected.")
        for support in sorted(set(sketch.attached_to) & set(names)):
            findings.assume(
                f"{title(sketch)} is attached to {names[support]}, but its origin is read as "
                "fixed: only external geometry ties one sketch to the motion of another."
            )


def _kind(pieces: Sequence[Piece], findings: Findings) -> KindName:
    drawn = circles.circles_of(pieces)
    lines = [piece for piece in pieces if piece.element.shape == "line"]
    bars = [line for line in lines if line.ordinary]
    if not lines and not drawn:
        raise LinkwrightError(
            "there is nothing to read: draw links as lines, or the rings of a bearing as circles, "
            "outside any group"
        )
    solid = any(circle.ordinary for circle in drawn)
    if _is_bearing(drawn):
        if bars:
            text = (
                f"{sentence(labels(drawn))} are nested: this is read as a bearing, not a linkage."
            )
            findings.assume(text, [circle.key for circle in drawn])
        return "eccentric-bearing"
    ends = [place for bar in bars for place in bar.places.values()]
    centre_lines = circles.raceways_of(drawn) and not any(
        abs(a - b) < _MEET * drawn[0].element.radius for a, b in itertools.combinations(ends, 2)
    )
    rings = solid and len(drawn) > 1 and not _are_pins(drawn, lines)
    if (len(bars) > 1 and not centre_lines) or (lines and not rings):
        return "linkage"
    if len(drawn) == 1:
        raise LinkwrightError(
            "one circle is no mechanism: draw two for a rolling eccentric, "
            "or four seats for an eccentric bearing"
        )
    if len(circles.seats_of(drawn)) == 1:
        raise LinkwrightError(
            "circles about one centre are no mechanism: set the inner raceway of a rolling "
            "eccentric off centre, or draw four seats for an eccentric bearing"
        )
    return "rolling-eccentric" if circles.raceways_of(drawn) else "eccentric-bearing"
