"""The real MMASH days as a cohort, with a rhythm of known period planted in every other man.

python -m tests.support.planted DATA FOLDER DEPTH writes it, and prints how well each map finds the rhythm.
A depth of 0 plants nothing.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from actiscreen import read
from actiscreen.listing.epochs import epoch_table
from actiscreen_training.explain.analysis import MapSettings, analyse
from actiscreen_training.networks.loading import load_task
from actiscreen_training.networks.subgroups import subgroups
from actiscreen_training.recipe import Recipe, Settings
from tests.support.noise import ignore

PERIOD_S = 7


def write_planted_cohort(data, folder, depth):
    files = [
        file
        for file in sorted((data / "mmash").glob("user_*"))
        if file.name not in ("user_2.csv.gz", "user_10.csv.gz")
    ]
    folder.mkdir(exist_ok=True)
    manifest = ["file,subject,label"]
    for number, file in enumerate(files):
        day = read(file)
        wave = 1 + number % 2 * depth * np.sin(2 * np.pi * np.arange(len(day)) / PERIOD_S)
        day = replace(day, counts=np.rint(day.counts * wave[:, None]).astype(np.int32))
        (folder / f"{number}.csv").write_text("".join(epoch_table(day, 1, None)))
        manifest.append(f"{number}.csv,man{number},{'case' if number % 2 else 'control'}")
    (folder / "manifest.csv").write_text("\n".join(manifest))
    return folder


def planted_band(spec):
    return np.abs(spec.frequencies_hz - 1 / PERIOD_S) < 0.025


def print_shares_in_band(cohort):
    """As `networks maps --quick --folds 2 --windows 4` makes the maps."""
    task = load_task(cohort, Settings(), ignore)[0]
    band, cases = planted_band(task.table.spec), np.flatnonzero(task.table.rows.subject_labels)
    settings = MapSettings(windows=4, kinds=("occlusion", "grad-cam", "grad-cam-by-place", "attention"))
    for architecture in ("compact", "transformer"):
        recipe = replace(Recipe.of(True, architecture), outer_folds=2)
        analysis = analyse(task, subgroups(task, [], 2)[0], recipe, settings, 0, ignore)
        tests = analysis.tests()
        print(f"{architecture}: {sum(test.found for test in tests)} of {len(tests)} tests find a difference")
        for name in analysis.maps:
            if name.startswith("wake/"):
                profile = analysis.mean_map(name, cases).sum(axis=1)
                print(f"  {name}: {profile[band].sum() / profile.sum():.2f}")


if __name__ == "__main__":
    print_shares_in_band(write_planted_cohort(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3])))
