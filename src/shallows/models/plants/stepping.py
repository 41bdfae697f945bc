"""Taking the plants through a stretch of days: what the kernel is told of each, and what happens between its calls."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.protocol import Batch, State
from shallows.models.plants import layout
from shallows.models.plants.beds import Beds
from shallows.models.plants.block import live_through
from shallows.models.plants.dispersal import disperse, landing_shares
from shallows.models.plants.packing import Packed
from shallows.models.shared.links import FILTERED, PHOSPHORUS, RESUSPENDED, TURBIDITY
from shallows.models.shared.parts import NOTHING, Given

#: The kernel gets at most this many days at a time, so that Ctrl-C is soon heard.
_LONGEST_CALL = 50 * YEAR
#: What other parts give is held for every lane and day, so those calls are shorter.
_LONGEST_LINKED_CALL = 4 * YEAR
#: The field of `layout.LINKED` for each link. With `[water]`, resuspension is part of the turbidity.
_FIELDS = {RESUSPENDED: "added", TURBIDITY: "added", FILTERED: "filtered", PHOSPHORUS: "phosphorus"}


def live(
    beds: Beds, batch: Batch, state: State, first: int, reports: np.ndarray, given: Given = NOTHING
) -> Packed:
    """Live to the last of the reports, and leave the state and the sums as the kernel has them."""
    packed = Packed(beds, batch, state, len(reports))
    longest = _LONGEST_LINKED_CALL if given.values else _LONGEST_CALL
    for start, stop in _windows(beds, batch, first, reports[-1] + 1, longest):
        days = np.arange(start, stop)
        _land_what_drifts(beds, packed, int(np.searchsorted(reports, start)))
        if linked := _from_other_parts(beds, batch, days, given):
            packed.link(linked, len(days))
        live_through(
            packed, layout.Days(_describe(beds, days, reports), _mowing(beds, days), 0, 2 * len(days))
        )
    return packed


def _windows(beds: Beds, batch: Batch, first: int, stop: int, longest: int) -> Iterator[tuple[int, int]]:
    """Stretches of days, which end when dispersing seeds have been released."""
    edges = {*range(first, stop, longest), stop}
    if beds.geometry is not None:
        radii = beds.tables["propagules"].records(batch)["radius"]
        dispersing = np.maximum(radii[:, ::2], radii[:, 1::2]) > 0
        releases = beds.tables["traits"].records(batch)["release_day"][dispersing]
        if len(releases):
            days = np.arange(first, stop)
            edges.update(days[np.isin(beds.calendar.day_of_year(days), releases)] + 1)
    return pairwise(sorted(edges))


def _land_what_drifts(beds: Beds, packed: Packed, report: int) -> None:
    if beds.geometry is None or beds.sites.cells == 1 or beds.site_of is not None:
        return
    if not packed.sites.banks.drifting.any():
        return
    banks, adrift, kernels = packed.read("bank_mass"), packed.read("bank_drifting"), {}
    radii = beds.tables["propagules"].records(packed.batch)["radius"]
    for member, row in np.argwhere(adrift.any(axis=2)):
        bank = row % radii.shape[1]
        radius, drifting = radii[member, bank], adrift[member, row]
        if radius not in kernels:
            kernels[radius] = landing_shares(beds.geometry, max(radius, 1e-6))
        landed = disperse(beds.geometry, kernels[radius], drifting)
        banks[member, row] += landed
        ashore = max(np.sum((drifting - landed) * beds.shares), 0.0) / beds.patches
        beds.in_accounts(packed.sums)[0][member, report, bank // 2, layout.ACCOUNT.index("ashore")] += ashore
    packed.write("bank_mass", banks)
    packed.sites.banks.drifting = 0.0


def _describe(beds: Beds, days: np.ndarray, reports: np.ndarray) -> np.ndarray:
    table = np.zeros(len(days), layout.DAY)
    table["day_of_year"] = beds.calendar.day_of_year(days)
    table["last_years_length"] = beds.calendar.last_years_length(days)
    for name, forcing in beds.drivers.items():
        table[name] = forcing.season[0] if forcing.constant else forcing.on(beds.calendar, days)
    table["report"] = np.searchsorted(reports, days)
    table["is_report"] = reports[table["report"]] == days
    return table


def _mowing(beds: Beds, days: np.ndarray) -> np.ndarray:
    """[day, mowing]: whether its `days` or `dates` name the day. Its `day` may vary by lane."""
    scheduled = np.zeros((len(days), len(beds.cuts)), bool)
    for index, label in enumerate(beds.cuts):
        if yearly := beds.settings[f"mowing.{label}.days"]:
            scheduled[:, index] = np.isin(beds.calendar.day_of_year(days), yearly)
        if (dates := beds.settings[f"mowing.{label}.dates"]) and not beds.settings.is_steady:
            scheduled[:, index] |= np.isin(days, beds.calendar.day_of(dates))
    return scheduled


def _from_other_parts(beds: Beds, batch: Batch, days: np.ndarray, given: Given) -> dict[str, np.ndarray]:
    """[member, day] for each field of `layout.LINKED` that another part gives."""
    return {_FIELDS[link]: given.on(link, batch, days) for link in beds.needs if link in given}
