"""Leaves each clinic out in turn, which shows how the procedure does where it was not trained."""

from functools import partial

import numpy as np

from actiscreen.signal.arrays import Floats, Mask
from actiscreen_models.bundle import COMBINED
from actiscreen_training.cohort.days import DayTable, Progress
from actiscreen_training.evaluation.rows import FEWEST_PER_GROUP
from actiscreen_training.pipeline.ensemble import Procedure, fit_ensemble
from actiscreen_training.workers import THIS_PROCESS, Workers


def _scores_without(table: DayTable, procedure: Procedure[DayTable], seed: int, left_out: Mask) -> Floats:
    ensemble = fit_ensemble(table.take(np.flatnonzero(~left_out)), procedure, seed)
    return ensemble.scores(table.take(np.flatnonzero(left_out)))[COMBINED]


def leave_clinics_out(
    table: DayTable,
    procedure: Procedure[DayTable],
    seed: int,
    progress: Progress,
    workers: Workers = THIS_PROCESS,
) -> Floats:
    """Each day's score from the other clinics' ensemble. It is NaN where those have too few to train on."""
    clinics = np.array([day.entry.clinic or "" for day in table.days])
    possible = [
        own
        for own in (clinics == name for name in np.unique(clinics))
        if np.bincount(table.rows.take(~own).subject_labels, minlength=2).min() >= FEWEST_PER_GROUP
    ]
    scores = np.full(len(clinics), np.nan)
    results = workers.map(partial(_scores_without, table, procedure, seed), possible)
    for number, (own, result) in enumerate(zip(possible, results, strict=True), 1):
        scores[own] = result
        progress(f"leaving each clinic out: {number} of {len(possible)} done")
    return scores
