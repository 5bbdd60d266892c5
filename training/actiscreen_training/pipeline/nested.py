"""Scores every subject with an ensemble that was fitted, calibrated and cut without them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiscreen.signal.arrays import Floats
from actiscreen_models.bundle import COMBINED
from actiscreen_models.calibration import Bands
from actiscreen_training.cohort.days import Progress
from actiscreen_training.evaluation.out_of_fold import Fold, OutOfFold
from actiscreen_training.members import AnyTable
from actiscreen_training.pipeline.ensemble import Procedure, fit_ensemble
from actiscreen_training.workers import THIS_PROCESS, Workers


class _Split(NamedTuple):
    repeat: int
    number: int
    train: NDArray[np.intp]
    test: NDArray[np.intp]
    seed: int


@dataclass(frozen=True, eq=False)
class _Tested:
    """`scores` and `variants` are of the test rows."""

    scores: Mapping[str, Floats]
    variants: Mapping[str, Mapping[str, Floats]]
    bands: Bands
    fold: Fold


def _test(
    table: AnyTable,
    procedure: Procedure[AnyTable],
    variants: Mapping[str, AnyTable],
    outsiders: Mapping[str, AnyTable],
    split: _Split,
) -> _Tested:
    seen, unseen = table.take(split.train), table.take(split.test)
    ensemble = fit_ensemble(seen, procedure, split.seed)
    scores = {**ensemble.scores(unseen), **procedure.baselines(seen, unseen, split.seed)}
    combined = np.empty(len(table.rows))
    combined[split.train], combined[split.test] = ensemble.out_of_fold, scores[COMBINED]
    outside = {name: ensemble.scores(group)[COMBINED] for name, group in outsiders.items()}
    varied = {name: ensemble.scores(other.take(split.test)) for name, other in variants.items()}
    fold = Fold(split.repeat, split.test, combined, outside, ensemble.bands, ensemble.scales)
    return _Tested(scores, varied, ensemble.bands, fold)


def evaluate(
    table: AnyTable,
    procedure: Procedure[AnyTable],
    seed: int,
    progress: Progress,
    variants: Mapping[str, AnyTable] | None = None,
    outsiders: Mapping[str, AnyTable] | None = None,
    workers: Workers = THIS_PROCESS,
) -> OutOfFold:
    """`variants` hold the table's own rows after some change, and `outsiders` other groups of people."""
    variants, outsiders, rng = variants or {}, outsiders or {}, np.random.default_rng(seed)
    splits = [
        _Split(repeat, number, train, test, int(rng.integers(2**31)))
        for repeat in range(procedure.repeats)
        for number, (train, test) in enumerate(table.rows.folds(procedure.outer_folds, rng))
    ]
    shape, per_repeat = (len(table.rows), procedure.repeats), len(splits) // procedure.repeats
    scores: dict[str, Floats] = defaultdict(lambda: np.empty(shape))
    varied = {
        name: {model: np.empty(shape) for model in (*procedure.trainers, COMBINED)} for name in variants
    }
    outside = {name: np.empty((len(group.rows), procedure.repeats)) for name, group in outsiders.items()}
    day_bands, subject_bands = np.empty((2, *shape), "<U12")
    folds: list[Fold] = []

    progress(f"evaluating: 0 of {len(splits)} folds done")
    results = workers.map(partial(_test, table, procedure, variants, outsiders), splits)
    for split, tested in zip(splits, results, strict=True):
        own, rows, combined = (split.test, split.repeat), table.rows.take(split.test), tested.scores[COMBINED]
        for name, values in tested.scores.items():
            scores[name][own] = values
        for name, by_model in tested.variants.items():
            for model, values in by_model.items():
                varied[name][model][own] = values
        for name, values in tested.fold.outsiders.items():
            share = outsiders[name].rows.subject_index % per_repeat == split.number
            outside[name][share, split.repeat] = values[share]
        day_bands[own] = [tested.bands.cuts().band(score) for score in combined]
        subject_bands[own] = rows.subject_bands(tested.bands, combined)[rows.subject_index]
        folds.append(tested.fold)
        progress(f"evaluating: {len(folds)} of {len(splits)} folds done")
    return OutOfFold(dict(scores), day_bands, subject_bands, varied, outside, folds)
