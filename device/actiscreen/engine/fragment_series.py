"""A fragment's series, read from the tracks."""

from functools import cached_property

import numpy as np

from actiscreen.engine.tracks import Tracks
from actiscreen.features.series import RECENT_DAYS, Minutes, Series
from actiscreen.signal import ctm, statistics
from actiscreen.signal.arrays import Floats, Integers
from actiscreen.signal.minutes import DAY_MIN

_GAP = np.full(1, np.nan)


def gather(blocks: Floats, first_block: int, spans: Integers, step_s: int) -> Floats:
    """The blocks that lie wholly within spans of minutes, with a gap between spans."""
    parts = []
    for first, end in spans.tolist():
        if len(own := blocks[-(-first * 60 // step_s) - first_block : end * 60 // step_s - first_block]):
            parts += [_GAP, own]
    return np.concatenate(parts[1:]) if parts else np.empty(0)


class FineSeries(Series):
    """A series finer than a minute. It is too long to rescan, so sums come from per-minute tracks."""

    def __init__(
        self, tracks: Tracks, source: tuple[int, str, int], first: int, spans: Integers, minutes: Minutes
    ) -> None:
        self.step_s, self.minutes = source[2], minutes
        self._tracks, self._source, self._spans = tracks, source, spans
        self._first, self._end = first, first + len(minutes)

    @cached_property
    def values(self) -> Floats:
        first, end = self._first * 60 // self.step_s, self._end * 60 // self.step_s
        return gather(self._tracks.series(*self._source).view(first, end), first, self._spans, self.step_s)

    def radius_counts(self) -> Integers:
        running = self._tracks.running_radius_counts(*self._source).view(self._first, self._end)
        return ctm.radius_counts_within(running, self._spans - self._first)

    def power_sums(self) -> Floats:
        by_minute = self._tracks.power_sums(*self._source).view(self._first, self._end)
        return statistics.power_sums_within(by_minute, self._spans - self._first)


def recent_days(minutes: Minutes, channel: str) -> tuple[Floats, Integers]:
    """See `RecentDays`. They end where `minutes` do."""
    recent = minutes.within(range(len(minutes) - RECENT_DAYS * DAY_MIN, len(minutes)))
    before = (RECENT_DAYS * DAY_MIN - len(recent), 0)
    return np.pad(recent.worn_counts(channel), before, constant_values=np.nan), np.pad(
        recent.minute_of_day, before
    )
