"""The ends of the searches: many errors, a spent proof, and paths in space."""

from dataclasses import replace

import numpy as np
import pytest

from linkwright import analyse_tolerance, ready_made
from linkwright.kinematics.shape.plane import Place
from linkwright.progress import silent
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.extremes import extremes
from linkwright.tolerance.proof.dyads import prove
from linkwright.tolerance.readings import stations
from linkwright.tolerance.screening import screened, tries_every_corner
from linkwright.tolerance.sources import UnitSampler
from linkwright.tolerance.straightness import straightness
from linkwright.tolerance.study import readers_for
from support import loops as made
from support.linkages import band, chain, random_linkage, rssr


def test_a_helix_is_as_straight_as_its_diameter():
    # Mirrored about its middle, so that the line of best fit is its axis.
    along = np.linspace(-500, 500, 4001)[:-1] + 0.125
    path = Place(3 * np.exp(2j * np.pi * np.abs(along) / 50), along)
    assert straightness(path, planar=False) == pytest.approx(6, rel=1e-6)


def test_far_from_linear_the_short_search_still_reaches_the_worst_corner():
    model = random_linkage(np.random.default_rng(16), 2)
    sizes = list(Batch(model).shapes.implied.items())[:12]
    with np.errstate(all="ignore"):
        batch = Batch(replace(model, dimensions={key: band(size, 3.0) for key, size in sizes}))
        batch.costly = True
        where = stations(batch, np.array([30.0]), None, judged=False)
        (reader,) = readers_for(batch, ["J6.x"], where)
        ((low, high),) = extremes(reader, screened([reader])[0], silent)
    corners = reader.read(batch.pose(batch.sources.corners(2**12), where.inputs))
    assert low <= corners.min() + 1e-9 and corners.max() - 1e-9 <= high


def test_a_proof_that_runs_out_of_effort_proves_nothing(monkeypatch):
    model = ready_made("jansen", tolerance="±0.2")
    with np.errstate(all="ignore"):
        whole = prove(Batch(model), silent)
        monkeypatch.setattr("linkwright.tolerance.proof.dyads._EFFORT", 1)
        short = prove(Batch(model), silent)
    assert whole.proved and not short.proved and short.boxes < whole.boxes
    result = analyse_tolerance(model, at=[0], samples=10)
    assert (result.verdict, result.proof.basis) == ("unproven", "out of effort")
    assert "gave up" in result.reason


@pytest.mark.parametrize(("errors", "every"), [(4, True), (32, False), (64, False), (65, False)])
def test_the_count_of_corners_does_not_overflow(errors, every):
    model = chain(70)
    lengths = list(Batch(model).shapes.implied.items())[:errors]
    batch = Batch(replace(model, dimensions={key: band(size, 0.001) for key, size in lengths}))
    (reader,) = readers_for(batch, [], stations(batch, np.zeros(1), None, judged=False))[-1:]
    assert tries_every_corner(reader) == every


@pytest.mark.parametrize("half_width", [0.05, 2.0])
def test_units_that_share_a_jacobian_close_as_the_law_of_cosines_says(half_width):
    # The wide tolerance is too far from the middle unit for its Jacobian to serve.
    model = made.toleranced(rssr(), made.RSSR_KEYS, half_width)
    batch, inputs = Batch(model), np.linspace(0, 120, 7)
    units = UnitSampler(batch.sources, 0).draw(40)
    lengths = units[:, [batch.sources.names.index(key) for key in made.RSSR_KEYS]]
    pose = batch.pose(units, np.radians(inputs))
    found = np.angle(pose.coordinates(model.joint("C"))[0], deg=True)
    np.testing.assert_allclose(found, made.rssr_angles(model, lengths, inputs), atol=1e-7)
