"""Sleep periods, as JSON and as a table."""

from collections.abc import Iterator, Sequence
from typing import Any

from actiscreen.measures.scoring import ScoredMinutes
from actiscreen.signal.sleep_periods import PeriodRules, SleepPeriod, tudor_locke
from actiscreen.text.formats import iso
from actiscreen_bridge.clock import MINUTE_S

NOTE = (
    "These are ActiLife's Tudor-Locke sleep periods, made for ActiGraph counts and not checked for wear. "
    "The dashboard and the pages use `actiscreen measures`, whose nights can differ."
)


def nights_json(minutes: ScoredMinutes, rules: PeriodRules) -> dict[str, Any]:
    periods = tudor_locke(minutes.asleep, minutes.axis1, rules)
    return {
        "periods": [_period_json(period, minutes) for period in periods if period.closed],
        "unfinished": next((_period_json(period, minutes) for period in periods if not period.closed), None),
    }


def _period_json(period: SleepPeriod, minutes: ScoredMinutes) -> dict[str, Any]:
    return {
        "in_bed": iso(minutes.clock.time_at(period.first * MINUTE_S)),
        "out_bed": iso(minutes.clock.time_at(period.end * MINUTE_S)),
        "in_bed_min": period.end - period.first,
        "asleep_min": period.asleep_min,
        "waso_min": period.waso_min,
        "awakenings": period.awakenings,
        "efficiency": period.efficiency,
        "mean_awakening_min": period.mean_awakening_min,
        "total_counts": period.total_counts,
        "movement_index": period.movement_index,
        "fragmentation_index": period.fragmentation_index,
        "sleep_fragmentation_index": period.movement_index + period.fragmentation_index,
        "missing_min": period.missing_min,
        "not_worn_min": int((~minutes.worn[period.first : period.end]).sum()),
    }


def nights_lines(nights: dict[str, Any], rules: PeriodRules) -> Iterator[str]:
    if nights["periods"]:
        yield from _period_lines(nights["periods"])
    else:
        yield f"No whole sleep period of {rules.shortest_min} to {rules.longest_min} min was found."
    if last := nights["unfinished"]:
        yield f"The recording ends in a period that began at {last['in_bed'][:16].replace('T', ' ')}."


def _period_lines(periods: Sequence[dict[str, Any]]) -> Iterator[str]:
    yield f"{'In bed':<18}{'Out of bed':<16}{'Asleep':>9}{'Awake':>9}{'Awakenings':>12}{'Efficiency':>12}"
    for period in periods:
        in_bed, out_bed = (period[key][:16].replace("T", " ") for key in ("in_bed", "out_bed"))
        yield (
            f"{in_bed}  {out_bed}{period['asleep_min']:>5} min{period['waso_min']:>5} min"
            f"{period['awakenings']:>12}{period['efficiency']:>11.1f}%"
        )
        if period["not_worn_min"]:
            yield f"  the device seems not to have been worn for {period['not_worn_min']} min of this"
        if period["missing_min"]:
            yield f"  {period['missing_min']} min are missing, and count as neither sleep nor wake"
