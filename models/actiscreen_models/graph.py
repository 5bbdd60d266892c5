"""Runs one ONNX graph."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actiscreen_models.errors import BundleError


class Graph:
    """One float32 input, whose first axis is the batch, and one output that matters: the last."""

    def __init__(self, model: bytes, name: str) -> None:
        # onnxruntime has its own usage reporting, and actiscreen sends nothing anywhere.
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        # The graphs are small: a thread pool would only spin, and keep a laptop warm.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        # Otherwise it keeps a plan of its memory for each size of batch, and a long run grows by megabytes.
        options.enable_mem_pattern = options.enable_cpu_mem_arena = False
        options.log_severity_level = 4
        self._name = name
        try:
            self._session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors share no narrower base
            raise BundleError(f"{name} is not a usable ONNX graph: {error}") from error
        self._input = self._session.get_inputs()[0].name
        self._outputs = [self._session.get_outputs()[-1].name]
        self.row_shape: tuple[int, ...] = tuple(self._session.get_inputs()[0].shape[1:])

    def expect(self, *row_shape: int) -> "Graph":
        if row_shape != self.row_shape:
            raise BundleError(f"{self._name} takes inputs of shape {self.row_shape}, not {row_shape}")
        return self

    def __call__(self, batch: NDArray[Any]) -> NDArray[np.float32]:
        feed = {self._input: np.ascontiguousarray(batch, np.float32)}
        output: NDArray[np.float32] = self._session.run(self._outputs, feed)[0]
        return output
