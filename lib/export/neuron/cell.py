"""The exported cell, for use in NEURON. Compile its mechanisms first, by running nrnivmodl in this folder.

from cell import Cell, h
a, b = Cell(), Cell()
synapse = h.ExpSyn(b.soma(0.5))
synapse.tau = 5
link = a.connect(synapse, weight=0.01, delay=1)
h.finitialize(a.start)
h.continuerun(100)

To use several exports, import each through its folder, from the folder above them:

from pyramidal.cell import Cell as Pyramidal, h
from basket.cell import Cell as Basket
"""

from __future__ import annotations

import csv
import functools
import itertools
import json
import math
import random
import sys
import warnings
import weakref
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import TypedDict

import neuron

h = neuron.h
FOLDER = Path(__file__).resolve().parent


class Mechanism(TypedDict):
    suffix: str
    parameters: dict[str, str]  # The quantity that each holds.
    arrays: dict[str, list[float]]


class Firing(TypedDict):
    form: str  # "steps" or "noise".
    electrode: float
    lead_ms: float
    length_ms: float
    trials: int
    mean_count: float
    count_sd: float


class Manifest(TypedDict):
    name: str
    kind: str  # "channels", or a map: "ddf", "rmm" or "iaf".
    tick_ms: float  # A map's own step.
    current_unit: str
    step_ms: float
    start_mV: float
    holding_current: float
    training_current: list[float] | None
    current_limits: list[float] | None
    warnings: list[str]
    threshold_mV: float
    history_ms: float
    members: int
    reference_members: list[int]
    quantities: dict[str, float]
    membrane: list[str]
    mechanisms: list[Mechanism]
    firing: Firing | None


MODEL: Manifest = json.loads((FOLDER / "model.json").read_text(encoding="utf-8"))
IS_MAP = MODEL["kind"] != "channels"
IS_RANDOM = MODEL["firing"] is not None and MODEL["firing"]["form"] == "noise"


class Session(TypedDict):
    """What all exports in one NEURON must agree on."""

    maps: weakref.WeakKeyDictionary[object, float]  # The step of each map, ms.
    dt: float  # That use_solver last set.
    imported: set[Path]  # The folders that were imported as plain `cell`.


SESSION: Session = vars(neuron).setdefault(
    "neurofit_session", Session(maps=weakref.WeakKeyDictionary(), dt=math.nan, imported=set())
)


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
    for warning in MODEL["warnings"]:
        warnings.warn(f"the model in {FOLDER.name}: {warning}", stacklevel=3)


