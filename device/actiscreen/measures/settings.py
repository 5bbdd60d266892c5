"""The child against themselves: movement at school, after school and on free days, and by the hour.

The published difference between children with and without ADHD lies in structured hours (De Crescenzo et
al., Sleep Med Rev 26, 2016). There are no wrist norms for a lesson, so these figures describe one child.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean, stdev
from typing import Literal

import numpy as np

from actiscreen.engine.timeline import Timeline
from actiscreen.features.series import Minutes
from actiscreen.signal.arrays import Floats, Mask, mask_of, runs
from actiscreen.signal.ctm import within_radius
from actiscreen_bridge.timetable import Hours, Timetable
from actiscreen_reasons import N_, Reason, ReasonCode

Setting = Literal["school", "after_school", "free_day"]
SETTING_NAMES: dict[Setting, str] = {
    "school": N_("At school"),
    "after_school": N_("Before and after school"),
    "free_day": N_("Free days"),
}
# Mean counts a minute for each hour of the clock, sleep included. None where too little of it was worn.
Hourly = tuple[float | None, ...]

STILL_COUNTS_PER_MIN = 100
# Less than this of a setting, or of an hour, says too little about it.
LEAST_MIN = 30
# A day's own ratio of school to home needs this much of both, and an interval needs so many such days.
_LEAST_CONTRAST_MIN, _LEAST_CONTRAST_DAYS = 120, 3


class NoSettings(ReasonCode):
    NO_TIMETABLE = N_("school and home are not compared: the school hours are not stated")
    SOME_DAYS = N_("it is not stated whether there was school on {dates}, so the settings leave that out")
    NOT_AT_SCHOOL = N_("the watch was not worn during school hours")


class _Words(ReasonCode):
    ROUGH = N_("{percent:+.0f}% at school against the rest of the day; too few days for an interval")
    CONTRAST = N_(
        "{percent:+.0f}% at school against the rest of the day (95% interval {low:+.0f}% to {high:+.0f}%)"
    )


@dataclass(frozen=True)
class Movement:
    """Of the worn and observed `minutes` of one setting. `days` had at least `LEAST_MIN` of them.

    A calm minute is one under the median of the recording's waking minutes, and `longest_calm_min` is the
    mean of each day's longest run of them. `ctm` is at a radius of `counts_per_min`, so it has no scale.
    """

    days: int
    minutes: int
    counts_per_min: float
    still_share: float
    longest_calm_min: float
    ctm: float | None

    @property
    def hours(self) -> float:
        return self.minutes / 60


@dataclass(frozen=True)
class Contrast:
    """How much more the child moved at school than in the other waking hours of school days.

    The 95% interval is Student's, on the logarithms of the ratios of so many `days`.
    """

    percent: float
    low: float | None
    high: float | None
    days: int

    @property
    def level(self) -> Literal["less", "more"] | None:
        """None unless the whole interval lies on one side."""
        if self.low is None or self.high is None or self.low <= 0 <= self.high:
            return None
        return "more" if self.low > 0 else "less"

    @property
    def in_words(self) -> Reason:
        if self.low is None:
            return _Words.ROUGH(percent=self.percent)
        return _Words.CONTRAST(percent=self.percent, low=self.low, high=self.high)


@dataclass(frozen=True)
class _BySetting:
    """`after_school` is all the waking rest of a school day. `awake` needs no timetable."""

    school: Movement | None
    after_school: Movement | None
    free_day: Movement | None
    awake: Movement | None
    hourly: Hourly

    def items(self) -> Iterator[tuple[Setting, Movement]]:
        return ((setting, movement) for setting in SETTING_NAMES if (movement := getattr(self, setting)))


@dataclass(frozen=True)
class SettingsDay(_BySetting):
    """One calendar date, however little of it was worn."""

    date: date
    rows: range
    is_school_day: bool | None


@dataclass(frozen=True)
class Settings(_BySetting):
    """All the days' minutes together. Each hour of a profile is the mean of the days that have it."""

    days: tuple[SettingsDay, ...]
    school_day_hourly: Hourly
    free_day_hourly: Hourly
    school_against_home: Contrast | None
    reasons: tuple[Reason, ...]


def _school_mask(minutes: Minutes, hours: Hours | None) -> Mask:
    """Which of one date's minutes lie in its school hours, by the clock on the wall."""
    mask = np.zeros(len(minutes), np.bool_)
    for first, end in hours or ():
        mask |= (first <= minutes.minute_of_day) & (minutes.minute_of_day < end)
    return mask


def lesson_mask(minutes: Minutes, hours: Hours | None) -> Mask:
    """Those of them that were worn. Naps stay in, since a quiet lesson can look like one."""
    return _school_mask(minutes, hours) & minutes.seen_worn & ~minutes.resting


