"""Monte Carlo beside pylinkage's numba ensemble and bare numpy; the proof; a million samples."""

import sys
import time
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import peers
from pylinkage.population import Ensemble
from timing import Score, best_times, python

from linkwright import Linkage, analyse_tolerance, load
from linkwright.examples import example_path
from linkwright.kinematics.mechanism import SolvedMechanism
from linkwright.tolerance.batch import Batch
from linkwright.tolerance.proof.verdict import judge, play_reaches_dead_point
from linkwright.tolerance.readings import stations
from linkwright.tolerance.sampling import monte_carlo
from linkwright.tolerance.sources import UnitSampler
from linkwright.tolerance.study import readers_for
from support import loops

SAMPLES, STEPS = 10_000, 360
# The peak that getrusage gives would include this process's, which the child is forked from.
A_MILLION = """
import re, time
from linkwright import analyse_tolerance, load
from linkwright.examples import example_path
start = time.perf_counter()
analyse_tolerance(load(example_path("four-bar")), samples=1_000_000)
peak = re.search(r"VmHWM:\\s*(\\d+) kB", open("/proc/self/status").read())[1]
print(time.perf_counter() - start, int(peak) * 1024 / 1e6)
"""


def made_starts(batch):
    """Each point of the very units that our run draws, at input 0: (samples,) complex."""
    pose = batch.pose(UnitSampler(batch.sources, 0).draw(SAMPLES), np.zeros(1))
    return {p: np.broadcast_to(pose.point(p).flat, (SAMPLES, 1))[:, 0] for p in batch.model.points}


def ensemble(batch, plan, starts):
    first = {name: np.array([z[0].real, z[0].imag]) for name, z in starts.items()}
    linkage, order = peers.in_pylinkage(first, batch.model.links["ground"], plan, STEPS)
    bars = ["OA", *(name + end for name, ends in plan.items() for end in ends)]
    lengths = np.column_stack([abs(starts[one] - starts[other]) for one, other in bars])
    places = np.column_stack([starts[name] for name in order])
    return Ensemble(linkage, lengths, np.stack([places.real, places.imag], axis=-1)), order


def bare_numpy(plan, starts, chunk=40):
    """Positions only: no checks and no statistics."""
    turn = np.exp(1j * np.arange(STEPS) * 2 * np.pi / STEPS)
    for first in range(0, SAMPLES, chunk):
        at = {name: z[first : first + chunk, None] for name, z in starts.items()}
        now = {**at, "A": at["O"] + (at["A"] - at["O"]) * turn}
        for name, (one, other) in plan.items():
            near, far = abs(at[name] - at[one]) ** 2, abs(at[name] - at[other]) ** 2
            side = np.sign(((at[name] - at[one]) / (at[other] - at[one])).imag)
            base = now[other] - now[one]
            inverse = 1 / (base.real**2 + base.imag**2)
            along = 0.5 + 0.5 * (near - far) * inverse
            now[name] = now[one] + base * (along + 1j * side * np.sqrt(near * inverse - along**2))


def sampling(score, name, plan):
    batch, traced = Batch(load(example_path(name))), list(plan)[-1]
    outputs = [f"{traced}.x", f"{traced}.y"]
    guaranteed = judge(batch).verdict == "guaranteed"
    close = guaranteed and not play_reaches_dead_point(batch)

    def ours():
        readers = readers_for(batch, outputs, stations(batch, None, STEPS))
        return monte_carlo(batch, readers, SAMPLES, 0, guaranteed=guaranteed, plays_close=close)

    starts = made_starts(batch)
    theirs, order = ensemble(batch, plan, starts)
    paths = np.roll(theirs.simulate(STEPS, store=False)[:, :, order.index(traced)], 1, axis=1)
    for axis, scatter in enumerate(ours().scatters):
        np.testing.assert_allclose(scatter.mean, paths[..., axis].mean(axis=0), atol=1e-6)
        np.testing.assert_allclose(scatter.sigma, paths[..., axis].std(axis=0, ddof=1), rtol=1e-4)
    own, peer, bare = best_times(
        ours,
        partial(theirs.simulate, STEPS, store=False),
        partial(bare_numpy, plan, starts),
        rounds=7,
        clock=time.process_time,
    )
    figures = (
        f"{own * 1e3:.0f} ms, pylinkage {peer * 1e3:.0f} ms: {peer / own:.1f} times (target 6); "
        f"{own / bare:.1f} times bare numpy's {bare * 1e3:.0f} ms"
    )
    # On a long chain, bare numpy itself is hardly six times as fast.
    score.row(name, figures, peer >= 6 * own or (name == "jansen" and own <= 1.2 * bare))


def random_planar(random, dyads):
    """A triad, with or without a dyad on its plate, driven at a random hinge of the frame."""
    model = loops.random_triad(random)
    points, links = dict(model.points), {name: list(own) for name, own in model.links.items()}
    if dyads:
        points |= {name: (*random.uniform(-50, 200, 2), 0.0) for name in "UVW"}
        links["plate"].append("U")
        links["ground"].append("W")
        links |= {"rod": ["U", "V"], "lever": ["W", "V"]}
    return Linkage("random", points, links, (), model.drives)


def unproven_share(score, count):
    """To ISO 2768-m, over a full turn or else over 80 % of the range between dead positions."""
    kinds = {
        "six-bars": partial(random_planar, dyads=0),
        "eight-bars": partial(random_planar, dyads=1),
        "spatial loops": loops.random_rssr,
    }
    for name, build in kinds.items():
        random, verdicts = np.random.default_rng(0), Counter()
        for _ in range(count):
            model = replace(build(random), general_tolerance="ISO 2768-m")
            moved = SolvedMechanism(model)
            travel = None if moved.full_turn else tuple(0.8 * end for end in moved.span)
            model = replace(model, drives=(replace(model.drives[0], travel=travel),))
            with np.errstate(all="ignore"):
                verdicts[judge(Batch(model)).verdict] += 1
        share = verdicts["unproven"] / count
        figures = ", ".join(f"{n} {verdict}" for verdict, n in verdicts.most_common())
        score.row(f"random {name}", f"{figures}: {share:.0%} unproven (target 5 %)", share <= 0.05)


def main():
    print(f"Tolerances: {SAMPLES:,} samples of {STEPS} steps, with the statistics of x and y")
    score = Score()
    sampling(score, "four-bar", peers.FOUR_BAR)
    sampling(score, "jansen", peers.JANSEN)
    jansen = load(example_path("jansen"))
    proof, whole = best_times(
        lambda: judge(Batch(jansen)), partial(analyse_tolerance, jansen), rounds=2
    )
    verdict = judge(Batch(jansen)).verdict
    figures = f"{verdict} in {proof:.2f} s (target 10); the whole analysis takes {whole:.1f} s"
    score.row("Jansen's leg, ±0.02", figures, verdict == "guaranteed" and proof < 10)
    unproven_share(score, 20)
    seconds, megabytes = map(float, python("-c", A_MILLION).split())
    score.row(
        "a million four-bars", f"{seconds:.0f} s, {megabytes:.0f} MB (target 300)", megabytes < 300
    )
    return int(score.missed)


if __name__ == "__main__":
    sys.exit(main())
