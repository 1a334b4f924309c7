"""Prints the million samples a second of peer_jax.py on JAX's own device, for `make check-gpu`."""

from collections.abc import Callable

import jax
from peer_jax import PIECE, multiple_shooting, teacher_forcing

from peers import seconds_per_step


def report(key: str, train: Callable[[int], None], batches: int, samples: int) -> None:
    print(key, samples / 1e6 / seconds_per_step(train, batches), flush=True)


def main() -> None:
    batches, large, small = 10, 30_000, 2000
    piece = PIECE if jax.default_backend() == "cpu" else large  # A GPU has no cache to fit.
    report("TF", teacher_forcing(batches, large, piece), batches, large)
    report("MS", multiple_shooting(batches, large, shot=30), batches, large)
    report("GTF", multiple_shooting(batches, large, shot=20, gain=0.05), batches, large)
    report("SmallMS", multiple_shooting(batches, small, shot=20), batches, small)


if __name__ == "__main__":
    main()
