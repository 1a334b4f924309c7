"""The exported cell, for use in NEURON. Compile its mechanisms first, by running nrnivmodl in this folder.

from cell import Cell, h
a, b = Cell(), Cell()
synapse = h.ExpSyn(b.soma(0.5))
synapse.tau = 5
link = a.connect(synapse, weight=0.01, delay=1)
h.finitialize(a.start)
h.continuerun(100)
"""

from __future__ import annotations

import csv
import functools
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

import neuron

h = neuron.h
FOLDER = Path(__file__).resolve().parent


class Mechanism(TypedDict):
    suffix: str
    parameters: dict[str, str]  # The quantity that each holds.
    arrays: dict[str, list[float]]


class Manifest(TypedDict):
    name: str
    is_map: bool
    current_unit: str
    step_ms: float
    start_mV: float
    threshold_mV: float
    history_ms: float
    members: int
    reference_members: list[int]
    quantities: dict[str, float]
    membrane: list[str]
    mechanisms: list[Mechanism]


MODEL: Manifest = json.loads((FOLDER / "model.json").read_text(encoding="utf-8"))


@functools.cache
def load_mechanisms() -> None:
    def loaded() -> bool:
        return all(hasattr(h, mechanism["suffix"]) for mechanism in MODEL["mechanisms"])

    if not loaded() and Path.cwd() != FOLDER:  # NEURON has looked in the working folder by itself.
        neuron.load_mechanisms(str(FOLDER))
    if not loaded():
        raise RuntimeError(f"this model's mechanisms are not compiled; run nrnivmodl in {FOLDER}")
    for mechanism in MODEL["mechanisms"]:
        for name, values in mechanism["arrays"].items():
            array = getattr(h, f"{name}_{mechanism['suffix']}")
            for i, value in enumerate(values):
                array[i] = value


@functools.cache
def population() -> list[dict[str, float]]:
    """Return each member's quantities."""
    if not MODEL["members"]:
        return [{}]
    with (FOLDER / "population.csv").open(encoding="utf-8-sig", newline="") as file:
        return [
            {name: float(text) for name, text in row.items() if name != "ID"} for row in csv.DictReader(file)
        ]


def use_solver(step: float = MODEL["step_ms"]) -> None:
    """Take fixed steps of second order. NEURON's default solver shifts spikes, and can lose some."""
    h.load_file("stdrun.hoc")
    h.cvode_active(0)
    h.dt, h.steps_per_ms = step, 1 / step
    if not MODEL["is_map"]:
        h.secondorder = 2


def require_own_step() -> None:
    if h.CVode().active() or not math.isclose(h.dt, MODEL["step_ms"], rel_tol=1e-9):
        raise RuntimeError(f"this DDF map holds only at fixed steps of dt = {MODEL['step_ms']:g} ms")


class Cell:
    """One compartment, `soma`. Making a cell sets the solver that it needs.

    `member` is a row of population.csv, from 0. `quantities` replace values, named as by `neurofit show`.
    A model in µA/cm² gets an area of 0.1 mm², on which 1 nA is 1 µA/cm².
    """

    start = MODEL["start_mV"]
    threshold = MODEL["threshold_mV"]

    def __init__(self, member: int = 0, quantities: Mapping[str, float] | None = None) -> None:
        if not 0 <= member < len(population()):
            raise ValueError(f"there is no member {member}; choose from 0 to {len(population()) - 1}")
        load_mechanisms()
        self.soma = h.Section(name="soma", cell=self)
        for mechanism in MODEL["mechanisms"]:
            self.soma.insert(mechanism["suffix"])
        self.soma.v, self.soma.cm = self.start, 1
        self._set_area(1)
        self.quantities: dict[str, float] = {}
        for name, value in {**MODEL["quantities"], **population()[member], **(quantities or {})}.items():
            self.set(name, value)
        self.voltage = self.soma(0.5)._ref_v  # For Vector.record.
        if MODEL["is_map"]:
            self.voltage = getattr(self.soma(0.5), "_ref_voltage_" + MODEL["mechanisms"][0]["suffix"])
            self._guard = h.FInitializeHandler(0, require_own_step)
        use_solver()

    def set(self, name: str, value: float) -> None:
        """Change a quantity, such as "gNa", in neurofit's units."""
        if name not in MODEL["quantities"]:
            raise ValueError(f"the model has no quantity {name!r}; it has {', '.join(MODEL['quantities'])}")
        if MODEL["is_map"] and value != MODEL["quantities"][name]:
            raise ValueError("a DDF map has no quantities to change")
        self.quantities[name] = value
        if name == "A" and name in MODEL["membrane"]:
            self._set_area(value)
        if name == "C" and name in MODEL["membrane"]:
            self.soma.cm = value
        for mechanism in MODEL["mechanisms"]:
            for parameter, quantity in mechanism["parameters"].items():
                if quantity == name:
                    setattr(self.soma(0.5), f"{parameter}_{mechanism['suffix']}", value)

    def _set_area(self, area: float) -> None:
        square_micrometres = 1e5 * area  # From 0.1 mm².
        self.soma.L = self.soma.diam = math.sqrt(square_micrometres / math.pi)

    def connect(
        self, target: neuron.hoc.HocObject | None, weight: float = 0, delay: float = 1
    ) -> neuron.hoc.HocObject:
        """Return a NetCon from this cell's spikes to a synapse. It acts for as long as you keep it."""
        return h.NetCon(self.soma(0.5)._ref_v, target, self.threshold, delay, weight, sec=self.soma)

    def __repr__(self) -> str:
        return f"{MODEL['name']}_{id(self):x}"
