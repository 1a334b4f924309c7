"""Without arguments, check NEURON against neurofit's reference trace. With --stimulus, run any current."""

from __future__ import annotations

import argparse
import csv
import math
import sys
from pathlib import Path

import numpy as np
import sweeps
from cell import FOLDER, MODEL, Cell, h, require_own_step, use_solver
from sweeps import Array, Sweep

WORST_SHIFT = 0.2  # Of a spike, ms.
WORST_GAP = 0.5  # Between the voltages, at nine samples in ten, mV.


def follow(cell: Cell, voltages: Array) -> None:
    """Take a step for each voltage, which a huge capacitance holds, so that the gates follow a recording."""
    capacitance, flag = cell.soma.cm, "measured_" + MODEL["mechanisms"][0]["suffix"]
    cell.soma.cm = 1e18
    if MODEL["is_map"]:
        setattr(cell.soma(0.5), flag, 1)
    for voltage in voltages:
        cell.soma(0.5).v = voltage
        h.fadvance()
    cell.soma.cm = capacitance
    if MODEL["is_map"]:
        setattr(cell.soma(0.5), flag, 0)


def integrate(cell: Cell, current: Array, history: Array, step: float, substeps: int) -> Array:
    """Return the voltage at each sample. The current is linear between samples."""
    clamp = h.IClamp(cell.soma(0.5))
    clamp.delay, clamp.dur = 0, 1e15
    amplitudes, times = h.Vector(current), h.Vector(step * np.arange(len(current)))
    amplitudes.play(clamp._ref_amp, times, True)
    use_solver(step / substeps)
    h.finitialize(history[0])
    follow(cell, sweeps.resample(history, substeps, 1)[1:])
    voltage, advance = np.resize(history, len(current)), h.fadvance
    for i in range(len(history), len(current)):
        for _ in range(substeps):
            advance()
        voltage[i] = cell.voltage[0]
        if not abs(voltage[i]) <= 500:
            raise RuntimeError(f"the run diverged after {i * step:g} ms; check the current's unit")
    return voltage


def respond(member: int, sweep: Sweep, history: Array, dt: float) -> Array:
    cell = Cell(member)
    if not MODEL["is_map"]:
        return integrate(cell, sweep.current, history, sweep.step, math.ceil(sweep.step / dt - 1e-6))
    use_solver(dt)
    require_own_step()
    current, start = sweeps.resample(sweep.current, sweep.step, dt), sweeps.resample(history, sweep.step, dt)
    voltage = sweeps.resample(integrate(cell, current, start, dt, 1), dt, sweep.step, len(sweep.time))
    voltage[: len(history)] = history
    return voltage


def history_of(path: Path, sweep: Sweep, duration: float) -> Array:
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
        voltage = respond(member, reference, np.array([Cell.start], dtype=float), dt)
        ours, theirs = (
            sweeps.spike_times(v, reference.step, Cell.threshold) for v in (reference.voltage, voltage)
        )
        shift = np.abs(ours - theirs).max(initial=0) if len(ours) == len(theirs) else math.inf
        gap = np.quantile(np.abs(voltage - reference.voltage), 0.9)
        agreed &= bool(shift <= WORST_SHIFT and gap <= WORST_GAP)
        print(
            f"member {member}: " * bool(MODEL["members"])
            + f"{len(theirs)} spikes in NEURON, {len(ours)} in neurofit;",
            f"worst shift {shift:.4f} ms; 90% of samples within {gap:.4f} mV",
        )
    print(
        "PASS: NEURON agrees with neurofit"
        if agreed
        else f"FAIL: the limits are {WORST_SHIFT} ms and {WORST_GAP} mV"
    )
    return agreed


def run(stimulus: Path, output: Path, member: int, history: float, dt: float) -> None:
    if output.exists() and any(
        kept.exists() and output.samefile(kept) for kept in [stimulus, FOLDER / "reference.csv"]
    ):
        raise ValueError(f"writing {output} would overwrite an input; choose another name")
    if not output.parent.is_dir():
        raise ValueError(f"cannot write {output}: there is no folder {output.parent}; create it first")
    given = sweeps.read(stimulus, MODEL["current_unit"])
    for sweep in given:
        sweep.voltage = respond(member, sweep, history_of(stimulus, sweep, history), dt)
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
        default=MODEL["history_ms"],
        help="ms of the stimulus's own voltage_mV that start the run, if it has any (default %(default)s)",
    )
    parser.add_argument(
        "--dt", type=milliseconds, default=MODEL["step_ms"], help="longest step (default %(default)s ms)"
    )
    options = parser.parse_args()
    if (options.stimulus is None) != (options.output is None) or options.dt == 0:
        parser.error("give both --stimulus and -o, or neither; --dt must be positive")
    try:
        if options.stimulus is None:
            return 0 if check(options.dt) else 1
        run(options.stimulus, options.output, options.member, options.history, options.dt)
    except (OSError, ValueError, RuntimeError, csv.Error) as failure:
        print(f"run.py: {failure}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
