"""A file of items to a file of policies, a block of rows at a time.

The rows are read twice. The first pass finds whatever makes the file unusable, before anything
is written, and settles the decimal mark. The second solves. Memory holds the file's bytes and
one block.
"""

import io
import os
import shutil
import stat
import sys
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from .delimited import read_delimited, write_csv
from .headings import Layout, read_headings
from .inputs import Inputs
from .numbers import count_marks, decimal_mark
from .policies import solve_rows
from .sheet import MOST_BYTES, Sheet, progress_bar, too_large

STANDARD_STREAM = "-"
_BYTES_AT_ONCE = 1 << 20
_CELLS_AT_ONCE = 2_000_000
_ROWS_AT_ONCE = 65_536
_NOT_TABLES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "a compressed file",
    b"%PDF": "a PDF",
}


@dataclass
class Tally:
    items: int = 0
    unsolved: int = 0
    not_simulated: int = 0


@dataclass
class _Survey:
    """What the first pass finds."""

    votes: Counter[str] = field(default_factory=Counter)
    lengths: Counter[int] = field(default_factory=Counter)  # rows, by their number of cells
    filled: set[int] = field(default_factory=set)  # columns with no heading that hold something


def solve_file(
    source: str,
    target: str,
    *,
    tell: Callable[[str], None],
    simulate: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet_name: str | None = None,
) -> Tally:
    """`tell` is given each remark for the user. Raises ValueError or OSError if unusable."""
    _check_target(source, target)
    with _replacing(target) as output:
        sheet = _read(source, encoding, sheet_name)
        survey = _survey(sheet)
        kept = [at for at, x in enumerate(sheet.headings) if x.strip() or at in survey.filled]
        layout = read_headings([sheet.headings[at].strip() or f"column_{at + 1}" for at in kept])
        write = _writer(target, survey.lengths.total())
        for remark in _remarks(sheet, survey, layout):
            tell(remark)
        tally = Tally()

        def solved_blocks() -> Iterator[pd.DataFrame]:
            mark = decimal or decimal_mark(survey.votes)
            with progress_bar("Solving", survey.lengths.total()) as bar:
                for rows in _blocks(sheet):
                    frame = _frame(rows, len(sheet.headings)).iloc[:, kept]
                    inputs = Inputs(frame, layout, mark)
                    for at, cause in _overlong(rows, sheet, survey).items():
                        inputs.faults[at] = [cause]
                    policies = solve_rows(
                        frame, layout, inputs,
                        simulate=simulate, first_label=tally.items + 1, advance=bar.update,
                    )  # fmt: skip
                    solved = policies["status"] == "ok"
                    tally.items += len(policies)
                    tally.unsolved += int((~solved).sum())
                    if simulate:
                        tally.not_simulated += policies["simulated_fill_rate"][solved].isna().sum()
                    if output.isatty():
                        bar.clear()
                    yield policies

        write(solved_blocks(), output)
    return tally


def _read(source: str, encoding: str | None, sheet_name: str | None) -> Sheet:
    with nullcontext(sys.stdin.buffer) if source == STANDARD_STREAM else open(source, "rb") as file:
        if source != STANDARD_STREAM and os.path.getsize(source) > MOST_BYTES:
            raise ValueError(too_large("the file"))
        # A pipe has no size to ask for, and one read of the limit would reserve all of it.
        received = io.BytesIO()
        while received.write(file.read(_BYTES_AT_ONCE)):
            if received.tell() > MOST_BYTES:
                raise ValueError(too_large("the input"))
    data = received.getvalue()
    for signature, kind in _NOT_TABLES.items():
        if data.startswith(signature):
            raise ValueError(f"this is {kind}: save the table as CSV or plain .xlsx")
    if data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook  # openpyxl is slow to load

        return read_workbook(data, sheet_name)
    if sheet_name is not None:
        raise ValueError("--sheet is for workbooks, and this is a text file")
    return read_delimited(data, encoding)


def _blocks(sheet: Sheet) -> Iterator[list[list[Any]]]:
    rows, size = sheet.rows(), min(_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(sheet.headings) + 1)
    while block := list(islice(rows, size)):
        yield block


