"""Fitted models."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ._command import File, NeurofitError, Option, run, scratch
from ._sweeps import Array, Sweep, paired, read_plain, split, write
from ._trace import step_of, unit_of


class Model:
    """A fitted model of any method, from `fit` or `load`. Print it to see what `neurofit show` says."""

    def __init__(self, path: File, folder: Path) -> None:
        about = json.loads(run(["show"], [path], {"json": True}, folder))
        self._content = Path(path).read_bytes()
        self.method: str = about["method"]
        # Of the training data, ms.
        self.dt: float = about["training"][0]["step_ms"] if about["training"] else np.nan
        self.unit = "nA" if about["units"]["current"] == "nA" else "uA/cm2"
        self.parameters: dict[str, float] = {p["name"]: p["value"] for p in about.get("parameters", [])}
        self.warnings: list[str] = about.get("warnings", [])
        # The lowest and the highest current of the training data; None if the file does not say.
        self.current_range: tuple[float, float] | None = None
        for seen in about.get("seen", [])[:1]:
            self.current_range = (seen["lowest_current"], seen["highest_current"])

    @overload
    def predict(
        self, current: list[Array], history: ArrayLike = ..., *, dt: float | None = ..., **options: Option
    ) -> list[Array]: ...

    @overload
    def predict(
        self,
        current: Array | Sequence[float],
        history: ArrayLike = ...,
        *,
        dt: float | None = ...,
        **options: Option,
    ) -> Array: ...

    def predict(
        self, current: ArrayLike, history: ArrayLike = -65.0, *, dt: float | None = None, **options: Option
    ) -> Array | list[Array]:
        """Return one voltage for each sample of the current, or a list of forecasts for a list of sweeps.

        `history` is the measured voltage at the current's first samples, and is returned unchanged; 100 ms
        of it prepare the slow states. `dt` is that of the arrays if they came from a `Sweep`, and otherwise
        that of the training data, unless given.
        """
        currents, single = split("current", current)
        histories = paired("history", split("history", history)[0], len(currents))
        step, known = step_of(currents + histories, dt), len(histories[0])
        step, unit = self.dt if step is None else step, unit_of(currents, None) or self.unit
        sweeps = []
        for drive, start in zip(currents, histories, strict=True):
            if len(start) != known or known >= len(drive):
                raise NeurofitError(
                    f"the history has {len(start)} samples and the current {len(drive)}; "
                    "give a shorter history, of one length for all sweeps"
                )
            if (gaps := np.flatnonzero(~np.isfinite(drive))).size:
                raise NeurofitError(
                    f"the current is {drive[gaps[0]]} at sample {gaps[0]}; fill it in, or cut it there"
                )
            sweeps.append(Sweep(np.append(start, np.full(len(drive) - known, np.nan)), drive, step, unit))
        with scratch() as folder:
            files, output = (
                [self._write(folder), write(folder / "the arrays", sweeps)],
                folder / "forecast.csv",
            )
            run(
                ["predict"], files, {**options, "dt": step, "history": known * step, "output": output}, folder
            )
            forecasts = [sweep.voltage for sweep in read_plain(output)]
        if single:
            return forecasts[0]
        return np.array(forecasts) if isinstance(current, np.ndarray) else forecasts

    def predict_file(self, recording: File, output: File, **options: Option) -> dict[str, Array]:
        """Run `neurofit predict` on a file of one cell or of a circuit, and return the columns of its CSV.

        For an RMM, `gain=0.1` runs the observer, `with_currents=True` adds the synaptic currents, and
        `plot="circuit.svg"` draws them.
        """
        if Path(output).suffix.lower() != ".csv":
            raise NeurofitError(f"the output {output} must end in .csv")
        with scratch() as work:
            run(["predict"], [self._write(work), recording], {**options, "output": output}, work)
        with Path(output).open(encoding="utf-8") as file:
            titles = file.readline().strip().split(",")
            return dict(zip(titles, np.loadtxt(file, delimiter=",", ndmin=2).T, strict=True))

    def save(self, path: File, *, force: bool = False) -> None:
        """Write an ordinary model file, whole or not at all. Unless forced, it replaces only a model."""
        with scratch() as work:
            run(["save"], [self._write(work)], {"output": path, "force": force}, work)

    def export(self, folder: File, to: str = "neuron", *, force: bool = False) -> Path:
        """Write the model for "neuron" or as "neuroml", as `neurofit export` does."""
        with scratch() as work:
            run(["export"], [self._write(work)], {"to": to, "output": folder, "force": force}, work)
        return Path(folder)

    def _write(self, folder: Path) -> Path:
        (folder / "the model").write_bytes(self._content)
        return folder / "the model"

    def __repr__(self) -> str:
        return f"<neurofit.Model: {self.method}>"

    def __str__(self) -> str:
        with scratch() as folder:
            return run(["show"], [self._write(folder)], {}, folder).rstrip()


def fit(
    method: str,
    voltage: ArrayLike | Sweep | Sequence[Sweep] | File,
    current: ArrayLike | File | None = None,
    dt: float | None = None,
    *,
    unit: str | None = None,
    progress: bool | None = None,
    **options: Option,
) -> Model:
    """Fit "auto", "conductance", "iaf", "ddf", "rpda", "rmm", "wavenet", "gif" or "passive".

    Give arrays of voltage and current, or lists of them, with `dt`; or what `read` returned; or a
    file's name. `unit` is the current's: "nA" (the default) or "uA/cm2". Progress shows in a notebook or a
    terminal, unless `progress` says otherwise.
    """
    if method.startswith("-"):
        raise NeurofitError(f"unknown method {method!r}")
    with scratch() as folder:
        if isinstance(voltage, str | os.PathLike):
            if not isinstance(current, str | os.PathLike | None):
                raise NeurofitError("with a file of voltages, the current must be a file too")
            source, options = voltage, {**options, "current": current, "dt": dt}
        else:
            sweeps = training_sweeps(voltage, current, dt, unit)
            source, options = write(folder / "the arrays", sweeps), {**options, "dt": sweeps[0].dt}
        run(["fit", method], [source], {**options, "output": folder / "the model"}, folder, progress)
        return Model(folder / "the model", folder)


def training_sweeps(
    voltage: ArrayLike | Sweep | Sequence[Sweep],
    current: ArrayLike | File | None,
    dt: float | None,
    unit: str | None,
) -> list[Sweep]:
    given = [voltage] if isinstance(voltage, Sweep) else voltage
    if isinstance(given, Sequence) and (sweeps := [sweep for sweep in given if isinstance(sweep, Sweep)]):
        if len(sweeps) != len(given) or current is not None or dt is not None:
            raise NeurofitError("sweeps carry their own current and dt; give nothing beside them")
        return sweeps
    remedy = "give the current as arrays too, and the time step in ms, as in dt=0.02"
    if current is None or isinstance(current, str | os.PathLike):
        raise NeurofitError(remedy)
    voltages = split("voltage", cast("ArrayLike", given))[0]
    currents = paired("current", split("current", current)[0], len(voltages))
    step = step_of(voltages + currents, dt)
    if step is None:
        raise NeurofitError(remedy)
    return [
        Sweep(v, i, step, unit_of(currents, unit) or "nA") for v, i in zip(voltages, currents, strict=True)
    ]


def load(path: File) -> Model:
    """Open a model file of any method and release."""
    with scratch() as folder:
        return Model(path, folder)


def save(model: Model, path: File, *, force: bool = False) -> None:
    """Write an ordinary model file."""
    model.save(path, force=force)
