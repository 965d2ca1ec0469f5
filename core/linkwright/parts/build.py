"""The one way from a model to its machine."""

from collections.abc import Callable
from typing import Any

from linkwright.model.kinds import KindName, Model, kind_of
from linkwright.model.linkage import Linkage
from linkwright.model.machines.bearing import EccentricBearing
from linkwright.model.machines.planetary import Planetary
from linkwright.model.machines.rolling import RollingEccentric
from linkwright.parts.machine import Machine
from linkwright.progress import Progress, silent


def build_machine(model: Model, progress: Progress = silent) -> Machine:
    return _BUILDERS[kind_of(model).name](model, progress)


# Each imports its own kind's solvers, so that a bearing does not wait for those of a linkage.


def _linkage(model: Linkage, progress: Progress) -> Machine:
    from linkwright.parts.linkage.machine import LinkageMachine

    return LinkageMachine(model)


def _bearing(model: EccentricBearing, progress: Progress) -> Machine:
    from linkwright.parts.bearing.machine import BearingMachine

    return BearingMachine(model)


def _rolling(model: RollingEccentric, progress: Progress) -> Machine:
    from linkwright.machines.rolling.analysis import analyse_rolling
    from linkwright.parts.rolling.machine import RollingMachine

    # Neither a size nor a finding rests on the samples.
    return RollingMachine(analyse_rolling(model, samples=1, progress=progress))


def _planetary(model: Planetary, progress: Progress) -> Machine:
    from linkwright.machines.planetary.analysis import analyse_planetary
    from linkwright.parts.planetary.machine import PlanetaryMachine

    return PlanetaryMachine(analyse_planetary(model, progress=progress))


_BUILDERS: dict[KindName, Callable[[Any, Progress], Machine]] = {
    "linkage": _linkage,
    "eccentric-bearing": _bearing,
    "rolling-eccentric": _rolling,
    "planetary": _planetary,
}
