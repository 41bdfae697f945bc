"""Zebra mussels, which settle where few fish stir the bed, and filter the algae out."""

import math

import numpy as np

from shallows.core.compiler import entry


@entry()
def settle(traits: np.ndarray, density: np.ndarray, disturbing: np.ndarray, found: np.ndarray) -> None:
    """Logistic growth to a capacity that fish lower. `disturbing` and `found` are [member, day]."""
    for member in range(len(density)):
        own = traits[member]
        gain = math.expm1(own.growth_rate)
        for day in range(disturbing.shape[1]):
            capacity = own.capacity / (1.0 + (disturbing[member, day] / own.tolerated_fish) ** own.power)
            settled = density[member] + own.settlement
            found[member, day] = density[member] = settled * (1.0 + gain) / (1.0 + gain * settled / capacity)


def filtered_share(traits: np.ndarray, density: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """The share of the extinction above background that is gone, where algae renew as they are filtered."""
    flushing = density * traits["filtration"] / depth
    return traits["algal_share"] * flushing / (flushing + traits["algal_renewal"])
