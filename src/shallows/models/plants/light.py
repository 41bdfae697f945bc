"""Light in the bed, and the photosynthesis that it allows; van Nes et al. 2003, eqs. 3 and 6."""

import math

import numpy as np
from numpy.polynomial import polynomial

from shallows.kernels.compiler import kernel
from shallows.kernels.lanes import Lanes, anywhere, maximum, where
from shallows.kernels.maths import exp
from shallows.models.plants.layout import Parameters, Sites, Work

# Three-point Gaussian integration over 0 to 1.
NEAR, MIDDLE, FAR = 0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15)
OUTER_WEIGHT, MIDDLE_WEIGHT = 5 / 18, 8 / 18


def _over_one_denominator() -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The sum of w·a·u / (1 + a·u) over the half day's three moments, as a ratio of cubics in u."""
    above: np.ndarray = np.zeros(1)
    below: np.ndarray = np.ones(1)
    for moment, weight in ((NEAR, OUTER_WEIGHT), (MIDDLE, MIDDLE_WEIGHT), (FAR, OUTER_WEIGHT)):
        sun = math.sin(math.pi / 2 * moment)
        term = polynomial.polymul(below, [0, weight * sun])
        above = polynomial.polyadd(polynomial.polymul(above, [1, sun]), term)
        below = polynomial.polymul(below, [1, sun])
    return tuple(map(float, above)), tuple(map(float, below))


_ABOVE, _BELOW = _over_one_denominator()


@kernel
def daily_saturation(noon: Lanes) -> tuple[Lanes, Lanes]:
    """The day's mean of I / (I + H), as numerator and denominator, given I / H at noon.

    Division is slow, so fractions are kept apart until they have all been added.
    """
    above = noon * (_ABOVE[1] + noon * (_ABOVE[2] + noon * _ABOVE[3]))
    return above, 1.0 + noon * (_BELOW[1] + noon * (_BELOW[2] + noon * _BELOW[3]))


@kernel
def mean_saturation(noon: Lanes, passing: tuple, ageing: Lanes) -> Lanes:
    """The mean of `daily_saturation` over three depths, which get the shares `passing` of the light.

    `ageing` is the length of the plant over its ageing distance.
    """
    a1, b1 = daily_saturation(noon * passing[0])
    a2, b2 = daily_saturation(noon * passing[1])
    a3, b3 = daily_saturation(noon * passing[2])
    b1, b2, b3 = b1 + b1 * (NEAR * ageing), b2 + b2 * (MIDDLE * ageing), b3 + b3 * (FAR * ageing)
    outer = b1 * b3
    return (OUTER_WEIGHT * (a1 * b3 + a3 * b1) * b2 + MIDDLE_WEIGHT * a2 * outer) / (outer * b2)


@kernel
def canopy_shade(given: Parameters, work: Work, site: Sites, living: int) -> Lanes:
    """The optical depth of the layer that all canopies form together."""
    shade = 0.0
    for slot in work.living[:living]:
        traits = given.traits[work.slots[slot].species]
        shade += traits.specific_extinction * site.cohorts[slot].number * work.shoots[slot].canopy
    return shade


@kernel
def light_along(
    work: Work, living: int, length: Lanes, depth: Lanes, extinction: Lanes, canopy: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The share of the surface's light at three points down a plant; eq. 6."""
    high, middle, low = length * FAR, length * MIDDLE, length * NEAR
    at_bed = canopy + extinction * depth
    t1, t2, t3 = at_bed - extinction * high, at_bed - extinction * middle, at_bed - extinction * low
    for slot in work.living[:living]:
        other = work.shoots[slot]
        t1 += other.shade * maximum(other.length - high, 0.0)
        t2 += other.shade * maximum(other.length - middle, 0.0)
        t3 += other.shade * maximum(other.length - low, 0.0)
    return exp(-t1), exp(-t2), exp(-t3)


@kernel
def catch_light(given: Parameters, work: Work, site: Sites, living: int, depth: Lanes) -> None:
    """Note for each cohort how many grams of a plant's shoot are, in effect, in full light."""
    canopy = canopy_shade(given, work, site, living)
    for slot in work.living[:living]:
        shoot, species = work.shoots[slot], work.species[work.slots[slot].species]
        noon = work.today.noon_light * species.light_use
        passing = light_along(work, living, shoot.length, depth, site.cell.extinction, canopy)
        ageing = shoot.length * species.per_ageing_distance
        shoot.light_factor = mean_saturation(noon, passing, ageing)
        shoot.light = shoot.stem * shoot.light_factor
        if anywhere(shoot.canopy > 0.0):
            passing = exp(-NEAR * canopy), exp(-MIDDLE * canopy), exp(-FAR * canopy)
            shoot.light += shoot.canopy * mean_saturation(noon, passing, 0.0)
            whole = shoot.stem + shoot.canopy
            shoot.light_factor = where(shoot.canopy > 0.0, shoot.light / whole, shoot.light_factor)
