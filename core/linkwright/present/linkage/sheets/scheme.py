"""The kinematic scheme of a linkage, seen from one side."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from linkwright.geometry.curves import Circle, Line, Polyline, Role, as_pair
from linkwright.geometry.outlines import distinct, gathered, hull
from linkwright.model.linkage import GROUND, Drive, Joint
from linkwright.numeric.numbers import Array
from linkwright.output.shapes import Hatch, Label, Shape, Symbol
from linkwright.parts.linkage.postures import Postures, guide_and_rider, runs_on_line
from linkwright.present.linkage.sheets import symbols

# What lies to the right and what lies upwards, in first-angle projection.
FRONT = np.array([1, 1j, 0])
FROM_ABOVE = np.array([1, 0, -1j])
FROM_LEFT = np.array([0, 1j, 1])

_END_ON = 0.35
"""An axis that shows less than this share of its length is drawn as seen from its end."""
_MOST_PATHS = 16


@dataclass(frozen=True)
class Scheme:
    """Pose 0 of the postures is the one that is drawn in full."""

    postures: Postures
    eye: Array

    def seen(self, vectors: Array, pose: int = 0) -> complex:
        return complex(vectors[pose] @ self.eye)

    def points(self, link: str) -> dict[str, complex]:
        spots = self.postures.spots
        return {name: self.seen(spots[link, name]) for name in self.postures.model.links[link]}

    def links(self, numbers: Mapping[str, int]) -> Iterator[Shape]:
        for link in self.postures.model.moving_links:
            corners = self._corners(link, 0)
            yield from self._body(link, 0, "outline")
            if len(corners) > 2:
                plate = Polyline([as_pair(corner) for corner in corners], closed=True)
                yield Hatch([plate], 45 if numbers[link] % 2 else 135, 4)
            yield self._number(link, corners, str(numbers[link]))
        for joint in self.postures.model.joints:
            if self._slides_in_view(joint):
                yield from self._guide(joint)
        yield from self._supports()

    def other_pose(self, pose: int) -> Iterator[Shape]:
        model = self.postures.model
        for link in model.moving_links:
            yield from self._body(link, pose, "phantom")
        moved = (self.postures.point(name) for name in model.points)
        places = (
            self.seen(p, pose) for p in moved if self._apart(self.seen(p, pose), self.seen(p))
        )
        for place in distinct(places, self._slack):
            yield Symbol(as_pair(place), [Circle((0, 0), 1.1, "thin")], hides=1.1)

    def paths(self, poses: slice) -> Iterator[Shape]:
        paths = (self.postures.point(name)[poses] @ self.eye for name in self.postures.model.points)
        moving = [path for path in paths if (np.abs(np.diff(path)) > self._slack).any()]
        drawn: list[Array] = []
        for path in moving[-_MOST_PATHS:]:
            if any(np.allclose(path, other, 0, self._slack, equal_nan=True) for other in drawn):
                continue
            drawn.append(path)
            for run in np.ma.clump_unmasked(np.ma.masked_invalid(path)):
                if len(path[run]) > 1:
                    yield Polyline([as_pair(place) for place in path[run]], role="path")

    def joints(self, redundant: Collection[str]) -> Iterator[Shape]:
        model = self.postures.model
        marks = [self._symbol(joint) for joint in model.joints]
        places = [self._place(joint) for joint in model.joints if joint.name in redundant]
        ring = (Circle((0, 0), 4.6, "warning"),)
        marks += [Symbol(as_pair(place), ring) for place in distinct(places, self._slack)]
        yield from dict.fromkeys(marks)
        for name in sorted(set(model.points) - {joint.at for joint in model.joints}):
            yield symbols.dot(self.seen(self.postures.point(name)), 0.9)
        for drive in model.drives:
            yield from self._drive(drive)

    def letters(self) -> Iterator[Shape]:
        seen = ((name, self.seen(self.postures.point(name))) for name in self.postures.model.points)
        for place, names in gathered(seen, self._slack).items():
            yield Label(as_pair(place), ", ".join(names))

    @property
    def _slack(self) -> float:
        return 1e-5 * self.postures.shapes.size

    def _apart(self, one: complex, other: complex) -> bool:
        return abs(one - other) > self._slack

    def _axis(self, joint: Joint, pose: int = 0) -> complex:
        return self.seen(self.postures.axes[joint.name], pose)

    def _slides_in_view(self, joint: Joint) -> bool:
        return runs_on_line(joint) and abs(self._axis(joint)) > _END_ON

    def _place(self, joint: Joint) -> complex:
        rider = guide_and_rider(self.postures.model, joint)[1]
        return self.seen(self.postures.anchor(joint, rider))

    def _spots(self, link: str, pose: int) -> list[complex]:
        """A link's own spots, and where each of its guides joins them."""
        postures = self.postures
        spots = [postures.spots[link, key][pose] for key in postures.keys_of(link)]
        for joint in postures.guides_of(link):
            anchor, axis = postures.anchor(joint, link)[pose], postures.axes[joint.name][pose]
            own = [anchor + axis * ((spot - anchor) @ axis) for spot in spots] or [anchor]
            joins = min(own, key=lambda foot: float(np.linalg.norm(foot - anchor)))
            spots.append(anchor if joint.kind.turns_about_axis else joins)
        return [complex(spot @ self.eye) for spot in spots]

    def _corners(self, link: str, pose: int) -> list[complex]:
        return hull(self._spots(link, pose), self._slack)

    def _body(self, link: str, pose: int, role: Role) -> Iterator[Shape]:
        corners = self._corners(link, pose)
        ends = zip(corners, corners[1:] + corners[:1], strict=True)
        for start, end in list(ends)[: len(corners) if len(corners) > 2 else len(corners) - 1]:
            yield Line(as_pair(start), as_pair(end), role)
        for joint in self.postures.guides_of(link) if pose else ():
            if self._slides_in_view(joint):
                start, end = self._guide_ends(joint, pose)
                yield Line(as_pair(start), as_pair(end), role)

    def _number(self, link: str, corners: Sequence[complex], text: str) -> Label:
        """It stands on a plate, or points part of the way along a bar, or at a block."""
        if len(corners) > 2:
            return Label(as_pair(sum(corners) / len(corners)), text, "on")
        slides = list(filter(self._slides_in_view, self.postures.joints_of[link]))
        if len(corners) == 1 and slides and slides[0] not in self.postures.guides_of(link):
            axis = self._axis(slides[0])
            shift = as_pair((4 + 2j) * axis / abs(axis))
            return Label(as_pair(corners[0]), text, "short leader", shift=shift)
        if len(corners) == 1 and slides:
            corners = sorted(self._guide_ends(slides[0], 0), key=lambda end: abs(end - corners[0]))
        return Label(as_pair(corners[0] + 0.4 * (corners[-1] - corners[0])), text, "short leader")

    def _guide_ends(self, joint: Joint, pose: int) -> tuple[complex, complex]:
        """A moving guide reaches back to the link that it is part of."""
        postures = self.postures
        guide = guide_and_rider(postures.model, joint)[0]
        anchor, axis = self.seen(postures.anchor(joint, guide), pose), self._axis(joint, pose)
        along = list(postures.travel(joint))
        if guide != GROUND and abs(axis) > 1e-6:
            spots = self._spots(guide, pose)
            along += [
                offset.real
                for spot in spots
                if abs((offset := (spot - anchor) / axis).imag) < self._slack
            ]
        return anchor + axis * min(along), anchor + axis * max(along)

    def _guide(self, joint: Joint) -> Iterator[Shape]:
        guide = guide_and_rider(self.postures.model, joint)[0]
        start, end = self._guide_ends(joint, 0)
        yield Line(as_pair(start), as_pair(end))
        own = [self.seen(self.postures.spots[guide, key]) for key in self.postures.keys_of(guide)]
        for place, outwards in ((start, -self._axis(joint)), (end, self._axis(joint))):
            if all(self._apart(place, spot) for spot in own):
                yield symbols.guide_end(as_pair(place), outwards, fixed=guide == GROUND)

    def _supports(self) -> Iterator[Shape]:
        postures = self.postures
        guides = [joint for joint in postures.guides_of(GROUND) if self._slides_in_view(joint)]
        held = [joint for joint in postures.joints_of[GROUND] if joint not in guides]
        places = [self.seen(postures.anchor(joint, GROUND)) for joint in held]
        for place in distinct(places, self._slack):
            here = [j for j, at in zip(held, places, strict=True) if not self._apart(at, place)]
            links = {link for joint in here for link in joint.links} - {GROUND}
            arms = [arm for link in links for arm in self._arms(link, place)]
            shafts = [axis / abs(axis) for j in here if abs(axis := self._axis(j)) > _END_ON]
            arms += [sign * 2 * shaft for shaft in shafts for sign in (1, -1)]
            # Below if that is free, else wherever the links leave most room.
            towards = min(
                (-1j, 1j, -1, 1), key=lambda way: max([0.6, *((arm / way).real for arm in arms)])
            )
            yield symbols.support(as_pair(place), towards)

    def _arms(self, link: str, place: complex) -> list[complex]:
        """The directions in which a link leaves a place."""
        spots = self._spots(link, 0)
        for joint in filter(self._slides_in_view, self.postures.guides_of(link)):
            spots += self._guide_ends(joint, 0)
        return [(spot - place) / abs(spot - place) for spot in spots if self._apart(spot, place)]

    def _symbol(self, joint: Joint) -> Symbol:
        end_on, side_on = symbols.looks(joint.kind)
        place, direction = self._place(joint), self._axis(joint)
        look = side_on if abs(direction) > _END_ON else end_on
        if look is end_on:
            # A ball's socket opens towards the link that carries the ball.
            arms = self._arms(joint.links[1], place) if end_on is side_on else []
            direction = arms[0] if arms else 1
        return Symbol(as_pair(place), look.strokes, symbols.degrees(direction), look.hides)

    def _drive(self, drive: Drive) -> Iterator[Shape]:
        model = self.postures.model
        joint = model.joint(drive.joint)
        place, axis = self._place(joint), self.postures.axes[joint.name][0]
        moved = (
            guide_and_rider(model, joint)[1]
            if drive.linear
            else next(link for link in joint.links[::-1] if link != GROUND)
        )
        sense = (1 if drive.speed >= 0 else -1) * (1 if moved == joint.links[1] else -1)
        towards_eye = float(axis @ np.cross(self.eye.real, self.eye.imag))
        if drive.linear and self._slides_in_view(joint):
            yield symbols.sliding_arrow(as_pair(place), sense * self._axis(joint))
        elif not drive.linear and abs(towards_eye) > _END_ON:
            arm = next(iter(self._arms(moved, place)), 1j)
            yield symbols.turning_arrow(as_pair(place), arm, clockwise=sense * towards_eye < 0)
