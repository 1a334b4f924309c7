"""Gathers the book's pages, with whatever they link to, under the names that they have in the checkout."""

import base64
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import nbformat

import copies
import lessons

PAPERS = {"ddf": "DDF", "rpda": "RPDA", "wavenet": "Wavenet", "rmm": "RMM", "dic": "DIC"}
LINK = re.compile(r"(?<=\]\()(?!#|\w+:)[^)#\s]+")  # The file in a link of Markdown, less its anchor.
LISTING = "---\norphan: true\n---\n# {name}\n\n`````go\n{code}`````\n"  # A file of Go, as a page.
MANUAL_ROW = re.compile(r"\]\(((?:docs/\w+|CHANGELOG)\.md)\)")


def parts(readme: str) -> dict[str, list[Path]]:
    """Return the book's contents. The manual has the order of the README's list."""
    verdicts = [Path("figures/README.md"), Path("docs/findings.md")]
    listed = [Path(page) for page in MANUAL_ROW.findall(readme.partition("## Documentation")[2])]
    return {
        "Try the methods": [Path(f"explore/{name}.md") for name in PAPERS],
        "The course": lessons.choose([]),
        "The papers": [Path(f"notebooks/{name}.ipynb") for name in [*PAPERS, "compare"]],
        "The verdicts": verdicts,
        "The notebooks": [Path("notebooks/index.ipynb"), Path("notebooks/your-recording.ipynb")],
        "The manual": [*(page for page in listed if page not in verdicts), Path("benchmarks/README.md")],
    }


def entry(page: Path) -> str:
    """Return a page's line in the contents. An article's title does not name its method, so the line does."""
    name = page.with_suffix("").as_posix()
    is_article = page.parent == copies.NOTEBOOKS and page.stem in PAPERS
    return f"{PAPERS[page.stem]} <{name}>" if is_article else name


def table_of_contents(contents: dict[str, list[Path]]) -> str:
    text = ""
    for caption, pages in contents.items():
        names = "\n".join(entry(page) for page in pages)
        text += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{names}\n```\n"
    return text


def texts(notebook: nbformat.NotebookNode) -> Iterator[str]:
    """Yield the Markdown that a notebook shows."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield cell.source
        for output in cell.get("outputs", []):
            yield output.get("data", {}).get("text/markdown", "")


def copy_linked(page: Path, text: str, stage: Path) -> None:
    """Copy the pictures, tables and source files that a page links to. Sphinx reports any that is missing."""
    for link in LINK.findall(text):
        file = Path(os.path.normpath(page.parent / link))
        if link.startswith("/") or not file.is_file() or file.suffix == ".ipynb":
            continue
        (stage / file).parent.mkdir(parents=True, exist_ok=True)
        if file.suffix == ".go":
            listing = LISTING.format(name=file.as_posix(), code=file.read_text(encoding="utf-8"))
            (stage / f"{file}.md").write_text(listing, encoding="utf-8")
        else:
            shutil.copyfile(file, stage / file)


def attachment(notebook: Path, name: str) -> str:
    """Return the file, beside a notebook, that holds one of its attachments."""
    return f"{notebook.stem}-{name}"


def copy_notebook(page: Path, stage: Path) -> str:
    """Write the copy that readers download, which holds no solution, and return its Markdown."""
    notebook = copies.student_copy(page)
    nbformat.write(notebook, stage / page)
    for cell in notebook.cells:
        for name, forms in cell.get("attachments", {}).items():
            (stage / page).with_name(attachment(page, name)).write_bytes(base64.b64decode(forms["image/png"]))
    return "\n".join(texts(notebook))


def gather(stage: Path) -> None:
    readme = Path("README.md").read_text(encoding="utf-8")
    contents = parts(readme)
    stage.mkdir()
    (stage / "index.md").write_text(readme + table_of_contents(contents), encoding="utf-8")
    copy_linked(Path("README.md"), readme, stage)
    for page in (page for pages in contents.values() for page in pages):
        (stage / page).parent.mkdir(parents=True, exist_ok=True)
        if page.suffix == ".ipynb":
            text = copy_notebook(page, stage)
        else:
            text = page.read_text(encoding="utf-8")
            shutil.copyfile(page, stage / page)
        copy_linked(page, text, stage)
    (stage / "README.md").unlink(missing_ok=True)  # It is the index.
