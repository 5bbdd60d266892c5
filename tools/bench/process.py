"""Whole processes: start-up, one day's screening, and a hundred at once."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

from actiscreen.simulation import simulate_recording, write_recording
from tools.bench.harness import Result

ACTISCREEN = str(Path(sys.executable).with_name("actiscreen"))
_ROUNDS = 11
_BARE_IMPORTS = "import numpy, numba, onnxruntime"
_BUSY_LOOP = "import time\nwhile time.process_time() < 5: pass"
# Pages come and go by about this share from one run to the next.
_MEMORY_NOISE = 1.02


@dataclass(frozen=True)
class Usage:
    """Summed over a process and its children. Each one's own peak counts, whether or not they coincide."""

    cores: float
    peak_mb: float


def wall_seconds(command: Sequence[str | Path], environment: dict[str, str] | None = None) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=environment)
    return time.perf_counter() - began


def _beside(name: str, ours: list[str], imports: str, target: float) -> Result:
    """The two take turns, so that both meet the same machine. The first round warms the caches."""
    peer = [sys.executable, "-c", imports]
    rounds = [(wall_seconds(ours), wall_seconds(peer)) for _ in range(_ROUNDS + 1)][1:]
    ours_s, peer_s = map(median, zip(*rounds, strict=True))
    return Result(name, ours_s / peer_s, target, f"{ours_s:.3f} s; `{imports}` {peer_s:.3f} s", at_most=True)


def _first_run(screen: list[str], scratch: Path) -> Result:
    """As after an install: nothing is compiled yet."""
    rounds = [
        (
            wall_seconds(screen, {**os.environ, "NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=scratch)}),
            wall_seconds([sys.executable, "-c", _BARE_IMPORTS]),
        )
        for _ in range(3)
    ]
    first_s, peer_s = map(median, zip(*rounds, strict=True))
    return Result("The first screen after an install", first_s / peer_s, 15, f"{first_s:.1f} s", at_most=True)


def usage(command: list[str]) -> Usage:
    began, peak, cpu_s = time.perf_counter(), Counter[int](), {}
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak |= Counter({member.pid: member.memory_info().rss for member in family})
            cpu_s.update({member.pid: sum(member.cpu_times()[:2]) for member in family})
        time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command[:3])
    return Usage(sum(cpu_s.values()) / (time.perf_counter() - began), peak.total() / 1e6)


def _day_files(data: Path | None, scratch: Path) -> list[Path]:
    if data is not None:
        return sorted((data / "mmash").glob("user_*"))
    write_recording(simulate_recording(seed=1), scratch / "simulated.csv")
    return [scratch / "simulated.csv"]


def _batch(days: list[Path], scratch: Path) -> list[Result]:
    cycled = (days[index % len(days)] for index in range(100))
    files = [str(shutil.copy(day, scratch / f"{index}-{day.name}")) for index, day in enumerate(cycled)]
    # Which worker gets which file moves a run's peak, so each size has the highest of three.
    ten, hundred = (
        max(
            (usage([ACTISCREEN, "screen", *files[:count], "--json"]) for _ in range(3)),
            key=lambda run: run.peak_mb,
        )
        for count in (10, 100)
    )
    # A virtual machine seldom gets its cores in full.
    with ThreadPoolExecutor(2) as pool:
        most = sum(loop.cores for loop in pool.map(usage, [[sys.executable, "-c", _BUSY_LOOP]] * 2))
    busy = f"{hundred.cores:.2f} cores, start-up included; the loops {most:.2f}"
    return [
        Result("100 recordings: cores busy, against two busy loops", hundred.cores / most, 0.8, busy),
        Result(
            "100 recordings: memory against 10",
            hundred.peak_mb / ten.peak_mb,
            _MEMORY_NOISE,
            f"{hundred.peak_mb:.0f} MB and {ten.peak_mb:.0f} MB, all processes",
            at_most=True,
        ),
    ]


def measure(data: Path | None) -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["ACTISCREEN_HOME"] = scratch
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the peers were compiled when they were installed
        days = _day_files(data, Path(scratch))
        screen = [ACTISCREEN, "screen", str(days[0])]
        day = _beside("screen a 24 h 1 Hz file: time", screen, _BARE_IMPORTS, 3)
        peak_mb = usage(screen).peak_mb
        memory = f"{peak_mb:.0f} MB for {days[0].name}"
        return [
            day,
            _first_run(screen, Path(scratch)),
            Result("screen a 24 h 1 Hz file: share of 350 MB", peak_mb / 350, 1, memory, at_most=True),
            _beside("--help", [ACTISCREEN, "--help"], "import typer", 1.5),
            *_batch(days, Path(scratch)),
        ]
