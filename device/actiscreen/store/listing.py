"""Stored subjects as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from actiscreen.ratings.listing import form_json, form_line
from actiscreen.store.records import StoredRecording, Subject
from actiscreen.store.store import Store
from actiscreen.store.subjects import shown
from actiscreen.text.escaping import one_line
from actiscreen.text.formats import hours, iso

_HEADINGS = ("subject", "age", "sex", "diagnosis", "recordings", "latest", "from", "hours")
_WIDEST_ID = 12


def _share_received(stored: StoredRecording) -> str:
    """A share, since hours of samples would be taken for hours of wear."""
    is_whole = stored.observed_epochs == stored.epochs
    return "" if is_whole else f" ({100 * stored.observed_epochs // stored.epochs}% of its samples arrived)"


def _minute(time: datetime | None) -> str:
    if time is None:
        return "-"
    return f"{time.astimezone() if time.tzinfo else time:%Y-%m-%d %H:%M}"


def _state(store: Store, stored: StoredRecording) -> str:
    if not stored.is_open:
        return "removed" if stored.is_removed else "closed"
    return "recording" if store.is_being_recorded(stored.subject_id) else "open"


def _row(store: Store, subject: Subject) -> tuple[str, ...]:
    age = "-" if subject.age is None else f"{subject.age:g}"
    count = len(store.recordings.of(subject.id))
    known = (one_line(subject.id), age, subject.sex or "-", subject.diagnosis or "-", str(count))
    if (last := store.recordings.latest(subject.id)) is None:
        return (*known, "-", "-", "-")
    return (*known, _state(store, last), f"{last.start:%Y-%m-%d}", hours(last.span_hours * 60))


def table(store: Store, subjects: list[Subject]) -> Iterator[str]:
    """It fits 80 columns: a long id has a line of its own."""
    rows = [_row(store, subject) for subject in subjects]
    if not rows:
        yield "No subjects yet. Add one with `actiscreen subjects add ID`."
        return
    rows.insert(0, _HEADINGS)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    widths[0] = min(widths[0], _WIDEST_ID)
    for name, *rest in rows:
        if len(name) > _WIDEST_ID:
            yield name
        yield "  ".join(map(str.ljust, ("" if len(name) > _WIDEST_ID else name, *rest), widths)).rstrip()


def recording_line(store: Store, stored: StoredRecording) -> str:
    info = stored.info
    facts = (
        f"{_minute(stored.start)} to {_minute(stored.end)}",
        _state(store, stored),
        "trimmed" * stored.is_trimmed,
        f"clock shifted by {stored.clock_shift_s / 60:+.0f} min" if stored.clock_shift_s else "",
        "time zone in question" if stored.unsettled_shift_s else "",
        f"age {shown(info.age)}",
        info.device,
        info.site,
    )
    return f"recording {stored.id}: {', '.join(filter(None, facts))}"


def details(store: Store, subject: Subject) -> Iterator[str]:
    for name, value in asdict(subject).items():
        yield f"{name:<14} {shown(value) if value else '-'}"
    for stored in store.recordings.of(subject.id, removed=True):
        yield recording_line(store, stored)
        facts = (
            f"{hours(stored.span_hours * 60)} h" + _share_received(stored),
            stored.device_id or stored.format,
            stored.last_contact and f"last contact {_minute(stored.last_contact)}",
            stored.battery_percent is not None and f"battery {stored.battery_percent}%",
        )
        yield "  " + ", ".join(fact for fact in facts if fact)
        yield from (f"  warning: {warning}" for warning in stored.warnings)
        for night in store.diary.night_reviews(stored.id):
            yield f"  night {night.verdict}: {_minute(night.start)} to {_minute(night.end)}"
    for event in store.diary.events(subject.id):
        until = f" to {_minute(event.end)}" if event.end else ""
        yield f"event {event.id}: {event.kind}, {_minute(event.start)}{until} {event.note}".rstrip()
    yield from map(form_line, store.ratings.of(subject.id))
    yield "changes:"
    yield from (f"  {_minute(change.at)}  {change.line}" for change in store.subjects.changes(subject.id))


def recording_json(store: Store, stored: StoredRecording) -> dict[str, Any]:
    plain = ("id", "format", "device_id", "checksum", "span_hours", "observed_hours", "battery_percent")
    times = ("start", "end", "last_contact", "reviewed_at", "printed_at")
    return {
        **{name: getattr(stored, name) for name in plain},
        **{name: iso(getattr(stored, name)) for name in times},
        **{name: getattr(stored.info, name) for name in ("age", "device", "site")},
        "subject": stored.subject_id,
        "state": _state(store, stored),
        "trimmed": stored.is_trimmed,
        "clock_shift_min": stored.clock_shift_s / 60,
        "unsettled_zone_hours": stored.unsettled_shift_s / 3600,
        "warnings": stored.warnings,
    }


def as_json(store: Store, subject: Subject) -> dict[str, Any]:
    return asdict(subject) | {
        "recordings": [recording_json(store, stored) for stored in store.recordings.of(subject.id)],
        "events": [
            asdict(event) | {"start": iso(event.start), "end": iso(event.end)}
            for event in store.diary.events(subject.id)
        ],
        "ratings": [form_json(form) for form in store.ratings.of(subject.id)],
        "changes": [
            {"at": iso(change.at), "what": change.what, "who": change.actor}
            for change in store.subjects.changes(subject.id)
        ],
    }
