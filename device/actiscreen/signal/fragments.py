"""The eight parts of a day that features are computed on."""

import math
from collections.abc import Iterator, Sequence

from actiscreen.signal.arrays import Integers, Mask, mask_of
from actiscreen.signal.minutes import DAY_MIN

FRAGMENTS = ("day", "wake", "morning", "afternoon", "rest", "rest1", "rest2", "rest3")
AFTERNOON_FROM_MIN = 14 * 60
_NIGHT_WITHOUT_REST_MIN = 3 * 60
_THIRDS = {"rest": (0, 3), "rest1": (0, 1), "rest2": (1, 2), "rest3": (2, 3)}


def _part_of_night(rest: Sequence[range], first: int, end: int) -> Iterator[range]:
    """The rows of its minutes from `first` to `end`. If the day ends in sleep too, that part comes first."""
    for part in reversed(rest):
        yield part[max(first, 0) : max(end, 0)]
        first, end = first - len(part), end - len(part)


def fragment_mask(
    fragment: str, worn: Mask, resting: Mask, minute_of_day: Integers, rest: Sequence[range]
) -> Mask:
    """`rest` is the trusted part of `resting`, in order. Morning runs from mid-rest to 14:00."""
    if fragment in ("day", "wake"):
        return worn if fragment == "day" else worn & ~resting
    rest_min = sum(map(len, rest))
    if fragment in _THIRDS:
        first, end = (math.ceil(third * rest_min / 3) for third in _THIRDS[fragment])
        return worn & mask_of(_part_of_night(rest, first, end), len(worn))
    later_half = filter(None, _part_of_night(rest, rest_min // 2, rest_min))
    night = minute_of_day[next(later_half).start] if rest_min else _NIGHT_WITHOUT_REST_MIN
    is_morning = (minute_of_day - night) % DAY_MIN < (AFTERNOON_FROM_MIN - night) % DAY_MIN
    return worn & ~resting & (is_morning if fragment == "morning" else ~is_morning)
