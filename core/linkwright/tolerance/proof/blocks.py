"""Sets of loops that share no joint, such as an excavator's boom, stick and bucket.

Each closes or jams by itself, seen from the link that carries it, so each is proved by itself. With
one drive in each, that spares the proof every combination of their travels. In the
graph of links and joints, these sets are the blocks: the biconnected components that hold a cycle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkwright.kinematics.drives import Drives
from linkwright.kinematics.loops.equations import Loops
from linkwright.kinematics.shape.geometry import Shapes
from linkwright.model.linkage import Joint
from linkwright.numeric.numbers import Array


class LoopSet(NamedTuple):
    base: str
    """Its link that is nearest to the ground."""
    joints: tuple[Joint, ...]


def blocks_of(shapes: Shapes) -> list[LoopSet]:
    """A joint that lies in no loop cannot jam, and is in none of them."""
    loops = Loops(shapes, couplings=())
    joint_sets: list[set[str]] = []
    for loop in loops.signs:
        names = {joint.name for joint in loops.joints if (loop * loops.own(joint)).any()}
        touching = [other for other in joint_sets if other & names]
        apart = [other for other in joint_sets if not other & names]
        joint_sets = [*apart, names.union(*touching)]

    def depth(link: str) -> int:
        return int(np.count_nonzero(loops.paths[link]))

    blocks = []
    for names in joint_sets:
        joints = tuple(joint for joint in loops.joints if joint.name in names)
        links = (link for joint in joints for link in joint.links)
        blocks.append(LoopSet(base=min(links, key=depth), joints=joints))
    return blocks


def gears_only_follow(drives: Drives, blocks: Sequence[LoopSet]) -> bool:
    """Whether joints outside the loops can meet every coupling, whatever the loops do.

    Couplings are linear equations. They can always be met if their matrix, with a column for each
    coordinate that no loop and no drive sets, has full row rank.
    """
    looped = {joint.name for block in blocks for joint in block.joints}
    driven = {(drive.joint, drive.linear) for drive in drives.all}
    equations = len(drives.couplings)
    columns: dict[tuple[str, bool], Array] = {}
    for row, coupling in enumerate(drives.couplings):
        for term in coupling.terms:
            coordinate = (term.joint, term.linear)
            if term.joint not in looped and coordinate not in driven:
                column = columns.setdefault(coordinate, np.zeros(equations))
                column[row] += term.weight
    rank = np.linalg.matrix_rank(np.array(list(columns.values()))) if columns else 0
    return bool(rank == equations)
