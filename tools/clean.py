"""Removes what make has built or computed, and no other file. --all adds tools and downloads."""

import csv
import hashlib
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

WORK = Path(os.environ.get("NEUROFIT_WORK", "."))
BOOK = WORK / "build/book"
WRITTEN = ".written.sha256"  # `make reproduce` and `make book` each keep such a list.
PROGRAMS = [
    "neurofit",
    "neurofit.exe",
    "reproduce",
    "cluster",
    "bench",
    "gpunode",
    "recordings",
    "train",
    "sweep",
]
BUILT = [
    *(f"bin/{name}" for name in PROGRAMS),
    "build/neurofit-arm64",
    *(f"dist/neurofit-{system}-*64.tar.gz" for system in ["linux", "darwin"]),
    "dist/neurofit-gpu.tar.gz",
    "dist/neurofit-windows-*64.zip",
    "dist/neurofit-*-py3-none-*.whl",
    ".cache/results/**/" + 32 * "[0-9a-f]" + ".parquet",
]
CACHED = [
    ".cache/dic/**/*-seed*-each*.parquet",
    ".cache/dic/**/checkpoint-*",
    ".cache/slurm/*.log",
    ".cache/slurm/notebooks.finished",
]


def matching(patterns: list[str]) -> Iterator[Path]:
    for pattern in patterns:
        yield from WORK.glob(pattern)


def sha256(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def unchanged(listed: Iterable[tuple[str, Path]]) -> Iterator[Path]:
    """Yield each file that still has its SHA-256."""
    for digest, path in listed:
        if path.is_file() and sha256(path) == digest:
            yield path


def still_as_written(record: Path) -> Iterator[Path]:
    """Yield each file in a list of written ones that nobody has changed since."""
    if record.exists():
        lines = (line.split("  ", 1) for line in record.read_text(encoding="utf-8").splitlines())
        yield from unchanged((digest, record.parent / name) for digest, name in lines)


def remove(paths: Iterable[Path]) -> None:
    """Remove files, but for read-only ones, and then the folders that this leaves empty."""
    for path in list(paths):
        if not path.is_file() or not path.stat().st_mode & stat.S_IWUSR:
            continue
        path.unlink()
        for folder in path.parents:
            if folder == WORK or folder.is_symlink() or any(folder.iterdir()):
                break
            folder.rmdir()


def main() -> None:
    for staging in WORK.glob("build/staging-" + 4 * "[0-9]" + "*"):  # Left by a run that was killed.
        shutil.rmtree(staging)
    for record in [WORK / "build" / WRITTEN, BOOK / WRITTEN]:
        remove([*still_as_written(record), record])
    remove(matching(BUILT))
    emptied = ["bin", "build", "dist", ".cache/results"]
    if "--all" in sys.argv:
        with open("data/recordings.csv", encoding="utf-8") as sources:
            downloads = WORK / ".cache/recordings"
            remove(unchanged((row["sha256"], downloads / row["name"]) for row in csv.DictReader(sources)))
        remove(matching(CACHED))
        shutil.rmtree(WORK / ".tools", ignore_errors=True)
        emptied[-1] = ".cache"
    for folder in emptied:
        kept = sorted(path.name for path in (WORK / folder).glob("*"))
        if kept:
            print(f"kept in {folder}, since they may be your own: {', '.join(kept)}")


if __name__ == "__main__":
    main()
