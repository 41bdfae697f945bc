"""What can be wrong with a plant scenario even though each value is in its range."""

import numpy as np

from shallows.core.errors import InputError
from shallows.core.settings import Settings
from shallows.models.plants.parameters import BANKS


def check(settings: Settings) -> list[str]:
    """Refuse what cannot work, and return notes on what will work but may surprise."""
    labels = settings.labels("plants")
    if not labels:
        raise InputError('[plants] has no species. Add [plants.chara] with species = "Chara aspera".')
    grid = settings["lake.depth"]
    if not np.any(grid.depth + settings["lake.water_level"].mean > 0):
        raise InputError("lake.depth: no cell is under water at the mean lake.water_level.")
    if settings["harvest.holling"] == 1 and settings["harvest.rate"] > 1:
        raise InputError("harvest.rate is a share of the biomass with holling = 1, so at most 1.")
    for label in settings.labels("mowing"):
        _check_mowing(settings, f"mowing.{label}")
    notes = [note for label in labels for note in _check_species(settings, f"plants.{label}")]
    if grid.geometry is None and grid.cells > 1:
        for path in spatial_paths(settings):
            if settings[path] > 0:
                raise InputError(
                    f"{path} needs a map or a slope: the classes of a depth-area table have no "
                    "neighbours. Set it to 0."
                )
    return notes


def spatial_paths(settings: Settings) -> list[str]:
    """The parameters by which cells affect each other."""
    radii = [f"plants.{x}.{bank}.radius" for x in settings.labels("plants") for bank in BANKS]
    return ["lake.mixing_distance", *radii]


def _check_species(settings: Settings, table: str) -> list[str]:
    def value(key: str) -> float:
        return settings[f"{table}.{key}"]

    if value("root_fraction") + value("seeds.fraction") + value("tubers.fraction") >= 1:
        raise InputError(
            f"{table}: root_fraction, seeds.fraction and tubers.fraction leave nothing to "
            "photosynthesise. Together they must stay below 1."
        )
    if value("nutrient_half_saturation") > 0 and settings["lake.nutrient"] is None:
        raise InputError(f"{table}.nutrient_half_saturation needs lake.nutrient. Give that too.")
    notes = []
    for bank in BANKS:
        if value(f"{bank}.end_age") < value(f"{bank}.start_age"):
            raise InputError(f"{table}.{bank}.end_age is before its start_age.")
        age_at_release = (value("release_day") - value(f"{bank}.germination_day")) % 365
        if value(f"{bank}.fraction") > 0 and age_at_release >= value("max_age"):
            notes.append(f"{table}: plants from {bank} die before release_day, so leave nothing")
    return notes


def _check_mowing(settings: Settings, table: str) -> None:
    if all(settings[f"{table}.{key}"] is None for key in ("day", "days", "dates")):
        raise InputError(f"{table} needs a time: give day, days or dates.")
    if all(settings[f"{table}.{key}"] is None for key in ("height", "below_surface")):
        raise InputError(f"{table} needs height (above the bed) or below_surface.")
