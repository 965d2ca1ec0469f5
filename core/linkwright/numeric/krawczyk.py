"""Krawczyk's test, with parameters, that a whole box of systems F = u·v − h = 0 has roots.

Source: R. Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken",
Computing 4 (1969); as a test of existence, R. E. Moore, SIAM J. Numer. Anal. 14 (1977).

The weights in a box are w0 + W·ε + δ, with each parameter ε within ±1 and |δ| within its error;
the targets h likewise. Near an approximate root x0, with the Jacobian J there, write

    x = x0 + S·ε + A·η = x0 + D·z,   z = (ε, η),   G(ε, η) = C·F(x).

    S   the root's slopes, −J⁻¹·∂F/∂ε
    A   J's right singular vectors, so that near a dead position only one η needs much room
    C   the inverse of J·A

Theorem. Suppose that for all ε and δ, and all |η| ≤ r, entry by entry,

    Y ≥ |G(ε, 0)|,   Z ≥ |I − ∂G/∂η|,   Z_mean ≥ the mean of |I − ∂G/∂η| on the line from 0 to η,

and that (1) Y + Z_mean·r < r, and (2) Z·n < n for some n > 0. Then each system of the box has
exactly one root with |η| ≤ r. It is regular, and continuous in the coefficients.

Proof. By (1), η ↦ η − G maps |η| ≤ r into itself. By (2), it contracts in the maximum norm with
the weights n. So Banach's theorem applies, and neither C nor ∂G/∂η is singular.

S, A, C, r and n need not be exact: only Y and the two Z must be true bounds. Absolute values are
taken after the product with C wherever possible, since much cancels in it.
"""

from typing import NamedTuple

import numpy as np

from linkwright.numeric.dot_products import (
    Coefficients,
    apply_maps,
    by_parameter,
    dot,
    homogeneous,
    matvec,
    product_rule,
    residuals,
    weighted_maps,
)
from linkwright.numeric.least_squares import newton_step
from linkwright.numeric.numbers import Array

_ROUNDING = 1e-13
"""Of each equation's largest terms: some thousand times what a double loses in one operation."""
_LEAST_RADIUS = 1e-7
"""So that a root found by Newton's method can be seen to lie inside."""
_INFLATION = 1.06
"""The radii are sought for a larger Y, so that (1) holds before their iteration has converged."""
_RADIUS_ROUNDS = 6
"""Radii that have not settled by then belong to a box that is better cut."""
_INCLUSION_MARGIN = 1e-3
"""Keeps the root off the edge of its enclosure, so that neighbours can be seen to share it."""
_CONTRACTION_MARGIN = 1e-9
"""For the rounding of (2) itself."""
_HUGE = 1e9
"""Stands for infinity in a guess."""


class Roots(NamedTuple):
    """For each box and each ε within ±1, one root: centre + slopes @ ε + axes @ η, |η| < radii.

    It is the only one there, it is regular, and it changes continuously with ε.
    """

    proved: Array
    """The rest means nothing for a box that is not."""
    centre: Array
    """x0."""
    slopes: Array
    """S."""
    axes: Array
    """A."""
    radii: Array
    """r."""
    blame: Array
    """(boxes, parameters): an estimate of how much of Y each one causes."""
    determinant_slopes: Array
    """(boxes, parameters): an estimate of ∂ log|det J| / ∂ε, as the root follows ε."""

    def only(self, rows: Array) -> "Roots":
        return Roots(*(part[rows] for part in self))


def enclose(
    terms: Array, x0: Array, given: Coefficients, slopes: Coefficients, errors: Coefficients
) -> Roots:
    """The test, for each row's box of coefficients `given` + `slopes` @ ε ± `errors`."""
    taylor = _Taylor(terms, x0, given, slopes)
    remainder = _Remainder(taylor, terms, given, slopes, errors)
    Y_of_remainder = remainder.in_Y()
    Y = taylor.in_Y + Y_of_remainder

    def bounds_within(r: Array) -> tuple[Array, Array]:
        """Z and Z_mean. What is linear in η has half its bound as its mean."""
        constant = taylor.in_Z_at_centre + remainder.in_Z(r)
        linear = taylor.in_Z_from_eta(r)
        return constant + linear, constant + linear / 2

    r = Y
    for _ in range(_RADIUS_ROUNDS):
        _, Z_mean = bounds_within(r)
        r = np.abs(_fixed_point(Z_mean, _INFLATION * Y + _LEAST_RADIUS))
    Z, Z_mean = bounds_within(r)
    n = _fixed_point(Z, np.ones_like(x0))
    maps_into_itself = Y + matvec(Z_mean, r) < r * (1 - _INCLUSION_MARGIN)
    contracts = (n > 0) & (matvec(Z, n) < n * (1 - _CONTRACTION_MARGIN))
    return Roots(
        proved=(maps_into_itself & contracts).all(axis=1),
        centre=x0,
        slopes=taylor.S,
        axes=taylor.A,
        radii=r,
        blame=_blame(taylor.curvature_by_parameter, Y_of_remainder, slopes),
        determinant_slopes=taylor.determinant_slopes(),
    )


