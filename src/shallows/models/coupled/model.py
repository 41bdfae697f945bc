"""The coupled lake as the protocol sees it.

Fish meet the plant cover of the last midsummer, which stands for the beds until the next. So
between two midsummers the fish can go first, the mussels follow them, and the plants then get
each day's water from both.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shallows.core.errors import InputError
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Model, Records, State, join
from shallows.core.settings import Settings
from shallows.models.coupled import mussels, parameters
from shallows.models.fish.model import FishModel
from shallows.models.plants.model import PlantModel

#: The day of the year on which the fish meet the new plant cover.
MIDSUMMER = 183
_BEYOND = (
    "plants and fish are joined by links that go beyond the published models, which tell this chain "
    "only in words: {}. Resuspension alone moves extinction by about 0.3 /m, far less than Lake Veluwe cleared"
)


class CoupledLake(Model):
    def __init__(
        self, settings: Settings, plants: PlantModel | None = None, fish: FishModel | None = None
    ) -> None:
        self.plants, self.fish = plants, fish = plants or PlantModel(settings), fish or FishModel(settings)
        if shared := set(plants.labels) & set(fish.labels):
            raise InputError(f"'{shared.pop()}' labels both a plant and a fish. Rename one.")
        super().__init__(
            plants.settings, geometry=plants.geometry, objective=plants.objective, pressure=plants.pressure
        )
        self.has_mussels = "mussels" in settings.tables
        self.mussels = ParameterTable(settings.values, ["mussels."], parameters.MUSSELS.parameters)
        self.parameters = {
            p: each for p, each in plants.parameters.items() if p in fish.parameters or p not in fish.values
        }
        self.day = settings.seasonal_day(MIDSUMMER)
        links = (parameters.RESUSPENDED, *(parameters.OF_MUSSELS if self.has_mussels else ()))
        self.outputs = (
            plants.outputs
            | fish.outputs
            | {output.name: replace(output, day=plants.outputs["lake.cover"].day) for output in links}
        )
        self.profiles, self.axes = plants.profiles | fish.profiles, plants.axes | fish.axes
        self.populations, self.stochastic = plants.populations + fish.populations, fish.stochastic

        names = [link.name for link in parameters.LINKS.parameters[: 4 if self.has_mussels else 2]]
        self.switches = (*(f"feedbacks.{name}" for name in names), *plants.switches, *fish.switches)
        used = [name for name in names if self.values[f"feedbacks.{name}"]]
        self.notes, self.caveats = (
            plants.notes + fish.notes,
            (_BEYOND.format(", ".join(used)),) if used else (),
        )
        self.cost = Cost(
            plants.cost.seconds_a_year + fish.cost.seconds_a_year + 3e-4, plants.cost.bytes + fish.cost.bytes
        )

    def start(self, batch: Batch) -> State:
        own = {"cover": np.zeros(len(batch))}
        own |= {"mussels": self.column(batch, "mussels.initial").copy()} if self.has_mussels else {}
        return _whole(self.plants.start(batch), self.fish.start(batch), own)

    def advance(self, batch: Batch, state: State, first: int, reports: np.ndarray) -> tuple[State, Records]:
        days = np.arange(first, reports[-1] + 1)
        surveys = days[self.calendar.day_of_year(days) == self.day]
        # Without that link, only the last cover is of any use: to a run that goes on with it.
        ends = surveys if self._link(batch, "feeding_area").any() else surveys[49::50]
        stops, parts = np.union1d(reports, np.union1d(ends, surveys[-1:])), []
        for end in np.union1d(ends, reports[-1:]):
            state, records = self._stretch(
                batch, state, first, stops[(stops >= first) & (stops <= end)], surveys
            )
            parts.append(records)
            first = int(end) + 1
        return state, self.at_reports(reports, stops, join(parts, axis=1) if len(parts) > 1 else parts[0])

    def _stretch(
        self, batch: Batch, state: State, first: int, stops: np.ndarray, surveys: np.ndarray
    ) -> tuple[State, Records]:
        plants, fish, own = _parts(state)
        days, open_bed = np.arange(first, stops[-1] + 1), 1 - self._link(batch, "feeding_area") * own["cover"]
        stirring, disturbing = (
            self._link(batch, "resuspension"),
            self._link(batch, "disturbance") * self.has_mussels,
        )
        daily = stirring.any() or disturbing.any()
        fish, found = self.fish.advance(batch, fish, first, days if daily else stops, open_bed)

        turbidity, digging = np.zeros((len(batch), len(days), 2)), np.zeros((len(batch), len(days)))
        if daily:
            for label in self.fish.labels:
                biomass = found[f"fish.{label}.benthivorous"]
                digging += biomass
                turbidity[..., 0] += (
                    biomass
                    * (stirring * open_bed * self.column(batch, f"fish.{label}.resuspension"))[:, None]
                )
            found = self.at_reports(stops, days, found)
        found["lake.resuspended"] = turbidity[:, stops - first, 0]
        if self.has_mussels:
            traits, density, own["mussels"] = (
                self.mussels.records(batch),
                np.empty(digging.shape),
                own["mussels"].copy(),
            )
            mussels.settle(traits[:, 0].copy(), own["mussels"], digging * disturbing[:, None], density)
            depth = np.maximum(
                self.column(batch, "lake.depth") + self.column(batch, "lake.water_level"), 0.1
            )[:, None]
            turbidity[..., 1] = self._link(batch, "filtering")[:, None] * mussels.filtered_share(
                traits, density, depth
            )
            found |= {
                "mussels.density": density[:, stops - first],
                "lake.filtered": turbidity[:, stops - first, 1],
            }

        plants, records = self.plants.advance(
            batch, plants, first, stops, turbidity if turbidity.any() else None
        )
        if len(surveyed := np.flatnonzero(np.isin(stops, surveys))):
            own["cover"] = records["lake.cover"][:, surveyed[-1]]
        return _whole(plants, fish, own), records | found

    def _link(self, batch: Batch, name: str) -> np.ndarray:
        return self.column(batch, f"feedbacks.{name}")

    def snapshot(self, batch: Batch, state: State, day: int) -> dict[str, np.ndarray]:
        plants, fish, _ = _parts(state)
        return self.plants.snapshot(batch, plants, day) | self.fish.snapshot(batch, fish, day)

    def disturb(self, batch: Batch, state: State, keep: np.ndarray, add: np.ndarray) -> State:
        (plants, fish, own), count = _parts(state), len(self.plants.populations)
        plants = self.plants.disturb(batch, plants, keep[:, :count], add[:, :count])
        return _whole(plants, self.fish.disturb(batch, fish, keep[:, count:], add[:, count:]), own)

    def steady(self, paths: Sequence[str] = ()) -> "CoupledLake":
        plants = self.plants.steady(paths)
        return CoupledLake(plants.settings, plants, self.fish.steady(paths))


def _whole(plants: State, fish: State, own: State) -> State:
    return (
        {f"plants.{name}": a for name, a in plants.items()}
        | {f"fish.{name}": a for name, a in fish.items()}
        | own
    )


def _parts(state: State) -> tuple[State, State, State]:
    def part(prefix: str) -> State:
        return {name.removeprefix(prefix): array for name, array in state.items() if name.startswith(prefix)}

    return part("plants."), part("fish."), {name: array for name, array in state.items() if "." not in name}
