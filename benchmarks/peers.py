"""Lets a peer program report its times in the format of Go's benchmarks."""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def benchmark(name: str, operations: int = 1) -> Iterator[dict[str, float]]:
    """Time the block. Put further metrics, by unit, in the dictionary it yields."""
    metrics: dict[str, float] = {}
    wall, processor = time.perf_counter(), time.process_time()
    yield metrics
    metrics.setdefault("ns/op", 1e9 * (time.perf_counter() - wall) / operations)
    metrics.setdefault("cpu-ns/op", 1e9 * (time.process_time() - processor) / operations)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    metrics["peak-MB"] = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    values = " ".join(f"{value:.6g} {unit}" for unit, value in metrics.items())
    print(f"Benchmark{name} {operations} {values}", flush=True)


def report_fastest_epoch(name: str, train: Callable[[int], None], batches: int, samples: int) -> None:
    """Train on every batch six times over, and report the rate of the fastest time."""
    seconds = []
    with benchmark(name) as metrics:
        for _ in range(6):
            began = time.process_time()
            for batch in range(batches):
                train(batch)
            seconds.append(time.process_time() - began)
        metrics["Msamples/cpu-s"] = batches * samples / 1e6 / min(seconds)


def seconds_per_step(train: Callable[[int], None], batches: int) -> float:
    """Return the wall time of a step in the fastest of four epochs, so that compiling does not count."""
    seconds = []
    for _ in range(4):
        began = time.perf_counter()
        for batch in range(batches):
            train(batch)
        seconds.append(time.perf_counter() - began)
    return min(seconds) / batches
