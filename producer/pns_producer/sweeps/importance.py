"""Which parameters matter most."""

import math

import numpy as np
from numpy.typing import NDArray

FEWEST = 8  # scenarios; in fewer, any parameter seems to explain anything
MOST_GROUPS = 50


def explained_share(values: NDArray[np.float64], optimum: NDArray[np.float64]) -> float:
    """The share of the optimum's variance that this parameter explains alone: Pearson's correlation ratio.

    It estimates the first-order Sobol index, and so does not ask the optimum to be linear in the parameter.
    """
    count, deviations = len(values), optimum - optimum.mean()
    total = float(np.square(deviations).sum())
    if total <= count * (1e-12 * float(np.abs(optimum).max())) ** 2:
        return 0.0
    levels, groups = np.unique(values, return_inverse=True)
    most = min(MOST_GROUPS, math.isqrt(count))
    is_pooled = len(levels) > most and len(levels) * 2 > count
    if is_pooled or len(levels) > MOST_GROUPS:
        groups = groups * most // len(levels)
    sizes = np.bincount(groups)
    between = float((np.square(np.bincount(groups, deviations)) / sizes).sum())
    if is_pooled:  # take off what chance alone would explain
        between -= (len(sizes) - 1) * (total - between) / (count - len(sizes))
    return min(max(between / total, 0.0), 1.0)


def importance_of(
    names: list[str], values: NDArray[np.float64], optimum: NDArray[np.float64]
) -> dict[str, float]:
    """Largest first. Empty if too few scenarios have an optimum."""
    is_optimal = ~np.isnan(optimum)
    if is_optimal.sum() < FEWEST:
        return {}
    shares = {
        name: explained_share(values[is_optimal, column], optimum[is_optimal])
        for column, name in enumerate(names)
    }
    return dict(sorted(shares.items(), key=lambda named: -named[1]))
