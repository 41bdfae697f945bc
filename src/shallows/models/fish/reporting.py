"""Everything that the fish model reports, and how it follows from the kernel's sums."""

from dataclasses import replace
from functools import partial

import numpy as np

from shallows.core.declarations import Output
from shallows.core.protocol import Axis, Batch, Records, State
from shallows.kernels.maths import share
from shallows.models.fish import layout
from shallows.models.fish.assemblage import Assemblage
from shallows.models.fish.stocking import curve_length

REPORT_DAY = 274
_flux = partial(Output, flux=True)
_CAUSES = {
    "old_age": "reaching max_age", "predation": "other fish", "background": "background mortality",
    "fixed": "fixed mortality", "starvation": "starvation", "senescence": "senescence",
    "birds": "birds", "gear": "fishing", "removal": "removal",
}  # fmt: skip

# fmt: off
OF_SPECIES = (
    Output("biomass", "kg/ha", "Biomass", headline=True),
    Output("number", "1/ha", "Number of fish"),
    Output("benthivorous", "kg/ha", "Biomass of those whose length suits benthos"),
    _flux("growth", "kg/ha", "Growth less winter loss"),
    _flux("spawned", "kg/ha", "Weight lost by spawning"),
    _flux("recruited", "kg/ha", "Biomass of the young that entered"),
    _flux("recruits", "1/ha", "Their number"),
    *(_flux(f"diet.{kind}", "kg/ha", f"{kind.title()} eaten") for kind in ("zooplankton", "benthos", "mussels", "fish")),
    _flux("diet.unspecified", "kg/ha", "Food that fixed growth takes for granted"),
    *(_flux(f"lost.{cause}", "kg/ha", f"Biomass lost to {text}") for cause, text in _CAUSES.items()),
    *(_flux(f"deaths.{cause}", "1/ha", f"Number lost to {text}") for cause, text in _CAUSES.items()),
)
MEAL = _flux("fish.*.ate.*", "kg/ha", "What a predator ate of a species")
FOOD = Output("food.*.biomass", "kg/ha", "Biomass of a stock of food")
TAKEN = {
    "birds": _flux("birds.*.catch", "kg/ha", "Fish eaten by these birds", weighed=True),
    "gear": _flux("gear.*.catch", "kg/ha", "Fish kept by this gear", weighed=True),
    "removal": _flux("removal.*.catch", "kg/ha", "Fish removed"),
}
PROFILES = (
    Output("length_frequency", "1/ha", "Number in each class of 1 cm", axes=("length",)),
    Output("length_biomass", "kg/ha", "Biomass in each class of 1 cm", axes=("length",)),
    Output("length_at_age", "cm", "Mean length of each year class", axes=("age",)),
    Output("number_at_age", "1/ha", "Number in each year class", axes=("age",)),
    Output("growth_curve", "cm", "The von Bertalanffy curve, for comparison", axes=("age",)),
)
# fmt: on


def declare(model: Assemblage, day: int) -> None:
    """Fill in a model's outputs, profiles and axes."""
    labels = model.labels
    found = {f"fish.{x}.{output.name}": output for x in labels for output in OF_SPECIES}
    found |= {f"fish.{x}.ate.{prey}": MEAL for x in model.predators for prey in labels}
    found |= {f"food.{stock}.biomass": FOOD for stock in model.stocks}
    for table in model.takers:
        output = TAKEN[table.partition(".")[0]]
        found |= {f"{table}.catch": output} | {
            f"{table}.catch.{x}": replace(output, weighed=False) for x in labels
        }
    model.outputs = {path: replace(output, name=path, day=day) for path, output in found.items()}
    model.profiles = {f"fish.{x}.{p.name}": replace(p, day=day) for x in labels for p in PROFILES}
    longest = 1.4 * max(model.values[f"fish.{x}.asymptotic_length"] for x in labels)
    model.axes["length"] = Axis(
        np.arange(np.ceil(longest)) + 0.5, "cm", "Middle of the length class; the last holds all longer fish"
    )
    model.axes["age"] = Axis(np.arange(model.places["classes"].max()), "year", "Age; 0 in the first autumn")


def records(model: Assemblage, sums: np.ndarray) -> Records:
    """From [member, report, sum], in the order that `day.count` writes. The kernel counts in grams."""
    labels, count, causes = model.labels, len(model.labels), len(layout.CAUSES) + len(model.takers)
    edges = np.cumsum([count * len(layout.ACCOUNT), count * causes * 2, count * count])
    accounts, dead, meals, food = np.split(np.ascontiguousarray(sums.transpose(2, 0, 1)), edges)
    accounts, dead, meals = (
        values.reshape(count, *axes, *sums.shape[:2])
        for values, axes in ((accounts, [-1]), (dead, [causes, 2]), (meals, [count]))
    )
    kinds = np.array([*layout.CAUSES, *(table.partition(".")[0] for table in model.takers)])

    by_species = {
        name: accounts[:, row] / (1 if name in ("number", "recruits") else 1000)
        for row, name in enumerate(layout.ACCOUNT)
    }
    for kind in ("zooplankton", "benthos", "mussels", "unspecified"):
        by_species[f"diet.{kind}"] = by_species.pop(kind)
    by_species["diet.fish"] = meals.sum(axis=1)
    for cause in _CAUSES:
        both = dead[:, kinds == cause].sum(axis=1)
        by_species[f"lost.{cause}"], by_species[f"deaths.{cause}"] = both[:, 0] / 1000, both[:, 1]

    found = {f"food.{stock}.biomass": values for stock, values in zip(model.stocks, food, strict=True)}
    for index, label in enumerate(labels):
        found |= {f"fish.{label}.{name}": values[index] for name, values in by_species.items()}
        if label in model.predators:
            found |= {f"fish.{label}.ate.{prey}": meals[index, place] for place, prey in enumerate(labels)}
    for place, table in enumerate(model.takers, len(layout.CAUSES)):
        caught = dead[:, place, 0] / 1000
        found[f"{table}.catch"] = caught.sum(axis=0)
        found |= {f"{table}.catch.{label}": caught[index] for index, label in enumerate(labels)}
    return found


def profiles(model: Assemblage, batch: Batch, state: State) -> dict[str, np.ndarray]:
    lengths, ages = model.axes["length"].values, model.axes["age"].values
    found: dict[str, np.ndarray] = {}
    members = np.arange(len(batch))[:, None]

    def summed(classes: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
        index = np.clip(classes, 0, size - 1).astype(int) + size * members
        return np.bincount(index.ravel(), values.ravel(), size * len(batch)).reshape(len(batch), size)

    for label, own, traits in zip(
        model.labels, model.stretches, model.tables["traits"].records(batch).T[..., None], strict=True
    ):
        number, weight, age = (state[name][:, own] for name in ("number", "weight", "age"))
        length = (state["peak"][:, own] / traits["length_weight_factor"]) ** (
            1 / traits["length_weight_exponent"]
        )
        at_age = summed(age, number, len(ages))
        found |= {
            f"fish.{label}.length_frequency": summed(length, number, len(lengths)),
            f"fish.{label}.length_biomass": summed(length, number * weight / 1000, len(lengths)),
            f"fish.{label}.length_at_age": np.where(
                at_age > 0, share(summed(age, number * length, len(ages)), at_age), np.nan
            ),
            f"fish.{label}.number_at_age": at_age,
            f"fish.{label}.growth_curve": np.where(
                ages < traits["max_age"], curve_length(traits, ages), np.nan
            ),
        }
    return found
