"""From what is asked of a machine to a model that does it."""
