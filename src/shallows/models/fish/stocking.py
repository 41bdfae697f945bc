"""The fish at the start: from a survey, or as steady recruitment would have left them."""

from typing import Any, Protocol

import numpy as np

from shallows.core.calendar import YEAR
from shallows.kernels.maths import q10_steps
from shallows.models.fish.size import mortality_by_length


class Survey(Protocol):
    """Lengths (cm), and for each the number (1/ha) or, if `by_mass`, the biomass (kg/ha)."""

    lengths: np.ndarray
    amounts: np.ndarray
    by_mass: bool


def curve_length(traits: Any, age: np.ndarray) -> np.ndarray:
    """Length (cm) on the von Bertalanffy curve. A fish of age 0 has had one summer."""
    return traits["asymptotic_length"] * -np.expm1(-traits["growth_coefficient"] * (age + 1))


def weight_at(traits: Any, length: np.ndarray) -> np.ndarray:
    return traits["length_weight_factor"] * length ** traits["length_weight_exponent"]


def steady_stock(
    traits: Any, scores: np.ndarray, recruits: float, temperature: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Number, weight and vigour as [age, super-individual]: on the curve, thinned by the fixed mortality."""
    ages = np.arange(int(traits["max_age"]))[:, None]
    vigour = np.maximum(1 + traits["growth_cv"] * scores, 0.1) + 0 * ages
    length = curve_length(traits, ages) * vigour
    yearly = np.zeros_like(length)
    for cause in ("background", "fixed"):
        adult, young, half, power, q10 = (
            traits[f"{cause}_{key}"] for key in ("adult", "young", "length", "power", "q10")
        )
        warm_days = YEAR * np.mean(q10 ** q10_steps(temperature))
        yearly += warm_days * mortality_by_length(np.log(length), adult, young, np.log(half), power)
    number = (
        recruits / len(scores) * np.exp(yearly - yearly.cumsum(axis=0)) * (ages <= traits["initial_max_age"])
    )
    return number, weight_at(traits, length), vigour


def surveyed_stock(traits: Any, each: int, survey: Survey) -> tuple[np.ndarray, ...]:
    """The same from a survey, keeping its numbers and its biomass.

    A fish gets the age at which the curve is nearest to its length, but at least two more years to
    live. Each year class is then cut into super-individuals of equal number.
    """
    classes, order = int(traits["max_age"]), np.argsort(survey.lengths, kind="stable")
    lengths, amounts = survey.lengths[order], survey.amounts[order]
    weights = weight_at(traits, lengths)
    counts = 1000 * amounts / weights if survey.by_mass else amounts
    curve = curve_length(traits, np.arange(max(classes - 2, 1)))
    ages = np.searchsorted((curve[1:] + curve[:-1]) / 2, lengths)
    number, weight = np.zeros((classes, each)), np.ones((classes, each))
    for age in np.unique(ages):
        running, mass = (np.append(0, values[ages == age].cumsum()) for values in (counts, counts * weights))
        number[age] = running[-1] / each
        weight[age] = np.diff(np.interp(np.linspace(0, running[-1], each + 1), running, mass)) / number[age]
    return number, weight, np.ones((classes, each))
