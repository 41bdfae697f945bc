"""How near the plant kernel comes to what the processor can compute."""

from collections import Counter
from types import SimpleNamespace
from typing import Any
from unittest import mock

import numpy as np
from helpers import advance
from lakes import bank
from timing import Rows, seconds

from shallows.kernels import lanes, rows
from shallows.kernels.compiler import entry
from shallows.kernels.lanes import WIDTH
from shallows.kernels.threads import using_threads
from shallows.models.plants import block, day, packing

YEARS = 2
SUMMER = 365 * YEARS - 120
operations: Counter[str] = Counter()


class Counted(np.ndarray):
    """An array that counts what is done to one pack of it."""

    def __array_ufunc__(self, function: Any, method: str, *given: Any, **more: Any) -> Any:
        def plain(values: tuple) -> tuple:
            return tuple(each.view(np.ndarray) if isinstance(each, Counted) else each for each in values)

        found = getattr(function, method)(
            *plain(given), **more | ({"out": plain(more["out"])} if "out" in more else {})
        )
        operations[function.__name__] += np.shape(found) == (WIDTH,)
        return found.view(Counted) if isinstance(found, np.ndarray) else found


@entry(cache=False)
def multiply_and_add(chains: rows.Rows, rounds: int) -> None:
    """Enough independent chains to keep the multipliers busy, and few enough to stay in registers."""
    a, b, c, d, e, f = chains.a, chains.b, chains.c, chains.d, chains.e, chains.f
    for _ in range(rounds):
        a, b, c, d, e, f = a * 0.9 + 1, b * 0.9 + 1, c * 0.9 + 1, d * 0.9 + 1, e * 0.9 + 1, f * 0.9 + 1
    chains.a = a + b + c + d + e + f


def limit() -> Rows:
    """The kernel's functions also run as plain Python, where their operations can be counted."""
    chains, rounds = rows.Rows.zeros("abcdef"), 10**7
    peak = 12 * WIDTH * rounds / seconds(lambda: multiply_and_add(chains, rounds))
    yield "One core on nothing but fused multiply-adds", f"{peak / 1e9:.0f} billion operations a second"

    def in_python(*given: Any) -> None:
        *first, work, near, days = given
        work, days = (
            work._replace(slots=work.slots.view(np.recarray)),
            days._replace(table=days.table.view(np.recarray)),
        )
        day.live.py_func(*first, work, near, days)

    def counted(cells: int) -> int:
        operations.clear()
        keeping = {"asarray": lambda *given: np.asarray(*given).view(Counted)}
        with (
            mock.patch.object(block, "compiled_for", lambda *_: in_python),
            mock.patch.object(lanes, "np", SimpleNamespace(**vars(np) | keeping)),
            mock.patch.object(packing, "aligned_zeros", lambda *shape: np.zeros(shape).view(Counted)),
            mock.patch.object(rows, "aligned_zeros", lambda *shape: np.zeros(shape).view(Counted)),
        ):
            found = advance(bank(cells), [SUMMER])[1]["lake.biomass"]
        np.testing.assert_allclose(
            np.asarray(found), advance(bank(cells), [SUMMER])[1]["lake.biomass"], rtol=1e-3
        )
        return operations.total()

    each = (counted(4 * WIDTH) - counted(WIDTH)) / (3 * YEARS)  # without what all packs share
    lake = bank(50_000)
    with using_threads(1):
        rate = each * 50_000 * YEARS / seconds(lambda: advance(lake, [SUMMER]))
    yield (
        f"The kernel on one core, at {each:,.0f} operations a cell-year",
        f"{rate / 1e9:.0f} billion a second, {rate / peak:.0%} of that",
    )


BENCHMARKS = (limit,)
