"""Notes and frames that the sheets of several machines share."""

from linkwright.model.dimensions.dimension import Units
from linkwright.output.callouts import Requirements, ToleranceFrame
from linkwright.parts.standards import FIT_ROUGHNESS, form_limit, millimetre
from linkwright.wording import amount

ENVELOPE = "Diameters that have a tolerance keep the envelope requirement of ISO 14405-1."
UNKNOWN_WIDTH = "the width: the one drawn is a proportion only"
_SQUARE = 0.025
"""A quarter of the least axial play."""


def hardening(surfaces: str, units: Units) -> str:
    """A proposal, as makers of needle rollers ask it of a raceway."""
    depth = amount(0.8 * millimetre(units), units, 2)
    return f"harden {surfaces} to 58–64 HRC, then finish; at least {depth} must stay hard"


def lead_in(where: str, size: float, units: Units) -> str:
    """`size` is in millimetres."""
    return f"Chamfer {where} {amount(size * millimetre(units), units, 2)} × 20° as a lead-in."


def keyway_note(units: Units) -> str:
    off = amount(0.02 * millimetre(units), units, 1)
    return f"Keyways are to DIN 6885-1, and within {off} of the middle of their diameter."


def running_face(units: Units) -> Requirements:
    """Square to datum A."""
    frame = ToleranceFrame(
        "perpendicularity", form_limit(_SQUARE * millimetre(units), units), ["A"]
    )
    return Requirements([frame], roughness=FIT_ROUGHNESS)
