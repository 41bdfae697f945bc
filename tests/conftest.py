from hypothesis import HealthCheck, settings

# The same examples on every run, and no limit on time: the first call may compile.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
