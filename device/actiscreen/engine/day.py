"""One day as the models see it."""

from copy import copy
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiscreen.engine.fragment_series import FineSeries, gather, recent_days
from actiscreen.engine.tracks import Tracks
from actiscreen.engine.wear_day import WearDay
from actiscreen.features.families import Family
from actiscreen.features.names import RELATIVE, SeriesKey
from actiscreen.features.plan import plan_for
from actiscreen.features.series import Minutes, Series
from actiscreen.signal.arrays import Floats, Integers, Mask, count, runs, shifted
from actiscreen.signal.fragments import FRAGMENTS, fragment_mask
from actiscreen.signal.rest import dozing_from
from actiscreen.signal.spectrogram import log_image, windows_within
from actiscreen.signal.statistics import quantiles
from actiscreen_bridge.samples import RecordingInfo
from actiscreen_models.inputs import COLUMNS, Network, WindowSpec
from actiscreen_reasons import N_

_NIGHT = N_("a night's rest")
_AWAITED = {
    **dict.fromkeys(("day", "wake"), N_("an hour awake")),
    **dict.fromkeys(("rest", "rest1", "rest2", "rest3"), _NIGHT),
    "morning": N_("a morning"),
    "afternoon": N_("an afternoon"),
}
_FIRST_SCORE_MIN = 60
_ENOUGH_OBSERVED_MIN = 30
_BATCH = 64
# A day is scored for the last time when it is settled, well after the running score has left it.
_KEPT_SCORES_MIN = 2 * 24 * 60


@dataclass
class ScoredWindows:
    """A network's output for each window that it has seen, and stacked for those last asked for."""

    known: dict[int, NDArray[np.float32]] = field(default_factory=dict)
    latest: list[int] = field(default_factory=list)
    stacked: NDArray[np.float32] = field(default_factory=lambda: np.empty((0, 2), np.float32))


class SeriesValues(NamedTuple):
    """The families computed on a series. They hold for every day in which it has these spans and scale."""

    basis: tuple[bytes, float]
    by_family: dict[Family, Floats]


@dataclass(frozen=True)
class DaySource:
    """What all days of a stream share. Features are made at `epoch_s`, which may exceed the stream's."""

    info: RecordingInfo
    tracks: Tracks
    epoch_s: int
    window_scores: dict[tuple[WindowSpec, Network], ScoredWindows] = field(default_factory=dict)
    latest_values: dict[SeriesKey, SeriesValues] = field(default_factory=dict)


