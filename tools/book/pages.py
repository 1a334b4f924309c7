"""An extension of Sphinx that turns the checkout's files into pages, as it reads them."""

import os
import re
from pathlib import Path

import nbformat
from sphinx.application import Sphinx

import sources

PICTURE = re.compile(r"^!\[.*\]\(\.\./docs/pictures/explore-\w+\.png\)\n.*$", re.MULTILINE)
WHOLE_WIDTH = "---\nhtml_theme.sidebar_secondary.remove: true\n---\n"
EXPLORABLE = """<div class="explorable" data-name="{name}">
<p>This needs JavaScript, and a server: <code>make read</code> starts one.</p>
</div>"""


def for_reading(page: Path, text: str) -> str:
    """Leave out of a notebook what only the kernel needs, and point at its attachments."""
    notebook = nbformat.reads(text, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if not cell.source.startswith("!neurofit-kernel")]
    for cell in notebook.cells:
        for name in cell.pop("attachments", {}):
            cell.source = cell.source.replace(f"attachment:{name}", sources.attachment(page, name))
        if cell.cell_type == "code" and cell.source.startswith("import ("):
            cell.metadata.tags = ["hide-input"]
    notebook.metadata.language_info = {"name": "go", "file_extension": ".go"}
    return str(nbformat.writes(notebook))


def read(app: Sphinx, name: str, source: list[str]) -> None:
    page, text = Path(app.env.doc2path(name, base=False)), source[0]
    if page.name.endswith(".go.md"):
        return
    if page.suffix == ".ipynb":
        text = for_reading(page, text)
    elif page.parent.name == "explore":  # The live one replaces its picture, and the line below that.
        text = WHOLE_WIDTH + PICTURE.sub(EXPLORABLE.format(name=page.stem), text)

    def as_page(link: re.Match[str]) -> str:
        if os.path.normpath(page.parent / link[0]) == "README.md":
            return "/index.md"
        return link[0] + ".md" if link[0].endswith(".go") else link[0]

    source[0] = sources.LINK.sub(as_page, text)


def add_scripts(app: Sphinx, name: str, *_: object) -> None:
    if name.removeprefix("explore/") in sources.PAPERS:
        app.add_css_file("explorable.css")
        app.add_js_file("d3/d3.min.js", loading_method="defer")
        app.add_js_file("plot/plot.umd.min.js", loading_method="defer")
        app.add_js_file("explorable.js", type="module")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", read)
    app.connect("html-page-context", add_scripts)
    return {"parallel_read_safe": True}
