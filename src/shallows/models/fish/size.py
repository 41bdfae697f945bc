"""What follows from a fish's length alone: its habitat, the food that suits it, and its natural mortality."""

import math
from typing import Any

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import Lanes, anywhere, maximum, where
from shallows.kernels.maths import exp, log
from shallows.kernels.rows import Rows
from shallows.models.fish.layout import Community, Fish


@kernel
def _yet_to_change(length: Lanes, halfway: float) -> Lanes:
    """The share of a change of habitat that a fish of this length has not yet made."""
    square = length * length * (1.0 / (halfway * halfway))
    return 1.0 / (1.0 + square * square)


@kernel
def littoral_share(traits: Any, length: Lanes) -> Lanes:
    """The share of its time that a fish spends in the littoral."""
    young, adult, old = traits.littoral_young, traits.littoral_adult, traits.littoral_old
    found = adult + 0.0 * length
    if young != adult:
        found += (young - adult) * _yet_to_change(length, traits.littoral_length)
    if not math.isnan(old):
        found = old + (found - old) * _yet_to_change(length, traits.littoral_old_length)
    return found


@kernel
def suitability(raised: Lanes, shortest: float, longest: float) -> Lanes:
    """Eq. 7.9, with the fish's length and the diet's two limits already raised to its power."""
    outgrowing = raised * raised > shortest * longest
    return where(outgrowing, longest, raised) / (raised + where(outgrowing, longest, shortest))


@kernel
def mortality_by_length(
    log_length: Lanes, adult: float, young: float, log_half: float, steepness: float
) -> Lanes:
    """Thesis eqs. 7.21 and 9.2, at 20 °C."""
    if young == adult:
        return adult + 0.0 * log_length
    return adult + (young - adult) / (1.0 + exp(steepness * (log_length - log_half)))


@kernel
def measure(community: Community, fish: Fish, species: int) -> None:
    """A thin fish is no shorter, so all this holds until one in its pack passes its greatest weight."""
    t, place = community.traits[species], community.places[species]
    log_factor, per_exponent = math.log(t.length_weight_factor), 1.0 / t.length_weight_exponent
    background = t.background_adult, t.background_young, math.log(t.background_length), t.background_power
    fixed = t.fixed_adult, t.fixed_young, math.log(t.fixed_length), t.fixed_power
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        peak = where(one.number > 0.0, one.peak, 0.0)
        if not anywhere(peak != one.measured):
            continue
        log_length = (log(one.peak) - log_factor) * per_exponent
        one.measured, one.length = peak, where(peak > 0.0, exp(log_length), 0.0)
        one.littoral = littoral_share(t, one.length)
        one.background = mortality_by_length(log_length, *background)
        one.fixed = 0.0 if community.preyed_on[species] else mortality_by_length(log_length, *fixed)
        _suit(community, species, one, fish.suits[pack], exp(t.diet_power * log_length))


@kernel
def _suit(community: Community, species: int, one: Any, suiting: Rows, raised: Lanes) -> None:
    """A fish that finds nothing has the portion of the kind that suits its length best."""
    best, one.usual_portion = 0.0, 1.0
    for kind in range(len(suiting)):
        diet = community.diets[species, kind]
        if diet.longest == 0.0:
            continue
        suits = suitability(raised, diet.shortest, diet.longest)
        best, one.usual_portion = maximum(suits, best), where(suits > best, diet.portion, one.usual_portion)
        if not community.food_dependent[species]:  # it is fed anyway, so keeps to its own sizes
            suits = where(suits >= 0.5, suits, 0.0)
        suiting[kind].share = suits
