"""A day in the life of the plants, and the loop over days, groups and packs that runs it."""

from shallows.kernels.compiler import entry, kernel
from shallows.kernels.lanes import anywhere, maximum, where
from shallows.kernels.rows import prefetch
from shallows.models.plants import census
from shallows.models.plants.form import shape_the_living
from shallows.models.plants.growth import expose, grow, thin
from shallows.models.plants.layout import Agenda, Days, Ledger, Parameters, Sites, Work
from shallows.models.plants.life_cycle import (
    age_the_banks,
    die_off,
    germinate,
    graze_the_banks,
    is_germination_day,
    read_stages,
    release,
)
from shallows.models.plants.light import catch_light
from shallows.models.plants.mixing import Neighbours, add_along_rows, count_neighbours, mix, note_water
from shallows.models.plants.removal import graze_and_harvest, mow
from shallows.models.plants.water import change_the_water, cleared_extinction, water_depth
from shallows.models.plants.weather import prepare, read_water, read_weather


@kernel
def dawn(given: Parameters, work: Work, site: Sites, ledger: Ledger, agenda: Agenda) -> None:
    """What happens in a cell before its water mixes with that of its neighbours."""
    depth = water_depth(given, work, site)
    site.cell.dry_days = where(depth > 0.0, 0.0, site.cell.dry_days + 1.0)
    age_the_banks(given, site, ledger)
    if agenda.winter_grazing:
        graze_the_banks(given, work, site, ledger)
    if agenda.germination:
        germinate(given, work, site, ledger, depth)
    if agenda.growth:
        change_the_water(given, work, site)
    elif agenda.report:
        site.cell.extinction = cleared_extinction(
            work.today.extinction, given.lake.lake_background_extinction, 0.0
        )


@kernel
def daylight(given: Parameters, work: Work, site: Sites, ledger: Ledger, agenda: Agenda) -> None:
    """The rest of the day."""
    depth = water_depth(given, work, site)
    living = shape_the_living(given, work, site, maximum(depth, 0.0)) if agenda.growth else 0
    if living:
        catch_light(given, work, site, living, where(depth > 0.0, depth, 1.0))
        grow(given, work, site, ledger, living, depth)
        graze_and_harvest(given, work, site, ledger, living, depth)
        mow(given, work, site, ledger, living, depth, agenda.mowing)
        thin(work, site, living)
        release(given, work, site, living)
        die_off(given, work, site, ledger, living)
    if agenda.scoring:
        census.score(given, work, site, ledger, living, depth)
    if agenda.report:
        census.count(given, work, site, ledger, living, depth)


@entry("the plant model")
def live(
    parameters: Parameters, sites: Sites, ledger: Ledger, work: Work, near: Neighbours, days: Days
) -> bool:
    """Take each block of packs, small enough to stay in the cache, through the days. Is any growing at the end?"""
    growing = False
    for group in range(len(sites.cell)):
        given, packs = _parameters_of(parameters, group), len(sites.cell[group])
        prepare(given, work)
        for first in range(0, packs, work.block):
            block = range(first, min(first + work.block, packs))
            growing |= _through_the_days(given, sites, ledger, work, near, days, group, block)
    return growing


@kernel
def _through_the_days(
    given: Parameters,
    sites: Sites,
    ledger: Ledger,
    work: Work,
    near: Neighbours,
    days: Days,
    group: int,
    block: range,
) -> bool:
    growing, patches, mixing = True, len(sites.cell[group][0]), len(near.half_widths) > 0
    for index in range(days.first // 2, (days.stop + 1) // 2):
        day = days.table[index]
        read_water(given, work, day, index)
        germinating = is_germination_day(given, work)
        growing = germinating or (growing and _has_plants(sites, group, block))
        agenda = Agenda(
            germinating,
            growing or near.shared,
            anywhere(work.today.day == given.lake.grazing_winter_day),
            len(given.users) > 0 and anywhere(work.today.scoring > 0.0),
            day.is_report,
            days.mowing[index],
        )
        if 2 * index >= days.first:
            for pack in block:
                for patch in range(patches):
                    site = _site_of(sites, group, pack, patch)
                    dawn(given, work, site, ledger, agenda)
                    if mixing and agenda.growth:
                        note_water(near, pack, patch, site.cell)
        if 2 * index + 1 < days.stop and (agenda.growth or agenda.report or agenda.scoring):
            if agenda.growth:
                read_weather(given, work, day)
                read_stages(given, work, day)
                _meet_the_water(given, sites, work, near, group, block)
            for pack in block:
                for patch in range(patches):
                    if near.shared and pack + 1 < block.stop:
                        _bring_near(_site_of(sites, group, pack + 1, patch))
                    daylight(given, work, _site_of(sites, group, pack, patch), ledger, agenda)
                if growing and agenda.report:
                    site = _site_of(sites, group, pack, 0)
                    census.find_depth_limits(work, site, ledger, water_depth(given, work, site), patches)
        if agenda.report or 2 * index + 2 >= days.stop:
            census.hand_in(ledger, group, day.report - days.table[0].report)
    return growing


@kernel
def _meet_the_water(
    given: Parameters, sites: Sites, work: Work, near: Neighbours, group: int, block: range
) -> None:
    """Mix the cells' water. What follows from their depth is worked out only when the level has changed."""
    mixing = len(near.half_widths) > 0
    if mixing and not near.shared:
        add_along_rows(near)
    if anywhere(sites.exposure[group][block.start][0].water_level != work.today.water_level):
        for pack in block:
            site = _site_of(sites, group, pack, 0)
            expose(given, work, site)
            if mixing:
                count_neighbours(near, pack, site.cell)
    if mixing:
        for pack in block:
            patches = sites.cell[group][pack]
            for patch in range(len(patches)):
                mix(near, pack, patch, patches[patch], patches[0].mixed)


@kernel
def _bring_near(site: Sites) -> None:
    """The cells of a large lake that mixes have left the cache since yesterday."""
    prefetch(site.cell)
    for slot in range(len(site.cohorts)):
        prefetch(site.cohorts[slot])
    for bank in range(len(site.banks)):
        prefetch(site.banks[bank])
    for species in range(len(site.exposure)):
        prefetch(site.exposure[species])


@kernel
def _has_plants(sites: Sites, group: int, block: range) -> bool:
    cohorts = sites.cohorts[group]
    for pack in block:
        for patch in range(len(cohorts[pack])):
            for slot in range(len(cohorts[pack][patch])):
                if anywhere(cohorts[pack][patch][slot].number > 0.0):
                    return True
    return False


@kernel
def _parameters_of(every: Parameters, group: int) -> Parameters:
    return Parameters(
        every.lake[group],
        every.scaling[group],
        every.traits[group],
        every.propagules[group],
        every.cuts[group],
        every.users[group],
        every.hours[group],
        every.linked[group],
    )


@kernel
def _site_of(every: Sites, group: int, pack: int, patch: int) -> Sites:
    return Sites(
        every.cell[group][pack][patch],
        every.cohorts[group][pack][patch],
        every.banks[group][pack][patch],
        every.zones[group][pack],
        every.exposure[group][pack],
    )
