"""`make grade`: marks a folder of submissions, and writes build/grades. It runs the students' code."""

import csv
import io
import itertools
import os
import secrets
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jinja2

import lessons
from marking import Assignment, Marks
from submissions import Student, is_hidden, lessons_by_package, read_notebook, read_student

GRADES = lessons.WORK / "build/grades"
TABLE, FEEDBACK = "grades.csv", "feedback"


def read_class(folder: Path) -> list[Student]:
    by_package = lessons_by_package(lessons.choose([]))
    students = []
    for entry in sorted(folder.iterdir()):
        if is_hidden(Path(entry.name)):
            continue
        if entry.is_dir():
            students.append(read_student(entry, by_package))
        else:
            say(f"{entry} is left out, since it is in no student's folder")
    return students


def prepare(lesson: Path, scratch: Path, seed: int) -> Assignment:
    """Mark the solutions first. That compiles the library, and keeps our faults from costing points."""
    assignment = Assignment(lesson, scratch / lesson.stem, seed)
    marks = assignment.mark(read_notebook(lesson, lesson.name))
    if marks.points < marks.out_of:
        messages = [exercise.message for exercise in marks.exercises if exercise.points < exercise.out_of]
        sys.exit(f"nothing was marked, since the solutions of {lesson} fail:\n{marks.fault or messages[0]}")
    return assignment


def mark(student: Student, lesson: Path, assignment: Assignment) -> Marks:
    candidates = [assignment.mark(notebook) for notebook in student.notebooks.get(lesson, [])]
    best = max(candidates, key=lambda marks: marks.points, default=assignment.no_marks())
    if len(candidates) > 1:
        names = ", ".join(marks.notebook for marks in candidates)
        student.notes.append(f"{names} are all lesson {lesson.stem}; the best, {best.notebook}, counts")
    if best.fault:
        student.notes.append(f"{best.notebook} has no points, since {best.fault}")
    outcome = f"{best.points:g} of {best.out_of:g}" if candidates else "no notebook to mark"
    say(f"{student.name}, {lesson.stem}: {outcome}")
    return best


def table(marks: dict[str, list[Marks]]) -> str:
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(["student", "lesson", "points", "out_of"])
    for student, all_lessons in marks.items():
        is_formula = student.lstrip().startswith(("=", "+", "-", "@"))  # As a spreadsheet would read it.
        name = "'" + student if is_formula else student
        rows.writerows([name, m.lesson, f"{m.points:g}", f"{m.out_of:g}"] for m in all_lessons)
    byte_order_mark = "" if text.getvalue().isascii() else "\ufeff"  # Excel needs it to read accents.
    return byte_order_mark + text.getvalue()


def put_earlier_marks_aside() -> None:
    """They may be another week's, or hold a teacher's own additions."""
    earlier = [path for path in [GRADES / TABLE, GRADES / FEEDBACK] if os.path.lexists(path)]
    if not earlier:
        return
    aside = next(path for n in itertools.count(1) if not (path := GRADES / f"earlier-{n}").exists())
    aside.mkdir()
    for path in earlier:
        path.rename(aside / path.name)
    say(f"the earlier marks are now in {aside}")


def write(students: list[Student], marks: dict[str, list[Marks]], seed: int) -> None:
    page = jinja2.Template(Path(__file__).with_name("feedback.html").read_text("utf-8"), autoescape=True)
    with tempfile.TemporaryDirectory(dir=GRADES) as staging:
        Path(staging, FEEDBACK).mkdir()
        for student in students:
            text = page.render(student=student, lessons=marks[student.name], seed=seed)
            Path(staging, FEEDBACK, student.name + ".html").write_text(text, "utf-8", errors="replace")
        Path(staging, TABLE).write_text(table(marks), "utf-8", errors="replace")
        put_earlier_marks_aside()
        for name in [FEEDBACK, TABLE]:
            Path(staging, name).rename(GRADES / name)


def say(message: str) -> None:
    print(message + "\n", end="", file=sys.stderr)  # One write, since several threads speak.


def main() -> None:
    # make passes both in the environment, so that no shell reads them.
    folder, seed_text = os.environ.get("NEUROFIT_SUBMISSIONS", ""), os.environ.get("NEUROFIT_SEED", "")
    if not os.path.isdir(folder := os.path.expanduser(folder)):
        problem = f"{folder} is not a folder" if folder else "there is nothing to mark"
        sys.exit(f"{problem}; give SUBMISSIONS=FOLDER, which holds a folder for each student")
    if seed_text and not (seed_text.isdecimal() and int(seed_text) < 2**64):
        sys.exit(f"SEED must be a whole number, not {seed_text}")
    seed = int(seed_text) if seed_text else secrets.randbelow(10**9)

    students, named = read_class(Path(folder)), sys.argv[1:]
    chosen = [path for path in lessons.choose(named) if named or any(path in s.notebooks for s in students)]
    if not students or not chosen:
        sys.exit(
            f"{folder} holds no lesson in a student's folder, such as alice/2-ddf.ipynb; unpack any archives"
        )
    GRADES.mkdir(parents=True, exist_ok=True)
    say("Marking runs the students' code, with your rights to your files and your network.")
    say(f"The unseen inputs come from SEED={seed}. The solutions are marked first.")

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            assignments = list(pool.map(lambda lesson: prepare(lesson, Path(scratch), seed), chosen))
            jobs = {
                student.name: [
                    pool.submit(mark, student, *pair) for pair in zip(chosen, assignments, strict=True)
                ]
                for student in students
            }
            marks = {name: [job.result() for job in own] for name, own in jobs.items()}
        finally:
            pool.shutdown(cancel_futures=True)
    for student in students:
        for note in student.notes:
            say(f"{student.name}: {note}")
    write(students, marks, seed)
    print(f"wrote {GRADES / TABLE}, and a page for each student in {GRADES / FEEDBACK}")


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"nbgrader does not accept a lesson:\n{failure.stderr.decode(errors='replace')}")
    except OSError as failure:
        sys.exit(f"marking failed: {failure}")
    except KeyboardInterrupt:
        sys.exit("interrupted; no marks were written")
