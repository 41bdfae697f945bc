"""Plain scalar versions of the models: the reference for tests and the baseline for benchmarks."""
