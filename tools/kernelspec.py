"""Tells a Jupyter of the notebooks' kernel: kernelspec.py register|remove [PREFIX]. Run it through make."""

import json
import os
import shutil
import sys
from pathlib import Path

NAME, TITLE = "neurofit", "Go (neurofit)"
CHECKOUT = Path(os.environ["NEUROFIT_CHECKOUT"])

# What a registered kernel remembers, unless it has this default value.
CLASS_SETTINGS = {
    "NEUROFIT_SCALE": "standard",
    "NEUROFIT_DEVICE": "auto",
    "NEUROFIT_RECORDINGS": "",
    "NEUROFIT_STORE": "",
}
PERSONAL_SETTINGS = {"NEUROFIT_WORK": str(CHECKOUT), "GOPATH": "", "GOMODCACHE": "", "GOCACHE": ""}


def folder_for(prefix: str) -> Path:
    """Return the kernel's place in the data folder of all users under a prefix, or else of this user."""
    if prefix:
        data = Path(prefix).expanduser() / "share/jupyter"
    elif chosen := os.environ.get("NEUROFIT_USER_JUPYTER"):
        data = Path(chosen)
    elif sys.platform == "darwin":
        data = Path.home() / "Library/Jupyter"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "jupyter"
    return data / "kernels" / NAME


def write(folder: Path, title: str, variables: dict[str, str]) -> None:
    spec = {
        "argv": ["/bin/sh", str(CHECKOUT / "tools/kernel.sh"), "{connection_file}"],
        "display_name": title,
        "language": "go",
        "interrupt_mode": "message",
        "env": variables,
        "metadata": {NAME: {"checkout": str(CHECKOUT)}},
    }
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / "kernel.json.partial"
    partial.write_text(json.dumps(spec, indent=1) + "\n")
    partial.replace(folder / "kernel.json")


def read(folder: Path) -> tuple[Path, dict[str, str]] | None:
    """Return the checkout and the variables of a kernel, if it is ours."""
    try:
        spec = json.loads((folder / "kernel.json").read_text())
        return Path(spec["metadata"][NAME]["checkout"]), spec["env"]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def refresh(data: Path) -> None:
    """Write the kernel of make's own Jupyter, and mend the user's if its checkout has been moved."""
    write(data / "kernels" / NAME, TITLE, {})
    registered = read(folder_for(""))
    if registered and not os.access(registered[0] / "tools/kernel.sh", os.F_OK):
        old, variables = registered
        moved = {name: value.replace(f"{old}/", f"{CHECKOUT}/") for name, value in variables.items()}
        write(folder_for(""), TITLE, moved)
        print(f'the kernel "{TITLE}" now uses {CHECKOUT}, since {old} is gone', file=sys.stderr)


def main(action: str, prefix: str = "") -> None:
    folder = folder_for(prefix)
    if (folder / "kernel.json").exists() and not read(folder):
        sys.exit(
            f"{folder} holds a kernel that neurofit did not register, so it is left alone; move it first"
        )
    if action == "remove":
        print(f"removed {folder}" if folder.exists() else f"there is no kernel in {folder}")
        if folder.exists():
            shutil.rmtree(folder)
        return
    defaults = CLASS_SETTINGS if prefix else CLASS_SETTINGS | PERSONAL_SETTINGS
    chosen = {name: os.environ.get(name) or default for name, default in defaults.items()}
    # Jupyter expands $NAME in a value.
    write(
        folder,
        TITLE,
        {name: value.replace("$", "$$") for name, value in chosen.items() if value != defaults[name]},
    )
    print(f'registered the kernel "{TITLE}" in {folder}; `make kernel-remove` takes it out')


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except OSError as failure:
        sys.exit(f"cannot change the kernel: {failure}")
