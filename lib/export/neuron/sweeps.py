"""Reads and writes neurofit's CSV, and resamples as neurofit does."""

from __future__ import annotations

import csv
import math
import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Row = tuple[int, list[str]]  # A line's number and its cells.
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")  # But not a spreadsheet's error, such as #DIV/0!.
# The time in a forecast's last row ends so. That changes no value, and tells the file from a recording.
FORECAST_MARK = "e000"
CONVERT = "`neurofit convert` writes such a file"


@dataclass
class Sweep:
    time: Array  # ms.
    current: Array
    voltage: Array  # mV; NaN where the file has none.

    @property
    def step(self) -> float:
        return float(self.time[-1] - self.time[0]) / (len(self.time) - 1)


def table(path: Path, unit: str) -> tuple[list[str], list[Row]]:
    """Return the titles, in lower case, and the rows below them, as a spreadsheet may have saved them."""
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    for at, delimiter in product(range(min(len(lines), 100)), ",;\t"):
        header = next(csv.reader([lines[at]], delimiter=delimiter, skipinitialspace=True), [])
        titles = [title.strip().lower() for title in header]
        if "time_ms" in titles and f"current_{unit}".lower() in titles:
            break
    else:
        if any(re.search(r"current_(nA|uA)", line) and "time_ms" in line for line in lines[:100]):
            raise ValueError(f"{path}: its current is not in the model's unit; give a column current_{unit}")
        raise ValueError(f"{path}: no line names the columns time_ms and current_{unit}; {CONVERT}")

    rows = []
    below = csv.reader(lines[at + 1 :], delimiter=delimiter, skipinitialspace=True)
    for line, row in enumerate(below, at + 2):
        if not "".join(row).strip() or COMMENT.match(row[0]) or row == header:
            continue
        if "".join(row[len(titles) :]).strip():
            raise ValueError(f"{path}, line {line}: more values than titles; write decimals with a point")
        if delimiter != ",":
            row = [cell.replace(",", ".") for cell in row]
        rows.append((line, [cell.replace("\N{MINUS SIGN}", "-") for cell in row]))
    return titles, rows


def read(path: Path, unit: str) -> list[Sweep]:
    titles, rows = table(path, unit)
    for title in sorted(set(titles) - {"time_ms", f"current_{unit}".lower(), "voltage_mv", "sweep", ""}):
        print(f"warning: {path}: the column {title!r} was not used", file=sys.stderr)

    def number(line: int, row: list[str], title: str, default: float | None = None) -> float:
        cell = dict(zip(titles, row, strict=False)).get(title.lower(), "").strip()
        if default is not None and cell.lower() in ("", "nan", "na"):
            return default
        with suppress(ValueError):
            if math.isfinite(float(cell)):
                return float(cell)
        raise ValueError(f"{path}, line {line}: {title} is not a number; mend or remove that line")

    sweeps = []
    for _, lines in groupby(rows, lambda row: number(row[0], row[1], "sweep", 0)):
        time, current, voltage = np.array(
            [
                (
                    number(*row, "time_ms"),
                    number(*row, f"current_{unit}"),
                    number(*row, "voltage_mV", math.nan),
                )
                for row in lines
            ]
        ).T
        sweeps.append(checked(path, Sweep(time, current, voltage)))
    if not sweeps:
        raise ValueError(f"{path}: it has no samples")
    return sweeps


def checked(path: Path, sweep: Sweep) -> Sweep:
    if len(sweep.time) < 2 or not 0 < sweep.step <= 100:
        raise ValueError(
            f"{path}: a sweep needs two samples or more, at most 100 ms apart, in the order of time"
        )
    if (np.diff(sweep.time) < 0).any():
        raise ValueError(f"{path}: the time goes back; number the sweeps in a column named sweep")
    off_grid = np.abs(sweep.time - np.linspace(sweep.time[0], sweep.time[-1], len(sweep.time)))
    if off_grid.max() > 0.02 * sweep.step:
        at = sweep.time[off_grid.argmax()]
        raise ValueError(f"{path}: the samples near {at:g} ms are not evenly spaced; {CONVERT}")
    return sweep


