"""Carries what a wearable has sent to the disk, and holds it while the disk is full."""

import logging
import time
from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta

import numpy as np

from actiscreen.live.log import outline
from actiscreen.live.pairing import bookmark_of, span_s
from actiscreen.live.wording import ClockNote, signed_span
from actiscreen.store import Contact, StorageError, Store, StoredRecording
from actiscreen_bridge.clock import DAY_S, HOUR_S
from actiscreen_bridge.files.limits import MAX_SPAN_S
from actiscreen_bridge.links.errors import Loss
from actiscreen_bridge.links.timekeeping import Anchor, Correction, HostClock, NewZone, Timekeeper
from actiscreen_bridge.links.wearable import Batch, Wearable
from actiscreen_bridge.samples import Chunk
from actiscreen_reasons import reason_of

_SAVE_EVERY_S = 1.0
_SAVE_EVERY_EPOCHS = 4096
_MOST_CHUNKS, _MOST_EPOCHS = 20_000, 2 * DAY_S

_log = logging.getLogger(__name__)


def _anchor_of(stored: StoredRecording) -> Anchor:
    bookmark = bookmark_of(stored)
    if bookmark.utc_offset_s is not None:
        return Anchor(bookmark.origin_unix_s, bookmark.utc_offset_s, bookmark.synced_s)
    as_recorded = replace(stored.info.clock, start=stored.start - timedelta(seconds=stored.clock_shift_s))
    return Anchor.of(as_recorded, bookmark.origin_unix_s, span_s(stored))


class Intake:
    """`bookmark` is how far the device has been read, and `saved` how far that is safely on the disk."""

    def __init__(self, store: Store, stored: StoredRecording, until_s: float, host: HostClock) -> None:
        self.recording_id = stored.id
        self.saved = bookmark_of(stored)
        self.bookmark = replace(self.saved, complete=False)
        self.keeper = Timekeeper(host, _anchor_of(stored), span_s(stored))
        self.contact = Contact(stored.last_contact, stored.battery_percent) if stored.last_contact else None
        self.trouble: str | None = None
        self._store, self._info = store, stored.info
        self.due_s = self._read_due_s()
        self._limit = int(min(until_s, MAX_SPAN_S) // stored.info.epoch_s)
        self._end = stored.epochs
        self._chunks: list[Chunk] = []
        self._marks: list[int] = []
        self._off_wrist: list[tuple[int, int]] = []
        self._warnings: list[str] = []
        self._known_warnings = set(stored.warnings)
        self._held_epochs = 0
        self._tried_at = time.monotonic()

    @property
    def until_s(self) -> int:
        return self._limit * self._info.epoch_s

    @property
    def reached_s(self) -> int:
        return self._end * self._info.epoch_s

    @property
    def is_whole(self) -> bool:
        return self._end >= self._limit

    @property
    def is_due(self) -> bool:
        plenty = self._held_epochs >= _SAVE_EVERY_EPOCHS and not self.trouble
        return plenty or time.monotonic() - self._tried_at >= _SAVE_EVERY_S

    @property
    def has_room(self) -> bool:
        return len(self._chunks) < _MOST_CHUNKS and self._held_epochs < _MOST_EPOCHS

    def reach(self, elapsed_s: float) -> None:
        """Nothing more will come from before this moment."""
        self._end = max(self._end, min(int(elapsed_s // self._info.epoch_s), self._limit))

    def restart_log(self) -> None:
        """The device has no log, and its next one will count from now."""
        if self.bookmark.after:
            self._warnings.append(Loss.NO_LOG())
        offset_s = max(int(self.keeper.elapsed_s()), self.reached_s)
        self.bookmark = replace(self.bookmark, after=0, offsets=((0, offset_s),))

    def take(self, batch: Batch, wearable: Wearable) -> None:
        for chunk in batch.chunks:
            if len(wanted := chunk.between(0, self._limit)):
                self._chunks.append(wanted)
                self._held_epochs += len(wanted)
        if batch.chunks or self.contact is None or batch.reached_s > self.reached_s:
            self.contact = Contact(datetime.now(UTC), wearable.battery_percent)
        self.bookmark, limit = batch.bookmark, self._limit
        self._marks += [mark for mark in batch.marks if mark < limit]
        self._off_wrist += [(first, min(end, limit)) for first, end in batch.off_wrist if first < limit]
        self.warn(*batch.warnings)
        if self.keeper.host_lost_its_clock:
            self.warn(ClockNote.LOST())
        self.reach(batch.reached_s)

    def warn(self, *warnings: str) -> None:
        """A sensor repeats its warnings at each connection, and each is kept once."""
        new = [warning for warning in dict.fromkeys(warnings) if warning not in self._known_warnings]
        self._known_warnings.update(new)
        self._warnings = [*self._warnings, *new][:_MOST_CHUNKS]

    def save(self, *, close: bool = False) -> bool:
        """Whether it is all on the disk now. If not, `trouble` says why, and nothing is forgotten."""
        self._tried_at = time.monotonic()
        bookmark = replace(self.bookmark, complete=close, **asdict(self.keeper.anchor))
        span = Chunk(self._end, np.empty((0, self._info.axes), np.int32), np.empty(0, bool))
        try:
            with self._store.transaction(write=True):
                self._follow_clock()
                self.due_s = self._read_due_s()
                self._store.recordings.write(
                    self.recording_id,
                    [*self._chunks, span],
                    bookmark=bookmark.to_text(),
                    contact=self.contact,
                    warnings=self._warnings,
                    marks=self._marks,
                    off_wrist=self._off_wrist,
                )
                if close:
                    self._store.recordings.close(self.recording_id)
        except StorageError as error:
            if not self.trouble:
                _log.error("recording %s: cannot store: %s", self.recording_id, outline(error))
            self.trouble = reason_of(error)
            return False
        self.saved, self.trouble = bookmark, None
        for held in (self._chunks, self._marks, self._off_wrist, self._warnings, self.keeper.news):
            held.clear()
        self._held_epochs = 0
        return True

    def _read_due_s(self) -> float:
        """How far into the recording the wearable is expected back."""
        stored = self._store.recordings.get(self.recording_id)
        return stored.hours_of_wear(self._store.settings.wear_hours) * HOUR_S

    def _follow_clock(self) -> None:
        """On top of the stored clock, which a clinician may have put right meanwhile."""
        amend, number = self._store.amend, self.recording_id
        for news in self.keeper.news:
            if isinstance(news, Correction):
                amend.correct_clock(number, news.clock)
                self.warn(ClockNote.CORRECTED(by=signed_span(news.by_s)))
            elif isinstance(news, NewZone):
                amend.add_shift(number, news.shift, is_settled=False)
            else:
                amend.add_shift(number, news)
