"""Verdicts on curvature, and the KKT conditions."""

import pytest
import sympy as sp

import mixinv as mi
from mixinv.symbolic import G, Model, Phibar, crashing_cost, identical, phi, scarf_loss
from mixinv.symbolic.symbols import A, D, L, Q, beta, epsilon, h, k, lam, s

x, y = sp.symbols("x y")
BOX = {x: (-1, 2), y: (1, 3)}
COST = A * D / Q + h * (Q / 2 + k * s + (1 - beta) * s * G(k))
PARTS = mi.CrashableLeadTime([16, 20, 20], [9, 6, 6], [5.0, 0.4, 1.2])


@pytest.mark.parametrize(
    "cost, verdict",
    [
        (x**2 / y, "proved"),
        (x**2 + y**2 + 2 * x * y, "proved"),
        (y**-0.123 + sp.exp(0.37 * x), "proved"),
        ((x + 1) ** 3 - sp.log(y), "proved"),
        (scarf_loss(x), "proved"),
        (3 * sp.Max(x**2, y) + abs(x - y) - sp.Min(x, 1), "proved"),
        (x**2 - x**3 / 10 + abs(x - y), "proved"),  # only with its first two terms together
        (x**2 + y**2 + 2.0001 * x * y, "false"),
        (x**3, "false"),
        (1 / x**2, "false"),
        (sp.Min(x**2, 1), "false"),
        (sp.floor(x), "false"),
        (x**2 / beta, "proved"),
        (x**2 * (2 * sp.sign(beta) - 1), "not settled"),  # false only at β = 0
        (sp.Piecewise((x**2, x > -1), (0, True)), "not settled"),  # false only on a bound
        (sp.gamma(y), "not settled"),
        # False, but only within a millionth of one point, or by less than floats can show.
        (x**2 + sp.exp(-1e14 * (x - 0.123456) ** 2), "not settled"),
        (y**2 - 1e-30 * x**2, "not settled"),
    ],
)
def test_the_three_verdicts_are_kept_apart(cost, verdict):
    found = Model(cost, BOX).convex()
    assert found.verdict == Model(-cost, BOX).concave().verdict == verdict
    assert verdict in repr(found)
    if verdict == "false":
        assert cost.subs(found.point) > sum(cost.subs(end) for end in found.chord) / 2
        assert all(BOX[z][0] <= end[z] <= BOX[z][1] for end in found.chord for z in BOX)


def test_a_verdict_covers_every_value_that_is_not_ruled_out():
    model = Model(COST, {Q: (0, None), k: (None, None)})
    assert model.convex().point[beta] > 1
    assert model.convex(Q).verdict == "proved"
    assert model.convex(within={beta: (0, 1)}).verdict == "proved"
    assert model.convex(values={beta: 0.5}).verdict == "proved"
    with pytest.raises(TypeError, match="three verdicts"):
        bool(model.convex(Q))
    with pytest.raises(ValueError, match="h is not among the decisions"):
        model.convex(h)


def test_the_cost_is_concave_in_the_lead_time_only_between_breakpoints():
    model = Model(crashing_cost(PARTS) * D / Q + h * sp.sqrt(L), {L: (3, 8)})
    assert model.concave(within={L: (4, 6)}).verdict == "proved"
    assert model.concave().verdict == "false"


def test_the_crashing_cost_is_that_of_the_2000_paper():
    found = [float(crashing_cost(PARTS).subs(L, weeks)) for weeks in (8, 6, 5, 4, 3)]
    assert found == pytest.approx([0, 5.6, 14, 22.4, 57.4])
    assert crashing_cost(PARTS).subs(L, 8 + 1e-14) == 0
    assert crashing_cost(mi.CrashableLeadTime([7], [7], [1])) == 0


def test_the_kkt_conditions_are_those_of_the_2000_paper():
    conditions = Model(COST, {Q: (1, 999), k: (-2, 5)}, [epsilon * Q >= s * G(k)]).kkt()
    assert identical(conditions.stationarity[Q], h / 2 - A * D / Q**2 - lam * epsilon)
    (price,) = sp.solve(conditions.stationarity[k], lam)
    assert identical(price, h * (1 / Phibar(k) - 1 + beta))
    assert r"\lambda\,g &= 0" in conditions._repr_latex_()


def test_an_equation_has_a_free_multiplier_and_a_step_has_no_slope():
    cost = x * sp.ceiling(x) + lam * y
    conditions = Model(cost, BOX, [sp.Eq(phi(x), y)], whole=[y]).kkt()
    (price,) = conditions.multipliers
    assert price.name != lam.name and price.is_nonnegative is None
    assert conditions.stationarity == {x: sp.ceiling(x) - price * x * phi(x)}
