"""Contours and slabs in a plane: what lies inside them, and what they touch."""
