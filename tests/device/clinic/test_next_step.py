from dataclasses import replace
from datetime import datetime

from actiscreen.clinic.next_step import next_step
from actiscreen.clinic.outlook import wear_plan
from actiscreen.clinic.roster import change_wear_hours, due_back
from actiscreen.store import Store, Subject
from actiscreen_bridge.clock import Clock, ClockShift
from actiscreen_bridge.links.wearable import Bookmark
from tests.support.stored import hours, minutes_from

PAIRED_S = 1_700_000_000


def test_a_subject_is_led_from_pairing_to_printing():
    with Store() as store:

        def step(hours_later=0):
            return next_step(store, "ana", PAIRED_S + hours_later * 3600).text

        store.subjects.add(Subject("ana"))
        assert step() == "pair or import"
        worn = minutes_from(0, 2)
        store.recordings.begin("ana", worn.info, "watch", bookmark=Bookmark("log", PAIRED_S).to_text())
        store.recordings.write(1, [worn.as_chunk()])
        assert [step(0), step(23.5), step(24)] == [
            "recording, 22 h to go",
            "recording, 1 h to go",
            "ready to return",
        ]
        store.settings.wear_hours = 72
        assert step(24) == "recording, 48 h to go"
        store.recordings.mark_printed(1)
        store.recordings.close(1)
        assert step() == "review the nights"
        store.recordings.mark_reviewed(1)
        assert step() == "print the pages"
        store.recordings.mark_printed(1)
        assert step() == "done"
        store.diary.mark("ana", "watch-off", hours(0), hours(1))
        assert step() == "print the pages"


def test_new_hours_of_wear_can_spare_the_watches_that_are_out(cli):
    def steps():
        return [next_step(store, name, PAIRED_S + 30 * 3600).text for name in ("ana", "ben")]

    def fit(name):
        store.subjects.add(Subject(name))
        store.recordings.begin(
            name, minutes_from(0, 2).info, name, bookmark=Bookmark("log", PAIRED_S).to_text()
        )

    with Store() as store:
        cli("settings", "--wear-hours", 168)
        fit("ana")
        cli("settings", "--wear-hours", 24, "--keep-due")
        fit("ben")
        assert steps() == ["recording, 138 h to go", "ready to return"]
        assert cli("settings", "--wear-hours", 0, "--keep-due").code == 2
        assert store.recordings.open_for("ben").due_at is None
        cli("settings", "--wear-hours", 72)
        assert steps() == ["recording, 42 h to go"] * 2


def test_a_watch_is_due_after_its_hours_of_wear_though_the_clocks_went_forward():
    clock = Clock(datetime(2025, 3, 29, 9), (ClockShift(17 * 3600, 3600),))
    with Store() as store:
        store.subjects.add(Subject("ana"))
        store.recordings.begin("ana", replace(minutes_from(0, 2).info, clock=clock), "watch")
        assert due_back(store, store.recordings.open_for("ana")) == datetime(2025, 3, 30, 10)
        assert wear_plan(store, "ana").due == datetime(2025, 3, 30, 10)
        change_wear_hours(store, 72, for_watches_out=False)
        assert due_back(store, store.recordings.open_for("ana")) == datetime(2025, 3, 30, 10)
