"""The special report of a linkage that still is the ready-made inversor or pumping unit."""

from linkwright.errors import LinkwrightError
from linkwright.machines.ready_made.hanger import analyse_pumping_unit, why_no_pumping_unit
from linkwright.machines.ready_made.inversor import analyse_inversor, why_no_inversor
from linkwright.model.linkage import Linkage
from linkwright.output.report import Report
from linkwright.present.checklist import unanswered
from linkwright.present.linkage.inversor import present_inversor
from linkwright.present.linkage.pumping_unit import present_pumping_unit


def own_figures(model: Linkage) -> Report | None:
    try:
        if not why_no_inversor(model):
            return present_inversor(analyse_inversor(model))
        if not why_no_pumping_unit(model):
            return present_pumping_unit(analyse_pumping_unit(model))
    except LinkwrightError as error:
        # An edited model may still be a linkage that the other analyses can judge.
        return unanswered(model.name, f"Its own figures cannot be given: {error}.")
    return None