class _Taylor:
    """G to the second order in z, without δ, and its share of the bounds Y and Z.

    Derivatives by z run along a last axis, which `epsilon` and `eta` slice.
    """

    def __init__(self, terms: Array, x0: Array, given: Coefficients, slopes: Coefficients) -> None:
        boxes, unknowns = x0.shape
        parameters = slopes.targets.shape[1]
        self.x0 = x0
        self.epsilon = epsilon = slice(parameters)
        self.eta = eta = slice(parameters, None)

        maps = weighted_maps(terms, given.weights)
        self.vectors = apply_maps(maps, homogeneous(x0))
        """u0 and v0."""
        self._by_x = maps[..., :-1]
        self._by_epsilon = by_parameter(terms, x0, slopes.weights)
        target_slopes = slopes.targets.swapaxes(1, 2)

        J = product_rule(self.vectors, self._by_x)
        left, singular_values, right = np.linalg.svd(np.nan_to_num(J))
        self.A = right.swapaxes(1, 2)
        self.C = left.swapaxes(1, 2) / np.maximum(singular_values, 1e-30)[..., None]
        F_by_epsilon = product_rule(self.vectors, self._by_epsilon) - target_slopes
        self.S = -self.A @ (self.C @ F_by_epsilon)
        self.D = np.concatenate([self.S, self.A], axis=-1)

        by_z = self._by_x.reshape(boxes, -1, unknowns) @ self.D
        self.by_z = by_z.reshape(*self.vectors.shape, -1)
        """u′ and v′."""
        self.by_z[..., epsilon] += self._by_epsilon
        F_by_z = product_rule(self.vectors, self.by_z)
        F_by_z[..., epsilon] -= target_slopes

        # G and its derivatives at z = 0. The gradient is nearly (0, I).
        value = matvec(self.C, residuals(self.vectors, given.targets))
        gradient = self.C @ F_by_z
        hessian = self._hessian(terms, slopes.weights)
        np.abs(hessian, out=hessian)

        self.curvature_by_parameter = hessian[:, :, epsilon, epsilon].sum(axis=-1) / 2
        from_epsilon = np.abs(gradient[..., epsilon]) + self.curvature_by_parameter
        self.in_Y = np.abs(value) + from_epsilon.sum(axis=-1)
        inexact_inverse = np.abs(np.eye(unknowns) - gradient[..., eta])
        self.in_Z_at_centre = inexact_inverse + hessian[:, :, epsilon, eta].sum(axis=2)
        """At η = 0."""
        by_eta_twice = np.ascontiguousarray(hessian[:, :, eta, eta])
        self._by_eta_twice = by_eta_twice.reshape(boxes, -1, unknowns)

    def in_Z_from_eta(self, r: Array) -> Array:
        return matvec(self._by_eta_twice, r).reshape(self.C.shape)

    def determinant_slopes(self) -> Array:
        """Jacobi's formula, the trace of J⁻¹·∂J/∂ε, as far as ∂J comes from a change of u and v."""
        through_inverse = np.einsum("ksrdx,kxr->ksrd", self._by_x, self.A @ self.C)
        following_root = self._by_x @ self.S[:, None, None] + self._by_epsilon
        return product_rule(through_inverse, following_root).sum(axis=1)

    def _hessian(self, terms: Array, weight_slopes: Array) -> Array:
        """∂²G/∂z² = C·(u′·v′ + v′·u′ + u0·v″ + v0·u″): (boxes, equations, z, z)."""
        boxes, unknowns, directions = self.D.shape

        # Many equations have a constant u or v, and so no product of derivatives.
        quadratic = self.by_z.any(axis=(0, 3, 4)).all(axis=0)
        u_by_z = self.by_z[:, 0, quadratic]
        v_by_z = self.by_z[:, 1, quadratic]
        u_then_v = np.concatenate([u_by_z, v_by_z], axis=2)
        v_then_u = np.concatenate([v_by_z, u_by_z], axis=2)
        products = (u_then_v.swapaxes(2, 3) @ v_then_u).reshape(boxes, -1, directions**2)
        hessian = (self.C[..., quadratic] @ products).reshape(boxes, -1, directions, directions)

        # The second order of u is (W·ε)·T·D·z: the weights change while x does.
        terms_by_x = (self.vectors[:, ::-1, :, None, None] @ terms[..., :-1])[..., 0, :]
        terms_by_z = terms_by_x.reshape(boxes, -1, unknowns) @ self.D
        terms_by_z = terms_by_z.reshape(*terms_by_x.shape[:-1], -1)
        mixed = (np.moveaxis(weight_slopes, 1, -2) @ terms_by_z).sum(axis=1)
        mixed = (self.C @ mixed.reshape(*mixed.shape[:2], -1)).reshape(mixed.shape)
        hessian[:, :, self.epsilon] += mixed
        hessian[..., self.epsilon] += mixed.swapaxes(2, 3)
        return hessian


