import csv
import json
import re
from copy import deepcopy
from dataclasses import replace

import pytest
from pypdf import PdfReader

from actiscreen import BundleError, load_bundle, screen
from actiscreen.simulation import Effect, write_cohort
from actiscreen.store import Store, Subject
from actiscreen_models.strata import Stratum
from actiscreen_training.classifiers import svm
from actiscreen_training.cohort.manifest import load_entry, read_cohort
from actiscreen_training.recipe import NetworkRecipe, Recipe, Settings, Windows
from actiscreen_training.train import train


def tiny(steps=40, **network):
    return Recipe(outer_folds=2, inner_folds=2, network=NetworkRecipe(steps=steps, batch=16, **network))


def test_each_model_finds_a_difference_planted_at_1_hz(tmp_path):
    bundle = train(
        write_cohort(tmp_path / "cohort", 24, effect=Effect(size=1.5)), tmp_path / "out", Settings(tiny())
    )
    assert bundle.members["cnn"].spec.shape == (129, 55)
    aucs = {name: bundle.card.models[name]["subject_auc"].value for name in ("svm", "som", "cnn")}
    assert min(aucs.values()) > 0.8, aucs
    assert bundle.card.stored["training"]["export_error"] < 1e-5
    assert bundle.card.scope.simulated


def test_three_planted_subtypes_are_told_apart_and_shown(cli, tmp_path):
    cohort = write_cohort(
        tmp_path / "cohort", 36, effect=Effect(size=2, period_s=60), epoch_s=10, subtypes=True
    )
    settings = Settings(tiny(90), scale_free=False, subtypes="all", windows=Windows(1200))
    subtypes = train(cohort, tmp_path / "out", settings).members["cnn"].subtypes
    assert subtypes.accuracy.value > 0.7
    source = cohort.parent / "sim001.csv.gz", "--bundle", tmp_path / "out"
    assert json.loads(cli("screen", *source, "--json").out)["result"]["subtype"]["closest"] == "inattentive"
    cli("report", *source, "--for", "clinician", "--full", "-o", tmp_path / "report.html")
    assert (
        "Closest subtype, if this is ADHD (research only): inattentive"
        in (tmp_path / "report.html").read_text()
    )


def test_a_wearer_gets_the_networks_of_their_stratum(cli, tmp_path):
    manifest = write_cohort(tmp_path / "cohort", 32, epoch_s=60)
    recipe = tiny(5, architecture="transformer", strata=(Stratum("female"), Stratum("male", (14, 15))))
    bundle = train(manifest, tmp_path / "out", Settings(recipe, features=("apen", "ctm/rho=5/*")))
    assert bundle.card.stored["training"]["export_error"] < 1e-5
    source = "screen", manifest.parent / "sim001.csv.gz", "--bundle", tmp_path / "out"
    assert "the networks for females" in cli(*source, "--sex", "f").out
    assert "the networks for everyone" in cli(*source).out
    assert "everyone: too few males aged 14-15" in cli(*source, "--sex", "m", "--age", 14).out


def test_networks_are_compared_subject_by_subject(cli, minute_cohort, tmp_path):
    options = "--architecture", "compact", "--quick", "--epochs", 10, "--folds", 2, "--repeats", 2
    ran = cli("networks", "compare", minute_cohort, "-o", tmp_path, *options, "--strata", "sex")
    assert re.search(r"male: .*too few to train on, so \S+ were scored by the networks for everyone", ran.out)
    assert all(word in ran.out for word in ("simulated", "sensitivity", "ppv", "lr-"))
    subjects = list(csv.DictReader((tmp_path / "subjects.csv").read_text("utf-8-sig").splitlines()))
    right = [(float(row["score_adhd"]) > 0.5) == (row["class"] == "adhd") for row in subjects]
    assert (len(subjects), sum(right) > 10) == (20, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--window", 90), "not possible"),
        (("--subtypes", "all"), "has none"),
        (("--case", "x"), "labelled 'x'"),
    ],
)
def test_what_cannot_be_trained_is_refused_by_name(cli, minute_cohort, tmp_path, options, cause):
    ran = cli("train", minute_cohort, "--out", tmp_path / "out", *options)
    assert (ran.code, cause in ran.err) == (2, True)


