"""Many cells at once."""

from __future__ import annotations

import csv
import re
import warnings
from pathlib import Path

from ._command import File, NeurofitError, NeurofitWarning, Option, run, scratch

TEXTS = {
    "cell",
    "source",
    "model",
    "method",
    "protocol",
    "warnings",
    "error",
}  # The other columns are numbers.


def batch(
    method: str, folder: File, output: File, *, progress: bool | None = None, **options: Option
) -> list[dict[str, str | float]]:
    """Fit each file and each sub-folder of a folder, and return the rows of `cells.csv` in `output`.

    A number that a cell lacks is NaN. A cell that fails has its `error` in its row, and draws a warning.
    """
    if method.startswith("-"):
        raise NeurofitError(f"unknown method {method!r}")
    try:
        with scratch() as work:
            run(["batch", method], [folder], {**options, "output": output}, work, progress)
    except NeurofitError as failure:
        if not re.match(r"\d+ of \d+ cells failed", str(failure)):
            raise
        warnings.warn(str(failure), NeurofitWarning, stacklevel=2)
    with (Path(output) / "cells.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{title: value(title, text) for title, text in row.items()} for row in csv.DictReader(file)]


def value(title: str, text: str) -> str | float:
    if title in TEXTS:
        return re.sub(r"^'(?=[-=+@])", "", text)  # That apostrophe is for spreadsheets.
    return float(text or "nan")
