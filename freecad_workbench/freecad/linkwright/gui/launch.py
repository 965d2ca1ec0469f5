"""From a command and the selection to an open task panel."""

from typing import Any

from freecad.linkwright import creation
from freecad.linkwright.gui.kind_commands import STARTED_FROM
from freecad.linkwright.gui.opening import open_panel, panel_of
from freecad.linkwright.gui.panel import Panel
from freecad.linkwright.gui.panels.start import StartPanel
from freecad.linkwright.gui.panels.starting import ExamplePanel, ImportPanel, TemplatePanel
from freecad.linkwright.gui.subject import only_candidate, selected
from freecad.linkwright.words import translate
from linkwright.editing.design import design_of_template
from linkwright.errors import LinkwrightError
from linkwright.recognise.reading import NoMechanism

_STARTING = {panel.command: panel for panel in (TemplatePanel, ExamplePanel, ImportPanel)}


def launch(command: str) -> None:
    def on_selection(document: Any) -> Panel:
        return panel_of(command, _mechanism(command, document, selected(document)))

    if command == "Start":
        open_panel(command, lambda document: StartPanel(document, launch))
    else:
        open_panel(command, _STARTING.get(command, on_selection))


def _mechanism(command: str, document: Any, objects: list[Any]) -> Any:
    """The selected one, or one made from the selection. With none, the only candidate."""
    if not objects and command in STARTED_FROM:
        return creation.create(document, design_of_template(STARTED_FROM[command], {}))
    if not (objects := objects or only_candidate(document)):
        raise LinkwrightError(
            translate(
                "Linkwright",
                "first select a sketch, an assembly or a mechanism; or press Start here",
            )
        )
    if mechanism := creation.mechanism_behind(objects):
        return mechanism
    design = creation.design_of_sources(objects)
    try:
        return creation.create(document, design, design.read())
    except NoMechanism as error:
        return creation.create(document, design, error.reading)