def _frame(rows: list[list[Any]], width: int) -> pd.DataFrame:
    even = [row if len(row) == width else (row + [""] * width)[:width] for row in rows]
    return pd.DataFrame(np.array(even, dtype=object), dtype=object)


def _survey(sheet: Sheet) -> _Survey:
    numeric = read_headings([heading.strip() for heading in sheet.headings]).numbers.values()
    unnamed = [at for at, heading in enumerate(sheet.headings) if not heading.strip()]
    # Commas between the cells are themselves a sign of decimal points.
    survey = _Survey(votes=Counter("." if sheet.delimiter == "," else ""))
    with progress_bar("Reading", sheet.expected_rows) as bar:
        for rows in _blocks(sheet):
            frame = _frame(rows, len(sheet.headings))
            survey.votes += count_marks(frame[at] for at in numeric)
            survey.lengths.update(map(len, rows))
            survey.filled.update(at for at in unnamed if "".join(map(str, frame[at])).strip())
            bar.update(len(rows))
    if not survey.lengths:
        raise ValueError("there are headings, but no items below them")
    return survey


def _overlong(rows: list[list[Any]], sheet: Sheet, survey: _Survey) -> dict[int, str]:
    """Rows whose cells have probably slipped to the right, and what to say about each."""
    width = len(sheet.headings)
    # Some programs end every row with a delimiter. On one row alone it is a sign of a slip.
    usual = max(width, min(survey.lengths))
    return {
        at: f"the row has {len(row)} cells under {width} headings: put quotation marks round "
        f"any cell that holds {sheet.delimiter!r}, or remove the extra cell"
        for at, row in enumerate(rows)
        if len(row) > width and (len(row) > usual or "".join(row[width:]).strip())
    }


def _remarks(sheet: Sheet, survey: _Survey, layout: Layout) -> Iterator[str]:
    yield from sheet.notes
    yield from layout.doubts
    if layout.carried:
        yield f"carried through, not used: {', '.join(map(repr, layout.carried))}"
    named = max(at for at, heading in enumerate(sheet.headings) if heading.strip()) + 1
    if short := sum(count for length, count in survey.lengths.items() if length < named):
        first = next(row for row in sheet.rows() if len(row) < named)
        yield (
            f"rows with fewer cells than headings were read as ending in empty cells: {short:,}, "
            f"of which the first begins {first[0][:40]!r}"
        )


def _writer(target: str, items: int) -> Callable[[Iterator[pd.DataFrame], IO[bytes]], None]:
    if Path(target).suffix.lower() != ".xlsx":
        return write_csv
    from .workbook import MOST_WORKBOOK_ITEMS, write_workbook

    if items > MOST_WORKBOOK_ITEMS:
        raise ValueError(
            f"a workbook holds {MOST_WORKBOOK_ITEMS:,} items, not {items:,}: write CSV"
        )
    return write_workbook


def _check_target(source: str, target: str) -> None:
    if Path(target).suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods"):
        raise ValueError(f"cannot write {target}: the output is CSV, or a workbook ending in .xlsx")
    try:
        read = os.stat(sys.stdin.fileno() if source == STANDARD_STREAM else source)
        written = os.stat(sys.stdout.fileno() if target == STANDARD_STREAM else target)
    except OSError:
        return  # a file that is not there cannot be overwritten
    if stat.S_ISREG(read.st_mode) and os.path.samestat(read, written):
        raise ValueError("the output would overwrite the input: give it another name")


@contextmanager
def _replacing(target: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of `target` only once it is complete."""
    if target == STANDARD_STREAM:
        yield sys.stdout.buffer
        return
    if os.path.exists(target):
        # Opening to append changes nothing, and fails now if the file is locked or read-only.
        with open(target, "ab") as file:
            if not os.path.isfile(target):  # a pipe or a device cannot be replaced
                yield file
                return
    path = Path(target).resolve()
    draft = path.with_name(f".mixinv-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            yield file
        draft.replace(path)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = target
        raise
    finally:
        if draft.exists():
            draft.unlink()
