"""A batch laid out in packs of lanes, as the kernel takes it."""

import numpy as np

from shallows.core.protocol import Batch, State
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


class Packed:
    """A working copy of a batch's state, and the sums for its reports."""

    def __init__(self, model: Beds, batch: Batch, state: State, reports: int) -> None:
        self.model, self.batch = model, batch
        self.cells, self.patches = model.sites.cells, model.patches
        #: In a lake of one cell the lanes are members; otherwise each member is a group of cells.
        self.by_member = self.cells == 1
        self.groups = packs(len(batch)) if self.by_member else len(batch)
        self.packs = 1 if self.by_member else packs(self.cells)
        self._members = np.minimum(np.arange(self.groups * WIDTH), len(batch) - 1)
        self.parameters, self.sites = self._parameters(), self._sites()
        for name in _PLACES:
            self.write(name, state[name])
        #: [member, report, entry of the ledger]
        self.sums = np.zeros((len(batch), reports, len(model.is_limit)))

    def state(self) -> State:
        return {name: self.read(name) for name in _PLACES}

    def read(self, name: str) -> np.ndarray:
        """An array of the state as [member, row, cell], with the rows of each patch in turn."""
        lanes = self._lanes(name)
        if self.by_member:
            return lanes[:, 0].transpose(0, 2, 1).reshape(-1, lanes.shape[2], 1)[: len(self.batch)]
        return lanes.transpose(0, 2, 1, 3).reshape(self.groups, lanes.shape[2], -1)[..., : self.cells]

    def write(self, name: str, values: np.ndarray) -> None:
        self._fill(self._lanes(name), values)

    def link(self, linked: dict[str, np.ndarray], days: int) -> None:
        """Take in what other parts of the lake give by [member, day]."""
        by_day = Rows.zeros(layout.LINKED, self.groups, days)
        for name, values in linked.items():
            setattr(by_day, name, self._in_lanes(values))
        self.parameters = self.parameters._replace(linked=by_day)

    def _lanes(self, name: str) -> np.ndarray:
        """A view of an array of the state as [group, pack, row, lane]."""
        rows, field = _PLACES[name]
        return getattr(getattr(self.sites, rows), field).reshape(self.groups, self.packs, -1, WIDTH)

    def _fill(self, lanes: np.ndarray, values: np.ndarray) -> None:
        """Copy [member, row, cell] into [group, pack, row, lane]. Spare lanes of a lake are cells without area."""
        if self.by_member:
            lanes[:, 0] = self._in_lanes(values[:, :, 0])
            return
        whole, spare = divmod(self.cells, WIDTH)
        in_packs = values[..., : whole * WIDTH].reshape(*values.shape[:2], whole, WIDTH)
        lanes[:, :whole] = in_packs.transpose(0, 2, 1, 3)
        lanes[:, -1, :, :spare] = values[..., whole * WIDTH :]

    def _spread(self, values: np.ndarray) -> np.ndarray:
        """[member, row, field] as [group, row, field, lane]."""
        spread = aligned_zeros(self.groups, *values.shape[1:], WIDTH)
        spread[:] = self._in_lanes(values)
        return spread

    def _in_lanes(self, values: np.ndarray) -> np.ndarray:
        """[member, ...] in a shape that fills [group, ..., lane]. Spare lanes repeat the last member."""
        if not self.by_member:
            return values[..., None]
        lanes = values[self._members].reshape(self.groups, WIDTH, *values.shape[1:])
        return lanes.transpose(0, *range(2, lanes.ndim), 1)

    def _parameters(self) -> Parameters:
        model, batch = self.model, self.batch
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

    def _sites(self) -> Sites:
        model, shape = self.model, (self.groups, self.packs, self.patches)

        def in_packs(by_site: np.ndarray) -> np.ndarray:
            """[row, site] as [pack, row, lane]"""
            lanes = np.zeros((len(by_site), self.packs * WIDTH))
            lanes[:, : WIDTH if self.by_member else self.cells] = by_site
            return np.ascontiguousarray(lanes.reshape(len(by_site), self.packs, WIDTH).transpose(1, 0, 2))

        cell = Rows.zeros(layout.CELL, *shape)
        cell.depth, cell.area = in_packs(model.sites.depth[None]), in_packs(model.shares[None] / self.patches)
        vigour = patch_vigour(model.column(self.batch, "lake.patch_spread"), self.patches)
        cell.vigour = self._in_lanes(vigour)[:, None]
        exposure = Rows.zeros(layout.EXPOSURE, self.groups, self.packs, len(model.labels))
        exposure.water_level = np.inf
        zones = in_packs(model.zones)[:, :, None]
        return Sites(
            cell,
            Rows.zeros(layout.COHORT, *shape, len(model.slots)),
            Rows.zeros(layout.BANK, *shape, 2 * len(model.labels)),
            Rows(("inside",), np.broadcast_to(zones, (self.groups, *zones.shape))),
            exposure,
        )
