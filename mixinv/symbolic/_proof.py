"""Two symbolic tests. True means shown; False means wrong, or beyond SymPy."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp

from ._counterexample import exactly
from ._normal import G, Phi, Phibar, in_density_and_tail, phi, written_out

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive")
_SMOOTH = (
    sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan,
    sp.erf, sp.erfc, G, Phi, Phibar, phi,
)  # fmt: skip
_MOST_OPERATIONS = 40  # in an expression whose slopes are worth trying


def identical(left: Any, right: Any) -> bool:
    """Whether the difference simplifies to zero. Matrices are compared entry by entry.

    >>> x = sp.Symbol("x", positive=True)
    >>> identical(sp.sqrt(1 + x**2) - x, 1 / (sp.sqrt(1 + x**2) + x)), identical(x, x**2)
    (True, False)
    """
    difference = sp.sympify(left - right)
    if isinstance(difference, sp.MatrixBase):
        return all(identical(entry, 0) for entry in difference)
    if _plainly_not_zero(difference):
        return False
    difference = in_density_and_tail(difference)
    # Clearing denominators settles most cases, and far sooner than `simplify`.
    numerator, denominator = sp.fraction(sp.together(difference))
    if sp.expand(numerator) == 0:
        return bool(sp.expand(denominator) != 0)
    return any(sp.simplify(form) == 0 for form in (difference, written_out(difference)))


def _plainly_not_zero(difference: sp.Expr) -> bool:
    """Try one point first, since SymPy can spend minutes on a long identity that is false."""
    symbols = sorted(difference.free_symbols, key=str)
    if any(x.is_integer or x.is_positive is False for x in symbols):
        return False
    if not all(x.is_Atom or isinstance(x, _SMOOTH) for x in sp.preorder_traversal(difference)):
        return False
    point = {x: (n + 2) / (n + 3.7) for n, x in enumerate(symbols)}
    terms = [exactly(x, point) for x in sp.Add.make_args(difference)]
    if not all(term.is_real for term in terms):
        return False
    return bool(abs(sum(terms)) > 1e-9 * (1 + sum(map(abs, terms))))


def has_sign(
    expression: sp.Expr, sign: str, *, writing: Mapping[sp.Expr, sp.Expr] | None = None
) -> bool:
    """Whether the sign follows from the signs of its factors and terms, or from its slope.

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
    if any(getattr(rewrite(expression), f"is_{sign}") for rewrite in rewritings):
        return True
    rising = expression if sign in ("positive", "nonnegative") else -expression
    is_short = sp.count_ops(expression) <= _MOST_OPERATIONS
    return is_short and _rises_from_zero(rising, strictly="non" not in sign, depth=2)


def _evident(expression: sp.Expr, sign: str) -> bool:
    return bool(getattr(expression, f"is_{sign}") or getattr(sp.factor(expression), f"is_{sign}"))


def _rises_from_zero(expression: sp.Expr, *, strictly: bool, depth: int) -> bool:
    """As exp(t) − 1 is positive for t > 0: it starts at 0, and its slope is positive."""
    if _evident(expression, "positive" if strictly else "nonnegative"):
        return True
    for t in sorted(expression.free_symbols, key=str) if depth else ():
        start = expression.subs(t, 0)
        if t.is_nonnegative and start.is_finite and _evident(start, "nonnegative"):
            must_rise = strictly and not _evident(start, "positive")
            if (
                (t.is_positive or not must_rise)
                and is_smooth(expression, [t], _evident)
                and _rises_from_zero(expression.diff(t), strictly=must_rise, depth=depth - 1)
            ):
                return True
    return False


def is_smooth(
    part: sp.Expr, symbols: Sequence[sp.Symbol], shown: Callable[[sp.Expr, str], bool]
) -> bool:
    """Slopes say nothing across a kink or a pole. `shown` tests the sign of a base."""
    if part.is_Symbol or not part.has(*symbols):
        return True
    if not isinstance(part, _SMOOTH):
        return False
    if isinstance(part, sp.log) or (part.is_Pow and not (part.exp.is_Integer and part.exp > 0)):
        ways = (1, -1) if part.is_Pow and part.exp.is_Integer else (1,)
        if not any(shown(way * part.args[0], "positive") for way in ways):
            return False
    return all(is_smooth(inner, symbols, shown) for inner in part.args)
