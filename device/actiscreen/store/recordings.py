"""Recordings, their samples and their score history."""

import hashlib
import json
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import astuple, replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from actiscreen.store import blocks
from actiscreen.store.database import MAX_ROW_ID, DamagedError, Database
from actiscreen.store.erasure import digest
from actiscreen.store.identity import import_uid
from actiscreen.store.records import Contact, ScorePoint, StoredRecording
from actiscreen.store.refusals import Refusal
from actiscreen.store.subjects import Subjects, note_change, now_text
from actiscreen_bridge.clock import HOUR_S, Clock, ClockShift
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.samples import Chunk, Recording, RecordingInfo
from actiscreen_reasons import N_
from actiscreen_reasons.stored import as_reason, recall, wording_table

# The sex that the clinician entered for the subject outranks what a file or device said.
_SELECT = """
    SELECT r.*, coalesce(s.sex, r.sex) AS known_sex,
           coalesce(r.site, CASE WHEN s.wrist IS NOT NULL THEN 'wrist' END) AS known_site
    FROM recordings r JOIN subjects s ON s.id = r.subject_id"""


# The format of a recording from `simulate wearable`. Simulators that play the same file share an id,
# and are told apart by their source.
SIMULATOR = "simulator"
_PLAYED = N_("this recording is simulated: the simulator played it, and nobody wore a device")
_MOST_WARNINGS = 50
_PLAIN_FACTS = ("epoch_s", "axes", "device", "count_filter", "sensor_hz", "sensor_range_g")


def still_recording(other: StoredRecording) -> InputError:
    return Refusal.DEVICE_IN_USE.error(device=other.device_id, subject=other.subject_id)


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _shifts_text(clock: Clock) -> str:
    return json.dumps([astuple(shift) for shift in clock.shifts])


def marks_text(marks: Iterable[int]) -> str:
    return json.dumps(sorted(set(map(int, marks))))


def spans_text(spans: Iterable[tuple[int, int]]) -> str:
    """In order, with those that touch joined."""
    joined: list[list[int]] = []
    for first, end in sorted(spans):
        if joined and first <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], int(end))
        else:
            joined.append([int(first), int(end)])
    return json.dumps(joined)


def _warning(text: str, wording: str) -> str:
    """In a form that can be translated, or else as the English that was stored."""
    try:
        return recall(text, json.loads(wording))
    except (ValueError, KeyError):
        return text


def _time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def _untrimmed(row: sqlite3.Row) -> StoredRecording:
    shifts = tuple(ClockShift(*shift) for shift in json.loads(row["shifts"]))
    info = RecordingInfo(
        Clock(datetime.fromisoformat(row["start"]), shifts),
        off_wrist=tuple((first, end) for first, end in json.loads(row["off_wrist"])),
        marks=tuple(json.loads(row["marks"])),
        from_simulator=row["format"] == SIMULATOR,
        **{name: row[name] for name in (*_PLAIN_FACTS, "age")},
        **{name: row[f"known_{name}"] for name in ("site", "sex")},
    )
    plain = ("id", "subject_id", "format", "epochs", "observed_epochs", "device_id", "bookmark", "checksum")
    return StoredRecording(
        info=info,
        is_open=bool(row["is_open"]),
        is_removed=bool(row["is_removed"]),
        battery_percent=row["battery_percent"],
        clock_shift_s=row["clock_shift_s"],
        unsettled_shift_s=row["unsettled_shift_s"],
        warnings=tuple(_warning(text, row["warnings_wording"]) for text in json.loads(row["warnings"])),
        last_contact=_time(row["last_contact"]),
        reviewed_at=_time(row["reviewed_at"]),
        printed_at=_time(row["printed_at"]),
        due_at=_time(row["due_at"]),
        **{name: row[name] for name in plain},
    )


def _as_kept(row: sqlite3.Row) -> StoredRecording:
    whole, first, end = _untrimmed(row), row["kept_first"], row["kept_end"]
    if end is None:
        return whole
    info, first_s = whole.info, first * whole.info.epoch_s
    shifts = (ClockShift(one.at_s - first_s, one.by_s) for one in info.clock.shifts if one.at_s > first_s)
    off = ((max(since, first) - first, min(until, end) - first) for since, until in info.off_wrist)
    info = replace(
        info,
        clock=Clock(info.clock.time_at(first_s), tuple(shifts)),
        off_wrist=tuple((since, until) for since, until in off if since < until),
        marks=tuple(mark - first for mark in info.marks if first <= mark < end),
    )
    kept = {"first_epoch": first, "epochs": end - first, "observed_epochs": row["kept_observed"]}
    return replace(whole, info=info, is_trimmed=True, **kept)


