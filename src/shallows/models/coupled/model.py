"""The coupled lake as the protocol sees it.

Fish meet the plant cover of the last midsummer, which stands for the beds until the next. So
between two midsummers the fish can go first, the mussels follow them, and the plants then get
each day's water from both.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from shallows.core.errors import InputError
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Model, Records, State, Taken, join
from shallows.core.settings import Settings
from shallows.models.coupled import mussels, parameters
from shallows.models.fish.model import FishModel
from shallows.models.plants.model import PlantModel

#: The day of the year on which the fish meet the new plant cover.
MIDSUMMER = 183
_DAILY_LINKS = ("resuspension", "disturbance")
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

        self.links = [link.name for link in parameters.LINKS.parameters[: 4 if self.has_mussels else 2]]
        self.switches = (*(f"feedbacks.{name}" for name in self.links), *plants.switches, *fish.switches)
        used = [name for name in self.links if self.values[f"feedbacks.{name}"]]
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
            state, records = self._stretch(batch, state, first, stops[(stops >= first) & (stops <= end)])
            parts.append(records)
            first = int(end) + 1
        return state, self.at_reports(reports, stops, join(parts, axis=1) if len(parts) > 1 else parts[0])

    def follow(
        self, batch: Batch, state: State, days: np.ndarray, due: Mapping[str, np.ndarray]
    ) -> tuple[State, Records, Taken]:
        if any(self._link(batch, name).any() for name in self.links):
            return super().follow(batch, state, days, due)
        # Without links, neither model has to stop for the other's profiles.
        plants, fish, own = _parts(state)
        fish, of_fish, fish_profiles = self.fish.follow(batch, fish, days, due)
        plants, of_plants, plant_profiles = self.plants.follow(batch, plants, days, due)
        of_links = self._change_the_water(batch, own, of_fish, len(days))[1]
        self._hand_over_cover(own, days, of_plants)
        return _whole(plants, fish, own), of_plants | of_fish | of_links, plant_profiles + fish_profiles

    def _stretch(self, batch: Batch, state: State, first: int, stops: np.ndarray) -> tuple[State, Records]:
        (plants, fish, own), days = _parts(state), np.arange(first, stops[-1] + 1)
        daily = any(self._link(batch, name).any() for name in _DAILY_LINKS if name in self.links)
        reported = days if daily else stops
        fish, of_fish = self.fish.advance(batch, fish, first, reported, self._open_bed(batch, own))
        turbidity, of_links = self._change_the_water(batch, own, of_fish, len(days))
        plants, of_plants = self.plants.advance(
            batch, plants, first, stops, turbidity if turbidity.any() else None
        )
        self._hand_over_cover(own, stops, of_plants)
        records = (
            of_plants | self.at_reports(stops, reported, of_fish) | self.at_reports(stops, days, of_links)
        )
        return _whole(plants, fish, own), records

    def _change_the_water(
        self, batch: Batch, own: State, of_fish: Records, days: int
    ) -> tuple[np.ndarray, Records]:
        """[member, day, (extinction added, share filtered)] and its daily records. The mussels in `own` live on."""
        turbidity, digging = np.zeros((len(batch), days, 2)), np.zeros((len(batch), days))
        stirring = self._link(batch, "resuspension") * self._open_bed(batch, own)
        disturbing = self._link(batch, "disturbance") * self.has_mussels
        if stirring.any() or disturbing.any():
            for label in self.fish.labels:
                biomass = of_fish[f"fish.{label}.benthivorous"]
                digging += biomass * disturbing[:, None]
                turbidity[..., 0] += (
                    biomass * (stirring * self.column(batch, f"fish.{label}.resuspension"))[:, None]
                )
        found = {"lake.resuspended": turbidity[..., 0]}
        if self.has_mussels:
            traits, density = self.mussels.records(batch), np.empty(digging.shape)
            own["mussels"] = own["mussels"].copy()
            mussels.settle(traits[:, 0].copy(), own["mussels"], digging, density)
            depth = np.maximum(self.column(batch, "lake.depth") + self.column(batch, "lake.water_level"), 0.1)
            filtered = mussels.filtered_share(traits, density, depth[:, None])
            turbidity[..., 1] = self._link(batch, "filtering")[:, None] * filtered
            found |= {"mussels.density": density, "lake.filtered": turbidity[..., 1]}
        return turbidity, found

    def _open_bed(self, batch: Batch, own: State) -> np.ndarray:
        return 1 - self._link(batch, "feeding_area") * own["cover"]

    def _hand_over_cover(self, own: State, stops: np.ndarray, of_plants: Records) -> None:
        if len(surveys := np.flatnonzero(self.calendar.day_of_year(stops) == self.day)):
            own["cover"] = of_plants["lake.cover"][:, surveys[-1]]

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
