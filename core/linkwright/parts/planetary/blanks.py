"""What a shop needs of a wheel besides its teeth: width, bore, accuracy and limits."""

import math
from dataclasses import dataclass

from linkwright.machines.planetary.result import GearTrain, Wheel
from linkwright.model.dimensions.dimension import Dimension
from linkwright.model.machines.planetary import Planetary
from linkwright.parts import standards
from linkwright.parts.standards import Keyway, form_limit, millimetre

_WIDTH = 10
"""In modules."""
_BORE = 0.45
"""As a share of the root diameter."""
_LEAST_RIM = 2.7
"""In modules: 1.2 tooth depths, from which a rim does not weaken the teeth."""
_CLASSES = (8, 7, 6, 5, 4)


@dataclass(frozen=True)
class GearLimits:
    """A quarter of the backlash goes to both spans of a mesh, and a quarter to its centres."""

    span: float
    """The ± of each wheel's base tangent length."""
    centre_distance: Dimension
    accuracy: int
    """The coarsest class of ISO 1328-1 whose run-out leaves an eighth, or else the finest."""
    least_backlash: float
    """With spans, centres and run-out all at their worst."""


def gear_limits(model: Planetary, train: GearTrain) -> GearLimits | None:
    """None without backlash, which leaves nothing to share out."""
    if not model.backlash:
        return None
    sines = [math.sin(math.radians(angle)) for angle in train.working_angles]
    span = form_limit(model.backlash / 8, model.units)
    centres = form_limit(model.backlash / 8 / max(sines), model.units)
    meshes = list(zip(sines, (train.wheels[:2], train.wheels[2:]), strict=True))

    def left(accuracy: int) -> float:
        # A run-out is twice the shift of the teeth from their axis.
        shifts = (
            (sine, centres + sum(run_out(model, wheel, accuracy) for wheel in wheels) / 2)
            for sine, wheels in meshes
        )
        return model.backlash - 2 * span - max(2 * sine * shift for sine, shift in shifts)

    accuracy = next((each for each in _CLASSES if left(each) >= span), _CLASSES[-1])
    distance = Dimension(train.centre_distance, -centres, centres)
    return GearLimits(span, distance, accuracy, left(accuracy))


def run_out(model: Planetary, wheel: Wheel, accuracy: int) -> float:
    """The run-out tolerance of ISO 1328-1:2013, 0.9 of that of the total cumulative pitch."""
    mm = millimetre(model.units)
    diameter, module = wheel.reference_diameter / mm, wheel.module / mm
    micrometres = 0.9 * (0.002 * diameter + 0.55 * math.sqrt(diameter) + 0.7 * module + 12)
    return form_limit(micrometres * 2 ** ((accuracy - 5) / 2) / 1000 * mm, model.units)


def face_width(model: Planetary) -> Dimension:
    """Of each mesh."""
    usual = Dimension(standards.rounded_down(_WIDTH * float(max(model.modules))))
    return standards.faced(model.specification.width or usual, model.units)


def heights(model: Planetary, wheel: Wheel) -> tuple[float, float]:
    """Mesh 1-2 is in front, a module clear of mesh 3-4. A linked planet spans both."""
    width = face_width(model).nominal
    front = 0.0 if model.simple else width + standards.rounded_down(float(max(model.modules)))
    if model.linked and wheel.number in (2, 3):
        return 0.0, front + width
    return (front, front + width) if wheel.number < 3 else (0.0, width)


def bore_of(model: Planetary, train: GearTrain, wheel: Wheel) -> Dimension | None:
    """Both wheels of a planet sit on one pin."""
    if wheel.internal:
        return None
    alike = train.wheels[1:3] if wheel.number in (2, 3) else [wheel]
    room = min(min(_BORE * w.root_diameter, w.root_diameter - 2 * w.module) for w in alike)
    mm = millimetre(model.units)
    usual = [each for each in standards.BALL_BEARINGS if each * mm <= room <= 1.3 * each * mm]
    size = max(usual) * mm if usual else standards.rounded_down(max(room, wheel.module) / mm) * mm
    return standards.fitted(size, "H7", model.units)


def needs_a_key(model: Planetary, wheel: Wheel) -> bool:
    return not (wheel.internal or (model.linked and wheel.number in (2, 3)))


def keyway_of(model: Planetary, train: GearTrain, wheel: Wheel) -> Keyway | None:
    bore = bore_of(model, train, wheel)
    if not (bore and needs_a_key(model, wheel)):
        return None
    keyway = standards.keyway_for(bore.nominal, model.units)
    strong = keyway and keyway.wall(wheel.root_diameter, bore) >= _LEAST_RIM * wheel.module
    return keyway if strong else None
