"""Reads the notebooks in a student's folder, and tells which lesson each is."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

LARGEST_NOTEBOOK = 50_000_000  # Bytes.
LESSON_IMPORT = re.compile(r'\blesson\s+"neurofit/reproduce/course/(\w+)"')


@dataclass(frozen=True)
class Cell:
    number: int  # Among all of the notebook's cells, from 1.
    source: str
    grade_id: str  # Empty for a cell that nbgrader does not know.


@dataclass(frozen=True)
class Notebook:
    name: str  # Its path within the student's folder.
    cells: tuple[Cell, ...]  # Those of code.

    def package(self) -> str | None:
        """Return the lesson's Go package, by which a renamed notebook is known."""
        found = LESSON_IMPORT.search("\n".join(cell.source for cell in self.cells))
        return found[1] if found else None


@dataclass
class Student:
    name: str
    notebooks: dict[Path, list[Notebook]] = field(default_factory=dict)  # By lesson.
    notes: list[str] = field(default_factory=list)


def read_notebook(path: Path, name: str) -> Notebook:
    if not path.is_file() or path.stat().st_size > LARGEST_NOTEBOOK:
        raise ValueError("it is not a file of 50 MB or less; clear its outputs, and save it again")
    try:
        cells = [
            Cell(number, "".join(cell["source"]), grade_id(cell.get("metadata", {})))
            for number, cell in enumerate(json.loads(path.read_bytes())["cells"], start=1)
            if cell["cell_type"] == "code"
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is damaged, or is not a notebook; save it again from Jupyter") from None
    return Notebook(name, tuple(cells))


def grade_id(metadata: dict[str, dict[str, str]]) -> str:
    return str(metadata.get("nbgrader", {}).get("grade_id", ""))


def is_hidden(name: Path) -> bool:
    """Jupyter's checkpoints, and what macOS adds to an archive, are nobody's work."""
    return any(part.startswith(".") or part == "__MACOSX" for part in name.parts)


def lessons_by_package(lessons: list[Path]) -> dict[str | None, Path]:
    return {read_notebook(lesson, "").package(): lesson for lesson in lessons}


def read_student(folder: Path, by_package: dict[str | None, Path]) -> Student:
    by_name = {lesson.name: lesson for lesson in by_package.values()}
    student, others = Student(folder.name), []
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if is_hidden(name) or path.is_dir():
            continue
        if ".ipynb" not in path.name.lower():  # A browser may save one as NAME.ipynb.json.
            others.append(str(name))
            continue
        try:
            notebook = read_notebook(path, str(name))
        except (ValueError, OSError) as failure:
            student.notes.append(f"{name} was not marked: {failure}")
            if path.name in by_name:
                student.notebooks.setdefault(by_name[path.name], [])
            continue
        if lesson := by_package.get(notebook.package()) or by_name.get(path.name):
            student.notebooks.setdefault(lesson, []).append(notebook)
        else:
            others.append(str(name))
    if others:
        more = f" and {len(others) - 5} more" if len(others) > 5 else ""
        student.notes.append(f"left out, since they are not lessons: {', '.join(others[:5])}{more}")
    return student
