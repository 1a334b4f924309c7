"""Scores of a forecast."""

from __future__ import annotations

import json
from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._command import File, NeurofitError, Option, run, scratch
from ._sweeps import Sweep, split, write
from ._trace import step_of


class Scores(TypedDict):
    """What `neurofit score --json` prints."""

    rmse_mV: float
    correlation: float
    true_spikes: int
    forecast_spikes: int
    coincidence_2ms: float
    coincidence_4ms: float
    separation: float | None  # The RMM paper's score.
    from_ms: float
    to_ms: float
    threshold_mV: float


def score(
    truth: ArrayLike | Sweep, forecast: ArrayLike, dt: float | None = None, **options: Option
) -> Scores:
    """Compare two voltages of one sweep. `window=(100, None)` leaves out a history of 100 ms.

    An array's time starts at 0. A `Sweep` keeps its own, and its current tells passive swings from spikes.
    """
    voltage = truth.voltage if isinstance(truth, Sweep) else truth
    measured, predicted = split("truth", voltage)[0], split("forecast", forecast)[0]
    dt = step_of(measured + predicted, dt)
    if dt is None:
        raise NeurofitError("give the time step in ms, as in dt=0.02")
    if len(measured) != 1 or len(predicted) != 1 or len(measured[0]) != len(predicted[0]):
        raise NeurofitError("give one sweep of truth and one of forecast, of the same length")
    sweep = truth if isinstance(truth, Sweep) else Sweep(measured[0], None, dt)
    with scratch() as folder:
        truth_file = write(folder / "the truth", [sweep])
        columns = [("time_ms", np.float64), ("voltage_mV", np.float64)]
        with (folder / "the forecast").open("wb") as file:
            np.save(
                file,
                np.rec.fromarrays([sweep.time, predicted[0]], dtype=np.dtype(columns)),
            )
        options = {**options, "dt": dt, "json": True}
        scores: Scores = json.loads(run(["score"], [truth_file, folder / "the forecast"], options, folder))
        return scores


def score_file(truth: File, forecast: File, **options: Option) -> list[Scores]:
    """Compare two files, and return the scores of each of their cells."""
    with scratch() as folder:
        found = json.loads(run(["score"], [truth, forecast], {**options, "json": True}, folder))
        cells: list[Scores] = found.get("cells", [found])
        return cells
