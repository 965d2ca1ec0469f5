"""Which link holds each pin, and the play that the joints on it then have."""

from linkwright.model.dimensions.dimension import Dimension, Units
from linkwright.model.dimensions.text import parse_parts
from linkwright.model.linkage import Joint, Linkage
from linkwright.model.linkage_parts import pinned_together


def plays(model: Linkage) -> dict[str, Dimension]:
    """By joint. Two links that both turn on a pin held by a third have the play of both bores."""
    found = {joint.name: joint.clearance for joint in model.joints if joint.clearance}
    for joints in pinned_together(model.joints):
        holder = holder_of(joints)
        first = next(joint for joint in joints if holder in joint.links).clearance
        for joint in joints:
            if first and holder not in joint.links:
                own = joint.clearance or Dimension(0.0)
                sums = (
                    own.nominal + first.nominal,
                    own.lower + first.lower,
                    own.upper + first.upper,
                )
                found[joint.name] = Dimension(*sums, distribution=first.distribution, stated=True)
    return found


def holder_of(joints: list[Joint]) -> str:
    usual = joints[0].links[joints[0].kind.axis_is_track]
    return next((joint.pin_in for joint in joints if joint.pin_in), usual)


def pin_diameter(joint: Joint, units: Units) -> float | None:
    fit = joint.clearance and joint.clearance.fit
    return parse_parts(fit, units)[1].nominal if fit else joint.diameter
