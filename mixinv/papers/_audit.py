"""Compare every printed result with its recomputation, and give each a verdict.

`printed/<paper>.csv` holds the paper's digits. `_recompute/<paper>.py` computes the same cells
from the paper's inputs and never sees that file. The two meet only here.
"""

import math
from decimal import Decimal
from functools import cache
from importlib import import_module, resources
from typing import NamedTuple

import pandas as pd

PAPERS = {
    "ouyang-chuang-2000": "Ouyang and Chuang 2000",
    "ouyang-chuang-2001": "Ouyang and Chuang 2001",
    "wu-tsai-2001": "Wu and Tsai 2001",
    "el-wakeel-fergany-2013": "El-Wakeel and Fergany 2013",
    "sinha-2015": "Sinha 2015",
}
VERDICTS = ("reproduced", "close", "erratum", "not-reproducible")
CLOSE = 0.005

# Where a number stands: its table, row and column.
Cell = tuple[str, str, str]


class Result(NamedTuple):
    """One recomputed cell."""

    recomputed: float  # by the paper's own conventions
    exact: float  # the same model, with no rounding on the way
    note: str = ""  # the convention used, or a remark that holds whatever the verdict
    cause: str = ""  # why the printed value may be a little off; "close" needs one
    erratum: str = ""  # the slip, where the paper contradicts itself
    assumed: bool = False  # rests on inputs that the paper omits, so agreement would be chance


def judge(printed: str, result: Result) -> tuple[str, str]:
    """The verdict on one printed number, and its note."""
    last_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    gap = abs(result.recomputed - float(printed))
    if not math.isfinite(gap + result.exact):
        raise ValueError(f"the recomputation of {printed} is not a finite number: {result}")
    if gap <= last_digit * (1 + 1e-9) and not result.assumed:
        return "reproduced", result.note
    if result.erratum:
        return "erratum", result.erratum
    note = " ".join(filter(None, [result.note, result.cause]))
    if gap <= CLOSE * abs(float(printed)) and result.cause and not result.assumed:
        return "close", note
    return "not-reproducible", note or "No cause found."


@cache
def _audit_one(paper: str) -> pd.DataFrame:
    with (resources.files(__package__) / "printed" / f"{paper}.csv").open("rb") as file:
        printed = pd.read_csv(file, dtype=str, keep_default_na=False, encoding="utf-8")
    results = import_module(f"{__package__}._recompute.{paper.replace('-', '_')}").results()
    cells = list(zip(printed["table"], printed["row"], printed["column"], strict=True))
    if sorted(cells) != sorted(results):
        raise ValueError(
            f"{paper}: cells repeated or on one side only: {set(cells) ^ set(results)}"
        )
    ordered = [results[cell] for cell in cells]
    verdicts, notes = zip(*map(judge, printed["printed"], ordered), strict=True)
    printed.insert(0, "paper", paper)
    return printed.assign(
        recomputed=[float(result.recomputed) for result in ordered],
        exact=[float(result.exact) for result in ordered],
        verdict=list(verdicts),
        note=list(notes),
    )


def audit(paper: str | None = None) -> pd.DataFrame:
    """One row for each result that a paper prints, for one paper or for all five.

    The columns are ``paper``, ``table``, ``row``, ``column``, ``printed`` (text, with the
    paper's digits), ``recomputed`` (by the paper's conventions), ``exact`` (with no rounding on
    the way), ``verdict`` and ``note``.
    """
    if paper is not None and paper not in PAPERS:
        raise ValueError(f"paper must be one of {', '.join(PAPERS)}, not {paper!r}")
    return pd.concat(map(_audit_one, [paper] if paper else PAPERS), ignore_index=True)


def scorecard(paper: str | None = None) -> pd.DataFrame:
    """How many printed results got each verdict, with a row for each paper."""
    rows = audit(paper)
    counts = pd.crosstab(rows["paper"], rows["verdict"])
    counts = counts.reindex(index=rows["paper"].unique(), columns=VERDICTS, fill_value=0)
    counts.insert(0, "results", counts.sum(axis=1))
    return counts.rename_axis(index="paper", columns=None)
