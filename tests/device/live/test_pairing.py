"""No day is thrown away, and what pairing says of the battery."""

import math
from dataclasses import replace
from types import SimpleNamespace

import pytest

from actiscreen import InputError
from actiscreen.live.readiness import DeviceWarning, warnings_for
from actiscreen.store import Store
from actiscreen_bridge.clock import DAY_S, HOUR_S
from actiscreen_bridge.protocols.messages import NO_CLOCK, Hello
from actiscreen_bridge.simulator.player import Player
from actiscreen_bridge.simulator.servers import SocketServer
from actiscreen_bridge.status import LinkState
from tests.support.rigs import Recording, SetClock, brisk
from tests.support.stored import load_latest, random_recording

PLAYED = random_recording(5 * 1440, gaps=0)
PLAYED = replace(PLAYED, info=replace(PLAYED.info, clock=NO_CLOCK, epoch_s=60, device="board"))


@pytest.fixture
def clinic():
    """A recording of `first` that closed at 24 h, on a device that holds 96 h."""
    host, worn_s = SetClock(), [0]
    player = Player(PLAYED, lambda: worn_s[0])
    with SocketServer(player) as server:

        def record(subject, **options):
            return Recording(server.source, subject, brisk(host), **options)

        (first := record("first", until_s=DAY_S)).reach(LinkState.LIVE)
        first.stop()
        worn_s[0] = 4 * DAY_S
        host.advance(4 * DAY_S)
        (first := record("first", until_s=DAY_S)).finish()
        assert "holds 72.0 h more" in first.recorder.status.detail
        assert len(load_latest("first")) == 1440
        yield SimpleNamespace(record=record, device=player.device)


def assert_first_is_whole():
    assert load_latest("first").counts.tolist() == PLAYED.counts[: 4 * 1440].tolist()
    with Store() as store:
        assert not store.recordings.latest("first").is_open


def test_pairing_the_next_child_first_fetches_the_rest(clinic):
    second = clinic.record("second")
    assert "72.0 h of first" in second.reach(LinkState.LIVE).warnings[0]
    second.stop()
    assert_first_is_whole()
    assert "72.0 h more were fetched" in load_latest("first").warnings[0]


def test_a_closed_recording_can_still_be_returned_once(clinic, cli):
    with Store() as store:
        assert cli("devices", "return", "first").code == 0
        assert len(store.recordings.of("first")) == 1
    assert_first_is_whole()
    assert clinic.device.log == ""
    assert "has no open recording" in cli("devices", "return", "first").err


def test_a_recording_with_hours_of_its_own_is_due_when_they_end(clinic):
    (second := clinic.record("second", until_s=5 * DAY_S)).reach(LinkState.LIVE)
    second.stop()
    with Store() as store:
        assert store.recordings.open_for("second").hours_of_wear(24) == 120


def test_days_that_have_nowhere_to_go_are_asked_about(clinic):
    with Store() as store:
        store.amend.remove(1)
    with pytest.raises(InputError, match=r"holds 72\.0 h that were never fetched, of subject 'first'"):
        clinic.record("second").finish()
    assert clinic.device.log


@pytest.mark.parametrize(
    ("percent", "hours", "due_hours", "warned"),
    [
        (35, 24, 168, []),
        (15, 24, 24, [DeviceWarning.TOO_LITTLE_CHARGE]),
        (60, 168, 24, [DeviceWarning.TOO_LITTLE_CHARGE]),
        (60, math.inf, 168, [DeviceWarning.TOO_LITTLE_CHARGE]),
        (60, math.inf, 24, []),
        (100, 168, 24, []),
        (100, 336, 24, [DeviceWarning.ONE_CHARGE_IS_SHORT]),
    ],
)
def test_the_battery_is_judged_by_the_hours_asked_for(percent, hours, due_hours, warned):
    hello = Hello("w", "3", percent, PLAYED.info)
    watch = SimpleNamespace(
        hello=hello, battery_percent=percent, keeps_log=True, free_s=None, clips_at_g=None
    )
    assert [one.code for one in warnings_for(watch, 0, hours * HOUR_S, due_hours * HOUR_S)] == warned
