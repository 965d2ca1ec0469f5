"""The core's analyses in the workbench's terms. They take a model, so can run on any thread."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from freecad.linkwright.words import translate
from linkwright.analyses import Analysis, Answer, analysis_named, usual_analyses
from linkwright.errors import LinkwrightError
from linkwright.model.conversion import Converter
from linkwright.model.kinds import Model, kind_of
from linkwright.model.linkage import Linkage
from linkwright.numeric.threads import one_blas_thread
from linkwright.output.report import Report
from linkwright.progress import Progress, silent

if TYPE_CHECKING:
    from linkwright.assess.finding import Assessment


def decisive(model: Model) -> str:
    """The analysis that gives a mechanism its verdict."""
    return usual_analyses(model)[0].name


def check_applies(name: str, model: Model) -> None:
    analysis = analysis_named(name)
    if not analysis.applies(model):
        message = translate(
            "Linkwright",
            "{title} is of kind '{kind}', and this needs kind '{needed}': "
            "select one of those, or start one with New from template",
        )
        raise LinkwrightError(
            message.format(title=model.name, kind=kind_of(model).name, needed=analysis.kind)
        )


@one_blas_thread()
def run(name: str, model: Model, options: Mapping[str, Any], progress: Progress = silent) -> Any:
    """Lengths among the options are in millimetres, whatever the model's units."""
    return _usable(name, model).run(model, in_model_units(name, model, options), progress)


@one_blas_thread()
def answer(
    name: str,
    model: Model,
    options: Mapping[str, Any],
    progress: Progress,
    interim: Callable[[Answer], None] | None = None,
) -> Answer:
    """What a panel or a spreadsheet shows. The options are as for `run`."""
    given = in_model_units(name, model, options)
    found = _usable(name, model).answer(model, given, progress, interim)
    if name != "motion":
        return found
    return replace(found, report=_with_own_figures(found.report, found.result.model))


@one_blas_thread()
def verdict(
    model: Model,
    options: Mapping[str, Mapping[str, Any]],
    progress: Progress,
    interim: Callable[[Answer], None],
) -> Answer:
    """Without the figures that no finding needs. `options` are the mechanism's, by analysis."""
    name = decisive(model)
    if not analysis_named(name).assessor:
        return answer(name, model, options.get(name, {}), progress)

    # It needs numpy, which loading the addon must not import.
    from linkwright.checking import assess, verdict_report

    def answer_of(assessment: "Assessment") -> Answer:
        return Answer(assessment.result, verdict_report(assessment), assessment)

    limits = in_model_units("check", model, stated_limits(options))
    return answer_of(assess(model, limits, lambda so_far: interim(answer_of(so_far)), progress))


def stated_limits(options: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """Those typed in a bearing's panel, which its model does not hold."""
    return dict(options.get("bearing", {}))


def _usable(name: str, model: Model) -> Analysis:
    check_applies(name, model)
    analysis = analysis_named(name)
    if analysis.driven and isinstance(model, Linkage) and not model.drives:
        raise LinkwrightError(
            translate(
                "Linkwright",
                "nothing drives it yet: in Mechanism from selection, "
                "pick a joint for each freedom and press Drive",
            )
        )
    return analysis


def in_model_units(name: str, model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    to, given = Converter("mm", model.units), dict(options)
    for option in analysis_named(name).options:
        if option.form == "length" and given.get(option.keyword) is not None:
            given[option.keyword] = to.length(given[option.keyword])
    return given


def _with_own_figures(report: Report, model: Linkage) -> Report:
    from linkwright.present.linkage.own_figures import own_figures

    own = own_figures(model)
    if own is None:
        return report
    return replace(
        report,
        notes=(own.headline, *own.notes, *report.notes),
        tables=(*own.tables, *report.tables),
        plots=(*own.plots, *report.plots),
    )
