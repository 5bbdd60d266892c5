"""The networks. Each takes images as (batch, 1, frequencies, columns) and gives one logit per class."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import cast

import torch
from torch import nn

from actiscreen_training.networks.optimiser import Descent

_PATCH, _WIDTH, _HEADS = 25, 128, 4


class Network(nn.Module):
    """`blocks` are the layers that have maps. A map is trusted from a probability of `confidence`."""

    blocks: nn.Sequential
    descent: Descent
    confidence = 0.8

    def as_images(self, activations: torch.Tensor) -> torch.Tensor:
        """A block's output as (batch, channels, rows, columns)."""
        return activations

    def attention(self, block: int, activations: torch.Tensor) -> torch.Tensor:
        """As (batch, rows, columns), for the pass that gave these activations."""
        return activations.square().mean(dim=1)

    def to_pixels(self, maps: torch.Tensor, shape: tuple[int, int]) -> torch.Tensor:
        stretched: torch.Tensor = nn.functional.interpolate(
            maps[:, None], shape, mode="bilinear", align_corners=True
        )
        return stretched[:, 0]


class _Block(nn.Sequential):
    """A convolution, batch normalisation and a ReLU. Called as layers, they train a tenth slower."""

    def __init__(self, inputs: int, outputs: int, kernel: int, stride: tuple[int, int]) -> None:
        super().__init__(
            nn.Conv2d(inputs, outputs, kernel, stride, kernel // 2, bias=False), nn.BatchNorm2d(outputs)
        )

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        convolution, norm = cast(tuple[nn.Conv2d, nn.BatchNorm2d], self)
        maps = nn.functional.conv2d(
            images, convolution.weight, None, convolution.stride, convolution.padding, 1, convolution.groups
        )
        statistics = norm.running_mean, norm.running_var
        return nn.functional.batch_norm(maps, *statistics, norm.weight, norm.bias, self.training).relu_()


class Compact(Network):
    """Three small convolutions, then a mean over time: which rhythms occur matters, but not when."""

    descent = Descent(3e-3, weight_decay=0.05)

    def __init__(self, shape: tuple[int, int], classes: int = 2) -> None:
        super().__init__()
        step = 2 if shape[0] > 33 else 1
        self.blocks = nn.Sequential(
            _Block(1, 8, 5, (2, 2)), _Block(8, 16, 3, (step, 2)), _Block(16, 16, 3, (1, 2))
        )
        rows, columns = -(-shape[0] // (2 * step)), -(-shape[1] // 8)
        # With channels last in memory, pooling is quicker than `mean`, and so is its gradient.
        self.over_time = nn.AvgPool2d((1, columns))
        self.head = nn.Sequential(nn.Dropout(0.3), nn.Linear(16 * rows, classes))

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        logits: torch.Tensor = self.head(self.over_time(self.blocks(images)).flatten(1))
        return logits


class SideBySide(Network):
    """Copies of a compact network, each reading one channel of the images. They share no weight.

    On small images most of a step is torch's overhead, so two train in little more time than one.
    """

    def __init__(self, network: Compact, copies: int) -> None:
        super().__init__()
        self.descent, self.joined, self.copies = network.descent, deepcopy(network), copies
        for tensor in (*self.joined.parameters(), *self.joined.buffers()):
            tensor.data = torch.cat([tensor.data] * copies) if tensor.ndim else tensor.data
        for layer in self.joined.modules():
            if isinstance(layer, nn.Conv2d):
                layer.groups = copies

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """The logits of the first copy's batch, then the second's. All drop the same values, as alone."""
        dropout, linear = cast(tuple[nn.Dropout, nn.Linear], self.joined.head)
        pooled = self.joined.over_time(self.joined.blocks(images)).reshape(len(images), self.copies, -1)
        kept = pooled.transpose(0, 1) * dropout(torch.ones_like(pooled[:, 0]))
        weights = linear.weight.view(self.copies, -1, linear.in_features).transpose(1, 2)
        return torch.baddbmm(linear.bias.view(self.copies, 1, -1), kept, weights).flatten(0, 1)

    def state_of(self, copy: int) -> dict[str, torch.Tensor]:
        joined = self.joined.state_dict()
        return {name: each.chunk(self.copies)[copy] if each.ndim else each for name, each in joined.items()}


def _wide_block(inputs: int, outputs: int, pooled_first: bool) -> nn.Sequential:
    pooling = [nn.MaxPool2d((2, 1))] * pooled_first
    convolution = nn.ZeroPad2d((4, 5, 4, 5)), nn.Conv2d(inputs, outputs, 10, bias=False)
    return nn.Sequential(*pooling, *convolution, nn.BatchNorm2d(outputs), nn.ReLU())


class Paper(Network):
    """As published: three 10 x 10 convolutions with 2 x 1 pooling between them, and one dense layer."""

    descent = Descent(0.01, momentum=0.9)

    def __init__(self, shape: tuple[int, int], classes: int = 2) -> None:
        super().__init__()
        self.blocks = nn.Sequential(
            _wide_block(1, 32, False), _wide_block(32, 64, True), _wide_block(64, 128, True)
        )
        self.head = nn.Sequential(
            nn.Flatten(), nn.Dropout(0.5), nn.Linear(128 * (shape[0] // 4) * shape[1], classes)
        )

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        logits: torch.Tensor = self.head(self.blocks(images))
        return logits


class _Encoder(nn.Module):
    """Written out, since torch's own layer does not give up its attention weights."""

    weights: torch.Tensor

    def __init__(self, tokens: int) -> None:
        super().__init__()
        self.tokens = tokens
        self.project = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, 3 * _WIDTH))
        self.merge = nn.Sequential(nn.Linear(_WIDTH, _WIDTH), nn.Dropout(0.2))
        self.feed_forward = nn.Sequential(
            nn.LayerNorm(_WIDTH), nn.Linear(_WIDTH, 256), nn.ReLU(), nn.Dropout(0.2), nn.Linear(256, _WIDTH)
        )

    def forward(self, tokens: torch.Tensor) -> torch.Tensor:
        each = _WIDTH // _HEADS
        parts = self.project(tokens).reshape(-1, self.tokens, 3, _HEADS, each).permute(2, 0, 3, 1, 4)
        weights = (parts[0] @ parts[1].transpose(2, 3) / each**0.5).softmax(dim=3)
        self.weights = weights.detach()
        tokens = tokens + self.merge((weights @ parts[2]).transpose(1, 2).flatten(2))
        fed: torch.Tensor = tokens + self.feed_forward(tokens)
        return fed


class Transformer(Network):
    """The published layers: 25 x 25 patches and two blocks. Ours: zero padding, layer norms, last dropout."""

    descent = Descent(1e-3)
    confidence = 0.9

    def __init__(self, shape: tuple[int, int], classes: int = 2) -> None:
        super().__init__()
        self.grid = -(-shape[0] // _PATCH), -(-shape[1] // _PATCH)
        tokens, padding = self.grid[0] * self.grid[1], (0, -shape[1] % _PATCH, 0, -shape[0] % _PATCH)
        self.embed = nn.Sequential(nn.ZeroPad2d(padding), nn.Conv2d(1, _WIDTH, _PATCH, _PATCH), nn.Flatten(2))
        self.positions = nn.Parameter(0.02 * torch.randn(tokens, _WIDTH))
        self.blocks = nn.Sequential(_Encoder(tokens), _Encoder(tokens))
        dense = nn.Linear(tokens * _WIDTH, 128), nn.ReLU(), nn.Dropout(0.2), nn.Linear(128, classes)
        self.head = nn.Sequential(nn.LayerNorm(_WIDTH), nn.Flatten(), *dense)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        logits: torch.Tensor = self.head(self.blocks(self.embed(images).transpose(1, 2) + self.positions))
        return logits

    def as_images(self, activations: torch.Tensor) -> torch.Tensor:
        return activations.transpose(1, 2).reshape(-1, _WIDTH, *self.grid)

    def attention(self, block: int, activations: torch.Tensor) -> torch.Tensor:
        encoder = self.blocks[block]
        assert isinstance(encoder, _Encoder)
        return encoder.weights.mean(dim=(1, 2)).reshape(-1, *self.grid)

    def to_pixels(self, maps: torch.Tensor, shape: tuple[int, int]) -> torch.Tensor:
        return maps.repeat_interleave(_PATCH, 1).repeat_interleave(_PATCH, 2)[:, : shape[0], : shape[1]]


ARCHITECTURES: Mapping[str, Callable[[tuple[int, int], int], Network]] = {
    "compact": Compact,
    "paper": Paper,
    "transformer": Transformer,
}