def clinic_bundle(cli, data, folder, each):
    """The real adults stand in for a clinic's subjects, under made-up ages of 8 and 9, and sexes."""
    entries = read_cohort(data / "obf").entries
    groups = [[entry for entry in entries if entry.label == label] for label in ("adhd", "control")]
    with Store() as store:
        for number, entry in enumerate([*groups[0][:each], *groups[1][:each]]):
            name, sex = f"=é/'{number}", ("female", "male")[number // 2 % 2]
            store.subjects.add(Subject(name, 8 + number % 2, sex, wrist="right", diagnosis=entry.label))
            store.recordings.add(name, load_entry(entry))
    assert cli("subjects", "export", folder / "cohort").code == 0
    assert "\n'=" not in (folder / "cohort/manifest.csv").read_text("utf-8-sig").replace(",'=", "\n")
    assert read_cohort(folder / "cohort").entries[0].subject == "=é/'0"
    train(folder / "cohort", folder / "ours", Settings(replace(tiny(5), outer_folds=4)))
    assert cli("models", "install", folder / "ours", "--select").code == 0
    return load_bundle()


def parents_page(cli, folder, *options, child="subject:=é/'0"):
    cli("report", child, "--for", "parent", "-o", folder / "page.pdf", *options)
    return PdfReader(folder / "page.pdf").pages[0].extract_text()


def has_no_result(page):
    return not any(word in page.lower() for word in ("lower", "higher", "inconclusive", "score", "0."))


def test_from_a_clinics_own_diagnoses_to_a_band_on_the_parents_page(cli, data, tmp_path):
    card = clinic_bundle(cli, data, tmp_path, 36).card
    assert (card.fit, card.scope.ages) == (True, (8, 9))
    child = next(name for number in range(5) if screen(name := f"subject:=é/'{number}").in_scope)
    assert f"ADHD screening result: {screen(child).band}" in parents_page(cli, tmp_path, child=child)
    assert has_no_result(parents_page(cli, tmp_path, "--age", 13, child=child))
    covered = [figure.value for figure in card.checks["running_range"].figures.values()]
    assert covered == pytest.approx([0.9] * 6, abs=0.06)


def test_sixteen_subjects_give_no_band_and_are_left_out_of_a_later_test(cli, data, tmp_path):
    assert "UNFIT" in "\n".join(clinic_bundle(cli, data, tmp_path, 8).card.lines())
    assert has_no_result(parents_page(cli, tmp_path))

    tried = cli("models", "test", data / "obf", "--json")
    assert "16 subjects are left out" in tried.err
    sections = json.loads(tried.out)["sections"]
    assert "Everyone: 28 cases, 17 controls" in sections
    assert any(title.startswith("Females") and figures for title, figures in sections.items())
    for title, figures in sections.items():
        if sizes := re.search(r"(\d+) cases?, (\d+) control", title):
            assert bool(figures) == (min(map(int, sizes.groups())) >= 5)
    assert "brier_score" in sections["Calibration, for equally common groups"]


def train_shuffled(cohort, out, workers):
    others = {"by_age": cohort, "healthy": cohort}
    return train(
        cohort,
        out,
        Settings(tiny(5), shuffle_labels=True, repeats=2, recipes_tried=4, workers=workers, **others),
    )


@pytest.fixture(scope="module")
def shuffled(minute_cohort, tmp_path_factory):
    return train_shuffled(minute_cohort, tmp_path_factory.mktemp("shuffled") / "out", workers=1)


def test_two_workers_write_the_very_bundle_that_one_writes(shuffled, minute_cohort, tmp_path):
    assert shuffled.card.checks["healthy"].figures
    assert train_shuffled(minute_cohort, tmp_path / "out", workers=2).checksum == shuffled.checksum


def test_shuffled_labels_lose_a_planted_difference(shuffled):
    for figures in (shuffled.card.figures, *shuffled.card.models.values()):
        assert figures["subject_auc"].low < 0.5


def test_the_card_has_the_first_hours_the_ages_and_what_was_tried(shuffled):
    card, hours = shuffled.card, shuffled.card.checks["by_hours"].figures
    assert len({hours[f"day_auc_{count}h"] for count in (2, 4, 8, 24)}) == 4
    assert hours["subject_auc_24h"] == card.figures["subject_auc"]
    assert "rank_correlation" in card.checks["by_age"].figures
    assert (card.recipes_tried, "splits averaged: 2" in card.method.text) == (4, True)


def test_a_large_cohort_selects_from_the_whole_bank(minute_cohort, tmp_path, monkeypatch):
    monkeypatch.setattr("actiscreen_training.train.LARGE_GROUP", 10)
    bundle = train(minute_cohort, tmp_path / "out", Settings(tiny(2)))
    assert int(re.search(r"selected from (\d+)", bundle.card.method.text)[1]) > 3000
    assert len({name.split("/")[2] for name in bundle.members["svm"].features}) > 1


def test_an_export_that_scores_differently_is_not_written(minute_cohort, tmp_path, monkeypatch):
    def mangled(machine, inputs, **options):
        wrong = deepcopy(machine)
        wrong.intercept_ += 0.01
        return exported(wrong, inputs, **options)

    exported = svm.classifier_to_onnx
    monkeypatch.setattr(svm, "classifier_to_onnx", mangled)
    with pytest.raises(BundleError, match="no bundle was written"):
        train(minute_cohort, tmp_path / "out", Settings(tiny(2)))
    assert not (tmp_path / "out").exists()
