"""The rings and bodies of a rolling eccentric."""
