"""The model that BenchmarkConductance fitted, as one compiled mechanism in NEURON.

NEURON takes as many steps as one of our candidates does, by the same staggered exponential rule.
Only that run is timed, not the compilation, and it is spared our loss.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NotRequired, TypedDict

import neuron

import peers


class Quantity(TypedDict):
    value: float


class Gate(TypedDict):
    name: str
    power: NotRequired[int]
    midpoint: Quantity
    width: Quantity
    tau_base: Quantity
    tau_bell: NotRequired[Quantity]


class Channel(TypedDict):
    name: str
    ion: NotRequired[str]
    conductance: Quantity
    reversal: NotRequired[Quantity]
    gates: NotRequired[list[Gate]]


def mechanism(channels: list[Channel]) -> str:
    reversals = {c.get("ion", c["name"]): c["reversal"]["value"] for c in channels if "reversal" in c}
    states, starts, rates, currents = [], [], [], []
    for channel in channels:
        factors = [f"{channel['conductance']['value'] / 1000:.12f}"]  # S/cm².
        for gate in channel.get("gates", []):
            x, bell = "x_" + gate["name"], gate.get("tau_bell", {"value": 0})["value"]
            curve = f"curve_{x} = tanh((v - ({gate['midpoint']['value']})) / ({gate['width']['value']}))"
            tau = f"{gate['tau_base']['value']} + {bell} * (1 - curve_{x} * curve_{x})"
            states.append(x)
            starts += [curve, f"{x} = (1 + curve_{x}) / 2"]
            rates += [curve, f"{x}' = ((1 + curve_{x}) / 2 - {x}) / ({tau})"]
            factors += [x] * gate.get("power", 1)
        currents.append(" * ".join(factors) + f" * (v - ({reversals[channel.get('ion', channel['name'])]}))")
    curves = "LOCAL " + ", ".join("curve_" + x for x in states)
    blocks = {
        "NEURON": ["SUFFIX general", "NONSPECIFIC_CURRENT i"],
        "ASSIGNED": ["v", "i"],
        "STATE": states,
        "INITIAL": [curves, *starts],
        "BREAKPOINT": ["SOLVE gates METHOD cnexp", "i = 0", *("i = i + " + current for current in currents)],
        "DERIVATIVE gates": [curves, *rates],
    }
    return "".join(name + " {\n" + "\n".join(lines) + "\n}\n" for name, lines in blocks.items())


def main() -> None:
    ours = json.loads((Path(os.environ["NEUROFIT_BENCH_DIR"]) / "general.json").read_text())
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "general.mod").write_text(mechanism(ours["Model"]["channels"]))
        compiler = Path(sys.executable).with_name("nrnivmodl")
        subprocess.run([compiler], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        neuron.load_mechanisms(folder)
    h = neuron.h
    soma = h.Section(name="soma")
    soma.L = soma.diam = (1e5 * ours["Model"]["area"]["value"] / h.PI) ** 0.5  # From 0.1 mm² to µm.
    soma.insert("general")
    clamp, counter, solver = h.IClamp(soma(0.5)), h.APCount(soma(0.5)), h.ParallelContext()
    clamp.dur, clamp.amp, counter.thresh, h.secondorder = 1e9, ours["Current"], -10, 2
    solver.set_maxstep(1000)

    def run(step: float, duration: float) -> None:
        h.dt = step
        h.finitialize(-70)
        solver.psolve(duration)

    run(0.025, ours["Duration"])
    spikes, repeats = counter.n, 20
    with peers.benchmark("NEURON", repeats) as metrics:
        for _ in range(repeats):
            run(0.1, 0.1 * ours["Steps"])
        metrics["spikes-over-ours"] = spikes / ours["Spikes"]


if __name__ == "__main__":
    main()
