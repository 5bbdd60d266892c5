import numpy as np

from actiscreen.engine.stream import DayStream
from actiscreen.engine.tracks import Track
from actiscreen.signal import ctm
from tests.support.recordings import child


def test_an_earlier_start_computes_only_the_rows_that_are_not_held():
    asked = []

    def positions(first, end):
        asked.append((first, end))
        return np.arange(first, end)

    track = Track(100, positions)
    for first, end in ((50, 139), (48, 139), (40, 140), (39, 100)):
        assert track.view(first, end).tolist() == list(range(first, end))
    # The last request reaches further back than the ring holds.
    assert asked == [(50, 139), (48, 50), (40, 48), (139, 140), (39, 100)]


def test_running_counts_stay_true_after_an_earlier_start():
    days = DayStream((recording := child(0, 2)).info)
    days.push(recording.as_chunk())
    first, track = days.grid.first_minute, days.tracks.running_radius_counts(1, "vm", 1)
    track.view(first + 30, first + 60)
    counts = ctm.radius_counts_within(track.view(first + 10, first + 60), np.array([[0, 50]]))
    seconds = np.linalg.norm(recording.counts[600:3600], axis=1)
    assert counts.tolist() == ctm.radius_counts(seconds).tolist()
