"""What ten times the size costs. Each size runs in a process of its own. Needs Linux."""

from lakes import bowl
from timing import Rows, process

_SCRIPT = """
import re, time, warnings, shallows
warnings.simplefilter("ignore")
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
def work(lake, size): {work}
work(shallows.load({example!r}, {warming!r}), 100)
before, lake = peak(), shallows.load({example!r}, {changes!r})
began = time.perf_counter()
work(lake, {size})
print(time.perf_counter() - began, peak() - before)
"""
_RUN = "shallows.run(lake)"


def _tenfold(
    what: str, example: str, work: str, changes: list[dict], sizes: tuple = (0, 0, 0)
) -> tuple[str, str]:
    """The first `changes` warm up. Memory is what the work adds to that."""
    found = []
    for own, size in zip(changes[1:], sizes[1:], strict=True):
        script = _SCRIPT.format(work=work, example=example, warming=changes[0], changes=own, size=size)
        found.append(map(float, process("-c", script).split()))
    (small, little), (large, much) = found
    return what, f"{small:.1f} to {large:.1f} s, and {little:.0f} to {much:.0f} MiB"


def cells() -> Rows:
    with bowl(10) as tiny, bowl(316) as small, bowl(1000) as large:
        for what, example, work, changes in (
            ("`run`, two years", "competition", _RUN, {"years": 2}),
            (
                "`run`, two years, mixed over 100 m",
                "competition",
                _RUN,
                {"years": 2, "lake.mixing_distance": 100},
            ),
            ("`run` with the field preset, 20 years", "restored-lake", _RUN, {}),
            (
                "`scan` with the field preset",
                "restored-lake",
                "shallows.scan(lake, 'lake.extinction', 0.5, 8)",
                {},
            ),
        ):
            lakes = [changes | {"lake.depth": depth} for depth in (tiny, small, large)]
            yield _tenfold(f"From 100,000 to a million cells: {what}", example, work, lakes)


def members() -> Rows:
    work = "shallows.sensitivity(lake, samples=max(size, 400))"
    yield _tenfold(
        "From 10,000 to 100,000 sets: `sensitivity`", "competition", work, [{}] * 3, (0, 10_000, 100_000)
    )
    water, work = {"plants": None, "options": None}, "shallows.uncertainty(lake, samples=size)"
    what = "From 1,000 to 10,000 lakes: `uncertainty` of the water model, 90 years"
    yield _tenfold(what, "critical-load", work, [water] * 3, (0, 1_000, 10_000))


BENCHMARKS = (cells, members)
