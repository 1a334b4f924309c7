"""Writes a student's copy of each notebook to course/, and the full notebooks as HTML to course/html/."""

import os
import re
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

SOLUTION = re.compile(r"^([ \t]*)// BEGIN SOLUTION\n.*?// END SOLUTION$", re.MULTILINE | re.DOTALL)
NOTEBOOK_LINK = re.compile(r'href="([\w-]+)\.ipynb')


def write_student_copy(source: Path, target: Path) -> None:
    notebook = nbformat.read(source, as_version=4)
    for number, cell in enumerate(notebook.cells, start=1):
        cell.source, removed = SOLUTION.subn(r"\1// Your answer goes here.", cell.source)
        if "solution" in cell.metadata.get("tags", []) and not removed:
            sys.exit(f"{source}, cell {number}: put the answer between // BEGIN SOLUTION and // END SOLUTION")
        if removed:
            cell.metadata.tags, cell.outputs, cell.execution_count = ["exercise"], [], None
    nbformat.write(notebook, target)


def write_html(source: Path, target: Path) -> None:
    page, _ = HTMLExporter().from_filename(str(source))
    page = NOTEBOOK_LINK.sub(r'href="\1.html', page).replace('href="../', 'href="../../')
    target.parent.mkdir(exist_ok=True)
    target.write_text(page, encoding="utf-8")


def main() -> None:
    work = Path(os.environ.get("NEUROFIT_WORK", "."))
    course = work / "course"
    course.mkdir(parents=True, exist_ok=True)
    for linked in ["docs", "figures"]:  # The notebooks' text links to ../docs and ../figures.
        if (work / linked).is_symlink():
            (work / linked).unlink()
        if not (work / linked).exists():
            (work / linked).symlink_to(Path(linked).resolve())
    for source in sorted(Path("notebooks").glob("*.ipynb")):
        copy = course / source.name
        if copy.exists():
            print(f"kept {copy}, which may hold someone's answers; delete it to get a new one")
        else:
            write_student_copy(source, copy)
        if "--no-html" not in sys.argv:
            write_html(source, course / "html" / f"{source.stem}.html")
    print(f"student notebooks are in {course}")
    if "--no-html" not in sys.argv:
        print(f"pages with the solutions are in {course / 'html'}")


if __name__ == "__main__":
    main()
