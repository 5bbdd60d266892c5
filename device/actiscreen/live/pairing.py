"""Decides which recording a connected wearable may write into."""

import math
import secrets
from dataclasses import dataclass, replace

from actiscreen.store import Store, StoredRecording, Subject
from actiscreen.store.recordings import SIMULATOR, still_recording
from actiscreen.wearer import Wearer
from actiscreen_bridge.clock import HOUR_S, MINUTE_S, Clock
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.links.timekeeping import HostClock
from actiscreen_bridge.links.wearable import Bookmark, Wearable
from actiscreen_reasons import N_, ReasonCode

# A log this short was begun by mistake, or has only run on since its recording ended.
TRIFLING_S = 10 * MINUTE_S


class CannotPair(ReasonCode):
    OTHER_DEVICE = N_(
        "subject {subject!r} is recorded by device {first}, but {source} is a different device, {second}: "
        "use the first, or end its recording with `actiscreen subjects close ID`"
    )
    UNFETCHED = N_(
        "device {device} holds {hours:.1f} h that were never fetched, of {whose}: fetch them first with "
        "`actiscreen devices return ID`, or discard them with `actiscreen devices erase '{source}'`"
    )
    OF_SUBJECT = N_("subject {subject!r}")
    OF_STRANGER = N_("a recording that is not on this computer")


@dataclass(frozen=True)
class Order:
    """What to record: `until_s` is the span at which to stop."""

    source: str
    subject_id: str
    until_s: float
    wearer: Wearer

    def __post_init__(self) -> None:
        Subject(self.subject_id, self.wearer.age)


def bookmark_of(stored: StoredRecording) -> Bookmark:
    return Bookmark.from_text(stored.bookmark or "")


def span_s(stored: StoredRecording) -> int:
    return stored.epochs * stored.info.epoch_s


def spare_subject(store: Store, source: str) -> str:
    """Who a source records when no one is named: the subject it has open, or else a new one."""
    for subject in store.subjects.all():
        if subject.source == source and store.recordings.open_for(subject.id):
            return subject.id
    number = 1
    while store.subjects.find(name := f"unnamed-{number}") or store.is_being_recorded(name):
        number += 1
    return name


def note_wearer(store: Store, subject_id: str, wearer: Wearer) -> None:
    """Add the subject if new, and keep the age and sex that were given."""
    store.subjects.ensure(subject_id)
    facts = {"age": wearer.age, "sex": wearer.sex and ("female" if wearer.sex[0] in "fF" else "male")}
    store.subjects.edit(subject_id, **{name: value for name, value in facts.items() if value is not None})


def owner_of_log(store: Store, wearable: Wearable) -> StoredRecording | None:
    earlier = store.recordings.on_device(wearable.hello.device_id)
    return next((one for one in earlier if wearable.log and bookmark_of(one).log == wearable.log), None)


def can_go_on(store: Store, stored: StoredRecording) -> bool:
    """Whether it is closed, and could take more of a log that its device still holds."""
    if stored.is_open or stored.is_removed or stored.is_trimmed or not stored.bookmark:
        return False
    bookmark = bookmark_of(stored)
    return bool(bookmark.log) and not bookmark.drained and not store.recordings.open_for(stored.subject_id)


def left_behind(store: Store, wearable: Wearable, order: Order) -> StoredRecording | None:
    """The recording that stopped at its hours, if this order would clear more of its log from the device."""
    owner = owner_of_log(store, wearable)
    if owner is None or not can_go_on(store, owner) or _extends(store, owner, order):
        return None
    bookmark = bookmark_of(owner)
    return owner if bookmark.complete and wearable.held_s(bookmark.after) >= TRIFLING_S else None


def pair(store: Store, wearable: Wearable, order: Order, host: HostClock) -> StoredRecording:
    """The subject's open recording, begun now if need be. The device then holds its log, or none."""
    device_id, owner = wearable.hello.device_id, owner_of_log(store, wearable)
    stored = store.recordings.open_for(order.subject_id)
    if stored and stored.device_id != device_id:
        devices = {"first": stored.device_id, "second": device_id}
        raise InputError(CannotPair.OTHER_DEVICE(subject=order.subject_id, source=order.source, **devices))
    if owner and owner.is_open and owner.subject_id != order.subject_id:
        raise still_recording(owner)
    extending = owner is not None and _extends(store, owner, order)
    if wearable.log and not extending and not (owner and owner.is_open):
        _check_expendable(wearable, owner, order.source)
        wearable.clear()
    with store.transaction(write=True):
        note_wearer(store, order.subject_id, order.wearer)
        store.subjects.edit(order.subject_id, source=order.source)
        if owner and extending:
            store.recordings.reopen(owner.id)
        stored = store.recordings.open_for(order.subject_id) or _begin(store, wearable, order, host)
        if math.isfinite(order.until_s):
            store.recordings.set_due(stored, order.until_s / HOUR_S)
        return store.recordings.get(stored.id)


def _extends(store: Store, owner: StoredRecording, order: Order) -> bool:
    """A recording that stopped at its hours goes on when more are asked for, while the device has its log."""
    latest = store.recordings.latest(order.subject_id)
    is_latest = latest is not None and latest.id == owner.id
    return (
        is_latest
        and not owner.is_open
        and not owner.is_trimmed
        and order.until_s >= span_s(owner) + owner.info.epoch_s
    )


def _check_expendable(wearable: Wearable, owner: StoredRecording | None, source: str) -> None:
    unfetched_s = wearable.held_s(after=bookmark_of(owner).after if owner else 0)
    if wearable.hello.simulated or unfetched_s < TRIFLING_S:
        return
    whose = CannotPair.OF_SUBJECT(subject=owner.subject_id) if owner else CannotPair.OF_STRANGER()
    device, hours = wearable.hello.device_id, unfetched_s / HOUR_S
    raise InputError(CannotPair.UNFETCHED(device=device, hours=hours, whose=whose, source=source))


def _begin(store: Store, wearable: Wearable, order: Order, host: HostClock) -> StoredRecording:
    hello, now_s = wearable.hello, round(host.unix_s())
    info = hello.info if hello.simulated else replace(hello.info, clock=Clock(host.local_time(now_s)))
    log = secrets.token_hex(4) if wearable.keeps_log else ""
    return store.recordings.begin(
        order.subject_id,
        order.wearer.applied_to(info),
        hello.device_id,
        format=SIMULATOR if hello.simulated else "live",
        bookmark=Bookmark(log, now_s, utc_offset_s=host.utc_offset_s(now_s)).to_text(),
    )
