"""Adding up a pack of cells at the end of a day, so that no array of days by cells is needed."""

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import WIDTH, Lanes, anywhere, maximum, pick, total, where
from shallows.kernels.maths import exp, share
from shallows.models.plants.form import growth_form, weight_above
from shallows.models.plants.layout import Ledger, Parameters, Sites, Work
from shallows.models.shared.welfare import benefit


@kernel
def shoot_cover(layers: Lanes) -> Lanes:
    """The share of the bed under shoots that lie at random, and would cover it this many times."""
    return 1.0 - exp(-layers)


@kernel
def weigh(given: Parameters, work: Work, site: Sites, living: int, depth: Lanes) -> tuple[Lanes, Lanes]:
    """Note each species' biomass and each cohort's length. Return all biomass, and the nuisance."""
    for index in range(len(work.species)):
        work.species[index].biomass = 0.0
    biomass, nuisance = 0.0, 0.0
    for slot in work.living[:living]:
        cohort, index = site.cohorts[slot], work.slots[slot].species
        length, stem, canopy = growth_form(cohort, given.traits[index], work.species[index], depth)
        work.shoots[slot].length = length
        work.species[index].biomass += cohort.number * cohort.weight
        biomass += cohort.number * cohort.weight
        height = maximum(depth - given.lake.lake_nuisance_depth, 0.0)
        if anywhere(length > height):
            nuisance += cohort.number * weight_above(height, length, stem, canopy)
    return biomass, nuisance


@kernel
def count(given: Parameters, work: Work, site: Sites, ledger: Ledger, living: int, depth: Lanes) -> None:
    """Add the cells' levels to today's report."""
    area = site.cell.area
    wet_area, lake = where(depth > 0.0, area, 0.0), ledger.total
    lake.wet_share += wet_area
    lake.local_extinction += wet_area * site.cell.extinction
    for index in range(len(work.species)):
        account, seeds, tubers = ledger.accounts[index], site.banks[2 * index], site.banks[2 * index + 1]
        account.seed_bank += wet_area * seeds.mass
        account.tuber_bank += wet_area * tubers.mass
        account.stock += area * (seeds.mass + tubers.mass + seeds.drifting + tubers.drifting)
    if living == 0:
        return

    biomass, nuisance = weigh(given, work, site, living, depth)
    threshold, layers = given.lake.lake_vegetated_above, 0.0
    for index in range(len(work.species)):
        layers += work.species[index].biomass * work.species[index].per_cover_biomass
    covered = wet_area * shoot_cover(layers)
    lake.shoot_cover += covered
    covered_by_a_layer = share(covered, layers)
    lake.biomass += wet_area * biomass
    lake.nuisance += wet_area * nuisance
    lake.cover += where(biomass > threshold, wet_area, 0.0)
    work.today.vegetated_patches += where(biomass > threshold, 1.0, 0.0)
    for index in range(len(work.species)):
        account, species = ledger.accounts[index], work.species[index]
        standing, vegetated = wet_area * species.biomass, species.biomass > threshold
        account.biomass += standing
        account.cover += where(vegetated, wet_area, 0.0)
        account.shoot_cover += covered_by_a_layer * species.biomass * species.per_cover_biomass
        species.vegetated_patches += where(vegetated, 1.0, 0.0)
        account.temperature_factor += standing * species.temperature_factor
        account.bicarbonate_factor += standing * species.bicarbonate_factor
        account.nutrient_factor += standing * species.nutrient_factor
    for slot in work.living[:living]:
        count_cohort(work, site, ledger, slot, wet_area)


@kernel
def find_depth_limits(work: Work, site: Sites, ledger: Ledger, depth: Lanes, patches: int) -> None:
    """Once a cell's patches are counted: plants reach its depth if they hold at least half of them."""
    reached, half = where(site.cell.area > 0.0, depth, 0.0), 0.5 * patches
    held = work.today.vegetated_patches >= half
    ledger.total.max_depth = maximum(ledger.total.max_depth, where(held, reached, 0.0))
    work.today.vegetated_patches = 0.0
    for index in range(len(work.species)):
        account, species = ledger.accounts[index], work.species[index]
        account.max_depth = maximum(account.max_depth, where(species.vegetated_patches >= half, reached, 0.0))
        species.vegetated_patches = 0.0


@kernel
def count_cohort(work: Work, site: Sites, ledger: Ledger, slot: int, wet_area: Lanes) -> None:
    cohort, stage, shoot = site.cohorts[slot], work.stages[slot], work.shoots[slot]
    account = ledger.accounts[work.slots[slot].species]
    plants = wet_area * cohort.number
    standing, held = plants * cohort.weight, (stage.seeds + stage.tubers) * (1.0 - stage.releasing)
    account.number += plants
    account.length += plants * shoot.length
    account.vegetative_biomass += standing * maximum(1.0 - held, 0.0)
    account.light_factor += standing * shoot.light_factor
    account.stock += site.cell.area * cohort.number * (cohort.weight + cohort.reserve)


@kernel
def score(given: Parameters, work: Work, site: Sites, ledger: Ledger, living: int, depth: Lanes) -> None:
    """Add a day of the welfare season: each group's benefit from each cell's own plants."""
    biomass, nuisance = weigh(given, work, site, living, depth)
    area = where(depth > 0.0, site.cell.area * work.today.scoring, 0.0)
    ledger.total.hindrance += area * nuisance
    for index in range(len(given.users)):
        group = given.users[index]
        unwanted = nuisance if work.minds_nuisance[index] else biomass
        ledger.benefits[index].benefit += area * benefit(
            biomass, unwanted, group.rises_at, group.falls_at, group.power
        )


@kernel
def hand_in(ledger: Ledger, group: int, report: int) -> None:
    """Move what the lanes hold to their members' report."""
    sums = ledger.sums[group]
    for index in range(len(ledger.entries)):
        lanes = ledger.entries[index].value
        if ledger.by_member:
            for member in range(len(sums)):
                sums[member, report, index] += pick(lanes, member)
        elif ledger.is_limit[index]:
            for lane in range(WIDTH):
                sums[0, report, index] = max(sums[0, report, index], pick(lanes, lane))
        else:
            sums[0, report, index] += total(lanes)
        ledger.entries[index].value = 0.0
