"""The colour of each analysis that answers one question about a linkage, and gives no verdict."""

from linkwright.assess.finding import is_misread, status_for
from linkwright.kinematics.motion import Motion
from linkwright.machines.ready_made.inversor import InversorResult
from linkwright.outcomes import Status
from linkwright.structure.misfit.result import Misfit
from linkwright.structure.mobility.analysis import Mobility
from linkwright.structure.self_align.analysis import SelfAlignment


def falls_short(motion: Motion) -> bool:
    """Of the travel that its drive states."""
    travel = motion.model.drives[0].travel
    if not travel or motion.period:
        return False
    low, high = motion.span
    return travel[0] < low - 1e-9 or travel[1] > high + 1e-9


def motion_status(motion: Motion) -> Status:
    binds = any(stop and stop.cause == "binds" for stop in motion.stops)
    return status_for(
        fails=falls_short(motion) or not motion.reachable.all(),
        doubtful=motion.undecided or binds or is_misread(motion.model),
    )


def is_overdriven(result: Mobility) -> bool:
    return len(result.model.drives) > result.mobility - result.idle


def mobility_status(result: Mobility) -> Status:
    doubts = (
        result.open_by,
        not result.rank.clear,
        not result.motion_tested,
        result.near,
        result.branches,
        result.shaky_links,
        is_misread(result.model),
    )
    return status_for(fails=is_overdriven(result) and result.certain, doubtful=any(doubts))


def misfit_status(result: Misfit) -> Status:
    strained = any(case.strained for case in result.cases)
    drawn_pose_only = result.mobile and result.input is None
    return status_for(
        fails=any(case.jams.any() for case in result.cases),
        doubtful=strained or drawn_pose_only or is_misread(result.model),
    )


def self_align_status(result: SelfAlignment) -> Status:
    before = result.before
    unsolved = before.redundant and not result.solutions
    unsure = before.near or not before.certain
    return status_for(doubtful=unsolved or unsure or is_misread(before.model))


def inversor_status(result: InversorResult) -> Status:
    return status_for(fails=not result.usable_stroke, doubtful=is_misread(result.model))
