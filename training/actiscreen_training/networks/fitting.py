"""Trains, runs and exports one network."""

import io
import math
import warnings
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from actiscreen_training.evaluation.rows import Rows
from actiscreen_training.networks.architectures import ARCHITECTURES, Compact, Network, SideBySide
from actiscreen_training.networks.augmentation import augmented
from actiscreen_training.networks.checkpoint import Checkpoint
from actiscreen_training.networks.optimiser import Optimiser
from actiscreen_training.recipe import NetworkRecipe

Images = NDArray[np.float32]

_ROUNDS = 20
_VALIDATION_FOLDS, _VALIDATION_WINDOWS = 5, 256
_PREDICTED_AT_ONCE = 64
# Below this many pixels in a batch, the compact network's threads wait for each other longer than they work.
_THREADED_FROM_PIXELS = 100_000
_allowed_threads = torch.get_num_threads()


def prepare_worker() -> None:
    """Keeps this process to one thread."""
    global _allowed_threads
    _allowed_threads = 1
    torch.set_num_threads(1)


def _filled(stacks: Sequence[Images]) -> NDArray[np.intp]:
    return np.flatnonzero([len(stack) for stack in stacks])


class _Windows:
    """Draws batches from the rows in `index`. It reads only what it draws, so the stacks may be on disk."""

    def __init__(self, stacks: Sequence[Images], rows: Rows, index: NDArray[np.intp], balanced: bool) -> None:
        stacks, rows = [stacks[row] for row in index], rows.take(index)
        self._stacks, self._labels = stacks, rows.labels
        self.sizes = np.array([len(stack) for stack in stacks])
        chances = rows.weights if balanced else self.sizes
        self._reached = np.cumsum(chances / chances.sum())
        self._reached /= self._reached[-1]

    def draw(
        self, count: int, rng: np.random.Generator, augment: bool = False
    ) -> tuple[torch.Tensor, torch.Tensor]:
        drawn = self._reached.searchsorted(rng.random(count), side="right")
        picks = zip(drawn.tolist(), rng.integers(self.sizes[drawn]).tolist(), strict=True)
        images = np.array([self._stacks[row][window] for row, window in picks])
        if augment:
            images = augmented(images, rng)
        return torch.from_numpy(images), torch.from_numpy(self._labels[drawn])


