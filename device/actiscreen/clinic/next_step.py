"""What to do next for a subject."""

import math
import time

from actiscreen.live.pairing import bookmark_of
from actiscreen.store import Store, StoredRecording
from actiscreen_bridge.clock import HOUR_S
from actiscreen_reasons import N_, Reason, ReasonCode


class Step(ReasonCode):
    PAIR = N_("pair or import")
    WEAR = N_("recording, {hours} h to go")
    RETURN = N_("ready to return")
    ZONE = N_("check the time zone")
    REVIEW = N_("review the nights")
    PRINT = N_("print the pages")
    DONE = N_("done")


def next_step(store: Store, subject_id: str, now_unix_s: float | None = None) -> Reason:
    stored = store.recordings.latest(subject_id)
    if stored is None or not (stored.is_open or stored.observed_epochs):
        return Step.PAIR()
    if stored.is_open:
        planned = stored.hours_of_wear(store.settings.wear_hours)
        hours = math.ceil(planned - _hours_out(stored, now_unix_s or time.time()))
        return Step.WEAR(hours=hours) if hours > 0 else Step.RETURN()
    if stored.unsettled_shift_s:
        return Step.ZONE()
    if stored.reviewed_at is None:
        return Step.REVIEW()
    return Step.DONE() if stored.printed_at else Step.PRINT()


def _hours_out(stored: StoredRecording, now_unix_s: float) -> float:
    """A wearable that keeps a log goes on recording out of reach. One that only streams does not."""
    if stored.bookmark and (bookmark := bookmark_of(stored)).log:
        return max(stored.span_hours, (now_unix_s - bookmark.origin_unix_s) / HOUR_S)
    return stored.span_hours
