"""The fits that are proposed for joints whose play the model does not state."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ProposedFits:
    running: str
    """Of a pin in its bore."""
    sliding: str
    """Of a block in its slot."""


USUAL_FITS = ProposedFits(running="H7/g6", sliding="H8/f7")
CLOSEST_FITS = ProposedFits(running="H6/g5", sliding="H7/g6")
"""The closest that are sure to run. A limit that they break is broken by any real joint."""
PRESS_FIT = "H7/s6"
"""It has interference at every size, so it adds no play."""
