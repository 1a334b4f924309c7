"""Installs the parts named as arguments under .tools, unless they are there and work. Run it through make.

Someone who may not write to the checkout uses its parts where they can, and gets the others in their own
folder. Nothing that is installed holds the checkout's path, so the checkout can be moved.
"""

import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import environments
import kernelspec
import scripts

CHECKOUT = Path(os.environ["NEUROFIT_CHECKOUT"])
SHARED, OWN = CHECKOUT / ".tools", Path(os.environ["NEUROFIT_WORK"]) / ".tools"


def go(*arguments: str, **variables: str) -> str:
    done = subprocess.run(["go", *arguments], env=os.environ | variables, check=True, stdout=subprocess.PIPE)
    return os.fsdecode(done.stdout).strip()


def install_kernel() -> None:
    go("install", "tool", "./cmd/neurofit-kernel", GOBIN=str(OWN / "bin"))


def install_jupyter() -> None:
    teachers = JUPYTER.is_current(SHARED) and OWN != SHARED
    if not (teachers and environments.borrow(OWN / "venv", SHARED / "venv")):
        environments.create(OWN / "venv", "-r", "tools/requirements.txt")


def install_linters() -> None:
    """NEUROFIT_GOLANGCI_LINT names a ready build, which spares compiling one."""
    ready = os.environ.get("NEUROFIT_GOLANGCI_LINT")
    if ready:
        (OWN / "bin").mkdir(parents=True, exist_ok=True)
        shutil.copy(ready, OWN / "bin/golangci-lint")
    else:
        go("-C", "tools/lint", "install", "tool", GOBIN=str(OWN / "bin"))
    environments.create(OWN / "lint", "-r", "tools/lint/requirements.txt")


def install_peers() -> None:
    if sys.version_info.minor < 11:
        sys.exit("missing prerequisite: the benchmarks' peers, such as JAX, need Python 3.11")
    environments.create(OWN / "peers", "-r", "benchmarks/requirements.txt")


def install_simulators() -> None:
    environments.create(OWN / "simulators", "-r", "tools/simulators.txt")


def install_grader() -> None:
    """Apart from Jupyter, whose menus nbgrader would add to."""
    environments.create(OWN / "grader", "-r", "tools/grader.txt")


def install_builder() -> None:
    environments.create(OWN / "builder", "-r", "tools/builder.txt")


def install_book() -> None:
    environments.create(OWN / "book", "-r", "tools/book/requirements.txt")
    scripts.fetch(OWN / "book/scripts")


def install_nvidia(folder: str, requirements: str) -> None:
    """Only their libraries are used, so the wheels need no environment of their own."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        sys.exit("XLA's CUDA plugin is for x86-64 Linux")
    shutil.rmtree(OWN / folder, ignore_errors=True)
    environments.create(
        OWN / "cuda-installer", "--no-deps", "--target", str(OWN / folder), "-r", requirements
    )


def install_cuda() -> None:
    install_nvidia("cuda", "tools/cuda/requirements.txt")


def install_cuda_compiler() -> None:
    install_nvidia("nvcc", "tools/cuda/compiler.txt")


def install_modules() -> None:
    """Copy the modules from the user's own cache, and download only those that it lacks."""
    cached = Path(go("env", "GOMODCACHE"), "cache", "download").as_uri()
    proxies = f"{cached},{go('env', 'GOPROXY')}"
    go("mod", "download", "-modcacherw", GOMODCACHE=str(OWN / "modules"), GOPROXY=proxies)
    (OWN / "modules/complete").touch()


@dataclass
class Part:
    name: str
    install: Callable[[], None]
    pins: list[str]  # Patterns of the files that say what to install.
    makes: list[str]  # Programs, or else files, under .tools.

    def stamp(self, tools: Path) -> Path:
        pinned = sorted(file for pattern in self.pins for file in CHECKOUT.glob(pattern))
        digest = hashlib.sha256(b"".join(file.read_bytes() for file in pinned))
        return tools / "installed" / f"{self.name}-{digest.hexdigest()[:12]}"

    def is_current(self, tools: Path) -> bool:
        return os.access(self.stamp(tools), os.F_OK)

    def works(self, tools: Path) -> bool:
        """A link to a Python that is gone, or is private to another user, cannot be read."""
        return self.is_current(tools) and all(os.access(tools / made, os.R_OK) for made in self.makes)

    def ensure(self) -> None:
        stamps = list(OWN.glob(f"installed/{self.name}-*"))
        if self.works(OWN) or (self.works(SHARED) and not stamps):
            return
        print(f"installing {self.name} in {OWN}", file=sys.stderr)
        for stamp in stamps:
            stamp.unlink()
        self.install()
        self.stamp(OWN).touch()


KERNEL_SOURCES = ["go.mod", "cmd/neurofit-kernel/*.go", "internal/kernelnote/*.go"]
KERNEL_PROGRAMS = ["bin/gonb", "bin/goimports", "bin/gopls", "bin/neurofit-kernel"]
JUPYTER = Part(
    "jupyter", install_jupyter, ["tools/requirements.txt"], ["venv/bin/python3", "venv/share/jupyter"]
)
PARTS = [
    Part("kernel", install_kernel, KERNEL_SOURCES, KERNEL_PROGRAMS),
    JUPYTER,
    Part("linters", install_linters, ["tools/lint/go.mod", "tools/lint/*.txt"], ["lint/bin/python3"]),
    Part("peers", install_peers, ["benchmarks/requirements.txt"], ["peers/bin/python3"]),
    Part("simulators", install_simulators, ["tools/simulators.txt"], ["simulators/bin/python3"]),
    Part("grader", install_grader, ["tools/grader.txt"], ["grader/bin/python3"]),
    Part("builder", install_builder, ["tools/builder.txt"], ["builder/bin/python3"]),
    Part("book", install_book, ["tools/book/*.txt", "tools/book/*.csv"], ["book/bin/python3"]),
    Part("cuda", install_cuda, ["tools/cuda/*.txt"], ["cuda/jax_plugins"]),
    Part("nvcc", install_cuda_compiler, ["tools/cuda/compiler.txt"], ["nvcc/jax_plugins"]),
    Part("modules", install_modules, ["go.mod"], ["modules/complete"]),
]


def note_compilers() -> None:
    """environment.sh reads this. Stored results are filed under Go's version, so a class must use one."""
    if OWN != SHARED and os.access(SHARED / "compilers", os.R_OK):
        return
    c_compiler = shutil.which(go("env", "CC").split()[0]) or "/usr/bin/cc"
    (OWN / "compilers").write_bytes(os.fsencode(f"{go('env', 'GOROOT')}/bin\n{Path(c_compiler).parent}\n"))


def main() -> None:
    (OWN / "installed").mkdir(parents=True, exist_ok=True)
    with (OWN / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        note_compilers()
        for part in PARTS:
            if part.name in sys.argv[1:] or (part.name == "modules" and (OWN / "modules").exists()):
                part.ensure()
        kernelspec.refresh(OWN / "jupyter/data")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as failure:
        sys.exit(f"set-up failed: {failure}")
