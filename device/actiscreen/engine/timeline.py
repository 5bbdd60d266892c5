"""The one owner of wear, nights and days. Scores, measures and training all slice it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actiscreen.engine.grid import Grid
from actiscreen.engine.nights import Night, NightJudge, Review, is_on_wrist
from actiscreen.engine.wear_day import VALID_DAY_MIN, RestPart, WearDay
from actiscreen.features.series import Minutes
from actiscreen.signal import nonwear
from actiscreen.signal.arrays import Mask, mask_of, overlap, shifted
from actiscreen.signal.minutes import DAY_MIN, block_counts, magnitude
from actiscreen.signal.rest import REST_RULES, FoundNight, Movement, RestRules, find_rests, is_nap
from actiscreen.signal.sleep import SADEH_REACH_MIN, sadeh
from actiscreen_bridge.clock import MINUTE_S
from actiscreen_bridge.ring import SampleRing
from actiscreen_bridge.samples import Chunk, Recording, RecordingInfo

# Each midnight settles the 24 hours up to the noon before, with this much in view on each side of them.
_MARGIN_MIN = DAY_MIN // 2
# A day that ends just after one noon is settled with the next, and its samples must still be there.
_HELD_MIN = 2 * DAY_MIN + _MARGIN_MIN + 15
# What is not settled is laid out at every fifth minute of the clock. Later minutes go on as the last did.
_LAYOUT_EVERY_MIN = 5
_LAID_OUT_FLAGS = ("worn", "resting", "moving", "napping")
_LONGEST_EPOCH_S = 2 * MINUTE_S
# Days on a table have no waking level of their own, so they take this share of the highest before them.
_CARRIED_LEVEL_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Timeline:
    """A recording minute by minute, as if it ended here. Row 0 is the minute that its start is in.

    `moving` minutes are above the noise floor. `wear_start` is the length if it was never worn.
    """

    grid: Grid
    minutes: Minutes
    moving: Mask
    napping: Mask
    wear_start: int
    nights: tuple[Night, ...]

    def time_at(self, row: int) -> datetime:
        return self.grid.time_at_row(row)

    def within(self, rows: range) -> Minutes:
        return self.minutes.within(rows)

    @cached_property
    def wear(self) -> range:
        """From the first wear to the last. Handling after the last is left out, as it is before the first."""
        after_min = nonwear.first_wear(
            self.moving[::-1], self.minutes.worn[::-1], self.minutes.observed[::-1]
        )
        return range(self.wear_start, max(len(self.minutes) - after_min, self.wear_start))

    def day_rows(self, however_short: bool = False) -> list[range]:
        """Each 24 hours from the start of wear. A last part-day is left out if it is too short to be valid.

        Where that leaves none, the only day keeps the time before wear, which explains why it is not valid.
        """
        length = len(self.minutes)
        if length - self.wear_start < VALID_DAY_MIN:
            return [range(max(length - DAY_MIN, 0), length)]
        firsts = range(self.wear_start, length if however_short else length - VALID_DAY_MIN + 1, DAY_MIN)
        return [range(first, min(first + DAY_MIN, length)) for first in firsts]

    @cached_property
    def days(self) -> tuple[WearDay, ...]:
        return tuple(map(self.day, self.day_rows()))

    def last_24_hours(self) -> WearDay:
        """Without the time before wear began, unless there is no other."""
        length = len(self.minutes)
        return self.day(
            range(max(length - DAY_MIN, self.wear_start if self.wear_start < length else 0), length)
        )

    def day(self, rows: range) -> WearDay:
        rest = tuple(
            RestPart(part, night.is_trusted_in(rows), night.review == "moved", night.is_no_night)
            for night in self.nights
            if (part := overlap(night.rows, rows))
        )
        return WearDay(
            self.grid, rows, self.within(rows).copy(), self.napping[rows.start : rows.stop].copy(), rest
        )

    def copy(self) -> "Timeline":
        return replace(
            self, minutes=self.minutes.copy(), moving=self.moving.copy(), napping=self.napping.copy()
        )


def part_until(chunk: Chunk, epoch: int) -> Chunk:
    """What brings a stream to exactly `epoch`: the chunk's start, or the gap before it."""
    part = chunk.between(0, epoch)
    return part if chunk.first < epoch else Chunk(epoch, part.counts, part.missing)


