"""Past a lock the equations of friction can have a second solution, which no mechanism reaches."""

import numpy as np
import pytest

from linkwright.forces.locking import ContactEquations, follow


def wedge(excess):
    """N₁ = 1 + excess + 2μ (|N₁| − |N₂|), and N₂ = 1.

    So N₁ = 1 + excess / (1 − 2μ). It runs to infinity at μ = 1/2, and comes back from below to
    a value close to its first.
    """
    return ContactEquations(
        free=np.array([[[1 + excess], [1.0]]]),
        influence=np.array([[[[2.0, -2.0]], [[0.0, 0.0]]]]),
        circular=np.zeros((1, 2)),
    )


@pytest.mark.parametrize("excess", [0.001, 0.02])
def test_a_solution_beyond_the_lock_is_not_taken_for_a_free_mechanism(excess):
    below, beyond = (follow(wedge(excess), np.full(2, friction)) for friction in (0.4, 0.8))
    assert not below.locked[0]
    assert below.friction[0] == pytest.approx([0.4 * (1 + excess / 0.2), 0.4])
    assert beyond.locked[0]
    assert 0.8 * beyond.reached[0] == pytest.approx(0.5, rel=1e-3)
