from dataclasses import replace

import numpy as np
import pytest
import torch
from captum.attr import Occlusion

from actiscreen.screening.explain.occlusion import Patch, occlusion
from actiscreen_models.graph import Graph
from actiscreen_training.evaluation.rows import Rows
from actiscreen_training.networks import fitting
from actiscreen_training.networks.architectures import ARCHITECTURES
from actiscreen_training.networks.augmentation import augmented
from actiscreen_training.networks.fitting import fit_each, fit_network, network_to_onnx, predict
from actiscreen_training.recipe import NetworkRecipe

ROWS = Rows(np.arange(20), np.arange(20) % 2)
TINY = NetworkRecipe(steps=20, batch=8)


def stacks(shape=(17, 55), shift=1.0):
    images = np.random.default_rng(0).random((20, 3, 1, *shape), np.float32)
    images[1::2, :, :, 5] += shift
    return list(images)


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_each_architecture_learns_and_its_onnx_equals_torch(architecture):
    steps = 10 if architecture == "paper" else 40
    network = fit_network(stacks(), ROWS, 2, replace(TINY, architecture=architecture, steps=steps), 0)
    images = np.concatenate(stacks()[:8])
    expected = predict(network, images)
    np.testing.assert_allclose(Graph(network_to_onnx(network, (17, 55)), "")(images), expected, atol=1e-5)
    cases = np.repeat(ROWS.labels[:8], 3) == 1
    assert expected[cases, 1].min() > expected[~cases, 1].max()


@pytest.mark.parametrize("architecture", ["compact", "transformer"])
def test_onnx_occlusion_equals_captums(architecture):
    shape, spectrum = (129, 55), np.linspace(1, 0, 129)
    network = fit_network(stacks(shape), ROWS, 2, replace(TINY, architecture=architecture, steps=3), 0)
    image, patch = stacks(shape)[1][0], Patch.tile(shape)
    ours = occlusion(Graph(network_to_onnx(network, shape), ""), image[0], spectrum, patch)
    theirs = Occlusion(lambda batch: network(batch).diff(dim=1)[:, 0]).attribute(
        torch.tensor(image[None]),
        (1, *patch.size),
        (1, *patch.stride),
        baselines=torch.tensor(spectrum, dtype=torch.float32)[:, None].expand(1, 1, *shape),
    )
    np.testing.assert_allclose(ours, theirs[0, 0].detach(), atol=2e-5)


@pytest.mark.parametrize(("classes", "augment"), [(2, False), (3, True)])
def test_networks_that_train_side_by_side_learn_what_each_would_alone(classes, augment, monkeypatch):
    rows, recipe = Rows(np.arange(20), np.arange(20) % classes), replace(TINY, augment=augment)
    parts = stacks(), [stack[: row % 3] ** 2 for row, stack in enumerate(stacks(shift=-0.5))]
    alone = [fit_network(part, rows, classes, recipe, 7) for part in parts]
    monkeypatch.delattr(fitting, "fit_network")
    for ours, theirs in zip(fit_each(parts, rows, classes, recipe, 7), alone, strict=True):
        torch.testing.assert_close(ours.state_dict(), theirs.state_dict(), rtol=0, atol=2e-4)
        assert not ours.training


def test_a_stopped_run_resumes_to_the_very_same_weights(tmp_path, monkeypatch):
    whole, saving = fit_network(stacks(), ROWS, 2, TINY, 0), replace(TINY, checkpoints=tmp_path)
    step, taken = fitting._Training.step, []

    def counted(*batch):
        taken.append(1)
        if len(taken) == 12:
            raise KeyboardInterrupt
        step(*batch)

    monkeypatch.setattr(fitting._Training, "step", counted)
    with pytest.raises(KeyboardInterrupt):
        fit_network(stacks(), ROWS, 2, saving, 0)
    resumed = fit_network(stacks(), ROWS, 2, saving, 0)
    assert len(taken) == 21
    torch.testing.assert_close(resumed.state_dict(), whole.state_dict(), rtol=0, atol=0)
    fit_network(stacks(shift=2), ROWS, 2, saving, 0)
    assert len(taken) == 41


def test_augmentation_rolls_and_masks_in_time_and_moves_no_frequency():
    rng = np.random.default_rng(0)
    images = np.tile(100 * np.arange(20)[:, None] + 2 * np.arange(56), (200, 1, 1, 1)).astype(np.float32)
    varied = augmented(images, rng)[:, 0]
    masked = varied == images.mean(axis=3, keepdims=True)[:, 0]
    assert (masked.all(axis=2).sum(axis=1).max(), masked.all(axis=1).sum(axis=1).max()) == (3, 8)
    shifts = np.where(masked, np.nan, (varied - images[:, 0]) % 112)
    np.testing.assert_array_equal(np.nanmin(shifts, axis=(1, 2)), np.nanmax(shifts, axis=(1, 2)))
    assert len(set(np.nanmin(shifts, axis=(1, 2)))) > 40


def test_only_training_batches_are_augmented_and_they_have_checkpoints_of_their_own(tmp_path, monkeypatch):
    sizes, plain = [], replace(TINY, patience=20, checkpoints=tmp_path)
    monkeypatch.setattr(
        fitting, "augmented", lambda batch, rng: sizes.append(len(batch)) or augmented(batch, rng)
    )
    fit_network(stacks(), ROWS, 2, plain, 0)
    network = fit_network(stacks(), ROWS, 2, replace(plain, augment=True), 0)
    scores = predict(network, np.concatenate(stacks()))[:, 1].reshape(20, 3).mean(axis=1)
    assert sizes == [TINY.batch] * TINY.steps
    assert scores[1::2].min() > scores[::2].max()


def test_training_on_noise_stops_early(tmp_path):
    fit_network(stacks(shift=0), ROWS, 2, replace(TINY, epochs=50, patience=2, checkpoints=tmp_path), 0)
    progress = torch.load(next(tmp_path.iterdir()), weights_only=True)["progress"]
    assert progress["round"] == progress["best_round"] + 2 < 50
