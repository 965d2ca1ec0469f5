"""What was understood of a drawing, in words."""

from collections.abc import Callable
from typing import Any

from linkwright.assess.reading import reading_status
from linkwright.model.kinds import KindName, kind_of
from linkwright.model.linkage import Linkage
from linkwright.model.machines.bearing import EccentricBearing
from linkwright.model.machines.planetary import Planetary
from linkwright.model.machines.rolling import RollingEccentric
from linkwright.output.report import Report
from linkwright.output.table import Column, Table
from linkwright.recognise.reading import Reading, found_model
from linkwright.wording import counted, listed


def present_reading(reading: Reading) -> Report:
    model = found_model(reading)
    kind = kind_of(model).name
    understood = Table(
        "understood",
        "What was understood",
        (Column("Kind"), Column("Name"), Column("Read as")),
        tuple((item.role, item.name, item.text) for item in reading.understood),
    )
    return Report(
        f"Reading of {model.name}",
        _HEADLINES[kind](model),
        reading_status(reading),
        (
            *reading.unmatched,
            *(
                f"Assumed: {item.text}"
                for item in reading.assumed
                if item.text not in reading.unmatched
            ),
            *(f"Ignored: {item.text}" for item in reading.ignored),
        ),
        (understood,),
        data={
            "kind": kind,
            "units": model.units,
            "understood": [
                {"role": item.role, "name": item.name, "text": item.text}
                for item in reading.understood
            ],
            "assumed": [item.text for item in reading.assumed],
            "ignored": [item.text for item in reading.ignored],
            "unmatched": list(reading.unmatched),
            "dimensions": {key: size.nominal for key, size in reading.dimensions.items()},
        },
    )


def _linkage(model: Linkage) -> str:
    driven = listed(drive.joint for drive in model.drives)
    return (
        f"A linkage of {counted(len(model.moving_links), 'moving link')} and "
        f"{counted(len(model.joints), 'joint')}, "
        + (f"driven at {driven}." if driven else "with no drive yet.")
    )


def _bearing(model: EccentricBearing) -> str:
    sizes = listed(f"{ring.eccentricity.nominal:g}" for ring in model.rings)
    return (
        f"An eccentric bearing with eccentricities {sizes} "
        f"and an offset of {model.offset.nominal:g} {model.units}."
    )


def _rolling(model: RollingEccentric) -> str:
    return (
        f"A rolling eccentric with an outer raceway of radius {model.outer_radius.nominal:g} "
        f"and an eccentricity of {model.eccentricity.nominal:g} {model.units}."
    )


def _planetary(model: Planetary) -> str:
    return "A planetary train."


_HEADLINES: dict[KindName, Callable[[Any], str]] = {
    "linkage": _linkage,
    "eccentric-bearing": _bearing,
    "rolling-eccentric": _rolling,
    "planetary": _planetary,
}
