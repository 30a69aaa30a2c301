"""Set covering problems, as their libraries hold them."""
