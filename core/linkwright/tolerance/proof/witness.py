"""Searches the tolerances for a unit that jams. Sampling would miss one corner in thousands."""

import numpy as np

from linkwright.numeric.numbers import Array
from linkwright.tolerance.batch import Batch

_ROUNDS = 4
"""Of moving on to a worse corner. A slack that is nearly linear needs one."""
_CORNERS = 128
"""To start from: every corner of up to seven dimensions."""
_CORNERS_IF_COSTLY = 16
_FOLLOWED = 4
"""The worst units so far, from which each round moves on."""
_FOLLOWED_IF_COSTLY = 2
_DIPS = 12
"""Of one unit's slacks over the input. Each points to a corner of its own."""
_DIFFERENCE_STEP = 1e-4
"""Of a tolerance: short enough to give a slope, and long enough to stay above rounding."""


def slack_slopes(batch: Batch, unit: Array, inputs: Array, steps: Array) -> tuple[Array, Array]:
    """Each part's slack, (parts, inputs), and its slopes by source, (sources, parts, inputs).

    They are forward differences over `steps`, and zero for a source whose step is.
    """
    moved = np.flatnonzero(steps)
    units = unit + np.vstack([np.zeros_like(steps), np.diag(steps)[moved]])
    slacks = np.concatenate(
        [batch.slacks(units[rows], inputs) for rows in batch.chunks(len(units), len(inputs))],
        axis=1,
    )
    rises = (slacks[:, 1:] - slacks[:, :1]).swapaxes(0, 1)
    slopes = np.zeros((len(steps), len(slacks), len(inputs)))
    slopes[moved] = rises / steps[moved, None, None]
    return slacks[:, 0], np.nan_to_num(slopes)


def likeliest_to_jam(batch: Batch) -> tuple[Array, Array]:
    """Rigid units and their least slack, the worst first.

    From the middle and from scattered corners, it keeps moving to the corner that the slopes of
    the slack point to.
    """
    sources = batch.sources
    corners = sources.corners(_CORNERS_IF_COSTLY if batch.costly else _CORNERS)
    at_once = _FOLLOWED_IF_COSTLY if batch.costly else _FOLLOWED
    units = np.vstack([sources.middle, sources.rigid(corners), _downhill(batch, sources.middle)])
    slacks = batch.least_slack(units)
    followed: set[int] = set()
    for _ in range(_ROUNDS):
        worst = [n for n in np.argsort(slacks)[:at_once] if n not in followed]
        if not worst or slacks.min() < 0:
            break
        followed.update(worst)
        reached = np.unique(np.vstack([_downhill(batch, units[n]) for n in worst]), axis=0)
        is_new = [not (units == unit).all(axis=1).any() for unit in reached]
        units = np.vstack([units, reached[is_new]])
        slacks = np.append(slacks, batch.least_slack(reached[is_new]))
    order = np.argsort(slacks, kind="stable")
    return units[order], slacks[order]


def _downhill(batch: Batch, unit: Array) -> Array:
    """The corners with the lowest slack by a linear estimate, one for each of its deepest dips."""
    sources = batch.sources
    inward = np.where(unit > sources.middle, -1, 1) * _DIFFERENCE_STEP * sources.rigid_reach
    slack, slopes = slack_slopes(batch, unit, batch.jam_grid, inward)
    in_middle = slack + np.tensordot(sources.middle - unit, slopes, 1)
    lowest = in_middle - np.tensordot(sources.rigid_reach, np.abs(slopes), 1)
    lowest = np.nan_to_num(lowest, nan=np.inf)
    padded = np.pad(lowest, ((0, 0), (1, 1)), constant_values=np.inf)
    is_dip = (lowest <= padded[:, :-2]) & (lowest <= padded[:, 2:])
    part, step = np.nonzero(is_dip)
    deepest = np.argsort(lowest[part, step], kind="stable")[:_DIPS]
    return sources.rigid(sources.farthest(-slopes[:, part[deepest], step[deepest]].T))
