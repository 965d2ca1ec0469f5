"""Each wheel of a planetary train as a part."""

import cmath
import math
from dataclasses import replace

import numpy as np

from linkwright.geometry.curves import Contour, Polyline
from linkwright.geometry.outlines import disc
from linkwright.geometry.slab import Slab
from linkwright.machines.planetary.gearing import wheel_called
from linkwright.machines.planetary.outline import outline
from linkwright.machines.planetary.result import GearTrain, Wheel
from linkwright.machines.planetary.timing import marks_a_space
from linkwright.model.dimensions.dimension import MM_PER_UNIT, Units
from linkwright.model.machines.planetary import Planetary
from linkwright.parts.part import Blank, Part, PartSize, proposed
from linkwright.parts.planetary import blanks
from linkwright.parts.standards import fitted

# In modules; a rim over 1.2 tooth depths thick does not weaken the teeth.
_RIM = 3.5


def wheel_part(model: Planetary, train: GearTrain, wheel: Wheel) -> Part:
    """About the origin, with its marked tooth or space, and its keyway, on +x."""
    name = wheel_name(model, wheel)
    toothed = toothed_contours(model, train, wheel)
    holes: list[Contour] = []
    if bore := blanks.bore_of(model, train, wheel):
        keyway = blanks.keyway_of(model, train, wheel)
        holes.append(keyway.in_hub() if keyway else disc(bore.nominal))
    start, end = blanks.heights(model, wheel)
    width = replace(blanks.face_width(model), nominal=round(end - start, 9), fit=None)
    sizes = proposed(seat=bore or fitted(rim_diameter(wheel, model.units), "h7", model.units))
    sizes["width"] = PartSize(width, given=bool(model.specification.width))
    return Part(
        name,
        [Slab([*toothed, *holes], start, end, curved=True)],
        link=f"wheel-{wheel.number}",
        material=model.specification.material,
        sizes=sizes,
        features=[wheel],
        blank=Blank(name.lower().replace(" ", "-"), toothed),
    )


def toothed_contours(model: Planetary, train: GearTrain, wheel: Wheel) -> list[Contour]:
    """Its teeth, with the marked tooth or space on +x; for a ring, inside its rim."""
    corners, bulges = outline(wheel)
    points = corners[:, 0] + 1j * corners[:, 1]
    if wheel.number in (1, 4) and not wheel.internal and marks_a_space(model, train.teeth):
        points = points * cmath.rect(1, math.pi / wheel.teeth)
    teeth = Polyline(np.column_stack([points.real, points.imag]), True, bulges=bulges.tolist())
    return [disc(rim_diameter(wheel, model.units)), teeth] if wheel.internal else [teeth]


def rim_diameter(ring: Wheel, units: Units) -> float:
    """A ring's outside, rounded up to a whole millimetre, or finer for small teeth."""
    mm = MM_PER_UNIT[units]
    step = min(1, 10.0 ** math.floor(math.log10(ring.module * mm))) / mm
    return math.ceil((ring.root_diameter + 2 * _RIM * ring.module) / step - 1e-9) * step


def made_wheels(model: Planetary, train: GearTrain) -> list[Wheel]:
    """A linked planet is one wheel."""
    return [wheel for wheel in train.wheels if not (model.linked and wheel.number == 3)]


def wheel_name(model: Planetary, wheel: Wheel) -> str:
    shared = model.linked and not model.simple and wheel.number in (2, 3)
    return "Wheel 2-3" if shared else wheel_called(model, wheel.number).capitalize()
