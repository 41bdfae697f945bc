"""What the fish kernel works on, for one member. The lanes are super-individuals.

Each species has a stretch of slots, padded to whole packs. Its year classes take turns in it, like
the hours on a clock, so that no fish ever moves to another slot.
"""

from typing import NamedTuple

import numpy as np

from shallows.kernels.rows import Rows

#: Number a hectare; weight and greatest weight so far (g); own growth over the species' mean; age.
STATE = ("number", "weight", "peak", "vigour", "age")
#: What follows from the greatest weight, as it was when last `measured`. `background` and `fixed` are
#: mortalities at 20 °C, and `usual_portion` is that of the food that suits it best.
SIZE = ("measured", "length", "littoral", "background", "fixed", "usual_portion")
#: Worked out each day. `appetite` is in grams of fish for each fish, and `portion` the grams of its food
#: that make one of those; `diet` is an index of DIETS. A hunter takes the share `effort` of the prey that
#: it has `seen`, and a prey yields the share `granted` of what is asked.
TODAY: tuple[str, ...] = ("appetite", "respiration", "diet", "portion", "response", "available", "eaten")
TODAY += ("per_length", "piscivory", "seen", "effort", "granted", "risk", "dead")
FISH = (*STATE, *SIZE, *TODAY)

#: Causes of death that every lake has. Birds, gear and removals follow them.
CAUSES = ("old_age", "predation", "background", "fixed", "starvation", "senescence")
OLD_AGE, PREDATION, BACKGROUND, FIXED, STARVATION, SENESCENCE = range(len(CAUSES))
NO_DIET, FISH_DIET = -1, 3

SEASON = np.dtype([(name, np.float64) for name in ("degree_days", "since_spawning", "spawn", "youngest")])
PLACE = np.dtype([(name, np.int64) for name in ("first_pack", "end_pack", "classes", "each")])
#: The lengths are those of the fish that eat it, raised to the power of eq. 7.9.
DIET = np.dtype([(name, np.float64) for name in ("shortest", "longest", "half_saturation", "portion")])
#: The lengths are those of the hunters that a prey of 1 cm suits fully.
TASTE = np.dtype([(name, np.float64) for name in ("liking", "shortest", "longest")])
LEVELS = ("biomass", "number", "benthivorous")
ACCOUNT: tuple[str, ...] = (*LEVELS, "growth", "spawned", "recruited", "recruits")
ACCOUNT += ("zooplankton", "benthos", "mussels", "unspecified")


class Fish(NamedTuple):
    """In packs for arithmetic, and some of the same memory slot by slot for sorting and drawing."""

    packs: Rows
    suits: Rows  # [pack, kind]: how well that food suits their length
    number: np.ndarray
    weight: np.ndarray
    peak: np.ndarray
    vigour: np.ndarray
    age: np.ndarray
    length: np.ndarray
    littoral: np.ndarray
    response: np.ndarray
    per_length: np.ndarray
    piscivory: np.ndarray
    seen: np.ndarray
    effort: np.ndarray
    risk: np.ndarray
    dead: np.ndarray


class Community(NamedTuple):
    """The species, and what they eat."""

    traits: np.ndarray  # [species] of records
    places: np.ndarray  # [species] of PLACE
    seasons: np.ndarray  # [species] of SEASON
    scores: np.ndarray  # [slot]: its place in its year class, in standard deviations
    food_dependent: np.ndarray  # [species]
    preyed_on: np.ndarray  # [species]
    diets: np.ndarray  # [species, kind] of DIET
    tastes: np.ndarray  # [predator, prey] of TASTE
    littoral_share: float
    hectares: float
    threshold: float  # the number of fish below which deaths are drawn
    seed: int


class Food(NamedTuple):
    traits: np.ndarray  # [stock] of records
    kinds: np.ndarray
    logistic: np.ndarray
    grazed: np.ndarray
    biomass: np.ndarray
    selectivity: np.ndarray  # [species, stock]
    open_bed: float  # the share of the benthos that plants leave within reach
    found: np.ndarray  # [species, kind, (littoral, open water)]: density on offer, then as granted
    sought: np.ndarray  # the same shape: the share of it that is asked for


class Takers(NamedTuple):
    """Birds, gear and removals, which are the causes of death after CAUSES, in that order."""

    birds: np.ndarray
    gear: np.ndarray
    removals: np.ndarray
    kinds: np.ndarray  # [gear]: an index of GEARS
    selectivity: np.ndarray  # [taker, species]
    spawning_factor: np.ndarray  # [gear, species]
    hazards: Rows  # [cause, pack]
    active: np.ndarray  # [cause]


class Days(NamedTuple):
    """Each is by day."""

    day_of_year: np.ndarray
    temperature: np.ndarray
    recruits: np.ndarray  # [day, species]
    food: np.ndarray  # [day, stock]: its biomass or capacity
    pressure: np.ndarray  # [day, taker]: birds, effort or share removed; 0 out of season


class Ledger(NamedTuple):
    accounts: Rows  # [species]
    deaths: Rows  # [species, cause] of mass and number
    meals: np.ndarray  # [predator, prey]
    #: The memory of the first two, to add up and clear at each report.
    entries: Rows


class Hunt(NamedTuple):
    """Room for predation. A rank is a place among a species' hunters, from short to long."""

    order: np.ndarray  # [slot]: each species' slots by length
    hunting: np.ndarray  # [predator]: how many hunters
    hunters: np.ndarray  # [predator, rank]: its slot
    lengths: np.ndarray  # [predator, rank + 1], between 0 and infinity
    kinks: Rows  # [predator, pack, kink]: the rank at which each prey has that kink
    sums: np.ndarray  # [rank, 4]: constant and slope, usual and extra
    asked: Rows  # [predator, pack]: the share of those prey
