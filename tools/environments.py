"""Makes Python environments that can be moved, whatever the user's settings of pip."""

import ast
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

# The settings of pip that say where packages come from. Others, such as `user` or `target`, would break it.
SOURCE_SETTINGS = re.compile(
    r"(?:global|install|:env:)\.(index-url|extra-index-url|no-index|find-links|trusted-host|proxy|cert"
    r"|client-cert|keyring-provider|timeout|default-timeout|retries|cache-dir|no-cache-dir)=(.*)"
)

# A script's first lines as pip writes them, in the short form or in that for a path with spaces.
FIXED_HEADER = re.compile(rb"\A#!(?:[^\n]*python[^\n]*\n|/bin/sh\n'''exec'[^\n]*\n' '''\n)")
# Both a shell command that starts the Python beside the script, and a Python string.
MOVABLE_HEADER = b"""#!/bin/sh\n'''exec' "$(dirname -- "$0")/python3" "$0" "$@"\n' '''\n"""


def pip_variables(python: Path) -> dict[str, str]:
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    listing = subprocess.run([python, "-m", "pip", "config", "list"], capture_output=True, text=True).stdout
    # Later lines win: the environment's over the command's, and those over the global ones.
    for line in sorted(listing.splitlines(), key=lambda line: (line[:1] == ":", line)):
        if setting := SOURCE_SETTINGS.fullmatch(line):
            variables["PIP_" + setting[1].upper().replace("-", "_")] = ast.literal_eval(setting[2]).strip()
    return variables | {"PIP_CONFIG_FILE": os.devnull, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}


def create(folder: Path, *requirements: str) -> None:
    if importlib.util.find_spec("ensurepip") is None:
        sys.exit("missing prerequisite: Python's venv module (Debian, Ubuntu: apt install python3-venv)")
    venv.create(folder, clear=True, symlinks=True, with_pip=True)
    python = folder / "bin/python3"
    subprocess.run(
        [python, "-m", "pip", "install", "--quiet", *requirements], env=pip_variables(python), check=True
    )
    for script in (folder / "bin").iterdir():
        if (
            script.is_file()
            and not script.is_symlink()
            and FIXED_HEADER.match(content := script.read_bytes())
        ):
            script.write_bytes(FIXED_HEADER.sub(MOVABLE_HEADER, content))


def borrow(folder: Path, source: Path) -> bool:
    """Use the packages of another user's environment under this Python, if it is of the same version."""
    packages = Path("lib", f"python{sys.version_info.major}.{sys.version_info.minor}", "site-packages")
    if not os.access(source / packages, os.R_OK):
        return False
    venv.create(folder, clear=True, symlinks=True)
    (folder / packages).rmdir()
    for shared in [packages, Path("share"), Path("etc")]:
        (folder / shared).symlink_to(source / shared)
    for script in source.glob("bin/jupyter*"):
        shutil.copy(script, folder / "bin")
    return True