@functools.cache
def table() -> list[dict[str, str]]:
    if not MODEL["members"]:
        return [{"ID": "0"}]
    with (FOLDER / "population.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@functools.cache
def population() -> list[dict[str, float]]:
    """Return each member's quantities."""
    return [{name: float(text) for name, text in row.items() if name != "ID"} for row in table()]


def use_solver(step: float = MODEL["step_ms"]) -> None:
    """Take fixed steps of second order. NEURON's default solver shifts spikes, and can lose some."""
    h.load_file("stdrun.hoc")
    h.cvode_active(0)
    h.dt, h.steps_per_ms, SESSION["dt"] = step, 1 / step, step
    if not IS_MAP:
        h.secondorder = 2


def divides(dt: float, step: float) -> bool:
    return math.isclose(step / dt, max(round(step / dt), 1), abs_tol=1e-6)


def shared_step(longest: float) -> float:
    """Return the longest dt up to a limit that divides the step of every map."""
    steps = set(SESSION["maps"].values())
    if all(divides(longest, step) for step in steps):
        return longest
    fewest = math.ceil(min(steps) / longest)
    for parts in range(fewest, fewest + 1000):
        if all(divides(min(steps) / parts, step) for step in steps):
            return min(steps) / parts
    raise RuntimeError(f"no dt divides the steps of these maps, {sorted(steps)} ms; fit them at one step")


def join_session(is_alone: bool) -> None:
    """Set the solver for a new cell. For the earlier ones, the step never grows, and no change is silent."""
    before = (h.dt, h.secondorder, h.CVode().active())
    use_solver(shared_step(MODEL["step_ms"] if is_alone else min(MODEL["step_ms"], h.dt)))
    if not is_alone and before != (h.dt, h.secondorder, h.CVode().active()):
        warnings.warn(
            f"this cell needs fixed steps of dt = {h.dt:g} ms with secondorder = {h.secondorder:g}, where "
            f"the earlier sections had {before[0]:g} and {before[1]:g}; their results may change",
            stacklevel=3,
        )


def require_own_step() -> None:
    step = MODEL["step_ms"]
    is_agreed = math.isclose(h.dt, SESSION["dt"], rel_tol=1e-9) and divides(h.dt, MODEL["tick_ms"])
    if h.CVode().active() or not (is_agreed or math.isclose(h.dt, step, rel_tol=1e-9)):
        raise RuntimeError(
            f"this map holds only at fixed steps of dt = {step:g} ms, or at a whole fraction of "
            f"{MODEL['tick_ms']:g} ms which use_solver has set"
        )


class Cell:
    """One compartment, `soma`. Making a cell sets the solver that it needs.

    `member` is a row of population.csv, from 0, whose ID becomes `id`. `quantities` replace values, named as
    by `neurofit show`. A model in µA/cm² gets an area of 0.1 mm², on which 1 nA is 1 µA/cm².

    `holding` is an IClamp with the holding current of the recording. Each cell begins at its own `start`, in
    mV, whatever `finitialize` is given; set that to another voltage, or to None to leave it to `finitialize`.

    An `iaf` in its form for noise fires by chance, unless `noisy` is False. Each such cell gets a `seed` of
    its own, and repeats its run until you change that.
    """

    start: float | None = MODEL["start_mV"]
    threshold = MODEL["threshold_mV"]
    noisy = IS_RANDOM
    _seeds = itertools.count(1)

    def __init__(self, member: int = 0, quantities: Mapping[str, float] | None = None) -> None:
        if not 0 <= member < len(population()):
            raise ValueError(f"there is no member {member}; choose from 0 to {len(population()) - 1}")
        load_mechanisms()
        is_alone = next(iter(h.allsec()), None) is None
        self.id = table()[member].get("ID", str(member))
        self.seed = next(self._seeds)
        self.soma = h.Section(name="soma", cell=self)
        for mechanism in MODEL["mechanisms"]:
            self.soma.insert(mechanism["suffix"])
        self.soma.v, self.soma.cm = MODEL["start_mV"], 1
        self._set_area(1)
        self.quantities: dict[str, float] = {}
        for name, value in {**MODEL["quantities"], **population()[member], **(quantities or {})}.items():
            self.set(name, value)
        self.holding = h.IClamp(self.soma(0.5))
        self.holding.delay, self.holding.dur, self.holding.amp = 0, 1e15, MODEL["holding_current"]
        self.voltage = self.soma(0.5)._ref_v  # For Vector.record.
        if IS_MAP:
            self.voltage = getattr(self.soma(0.5), "_ref_voltage_" + MODEL["mechanisms"][0]["suffix"])
            SESSION["maps"][self] = MODEL["tick_ms"]
        this = weakref.proxy(self)  # Through NEURON, a plain reference would keep the cell for ever.
        self._starter = h.FInitializeHandler(0, lambda: this._begin())
        join_session(is_alone)

    def _begin(self) -> None:
        if IS_MAP:
            require_own_step()
        if self.start is not None:
            self.soma.v = self.start
        if MODEL["firing"]:
            self.tell("first", self.holding.amp)
        if IS_RANDOM:
            self.tell("noisy", self.noisy)
            source = random.Random(f"{MODEL['mechanisms'][0]['suffix']} {self.seed}")
            for name in ("seed1", "seed2", "seed3"):
                self.tell(name, source.randint(1, 30_000))

    def tell(self, name: str, value: float) -> None:
        """Set a variable of a map's mechanism."""
        setattr(self.soma(0.5), f"{name}_{MODEL['mechanisms'][0]['suffix']}", value)

    def set(self, name: str, value: float) -> None:
        """Change a quantity, such as "gNa", in neurofit's units."""
        if IS_MAP and value != MODEL["quantities"].get(name):
            raise ValueError("a map has no quantities to change")
        if name not in MODEL["quantities"]:
            raise ValueError(f"the model has no quantity {name!r}; it has {', '.join(MODEL['quantities'])}")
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


class PlainImport(ModuleType):
    """Every export has a module `cell`, and Python would hand out the first for all. This one steps aside."""

    def __getattribute__(self, name: str) -> object:
        if name == "Cell":
            folders = [Path(entry).resolve() for entry in sys.path]
            exports = [f for f in folders if (f / "model.json").is_file() and (f / "cell.py").is_file()]
            is_hidden = bool(exports) and exports[0] != FOLDER and FOLDER not in SESSION["imported"]
            hides = FOLDER in SESSION["imported"] and not SESSION["imported"].issuperset(exports)
            if sys.modules.get("cell") is self and (is_hidden or hides):
                raise ImportError(
                    "several exports on sys.path have a module `cell`; import each through its folder, "
                    f"as in `from {FOLDER.name}.cell import Cell`"
                )
            SESSION["imported"].add(FOLDER)
            if sys.modules.get("cell") is self:
                del sys.modules["cell"]
        return super().__getattribute__(name)


if __name__ == "cell":
    sys.modules[__name__].__class__ = PlainImport
