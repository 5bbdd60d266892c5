"""One live minute, 60 pushes and a rescore, beside working the whole day out again."""

import tempfile
import time
from pathlib import Path

import numpy as np

from actiscreen import Engine, Recording, load_bundle
from actiscreen.simulation import write_cohort
from actiscreen_bridge.clock import DAY_S
from actiscreen_models.bundle import Bundle
from actiscreen_training.recipe import NetworkRecipe, Recipe, Settings
from actiscreen_training.train import train
from tests.support.plain_day import PlainDay
from tools.bench.harness import Result, cpu_seconds, ten_days

_BLOCKS = 48
_BLOCK_MIN = 30


def _live_block(engine: Engine, recording: Recording) -> float:
    """CPU seconds per minute over the next block."""
    whole, first = recording.as_chunk(), engine.epochs
    seconds = [whole.between(epoch, epoch + 1) for epoch in range(first, first + _BLOCK_MIN * 60)]
    began = time.process_time()
    for minute in range(_BLOCK_MIN):
        for chunk in seconds[minute * 60 : (minute + 1) * 60]:
            engine.push(chunk)
        engine.snapshot()
    return (time.process_time() - began) / _BLOCK_MIN


def _one_hz_bundle(folder: Path) -> Bundle:
    """A clinic's own bundle works on every second, where the shipped one needs only minutes."""
    recipe = Recipe(2, 2, network=NetworkRecipe(steps=5, batch=8))
    return train(write_cohort(folder / "cohort", 16), folder / "bundle", Settings(recipe))


def _measure(recording: Recording, bundle: Bundle, title: str, target: int) -> list[Result]:
    early, late = (Engine(recording.info, bundle, history_every_min=10) for _ in range(2))
    for engine, days in ((early, 1), (late, 9)):
        engine.push(recording.as_chunk().between(0, days * DAY_S))

    def from_scratch() -> object:
        return PlainDay(recording, early.epochs, bundle.epoch_s).scores(bundle)

    def warm_day_s() -> float:
        """One timing, as a block has: the least of several would spare only the peer the machine's noise."""
        from_scratch()
        return cpu_seconds(from_scratch, 1)

    blocks = [
        (_live_block(early, recording), _live_block(late, recording), warm_day_s()) for _ in range(_BLOCKS)
    ]
    day_2, day_10, whole_day = np.mean(blocks, axis=0) * 1000
    return [
        Result(
            f"Live minute, {title}", whole_day / day_2, target, f"{day_2:.2f} ms against {whole_day:.1f} ms"
        ),
        Result(f"Day 10 against day 2, {title}", day_10 / day_2, 1.2, f"{day_10:.2f} ms", at_most=True),
    ]


def measure(data: Path | None) -> list[Result]:
    recording = ten_days(data)
    with tempfile.TemporaryDirectory() as folder:
        one_hz = _one_hz_bundle(Path(folder))
    return [
        *_measure(recording, load_bundle(), "shipped bundle", 20),
        *_measure(recording, one_hz, "1 Hz bundle", 100),
    ]
