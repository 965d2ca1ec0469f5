"""A model built from numpy's numbers is saved as the same model built from Python's."""

import numpy as np
import pytest

import linkwright as lw

pytestmark = pytest.mark.versioned


def linkage(number, several, yes):
    return lw.Linkage(
        "slider-crank",
        {"O": several(0, 0), "A": several(0, 30), "B": several(40, 0)},
        {"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "slider": ["B"]},
        (
            lw.Joint("guide", "prismatic", "B", ("ground", "slider"), several(1, 0, 0)),
            lw.Joint("A", "helical", "A", ("crank", "rod"), pitch=number(2)),
            lw.Joint("O", "revolute", "O", ("ground", "crank"), clearance=lw.Dimension(number(1))),
        ),
        (lw.Drive("guide", number(2), number(3), several(-5, 5), linear=yes),),
        {"O-A": lw.Dimension(number(30), number(-1), number(2), stated=yes)},
        {"B.x": lw.Limit(number(-1), number(2), yes), "A.y": lw.Limit(number(-40), number(40))},
    )


def bearing(number, several, yes):
    def size(value):
        return lw.Dimension(number(value))

    sizes = ((11, 140, 105), (9, 105, 72), (11, 72, 35))
    rings = [lw.Ring(*map(size, ring), play=size(0)) for ring in sizes]
    return lw.EccentricBearing("bearing", size(3), rings, size(140), size(35), size(1))


def rolling(number, several, yes):
    sizes = lw.Dimension(number(60)), lw.Dimension(number(3), number(-1), number(1))
    return lw.RollingEccentric(
        "rolling", *sizes, number(14), gap=number(1), body_diameter_step=number(1)
    )


def planetary(number, several, yes):
    return lw.Planetary(
        "train",
        "AA",
        number(3),
        several(2, 2),
        teeth=several(42, 21, 21, 45),
        ratio=number(-14),
        ratio_error=number(0),
        linked=yes,
        teeth_range=several(17, 80),
        t_range=(number(1), number(2)),
        centre_distance=number(65),
        planet_shifts=several(0, 0),
        backlash=number(1),
    )


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int64])
@pytest.mark.parametrize("make", [linkage, bearing, rolling, planetary])
def test_every_kind_of_model_is_saved_and_read_back(make, kind, tmp_path):
    lw.save(make(kind, lambda *values: np.array(values, kind), np.True_), tmp_path / "model.toml")
    assert lw.load(tmp_path / "model.toml") == make(float, lambda *values: values, True)


def test_a_single_precision_value_keeps_all_its_digits(tmp_path):
    tenth = np.float32(0.1)
    model = lw.RollingEccentric(
        "rolling", lw.Dimension(60), lw.Dimension(3, 0, tenth), 9, gap=tenth
    )
    lw.save(model, tmp_path / "model.toml")
    back = lw.load(tmp_path / "model.toml")
    assert back.gap == back.eccentricity.upper == 13421773 / 2**27
