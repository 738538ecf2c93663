"""Compares a typed display with what the page's code computed, at a few seeded points."""

import random
import re
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp

from mixinv.symbolic import symbols
from mixinv.symbolic._counterexample import exactly

from . import Display
from .tex import Reader, Tokens, statements, tokens

_POINTS = 4
_MIRRORED = {"==": "==", "<": ">", ">": "<", "<=": ">=", ">=": "<="}


class DisplayError(AssertionError):
    """What is shown is not what was computed."""


def _sample(symbol: Any, draws: random.Random) -> float:
    if symbol.is_integer:
        return draws.randint(2, 7)
    # Below 1, so that a share is a share. Analytic formulas that agree here agree everywhere.
    return draws.uniform(0.1, 0.9) * (-1 if symbol.is_nonpositive else 1)


def _differ(typed: Any, computed: Any, rtol: float) -> str:
    sides = [sp.sympify(x) for x in (typed, computed)]
    letters = sorted({x for side in sides for x in side.free_symbols}, key=sp.default_sort_key)
    draws = random.Random(0)
    for _ in range(_POINTS if letters else 1):
        point = {letter: _sample(letter, draws) for letter in letters}
        a, b = (complex(exactly(x, point, digits=20)) for x in sides)
        if not abs(a - b) <= rtol * max(abs(a), abs(b)) + 1e-13:
            return f"the display gives {a.real:.9g} where the code gives {b.real:.9g}"
    return ""


def _variable(name: str, page: dict[str, Any]) -> Any:
    r"""The page's variable of that name: mu for \mu, A0 or A_0 for A_0, pi_bar for \bar\pi."""
    plain = re.sub(r"\\(?:mathrm|mathcal|text)|[{}]", "", name).replace("^*", "_star")
    plain = re.sub(r"\\(bar|hat|tilde)(.*)", r"\2_\1", plain).replace("\\", "")
    plain = {"varepsilon": "epsilon", "lambda": "lam"}.get(plain, plain)
    for value in map(page.get, (plain, plain.replace("_", ""))):
        if isinstance(value, Real | sp.Expr):
            return sp.sympify(value)
    return None


def _expectations(*expected: Any, where: Any = None, rtol: float = 1e-7) -> Any:
    return expected, where or {}, rtol


def _pairs(sides: list[Tokens], relations: list[str], expected: Any) -> list[tuple[Tokens, Any]]:
    """Each side that is to be compared, with what it should equal."""
    if isinstance(expected, sp.Rel):
        mirrored = expected.rel_op != "==" and relations[-1:] == [_MIRRORED[expected.rel_op]]
        expected = expected.reversed if mirrored else expected
        before = [x for relation in relations[:-1] for x in (None, relation)]
        expected = [*before, expected.lhs, expected.rel_op, expected.rhs]
    if not isinstance(expected, list):
        if isinstance(expected, bool | np.bool_) or set(relations) - {"==", "~"}:
            raise DisplayError('an inequality needs a SymPy relation or a list: [a, "<=", b]')
        return [(side, expected) for side in sides[1:] or sides]
    if expected[1::2] != relations or len(expected[::2]) != len(sides):
        raise DisplayError(f"it shows {relations}, where the code has {expected[1::2]}")
    return [(side, x) for side, x in zip(sides, expected[::2], strict=True) if x is not None]


def compare(display: Display, page: dict[str, Any]) -> None:
    """Raises NameError if the page has not yet defined something that the comparison needs."""
    names = {"sp": sp, "sym": symbols, **page, "_expectations": _expectations}
    expected, where, rtol = eval(f"_expectations({display.expected})", names)
    shown = statements(display.tex)
    if len(shown) != len(expected) or all(x is None for x in expected):
        listed = "; ".join(" | ".join(map(" ".join, sides)) for sides, _ in shown)
        raise DisplayError(f"give a value, or None, for each of {len(shown)} statements: {listed}")
    pairs = [
        pair
        for statement, wanted in zip(shown, expected, strict=True)
        if wanted is not None
        for pair in _pairs(*statement, wanted)
    ]
    values = [*(value for _, value in pairs), *where.values()]
    letters = {x for value in values if isinstance(value, sp.Basic) for x in value.free_symbols}
    meanings = {tokens(sp.latex(x)): x for x in letters}
    meanings |= {tokens(tex): value for tex, value in where.items()}
    for side, value in pairs:
        typed = Reader(side, meanings, lambda name: _variable(name, page)).read()
        if difference := _differ(typed, value, rtol):
            raise DisplayError(f"in {' '.join(side)}, {difference}")
