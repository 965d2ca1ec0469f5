"""What a designer reads from the forces in a batch of poses, in N, N·m, W and MPa."""

import numpy as np

from linkwright.forces.balance import NOTICEABLE
from linkwright.forces.contacts import at_ends, square_to
from linkwright.forces.movement import mapped, norm
from linkwright.forces.statics import Statics
from linkwright.kinematics.shape.plays import pin_diameter
from linkwright.model.linkage import Joint
from linkwright.numeric.numbers import Array

Figures = dict[str, Array]
"""Each has one row for each pose, and NaN where it has no value. Work is per unit of input."""


def forward_figures(statics: Statics) -> Figures:
    """As the drive runs. Forces and moments are in the model's axes."""
    scheme, balance = statics.scheme, statics.balance
    loading = statics.loading()
    solution = statics.solve(loading)
    reactions = loading.carried + balance.reactions(solution.unknowns)
    open_ones = balance.undetermined()
    axes = np.kron(np.eye(2), scheme.shapes.plane.basis.T)
    per_unit = np.repeat([scheme.metres, 1.0], 3)
    force = np.eye(6)[3:] if scheme.plane is None else scheme.basis[1:]

    def is_open(reader: Array, joints: slice | int = slice(None)) -> Array:
        changes = np.abs(reader @ open_ones[:, joints]).max(axis=-1, initial=0)
        return changes > NOTICEABLE * np.abs(reader).max()

    def read(reader: Array, joints: slice | int = slice(None)) -> Array:
        own = reactions[:, joints]
        values = np.tensordot(own, reader.T, 1) if reader.ndim == 2 else mapped(reader, own)
        return np.where(is_open(reader, joints), np.nan, values)

    pressures = np.full(reactions.shape[:2], np.nan)
    for number, joint in enumerate(scheme.model.joints):
        if readers := _pressure_readers(statics, joint):
            pressures[:, number] = np.max([norm(read(each, number)) for each in readers], axis=0)
    inertia = sum((each.wrench for each in statics.steady if each.kind == "inertia"), np.zeros(6))
    shaking = np.broadcast_to(inertia, (len(reactions), 6)).copy()
    shaking[:, :3] += np.cross(scheme.loops.middle / scheme.loops.size, shaking[:, 3:])
    blank = np.where(balance.solved, 0.0, np.nan)[:, None]
    return {
        "input": statics.movement.inputs,
        "solved": balance.solved,
        "locked": solution.locked,
        "effort": _efforts(statics, solution.unknowns),
        "meshes": _mesh_forces(statics, solution.unknowns),
        "frictionless": _efforts(statics, loading.unknowns) + blank,
        "work": statics.drive_work(solution.unknowns) * scheme.metres,
        "losses": solution.losses * scheme.metres,
        "reactions": read(axes) * per_unit,
        "open": is_open(axes) & balance.solved[:, None, None],
        "size": norm(read(force)),
        "pressure": pressures,
        "shaking": shaking @ axes.T * per_unit + blank,
    }


def backward_figures(statics: Statics) -> Figures:
    """With the drive in reverse; and at rest, with the loads left to turn the drive."""
    reverse = statics.solve(statics.loading(-1.0), -1.0)
    at_rest = statics.loading(inertia=False)
    needed, largest = statics.drive_work(at_rest.unknowns), np.abs(at_rest.carried).max(axis=(1, 2))
    sense = np.where(needed > 0, -1.0, 1.0)
    # Friction helps here, so only the least of its range can be counted on.
    driven = statics.solve(at_rest, sense, least=True)
    # The share of the loads' work that is left at the drive after friction.
    left = statics.drive_work(driven.unknowns) / needed
    urged = np.abs(needed) > 1e-9 * largest
    return {
        "reverse_effort": _efforts(statics, reverse.unknowns),
        "reverse_locked": reverse.locked,
        "urged_on": urged & (needed < 0),
        "burdened": largest > 0,
        "holds": statics.balance.solved & (~urged | driven.locked | (left <= 0)),
        "back_efficiency": np.where(urged, left, np.nan),
    }


def _efforts(statics: Statics, unknowns: Array) -> Array:
    scheme, drives = statics.scheme, statics.scheme.model.drives
    per_unit = [1.0 if drive.linear else scheme.metres for drive in drives]
    return _determined(statics, unknowns)[:, : len(drives)] * per_unit


def _mesh_forces(statics: Statics, unknowns: Array) -> Array:
    scheme = statics.scheme
    pairs = zip(scheme.model.gearings, statics.balance.meshes, strict=True)
    per_unit = [1.0 if each.linear or mesh.spreading else scheme.metres for each, mesh in pairs]
    return _determined(statics, unknowns)[:, len(scheme.driven) :] * per_unit


def _determined(statics: Statics, unknowns: Array) -> Array:
    """The actuators' multipliers; NaN for those that share a load in a way that is not known."""
    balance = statics.balance
    shared = np.abs(balance.multipliers(balance.stresses)).max(axis=2, initial=0)
    return np.where(shared > NOTICEABLE, np.nan, balance.multipliers(unknowns))


def _pressure_readers(statics: Statics, joint: Joint) -> list[Array]:
    """From a reaction to the pressure on a ball's projected area, or on each half of a bush."""
    movement, scheme = statics.movement, statics.scheme
    length = scheme.bush_length(joint)
    if not (joint.kind.has_ball or (joint.kind.has_pin and length)):
        return []
    if (diameter := pin_diameter(joint, scheme.model.units)) is None or joint.kind.axis_is_track:
        return []
    square_mm = (1000 * scheme.metres / scheme.loops.size) ** 2
    if joint.kind.has_ball or not length:
        return [np.eye(6)[3:] / (np.pi / 4 * diameter**2 * square_mm)]
    axis = np.nan_to_num(movement.screws[:, scheme.rows[joint.name][0], :3])
    radial = square_to(axis)
    if scheme.plane is not None:
        return [radial / (diameter * length * square_mm)]
    ends = at_ends(length / scheme.loops.size, axis, radial)
    return [end / (diameter * length / 2 * square_mm) for end in ends]
