"""Everything that is derived from the samples and never changes afterwards."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from actiscreen.engine.grid import Grid
from actiscreen.signal import ctm, statistics
from actiscreen.signal.arrays import Floats, Integers, Mask
from actiscreen.signal.minutes import DAY_MIN, block_means, channel_rates
from actiscreen.signal.spectrogram import stft_columns
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.ring import Ring, SampleRing
from actiscreen_models.inputs import CHANNELS, WindowSpec

# A day, and a block of the coarsest series that begins before it.
_HELD_S = (DAY_MIN + 30) * 60


class Track:
    """Rows at absolute positions, each computed once, when first asked for, and kept in a ring.

    `compute(first, end)` must depend on positions alone, which makes results independent of chunking.
    Only the rows of a `running` track depend on those before, so an earlier start computes them all again.
    """

    def __init__(
        self,
        capacity: int,
        compute: Callable[[int, int], NDArray[Any]],
        row_shape: tuple[int, ...] = (),
        dtype: DTypeLike = np.float64,
        running: bool = False,
    ) -> None:
        self._ring = Ring(capacity, row_shape, dtype)
        self._compute, self._running = compute, running
        self._first = self._end = 0

    def view(self, first: int, end: int) -> NDArray[Any]:
        """Valid until later rows are asked for; not to be written to."""
        if not self._first <= first <= self._end:
            if self._end - self._ring.capacity <= first < self._first <= end and not self._running:
                self._ring.write(first, self._compute(first, self._first))
            else:
                self._end = first
            self._first = first
        if end > self._end:
            self._ring.write(self._end, self._compute(self._end, end))
            self._first, self._end = max(self._first, end - self._ring.capacity), end
        return self._ring.view(first, end)


class Tracks:
    """The tracks of a ring of samples, each made when first used. Positions are the grid's.

    No `compute` refers to `self`: that cycle would keep the rings until the next full garbage collection.
    """

    def __init__(self, grid: Grid, samples: SampleRing, axes: int) -> None:
        self.grid, self.samples, self.axes = grid, samples, axes
        self._tracks: dict[Hashable, Track] = {}

    def _track(
        self,
        key: Hashable,
        step_s: int,
        compute: Callable[[int, int], NDArray[Any]],
        row_shape: tuple[int, ...] = (),
        dtype: DTypeLike = np.float64,
        running: bool = False,
    ) -> Track:
        if key not in self._tracks:
            self._tracks[key] = Track(_HELD_S // step_s, compute, row_shape, dtype, running)
        return self._tracks[key]

    def series(self, epoch_s: int, channel: str, step_s: int) -> Track:
        """Block means in counts per second. `vm` is the norm at `epoch_s`, which may exceed the stream's."""
        key = ("series", epoch_s, channel, step_s)
        if key in self._tracks:
            return self._tracks[key]
        if step_s % epoch_s or epoch_s % self.grid.epoch_s:
            raise InputError(
                f"a {step_s} s series cannot be made from {max(epoch_s, self.grid.epoch_s)} s epochs"
            )
        if step_s > epoch_s:
            finest, block = self.series(epoch_s, channel, epoch_s), step_s // epoch_s
            return self._track(
                key, step_s, lambda first, end: block_means(finest.view(first * block, end * block), block)
            )
        column = self.axes if channel == "vm" else CHANNELS.index(channel)
        if channel != "vm" and column >= self.axes:
            raise InputError(f"the recording has one axis, so there is no {channel}")
        samples, grid = self.samples, self.grid

        def compute(first: int, end: int) -> Floats:
            epochs = samples.read(
                first * epoch_s // grid.epoch_s - grid.origin, end * epoch_s // grid.epoch_s - grid.origin
            )
            return channel_rates(epochs, grid.epoch_s, epoch_s, column)

        return self._track(key, step_s, compute)

    def running_radius_counts(self, epoch_s: int, channel: str, step_s: int) -> Track:
        """Per minute, two CTM histograms of all points so far. Only differences of its rows have meaning."""
        if track := self._tracks.get(("radii", epoch_s, channel, step_s)):
            return track
        series, block = self.series(epoch_s, channel, step_s), 60 // step_s
        carried = np.zeros(ctm.RADII + 1, np.int64)

        def compute(first: int, end: int) -> Integers:
            return ctm.running_radius_counts(series.view(first * block - 2, end * block), block, carried)

        return self._track(
            ("radii", epoch_s, channel, step_s), 60, compute, (2, len(carried)), np.int64, running=True
        )

    def power_sums(self, epoch_s: int, channel: str, step_s: int) -> Track:
        """Per minute, the sums that moments are made from."""
        if track := self._tracks.get(("powers", epoch_s, channel, step_s)):
            return track
        series, block = self.series(epoch_s, channel, step_s), 60 // step_s

        def compute(first: int, end: int) -> Floats:
            return statistics.block_power_sums(series.view(first * block, end * block), block)

        return self._track(("powers", epoch_s, channel, step_s), 60, compute, (statistics.POWERS,))

    def stft(self, spec: WindowSpec) -> Track:
        """STFT columns; column c begins at epoch c x hop."""
        series = self.series(spec.epoch_s, spec.channel, spec.epoch_s)

        def compute(first: int, end: int) -> NDArray[np.float32]:
            values = series.view(first * spec.hop, (end - 1) * spec.hop + spec.segment)
            return stft_columns(values, spec.segment, spec.hop, spec.fft)

        return self._track(("stft", spec), spec.hop * spec.epoch_s, compute, spec.shape[:1], np.float32)

    def usable_windows(self, spec: WindowSpec) -> Track:
        """Whether window w, which begins at epoch w x stride, has enough samples and enough power."""
        if track := self._tracks.get(("usable", spec)):
            return track
        series = self.series(spec.epoch_s, spec.channel, spec.epoch_s)

        def compute(first: int, end: int) -> Mask:
            thirds = statistics.block_power_sums(
                series.view(first * spec.stride, (end + 2) * spec.stride), spec.stride
            )
            observed, _, squares = (thirds[:-2] + thirds[1:-1] + thirds[2:]).T[:3]
            usable: Mask = (3 * observed >= 2 * spec.samples) & (squares > spec.min_power * observed)
            return usable

        return self._track(("usable", spec), spec.stride * spec.epoch_s, compute, (), bool)
