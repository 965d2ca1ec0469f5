"""Imports a function when it is needed, so that a command starts quickly."""

from importlib import import_module
from typing import Any


def imported(place: str) -> Any:
    """`place` is `module:name`, within this package."""
    module, name = place.split(":")
    return getattr(import_module(f"linkwright.{module}"), name)
