"""Fish eating fish, their own kind included; thesis eqs. 7.10 and 7.11.

How well prey suit a predator is piecewise linear in their length. So with all fish sorted by
length, running sums of biomass and of biomass times length give what each predator sees, and
running sums the other way give what each prey suffers. No pair of fish is ever compared.
"""

from typing import Any

import numpy as np

from shallows.core.compiler import kernel
from shallows.core.draws import key_for
from shallows.core.super_individuals import deaths
from shallows.models.fish.feeding import functional_response, ration
from shallows.models.fish.layout import FISH_DIET, Community, Fish, Ledger, Sorted


@kernel
def sort_by_length(order: np.ndarray, length: np.ndarray) -> None:
    """Shell's sort, by length and then by slot. Yesterday's order nearly holds, so one pass does."""
    disorder = 0
    for rank in range(1, len(order), 8):
        disorder += length[order[rank - 1]] > length[order[rank]]
    gap = 1 if disorder * 32 < len(order) else len(order) // 3
    while gap >= 1:
        for rank in range(gap, len(order)):
            slot, place = order[rank], rank
            own = length[slot]
            while place >= gap:
                other = order[place - gap]
                if length[other] < own or (length[other] == own and other < slot):
                    break
                order[place] = other
                place -= gap
            order[place] = slot
        gap = 0 if gap == 1 else max(gap // 3, 1)


@kernel
def _limits(traits: Any, length: float) -> tuple[float, float, float]:
    """Prey suit fully between the first two lengths, and not at all at 0 or beyond the third."""
    return min(traits.prey_ratio_min, traits.prey_ratio_max) * length, traits.prey_ratio_max * length, 4 / 3 * traits.prey_ratio_max * length


@kernel
def _add_up(ranks: Sorted, taste: np.ndarray, count: int) -> None:
    """Running sums of the prey in each habitat, as far as they are granted, and of that times length."""
    a = b = c = d = 0.0
    for rank in range(count):
        weight, length = taste[ranks.owners[rank]] * ranks.granted[rank], ranks.length[rank]
        littoral, open_water = weight * ranks.density[rank, 0], weight * ranks.density[rank, 1]
        a, b, c, d = a + littoral, b + littoral * length, c + open_water, d + open_water * length
        ranks.sums[rank + 1, 0], ranks.sums[rank + 1, 1], ranks.sums[rank + 1, 2], ranks.sums[rank + 1, 3] = a, b, c, d


@kernel
def _seen(sums: np.ndarray, ends: tuple, limits: tuple, littoral: float) -> float:
    """The suitable prey (kg/ha) for a predator. `ends` are the ranks at its three limits."""
    low, high, top = limits
    seen = 0.0
    for habitat, time in ((0, littoral), (2, 1.0 - littoral)):
        small, fitting = sums[ends[0], habitat + 1] / low, sums[ends[1], habitat] - sums[ends[0], habitat]
        large = top * (sums[ends[2], habitat] - sums[ends[1], habitat]) - (sums[ends[2], habitat + 1] - sums[ends[1], habitat + 1])
        seen += time * (small + fitting + max(large, 0.0) / (top - high))
    return seen


@kernel
def _advance(lengths: np.ndarray, ends: tuple, limits: tuple) -> tuple[int, int, int]:
    """Move three ranks on to the first fish beyond each limit. The last length is infinite."""
    first, second, third = ends
    while lengths[first] < limits[0]:
        first += 1
    while lengths[second] < limits[1]:
        second += 1
    while lengths[third] < limits[2]:
        third += 1
    return first, second, third


@kernel
def _hunt(community: Community, fish: Fish, ranks: Sorted, species: int, count: int) -> int:
    """Each predator of a species decides whether fish are its best food, and if so how hard to hunt.

    Returns how many of the shortest fish are at risk.
    """
    traits, ends = community.traits[species], (0, 0, 0)
    _add_up(ranks, community.prey[species], count)
    ranks.slopes[: count + 1] = 0.0
    for rank in range(count):
        slot = ranks.order[len(ranks.order) - count + rank]
        if ranks.owners[rank] != species or fish.piscivory[slot] <= fish.response[slot]:
            continue
        limits = low, high, top = _limits(traits, ranks.length[rank])
        ends = _advance(ranks.length, ends, limits)
        seen = _seen(ranks.sums, ends, limits, fish.littoral[slot])
        response = fish.piscivory[slot] * functional_response(seen, ranks.length[rank], traits.diet_fish_half_saturation)
        if response <= fish.response[slot]:
            continue
        # The share of what it sees that the super-individual takes in a day, which is at most all.
        wanted = 0.001 * fish.number[slot] * ration(community, species, response, fish.appetite[slot])
        rate = ranks.rates[rank] = min(wanted / seen, 1.0)
        fish.diet[slot], fish.response[slot], fish.eaten[slot] = FISH_DIET, response, 1000.0 * rate * seen / fish.number[slot]
        for habitat, part in ((0, rate * fish.littoral[slot]), (2, rate * (1.0 - fish.littoral[slot]))):
            fall = part / (top - high)
            for end, constant, slope in ((ends[2], fall * top, -fall), (ends[1], part - fall * top, fall), (ends[0], -part, part / low)):
                ranks.slopes[end, habitat] += constant
                ranks.slopes[end, habitat + 1] += slope
    return ends[2]


@kernel
def _expose(community: Community, ranks: Sorted, species: int, at_risk: int) -> None:
    """What a species of predator asks of each prey (kg/ha), from the longest prey down."""
    a = b = c = d = 0.0
    for rank in range(at_risk - 1, -1, -1):
        step, length = ranks.slopes[rank + 1], ranks.length[rank]
        a, b, c, d = a + step[0], b + step[1], c + step[2], d + step[3]
        asked = ranks.density[rank, 0] * max(a + b * length, 0.0) + ranks.density[rank, 1] * max(c + d * length, 0.0)
        ranks.risks[species, rank] = asked * community.prey[species, ranks.owners[rank]]


@kernel
def _line_up(community: Community, fish: Fish, ranks: Sorted) -> int:
    """Sort the fish, and note the living in that order. Returns how many they are."""
    sort_by_length(ranks.order, fish.length)
    count, in_littoral, in_open = 0, 0.001 / community.littoral_share, 0.001 / (1.0 - community.littoral_share)
    for slot in ranks.order:
        if fish.length[slot] > 0.0:
            mass = fish.number[slot] * fish.weight[slot]
            ranks.length[count], ranks.owners[count], ranks.granted[count] = fish.length[slot], community.owners[slot], 1.0
            ranks.density[count, 0] = mass * fish.littoral[slot] * in_littoral
            ranks.density[count, 1] = mass * (1.0 - fish.littoral[slot]) * in_open
            count += 1
    ranks.length[count] = np.inf
    return count


@kernel
def prey_on_fish(community: Community, fish: Fish, ranks: Sorted, ledger: Ledger, day: int) -> None:
    """Note what each predator eats, and as `risk` the share of each prey that it costs."""
    fish.risk[:] = 0.0
    hunters = 0
    for species in range(len(community.traits)):
        hunters += community.traits[species].diet_fish_max_length > 0.0
    if not hunters:
        return
    count, at_risk = _line_up(community, fish, ranks), 0
    for species in range(len(community.traits)):
        ranks.risks[species, :count] = 0.0
        if community.traits[species].diet_fish_max_length > 0.0:
            own = _hunt(community, fish, ranks, species, count)
            _expose(community, ranks, species, own)
            at_risk = max(at_risk, own)

    adjusted, first = False, len(ranks.order) - count
    for rank in range(at_risk):
        asked, slot = 0.0, ranks.order[first + rank]
        for species in range(len(community.traits)):
            asked += ranks.risks[species, rank]
        if asked == 0.0:
            continue
        risk = 1000.0 * asked / (fish.number[slot] * fish.weight[slot])
        taken, animals = min(risk, 1.0), fish.number[slot] * community.hectares
        if community.preyed_on[ranks.owners[rank]]:
            if animals < community.threshold:
                taken = deaths(animals, taken, community.threshold, key_for(community.seed, day, 3 * slot)) / animals
            fish.risk[slot] = taken
        if taken != risk:
            ranks.granted[rank], adjusted = taken / risk, True
        for species in range(len(community.traits)):
            ledger.meals[species, ranks.owners[rank]] += ranks.risks[species, rank] * ranks.granted[rank]
    if adjusted:
        _share_out(community, fish, ranks, count)


@kernel
def _share_out(community: Community, fish: Fish, ranks: Sorted, count: int) -> None:
    """Prey lost something else than was asked, being too few or by a draw. Predators eat just that."""
    for species in range(len(community.traits)):
        if community.traits[species].diet_fish_max_length == 0.0:
            continue
        _add_up(ranks, community.prey[species], count)
        ends = (0, 0, 0)
        for rank in range(count):
            slot = ranks.order[len(ranks.order) - count + rank]
            if ranks.owners[rank] == species and fish.diet[slot] == FISH_DIET:
                limits = _limits(community.traits[species], ranks.length[rank])
                ends = _advance(ranks.length, ends, limits)
                seen = _seen(ranks.sums, ends, limits, fish.littoral[slot])
                fish.eaten[slot] = 1000.0 * ranks.rates[rank] * seen / fish.number[slot]
