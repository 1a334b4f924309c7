"""Without arguments, check NEURON against neurofit's reference trace. With --stimulus, run any current."""

from __future__ import annotations

import argparse
import csv
import math
import signal
import sys
from pathlib import Path

import firing
import numpy as np
import sweeps
from cell import FOLDER, IS_MAP, IS_RANDOM, MODEL, Cell, h, use_solver
from sweeps import Array, Sweep

WORST_SHIFT = 0.2  # Of a spike, ms.
WORST_GAP = 0.5  # Between the voltages, at nine samples in ten, mV.


def follow(cell: Cell, voltages: Array) -> None:
    """Take a step for each voltage, which a huge capacitance holds, so that the gates follow a recording."""
    capacitance = cell.soma.cm
    cell.soma.cm = 1e18
    if IS_MAP:
        cell.tell("measured", 1)
    for voltage in voltages:
        cell.soma(0.5).v = voltage
        h.fadvance()
    cell.soma.cm = capacitance
    if IS_MAP:
        cell.tell("measured", 0)


def integrate(cell: Cell, current: Array, history: Array, step: float, substeps: int) -> Array:
    """Return the voltage at each sample. The current is linear between samples."""
    delay = step / 2 if MODEL["kind"] == "rmm" else 0  # An RMM holds each sample for the step after it.
    amplitudes, times = h.Vector(current), h.Vector(step * np.arange(len(current)) + delay)
    amplitudes.play(cell.holding._ref_amp, times, True)  # The current is all that is injected.
    use_solver(step / substeps)
    cell.start = history[0]
    h.finitialize()
    follow(cell, sweeps.resample(history, substeps, 1)[1:])
    voltage, advance = np.resize(history, len(current)), h.fadvance
    for i in range(len(history), len(current)):
        for _ in range(substeps):
            advance()
        voltage[i] = cell.voltage[0]
        if not abs(voltage[i]) <= 500:
            raise RuntimeError(f"the run diverged after {i * step:g} ms; check the current's unit")
    return voltage


def respond(cell: Cell, sweep: Sweep, history: Array, dt: float) -> Array:
    if MODEL["firing"]:
        return firing.run(MODEL["firing"], [cell], sweep, history, dt)[0]
    if not IS_MAP:
        return integrate(cell, sweep.current, history, sweep.step, math.ceil(sweep.step / dt - 1e-6))
    if not math.isclose(dt, MODEL["step_ms"], rel_tol=1e-9):
        raise ValueError(
            f"this map holds only at fixed steps of dt = {MODEL['step_ms']:g} ms; leave out --dt"
        )
    current, start = sweeps.resample(sweep.current, sweep.step, dt), sweeps.resample(history, sweep.step, dt)
    if MODEL["kind"] == "rmm":  # Its filters start as if the mean of the history had always held.
        own = integrate(cell, np.append(current[0], current), np.append(start.mean(), start), dt, 1)[1:]
    else:
        own = integrate(cell, current, start, dt, 1)
    voltage = sweeps.resample(own, dt, sweep.step, len(sweep.time))
    voltage[: len(history)] = history
    return voltage


def make(member: int, seed: int | None) -> Cell:
    """Return a cell. Without a seed it has no noise."""
    cell = Cell(member)
    cell.noisy, cell.seed = seed is not None, seed or 0
    return cell


def history_of(path: Path, sweep: Sweep, duration: float | None) -> Array:
    if duration is None:
        duration = min(MODEL["history_ms"], sweeps.onset(sweep))
    if duration == 0 or np.isnan(sweep.voltage).all():
        return np.array([Cell.start], dtype=float)
    history = sweep.voltage[: max(round(duration / sweep.step), 1)]
    if np.isnan(history).any() or len(history) == len(sweep.time):
        raise ValueError(
            f"{path}: the voltage or the sweep ends within the history of {duration:g} ms; shorten --history"
        )
    return history


