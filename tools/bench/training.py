"""Retraining the shipped bundle, beside the first release retraining its own. That comes from git."""

import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

from actiscreen.simulation import write_cohort
from tools.bench.harness import Result
from tools.bench.process import ACTISCREEN, wall_seconds
from tools.nhanes_hip import write_weeks

_FIRST_RELEASE = "8e920eef06011926eda96b711ed9403cc4e7b834"
_PACKAGES = ("device", "firmware_bridge", "models", "training")
_ITS_TRAIN = (sys.executable, "-c", "from actiscreen_training.commands.train import app; app()")

Words = Sequence[str | Path]


def _unpack_first_release(folder: Path) -> dict[str, str]:
    """Gives the environment in which it is imported instead of today's code."""
    archive = folder / "release.tar"
    command: Words = ("git", "archive", "-o", archive, _FIRST_RELEASE, *_PACKAGES)
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2])
    with tarfile.open(archive) as release:
        release.extractall(folder, filter="data")
    return {**os.environ, "PYTHONPATH": os.pathsep.join(str(folder / package) for package in _PACKAGES)}


def _seconds(train: Words, work: Words, environment: dict[str, str] | None = None) -> float:
    with tempfile.TemporaryDirectory() as out:
        return wall_seconds((*train, *work, "--out", Path(out, "bundle")), environment)


def measure(data: Path | None) -> list[Result]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        small = write_cohort(scratch / "small", 12, epoch_s=60)
        if data:
            write_weeks(data / "nhanes_hip", scratch / "hip")
            shared: Words = (data.resolve() / "obf", "--healthy", data.resolve() / "mmash")
            ours = (*shared, "--by-age", scratch / "hip")
        else:
            shared = ours = (write_cohort(scratch / "cohort", 60, epoch_s=60),)
        train = partial(_seconds, (ACTISCREEN, "train"))
        its_train = partial(
            _seconds, (*_ITS_TRAIN, "--features", "*"), environment=_unpack_first_release(scratch)
        )
        # A small cohort goes first, so that compiling does not count.
        train((small, "--quick"))
        its_train((small, "--quick"))
        # Ours runs on both sides of the peer, and about as long, since a machine's speed comes and goes.
        runs = [train(ours), train(ours)]
        peer_s = its_train(shared)
        runs += train(ours), train(ours)
    ours_s = fmean(runs)
    detail = f"{ours_s:.0f} s ({min(runs):.0f}-{max(runs):.0f}) for five splits; {peer_s:.0f} s for its one"
    return [Result("Retraining, against the first release", peer_s / ours_s, 3, detail)]
