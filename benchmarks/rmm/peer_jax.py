"""The paper's two-cell model in jitted JAX, trained as the Go benchmarks train it.

Sizes and losses are those of peer_torch.py. A whole step, with Adam, is one compiled
call. Teacher forcing is scanned over pieces that fit the cache, which is the fastest
form on a CPU. The fastest epoch is reported, so compiling does not count.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

from peers import report_fastest_epoch

CELLS, STATES, SYNAPTIC_STATES = 2, 32, 24
STEP, DECAY, CONTINUITY = 0.1, 5e-8, 500.0
PIECE = 1000  # Samples.
ADAM = optax.adam(1e-3)
random = np.random.default_rng(0)

Layers = list[tuple[Array, Array]]  # A matrix and a bias.


class Cell(NamedTuple):
    """A state has a row per sample: the normalised voltage, then the filters."""

    intrinsic: Layers
    synaptic: Layers
    own: Array  # Elastance, leak and offset.


def noise(*shape: int) -> Array:
    return jnp.asarray(0.1 * random.random(shape, np.float32))


def new_circuit() -> list[Cell]:
    def layers(*sizes: int) -> Layers:
        return [(noise(n, m), noise(m)) for n, m in pairwise(sizes)]

    return [
        Cell(layers(1 + STATES, 20, 20, 20, 1), layers(1 + SYNAPTIC_STATES, 10, 10, 10, 1), noise(3))
        for _ in range(CELLS)
    ]


def perceptron(layers: Layers, x: Array) -> Array:
    for matrix, bias in layers[:-1]:
        x = jnp.tanh(x @ matrix + bias)
    return x @ layers[-1][0]


def slope(cell: Cell, state: Array, other: Array, current: Array) -> Array:
    voltage = state[:, :1]
    synaptic = jnp.concatenate([voltage, other[:, 1 : 1 + SYNAPTIC_STATES]], 1)
    outward = perceptron(cell.intrinsic, state) + perceptron(cell.synaptic, synaptic)
    elastance, leak = jax.nn.softplus(cell.own[:2])
    return jnp.asarray(elastance * (current - outward - leak * voltage - cell.own[2]))


def descend(
    circuit: list[Cell], gradient: list[Cell], moments: optax.OptState
) -> tuple[list[Cell], optax.OptState]:
    gradient = jax.tree.map(lambda g, w: g + 2 * DECAY * w, gradient, circuit)
    change, moments = ADAM.update(gradient, moments)
    return optax.apply_updates(circuit, change), moments


def teacher_forcing(batches: int, samples: int, piece_samples: int = PIECE) -> Callable[[int], None]:
    table = noise(batches * samples, CELLS, STATES + 3)  # State, current, measured slope.
    order = list(jnp.asarray(random.permutation(len(table)).reshape(batches, -1, piece_samples)))

    def loss(circuit: list[Cell], rows: Array) -> Array:
        states = [rows[:, k, :-2] for k in range(CELLS)]
        misses = [
            slope(cell, states[k], states[1 - k], rows[:, k, -2:-1]) - rows[:, k, -1:]
            for k, cell in enumerate(circuit)
        ]
        return jnp.square(jnp.stack(misses)).sum() / samples

    def update(
        circuit: list[Cell], moments: optax.OptState, table: Array, pieces: Array
    ) -> tuple[list[Cell], optax.OptState]:
        def add(total: list[Cell], piece: Array) -> tuple[list[Cell], None]:
            return jax.tree.map(jnp.add, total, jax.grad(loss)(circuit, table[piece])), None

        gradient, _ = jax.lax.scan(add, jax.tree.map(jnp.zeros_like, circuit), pieces)
        return descend(circuit, gradient, moments)

    step = jax.jit(update)
    circuit = new_circuit()
    moments = ADAM.init(circuit)

    def train(batch: int) -> None:
        nonlocal circuit, moments
        circuit, moments = step(circuit, moments, table, order[batch])
        circuit[0].own.block_until_ready()

    return train


def multiple_shooting(batches: int, samples: int, shot: int, gain: float = 0) -> Callable[[int], None]:
    shots = samples // shot
    bank = (0.9 * jnp.eye(1 + STATES) + 0.1 * jnp.triu(noise(1 + STATES, 1 + STATES)))[:, 1:]
    gap_weights = CONTINUITY * noise(1 + STATES)

    def loss(circuit: list[Cell], starts: list[Array], signals: Array) -> Array:
        def advance(states: list[Array], signal: Array) -> tuple[list[Array], Array]:
            current, measured = signal
            later, misses = [], [states[k][:, :1] - measured[k] for k in range(CELLS)]
            squares = jnp.square(jnp.stack(misses)).mean(1).sum()
            if gain:
                states = [
                    state.at[:, :1].add(-gain * miss) for state, miss in zip(states, misses, strict=True)
                ]
            for k, cell in enumerate(circuit):
                voltage = states[k][:, :1]
                voltage += STEP * slope(cell, states[k], states[1 - k], current[k])
                later.append(jnp.concatenate([voltage, states[k] @ bank], 1))
            return later, squares

        ends, errors = jax.lax.scan(advance, starts, signals)
        gaps = gap_weights * jnp.square(jnp.stack(ends)[:, :-1] - jnp.stack(starts)[:, 1:])
        return (errors.mean() + gaps.mean()) / STEP**2

    Starts = tuple[list[Array], optax.OptState]

    def update(
        circuit: list[Cell], moments: optax.OptState, starts: Starts, signals: Array
    ) -> tuple[list[Cell], optax.OptState, Starts]:
        gradient, by_starts = jax.grad(loss, (0, 1))(circuit, starts[0], signals)
        change, start_moments = ADAM.update(by_starts, starts[1])
        return *descend(circuit, gradient, moments), (optax.apply_updates(starts[0], change), start_moments)

    step = jax.jit(update)
    circuit = new_circuit()
    moments = ADAM.init(circuit)
    signals = [noise(shot, 2, CELLS, shots, 1) for _ in range(batches)]
    measured = [[noise(shots, 1 + STATES) for _ in range(CELLS)] for _ in range(batches)]
    starts = [(states, ADAM.init(states)) for states in measured]

    def train(batch: int) -> None:
        nonlocal circuit, moments
        circuit, moments, starts[batch] = step(circuit, moments, starts[batch], signals[batch])
        circuit[0].own.block_until_ready()

    return train


def main() -> None:
    cases: list[tuple[str, Callable[[int, int], Callable[[int], None]], int, int]] = [
        ("JAXTF", teacher_forcing, 50, 30_000),
        ("JAXMS", partial(multiple_shooting, shot=30), 50, 30_000),
        ("JAXSmallMS", partial(multiple_shooting, shot=20), 500, 64 * 20),
    ]
    for name, prepare, batches, samples in cases:
        report_fastest_epoch(name, prepare(batches, samples), batches, samples)


if __name__ == "__main__":
    main()
