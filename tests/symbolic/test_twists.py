"""`Model` against brute force on twists of the papers' model, and against `mi.solve` on the model.

Set MIXINV_RANDOM_ITEMS to try more items.
"""

import os

import numpy as np
import pytest
import sympy as sp

import mixinv as mi
from benchmarks.twists import NUMPY, TWISTS
from mixinv import symbolic
from mixinv.symbolic import symbols as x

# Found by direct search at each breakpoint.
KNOWN_COSTS = {"patience that decays": 2914.00, "a discount on backorders": 2947.72}


def brute_force(twist):
    """The least cost on a grid, which is drawn again ever more tightly round its best point."""
    limits = np.array(list(twist.bounds.values()), dtype=float)
    count = int(60_000 ** (1 / len(limits)))
    (low, high), least = limits.T, np.inf
    for _ in range(25):
        axes = [np.linspace(a, b, count) for a, b in zip(low, high, strict=True)]
        if least == np.inf and len(axes) == 3:  # fine enough to see every jump in Q
            axes[0] = np.linspace(low[0], high[0], 2000)
        axes = [
            a.round() if name in twist.whole.split() else a
            for a, name in zip(axes, twist.bounds, strict=True)
        ]
        cost, *excesses = twist.formulas(NUMPY, *np.meshgrid(*axes, indexing="ij", sparse=True))
        for excess in excesses:
            cost = np.where(excess <= 0, cost, np.inf)
        if cost.min() < least:
            least, place = cost.min(), np.unravel_index(cost.argmin(), cost.shape)
            centre = np.array([axis[n] for axis, n in zip(axes, place, strict=True)])
        low, high = np.clip(centre + np.outer([-0.35, 0.35], high - low), *limits.T)
    return least


@pytest.mark.parametrize("name", TWISTS)
def test_a_twist_agrees_with_brute_force(name):
    twist = TWISTS[name]
    best = twist.model().solve({})
    cost, *excesses = twist.formulas(NUMPY, *best.decisions.values())
    assert best.cost == pytest.approx(cost, rel=1e-12)
    assert max(excesses, default=0) < 1e-8
    assert -1e-11 < brute_force(twist) / best.cost - 1 < 1e-5
    assert best.cost == pytest.approx(KNOWN_COSTS.get(name, cost), abs=0.005)


@pytest.mark.parametrize("seed", range(int(os.environ.get("MIXINV_RANDOM_ITEMS", 4))))
@pytest.mark.slow
def test_a_random_item_agrees_with_the_solver(seed):
    rng = np.random.default_rng(seed)
    draw = rng.uniform
    demand = 10 ** draw(1.5, 6)
    v = {
        x.D: demand, x.sigma: demand / 52 * draw(0.1, 1), x.A0: draw(20, 400),
        x.h: 10 ** draw(-1, 2),
        x.beta: draw(0, 1), x.e: draw(0, 0.3) * rng.integers(2), x.eta: 0.1,
        x.delta: 10 ** draw(-4, -2), x.p: draw(0.1, 0.9), x.xi: draw(-4, 4),
    }  # fmt: skip
    v |= {x.pi: v[x.h] * draw(0, 1) * rng.integers(2), x.pi0: v[x.h] * draw(0, 2) * rng.integers(2)}
    normal_days = draw(10, 25, 3)
    parts = mi.CrashableLeadTime(normal_days, normal_days * draw(0.2, 0.7, 3), draw(0.1, 6, 3))
    shape, loss = [
        ("normal", symbolic.G),
        ("distribution-free", symbolic.scarf_loss),
        (mi.Mixture(v[x.p], v[x.xi]), symbolic.mixture_loss),
    ][seed % 3]
    review, fill_rate = ["continuous", "periodic"][seed % 2], draw(0.9, 0.999)
    item = mi.Item(
        annual_demand=demand, weekly_sd=v[x.sigma], order_cost=v[x.A0], holding_cost=v[x.h],
        backorder_fraction=v[x.beta], order_cost_exponent=v[x.e], shortage_cost=v[x.pi],
        lost_margin=v[x.pi0], capital_rate=v[x.eta], reduction_per_dollar=v[x.delta],
        lead_time=parts, demand=shape, review=review,
    )  # fmt: skip
    policy = mi.solve(item, min_fill_rate=fill_rate)

    weeks = x.L + (52 * x.Q / x.D if review == "periodic" else 0)
    span = tuple(parts.breakpoint_days[[-1, 0]] / 7)
    best = symbolic.Model(
        symbolic.annual_cost(loss=loss, protection_weeks=weeks),
        {x.Q: (0, None), x.k: (None, None), x.L: span, x.A: (0, x.A0)},
        [x.sigma * sp.sqrt(weeks) * loss(x.k) / x.Q <= 1 - fill_rate],
    ).solve(v | {x.C: symbolic.crashing_cost(parts)})
    assert best.cost == pytest.approx(policy.annual_cost, rel=1e-9)
    assert best[x.Q] == pytest.approx(policy.order_quantity, rel=1e-4)
    assert best.multipliers[0] == pytest.approx(policy.multipliers["min_fill_rate"], rel=1e-4)
