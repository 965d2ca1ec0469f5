"""The cures for redundant constraints in words, tables and JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from linkwright.assess.linkage_studies import self_align_status
from linkwright.model.linkage import GROUND, Joint, Linkage
from linkwright.output.report import Report
from linkwright.output.table import Column, Table
from linkwright.present.linkage.structure_wording import (
    condition_text,
    constraints,
    direction_text,
    some,
)
from linkwright.structure.self_align.analysis import SelfAlignment
from linkwright.structure.self_align.cures import Cure
from linkwright.wording import amount, counted, listed

LISTED = 20


def present_self_align(result: SelfAlignment, count: int = LISTED) -> Report:
    """The table of cures lists the best `count`; the JSON data has them all."""
    return Report(
        title="Self-alignment",
        headline=_headline(result),
        status=self_align_status(result),
        notes=(*_doubts(result), *_remarks(result)),
        tables=(_cure_table(result, count), _scheme_table(result)),
        data=_data(result),
    )


def cure_text(cure: Cure) -> str:
    """Such as 'a spherical plain bearing at B and F; a floating pin at C'."""
    places: dict[str, list[str]] = {}
    for joint in cure.changes:
        places.setdefault(joint.kind.usual_part, []).append(
            joint.name + _directions(joint, cure.original)
        )
    return "; ".join(f"{part} at {listed(names)}" for part, names in places.items()) or "no change"


def _directions(joint: Joint, model: Linkage) -> str:
    first, second = direction_text(joint.axis), direction_text(joint.second_axis)
    if joint.kind.has_guide and joint.kind.locates == "centre":
        track = f"along {first} in {joint.links[joint.kind.guide_side]}"
        return (
            f" (groove {track})" if joint.kind.has_ball else f" (slot {track}, pin along {second})"
        )
    if not joint.kind.has_second_axis:
        return f" (facing {first})" if joint.kind.locates == "direction" else ""
    old, axes = model.joint(joint.name), (joint.axis, joint.second_axis)
    if not old.kind.only_turns:
        return f" (turning about {first} in {joint.links[0]} and {second} in {joint.links[1]})"
    side = int(axes[0] == old.axis)
    link, points = joint.links[side], model.points
    spans = (np.subtract(points[point], points[joint.at]) for point in model.links[link])
    if link != GROUND and any(
        abs(span @ axes[side]) > 0.9999 * np.linalg.norm(span) for span in spans
    ):
        return f" ({link} may twist)"
    return f" (free about {direction_text(axes[side])} in {link})"


def _brief(cure: Cure) -> str:
    return cure_text(cure) if len(cure.changes) <= 12 else f"{len(cure.changes)} replacements"


def _headline(result: SelfAlignment) -> str:
    before = result.before.redundant
    if not before:
        return "The linkage has no redundant constraint: it is self-aligning as it is."
    them = f"the {constraints(before)}"
    if result.solutions:
        ways = ("" if result.complete else "at least ") + counted(len(result.solutions), "way")
        return f"Found {ways} to remove {them}; the best is {_brief(result.solutions[0])}."
    none = "No scheme of these joint types" if result.complete else "No scheme that was tried"
    if not result.nearest:
        return f"{none} removes any of {them} and keeps the motion."
    best = result.nearest[0]
    adds = f" but adds {counted(best.added_idle, 'idle freedom')}" if best.added_idle > 0 else ""
    return (
        f"{none} removes {them}{'' if best.redundant else ' and adds no freedom'}; "
        f"the best leaves {best.redundant or 'none'}{adds}: {_brief(best)}."
    )


def _doubts(result: SelfAlignment) -> Iterator[str]:
    if not result.before.certain or result.before.near:
        yield (
            "The linkage's mobility is in doubt, and so are these cures: "
            "see the mobility analysis first."
        )
    if not result.complete:
        shown = f"only {counted(len(result.solutions), 'solution')} are listed"
        yield (
            f"The list is cut short: {shown if result.solutions else 'a better scheme may exist'}. "
            "Keep more joints, or allow fewer types, to see all."
        )
    if result.rejected:
        cure = result.rejected[0]
        places = listed(amount(place, result.input_unit, 3) for place in cure.singular_inputs[:4])
        yield (
            f"Rejected: {counted(len(result.rejected), 'scheme')} that would do in most poses, but "
            "pass one where a redundant constraint comes back and a link is loose. "
            f"The simplest is {_brief(cure)}, near {places or 'the drawn pose'}."
        )


def _remarks(result: SelfAlignment) -> Iterator[str]:
    remaining = result.remaining or (None if result.solutions else result.before)
    if remaining:
        for each in remaining.redundancies[:8]:
            lead = "After cure 1, this remains" if result.remaining else "This remains"
            yield f"{lead} ({each.count}): {condition_text(each, remaining)}."
    kept = f"{some(result.keep)} kept" if result.keep else "none kept"
    yield f"Joints were replaced by {listed(result.allow)} ones, with {kept}."
    if result.span:
        low, high = (amount(end, result.input_unit, 4) for end in result.span)
        yield f"Each cure was judged by rank over inputs from {low} to {high}."
    elif result.before.mobility > result.before.idle:
        yield (
            "The drives do not fix the motion, so each cure was judged only near the drawn pose. "
            "Give each freedom a drive to have the whole range checked."
        )
    if any(row.counted != row.redundant for row in result.table):
        yield (
            "The count takes every freedom given to a joint to remove a constraint. Where the true "
            "figure is higher, the freedom was not needed there and sets a link loose instead."
        )
    if not result.table_complete:
        most = result.table[-1].replacements if result.table else 0
        yield f"The table of schemes stops at {counted(most, 'replacement')}: more are too many."


def _cure_table(result: SelfAlignment, count: int) -> Table:
    cures = result.cures[:count]
    of = f" ({len(cures)} of {len(result.cures):,})" if len(cures) < len(result.cures) else ""
    titles = ("No.", "Changes", "Redundant", "Added idle", "Parts")
    return Table(
        "cures",
        f"Cures, best first{of}",
        tuple(map(Column, titles)),
        tuple(
            (n, len(c.changes), c.redundant, c.added_idle, cure_text(c))
            for n, c in enumerate(cures, 1)
        ),
    )


def _scheme_table(result: SelfAlignment) -> Table:
    titles = ("Replacements", "Schemes", "Counted q", "True q", "Added idle", "Added working")
    return Table(
        "schemes",
        "Schemes by the number of replacements",
        tuple(map(Column, titles)),
        tuple(tuple(asdict(row).values()) for row in result.table),
    )


def _change_data(joint: Joint) -> dict[str, Any]:
    data: dict[str, Any] = {"type": joint.type, "part": joint.kind.usual_part}
    if joint.kind.has_second_axis:
        data["axes"] = (joint.axis, joint.second_axis)
    elif joint.kind.has_axis:
        data["axis"] = joint.axis
    return data


def _cure_data(cure: Cure) -> dict[str, Any]:
    return {
        "changes": {joint.name: _change_data(joint) for joint in cure.changes},
        "redundant": cure.redundant,
        "added_idle": cure.added_idle,
        "singular_inputs": cure.singular_inputs,
    }


def _data(result: SelfAlignment) -> dict[str, Any]:
    return {
        "redundant": result.before.redundant,
        "least_redundant": result.least_redundant,
        "solutions": [_cure_data(cure) for cure in result.solutions],
        "rejected": [_cure_data(cure) for cure in result.rejected],
        "nearest": [_cure_data(cure) for cure in result.nearest],
        "complete": result.complete,
        "allow": result.allow,
        "keep": result.keep,
        "schemes": [asdict(row) for row in result.table],
        "schemes_complete": result.table_complete,
    }
