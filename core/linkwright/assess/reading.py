"""The colour of what was understood of a drawing."""

from linkwright.assess.finding import status_for
from linkwright.outcomes import Status
from linkwright.recognise.reading import Reading


def reading_status(reading: Reading) -> Status:
    """Amber when a choice could not be applied, since the model is then not what the user meant."""
    return status_for(doubtful=reading.unmatched)
