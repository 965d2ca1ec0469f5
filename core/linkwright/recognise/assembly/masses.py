"""The masses of an assembly's links, from their solids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from linkwright.kinematics.shape.plane import flat_plane
from linkwright.model.assumptions import Unweighed
from linkwright.model.linkage import Linkage, Vector
from linkwright.model.loads import Mass
from linkwright.recognise.reading import Item, Reading, found_linkage
from linkwright.wording import listed

_SQUARE_METRES = 1e-6
"""In a square millimetre."""


@dataclass(frozen=True)
class WeighedSolid:
    """In millimetres and the world's axes."""

    label: str
    density: float | None
    """In kg/mm³; None if no material is set."""
    volume: float
    centre: Vector
    moments: tuple[Vector, Vector, Vector]
    """The inertia tensor about the centre, for a density of 1."""


def with_solid_masses(reading: Reading, solids: Mapping[str, Sequence[WeighedSolid]]) -> Reading:
    """`solids` go by the key of their part. A mass that was typed overrules them."""
    model, masses, unset, hollow = found_linkage(reading), {}, [], []
    labels = {thing.key: thing.label for thing in reading.pickable}
    for link in reading.understood:
        if link.role != "link" or link.name in model.masses:
            continue
        own = [solid for part in link.elements for solid in solids[part]]
        unset += [solid.label for solid in own if not solid.density]
        hollow += [labels[part] for part in link.elements if not solids[part]]
        if known := [solid for solid in own if solid.density]:
            masses[link.name] = _combined(known, model)
    reasons = (
        (unset, 'no material with a density is set ("Default" is none)'),
        (hollow, "there is no solid"),
    )
    said = [
        Unweighed(f"No mass is counted for {listed(dict.fromkeys(parts))}: {why}.")
        for parts, why in reasons
        if parts
    ]
    return replace(
        reading,
        model=replace(
            model, masses={**masses, **model.masses}, assumptions=(*model.assumptions, *said)
        ),
        assumed=(*reading.assumed, *(Item("assumed", "", text) for text in said)),
        unweighed=tuple(dict.fromkeys(unset + hollow)),
    )


def _combined(solids: Sequence[WeighedSolid], model: Linkage) -> Mass:
    densities = np.array([solid.density for solid in solids], float)
    masses = densities * [solid.volume for solid in solids]
    centres = np.array([solid.centre for solid in solids])
    centre = masses @ centres / masses.sum()
    tensor = np.tensordot(densities, [solid.moments for solid in solids], 1)
    for mass, arm in zip(masses, centres - centre, strict=True):
        tensor += mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    tensor *= _SQUARE_METRES
    if plane := flat_plane(model):
        # The joints of a flat assembly were brought into one plane, so its masses must be too.
        normal = plane.normal
        centre -= ((centre - next(iter(model.points.values()))) @ normal) * normal
        return Mass(masses.sum(), tuple(centre), normal @ tensor @ normal)
    return Mass(masses.sum(), tuple(centre), tensor.tolist())
