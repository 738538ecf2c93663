"""Each question that predicts a direction is tried on several items, and the algebra is redone."""

from itertools import product
from math import sqrt

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.signal import lfilter
from scipy.stats import norm, poisson

import mixinv as mi
from course.concepts import IDEAS, WRITTEN
from mixinv.dynamic import System
from mixinv.papers import wu_tsai_2001
from tools.pages import chapters

SHOPS = [
    mi.Item(annual_demand=D, weekly_sd=sd, lead_time_days=days, order_cost=A, holding_cost=h)
    for D, sd, days, A, h in [(600, 7, 28, 200, 20), (5200, 30, 14, 80, 4), (260, 4, 42, 90, 30)]
]


def scaled(shop, **factors):
    return shop.replace(**{name: getattr(shop, name) * x for name, x in factors.items()})


def steady(shop):
    return mi.solve(shop.replace(weekly_sd=0))


def eoq(shop):
    return steady(shop).order_quantity


def priced(shop, waiting=0.5):
    return shop.replace(shortage_cost=50, lost_margin=150, backorder_fraction=waiting)


def filling(shop, Q=None):
    return mi.solve(shop, min_fill_rate=0.98, fixed_order_quantity=Q)


def at_95(shop, **more):
    return mi.solve(shop, cycle_service_level=0.95, **more)


def sheet_safety(shop, sd_column):
    row = {name: getattr(shop, name) for name in ("annual_demand", "lead_time_days")}
    row |= {sd_column: shop.weekly_sd, "cycle_service_level": 0.95}
    return mi.solve_table(pd.DataFrame([row]))["safety_stock"][0]


def best_run(shop, rate):
    D, A, h = shop.annual_demand, shop.order_cost, shop.holding_cost
    return minimize_scalar(lambda Q: A * D / Q + h * Q / rate * (rate - D) / 2, bounds=(1, D)).x


def planned(shop, backlog):
    """The order quantity, and the share backordered."""
    D, A, h = shop.annual_demand, shop.order_cost, shop.holding_cost

    def cost(x):
        return A * D / x[0] + x[0] * (h * (1 - x[1]) ** 2 + backlog * x[1] ** 2) / 2

    return minimize(cost, [100, 0.5], method="Nelder-Mead", options={"xatol": 1e-8}).x


def orders_in_best_plan(shop):
    demands = shop.annual_demand * np.array([1, 3, 9, 14, 12, 6, 2]) / 100

    def cost(plan):
        ages = [n - max(j for j in range(n + 1) if plan[j]) for n in range(len(plan))]
        return shop.order_cost * sum(plan) + shop.holding_cost / 12 * (ages @ demands)

    return sum(min(((1, *x) for x in product((0, 1), repeat=6)), key=cost))


def season(shop, under, over):
    mean, s = shop.annual_demand / 4, 2 * shop.weekly_sd
    demand = norm.ppf(np.linspace(0.001, 0.999, 999), mean, s)

    def cost(Q):
        return np.maximum(under * (demand - Q), over * (Q - demand)).mean()

    return minimize_scalar(cost, bounds=(0, 3 * mean)).x


def budgeted(shop, share):
    return mi.solve(shop, holding_budget=share * mi.solve(shop).costs["holding"])


def papers_periodic_fill_rate(shop):
    shop, weeks = shop.replace(review="periodic"), 4 + shop.lead_time_days / 7
    allowed = 0.02 * shop.annual_demand / 52 * weeks

    def at(R):
        return mi.evaluate(shop, review_weeks=4, order_up_to=R)

    return at(brentq(lambda R: at(R).shortage_per_cycle - allowed, 1, 5000)).fill_rate


def mixture_sd(shop, apart):
    mixed = wu_tsai_2001.with_mixture(shop, weight=0.2, separation=apart)
    return mi.evaluate(mixed, order_quantity=eoq(shop), safety_factor=1).safety_stock


def played(shop, like, **changes):
    """The policy that suits `like`, run at `shop`."""
    policy = filling(like, eoq(like))
    rule = {"order_quantity": policy.order_quantity, "reorder_point": policy.reorder_point}
    return mi.evaluate(shop, **rule | changes)


