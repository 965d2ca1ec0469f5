"""The pumping unit against a catalogued unit, and against the flat four-bar behind it."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from linkwright import Dimension, LinkwrightError, analyse_pumping_unit, ready_made
from linkwright.output.writers.plotting import plot_as_svg
from linkwright.present.linkage.own_figures import own_figures

# API C-114D-133-54: Guo et al., Petroleum Production Engineering, table 12.1.
CATALOGUED = {
    "units": "in",
    "front_arm": 72,
    "rear_arm": 64,
    "pitman": 74.5,
    "crank": 24,
    "pivot_across": 64,
    "pivot_above": 75,
    "width": 50,
}
ANGLES = np.arange(0, 360, 15.0)


def flat_unit(crank_angles):
    """The crank pin and the beam's tail, by the law of cosines."""
    pin, pivot = 24j * np.exp(-1j * np.radians(crank_angles)), 64 + 75j
    reach = np.abs(pin - pivot)
    opening = np.arccos((64**2 + reach**2 - 74.5**2) / (2 * 64 * reach))
    return pin, pivot + 64 * (pin - pivot) / reach * np.exp(-1j * opening)


def height(crank_angles):
    return 72 * np.angle(64 + 75j - flat_unit(crank_angles)[1])


@pytest.mark.sweep
@pytest.mark.parametrize("variant", ["as-built", "ball-pins", "pinned-balls"])
def test_the_catalogued_stroke_and_torque_factor(variant):
    model = ready_made("pumping-unit", variant=variant, **CATALOGUED)
    result = analyse_pumping_unit(model, crank_angles=90)
    assert result.stroke == pytest.approx(55.534, abs=5e-4)
    assert result.torque_factor[0] == pytest.approx(26.45, abs=5e-3)


@pytest.mark.parametrize(("speed", "drawn"), [(-2, 0), (2, 215)])
def test_the_hanger_moves_as_on_the_flat_four_bar(speed, drawn):
    model = ready_made("pumping-unit", speed=f"{speed} rad/s", crank_angle=drawn, **CATALOGUED)
    result = analyse_pumping_unit(model, crank_angles=ANGLES)
    fine = np.arange(0, 360, 0.001)
    heights, step = height(fine), np.radians(0.01)
    before, here, after = (height(ANGLES + shift) for shift in (-0.01, 0, 0.01))
    rate = (after - before) / (2 * step)
    assert_allclose(result.travel, here - heights.min(), atol=1e-6)
    assert_allclose(result.torque_factor, rate, atol=1e-5)
    assert_allclose(result.velocity, -speed * rate, atol=1e-5)
    assert_allclose(result.acceleration, 4 * (before - 2 * here + after) / step**2, atol=1e-4)
    bottom, top = fine[heights.argmin()], fine[heights.argmax()]
    assert (result.bottom, result.top) == pytest.approx((bottom, top), abs=1e-3)
    assert result.upstroke == pytest.approx(np.sign(speed) * (bottom - top) % 360, abs=2e-3)
    rates = np.diff(heights) / np.radians(0.001)
    assert result.extremes["torque_factor"] == pytest.approx((rates.min(), rates.max()))


def test_each_links_angles_to_the_axes():
    result = analyse_pumping_unit(ready_made("pumping-unit", **CATALOGUED), crank_angles=ANGLES)
    pin, tail = flat_unit(ANGLES)
    lines = {"crank": pin, "pitman": tail - pin, "pitman1": tail - pin, "beam": tail - 64 - 75j}
    for link, line in lines.items():
        cosines = np.column_stack([line.real, line.imag, 0 * ANGLES]) / np.abs(line)[:, None]
        assert_allclose(np.cos(np.radians(result.axis_angles[link])), cosines, atol=1e-8)
    assert_allclose(result.axis_angles["equaliser"], [[90, 90, 180]] * len(ANGLES), atol=1e-4)


@pytest.mark.slow
def test_a_unit_with_its_well_on_the_left_has_the_same_figures():
    model = ready_made("pumping-unit", **CATALOGUED)
    mirrored = replace(
        model,
        links={**model.links, "crank": ("K", "K1", "A", "A1")},
        points={name: (-x, y, z) for name, (x, y, z) in model.points.items()},
        joints=tuple(replace(j, axis=(-j.axis[0], *j.axis[1:])) for j in model.joints),
        drives=(replace(model.drives[0], speed=-model.drives[0].speed),),
        dimensions={**model.dimensions, "C.x": Dimension(-64)},
    )
    right, left = (analyse_pumping_unit(unit, steps=12) for unit in (model, mirrored))
    for figure in ("travel", "velocity", "acceleration", "torque_factor", "top", "upstroke"):
        assert_allclose(getattr(left, figure), getattr(right, figure), atol=1e-6)


def test_the_report_plots_the_hanger_and_every_link():
    plots = {plot.name: plot for plot in own_figures(ready_made("pumping-unit")).plots}
    assert len(plots) == 4 + 5
    assert "torque factor, mm" in str(plot_as_svg(plots["hanger_torque_factor"]))


def test_other_models_are_refused():
    with pytest.raises(LinkwrightError, match="has the links crank, pitman"):
        analyse_pumping_unit(ready_made("four-bar"))
    model = ready_made("pumping-unit")
    long = dict.fromkeys(("K-A", "K1-A1"), Dimension(1900))
    jamming = own_figures(replace(model, dimensions={**model.dimensions, **long}))
    assert (jamming.status, "must turn fully" in jamming.headline) == ("doubtful", True)
    with pytest.raises(LinkwrightError, match="pivot, tail and horsehead"):
        analyse_pumping_unit(replace(model, links={**model.links, "beam": ("C", "E", "D")}))
