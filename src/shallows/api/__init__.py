"""The public functions: each joins a scenario, an analysis and a report."""
