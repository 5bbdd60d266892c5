"""The central tendency measure: how tightly successive differences cluster round zero."""

import math

import numpy as np

from actiscreen.signal.arrays import Floats, Integers, Mask
from actiscreen_bridge.jit import kernel

RADII = 101
# A point on a circle is inside it, even when the block means behind it were rounded.
_EDGE = 1e-9


@kernel
def _count_radii(values: Floats, first: int, end: int, counts: Integers) -> None:
    for at in range(first, end):
        radius = math.sqrt((values[at + 2] - values[at + 1]) ** 2 + (values[at + 1] - values[at]) ** 2)
        if not math.isnan(radius):
            counts[math.ceil(min(radius - _EDGE, RADII))] += 1


def radius_counts(values: Floats) -> Integers:
    """Count the points (x[k+2]-x[k+1], x[k+1]-x[k]) by the smallest whole radius that holds them.

    The last bin has the points beyond radius 100. No point spans a gap.
    """
    counts = np.zeros(RADII + 1, np.int64)
    _count_radii(values, 0, len(values) - 2, counts)
    return counts


@kernel
def running_radius_counts(values: Floats, block: int, carried: Integers) -> Integers:
    """`radius_counts` of all points so far, as (blocks, 2, bins). `carried` has those before, and is updated.

    A block's first two points reach back before it, so `values` starts two early, and the counts are taken
    after those two points and at the block's end.
    """
    running = np.empty(((len(values) - 2) // block, 2, RADII + 1), np.int64)
    for row in range(len(running)):
        for part, (first, end) in enumerate(((0, 2), (2, block))):
            _count_radii(values, row * block + first, row * block + end, carried)
            for place in range(RADII + 1):
                running[row, part, place] = carried[place]
    return running


@kernel
def radius_counts_within(running: Integers, spans: Integers) -> Integers:
    """The counts within spans of blocks, from `running_radius_counts`."""
    counts = np.zeros(RADII + 1, np.int64)
    for span in range(len(spans)):
        for place in range(RADII + 1):
            counts[place] += running[spans[span, 1] - 1, 1, place] - running[spans[span, 0], 0, place]
    return counts


def within_radius(values: Floats, radius: float) -> Mask:
    """Whether one radius holds each point. It is not compiled, so the measures never wait for numba."""
    steps = np.diff(values)
    radii = np.hypot(steps[1:], steps[:-1])
    within: Mask = radii[radii >= 0] <= radius + _EDGE
    return within


def ctm(counts: Integers) -> Floats:
    """The share of points within each radius 0..100; NaN when there are no points."""
    within = np.add.accumulate(counts)
    shares: Floats = within[:RADII] / (within.item(-1) or np.nan)
    return shares
