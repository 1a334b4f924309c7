"""Run a notebook, and print each code cell's source and wall time as a line of JSON."""

import json
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def main(path: Path) -> None:
    """The kernel's own time stamps are whole seconds, so the cells are timed here."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=None, resources={"metadata": {"path": str(path.parent)}})
    with client.setup_kernel():
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "code":
                start = time.perf_counter()
                client.execute_cell(cell, index)
                print(json.dumps({"source": cell.source, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
