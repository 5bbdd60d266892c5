"""Runs a cohort through the engine, and keeps what training needs of each valid day."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial

import numpy as np
from numpy.typing import NDArray

from actiscreen.engine import iter_days
from actiscreen.engine.day import Day
from actiscreen.engine.grid import Grid
from actiscreen.signal.arrays import Floats
from actiscreen_bridge.clock import Clock
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.files.content import naming
from actiscreen_bridge.samples import Corrections, Recording, RecordingInfo
from actiscreen_models.inputs import WindowSpec
from actiscreen_models.members.networks import NETWORK_FRAGMENTS
from actiscreen_training.cohort.entries import Entry
from actiscreen_training.cohort.flow import InvalidDay
from actiscreen_training.cohort.manifest import load_entry
from actiscreen_training.cohort.spool import ImageSpool
from actiscreen_training.evaluation.rows import Rows
from actiscreen_training.workers import THIS_PROCESS, Workers

Progress = Callable[[str], None]

# "Fully worn" forgives the odd minute at the edges of a recording.
_FULLY_WORN_MIN = 1435
REPLAYS = {1: 0, 2: 0, 4: 0, 8: 0, 16: 0, 20: 6}
"""Hours of wear after which a day is looked at again, and how many hours after waking that wear begins.

The last is a watch fitted in the afternoon, which has seen the night but not yet all the waking hours.
"""


@dataclass(frozen=True, eq=False)
class DayRecord:
    """`images` has each fragment's spectrogram windows, as (windows, 1, frequencies, columns).

    `early` has the same day as it stood after each of `REPLAYS`.
    """

    entry: Entry
    info: RecordingInfo
    start: datetime
    awake_min: int
    wear_min: int
    features: Floats
    images: Mapping[str, NDArray[np.float32]]
    early: Mapping[int, "DayRecord"] = field(default_factory=dict)

    @property
    def fully_worn(self) -> bool:
        return self.wear_min >= _FULLY_WORN_MIN


@dataclass(frozen=True, eq=False)
class DayTable:
    """Valid days, with a column of `features` for each of `names`."""

    names: tuple[str, ...]
    spec: WindowSpec | None
    days: tuple[DayRecord, ...]
    features: Floats
    rows: Rows

    @classmethod
    def of(
        cls,
        names: tuple[str, ...],
        spec: WindowSpec | None,
        days: Sequence[DayRecord],
        labels: Mapping[str, int],
        label_of: Callable[[Entry], str | None] = lambda entry: entry.label,
    ) -> "DayTable":
        """The days whose label is among `labels`, which gives each its number."""
        kept = tuple(day for day in days if label_of(day.entry) in labels)
        subjects = np.unique([day.entry.subject for day in kept], return_inverse=True)[1]
        features = np.array([day.features for day in kept]).reshape(len(kept), len(names))
        rows = Rows(subjects, np.array([labels[label_of(day.entry) or ""] for day in kept], np.int64))
        return cls(names, spec, kept, features, rows)

    @property
    def subject_names(self) -> list[str]:
        """In the order of `rows.by_subject`."""
        return sorted({day.entry.subject for day in self.days})

    def take(self, index: NDArray[np.intp]) -> "DayTable":
        days = tuple(self.days[row] for row in index)
        return DayTable(self.names, self.spec, days, self.features[index], self.rows.take(index))

    def after(self, hours: int) -> "DayTable":
        """The same rows, as they stood after one of `REPLAYS`."""
        days = tuple(day.early[hours] for day in self.days)
        return replace(self, days=days, features=np.array([day.features for day in days]))

    def columns(self, names: Sequence[str]) -> Floats:
        position = {name: column for column, name in enumerate(self.names)}
        return self.features[:, [position[name] for name in names]]


def common_grid(entries: Sequence[Entry], progress: Progress) -> tuple[int, int]:
    """The finest epoch and the most axes that every recording can give.

    Every file is read, so that a bad one, or a copy that would leak across folds, is found early.
    """
    infos = []
    seen: dict[bytes, Entry] = {}
    for number, entry in enumerate(entries, 1):
        progress(f"checking file {number} of {len(entries)}")
        recording = load_entry(entry)
        twin = seen.setdefault(hashlib.sha256(recording.counts.tobytes()).digest(), entry)
        if twin is not entry and recording.counts.any():
            raise InputError(f"{entry.file} and {twin.file} hold the same recording: list it once")
        with naming(entry.file):
            Grid(recording.info.clock, recording.info.epoch_s)
        infos.append(recording.info)
    return math.lcm(*(info.epoch_s for info in infos)), min(info.axes for info in infos)


def _valid_days(
    entry: Entry, recording: Recording, epoch_s: int | None, reject: Callable[[InvalidDay], None]
) -> Iterator[Day]:
    for day in iter_days(recording, epoch_s):
        if day.flaws:
            reject(InvalidDay(entry, day.start, day.flaws[0]))
        else:
            yield day


def valid_days(
    entry: Entry,
    epoch_s: int | None,
    rejected: list[str],
) -> Iterator[tuple[RecordingInfo, Day]]:
    """An entry's valid days, each to be used before the next. Why any other is not goes to `rejected`."""
    recording = load_entry(entry)
    days = _valid_days(entry, recording, epoch_s, lambda invalid: rejected.append(str(invalid)))
    return ((recording.info, day) for day in days)


