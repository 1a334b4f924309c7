"""Populations of conductance models, from spike times."""

from __future__ import annotations

import csv
import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ._command import File, NeurofitError, Option, run, scratch
from ._sweeps import Array, split


@dataclass(eq=False)
class Population:
    """Neurons that fire like a train, in the order of the trains."""

    conductances: dict[str, Array]  # One value per neuron under each name, such as "gNa", in mS/cm².
    trains: list[str]  # Each neuron's train.
    spikes: list[Array] | None  # Each neuron's spike times in ms, with simulate=True.
    summary: str  # What the command printed.

    def save(self, path: File, *, force: bool = False) -> None:
        """Write the conductances as `neurofit population` does. Unless forced, it replaces only its like."""
        with scratch() as work:
            run(["save"], [self._write(work)], {"output": path, "force": force}, work)

    def export(self, folder: File, to: str = "neuron", *, force: bool = False) -> Path:
        """Write the population for "neuron" or as "neuroml", as `neurofit export` does."""
        with scratch() as work:
            run(["export"], [self._write(work)], {"to": to, "output": folder, "force": force}, work)
        return Path(folder)

    def _write(self, folder: Path) -> Path:
        encoding = "utf-8" if "".join(self.trains).isascii() else "utf-8-sig"
        with (folder / "neurons.csv").open("w", newline="", encoding=encoding) as file:
            table = csv.writer(file, lineterminator="\n")
            table.writerow(["ID", *("g_" + name[1:] for name in self.conductances)])
            rows = np.column_stack(list(self.conductances.values())).tolist()
            table.writerows([train, *row] for train, row in zip(self.trains, rows, strict=True))
        return folder / "neurons.csv"

    def __len__(self) -> int:
        return len(self.trains)

    def __repr__(self) -> str:
        return self.summary


def unmasked(spikes: ArrayLike) -> ArrayLike:
    """Leave out the spikes that a mask hides."""
    if isinstance(spikes, np.ma.MaskedArray) and spikes.ndim == 1:
        return np.compress(~np.broadcast_to(spikes.mask, spikes.shape), np.asarray(spikes))
    return spikes


def population(
    spikes: ArrayLike | File,
    model: str | None = None,
    size: int = 500,
    *,
    progress: bool | None = None,
    **options: Option,
) -> Population:
    """Make `size` neurons of "stg" (the default) or "da" for each train.

    Give spike times in ms, a list of such trains, or a file.
    """
    if options.get("traces"):
        raise NeurofitError("traces are not returned; export the population, or use the command")
    with scratch() as folder:
        source: File = folder / "the spike times"
        if isinstance(spikes, str | os.PathLike):
            source = spikes
        else:
            trains = split("spikes", unmasked(spikes))[0]
            rows = [f'{k},"{train.tolist()}"\n' for k, train in enumerate(trains)]
            Path(source).write_text("ID,spiking_times\n" + "".join(rows), encoding="utf-8")
            options = {"time_unit": "ms", **options}
        output = folder / "population.csv"
        summary = run(
            ["population"],
            [source],
            {**options, "model": model, "size": size, "output": output},
            folder,
            progress,
        )
        with output.open(encoding="utf-8-sig", newline="") as file:
            neurons = list(csv.DictReader(file))
    names = [title for title in neurons[0] if title.startswith("g_")]
    simulated = "spiking_times" in neurons[0]
    return Population(
        {"g" + title[2:]: np.array([float(neuron[title]) for neuron in neurons]) for title in names},
        [neuron["ID"] for neuron in neurons],
        [np.array(json.loads(neuron["spiking_times"]), dtype=float) for neuron in neurons]
        if simulated
        else None,
        summary.rstrip(),
    )
