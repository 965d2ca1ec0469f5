"""The limits of an assembly's joints, as the travels of its drives."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from linkwright.errors import LinkwrightError
from linkwright.kinematics.cycle import in_units
from linkwright.kinematics.mechanism import SolvedMechanism
from linkwright.kinematics.outputs import output_named
from linkwright.model.files.model_file import dumps, loads
from linkwright.model.kinds import as_kind
from linkwright.model.linkage import Drive, Linkage
from linkwright.numeric.numbers import Array
from linkwright.recognise.assembly.contacts import MateContact
from linkwright.recognise.reading import Findings
from linkwright.recognise.source import Ends
from linkwright.wording import listed

_STEPS, _REFINEMENTS, _TOUCH = 48, 4, 1e-6
_USUAL_TURN, _CLEAR_PERCENT = 90.0, 5


@dataclass(frozen=True)
class EndStop:
    joint: str
    linear: bool
    ends: Ends
    """Of the joint's travel from the drawn pose."""


def end_stops(contact: MateContact, joint: str, sense: float) -> Iterator[EndStop]:
    """`sense` is −1 where the joint's links are the other way round from the contact's."""
    mate = contact.mate
    for linear, ends, kind in ((False, mate.turns, "revolute"), (True, mate.slides, "prismatic")):
        screws = linear and contact.kind == "helical"
        free = contact.kind in (kind, "cylindrical") and mate.type != "Distance"
        if not (free or screws) or ends == (None, None):
            continue
        given, now = [end for end in ends if end is not None], contact.coordinate(linear)
        low, high = sorted(given) if len(given) == 2 else ends
        if len(given) == 2 and not linear:
            now += 360 * round((sum(given) / 2 - now) / 360)
        scale = sense * (360 / contact.value if screws else 1)
        low, high = (None if end is None else round(scale * (end - now), 7) for end in (low, high))
        yield EndStop(joint, linear and not screws, (low, high) if scale > 0 else (high, low))


def with_end_stops(model: Linkage, stops: Sequence[EndStop], findings: Findings) -> Linkage:
    """Each drive without a travel runs, with the others held, until some joint meets its limit."""
    drives = list(model.drives)
    for number, drive in enumerate(model.drives):
        if drive.travel or not stops:
            continue
        alone = [Drive(drive.joint, linear=drive.linear)]
        alone += [Drive(d.joint, 0.0, linear=d.linear) for d in model.drives if d is not drive]
        try:
            ends, shortened = _reach(
                dumps(replace(model, drives=tuple(alone), name="")), tuple(stops)
            )
        except LinkwrightError as error:
            findings.doubt(f"The joints' limits give {drive.joint} no travel: {error}.")
            continue
        low, high = (end or 0.0 for end in ends)
        if ends.count(None) == 1:
            needed = "is taken to end at the drawn pose" if low < high else "is not known"
            findings.assume(f"A limit stops {drive.joint} one way only, so its travel {needed}.")
        if shortened:
            findings.assume(
                f"Another joint's limit stops {drive.joint} close to a dead position, where each "
                "made unit meets it at a different input. Its travel is taken to end "
                f"{_CLEAR_PERCENT} % of its range before that position: type one to check further."
            )
        if low < high:
            drives[number] = replace(
                drive, travel=(low, high), stops=None not in ends or len(drives) > 1
            )
    if beyond := [stop.joint for stop in stops if _excess(stop, np.zeros(1))[0] > 1e-4]:
        findings.doubt(f"The drawn pose lies beyond the limits of {listed(beyond)}.")
    return replace(model, drives=tuple(drives))


def is_met(model: Linkage, stop: EndStop) -> bool:
    """Not if dead positions turn the joint back before either limit, as they do a piston."""
    alone = replace(model, drives=(Drive(stop.joint, linear=stop.linear),), name="")
    return _is_met(dumps(alone), stop)


