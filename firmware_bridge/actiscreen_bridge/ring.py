"""Preallocated ring buffers, addressed by absolute position."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from actiscreen_bridge.errors import InputError
from actiscreen_bridge.samples import Chunk


class Ring:
    """The latest `capacity` rows of an endless array. Rows are kept twice, so every span is one view."""

    def __init__(self, capacity: int, row_shape: tuple[int, ...], dtype: DTypeLike) -> None:
        self.capacity = capacity
        self._rows = np.zeros((2 * capacity, *row_shape), dtype)
        self._copies = self._rows.reshape(2, capacity, *row_shape)

    def write(self, first: int, rows: NDArray[Any]) -> None:
        """Store at most `capacity` rows at positions from `first`."""
        at = first % self.capacity
        if (room := self.capacity - at) < len(rows):
            self._copies[:, : len(rows) - room] = rows[room:]
            rows = rows[:room]
        self._copies[:, at : at + len(rows)] = rows

    def view(self, first: int, end: int) -> NDArray[Any]:
        at = first % self.capacity
        return self._rows[at : at + end - first]


class SampleRing:
    """The latest `capacity` epochs of a stream. Chunks come in order; epochs they skip are missing."""

    def __init__(self, capacity: int, axes: int) -> None:
        self._counts = np.full((capacity, axes), -1, np.int32)
        self._one_epoch = (1, axes)
        self.end = 0

    def push(self, chunk: Chunk) -> None:
        # A live link's usual chunk, which comes every second.
        if chunk.first == self.end and chunk.counts.shape == self._one_epoch:
            self._counts[self.end % len(self._counts)] = -1 if chunk.missing.item() else chunk.counts
            self.end += 1
            return
        if chunk.first < self.end:
            raise InputError(
                f"a chunk begins at epoch {chunk.first}, but the stream is already at {self.end}"
            )
        if chunk.counts.shape[1] != self._counts.shape[1]:
            raise InputError(f"a chunk has {chunk.counts.shape[1]} axes, its stream {self._counts.shape[1]}")
        first = max(self.end, chunk.end - len(self._counts))
        rows, kept = (
            np.full((chunk.end - first, self._counts.shape[1]), -1, np.int32),
            chunk.between(first, chunk.end),
        )
        rows[kept.first - first :] = kept.counts
        rows[kept.first - first :][kept.missing] = -1
        for place, part in self._places(first, chunk.end):
            self._counts[place] = rows[part]
        self.end = chunk.end

    def read(self, first: int, end: int) -> NDArray[np.float64]:
        """A copy of epochs `first` to `end`: NaN where missing, before the start, or yet to come."""
        if max(first, 0) < self.end - len(self._counts):
            raise LookupError(f"epoch {first} has left the ring, which ends at {self.end}")
        at = first % len(self._counts)
        # A live stream's usual request: the latest minute, in one piece.
        if 0 <= first <= end <= self.end and len(own := self._counts[at : at + end - first]) == end - first:
            return np.where(own < 0, np.nan, own)
        counts = np.full((end - first, self._counts.shape[1]), np.nan)
        held = counts[max(-first, 0) :]
        for place, part in self._places(max(first, 0), min(end, self.end)):
            held[part] = self._counts[place]
        counts[counts < 0] = np.nan
        return counts

    def _places(self, first: int, end: int) -> list[tuple[slice, slice]]:
        """Where the epochs lie in the ring, and among themselves: in two parts if they wrap round."""
        at, length = first % len(self._counts), max(end - first, 0)
        room = min(len(self._counts) - at, length)
        return [(slice(at, at + room), slice(room)), (slice(length - room), slice(room, length))]
