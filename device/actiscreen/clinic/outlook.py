"""At pairing: when the wearable comes back, what it will give, and what more days would add."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

from actiscreen.clinic.overview import ADULT_AGE, WANTED_NIGHTS
from actiscreen.engine.wear_day import VALID_DAY_MIN
from actiscreen.live.pairing import bookmark_of
from actiscreen.measures import suitability
from actiscreen.measures.norms import Centile, centile_span
from actiscreen.measures.results import ADVISED_DAYS
from actiscreen.store import Store
from actiscreen.store.corrections import corrections_for
from actiscreen.wearer import Wearer
from actiscreen_bridge.clock import HOUR_S, Clock
from actiscreen_bridge.samples import RecordingInfo
from actiscreen_models.card_text import value_name
from actiscreen_reasons import N_, Reason, ReasonCode

_MARKING_DEVICES = ("banglejs", "actiwatch", "motionwatch", "acttrust")
_QUARTER_HOUR = timedelta(minutes=15)
# A night can be counted only if the wear covers it from well before bedtime until after waking.
_EVENING, _MORNING = time(20), time(7, 30)


class Outlook(ReasonCode):
    GIVES = N_("{hours:g} h of wear should give: {results}.")
    DEVICE_GIVES = N_("{hours:g} h with this {device} should give: {results}.")
    NOTHING = N_("{hours:g} h of wear are too few for a night's sleep, an activity centile or a score.")
    ADDS = N_("More days would add: {results}.")
    NIGHT = N_("1 night's sleep")
    NIGHTS = N_("{count} nights' sleep")
    REST_TIMES = N_("bedtime and waking")
    CENTILE = N_("an activity centile (interval {low} to {high} for an average child)")
    APPROXIMATE = N_("an approximate activity centile (interval {low} to {high} for an average child)")
    SETTINGS = N_("school against home")
    FIRST_NIGHT = N_("a night's sleep (24 h)")
    FIRST_CENTILE = N_("an activity centile (24 h)")
    NARROWER = N_("a narrower interval ({low} to {high} after {days} days)")
    STEADIER = N_("steadier sleep figures ({count} nights)")
    WHOLE_WEEK = N_("school days against free days (a week)")
    NO_TIMETABLE = N_("Enter the school hours, to compare school with home.")
    NEAR_COMPUTER = N_("This wearable keeps no log: it records only while it is near this computer.")
    NOT_PAIRED = N_("Pair the wearable, to see what it will give.")


@dataclass(frozen=True)
class WearPlan:
    """`needs_computer` if the wearable only streams. Until one `is_paired`, the device is not known."""

    info: RecordingInfo
    hours: float
    subject_id: str | None = None
    wrist: str | None = None
    needs_computer: bool = False
    is_paired: bool = True

    @property
    def has_button(self) -> bool:
        """One whose presses are kept as marks."""
        return self.info.device in _MARKING_DEVICES

    @property
    def start(self) -> datetime:
        return self.info.clock.start

    @property
    def due(self) -> datetime:
        """Rounded up to a quarter of an hour."""
        end = self.info.clock.time_at(self.hours * HOUR_S)
        return end + (datetime.min - end) % _QUARTER_HOUR

    @property
    def dates(self) -> list[date]:
        first = self.start.date()
        return [first + timedelta(days=day) for day in range((self.due.date() - first).days + 1)]

    @property
    def evenings(self) -> list[date]:
        """The diary's rows."""
        return self.dates[:-1] or self.dates

    @property
    def nights(self) -> int:
        return sum(self._covers(day, _EVENING, day + timedelta(days=1), _MORNING) for day in self.dates)

    @property
    def days(self) -> int:
        whole, rest_h = divmod(self.hours, 24)
        return int(whole) + (60 * rest_h >= VALID_DAY_MIN)

    def _covers(self, first_day: date, first: time, last_day: date, last: time) -> bool:
        return (
            self.start <= datetime.combine(first_day, first) and datetime.combine(last_day, last) <= self.due
        )


def wear_plan(store: Store, subject_id: str, hours: float | None = None) -> WearPlan:
    """Of the subject's open recording, or else of one that would begin now."""
    subject, stored = store.subjects.get(subject_id), store.recordings.open_for(subject_id)
    usual = store.settings.wear_hours
    hours = hours or (round(stored.hours_of_wear(usual), 1) if stored else usual)
    if stored:
        info = replace(stored.info, corrections=corrections_for(store, stored.id))
        only_streams = stored.bookmark is not None and not bookmark_of(stored).log
        return WearPlan(info, hours, subject_id, subject.wrist, needs_computer=only_streams)
    info = Wearer(subject.age, subject.sex).applied_to(RecordingInfo(Clock(datetime.now()), 1, 3))
    return WearPlan(info, hours, subject_id, subject.wrist, is_paired=False)


def _span(info: RecordingInfo, days: int) -> Centile | None:
    if info.age is None or any(suitability.norm_obstacles(info)):
        return None
    return centile_span(days, info.age, info.sex, suitability.sensor_error(info))


def _ends(span: Centile) -> dict[str, int]:
    return {"low": round(span.low), "high": round(span.high)}


def _kinds_of_day(plan: WearPlan) -> set[bool | None]:
    return {plan.info.corrections.timetable.is_school_day(day) for day in plan.evenings}


def _results(plan: WearPlan) -> Iterator[Reason]:
    if plan.nights and any(suitability.sleep_obstacles(plan.info)):
        yield Outlook.REST_TIMES()
    elif plan.nights:
        yield Outlook.NIGHT() if plan.nights == 1 else Outlook.NIGHTS(count=plan.nights)
    if plan.days and (span := _span(plan.info, plan.days)):
        yield (Outlook.APPROXIMATE if span.approximate else Outlook.CENTILE)(**_ends(span))
    if plan.days and True in _kinds_of_day(plan):
        yield Outlook.SETTINGS()


def _additions(plan: WearPlan) -> Iterator[Reason]:
    if not plan.nights:
        yield Outlook.FIRST_NIGHT()
    if plan.days < ADVISED_DAYS and (span := _span(plan.info, ADVISED_DAYS)):
        yield Outlook.NARROWER(**_ends(span), days=ADVISED_DAYS) if plan.days else Outlook.FIRST_CENTILE()
    if 0 < plan.nights < WANTED_NIGHTS:
        yield Outlook.STEADIER(count=WANTED_NIGHTS)
    if plan.days < 7 and not _kinds_of_day(plan) >= {True, False}:
        yield Outlook.WHOLE_WEEK()


def outlook(plan: WearPlan) -> tuple[Reason, ...]:
    """What it will give, what more days would add, and what stands in the way, while that can be mended."""
    if not plan.is_paired:
        return (Outlook.NOT_PAIRED(),)
    info, results, additions = plan.info, tuple(_results(plan)), tuple(_additions(plan))
    code = Outlook.GIVES if info.device in (None, "simulated") else Outlook.DEVICE_GIVES
    gives = code(hours=plan.hours, device=value_name(info.device), results=results)
    return (
        gives if results else Outlook.NOTHING(hours=plan.hours),
        *[Outlook.ADDS(results=additions)] * bool(additions),
        *[Outlook.NEAR_COMPUTER()] * plan.needs_computer,
        *suitability.sleep_obstacles(info),
        *suitability.norm_obstacles(info),
        *[Outlook.NO_TIMETABLE()] * (_kinds_of_day(plan) == {None} and (info.age or 0) < ADULT_AGE),
    )
