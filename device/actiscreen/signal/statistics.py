"""Moments from sums that add up across blocks, and quantiles."""

import numpy as np

from actiscreen.signal.arrays import Floats, Integers
from actiscreen_bridge.jit import kernel

POWERS = 5
# Below this share of the squared mean, a variance is rounding error: the series is constant.
_CONSTANT = 1e-11


def power_sums(values: Floats) -> Floats:
    """The sums of the 0th to 4th powers of the observed values."""
    observed = values[values == values]
    squares = observed * observed
    return np.array([len(observed), observed.sum(), squares.sum(), squares @ observed, squares @ squares])


@kernel
def block_power_sums(values: Floats, block: int) -> Floats:
    sums = np.zeros((len(values) // block, POWERS))
    for row in range(len(sums)):
        for value in values[row * block : (row + 1) * block]:
            term = 1.0
            for power in range(POWERS if value == value else 0):
                sums[row, power] += term
                term *= value
    return sums


@kernel
def power_sums_within(by_block: Floats, spans: Integers) -> Floats:
    sums = np.zeros(POWERS)
    for span in range(len(spans)):
        for row in range(spans[span, 0], spans[span, 1]):
            for power in range(POWERS):
                sums[power] += by_block[row, power]
    return sums


def moments(sums: Floats) -> Floats:
    """Mean, sample SD, skewness, excess kurtosis and SD/mean, as SciPy has them. NaN where undefined."""
    count, *totals = sums.tolist()
    if not count:
        return np.full(5, np.nan)
    mean, second, third, fourth = (total / count for total in totals)
    variance, skewness, kurtosis = second - mean**2, np.nan, np.nan
    if variance > _CONSTANT * mean**2:
        skewness = (third - 3 * mean * second + 2 * mean**3) / variance**1.5
        kurtosis = (fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4) / variance**2 - 3
    else:
        variance = 0.0
    sd = (variance * count / (count - 1)) ** 0.5 if count > 1 else np.nan
    return np.array([mean, sd, skewness, kurtosis, sd / mean if mean else np.nan])


def quantiles(values: Floats, shares: tuple[float, ...]) -> list[float]:
    """Linearly interpolated, as NumPy's, over the observed values; NaN when there are none."""
    # NumPy's vectorised sort, which puts NaN last, beats a compiled selection at every length used here.
    ordered = np.sort(values)
    last = int(ordered.searchsorted(np.nan)) - 1
    if last < 0:
        return [np.nan] * len(shares)
    found = []
    for share in shares:
        below, fraction = divmod(share * last, 1)
        low, high = ordered.item(int(below)), ordered.item(min(int(below) + 1, last))
        found.append(low + (high - low) * fraction)
    return found
