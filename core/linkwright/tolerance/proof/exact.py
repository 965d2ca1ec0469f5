"""The exact margin of a four-bar or slider-crank that must turn fully.

With the crank a, the coupler or rod b, the rocker c, the frame d and the offset e, the crank turns
fully without a dead position if these margins are all positive (Grashof's conditions):

    double crank, a > d    b + c − a − d,    a + c − b − d,    a + b − c − d
    crank-rocker, a < d    b + c − a − d,  −(a + c − b − d), −(a + b − c − d)
    slider-crank           b − a − e,        b − a + e

They are linear in the lengths. If those are linear in the dimensions, a margin is least at a corner
of the tolerances, where it is its middle value less the sum of its slopes' magnitudes.
"""

from dataclasses import dataclass

import numpy as np

from linkwright.kinematics.drives import TURN
from linkwright.kinematics.dyads.planar_pose import PlanarPose
from linkwright.kinematics.four_bar import MARGIN_SIGNS
from linkwright.kinematics.groups import End
from linkwright.model.linkage import GROUND
from linkwright.numeric.numbers import Array
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof.dyads import links_close

_SLIDER_SIGNS = np.array([[-1.0, 1, -1], [-1, 1, 1]])
"""Of a, b and e."""
_CRANK_ROCKER_SIGNS = MARGIN_SIGNS * np.array([[1], [-1], [-1]])
"""Of a, b, c and d."""
_TRIAL_UNITS = 8
"""Scattered units on which the lengths must be linear. A curved length would show in any one."""
_ROUNDING = 1e-12
"""Of the mechanism's size. What is zero but for this is zero, so it cannot hide a change point."""


@dataclass(frozen=True)
class Margin:
    length: float
    """By how much the worst unit clears a dead position; negative if it does not."""
    unit: Array


def exact_margin(batch: Batch) -> Margin | None:
    """None for another linkage, or if its lengths are not linear in its dimensions."""
    if not _applies(batch):
        return None
    sources = batch.sources
    rounding = _ROUNDING * batch.shapes.size
    linear = _linear_lengths(batch, rounding)
    if linear is None:
        return None
    lengths, length_slopes = linear
    signs = _margin_signs(lengths)
    slopes = signs @ length_slopes.T
    least_margins = signs @ lengths - np.abs(slopes).sum(axis=1)
    worst = least_margins.argmin()
    uphill = np.where(np.abs(slopes[worst]) > rounding, np.sign(slopes[worst]), 0)
    margin = least_margins[worst]
    return Margin(
        length=0.0 if abs(margin) <= rounding else float(f"{margin:.12g}"),
        unit=sources.middle - uphill * sources.rigid_reach,
    )


def _linear_lengths(batch: Batch, rounding: float) -> tuple[Array, Array] | None:
    """The middle unit's lengths, and their change with each source at its reach, if linear."""
    sources = batch.sources
    count = len(sources.middle)
    steps = np.diag(sources.rigid_reach)
    trials = np.random.default_rng(0).uniform(-1, 1, (_TRIAL_UNITS, count))
    errors = np.vstack([np.zeros((1, count)), steps, trials @ steps])
    lengths = _lengths(batch, sources.middle + errors)
    middle = lengths[0]
    slopes = lengths[1 : count + 1] - middle
    nonlinear = lengths[count + 1 :] - middle - trials @ slopes
    if np.abs(nonlinear).max() > rounding:
        return None
    return middle, slopes


def _margin_signs(lengths: Array) -> Array:
    if len(lengths) == 3:
        return _SLIDER_SIGNS
    a, _, _, d = lengths
    return MARGIN_SIGNS if a > d else _CRANK_ROCKER_SIGNS


def _applies(batch: Batch) -> bool:
    """One crank on the ground, which must turn fully, and one dyad from it to the ground."""
    dyads = batch.solver.dyads
    drives = batch.drives.all
    if not (batch.closed_form and batch.needed and len(dyads) == len(drives) == 1):
        return False
    (dyad,) = dyads
    (drive,) = drives
    has_crank = not drive.linear and GROUND in batch.model.joint(drive.joint).links
    turns_fully = batch.needed[1] - batch.needed[0] >= TURN - 1e-9
    ends_on_ground = sum(outer.placed.link == GROUND for outer in dyad.outer)
    guided_by_ground = dyad.kind == "RRP" and dyad.outer[1].placed.link == GROUND
    return (
        has_crank
        and turns_fully
        and ends_on_ground == 1
        and (dyad.kind == "RRR" or guided_by_ground)
        and links_close(batch)
    )


def _lengths(batch: Batch, units: Array) -> Array:
    """By unit: a, b, c and d; or a, b and e."""
    pose = batch.pose(units, np.zeros(1))
    assert isinstance(pose, PlanarPose)
    dyad = batch.solver.dyads[0]
    moving, fixed = sorted(dyad.outer, key=lambda outer: outer.placed.link == GROUND)
    pivot = pose.locate(End(GROUND, GROUND, batch.model.joint(batch.model.drives[0].joint)))
    coupler, rocker = (
        pose.local(dyad.inner[0].end(outer.own.body)) - pose.local(outer.own)
        for outer in (moving, fixed)
    )
    crank = pose.locate(moving.placed) - pivot
    frame = pose.locate(fixed.placed) - pivot
    if dyad.kind == "RRR":
        lengths = [abs(crank), abs(coupler), abs(rocker), abs(frame)]
    else:
        # From the pivot to the guide, and on within the slider to its pin, with the guide as x.
        to_pin = frame / pose.heading(fixed.placed) + rocker / pose.local_heading(fixed.own)
        lengths = [abs(crank), abs(coupler), to_pin.imag]
    return np.hstack([np.broadcast_to(length, (len(units), 1)) for length in lengths])
