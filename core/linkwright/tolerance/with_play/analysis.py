"""Can every unit, with the least play of its fits, be put together at every input unstrained?"""

from dataclasses import replace
from functools import cached_property

from linkwright.numeric.numbers import Array
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.distributions import yield_interval
from linkwright.tolerance.proof.verdict import ProofOutcome
from linkwright.tolerance.sources import UnitSampler
from linkwright.tolerance.with_play.clearances import least_play
from linkwright.tolerance.with_play.contacts import covers
from linkwright.tolerance.with_play.dyads import DyadsOnPlay
from linkwright.tolerance.with_play.end_float import end_float, floating
from linkwright.tolerance.with_play.loops import LoopsOnPlay
from linkwright.tolerance.with_play.remedy import PlayMethod, remedy_for
from linkwright.tolerance.with_play.result import WithPlay

_MOST_SAMPLES = 2000
_MOST_PLAY = 0.02
"""A larger share of the mechanism's size is a fault of the design, which no fit should mend."""


class PlayStudy:
    def __init__(self, batch: Batch) -> None:
        self._batch, self._play = batch, least_play(batch.model)

    def verdict(self, rigid: ProofOutcome) -> WithPlay | None:
        """None if no joint has play."""
        batch = self._batch
        if not batch.sources.plays:
            return None
        if rigid.verdict == "guaranteed":
            found = WithPlay("guaranteed", "not needed")
        elif isinstance(self._method, WithPlay):
            found = self._method
        else:
            found = self._method.judge(self._play)
            # Without a redundant constraint, only a dead point can stop a rigid unit.
            flat = batch.closed_form or (rigid.verdict == "fails" and not batch.strained)
            found = replace(found, dead_point=found.dead_point or flat)
        axial = end_float(batch.stated)
        if not axial or found.verdict == "fails":
            return found
        decides = axial.verdict == "fails" or (
            found.verdict == "guaranteed" and not (found.demand and axial.verdict == "guaranteed")
        )
        return replace(axial, dead_point=found.dead_point) if decides else found

    def is_proved(self) -> bool:
        """The proof alone, for a search through many tolerances."""
        method, axial = self._method, end_float(self._batch.stated)
        if isinstance(method, WithPlay) or (axial and axial.verdict != "guaranteed"):
            return False
        return method.proves(self._play, self._batch.sources.rigid_reach)

    def wants(self) -> Array:
        """Rows of weights by source: to first order, each row times the errors must not pass 1."""
        assert not isinstance(self._method, WithPlay)
        return self._method.wants(self._play)

    def completed(self, found: WithPlay, samples: int, seed: int) -> WithPlay:
        """With the yield, and with what would do if this will not."""
        if found.basis not in ("bounds", "witness", "too close"):
            return found
        batch, method, samples = self._batch, self._method, min(samples, _MOST_SAMPLES)
        if isinstance(method, WithPlay):
            return found
        units = batch.sources.rigid(UnitSampler(batch.sources, seed).draw(samples))
        good = int(
            (method.passing(units, self._play) & floating(batch.stated, samples, seed)).sum()
        )
        found = replace(
            found,
            samples=samples,
            yield_=good / samples,
            yield_interval=yield_interval(good, samples),
        )
        axial = end_float(batch.stated)
        if (
            found.verdict == "guaranteed"
            or not found.demand
            or (axial and axial.verdict != "guaranteed")
        ):
            return found
        if found.demand.size > _MOST_PLAY * batch.shapes.size:
            return found
        return replace(found, remedy=remedy_for(batch, found.demand, method))

    @cached_property
    def _method(self) -> PlayMethod | WithPlay:
        """Or why there is none."""
        batch, model = self._batch, self._batch.model
        if not batch.sources.plays:
            return WithPlay("unproven", "no play")
        if batch.needed is None:
            return WithPlay("unproven", "no travel")
        others = [drive.joint for drive in model.drives[1:] if drive.travel]
        others += [gearing.name for gearing in model.gearings]
        if not (batch.closed_form and batch.solver.dyads):
            others += [joint.name for joint in model.joints if not covers(batch, joint)]
        if others:
            return WithPlay("unproven", "not covered", lacking=tuple(others))
        if batch.closed_form and batch.solver.dyads:
            return DyadsOnPlay(batch)
        method = LoopsOnPlay(batch)
        return method if method.contacts.reached else WithPlay("unproven", "no nominal motion")
