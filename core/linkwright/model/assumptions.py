"""What was taken for granted in reading a model from a drawing."""

from linkwright.model.linkage import Linkage

_STANDS_IN = "keeps a distance: it is read as a link of its own, "


class Fault(str):
    """An assumption by which the model differs from the drawing, such as a gap taken as closed."""


class Unweighed(str):
    """The assumption that parts whose masses were asked for, and are not known, have none."""


def stand_in_assumption(joint: str, link: str) -> str:
    return f"Joint {joint} {_STANDS_IN}{link}."


def stand_ins(model: Linkage) -> set[str]:
    """The links that, by the model's assumptions, only stand for a Distance joint."""
    said = (text.partition(_STANDS_IN)[2].removesuffix(".") for text in model.assumptions)
    return {link for link in said if link in model.links}