def measure_settings(
    timeline: Timeline, dates: Sequence[tuple[date, range]], timetable: Timetable, unfound: Iterable[range]
) -> Settings:
    """`dates` are the calendar days to use, each with its rows.

    `unfound` are the rows in which a night was due and none was found. Sleep there must not pass for waking.
    """
    minutes = timeline.minutes
    awake = minutes.seen_worn & ~(minutes.resting | timeline.napping | mask_of(unfound, len(minutes)))
    calm_counts = float(np.median(minutes.vm[awake])) if awake.any() else 0.0

    days = []
    series: dict[str, list[Floats]] = {name: [] for name in (*SETTING_NAMES, "awake")}
    for day, rows in dates:
        own, is_school_day = slice(rows.start, rows.stop), timetable.is_school_day(day)
        day_minutes, hours = timeline.within(rows), timetable.hours_on(day)
        masks = {
            "school": lesson_mask(day_minutes, hours),
            "after_school": ~_school_mask(day_minutes, hours) & awake[own] & (is_school_day is True),
            "free_day": awake[own] & (is_school_day is False),
            "awake": awake[own],
        }
        for name, mask in masks.items():
            series[name].append(np.where(mask, minutes.vm[own], np.nan))
        figures = {name: _movement(each[-1:], calm_counts) for name, each in series.items()}
        hourly = _hourly(day_minutes)
        days.append(SettingsDay(**figures, hourly=hourly, date=day, rows=rows, is_school_day=is_school_day))

    pooled = {name: _movement(each, calm_counts) for name, each in series.items()}
    return Settings(
        **pooled,
        hourly=_mean_hourly(days),
        days=tuple(days),
        school_day_hourly=_mean_hourly([day for day in days if day.is_school_day]),
        free_day_hourly=_mean_hourly([day for day in days if day.is_school_day is False]),
        school_against_home=_contrast(pooled["school"], pooled["after_school"], days),
        reasons=tuple(_reasons(timeline, timetable, days)),
    )


def _movement(days: Sequence[Floats], calm_counts: float) -> Movement | None:
    """Each day's minutes are NaN outside the setting, so no run and no CTM point reaches beyond it."""
    long_enough = [day for day in days if np.count_nonzero(~np.isnan(day)) >= LEAST_MIN]
    if not long_enough:
        return None
    counts = np.concatenate([day[~np.isnan(day)] for day in days])
    mean = float(counts.mean())
    steady = np.concatenate([within_radius(day / (mean or 1), 1) for day in days])
    return Movement(
        days=len(long_enough),
        minutes=len(counts),
        counts_per_min=mean,
        still_share=float(np.mean(counts < STILL_COUNTS_PER_MIN)),
        longest_calm_min=fmean(np.diff(runs(day < calm_counts)).max(initial=0) for day in long_enough),
        ctm=float(steady.mean()) if len(steady) else None,
    )


def _hourly(minutes: Minutes) -> Hourly:
    known = minutes.seen_worn
    hours = minutes.minute_of_day[known] // 60
    lengths, sums = np.bincount(hours, minlength=24), np.bincount(hours, minutes.vm[known], minlength=24)
    return tuple(
        float(total / length) if length >= LEAST_MIN else None
        for total, length in zip(sums, lengths, strict=True)
    )


def _mean_hourly(days: Sequence[SettingsDay]) -> Hourly:
    return tuple(mean_of_known(day.hourly[hour] for day in days) for hour in range(24))


def mean_of_known(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _contrast(school: Movement | None, home: Movement | None, days: Sequence[SettingsDay]) -> Contrast | None:
    def log_ratio(school: Movement | None, home: Movement | None) -> float | None:
        if not (school and home and school.counts_per_min and home.counts_per_min):
            return None
        is_enough = min(school.minutes, home.minutes) >= _LEAST_CONTRAST_MIN
        return math.log(school.counts_per_min / home.counts_per_min) if is_enough else None

    if (overall := log_ratio(school, home)) is None:
        return None
    daily = [ratio for day in days if (ratio := log_ratio(day.school, day.after_school)) is not None]
    if len(daily) < _LEAST_CONTRAST_DAYS:
        return Contrast(100 * math.expm1(overall), None, None, len(daily))
    from scipy.special import stdtrit

    margin = float(stdtrit(len(daily) - 1, 0.975)) * stdev(daily) / math.sqrt(len(daily))
    percent, low, high = (100 * math.expm1(overall + step) for step in (0, -margin, margin))
    return Contrast(percent, low, high, len(daily))


def _reasons(timeline: Timeline, timetable: Timetable, days: Sequence[SettingsDay]) -> Iterator[Reason]:
    unknown = tuple(day.date.isoformat() for day in days if day.is_school_day is None and day.awake)
    if days and all(day.is_school_day is None for day in days):
        yield NoSettings.NO_TIMETABLE()
    elif unknown:
        yield NoSettings.SOME_DAYS(dates=unknown)
    school_min = sum(
        int(_school_mask(timeline.within(day.rows), timetable.hours_on(day.date)).sum()) for day in days
    )
    if school_min >= _LEAST_CONTRAST_MIN and not any(day.school for day in days):
        yield NoSettings.NOT_AT_SCHOOL()
