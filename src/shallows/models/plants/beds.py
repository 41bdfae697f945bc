"""A scenario's plants and cells, laid out once for the kernel and the reports."""

from dataclasses import replace

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.forcing import Forcing, constant
from shallows.core.grid import Grid
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Population, State
from shallows.core.settings import Settings
from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import packs
from shallows.models.plants import field, layout, parameters
from shallows.models.plants.checks import check, spatial_paths
from shallows.models.plants.parameters import BANKS
from shallows.models.plants.sharing import alike_cells, one_of_each
from shallows.models.plants.weather import day_length
from shallows.models.shared.parts import Part
from shallows.models.shared.welfare import GROUP, user_groups


class Beds(Part):
    """All that the plant model knows. `PlantModel` adds what it does."""

    def __init__(self, settings: Settings) -> None:
        if settings["lake.secchi"] is not None:
            product = settings["lake.secchi_constant"]
            extinction = settings["lake.secchi"].transformed(lambda secchi: product / secchi)
            settings = settings.replacing({"lake.extinction": extinction})
        super().__init__(settings, notes=check(settings), pressure="lake.extinction", cover="lake.cover")
        self.labels, self.users = settings.labels("plants"), user_groups(settings)
        self.cuts = settings.labels("mowing")
        self.grid: Grid = settings["lake.depth"]
        self.geometry = self.grid.geometry
        self.patches: int = settings["lake.patches"]
        self._choose_sites()
        self._choose_forcings()
        if (
            self.patches > 1
            or field.has(settings, "depth_mortality")
            or field.has(settings, "phosphorus_mortality")
        ):
            self.caveats = (field.BEYOND,)
        self.populations = tuple(Population(x, f"plants.{x}.biomass", 1.0, 5.0) for x in self.labels)
        self.switches = ("feedbacks.clearing", "feedbacks.bicarbonate")
        self._lay_out()
        self._limit_what_varies()

    def _choose_sites(self) -> None:
        """The kernel works on sites: the cells or, where patches make that worth it, classes of them."""
        settings, grid = self.settings, self.grid
        paths = ["harvest.zone", *(f"mowing.{label}.zone" for label in self.cuts)]
        self.zones = np.array(
            [np.ones(grid.cells, bool) if settings[z] is None else settings[z] for z in paths]
        )
        self.sites = grid
        #: The site of each cell, if cells share them.
        self.site_of: np.ndarray | None = None
        if self.patches > 1 and not any(self.values[path] > 0 for path in spatial_paths(settings)):
            classes, class_of = alike_cells(grid, self.zones)
            if 2 * classes.cells < grid.cells:
                self.sites, self.site_of, self.zones = classes, class_of, self.zones[:, one_of_each(class_of)]
        wet = self.sites.depth + self.values["lake.water_level"] > 0
        #: Each site's area over the wet area at the mean water level.
        self.shares = self.sites.area / self.sites.area[wet].sum()

    def _choose_forcings(self) -> None:
        given: dict[str, Forcing] = {x: self.settings[f"lake.{x}"] or constant(0.0) for x in layout.FORCINGS}
        if self.settings["lake.phosphorus"] is None:
            given["phosphorus"] = given["extinction"].transformed(
                lambda k: field.PHOSPHORUS_PER_EXTINCTION * k
            )
        #: As the scenario has them, and as the kernel gets them.
        self.forcings = given
        self.drivers = given | {"phosphorus": field.past_summers(given["phosphorus"], self.settings)}
        if self.settings["lake.phosphorus"] is None and field.has(self.settings, "phosphorus_mortality"):
            self.notes.append(field.ESTIMATED.format(self.drivers["phosphorus"].mean))

    def _lay_out(self) -> None:
        settings, species = self.settings, [f"plants.{label}." for label in self.labels]
        self.generations = [-(-round(settings[f"{table}max_age"]) // YEAR) for table in species]
        self.slots = np.array(
            [
                (index, 2 * index + bank, generation)
                for index, generations in enumerate(self.generations)
                for bank in range(2)
                for generation in range(generations)
            ],
            layout.SLOT,
        )
        minds = [settings[f"welfare.groups.{label}.minds"] == "nuisance" for label in self.users]
        self.minds_nuisance = np.array(minds, bool)
        entries = [*layout.ACCOUNT * len(self.labels), *layout.TOTAL, *["benefit"] * len(self.users)]
        #: For each entry of the kernel's ledger.
        self.is_limit = np.array(entries) == "max_depth"
        hours = day_length(np.array(settings["lake.latitude"]), np.arange(1, YEAR + 2))
        self.hours = np.repeat(hours[:, None, None], WIDTH, axis=2)

        single = [s for s in parameters.ALWAYS + parameters.OPTIONAL if not s.labelled]
        rows = {
            "lake": ([""], [replace(p, name=f"{s.name}.{p.name}") for s in single for p in s.parameters]),
            "traits": (species, parameters.TRAITS),
            "propagules": ([f"{table}{bank}." for table in species for bank in BANKS], parameters.BANK),
            "cuts": ([f"mowing.{label}." for label in self.cuts], parameters.MOWING.parameters),
            "users": ([f"welfare.groups.{label}." for label in self.users], GROUP.parameters),
        }
        self.tables = {
            name: ParameterTable(settings.values, prefixes, declared)
            for name, (prefixes, declared) in rows.items()
        }
        lanes = self.patches * (1 if self.sites.cells == 1 else packs(self.sites.cells) * WIDTH)
        floats = 2 * (4 * len(self.slots) + 5 * len(self.labels) + 8)
        maps = 0 if self.site_of is None else 8.0 * self.grid.cells * (len(self.labels) + 2)
        self.cost = Cost(
            seconds_a_year=2e-6 * lanes * len(self.slots),
            bytes=8.0 * lanes * floats + 2e3 * len(self.labels) * min(lanes, WIDTH) + maps,
            together=WIDTH if self.sites.cells == 1 else 1,
        )

    def _limit_what_varies(self) -> None:
        fixed = ["lake.cell_size"]
        if self.settings["lake.secchi"] is None:
            fixed.append("lake.secchi_constant")
        if (self.geometry is None and self.grid.cells > 1) or self.site_of is not None:
            fixed += spatial_paths(self.settings)
        for path in fixed:
            self.parameters.pop(path, None)
        # A member's shoots must fit in the generations that the scenario's max_age makes room for.
        for label, generations in zip(self.labels, self.generations, strict=True):
            path = f"plants.{label}.max_age"
            self.parameters[path] = replace(self.parameters[path], high=YEAR * generations)
        if self.settings["harvest.holling"] == 1:
            self.parameters["harvest.rate"] = replace(self.parameters["harvest.rate"], unit="1/d", high=1)
        else:
            rate = replace(self.parameters["harvest.rate"], unit="g/m2/d", explore=(0, 3))
            self.parameters["harvest.rate"] = rate

    def bare(self, members: int) -> State:
        """A lake without plants or banks, as [member, row, site]. Each patch has its rows in turn."""
        rows = dict.fromkeys(layout.COHORT, len(self.slots))
        rows |= {f"bank_{name}": 2 * len(self.labels) for name in layout.BANK} | {"dry_days": 1}
        return {
            name: np.zeros((members, self.patches * count, self.sites.cells)) for name, count in rows.items()
        }

    def in_accounts(self, entries: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Views of [..., entry] as [..., species, field of ACCOUNT], [..., field of TOTAL] and [..., user]."""
        total = len(self.labels) * len(layout.ACCOUNT)
        accounts = entries[..., :total].reshape(*entries.shape[:-1], len(self.labels), -1)
        return (
            accounts,
            entries[..., total : total + len(layout.TOTAL)],
            entries[..., total + len(layout.TOTAL) :],
        )

    def scaling(self, batch: Batch) -> np.ndarray:
        """[member, field of SCALING]: what turns the scenario's forcing into each member's."""
        columns: list[np.ndarray] = []
        for name, forcing in self.forcings.items():
            path = f"lake.{name}"
            means = self.column(batch, path) if path in self.values else np.zeros(len(batch))
            if name == "extinction":
                means = self._extinction(batch)
            if name == "phosphorus" and path not in self.values:
                means = self._estimated_phosphorus(batch)
            columns += forcing.with_mean(means, signed=self.settings.declared[path].low < 0)
        depth = self.column(batch, "lake.depth")
        if self.grid.cells == 1:
            columns += [np.zeros(len(batch)), depth]
        else:
            columns += [depth / self.values["lake.depth"], np.zeros(len(batch))]
        return np.column_stack(columns)

    def _estimated_phosphorus(self, batch: Batch) -> np.ndarray:
        return field.PHOSPHORUS_PER_EXTINCTION * self._extinction(batch)

    def _extinction(self, batch: Batch) -> np.ndarray:
        """Each member's mean, which it may have set by way of Secchi depth."""
        means = self.column(batch, "lake.extinction")
        if "lake.secchi" in self.values:
            for other, exponent in (("lake.secchi", -1), ("lake.secchi_constant", 1)):
                means = means * (self.column(batch, other) / self.values[other]) ** exponent
        return means