class _Remainder:
    """Bounds, term by term, on what `_Taylor` leaves out. Every array here is a magnitude.

    Exactly, u = u0 + u′·z + N, with the nonlinear part N = (W·ε + δ)·T·D·z + δ·T·(x0, 1), and v
    likewise. Of u·v, what is left out is no larger than the terms of

        v0·E + N·(v − v0),   where E = δ·T·(x, 1) is the part of N that comes from δ,

    and the same with u and v exchanged.
    """

    def __init__(
        self,
        taylor: _Taylor,
        terms: Array,
        given: Coefficients,
        slopes: Coefficients,
        errors: Coefficients,
    ) -> None:
        self._taylor = taylor
        self._C = np.abs(taylor.C)
        self._D = np.abs(taylor.D)
        self._vectors = np.abs(taylor.vectors)
        self._by_z = np.abs(taylor.by_z)
        self._target_errors = errors.targets
        T = np.abs(terms)
        x0 = np.abs(homogeneous(taylor.x0))
        A = self._D[:, None, None, :, taylor.eta]

        weight_changes = np.abs(slopes.weights).sum(axis=1) + errors.weights
        self._N_by_x = weighted_maps(T, weight_changes)[..., :-1]
        self._N_by_eta = self._N_by_x @ A

        error_maps = weighted_maps(T, errors.weights)
        self._E_at_x0 = apply_maps(error_maps, x0)
        self._E_by_x = error_maps[..., :-1]
        self._errors_in_Z = product_rule(self._vectors, self._E_by_x @ A)

        self._uncancelled = apply_maps(weighted_maps(T, np.abs(given.weights)), x0)
        """u0 and v0 if none of their terms cancelled, which is what rounding goes by."""

    def in_Y(self) -> Array:
        N, change, rounding = self._within(np.zeros_like(self._taylor.x0))
        x_change = self._D[..., self._taylor.epsilon].sum(axis=-1)
        E = self._E_at_x0 + apply_maps(self._E_by_x, x_change)
        # Reversing the second axis exchanges u and v.
        left_out = (dot(N, change[:, ::-1]) + dot(E, self._vectors[:, ::-1])).sum(axis=1)
        return matvec(self._C, left_out + self._target_errors + rounding)

    def in_Z(self, r: Array) -> Array:
        """By η, what is left out has the derivative N·v′ + (v − v0)·∂N/∂η + v0·∂E/∂η."""
        N, change, rounding = self._within(r)
        left_out = product_rule(N, self._by_z[..., self._taylor.eta])
        left_out += product_rule(change, self._N_by_eta)
        return self._C @ (left_out + self._errors_in_Z + rounding[..., None])

    def _within(self, r: Array) -> tuple[Array, Array, Array]:
        """For |η| ≤ r: N, the change u − u0, and each equation's rounding."""
        z = np.concatenate([np.ones((len(r), self._taylor.S.shape[-1])), r], axis=1)
        N = self._E_at_x0 + apply_maps(self._N_by_x, matvec(self._D, z))
        change = apply_maps(self._by_z, z) + N
        rounding = _ROUNDING * (1 + (self._uncancelled + change).sum(axis=-1)).prod(axis=1)
        return N, change, rounding


def _fixed_point(matrix: Array, offset: Array) -> Array:
    """The x with x = offset + matrix @ x. It is only a guess, which the caller checks."""
    system = np.eye(matrix.shape[-1]) - np.where(np.abs(matrix) < _HUGE, matrix, 0)
    try:
        return np.linalg.solve(system, offset[..., None])[..., 0]
    except np.linalg.LinAlgError:
        return newton_step(system, offset)


def _blame(curvature_by_parameter: Array, Y_of_remainder: Array, slopes: Coefficients) -> Array:
    """Shares Y out among the parameters. It guides the cutting of boxes, and proves nothing."""
    boxes, parameters, _ = slopes.targets.shape
    # An error of the coefficients grows as the square of what moves them.
    of_weights = np.abs(slopes.weights).reshape(boxes, parameters, -1).max(axis=-1) ** 2
    of_targets = np.abs(slopes.targets).max(axis=-1) ** 2
    shares = np.nan_to_num(of_weights + of_targets) + 1e-300
    remainder = np.nan_to_num(Y_of_remainder.sum(axis=1, keepdims=True), nan=_HUGE, posinf=_HUGE)
    curvature = np.nan_to_num(curvature_by_parameter.sum(axis=1))
    return curvature + remainder * shares / shares.sum(axis=1)[:, None]
