"""A chapter's ledger of equations and claims, filled in only by checks that pass."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from .._markdown import Markdown, markdown_table
from ._proof import has_sign, identical


class ClaimError(AssertionError):
    """A check no longer gives the verdict that the chapter states."""


class _Entry(NamedTuple):
    verdict: str
    detail: str
    evidence: str


_MARKS = {"holds": "✓", "holds under a condition": "◐", "fails": "✗"}


class Claims:
    """Runs checks, raises :class:`ClaimError` if one does not pass, and tabulates the rest.

    Every method takes the claim's `label` in the paper, such as ``"(5)"``, and a `statement` in
    Markdown. `provided` names a condition that the claim needs. A notebook shows each verdict
    as it is reached.

    >>> x = sp.Symbol("x", positive=True)
    >>> claims = Claims()
    >>> claims.identity("(1)", "The slope of $x^2$", sp.diff(x**2, x), 2 * x)
    >>> claims.count("holds")
    1
    """

    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], _Entry] = {}

    def identity(
        self, label: str, statement: str, derived: Any, printed: Any, *, provided: str = ""
    ) -> None:
        """The expression derived in the chapter equals the one printed in the paper."""
        self._hold(label, statement, identical(derived, printed), provided, "symbolic identity")

    def sign(
        self,
        label: str,
        statement: str,
        expression: sp.Expr,
        sign: str,
        *,
        writing: Mapping[sp.Expr, sp.Expr] | None = None,
        provided: str = "",
    ) -> None:
        """The expression has this sign, by :func:`has_sign`."""
        passed = has_sign(expression, sign, writing=writing)
        self._hold(label, statement, passed, provided, "symbolic sign")

    def numeric(
        self, label: str, statement: str, passed: Any, *, over: str, provided: str = ""
    ) -> None:
        """A numerical check, true at every point of the range that `over` describes."""
        self._hold(label, statement, _all_true(passed), provided, f"numerical check: {over}")

    def follows(
        self, label: str, statement: str, *, premises: Sequence[str], provided: str = ""
    ) -> None:
        """The text argues it from earlier claims, whose labels must be on record as holding."""
        holding = {name for (name, _), entry in self._entries.items() if entry.verdict != "fails"}
        passed = bool(premises) and holding.issuperset(premises)
        self._hold(label, statement, passed, provided, f"argued from {', '.join(premises)}")

    def fails(self, label: str, statement: str, counterexample: Any, *, instead: str) -> None:
        """The claim is false: `counterexample` is true, and `instead` corrects the statement."""
        entry = _Entry("fails", instead, "counterexample")
        self._record(label, statement, _all_true(counterexample), entry)

    def count(self, verdict: str) -> int:
        """How many claims are ``"holds"``, ``"holds under a condition"`` or ``"fails"``."""
        if verdict not in _MARKS:
            raise ValueError(f"verdict must be one of {', '.join(_MARKS)}, not {verdict!r}")
        return sum(entry.verdict == verdict for entry in self._entries.values())

    def table(self) -> Markdown:
        """Every claim in the order checked, with its verdict and the kind of evidence."""
        rows = [
            [label, statement, _verdict_text(entry), entry.evidence]
            for (label, statement), entry in self._entries.items()
        ]
        tally = "; ".join(f"{mark} {name}: {self.count(name)}" for name, mark in _MARKS.items())
        body = markdown_table(["Where", "Claim", "Verdict", "Evidence"], rows, [False] * 4)
        return Markdown(f"{body}\n\n{tally}.")

    def _hold(self, label: str, statement: str, passed: bool, provided: str, evidence: str) -> None:
        verdict = "holds under a condition" if provided else "holds"
        self._record(label, statement, passed, _Entry(verdict, provided, evidence))

    def _record(self, label: str, statement: str, passed: bool, entry: _Entry) -> None:
        if not passed:
            self._entries.pop((label, statement), None)
            raise ClaimError(
                f"{label} {statement}: the verdict '{entry.verdict}' was not confirmed "
                f"({entry.evidence})"
            )
        self._entries[label, statement] = entry
        # In the running text, say so when the evidence is weaker than algebra.
        weaker = entry.evidence.startswith(("numerical", "argued"))
        evidence = f" ({entry.evidence[0].upper()}{entry.evidence[1:]}.)" if weaker else ""
        Markdown(f"**{label}** {statement.rstrip('.')}. {_verdict_text(entry)}{evidence}").show()


def _verdict_text(entry: _Entry) -> str:
    mark, detail = _MARKS[entry.verdict], entry.detail.rstrip(".")
    if entry.verdict == "fails":
        return f"{mark} **Fails.** {detail}."
    return f"{mark} **Holds if** {detail}." if detail else f"{mark} Holds."


def _all_true(passed: Any) -> bool:
    """Refuses numbers and empty arrays, which would pass without having tested anything."""
    flags = np.asarray(bool(passed) if passed is sp.true or passed is sp.false else passed)
    if flags.dtype != bool or flags.size == 0:
        raise TypeError(f"a check must be one or more booleans, not {passed!r}")
    return bool(flags.all())
