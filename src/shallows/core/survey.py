"""Fish as a survey found them."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Survey:
    """Lengths (cm), and for each the number (1/ha) or, if `by_mass`, the biomass (kg/ha)."""

    lengths: np.ndarray
    amounts: np.ndarray
    by_mass: bool = False
