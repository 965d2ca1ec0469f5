"""The least radial play that each joint can be counted on to have."""

from collections.abc import Mapping
from dataclasses import dataclass

from linkwright.kinematics.shape.plays import holder_of, plays
from linkwright.model.linkage import Linkage
from linkwright.model.linkage_parts import pinned_together


@dataclass(frozen=True)
class LeastPlay:
    """By joint. The two differ where several links share the offset of one pin."""

    sure: Mapping[str, float]
    """Offsets within these are possible all at once: a guarantee rests on them."""
    most: Mapping[str, float]
    """No offset is larger: a failure rests on them."""


def least_play(model: Linkage) -> LeastPlay:
    most = dict.fromkeys((joint.name for joint in model.joints), 0.0)
    sure = most | {joint.name: joint.clearance.low for joint in model.joints if joint.clearance}
    for joints in pinned_together(model.joints):
        holder = holder_of(joints)
        if any(holder not in joint.links for joint in joints):
            sure[next(joint.name for joint in joints if holder in joint.links)] = 0.0
    return LeastPlay(sure, most | {name: play.low for name, play in plays(model).items()})
