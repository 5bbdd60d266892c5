"""`screen` over all the weeks of NHANES' hip children, beside a tenth of them."""

import os
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np

from actiscreen.simulation import simulate_recording, write_recording
from tools.bench.harness import Result
from tools.bench.process import ACTISCREEN, usage
from tools.nhanes_hip import write_weeks

_WEEKS, _ONE_IN = 1945, 10


def _simulated_weeks(folder: Path) -> list[Path]:
    folder.mkdir()
    write_recording(simulate_recording(seed=1, hours=168, epoch_s=60), first := folder / "0.csv")
    return [first, *(Path(shutil.copy(first, folder / f"{number}.csv")) for number in range(1, _WEEKS))]


def _screen(files: list[Path]) -> tuple[float, float]:
    """Seconds, and the peak megabytes of all processes."""
    began = time.perf_counter()
    peak_mb = usage([ACTISCREEN, "screen", *map(str, files), "--json"]).peak_mb
    return time.perf_counter() - began, peak_mb


def measure(data: Path | None) -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ACTISCREEN_HOME"], folder = scratch, Path(scratch) / "weeks"
        weeks = write_weeks(data / "nhanes_hip", folder, everyone=True) if data else _simulated_weeks(folder)
        tenth = weeks[::_ONE_IN]
        _screen(weeks[:_ONE_IN])  # compiles what it must
        # Taking off the start-up keeps it from hiding a cost that grows.
        # The short runs are repeated on both sides of each long one, since a machine's speed comes and goes.
        sizes = [weeks[:_ONE_IN], tenth] * 2
        runs = [(len(files), *_screen(files)) for files in [*sizes, weeks, *sizes, weeks, *sizes]]
    (start_s, _), (tenth_s, tenth_mb), (all_s, all_mb) = (
        np.mean([run[1:] for run in runs if run[0] == count], axis=0)
        for count in (_ONE_IN, len(tenth), len(weeks))
    )
    each_of_all = (all_s - start_s) / (len(weeks) - _ONE_IN)
    each_of_tenth = (tenth_s - start_s) / (len(tenth) - _ONE_IN)
    title = f"{len(weeks):,} weeks against {len(tenth)}"
    times, peaks = f"{all_s:.1f} s and {tenth_s:.1f} s", f"{all_mb:.0f} MB and {tenth_mb:.0f} MB"
    return [
        Result(f"{title}: time for each", each_of_all / each_of_tenth, 1.2, times, at_most=True),
        Result(f"{title}: memory", all_mb / tenth_mb, 1.05, peaks, at_most=True),
    ]