def waking_minute(day: Day) -> int:
    """Early hours count from here: groups are often fitted at different hours, which would give them away."""
    resting = day.minutes.resting
    return int((np.roll(resting, 1) & ~resting).argmax())


def replay(recording: Recording, day: Day, from_min: int, hours: int, epoch_s: int) -> Day:
    """A day's own counts as an unfinished day, which begins `from_min` minutes into it and wraps round."""
    grid, from_min = Grid(recording.info.clock, recording.info.epoch_s), from_min % (day.end - day.first)
    epochs = np.arange(grid.epoch_at(day.first), grid.epoch_at(day.end))
    epochs = np.roll(epochs, -from_min * 60 // grid.epoch_s)[: hours * 3600 // grid.epoch_s]
    held = epochs.clip(0, len(recording) - 1)
    clock = Clock(grid.time_at(day.first + from_min).replace(second=0, microsecond=0))
    head = replace(
        recording,
        info=replace(recording.info, clock=clock, off_wrist=(), marks=(), corrections=Corrections()),
        counts=recording.counts[held],
        missing=recording.missing[held] | (held != epochs),
    )
    return next(iter_days(head, epoch_s))


def _days_of(
    epoch_s: int, names: tuple[str, ...], spec: WindowSpec | None, task: tuple[Entry, bool]
) -> tuple[list[DayRecord], list[InvalidDay]]:
    entry, is_replayed = task
    recording = load_entry(entry)

    def record(day: Day) -> DayRecord:
        images = {part: day.network_inputs(spec, part) for part in NETWORK_FRAGMENTS} if spec else {}
        minutes = day.awake_min, day.wear_min
        return DayRecord(entry, recording.info, day.start, *minutes, day.features(names), images)

    days: list[DayRecord] = []
    rejected: list[InvalidDay] = []
    for day in _valid_days(entry, recording, epoch_s, rejected.append):
        early = {
            hours: record(replay(recording, day, waking_minute(day) + 60 * later_h, hours, epoch_s))
            for hours, later_h in (REPLAYS.items() if is_replayed else ())
        }
        days.append(replace(record(day), early=early))
    return days, rejected


def _spooled(day: DayRecord, spool: ImageSpool) -> DayRecord:
    early = {hours: _spooled(head, spool) for hours, head in day.early.items()}
    return replace(day, images=spool.add(day.images), early=early)


def extract_days(
    entries: Sequence[Entry],
    epoch_s: int,
    names: tuple[str, ...],
    spec: WindowSpec | None,
    progress: Progress,
    replayed: Callable[[Entry], bool] = lambda entry: False,
    workers: Workers = THIS_PROCESS,
) -> tuple[list[DayRecord], list[InvalidDay]]:
    """The valid days and the invalid ones. Images stay in a temporary file, read as needed."""
    days: list[DayRecord] = []
    rejected: list[InvalidDay] = []
    spool = ImageSpool(spec.shape) if spec else None
    tasks = [(entry, replayed(entry)) for entry in entries]
    progress(f"extracting days: 0 of {len(entries)} files done")
    for number, (valid, invalid) in enumerate(workers.map(partial(_days_of, epoch_s, names, spec), tasks), 1):
        days += [_spooled(day, spool) for day in valid] if spool else valid
        rejected += invalid
        progress(f"extracting days: {number} of {len(entries)} files done")
    return days, rejected
