"""What a feature is computed from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actiscreen.signal import ctm, statistics
from actiscreen.signal.arrays import Floats, Integers, Mask
from actiscreen_bridge.samples import AXES

RECENT_DAYS = 3
RecentDays = Callable[[], tuple[Floats, Integers]]
"""A channel's last `RECENT_DAYS` days as minute counts, NaN where not worn, and each minute of the day."""


@dataclass(frozen=True, eq=False)
class Minutes:
    """A span minute by minute. `counts` has a column per axis and then `vm`, NaN where not observed."""

    counts: Floats
    minute_of_day: Integers
    observed: Mask
    worn: Mask
    asleep: Mask
    resting: Mask

    def __len__(self) -> int:
        return len(self.observed)

    @property
    def vm(self) -> Floats:
        return self.counts[:, -1]

    @property
    def seen_worn(self) -> Mask:
        """Both worn and observed."""
        return self.worn & self.observed

    def within(self, rows: range) -> "Minutes":
        """A view of those of `rows` that there are."""
        own = slice(max(rows.start, 0), max(rows.stop, 0))
        return Minutes(*[column[own] for column in vars(self).values()])

    def copy(self) -> "Minutes":
        return Minutes(*[column.copy("K") for column in vars(self).values()])

    def worn_counts(self, channel: str) -> Floats:
        return np.where(
            self.worn, self.vm if channel == "vm" else self.counts[:, AXES.index(channel)], np.nan
        )


class Series:
    """One fragment of one channel at one decimation, in time order, with NaN at every gap."""

    recent_days: RecentDays | None = None

    def __init__(
        self, values: Floats, step_s: int, minutes: Minutes, recent_days: RecentDays | None = None
    ) -> None:
        self.recent_days = recent_days
        self._values = values
        self.step_s = step_s
        self.minutes = minutes

    @property
    def values(self) -> Floats:
        return self._values

    def radius_counts(self) -> Integers:
        return ctm.radius_counts(self.values)

    def power_sums(self) -> Floats:
        return statistics.power_sums(self.values)
