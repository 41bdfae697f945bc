"""Deaths by cause. Predators come first; the other causes share those that are left."""

import numpy as np

from shallows.kernels.compiler import kernel
from shallows.kernels.draws import key_for
from shallows.kernels.lanes import WIDTH, maximum, minimum, where
from shallows.kernels.maths import q10_steps, share
from shallows.models.fish.layout import (
    BACKGROUND,
    FIXED,
    PREDATION,
    SENESCENCE,
    STARVATION,
    Community,
    Fish,
    Ledger,
    Takers,
)
from shallows.models.shared.super_individuals import deaths

#: A super-individual of fewer fish a hectare than this is gone.
FEWEST = 1e-30


@kernel
def set_natural_hazards(
    community: Community, takers: Takers, fish: Fish, species: int, temperature: float
) -> None:
    t, place, warmth = community.traits[species], community.places[species], q10_steps(temperature)
    background, fixed = t.background_q10**warmth, t.fixed_q10**warmth
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        takers.hazards[BACKGROUND][pack].chance = background * one.background
        takers.hazards[FIXED][pack].chance = fixed * one.fixed
        takers.hazards[STARVATION][pack].chance = where(
            one.weight < t.starvation_condition * one.peak, t.starvation_mortality, 0.0
        )
        takers.hazards[SENESCENCE][pack].chance = maximum(one.length - t.senescence_length, 0.0) * (
            0.01 / t.senescence_span
        )


@kernel
def lose_prey(community: Community, fish: Fish, ledger: Ledger, species: int) -> None:
    """Those that were eaten go before they grow, so that prey lose just what predators ate."""
    place, eaten = community.places[species], ledger.deaths[species][PREDATION]
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        dead = one.number * one.risk
        eaten.number += dead
        eaten.mass += dead * one.weight
        one.number -= dead


@kernel
def die(community: Community, takers: Takers, fish: Fish, ledger: Ledger, species: int, day: int) -> None:
    """The chances add up, to at most 1, and each cause gets its part of the dead."""
    place = community.places[species]
    for pack in range(place.first_pack, place.end_pack):
        one, chance = fish.packs[pack], 0.0
        for cause in range(BACKGROUND, len(takers.active)):
            if takers.active[cause]:
                chance += takers.hazards[cause][pack].chance
        one.dead = minimum(chance, 1.0)
        if community.threshold > 0.0:
            draw_deaths(community, fish, fish.dead, pack, day, 1)
        dead = where((one.number < FEWEST) & (chance > 0.0), one.number, one.number * one.dead)
        one.number -= dead
        one.dead = share(dead, chance)  # from a share to a number, for each unit of chance
    for cause in range(BACKGROUND, len(takers.active)):
        if takers.active[cause]:
            number, mass, counted = 0.0, 0.0, ledger.deaths[species][cause]
            for pack in range(place.first_pack, place.end_pack):
                own = fish.packs[pack].dead * takers.hazards[cause][pack].chance
                number, mass = number + own, mass + own * fish.packs[pack].weight
            counted.number += number
            counted.mass += mass


@kernel
def draw_deaths(community: Community, fish: Fish, dead: np.ndarray, pack: int, day: int, stream: int) -> None:
    """Replace the expected share that dies by a drawn one."""
    for slot in range(pack * WIDTH, (pack + 1) * WIDTH):
        animals = fish.number[slot] * community.hectares
        if 0.0 < animals < community.threshold and dead[slot] > 0.0:
            key = key_for(community.seed, day, 3 * slot + stream)
            dead[slot] = deaths(animals, dead[slot], community.threshold, key) / animals
