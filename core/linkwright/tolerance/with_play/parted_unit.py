"""One unit at one input, without linearising, and whether no motion puts it together.

Let sᵢ be the share of its play that contact i uses. For any weights wᵢ ≥ 0 that sum to 1,
max sᵢ² ≥ Σ wᵢ·sᵢ². So if the least of that sum over all motions is above 1, every motion leaves
some contact beyond its play. The least is sought near the nominal pose, by Levenberg-Marquardt.
"""

from dataclasses import dataclass

import numpy as np

from linkwright.numeric.numbers import Array
from linkwright.tolerance.with_play.sharing import reweighted

_WEIGHTINGS = 4
"""The first weights are the best for the linear model, so few more are worth trying."""
_EVALUATIONS = 20
"""For each motion, and once more. A search that needs more has shown nothing."""
_START_SPREAD = 0.003
"""Of the mechanism's size: enough to leave a saddle."""
_DAMPING = 1e-6
"""Keeps idle freedoms still, and adds next to nothing to the sum."""
_MARGIN = 1e-4
"""On the sum, for the damping and for a search that stops a little short."""


@dataclass(frozen=True)
class PartedUnit:
    spread: Array
    """From the motions to a turn and a shift of each moving link."""
    size: float
    owners: Array
    """(sides, contacts): each link's number, the ground last."""
    guides: Array
    """The link that carries each contact's held directions."""
    arms: Array
    """(sides, contacts, 3): from each link's centre, with the unit's errors."""
    is_point: Array
    held: Array
    """(contacts, 3, 3)."""
    between_centres: Array
    """(contacts, 3): from the first link's to the second's, before any motion."""

    def offsets(self, motions: Array) -> Array:
        """Of each contact in its held directions, (contacts, 3), after finite motions."""
        from scipy.spatial.transform import Rotation

        by_link = np.vstack([(self.spread @ motions).reshape(-1, 6), np.zeros(6)])
        turns = Rotation.from_rotvec(by_link[:, :3] / self.size).as_matrix()
        turned_arms = (turns[self.owners] @ self.arms[..., None])[..., 0]
        shifts = by_link[self.owners, 3:] * self.is_point[:, None]
        first, second = turned_arms + shifts
        apart = second - first + self.between_centres
        return (self.held @ turns[self.guides].swapaxes(1, 2) @ apart[..., None])[..., 0]

    def is_stuck(self, weights: Array, radii: Array) -> bool:
        """With the plays `radii`, trying these weights first."""
        from scipy.optimize import approx_fprime, least_squares

        count = self.spread.shape[1]

        def residuals(motions: Array, weights: Array) -> Array:
            weighted = self.offsets(motions * self.size) * (np.sqrt(weights) / radii)[:, None]
            return np.append(weighted, _DAMPING * motions)

        # Left to find the slopes itself, an older scipy counts them against the budget.
        def jacobian(motions: Array, weights: Array) -> Array:
            return approx_fprime(motions, lambda moved: residuals(moved, weights))

        # The starts lie to both sides, since a pose that is dead flat may be a saddle.
        start = np.random.default_rng(0).normal(0, _START_SPREAD, count)
        for _ in range(_WEIGHTINGS):
            fits = [
                least_squares(
                    residuals,
                    side * start,
                    jacobian,
                    method="lm",
                    x_scale="jac",
                    max_nfev=_EVALUATIONS * (count + 1),
                    args=(weights,),
                )
                for side in (1, -1)
            ]
            if not all(fit.success for fit in fits):
                return False
            best = min(fits, key=lambda fit: fit.cost)
            # scipy's cost is half the sum of squares.
            if 2 * best.cost > 1 + _MARGIN:
                return True
            shares = np.linalg.norm(self.offsets(best.x * self.size), axis=1) / radii
            weights = reweighted(weights, shares)
        return False
