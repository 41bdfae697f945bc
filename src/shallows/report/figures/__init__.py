"""For each command, its figures."""
