"""A day in the life of the fish, and the loop that runs it."""

import numpy as np

from shallows.kernels.compiler import entry, kernel
from shallows.kernels.lanes import total, where
from shallows.models.fish.energetics import grow, set_appetite
from shallows.models.fish.feeding import choose_food, graze, renew_food
from shallows.models.fish.layout import Community, Days, Fish, Food, Hunt, Ledger, Takers
from shallows.models.fish.mortality import die, lose_prey, set_natural_hazards
from shallows.models.fish.predation import prey_on_fish
from shallows.models.fish.reproduction import (
    follow_the_spring,
    is_overdue,
    recruit,
    recruits,
    spawning_loss,
)
from shallows.models.fish.size import measure
from shallows.models.fish.takers import set_hazards


@kernel
def one_day(
    community: Community,
    food: Food,
    takers: Takers,
    fish: Fish,
    hunt: Hunt,
    ledger: Ledger,
    days: Days,
    index: int,
    day: int,
) -> None:
    temperature, day_of_year, everyone = (
        days.temperature[index],
        days.day_of_year[index],
        range(len(community.traits)),
    )
    renew_food(food, days.food[index], temperature)
    for species in everyone:
        usual = days.recruits[index, species]
        if is_overdue(community, species, day_of_year):
            spawned = community.seasons[species].since_spawning >= 0.0
            recruit(community, fish, ledger, species, recruits(community, species, usual * spawned, day))
        if follow_the_spring(community, species, day_of_year, temperature):
            recruit(community, fish, ledger, species, recruits(community, species, usual, day))
        measure(community, fish, species)
        set_appetite(community, fish, species, temperature)
        choose_food(community, food, fish, species)

    prey_on_fish(community, fish, hunt, ledger, day)
    graze(community, food, fish, ledger)
    for species in everyone:
        lose_prey(community, fish, ledger, species)
        grow(community, fish, ledger, species, spawning_loss(community, species))
        set_natural_hazards(community, takers, fish, species, temperature)

    set_hazards(community, takers, fish, days.pressure[index])
    for species in everyone:
        die(community, takers, fish, ledger, species, day)


@kernel
def count(community: Community, food: Food, fish: Fish, ledger: Ledger, sums: np.ndarray) -> None:
    """Write a report: the ledger, then the meals, then the food. That clears the ledger."""
    for species in range(len(community.traits)):
        traits, place, account = (
            community.traits[species],
            community.places[species],
            ledger.accounts[species],
        )
        for pack in range(place.first_pack, place.end_pack):
            one = fish.packs[pack]
            account.number += one.number
            account.biomass += one.number * one.weight
            digging = (one.length >= traits.diet_benthos_min_length) & (
                one.length < traits.diet_benthos_max_length
            )
            account.benthivorous += where(digging, one.number * one.weight, 0.0)
    rows, kinds = len(ledger.entries), len(community.traits)
    for row in range(rows):
        sums[row], ledger.entries[row].amount = total(ledger.entries[row].amount), 0.0
    for cell in range(kinds * kinds):
        sums[rows + cell] = ledger.meals[cell // kinds, cell % kinds]
    ledger.meals[:] = 0.0
    for stock in range(len(food.biomass)):
        sums[rows + kinds * kinds + stock] = food.biomass[stock]


@entry("the fish model")
def live(
    community: Community,
    food: Food,
    takers: Takers,
    fish: Fish,
    hunt: Hunt,
    ledger: Ledger,
    days: Days,
    first: int,
    reports: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Advance one member from day `first` through its last report."""
    report = 0
    for day in range(first, reports[-1] + 1):
        one_day(community, food, takers, fish, hunt, ledger, days, day - first, day)
        if day == reports[report]:
            count(community, food, fish, ledger, sums[report])
            report += 1
