"""What the kernel works on. Every field of a row holds one pack of lanes.

Lanes that share their parameters form a group: the cells of one member or, where the lake is a
single cell, one pack of members.
"""

from typing import NamedTuple

import numpy as np

from shallows.kernels.rows import Rows
from shallows.models.plants import outputs

FORCINGS = ("temperature", "irradiance", "extinction", "bicarbonate", "nutrient", "water_level", "phosphorus")

#: What other parts of the lake give: extinction that is added, the share filtered away, and phosphorus.
LINKED = ("added", "filtered", "phosphorus")

#: A day as the scenario has it, before a member's own scaling.
DAY = np.dtype(
    [(name, np.float64) for name in ("day_of_year", "last_years_length", *FORCINGS)]
    + [("report", np.int64), ("is_report", np.bool_)],
    align=True,
)
#: What a cohort's slot holds. Older generations of a bank follow its youngest.
SLOT = np.dtype([(name, np.int64) for name in ("species", "bank", "generation")])

# State. `reach` is the length that a cut plant has grown back to.
COHORT = ("number", "weight", "reserve", "reach")
BANK = ("mass", "drifting")
# A patch of a cell. `vigour` multiplies photosynthesis, and `mixed` cells share their water with it.
CELL = ("depth", "area", "vigour", "dry_days", "extinction", "depletion", "mixed")
# A species' mortality in a cell, and the water level for which that holds.
EXPOSURE = ("waves", "depth", "water_level")

# Worked out as the day goes.
SCALING = tuple(f"{name}_{part}" for name in (*FORCINGS, "depth") for part in ("factor", "term"))
TODAY = (*FORCINGS, "day", "hours", "noon_light", "harvesting", "grazing", "scoring", "vegetated_patches")
SPECIES = (
    *("log_half_temperature", "log_q10", "shoot_share", "per_shoot_share", "length_per_weight"),
    *("per_clearing_biomass", "per_depletion_biomass", "light_use", "per_ageing_distance"),
    *("per_greatest_crowding", "per_cover_biomass"),
    *("temperature_factor", "nutrient_factor", "potential", "respiration", "mortality"),
    *("shoots", "bicarbonate_factor", "biomass", "vegetated_patches"),
)
STAGE = ("seeds", "tubers", "productive", "releasing", "dying")
SHOOT = ("length", "stem", "canopy", "shade", "light", "light_factor")

# Sums over area. The model divides them to get its outputs.
ACCOUNT = tuple(output.name for output in outputs.LEVELS + outputs.GAINS + outputs.LOSSES)
TOTAL = (
    "biomass",
    "cover",
    "shoot_cover",
    "max_depth",
    "nuisance",
    "local_extinction",
    "wet_share",
    "hindrance",
)


class Parameters(NamedTuple):
    """Each has a first axis of groups, which the functions of a day no longer see."""

    lake: Rows
    scaling: Rows
    traits: Rows  # by species
    propagules: Rows  # by bank: seeds and tubers of the first species, then of the next
    cuts: Rows  # by mowing
    users: Rows  # by welfare group
    hours: Rows  # by day of the year
    linked: Rows  # by day; empty unless other parts of the lake change the open water


class Sites(NamedTuple):
    """Each has first axes of groups, packs and patches, which the functions of a day no longer see."""

    cell: Rows
    cohorts: Rows
    banks: Rows
    zones: Rows  # harvest, then each mowing; the same for all patches
    exposure: Rows  # by species; the same for all patches


class Ledger(NamedTuple):
    """Sums by lane since the last report, and the sums of the reports by member."""

    accounts: Rows  # by species
    total: Rows
    benefits: Rows  # by welfare group
    entries: Rows  # the memory of those three, field after field
    is_limit: np.ndarray  # [entry]: a depth limit is the greatest of its lanes, not their sum
    sums: np.ndarray  # [group, member, report, entry]; a group of cells has one member
    by_member: bool


class Work(NamedTuple):
    """A thread's own notes, and the facts that shape the model."""

    today: Rows
    species: Rows
    stages: Rows  # by cohort
    shoots: Rows  # by cohort
    living: np.ndarray  # the cohorts that have plants in the present pack
    slots: np.ndarray
    minds_nuisance: np.ndarray  # by welfare group
    holling: int
    block: int  # so many packs at a time go through the days


class Days(NamedTuple):
    """A stretch of days, and the halves of them to live through: half 0 is the first dawn, and 1 its daylight."""

    table: np.ndarray  # of DAY
    mowing: np.ndarray  # [day, mowing]
    first: int
    stop: int


class Agenda(NamedTuple):
    """What happens today in any lane of a block. In winter that is next to nothing."""

    germination: bool
    growth: bool
    winter_grazing: bool
    scoring: bool
    report: bool
    mowing: np.ndarray  # by mowing: whether its `days` or `dates` name today
