"""The parts into which the loop proof cuts a region.

There are too many dimensions to cut one by one. Where they matter, it is mostly through one sum,
s = Σ pull·ε, so a box is cut into slabs of that. With d the signs of the pulls, a slab holds the
units ε = e − d·(pull·e) + d·s, for every e within ±1. Each real unit is among them, as e = ε.
"""

from typing import NamedTuple

import numpy as np

from linkwright.numeric.affine import Symbols
from linkwright.numeric.numbers import Array, Number
from linkwright.tolerance.proof.region import Region

_INPUT_PREFERENCE = 3
"""A box is cut across an input unless a single dimension is this much more to blame."""
_SUM_PREFERENCE = 1 / 4
"""Of the dimensions' blame, what a first cut across s is expected to remove."""
_TOUCHING = 1e-6
"""Of the narrowest box. Sides that are nearer differ only by rounding."""


class Slabs(NamedTuple):
    """Each part has a row for each box. The affine unknowns are the region's, then one for s."""

    middles: Array
    reaches: Array
    """These two are as in the region. In a slab, the sources keep their whole reach."""
    pulls: Array
    """By varying column. Their magnitudes add up to 1, or to 0 in a box that is not cut so."""
    sums: Array
    """The middle and the reach of s."""

    @classmethod
    def of(cls, region: Region, count: int) -> "Slabs":
        middles, reaches = region.pieces(count)
        return cls(
            middles=middles,
            reaches=reaches,
            pulls=np.zeros((count, len(region.varying))),
            sums=np.tile([0.0, 1.0], (count, 1)),
        )

    def only(self, rows: Array | slice) -> "Slabs":
        return Slabs(*(part[rows] for part in self))

    def points(self, region: Region, at: Array | None = None, sums: Array | None = None) -> Array:
        """The centres, or the points with these varying columns before the shift, and this s."""
        if at is None:
            at = self.middles[:, region.varying]
        s = self.sums[:, 0] if sums is None else sums
        d = np.sign(self.pulls)
        points = self.middles.copy()
        points[:, region.varying] = at + d * s[:, None] * region.reach[region.varying]
        return points

    def columns(self, region: Region) -> list[Number]:
        """The region's columns over each box, as affine forms in e and s."""
        d = np.sign(self.pulls)[..., None]
        by_e = np.eye(len(region.varying)) - d * self.pulls[:, None]
        by_s = d * self.sums[:, 1:, None]
        slopes = np.concatenate([by_e, by_s], axis=-1) * self.reaches[:, region.varying, None]
        centres = self.points(region)
        symbols = Symbols()
        forms = symbols.forms(centres[:, region.varying], slopes)
        return region.with_forms(centres, forms, symbols)

    def shares(self, region: Region, at: Array, sums: Array) -> Array:
        """The affine unknowns at the `points` for these arguments."""
        e = (at - self.middles[:, region.varying]) / self.reaches[:, region.varying]
        of_s = (sums - self.sums[:, 0]) / self.sums[:, 1]
        return np.column_stack([e, of_s])

    def halves_by_size(self, region: Region, blame: Array) -> "Slabs":
        """Cut across an input or a single dimension. It is not to be mixed with `halves`."""
        blame = blame[:, :-1] * np.where(region.is_input, _INPUT_PREFERENCE, 1)
        middles, reaches = region.halves(self.middles, self.reaches, blame)
        return Slabs(middles, reaches, pulls=_twice(self.pulls), sums=_twice(self.sums))

    def halves(self, region: Region, blame: Array, slopes: Array) -> "Slabs":
        """Cut across an input or s, whichever is most to blame: all lower halves first.

        A box that is first cut across s takes the sum that moves its root most, by its `slopes`.
        """
        has_no_sum = ~self.pulls.any(axis=1)
        of_inputs = blame[:, :-1] * region.is_input
        of_dimensions = (blame[:, :-1] - of_inputs).sum(axis=1)
        of_sum = np.where(has_no_sum, of_dimensions * _SUM_PREFERENCE, blame[:, -1])
        across_sum = of_sum > of_inputs.max(axis=1)

        pulls = self.pulls.copy()
        first_cut = across_sum & has_no_sum
        if first_cut.any():
            pulls[first_cut] = _strongest_pulls(region, slopes[first_cut])

        # Both cuts are made for every box, and one is kept. Without any blame, an input is cut.
        of_inputs = of_inputs + 1e-300 * region.is_input
        middles, reaches = region.halves(self.middles, self.reaches, of_inputs)
        s_middle, s_reach = _twice(self.sums).T
        sides = np.repeat([-0.5, 0.5], len(pulls))
        sums = np.column_stack([s_middle + sides * s_reach, s_reach / 2])

        across_sum = _twice(across_sum[:, None])
        return Slabs(
            middles=np.where(across_sum, _twice(self.middles), middles),
            reaches=np.where(across_sum, _twice(self.reaches), reaches),
            pulls=_twice(pulls),
            sums=np.where(across_sum, sums, _twice(self.sums)),
        )

    def faces(self, region: Region) -> tuple[Array, Array, Array, Array]:
        """Pairs of boxes that must share a root, and the varying columns and s at which to look.

        Boxes with different pulls have only the middle unit for sure in common, at s = 0.
        """
        # The last column is s.
        middles = np.column_stack([self.middles[:, region.varying], self.sums[:, 0]])
        reaches = np.column_stack([self.reaches[:, region.varying], self.sums[:, 1]])
        low = middles - reaches
        high = middles + reaches
        rounding = _TOUCHING * reaches.min(axis=0)
        holds_middle_unit = np.abs(middles[:, -1]) <= reaches[:, -1]
        family = np.unique(self.pulls, axis=0, return_inverse=True)[1].ravel()

        pairs = []
        for box in range(len(low)):
            # Against each box before it.
            overlap = np.minimum(high[:box], high[box]) - np.maximum(low[:box], low[box])
            touch = (overlap > -rounding).all(axis=1)
            same_pulls = family[:box] == family[box]
            comparable = same_pulls | (holds_middle_unit[:box] & holds_middle_unit[box])
            # Boxes that meet only at an edge are joined through those between them.
            thin = overlap < rounding
            thin_sides = np.where(same_pulls, thin.sum(axis=1), thin[:, :-1].sum(axis=1))
            neighbours = np.flatnonzero(touch & comparable & (thin_sides <= 1))
            pairs += [(box, other) for other in neighbours]

        one, other = np.array(pairs).T
        centres = (np.maximum(low[one], low[other]) + np.minimum(high[one], high[other])) / 2
        sums = np.where(family[one] == family[other], centres[:, -1], 0.0)
        return one, other, centres[:, :-1], sums


def _strongest_pulls(region: Region, root_slopes: Array) -> Array:
    """The first right singular vector of the root's slopes by the dimensions, as pulls."""
    is_dimension = ~region.is_input
    slopes = np.nan_to_num(root_slopes[:, :, : len(region.varying)], posinf=0, neginf=0)
    _, _, right = np.linalg.svd(slopes * is_dimension, full_matrices=False)
    strongest = right[:, 0] * is_dimension
    return strongest / np.maximum(np.abs(strongest).sum(axis=1, keepdims=True), 1e-300)


def _twice(rows: Array) -> Array:
    """Once for the lower halves, and once for the upper ones."""
    return np.tile(rows, (2, 1))
