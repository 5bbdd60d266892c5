"""Numbers and times as they are printed everywhere. What is not known is a dash."""

import math
from datetime import datetime

UNKNOWN = "–"


def number(value: float | None, decimals: int = 0) -> str:
    return UNKNOWN if value is None or math.isnan(value) else f"{value:.{decimals}f}"


def clock(minute_of_day: float) -> str:
    return (
        UNKNOWN
        if math.isnan(minute_of_day)
        else "{:02}:{:02}".format(*divmod(round(minute_of_day) % 1440, 60))
    )


def iso(time: datetime | None) -> str | None:
    """As JSON has it."""
    return time.isoformat(timespec="seconds") if time else None


def duration(minutes: float | None) -> str:
    if minutes is None:
        return UNKNOWN
    hours, rest = divmod(round(minutes), 60)
    return " ".join([f"{hours} h"] * (hours > 0) + [f"{rest} min"] * (rest > 0 or hours == 0))


def hours(minutes: float) -> str:
    """Rounded down, so that 21 h 58 min is never shown as the 22.0 h it falls short of."""
    return f"{math.floor(minutes / 6 + 1e-9) / 10:.1f}"


def short_duration(seconds: float) -> str:
    for unit, length_s, until_s in (("s", 1, 100), ("min", 60, 6000), ("h", 3600, 172_800)):
        if seconds < until_s:
            return f"{seconds / length_s:.0f} {unit}"
    return f"{seconds / 86_400:.0f} days"


def short_count(count: int) -> str:
    for suffix, size in (("G", 10**9), ("M", 10**6), ("k", 1000)):
        if count >= size:
            return f"{count // size}{suffix}"
    return str(count)


def cycle_length(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds < 120 else (seconds / 60, "min")
    return f"{round(value, 1 if value < 10 else 0):g} {unit}"


def counted(number: int, noun: str) -> str:
    """English only: translated text takes `Language.ngettext`."""
    return f"{number} {noun}{'s' * (number != 1)}"


def sentence(phrase: str) -> str:
    return f"{phrase[:1].upper()}{phrase[1:].removesuffix('.')}."


def dotted(*parts: object) -> str:
    """The parts that say anything, in one line."""
    return " · ".join(str(part) for part in parts if part)
