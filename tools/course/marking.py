"""Marks one notebook with nbgrader, in a course folder of its own.

nbgrader does not get the student's notebook as it is, but one made of

1. the lesson's own declarations up to its last check, with a stub for each exercise. So a cell that does not
   compile leaves its stub in place, and the other exercises still compile;
2. the declarations that the student wrote or changed, in their order, with our checks where theirs stood;
3. the checks that the student deleted.

What stands after %% only draws and prints, so it is not run. Nor are lines for the shell.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.utils import determine_grade

import lessons
from submissions import Notebook

TIME_LIMIT = 15 * 60  # Seconds for a notebook. A check stops an endless function after ten.

MAIN = re.compile(r"^(//gonb:)?%(%|main\b).*", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(//gonb:)?[!%].*", re.MULTILINE)
COLOUR = re.compile(r"\x1b\[[0-9;]*m")
STUDENT_CELL = "student-"  # Begins a cell's ID, which ends in its number in the student's notebook.


@dataclass
class Exercise:
    name: str
    points: float
    out_of: float
    message: str


@dataclass
class Marks:
    lesson: str
    exercises: list[Exercise]
    notebook: str = ""  # Empty if none was marked.
    failed_cells: dict[int, str] = field(default_factory=dict)  # The compiler's messages, by cell.
    fault: str = ""  # Why the notebook could not be run.

    @property
    def points(self) -> float:
        return sum(exercise.points for exercise in self.exercises)

    @property
    def out_of(self) -> float:
        return sum(exercise.out_of for exercise in self.exercises)


def declarations(source: str) -> str:
    return COMMAND.sub("", MAIN.sub("", source.replace("\r\n", "\n"))).strip()


def exercise_name(check: nbformat.NotebookNode) -> str:
    return str(check.metadata.nbgrader.grade_id).removeprefix("check-")


def printed(cell: nbformat.NotebookNode) -> str:
    texts = [output.get("text") or "\n".join(output.get("traceback", [])) for output in cell.outputs]
    return COLOUR.sub("", "".join(texts)).replace("exit status 1", "").strip()


class Assignment:
    """A lesson, as nbgrader has generated it in a folder."""

    def __init__(self, lesson: Path, folder: Path, seed: int) -> None:
        self.name, self.folder, self.seed = lesson.stem, folder, seed
        self.stubs = lessons.without_answers(nbformat.read(lesson, as_version=4))
        self.checks = [cell for cell in self.stubs.cells if lessons.is_check(cell)]
        (folder / "source" / self.name).mkdir(parents=True)
        shutil.copyfile(lesson, folder / "source" / self.name / lesson.name)
        shutil.copyfile(lessons.NBGRADER_CONFIG, folder / lessons.NBGRADER_CONFIG.name)
        self.nbgrader("generate_assignment", folder)

    def nbgrader(self, command: str, folder: Path) -> None:
        subprocess.run(
            [sys.executable, "-m", "nbgrader", command, self.name],
            cwd=folder,
            env=os.environ | {"NEUROFIT_MARKING_SEED": str(self.seed)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            timeout=TIME_LIMIT,
            check=True,
        )

    def notebook_to_run(self, submitted: Notebook) -> nbformat.NotebookNode:
        setup, *code = (cell for cell in self.stubs.cells if cell.cell_type == "code")
        given = [declarations(cell.source) for cell in code[: code.index(self.checks[-1])]]
        guard = "var keepsTheGuard = check.NotWritten"  # That package watches a cell only if it is used.
        cells = [setup, new_code_cell("\n\n".join([*given, guard]))]
        unused_checks = {check.metadata.nbgrader.grade_id: check for check in self.checks}
        for cell in submitted.cells:
            text = declarations(cell.source)
            if unused_checks and text and text not in given:
                cells.append(new_code_cell(text, id=f"{STUDENT_CELL}{cell.number}"))
            if cell.grade_id in unused_checks:
                cells.append(unused_checks.pop(cell.grade_id))
        return new_notebook(cells=[*cells, *unused_checks.values()], metadata=self.stubs.metadata)

    def no_marks(self, notebook: str = "", fault: str = "") -> Marks:
        exercises = [Exercise(exercise_name(c), 0, c.metadata.nbgrader.points, "") for c in self.checks]
        return Marks(self.name, exercises, notebook, fault=fault)

    def mark(self, submitted: Notebook) -> Marks:
        within = Path("student", self.name, self.name + ".ipynb")
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            course = shutil.copytree(self.folder, Path(scratch, "course"))
            try:
                (course / "submitted" / within).parent.mkdir(parents=True)
                nbformat.write(self.notebook_to_run(submitted), course / "submitted" / within)
                self.nbgrader("autograde", course)
                executed = nbformat.read(course / "autograded" / within, as_version=4)
            except subprocess.TimeoutExpired:
                return self.no_marks(submitted.name, f"it was still running after {TIME_LIMIT // 60} minutes")
            except subprocess.CalledProcessError as failure:
                log = failure.stderr.decode(errors="replace")
                return self.no_marks(submitted.name, f"nbgrader could not run it:\n{log[-1500:]}")
            except (OSError, ValueError) as failure:
                return self.no_marks(submitted.name, str(failure))
        return self.read_marks(executed, submitted.name)

    def read_marks(self, executed: nbformat.NotebookNode, notebook: str) -> Marks:
        marks = self.no_marks(notebook)
        exercises = {exercise.name: exercise for exercise in marks.exercises}
        for cell in executed.cells:
            if lessons.is_check(cell):
                exercise = exercises[exercise_name(cell)]
                exercise.message = printed(cell) or "The program ended before the check did."
                if f"✓ {exercise.name} is right" in exercise.message:  # nbgrader passes any cell that exits.
                    exercise.points, _ = determine_grade(cell)
            elif cell.id.startswith(STUDENT_CELL) and any(o.output_type == "error" for o in cell.outputs):
                marks.failed_cells[int(cell.id.removeprefix(STUDENT_CELL))] = printed(cell)
        return marks
