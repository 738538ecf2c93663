"""The Karush–Kuhn–Tucker conditions of a model, as expressions and typeset."""

from dataclasses import dataclass

import sympy as sp

from .._typeset import Row, aligned, latex
from ..symbols import lam
from .pieces import ROUGH
from .statement import Statement

# These slopes have brackets within brackets, which cannot be read in a phone's short lines.
_LAPTOP_EMS = 38.0


@dataclass(frozen=True, repr=False)
class KKT:
    r"""The conditions at a point that is inside the bounds, and not on a kink.

    Attributes
    ----------
    lagrangian, multipliers
        The cost plus each multiplier times its constraint's excess, and the multipliers' symbols.
    stationarity
        The Lagrangian's slope in each decision that is not whole. It is zero, except that it may
        be positive at the decision's lower bound, and negative at its upper bound.
    excesses
        For each constraint, what must be at most zero; or zero, for an equation.
    """

    lagrangian: sp.Expr
    multipliers: tuple[sp.Symbol, ...]
    stationarity: dict[sp.Symbol, sp.Expr]
    excesses: tuple[sp.Expr, ...]
    _equations: tuple[bool, ...]

    def _repr_latex_(self) -> str:
        rows = [
            Row(rf"\frac{{\partial\mathcal L}}{{\partial {latex(x)}}}", slope, ending=" = 0")
            for x, slope in self.stationarity.items()
        ]
        limits = zip(self.multipliers, self.excesses, self._equations, strict=True)
        for n, (price, excess, is_equation) in enumerate(limits, 1):
            name = "g" if len(self.excesses) == 1 else f"g_{{{n}}}"
            rows.append(Row(name, excess, ending=" = 0" if is_equation else r" \le 0"))
            if not is_equation:
                rows += [Row(latex(price), 0, relation=r"\ge"), Row(rf"{latex(price)}\,{name}", 0)]
        return f"$${aligned(rows, _LAPTOP_EMS)}$$"

    def __repr__(self) -> str:
        lines = [f"{slope} = 0" for slope in self.stationarity.values()]
        for price, excess, is_equation in zip(
            self.multipliers, self.excesses, self._equations, strict=True
        ):
            slackness = f"{excess} <= 0, {price} >= 0, {price * excess} = 0"
            lines.append(f"{excess} = 0" if is_equation else slackness)
        return "\n".join(lines)


def conditions(statement: Statement) -> KKT:
    constraints = statement.constraints
    taken = {x.name for x in (*statement.parameters, *statement.bounds)}
    labels = (
        [lam.name]
        if len(constraints) == 1
        else [f"lambda_{n + 1}" for n in range(len(constraints))]
    )
    multipliers = []
    for label, constraint in zip(labels, constraints, strict=True):
        while label in taken:
            label += "^*"
        sign = {"real": True} if constraint.equality else {"nonnegative": True}
        multipliers.append(sp.Symbol(label, **sign))
    excesses = tuple(each.excess for each in constraints)
    lagrangian = statement.cost + sum(m * g for m, g in zip(multipliers, excesses, strict=True))
    slopes = {
        x: _slope(lagrangian, x)
        for x, (low, high) in statement.bounds.items()
        if x not in statement.whole and low != high
    }
    equations = tuple(each.equality for each in constraints)
    return KKT(lagrangian, tuple(multipliers), slopes, excesses, equations)


def _slope(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Between its jumps, a step function is a constant."""
    if not expression.has(*ROUGH):
        return expression.diff(x)
    real = x if x.is_real else sp.Dummy(real=True)
    expression = expression.xreplace({x: real}).replace(sp.frac, lambda u: u - sp.floor(u))
    expression = expression.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))
    steps = expression.atoms(sp.floor, sp.ceiling, sp.sign, sp.Heaviside)
    held = {step: sp.Dummy(real=True) for step in steps}
    slope = expression.xreplace(held).diff(real)
    return slope.xreplace({name: step for step, name in held.items()}).xreplace({real: x})