def check(dt: float) -> bool:
    agreed = True
    references = sweeps.read(FOLDER / "reference.csv", MODEL["current_unit"])
    for member, reference in zip(MODEL["reference_members"], references, strict=True):
        voltage = respond(make(member, None), reference, np.array([Cell.start], dtype=float), dt)
        ours, theirs = (
            sweeps.spike_times(v, reference.step, Cell.threshold) for v in (reference.voltage, voltage)
        )
        shift = np.abs(ours - theirs).max(initial=0) if len(ours) == len(theirs) else math.inf
        gaps = np.abs(voltage - reference.voltage)
        gap = np.quantile(gaps[firing.away_from_onsets(reference)] if MODEL["firing"] else gaps, 0.9)
        agreed &= bool(shift <= WORST_SHIFT and gap <= WORST_GAP)
        print(
            f"member {member}: " * bool(MODEL["members"])
            + f"{len(theirs)} spikes in NEURON, {len(ours)} in neurofit;",
            f"worst shift {shift:.4f} ms; 90% of samples within {gap:.4f} mV",
        )
    if MODEL["firing"] and IS_RANDOM:
        agreed &= firing.check_rate(MODEL["firing"], references[0], dt)
    print(
        "PASS: NEURON agrees with neurofit"
        if agreed
        else f"FAIL: the limits are {WORST_SHIFT} ms and {WORST_GAP} mV"
    )
    return agreed


def warn_of_range(given: list[Sweep]) -> None:
    trained, limits = MODEL["training_current"], MODEL["current_limits"]
    means = np.concatenate([sweeps.resample(sweep.current, sweep.step, 2) for sweep in given])
    if trained and limits and (means.min() < limits[0] or means.max() > limits[1]):
        print(
            f"warning: the current spans {means.min():.3g} to {means.max():.3g} {MODEL['current_unit']}, "
            f"beyond the {trained[0]:.3g} to {trained[1]:.3g} of the training data; do not trust it there",
            file=sys.stderr,
        )


def run(options: argparse.Namespace) -> None:
    stimulus, output = options.stimulus, options.output
    sweeps.check_output(output, [stimulus, FOLDER / "reference.csv"], options.force)
    given = sweeps.read(stimulus, MODEL["current_unit"])
    warn_of_range(given)
    for k, sweep in enumerate(given):
        seed = None if options.no_noise else options.seed * len(given) + k
        history = history_of(stimulus, sweep, options.history)
        sweep.voltage = respond(make(options.member, seed), sweep, history, options.dt)
    sweeps.write(output, given, MODEL["current_unit"])
    count = sum(len(sweeps.spike_times(sweep.voltage, sweep.step, Cell.threshold)) for sweep in given)
    print(f"wrote {output}: {count} spikes")


def milliseconds(text: str) -> float:
    value = float(text.removesuffix("ms"))
    if not 0 <= value < math.inf:
        raise ValueError(text)
    return value


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stimulus", type=Path, help=f"CSV with time_ms and current_{MODEL['current_unit']}")
    parser.add_argument("-o", "--output", type=Path, help="CSV to write, with voltage_mV")
    parser.add_argument("--member", type=int, default=0, help="row of population.csv, from 0")
    parser.add_argument(
        "--history",
        type=milliseconds,
        help="ms of the stimulus's own voltage_mV that start the run, if it has any "
        f"(default {MODEL['history_ms']:g}, or until the current changes)",
    )
    parser.add_argument("--seed", type=int, default=1, help="of a model that fires by chance (default 1)")
    parser.add_argument("--no-noise", action="store_true", help="turn that chance off")
    parser.add_argument("--force", action="store_true", help="replace a file that is no forecast")
    parser.add_argument(
        "--dt", type=milliseconds, default=MODEL["step_ms"], help="longest step (default %(default)s ms)"
    )
    options = parser.parse_args()
    if (options.stimulus is None) != (options.output is None):
        parser.error("give both --stimulus and -o, or neither")
    if options.dt == 0:
        parser.error("--dt must be positive")
    for name in ("SIGTERM", "SIGHUP"):  # As Ctrl-C does, they then leave no partial file.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda *_: sys.exit(130))
    try:
        if options.stimulus is None:
            return 0 if check(options.dt) else 1
        run(options)
    except (OSError, ValueError, RuntimeError, csv.Error) as failure:
        print(f"run.py: {failure}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
