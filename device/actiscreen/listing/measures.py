"""A recording's measures as JSON, and as English text for a terminal."""

from collections.abc import Iterable, Iterator
from typing import Any

from actiscreen.engine.nights import Night
from actiscreen.measures import wording
from actiscreen.measures.activity import why_not_counted
from actiscreen.measures.norms import Centile
from actiscreen.measures.reasons import Withheld
from actiscreen.measures.results import ActivitySummary, Measures, RestSummary
from actiscreen.measures.settings import SETTING_NAMES, Movement, NoSettings, Settings, SettingsDay
from actiscreen.text.formats import UNKNOWN, clock, counted, duration, iso, number, sentence
from actiscreen.text.language import ENGLISH
from actiscreen_reasons import Reason

_OPTIONS = {
    "--age": (Withheld.SLEEP_NO_AGE, Withheld.NORM_NO_AGE),
    "--device": (Withheld.SLEEP_NO_DEVICE, Withheld.NORM_NO_DEVICE),
    "--site": (Withheld.NORM_NO_SITE,),
    "--timetable": (NoSettings.NO_TIMETABLE, NoSettings.SOME_DAYS),
}


def _texts(reasons: Iterable[Reason]) -> list[str]:
    return [reason.text for reason in reasons]


def _asking(reason: Reason) -> str:
    """With the option that would settle it."""
    options = [option for option, codes in _OPTIONS.items() if reason.code in codes]
    return f"{reason} (give {options[0]})" if options else reason.text


def _night_json(night: Night) -> dict[str, Any]:
    return {
        "in_bed": iso(night.in_bed),
        "out_bed": iso(night.out_bed),
        "rest_min": night.rest_min,
        "asleep_min": night.asleep_min,
        "awake_min": night.awake_min,
        "unknown_min": night.unknown_min,
        "awakenings": night.awakenings,
        "efficiency": night.efficiency,
        "lights_out": iso(night.lights_out),
        "got_up": iso(night.got_up),
        "latency_min": night.latency_min,
        "before_school": night.before_school,
        "counted": night.counted,
        "doubtful": night.doubtful,
        "reasons": _texts(night.reasons),
        "notes": _texts(night.notes),
        "review": night.review,
    }


def _centile_json(name: str, centile: Centile | None) -> dict[str, float | None]:
    values = (centile.value, centile.low, centile.high) if centile else (None, None, None)
    return dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))


def _rest_json(rest: RestSummary | None) -> dict[str, Any] | None:
    if rest is None:
        return None
    return {
        "nights": rest.nights,
        "in_bed": clock(rest.in_bed_minute),
        "out_bed": clock(rest.out_bed_minute),
        "rest_min": rest.rest_min,
        "asleep_min": rest.asleep_min,
        "latency_min": rest.latency_min,
    }


def _settings_json(settings: Settings | SettingsDay) -> dict[str, Any]:
    found = {name: {**vars(movement), "hours": movement.hours} for name, movement in settings.items()}
    return {name: found.get(name) for name in SETTING_NAMES}


def measures_json(measures: Measures) -> dict[str, Any]:
    wear, sleep, activity, settings = measures.wear, measures.sleep, measures.activity, measures.settings
    return {
        "wear": wear and {"start": iso(wear.start), "end": iso(wear.end)},
        "algorithm": measures.algorithm,
        "nights": [_night_json(night) for night in measures.nights],
        "nights_due": measures.nights_due,
        "naps": [
            {
                "start": iso(nap.start),
                "end": iso(nap.end),
                "rest_min": len(nap.rows),
                "asleep_min": nap.asleep_min,
            }
            for nap in measures.naps
        ],
        "rest": _rest_json(measures.rest),
        "school_nights": _rest_json(measures.school_nights),
        "free_nights": _rest_json(measures.free_nights),
        "marks": [iso(mark) for mark in measures.marks],
        "sleep": sleep and vars(sleep),
        "days": [
            {
                "date": day.date.isoformat(),
                "counted": day.counted,
                "reasons": _texts(day.reasons),
                "wear_min": day.wear_min,
                "total_counts": day.total_counts,
                "peak30_counts": day.peak30_counts,
            }
            for day in measures.days
        ],
        "wear_days": [
            {
                "start": iso(day.start),
                "end": iso(day.end),
                "valid": day.valid,
                "reasons": _texts(day.flaws),
                "wear_hours": round(day.wear_hours, 2),
                "total_counts": day.total_counts,
            }
            for day in measures.wear_days
        ],
        "activity": activity
        and {
            "days": activity.days,
            "total_counts": activity.total_counts,
            **_centile_json("centile", activity.centile),
            "peak30_counts": activity.peak30_counts,
            **_centile_json("peak30_centile", activity.peak30_centile),
            "approximate": activity.approximate,
            "zones": activity.centile and list(activity.centile.zones),
        },
        "settings": _settings_json(settings),
        "settings_by_day": [
            {
                "date": day.date.isoformat(),
                "school_day": day.is_school_day,
                **_settings_json(day),
                "hourly": list(day.hourly),
            }
            for day in settings.days
        ],
        "school_against_home": settings.school_against_home and vars(settings.school_against_home),
        "hourly": {
            "all": list(settings.hourly),
            "school_day": list(settings.school_day_hourly),
            "free_day": list(settings.free_day_hourly),
        },
        "settings_reasons": [_asking(reason) for reason in settings.reasons],
        "reasons": [_asking(reason) for reason in measures.reasons],
        "assumptions": _texts(measures.assumptions),
        "notes": _texts(measures.notes),
    }


