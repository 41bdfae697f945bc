"""What a user waits for: the command line, a report, and the live page."""

import tempfile
from itertools import count

from timing import Rows, process, seconds

import shallows


def startup() -> Rows:
    def best(*words: str) -> str:
        return f"{min(process('-m', 'shallows', *words)[0] for _ in range(3)):.1f} s"

    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        where = ("-o", folder, "--overwrite")
        yield "`shallows --help`", best("--help")
        yield "`shallows run chara --no-report`", best("run", "chara", "--no-report", *where)
        yield "`shallows run chara`, with its report", best("run", "chara", *where)
        yield "`shallows run veluwe`, with its report", best("run", "veluwe", *where)
        for example, model in (("chara", "plant"), ("veluwe-bream", "fish")):
            taken = process("-m", "shallows", "run", example, *where, SHALLOWS_CACHE=cache)[0]
            yield f"The first run of all, which compiles the {model} model", f"{taken:.0f} s"


def explore() -> Rows:
    from shallows.app.lake import Lake

    lake, steps = Lake(shallows.load("chara")), count()
    taken = seconds(lambda: lake.run({"lake.extinction": 2 + 0.1 * next(steps)}, keep_state=False), 5)
    yield "The live page: running and redrawing one cell", f"{taken:.2f} s"


BENCHMARKS = (startup, explore)
