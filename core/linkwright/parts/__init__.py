"""The machine as it will be made: every part, its sizes, and where it lies."""
