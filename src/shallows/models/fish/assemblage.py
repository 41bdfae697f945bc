"""A scenario's fish, food and takers, laid out once for the kernel and the reports."""

from collections.abc import Sequence

import numpy as np

from shallows.core.parameter_table import ParameterTable
from shallows.core.protocol import Batch, Cost, Population
from shallows.core.settings import Settings
from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import packs
from shallows.models.fish import layout, parameters
from shallows.models.fish.checks import check
from shallows.models.fish.first_release import without_later_traits
from shallows.models.shared.parts import Part
from shallows.models.shared.super_individuals import normal_classes


class Assemblage(Part):
    """All that the fish model knows. `FishModel` adds what it does."""

    def __init__(self, settings: Settings) -> None:
        settings, notes = without_later_traits(settings)
        super().__init__(settings, notes=notes + check(settings))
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

        def matrix(tables: list[str], key: str, labels: Sequence[str]) -> ParameterTable:
            return ParameterTable.matrix(values, [f"{name}.{key}." for name in tables], labels)

        self.tables = {
            "traits": table(species, parameters.TRAITS),
            "food": table([f"food.{stock}" for stock in self.stocks], parameters.FOOD.parameters),
            "birds": table(self.birds, parameters.BIRDS.parameters),
            "gear": table(self.gear, parameters.GEAR.parameters),
            "removals": table(self.removals, parameters.REMOVAL.parameters),
        }
        self.matrices = {
            "food": matrix(species, "food", self.stocks),
            "birds": matrix(self.birds, "prey", self.labels),
            "grazing": matrix(["feedbacks"], "grazing", self.stocks),
        }
        self.matrices |= {
            key: matrix(species, key, self.labels)
            for key in ("prey", "prey_ratio.min_for", "prey_ratio.max_for")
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
        forcing, means = self.settings[path], self.column(batch, path)[:, None]
        if forcing.constant:
            return means.astype(float).repeat(len(days), axis=1)
        factor, term = forcing.with_mean(means, self.settings.declared[path].low < 0)
        return forcing.on(self.calendar, days) * factor + term
