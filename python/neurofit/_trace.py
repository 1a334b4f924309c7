"""Arrays that remember their time step."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import NeurofitError


class Trace(np.ndarray[tuple[int, ...], np.dtype[np.float64]]):
    """A sweep's voltage or current. It is an ordinary array, but its slices and sums keep `dt` and `unit`."""

    _dt: float | None = None
    _length = -1  # At which _dt was known. What np.repeat and the like make has another step.
    unit: str | None = None  # Of a current.

    @staticmethod
    def of(values: ArrayLike, dt: float, unit: str | None = None) -> Trace:
        trace = np.asarray(values, dtype=np.float64).view(Trace)
        trace._dt, trace._length, trace.unit = dt, trace.size, unit
        return trace

    @property
    def dt(self) -> float | None:
        """The time between samples in ms, or None if it is no longer known."""
        return self._dt if self.ndim == 1 and self.size == self._length else None

    def __array_finalize__(self, source: object) -> None:
        if isinstance(source, Trace):
            self._dt, self._length, self.unit = source.dt, source.size, source.unit

    # NumPy overloads the next two for many types of argument and result.
    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # A mean or a maximum is a plain number.
        return array[()] if array.ndim == 0 else super().__array_wrap__(array, context)

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        if isinstance(part, Trace):
            part._dt, part._length = None, part.size
            if isinstance(key, slice) and self.dt is not None:
                part._dt = self.dt * abs(key.step or 1)
        return part

    def __reduce__(self) -> str | tuple[object, ...]:
        return (
            np.asarray(self).__reduce__()
            if self.dt is None
            else (Trace.of, (np.asarray(self), self.dt, self.unit))
        )


def step_of(arrays: Iterable[object], given: float | None) -> float | None:
    """Return the one time step of some arrays and of `dt`, or None if nothing gives one."""
    steps = [array.dt for array in arrays if isinstance(array, Trace) and array.dt is not None]
    steps += [] if given is None else [given]
    for step in steps[1:]:
        if not math.isclose(step, steps[0], rel_tol=1e-6):
            raise NeurofitError(
                f"the arrays were sampled every {steps[0]:g} ms, but dt or another array has {step:g} ms; "
                "give them at one step, or pass np.asarray(...) if theirs no longer holds"
            )
    return steps[-1] if steps else None


def unit_of(arrays: Iterable[object], given: str | None) -> str | None:
    """Return the one unit of some currents and of `unit`, or None if nothing gives one."""
    units = {array.unit for array in arrays if isinstance(array, Trace) and array.dt} | {given}
    units.discard(None)
    if len(units) > 1:
        raise NeurofitError(
            f"the current is in {' and in '.join(sorted(map(str, units)))}; give it in one unit"
        )
    return units.pop() if units else None


def numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Return an array of floats. Refuse what would lose a mask or a unit on the way."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise NeurofitError(
            f"{name} has masked samples, which cannot be left out of a trace; fill them, "
            "or give the stretches between them as sweeps of their own"
        )
    if hasattr(values, "units"):
        raise NeurofitError(f"{name} carries units of its own; give plain numbers in mV, nA and ms")
    return (
        values
        if isinstance(values, Trace) and values.dtype == np.float64
        else np.asarray(values, dtype=np.float64)
    )
