"""The plates, pins and layers of a linkage."""
