"""`make course`: writes the students' copies of the notebooks to course/."""

import os
import sys
from pathlib import Path

import nbformat

import lessons

NOTEBOOKS = Path("notebooks")
COURSE = lessons.WORK / "course"


def student_copy(source: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(source, as_version=4)
    if source.parent == lessons.FOLDER:
        return lessons.without_answers(notebook)
    for cell in notebook.cells:  # Another notebook may ask for a number, which nb.Answer checks.
        cell.source, removed = lessons.SOLUTION.subn(r"\1// Your answer goes here.", cell.source)
        if removed:
            cell.metadata.tags, cell.outputs, cell.execution_count = ["exercise"], [], None
    return notebook


def write_new(target: Path, text: str) -> bool:
    """Write a file whole, unless one is there already."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        return False
    except BaseException:
        target.unlink(missing_ok=True)  # The next run would keep half a notebook.
        raise
    return True


def link_manual() -> None:
    """In a student's own folder, provide what the notebooks' text links to."""
    lessons.WORK.mkdir(parents=True, exist_ok=True)
    for folder in ["docs", "figures", "lib"]:
        link = lessons.WORK / folder
        if link.is_symlink() and not link.exists():  # The checkout has moved.
            link.unlink()
        if not os.path.lexists(link):
            link.symlink_to(Path(folder).resolve())


def main() -> None:
    link_manual()
    kept = []
    for source in [*lessons.choose([]), *sorted(NOTEBOOKS.glob("*.ipynb"))]:
        name, notebook = source.relative_to(NOTEBOOKS), student_copy(source)
        if not write_new(COURSE / name, nbformat.writes(notebook) + "\n"):
            kept.append(str(name))
    if kept:
        print(f"kept, since they may hold someone's answers: {', '.join(kept)}; move one away to get it anew")
    print(f"the students' copies are in {COURSE}; begin with lessons/1-go.ipynb")


if __name__ == "__main__":
    try:
        main()
    except OSError as failure:
        sys.exit(f"cannot write the course: {failure}")
