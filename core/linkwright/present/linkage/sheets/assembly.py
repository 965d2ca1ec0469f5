"""The assembly sheet of a linkage: its plates in place, and a section through each pin."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from linkwright.geometry.curves import Polyline, as_pair
from linkwright.geometry.outlines import rectangle
from linkwright.geometry.polygons import edge_of, inside
from linkwright.model.linkage import GROUND, Linkage
from linkwright.output.callouts import Balloon
from linkwright.output.dimensions import Linear
from linkwright.output.drawing import View
from linkwright.output.sections import cut_face
from linkwright.output.shapes import CentreLine, CentreMark, Label, Solid
from linkwright.output.table import Column, Table
from linkwright.parts.linkage.fixings import fixings_of
from linkwright.parts.linkage.plates import Plate
from linkwright.parts.linkage.postures import Postures
from linkwright.parts.linkage.stacking import Clash, Stack, placed
from linkwright.parts.linkage.turned_pins import TurnedPin, profile
from linkwright.present.linkage.sheets.parts import Drawn
from linkwright.present.linkage.sheets.pin_sheets import SmallParts
from linkwright.wording import listed

_STEPS_ACROSS = 300
"""Edges are cut into pieces of this share of the mechanism, to find those that are hidden."""


def plates_in_place(
    postures: Postures, plates: Sequence[Plate], stack: Stack, screws: int
) -> Iterator[Drawn]:
    """`screws` is the item number of those that mount the frame."""
    step = postures.shapes.size / _STEPS_ACROSS
    edges = {}
    for plate in plates:
        fixings = fixings_of(postures.model, plate)
        contours = [*plate.contours, *(fixings.drilled if fixings else ())]
        edges[plate.link] = [placed(postures, plate, edge_of(each))[0] for each in contours]
        if fixings:
            yield Balloon(as_pair(edges[plate.link][-1].mean()), screws)
    for item, plate in enumerate(plates, 1):
        over = [edges[k][0] for k in edges if stack.layers[k] > stack.layers[plate.link]]
        for number, edge in enumerate(edges[plate.link]):
            ring = np.r_[edge, edge[:1]]
            lengths = np.r_[0, np.abs(np.diff(ring)).cumsum()]
            fine = np.interp(np.union1d(lengths, np.arange(0, lengths[-1], step)), lengths, ring)
            middles = (fine[1:] + fine[:-1]) / 2
            covered = np.zeros(len(middles), bool)
            for other in over:
                covered |= inside(middles, other)
            runs = np.split(np.arange(len(middles)), np.flatnonzero(np.diff(covered)) + 1)
            for run in runs:
                line = fine[run[0] : run[-1] + 2]
                kept = line[np.r_[True, np.isin(line[1:-1], ring), True]]
                yield Polyline(
                    list(map(as_pair, kept)), role="hidden" if covered[run[0]] else "outline"
                )
            if not number:
                seen = max(runs, key=lambda run: (not covered[run[0]], len(run)))
                yield Balloon(as_pair(middles[seen[len(seen) // 4]]), item)
    eye = postures.upright[0] + 1j * postures.upright[1]
    for name in postures.model.points:
        place = as_pair(complex(postures.point(name)[0] @ eye))
        yield from (CentreMark(place), Label(place, name))


def pin_section(part: TurnedPin, plates: Sequence[Plate], stack: Stack, small: SmallParts) -> View:
    """Seen with the pin upright. A pin is not hatched, though the plane runs along it."""
    pin, side = part.pin, profile(part)
    reach = 1.6 * pin.shank.nominal
    shapes: list[Drawn] = [
        Polyline([*((r, z) for z, r in side), *((-r, z) for z, r in reversed(side))], closed=True),
        CentreLine((0, side[0][0]), (0, side[-1][0])),
        Balloon(
            (pin.shank.nominal / 5, side[-1][0] - pin.shank.nominal / 8), small.items[part], 70
        ),
    ]

    def walls(inner: float, outer: float, low: float, high: float, item: int) -> Iterator[Drawn]:
        for sign in (-1, 1):
            yield from cut_face(rectangle(sign * inner, low, sign * outer, high), item=item)
        yield Balloon(((inner + outer) / 2, (low + high) / 2), item, 15)

    faces = []
    for item, plate in enumerate(plates, 1):
        if plate.link == pin.holder or plate.link in pin.bores:
            low = stack.heights[plate.link]
            faces += [low, low + plate.thickness.nominal]
            hole = pin.seat if plate.link == pin.holder else pin.bores[plate.link].hole
            shapes += walls(hole.nominal / 2, reach, faces[-2], faces[-1], item)
    for spacer in part.spacers:
        top, item = spacer.start + spacer.length.nominal, small.items[spacer]
        shapes += walls(spacer.bore.nominal / 2, spacer.outside / 2, spacer.start, top, item)
    for groove in part.grooves:
        root, wall = (
            groove.diameter.nominal / 2,
            groove.face + groove.outwards * groove.width.nominal,
        )
        shapes += [Solid(rectangle(s * root, groove.face, 1.4 * s * root, wall)) for s in (-1, 1)]
        towards = 180 - 50 * groove.outwards
        shapes.append(Balloon((-1.3 * root, wall), small.items[groove.ring], towards))
    shapes.append(Linear((-reach, min(faces)), (-reach, max(faces)), side="left", reference=True))
    return View(f"Section at {pin.at}", shapes, true_to=2 * reach)


def layers_table(plates: Sequence[Plate], stack: Stack, units: str) -> Table:
    rows = sorted(
        (stack.layers[p.link], item, p.link, stack.heights[p.link], p.thickness.nominal)
        for item, p in enumerate(plates, 1)
    )
    columns = (
        *map(Column, ("Layer", "Item", "Link")),
        *(Column(title, units, 3 if units == "in" else 1) for title in ("Back face", "Thickness")),
    )
    return Table("layers", "Layers, from the back", columns, tuple(rows))


def pins_table(parts: Sequence[TurnedPin], items: Mapping[TurnedPin, int]) -> Table:
    rows = tuple((p.pin.at, items[p], p.pin.holder, listed(p.pin.bores)) for p in parts)
    return Table("pins", "Pins", tuple(map(Column, ("At", "Item", "Pressed in", "Runs in"))), rows)


def clash_note(clash: Clash) -> str:
    found = "will do" if clash.certain else "was found"
    return (
        f"NOT FOR MANUFACTURE as plates: no order of layers {found}, since {clash.link} hits "
        f"pin {clash.pin}. Crank a link, give it an outline that clears the pin, or split it."
    )


def unconnected_drives(model: Linkage, parts: Sequence[TurnedPin]) -> Iterator[str]:
    shafts = {part.pin.bores[GROUND].joint for part in parts if part.is_shaft}
    for drive in (drive for drive in model.drives if drive.joint not in shafts):
        joint = model.joint(drive.joint)
        what = f"how the drive is connected at {joint.name}"
        if GROUND in joint.links and joint.kind.only_turns:
            moved = next(link for link in joint.links if link != GROUND)
            what += f' (with pin_in = "{moved}", its pin becomes a drive shaft)'
        yield what
