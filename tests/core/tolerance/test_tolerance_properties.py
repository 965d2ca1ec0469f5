"""On seeded random linkages: no unit leaves a worst case, and none jams under a guarantee."""

from dataclasses import replace

import numpy as np
import pytest

from linkwright import LinkwrightError, analyse_motion, analyse_tolerance
from linkwright.kinematics.shape.geometry import Shapes
from support.linkages import band, random_linkage


def toleranced(seed):
    """With a travel that comes close to the limits, so that both verdicts turn up."""
    random = np.random.default_rng(seed)
    model = random_linkage(random, dyads=int(random.integers(1, 4)))
    motion = analyse_motion(model, at=[0])
    travel = (
        None if motion.full_turn else tuple(np.multiply(motion.span, random.uniform(0.6, 0.98)))
    )
    sizes = {
        key: band(size, abs(size) * 10 ** random.uniform(-4, -2))
        for key, size in Shapes(model).implied.items()
    }
    return replace(
        model, dimensions=sizes, drives=(replace(model.drives[0], travel=travel),)
    ), random


def check(seed):
    model, random = toleranced(seed)
    point = list(model.points)[-2]
    outputs = [f"{point}.x", f"{model.moving_links[-1]}.angle"]
    result = analyse_tolerance(model, outputs=outputs, steps=7, samples=100)
    sizes = model.dimensions
    needed = model.drives[0].travel or (0, 360)

    def moved(unit):
        return analyse_motion(model, at=[*result.input, *needed], outputs=outputs, made=unit)

    if result.verdict == "fails":
        assert all(
            sizes[key].low <= value <= sizes[key].high for key, value in result.witness.items()
        )
        if result.jam.input:
            assert not moved(result.witness).reachable.all()
        else:
            with pytest.raises(LinkwrightError):
                moved(result.witness)
    for _ in range(12 if result.verdict == "guaranteed" else 0):
        shares = np.clip(random.uniform(-2, 2, len(sizes)), -1, 1)
        motion = moved(
            {
                k: s.middle + share * s.half_width
                for (k, s), share in zip(sizes.items(), shares, strict=True)
            }
        )
        assert motion.reachable.all()
        for name in outputs:
            low, high = result.outputs[name].worst_case.T
            above = motion.outputs[name].value[:-2] - low + 1e-7
            assert (
                (above % 360 <= high - low + 2e-7).all()
                if "angle" in name
                else ((above >= 0) & (above <= high - low + 2e-7)).all()
            )
    return result.verdict


@pytest.mark.slow
def test_verdicts_and_worst_cases_hold_for_made_units():
    verdicts = [check(seed) for seed in range(30)]
    assert verdicts.count("guaranteed") >= 10
    assert verdicts.count("fails") >= 3
