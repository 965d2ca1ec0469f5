"""The colour of suggested tolerances."""

from linkwright.assess.finding import status_for
from linkwright.assess.linkage import LinkageAssessment, assess_linkage
from linkwright.outcomes import Status
from linkwright.parts.linkage.machine import LinkageMachine
from linkwright.progress import Progress, silent
from linkwright.tolerance.allocation.search import Allocation


def assessment_of(result: Allocation, progress: Progress = silent) -> LinkageAssessment | None:
    """Of the model with the new tolerances, if any were found."""
    if result.model is None or result.check is None:
        return None
    machine = LinkageMachine(result.model, assembly=result.check.assembly)
    return assess_linkage(machine, known=result.check, progress=progress)


def allocation_status(result: Allocation, assessment: LinkageAssessment | None) -> Status:
    if assessment is None:
        return status_for(fails=True)
    # Statistical tolerances let the worst unit break a limit, as the user has asked.
    accepted = "limits" if result.target_yield else ""
    outcomes = [each.outcome for name, each in assessment.findings.items() if name != accepted]
    return status_for(fails="fails" in outcomes, doubtful="doubtful" in outcomes)