class TimelineStream:
    """Takes chunks in order. What is settled never changes, and only the rest is laid out again.

    Nothing depends on how the stream is cut, or on when it is looked at. It keeps the latest samples, and
    a row for each minute. A two-minute epoch is shared evenly between its minutes.
    """

    def __init__(self, info: RecordingInfo, rules: RestRules = REST_RULES) -> None:
        self.info, self._rules = info, rules
        self.grid = grid = Grid(info.clock, MINUTE_S if info.epoch_s == _LONGEST_EPOCH_S else info.epoch_s)
        self._split = info.epoch_s // grid.epoch_s
        self.samples = SampleRing(_HELD_MIN * MINUTE_S // grid.epoch_s, info.axes)
        self._columns: dict[str, NDArray[Any]] = {
            "counts": np.empty((0, info.axes + 1)),
            "minute_of_day": np.empty(0, np.int64),
            **{name: np.empty(0, np.bool_) for name in ("observed", "asleep", *_LAID_OUT_FLAGS)},
        }
        self._length = self._settled_end = self._window_first = 0
        self._settled_nights: list[Night] = []
        self._settled_wear_start: int | None = None
        self._level = self._highest_level = 0.0
        self._ended_at: int | None = None
        self._laid_out: Timeline | None = None
        self._latest: Timeline | None = None

        corrections, origin_s = info.corrections, grid.origin * grid.epoch_s - grid.first_minute * MINUTE_S
        self._device_off = [
            range(*((origin_s + epoch * info.epoch_s + MINUTE_S // 2) // MINUTE_S for epoch in span))
            for span in info.off_wrist
        ]
        self._marked_off = list(map(grid.rows_of, corrections.not_worn))
        self._marked_worn = list(map(grid.rows_of, corrections.worn))
        self._reviewed: dict[range, Review] = dict.fromkeys(
            map(grid.rows_of, corrections.accepted_nights), "accepted"
        )
        self._reviewed.update(dict.fromkeys(map(grid.rows_of, corrections.rest), "moved"))

    @property
    def span_min(self) -> int:
        """The whole minutes so far."""
        return self.grid.minute_of(self.samples.end) - self.grid.first_minute

    @property
    def settled_days(self) -> int:
        """How many of the timeline's days will not change any more."""
        start = self._settled_wear_start
        return 0 if start is None else (self._settled_end - start) // DAY_MIN

    def next_pause(self, every_min: int | None = None) -> int:
        """The epoch at which more will next be settled, or the stream span a multiple of `every_min`."""
        end = self.grid.first_minute + self.span_min
        left_min = DAY_MIN - end % DAY_MIN
        if every_min:
            left_min = min(left_min, every_min - self.span_min % every_min)
        return self.grid.epoch_at(end + left_min)

    def feed(self, chunk: Chunk, every_min: int | None = None) -> Iterator[None]:
        """Take a chunk, pausing at each `next_pause`. Epochs that it skips are missing."""
        if (split := self._split) > 1:
            chunk = Chunk(chunk.first * split, chunk.counts.repeat(split, 0), chunk.missing.repeat(split))
        while (pause := self.next_pause(every_min)) <= chunk.end:
            self.samples.push(part_until(chunk, pause))
            chunk = chunk.between(pause, chunk.end)
            if (self.grid.first_minute + self.span_min) % DAY_MIN == 0:
                self._settle()
            yield
        self.samples.push(chunk)

    def push(self, chunk: Chunk) -> None:
        for _ in self.feed(chunk):
            pass

    def rest_of_minute(self) -> Chunk:
        """A gap that completes the minute in which the stream ended."""
        end = self.samples.end
        until = self.grid.epoch_at(self.grid.minute_of(end - 1) + 1) if end else 0
        return Chunk(until // self._split, np.empty((0, self.info.axes), np.int32), np.empty(0, bool))

    def end_here(self) -> None:
        """Lay out the last few minutes too, without waiting for the next five to be full."""
        self._ended_at, self._latest = self.span_min, None

    def timeline(self) -> Timeline:
        """Up to the last whole minute. It shares the stream's arrays: `copy` it to keep it past a push."""
        if self._latest is None or self._length < self.span_min:
            self._add_minutes()
            end = self._length - (self.grid.first_minute + self._length) % _LAYOUT_EVERY_MIN
            if end <= 0 or self._length == self._ended_at:
                end = self._length
            if self._laid_out is None or len(self._laid_out.minutes) != end:
                self._laid_out = self._lay_out(end)
            for name in _LAID_OUT_FLAGS:
                self._columns[name][end : self._length] = self._columns[name][end - 1 : end]
            start = self._laid_out.wear_start
            self._latest = self._view(
                self._length, start if start < end else self._length, self._laid_out.nights
            )
        return self._latest

    def _settle(self) -> None:
        timeline = self.timeline()
        if (noon := self._length - _MARGIN_MIN) <= 0:
            return
        begun = (night for night in timeline.nights if self._settled_end <= night.rows.start < noon)
        self._settled_nights += begun
        self._settled_end = max([noon, *(night.rows.stop for night in self._settled_nights[-1:])])
        self._window_first = max(noon - _MARGIN_MIN, 0)
        if math.isfinite(self._level):
            self._highest_level = max(self._highest_level, self._level)
        if timeline.wear_start + DAY_MIN <= self._settled_end:
            self._settled_wear_start = timeline.wear_start

    def _add_minutes(self) -> None:
        grid, columns, first, end = self.grid, self._columns, self._length, self.span_min
        if end > len(columns["counts"]):
            for name, column in columns.items():
                # Most rules read one axis, so each is kept in one piece.
                columns[name] = np.asfortranarray(np.resize(column, (end + DAY_MIN, *column.shape[1:])))
        minutes = grid.first_minute + first, grid.first_minute + end
        epochs = self.samples.read(*map(grid.epoch_at, minutes))
        axes = block_counts(epochs, MINUTE_S // grid.epoch_s) / self._split
        columns["counts"][first:end, :-1], columns["counts"][first:end, -1] = axes, magnitude(axes)
        columns["observed"][first:end] = axes[:, 0] >= 0
        columns["minute_of_day"][first:end] = grid.minutes_of_day(*minutes)
        # Sadeh looks both ways, so the last few minutes are scored afresh.
        again, seen = max(first - SADEH_REACH_MIN, 0), max(first - 2 * SADEH_REACH_MIN, 0)
        columns["asleep"][again:end] = sadeh(columns["counts"][seen:end, 0])[again - seen :]
        self._length = end

    def _view(self, end: int, wear_start: int, nights: tuple[Night, ...]) -> Timeline:
        columns = {name: column[:end] for name, column in self._columns.items()}
        moving, napping = columns.pop("moving"), columns.pop("napping")
        if wear_start:
            columns["worn"] = columns["worn"].copy()
            columns["worn"][:wear_start] &= ~columns["observed"][:wear_start]
        return Timeline(self.grid, Minutes(**columns), moving, napping, wear_start, nights)

    def _lay_out(self, end: int) -> Timeline:
        found = self._find_wear_and_nights(end)
        if (start := self._settled_wear_start) is None:
            raw = self._view(end, 0, ())
            start = nonwear.first_wear(raw.moving, raw.minutes.worn, raw.minutes.observed)
        timeline = self._view(end, start, ())
        judge = NightJudge(self.info, self.grid, timeline.minutes, timeline.moving)
        nights = (*self._settled_nights, *(judge.night(night, review) for night, review in found))
        return replace(timeline, nights=tuple(night for night in nights if night.rows.stop > start))

    def _find_wear_and_nights(self, end: int) -> list[tuple[FoundNight, Review | None]]:
        """Writes the flags of the minutes that are not settled, and gives the nights that begin in them."""
        first, length = self._window_first, end - self._window_first
        counts = self._columns["counts"][first:end, -1]

        def mask(spans: list[range]) -> Mask:
            return mask_of((shifted(rows, -first) for rows in spans), length)

        surely_worn = mask(self._marked_worn)
        off = mask(self._marked_off) | (mask(self._device_off) & ~surely_worn)
        vm = nonwear.without_idle_counts(np.where(off, np.nan, counts))
        self._level = nonwear.waking_level(vm, _CARRIED_LEVEL_SHARE * self._highest_level)
        floor = nonwear.WEAR_RULES.noise_floor_share * self._level
        moving = vm > floor
        periods = nonwear.still_periods(vm, moving | surely_worn)
        off |= nonwear.surely_off(periods, moving) & (vm >= 0) & ~surely_worn
        vm[off] = np.nan

        clock = self._columns["minute_of_day"][first:end]
        known = [*self._reviewed, *(night.rows for night in self._settled_nights[-2:])]
        movement = Movement(vm, clock, self._level, floor, is_on_wrist(self.info))
        found, lulls = find_rests(movement, [shifted(rows, -first) for rows in known], self._rules)
        open_rows = range(self._settled_end, end)
        nights: list[tuple[FoundNight, Review | None]] = [
            (night._replace(rows=rows), None)
            for night in found
            if len(rows := overlap(shifted(night.rows, first), open_rows)) * 2 > len(night.rows)
        ]
        for reviewed, review in self._reviewed.items():
            if max(reviewed.start, 0) in open_rows and (rows := overlap(reviewed, open_rows)):
                nights.append((FoundNight(rows), review))
        resting = mask([night.rows for night, _ in nights])
        worn = ~(off | (mask_of((period.rows for period in periods), length) & (vm >= 0) & ~resting))
        napping = mask_of((rows for rows in lulls if is_nap(rows, moving, worn, self._rules)), length)
        for name, flags in zip(_LAID_OUT_FLAGS, (worn, resting, moving, napping), strict=True):
            self._columns[name][self._settled_end : end] = flags[self._settled_end - first :]
        return sorted(nights, key=lambda night: night[0].rows.start)


def timeline_of(recording: Recording, rules: RestRules = REST_RULES) -> Timeline:
    stream = TimelineStream(recording.info, rules)
    stream.push(recording.as_chunk())
    stream.push(stream.rest_of_minute())
    stream.end_here()
    return stream.timeline()
