"""The profile of the waking hours: 36 plain measures of minute counts, none of which depends on their scale.

Counts are shares of their own 90th percentile. No measure grows with the length of the series, and the 5 and
15 minute means slide, so the profile of part of a day moves smoothly into that of the whole.
"""

import math

import numpy as np

from actiscreen.signal.arrays import Floats
from actiscreen.signal.statistics import quantiles
from actiscreen_bridge.jit import kernel

SPANS_MIN = (1, 5, 15)
BOUT_LEVELS = (10, 25, 50)
RADII = (5, 10, 20, 40, 80)
PER_SPAN = ("p25", "p50", "p75", "skewness", "kurtosis", "zeros", "lag1", "step")
PARAMETERS = (
    *(f"{measure}-{span}min" for span in SPANS_MIN for measure in PER_SPAN),
    "p99-1min",
    *(f"{state}-bout={level}" for level in BOUT_LEVELS for state in ("active", "still")),
    *(f"ctm={radius}" for radius in RADII),
)
_QUARTILES = (0.25, 0.5, 0.75)
# Whole counts often lie exactly on a level, and rounding must not decide their side.
_EDGE = 1e-9


@kernel
def _sliding_means(minutes: Floats, span: int) -> Floats:
    """The mean of every `span` minutes in a row; NaN if it would cross a gap."""
    means = np.zeros(max(len(minutes) - span + 1, 0))
    for offset in range(span):
        for at in range(len(means)):
            means[at] += minutes[at + offset]
    for at in range(len(means)):
        means[at] /= span
    return means


@kernel
def _shape(means: Floats, span: int) -> tuple[float, float, float, float, float]:
    """`PER_SPAN` from the skewness on. Neighbours are a whole span apart, so that they share no minute."""
    count = total = zeros = second = third = fourth = pairs = products = steps = 0.0
    for value in means:
        if value >= 0:
            count, total, zeros = count + 1, total + value, zeros + (value == 0)
    mean = total / count
    for at, value in enumerate(means):
        if value >= 0:
            square = (value - mean) * (value - mean)
            second, third, fourth = second + square, third + square * (value - mean), fourth + square * square
            earlier = means[at - span] if at >= span else math.nan
            if earlier >= 0:
                pairs, steps = pairs + 1, steps + abs(value - earlier)
                products += (value - mean) * (earlier - mean)
    variance = second / count if second > _EDGE * mean * mean else math.nan
    skewness, log_kurtosis = third / count / variance**1.5, math.log(fourth / count / (variance * variance))
    return skewness, log_kurtosis, zeros / count, products / pairs / variance, steps / pairs


@kernel
def _log_mean_run(minutes: Floats, low: float, high: float) -> float:
    """Of minutes over `low` and up to `high`. A gap ends a run. With no run, it is as short as one can be."""
    length = runs = 0
    was_within = False
    for value in minutes:
        is_within = (low < value) & (value <= high)
        length, runs = length + is_within, runs + (is_within > was_within)
        was_within = is_within
    return math.log(length / runs) if length else 0.0


@kernel
def _share_within(minutes: Floats, radius: float) -> float:
    within = points = 0
    for at in range(len(minutes) - 2):
        later, earlier = minutes[at + 2] - minutes[at + 1], minutes[at + 1] - minutes[at]
        square = later * later + earlier * earlier
        within, points = within + (square <= radius * radius), points + (square >= 0)
    return within / points


def profile(minutes: Floats) -> Floats:
    """A value for each of `PARAMETERS`. All are NaN unless a tenth of the minutes have movement."""
    *quartiles, busy, highest = quantiles(minutes, (*_QUARTILES, 0.9, 0.99))
    if not busy > 0:
        return np.full(len(PARAMETERS), np.nan)
    values: list[float] = []
    for span in SPANS_MIN:
        means = minutes
        if span > 1:
            means = _sliding_means(minutes, span)
            quartiles = quantiles(means, _QUARTILES)
        *shape, step = _shape(means, span)
        values += *[each / busy for each in quartiles], *shape, step / busy
    values.append(highest / busy)
    for level in BOUT_LEVELS:
        cut = busy * (level / 100 + _EDGE)
        values += _log_mean_run(minutes, cut, math.inf), _log_mean_run(minutes, -math.inf, cut)
    return np.array(values + [_share_within(minutes, busy * (radius / 100 + _EDGE)) for radius in RADII])
