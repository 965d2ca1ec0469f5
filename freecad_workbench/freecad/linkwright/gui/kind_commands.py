"""What the commands do with each kind of machine."""

from dataclasses import dataclass

from linkwright.model.kinds import KindName


@dataclass(frozen=True)
class KindCommands:
    offered: tuple[str, ...]
    """Beside those that no row names, which every kind is offered."""
    verdict: str
    """The command whose panel gives the verdict."""
    redirected: tuple[str, ...] = ()
    """These open the verdict's panel in place of their own."""
    is_form: bool = False
    """That panel holds all the sizes, so it needs no sketch and can start from a template."""


_OF_MOVING_LINKS = ("Mobility", "Misfit", "Motion", "Forces")
_OF_A_LINKAGE = ("Tolerances", "Forces")

KIND_COMMANDS: dict[KindName, KindCommands] = {
    "linkage": KindCommands(offered=_OF_MOVING_LINKS, verdict="Tolerances"),
    "eccentric-bearing": KindCommands(
        offered=(*_OF_MOVING_LINKS, "Bearing", "Inspection"),
        verdict="Bearing",
        redirected=_OF_A_LINKAGE,
    ),
    "rolling-eccentric": KindCommands(
        offered=("Rolling",), verdict="Rolling", redirected=_OF_A_LINKAGE, is_form=True
    ),
    "planetary": KindCommands(
        offered=("Planetary",), verdict="Planetary", redirected=_OF_A_LINKAGE, is_form=True
    ),
}
STARTED_FROM = {row.verdict: kind for kind, row in KIND_COMMANDS.items() if row.is_form}
"""By command: the template that it starts from when nothing is selected."""
_RESTRICTED = {command for row in KIND_COMMANDS.values() for command in row.offered}


def is_offered(command: str, kind: KindName) -> bool:
    return command in KIND_COMMANDS[kind].offered or command not in _RESTRICTED


def command_for(command: str, kind: KindName, *, has_sources: bool) -> str:
    """The command whose panel opens when this one is pressed."""
    row = KIND_COMMANDS[kind]
    if command in row.redirected:
        return row.verdict
    if command == "Mechanism" and row.is_form and not has_sources:
        return row.verdict
    return command
