"""Will this mechanism still work once it is really made?

The names in `__all__` are the public API. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that FreeCAD and the command line start without numpy or scipy.
_HOMES = {
    "LinkwrightError": "errors",
    "Cancelled": "errors",
    "load": "recognise.loading",
    "save": "model.files.model_file",
    "read_dxf": "recognise.dxf.drawing",
    "Dimension": "model.dimensions.dimension",
    "Linkage": "model.linkage",
    "Joint": "model.linkage",
    "Drive": "model.linkage",
    "Coupling": "model.couplings",
    "Limit": "model.linkage",
    "Mass": "model.loads",
    "LinkLoad": "model.loads",
    "JointLoad": "model.loads",
    "Spring": "model.loads",
    "check": "checking",
    "Checklist": "checking",
    "analyse_motion": "kinematics.motion",
    "Motion": "kinematics.motion",
    "analyse_tolerance": "tolerance.analysis",
    "Tolerances": "tolerance.result",
    "analyse_forces": "tolerance.loaded",
    "Forces": "forces.result",
    "allocate": "design.allocation",
    "Allocation": "tolerance.allocation.search",
    "analyse_mobility": "structure.mobility.analysis",
    "Mobility": "structure.mobility.analysis",
    "self_align": "structure.self_align.analysis",
    "SelfAlignment": "structure.self_align.analysis",
    "analyse_misfit": "structure.misfit.analysis",
    "Misfit": "structure.misfit.result",
    "parse_dimension": "model.dimensions.text",
    "EccentricBearing": "model.machines.bearing",
    "Ring": "model.machines.bearing",
    "inspect_bearings": "machines.bearing.inspection",
    "Inspection": "machines.bearing.inspection",
    "write_inspection_sheet": "present.bearing.inspection_sheet",
    "analyse_bearing": "machines.bearing.analysis",
    "BearingAnalysis": "machines.bearing.analysis",
    "RollingEccentric": "model.machines.rolling",
    "Planetary": "model.machines.planetary",
    "analyse_rolling": "machines.rolling.analysis",
    "RollingResult": "machines.rolling.result",
    "analyse_planetary": "machines.planetary.analysis",
    "PlanetaryResult": "machines.planetary.result",
    "ready_made": "machines.ready_made.linkages",
    "analyse_inversor": "machines.ready_made.inversor",
    "InversorResult": "machines.ready_made.inversor",
    "analyse_pumping_unit": "machines.ready_made.hanger",
    "PumpingResult": "machines.ready_made.hanger",
    "write_report": "reporting",
    "WrittenReport": "output.folder",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'linkwright' has no attribute {name!r}")
    return getattr(import_module(f"linkwright.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
