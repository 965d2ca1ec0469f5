"""Asks for the travel of a linkage whose input cannot go round."""

from freecad.linkwright.gui import widgets
from freecad.linkwright.gui.qt import QtWidgets
from freecad.linkwright.words import translate
from linkwright.editing.forms import short
from linkwright.model.linkage import Linkage


class TravelQuestion(QtWidgets.QWidget):
    def __init__(self, typed: widgets.Action) -> None:
        super().__init__(objectName="travel_question")
        self.line = widgets.TextField("travel", typed)
        caption = translate("Linkwright", "Travel needed")
        self.setLayout(widgets.form((caption, self.line)))

    def fill(self, model: Linkage) -> None:
        """Once it has been asked for or given, the travel stays in view."""
        travel = model.drives[0].travel if model.drives else None
        self.line.setText(short(" to ".join(f"{end:z.7g}" for end in travel or ())))
        self.setVisible(bool(travel or self.line.placeholderText()))

    def offer(self, reach: tuple[float, float]) -> None:
        """`reach` is how far the nominal input moves, from the drawn pose."""
        low, high = reach
        hint = translate("Linkwright", "such as {low:z.3g} to {high:z.3g}")
        self.line.setPlaceholderText(hint.format(low=0.8 * low, high=0.8 * high))
        self.show()
