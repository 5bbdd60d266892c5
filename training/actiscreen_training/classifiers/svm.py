"""A support vector machine with its scaling, and its export to ONNX."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.svm import SVC, LinearSVC

from actiscreen.signal.arrays import Floats
from actiscreen_models.folder import Arrays, pack_arrays
from actiscreen_models.scaling import Scaler
from actiscreen_training.evaluation.rows import Rows


def classifier_to_onnx(model: Any, inputs: int, **options: bool) -> bytes:
    """A fitted scikit-learn classifier as a graph whose last output has a column per class."""
    from skl2onnx import to_onnx

    if not isinstance(model, LinearSVC):  # the one that has no probabilities to put in a map
        options["zipmap"] = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # skl2onnx reads attributes that are on their way out
        graph = to_onnx(model, np.zeros((1, inputs), np.float32), options=options)
    # Its name and the order of its opsets vary from run to run, and would change the bundle's checksum.
    graph.graph.name = "classifier"
    graph.opset_import.sort(key=lambda opset: opset.domain)
    return bytes(graph.SerializeToString())


@dataclass(frozen=True)
class FittedSvm:
    scaler: Scaler
    machine: SVC | LinearSVC

    def decisions(self, features: Floats) -> Floats:
        decisions: Floats = self.machine.decision_function(self.scaler(features))
        return decisions

    def export(self, name: str, files: dict[str, bytes], extra: Arrays | None = None) -> dict[str, Any]:
        """Add its files, and give the entry that `Decision.load` reads."""
        files[f"{name}.onnx"] = classifier_to_onnx(self.machine, len(self.scaler.centre), raw_scores=True)
        files[f"{name}.npz"] = pack_arrays({**self.scaler.to_arrays(), **(extra or {})})
        return {"graph": f"{name}.onnx", "arrays": f"{name}.npz"}


def fit_svm(features: Floats, rows: Rows) -> FittedSvm:
    """With an RBF kernel, and fixed C and gamma. Every subject weighs the same."""
    scaler = Scaler.fit(features, rows.weights)
    machine = SVC(C=1.0, gamma=0.5 / features.shape[1])
    return FittedSvm(scaler, machine.fit(scaler(features), rows.labels, rows.weights / rows.weights.mean()))


def fit_linear_svm(features: Floats, rows: Rows, cost: float) -> FittedSvm:
    """With the squared hinge loss. The lower the `cost`, C, the more its weights shrink."""
    scaler = Scaler.fit(features, rows.weights)
    machine = LinearSVC(C=cost, dual=False)
    return FittedSvm(scaler, machine.fit(scaler(features), rows.labels, rows.weights / rows.weights.mean()))
