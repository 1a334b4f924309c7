"""`make book`: writes the book to build/book, from the files as they are. It runs no notebook."""

import gzip
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

import clean
import sources

BOOK = clean.BOOK
SCRIPTS = Path(sys.prefix, "scripts")


def compile_library(folder: Path) -> None:
    """Write the explorables as WebAssembly, and the script of Go's that starts it."""
    folder.mkdir()
    program = folder / "explore.wasm"
    for_browsers = os.environ | {"GOOS": "js", "GOARCH": "wasm"}
    command = ["go", "build", "-trimpath", "-o", str(program), "./explore/wasm"]
    subprocess.run(command, env=for_browsers, check=True)
    (folder / "explore.wasm.gzip").write_bytes(gzip.compress(program.read_bytes(), mtime=0))
    program.unlink()
    go = os.fsdecode(subprocess.check_output(["go", "env", "GOROOT"])).strip()
    shutil.copyfile(Path(go, "lib/wasm/wasm_exec.js"), folder / "wasm_exec.js")


def typeset(work: Path) -> Path:
    """Return the folder of the finished site."""
    sources.gather(work / "sources")
    static = work / "static"
    compile_library(static)
    for folder in [SCRIPTS, Path("explore/static"), Path("tools/book/static")]:
        shutil.copytree(folder, static, dirs_exist_ok=True, copy_function=shutil.copyfile)
    os.environ["NEUROFIT_BOOK_STATIC"] = str(static.resolve())
    folders = ["-c", "tools/book", "-d", str(work / "trees"), str(work / "sources"), str(work / "site")]
    if build_main(["--quiet", "--fail-on-warning", "--jobs", "auto", *folders]) != 0:
        sys.exit(f"the book has faults, which are listed above; {BOOK} is as it was")
    (work / "site/.nojekyll").touch()  # GitHub Pages would hide the folders that begin with _.
    return work / "site"


def publish(site: Path, book: Path) -> None:
    """Move a site into the book's folder. Of the files there, only those of an earlier book are replaced."""
    record = book / clean.WRITTEN
    earlier = set(clean.still_as_written(record))
    files = {book / file.relative_to(site): file for file in site.rglob("*") if file.is_file()}
    for target, file in files.items():
        if os.path.lexists(target) and target not in earlier and clean.sha256(target) != clean.sha256(file):
            sys.exit(
                f"{target} is not as `make book` wrote it, so it may be yours; move it, and run that again"
            )
        if target.is_file() and not target.stat().st_mode & stat.S_IWUSR:
            sys.exit(f"{target} is read-only; move it or make it writable, and run `make book` again")
    lines = "".join(f"{clean.sha256(file)}  {target.relative_to(book)}\n" for target, file in files.items())
    book.mkdir(parents=True, exist_ok=True)
    with record.open("a", encoding="utf-8") as both:  # So that a run that is stopped here can be repeated.
        both.write(lines)
    for target, file in files.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, target)
    clean.remove(earlier - files.keys())
    record.write_text(lines, encoding="utf-8")


def main() -> None:
    BOOK.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="book-", dir=BOOK.parent) as work:
        publish(typeset(Path(work)), BOOK)
    print(f"the book is in {BOOK}; `make read` serves it")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"cannot write the book: {failure}")
