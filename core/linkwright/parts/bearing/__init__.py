"""The rings of an eccentric bearing, and the unit around them."""
