"""Block means and minute counts."""

import numpy as np

from actiscreen.signal.arrays import Floats

DAY_MIN = 1440


def block_means(values: Floats, block: int) -> Floats:
    """The mean of each `block` rows of counts, by column. A block is a gap unless half were observed."""
    if block == 1:
        return values
    starts = np.arange(0, len(values) - block + 1, block)
    whole = values[: len(starts) * block]
    seen = np.add.reduceat(whole == whole, starts, dtype=np.float64)
    seen[seen < block / 2] = np.nan
    return np.add.reduceat(np.fmax(whole, 0), starts) / seen


def magnitude(axes: Floats) -> Floats:
    """The Euclidean norm of each row: `vm`."""
    norms: Floats = np.sqrt(np.einsum("ij,ij->i", axes, axes))
    return norms


def block_counts(epochs: Floats, block: int) -> Floats:
    """Whole counts in each block of epochs. A part-observed block is scaled up to its whole length."""
    return np.rint(block_means(epochs, block) * block)


def channel_rates(epochs: Floats, own_s: int, epoch_s: int, column: int) -> Floats:
    """Counts a second in each `epoch_s`. The column after the axes is their norm."""
    axes = block_means(epochs, epoch_s // own_s)
    return (axes[:, column] if column < axes.shape[1] else magnitude(axes)) / own_s
