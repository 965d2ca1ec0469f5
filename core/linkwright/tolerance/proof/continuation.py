"""Carries roots of a `Closure` from one point of its region to another. It proves nothing.

This is predictor-corrector continuation, with a secant as the predictor: E. L. Allgower and
K. Georg, "Numerical Continuation Methods" (1990).
"""

import numpy as np

from linkwright.numeric.numbers import Array
from linkwright.tolerance.proof.closure import Closure

_ENTRIES_AT_ONCE = 2_000_000
"""Of the largest array of a batch, which bounds the memory."""
_LEAST_ROWS = 8
"""With fewer, Python's own time would outweigh the arithmetic."""
_SHORTEST_STRIDE = 2.0**-13
"""Of the whole way. A root that needs shorter ones is taken to have met a dead position."""
_MOST_STRIDES = 600
"""Ends a walk that creeps along just above the shortest stride."""
_SMALL_CHANGE = 0.2
"""Of any unknown. After a larger one, a stride twice as long could reach another branch."""


def walk(closure: Closure, x: Array, origins: Array, targets: Array) -> tuple[Array, Array]:
    """Along straight lines, from the roots x at `origins`. Gives the roots, and which arrived."""
    drawn = closure.at(closure.region.start[None])
    _, _, drawn_sign = closure.system.corrected(closure.start[None], drawn)
    x = x.copy()
    # Each line is origin + t·(target − origin).
    t = np.zeros(len(x))
    strides = np.ones(len(x))
    secants = np.zeros_like(x)
    rows = np.arange(len(x))
    for _ in range(_MOST_STRIDES):
        if not len(rows):
            break
        next_t = np.minimum(t[rows] + strides[rows], 1.0)
        steps = (next_t - t[rows])[:, None]
        points = origins[rows] + next_t[:, None] * (targets[rows] - origins[rows])
        found, converged, signs = _corrected(closure, x[rows] + secants[rows] * steps, points)
        # The determinant keeps its sign along a branch that has no dead position.
        accepted = converged & (signs == drawn_sign)
        change = found - x[rows]

        moved = rows[accepted]
        secants[moved] = (change / steps)[accepted]
        x[moved] = found[accepted]
        t[moved] = next_t[accepted]

        growth = np.where(np.abs(change).max(axis=1) < _SMALL_CHANGE, 2, 1)
        strides[rows] *= np.where(accepted, growth, 0.25)
        rows = rows[(t[rows] < 1) & (strides[rows] >= _SHORTEST_STRIDE)]
    return x, t == 1


def _corrected(closure: Closure, x: Array, points: Array) -> list[Array]:
    found = [
        closure.system.corrected(x[rows], closure.at(points[rows]))
        for rows in newton_chunks(closure, len(x))
    ]
    return [np.concatenate(field) for field in zip(*found, strict=True)]


def newton_chunks(closure: Closure, count: int) -> list[slice]:
    """For Newton's method, whose arrays take up about 16 Jacobians for each row."""
    return chunks(count, 16 * len(closure.start) ** 2)


def chunks(count: int, entries_each: int) -> list[slice]:
    size = max(_LEAST_ROWS, _ENTRIES_AT_ONCE // entries_each)
    return [slice(start, start + size) for start in range(0, count, size)]
