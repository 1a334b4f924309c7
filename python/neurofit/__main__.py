"""The command line, as `neurofit` and as `python -m neurofit`."""

import os
import subprocess
import sys

from ._command import PROGRAM


def main() -> None:
    if sys.platform == "win32":
        sys.exit(subprocess.call([PROGRAM, *sys.argv[1:]]))
    os.execv(PROGRAM, ["neurofit", *sys.argv[1:]])


if __name__ == "__main__":
    main()
