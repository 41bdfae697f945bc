"""What the kernel works on. Every field of a row holds one pack of members."""

from typing import NamedTuple

import numpy as np

from shallows.kernels.lanes import WIDTH
from shallows.kernels.rows import Rows, aligned_zeros, packs
from shallows.models.water import parameters

FORCINGS = ("load", "flushing", "grazing", "temperature", "irradiance", "water_level")
#: A day as the scenario has it. In `period` 0 the earlier load and flushing apply, and in 1 the present ones.
DAY = np.dtype(
    [(name, np.float64) for name in FORCINGS]
    + [(name, np.int64) for name in ("period", "report")]
    + [
        (name, np.bool_) for name in ("held", "dredged", "in_summer", "ends_summer", "ends_year", "is_report")
    ],
    align=True,
)
SCALING = tuple(f"{name}_{part}" for name in FORCINGS for part in ("factor", "term"))
#: What follows from a member's values, beside those of `[water]` itself.
BASIN = ("depth", "waves", "replaced", "background", "secchi_constant", "log_release", "log_algae")
#: By the names of the links.
TAKEN = ("resuspended", "filtration", "shoot_cover", "removed")
GIVEN = ("turbidity", "phosphorus")

_QUALITY = ("phosphorus", "chlorophyll", "extinction", "secchi")
STATE = {
    "stocks": ("water", "sediment", "algae"),
    "sums": (*_QUALITY, "days", "year", "year_days"),
    "means": (*_QUALITY, "year"),
    "summers": ("phosphorus",),
}
OUTPUTS = (*parameters.SUMMER, parameters.YEARLY, *parameters.LEVELS, *parameters.FLUXES)
FOUND = tuple(output.name.removeprefix("water.").replace(".", "_") for output in OUTPUTS)


class Members(NamedTuple):
    """Each has a first axis of packs, which the functions of a day no longer see."""

    values: Rows
    scaling: Rows  # by period


class Memory(NamedTuple):
    """The state, in the same way."""

    stocks: Rows
    sums: Rows
    means: Rows
    summers: Rows  # the last first


def packed(fields: tuple[str, ...], values: np.ndarray) -> Rows:
    """[member, ..., field] as [pack, ...]. Spare lanes repeat the last member."""
    count = packs(len(values))
    lanes = values.take(np.arange(count * WIDTH), axis=0, mode="clip")
    data = aligned_zeros(count, *values.shape[1:], WIDTH)
    data[:] = lanes.reshape(count, WIDTH, *values.shape[1:]).transpose(0, *range(2, data.ndim), 1)
    return Rows(fields, data)


def unpacked(data: np.ndarray, members: int) -> np.ndarray:
    """[pack, ..., lane] as [member, ...]."""
    return data.transpose(0, -1, *range(1, data.ndim - 1)).reshape(-1, *data.shape[1:-1])[:members]
