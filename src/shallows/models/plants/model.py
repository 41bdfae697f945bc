"""The plant model as the protocol sees it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.forcing import Forcing, constant
from shallows.core.grid import Grid
from shallows.core.lanes import WIDTH
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Equilibria, Model, Population, Records, State, join
from shallows.core.rows import packs
from shallows.core.settings import Settings
from shallows.core.welfare import GROUP, user_groups
from shallows.models.plants import layout, outputs, parameters, reporting
from shallows.models.plants.block import Packed
from shallows.models.plants.checks import check, spatial_paths
from shallows.models.plants.dispersal import disperse, landing_shares
from shallows.models.plants.parameters import BANKS
from shallows.models.plants.steady import DEPTH_CLASSES, YearMap, first_dormant_day, in_depth_classes
from shallows.models.plants.weather import day_length

#: The kernel gets at most this many days at a time, so that Ctrl-C is soon heard.
_LONGEST_CALL = 50 * YEAR
#: A dense bank (g/m²), for disturbances.
_DENSE = 100.0


class PlantModel(Model):
    def __init__(self, settings: Settings) -> None:
        if settings["lake.secchi"] is not None:
            product = settings["lake.secchi_constant"]
            extinction = settings["lake.secchi"].transformed(lambda secchi: product / secchi)
            settings = settings.replacing({"lake.extinction": extinction})
        super().__init__(settings, notes=check(settings), pressure="lake.extinction")
        self.labels, self.users = settings.labels("plants"), user_groups(settings)
        self.cuts = settings.labels("mowing")
        self.grid: Grid = settings["lake.depth"]
        self.geometry = self.grid.geometry
        wet = self.grid.depth + self.values["lake.water_level"] > 0
        #: Each cell's area over the wet area at the mean water level.
        self.shares = self.grid.area / self.grid.area[wet].sum()
        self.forcings: list[Forcing] = [settings[f"lake.{name}"] or constant(0.0) for name in layout.FORCINGS]
        reporting.declare(self, settings.report_day or settings.seasonal_day(outputs.REPORT_DAY))
        self.populations = tuple(Population(x, f"plants.{x}.biomass", 1.0, 5.0) for x in self.labels)
        self.switches = ("feedbacks.clearing", "feedbacks.bicarbonate")
        self._lay_out()
        self._limit_what_varies()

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
        zones = ["harvest.zone", *(f"mowing.{label}.zone" for label in self.cuts)]
        everywhere = np.ones(self.grid.cells, bool)
        self.zones = np.array([everywhere if settings[z] is None else settings[z] for z in zones])
        minds = [settings[f"welfare.groups.{label}.minds"] == "nuisance" for label in self.users]
        self.minds_nuisance = np.array(minds, bool)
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
        lanes = 1 if self.grid.cells == 1 else packs(self.grid.cells) * WIDTH
        floats = 2 * (4 * len(self.slots) + 5 * len(self.labels) + 8)
        self.cost = Cost(
            seconds_a_year=2e-6 * lanes * len(self.slots),
            bytes=8.0 * lanes * floats + 2e3 * len(self.labels) * min(lanes, WIDTH),
            together=WIDTH if self.grid.cells == 1 else 1,
        )

    def _limit_what_varies(self) -> None:
        fixed = ["lake.cell_size"]
        if self.settings["lake.secchi"] is None:
            fixed.append("lake.secchi_constant")
        if self.geometry is None and self.grid.cells > 1:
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
        """A lake without plants or banks."""
        rows = dict.fromkeys(layout.COHORT, len(self.slots))
        rows |= {f"bank_{name}": 2 * len(self.labels) for name in layout.BANK} | {"dry_days": 1}
        return {name: np.zeros((members, count, self.grid.cells)) for name, count in rows.items()}

    def start(self, batch: Batch) -> State:
        state = self.bare(len(batch))
        state["bank_mass"][:] = self.tables["propagules"].records(batch)["initial"][..., None]
        return state

    def advance(
        self,
        batch: Batch,
        state: State,
        first: int,
        reports: np.ndarray,
        turbidity: np.ndarray | None = None,
    ) -> tuple[State, Records]:
        """`turbidity`, if given, is [member, day, 2]: extinction added, and the share filtered."""
        if not self.users or self.settings["lake.water_level"].constant:
            packed = self.live(batch, state, first, reports, turbidity)
            return packed.state(), reporting.records(self, batch, packed.sums)
        # Welfare is a mean over each day's own wet area, so with a moving level each day is a stop.
        stops, parts = np.union1d(reports, np.arange(first + YEAR - 1, reports[-1], YEAR)), []
        for start in range(first, reports[-1] + 1, YEAR):
            days = np.arange(start, min(start + YEAR, reports[-1] + 1))
            changes = None if turbidity is None else turbidity[:, days - first]
            packed = self.live(batch, state, start, days, changes)
            state, daily = packed.state(), reporting.records(self, batch, packed.sums)
            parts.append(self.at_reports(np.intersect1d(stops, days), days, daily))
        return state, self.at_reports(reports, stops, join(parts, axis=1))

    def live(
        self, batch: Batch, state: State, first: int, reports: np.ndarray, turbidity: np.ndarray | None = None
    ) -> Packed:
        """`advance`, with the state and the sums left as the kernel has them."""
        packed = Packed(self, batch, state, len(reports))
        for start, stop in self._windows(batch, first, reports[-1] + 1):
            days = np.arange(start, stop)
            self._land_what_drifts(packed, int(np.searchsorted(reports, start)))
            changes = None if turbidity is None else turbidity[:, start - first : stop - first]
            packed.live(self._describe(days, reports), self._mowing(days), changes)
        return packed

    def _windows(self, batch: Batch, first: int, stop: int) -> Iterator[tuple[int, int]]:
        """Stretches of days, which end when dispersing seeds have been released."""
        edges = {*range(first, stop, _LONGEST_CALL), stop}
        if self.geometry is not None:
            radii = self.tables["propagules"].records(batch)["radius"]
            dispersing = np.maximum(radii[:, ::2], radii[:, 1::2]) > 0
            releases = self.tables["traits"].records(batch)["release_day"][dispersing]
            if len(releases):
                days = np.arange(first, stop)
                edges.update(days[np.isin(self.calendar.day_of_year(days), releases)] + 1)
        return pairwise(sorted(edges))

    def _land_what_drifts(self, packed: Packed, report: int) -> None:
        if self.geometry is None or self.grid.cells == 1:
            return
        state, kernels = packed.state(), {}
        radii = self.tables["propagules"].records(packed.batch)["radius"]
        for member, bank in np.argwhere(state["bank_drifting"].any(axis=2)):
            radius, drifting = radii[member, bank], state["bank_drifting"][member, bank]
            if radius not in kernels:
                kernels[radius] = landing_shares(self.geometry, max(radius, 1e-6))
            landed = disperse(self.geometry, kernels[radius], drifting)
            state["bank_mass"][member, bank] += landed
            ashore = max(np.sum((drifting - landed) * self.shares), 0.0)
            packed.sums["accounts"][member, report, bank // 2, layout.ACCOUNT.index("ashore")] += ashore
            drifting[:] = 0

    def _describe(self, days: np.ndarray, reports: np.ndarray) -> np.ndarray:
        table = np.zeros(len(days), layout.DAY)
        table["day_of_year"] = self.calendar.day_of_year(days)
        table["last_years_length"] = self.calendar.last_years_length(days)
        for name, forcing in zip(layout.FORCINGS, self.forcings, strict=True):
            table[name] = forcing.season[0] if forcing.constant else forcing.on(self.calendar, days)
        table["report"] = np.searchsorted(reports, days)
        table["is_report"] = reports[table["report"]] == days
        return table

    def _mowing(self, days: np.ndarray) -> np.ndarray:
        """[day, mowing]: whether its `days` or `dates` name the day. Its `day` may vary by lane."""
        scheduled = np.zeros((len(days), len(self.cuts)), bool)
        for index, label in enumerate(self.cuts):
            if yearly := self.settings[f"mowing.{label}.days"]:
                scheduled[:, index] = np.isin(self.calendar.day_of_year(days), yearly)
            if (dates := self.settings[f"mowing.{label}.dates"]) and not self.settings.is_steady:
                scheduled[:, index] |= np.isin(days, self.calendar.day_of(dates))
        return scheduled

    def scaling(self, batch: Batch) -> np.ndarray:
        """[member, field of SCALING]: what turns the scenario's forcing into each member's."""
        columns: list[np.ndarray] = []
        for name, forcing in zip(layout.FORCINGS, self.forcings, strict=True):
            path = f"lake.{name}"
            means = self.column(batch, path) if path in self.values else np.zeros(len(batch))
            if name == "extinction" and "lake.secchi" in self.values:
                for other, exponent in (("lake.secchi", -1), ("lake.secchi_constant", 1)):
                    means = means * (self.column(batch, other) / self.values[other]) ** exponent
            columns += forcing.with_mean(means, signed=self.settings.declared[path].low < 0)
        depth = self.column(batch, "lake.depth")
        if self.grid.cells == 1:
            columns += [np.zeros(len(batch)), depth]
        else:
            columns += [depth / self.values["lake.depth"], np.zeros(len(batch))]
        return np.column_stack(columns)

    def snapshot(self, batch: Batch, state: State, day: int) -> dict[str, np.ndarray]:
        return reporting.profiles(self, batch, state, day)

    def disturb(self, batch: Batch, state: State, keep: np.ndarray, add: np.ndarray) -> State:
        by_bank = np.repeat(keep, 2, axis=1)[..., None]
        filled = self.tables["propagules"].records(batch)["fraction"] > 0
        added = (_DENSE * np.repeat(add, 2, axis=1) * filled)[..., None]
        return state | {
            "number": state["number"] * keep[:, self.slots["species"], None],
            "bank_mass": state["bank_mass"] * by_bank + added,
            "bank_drifting": state["bank_drifting"] * by_bank,
        }

    def steady(self, paths: Sequence[str] = ()) -> "PlantModel":
        settings = self.settings.steady()
        interacting = any(p in paths or self.values[p] > 0 for p in spatial_paths(settings))
        from_the_run = any(self.settings.declared[p].transient for p in paths if p in self.values)
        if interacting or from_the_run or self.grid.cells <= 2 * DEPTH_CLASSES:
            model = PlantModel(settings)
        else:
            model = PlantModel(in_depth_classes(settings))
            model.notes.append(f"the lake's cells were merged into {model.grid.cells} depth classes")
        if any(settings[f"mowing.{label}.dates"] for label in self.cuts):
            model.notes.append("mowing on single dates has no part in the long run, and is left out")
        return model

    def equilibria(self, paths: Sequence[str]) -> Equilibria | str:
        winter = first_dormant_day(self)
        if self.grid.cells > 1:
            return "a lake of many cells has no short state vector"
        if winter is None:
            return "shoots live all year, so the banks are not the whole state"
        if any(self.parameters[path].kind == "day" for path in paths):
            return "days are rounded, which is not smooth"
        rules = ("harvest.stop_biomass", "grazing.ration")
        if any(rule in paths or self.values[rule] > 0 for rule in rules):
            return "a stopping rule or grazing threshold is not smooth"
        return YearMap(self, list(paths), winter)
