"""A batch laid out in packs of lanes, as the kernel takes it."""

import numpy as np

from shallows.core.protocol import Batch, State, once_a_batch
from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import Rows, aligned_zeros, packs
from shallows.models.plants import layout
from shallows.models.plants.beds import Beds
from shallows.models.plants.field import patch_vigour
from shallows.models.plants.layout import Parameters, Sites
from shallows.models.plants.weather import day_length

#: For each array of the state, where `Sites` has it.
_PLACES = {name: ("cohorts", name) for name in layout.COHORT}
_PLACES |= {f"bank_{name}": ("banks", name) for name in layout.BANK} | {"dry_days": ("cell", "dry_days")}


class Seating:
    """Which lane each member or cell of a batch has, and its parameters in those lanes."""

    def __init__(self, model: Beds, batch: Batch) -> None:
        self.members, self.cells = len(batch), model.sites.cells
        #: In a lake of one cell the lanes are members; otherwise each member is a group of cells.
        self.by_member = self.cells == 1
        self.groups = packs(len(batch)) if self.by_member else len(batch)
        self.packs = 1 if self.by_member else packs(self.cells)
        self._member_of = np.minimum(np.arange(self.groups * WIDTH), len(batch) - 1)
        self.parameters = self._parameters(model, batch)
        self.vigour = self.of_members(patch_vigour(model.column(batch, "lake.patch_spread"), model.patches))
        self.depth = self._of_sites(model.sites.depth[None])
        self.area = self._of_sites(model.shares[None] / model.patches)
        zones = self._of_sites(model.zones)[:, :, None]
        self.zones = Rows(("inside",), np.broadcast_to(zones, (self.groups, *zones.shape)))

    def of_members(self, values: np.ndarray) -> np.ndarray:
        """[member, ...] in a shape that fills [group, ..., lane]. Spare lanes repeat the last member."""
        if not self.by_member:
            return values[..., None]
        lanes = values.take(self._member_of, axis=0).reshape(self.groups, WIDTH, *values.shape[1:])
        return lanes.transpose(0, *range(2, lanes.ndim), 1)

    def fill(self, lanes: np.ndarray, values: np.ndarray) -> None:
        """Copy [member, row, cell] into [group, pack, row, lane]. Spare lanes of a lake are cells without area."""
        if self.by_member:
            lanes[:, 0] = self.of_members(values[:, :, 0])
            return
        whole, rest = divmod(self.cells, WIDTH)
        if whole:
            in_packs = values[..., : whole * WIDTH].reshape(*values.shape[:2], whole, WIDTH)
            lanes[:, :whole] = in_packs.transpose(0, 2, 1, 3)
        lanes[:, -1, :, :rest] = values[..., whole * WIDTH :]

    def gathered(self, lanes: np.ndarray) -> np.ndarray:
        """[group, pack, row, lane] as [member, row, cell]."""
        if self.by_member:
            return lanes[:, 0].transpose(0, 2, 1).reshape(-1, lanes.shape[2], 1)[: self.members]
        return lanes.transpose(0, 2, 1, 3).reshape(self.groups, lanes.shape[2], -1)[..., : self.cells]

    def _of_sites(self, values: np.ndarray) -> np.ndarray:
        """[row, site] as [pack, row, lane]."""
        lanes = np.zeros((len(values), self.packs * WIDTH))
        lanes[:, : WIDTH if self.by_member else self.cells] = values
        return np.ascontiguousarray(lanes.reshape(len(values), self.packs, WIDTH).transpose(1, 0, 2))

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """[member, row, field] as [group, row, field, lane]."""
        spread = aligned_zeros(self.groups, *values.shape[1:], WIDTH)
        spread[:] = self.of_members(values)
        return spread

    def _parameters(self, model: Beds, batch: Batch) -> Parameters:
        tables = {
            name: Rows(table.fields, self._spread(table.of(batch))) for name, table in model.tables.items()
        }
        if self.by_member or model.geometry is None:
            tables["propagules"].radius = 0.0
        if "lake.latitude" in batch.values:
            hours = day_length(batch.values["lake.latitude"][:, None], np.arange(1, 367))
            hours = self._spread(hours[..., None])
        else:
            hours = np.broadcast_to(model.hours, (self.groups, *model.hours.shape))
        return Parameters(
            tables.pop("lake")[:, 0],
            Rows(layout.SCALING, self._spread(model.scaling(batch)[:, None]))[:, 0],
            hours=Rows(("hours",), hours),
            linked=Rows.zeros(layout.LINKED, self.groups, 0),
            **tables,
        )


_seating = once_a_batch(Seating)


class Packed:
    """A working copy of a batch's state, and the sums for its reports."""

    def __init__(self, model: Beds, batch: Batch, state: State, reports: int) -> None:
        self.model, self.batch, self.seats = model, batch, _seating(model, batch)
        seats, species = self.seats, len(model.labels)
        shape = (seats.groups, seats.packs, model.patches)
        self.parameters = seats.parameters
        self.sites = Sites(
            cell := Rows.zeros(layout.CELL, *shape),
            Rows.zeros(layout.COHORT, *shape, len(model.slots)),
            Rows.zeros(layout.BANK, *shape, 2 * species),
            seats.zones,
            exposure := Rows.zeros(layout.EXPOSURE, *shape[:2], species),
        )
        cell.depth, cell.area, cell.vigour = seats.depth, seats.area, seats.vigour[:, None]
        exposure.water_level = np.inf
        for name in _PLACES:
            self.write(name, state[name])
        #: [member, report, entry of the ledger], with each entry in one piece, as records have it.
        self.sums = np.zeros((len(model.is_limit), len(batch), reports)).transpose(1, 2, 0)

    def state(self) -> State:
        return {name: self.read(name) for name in _PLACES}

    def read(self, name: str) -> np.ndarray:
        """An array of the state as [member, row, cell], with the rows of each patch in turn."""
        return self.seats.gathered(self._lanes(name))

    def write(self, name: str, values: np.ndarray) -> None:
        self.seats.fill(self._lanes(name), values)

    def link(self, linked: dict[str, np.ndarray], days: int) -> None:
        """Take in what other parts of the lake give by [member, day]."""
        by_day = Rows.zeros(layout.LINKED, self.seats.groups, days)
        for name, values in linked.items():
            setattr(by_day, name, self.seats.of_members(values))
        self.parameters = self.parameters._replace(linked=by_day)

    def _lanes(self, name: str) -> np.ndarray:
        """A view of an array of the state as [group, pack, row, lane]."""
        rows, field = _PLACES[name]
        lanes = getattr(getattr(self.sites, rows), field)
        return lanes.reshape(*lanes.shape[:2], -1, WIDTH)
