"""A rolling eccentric as two rings with rollers between them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from linkwright.geometry.curves import as_complex
from linkwright.geometry.outlines import disc
from linkwright.machines.rolling.result import RollingResult
from linkwright.model.dimensions.dimension import Dimension
from linkwright.model.machines.rolling import RollingEccentric
from linkwright.parts.machine import Machine
from linkwright.parts.part import Blank, Part, PartSize, given, tube
from linkwright.parts.rolling.rings import body_groups, ring_diameters, width_of


class RollingMachine(Machine[RollingEccentric]):
    """Its parts are the outer ring, the inner ring and each body, at their design positions."""

    def __init__(self, closed: RollingResult) -> None:
        super().__init__(closed.model, closed.model)
        self.closed = closed
        """The ring of bodies, whose closing gives every size."""

    def touching_parts(self) -> list[Part]:
        """A body that was rounded up has its unrounded size, so that it cuts no raceway."""
        outer, inner, *bodies = self.parts
        parts = [outer, inner]
        for body, radius in zip(bodies, self.closed.radii.tolist(), strict=True):
            diameter = min(body.sizes["diameter"].dimension.nominal, 2 * radius)
            parts.append(replace(body, slabs=[replace(body.slabs[0], contours=[disc(diameter)])]))
        return parts

    def _make_parts(self) -> Iterator[Part]:
        closed = self.closed
        outer, inner = ring_diameters(closed)
        sizes = given(raceway=outer[1])
        sizes["seat"] = PartSize(outer[0], given=bool(self.model.housing_diameter))
        yield self._round_part("Outer ring", "outer-ring", outer, 0, sizes)
        sizes = given(raceway=inner[0])
        if inner[1:]:
            sizes |= given(seat=inner[1])
        yield self._round_part(
            "Inner ring", "inner-ring", inner, as_complex(closed.inner_centre), sizes
        )
        blanks = {
            number: _blank(f"body-{numbers[0]}-x{len(numbers)}", [size])
            for numbers, size in body_groups(closed)
            for number in numbers
        }
        bodies = zip(closed.centres.tolist(), closed.diameters.bodies, strict=True)
        for number, (centre, size) in enumerate(bodies, 1):
            body = self._round_part(
                f"Body {number}", "", [size], as_complex(centre), given(diameter=size)
            )
            yield replace(body, blank=blanks[number])

    def _round_part(
        self,
        name: str,
        link: str,
        diameters: Sequence[Dimension],
        centre: complex,
        sizes: dict[str, PartSize],
    ) -> Part:
        specification = self.model.specification
        width = PartSize(width_of(self.closed), given=bool(specification.width))
        nominals = [size.nominal for size in diameters]
        return replace(
            tube(name, nominals, 0.0, width.dimension.nominal, centre),
            link=link,
            material=specification.material,
            sizes={**sizes, "width": width},
            blank=_blank(link, diameters),
        )


def _blank(name: str, diameters: Sequence[Dimension]) -> Blank:
    toleranced = any(size.stated for size in diameters)
    middle = [disc(size.middle) for size in diameters] if toleranced else []
    return Blank(name, [disc(size.nominal) for size in diameters], middle)
