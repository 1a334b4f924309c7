"""Runs an integrate-and-fire model as neurofit does, and checks the rate of one that fires by chance."""

from __future__ import annotations

import math

import numpy as np
import sweeps
from cell import MODEL, Cell, Firing, divides, h, use_solver
from numpy.typing import NDArray
from sweeps import Array, Sweep

TICK = MODEL["tick_ms"]
OVERRULE = 1000  # mV. A threshold that is moved so far forces a spike, or forbids one.
UNMEASURED = 1000  # Tells the mechanism that a step has no recorded voltage.


def inputs_of(firing: Firing, current: Array) -> Array:
    """Return what the model takes in each of its steps, from the current at their ends."""
    current = np.append(current, [current[-1]] * 2)  # The last sample is read half a step late.
    return current[:-1] if firing["form"] == "noise" else (current[:-1] + current[1:]) / 2


def guidance(firing: Firing, history: Array, step: float, current: Array) -> tuple[Array, Array]:
    """Return the `overrule` and the `measured` with which the mechanism follows a history in each step."""
    known = sweeps.resample(history, step, TICK)
    overrule = np.full(len(known), OVERRULE, dtype=float)
    membrane = known - firing["electrode"] * current[: len(known)]
    measured = np.where(known > Cell.threshold, UNMEASURED, membrane)
    for crossing in sweeps.spike_times(history, step, Cell.threshold):
        n = max(int((crossing - firing["lead_ms"]) / TICK) + 1, 1)
        if n < len(known):
            overrule[n] = -OVERRULE
            measured[max(n - round(1 / TICK), 0) : n + round(firing["length_ms"] / TICK)] = UNMEASURED
    return overrule[1:], measured[1:]


def run(firing: Firing, cells: list[Cell], sweep: Sweep, history: Array, dt: float) -> list[Array]:
    """Return each cell's voltage at the sweep's samples."""
    if not divides(dt, TICK):
        raise ValueError(f"this map holds only at fixed steps that divide {TICK:g} ms; change --dt")
    current = sweeps.resample(sweep.current, sweep.step, TICK)
    overrule, measured = guidance(firing, history, sweep.step, current)
    traces = [h.Vector().record(cell.voltage) for cell in cells]
    start = sweeps.resample(history, sweep.step, TICK)[0]
    for cell in cells:
        cell.start, cell.holding.amp = start, current[0]
    use_solver(dt)
    h.finitialize()
    for n, amplitude in enumerate(inputs_of(firing, current)):
        for cell in cells:
            cell.holding.amp = amplitude
            if n <= len(overrule):
                cell.tell("overrule", overrule[n] if n < len(overrule) else 0)
                cell.tell("measured", measured[n] if n < len(overrule) else UNMEASURED)
        for _ in range(round(TICK / dt)):
            h.fadvance()
    # A step is known only once its input has flowed, half a step after the time that neurofit gives it.
    times = sweep.step * np.arange(len(sweep.time)) + TICK / 2
    voltages = [np.interp(times, dt * np.arange(len(trace)), trace.as_numpy()) for trace in traces]
    for voltage in voltages:
        voltage[: len(history)] = history
    return voltages


def away_from_onsets(reference: Sweep) -> NDArray[np.bool_]:
    """Mark the samples to compare. neurofit draws the foot of a spike afterwards, which NEURON cannot."""
    foot = 1 + TICK  # ms.
    times = reference.step * np.arange(len(reference.time))
    kept = np.ones(len(times), dtype=bool)
    for crossing in sweeps.spike_times(reference.voltage, reference.step, Cell.threshold):
        kept &= (times < crossing - foot) | (times > crossing)
    return kept


def check_rate(firing: Firing, reference: Sweep, dt: float) -> bool:
    """Report whether random trials have neurofit's mean count of spikes, within four standard errors."""
    cells = [Cell() for _ in range(200)]
    voltages = run(firing, cells, reference, np.array([Cell.start], dtype=float), dt)
    counts = [len(sweeps.spike_times(voltage, reference.step, Cell.threshold)) for voltage in voltages]
    spread = max(firing["count_sd"], 0.1)  # Rare spikes may be missing from neurofit's trials.
    allowed = 4 * spread * math.sqrt(1 / len(cells) + 1 / firing["trials"])
    print(
        f"with noise: {np.mean(counts):.2f} spikes a trial in NEURON,",
        f"{firing['mean_count']:.2f} in neurofit; chance allows a gap of {allowed:.2f}",
    )
    return bool(abs(np.mean(counts) - firing["mean_count"]) <= allowed)
