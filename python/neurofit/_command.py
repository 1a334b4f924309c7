"""Runs the command, and turns what it says into exceptions, warnings and progress."""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

PROGRAM = Path(__file__).with_name("bin") / ("neurofit.exe" if sys.platform == "win32" else "neurofit")

File: TypeAlias = str | os.PathLike[str]
Option: TypeAlias = bool | float | File | Sequence[float | str | None] | None

# Flags that take a time with its unit. A number given for one is in ms.
TIMES = {"dt", "duration", "history", "lags", "length", "resample", "shift", "step", "transient", "window"}
SPANS = {"step", "window"}  # Those that take a start and an end.


class NeurofitError(ValueError):
    """Bad input or a failed fit, with the command's message."""


class NeurofitWarning(UserWarning):
    """A warning of the command."""


def flags(options: Mapping[str, Option]) -> list[str]:
    return [
        f"--{name.replace('_', '-')}={spell(name, value)}"
        for name, value in options.items()
        if value is not None
    ]


def spell(name: str, value: Option) -> str:
    if value is None:
        return ""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, bool | np.bool_):
        return str(bool(value)).lower()
    if isinstance(value, Iterable):
        return (":" if name in SPANS else ",").join(spell(name, part) for part in value)
    if name == "levels":
        return f"{value}nA"
    return f"{value}ms" if name in TIMES else str(value)


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="neurofit-") as folder:
        yield Path(folder)


class Progress:
    """One line that is rewritten, in a notebook or a terminal."""

    def __init__(self, shown: bool | None) -> None:
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self.shown, self.width = watched if shown is None else shown, 0

    def show(self, text: str) -> None:
        if self.shown and (text or self.width):
            print("\r" + text.ljust(self.width), end="" if text else "\r", file=sys.stderr, flush=True)
            self.width = len(text)


def run(
    command: Sequence[str],
    files: Sequence[File],
    options: Mapping[str, Option],
    folder: Path,
    progress: bool | None = None,
    quiet: str = "",
) -> str:
    """Return the standard output. Messages lose the scratch `folder`; a line with `quiet` is dropped."""
    arguments = [os.fspath(PROGRAM), *command, *flags(options), "--", *(os.fspath(file) for file in files)]
    display, said = Progress(progress), ""
    with (folder / "stdout").open("w+", encoding="utf-8", errors="replace") as output:
        with subprocess.Popen(
            arguments,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            env=os.environ | {"NEUROFIT_PROGRESS": "lines"},
            encoding="utf-8",
            errors="replace",
        ) as process:
            try:
                for line in process.stderr or []:
                    if line.startswith("progress: "):
                        display.show(line.removeprefix("progress: ").rstrip())
                    elif not line.startswith("wrote ") and not (quiet and quiet in line):
                        said += line.replace(f"{folder}{os.sep}", "")
            except BaseException:  # Ctrl-C, or a notebook's stop button.
                stop(process)
                raise
            finally:
                display.show("")
        report(said, process.returncode)
        output.seek(0)
        return output.read()


def stop(process: subprocess.Popen[str]) -> None:
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(1)
    process.kill()
    process.wait()


def report(said: str, status: int) -> None:
    before, _, failure = ("\n" + said).partition("\nneurofit: ")
    for warning in before.split("\nwarning: ")[1:]:
        warnings.warn(warning.strip(), NeurofitWarning, stacklevel=callers_level())
    if status == 130:
        raise KeyboardInterrupt
    if status != 0:
        raise NeurofitError(
            failure.partition("\nUsage: ")[0].strip() or f"neurofit ended with status {status}\n{said}"
        )


def callers_level() -> int:
    """Return the stack level, for the function that asks, of the first frame outside this package."""
    level = 1
    while sys._getframe(level).f_globals.get("__package__") == __package__:
        level += 1
    return level
