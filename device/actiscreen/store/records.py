"""What the store holds.

Times that describe the wearer's day are naive, on the recording's own clock. Times that describe the
computer's work (`last_contact`, `Change.at`, `printed_at`) are in UTC, and say so.
"""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache

from actiscreen.store.refusals import Refusal
from actiscreen_bridge.clock import HOUR_S
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.samples import RecordingInfo
from actiscreen_reasons import N_

SEXES = ("female", "male")
WRISTS = (N_("left"), N_("right"))
DIAGNOSES = ("adhd", "control")
SUBTYPES = ("inattentive", "hyperactive", "combined")
EVENT_KINDS = (
    N_("medication"),
    N_("watch-off"),
    N_("school"),
    N_("note"),
    N_("diary"),
    N_("missed-dose"),
    N_("watch-on"),
)
NIGHT_VERDICTS = ("accepted", "moved", "left-out")

MAX_ID_LENGTH = 200
MAX_AGE = 120


def check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def check_age(age: float | None) -> None:
    if age is not None and not 0 < age <= MAX_AGE:
        raise Refusal.BAD_AGE.error(most=MAX_AGE, age=age)


def check_span(start: datetime | None, end: datetime | None) -> None:
    if any(time and time.tzinfo for time in (start, end)):
        raise InputError("give times on the recording's own clock, without a time zone")
    if start and end and end <= start:
        raise Refusal.BACKWARDS.error(start=minute_text(start), end=minute_text(end))


def evening_of(moment: datetime) -> date:
    """The date on which that night began. Nights part at noon."""
    return (moment - timedelta(hours=12)).date()


def minute_text(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M}"


@cache
def folded(subject_id: str) -> str:
    """Two pseudonyms that a person would take for one are alike once folded."""
    text = unicodedata.normalize("NFKC", unicodedata.normalize("NFKD", subject_id).casefold())
    return "".join(one for one in text if not one.isspace() and unicodedata.category(one) != "Cf")


def comorbidities_in(text: str) -> tuple[str, ...]:
    """From a list as it is typed, such as `Anxiety, dyslexia`."""
    names = (" ".join(name.lower().split()) for name in text.replace(";", ",").split(","))
    return tuple(sorted(set(filter(None, names))))


@dataclass(frozen=True)
class Subject:
    """`id` is a pseudonym, and may be any text. `source` is the paired wearable, as in `ble:NAME`.

    `age` is the age today, which each new recording and rating form takes and then keeps. `group` is a
    class, or any other set of subjects who are seen together, and `timetable` their own school hours.
    """

    id: str
    age: float | None = None
    sex: str | None = None
    wrist: str | None = None
    diagnosis: str | None = None
    subtype: str | None = None
    source: str | None = None
    comorbidities: tuple[str, ...] = ()
    group: str | None = None
    timetable: str | None = None

    def __post_init__(self) -> None:
        if not folded(self.id) or len(self.id) > MAX_ID_LENGTH:
            raise Refusal.BAD_ID.error(most=MAX_ID_LENGTH)
        check_age(self.age)
        check_choice("sex", self.sex, SEXES)
        check_choice("wrist", self.wrist, WRISTS)
        check_choice("diagnosis", self.diagnosis, DIAGNOSES)
        check_choice("subtype", self.subtype, SUBTYPES)
        if self.subtype and self.diagnosis != "adhd":
            raise Refusal.SUBTYPE_ALONE.error()


@dataclass(frozen=True)
class StoredRecording:
    """A recording without its samples. `epochs` is its span, of which `observed_epochs` are not missing.

    `bookmark` is the recorder's own note of how far it has read the device. `checksum` is the SHA-256 of the
    file that the recording was imported from. Of a trimmed recording, everything describes the part that is
    kept, which begins `first_epoch` into what was recorded. `printed_at` is cleared by any later correction.
    `due_at` is when the wearable is due back, on the recording's own clock. `start` has been corrected by
    `clock_shift_s`. `unsettled_shift_s` is a change of the computer's clock that is still to be explained.
    """

    id: int
    subject_id: str
    info: RecordingInfo
    is_open: bool
    format: str
    epochs: int
    observed_epochs: int
    device_id: str | None
    bookmark: str | None
    checksum: str | None
    last_contact: datetime | None
    battery_percent: int | None
    warnings: tuple[str, ...]
    is_removed: bool = False
    is_trimmed: bool = False
    first_epoch: int = 0
    reviewed_at: datetime | None = None
    printed_at: datetime | None = None
    due_at: datetime | None = None
    clock_shift_s: int = 0
    unsettled_shift_s: int = 0

    @property
    def start(self) -> datetime:
        return self.info.clock.start

    @property
    def end(self) -> datetime:
        return self.info.clock.time_at(self.epochs * self.info.epoch_s)

    @property
    def span_hours(self) -> float:
        return self.epochs * self.info.epoch_s / HOUR_S

    def hours_of_wear(self, clinics_hours: float) -> float:
        """How long the wearable stays on. With no due time of its own, it follows the clinic's hours."""
        return self.info.clock.elapsed_at(self.due_at) / HOUR_S if self.due_at else clinics_hours

    @property
    def observed_hours(self) -> float:
        return self.observed_epochs * self.info.epoch_s / HOUR_S


@dataclass(frozen=True)
class Contact:
    """When the device was last heard from."""

    at: datetime
    battery_percent: int | None = None


@dataclass(frozen=True)
class ScorePoint:
    """The running scores, by model, `elapsed_s` into a recording."""

    elapsed_s: int
    bundle: str
    scores: Mapping[str, float | None]


@dataclass(frozen=True)
class Event:
    """With a `recording_id` it holds for that recording alone, and otherwise for all of the subject's."""

    id: int
    kind: str
    start: datetime
    end: datetime | None
    note: str
    recording_id: int | None = None


@dataclass(frozen=True)
class NightReview:
    """A night that a clinician accepted or left out as it was found, or moved to these times."""

    verdict: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class Change:
    """One line of a subject's audit trail. Lines from before version 3 do not say who acted."""

    at: datetime
    what: str
    actor: str | None = None

    @property
    def line(self) -> str:
        return f"{self.what} (by {self.actor})" if self.actor else self.what
