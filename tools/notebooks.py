"""Rewrite the stored notebooks from their Markdown: `python tools/notebooks.py [PAGE.md ...]`."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient

BOOK = Path(__file__).resolve().parents[1] / "book"


def executable_pages() -> list[Path]:
    pages = sorted(BOOK.glob("*.md"))
    return [page for page in pages if "{code-cell}" in page.read_text(encoding="utf-8")]


def execute(notebook: Any) -> None:
    resources = {"metadata": {"path": BOOK}}
    NotebookClient(notebook, timeout=300, record_timing=False, resources=resources).execute()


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
