"""From results to findings. Only here is a colour decided."""
