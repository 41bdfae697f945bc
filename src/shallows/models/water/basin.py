"""A scenario's lake and loads, laid out for the kernel."""

from dataclasses import replace

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.forcing import Forcing
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, once_a_batch
from shallows.core.settings import Settings
from shallows.kernels.lanes import WIDTH
from shallows.models.shared.basin import SUMMER_DAYS, SUMMER_START
from shallows.models.shared.parts import Part
from shallows.models.water import checks, layout, parameters


class Basin(Part):
    """All that the water model knows. `Water` adds what it does."""

    def __init__(self, settings: Settings) -> None:
        cost = Cost(5e-6, bytes=1e6, together=WIDTH)
        super().__init__(settings, notes=checks.check(settings), pressure="water.load", cost=cost)
        self.caveats = checks.caveats(settings)
        self.table = ParameterTable(settings.values, ["water."], parameters.WATER.parameters)
        #: For each period, the path of each forcing.
        self.periods = [
            {name: self._path(name, earlier) for name in layout.FORCINGS} for earlier in (True, False)
        ]
        self.summer_start = settings.seasonal_day(SUMMER_START)
        days = dict.fromkeys(parameters.SUMMER, settings.seasonal_day(SUMMER_START + SUMMER_DAYS - 1))
        days[parameters.YEARLY] = YEAR
        usual = settings.report_day or settings.seasonal_day(parameters.REPORT_DAY)
        self.outputs = {x.name: replace(x, day=days.get(x, usual)) for x in layout.OUTPUTS}
        self.parameters.pop("lake.cell_size", None)

    def _path(self, name: str, earlier: bool) -> str:
        paths = [f"water.earlier.{name}"] * earlier + [f"water.{name}", f"lake.{name}"]
        return next(path for path in paths if self.settings.values.get(path) is not None)

    @once_a_batch
    def members(self, batch: Batch) -> layout.Members:
        values = np.column_stack([self.table.of(batch)[:, 0], *self._derived(batch)])
        parts = {
            path: self._scaling(batch, path)
            for path in {*self.periods[0].values(), *self.periods[1].values()}
        }
        scaling = [[part for path in paths.values() for part in parts[path]] for paths in self.periods]
        return layout.Members(
            layout.packed(self.table.fields + layout.BASIN, values),
            layout.packed(layout.SCALING, np.transpose(scaling, (2, 0, 1))),
        )

    def _scaling(self, batch: Batch, path: str) -> tuple[np.ndarray, np.ndarray]:
        forcing: Forcing = self.settings[path]
        return forcing.with_mean(self.column(batch, path), signed=self.settings.declared[path].low < 0)

    def _derived(self, batch: Batch) -> list[np.ndarray]:
        """The fields of `layout.BASIN`."""
        if "water.fetch" in self.values:
            fetch = self.column(batch, "water.fetch")
        elif "water.area" in self.values:
            fetch = 100 * np.sqrt(self.column(batch, "water.area"))
        else:
            fetch = np.full(len(batch), np.sqrt(self.settings["lake.depth"].area.sum()))
        depth = self.column(batch, "lake.depth")
        if self.settings["lake.depth"].cells > 1:
            depth = (
                depth
                / self.values["lake.depth"]
                * (checks.mean_depth(self.settings) - self.values["lake.water_level"])
            )
        return [
            depth,
            self.column(batch, "water.stirring") * (fetch / 1000) ** 0.25,
            self.column(batch, "water.usual_fish") * ("fish" in self.settings.tables),
            self.column(batch, "lake.background_extinction"),
            self.column(batch, "lake.secchi_constant"),
            np.log(self.column(batch, "water.release_warming")),
            np.log(self.column(batch, "water.algae.warming")),
        ]

    def described(self, days: np.ndarray, reports: np.ndarray) -> np.ndarray:
        """The table of these days. In the long run there is no earlier time, and nothing happens once."""
        table, settings = np.zeros(len(days), layout.DAY), self.settings
        if settings.is_steady:
            table["period"] = 1
        else:
            table["period"] = days >= checks.day_of(settings, "water.earlier.until")
            table["dredged"] = days == checks.day_of(settings, "water.dredging.when")
            table["held"] = (days < 0) & (settings["water.earlier.phosphorus"] is not None)
        for period, paths in enumerate(self.periods):
            if (inside := table["period"] == period).any():
                for name, path in paths.items():
                    forcing = settings[path]
                    table[name][inside] = (
                        forcing.mean if forcing.constant else forcing.on(self.calendar, days[inside])
                    )
        day_of_year = self.calendar.day_of_year(days)
        since = (day_of_year - self.summer_start) % YEAR
        table["in_summer"], table["ends_summer"] = since < SUMMER_DAYS, since == SUMMER_DAYS - 1
        table["ends_year"] = day_of_year == YEAR
        table["report"] = np.searchsorted(reports, days)
        table["is_report"] = reports[table["report"]] == days
        return table
