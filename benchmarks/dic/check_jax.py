"""Prints the trains a second on which jitted JAX trains DIC's paper network, for `make check-gpu`.

The argument is the number of intervals in a train. Layers, sizes and losses are those of
training.Paper in Go. The data are noise.
"""

import sys
from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array
from jax.nn import gelu, log_softmax, softmax

from peers import seconds_per_step

BATCH, FEATURES, CLASSES, DESCRIPTORS = 32, 2, 2, 5
WIDTH, BLOCKS, HEADS, LATENT, COUPLINGS, FLOW_WIDTH = 64, 4, 8, 16, 6, 64
DROPOUT, MAX_LOG_SCALE = 0.034, 2
ADAMW = optax.chain(optax.clip_by_global_norm(5), optax.adamw(2.1e-5, b2=0.98, weight_decay=1e-4))
random = np.random.default_rng(0)

Weights = dict[str, Array]


def noise(*shape: int) -> Array:
    return jnp.asarray(0.1 * random.standard_normal(shape, np.float32))


@dataclass
class Network:
    """One pass. A weight that is not there yet is drawn, so the first pass makes them all."""

    weights: Weights
    key: Array

    def weight(self, name: str, *shape: int) -> Array:
        if name not in self.weights:
            with jax.ensure_compile_time_eval():
                self.weights[name] = noise(*shape)
        return self.weights[name]

    def linear(self, name: str, x: Array, outputs: int) -> Array:
        return x @ self.weight(name + ".weight", x.shape[-1], outputs) + self.weight(name + ".bias", outputs)

    def norm(self, name: str, x: Array) -> Array:
        gain, bias = (self.weight(f"{name}.{part}", x.shape[-1]) for part in ["gain", "bias"])
        return gain * jax.nn.standardize(x) + bias

    def dropout(self, x: Array) -> Array:
        self.key, key = jax.random.split(self.key)
        return x * jax.random.bernoulli(key, 1 - DROPOUT, x.shape) / (1 - DROPOUT)

    def residual(self, name: str, x: Array) -> Array:
        hidden = self.dropout(gelu(self.linear(name + ".first", x, x.shape[-1])))
        change = self.dropout(gelu(self.linear(name + ".second", hidden, x.shape[-1])))
        return self.norm(name + ".norm", x + change)

    def block(self, name: str, x: Array, mask: Array) -> Array:
        query, key, value = (
            self.linear(f"{name}.{role}", x, WIDTH).reshape(BATCH, -1, HEADS, WIDTH // HEADS)
            for role in ["query", "key", "value"]
        )
        scores = jnp.einsum("bqhf,bkhf->bhqk", query, key) / (WIDTH / HEADS) ** 0.5 + mask[:, None, None]
        attended = jnp.einsum("bhqk,bkhf->bqhf", self.dropout(softmax(scores)), value).reshape(x.shape)
        change = self.dropout(self.linear(name + ".merge", attended, WIDTH))
        return self.residual(name, self.norm(name + ".merged", x + change))

    def encode(self, tokens: Array, mask: Array) -> Array:
        positions = jnp.sin(jnp.arange(tokens.shape[1])[:, None] / 10 ** jnp.linspace(0, 4, WIDTH))
        x = self.dropout(self.linear("input", tokens, WIDTH) + positions)
        for k in range(BLOCKS):
            x = self.block(f"block{k}", x, mask)
        x = gelu(self.dropout(self.norm("tokens.norm", self.linear("tokens", x, WIDTH))))
        scores = self.linear("pool.query", self.linear("pool.key", x, WIDTH), 1) / WIDTH**0.5
        pooled = (softmax(scores + mask[..., None], 1) * x).sum(1)
        return gelu(self.dropout(self.linear("latent", self.norm("pool.norm", pooled), LATENT)))

    def flow_loss(self, targets: Array, context: Array) -> Array:
        y, log_scales = [targets[:, :1], targets[:, 1:]], jnp.zeros(())
        for k in range(COUPLINGS):
            hidden = jnp.concatenate([y[1 - k % 2], context], 1)
            for layer in ["first", "second"]:
                hidden = gelu(self.linear(f"flow{k}.{layer}", hidden, FLOW_WIDTH))
            affine = self.linear(f"flow{k}.affine", hidden, 2)
            log_scale = MAX_LOG_SCALE * jnp.tanh(affine[:, 1:])
            y[k % 2] = (y[k % 2] - affine[:, :1]) * jnp.exp(-log_scale)
            log_scales += log_scale
        return ((y[0] ** 2 + y[1] ** 2) / 2 + log_scales).mean()

    def loss(self, tokens: Array, mask: Array, targets: Array, classes: Array, descriptors: Array) -> Array:
        z = self.encode(tokens, mask)
        heads = {
            name: self.residual(name + "1", self.residual(name + "0", z)) for name in ["class", "descriptor"]
        }
        context = z + sum(self.weight(name + ".mix", LATENT) * head for name, head in heads.items())
        likelihood = classes * log_softmax(self.linear("class.out", heads["class"], CLASSES))
        misses = self.linear("descriptor.out", heads["descriptor"], DESCRIPTORS) - descriptors
        return self.flow_loss(targets, context) + ((misses**2).sum() - likelihood.sum()) / BATCH


State = tuple[Weights, optax.OptState, Array]


def update(state: State, batch: list[Array]) -> State:
    weights, moments, key = state
    key, own = jax.random.split(key)
    gradient = jax.grad(lambda w: Network(w, own).loss(*batch))(weights)
    change, moments = ADAMW.update(gradient, moments, weights)
    return optax.apply_updates(weights, change), moments, key


def first_state(batch: list[Array]) -> State:
    network = Network({}, jax.random.key(0))
    jax.eval_shape(network.loss, *batch)
    return network.weights, ADAMW.init(network.weights), jax.random.key(1)


def new_batch(intervals: int) -> list[Array]:
    shapes = [(intervals, FEATURES), (intervals,), (2,), (CLASSES,), (DESCRIPTORS,)]
    return [noise(BATCH, *shape) for shape in shapes]


def main() -> None:
    batch, steps = new_batch(int(sys.argv[1])), 10
    state, step = first_state(batch), jax.jit(update, donate_argnums=0)

    def train(number: int) -> None:
        nonlocal state
        state = step(state, batch)
        if number == steps - 1:
            jax.block_until_ready(state)

    print("DIC", BATCH / seconds_per_step(train, steps), flush=True)


if __name__ == "__main__":
    main()
