"""The paper's two-cell model in PyTorch, trained as the Go benchmarks train it.

Sizes and losses are the same: 50 batches of 30,000 samples, in float32, with Adam.
The time does not depend on the values, so the data are random. The two cells are
stacked in batched products and, as in the Go code, a synapse reads the other
cell's filter bank rather than running its own.
"""

from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor

from peers import report_fastest_epoch

CELLS, STATES, SYNAPTIC_STATES = 2, 32, 24
BATCHES, BATCH, SHOT = 50, 30_000, 30
STEP, DECAY, CONTINUITY = 0.1, 5e-8, 500.0


def learned(*shape: int) -> Tensor:
    return (0.1 * torch.randn(*shape)).requires_grad_()


class Network:
    """One perceptron per cell. Inputs are [cell, sample, feature]."""

    def __init__(self, *sizes: int) -> None:
        self.weights = [learned(CELLS, n, m) for n, m in pairwise(sizes)]
        self.biases = [learned(CELLS, 1, m) for m in sizes[1:-1]]

    def __call__(self, x: Tensor) -> Tensor:
        for weight, bias in zip(self.weights, self.biases, strict=False):
            x = torch.tanh(torch.baddbmm(bias, x, weight))
        return torch.bmm(x, self.weights[-1])


class Circuit:
    """A state holds the normalised voltage, then the filters."""

    def __init__(self) -> None:
        self.intrinsic = Network(1 + STATES, 20, 20, 20, 1)
        self.synaptic = Network(1 + SYNAPTIC_STATES, 10, 10, 10, 1)
        self.elastance, self.leak, self.offset = (learned(CELLS, 1, 1) for _ in range(3))
        self.weights = self.intrinsic.weights + self.synaptic.weights
        others = [*self.intrinsic.biases, *self.synaptic.biases, self.elastance, self.leak, self.offset]
        self.optimiser = torch.optim.Adam(self.weights + others, lr=1e-3, fused=True)

    def slope(self, state: Tensor, current: Tensor) -> Tensor:
        voltage = state[..., :1]
        presynaptic = state[..., 1 : 1 + SYNAPTIC_STATES].flip(0)
        outward = self.intrinsic(state) + self.synaptic(torch.cat([voltage, presynaptic], -1))
        outward = outward + torch.nn.functional.softplus(self.leak) * voltage + self.offset
        return torch.nn.functional.softplus(self.elastance) * (current - outward)

    def descend(self, loss: Tensor) -> None:
        self.optimiser.zero_grad()
        torch.autograd.backward(loss + DECAY * sum(w.square().sum() for w in self.weights))
        self.optimiser.step()


def teacher_forcing() -> Callable[[int], None]:
    circuit = Circuit()
    table = torch.rand(BATCHES * BATCH, CELLS, STATES + 3)  # State, current, measured slope.
    order = torch.randperm(len(table)).view(BATCHES, BATCH)

    def train(batch: int) -> None:
        rows = table.index_select(0, order[batch]).transpose(0, 1)
        miss = circuit.slope(rows[..., :-2], rows[..., -2:-1]) - rows[..., -1:]
        circuit.descend(CELLS * miss.square().mean())

    return train


def multiple_shooting() -> Callable[[int], None]:
    circuit, shots = Circuit(), BATCH // SHOT
    bank = (0.9 * torch.eye(1 + STATES) + 0.01 * torch.randn(1 + STATES, 1 + STATES).triu())[
        :, 1:
    ].contiguous()
    signals = torch.rand(BATCHES, 2, SHOT, CELLS, shots, 1)
    starts = [learned(CELLS, shots, 1 + STATES) for _ in range(BATCHES)]
    optimisers = [torch.optim.Adam([start], lr=1e-2, fused=True) for start in starts]
    gap_weights = CONTINUITY * torch.rand(1 + STATES)

    def train(batch: int) -> None:
        current, measured = signals[batch]
        state, voltages = starts[batch], []
        for t in range(SHOT):
            voltages.append(state[..., :1])
            state = torch.cat([voltages[-1] + STEP * circuit.slope(state, current[t]), state @ bank], -1)
        error = (torch.stack(voltages) - measured).square().mean()
        gaps = (gap_weights * (state[:, :-1] - starts[batch][:, 1:]).square()).mean()
        optimisers[batch].zero_grad()
        circuit.descend((error + gaps) / STEP**2)
        optimisers[batch].step()

    return train


def main() -> None:
    torch.set_num_threads(1)
    for name, prepare in [("TorchTF", teacher_forcing), ("TorchMS", multiple_shooting)]:
        report_fastest_epoch(name, prepare(), BATCHES, BATCH)


if __name__ == "__main__":
    main()
