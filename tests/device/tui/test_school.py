"""A school's tasks on the home screen."""

from datetime import date, datetime

import pytest
from textual.events import Key

from actiscreen.ratings.form import RatingForm
from actiscreen.ratings.scale import scale_named
from actiscreen.store import Store, Subject
from actiscreen.store.corrections import corrections_for
from actiscreen.tui.home.app import HomeApp
from actiscreen_bridge.samples import DiaryNight
from tests.support.recordings import child, with_facts
from tests.support.screens import choose, fill, go_to, shows, text_of, until


def row_of(pilot, subject_id):
    return next(
        line for line in text_of(pilot.app).splitlines() if line.startswith(f" {subject_id} ")
    ).split()


@pytest.mark.parametrize(("answer", "due"), [("keep", "Tue 4 Mar 09:00"), ("follow", "Thu 6 Mar 09:00")])
async def test_new_hours_of_wear_move_a_watch_that_is_out_only_if_the_clinician_says_so(answer, due):
    with Store() as store:
        store.subjects.add(Subject("A2", 8))
        store.recordings.begin("A2", child(epoch_s=60).info, "Bangle.js 4f2a")
    async with HomeApp().run_test(size=(80, 24)) as pilot:
        await go_to(pilot, "A2")
        await pilot.press("m")
        await choose(pilot, "Settings")
        await fill(pilot, "Hours of wear", hours="72")
        await fill(pilot, "Should their hours change too?", out=answer)
        await shows(pilot, "Saved the settings", f"is due back {due}")
        assert pilot.app.clinic.store.settings.wear_hours == 72


async def test_a_class_is_imported_picked_and_given_its_timetable(tmp_path):
    (path := tmp_path / "class.csv").write_text("id;age;sex;group\nA1;8;f;3A\nA2;8;m;3a\nB1;9;m;4B\n")
    async with HomeApp().run_test(size=(80, 24)) as pilot:
        store = pilot.app.clinic.store
        await choose(pilot, "Import a class list")
        await fill(pilot, "Class list", path=str(path))
        await shows(pilot, "Added 3", " B1 ")
        store.recordings.begin("A2", child(epoch_s=60).info, "Bangle.js 4f2a")
        store.ratings.add("A2", RatingForm(scale_named("snap-iv"), (0,) * 18, date.today(), "parent"))
        await pilot.press("g")
        await choose(pilot, "3A")
        await shows(pilot, "2 children, 1 watch out, 3 forms due")
        assert " B1 " not in text_of(pilot.app)
        assert (row_of(pilot, "A1")[-1], row_of(pilot, "A2")[-1]) == ("both", "teacher")
        assert "4f2a" in row_of(pilot, "A2")
        await go_to(pilot, "A2")
        await shows(pilot, "Bangle.js 4f2a is due back Tue 4 Mar 09:00")

        await pilot.press("m")
        await choose(pilot, "holidays of 3A")
        await fill(pilot, "Timetable of 3A", hours="Mon-Fri 9-3")
        await shows(pilot, "must end after it starts")
        await fill(pilot, "Timetable of 3A", hours="Mon-Fri 9-15", holidays="2025-03-04")
        await shows(pilot, "School hours: Mon-Fri 09:00-15:00")
        in_force = [str(store.timetables.in_force(name)) for name in ("A2", "B1")]
        assert in_force == ["Mon-Fri 09:00-15:00; except 2025-03-04", ""]


async def test_a_diary_is_typed_on_the_keypad_and_a_button_mark_is_taken_as_lights_out():
    pressed = 2 * 1440 + 10 * 60 + 45  # Wednesday at 19:45
    with Store() as store:
        store.subjects.add(Subject("child", 8))
        store.recordings.add("child", with_facts(child(1, hours=72, epoch_s=60), marks=(pressed,)))
    async with HomeApp().run_test(size=(80, 24)) as pilot:
        store = pilot.app.clinic.store
        await go_to(pilot, "child")
        await pilot.press("d")
        await shows(pilot, "Diary of child")
        await pilot.press(*"2000 700", "enter", *"8:75", "enter", "enter")
        await shows(pilot, "Tue 4 Mar: write a time as")
        assert not corrections_for(store, 1).diary
        await pilot.press("up", *"8:15")
        # All at once, as from a slow terminal: enter must not overtake what was typed before it.
        for key in ("enter", *"2020", "enter"):
            pilot.app.post_message(Key(key, key if len(key) == 1 else None))
        await shows(pilot, "The diary has 3 nights", limit_s=20)
        assert corrections_for(store, 1).diary[2] == DiaryNight(datetime(2025, 3, 5, 20, 20))
        await pilot.press("v")
        await shows(pilot, "Lights out at 20:00, and asleep")
        await pilot.press("down", "down")
        await shows(pilot, "The button was pressed at 19:45")
        await pilot.press("b")
        await until(pilot, lambda: "Lights out at 19:45" in text_of(pilot.app))
        assert corrections_for(store, 1).diary == (
            DiaryNight(datetime(2025, 3, 3, 20), datetime(2025, 3, 4, 7)),
            DiaryNight(datetime(2025, 3, 4, 20, 15)),
            DiaryNight(datetime(2025, 3, 5, 19, 45)),
        )
        store.amend.shift_clock(1, 10)
        assert [f"{night.lights_out:%H:%M}" for night in corrections_for(store, 1).diary] == [
            "20:00",
            "20:15",
            "19:55",
        ]
