"""A class: its children, when their watches are due, whose forms are out, and who gets a page."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from actiscreen.clinic.overview import raters_wanted
from actiscreen.measures.stream import measure_recording
from actiscreen.store import Store, StoredRecording, Subject
from actiscreen.store.corrections import load_corrected
from actiscreen.store.timetables import is_in_group
from actiscreen_bridge.clock import HOUR_S
from actiscreen_bridge.errors import InputError
from actiscreen_reasons import N_, Reason, ReasonCode

# A form from longer before a recording belongs to an earlier visit.
_FORM_LASTS = timedelta(days=30)


class _Refusal(ReasonCode):
    NO_GROUP = N_("no subject is in the group {group!r}")


class _Skipped(ReasonCode):
    NO_WATCH = N_("no watch is out")
    NOTHING = N_("nothing is recorded")
    STILL_OUT = N_("the watch is still out")
    UNREVIEWED = N_("a doubtful night needs review")


def members(store: Store, group: str) -> Sequence[Subject]:
    if not (found := [subject for subject in store.subjects.all() if is_in_group(subject, group)]):
        raise InputError(_Refusal.NO_GROUP(group=group))
    return found


def due_back(store: Store, latest: StoredRecording | None) -> datetime | None:
    if latest is None or not latest.is_open:
        return None
    return latest.due_at or latest.info.clock.time_at(store.settings.wear_hours * HOUR_S)


def change_wear_hours(store: Store, hours: int, *, for_watches_out: bool) -> None:
    """Unless it is `for_watches_out` too, those stay due when their families were told."""
    with store.transaction(write=True):
        for stored in store.recordings.all_open():
            kept = None if for_watches_out else stored.hours_of_wear(store.settings.wear_hours)
            store.recordings.set_due(stored, kept)
        store.settings.wear_hours = hours


def forms_due(store: Store, subject: Subject, latest: StoredRecording | None) -> tuple[str, ...]:
    """The raters from whom no form has come for this visit."""
    forms = store.ratings.of(subject.id)
    heard = {form.rater for form in forms if latest is None or form.date >= latest.start.date() - _FORM_LASTS}
    return tuple(rater for rater in raters_wanted(subject.age) if rater not in heard)


def why_no_sheet(store: Store, subject: Subject, any_watch_out: bool) -> Reason | None:
    """Before any watch is paired, the take-home sheets are being made ready for everyone."""
    return _Skipped.NO_WATCH() if any_watch_out and not store.recordings.open_for(subject.id) else None


def why_no_results(store: Store, subject: Subject) -> Reason | None:
    stored = store.recordings.latest(subject.id)
    if stored and stored.is_open:
        return _Skipped.STILL_OUT()
    if stored is None or not stored.epochs:
        return None if store.ratings.of(subject.id) else _Skipped.NOTHING()
    if stored.reviewed_at is None and measure_recording(load_corrected(store, stored.id)).doubtful_nights:
        return _Skipped.UNREVIEWED()
    return None
