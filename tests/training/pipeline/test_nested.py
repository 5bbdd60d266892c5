from dataclasses import dataclass

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from actiscreen_training.evaluation.rows import Rows
from actiscreen_training.members import cross_fitted
from actiscreen_training.pipeline.ensemble import Procedure, fit_ensemble
from actiscreen_training.pipeline.nested import evaluate
from actiscreen_training.workers import started_workers


@dataclass(frozen=True)
class Table:
    features: np.ndarray
    rows: Rows

    def take(self, index):
        return Table(self.features[index], self.rows.take(index))


def people(count, shifts=(0,), seed=0):
    """Three like rows a subject. Cases lie `shifts` SD higher, column by column."""
    rng, subjects = np.random.default_rng(seed), np.repeat(np.arange(count), 3)
    values = rng.normal(size=(count, len(shifts))) + np.outer(np.arange(count) % 2, shifts)
    return Table(
        values[subjects] + rng.normal(0, 1e-4, (3 * count, len(shifts))), Rows(subjects, subjects % 2)
    )


@dataclass(frozen=True)
class Memory:
    """Gives the label of the nearest row that it has seen: perfect on those, and no use on any other."""

    seen: Table

    def raw(self, table):
        return self.seen.rows.labels[np.abs(table.features - self.seen.features.T).argmin(axis=1)] * 1.0


@dataclass(frozen=True)
class Column:
    at: int

    def raw(self, table):
        return table.features[:, self.at]


def memorise(table, folds, seed):
    return cross_fitted(Memory, table, folds)


def memorised(seen, unseen, seed):
    return {"baseline": Memory(seen).raw(unseen)}


def column(at):
    return lambda table, folds, seed: cross_fitted(lambda part: Column(at), table, folds)


def silent(message):
    pass


MEMORISING = Procedure({"memory": memorise}, memorised, 5, 3, repeats=2)


def test_a_model_that_only_remembers_is_at_chance():
    table = people(200)
    assert roc_auc_score(table.rows.labels, fit_ensemble(table, MEMORISING, 0).scores(table)["memory"]) == 1
    result = evaluate(table, MEMORISING, 0, silent, variants={"same": table})
    for scores in (*result.scores.values(), *result.variants["same"].values()):
        for repeat in scores.T:
            assert 0.35 < roc_auc_score(table.rows.labels, repeat) < 0.65


def test_nothing_is_fitted_on_a_subject_that_it_is_tested_on():
    table, trained_on = people(20), []

    def spy(part, folds, seed):
        trained_on.append(set(part.rows.subjects))
        return memorise(part, folds, seed)

    result = evaluate(table, Procedure({"memory": spy}, memorised, 5, 3, repeats=2), 0, silent)
    tested = [set(table.rows.subjects[fold.test]) for fold in result.folds]
    assert [set(range(20)) - seen for seen in trained_on] == tested
    assert set().union(*tested[:5]) == set().union(*tested[5:]) == set(range(20))
    assert tested[:5] != tested[5:]


def test_each_outsider_is_scored_by_one_fold_a_repeat():
    others = people(7, seed=1)
    result = evaluate(people(20), MEMORISING, 0, silent, outsiders={"others": others})
    for row, subject in enumerate(others.rows.subjects):
        by_fold = [result.folds[5 * repeat + subject % 5].outsiders["others"][row] for repeat in range(2)]
        assert result.outsiders["others"][row].tolist() == by_fold


def test_out_of_fold_a_tenth_of_each_group_gets_the_other_groups_band():
    table = people(400, (1.5,))
    result = evaluate(table, Procedure({"a": column(0)}, memorised, 5, 3), 0, silent)
    for bands in (result.day_bands, result.subject_bands):
        cases, controls = (bands[table.rows.labels == label] for label in (1, 0))
        assert [np.mean(cases == "lower"), np.mean(controls == "higher")] == pytest.approx(
            [0.1, 0.1], abs=0.03
        )
        assert min(np.mean(cases == "higher"), np.mean(controls == "lower")) > 0.45
    for fold in result.folds:
        np.testing.assert_array_equal(
            fold.combined[fold.test], result.scores["combined"][fold.test, fold.repeat]
        )


def test_two_workers_give_what_one_gives():
    with started_workers(2) as workers:
        two = evaluate(people(20), MEMORISING, 3, silent, workers=workers)
    one = evaluate(people(20), MEMORISING, 3, silent)
    np.testing.assert_allclose(one.scores["combined"], two.scores["combined"])


def combined_auc(shifts, lead):
    """On new people, over many small cohorts."""
    procedure = Procedure({str(at): column(at) for at in range(3)}, memorised, 5, 4, lead=lead)
    new = people(2000, shifts, seed=99)
    ensembles = [fit_ensemble(people(50, shifts, seed), procedure, seed) for seed in range(20)]
    return np.mean([roc_auc_score(new.rows.labels, each.scores(new)["combined"]) for each in ensembles])


@pytest.mark.parametrize("shifts", [(1.2, 0, 0), (0, 0, 1.2)])
def test_members_that_know_nothing_do_not_drag_down_one_that_does(shifts):
    new = people(2000, shifts, seed=99)
    alone = roc_auc_score(new.rows.labels, new.features[:, np.argmax(shifts)])
    assert combined_auc(shifts, "0") > alone - (0.01 if shifts[0] else 0.04)


def test_members_that_know_more_add_to_the_lead():
    new = people(2000, (1, 1, 1), seed=99)
    assert combined_auc((1, 1, 1), "0") > roc_auc_score(new.rows.labels, new.features[:, 0]) + 0.05
