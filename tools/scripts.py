"""Fetches the book's JavaScript libraries from npm's registry, so that nobody needs Node for it."""

import base64
import csv
import hashlib
import io
import os
import sys
import tarfile
import urllib.request
from pathlib import Path

PINS = Path("tools/book/scripts.csv")


def fetch(folder: Path) -> None:
    """Write the files that PINS lists to a folder for each package."""
    registry = os.environ.get("NPM_CONFIG_REGISTRY", "https://registry.npmjs.org").rstrip("/")
    for pin in csv.DictReader(PINS.read_text(encoding="utf-8").splitlines()):
        name = pin["package"].rpartition("/")[2]
        address = f"{registry}/{pin['package']}/-/{name}-{pin['version']}.tgz"
        with urllib.request.urlopen(address, timeout=120) as response:
            content = response.read()
        if "sha512-" + base64.b64encode(hashlib.sha512(content).digest()).decode() != pin["integrity"]:
            sys.exit(f"set-up failed: {address} is not the file that {PINS} names")
        (folder / name).mkdir(parents=True, exist_ok=True)
        with tarfile.open(fileobj=io.BytesIO(content)) as archive:
            for file in pin["files"].split():
                member = archive.extractfile(f"package/{file}")
                assert member is not None
                (folder / name / Path(file).name).write_bytes(member.read())
