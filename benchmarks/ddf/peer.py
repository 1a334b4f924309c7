"""DDF in NumPy, on the data and centres that the Go benchmarks leave behind."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve
from scipy.spatial.distance import cdist

from peers import benchmark

Array = NDArray[np.float64]


@dataclass
class Case:
    """A model that neurofit fitted, with a voltage and a current."""

    lags: NDArray[np.int64]
    centres: Array
    shape: float
    weights: Array  # The last is the current's.
    voltage: Array
    mean_current: Array


def load(name: str) -> Case:
    shared = json.loads((Path(os.environ["NEUROFIT_BENCH_DIR"]) / f"{name}.json").read_text())
    model, current = shared["Model"], np.array(shared["Current"])
    field = model["field"]
    return Case(
        lags=np.array([0, *model["embedding"]["delays"]]),
        centres=np.array(field["centres"]),
        shape=field["basis"]["shape"],
        weights=np.array([*field["weights"], model["current_weight"]]),
        voltage=np.array(shared["Voltage"]),
        mean_current=(current[:-1] + current[1:]) / 2,
    )


def fit(case: Case, ridge: float) -> Array:
    """Form the whole design matrix, and solve the ridge regression."""
    steps = np.arange(case.lags[-1], len(case.voltage) - 1)
    states = case.voltage[steps[:, None] - case.lags]
    design = cdist(states, np.vstack([case.centres, case.centres[0]]), "sqeuclidean")
    design *= -case.shape
    np.maximum(design, -300, out=design)  # Subnormal products would slow BLAS severalfold.
    np.exp(design, out=design)
    design[:, -1] = case.mean_current[steps]
    gram = design.T @ design
    gram[np.diag_indices_from(gram)] += ridge
    target = design.T @ np.diff(case.voltage)[steps]
    return np.asarray(cho_solve(cho_factor(gram, overwrite_a=True), target))


def forecast(case: Case) -> Array:
    voltage, centres = case.voltage.copy(), np.ascontiguousarray(case.centres.T)
    weights, driven = case.weights[:-1], case.weights[-1] * case.mean_current
    for n in range(case.lags[-1], len(voltage) - 1):
        gaps = centres - voltage[n - case.lags, None]
        field = weights @ np.exp(-case.shape * (gaps * gaps).sum(axis=0))
        voltage[n + 1] = voltage[n] + field + driven[n]
    return voltage


def main() -> None:
    case = load("forecast")
    with benchmark("NumPyForecast"):
        voltage = forecast(case)
    np.testing.assert_allclose(voltage[:5000], case.voltage[:5000], atol=1e-4)
    case = load("fit")
    with benchmark("NumPyFit"):
        weights = fit(case, ridge=10)
    np.testing.assert_allclose(weights, case.weights, atol=1e-6)
    case = load("wide")
    with benchmark("NumPyFitWide"):
        weights = fit(case, ridge=100)
    np.testing.assert_allclose(weights, case.weights, atol=1e-6)


if __name__ == "__main__":
    main()