def is_forecast(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(8)
        file.seek(max(path.stat().st_size - 4096, 0))
        last_row = rb"\n-?[\d.]+" + FORECAST_MARK.encode() + rb",[^\n]*\n\Z"
        return head == b"time_ms," and re.search(last_row, file.read()) is not None


def check_output(path: Path, inputs: list[Path], force: bool) -> None:
    """A forecast replaces only another forecast."""
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {path.parent}; create it first")
    if not path.is_file():
        return
    if any(kept.exists() and path.samefile(kept) for kept in inputs):
        raise ValueError(f"writing {path} would overwrite an input; choose another name")
    if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only; choose another name, or make it writable")
    if path.stat().st_size and not force and not is_forecast(path):
        raise ValueError(
            f"{path} exists and is no forecast; choose another name, or add --force to replace it"
        )


def write(path: Path, sweeps: list[Sweep], unit: str) -> None:
    """The file appears whole or not at all."""
    rows: list[list[float | str]] = [["time_ms", f"current_{unit}", "voltage_mV", "sweep"]]
    for k, sweep in enumerate(sweeps):
        samples = zip(sweep.time.tolist(), sweep.current.tolist(), sweep.voltage.tolist(), strict=True)
        rows.extend([*sample, k] for sample in samples)
    rows[-1][0] = np.format_float_positional(sweeps[-1].time[-1], trim="-") + FORECAST_MARK
    columns, is_stream = 4 if len(sweeps) > 1 else 3, path.exists() and not path.is_file()
    target = path if is_stream else path.resolve()
    partial = target if is_stream else target.with_name(f".partial-{os.getpid()}")
    try:
        with partial.open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(row[:columns] for row in rows)
        if not is_stream:
            partial.replace(target)
    finally:
        if not is_stream:
            partial.unlink(missing_ok=True)


def onset(sweep: Sweep) -> float:
    """Return the ms before the current leaves its first level, or infinity if it opens in a stimulus."""
    opening, span = sweep.current[: max(round(2 / sweep.step), 2)], np.ptp(sweep.current)
    tolerance = 2 * np.ptp(opening) + 0.02 * span
    away = np.abs(sweep.current - opening.mean()) > tolerance
    is_holding = abs(opening.mean()) <= tolerance or not away[-1] or len(np.unique(sweep.current)) <= 12
    if not away.any() or not is_holding or np.ptp(opening) > 0.15 * span or away.argmax() * sweep.step < 5:
        return math.inf
    return float(away.argmax()) * sweep.step


def resample(values: Array, old: float, new: float, count: int | None = None) -> Array:
    """Interpolate to a finer step, or take the mean over each coarser one."""
    ratio, last = 1 if math.isclose(old, new, rel_tol=1e-6) else new / old, len(values) - 1
    centres = np.minimum(np.arange(int(last / ratio + 1e-6) + 1 if count is None else count) * ratio, last)
    if ratio <= 1:
        return np.asarray(np.interp(centres, np.arange(last + 1), values), dtype=np.float64)
    edges, integral = np.arange(last + 2) - 0.5, np.concatenate([[0], np.cumsum(values - values[0])])
    low, high = np.maximum(centres - ratio / 2, -0.5), np.minimum(centres + ratio / 2, last + 0.5)
    means: Array = values[0] + (np.interp(high, edges, integral) - np.interp(low, edges, integral)) / (
        high - low
    )
    return means


def spike_times(voltage: Array, step: float, threshold: float) -> Array:
    before = np.flatnonzero((voltage[:-1] < threshold) & (voltage[1:] >= threshold))
    times: Array = step * (before + (threshold - voltage[before]) / (voltage[before + 1] - voltage[before]))
    return times
