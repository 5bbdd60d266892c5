"""What every benchmark shares: a result is a ratio to a peer measured in the same run."""

import importlib
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from actiscreen import Recording, read
from actiscreen.simulation import simulate_recording
from actiscreen_bridge.clock import DAY_S


@dataclass(frozen=True)
class Result:
    """`ratio` should reach `target`, or with `at_most` stay within it. `detail` gives the raw figures."""

    name: str
    ratio: float
    target: float
    detail: str
    at_most: bool = False

    @property
    def met(self) -> bool:
        return self.ratio <= self.target if self.at_most else self.ratio >= self.target


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs, so that compilation and cold caches do not count."""

    def once() -> float:
        began = time.process_time()
        work()
        return time.process_time() - began

    return min(once() for _ in range(repeats))


def in_turns(ours: Callable[[], object], peer: Callable[[], object], rounds: int = 7) -> tuple[float, float]:
    """The CPU seconds of each, in the round with the median ratio, since a machine's speed comes and goes."""
    ours(), peer()
    timed = [(cpu_seconds(ours, 1), cpu_seconds(peer, 1)) for _ in range(rounds)]
    return sorted(timed, key=lambda seconds: seconds[0] / seconds[1])[rounds // 2]


def one_day(data: Path | None) -> Recording:
    return read(data / "mmash" / "user_1.csv.gz") if data else simulate_recording(seed=1)


def ten_days(data: Path | None) -> Recording:
    """One day ten times over, so that day 10 is the same work as day 2."""
    day = one_day(data)
    counts, missing = (
        np.resize(day.counts[:DAY_S], (10 * DAY_S, 3)),
        np.resize(day.missing[:DAY_S], 10 * DAY_S),
    )
    return replace(day, counts=counts, missing=missing)


def run_module(name: str, data: Path | None) -> list[Result]:
    """One module's results, on real recordings if `data` is their folder. For a process of its own."""
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a peer prints must not spoil the JSON
    results: list[Result] = importlib.import_module(f"tools.bench.{name}").measure(data)
    return results
