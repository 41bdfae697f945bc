"""The fish model as the protocol sees it."""

from collections.abc import Sequence

import numpy as np

from shallows.core.calendar import YEAR
from shallows.core.forcing import Forcing, constant
from shallows.core.lanes import WIDTH
from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Model, Population, Records, State, join
from shallows.core.rows import packs
from shallows.core.settings import Settings
from shallows.core.super_individuals import normal_classes
from shallows.core.threads import in_threads
from shallows.models.fish import layout, parameters, reporting
from shallows.models.fish.checks import check
from shallows.models.fish.member import Members
from shallows.models.fish.reproduction import NOT_YET
from shallows.models.fish.stocking import steady_stock, surveyed_stock


class FishModel(Model):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, notes=check(settings))
        self.labels, self.stocks = settings.labels("fish"), settings.labels("food")
        by_kind = {
            kind: [f"{kind}.{x}" for x in settings.labels(kind)] for kind in ("birds", "gear", "removal")
        }
        self.birds, self.gear, self.removals = by_kind.values()
        self.takers = [*self.birds, *self.gear, *self.removals]
        keys = {"birds": "number", "gear": "effort", "removal": "share"}
        #: For each taker, the path that says how hard it takes.
        self.pressures = [f"{table}.{keys[table.partition('.')[0]]}" for table in self.takers]
        self.predators = [x for x in self.labels if settings[f"fish.{x}.diet.fish.max_length"] > 0]
        self._lay_out()
        self._tabulate()
        reporting.declare(self, settings.report_day or settings.seasonal_day(reporting.REPORT_DAY))

        self.populations = tuple(Population(x, f"fish.{x}.biomass", 0.05) for x in self.labels)
        logistic = [
            f"feedbacks.grazing.{x}" for x in self.stocks if settings[f"food.{x}.capacity"] is not None
        ]
        self.switches = (
            *(f"feedbacks.{way}.{x}" for x in self.labels for way in ("growth", "predation")),
            *logistic,
        )
        self.stochastic = settings["super_individuals.mortality"] != "expected" or any(
            settings[f"fish.{x}.recruitment.cv"] > 0 for x in self.labels
        )
        self.cost = Cost(seconds_a_year=2e-4 + 6e-6 * len(self.owners), bytes=2e5 + 400 * len(self.owners))
        del self.parameters["lake.latitude"]  # it only picks the default dates
        for label in set(self.labels) - set(self.predators):  # whether a species hunts shapes the outputs
            del self.parameters[f"fish.{label}.diet.fish.max_length"]

    def _lay_out(self) -> None:
        places, first = [], 0
        for label in self.labels:
            classes, each = (
                self.settings[f"fish.{label}.max_age"],
                self.settings[f"fish.{label}.super_individuals"],
            )
            places.append((first, first := first + packs(classes * each), classes, each))
        self.places = np.array(places, layout.PLACE)
        #: Each species' slots, without the padding.
        self.stretches = [
            slice(start * WIDTH, start * WIDTH + classes * each) for start, _, classes, each in places
        ]
        self.owners = np.repeat(
            np.arange(len(places)), WIDTH * (self.places["end_pack"] - self.places["first_pack"])
        )
        self.scores = np.zeros(len(self.owners))
        for own, (_, _, classes, each) in zip(self.stretches, places, strict=True):
            self.scores[own] = np.tile(normal_classes(each), classes)

    def _tabulate(self) -> None:
        values, species = self.settings.values, [f"fish.{label}" for label in self.labels]

        def table(tables: list[str], declared: Sequence) -> ParameterTable:
            return ParameterTable(values, [f"{name}." for name in tables], declared)

        def matrix(tables: list[str], key: str, labels: list[str]) -> ParameterTable:
            return ParameterTable.matrix(values, [f"{name}.{key}." for name in tables], labels)

        self.tables = {
            "traits": table(species, parameters.TRAITS),
            "food": table([f"food.{stock}" for stock in self.stocks], parameters.FOOD.parameters),
            "birds": table(self.birds, parameters.BIRDS.parameters),
            "gear": table(self.gear, parameters.GEAR.parameters),
            "removals": table(self.removals, parameters.REMOVAL.parameters),
        }
        self.matrices = {
            "prey": matrix(species, "prey", self.labels),
            "food": matrix(species, "food", self.stocks),
            "birds": matrix(self.birds, "prey", self.labels),
            "grazing": matrix(["feedbacks"], "grazing", self.stocks),
        }
        self.matrices |= {
            key: matrix(self.gear, key, self.labels) for key in ("efficiency", "spawning_factor", "returned")
        }
        self.matrices |= {key: matrix(["feedbacks"], key, self.labels) for key in ("growth", "predation")}
        #: For each stock of food, the path of its biomass or capacity.
        self.supplies = [
            f"food.{x}.{'biomass' if values[f'food.{x}.capacity'] is None else 'capacity'}"
            for x in self.stocks
        ]

    def forcing(self, batch: Batch, path: str, days: np.ndarray) -> np.ndarray:
        """[member, day]"""
        forcing = self.settings[path]
        factor, term = forcing.with_mean(
            self.column(batch, path)[:, None], self.settings.declared[path].low < 0
        )
        return (np.zeros(len(days)) if forcing.constant else forcing.on(self.calendar, days)) * factor + term

    def start(self, batch: Batch) -> State:
        state = self._stock(batch, as_surveyed=True)
        traits, first = self.tables["traits"].records(batch), np.array([self.calendar.first_day])
        # A run that starts well after spring takes it that spawning is over, and went well.
        since = (self.calendar.day_of_year(first) - traits["spawning_count_from"]) % YEAR
        early = (since > 0) & (since < 90)
        state |= {"degree_days": np.zeros(traits.shape), "since_spawning": np.where(early, NOT_YET, 1e3)}
        state |= {
            "spawn": np.where(early, 0.0, 1e12),
            "youngest": np.tile(self.places["classes"] - 1.0, (len(batch), 1)),
        }
        return state | {
            "food": np.hstack(
                [np.empty((len(batch), 0)), *(self.forcing(batch, path, first) for path in self.supplies)]
            )
        }

    def _stock(self, batch: Batch, as_surveyed: bool) -> State:
        """The fish as the scenario starts them, or else as recruitment would sustain them."""
        state = {name: np.zeros((len(batch), len(self.owners))) for name in layout.STATE}
        state["weight"][:] = 1.0
        days, every = np.arange(min(YEAR, self.calendar.days)), self.tables["traits"].records(batch)
        if not as_surveyed:
            every["initial_biomass"], every["initial_max_age"] = np.nan, np.inf
        temperature = self.forcing(batch, "lake.temperature", days)
        for index, (label, own) in enumerate(zip(self.labels, self.stretches, strict=True)):
            each, survey = self.places[index]["each"], self.settings[f"fish.{label}.initial.survey"]
            recruits = self.forcing(batch, f"fish.{label}.recruitment.number", days).mean(axis=1)
            for member, traits in enumerate(every[:, index]):
                wanted = traits["initial_biomass"]
                if survey is not None and as_surveyed:
                    number, weight, vigour = surveyed_stock(traits, each, survey)
                else:
                    young = recruits[member] + traits["recruitment_influx"] if np.isnan(wanted) else 1.0
                    number, weight, vigour = steady_stock(
                        traits, self.scores[own][:each], young, temperature[member]
                    )
                if not np.isnan(wanted):
                    number = number * 1000 * wanted / np.sum(number * weight)
                age = np.arange(len(number))[:, None] + 0 * number
                for name, values in (
                    ("number", number),
                    ("weight", weight),
                    ("vigour", vigour),
                    ("age", age),
                ):
                    state[name][member, own] = values[::-1].ravel()  # the oldest are the next to be replaced
        return state | {"peak": state["weight"].copy()}

    def advance(
        self, batch: Batch, state: State, first: int, reports: np.ndarray, open_bed: np.ndarray | None = None
    ) -> tuple[State, Records]:
        """`open_bed` is, for each member, the share of the bed where fish can reach the benthos."""
        members = Members(self, batch, state, np.ones(len(batch)) if open_bed is None else open_bed)
        done = list(in_threads(lambda member: members.live(member, int(first), reports), range(len(batch))))
        return join([after for after, _ in done]), reporting.records(
            self, np.array([sums for _, sums in done])
        )

    def snapshot(self, batch: Batch, state: State, day: int) -> dict[str, np.ndarray]:
        return reporting.profiles(self, batch, state)

    def disturb(self, batch: Batch, state: State, keep: np.ndarray, add: np.ndarray) -> State:
        """Dense is twice what recruitment sustains. Added fish go only where a year class is empty."""
        dense, kept = self._stock(batch, as_surveyed=False), state["number"] * keep[:, self.owners]
        for index, (own, place) in enumerate(zip(self.stretches, self.places, strict=True)):
            for member, youngest in enumerate(state["youngest"][:, index].astype(int)):
                for values in dense.values():
                    values[member, own] = np.roll(values[member, own], (youngest + 1) * place["each"])
        added = 2 * dense["number"] * add[:, self.owners]
        empty = kept < 1e-6 * added
        changed = {name: np.where(empty, dense[name], state[name]) for name in layout.STATE}
        return state | changed | {"number": np.maximum(kept, added)}

    def steady(self, paths: Sequence[str] = ()) -> "FishModel":
        """Birds and gear with an end are gone in the long run, unless they are what is being varied."""
        gone: dict[str, Forcing] = {}
        notes = []
        for table, pressure in zip(self.takers, self.pressures, strict=True):
            if table not in self.removals and (
                self.settings[f"{table}.start"] or self.settings[f"{table}.end"]
            ):
                ended = self.settings[f"{table}.end"] and not any(
                    path.startswith(f"{table}.") for path in paths
                )
                gone |= {pressure: constant(0.0)} if ended else {}
                notes.append(f"in the long run, {table} is {'gone' if ended else 'always there'}")
        model = FishModel(self.settings.steady().replacing(gone))
        model.notes += notes
        return model
