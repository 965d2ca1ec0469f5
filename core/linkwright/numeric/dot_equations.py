"""Square systems of equations F(x) = u·v − h = 0, where u and v are linear in the unknowns x.

Their second derivatives are constant, so Krawczyk's test can take them exactly. `dot_products`
gives the shapes of the arrays. Every method takes a batch, with one x in each row.
"""

import numpy as np

from linkwright.numeric import krawczyk
from linkwright.numeric.dot_products import (
    Coefficients,
    apply_maps,
    by_parameter,
    homogeneous,
    product_rule,
    residuals,
    weighted_maps,
)
from linkwright.numeric.least_squares import damped_inverse, newton_step
from linkwright.numeric.numbers import Array

_CONVERGED = 1e-11
"""Well above rounding, and far below the least radius of an enclosure."""
_DAMPING = 1e-15
"""Only enough to keep a singular Jacobian from raising an error."""
_CORRECTOR_STEPS = 7
"""Quadratic convergence needs no more from a first step that is allowed."""
_LONGEST_FIRST_STEP = 0.25
"""The unknowns are of the order of 1, so a longer step may reach another root."""
_LEAST_CONTRACTION = 0.3
"""Steps that shrink more slowly than this are not converging quadratically."""
_POLISHING_STEPS = 12
"""More than the corrector's, since the step must vanish too."""


class DotEquations:
    def __init__(self, terms: Array) -> None:
        self._terms = terms

    def linearised(self, x: Array, given: Coefficients) -> tuple[Array, Array]:
        """The residuals and the Jacobians."""
        return _linearised(weighted_maps(self._terms, given.weights), given.targets, x)

    def corrected(self, x: Array, given: Coefficients) -> tuple[Array, Array, Array]:
        """Newton's method as the corrector of a continuation: it gives up unless steps contract.

        Gives the roots, which ones converged, and the signs of their Jacobians' determinants.
        """
        maps = weighted_maps(self._terms, given.weights)
        contracting = np.ones(len(x), bool)
        longest_step = np.full(len(x), _LONGEST_FIRST_STEP)
        for _ in range(_CORRECTOR_STEPS):
            residual, jacobian = _linearised(maps, given.targets, x)
            converged = np.abs(residual).max(axis=1) < _CONVERGED
            if (converged | ~contracting).all():
                break
            step = newton_step(jacobian, residual, damping=_DAMPING)
            length = np.abs(step).max(axis=1)
            contracting &= length <= longest_step
            x = np.where(contracting[:, None], x - step, x)
            # Steps of the size of rounding need not shrink.
            longest_step = _LEAST_CONTRACTION * length + 1e-9
        signs = np.linalg.slogdet(np.nan_to_num(jacobian))[0]
        return x, contracting & converged, signs

    def polished(self, x: Array, given: Coefficients) -> tuple[Array, Array]:
        """The roots near x as exactly as doubles allow, and which ones were found."""
        maps = weighted_maps(self._terms, given.weights)
        for _ in range(_POLISHING_STEPS):
            residual, jacobian = _linearised(maps, given.targets, x)
            step = newton_step(jacobian, residual, damping=_DAMPING)
            x = x - step
            found = np.abs(np.hstack([step, residual])).max(axis=1) < _CONVERGED
            if found.all():
                break
        return x, found

    def root_slopes(self, x: Array, given: Coefficients, slopes: Coefficients) -> Array:
        """∂x/∂ε = −J⁻¹·∂F/∂ε, from the coefficients' `slopes`: (rows, unknowns, parameters)."""
        maps = weighted_maps(self._terms, given.weights)
        vectors = apply_maps(maps, homogeneous(x))
        jacobian = product_rule(vectors, maps[..., :-1])
        vector_slopes = by_parameter(self._terms, x, slopes.weights)
        residual_slopes = product_rule(vectors, vector_slopes) - slopes.targets.swapaxes(1, 2)
        return -damped_inverse(np.nan_to_num(jacobian)) @ residual_slopes

    def enclose(
        self, x: Array, given: Coefficients, slopes: Coefficients, errors: Coefficients
    ) -> krawczyk.Roots:
        """Krawczyk's test about x, for boxes of coefficients `given` + `slopes` @ ε ± `errors`."""
        return krawczyk.enclose(self._terms, x, given, slopes, errors)


def _linearised(maps: Array, targets: Array, x: Array) -> tuple[Array, Array]:
    vectors = apply_maps(maps, homogeneous(x))
    return residuals(vectors, targets), product_rule(vectors, maps[..., :-1])
