"""From a cohort to a bundle."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from actiscreen.features.registry import registry
from actiscreen_models.bundle import COMBINED, Bundle, load_bundle
from actiscreen_models.card import Check, Estimate
from actiscreen_models.card_text import Title
from actiscreen_models.folder import check_free
from actiscreen_models.groups import ADULT_FROM
from actiscreen_reasons import N_, Reason, ReasonCode
from actiscreen_training.cohort.days import REPLAYS, DayRecord, DayTable, Progress, common_grid, extract_days
from actiscreen_training.cohort.entries import Cohort, Entry
from actiscreen_training.cohort.flow import participant_flow
from actiscreen_training.cohort.labels import Groups, choose_groups
from actiscreen_training.cohort.manifest import read_cohort
from actiscreen_training.cohort.pooling import Passphrase, open_cohorts, preset
from actiscreen_training.evaluation.totals import score_totals
from actiscreen_training.export.card import CardDraft
from actiscreen_training.export.clinic_checks import clinic_cautions, clinic_checks
from actiscreen_training.export.day_checks import (
    day_checks,
    false_alarms,
    healthy_files,
    score_by_age,
)
from actiscreen_training.export.parity import screening_error
from actiscreen_training.export.predictions import predictions_path, write_predictions
from actiscreen_training.export.training_data import TrainingData
from actiscreen_training.export.writer import BundleDraft
from actiscreen_training.networks.fitting import prepare_worker
from actiscreen_training.networks.tasks import export_subtypes, subtype_task
from actiscreen_training.pipeline.actigraphy import actigraphy_procedure
from actiscreen_training.pipeline.clinics import leave_clinics_out
from actiscreen_training.pipeline.ensemble import fit_ensemble
from actiscreen_training.pipeline.nested import evaluate
from actiscreen_training.pipeline.provisional import fit_provisional
from actiscreen_training.recipe import LARGE_GROUP, Inputs, Recipe, Settings
from actiscreen_training.workers import THIS_PROCESS, Workers, started_workers


class Method(ReasonCode):
    NESTED = N_(
        "'{case}' against '{control}', {features}. Nested cross-validation by subject, with {outer} outer "
        "and {inner} inner folds; splits averaged: {repeats}. Selection, scaling, tuning, calibration, "
        "combination and band cuts are fitted inside the folds. Sensitivity and specificity are per subject, "
        "at a score of 0.5. Intervals are 95%, from resampling subjects (Wilson's for shares of subjects). "
        "The baselines are logistic regressions on the SVM's candidate features, with C = 0.01 and 0.1."
    )
    SHORT_LIST = N_("on a list of {count} features that was fixed beforehand")
    SELECTED = N_("on features selected from {count}")


def _method(groups: Groups, recipe: Recipe, features: Reason) -> Reason:
    folds = {"outer": recipe.outer_folds, "inner": recipe.inner_folds, "repeats": recipe.repeats}
    return Method.NESTED(case=groups.case, control=groups.control, features=features, **folds)


def _silent(message: str) -> None:
    pass


def _is_small(cohort: Cohort, groups: Groups) -> bool:
    return any(
        len({entry.subject for entry in cohort.entries if entry.label == label}) < LARGE_GROUP
        for label in (groups.case, groups.control)
    )


def _of_children(cohort: Cohort) -> bool:
    ages = [entry.age[1] for entry in cohort.entries if entry.age]
    return bool(ages) and median(ages) < ADULT_FROM


def _extract(
    cohort: Cohort,
    groups: Groups,
    inputs: Inputs,
    names: tuple[str, ...],
    progress: Progress,
    workers: Workers,
) -> tuple[list[DayRecord], dict[str, Any]]:
    """The valid days, and the card's account of who and what was left out."""

    def replayed(entry: Entry) -> bool:
        return entry.label not in groups.others

    days, rejected = extract_days(
        cohort.entries, inputs.epoch_s, names, inputs.spec, progress, replayed, workers
    )
    for reason in rejected:
        progress(f"warning: left out {reason}")
    return days, participant_flow(cohort, groups, [(day.entry, day.start) for day in days], rejected)


