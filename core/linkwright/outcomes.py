"""The words in which checks are answered. `assess` decides them, and the writers show them."""

from typing import Literal

Status = Literal["good", "doubtful", "bad"]
"""Green, amber or red. A command exits with 1 unless it is `good`."""
CheckName = Literal["motion", "limits", "friction", "collisions", "strength", "life", "temperature"]
Outcome = Literal["passes", "fails", "doubtful", "not checked"]
Grounds = Literal["proved", "searched", "calculated"]
"""Bounds or a witness; a search that may have missed a worse unit; or a handbook formula."""
