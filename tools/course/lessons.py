"""Finds the lessons, and takes the answers out of a notebook as nbgrader would."""

import copy
import json
import os
import re
import sys
from pathlib import Path

from nbformat import NotebookNode

FOLDER = Path("notebooks/lessons")
NBGRADER_CONFIG = FOLDER / "nbgrader_config.json"
WORK = Path(os.environ.get("NEUROFIT_WORK", "."))

STUBS = json.loads(NBGRADER_CONFIG.read_text(encoding="utf-8"))["ClearSolutions"]
SOLUTION = re.compile(r"^([ \t]*)// BEGIN SOLUTION\n.*?// END SOLUTION$", re.MULTILINE | re.DOTALL)


def choose(names: list[str]) -> list[Path]:
    """Return the lessons with these names, such as 2-ddf or ddf, or all of them if there are no names."""
    lessons = sorted(FOLDER.glob("*.ipynb"))
    spellings = {name: path for path in lessons for name in [path.stem, path.stem.partition("-")[2]]}
    for name in names:
        if name not in spellings:
            sys.exit(f"there is no lesson {name}; ONLY takes {', '.join(path.stem for path in lessons)}")
    return sorted({spellings[name] for name in names}) or lessons


def is_answer(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def is_check(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("grade")) and not is_answer(cell)


def without_answers(lesson: NotebookNode) -> NotebookNode:
    """Return the student's copy. Only pictures keep their output, since others may give an answer away."""
    notebook: NotebookNode = copy.deepcopy(lesson)
    for cell in notebook.cells:
        if is_answer(cell) and cell.cell_type == "markdown":
            cell.source = STUBS["text_stub"]
        elif is_answer(cell):
            stub = "\n".join(rf"\g<1>{line}" for line in STUBS["code_stub"]["go"].splitlines())
            cell.source, removed = SOLUTION.subn(stub, cell.source)
            if not removed:
                name = cell.metadata.nbgrader.grade_id
                sys.exit(
                    f"the exercise {name} must have its answer between // BEGIN SOLUTION and // END SOLUTION"
                )
        if "nbgrader" in cell.metadata:
            cell.metadata.deletable = False
            cell.metadata.editable = is_answer(cell)
        if cell.cell_type == "code":
            cell.execution_count = None
            cell.outputs = cell.outputs if "picture" in cell.metadata.get("tags", []) else []
    return notebook
