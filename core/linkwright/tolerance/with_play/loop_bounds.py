"""Proves that loops close on their play, from bounds on all that a linear model leaves out.

Any small motion of the links that keeps every contact within its play is a way to put a unit
together. At each step of the input, and to first order, a contact's offset is

    E·ε + B·m,

where ε holds the errors, each within ±1, and then a 1; and m holds the links' motions. The proof
picks m = M·ε (`sharing`), with M interpolated between the steps, and bounds each offset by the sum
of these:

    linear         |(E + B·M)·ε|, at either end of a stretch between two steps
    second order   what the links' finite turns add, and what of the errors is not linear
    between steps  how far (E + B·M)·ε can leave its chord

The last is taken from second differences with a factor of safety, and so is no strict bound.

A contact without play must close exactly, which takes a further motion. Kantorovich's theorem on
Newton's method bounds it (Ortega and Rheinboldt, "Iterative Solution of Nonlinear Equations in
Several Variables", 1970): if the Jacobian's least singular value σ is large beside the change of
the Jacobian, a residual r is closed by a motion of at most 2·|r| / σ.
"""

from typing import NamedTuple

import numpy as np

from linkwright.model.linkage import GROUND
from linkwright.numeric.numbers import Array
from linkwright.tolerance.with_play.contacts import Contacts
from linkwright.tolerance.with_play.sharing import Shares, exact_rows, longest, share_out

_SMALL_TURN = 0.1
"""In radians. No link or axis may turn further."""
_HIGHER_ORDERS = 1.05
"""Below a small turn, a twentieth more than the second order covers those above it."""
_LEVER_GROWTH = 1.2
"""Covers how much B changes within a small turn."""
_CHORD_SAFETY = 4
"""On the curvature between two steps, which is only known from differences."""
_LEAST_SINGULAR_VALUE = 1e-6
"""Below it, the contacts without play are taken to be redundant, or at a dead point."""
_LEAST_COST = 1e-9
"""Of any motion, beside that of using the play. It keeps idle freedoms still."""


class _StretchBounds(NamedTuple):
    """For each stretch between two steps."""

    offsets: Array
    """(stretches, contacts)."""
    turn: Array
    """The largest of any axis, in radians."""


