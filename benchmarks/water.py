"""From the load to both critical loads."""

from timing import Rows, seconds

import shallows

_MAPPED = {"lake.extinction": None, "water": {"load": 2, "flushing": 20}}
_FIELD = {"lake.phosphorus": None}


def critical_loads() -> Rows:
    for what, example, changes in (
        ("one cell", "critical-load", {"uncertainty": None}),
        ("one cell, with their ranges", "critical-load", {}),
        ("a mapped lake with two species", "veluwe", _MAPPED),
        ("a mapped lake with the field preset", "restored-lake", _MAPPED | _FIELD),
    ):
        lake = shallows.load(example, changes)
        taken = seconds(lambda lake=lake: shallows.scan(lake, "water.load", 0.1, 10), 1)
        yield f"Both critical loads of {what}", f"{taken:.1f} s"


BENCHMARKS = (critical_loads,)
