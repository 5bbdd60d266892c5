"""Reading raw files beside pygt3x and agcounts, and how reading grows with a file's length.

Both peers are GPL. They are installed here into a folder of their own, and are never dependencies.
"""

import logging
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from actiscreen.signal.arrays import Floats
from actiscreen.simulation import simulate_recording, write_recording
from actiscreen_bridge.clock import DAY_S
from actiscreen_bridge.counts import CountsStream
from actiscreen_bridge.files import read_recording
from tests.support.actilife import raw_samples
from tools.bench.harness import Result, in_turns

_PEERS = ("pygt3x==0.7.1", "agcounts==0.2.6")
# Enough to last about as long as one of the peer's.
_READS = 20
_GT3X = "formats/gt3x/pygt3x_small.gt3x"


def _add_peers() -> None:
    folder = Path(sys.prefix, "benchmark-peers")
    if not folder.exists():
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "-q", "--target", folder, *_PEERS], check=True
        )
    sys.path.append(str(folder))


def _gt3x(path: Path) -> Result:
    from pygt3x.reader import FileReader

    def peer() -> object:
        with FileReader(str(path)) as reader:
            return reader.to_pandas()

    logging.disable()  # it warns of each record that it does not know
    ours_s, peer_s = in_turns(lambda: [read_recording(path) for _ in range(_READS)], peer)
    ours_s /= _READS
    detail = f"{ours_s * 1e3:.0f} ms, counts included; pygt3x {peer_s:.2f} s for the samples alone"
    return Result("Reading .gt3x, times pygt3x's speed", peer_s / ours_s, 25, detail)


def _counts(samples: Floats) -> Result:
    from agcounts.extract import get_counts

    day = np.resize(samples, (30 * DAY_S, 3))
    ours_s, peer_s = in_turns(lambda: CountsStream(30).push(day), lambda: get_counts(day, 30, 1), 15)
    detail = f"{ours_s * 1e3:.0f} ms; agcounts {peer_s:.2f} s"
    return Result("Raw to counts, 24 h at 30 Hz, times agcounts' speed", peer_s / ours_s, 5, detail)


def _growth() -> Result:
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        write_recording(simulate_recording(1, 48), short)
        write_recording(simulate_recording(1, 480), long)
        short_s, long_s = in_turns(lambda: read_recording(short), lambda: read_recording(long), 15)
    detail = f"{long_s:.2f} s for 20 simulated days at 1 Hz"
    return Result(
        "A file ten times as long, time against the short one", long_s / short_s, 12, detail, at_most=True
    )


def measure(data: Path | None) -> list[Result]:
    _add_peers()
    if data is None:
        return [_counts(np.random.default_rng(0).normal((0, 0, 1), 0.2, (10**5, 3))), _growth()]
    return [_gt3x(data / _GT3X), _counts(raw_samples(data / _GT3X, 30, 341.0)), _growth()]
