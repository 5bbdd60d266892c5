"""A wake and a rest network for each stratum, and the stages that join their shares of windows."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from actiscreen.signal.arrays import Floats, Mask
from actiscreen_bridge.errors import InputError
from actiscreen_models.folder import pack_arrays
from actiscreen_models.members.networks import NETWORK_FRAGMENTS, class_shares, staged_classes
from actiscreen_models.strata import EVERYONE, Stratum
from actiscreen_training.cohort.days import DayTable
from actiscreen_training.evaluation.rows import FEWEST_PER_GROUP, Folds, Rows
from actiscreen_training.networks.architectures import Network
from actiscreen_training.networks.fitting import fit_each, network_to_onnx, predict
from actiscreen_training.networks.stage import FittedStage, fit_stage
from actiscreen_training.recipe import NetworkRecipe

_DAYS_AT_ONCE = 16


def fit_networks(table: DayTable, classes: int, recipe: NetworkRecipe, seed: int) -> dict[str, Network]:
    parts = {part: [day.images[part] for day in table.days] for part in NETWORK_FRAGMENTS}
    for part, stacks in parts.items():
        if not any(map(len, stacks)):
            raise InputError(
                f"too few of the cohort's days have a whole window of {part} to train a network on"
            )
    return dict(zip(parts, fit_each(list(parts.values()), table.rows, classes, recipe, seed), strict=True))


def window_shares(networks: Mapping[str, Network], table: DayTable, classes: int) -> Floats:
    """As (days, fragments, classes)."""
    shares = np.empty((len(table.days), len(networks), classes))
    for column, (part, network) in enumerate(networks.items()):
        # A day has too few windows to be worth a call of its own.
        for first in range(0, len(table.days), _DAYS_AT_ONCE):
            stacks = [day.images[part] for day in table.days[first : first + _DAYS_AT_ONCE]]
            ends = np.cumsum([len(stack) for stack in stacks])
            for row, own in enumerate(np.split(predict(network, np.concatenate(stacks)), ends[:-1]), first):
                shares[row, column] = class_shares(own, classes)
    return shares


def typical_spectrum(table: DayTable, part: str) -> Floats:
    filled = np.flatnonzero([len(day.images[part]) for day in table.days])
    spectra = [table.days[row].images[part].mean(axis=(0, 1, 3), dtype=np.float64) for row in filled]
    typical: Floats = np.average(spectra, axis=0, weights=table.rows.take(filled).weights)
    return typical


def against_the_rest(rows: Rows, label: int) -> Rows:
    return Rows(rows.subjects, (rows.labels == label).astype(np.int64))


def _fit_stages(shares: Floats, rows: Rows, kind: str) -> dict[int, FittedStage]:
    labels = staged_classes(shares.shape[2])
    return {label: fit_stage(shares[..., label], against_the_rest(rows, label), kind) for label in labels}


def _staged(stages: Mapping[int, FittedStage], shares: Floats) -> Floats:
    return np.column_stack([stage.decisions(shares[..., label]) for label, stage in stages.items()])


@dataclass(frozen=True)
class FittedPair:
    stratum: Stratum
    networks: Mapping[str, Network]
    stages: Mapping[int, FittedStage]
    typical: Mapping[str, Floats]

    def export(self, name: str, files: dict[str, bytes], shape: tuple[int, int]) -> dict[str, Any]:
        graphs = {part: f"{name}-{part}.onnx" for part in self.networks}
        files |= {graphs[part]: network_to_onnx(network, shape) for part, network in self.networks.items()}
        entry: dict[str, Any] = {"graphs": graphs}
        if len(self.stages) == 1:
            entry["stage"] = self.stages[1].export(f"{name}-stage", files)
        else:
            entry["stages"] = [stage.export(f"{name}-stage{at}", files) for at, stage in self.stages.items()]
        files[f"{name}-typical.npz"] = pack_arrays(self.typical)
        return entry | {"typical": f"{name}-typical.npz"}


def _members(stratum: Stratum, table: DayTable) -> Mask:
    return np.array([stratum.holds(day.info.age, day.info.sex) for day in table.days], bool)


@dataclass(frozen=True)
class FittedPairs:
    """The first is for everyone. The others' strata do not overlap, and each overrules it.

    `too_small` are the strata that were asked for, and had too few subjects for a pair of their own.
    """

    pairs: tuple[FittedPair, ...]
    classes: int
    too_small: tuple[Stratum, ...] = ()

    def pooled(self, table: DayTable) -> Mask:
        """The days that the pair for everyone scores."""
        pooled = np.ones(len(table.days), bool)
        for pair in self.pairs[1:]:
            pooled &= ~_members(pair.stratum, table)
        return pooled

    def outputs(self, table: DayTable) -> tuple[Floats, Floats]:
        """Each day's shares of windows, and its stages' outputs."""
        shares = np.empty((len(table.days), len(NETWORK_FRAGMENTS), self.classes))
        raw = np.empty((len(table.days), len(staged_classes(self.classes))))
        for pair in self.pairs:
            if len(own := np.flatnonzero(_members(pair.stratum, table))):
                shares[own] = window_shares(pair.networks, table.take(own), self.classes)
                raw[own] = _staged(pair.stages, shares[own])
        return shares, raw

    def export(self, name: str, files: dict[str, bytes], shape: tuple[int, int]) -> dict[str, Any]:
        strata = [
            asdict(pair.stratum) | pair.export(f"{name}-stratum{at}", files, shape)
            for at, pair in enumerate(self.pairs[1:], 1)
        ]
        lists = {"strata": strata, "too_small": list(map(asdict, self.too_small))}
        return self.pairs[0].export(name, files, shape) | {key: each for key, each in lists.items() if each}


def _fit_pair(
    stratum: Stratum, table: DayTable, folds: Folds, classes: int, recipe: NetworkRecipe, seed: int
) -> tuple[FittedPair, Floats]:
    """The stages learn from out-of-fold shares: a network is too sure of the days it was trained on."""
    shares = np.empty((len(table.rows), len(NETWORK_FRAGMENTS), classes))
    for train, test in folds:
        networks = fit_networks(table.take(train), classes, recipe, seed)
        shares[test] = window_shares(networks, table.take(test), classes)
    out_of_fold = np.empty((len(table.rows), len(staged_classes(classes))))
    for train, test in folds:
        stages = _fit_stages(shares[train], table.rows.take(train), recipe.last_stage)
        out_of_fold[test] = _staged(stages, shares[test])
    typical = {part: typical_spectrum(table, part) for part in NETWORK_FRAGMENTS}
    stages = _fit_stages(shares, table.rows, recipe.last_stage)
    networks = fit_networks(table, classes, recipe, seed)
    return FittedPair(stratum, networks, stages, typical), out_of_fold


def fit_pairs(table: DayTable, folds: Folds, recipe: NetworkRecipe, seed: int) -> tuple[FittedPairs, Floats]:
    """Also gives the stages' outputs out of fold. A stratum with too few subjects uses everyone's."""
    classes = int(table.rows.labels.max()) + 1
    everyone, out_of_fold = _fit_pair(EVERYONE, table, folds, classes, recipe, seed)
    pairs, too_small = [everyone], []
    for stratum in recipe.strata:
        part = table.take(own := np.flatnonzero(_members(stratum, table)))
        if len(own) and np.bincount(part.rows.subject_labels, minlength=classes).min() >= FEWEST_PER_GROUP:
            inner = part.rows.folds(len(folds), np.random.default_rng(seed))
            pair, out_of_fold[own] = _fit_pair(stratum, part, inner, classes, recipe, seed)
            pairs.append(pair)
        else:
            too_small.append(stratum)
    return FittedPairs(tuple(pairs), classes, tuple(too_small)), out_of_fold