@lru_cache(maxsize=64)
def _is_met(model_text: str, stop: EndStop) -> bool:
    try:
        mechanism = SolvedMechanism(_linkage(model_text))
        ends, span = mechanism.course.stops, np.array(mechanism.span)
    except LinkwrightError:
        # It cannot drive the linkage from this pose, as at a dead centre.
        return False
    return not all(ends) or bool((_excess(stop, span) > 0).any())


def _excess(stop: EndStop, travels: Array) -> Array:
    low, high = stop.ends
    below = -np.inf if low is None else low - travels
    return np.maximum(below, -np.inf if high is None else travels - high)


@lru_cache(maxsize=64)
def _reach(model_text: str, stops: tuple[EndStop, ...]) -> tuple[Ends, bool]:
    """And whether it was shortened. Kept, since an assembly is read again on every recompute."""
    model = _linkage(model_text)
    drive = model.drives[0]
    own = next((s for s in stops if (s.joint, s.linear) == (drive.joint, drive.linear)), None)
    ends = list(own.ends if own else (None, None))
    others = [s for s in stops if s is not own and _excess(s, np.zeros(1))[0] <= 1e-4]
    lone = ends.count(None) == 1
    if not (others or lone):
        return (ends[0], ends[1]), False
    mechanism = SolvedMechanism(model)
    names = (f"{stop.joint}.{'slide' if stop.linear else 'travel'}" for stop in others)
    outputs = [output_named(mechanism.shapes, name) for name in names]

    def beyond(inputs: Array) -> Array:
        found = mechanism.evaluate(inputs, lambda pose: [each.measure(pose) for each in outputs])
        travels = (in_units(mechanism, o, inputs, v) for o, v in zip(outputs, found, strict=True))
        return (
            np.max([_excess(*pair) for pair in zip(others, travels, strict=True)], axis=0) > _TOUCH
        )

    low, high = mechanism.span
    # Two limits are a travel that the design needs. One alone, past a dead position, is never met.
    if lone and any(mechanism.course.stops):
        ends = [end if end is not None and low <= end <= high else None for end in ends]
    shortened = False
    for side, far in enumerate(
        (low - high, high - low) if mechanism.solver.period else (low, high)
    ):
        inputs = np.linspace(0, far if ends[side] is None else ends[side] or 0.0, 4 * _STEPS)
        clear = far - (2 * side - 1) * (high - low) * _CLEAR_PERCENT / 100
        for _ in range(_REFINEMENTS if others else 0):
            if not (found := beyond(inputs)[1:]).any():
                break
            last = int(found.argmax())
            ends[side] = round(float(inputs[last]), 5) + 0.0
            if mechanism.course.stops[side] and 0 < clear / far < inputs[last] / far:
                ends[side], shortened = round(clear, 5), True
                break
            inputs = np.linspace(inputs[last], inputs[last + 1], _STEPS)
    return (ends[0], ends[1]), shortened


def paced(drives: Sequence[Drive], given: Mapping[str, float], size: float) -> tuple[Drive, ...]:
    """Speeds, where none is `given`, at which each drive keeps to its travel as the first does."""

    def travel(drive: Drive) -> tuple[float, float]:
        usual = size / 4 if drive.linear else _USUAL_TURN
        low, high = drive.travel or (-usual, usual)
        return (low, high) if drive.linear else (math.radians(low), math.radians(high))

    if not drives or not (drives[0].travel or drives[0].linear):
        return tuple(drives)
    first, found = travel(drives[0]), list(drives[:1])
    for drive in drives[1:]:
        ratios = [
            sense
            * min(sense * b / a for a, b in zip(first, travel(drive)[::sense], strict=True) if a)
            for sense in (1, -1)
        ]
        speed = float(f"{0.999 * max(ratios, key=abs) * drives[0].speed:.4g}") + 0.0
        found.append(replace(drive, speed=given.get(drive.joint, speed)))
    return tuple(found)


def _linkage(model_text: str) -> Linkage:
    return as_kind(loads(model_text), Linkage)
