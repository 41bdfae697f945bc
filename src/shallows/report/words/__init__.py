"""For each command, its findings in sentences and its table."""