def forecast_error(shop, alpha):
    noise = np.random.default_rng(0).normal(0, shop.weekly_sd, 5000)
    return (noise[1:] - lfilter([alpha], [1, alpha - 1], noise)[:-1]).std()


def shared(shop, others):
    """The shop's stock, when it and `others` like it have the budget that suits it alone."""
    budget = budgeted(priced(shop), 0.9).costs["holding"]
    return mi.solve(priced(shop), holding_budget=budget / (1 + 0.3 * others)).costs["holding"]


def spare(shop, waiting):
    slow = scaled(shop, annual_demand=0.05).replace(demand="poisson", backorder_fraction=waiting)
    level = round(slow.annual_demand * slow.lead_time_days / 364)
    return mi.evaluate(slow, order_quantity=1, reorder_point=level).fill_rate


def lost_sales(shop, lead=2, margin=4, order_cost=0):
    demand = poisson(shop.weekly_sd**0.5)
    return System(demand, lead, holding_cost=1, lost_margin=margin, order_cost=order_cost)


def base_stock_gap(system):
    return system.best("base-stock").cost / system.optimal().cost


# What is asked about, before the change (x = 1) and after it (x = 2).
MEASURES = {
    "eoq-holding": lambda s, x: steady(scaled(s, holding_cost=x)).costs["ordering"],
    "eoq-lead-time": lambda s, x: eoq(scaled(s, lead_time_days=x)),
    "discounts-production": lambda s, x: best_run(s, 2 * x * s.annual_demand),
    "planned-backlog-cost": lambda s, x: planned(s, 60 * x)[0],
    "planned-share": lambda s, x: planned(scaled(s, order_cost=x), 60)[1],
    "changing-scale": lambda s, x: orders_in_best_plan(scaled(s, order_cost=x, holding_cost=x)),
    "probability-tail": lambda s, x: norm.sf(80, 100, 2 * x * s.weekly_sd),
    "safety-fill-rate": lambda s, x: played(s, s, order_quantity=x * eoq(s)).fill_rate,
    "lost-reorder-point": lambda s, x: (
        mi.solve(priced(s, 0.8 / x), fixed_order_quantity=eoq(s)).reorder_point
    ),
    "crashing-same-point": lambda s, x: played(scaled(s, lead_time_days=1 / x), s).costs["holding"],
    "periodic-safety-stock": lambda s, x: (
        (
            at_95(s) if x == 1 else at_95(s.replace(review="periodic"), fixed_review_days=28)
        ).safety_stock
    ),
    "newsvendor-salvage": lambda s, x: season(s, 30, 20 / x),
    "newsvendor-spread": lambda s, x: season(scaled(s, weekly_sd=x), 10, 30),
    "random-mean-demand": lambda s, x: (
        at_95(scaled(s, annual_demand=x).replace(lead_time_sd_days=5)).safety_stock
    ),
    "foundations-tighter": lambda s, x: budgeted(s.replace(weekly_sd=0), 0.9 / x).multipliers[
        "holding_budget"
    ],
    "oc2000-spread": lambda s, x: filling(scaled(s, weekly_sd=x)).order_quantity,
    "oc2000p-lead-time": lambda s, x: papers_periodic_fill_rate(scaled(s, lead_time_days=x)),
    "oc2001-waiting": lambda s, x: (
        mi.evaluate(
            s.replace(backorder_sensitivity=2), order_quantity=eoq(s), safety_factor=x
        ).backorder_fraction
    ),
    "wu-separation": mixture_sd,
    "ew-service": lambda s, x: 1 - budgeted(priced(s), 1 - x / 10).fill_rate,
    "sinha-capital": lambda s, x: (
        filling(s.replace(capital_rate=0.05 * x, reduction_per_dollar=1 / 2000)).order_quantity
    ),
    "one-model-minimum": lambda s, x: filling(s, x * eoq(s)).reorder_point,
    "own-model-constraint": lambda s, x: (
        mi.solve(priced(s), min_order_quantity=x * eoq(s)).annual_cost
    ),
    "simulation-lumps": lambda s, x: (
        played(scaled(s, weekly_sd=x).replace(demand="gamma"), scaled(s, weekly_sd=x)).fill_rate
    ),
    "real-reorder-point": lambda s, x: (
        filling(s.replace(demand="normal" if x == 1 else "gamma"), eoq(s)).reorder_point
    ),
    "exactly-lost": lambda s, x: spare(s, 2 - x),
    "best-margin": lambda s, x: base_stock_gap(lost_sales(s, margin=4 * x**3)),
    "how-good-order-cost": lambda s, x: base_stock_gap(lost_sales(s, 1, 9, 10 * x)),
    "items-wrong-period": lambda s, x: sheet_safety(s, "weekly_sd" if x == 1 else "monthly_sd"),
    "sales-smoothing": lambda s, x: forecast_error(s, 0.1 if x == 1 else 0.5),
    "case-shared-budget": lambda s, x: shared(s, x - 1),
}


