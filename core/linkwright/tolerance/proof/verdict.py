"""Does every unit within tolerance complete its motion?"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from linkwright.kinematics.events import Stop
from linkwright.numeric.numbers import Array
from linkwright.progress import Progress, silent, stage
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.doubts import badly_placed
from linkwright.tolerance.proof.blocks import blocks_of, gears_only_follow
from linkwright.tolerance.proof.closure import Closure, NotPosed
from linkwright.tolerance.proof.dyads import links_close, prove
from linkwright.tolerance.proof.exact import exact_margin
from linkwright.tolerance.proof.loops import prove_loops
from linkwright.tolerance.proof.region import Proof, Region
from linkwright.tolerance.proof.witness import likeliest_to_jam, slack_slopes

Verdict = Literal["guaranteed", "fails", "unproven"]

Basis = Literal[
    "worst corner",
    "bounds",
    "no loop",
    "witness",
    "no travel",
    "strain",
    "strain with play",
    "change point",
    "no closed form",
    "redundant",
    "badly placed",
    "searched",
    "out of effort",
]
"""How a verdict was reached, or why none was."""
_CONFIRMATIONS = 4
_SHARES = (0.75, 0.5, 0.25, 0.125)


@dataclass(frozen=True)
class ProofOutcome:
    """About rigid units: play is never counted on to get a unit through."""

    verdict: Verdict
    basis: Basis
    witness: Mapping[str, float] | None = None
    jam: Stop | None = None
    """Where the witness stops, with its input in degrees or length units."""
    margin: float | None = None
    """For a four-bar or slider-crank: the length by which the worst unit clears a dead position."""
    boxes: int = 0
    """How many ranges of dimensions and input the proof bounded."""
    iterated_links: tuple[str, ...] = ()
    other_inputs: Mapping[str, float] = field(default_factory=dict)
    """By joint: where the further drives that have a travel stand when the witness stops."""


def judge(batch: Batch, progress: Progress = silent, *, quick: bool = False) -> ProofOutcome:
    """A `quick` finding only searches for a witness, and leaves the proof out."""
    if batch.needed is None:
        return ProofOutcome("unproven", "no travel")
    if not batch.closed_form:
        return _of_loops(batch, progress, quick)
    exact = exact_margin(batch)
    if exact is None:
        return _of_dyads(batch, progress, quick)
    if exact.length > 0:
        finding = ProofOutcome("guaranteed", "worst corner")
    elif exact.length == 0:
        finding = ProofOutcome("unproven", "change point")
    else:
        finding = confirmed(batch, [exact.unit]) or _of_dyads(batch, progress, quick)
    return replace(finding, margin=exact.length)


def proved(batch: Batch, progress: Progress = silent, effort: float = 1.0) -> ProofOutcome:
    """By the proof alone, which may also come upon a witness."""
    try:
        proof = _proof(Region(batch), progress, effort)
    except NotPosed as error:
        return ProofOutcome("unproven", error.obstacle, iterated_links=batch.solver.iterated_links)
    if proof.proved:
        return ProofOutcome("guaranteed", "bounds" if proof.boxes else "no loop", boxes=proof.boxes)
    finding = None if proof.suspect is None else _confirmed_towards(batch, proof.suspect)
    return finding or ProofOutcome("unproven", "out of effort", boxes=proof.boxes)


def _proof(region: Region, progress: Progress, effort: float) -> Proof:
    if region.batch.closed_form:
        return prove(region.batch, progress, effort, region)
    blocks, boxes, proved = blocks_of(region.batch.shapes), 0, True
    if not gears_only_follow(region.batch.drives, blocks):
        raise NotPosed
    for number, block in enumerate(blocks):
        during = stage(progress, number / len(blocks), (number + 1) / len(blocks))
        proof = prove_loops(Closure(region, block), during, effort)
        boxes, proved = boxes + proof.boxes, proved and proof.proved
        if proof.suspect is not None:
            return replace(proof, boxes=boxes)
    return Proof(proved, boxes)


def _of_dyads(batch: Batch, progress: Progress, quick: bool) -> ProofOutcome:
    finding = _searched(batch, progress)
    return finding or (ProofOutcome("unproven", "searched") if quick else proved(batch, progress))


def _of_loops(batch: Batch, progress: Progress, quick: bool) -> ProofOutcome:
    """Here the search is the slower, so it is left for when the proof does not decide."""
    finding = ProofOutcome("unproven", "searched")
    if not (quick or batch.meets_change_point or batch.middle_is_stuck):
        finding = proved(batch, progress)
    if finding.verdict == "guaranteed" or (finding.verdict == "fails" and not batch.strained):
        return finding
    if batch.strained and batch.sources.plays:
        return ProofOutcome("unproven", "strain with play")
    return _searched(batch, progress) or finding


def _searched(batch: Batch, progress: Progress) -> ProofOutcome | None:
    """A witness, or what stands in the way of any proof."""
    progress(0.0, "searching for a unit that jams")
    sources = batch.sources
    if batch.misfit:
        suspects = batch.misfit.unit[None]
    else:
        units, slacks = likeliest_to_jam(batch)
        # Newton's method on a grid can step over a narrow jam, so those are followed in any case.
        suspects = (units[slacks < 0] if batch.closed_form else units)[:_CONFIRMATIONS]
    if finding := confirmed(batch, [*suspects, sources.middle]):
        return finding
    if batch.strained:
        return ProofOutcome("unproven", "strain")
    if batch.meets_change_point:
        return ProofOutcome("unproven", "change point")
    if badly_placed(batch) and not links_close(batch):
        return ProofOutcome("unproven", "badly placed")
    return None


def _confirmed_towards(batch: Batch, point: Array) -> ProofOutcome | None:
    """Follows a unit with its drives in step, from the drawn pose to a point of the region."""
    unit, (goal, *others) = np.split(point, [len(batch.sources.middle)])
    if not others:
        return confirmed(batch, _on_the_way(batch, unit))
    assert batch.needed
    # The first drive sets the pace, so it must move a little. The odd factor leaves no cycle.
    far = max(batch.needed, key=abs)
    goal = (goal if abs(goal) > 0.005 * abs(far) else 0.005 * far) * (1 - 1e-7)
    drives, per_unit, ratios = list(batch.model.drives), batch.drives.per_unit, {}
    for number, position in zip(batch.other_travels, others, strict=True):
        drive = drives[number]
        travel = position * (1 - 2e-7) * (batch.shapes.size if drive.linear else 1)
        speed = drives[0].speed * travel / (goal * batch.drives.gearing[0])
        drives[number] = replace(drive, speed=speed, travel=None, stops=False)
        ratios[drive.joint] = (travel if drive.linear else np.degrees(travel)) * per_unit / goal
    drives[0] = replace(drives[0], travel=(min(goal, 0) / per_unit, max(goal, 0) / per_unit))
    in_step = Batch(replace(batch.model, drives=tuple(drives)), batch.assembly)
    finding = confirmed(in_step, _on_the_way(batch, unit))
    if not (finding and finding.jam):
        return None
    reached = {joint: float(ratio * finding.jam.input) for joint, ratio in ratios.items()}
    return replace(finding, other_inputs=reached)


def _on_the_way(batch: Batch, unit: Array) -> list[Array]:
    """A unit that loses the drawn branch may close on another. One short of it then jams."""
    middle, shares = batch.sources.middle, () if batch.closed_form else _SHARES
    return [unit, *(middle + share * (unit - middle) for share in shares)]


def confirmed(batch: Batch, suspects: Iterable[Array]) -> ProofOutcome | None:
    for unit in suspects:
        if jam := batch.jam_of(unit):
            jam = replace(jam, input=jam.input / batch.drives.per_unit)
            return ProofOutcome("fails", "witness", witness=batch.sources.as_made(unit), jam=jam)
    return None


def play_reaches_dead_point(batch: Batch) -> bool:
    """Whether play lets a unit lie flat, so that it can slip onto another branch."""
    if not batch.sources.plays:
        return False
    sources, grid = batch.sources, batch.jam_grid
    if not batch.closed_form or batch.other_travels:
        # The search below is slow here, and follows only the first drive.
        try:
            proof = _proof(Region(batch, sources.reach), silent, 1.0)
        except NotPosed:
            proof = Proof(False, 0)
        if proof.proved or (proof.suspect is not None and batch.other_travels):
            return not proof.proved
    slack, slopes = slack_slopes(batch, sources.middle, grid, 1e-4 * sources.reach)
    units = sources.farthest(-slopes.transpose(1, 2, 0)).reshape(-1, len(sources.middle))
    return bool((batch.slacks(units, np.tile(grid, len(slack))[:, None]) < 0).any())
