from copy import deepcopy

import pytest
import torch

from actiscreen_training.networks.architectures import ARCHITECTURES
from actiscreen_training.networks.optimiser import Optimiser

STEPS = 6
TORCHS_OWN = {
    "compact": lambda weights: torch.optim.AdamW(weights, 3e-3, weight_decay=0.05),
    "paper": lambda weights: torch.optim.SGD(weights, 0.01, momentum=0.9),
    "transformer": lambda weights: torch.optim.Adam(weights, 1e-3),
}


def loss_of(layer, step):
    inputs = 9 * torch.randn(16, 5, generator=torch.Generator().manual_seed(step))
    return layer(inputs).square().mean()


@pytest.mark.parametrize("resumed_at", [0, 3])
@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_it_steps_as_torchs_optimisers_do_and_goes_on_from_their_checkpoints(architecture, resumed_at):
    torch.manual_seed(0)
    theirs = torch.nn.Linear(5, 2)
    optimiser = TORCHS_OWN[architecture](theirs.parameters())
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, STEPS)
    for step in range(STEPS):
        if step == resumed_at:
            ours, stored = deepcopy(theirs), deepcopy(optimiser.state_dict())
        loss_of(theirs, step).backward()
        if architecture == "paper":
            torch.nn.utils.clip_grad_norm_(theirs.parameters(), 1)
        optimiser.step()
        optimiser.zero_grad()
        schedule.step()

    own = Optimiser(ours.parameters(), ARCHITECTURES[architecture]((17, 55), 2).descent, STEPS)
    own.load_state_dict(stored)
    for step in range(resumed_at, STEPS):
        own.descend(loss_of(ours, step), step)
    torch.testing.assert_close(ours.state_dict(), theirs.state_dict(), rtol=0, atol=1e-6)


@pytest.mark.parametrize("training", [True, False])
def test_a_compact_block_equals_its_layers_called_in_turn(training):
    torch.manual_seed(0)
    block, images = ARCHITECTURES["compact"]((17, 55), 2).blocks[0].train(training), torch.rand(4, 1, 17, 55)
    layers = torch.nn.Sequential(*deepcopy(block), torch.nn.ReLU())
    torch.testing.assert_close(block(images), layers(images))
    torch.testing.assert_close(block[1].running_var, layers[1].running_var)
