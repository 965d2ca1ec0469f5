"""The search and the sampling skip work only where that changes no figure."""

from dataclasses import replace

import numpy as np
import pytest

from linkwright import Drive, Linkage, analyse_tolerance, ready_made
from linkwright.tolerance import extremes
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.readings import stations
from linkwright.tolerance.sample_reading import SampleReading
from linkwright.tolerance.sources import UnitSampler
from linkwright.tolerance.study import readers_for
from support.linkages import band, random_linkage
from support.structures import sarrus


@pytest.fixture(autouse=True)
def _quietly():
    with np.errstate(all="ignore"):
        yield


@pytest.mark.parametrize("half_width", [0.02, 0.5])
@pytest.mark.parametrize("seed", range(4))
def test_no_corner_lies_outside_the_band(seed, half_width):
    model = random_linkage(np.random.default_rng(seed), 2)
    sizes = list(Batch(model).shapes.implied.items())[:11]
    model = replace(model, dimensions={key: band(size, half_width) for key, size in sizes})
    at, batch = np.linspace(-2, 2, 5), Batch(model)
    found = analyse_tolerance(model, outputs=["J6.x"], at=at, samples=1).outputs["J6.x"].worst_case
    corners = batch.pose(batch.sources.corners(2**11), np.radians(at)).point("J6").flat.real
    assert (found[:, 0] <= corners.min(0) + 1e-7).all() and (
        found[:, 1] >= corners.max(0) - 1e-7
    ).all()


def read_both_ways(model, output, units):
    batch = Batch(model)
    (reader,) = readers_for(batch, [output], stations(batch, None, 360))
    reading, block = SampleReading([reader], plays_close=False), np.empty((len(units), 360))
    reading.fill([block], units, np.zeros(len(units), bool))
    return reading, block, reader.read(batch.pose(units, reader.stations.inputs))


def test_interpolated_samples_are_those_of_the_full_solution():
    model = ready_made("jansen", tolerance="±0.05")
    units = UnitSampler(Batch(model).sources, 0).draw(400)
    reading, found, solved = read_both_ways(model, "hip.angle", units)
    assert len(reading._mixture.stations) < 50
    assert np.abs(found - solved).max() < 2e-4 * np.abs(solved).max()


def test_a_unit_unlike_the_first_ones_is_solved_in_full():
    model = ready_made("jansen", tolerance="±0.001")
    sources = Batch(model).sources
    units = UnitSampler(sources, 0).draw(200)
    units[-1] = sources.middle + 500 * (units[-1] - sources.middle)
    _, found, solved = read_both_ways(model, "hip.angle", units)
    assert found[-1] == pytest.approx(solved[-1], abs=1e-6)


def test_a_unit_that_loses_its_branch_still_gives_a_witness():
    # Drawn a degree from a dead position. The worst corners close on another assembly.
    points = {
        "O": (0, 0), "A": (12, 0), "P": (78.151, 57.844), "Q": (143.752, 46.964),
        "R": (118.959, 100.147), "G": (166.554, -20.954), "H": (38.063, 126.757),
    }  # fmt: skip
    links = {"ground": "OGH", "crank": "OA", "a": "AP", "b": "GQ", "c": "HR", "plate": "PQR"}
    drive = Drive("O", travel=(-1.4, 0.76))
    model = Linkage("triad", points, links, (), (drive,), general_tolerance="ISO 2768-m")
    assert analyse_tolerance(model, verdict_only=True).verdict == "fails"


def test_a_strained_loop_is_not_searched_beyond_the_corners_of_its_slopes(monkeypatch):
    drives = (Drive(sarrus().joints[0].name, travel=(-10, 10)),)
    model = replace(sarrus(), drives=drives, general_tolerance="ISO 2768-f")
    monkeypatch.setattr(extremes, "climb", lambda *_, **__: pytest.fail("it climbed"))
    result = analyse_tolerance(model, at=[5], samples=1)
    assert result.verdict == "fails" and result.misfit
    for output in result.outputs.values():
        low, high = output.worst_case[0]
        assert low < output.nominal[0] < high
