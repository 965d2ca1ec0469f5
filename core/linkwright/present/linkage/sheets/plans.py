"""Plans of velocities, accelerations and errors: vector polygons from a pole."""

from collections.abc import Iterator

from linkwright.geometry.curves import Role, as_pair
from linkwright.geometry.outlines import gathered
from linkwright.kinematics.vector_plans import VectorPlan
from linkwright.numeric.numbers import Array
from linkwright.output.shapes import Arrow, Label, Shape
from linkwright.present.linkage.sheets.symbols import dot

_ROLES: dict[str, Role] = {"absolute": "outline", "relative": "thin", "sliding": "thin"}


def plan_shapes(plan: VectorPlan, eye: Array) -> Iterator[Shape]:
    """`eye` turns a vector of the model into a point of the view."""
    tips = {letter: complex(tip @ eye[: len(tip)]) for letter, tip in plan.tips.items()}
    letters = gathered(tips.items(), 1e-4 * max(map(abs, tips.values())))
    tips = {letter: tip for tip, names in letters.items() for letter in names}
    drawn: set[frozenset[complex]] = set()
    for side in plan.sides:
        start, end = tips[side.start], tips[side.end]
        if start != end and frozenset((start, end)) not in drawn:
            drawn.add(frozenset((start, end)))
            yield Arrow(as_pair(start), as_pair(end), _ROLES.get(side.kind, "hidden"))
    for tip, names in letters.items():
        yield dot(tip, 0.6)
        yield Label(as_pair(tip), ", ".join(names))