class Day:
    """It reads the tracks as asked, so use it before pushing more. `first` and `end` are the grid's minutes.

    `history` ends with the day's own minutes. The hours of a night that is not trusted are in no fragment
    but the whole day.
    """

    def __init__(self, source: DaySource, day: WearDay, history: Minutes) -> None:
        self._source, self._tracks, self._history = source, source.tracks, history
        self.wear_day, self.minutes = day, day.minutes
        self.first, self.end = (day.grid.first_minute + row for row in (day.rows.start, day.rows.stop))
        self.age, self.sex = source.info.age, source.info.sex
        self.wear_min, self.flaws, self.complete = day.wear_min, day.flaws, day.valid
        self._rest = [shifted(part.rows, -day.rows.start) for part in day.rest if part.is_trusted]
        self._asleep = day.minutes.resting.copy()
        # What may yet turn out to be sleep is not taken for waking.
        if not (self.complete or day.rest):
            self._asleep[dozing_from(day.minutes.worn_counts("vm"), day.minutes.minute_of_day) :] = True
        self._spans: dict[str, Integers] = {}
        self._series: dict[SeriesKey, Series] = {}
        self._scales: dict[str, float] = {}
        self._values: dict[SeriesKey, dict[Family, Floats]] = {}

    @property
    def start(self) -> datetime:
        return self.wear_day.start

    def without(self, left_out: Mask) -> "Day":
        """The same day, as valid as it was and with the same rest, but with some minutes not worn."""
        day = copy(self)
        day.minutes = replace(self.minutes, worn=self.minutes.worn & ~left_out)
        day._spans, day._series, day._scales, day._values = {}, {}, {}, {}
        return day

    def _mask(self, fragment: str) -> Mask:
        return fragment_mask(
            fragment, self.minutes.worn, self._asleep, self.minutes.minute_of_day, self._rest
        )

    def spans(self, fragment: str) -> Integers:
        """A fragment's worn minutes on the grid, as rows of (first, end)."""
        if fragment not in self._spans:
            self._spans[fragment] = runs(self._mask(fragment)) + self.first
        return self._spans[fragment]

    def series(self, key: SeriesKey) -> Series:
        if key not in self._series:
            self._series[key] = self._make_series(*key)
        return self._series[key]

    def _make_series(self, fragment: str, step_s: int, channel: str) -> Series:
        plain = channel.removesuffix(RELATIVE)
        source = (self._source.epoch_s, plain, step_s)
        if step_s < 60 and plain == channel:
            return FineSeries(self._tracks, source, self.first, self.spans(fragment), self.minutes)
        first_block = self.first * 60 // step_s
        blocks = self._tracks.series(*source).view(first_block, self.end * 60 // step_s)
        values = gather(blocks, first_block, self.spans(fragment), step_s)
        if plain != channel:
            values *= self._relative_scale(plain)
        return Series(values, step_s, self.minutes, partial(recent_days, self._history, plain))

    def _relative_scale(self, channel: str) -> float:
        if channel not in self._scales:
            (busy,) = quantiles(self.series(SeriesKey("day", 60, channel)).values, (0.9,))
            self._scales[channel] = 100 / busy if busy > 0 else np.nan
        return self._scales[channel]

    def _known_values(self, key: SeriesKey) -> dict[Family, Floats]:
        """As a running day moves on, its rest stays the same while the wearer is awake, and the reverse."""
        if key.fragment == "day":  # some of its families read more than the series
            return {}
        plain = key.channel.removesuffix(RELATIVE)
        basis = (
            self.spans(key.fragment).tobytes(),
            1.0 if plain == key.channel else self._relative_scale(plain),
        )
        latest = self._source.latest_values.get(key)
        if latest is None or latest.basis != basis:
            latest = self._source.latest_values[key] = SeriesValues(basis, {})
        return latest.by_family

    def _family_values(self, family: Family, key: SeriesKey) -> Floats:
        if (known := self._values.get(key)) is None:
            known = self._values[key] = self._known_values(key)
        if (values := known.get(family)) is None:
            values = known[family] = np.asarray(family.compute(self.series(key)), np.float64)
        return values

    def features(self, names: tuple[str, ...]) -> Floats:
        return plan_for(names).compute(self._family_values)

    def _observed_min(self, fragment: str) -> int:
        return count(self._mask(fragment) & self.minutes.observed)

    @property
    def awake_min(self) -> int:
        """Worn and observed."""
        return self._observed_min("wake")

    def awaited(self, names: tuple[str, ...]) -> str | None:
        """An hour awake, and some part of the day that the features use. Models take the rest as average."""
        if self.complete:
            return None
        worn_awake_min = count(self._mask("wake"))
        if worn_awake_min < _FIRST_SCORE_MIN or self.awake_min < _ENOUGH_OBSERVED_MIN:
            return _AWAITED["wake"]
        needed = [fragment for fragment in FRAGMENTS if fragment in plan_for(names).fragments]
        if needed and all(self._observed_min(fragment) < _ENOUGH_OBSERVED_MIN for fragment in needed):
            return _AWAITED[needed[0]]
        return None

    def windows(self, spec: WindowSpec, fragment: str) -> list[int]:
        """The usable windows that lie wholly within a fragment. Window w begins at epoch w x stride."""
        stride_s = spec.stride * spec.epoch_s
        first, end = -(-self.first * 60 // stride_s), self.end * 60 // stride_s - 2
        if end <= first:
            return []
        usable = self._tracks.usable_windows(spec.within(fragment)).view(first, end)
        return windows_within(self.spans(fragment), stride_s, usable, first)

    def window_start(self, spec: WindowSpec, window: int) -> datetime:
        return self._tracks.grid.clock.time_at(
            window * spec.stride * spec.epoch_s - self._tracks.grid.origin * self._tracks.grid.epoch_s
        )

    def images(self, spec: WindowSpec, windows: list[int]) -> NDArray[np.float32]:
        """Log spectrograms, as (windows, 1, frequencies, columns)."""
        images = np.empty((len(windows), 1, *spec.shape), np.float32)
        if windows:
            hop_s, columns_apart = spec.hop * spec.epoch_s, spec.stride // spec.hop
            first = -(-self.first * 60 // hop_s)
            columns = self._tracks.stft(spec).view(first, max(windows) * columns_apart + COLUMNS)
            for image, window in zip(images, windows, strict=True):
                at = window * columns_apart - first
                image[0] = log_image(columns[at : at + COLUMNS], spec.relative)
        return images

    def network_inputs(self, spec: WindowSpec, fragment: str) -> NDArray[np.float32]:
        """The images behind `window_scores`."""
        if (windows := self.windows(spec, fragment)) or self.complete or fragment != "wake":
            return self.images(spec, windows)
        return self._unfinished_window(spec)

    def _unfinished_window(self, spec: WindowSpec) -> NDArray[np.float32]:
        """The latest columns awake, repeated to fill an image; none if they hold no movement."""
        hop_s, segment_s = spec.hop * spec.epoch_s, spec.segment * spec.epoch_s
        spans = [
            np.arange(-(-first * 60 // hop_s), (end * 60 - segment_s) // hop_s + 1)
            for first, end in self.spans("wake").tolist()
        ]
        awake = np.concatenate([np.empty(0, np.int64), *spans])
        awake = awake[self.minutes.observed[(awake * hop_s + segment_s // 2) // 60 - self.first]][-COLUMNS:]
        if len(awake):
            first = -(-self.first * 60 // hop_s)
            columns = self._tracks.stft(spec).view(first, awake.item(-1) + 1)
            if (filled := columns[np.resize(awake, COLUMNS) - first]).any():
                return np.ascontiguousarray(log_image(filled, spec.relative)[None, None])
        return self.images(spec, [])

    def window_scores(self, spec: WindowSpec, fragment: str, network: Network) -> NDArray[np.float32]:
        """Each whole window goes through each network once, however often the day is rescored."""
        if not (windows := self.windows(spec, fragment)):
            images = self.network_inputs(spec, fragment)
            return network(images) if len(images) else np.empty((0, 2), np.float32)
        if (scored := self._source.window_scores.get((spec, network))) is None:
            scored = self._source.window_scores[spec, network] = ScoredWindows()
        if windows != scored.latest:
            new = [window for window in windows if window not in scored.known]
            for at in range(0, len(new), _BATCH):
                batch = new[at : at + _BATCH]
                scored.known.update(zip(batch, network(self.images(spec, batch)), strict=True))
            oldest = (self.first - _KEPT_SCORES_MIN) * 60 // (spec.stride * spec.epoch_s)
            scored.known = {window: output for window, output in scored.known.items() if window >= oldest}
            scored.latest, scored.stacked = windows, np.array([scored.known[window] for window in windows])
        return scored.stacked
