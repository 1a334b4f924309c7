"""Time NumPy and SciPy on the work of this package's Go benchmarks, on one thread."""

import os
import time
from collections.abc import Callable

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.linalg import blas, lapack

RANDOM = np.random.default_rng(1)


def measure(name: str, flops: float, work: Callable[[], object]) -> None:
    """Print the CPU time of one call, averaged over about half a second."""
    work()
    start, calls, batch = time.process_time(), 0, 1
    while (spent := time.process_time() - start) < 0.5:
        for _ in range(batch):
            work()
        calls, batch = calls + batch, 2 * batch
    nanoseconds = 1e9 * spent / calls
    rate = f"{flops / nanoseconds:6.1f} GFLOP/s" if flops else ""
    print(f"{name:18} {nanoseconds:12.0f} cpu-ns/op {rate}")


def product(n: int) -> None:
    """C = A B."""
    a, b, c = RANDOM.normal(size=(3, n, n))
    measure(f"Mul/{n}", 2 * n**3, lambda: np.matmul(a, b, out=c))


def gram(n: int, rows: int = 256) -> None:
    """C += AᵀA on one triangle."""
    a, c = RANDOM.normal(size=(rows, n)).T, np.zeros((n, n), order="F")
    measure(
        f"AddGram/{n}",
        rows * n**2,
        lambda: blas.dsyrk(1, a, beta=1, c=c, lower=True, overwrite_c=True),
    )


def cholesky(n: int) -> None:
    """Copy a positive definite matrix and factorise it in place."""
    original = (RANDOM.normal(size=(n, n)) + (5 + 3 * n**0.5) * np.eye(n)).T
    a = original.copy(order="F")

    def work() -> None:
        a[:] = original
        if lapack.dpotrf(a, lower=True, clean=False, overwrite_a=True)[1]:
            raise ValueError("the matrix is not positive definite")

    measure(f"Cholesky/{n}", n**3 / 3, work)


def loops() -> None:
    """Elementwise functions of 1000 numbers, and sums over 500 centres."""
    x, out = RANDOM.normal(size=(2, 1000))
    measure("Exp", 0, lambda: np.exp(x, out=out))
    measure("Tanh", 0, lambda: np.tanh(x, out=out))
    centres, point = RANDOM.normal(size=(3, 500)), np.array([[0.1], [0.2], [0.3]])
    measure(
        "GaussianSum",
        0,
        lambda: centres[0] @ np.exp(-0.1 * ((centres - point) ** 2).sum(axis=0)),
    )
    measure("Nearest", 0, lambda: ((centres - point) ** 2).sum(axis=0).argmin())


if __name__ == "__main__":
    for size in (64, 256, 1000):
        product(size)
    for size in (500, 5000):
        gram(size)
    for size in (500, 4000):
        cholesky(size)
    loops()
