"""Seeds and tubers spreading from their parent's cell; thesis eq. 4.3."""

import numpy as np

from shallows.core.grid import Geometry
from shallows.kernels.threads import thread_count

#: 90% of a half-normal distance is within this many standard deviations.
RADIUS_IN_SIGMAS = 1.6448536269514722
#: Less than 1e-11 goes further than this many.
_REACH_IN_SIGMAS = 7


def landing_shares(geometry: Geometry, radius: float) -> np.ndarray:
    """The share of what leaves the middle of a cell that lands in each cell around it.

    The density is singular at zero, so it is integrated over each cell: exactly over distance,
    and by Gauss's rule over direction. What would land beyond the raster is left out.
    """
    sigma = radius / RADIUS_IN_SIGMAS
    edges = []
    for size, cells in zip(geometry.cell_size[::-1], geometry.inside.shape, strict=True):
        reach = min(int(np.ceil(_REACH_IN_SIGMAS * sigma / size)), cells - 1)
        edges.append((np.arange(reach + 1) + 0.5) * size / sigma)
    if geometry.transect:  # what drifts along the shore is made up for by what drifts in
        edges[0] = np.array([1e3])
    y, x = np.meshgrid(*edges, indexing="ij")
    quadrant = np.diff(np.diff(_triangle(x, y) + _triangle(y, x), axis=0, prepend=0), prepend=0)
    quadrant[0] *= 2  # the middle row and column reach into two quadrants
    quadrant[:, 0] *= 2
    half = np.hstack([quadrant[:, :0:-1], quadrant])
    return np.maximum(np.vstack([half[:0:-1], half]), 0)


def _triangle(base: np.ndarray, height: np.ndarray) -> np.ndarray:
    """The share that lands in the triangle (0, 0), (base, 0), (base, height), in sigmas."""
    from scipy.special import erf

    # With direction = arctan(sinh(t)), the far side is at base·cosh(t): smooth even near 90°.
    span = np.arcsinh(height / base)
    total = np.zeros_like(base)
    for node, weight in zip(*np.polynomial.legendre.leggauss(48), strict=True):
        secant = np.cosh(span * (node + 1) / 2)
        total += weight * erf(base * secant / np.sqrt(2)) / secant
    return total * span / (4 * np.pi)


def disperse(geometry: Geometry, shares: np.ndarray, drifting: np.ndarray) -> np.ndarray:
    """Where the drifting mass of each cell lands. What is missing from the sum went ashore."""
    from scipy import fft

    reach = np.array(shares.shape) // 2
    shape = tuple(fft.next_fast_len(int(n), True) for n in geometry.inside.shape + reach)
    cells, raster, wrapped = np.nonzero(geometry.inside), np.zeros(shape), np.zeros(shape)
    raster[cells] = drifting
    wrapped[np.ix_(*(np.arange(-n, n + 1) % size for n, size in zip(reach, shape, strict=True)))] = shares
    with fft.set_workers(thread_count()):
        # The shares are symmetric, so their spectrum is real.
        landed = fft.irfft2(fft.rfft2(raster) * fft.rfft2(wrapped).real, shape)[cells]
    # The transform leaves rounding noise everywhere, from which plants would come up in time.
    return np.where(landed > 1e-13 * drifting.max(), landed, 0.0)
