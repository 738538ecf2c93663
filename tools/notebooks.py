"""Rewrite the stored notebooks from their Markdown: `python tools/notebooks.py [PAGE.md ...]`."""

import json
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

BOOK = Path(__file__).resolve().parents[1] / "book"


def executable_pages() -> list[Path]:
    pages = sorted(BOOK.glob("*.md"))
    return [page for page in pages if "{code-cell}" in page.read_text(encoding="utf-8")]


def execute(notebook: Any) -> None:
    """Run the cells, and keep the value of each `{eval}` in the prose, in order, as metadata."""
    cells, probes = notebook.cells, []
    notebook.cells = []
    for cell in cells:
        notebook.cells.append(cell)
        if expressions := re.findall(r"\{eval\}`([^`]+)`", cell.source):
            values = f"[str(x) for x in [{', '.join(expressions)}]]"
            probes.append(new_code_cell(f"print(__import__('json').dumps({values}))"))
            notebook.cells.append(probes[-1])
    resources = {"metadata": {"path": BOOK}}
    NotebookClient(notebook, timeout=300, record_timing=False, resources=resources).execute()
    printed = ("".join(output.text for output in probe.outputs) for probe in probes)
    notebook.metadata.prose_values = [value for text in printed for value in json.loads(text)]
    notebook.cells = cells
    for count, cell in enumerate((cell for cell in cells if cell.cell_type == "code"), start=1):
        for holder in (cell, *cell.outputs):
            if "execution_count" in holder:
                holder.execution_count = count


def refresh(page: Path) -> str:
    started = time.perf_counter()
    notebook = jupytext.read(page)
    execute(notebook)
    # Random ids and the Python version would change the bytes when nothing else has.
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    notebook.metadata.language_info = {"name": "python"}
    notebook.metadata.jupytext.pop("text_representation", None)
    text = nbformat.writes(notebook) + "\n"
    page.with_suffix(".ipynb").write_text(text, encoding="utf-8", newline="\n")
    return f"{page.name}: {time.perf_counter() - started:.0f} s"


if __name__ == "__main__":
    with ProcessPoolExecutor(max_workers=2) as pool:
        for report in pool.map(refresh, list(map(Path, sys.argv[1:])) or executable_pages()):
            print(report)
