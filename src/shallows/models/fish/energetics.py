"""What a fish can eat, and how it grows on what it gets; thesis eqs. 7.2-7.7 and 9.1."""

from typing import Any

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import Lanes, maximum, minimum, total, where
from shallows.kernels.maths import exp, log, q10_steps, share
from shallows.models.fish.layout import Community, Fish, Ledger

REFERENCE_TEMPERATURE = 17.5


@kernel
def greatest_growth(traits: Any, temperature: float) -> float:
    """Growth (g/d) of a well-fed fish of 1 g, which is negative in the cold; eq. 9.1."""
    warmer = temperature - REFERENCE_TEMPERATURE
    return traits.growth_scale * (
        traits.growth + warmer * (traits.growth_per_degree + warmer * traits.growth_curvature)
    )


@kernel
def greatest_respiration(traits: Any, temperature: float) -> float:
    """Respiration (g/d) of a well-fed fish of 1 g; eqs. 7.5 and 7.6."""
    warmth = (max(temperature, 0.0) / traits.activity_temperature) ** 3
    activity = 0.5 + 1.5 * warmth / (1.0 + warmth)
    return traits.respiration * traits.respiration_q10 ** q10_steps(temperature) * activity


@kernel
def weight_gain(traits: Any, level: Lanes, appetite: Lanes, respiration: Lanes) -> Lanes:
    """Eqs. 7.3 and 7.4, for a fish that eats the share `level` of its appetite.

    Near a full ration eq. 7.4 can save more than the food forgone, so that eating less would pay.
    Respiration therefore falls no faster than the ration.
    """
    level = minimum(level, 1.0)
    respired = maximum(level, 1.0 / (level + (1.0 - level) * (1.0 / traits.least_respiration)))
    return level * appetite * traits.assimilation - respired * respiration


@kernel
def set_appetite(community: Community, fish: Fish, species: int, temperature: float) -> None:
    """Note each fish's respiration and appetite.

    Appetite is what gives the greatest growth. In the cold that can be a loss: where it is more
    than a fasting fish would lose, the fish fasts.
    """
    traits, place = community.traits[species], community.places[species]
    growth, respiration = greatest_growth(traits, temperature), greatest_respiration(traits, temperature)
    per_limit = 1.0 / traits.growth_limit if growth > 0.0 and traits.growth_limit > 0.0 else 0.0
    per_assimilation = 1.0 / traits.assimilation
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        log_weight, alive = log(one.weight), one.number > 0.0
        one.respiration = respiration * exp(traits.respiration_exponent * log_weight)
        most = growth * maximum(one.vigour - one.length * per_limit, 0.0)
        most *= exp(traits.growth_exponent * log_weight)
        feeding = alive & (most > -traits.least_respiration * one.respiration)
        one.appetite = where(feeding, (most + one.respiration) * per_assimilation, 0.0)


@kernel
def grow(community: Community, fish: Fish, ledger: Ledger, species: int, spawning_loss: float) -> None:
    """Grow on what was eaten or, where growth is fixed, on the feeding level. Spawners lose weight."""
    traits, place, account = community.traits[species], community.places[species], ledger.accounts[species]
    spawned = 0.0
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        if community.food_dependent[species]:
            level = share(one.eaten, one.appetite * one.portion)
        else:
            level = where(one.appetite > 0.0, traits.feeding_level, 0.0)
            account.unspecified += one.number * maximum(level * one.appetite * one.portion - one.eaten, 0.0)
        gain = maximum(weight_gain(traits, level, one.appetite, one.respiration), -0.5 * one.weight)
        weight = one.weight + gain
        mature = (one.age >= traits.spawning_age) & (weight >= traits.spawning_weight)
        spawn = where(mature, spawning_loss * weight, 0.0)
        account.growth += one.number * gain
        spawned += one.number * spawn
        one.weight = weight - spawn
        one.peak = maximum(one.peak, one.weight)
    account.spawned += spawned
    community.seasons[species].spawn += total(spawned) / 1000.0
