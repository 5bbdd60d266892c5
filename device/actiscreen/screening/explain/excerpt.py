"""A copy of a stream's latest day, so that another thread can explain it while the engine runs on."""

from dataclasses import dataclass

import numpy as np

from actiscreen.engine import Engine, Snapshot
from actiscreen.engine.day import Day, DaySource
from actiscreen.engine.tracks import Tracks
from actiscreen.features.series import RECENT_DAYS, Minutes
from actiscreen.screening.explain.explanation import Explanation, explain_day
from actiscreen.signal.arrays import Floats
from actiscreen.signal.minutes import DAY_MIN
from actiscreen_bridge.ring import SampleRing
from actiscreen_bridge.samples import Chunk, RecordingInfo
from actiscreen_models.bundle import Bundle

# A block of the coarsest series may begin before the day, and the stream may be most of a minute past it.
_COPIED_S = (DAY_MIN + 16) * 60


@dataclass(frozen=True, eq=False)
class Excerpt:
    """`counts` begin at the stream's epoch `first`, and are NaN where missing. `recent` ends with the day."""

    info: RecordingInfo
    snapshot: Snapshot
    recent: Minutes
    first: int
    counts: Floats

    @classmethod
    def of(cls, engine: Engine) -> "Excerpt":
        epochs, minutes = min(engine.epochs, _COPIED_S // engine.info.epoch_s), engine.timeline().minutes
        recent = minutes.within(range(len(minutes) - RECENT_DAYS * DAY_MIN, len(minutes))).copy()
        return cls(engine.info, engine.snapshot(), recent, engine.epochs - epochs, engine.trace(epochs))

    def explain(self, bundle: Bundle) -> Explanation | None:
        samples, day = SampleRing(_COPIED_S // self.info.epoch_s, self.info.axes), self.snapshot.day
        missing = np.isnan(self.counts[:, 0])
        samples.push(Chunk(self.first, np.nan_to_num(self.counts).astype(np.int32), missing))
        source = DaySource(self.info, Tracks(day.grid, samples, self.info.axes), bundle.epoch_s)
        return explain_day(Day(source, day, self.recent), self.snapshot, bundle)
