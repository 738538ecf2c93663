"""Two symbolic tests. True means shown; False means wrong, or beyond SymPy."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from ._normal import in_density_and_tail, written_out

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive")


def identical(left: Any, right: Any) -> bool:
    """Whether the difference simplifies to zero. Matrices are compared entry by entry.

    >>> x = sp.Symbol("x", positive=True)
    >>> identical(sp.sqrt(1 + x**2) - x, 1 / (sp.sqrt(1 + x**2) + x)), identical(x, x**2)
    (True, False)
    """
    difference = sp.sympify(left - right)
    if isinstance(difference, sp.MatrixBase):
        return all(identical(entry, 0) for entry in difference)
    difference = in_density_and_tail(difference)
    # Clearing denominators settles most cases, and far sooner than `simplify`.
    numerator, denominator = sp.fraction(sp.together(difference))
    if sp.expand(numerator) == 0:
        return bool(sp.expand(denominator) != 0)
    return any(sp.simplify(form) == 0 for form in (difference, written_out(difference)))


def has_sign(
    expression: sp.Expr, sign: str, *, writing: Mapping[sp.Expr, sp.Expr] | None = None
) -> bool:
    """Whether the sign follows from the signs of the expression's factors and terms.

    Parameters
    ----------
    sign
        ``"positive"``, ``"negative"``, ``"nonnegative"`` or ``"nonpositive"``.
    writing
        Substitutions that state assumptions, such as ``{beta: 1 / (1 + t)}`` with ``t``
        nonnegative for :math:`0 < \\beta \\le 1`.

    Examples
    --------
    >>> x, t = sp.Symbol("x", real=True), sp.Symbol("t", positive=True)
    >>> has_sign(x**2 - 1, "positive"), has_sign(x**2 - 1, "positive", writing={x: 1 + t})
    (False, True)
    """
    if sign not in _SIGNS:
        raise ValueError(f"sign must be one of {', '.join(_SIGNS)}, not {sign!r}")
    expression = sp.sympify(expression).subs(writing or {})
    rewritings = (lambda form: form, sp.factor, sp.expand, sp.simplify)
    return any(getattr(rewrite(expression), f"is_{sign}") for rewrite in rewritings)
