"""`make lessons`: runs the lessons with their solutions, and fails if a cell or a check does.

With --store it writes their outputs back into notebooks/lessons.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert.preprocessors import CoalesceStreamsPreprocessor

import lessons

STORE = "--store"


def run(lesson: Path) -> bool:
    before = lesson.read_bytes()
    notebook = nbformat.reads(before.decode(), as_version=4)
    ends: list[float] = []
    client = NotebookClient(
        notebook,
        timeout=600,
        startup_timeout=300,
        record_timing=False,
        resources={"metadata": {"path": lesson.parent}},
        on_cell_executed=lambda **_: ends.append(time.monotonic()),
    )
    try:
        client.execute(stderr=subprocess.DEVNULL)  # That is the kernel's own log.
    except CellExecutionError as failure:
        print(f"{lesson} failed. {failure}", file=sys.stderr)
        return False
    slowest = max(end - start for start, end in pairwise(ends))
    print(f"{lesson.stem} took {ends[-1] - ends[0]:.0f} s, and its slowest cell {slowest:.1f} s", flush=True)
    return STORE not in sys.argv or store(lesson, before, notebook)


def store(lesson: Path, before: bytes, executed: nbformat.NotebookNode) -> bool:
    if lesson.read_bytes() != before or not os.access(lesson, os.W_OK):
        print(f"{lesson} was edited meanwhile, or is read-only, so it is left as it is", file=sys.stderr)
        return False
    CoalesceStreamsPreprocessor().preprocess(executed, {})
    partial = lesson.with_name(f".{lesson.name}.partial")
    nbformat.write(executed, partial)
    partial.replace(lesson)
    return True


def main() -> None:
    os.environ["NBGRADER_EXECUTION"] = "validate"  # So that a failed check fails its cell.
    chosen = lessons.choose([name for name in sys.argv[1:] if name != STORE])
    with ProcessPoolExecutor(min(len(chosen), os.cpu_count() or 1)) as pool:
        passed = list(pool.map(run, chosen))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
