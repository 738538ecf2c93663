"""What the readers of both kinds of file hand over, and the limits that they share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

from tqdm import tqdm

MOST_LINES = 10_000_000
MOST_BYTES = 1_000_000_000
TITLE_ROWS = 100  # how far down the headings may stand, not counting empty rows


@dataclass(frozen=True)
class Sheet:
    """A file's headings, and a way to go through the rows below them as often as needed."""

    headings: list[str]
    rows: Callable[[], Iterator[list[Any]]]  # without the empty ones
    expected_rows: int
    delimiter: str = ""  # none in a workbook
    notes: list[str] = field(default_factory=list)


def too_large(what: str) -> str:
    return (
        f"{what} is past the limit of {MOST_LINES:,} lines and {MOST_BYTES / 1e9:g} GB: "
        "split it into smaller files"
    )


def progress_bar(doing: str, rows: int | None) -> "tqdm[NoReturn]":
    """On standard error if that is a terminal; otherwise it shows nothing."""
    return tqdm(desc=doing, total=rows, unit=" rows", unit_scale=True, leave=False, disable=None)