class Recordings:
    def __init__(self, database: Database, subjects: Subjects) -> None:
        self._database = database
        self._subjects = subjects

    def all(self) -> list[StoredRecording]:
        return self._where("NOT r.is_removed")

    def of(self, subject_id: str, *, removed: bool = False) -> list[StoredRecording]:
        """The subject's recordings, oldest first. With `removed`, those that were removed are among them."""
        return self._where("r.subject_id = ? AND (? OR NOT r.is_removed)", subject_id, removed)

    def latest(self, subject_id: str) -> StoredRecording | None:
        """The one that is open, or else the one that began last."""
        return max(reversed(self.of(subject_id)), key=lambda stored: stored.is_open, default=None)

    def at(self, subject_id: str, time: datetime) -> StoredRecording | None:
        """The last to begin of those that hold `time`, or are open and may come to."""
        begun = (stored for stored in reversed(self.of(subject_id)) if stored.start <= time)
        return next((stored for stored in begun if stored.is_open or time < stored.end), None)

    def open_for(self, subject_id: str) -> StoredRecording | None:
        return next(iter(self._where("r.is_open AND r.subject_id = ?", subject_id)), None)

    def all_open(self) -> list[StoredRecording]:
        return self._where("r.is_open")

    def on_device(self, device_id: str) -> list[StoredRecording]:
        return self._where("r.device_id = ?", device_id)

    def open_on_source(self, source: str) -> list[StoredRecording]:
        return self._where("r.is_open AND s.source = ?", source)

    def get(self, recording_id: int) -> StoredRecording:
        return _as_kept(self._row(recording_id))

    def untrimmed(self, recording_id: int) -> StoredRecording:
        return _untrimmed(self._row(recording_id))

    def require(self, recording_id: int) -> StoredRecording:
        """As `get`, but refuses one that was removed."""
        if (stored := self.get(recording_id)).is_removed:
            raise Refusal.REMOVED.error(recording=recording_id)
        return stored

    def load(self, recording_id: int) -> Recording:
        with self._database.transaction():
            stored = self.require(recording_id)
            whole = self.read(stored, 0, stored.epochs)
        warnings = (
            *[_PLAYED] * (stored.info.from_simulator and stored.info.device != "simulated"),
            *stored.warnings,
        )
        return Recording(stored.info, whole.counts, whole.missing, stored.format, warnings)

    def read(self, stored: StoredRecording, first: int, end: int) -> Chunk:
        offset = stored.first_epoch
        with self._database.transaction() as connection, self._checked(stored.id):
            chunk = blocks.read_chunk(connection, stored.id, first + offset, end + offset, stored.info.axes)
        return Chunk(first, chunk.counts, chunk.missing)

    def has_counts(self, recording_id: int, recording: Recording) -> bool:
        """Whether all that was recorded is these counts. One file can hold several people's, or sheets."""
        whole = self.untrimmed(recording_id)
        return np.array_equal(self.read(whole, 0, whole.epochs).counts, recording.counts)

    def add(
        self, subject_id: str, recording: Recording, checksum: str | None = None, *, age: float | None = None
    ) -> StoredRecording:
        """Store a whole recording, closed. A file that the subject already has is not stored twice.

        Its age is `age`, or else the subject's, or else the one that the file gave.
        """
        with self._database.transaction(write=True) as connection:
            for same in self.of(subject_id):
                if checksum and same.checksum == checksum and self._is_read_alike(same.id, recording):
                    return same
            new_id = self._insert(
                subject_id,
                recording.info,
                age,
                is_open=False,
                format=recording.format,
                checksum=checksum,
                uid=checksum and self._import_uid(subject_id, checksum, recording),
                warnings=json.dumps([str(warning) for warning in recording.warnings]),
                warnings_wording=json.dumps(wording_table(map(as_reason, recording.warnings))),
            )
            self._fill(new_id, recording.info, [recording.as_chunk()])
            note_change(connection, subject_id, f"imported recording {new_id}")
            return self.get(new_id)

    def begin(
        self,
        subject_id: str,
        info: RecordingInfo,
        device_id: str,
        *,
        format: str = "live",
        bookmark: str | None = None,
    ) -> StoredRecording:
        """Open a recording. A subject has one open at most, and so has a device."""
        with self._database.transaction(write=True) as connection:
            self._check_free(subject_id, device_id, format)
            new_id = self._insert(
                subject_id,
                info,
                None,
                is_open=True,
                format=format,
                device_id=device_id,
                bookmark=bookmark,
                warnings="[]",
            )
            note_change(connection, subject_id, f"began recording {new_id} on {device_id}")
            return self.get(new_id)

    def write(
        self,
        recording_id: int,
        chunks: Iterable[Chunk] = (),
        *,
        bookmark: str | None = None,
        clock: Clock | None = None,
        contact: Contact | None = None,
        warnings: Iterable[str] = (),
        marks: Collection[int] = (),
        off_wrist: Collection[tuple[int, int]] = (),
    ) -> int:
        """Store all of it or none. Chunks may come in any order, and fill only epochs that are missing.

        `marks` and `off_wrist` add to those that are stored. Returns the number of epochs filled.
        """
        with self._database.transaction(write=True):
            stored = self.get(recording_id)
            if not stored.is_open:
                raise InputError(f"recording {recording_id} is closed")
            self._set(
                recording_id,
                bookmark=bookmark,
                warnings=json.dumps([*stored.warnings, *warnings][:_MOST_WARNINGS]),
                marks=marks_text([*stored.info.marks, *marks]) if marks else None,
                off_wrist=spans_text([*stored.info.off_wrist, *off_wrist]) if off_wrist else None,
                shifts=_shifts_text(clock) if clock else None,
                last_contact=contact.at.isoformat(timespec="seconds") if contact else None,
                battery_percent=contact.battery_percent if contact else None,
            )
            return self._fill(recording_id, stored.info, chunks)

    def close(self, recording_id: int) -> None:
        with self._database.transaction(write=True) as connection:
            stored = self.get(recording_id)
            if stored.is_open:
                self._set(recording_id, is_open=False)
                note_change(connection, stored.subject_id, f"closed recording {recording_id}")

    def reopen(self, recording_id: int) -> None:
        with self._database.transaction(write=True) as connection:
            stored = self.require(recording_id)
            if stored.is_trimmed:
                raise Refusal.TRIMMED.error(recording=recording_id)
            self._check_free(stored.subject_id, stored.device_id or "", stored.format)
            self.update(recording_id, is_open=True, due_at=None, reviewed_at=None, printed_at=None)
            note_change(connection, stored.subject_id, f"reopened recording {recording_id}")

    def set_due(self, stored: StoredRecording, hours: float | None) -> None:
        """The wearable is due back so long after its start. With None, it follows the clinic's hours."""
        due_at = None if hours is None else stored.info.clock.time_at(round(hours * HOUR_S))
        if due_at != stored.due_at:
            with self._database.transaction(write=True):
                self.update(stored.id, due_at=due_at and due_at.isoformat())

    def mark_reviewed(self, recording_id: int) -> None:
        self._stamp(recording_id, "reviewed")

    def mark_printed(self, recording_id: int) -> None:
        self._stamp(recording_id, "printed")

    def put_scores(self, recording_id: int, points: Iterable[ScorePoint]) -> None:
        """Add to the score history, in place of any points at the same moments."""
        rows = [(recording_id, p.elapsed_s, p.bundle, json.dumps(dict(p.scores))) for p in points]
        with self._database.transaction(write=True) as connection:
            connection.executemany("INSERT OR REPLACE INTO scores VALUES (?, ?, ?, ?)", rows)

    def scores(self, recording_id: int) -> list[ScorePoint]:
        """As they were shown while it was recorded, timed from its untrimmed start."""
        query = "SELECT * FROM scores WHERE recording_id = ? ORDER BY elapsed_s"
        rows = self._database.rows(query, recording_id)
        return [ScorePoint(row["elapsed_s"], row["bundle"], json.loads(row["scores"])) for row in rows]

    def update(self, recording_id: int, /, **columns: object) -> None:
        """For the store's own modules: it neither checks nor audits."""
        settings = ", ".join(f"{name} = ?" for name in columns)
        self._database.rows(f"UPDATE recordings SET {settings} WHERE id = ?", *columns.values(), recording_id)

    def _import_uid(self, subject_id: str, checksum: str, recording: Recording) -> str | None:
        """None if it was given before, to a recording that has since been moved, removed or erased."""
        owner = [row[0] for row in self._database.rows("SELECT uid FROM subjects WHERE id = ?", subject_id)]
        read_as = recording.start.isoformat(), _shifts_text(recording.info.clock), recording.info.epoch_s
        counts = hashlib.sha256(np.ascontiguousarray(recording.counts, "<i4").data).hexdigest()
        uid = import_uid(*owner, checksum, *read_as, counts)
        query = "SELECT 1 FROM recordings WHERE uid = ? UNION SELECT 1 FROM erasures WHERE digest = ?"
        return None if self._database.rows(query, uid, digest(uid)) else uid

    def _is_read_alike(self, recording_id: int, recording: Recording) -> bool:
        whole = self.untrimmed(recording_id)
        as_read = replace(whole.info.clock, start=whole.start - timedelta(seconds=whole.clock_shift_s))
        return as_read == recording.info.clock and self.has_counts(recording_id, recording)

    def _stamp(self, recording_id: int, done: str) -> None:
        """What is done to an open recording has to be done again when it is whole."""
        with self._database.transaction(write=True) as connection:
            if not (stored := self.require(recording_id)).is_open:
                self.update(recording_id, **{f"{done}_at": now_text()})
            note_change(connection, stored.subject_id, f"{done} recording {recording_id}")

    def _check_free(self, subject_id: str, device_id: str, format: str) -> None:
        if self.open_for(subject_id):
            raise Refusal.ALREADY_OPEN.error(subject=subject_id)
        source = self._subjects.get(subject_id).source
        for other in self.on_device(device_id):
            is_same = format != SIMULATOR or (
                source and self._subjects.get(other.subject_id).source == source
            )
            if other.is_open and is_same:
                raise still_recording(other)

    @contextmanager
    def _checked(self, recording_id: int) -> Iterator[None]:
        try:
            yield
        except blocks.ChangedBlockError:
            problem = f"samples of recording {recording_id} have changed on the disk"
            raise DamagedError(self._database.path, problem) from None

    def _row(self, recording_id: int) -> sqlite3.Row:
        found = abs(recording_id) <= MAX_ROW_ID and self._database.rows(
            f"{_SELECT} WHERE r.id = ?", recording_id
        )
        if not found:
            raise Refusal.NO_RECORDING.error(recording=recording_id)
        return found[0]

    def _where(self, condition: str, *values: object) -> list[StoredRecording]:
        rows = self._database.rows(f"{_SELECT} WHERE {condition}", *values)
        return sorted(map(_as_kept, rows), key=lambda stored: (stored.start, stored.id))

    def _insert(self, subject_id: str, info: RecordingInfo, age: float | None, **columns: object) -> int:
        subject = self._subjects.get(subject_id)
        facts = (*_PLAIN_FACTS, "site", "sex")
        columns |= {name: getattr(info, name) for name in facts} | {
            "subject_id": subject_id,
            "start": info.clock.start.isoformat(),
            "shifts": _shifts_text(info.clock),
            "age": age or subject.age or info.age,
            "off_wrist": spans_text(info.off_wrist),
            "marks": marks_text(info.marks),
        }
        self._database.rows(
            f"INSERT INTO recordings ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})",
            *columns.values(),
        )
        return int(self._database.rows("SELECT last_insert_rowid()")[0][0])

    def _set(self, recording_id: int, **columns: object) -> None:
        """Change the columns whose new value is not None."""
        self.update(recording_id, **{name: value for name, value in columns.items() if value is not None})

    def _fill(self, recording_id: int, info: RecordingInfo, chunks: Iterable[Chunk]) -> int:
        filled = end = 0
        with self._database.transaction(write=True) as connection, self._checked(recording_id):
            for chunk in chunks:
                if chunk.counts.shape[1] != info.axes:
                    raise InputError(f"a chunk has {chunk.counts.shape[1]} axes, its recording {info.axes}")
                filled += blocks.write_chunk(connection, recording_id, chunk)
                end = max(end, chunk.end)
            connection.execute(
                "UPDATE recordings SET epochs = max(epochs, ?), observed_epochs = observed_epochs + ? "
                "WHERE id = ?",
                (end, filled, recording_id),
            )
        return filled