@pytest.mark.parametrize("idea", [x for x in IDEAS if x.moves], ids=lambda x: x.name)
def test_it_moves_the_way_that_the_answer_says(idea):
    for shop in SHOPS:
        before, after = (float(MEASURES[idea.name](shop, x)) for x in (1, 2))
        way = "rises" if after > before else "falls"
        assert idea.moves == ("stays" if after == pytest.approx(before, rel=1e-5) else way)
    assert [x.text.split()[1].rstrip(".") for x in idea.choices if x.right] == [idea.moves]


def right(name):
    (idea,) = (x for x in IDEAS if x.name == name)
    return next(x.text for x in idea.choices if x.right)


@pytest.mark.parametrize("shop", SHOPS)
def test_the_other_comparisons_are_as_their_answers_say(shop):
    assert eoq(scaled(shop, annual_demand=4)) == pytest.approx(2 * eoq(shop))
    assert right("eoq-demand") == "It doubles."
    longer = at_95(scaled(shop, lead_time_days=4)).safety_stock
    assert longer == pytest.approx(2 * at_95(shop).safety_stock)
    assert right("safety-lead-time") == "It must double."
    assert mi.solve(priced(shop)).order_quantity > eoq(shop)
    assert right("lost-quantity") == "It is larger."
    assert played(shop, shop.replace(demand="distribution-free")).fill_rate > 0.98
    assert right("foundations-scarf") == "More than 98%"
    mixed = wu_tsai_2001.with_mixture(shop, weight=0.1, separation=4)
    found = mi.evaluate(mixed, order_quantity=eoq(shop), safety_factor=norm.isf(0.01))
    assert found.stockout_probability > 0.01 and right("wu-normal-fit") == "More than 1%"


def test_the_algebra_of_the_model_answers():
    A, D, h, Q, B, b, F, p, xi, theta, lam, e = sp.symbols("A D h Q B b F p x t l e", positive=True)
    bracket, beta = h * F**2 + b * (1 - F) ** 2, 1 / (1 + p * B)
    invested = theta * sp.log(A * D / (theta * Q)) + theta + h * Q / 2
    for zero in (
        bracket.diff(F).subs(F, b / (h + b)),
        bracket.subs(F, b / (h + b)) - h * b / (h + b),
        ((1 - beta) * B).diff(B) - (1 - beta**2),
        p * (1 + (1 - p) ** 2 * xi**2) + (1 - p) * (1 + p**2 * xi**2) - 1 - p * (1 - p) * xi**2,
        invested.diff(Q).subs(Q, 2 * theta / h),
        (h / 2 - A * D / Q**2 - lam * e).subs(Q, sp.sqrt(2 * A * D / (h - 2 * lam * e))),
    ):
        assert sp.simplify(zero) == 0
    k = 0.7
    values = k + np.array([-1, 1]) * sqrt(1 + k * k)
    chances = np.linalg.solve([[1, 1], values], [1, 0])
    assert chances @ values**2 == pytest.approx(1)
    assert chances @ np.maximum(values - k, 0) == pytest.approx((sqrt(1 + k * k) - k) / 2)


def test_each_is_well_formed():
    everything = [*IDEAS, *WRITTEN]
    assert len({x.name for x in everything}) == len(everything)
    assert {x.page for x in everything} <= chapters().keys()
    assert {x.name for x in IDEAS if x.moves} == MEASURES.keys()
    for idea in IDEAS:
        assert sum(x.right for x in idea.choices) == 1 and len(idea.choices) >= 3
    places = [[x.right for x in idea.choices].index(True) for idea in IDEAS]
    assert max(np.bincount(places)) < len(IDEAS) / 2
