"""A stream's days as the models see them, for screening and for training alike."""

from collections.abc import Iterator

from actiscreen.engine.day import Day, DaySource
from actiscreen.engine.grid import Grid
from actiscreen.engine.timeline import TimelineStream
from actiscreen.engine.tracks import Tracks
from actiscreen.engine.wear_day import WearDay
from actiscreen_bridge.samples import Recording, RecordingInfo


class DayStream(TimelineStream):
    """A day reads the latest samples as it is asked, so use each before pushing more."""

    def __init__(self, info: RecordingInfo, epoch_s: int | None = None) -> None:
        Grid(info.clock, info.epoch_s)  # the models cannot take two-minute epochs
        super().__init__(info)
        self.tracks = Tracks(self.grid, self.samples, info.axes)
        self._source = DaySource(info, self.tracks, epoch_s or info.epoch_s)
        self._days_given = 0

    def _inputs(self, day: WearDay) -> Day:
        return Day(self._source, day, self.timeline().within(range(day.rows.stop)))

    def last_24_hours(self) -> Day:
        return self._inputs(self.timeline().last_24_hours())

    def newly_settled_days(self) -> Iterator[Day]:
        """Ask at each of `feed`'s pauses, while their samples are still held."""
        while self._days_given < self.settled_days:
            self._days_given += 1
            timeline = self.timeline()
            yield self._inputs(timeline.day(timeline.day_rows()[self._days_given - 1]))

    def open_days(self, however_short: bool = False) -> Iterator[Day]:
        """The days after those, as if the stream ended here."""
        timeline = self.timeline()
        return (
            self._inputs(timeline.day(rows)) for rows in timeline.day_rows(however_short)[self._days_given :]
        )


def iter_days(recording: Recording, epoch_s: int | None = None, *, every_part: bool = False) -> Iterator[Day]:
    """A recording's days; with `every_part`, however short the last. Use each before asking for the next."""
    stream = DayStream(recording.info, epoch_s)
    for _ in stream.feed(recording.as_chunk()):
        yield from stream.newly_settled_days()
    for _ in stream.feed(stream.rest_of_minute()):
        yield from stream.newly_settled_days()
    stream.end_here()
    yield from stream.open_days(every_part)
