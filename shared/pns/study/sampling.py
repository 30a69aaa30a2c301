"""Latin hypercube samples (McKay, Beckman and Conover, 1979) that can be added to later.

Of N samples, each parameter has one in each of N equally likely slices of its distribution.
"""

import hashlib
import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from pns.study.variations import Distribution

TICKS = 2**32  # a share is held in four bytes, since a million samples may have dozens of parameters
BLOCK = 4096
DIGITS = 10  # of a sample; more would only lengthen the tables


def samples(name: str, distribution: Distribution, seed: int, totals: Sequence[int]) -> Iterator[float]:
    """`totals` are the numbers of samples that were asked for over time. A larger one keeps the earlier.

    Each parameter draws from a stream of its own, so the order of the flags changes nothing.
    """
    stream = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
    ticks = np.empty(0, np.uint32)
    for total in totals:
        ticks = _extended(ticks, total, np.random.Generator(np.random.PCG64([seed, stream, total])))
    for start in range(0, len(ticks), BLOCK):
        for value in _quantiles(distribution, (ticks[start : start + BLOCK] + 0.5) / TICKS).tolist():
            yield float(f"{value:.{DIGITS}g}")


def _extended(ticks: NDArray[np.uint32], total: int, random: np.random.Generator) -> NDArray[np.uint32]:
    """If the total is a multiple of the earlier one, the new samples fill the slices that are still empty.

    Otherwise they are a Latin hypercube of their own, since filling only some slices would bias them.
    """
    count, is_empty = total - len(ticks), np.ones(total, bool)
    is_empty[((ticks + 0.5) / TICKS * total).astype(np.int64)] = False
    if len(ticks) and total % len(ticks) == 0 and is_empty.sum() == count:
        slices, of = np.flatnonzero(is_empty), total
    else:
        slices, of = np.arange(count), count
    # Only `random` is used, as numpy may change how its other methods draw.
    slices = slices[np.argsort(random.random(count), kind="stable")]
    margin = of / TICKS  # keeps a share in its slice when it is cut to ticks
    shares = (slices + margin + (1 - 2 * margin) * random.random(count)) / of
    return np.concatenate([ticks, (shares * TICKS).astype(np.uint32)])


def _quantiles(distribution: Distribution, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    if distribution.shape == "uniform":
        low, high = distribution.arguments
        return low + (high - low) * shares
    if distribution.shape == "triangular":
        low, mode, high = distribution.arguments
        rising = low + np.sqrt(shares * (high - low) * (mode - low))
        falling = high - np.sqrt((1 - shares) * (high - low) * (high - mode))
        return np.where(shares * (high - low) < mode - low, rising, falling)
    mean, deviation = distribution.arguments
    scores: NDArray[np.float64] = np.array(list(map(NormalDist().inv_cdf, shares.tolist())))
    if distribution.shape == "normal":
        return mean + deviation * scores
    variance = 2 * math.log(math.hypot(1, deviation / mean))  # of the logarithm
    return mean * np.exp(math.sqrt(variance) * scores - variance / 2)
