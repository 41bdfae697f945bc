"""What a user waits for: the command line, a report, and the live page."""

import tempfile
import time
from functools import partial
from itertools import count

from timing import Rows, in_turn, process, seconds

import shallows


def startup() -> Rows:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        folders = (f"{folder}/{number}" for number in count())

        def run(*words: str, **environment: str) -> None:
            process("-m", "shallows", "run", *words, "-o", next(folders), **environment)

        yield "`shallows example`", f"{seconds(lambda: process('-m', 'shallows', 'example')):.1f} s"
        imports, taken = in_turn(
            lambda: process("-c", "import numpy, xarray, numba"),
            lambda: run("chara", "--no-report"),
            repeats=5,
        )
        yield (
            "`shallows run chara --no-report`",
            f"{taken:.1f} s, {taken / imports:.2f} times the import of NumPy, xarray and Numba",
        )
        for example in ("chara", "restored-lake"):
            yield f"`shallows run {example}`, with its report", f"{seconds(partial(run, example), 2):.1f} s"
        for example, model in (("chara", "plant"), ("veluwe-bream", "fish")):
            began = time.perf_counter()
            run(example, SHALLOWS_CACHE=cache)
            yield (
                f"The first run of all, which compiles the {model} model",
                f"{time.perf_counter() - began:.0f} s",
            )


def explore() -> Rows:
    from shallows.app.lake import Lake

    lake, steps = Lake(shallows.load("chara")), count()
    taken = seconds(lambda: lake.run({"lake.extinction": 2 + 0.1 * next(steps)}, keep_state=False), 5)
    yield "The live page: running and redrawing one cell", f"{taken:.2f} s"


BENCHMARKS = (startup, explore)
