"""Tolerances for a linkage, with room left for the play of its pins."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from linkwright.errors import LinkwrightError, require_type, unknown
from linkwright.model.linkage import Linkage
from linkwright.parts.linkage.machine import LinkageMachine
from linkwright.progress import Progress, silent
from linkwright.tolerance.allocation.budget import NoRoom
from linkwright.tolerance.allocation.search import (
    TARGET_YIELD,
    Allocation,
    Method,
    Objective,
    ToleranceSearch,
)
from linkwright.wording import as_names


def allocate(
    model: Linkage,
    *,
    keep: Collection[str] = (),
    method: Method = "worst-case",
    objective: Objective = "widest",
    costs: Mapping[str, float] | None = None,
    target_yield: float = TARGET_YIELD,
    iso: bool = False,
    guarantee: bool = True,
    on_play: bool = False,
    assembly: int = 0,
    progress: Progress = silent,
) -> Allocation:
    """Give every dimension but those in `keep` a tolerance about the middle of its present band.

    `costs` weigh how hard each dimension is to hold, and imply the `cheapest` objective.
    `on_play` keeps the verdict with play instead of that on rigid units. Room is left for
    the play of the fits that are proposed where the model states none.
    """
    require_type(model, Linkage)
    for what, chosen, known in (
        ("method", method, ("worst-case", "statistical")),
        ("objective", objective, ("widest", "cheapest")),
    ):
        if chosen not in known:
            raise unknown(what, chosen, known)
    if not 0.5 <= target_yield <= 0.9999:
        raise LinkwrightError(f"the target yield must be from 0.5 to 0.9999, not {target_yield:g}")
    if not (guarantee or model.limits):
        raise LinkwrightError(
            "there is nothing to meet: give an output a limit, or keep the guarantee"
        )
    if on_play and (method == "statistical" or not guarantee):
        raise LinkwrightError(
            "the verdict with play is a guarantee, and needs the worst-case method"
        )
    target = target_yield if method == "statistical" and model.limits else None
    empty = Allocation(model, method, "cheapest" if costs else objective, target, None, {})
    empty = replace(empty, on_play=on_play)
    found = empty
    for made in _with_fits(model, assembly):
        with np.errstate(all="ignore"):
            start = replace(empty, original=made)
            search = ToleranceSearch(
                start, as_names(keep), iso, guarantee and not on_play, assembly
            )
            try:
                found = search.run(search.prices(costs or {}), progress)
            except NoRoom as error:
                found = replace(empty, obstacle=error.with_traceback(None))
        if found.model:
            return replace(found, original=model, model=replace(found.model, joints=model.joints))
    return found


def _with_fits(model: Linkage, assembly: int) -> Iterator[Linkage]:
    """With the usual fits, and then with the closest, as the check tries them."""
    machine = LinkageMachine(model, assembly=assembly)
    yield machine.model
    if closer := machine.with_closest_fits():
        yield closer.model
