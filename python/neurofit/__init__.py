"""Fit neuron models to current-clamp recordings, and forecast with them.

Voltages are in mV, currents in nA and times in ms. Each function runs the `neurofit` command, which
this package holds, and takes its flags as keywords: `seed=3`, `keep_current=True`, `window=(0, 500)`.

    model = neurofit.fit("ddf", voltage, current, dt=0.02)
    forecast = model.predict(current2, history=voltage2[:5000])
"""

from ._batch import batch
from ._command import NeurofitError, NeurofitWarning
from ._currents import currents, drug
from ._export import export
from ._model import Model, fit, load, save
from ._population import Population, population
from ._score import Scores, score, score_file
from ._sweeps import Sweep, read

__all__ = [
    "Model",
    "NeurofitError",
    "NeurofitWarning",
    "Population",
    "Scores",
    "Sweep",
    "batch",
    "currents",
    "drug",
    "export",
    "fit",
    "load",
    "population",
    "read",
    "save",
    "score",
    "score_file",
]
