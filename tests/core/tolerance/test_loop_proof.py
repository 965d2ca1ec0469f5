"""The proof for higher groups and spatial loops, judged by methods of its own in `support`."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from linkwright import Dimension, Drive, Joint, Limit, Linkage, allocate, analyse_tolerance
from linkwright.kinematics.outputs import output_named
from linkwright.progress import silent
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof import loops
from linkwright.tolerance.proof.body_pose import BodyPose
from linkwright.tolerance.proof.closure import Closure
from linkwright.tolerance.proof.limits import limit_is_proved
from linkwright.tolerance.proof.region import Region
from linkwright.tolerance.proof.slabs import Slabs
from linkwright.tolerance.proof.verdict import judge, proved
from support import loops as made
from support.linkages import (
    apex,
    as_loops,
    band,
    four_bar,
    random_linkage,
    rssr,
    triad,
    without_play,
    xy,
)
from support.machines import report_of

KINDS = {
    "space": (made.random_rssr, made.RSSR_KEYS, made.rssr_angles, "C.travel"),
    "triad": (made.random_triad, made.TRIAD_KEYS, made.triad_angles, "second.angle"),
}
INPUTS = np.linspace(0, 120, 81)


@pytest.fixture(autouse=True)
def _quietly():
    with np.errstate(all="ignore"):
        yield


def units(model, keys, half_width):
    """The nominal unit, every corner, and some inside."""
    corners = list(product((-1, 1), repeat=len(keys)))
    inside = np.random.default_rng(1).uniform(-1, 1, (20, len(keys)))
    return made.drawn_lengths(model, keys) + half_width * np.vstack(
        [0 * inside[0], corners, inside]
    )


def near_a_jam(kind, seed):
    """A random linkage, and the tolerance at which its first unit jams, to 1 %."""
    build, keys, angles, _ = KINDS[kind]
    random = np.random.default_rng(seed)
    while True:
        model, safe, jamming = build(random), 0.2, 5.0
        jams = [
            np.isnan(angles(model, units(model, keys, w), INPUTS)).any() for w in (safe, jamming)
        ]
        if jams == [False, True]:
            break
    while jamming > 1.01 * safe:
        middle = (safe * jamming) ** 0.5
        jams = np.isnan(angles(model, units(model, keys, middle), INPUTS)).any()
        safe, jamming = (safe, middle) if jams else (middle, jamming)
    return model, jamming


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("kind", "seed"), [*product(["space"], range(3)), ("triad", 0), ("triad", 1)]
)
def test_close_to_a_jam_the_proof_holds_only_what_is_true(kind, seed):
    model, jamming = near_a_jam(kind, seed)
    _, keys, angles, name = KINDS[kind]

    def batch(share, **limits):
        sized = made.toleranced(model, keys, share * jamming, (0, 120))
        return Batch(replace(sized, limits=limits))

    assert judge(batch(0.5)).verdict == "guaranteed"
    assert proved(batch(1.02), effort=0.3).verdict != "guaranteed"
    read = angles(model, units(model, keys, 0.1 * jamming), INPUTS)
    low, high = (read - read[0]).min(), (read - read[0]).max()
    for ends, kept in (((2, 2), True), ((0.995, 2), False), ((2, 0.995), False)):
        limited = batch(0.1, **{name: Limit(low * ends[0], high * ends[1], about_nominal=True)})
        assert limit_is_proved(limited, output_named(limited.shapes, name), silent) == kept


@pytest.mark.parametrize(("half_width", "holds"), [(0.2, True), (0.2501, False)])
def test_the_bounds_alone_refuse_a_jam(half_width, holds, monkeypatch):
    # Without the visits to corners, which would meet the jam first. The margin is 1 − 4 × that.
    monkeypatch.setattr(loops, "_PROBES", 0)
    closure = Closure(Region(Batch(four_bar(40, 70, 71, 100, tolerance=half_width))))
    assert loops.prove_loops(closure, silent, 0.3).proved == holds


def test_boxes_on_different_branches_prove_nothing(monkeypatch):
    closure = Closure(Region(Batch(four_bar(40, 120, 80, 100, tolerance=0.1))))
    other = Closure(Region(Batch(four_bar(40, 120, 80, 100, tolerance=0.1), assembly=1)))
    walk = loops.walk

    def astray(_, x, origins, targets):
        starts = np.tile(closure.region.start, (len(x), 1))
        ours, theirs = (
            walk(c, np.tile(c.start, (len(x), 1)), starts, targets) for c in (closure, other)
        )
        return np.where(targets[:, -1:] > np.pi, theirs[0], ours[0]), ours[1]

    assert loops.prove_loops(closure, silent).proved
    monkeypatch.setattr(loops, "walk", astray)
    assert not loops.prove_loops(closure, silent).proved


def with_errors(model, travel):
    drives = (replace(model.drives[0], travel=travel),)
    sizes = {"input": band(0, 0.5)}
    return replace(model, general_tolerance="ISO 2768-m", drives=drives, dimensions=sizes)


@pytest.mark.parametrize(
    "model",
    [
        made.strut_suspension(),
        made.hexapod(),
        with_errors(rssr(), (0, 50)),
        with_errors(as_loops(triad()), (0, 50)),
        *(with_errors(random_linkage(np.random.default_rng(n), 3), (0, 2)) for n in range(6)),
    ],
    ids=lambda model: model.name,
)
def test_the_proof_is_about_the_linkage_that_the_solver_moves(model):
    batch = Batch(model)
    region = Region(batch)
    closure = Closure(region)
    points = region.middle + region.reach * np.random.default_rng(0).uniform(
        -1, 1, (3, len(region.reach))
    )
    starts = np.tile(region.start, (3, 1))
    x, arrived = loops.walk(closure, np.tile(closure.start, (3, 1)), starts, points)
    columns = region.columns(points)
    ours, theirs = BodyPose(closure, closure.welded(columns), list(x.T)), region.pose(columns)
    assert arrived.all()
    for name in model.points:
        assert np.max(ours.point(name).minus(theirs.point(name)).squared()) < 1e-12


@pytest.mark.parametrize("model", [made.strut_suspension(), made.hexapod(2)], ids=lambda m: m.name)
def test_machines_with_idle_freedoms_and_several_drives_are_guaranteed(model):
    assert judge(Batch(model)).verdict == "guaranteed"


def five_bar(reach, tolerance=0.1):
    """Cranks of 30, drawn upright and 80 apart, and two rods of `reach` together."""
    points = {"O": (0, 0), "A": (0, 30), "C": (80, 30), "D": (80, 0)}
    points["B"] = xy(apex(30j, 80 + 30j, reach / 2, reach / 2))
    links = {"ground": "OD", "left": "OA", "one": "AB", "other": "CB", "right": "DC"}
    drives = (Drive("O", travel=(0, 30)), Drive("D", travel=(-30, 0)))
    sizes = dict.fromkeys(("A-B", "C-B"), band(reach / 2, tolerance))
    return Linkage("five-bar", points, links, (), drives, sizes)


@pytest.mark.parametrize("solved", [lambda model: model, as_loops], ids=["dyads", "loops"])
def test_the_verdict_covers_every_combination_of_travels(solved):
    # The cranks' ends are farthest apart, by 80 + 2 × 30 × sin 30°, with both swung outward.
    def result(reach):
        model = five_bar(reach)
        model = replace(model, joints=sorted(model.joints, key=lambda joint: joint.name == "B"))
        return analyse_tolerance(solved(model), verdict_only=True)

    assert result(110.5).verdict == "guaranteed"
    jams = result(110.1)
    left, right = np.radians([jams.jam.input, jams.proof.other_inputs["D"]])
    apart = abs(80 + 30j * (np.exp(1j * right) - np.exp(1j * left)))
    assert apart == pytest.approx(sum(jams.witness.values()), abs=1e-5)
    assert -30 <= np.degrees(right) <= 0 and "with D at" in report_of(jams).headline


@pytest.mark.parametrize("solved", [lambda model: model, as_loops], ids=["dyads", "loops"])
def test_bands_and_limits_cover_every_combination_of_travels(solved):
    def height(rod, left, right):
        ends = 30j * np.exp(1j * np.radians(left)), 80 + 30j * np.exp(1j * np.radians(right))
        return apex(*ends, rod, rod).imag

    model = five_bar(116)
    model = solved(replace(model, joints=sorted(model.joints, key=lambda joint: joint.name == "B")))
    errors = [height(58 + error, 30, -30) - height(58, 30, -30) for error in (-0.1, 0.1)]
    for half_width in (0.25, 0.45):
        limits = {"B.y": Limit(-half_width, half_width, about_nominal=True)}
        found = analyse_tolerance(replace(model, limits=limits), at=[30], samples=10).outputs["B.y"]
        assert found.worst_case[0] - found.nominal[0] == pytest.approx(errors, abs=1e-6)
        assert found.limit_margin == pytest.approx(half_width + errors[0], abs=1e-6)
        assert found.limit_proved == (half_width > -errors[0])


def test_an_open_chain_in_space_is_guaranteed_and_keeps_its_limit():
    points = {"O": (0, 0, 0), "A": (0, 0, 100), "T": (200, 0, 100)}
    joints = (Joint("A", "revolute", "A", ("post", "arm"), (0, 1, 0)),)
    links = {"ground": "O", "post": "OA", "arm": "AT"}
    drives = (Drive("O", travel=(0, 90)), Drive("A", travel=(-30, 0)))
    model = Linkage("arm", points, links, joints, drives, {"A-T": band(200, 1)})
    result = analyse_tolerance(replace(model, limits={"T.z": Limit(99, 201)}), at=[0], samples=10)
    assert result.verdict == "guaranteed" and result.outputs["T.z"].limit_proved
    assert result.outputs["T.z"].limit_margin == pytest.approx(201 - 100 - 201 / 2)


def test_a_limit_that_is_only_searched_says_so():
    model = without_play(four_bar(40, 120, 80, 100, tolerance=0.1))
    found = analyse_tolerance(model, samples=10).outputs["rocker.angle"]
    worst = np.abs(found.worst_case - found.nominal[:, None]).max()
    for share, words in ((1.001, "searched, but not proved"), (1.1, "and keeps the limits")):
        limits = {"rocker.angle": Limit(-share * worst, share * worst, about_nominal=True)}
        result = analyse_tolerance(replace(model, limits=limits), at=[0], samples=10)
        assert words in report_of(result).headline


@pytest.mark.slow
def test_allocation_proves_a_spatial_loop():
    result = allocate(made.toleranced(rssr(), made.RSSR_KEYS, 0.1))
    assert result.check.verdict == "guaranteed"
    half_width = min(size.half_width for size in result.dimensions.values())
    turn = np.arange(360)
    assert np.isfinite(
        made.rssr_angles(rssr(), units(rssr(), made.RSSR_KEYS, half_width), turn)
    ).all()


def test_a_proof_that_cannot_succeed_gives_up_early():
    # A crank of 49.9 takes the block through the lever's pivot.
    points = {"O": (0, 0), "A": (0, 50), "C": (0, -49.9)}
    links = {"ground": "OC", "crank": "OA", "block": "A", "lever": "C"}
    slot = Joint("slot", "prismatic", "A", ("lever", "block"), (0, 1, 0))
    sizes = {"O-A": band(50, 0.1), "O-C": Dimension(49.9)}
    found = judge(Batch(Linkage("lever", points, links, (slot,), (Drive("O"),), sizes)))
    assert found.verdict == "unproven" and found.boxes < 200_000


@pytest.mark.parametrize(
    "model",
    [
        made.strut_suspension(),
        made.hexapod(),
        made.toleranced(triad(), made.TRIAD_KEYS, 0.05, (0, 90)),
    ],
    ids=lambda model: model.name,
)
def test_every_corner_of_a_proved_slab_has_its_root_within_the_bounds(model):
    region = Region(Batch(model))
    closure, random, count = Closure(region), np.random.default_rng(0), len(region.varying)
    pulls = random.normal(size=count) * ~region.is_input
    pulls /= np.abs(pulls).sum()
    slab = Slabs.of(region, 32).only([20])._replace(pulls=pulls[None], sums=np.array([[0.5, 0.5]]))
    centre, forms = slab.points(region), slab.columns(region)
    x, _ = loops.walk(closure, closure.start[None], region.start[None], centre)
    given = closure.coefficients(closure.welded(forms), 1, count + 1 + closure.sags)
    roots = closure.system.enclose(x, *given)
    shares = random.choice((-1.0, 1.0), (200, count + 1))
    points = np.tile(centre, (200, 1))
    points[:, region.varying] += shares @ np.hstack([forms[n].slopes for n in region.varying])
    found, arrived = loops.walk(closure, np.tile(x, (200, 1)), np.tile(centre, (200, 1)), points)
    shares = np.hstack([shares, closure.sag_shares(points, forms)])
    used = np.abs((found - x - shares @ roots.slopes[0].T) @ roots.axes[0]) / roots.radii
    assert roots.proved and arrived.all() and 0.05 < used.max() < 1