class _Training:
    def __init__(self, network: Network, steps: int, seed: int) -> None:
        self.network, self.rng = network, np.random.default_rng(seed)
        self.optimiser = Optimiser(network.parameters(), network.descent, steps)
        self.progress: dict[str, Any] = {"round": 0, "best_round": 0, "best_loss": math.inf, "best": None}

    def step(self, number: int, images: torch.Tensor, labels: torch.Tensor) -> None:
        self.optimiser.descend(nn.functional.cross_entropy(self.network(images), labels), number)

    def validate(self, images: torch.Tensor, labels: torch.Tensor) -> None:
        with torch.no_grad():
            logits = torch.cat(
                [self.network.eval()(part) for part in torch.split(images, _PREDICTED_AT_ONCE)]
            )
        if (loss := nn.functional.cross_entropy(logits, labels).item()) < self.progress["best_loss"]:
            best = deepcopy(self.network.state_dict())
            self.progress |= {"best_round": self.progress["round"], "best_loss": loss, "best": best}

    def state(self) -> dict[str, Any]:
        return {
            "network": self.network.state_dict(),
            "optimiser": self.optimiser.state_dict(),
            "progress": self.progress,
            "rng": self.rng.bit_generator.state,
            "torch": torch.get_rng_state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.network.load_state_dict(state["network"])
        self.optimiser.load_state_dict(state["optimiser"])
        self.progress, self.rng.bit_generator.state = state["progress"], state["rng"]
        torch.set_rng_state(state["torch"])


def _is_small(recipe: NetworkRecipe, stacks: Sequence[Images]) -> bool:
    pixels = recipe.batch * math.prod(stacks[0].shape[2:])
    return recipe.architecture == "compact" and pixels < _THREADED_FROM_PIXELS


def fit_network(
    stacks: Sequence[Images], rows: Rows, classes: int, recipe: NetworkRecipe, seed: int
) -> Network:
    """`stacks` has each row's windows. With `patience`, a fifth of the subjects says when to stop."""
    device = torch.device("cuda" if torch.cuda.is_available() else "cpu")

    filled, held_out = _filled(stacks), None
    if recipe.patience:
        train, test = rows.take(filled).folds(_VALIDATION_FOLDS, rng := np.random.default_rng(seed))[0]
        drawn = _Windows(stacks, rows, filled[test], recipe.balanced).draw(_VALIDATION_WINDOWS, rng)
        filled, held_out = filled[train], [each.to(device) for each in drawn]
    source = _Windows(stacks, rows, filled, recipe.balanced)
    steps = -(-recipe.epochs * int(source.sizes.sum()) // recipe.batch) if recipe.epochs else recipe.steps
    torch.set_num_threads(1 if _is_small(recipe, stacks) else _allowed_threads)
    torch.manual_seed(seed)
    network = ARCHITECTURES[recipe.architecture](stacks[0].shape[2:], classes)
    # Small convolutions train a quarter faster with their channels last in memory.
    training = _Training(network.to(device, memory_format=torch.channels_last), steps, seed)  # type: ignore[call-overload]
    checkpoint = None
    if recipe.checkpoints:
        # The same networks serve every last stage.
        settings = (
            replace(recipe, checkpoints=None, last_stage=""),
            classes,
            seed,
            *["augmented"] * recipe.augment,
        )
        checkpoint = Checkpoint(recipe.checkpoints, settings, [rows.subjects, rows.labels, *stacks])
        if state := checkpoint.load():
            training.restore(state)
    progress, rounds = training.progress, recipe.epochs or _ROUNDS
    while (done := progress["round"]) < rounds and done - progress["best_round"] < (
        recipe.patience or math.inf
    ):
        training.network.train()
        for number in range(steps * done // rounds, steps * (done + 1) // rounds):
            batch = source.draw(recipe.batch, training.rng, recipe.augment)
            training.step(number, *(each.to(device) for each in batch))
        progress["round"] += 1
        if held_out:
            training.validate(*held_out)
        if checkpoint:
            checkpoint.save(training.state())
    if progress["best"]:
        training.network.load_state_dict(progress["best"])
    return training.network.cpu().eval()


def fit_each(
    parts: Sequence[Sequence[Images]], rows: Rows, classes: int, recipe: NetworkRecipe, seed: int
) -> list[Network]:
    """What `fit_network` gives for each part's stacks. Small ones that need no rounds train side by side."""
    if recipe.epochs or recipe.patience or recipe.checkpoints or not _is_small(recipe, parts[0]):
        return [fit_network(stacks, rows, classes, recipe, seed) for stacks in parts]
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    first = Compact(parts[0][0].shape[2:], classes).to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    together = SideBySide(first, len(parts))
    optimiser = Optimiser(together.parameters(), together.descent, recipe.steps)
    sources = [
        (_Windows(stacks, rows, _filled(stacks), recipe.balanced), np.random.default_rng(seed))
        for stacks in parts
    ]
    for step in range(recipe.steps):
        images, labels = zip(
            *(own.draw(recipe.batch, rng, recipe.augment) for own, rng in sources), strict=True
        )
        logits = together(torch.cat(images, dim=1).contiguous(memory_format=torch.channels_last))
        optimiser.descend(len(parts) * nn.functional.cross_entropy(logits, torch.cat(labels)), step)
    networks: list[Network] = [deepcopy(first).eval() for _ in parts]
    for copy, network in enumerate(networks):
        network.load_state_dict(together.state_of(copy))
    return networks


def predict(network: nn.Module, images: Images) -> NDArray[np.float32]:
    """Class probabilities for each image."""
    if not len(images):
        return np.empty((0, 2), np.float32)
    with torch.inference_mode():
        logits = torch.cat([network(part) for part in torch.split(torch.tensor(images), _PREDICTED_AT_ONCE)])
    probabilities: NDArray[np.float32] = logits.softmax(dim=1).numpy()
    return probabilities


def network_to_onnx(network: nn.Module, shape: tuple[int, int]) -> bytes:
    """A graph from images to class probabilities."""
    exported = io.BytesIO()
    with warnings.catch_warnings():
        # The tracing exporter is deprecated, but many times faster, and writes no source paths.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            nn.Sequential(network, nn.Softmax(dim=1)).eval(),
            (torch.zeros(2, 1, *shape),),
            exported,  # type: ignore[arg-type]
            input_names=["images"],
            output_names=["probabilities"],
            dynamic_axes={"images": {0: "windows"}, "probabilities": {0: "windows"}},
            opset_version=17,
            dynamo=False,
        )
    return exported.getvalue()
