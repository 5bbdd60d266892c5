"""The checks that only a bundle for days of actigraphy has: its first hours, and people from elsewhere."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.stats import rankdata

from actiscreen.engine import screen_recording
from actiscreen_bridge.errors import InputError
from actiscreen_bridge.files import read_recording
from actiscreen_models.bundle import COMBINED, Bundle, load_bundle
from actiscreen_models.card import Check
from actiscreen_models.card_text import Title
from actiscreen_reasons import N_, ReasonCode
from actiscreen_training.cohort.days import DayTable, Progress
from actiscreen_training.cohort.entries import Cohort, Entry
from actiscreen_training.cohort.manifest import load_entry
from actiscreen_training.evaluation.metrics import (
    bootstrap,
    proportion,
    row_auc,
    row_mean,
    subject_auc,
    subject_share,
)
from actiscreen_training.evaluation.out_of_fold import OutOfFold
from actiscreen_training.evaluation.rows import Rows
from actiscreen_training.export.checks import Checks, auc_check
from actiscreen_training.pipeline.provisional import range_coverage
from actiscreen_training.workers import Workers

CARD_HOURS = (2, 4, 8)
_AGE_GROUPS, _FEWEST_OF_AN_AGE = 4, 5


class DayTitle(ReasonCode):
    HOURS = N_("The combined score so many hours after waking, and on the whole day")
    RANGE = N_("Share of final scores within the running score's 90% range, by hours of wear")
    AGES = N_("Mean score by age in years ({place}: {valid} of {count} have a valid day)")


def day_checks(table: DayTable, result: OutOfFold) -> Checks:
    """`result` has a variant for each of `REPLAYS`."""
    rows, combined = table.rows, result.scores[COMBINED]
    by_hours = {str(hours): result.variants[str(hours)][COMBINED] for hours in CARD_HOURS} | {"24": combined}
    figures = {
        f"{unit}_auc_{hours}h": area(rows, scores)
        for unit, area in (("subject", subject_auc), ("day", row_auc))
        for hours, scores in by_hours.items()
    }
    yield "by_hours", Check(DayTitle.HOURS(), figures)
    covered = range_coverage(table, result)
    shares = {f"after_{hours}h": subject_share(rows, hits) for hours, hits in covered.items()}
    yield "running_range", Check(DayTitle.RANGE(), shares)
    whole = np.array([day.fully_worn for day in table.days])
    if len(set(rows.labels[whole])) == 2:
        yield "fully_worn", auc_check(Title.FULLY_WORN, rows.take(whole), combined[whole])


def healthy_files(folder: Path, progress: Progress) -> list[Path]:
    files = []
    for file in sorted(folder.iterdir()):
        try:
            read_recording(file)
            files.append(file)
        except InputError as error:
            progress(f"warning: not counted among the healthy recordings: {error}")
    if not files:
        raise InputError(f"{folder} holds no recording")
    return files


@dataclass(frozen=True)
class _Screener:
    """It travels to each worker as a folder's name, and loads the bundle there once."""

    folder: Path

    @cached_property
    def _bundle(self) -> Bundle:
        return load_bundle(self.folder)

    def band(self, file: Path) -> str | None:
        return screen_recording(read_recording(file), self._bundle).band

    def score(self, entry: Entry) -> float | None:
        return screen_recording(load_entry(entry), self._bundle).score if entry.age else None


def false_alarms(bundle_folder: Path, files: Sequence[Path], workers: Workers) -> Check:
    bands = [band for band in workers.map(_Screener(bundle_folder).band, files) if band]
    shares = {f"share_{band}": proportion(np.equal(bands, band)) for band in ("higher", "lower") if bands}
    return Check(Title.HEALTHY(place=files[0].parent.name, valid=len(bands), count=len(files)), shares)


def score_by_age(bundle_folder: Path, cohort: Cohort, progress: Progress, workers: Workers) -> Check:
    """Whatever their labels. An age that is a range counts as its middle."""
    scores_of, age_of = defaultdict(list), {}
    scored = zip(cohort.entries, workers.map(_Screener(bundle_folder).score, cohort.entries), strict=True)
    for number, (entry, score) in enumerate(scored, 1):
        progress(f"scoring {cohort.name}: {number} of {len(cohort.entries)} files done")
        if entry.age and score is not None:
            scores_of[entry.subject].append(score)
            age_of[entry.subject] = int(np.mean(entry.age))
    ages, scores = np.array(list(age_of.values())), np.array([np.mean(own) for own in scores_of.values()])
    everyone, figures = Rows(np.arange(len(ages)), np.zeros(len(ages), np.int64)), {}
    if len(ages) >= _AGE_GROUPS * _FEWEST_OF_AN_AGE and np.ptp(ages) and np.ptp(scores):
        for years in np.array_split(np.arange(ages.min(), ages.max() + 1), _AGE_GROUPS):
            if (own := np.isin(ages, years)).sum() >= _FEWEST_OF_AN_AGE:
                figures[f"{years[0]}-{years[-1]}"] = row_mean(everyone.take(own), scores[own])
        figures["rank_correlation"] = bootstrap(
            everyone, lambda drawn: float(np.corrcoef(rankdata(ages[drawn]), rankdata(scores[drawn]))[0, 1])
        )
    count = len({entry.subject for entry in cohort.entries})
    return Check(DayTitle.AGES(place=cohort.name, valid=len(ages), count=count), figures)


# Listed for the catalogues: the names that the card makes of the keys above, and the shipped caution.
_TERMS = (
    *(N_("subject AUC 2h"), N_("subject AUC 4h"), N_("subject AUC 8h"), N_("subject AUC 24h")),
    *(N_("day AUC 2h"), N_("day AUC 4h"), N_("day AUC 8h"), N_("day AUC 24h"), N_("rank correlation")),
    *(N_("after 1h"), N_("after 2h"), N_("after 4h"), N_("after 8h"), N_("after 16h"), N_("after 20h")),
    N_("The features follow those of a logistic regression that had already done well on these subjects."),
)
