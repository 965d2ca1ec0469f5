"""A result's report and a model's drawing, each with the machine's verdict."""

from linkwright.analyses import ANALYSES
from linkwright.assess import bearing
from linkwright.machines.bearing.verdict import BearingVerdict
from linkwright.parts.build import build_machine
from linkwright.present.bearing.verdict import present_verdict
from linkwright.present.linkage.sheets.drawing import draw_linkage
from linkwright.present.shop.lists import cut_files
from linkwright.reporting import gather_results

_ANALYSIS_OF = {
    "Tolerances": "tolerances",
    "Allocation": "allocation",
    "BearingAnalysis": "bearing",
    "RollingResult": "rolling",
    "PlanetaryResult": "planetary",
}


def report_of(result):
    if type(result) is BearingVerdict:
        return present_verdict(bearing.assessment_of(result))
    return ANALYSES[_ANALYSIS_OF[type(result).__name__]].report(result)


def drawing_of(model):
    return gather_results(model).drawing


def files_of(model):
    return cut_files(build_machine(model))


def sheets_and_files(model, **options):
    """Of a linkage, without the work of judging it."""
    machine = build_machine(model)
    return draw_linkage(machine, **options), cut_files(machine)
