"""The joints, points and links that do the work of an assembly's contacts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from linkwright.model.assumptions import stand_in_assumption
from linkwright.model.joints import JOINT_TYPES
from linkwright.model.linkage import GROUND, Z_AXIS, Joint, Linkage, Vector
from linkwright.numeric.numbers import Array
from linkwright.recognise.assembly.contacts import MateContact, tidied
from linkwright.recognise.choices import Choices
from linkwright.recognise.groups import Groups
from linkwright.recognise.names import numbered
from linkwright.recognise.reading import Findings

_NOISE = 1e-6
"""What FreeCAD's solver leaves between axes that are meant to be parallel or square."""
_ONE_SIDED = ("pin-in-slot", "point-on-plane", "line-on-plane", "angle")
_CHAINS = {
    "rod": ("spherical", "spherical"),
    "axes": ("cylindrical", "revolute"),
    "orbit": ("cylindrical", "spherical"),
}


@dataclass
class _Scheme:
    carried: dict[str, list[str]]
    joints: list[Joint] = field(default_factory=list)
    points: dict[str, Vector] = field(default_factory=dict)
    directions: list[Array] = field(default_factory=lambda: list(np.eye(3)))

    def squared(self, direction: Array) -> Vector:
        """Exactly parallel or square to the earlier directions that it nearly is."""
        for known in self.directions:
            if np.linalg.norm(np.cross(known, direction)) < _NOISE:
                return tidied(known * np.sign(known @ direction))
        for known in self.directions:
            if abs(known @ direction) < _NOISE:
                direction = direction - (known @ direction) * known
        self.directions.append(direction / np.linalg.norm(direction))
        return tidied(self.directions[-1])

    def add(self, name: str, kind: str, links: Sequence[str], at: Array, *axes: Array) -> None:
        row = JOINT_TYPES[kind]
        first, second = links if kind in _ONE_SIDED else sorted(links, key=lambda k: k != GROUND)
        axis = self.squared(axes[0]) if row.has_axis else Z_AXIS
        other = self.squared(axes[1]) if row.has_second_axis else Z_AXIS
        self.joints.append(Joint(name, kind, name, (first, second), axis, other))
        self.points[name] = tidied(at)
        for link in (first, second):
            self.carried.setdefault(link, []).append(name)


def linkage_of(
    title: str,
    names: Mapping[MateContact, str],
    link_of: Mapping[str, str],
    choices: Choices,
    findings: Findings,
) -> Linkage:
    """Each joint has a point of its own, under the joint's name."""
    scheme = _Scheme({link: [] for link in link_of.values()})
    for contact in (contact for contact in names if contact.kind == "revolute"):
        scheme.squared(contact.frames[0][:3, 2])
    normal, held = _plane(list(names), link_of)
    for contact, name in names.items():
        links = [link_of[part] for part in contact.parts]
        flat = normal if held.issuperset(links) else None
        if contact.kind in _CHAINS:
            link = _add_chain(scheme, contact, name, links, flat, set(names.values()))
            findings.assume(stand_in_assumption(contact.mate.label, link), [contact.mate.name])
        else:
            _add_pair(scheme, contact, name, links, flat)
    for joint in scheme.joints:
        _drop_point(joint, scheme.carried, choices)
    return Linkage(title, scheme.points, scheme.carried, tuple(scheme.joints), spatial=True)


def _plane(contacts: Sequence[MateContact], link_of: Mapping[str, str]) -> tuple[Array, set[str]]:
    """The normal of a plane, and the links that hinges and slides keep in it."""
    axes = [contact.frames[0][:3, 2] for contact in contacts if contact.kind == "revolute"]
    normal, groups = axes[0] if axes else np.array(Z_AXIS), Groups[str]()
    for contact in contacts:
        axis = contact.frames[0][:3, 2]
        stray = {"revolute": np.cross(axis, normal), "prismatic": axis @ normal}
        if np.linalg.norm(stray.get(contact.kind, 1.0)) < _NOISE:
            groups.join(link_of[part] for part in contact.parts)
    return normal, {k for k in link_of.values() if groups.leader(k) == groups.leader(GROUND)}


def _add_pair(
    scheme: _Scheme, contact: MateContact, name: str, links: list[str], flat: Array | None
) -> None:
    (axis, origin), (other, spot) = (frame[:3, 2:].T for frame in contact.frames)
    kind, diameter = contact.kind, contact.mate.diameter
    if kind in ("point-on-plane", "line-on-plane"):
        origin, diameter = spot, 2 * max(contact.mate.radii) or None
        # Within a plane, a pin that keeps to a wall runs in a slot.
        upright = flat is not None and np.linalg.norm(np.cross(other, flat)) < _NOISE
        if flat is not None and abs(axis @ flat) < _NOISE and (upright or kind == "point-on-plane"):
            kind, axis, other = "pin-in-slot", np.cross(flat, axis), flat
    scheme.add(name, kind, links, origin, axis, other)
    if JOINT_TYPES[kind].has_pitch:
        scheme.joints[-1] = replace(scheme.joints[-1], pitch=contact.value)
    elif JOINT_TYPES[kind].has_pin:
        scheme.joints[-1] = replace(scheme.joints[-1], diameter=diameter)


def _add_chain(
    scheme: _Scheme,
    contact: MateContact,
    name: str,
    links: list[str],
    flat: Array | None,
    taken: set[str],
) -> str:
    """No one pair keeps a distance, so a link between two pairs does. Returns its name."""
    (axis, origin), (_, spot) = (frame[:3, 2:].T for frame in contact.frames)
    kinds = _CHAINS[contact.kind]
    if contact.kind != "rod":
        origin = origin + axis * ((spot - origin) @ axis)
    if not contact.value:
        kinds = ("prismatic", "spherical")
    elif flat is not None:
        stray = (spot - origin) @ flat if contact.kind == "rod" else np.cross(axis, flat)
        if np.linalg.norm(stray) < _NOISE:
            kinds, axis = ("revolute", "revolute"), flat
    link = next(each for each in numbered(f"{name}_link") if each not in scheme.carried)
    far = next(each for each in numbered(f"{name}_end") if each not in taken)
    scheme.add(name, kinds[0], (links[0], link), origin, axis)
    scheme.add(far, kinds[1], (link, links[1]), spot, axis)
    return link


def _drop_point(joint: Joint, carried: dict[str, list[str]], choices: Choices) -> None:
    """A guide has an offset and an angle in place of a point, and an angle has no place at all."""
    placeless = joint.kind.holds_no_place
    for link in joint.links if placeless else joint.links[: joint.kind.axis_is_track]:
        keys = (key.split("-") for pair in choices.tolerances.items() for key in pair)
        sized = any(joint.at in ends and set(ends) <= set(carried[link]) for ends in keys)
        if not sized and (len(carried[link]) > 1 or link == GROUND):
            carried[link].remove(joint.at)
