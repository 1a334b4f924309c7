"""Moves sweeps between NumPy and the command."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import File, NeurofitError, Option, run, scratch
from ._trace import Trace, numbers, step_of

Array: TypeAlias = NDArray[np.float64]

COLUMNS = {"nA": "current_nA", "uA/cm2": "current_uA_per_cm2"}  # By the unit of the current.


@dataclass(eq=False)
class Sweep:
    """One stretch of a recording. The voltage is in mV, and `dt` and `start` in ms.

    Its arrays, and their slices, remember `dt`.
    """

    voltage: Array
    current: Array | None  # In `unit`; None if the file has none.
    dt: float
    unit: str = "nA"  # Or "uA/cm2".
    start: float = 0

    def __post_init__(self) -> None:
        step_of([self.voltage, self.current], self.dt)
        self.voltage = Trace.of(numbers("the voltage", self.voltage), self.dt)
        if self.current is not None:
            self.current = Trace.of(numbers("the current", self.current), self.dt, self.unit)

    @property
    def time(self) -> Array:
        return self.start + self.dt * np.arange(len(self.voltage), dtype=np.float64)


def read(path: File, **options: Option) -> list[Sweep]:
    """Read the sweeps of a rig's file, folder or pattern, as `neurofit convert` does."""
    with scratch() as folder:
        run(
            ["convert"], [path], {**options, "output": folder / "read.csv"}, folder, quiet="one after another"
        )
        return read_plain(folder / "read.csv")


def read_plain(path: Path) -> list[Sweep]:
    with path.open(encoding="utf-8") as file:
        titles = file.readline().strip().split(",")
        table = np.loadtxt(file, delimiter=",", ndmin=2)
    if "voltage_mV" not in titles:
        raise NeurofitError(
            "several cells cannot be read at once; choose one with voltage_channel and current_channel"
        )
    starts = np.flatnonzero(np.diff(table[:, -1])) + 1 if titles[-1] == "sweep" else np.array([], dtype=int)
    unit = "uA/cm2" if COLUMNS["uA/cm2"] in titles else "nA"
    sweeps = []
    for rows in np.split(table, starts):
        columns = dict(zip(titles, rows.T.copy(), strict=True))
        time = columns["time_ms"]
        dt = float(f"{(time[-1] - time[0]) / max(len(time) - 1, 1):.12g}")
        sweeps.append(Sweep(columns["voltage_mV"], columns.get(COLUMNS[unit]), dt, unit, float(time[0])))
    return sweeps


def split(name: str, values: ArrayLike) -> tuple[list[Array], bool]:
    """Return the sweeps of an array, a list or a matrix's rows, and whether it was just one."""
    try:
        if isinstance(values, Sequence) and len(values) > 0 and np.ndim(values[0]) > 0:
            sweeps, single = [numbers(name, sweep) for sweep in values], False
        else:
            array = numbers(name, values)
            single = array.ndim < 2 or array.shape[1:] == (1,)
            sweeps = [array.ravel()] if single else list(array)
    except NeurofitError:
        raise
    except (TypeError, ValueError) as failure:
        raise NeurofitError(f"{name} must be an array of numbers, or a list of them: {failure}") from None
    if not sweeps or any(sweep.ndim != 1 or len(sweep) == 0 for sweep in sweeps):
        raise NeurofitError(f"{name} is empty or has too many axes; give one array for each sweep")
    if len(sweeps) > 10 * max(map(len, sweeps)):
        raise NeurofitError(
            f"{name} has {len(sweeps)} sweeps of {len(sweeps[0])} samples; transpose it: a row is a sweep"
        )
    return sweeps, single


def paired(name: str, sweeps: list[Array], count: int) -> list[Array]:
    """One sweep serves all."""
    if len(sweeps) not in (1, count):
        raise NeurofitError(f"{name} has {len(sweeps)} sweeps where {count} are needed")
    return sweeps * (count // len(sweeps))


def write(path: Path, sweeps: Sequence[Sweep]) -> Path:
    """Write a NumPy file of records. It has times only if a sweep does not start at 0."""
    first = sweeps[0]
    if first.unit not in COLUMNS:
        raise NeurofitError(f"the current's unit is {first.unit!r}; give it in {' or '.join(COLUMNS)}")
    titles = (
        ["voltage_mV"] + [COLUMNS[first.unit]] * (first.current is not None) + ["sweep"] * (len(sweeps) > 1)
    )
    titles += ["time_ms"] * any(sweep.start for sweep in sweeps)
    tables = []
    for k, sweep in enumerate(sweeps):
        if not np.isclose(sweep.dt, first.dt, rtol=1e-6, equal_nan=True) or sweep.unit != first.unit:
            raise NeurofitError(f"sweep {k} has another time step or unit than sweep 0")
        table = np.zeros(len(sweep.voltage), dtype=[(title, np.float64) for title in titles])
        table["voltage_mV"] = numbers("the voltage", sweep.voltage)
        if "time_ms" in titles:
            table["time_ms"] = sweep.time
        if first.current is not None:
            current = numbers("the current", [] if sweep.current is None else sweep.current)
            if len(current) != len(table):
                raise NeurofitError(
                    f"sweep {k} has {len(table)} voltages but {len(current)} currents; give as many of each"
                )
            table[COLUMNS[first.unit]] = current
        if len(sweeps) > 1:
            table["sweep"] = k
        tables.append(table)
    with path.open("wb") as file:
        np.save(file, np.concatenate(tables))
    return path
