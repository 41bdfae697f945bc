"""Running the kernel over blocks of packs on threads, and adding up what they report."""

import math

import numpy as np

from shallows.kernels.compiler import compiled_for
from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import Rows
from shallows.kernels.threads import in_threads, slices, standing_threads
from shallows.models.plants import day, layout
from shallows.models.plants.layout import Days, Ledger, Parameters, Sites, Work
from shallows.models.plants.mixing import UNMIXED, Neighbours, add_along_rows, half_widths, neighbours
from shallows.models.plants.packing import Packed

#: A block of this many cells stays in the processor's cache. Sums over a lake are made block by
#: block in a fixed order, so they do not depend on the number of threads.
BLOCK_CELLS = 2048
#: A thread takes at least this many packs at a time.
_TASK_PACKS = 4
#: A lake that mixes is cut in two from this many blocks on. Its parts are halved while they keep as many.
_PART_BLOCKS, _MOST_PARTS = 8, 16


class Task:
    """Some packs of some groups, with the ledger that the kernel keeps of them."""

    def __init__(
        self, packed: Packed, days: Days, near: Neighbours, groups: slice, part: slice, block: int
    ) -> None:
        model, reports = packed.model, days.table["report"]
        self.packed, self.groups = packed, groups
        self.reports = slice(reports[0], reports[-1] + 1)
        self.ledger = _ledger(packed, groups.stop - groups.start, reports[-1] - reports[0] + 1)
        parameters = Parameters(*(rows[groups] for rows in packed.parameters))
        sites = Sites(*(rows[groups, part] for rows in packed.sites))
        work = Work(
            Rows.zeros(layout.TODAY),
            Rows.zeros(layout.SPECIES, len(model.labels)),
            Rows.zeros(layout.STAGE, len(model.slots)),
            Rows.zeros(layout.SHOOT, len(model.slots)),
            np.zeros(len(model.slots), np.int64),
            model.slots,
            model.minds_nuisance,
            int(model.settings["harvest.holling"]),
            block,
        )
        self.own = parameters, sites, self.ledger, work
        self.days, self.near = days, near._replace(places=near.places[part])
        self._live = compiled_for(day.live, *self.own, self.near, days)

    def live(self, first: int, stop: int, shared: bool = False) -> bool:
        """Live through these halves of the days. Is any plant growing at the end?"""
        days = self.days._replace(first=first, stop=stop)
        return self._live(*self.own, self.near._replace(shared=shared), days)

    def add_to_the_lake(self) -> None:
        groups, members, *rest = self.ledger.sums.shape
        first = self.groups.start * members
        lake = self.packed.sums[first : first + groups * members, self.reports]
        own = self.ledger.sums.reshape(-1, *rest)[: len(lake)]
        deepest = np.maximum(lake[..., self.ledger.is_limit], own[..., self.ledger.is_limit])
        lake += own
        lake[..., self.ledger.is_limit] = deepest


def _ledger(packed: Packed, groups: int, reports: int) -> Ledger:
    entries = Rows.zeros(("value",), packed.sums.shape[-1])
    accounts, total, benefits = packed.model.in_accounts(entries.value.T)
    members = min(len(packed.batch), WIDTH) if packed.seats.by_member else 1
    return Ledger(
        Rows(layout.ACCOUNT, accounts.transpose(1, 2, 0)),
        Rows(layout.TOTAL, total.T),
        Rows(("benefit",), benefits.T[:, None]),
        entries,
        packed.model.is_limit,
        np.zeros((groups, members, reports, len(entries))),
        packed.seats.by_member,
    )


def live_through(packed: Packed, days: Days) -> None:
    """Advance the state, and add to the sums."""
    block = max(BLOCK_CELLS // WIDTH // packed.model.patches, _TASK_PACKS)
    blocks, reaches = slices(packed.seats.packs, block), _reaches(packed)
    tasks: list[tuple[slice, slice, np.ndarray | None]] = []
    for groups in slices(packed.seats.groups, 1 if reaches else max(1, _TASK_PACKS // packed.seats.packs)):
        if (reach := reaches.get(groups.start)) is None:
            tasks += [(groups, part, None) for part in blocks]
        elif len(blocks) < _PART_BLOCKS:
            tasks.append((groups, slice(0, packed.seats.packs), reach))
        else:
            _live_in_parts(packed, days, groups, block, _room_to_mix(packed, reach))

    def work(each: tuple[slice, slice, np.ndarray | None]) -> Task:
        groups, part, reach = each
        near = UNMIXED if reach is None else _room_to_mix(packed, reach)
        task = Task(packed, days, near, groups, part, part.stop - part.start)
        task.live(0, days.stop)
        return task

    for task in in_threads(work, tasks):
        task.add_to_the_lake()


def _reaches(packed: Packed) -> dict[int, np.ndarray]:
    """The `half_widths` of each member whose cells have others in reach."""
    geometry = packed.model.geometry
    if geometry is None or packed.seats.by_member:
        return {}
    distances = packed.model.column(packed.batch, "lake.mixing_distance")
    found = {int(member): half_widths(geometry, distances[member]) for member in np.flatnonzero(distances)}
    return {member: reach for member, reach in found.items() if len(reach) > 1 or reach[0] > 0}


def _room_to_mix(packed: Packed, reach: np.ndarray) -> Neighbours:
    assert packed.model.geometry is not None
    return neighbours(packed.model.geometry.inside, reach, packed.model.patches)


def _live_in_parts(packed: Packed, days: Days, member: slice, block: int, near: Neighbours) -> None:
    """While a large lake has plants, its parts wait for each other after every dawn, to mix."""
    packs = packed.seats.packs
    count = min(2 ** max(int(math.log2(packs / block / _PART_BLOCKS)), 1), _MOST_PARTS)
    tasks = [Task(packed, days, near, member, part, block) for part in slices(packs, -(-packs // count))]
    sprouting = np.isin(days.table["day_of_year"], packed.parameters.propagules[member].germination_day)
    wakings = np.append(2 * np.flatnonzero(sprouting) + 1, days.stop)
    growing, first = True, 0

    def step(task: Task) -> bool:
        return task.live(first, stop, growing)

    with standing_threads(len(tasks)) as each:
        while first < days.stop:
            stop = min((first + 1) | 1, days.stop) if growing else int(wakings[wakings > first][0])
            if growing and first:
                add_along_rows(near)
            growing, first = any(list(each(step, tasks))), stop
    for task in tasks:
        task.add_to_the_lake()
