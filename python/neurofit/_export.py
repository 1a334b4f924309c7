"""Exports to other simulators."""

from __future__ import annotations

from pathlib import Path

from ._command import File, run, scratch
from ._model import Model
from ._population import Population


def export(
    model: Model | Population | File, folder: File, to: str = "neuron", *, force: bool = False
) -> Path:
    """Write a model, a population, or a file of either or of a description, for "neuron" or as "neuroml"."""
    if isinstance(model, Model | Population):
        return model.export(folder, to, force=force)
    with scratch() as work:
        run(["export"], [model], {"to": to, "output": folder, "force": force}, work)
    return Path(folder)
