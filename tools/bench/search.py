"""The pair search beside scikit-learn, and Wilcoxon selection beside SciPy, at the published sizes."""

from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu
from sklearn.svm import SVC

from actiscreen.features.bank import bank_names
from actiscreen.signal.arrays import Floats, Integers
from actiscreen_models.scaling import Scaler
from actiscreen_training.cohort.days import extract_days
from actiscreen_training.cohort.manifest import read_cohort
from actiscreen_training.search.classifiers import Classifier
from actiscreen_training.search.tuples import Batch, numbered_tuples, search_batch
from actiscreen_training.search.wilcoxon import rank_sum_tests, stratified_samples
from tools.bench.harness import Result, cpu_seconds, in_turns

_SUBJECTS, _TRAINED, _BANK, _KEPT, _PAIRS, _SPLITS = 81, 39, 54_000, 1000, 499_500, 20
_OURS, _PEERS = 20_000, 500


def _subjects(data: Path | None) -> tuple[Floats, Integers]:
    """Each subject's first valid day. The real bank is repeated up to the published number of features."""
    if data is None:
        return np.random.default_rng(0).normal(size=(_SUBJECTS, _BANK)), np.arange(_SUBJECTS) % 2
    entries, names = read_cohort(data / "obf").entries, bank_names(60, ["axis1", "axis1-rel"])
    firsts = {day.entry: day for day in extract_days(entries, 60, names, None, lambda news: None)[0][::-1]}
    days = list(firsts.values())[-_SUBJECTS:]
    values = np.array([day.features for day in days])
    values = values[:, np.nan_to_num(values.std(axis=0)) > 0]
    return values[:, np.arange(_BANK) % values.shape[1]], np.array(
        [day.entry.label == "adhd" for day in days], int
    )


def measure(data: Path | None) -> list[Result]:
    (values, labels), rng = _subjects(data), np.random.default_rng(0)
    halves, training = (
        stratified_samples(labels, count, _SPLITS, rng) for count in (_SUBJECTS // 2, _TRAINED)
    )
    select_s = cpu_seconds(lambda: rank_sum_tests(values, labels, halves))
    groups = ((values[half & (labels == 1)], values[half & (labels == 0)]) for half in halves.T)
    # SciPy's ranksums loops over the features, and this is the same test vectorised.
    scipy_s = cpu_seconds(lambda: [mannwhitneyu(*pair, method="asymptotic").pvalue for pair in groups], 1)
    kept = values[:, rng.permutation(5 * _KEPT)[:_KEPT]]
    batch = Batch(kept, labels, training, Classifier("svm-rbf"), 2, _PAIRS - _OURS, _PAIRS, 100)
    trains = training[:, 0]
    scaled = Scaler.fit(kept[trains], np.ones(_TRAINED))(kept)
    pairs = [scaled[:, pair] for pair in numbered_tuples(_PAIRS - _PEERS, _PAIRS, _KEPT, 2)]
    ours_s, peer_s = in_turns(
        lambda: search_batch(batch),
        lambda: [SVC(gamma=0.5).fit(x[trains], labels[trains]).predict(x[~trains]) for x in pairs],
    )
    ours_s, peer_s = ours_s / (_OURS * _SPLITS), peer_s / _PEERS
    minutes = ours_s * _PAIRS * _SPLITS / 2 / 60
    detail = f"{ours_s * 1e6:.1f} µs a fit and test; SVC {peer_s * 1e6:.0f} µs"
    detail += f"; at that rate all pairs take {minutes:.1f} min on two cores"
    return [
        Result("SVM pair search, times scikit-learn's speed", peer_s / ours_s, 100, detail),
        Result(
            "Wilcoxon selection, times SciPy's speed",
            scipy_s / select_s,
            3,
            f"{select_s:.2f} s; SciPy {scipy_s:.1f} s",
        ),
    ]
