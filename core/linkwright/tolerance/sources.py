"""Everything that can differ from one made unit to the next, as one vector of numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from linkwright.kinematics.shape.geometry import Geometry, Shapes
from linkwright.kinematics.shape.plane import Place, basis_about
from linkwright.kinematics.shape.plays import plays
from linkwright.kinematics.shape.toleranced import varying_sizes
from linkwright.model.dimensions.dimension import Dimension
from linkwright.model.linkage import Joint, is_angular
from linkwright.numeric.least_squares import null_space
from linkwright.numeric.numbers import Array, Number
from linkwright.tolerance.distributions import BAND_SIGMAS, Sampler

_UNIT_NORMAL = Dimension(0.0, -BAND_SIGMAS, BAND_SIGMAS)


@dataclass(frozen=True)
class JointPlay:
    """A joint's clearance: its pin may sit anywhere up to that far from the bore's centre."""

    joint: str
    clearance: Dimension
    directions: tuple[Place, ...]
    columns: slice

    @property
    def name(self) -> str:
        return f"{self.joint}.clearance"


class Sources:
    """A unit is a row of numbers: each dimension's value, then each play's shift."""

    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        model = shapes.model
        self.dimensions = varying_sizes(shapes)
        """Those that can vary by themselves, with the general tolerance applied."""
        angular = dict(zip(self.dimensions, is_angular(model, self.dimensions), strict=True))
        self.units = {key: "°" if angular[key] else model.units for key in self.dimensions}
        self.plays: list[JointPlay] = []
        middles = [dimension.middle for dimension in self.dimensions.values()]
        reaches = [dimension.half_width for dimension in self.dimensions.values()]
        backlash = {each.name: each.play for each in model.gearings if each.play}
        turning = {each.name for each in model.gearings if not each.linear}
        for name, clearance in (plays(model) | backlash).items():
            if clearance.high > 0:
                joint = shapes.joints.get(name)
                directions = _sideways(shapes, joint) if joint else (Place(1 + 0j),)
                columns = slice(len(middles), len(middles) + len(directions))
                self.plays.append(play := JointPlay(name, clearance, directions, columns))
                self.units[play.name] = "°" if name in turning else model.units
                middles += [0.0] * len(directions)
                reaches += [clearance.high] * len(directions)
        self.middle, self.reach = np.array(middles, float), np.array(reaches, float)
        self.nominal = np.zeros(len(middles))
        self.nominal[: len(self.dimensions)] = [size.nominal for size in self.dimensions.values()]
        self.is_dimension = np.arange(len(middles)) < len(self.dimensions)
        self.rigid_reach = self.reach * self.is_dimension
        self.names = [*self.dimensions, *(play.name for play in self.plays)]
        self.half_widths = np.array(
            [*reaches[: len(self.dimensions)], *(play.clearance.high for play in self.plays)], float
        )
        """By name, where a play counts once."""

    def geometry(self, columns: Sequence[Number]) -> Geometry:
        """Without the plays' columns, the pins sit in the middle of their bores."""
        shifts = {}
        for play in self.plays if len(columns) > len(self.dimensions) else ():
            shift = Place(0j)
            for direction, distance in zip(play.directions, columns[play.columns], strict=True):
                shift = shift.plus(direction.times(distance))
            shifts[play.joint] = shift
        return self.shapes.build(self.values(columns), shifts)

    def values(self, columns: Sequence[Number]) -> dict[str, Number]:
        return dict(zip(self.dimensions, columns, strict=False))

    def columns(self, units: Array) -> list[Number]:
        """Units, (..., sources), as columns that broadcast against a last axis of inputs."""
        first = units.reshape(-1, units.shape[-1])[0] if units.size else ()
        # What does not vary stays one number, which saves work in every formula.
        return [
            float(value) if (column == value).all() else column[..., None]
            for value, column in zip(first, np.moveaxis(units, -1, 0), strict=True)
        ]

    def by_name(self, slopes: Array) -> Array:
        """Slopes by column, (sources, ...), as slopes by name. A play takes its worst direction."""
        worst = [np.linalg.norm(slopes[play.columns], axis=0) for play in self.plays]
        return np.array([*slopes[self.is_dimension], *worst]).reshape(-1, *slopes.shape[1:])

    def farthest(self, slopes: Array) -> Array:
        """The units that most raise linear functions with these slopes, both (..., sources)."""
        slopes = np.nan_to_num(slopes)
        units = self.middle + np.where(slopes < 0, -1, 1) * self.reach
        for play in self.plays:
            pull = slopes[..., play.columns]
            length = np.linalg.norm(pull, axis=-1, keepdims=True)
            units[..., play.columns] = play.clearance.high * pull / np.maximum(length, 1e-300)
        return units

    def corners(self, most: int) -> Array:
        """Every corner of the tolerances, or `most` of them picked the same way on each run."""
        varying = np.flatnonzero(self.reach)
        if 2 ** len(varying) <= most:
            sides = np.arange(2 ** len(varying))[:, None] >> np.arange(len(varying)) & 1
        else:
            sides = np.random.default_rng(0).integers(0, 2, (most, len(varying)))
        slopes = np.zeros((len(sides), len(self.reach)))
        slopes[:, varying] = 2.0 * sides - 1
        return self.farthest(slopes)

    def rigid(self, units: Array) -> Array:
        return units * self.is_dimension

    def as_made(self, unit: Array) -> Mapping[str, float]:
        """One unit's dimensions, by name."""
        # Rounded so that 40 + 0.1 reads 40.1, but never out of its band.
        return {
            key: min(max(float(f"{value:.14g}"), size.low), size.high)
            if size.low - 1e-9 <= value <= size.high + 1e-9
            else float(value)
            for (key, size), value in zip(self.dimensions.items(), unit, strict=False)
        }


class UnitSampler:
    """Draws units. Each pin rests against its bore, in a direction picked at random."""

    def __init__(self, sources: Sources, seed: int) -> None:
        self._sources = sources
        shifts = [_UNIT_NORMAL] * (len(sources.middle) - len(sources.dimensions))
        clearances = [play.clearance for play in sources.plays]
        self._sampler = Sampler([*sources.dimensions.values(), *shifts, *clearances], seed)

    def draw(self, count: int) -> Array:
        drawn = self._sampler.draw(count)
        units, clearances = np.split(drawn, [len(self._sources.middle)], axis=1)
        for play, clearance in zip(self._sources.plays, clearances.T, strict=True):
            shift = units[:, play.columns]
            shift *= (np.maximum(clearance, 0) / np.linalg.norm(shift, axis=1))[:, None]
        return units


def _sideways(shapes: Shapes, joint: Joint) -> tuple[Place, ...]:
    """The directions in which play lets a joint shift: those that it holds, but not its axis."""
    kind, axis = joint.kind, np.array(shapes.direction(joint.axis).parts)
    free = [axis] if kind.locates == "axis" or kind.has_guide else []
    if kind.locates == "direction":
        free += list(basis_about(axis)[:2])
    if kind.has_guide and kind.has_second_axis:
        free.append(np.array(shapes.direction(joint.second_axis).parts))
    if shapes.planar:
        free.append(np.eye(3)[2])
    held = null_space(np.reshape(free, (-1, 3)))
    return tuple(Place(complex(x, y), 0.0 if shapes.planar else z) for x, y, z in held.T.tolist())