def measures_lines(measures: Measures) -> Iterator[str]:
    if wear := measures.wear:
        yield f"Worn from {wear.start:%Y-%m-%d %H:%M} to {wear.end:%Y-%m-%d %H:%M}."
    yield from (f"Note: {note}" for note in measures.notes)
    yield from (f"Assumed: {assumption}" for assumption in measures.assumptions)
    yield from _night_lines(measures)
    yield from _day_lines(measures)
    yield from _setting_lines(measures.settings)
    yield ""
    if rest := measures.rest:
        yield f"Rest: {_rest_text(rest)}."
        for name, nights in (("school", measures.school_nights), ("a free day", measures.free_nights)):
            if nights and measures.school_nights and measures.free_nights:
                asleep = "" if nights.asleep_min is None else f"; {duration(nights.asleep_min)} asleep"
                yield f"  Before {name}: {_rest_text(nights)}{asleep}."
        if rest.latency_min is not None:
            yield f"Latency: {duration(rest.latency_min)} from lights-out to sleep."
    if measures.sleep and measures.algorithm:
        algorithm = wording.ALGORITHM_NAMES[measures.algorithm]
        yield f"Asleep: {wording.sleep_text(measures.sleep, ENGLISH)}."
        yield f"  That is {measures.sleep.efficiency:.0f}% of rest, by {algorithm}'s algorithm."
        yield f"  {wording.nights_counted(measures, ENGLISH)}"
    if measures.activity:
        yield from _activity_lines(measures.activity)
    yield from (sentence(_asking(reason)) for reason in (*measures.reasons, *measures.settings.reasons))


def _rest_text(rest: RestSummary) -> str:
    times = f"{clock(rest.in_bed_minute)} to {clock(rest.out_bed_minute)}"
    return f"{times}, {duration(rest.rest_min)}, from {counted(rest.nights, 'night')}"


def _setting_lines(settings: Settings) -> Iterator[str]:
    def figures(own: Movement) -> str:
        return (
            f"{own.days:>5}{own.hours:>7.1f}{own.counts_per_min:>12,.0f}{own.still_share:>7.0%}"
            f"{own.longest_calm_min:>10.0f} min{number(own.ctm, 2):>6}"
        )

    if lines := [f"{SETTING_NAMES[name]:<24}{figures(movement)}" for name, movement in settings.items()]:
        yield ""
        yield f"{'Setting':<25}Days  Hours  Counts/min  Still  Longest calm   CTM"
        yield from lines
    if settings.school_against_home:
        yield f"Movement: {settings.school_against_home.in_words}."


def _minutes(minutes: int | None) -> str:
    return UNKNOWN if minutes is None else f"{minutes} min"


def _night_lines(measures: Measures) -> Iterator[str]:
    if measures.nights:
        yield ""
        yield f"{'In bed':<18}{'Out of bed':<16}{'Asleep':>9}{'Awake':>9}{'Awakenings':>12}{'Efficiency':>12}"
    for night in measures.nights:
        times = f"{night.in_bed:%Y-%m-%d %H:%M}  {night.out_bed:%Y-%m-%d %H:%M}"
        if night.counted:
            efficiency = UNKNOWN if night.efficiency is None else f"{night.efficiency:.0f}%"
            yield (
                f"{times}{_minutes(night.asleep_min):>9}{_minutes(night.awake_min):>9}"
                f"{number(night.awakenings):>12}{efficiency:>12}"
            )
        else:
            yield f"{times}  not counted"
        if night.lights_out:
            latency = "" if night.latency_min is None else f", asleep after {night.latency_min} min"
            yield f"  lights out at {night.lights_out:%H:%M}{latency}"
        yield from (f"  {reason}" for reason in (*night.reasons, *night.notes))
    for nap in measures.naps:
        asleep = "" if nap.asleep_min is None else f", {nap.asleep_min} min asleep"
        yield f"Nap: {nap.start:%Y-%m-%d %H:%M} to {nap.end:%H:%M}{asleep}"


def _day_lines(measures: Measures) -> Iterator[str]:
    """The days that the activity rests on, among the other days of wear."""
    used = measures.activity.counted_days if measures.activity else ()
    days = sorted(
        {day.start: day for day in (*measures.wear_days, *used)}.values(), key=lambda day: day.start
    )
    if days:
        yield ""
        yield f"{'24 hours from':<20}{'Total counts':>14}{'Peak 30 min':>13}"
    for day in days:
        if any(day.rows == each.rows for each in used):
            yield f"{day.start:%Y-%m-%d %a %H:%M}{day.total_counts:>14,.0f}{day.peak30_counts:>13,.0f}"
        else:
            why = why_not_counted(day)
            yield f"{day.start:%Y-%m-%d %a %H:%M}  not counted: {'; '.join(why)}"


def _activity_lines(activity: ActivitySummary) -> Iterator[str]:
    def placed(centile: Centile | None) -> str:
        return f": {centile.in_words}" if centile else ""

    days = counted(activity.days, "day")
    yield f"Activity: {activity.total_counts:,.0f} counts a day, from {days}{placed(activity.centile)}."
    yield f"Peak 30 minutes: {activity.peak30_counts:,.0f} counts a minute{placed(activity.peak30_centile)}."
    if activity.centile:
        yield f"  Centiles are among US children of this age. {wording.NOT_ADHD}"
