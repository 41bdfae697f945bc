"""Fish eating fish, their own kind included; thesis eqs. 7.10 and 7.11.

How well a prey suits a hunter is piecewise linear in 1 / the hunter's length, with three kinks: it is
the sum of step * (1 - kink / length) over the kinks that the hunter is longer than. So with a species'
hunters sorted by length, each prey only has to find the ranks of its kinks. Running sums up the ranks
give what each hunter sees, and down them what each prey suffers. No pair of fish is ever compared.
"""

from typing import Any

import numpy as np

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import WIDTH, Lanes, anywhere, maximum, minimum, total, where
from shallows.kernels.maths import share
from shallows.models.fish.feeding import functional_response, ration
from shallows.models.fish.layout import FISH_DIET, Community, Fish, Hunt, Ledger
from shallows.models.fish.lookup import add_pair_at, pair_at
from shallows.models.fish.mortality import draw_deaths

#: A prey suits hunters from the first kink, fully from the second to the third, and less and less beyond.
STEPS = (4.0, -3.0, -1.0)


@kernel
def sort_by_length(order: np.ndarray, lengths: np.ndarray) -> None:
    """Shell's sort of both, by length and then by slot. Yesterday's order nearly holds, so one pass does."""
    disorder = 0
    for rank in range(1, len(order)):
        disorder += lengths[rank - 1] >= lengths[rank]
    gap = min(disorder, 1) if disorder * 3 < len(order) else len(order) // 3
    while gap >= 1:
        for rank in range(gap, len(order)):
            slot, own, place = order[rank], lengths[rank], rank
            if lengths[rank - gap] < own:
                continue
            while place >= gap and (
                lengths[place - gap] > own or (lengths[place - gap] == own and order[place - gap] > slot)
            ):
                order[place], lengths[place] = order[place - gap], lengths[place - gap]
                place -= gap
            order[place], lengths[place] = slot, own
        gap = 0 if gap == 1 else max(gap // 3, 1)


@kernel
def _line_up(community: Community, fish: Fish, hunt: Hunt, species: int) -> int:
    """List the fish of a species that may hunt today, shortest first. Returns how many they are."""
    place, hungry = community.places[species], False
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        if anywhere(one.piscivory > one.response):
            one.per_length, hungry = share(1.0, one.length), True
    if not hungry:
        return 0
    order, lengths = hunt.order[place.first_pack * WIDTH : place.end_pack * WIDTH], hunt.lengths[species]
    for rank in range(len(order)):
        lengths[rank + 1] = fish.length[order[rank]]
    sort_by_length(order, lengths[1 : len(order) + 1])
    count = 0
    for slot in order:
        hunt.hunters[species, count], lengths[count + 1] = slot, fish.length[slot]
        count += fish.piscivory[slot] > fish.response[slot]
    lengths[count + 1 :] = np.inf
    return count


@kernel
def _kink(taste: Any, kink: int, length: Lanes, largest: float) -> Lanes:
    """The hunter's length at a prey's kink. At that of the `largest` it counts for none, as the dead do."""
    ratio = (0.75 * taste.shortest, taste.shortest, taste.longest)[kink]
    return where(length > 0.0, minimum(ratio * length, largest), largest)


@kernel
def _rank(lengths: np.ndarray, length: Lanes, rank: Lanes) -> Lanes:
    """How many hunters are no longer than this. That is seldom far from yesterday's `rank`."""
    for _ in range(3):
        below, above = pair_at(lengths, rank)
        if not anywhere((length < below) | (length >= above)):
            return rank
        rank += where(length < below, -1.0, where(length >= above, 1.0, 0.0))
    rank, span = 0.0 * rank, len(lengths) - 1
    while span > 1:
        middle = rank + span // 2
        rank, span = where(pair_at(lengths, middle)[0] <= length, middle, rank), span - span // 2
    return rank


@kernel
def _habitat(community: Community, species: int) -> tuple[float, float, float, bool]:
    """The overlap of two fish is 1 + `scale` times the product of their littoral shares above `even`.

    Most hunters keep to their `usual` share. Sums for the rest are needed only if the species `moves`.
    """
    traits, even = community.traits[species], community.littoral_share
    moves = traits.littoral_young != traits.littoral_adult or traits.littoral_old >= 0.0
    return even, 1.0 / (even * (1.0 - even)), traits.littoral_adult, moves


@kernel
def _look(community: Community, fish: Fish, hunt: Hunt, species: int) -> None:
    """Note as `seen` the suitable prey (kg/ha) for each hunter of a species."""
    count, sums, lengths = hunt.hunting[species], hunt.sums, hunt.lengths[species]
    even, scale, usual, moves = _habitat(community, species)
    sums[: count + 1], largest = 0.0, lengths[count]
    for prey in range(len(community.places)):
        taste, place = community.tastes[species, prey], community.places[prey]
        for pack in range(place.first_pack, place.end_pack):
            one = fish.packs[pack]
            if not anywhere(_kink(taste, 0, one.length, largest) < largest):
                continue
            mass = 0.001 * taste.liking * one.granted * one.number * one.weight
            extra = mass * scale * (one.littoral - even)
            mass += (usual - even) * extra
            for kink in range(len(STEPS)):
                at, own = _kink(taste, kink, one.length, largest), hunt.kinks[species][pack][kink]
                if not anywhere(at < largest):
                    break
                own.rank, step = _rank(lengths, at, own.rank), STEPS[kink]
                add_pair_at(sums, own.rank, step * mass, -step * mass * at)
                if moves:
                    add_pair_at(sums[:, 2:], own.rank, step * extra, -step * extra * at)

    a = b = c = d = 0.0
    for rank in range(np.uint64(count)):
        a, b, c, d = a + sums[rank, 0], b + sums[rank, 1], c + sums[rank, 2], d + sums[rank, 3]
        slot = hunt.hunters[species, rank]
        per_length, further = fish.per_length[slot], fish.littoral[slot] - usual
        fish.seen[slot] = max(a + b * per_length + further * (c + d * per_length), 0.0)


@kernel
def _choose(community: Community, fish: Fish, species: int) -> None:
    """Each hunter decides whether fish are its best food, and if so what share of them it takes."""
    place, diet = community.places[species], community.diets[species, FISH_DIET]
    for pack in range(place.first_pack, place.end_pack):
        one = fish.packs[pack]
        response = one.piscivory * functional_response(one.seen, one.length, diet.half_saturation)
        better = response > one.response
        one.diet, one.portion = where(better, FISH_DIET, one.diet), where(better, diet.portion, one.portion)
        wanted = 0.001 * one.number * ration(community, species, response, one)
        one.effort = where(better, minimum(share(wanted, one.seen), 1.0), 0.0)


@kernel
def _beyond(sums: np.ndarray, rank: Lanes, kink: Lanes) -> Lanes:
    """The sum of effort * (1 - kink / length) over the hunters from a rank on."""
    effort, per_length = pair_at(sums, rank)
    return effort - kink * per_length


@kernel
def _expose(community: Community, fish: Fish, hunt: Hunt, species: int) -> None:
    """Note the share of each prey that the hunters of a species ask for."""
    count, sums = hunt.hunting[species], hunt.sums
    even, scale, usual, moves = _habitat(community, species)
    a = b = c = d = 0.0
    sums[count] = 0.0
    for rank in range(count - 1, -1, -1):
        slot = hunt.hunters[species, rank]
        effort, per_length = fish.effort[slot], fish.per_length[slot]
        further = effort * (fish.littoral[slot] - usual)
        a, b, c, d = a + effort, b + effort * per_length, c + further, d + further * per_length
        sums[rank, 0], sums[rank, 1], sums[rank, 2], sums[rank, 3] = a, b, c, d

    largest = hunt.lengths[species, count]
    for prey in range(len(community.places)):
        taste, place = community.tastes[species, prey], community.places[prey]
        for pack in range(place.first_pack, place.end_pack):
            one, effort, extra = fish.packs[pack], 0.0, 0.0
            for kink in range(len(STEPS)):
                at, own = _kink(taste, kink, one.length, largest), hunt.kinks[species][pack][kink]
                if not anywhere(at < largest):
                    break
                effort += STEPS[kink] * _beyond(sums, own.rank, at)
                if moves:
                    extra += STEPS[kink] * _beyond(sums[:, 2:], own.rank, at)
            apart = scale * (one.littoral - even) * ((usual - even) * effort + extra)
            hunt.asked[species][pack].share = taste.liking * maximum(effort + apart, 0.0)


@kernel
def _fall_prey(community: Community, fish: Fish, hunt: Hunt, ledger: Ledger, prey: int, day: int) -> bool:
    """Note the share of each prey that is lost. Returns whether any lost something else than was asked."""
    place, adjusted = community.places[prey], False
    for pack in range(place.first_pack, place.end_pack):
        one, asked = fish.packs[pack], 0.0
        for species in range(len(hunt.hunting)):
            if hunt.hunting[species]:
                asked += hunt.asked[species][pack].share
        one.risk = minimum(asked, 1.0)
        if community.threshold > 0.0 and community.preyed_on[prey]:
            draw_deaths(community, fish, fish.risk, pack, day, 0)
        if anywhere(one.risk != asked):
            one.granted, adjusted = where(one.risk != asked, share(one.risk, asked), 1.0), True
        if not community.preyed_on[prey]:
            one.risk = 0.0
    for species in range(len(hunt.hunting)):
        if hunt.hunting[species]:
            meals = 0.0
            for pack in range(place.first_pack, place.end_pack):
                one = fish.packs[pack]
                meals += hunt.asked[species][pack].share * one.granted * one.number * one.weight
            ledger.meals[species, prey] += 0.001 * total(meals)
    return adjusted


@kernel
def prey_on_fish(community: Community, fish: Fish, hunt: Hunt, ledger: Ledger, day: int) -> None:
    """Note what each predator eats, and as `risk` the share of each prey that it costs."""
    everyone, hunters = range(len(community.places)), 0
    for species in everyone:
        hunt.hunting[species] = _line_up(community, fish, hunt, species)
        hunters += hunt.hunting[species]
        if hunt.hunting[species]:
            _look(community, fish, hunt, species)
            _choose(community, fish, species)
            _expose(community, fish, hunt, species)
    if not hunters:
        return
    adjusted = False
    for prey in everyone:
        adjusted |= _fall_prey(community, fish, hunt, ledger, prey, day)
    for species in everyone:
        if hunt.hunting[species]:
            if adjusted:  # prey were too few, or their loss was drawn: predators eat just what was lost
                _look(community, fish, hunt, species)
            for pack in range(community.places[species].first_pack, community.places[species].end_pack):
                one = fish.packs[pack]
                one.eaten = share(1000.0 * one.effort * one.seen, one.number)
