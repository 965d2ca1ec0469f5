"""A linkage's mobility and redundant constraints in words, tables and JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from linkwright.assess.linkage_studies import is_overdriven, mobility_status
from linkwright.output.report import Report
from linkwright.output.table import Cell, Column, Table
from linkwright.present.linkage.structure_wording import (
    condition_text,
    constraints,
    direction_text,
    idle_text,
    some,
)
from linkwright.structure.mobility.analysis import Mobility
from linkwright.wording import amount, counted, listed

_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_SUBSCRIPTS = "₀₁₂₃₄₅"
_MOST_ROWS = 12
_MOST_NOTES = 8


def present_mobility(result: Mobility) -> Report:
    doubts = list(_doubts(result))
    faults = list(_faults(result))
    return Report(
        title="Mobility",
        headline=_headline(result),
        status=mobility_status(result),
        notes=(*doubts, *faults, *_reasons(result), *_remarks(result)),
        tables=tuple(_tables(result)),
        data=_data(result),
    )


def structural_formula(result: Mobility) -> str:
    """Such as I(1) → II(2,3) → II(4,5), with the moving links numbered as they are listed."""
    numbers = {link: str(number) for number, link in enumerate(result.model.links)}
    terms = [f"I({numbers[link]})" for link in result.driven_links]
    for group in result.groups:
        name = "redundant" if group.freedoms < 0 else "free" if group.freedoms else "spatial"
        if k := group.assur_class:
            name = _ROMAN[k] if k < len(_ROMAN) else str(k)
        terms.append(f"{name}({','.join(numbers[link] for link in group.links)})")
    return " → ".join(terms)


def _headline(result: Mobility) -> str:
    if result.mobility and result.mobility == result.idle:
        what = f"a structure with only {counted(result.idle, 'idle freedom')}"
    elif result.mobility:
        idle = f" ({result.idle} idle)" if result.idle else ""
        what = f"a mechanism with {counted(result.mobility, 'freedom')}{idle}"
    else:
        what = "a shaky structure" if result.first_order_mobility else "a rigid structure"
    answer = f"{what} {'and' if result.mobility else 'with'} {constraints(result.redundant)}"
    if not result.certain:
        return f"Cannot tell for sure; it is taken to be {answer}."
    if result.near and result.near.mobility > result.mobility:
        return f"As typed this is {answer}, but within typing precision it has more freedom."
    if result.mobility and not result.redundant:
        return f"This is {answer}: it is self-aligning."
    return f"This is {answer}."


def _doubts(result: Mobility) -> Iterator[str]:
    rank, near = result.rank, result.near
    if result.open_by:
        yield (
            f"The dimensions leave a loop open by {amount(result.open_by, result.model.units, 2)}; "
            "the figures take it as closed. Give the dimensions with more digits."
        )
    elif not rank.clear:
        yield (
            f"The rank decision is unclear: {_margin_text(result)}. "
            "Type the coordinates and axes with more digits."
        )
    if not result.motion_tested:
        yield (
            "The linkage is so close to locking that motion cannot be told from shake. "
            "Draw it in another pose."
        )
    if near and near.mobility > result.mobility:
        yield (
            f"The model is within typing precision ({near.distance:.0e} of its size) of a mobile "
            f"one, with {counted(near.mobility, 'freedom')} and {constraints(near.redundant)}. "
            "If that is meant, type it with ten digits; a real one moves only within its "
            "clearances, or by deflecting."
        )
    elif near:
        yield (
            f"The model is within typing precision ({near.distance:.0e} of its size) of a shaky "
            "one: expect it to give under load, and small errors to move it far."
        )
    if result.branches:
        yield (
            f"Motions with {listed(map(str, result.branches))} freedoms leave the drawn pose; "
            "the freest is reported. Draw the linkage in the motion that is meant."
        )
    if result.shaky_links:
        yield (
            f"Shaky: {some(result.shaky_links)} can start to move but not go on, so they give "
            "under a small load and strain their joints. Move a joint out of line."
        )


def _faults(result: Mobility) -> Iterator[str]:
    drives, working = len(result.model.drives), result.mobility - result.idle
    if is_overdriven(result):
        yield (
            f"The model has {counted(drives, 'drive')} but {counted(working, 'working freedom')}: "
            "it would jam."
        )


def _reasons(result: Mobility) -> Iterator[str]:
    """Where count and geometry differ, why."""
    count, working = result.chebyshev, result.mobility - result.idle
    in_plane = min(result.mobility, (count or 0) + (result.redundant_in_plane or 0))
    if count is None and result.spatial_count < working:
        yield (
            f"The count in space gives W = {result.spatial_count} and not {working}, because it "
            "takes every constraint to be independent, and this geometry makes some repeat others."
        )
    elif count is not None and count < in_plane:
        yield (
            f"Chebyshev's count gives W = {count} and not {in_plane}, because it takes every "
            "constraint to be independent, and in the plane these dimensions make "
            f"{result.redundant_in_plane} repeat the others."
        )
    elif count is not None and count > result.mobility:
        yield (
            f"Chebyshev's count gives W = {count} and not {result.mobility}, because the links "
            "are stretched to a limit position, where they lock."
        )
    if result.malyshev != result.redundant:
        first_order = result.spatial_count + result.redundant
        cause = "the freedoms that the geometry adds"
        if result.idle == first_order - result.assumed_mobility:
            cause = counted(result.idle, "idle freedom")
        elif first_order > result.mobility:
            cause = "the shake"
        yield (
            f"Malyshev's count gives q = {result.malyshev} and not {result.redundant}, because it "
            f"assumes W = {result.assumed_mobility}, while with {cause} W = {first_order}: "
            "each freedom more leaves one more constraint redundant."
        )
    if result.singular_pose:
        yield (
            f"The drawn pose is singular: there it has {result.first_order_mobility} freedoms to "
            f"first order and {constraints(result.redundant_as_drawn)}, and it can leave on more "
            "than one branch. The other figures are those of an ordinary pose close by."
        )


def _remarks(result: Mobility) -> Iterator[str]:
    for idle in result.idle_freedoms[:_MOST_NOTES]:
        yield f"Idle: {idle_text(idle)}."
    for redundancy in result.redundancies[:_MOST_NOTES]:
        yield f"Redundant ({redundancy.count}): {condition_text(redundancy, result)}."
    if max(len(result.idle_freedoms), len(result.redundancies)) > _MOST_NOTES:
        yield "The tables list the other idle freedoms and redundant constraints."
    if not result.drives_kept:
        yield "The dimensions do not close with the drive as drawn, so it was moved until they do."
    if formula := structural_formula(result):
        taken = f", taking {some(result.assumed_inputs)} as driven" if result.assumed_inputs else ""
        yield f"Structural formula{taken}: {formula}."
    if result.flat_pairs is None and result.groups:
        yield (
            "Assur classes belong to flat linkages. Here a group is the links that one more loop "
            "fixes or, where no single loop does, all that hang together."
        )
    if result.rank.clear and result.loops:
        yield f"The rank decision is clear: {_margin_text(result)}."


def _margin_text(result: Mobility) -> str:
    rank = result.rank
    sides = {
        "smallest singular value kept": rank.smallest_kept,
        "largest dropped": rank.largest_dropped,
    }
    found = [f"the {name} is {value:.2g}" for name, value in sides.items() if value is not None]
    return f"{listed(found)}, against a threshold of {rank.threshold:.1g}"


def _count_text(result: Mobility) -> str:
    if (pairs := result.flat_pairs) is None:
        removed = 6 * result.moving_links - result.spatial_count
        return f"W = 6n − Σk·pₖ = 6·{result.moving_links} − {removed}"
    flat = "" if pairs[5] == result.pairs[5] else ", with plain hinges"
    return f"W = 3n − 2p₅ − p₄ = 3·{result.moving_links} − 2·{pairs[5]} − {pairs[4]}{flat}"


def _malyshev_text(result: Mobility) -> str:
    used = {k: count for k, count in result.pairs.items() if count}
    letters = "".join(f" + {k if k > 1 else ''}p{_SUBSCRIPTS[k]}" for k in used)
    figures = "".join(f" + {k}·{count}" for k, count in used.items())
    return f"q = W − 6n{letters} = {result.assumed_mobility} − 6·{result.moving_links}{figures}"


def _tables(result: Mobility) -> Iterator[Table]:
    links = result.moving_links
    count = result.spatial_count if result.chebyshev is None else result.chebyshev
    figures: list[tuple[Cell, ...]] = [
        ("Moving links", links, None, "n"),
        *(
            (f"Pairs of class {k}", p, None, f"p{_SUBSCRIPTS[k]}")
            for k, p in result.pairs.items()
            if p
        ),
        ("Loops", result.loops, None, f"K = p − n = {len(result.model.joints)} − {links}"),
        ("Mobility", count, result.mobility, _count_text(result)),
        ("Idle freedoms", None, result.idle, None),
        ("First-order mobility", None, result.first_order_mobility, "in the drawn pose"),
        ("Redundant in space", result.malyshev, result.redundant, _malyshev_text(result)),
    ]
    if result.redundant_in_plane is not None:
        figures.append(("Redundant in the plane", None, result.redundant_in_plane, None))
    numbers = {link: number for number, link in enumerate(result.model.links)}
    heads = ("Figure", "Counted", "True", "Formula")
    yield Table("mobility", "The count and the geometry", tuple(map(Column, heads)), tuple(figures))
    groups = [
        (", ".join(f"{numbers[n]} {n}" for n in g.links), g.assur_class, g.kind or None)
        for g in result.groups
    ]
    yield _listing("groups", "Groups in solving order", "Links Class Joints", groups)
    loads = [
        (r.count, ", ".join(r.joints), r.condition, listed(map(direction_text, r.directions)))
        for r in result.redundancies
    ]
    yield _listing(
        "redundancies", "Redundant constraints", "Count Joints Condition Direction", loads
    )
    idle = [
        (", ".join(i.links), i.motion, direction_text(i.direction)) for i in result.idle_freedoms
    ]
    yield _listing("idle_freedoms", "Idle freedoms", "Links Motion Direction", idle)


def _listing(name: str, title: str, heads: str, rows: Sequence[tuple[Cell, ...]]) -> Table:
    columns = tuple(map(Column, heads.split()))
    return Table(name, title, columns, tuple(rows), detail=len(rows) > _MOST_ROWS)


def _data(result: Mobility) -> dict[str, Any]:
    plain = (
        *("moving_links", "loops", "pairs", "chebyshev", "malyshev", "mobility", "idle"),
        *("first_order_mobility", "redundant", "redundant_as_drawn", "redundant_in_plane"),
        *("singular_pose", "shaky_links", "certain", "assumed_inputs"),
    )
    return {key: getattr(result, key) for key in plain} | {
        "formula": structural_formula(result),
        "groups": [
            {"class": group.assur_class, "links": group.links, "kind": group.kind or None}
            for group in result.groups
        ],
        "idle_freedoms": [asdict(idle) for idle in result.idle_freedoms],
        "redundancies": [
            asdict(each) | {"text": condition_text(each, result)} for each in result.redundancies
        ],
        "rank": asdict(result.rank),
        "near": asdict(result.near) if result.near else None,
    }