def train(
    cohorts: Path | Sequence[Path],
    out: Path,
    settings: Settings,
    progress: Progress = _silent,
    passphrase: Passphrase = preset,
) -> Bundle:
    """Evaluate the whole procedure out of fold, fit it on everyone, and write the bundle to `out`.

    An unfit bundle is written too, and its card says why. One whose export scores differently is not. The
    out-of-fold predictions go beside it.
    """
    check_free(out)
    paths, recipe = [cohorts] if isinstance(cohorts, Path) else cohorts, settings.recipe
    most_fits = recipe.outer_folds * (settings.repeats or recipe.repeats) + 1
    with (
        open_cohorts(paths, passphrase) as cohort,
        started_workers(min(settings.workers, most_fits), prepare_worker) as workers,
    ):
        _train(cohort, out, settings, progress, workers)
    return load_bundle(out)


def _train(cohort: Cohort, out: Path, settings: Settings, progress: Progress, workers: Workers) -> None:
    for warning in cohort.warnings:
        progress(f"warning: {warning}")
    groups = choose_groups(cohort, settings.case, settings.control)
    healthy = healthy_files(settings.healthy, progress) if settings.healthy else None
    by_age = read_cohort(settings.by_age) if settings.by_age else None
    inputs = Inputs(*common_grid(cohort.entries, progress), settings.scale_free, settings.windows)

    small, children = _is_small(cohort, groups), _of_children(cohort)
    short_list, recipe = small and not settings.features, settings.recipe.for_cohort(small)
    recipe = replace(recipe, repeats=settings.repeats or recipe.repeats)
    names, spec = inputs.short_list(children) if short_list else inputs.bank(settings.features), inputs.spec
    # A plug-in may have been loaded into this process alone.
    readers = THIS_PROCESS if registry.families else workers
    days, flow = _extract(cohort, groups, inputs, names, progress, readers)
    table = DayTable.of(names, spec, days, {groups.control: 0, groups.case: 1})
    table.rows.check_sizes((groups.control, groups.case))
    subtypes = settings.subtypes and subtype_task(names, spec, days, groups.case, settings.subtypes)
    if settings.shuffle_labels:
        table = replace(table, rows=table.rows.shuffled(np.random.default_rng([settings.seed, 1])))
    outsiders = {
        label: group for label in groups.others if (group := DayTable.of(names, spec, days, {label: 0})).days
    }

    procedure = actigraphy_procedure(names, recipe, short_list, children)
    early = {str(hours): table.after(hours) for hours in REPLAYS}
    # The longest fit goes first, so that no core is left with it alone at the end.
    on_everyone = workers.map(partial(fit_ensemble, table, procedure), [settings.seed])
    result = evaluate(table, procedure, settings.seed, progress, early, outsiders, workers)
    left_out = leave_clinics_out(table, procedure, settings.seed, progress, workers)
    progress("fitting on all subjects")
    (ensemble,) = on_everyone

    progress("writing the card")
    chosen = {"seed": settings.seed, "scale_free": settings.scale_free, "features": list(settings.features)}
    data = TrainingData.of_days(cohort.about, groups, table, settings.shuffle_labels, outsiders)
    by_clinic = clinic_checks(data.sample, left_out)
    card = CardDraft(
        data,
        result,
        _method(groups, recipe, (Method.SHORT_LIST if short_list else Method.SELECTED)(count=len(names))),
        settings.recipes_tried,
        (*clinic_cautions(by_clinic), *settings.cautions),
        checks=by_clinic | dict(day_checks(table, result)),
        training={**chosen, "short_list": short_list, "children": children, **recipe.to_json()},
        totals=flow | score_totals(table.rows, result.scores[COMBINED], data.sample.people),
    )
    signal = {"signal": "actigraphy", "epoch_s": inputs.epoch_s, "axes": inputs.axes}
    draft = BundleDraft.of_ensemble(
        settings.name or out.resolve().name, signal, card, ensemble, table.columns
    )
    draft.extra["provisional"] = asdict(fit_provisional(table, result, ensemble.scales))
    if subtypes:
        progress("training the subtypes' networks")
        entry = export_subtypes(subtypes, recipe, settings.seed, draft.files, progress)
        draft.members["cnn"]["subtypes"] = entry
        accuracy = {"balanced_accuracy": Estimate.from_json(entry["balanced_accuracy"])}
        card.checks["subtypes"] = Check(Title.SUBTYPES(subtypes=", ".join(subtypes.names)), accuracy)
    if healthy or by_age:
        with draft.trial() as folder:
            if healthy:
                card.checks["healthy"] = false_alarms(folder, healthy, readers)
            if by_age:
                card.checks["by_age"] = score_by_age(folder, by_age, progress, readers)

    progress("checking the exported models")
    draft.write(out, lambda folder: screening_error(folder, ensemble.scores, table))
    write_predictions(predictions_path(out), table, data, result, left_out)
