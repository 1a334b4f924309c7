"""Ionic currents, and their changes under a drug, by RPDA."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias, TypedDict

from ._command import File, NeurofitError, Option, run, scratch
from ._sweeps import Sweep, read, write

Source: TypeAlias = File | Sweep | Sequence[Sweep]


class Window(TypedDict):
    from_ms: float
    to_ms: float
    rms_mV: float | None
    converged: bool


class Channel(TypedDict):
    channel: str
    charges: list[float]  # Per spike, from each window that converged, nC/cm².
    mean: float
    sd: float
    low: list[float]  # The envelope during one spike, µA/cm².
    high: list[float]


class Currents(TypedDict):
    """What `neurofit currents --json` prints."""

    windows: list[Window]
    spikes_ms: list[float]
    shown_ms: float
    step_ms: float
    channels: list[Channel]


class Change(TypedDict):
    channel: str
    ratio: float  # Of its conductance after the drug to that before.
    low: float
    high: float
    changed: bool


def as_file(source: Source, path: Path, options: dict[str, Option]) -> File:
    """Write sweeps to a file, and note their time step in the options."""
    if isinstance(source, str | os.PathLike):
        return source
    sweeps = [source] if isinstance(source, Sweep) else list(source)
    if not sweeps:
        raise NeurofitError("give at least one sweep")
    if options.setdefault("dt", sweeps[0].dt) != sweeps[0].dt:
        raise NeurofitError(f"the time steps are {options['dt']} and {sweeps[0].dt} ms; resample to one")
    return write(path, sweeps)


def currents(recording: Source, *, progress: bool | None = None, **options: Option) -> Currents:
    """Fit sliding windows of a file or a `Sweep`, and give each ionic current and its charge per spike.

    If too few windows converge, it raises an error. `plot="currents.svg"` also draws them.
    """
    with scratch() as work:
        file = as_file(recording, work / "the sweeps", options)
        found: Currents = json.loads(run(["currents"], [file], {**options, "json": True}, work, progress))
        return found


def drug(before: Source, after: Source, *, progress: bool | None = None, **options: Option) -> list[Change]:
    """Say which conductances differ between two recordings of one cell."""
    with scratch() as work:
        if isinstance(before, str | os.PathLike) != isinstance(after, str | os.PathLike):
            # The sweeps' time step would replace the file's own, so both become sweeps.
            before, after = (read(s) if isinstance(s, str | os.PathLike) else s for s in (before, after))
        files = [as_file(before, work / "before", options), as_file(after, work / "after", options)]
        found = json.loads(run(["drug"], files, {**options, "json": True}, work, progress))
        changes: list[Change] = found["channels"]
        return changes
