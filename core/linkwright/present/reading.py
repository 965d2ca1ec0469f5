"""What was understood of a drawing, in words."""

from linkwright.assess.reading import reading_status
from linkwright.model.kinds import kind_of
from linkwright.model.linkage import Linkage
from linkwright.model.machines.bearing import EccentricBearing
from linkwright.output.report import Report
from linkwright.output.table import Column, Table
from linkwright.recognise.reading import Reading
from linkwright.wording import counted, listed


def present_reading(reading: Reading) -> Report:
    understood = Table(
        "understood",
        "What was understood",
        (Column("Kind"), Column("Name"), Column("Read as")),
        tuple((item.role, item.name, item.text) for item in reading.understood),
    )
    return Report(
        f"Reading of {reading.model.name}",
        _headline(reading),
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
            "kind": kind_of(reading.model).name,
            "units": reading.model.units,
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


def _headline(reading: Reading) -> str:
    model = reading.model
    if isinstance(model, Linkage):
        driven = listed(drive.joint for drive in model.drives)
        return (
            f"A linkage of {counted(len(model.moving_links), 'moving link')} and "
            f"{counted(len(model.joints), 'joint')}, "
            + (f"driven at {driven}." if driven else "with no drive yet.")
        )
    if isinstance(model, EccentricBearing):
        sizes = listed(f"{ring.eccentricity.nominal:g}" for ring in model.rings)
        return (
            f"An eccentric bearing with eccentricities {sizes} "
            f"and an offset of {model.offset.nominal:g} {model.units}."
        )
    return (
        f"A rolling eccentric with an outer raceway of radius {model.outer_radius.nominal:g} "
        f"and an eccentricity of {model.eccentricity.nominal:g} {model.units}."
    )
