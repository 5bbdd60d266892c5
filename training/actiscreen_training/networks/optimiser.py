"""Steps a network's weights with torch's update functions, at a rate that falls along a cosine.

torch's optimiser classes cost a small network an eighth of each step, and each process two seconds to load.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import torch
from torch.optim.adamw import adamw
from torch.optim.sgd import sgd

# The published CNN's dense layer has so many inputs that its first steps would otherwise diverge.
_LARGEST_SGD_GRADIENT = 1.0


@dataclass(frozen=True)
class Descent:
    """SGD if it has a `momentum`, and otherwise AdamW with torch's usual betas."""

    first_rate: float
    weight_decay: float = 0.0
    momentum: float = 0.0


class Optimiser:
    def __init__(self, weights: Iterable[torch.nn.Parameter], descent: Descent, steps: int) -> None:
        self._weights: list[torch.Tensor] = list(weights)
        self._descent, self._steps = descent, steps
        names = ("momentum_buffer",) if descent.momentum else ("exp_avg", "exp_avg_sq")
        self._state = {name: list(map(torch.zeros_like, self._weights)) for name in names}
        if not descent.momentum:
            self._state["step"] = [weight.new_zeros(()) for weight in self._weights]

    def descend(self, loss: torch.Tensor, step: int) -> None:
        weights, descent, state = self._weights, self._descent, self._state
        torch.autograd.backward(loss)
        gradients: list[Any] = [weight.grad for weight in weights]
        rate = descent.first_rate * (1 + math.cos(math.pi * step / self._steps)) / 2
        shared: dict[str, Any] = {"lr": rate, "weight_decay": descent.weight_decay, "maximize": False}
        with torch.no_grad():
            if descent.momentum:
                torch.nn.utils.clip_grad_norm_(weights, _LARGEST_SGD_GRADIENT)
                buffers: list[Any] = state["momentum_buffer"]
                sgd(
                    weights,
                    gradients,
                    buffers,
                    momentum=descent.momentum,
                    dampening=0,
                    nesterov=False,
                    **shared,
                )
            else:
                moments = state["exp_avg"], state["exp_avg_sq"]
                shared |= {"beta1": 0.9, "beta2": 0.999, "eps": 1e-8, "amsgrad": False}
                adamw(weights, gradients, *moments, [], state["step"], fused=True, **shared)
        for weight in weights:
            weight.grad = None

    def state_dict(self) -> dict[str, Any]:
        """Laid out as torch's optimisers have it."""
        places = range(len(self._weights))
        return {"state": {at: {name: own[at] for name, own in self._state.items()} for at in places}}

    def load_state_dict(self, stored: Mapping[str, Any]) -> None:
        for at, tensors in stored["state"].items():
            for name, own in self._state.items():
                own[at].copy_(tensors[name])
