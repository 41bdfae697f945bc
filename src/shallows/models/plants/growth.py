"""Growth, and the deaths that come with living in a stand."""

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import Lanes, anywhere, maximum, minimum, where
from shallows.kernels.maths import falling, power, share
from shallows.kernels.rows import Rows
from shallows.models.plants.layout import Ledger, Parameters, Sites, Work
from shallows.models.plants.water import bicarbonate_factor, water_depth

#: With the highest mortality by waves, this takes all plants in a day.
_HIGHEST_LOSS = 0.5


@kernel
def wave_mortality(depth: Lanes, at_shore: Lanes, half_depth: Lanes, steepness: Lanes) -> Lanes:
    """Daily mortality by waves; van Nes et al. 2003, eq. 5."""
    return at_shore * falling(maximum(depth, 0.0), half_depth, steepness)


@kernel
def expose(given: Parameters, work: Work, site: Sites) -> None:
    """Note each species' mortality by waves and by depth at today's water level."""
    depth = water_depth(given, work, site)
    for index in range(len(given.traits)):
        traits = given.traits[index]
        site.exposure[index].waves = wave_mortality(
            depth, traits.wave_mortality, traits.wave_depth, traits.wave_power
        )
        site.exposure[index].depth = traits.depth_mortality * power(maximum(depth, 0.0), traits.depth_power)
        site.exposure[index].water_level = work.today.water_level


@kernel
def grow(given: Parameters, work: Work, site: Sites, ledger: Ledger, living: int, depth: Lanes) -> None:
    """Photosynthesis, respiration and mortality; eq. 1. In a dry cell all of it stops."""
    for index in range(len(given.traits)):
        traits = given.traits[index]
        work.species[index].bicarbonate_factor = bicarbonate_factor(
            work.today.bicarbonate,
            site.cell.depletion,
            traits.bicarbonate_half_saturation,
            traits.bicarbonate_power,
        )
    wet = where(depth > 0.0, 1.0, 0.0)
    for slot in work.living[:living]:
        index = work.slots[slot].species
        traits, species, account = given.traits[index], work.species[index], ledger.accounts[index]
        cohort, shoot = site.cohorts[slot], work.shoots[slot]

        rate = wet * site.cell.vigour * species.potential * species.bicarbonate_factor
        gross = rate * shoot.light * work.stages[slot].productive
        respired = wet * species.respiration * cohort.weight
        add_growth(cohort, species, account, site.cell.area, gross, respired, wet * traits.reserve_transfer)

        background = wet * minimum(species.mortality + site.exposure[index].depth, _HIGHEST_LOSS)
        waves = wet * site.exposure[index].waves
        take_mortality(cohort, account, site.cell.area, background, waves, shoot.length >= depth)


@kernel
def add_growth(
    cohort: Rows, species: Rows, account: Rows, area: Lanes, gross: Lanes, respired: Lanes, transfer: Lanes
) -> None:
    """Weight gains net growth and a share of the reserve. A net loss lowers the number instead."""
    plants = cohort.number * area
    account.photosynthesis += plants * gross
    account.respired += plants * respired
    net = gross - respired
    if anywhere(net < 0.0):
        starved = share(maximum(-net, 0.0), cohort.weight)
        account.respired += plants * starved * cohort.reserve
        cohort.number -= cohort.number * starved
    released = transfer * cohort.reserve
    gain = maximum(net, 0.0) + released
    cohort.reserve -= released
    cohort.weight += gain
    cohort.reach += gain * species.shoot_share * species.length_per_weight


@kernel
def take_mortality(
    cohort: Rows, account: Rows, area: Lanes, background: Lanes, waves: Lanes, at_surface: Lanes
) -> None:
    """Mortality lowers the weight of plants that reach the surface, and the number of the rest."""
    exposed = area * cohort.number * (cohort.weight + where(at_surface, 0.0, cohort.reserve))
    account.background_loss += exposed * background
    account.wave_loss += exposed * waves
    surviving = 1.0 - (background + waves)
    cohort.weight *= where(at_surface, surviving, 1.0)
    cohort.number *= where(at_surface, 1.0, surviving)


@kernel
def thin(work: Work, site: Sites, living: int) -> None:
    """Too dense a stand loses plants, and the rest get their weight and reserve.

    Eq. 4 allows N = (constant / W)^(2/3) plants. At a biomass B = N·W, that is (constant / B)².
    """
    for slot in work.living[:living]:
        species, cohort = work.species[work.slots[slot].species], site.cohorts[slot]
        biomass = cohort.number * cohort.weight
        crowding = cohort.number * biomass * biomass * species.per_greatest_crowding
        if anywhere(crowding > 1.0):
            enlargement = maximum(crowding, 1.0)
            cohort.number /= enlargement
            cohort.weight *= enlargement
            cohort.reserve *= enlargement