class SmallMotions:
    """The linear model. `radii` are the contacts' plays, and `reach` is that of the sources."""

    def __init__(self, contacts: Contacts) -> None:
        self._contacts = contacts
        self.B = contacts.held @ contacts.by_motion
        """(inputs, contacts, 3, motions)."""
        self._is_held = np.abs(contacts.held[0]).any(axis=-1)
        """(contacts, 3): the rows of B that are in use."""
        links = [*contacts.links, GROUND]
        owners = [[links.index(side.link) for side in sides] for sides in contacts.sides]
        self._owners = np.array(owners).T
        """(sides, contacts): the number of the link."""
        arms = [[side.arm for side in sides] for sides in contacts.sides]
        self._arms = np.linalg.norm(arms, axis=-1).transpose(1, 2, 0)
        """(sides, inputs, contacts): their lengths."""
        by_link = contacts.spread.reshape(-1, 6, contacts.spread.shape[1])
        self._turn_by_motion = by_link[:, :3] / contacts.size
        """(links, 3, motions)."""
        longest_arms = self._arms.max(axis=1) * contacts.is_point
        self._link_radii = np.array(
            [longest_arms[self._owners == link].max() for link in range(len(contacts.links))]
        )

    def E(self, reach: Array) -> Array:
        """(inputs, contacts, 3, errors + 1)."""
        first, second = self._contacts.by_error(reach).shifts
        return self._contacts.held @ (second - first)

    def shared(self, E: Array, radii: Array, steps: Array | slice = slice(None)) -> Shares:
        """The motions M that use least of the play, for an E at these steps."""
        usual_play = radii[np.isfinite(radii)].max(initial=0) or self._contacts.size
        # A turn costs play to second order, which keeps it small near a dead point.
        second_order = self._link_radii @ (self._turn_by_motion**2).sum(axis=1)
        cost = second_order / (usual_play * len(radii)) + _LEAST_COST / usual_play**2
        return share_out(self.B[steps], E, radii, self._is_held, cost)

    def proves(self, radii: Array, reach: Array) -> bool:
        """Whether every unit can be put together at every input."""
        # The Jacobian of the contacts without play, which must have full row rank.
        J = exact_rows(self.B, radii, self._is_held)
        _, equations, motions = J.shape
        if not radii.any() or equations > motions:
            return False
        offsets, turn = self._bounds(radii, reach)

        # A singular value changes by no more than its matrix does (Weyl's inequality).
        at_steps = np.linalg.svd(J, compute_uv=False)[:, -1]
        change = np.linalg.norm(np.diff(J, axis=0), axis=(1, 2))
        sigma = np.minimum(at_steps[1:], at_steps[:-1]) - change / 2

        residual = np.linalg.norm(offsets[:, radii == 0], axis=1)
        further_motion = 2 * residual / sigma
        turn = turn + further_motion / self._contacts.size
        # A turn changes each row of J by about its angle.
        converges = (sigma > _LEAST_SINGULAR_VALUE) & (4 * np.sqrt(equations) * turn < sigma)

        levers = _at_either_end(np.linalg.norm(self.B, axis=(2, 3)))
        offsets = offsets + _LEVER_GROWTH * levers * further_motion[:, None]
        within_play = (offsets <= radii)[:, radii > 0]
        return bool((turn < _SMALL_TURN).all() and converges.all() and within_play.all())

    def _bounds(self, radii: Array, reach: Array) -> _StretchBounds:
        contacts = self._contacts
        shifts, nonlinear, tilts = contacts.by_error(reach)
        parting = shifts[1] - shifts[0]
        E = contacts.held @ parting
        M = self.shared(E, radii).motions[:, None]
        linear = longest(E + self.B @ M)

        turns = self._by_side(longest(self._turn_by_motion @ M))
        axis_turns = turns + tilts[:, None]
        # A turn t takes the end of an arm off its tangent by arm·t²/2, and turns the arm's error.
        from_links = (turns**2 / 2 * self._arms + turns * longest(shifts)).sum(axis=0)
        # The held directions turn too, and so catch some of a parting along the free ones.
        from_axes = axis_turns.max(axis=0) * longest(parting + contacts.by_motion @ M)
        second_order = from_links + nonlinear + from_axes

        offsets = _at_either_end(linear) + _HIGHER_ORDERS * _at_either_end(second_order)
        offsets = offsets + self._between_steps(E, M)
        return _StretchBounds(offsets, turn=_at_either_end(axis_turns.max(axis=(0, 2))))

    def _between_steps(self, E: Array, M: Array) -> Array:
        """How far the linear offsets can leave their chord: (stretches, contacts)."""
        # The product of two straight lines leaves its chord by a quarter of ΔB·ΔM.
        from_product = longest(np.diff(self.B, axis=0) @ np.diff(M, axis=0)) / 4
        # A parabola leaves its chord by an eighth of its second difference.
        second_difference = np.diff(E, 2, axis=0) + np.diff(self.B, 2, axis=0) @ M[1:-1]
        at_steps = np.pad(longest(second_difference), ((1, 1), (0, 0)), mode="edge")
        from_curvature = _CHORD_SAFETY * _at_either_end(at_steps) / 8
        return from_product + from_curvature

    def nears_dead_point(self, E: Array, radii: Array) -> bool:
        """There, errors and play turn a link so far that second order rivals first.

        The equation t = t₀ + k t² loses its root where k t₀² reaches a quarter of t₀.
        """
        inputs, contacts, _, motions = self.B.shape
        inverse = np.linalg.pinv(self.B.reshape(inputs, 3 * contacts, motions), 1e-7)
        turn_by_offset = self._turn_by_motion @ inverse[:, None]
        # (inputs, links, contacts): the most that a link turns for a unit of offset.
        gains = np.linalg.norm(turn_by_offset.reshape(inputs, -1, 3, contacts, 3), axis=(2, 4))
        offsets = longest(E) + radii
        first_order = (gains @ offsets[..., None])[..., 0]
        further_offsets = (self._by_side(first_order) ** 2 / 2 * self._arms).sum(axis=0)
        further_offsets *= self._contacts.is_point
        second_order = (gains @ further_offsets[..., None])[..., 0]
        return bool((second_order.max(axis=1) > first_order.max(axis=1) / 4).any())

    def _by_side(self, turns: Array) -> Array:
        """From (inputs, moving links) to (sides, inputs, contacts)."""
        with_ground = np.pad(turns, ((0, 0), (0, 1)))
        return with_ground[:, self._owners].swapaxes(0, 1)


def _at_either_end(at_steps: Array) -> Array:
    """The larger, for each stretch between two steps."""
    return np.maximum(at_steps[1:], at_steps[:-1])
