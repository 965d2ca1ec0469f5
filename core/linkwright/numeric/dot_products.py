"""The arrays that describe equations u·v = h, and the product rule on them.

Each of u and v is a sum of terms, Σ w·T·(x, 1). The matrices T are fixed; the weights w and the
targets h differ from one row of a batch to the next.

    terms    (2, equations, terms, dimension, unknowns + 1)   T, of u and of v
    maps     (rows, 2, equations, dimension, unknowns + 1)    Σ w·T
    vectors  (rows, 2, equations, dimension)                  u and v
"""

from typing import NamedTuple

import numpy as np

from linkwright.numeric.numbers import Array


class Coefficients(NamedTuple):
    weights: Array
    """(..., 2, equations, terms): w."""
    targets: Array
    """(..., equations): h."""

    def only(self, rows: slice) -> "Coefficients":
        return Coefficients(self.weights[rows], self.targets[rows])


def weighted_maps(terms: Array, weights: Array) -> Array:
    maps = np.moveaxis(weights, 0, 2) @ terms.reshape(*terms.shape[:3], -1)
    maps = np.ascontiguousarray(np.moveaxis(maps, 2, 0))
    return maps.reshape(*maps.shape[:3], *terms.shape[3:])


def apply_maps(maps: Array, x: Array) -> Array:
    """Each row's maps times its own x."""
    stacked = maps.reshape(len(x), -1, x.shape[1])
    return matvec(stacked, x).reshape(maps.shape[:-1])


def residuals(vectors: Array, targets: Array) -> Array:
    """u·v − h: (rows, equations)."""
    return dot(vectors[:, 0], vectors[:, 1]) - targets


def product_rule(vectors: Array, derivatives: Array) -> Array:
    """u·v′ + v·u′, for derivatives along a last axis: (rows, equations, directions)."""
    return np.einsum("ksrd,ksrdx->krx", vectors[:, ::-1], derivatives)


def by_parameter(terms: Array, x: Array, weight_slopes: Array) -> Array:
    """The derivatives of u and v with x held: (rows, 2, equations, dimension, parameters).

    `weight_slopes` is (rows, parameters, 2, equations, terms).
    """
    term_values = np.moveaxis(terms @ homogeneous(x).T, -1, 0)
    return term_values.swapaxes(-1, -2) @ np.moveaxis(weight_slopes, 1, -1)


def homogeneous(x: Array) -> Array:
    """(x, 1) for each row."""
    return np.concatenate([x, np.ones((len(x), 1))], axis=1)


def matvec(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def dot(one: Array, other: Array) -> Array:
    return (one * other).sum(axis=-1)
