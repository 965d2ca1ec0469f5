"""Plain geometry for checking gear outlines, sharing no formula with the code that draws them."""

import numpy as np
from matplotlib.path import Path
from scipy.spatial import cKDTree

from linkwright.geometry.curves import Line


def traced(polyline, step):
    """Complex points along a polyline, no farther apart than `step`."""
    points = []
    for piece in polyline.pieces():
        if isinstance(piece, Line):
            start, end = complex(*piece.start), complex(*piece.end)
            count = int(abs(end - start) / step) + 1
            points.append(start + np.arange(count) * ((end - start) / count))
            continue
        sweep = np.radians((piece.end - piece.start) % 360)
        count = int(sweep * piece.radius / step) + 4
        angles = np.radians(piece.start) + np.linspace(0, sweep, count, endpoint=False)
        points.append(complex(*piece.centre) + piece.radius * np.exp(1j * angles))
    return np.concatenate(points)


def pairs(points):
    return np.column_stack([points.real, points.imag])


def inside(outline, points):
    return Path(pairs(np.append(outline, outline[0])), closed=True).contains_points(pairs(points))


def distances(outline, points):
    """From each point to the nearest edge of a finely traced outline."""
    nearest = cKDTree(pairs(outline)).query(pairs(points), k=4)[1]
    start = outline[nearest]
    edge = outline[(nearest + 1) % len(outline)] - start
    offset = points[:, None] - start
    along = np.clip((offset * edge.conj()).real / np.abs(edge) ** 2, 0, 1)
    return np.abs(offset - along * edge).min(axis=1)


def separation(first, second, reach, *, hollow=False):
    """The least distance between two traced wheels; negative by the depth of any overlap.

    `hollow` says that the first is a ring's hole. Points farther apart than `reach` are left out.
    """
    least = reach
    for outline, points, outside in ((first, second, hollow), (second, first, False)):
        found = cKDTree(pairs(outline)).query(pairs(points), distance_upper_bound=reach)[0]
        near = points[np.isfinite(found)]
        if len(near):
            overlaps = inside(outline, near) != outside
            least = min(least, (np.where(overlaps, -1, 1) * distances(outline, near)).min())
    return least
