"""Up to 24 hours of a timeline, and whether they are good enough to score."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from actiscreen.engine.grid import Grid
from actiscreen.features.series import Minutes
from actiscreen.signal.arrays import Mask, count
from actiscreen.signal.minutes import DAY_MIN
from actiscreen.signal.rhythm import Rhythm, rhythm
from actiscreen.text.formats import hours
from actiscreen_bridge.samples import Interval
from actiscreen_reasons import N_, Reason, ReasonCode

VALID_DAY_MIN = 22 * 60
PEAK_MIN = 30
# ActiGraph's filter cannot exceed 76,800 a minute, and a sprinting wrist stays well under this.
_EXTREME_COUNTS_PER_MIN = 50_000
_EXTREME_SHARE = 0.1
_LEAST_CHECKED_MIN = 60
# Less would be shown as 0.0 h.
_SHOWN_LOSS_MIN = 6


class Invalid(ReasonCode):
    SHORT = N_("too short: {hours} h recorded, and {needed} h of wear are needed")
    LITTLE_WEAR = N_("only {hours} h worn and observed ({causes}), and {needed} h of wear are needed")
    NOT_WORN = N_("not worn for {hours} h")
    MISSING = N_("data missing for {hours} h")
    NO_NIGHT = N_("{hours} h of it are a rest that is no night: ask about illness, or time off the wrist")
    SATURATED = N_("the sensor is saturated or stuck: most minutes read {count:.0f}")
    EXTREME = N_("extreme values: over a tenth of the minutes exceed {limit:,} counts")


class DayNote(ReasonCode):
    UNTRUSTED_NIGHT = N_("its night is not counted, so those hours are used neither as rest nor as waking")


class RestPart(NamedTuple):
    """The rows of a night that lie in a day."""

    rows: range
    is_trusted: bool
    is_moved: bool
    is_no_night: bool


@dataclass(frozen=True, eq=False)
class WearDay:
    """It holds its own copy of the minutes. Counts are the vector magnitude of each minute's axes."""

    grid: Grid
    rows: range
    minutes: Minutes
    napping: Mask
    rest: tuple[RestPart, ...]

    def time_at(self, row: int) -> datetime:
        return self.grid.time_at_row(row) if row else self.grid.clock.start

    @property
    def start(self) -> datetime:
        return self.time_at(self.rows.start)

    @property
    def end(self) -> datetime:
        return self.time_at(self.rows.stop)

    @cached_property
    def wear_min(self) -> int:
        """Both worn and observed."""
        return count(self.minutes.seen_worn)

    @property
    def wear_hours(self) -> float:
        return self.wear_min / 60

    @cached_property
    def flaws(self) -> tuple[Reason, ...]:
        too_little = (_too_little_wear(self.minutes, self.wear_min),) if self.wear_min < VALID_DAY_MIN else ()
        unsure_min = sum(len(part.rows) for part in self.rest if part.is_no_night)
        if not too_little and unsure_min > DAY_MIN - VALID_DAY_MIN:
            too_little = (Invalid.NO_NIGHT(hours=hours(unsure_min)).of_kind("not worn"),)
        return too_little + sensor_flaws(self.minutes)

    @property
    def valid(self) -> bool:
        return not self.flaws

    @property
    def has_untrusted_night(self) -> bool:
        return not all(part.is_trusted for part in self.rest)

    @property
    def notes(self) -> tuple[Reason, ...]:
        """What does not make it invalid, but a clinician should know."""
        return (DayNote.UNTRUSTED_NIGHT(),) if self.valid and self.has_untrusted_night else ()

    @property
    def rest_parts(self) -> tuple[Interval, ...]:
        """Longest first; two if it begins and ends in sleep. A valid day has only the trusted ones."""
        parts = [part.rows for part in self.rest if part.is_trusted or not self.valid]
        parts.sort(key=len, reverse=True)
        return tuple(Interval(self.time_at(rows.start), self.time_at(rows.stop)) for rows in parts)

    @property
    def awake(self) -> Mask:
        return self.minutes.seen_worn & ~self.minutes.resting & ~self.napping

    @property
    def total_counts(self) -> float:
        return float(np.nansum(self.minutes.vm))

    @property
    def peak30_counts(self) -> float | None:
        counts = np.sort(self.minutes.vm[self.minutes.observed])
        return float(counts[-PEAK_MIN:].mean()) if len(counts) >= PEAK_MIN else None

    @property
    def awake_counts(self) -> float | None:
        """The mean of a valid day's waking minutes."""
        return float(self.minutes.vm[self.awake].mean()) if self.valid and self.awake.any() else None

    @cached_property
    def rhythm(self) -> Rhythm | None:
        return rhythm(self.minutes.worn_counts("vm"), self.minutes.minute_of_day) if self.valid else None


def _too_little_wear(minutes: Minutes, wear_min: int) -> Reason:
    needed = VALID_DAY_MIN // 60
    if len(minutes) < VALID_DAY_MIN or len(minutes) - wear_min < _SHOWN_LOSS_MIN:
        short = Invalid.SHORT(hours=hours(min(len(minutes), VALID_DAY_MIN - 1)), needed=needed)
        return short.of_kind("short")
    off_min = count(~minutes.worn)
    missing_min = len(minutes) - wear_min - off_min
    losses = [(off_min, Invalid.NOT_WORN), (missing_min, Invalid.MISSING)]
    losses.sort(key=lambda loss: -loss[0])
    shown_min = min(_SHOWN_LOSS_MIN, losses[0][0])
    causes = tuple(code(hours=hours(lost_min)) for lost_min, code in losses if lost_min >= shown_min)
    reason = Invalid.LITTLE_WEAR(hours=hours(wear_min), causes=causes, needed=needed)
    return reason.of_kind("not worn" if off_min >= missing_min else "missing")


def sensor_flaws(minutes: Minutes) -> tuple[Reason, ...]:
    peaks = reduce(np.maximum, minutes.counts.T[:-1])[minutes.observed]
    if len(peaks) < _LEAST_CHECKED_MIN:
        return ()
    if (top := float(peaks.max())) > 0 and count(peaks == top) > len(peaks) / 2:
        return (Invalid.SATURATED(count=top).of_kind("saturated"),)
    if top > _EXTREME_COUNTS_PER_MIN and count(peaks > _EXTREME_COUNTS_PER_MIN) > len(peaks) * _EXTREME_SHARE:
        return (Invalid.EXTREME(limit=_EXTREME_COUNTS_PER_MIN).of_kind("extreme"),)
    return ()
