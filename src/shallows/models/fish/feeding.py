"""Choosing what to eat, and grazing on zooplankton, benthos and mussels; eqs. 7.8-7.10 and 7.20."""

import math
from typing import Any

import numpy as np

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import Lanes, anywhere, maximum, total, where
from shallows.kernels.maths import logistic_step, q10_steps, share
from shallows.kernels.rows import Rows
from shallows.models.fish.layout import FISH_DIET, NO_DIET, Community, Fish, Food, Ledger

#: Fish leave at least this share of a stock each day, from which it can regrow.
REFUGE = 0.1


@kernel
def functional_response(food: Lanes, length: Lanes, half_saturation: float) -> Lanes:
    """Eq. 7.8: a longer fish searches more water."""
    return food * length / (food * length + half_saturation)


@kernel
def by_habitat(littoral: float, littoral_share: float) -> tuple[float, float]:
    """Density in the littoral and in open water, over the lake's mean. NaN is evenly spread."""
    if math.isnan(littoral):
        return 1.0, 1.0
    return littoral / littoral_share, (1.0 - littoral) / (1.0 - littoral_share)


@kernel
def renew_food(food: Food, given: np.ndarray, temperature: float) -> None:
    """A given stock takes today's value; a logistic one grows by the exact solution of eq. 7.20."""
    for stock in range(len(given)):
        if food.logistic[stock]:
            traits, biomass = food.traits[stock], food.biomass[stock]
            gain = math.expm1(traits.growth_rate * traits.growth_q10 ** q10_steps(temperature))
            capacity = given[stock] * traits.capacity_q10 ** q10_steps(temperature)
            food.biomass[stock] = logistic_step(biomass, gain, capacity)
        else:
            food.biomass[stock] = given[stock]


@kernel
def _on_offer(community: Community, food: Food, species: int, stock: int) -> tuple[float, float]:
    """What each kg/ha of a stock is to a species, in the littoral and in open water."""
    reach = food.selectivity[species, stock] * (food.open_bed if food.kinds[stock] == 1 else 1.0)
    littoral, open_water = by_habitat(food.traits[stock].littoral, community.littoral_share)
    return reach * littoral, reach * open_water


@kernel
def choose_food(community: Community, food: Food, fish: Fish, species: int) -> None:
    """Each fish takes the kind that gives the highest response. Predation may yet outbid it."""
    place, found = community.places[species], food.found[species]
    found[:] = 0.0
    for stock in range(len(food.kinds)):
        littoral, open_water = _on_offer(community, food, species, stock)
        found[food.kinds[stock], 0] += littoral * food.biomass[stock]
        found[food.kinds[stock], 1] += open_water * food.biomass[stock]

    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        one.diet, one.portion, one.response, one.available = NO_DIET, one.usual_portion, 0.0, 0.0
        one.eaten, one.seen, one.granted, one.risk = 0.0, 0.0, 1.0, 0.0
        one.piscivory = where(one.appetite > 0.0, fish.suits[pack][FISH_DIET].share, 0.0)
        _weigh_up(community.diets[species], found, one, fish.suits[pack])


@kernel
def _weigh_up(diets: np.ndarray, found: np.ndarray, one: Any, suiting: Rows) -> None:
    for kind in range(3):
        diet, suits = diets[kind], where(one.appetite > 0.0, suiting[kind].share, 0.0)
        if found[kind, 0] + found[kind, 1] > 0.0 and anywhere(suits > one.response):
            available = one.littoral * found[kind, 0] + (1.0 - one.littoral) * found[kind, 1]
            response = suits * functional_response(available, one.length, diet.half_saturation)
            better = response > one.response
            one.diet, one.available = where(better, kind, one.diet), where(better, available, one.available)
            one.portion = where(better, diet.portion, one.portion)
            one.response = maximum(response, one.response)


@kernel
def ration(community: Community, species: int, response: Lanes, one: Any) -> Lanes:
    """What a fish sets out to eat (g)."""
    if community.food_dependent[species]:
        return one.appetite * one.portion * response
    return one.appetite * one.portion * community.traits[species].feeding_level


@kernel
def graze(community: Community, food: Food, fish: Fish, ledger: Ledger) -> None:
    """All fish ask for their share of each stock. If that is more than there is, all get less."""
    food.sought[:] = 0.0
    for species in range(len(community.places)):
        place = community.places[species]
        for kind in range(3):
            if food.found[species, kind, 0] + food.found[species, kind, 1] > 0.0:
                littoral, open_water = 0.0, 0.0
                for pack in range(place.first_pack, place.end_pack):
                    one = fish.packs[pack]
                    if not anywhere(one.diet == kind):
                        continue
                    wanted = ration(community, species, one.response, one)
                    one.eaten = where(one.diet == kind, share(wanted, one.available), one.eaten)
                    sought = where(one.diet == kind, one.number * one.eaten, 0.0) * 0.001
                    littoral, open_water = (
                        littoral + sought * one.littoral,
                        open_water + sought * (1.0 - one.littoral),
                    )
                food.sought[species, kind, 0], food.sought[species, kind, 1] = (
                    total(littoral),
                    total(open_water),
                )

    food.found[:] = 0.0
    for stock in range(len(food.kinds)):
        kind, asked = food.kinds[stock], 0.0
        for species in range(len(community.places)):
            littoral, open_water = _on_offer(community, food, species, stock)
            asked += littoral * food.sought[species, kind, 0] + open_water * food.sought[species, kind, 1]
        granted = min(1.0, (1.0 - REFUGE) / max(asked, 1e-300))
        for species in range(len(community.places)):
            littoral, open_water = _on_offer(community, food, species, stock)
            food.found[species, kind, 0] += littoral * food.biomass[stock] * granted
            food.found[species, kind, 1] += open_water * food.biomass[stock] * granted
        if food.logistic[stock] and food.grazed[stock]:
            food.biomass[stock] = max(food.biomass[stock] * (1.0 - asked * granted), 1e-30)

    for species in range(len(community.places)):
        _swallow(community, food, fish, ledger, species)


@kernel
def _swallow(community: Community, food: Food, fish: Fish, ledger: Ledger, species: int) -> None:
    """Until now, a grazer's `eaten` was for each kg/ha that is granted to it."""
    place, account, found = community.places[species], ledger.accounts[species], food.found[species]
    for kind in range(3):
        if food.sought[species, kind, 0] + food.sought[species, kind, 1] == 0.0:
            continue
        meals = 0.0
        for pack in range(place.first_pack, place.end_pack):
            one = fish.packs[pack]
            eaten = one.eaten * (one.littoral * found[kind, 0] + (1.0 - one.littoral) * found[kind, 1])
            one.eaten = where(one.diet == kind, eaten, one.eaten)
            meals += where(one.diet == kind, one.number * eaten, 0.0)
        if kind == 0:
            account.zooplankton += meals
        elif kind == 1:
            account.benthos += meals
        else:
            account.mussels += meals
