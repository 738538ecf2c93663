"""The optimum of the real process, against brute force."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mixinv as mi
from process.formulas import mixes

DATA = Path(__file__).parents[2] / "data"
SHOP = mi.Item(
    annual_demand=600, weekly_sd=7, order_cost=200, holding_cost=20, lead_time_days=28,
    demand="gamma",
)  # fmt: skip
SLOW = mi.Item(annual_demand=40, order_cost=30, holding_cost=9, lead_time_days=45, demand="poisson")
PERIODIC = {"review": "periodic"}
CRASHING = {"lead_time": mi.CrashableLeadTime([20, 20, 16], [6, 6, 9], [0.4, 1.2, 5.0])}
INVESTING = {"capital_rate": 0.1, "reduction_per_dollar": 1e-3}


def test_twelve_optima_found_by_brute_force():
    expected = pd.read_csv(DATA / "exact_expected.csv")
    found = mi.solve_table(pd.read_csv(DATA / "exact_items.csv"))
    found["level"] = found["reorder_point"].fillna(found["order_up_to"])
    assert list(found["annual_cost"]) == pytest.approx(list(expected["annual_cost"]), rel=1e-6)
    for name in ("order_quantity", "level", "fill_rate"):
        assert list(found[name]) == pytest.approx(list(expected[name]), rel=1e-4, abs=1e-4)


def allowed(policy, limits):
    lot = policy.order_quantity
    return (
        (policy.fill_rate >= limits.get("min_fill_rate", 0))
        & (policy.stockout_probability <= limits.get("max_stockout_probability", 1))
        & (policy.costs["holding"] <= limits.get("holding_budget", np.inf) * (1 + 1e-12))
        & (lot >= limits.get("min_order_quantity", 0))
        & (lot == limits.get("fixed_order_quantity", lot))
        & (lot % limits.get("pack_size", lot) == 0)
    )


@pytest.mark.parametrize("item", [SHOP.replace(annual_demand=40, weekly_sd=1, order_cost=50), SLOW])
@pytest.mark.parametrize(
    ("changes", "limits"),
    [
        ({}, {"min_fill_rate": 0.96}),
        ({}, {"min_fill_rate": 0.6}),
        ({}, {"max_stockout_probability": 0.1, "min_fill_rate": 0.98}),
        ({}, {"min_fill_rate": 0.96, "holding_budget": 65}),
        ({"shortage_cost": 40}, {"holding_budget": 60}),
        ({}, {"min_fill_rate": 0.96, "pack_size": 6}),
        ({}, {"min_fill_rate": 0.96, "pack_size": 4, "min_order_quantity": 26}),
        ({"backlog_cost": 90}, {"fixed_order_quantity": 7}),
        ({"backorder_fraction": 0.3, "lost_margin": 30}, {}),
        (INVESTING | {"capital_rate": 0.02}, {"min_fill_rate": 0.96}),
        ({"lead_time": mi.LotDependentLeadTime(1, 4)}, {"min_fill_rate": 0.96}),
        (PERIODIC, {"min_fill_rate": 0.96}),
        (PERIODIC, {"max_stockout_probability": 0.1}),
        (PERIODIC | {"backlog_cost": 90}, {}),
    ],
)
def test_no_policy_on_a_grid_is_cheaper(item, changes, limits):
    item = item.replace(holding_cost=9, **changes)
    best = mi.solve(item, **limits)
    whole, periodic = item.demand == "poisson", item.review == "periodic"
    lots = np.arange(1, 41, 0.25 if whole and periodic else 1)[:, None]
    levels = np.arange(0 if periodic or "backorder_fraction" in changes else -12, 40, 1)
    name = "order_up_to" if periodic else "reorder_point"
    if not whole:
        levels = np.maximum(getattr(best, name) + np.linspace(-3, 3, 61), levels[0])
    grid = mi.evaluate(item, order_quantity=lots, **{name: levels})
    cheapest = grid.annual_cost[allowed(grid, limits)].min()
    assert allowed(best, limits)
    assert best.annual_cost <= cheapest * (1 + 1e-7)
    again = mi.evaluate(item, order_quantity=best.order_quantity, **{name: getattr(best, name)})
    assert again.annual_cost == pytest.approx(best.annual_cost)


# In the last two every shortage is lost, and the best r lies just below Q.
@pytest.mark.parametrize("seed", [*range(14), 138, 198])
def test_no_policy_beats_that_for_a_random_mix(seed):
    item, limits = mixes.random_mix(seed)
    try:
        best = mi.solve(item, **limits)
    except ValueError as error:
        if "holding_budget" in str(error):
            assert mixes.least_cost(item, limits) >= mixes.INFEASIBLE
        else:
            assert "nothing counts" in str(error)
        return
    level = best.reorder_point if item.review == "continuous" else best.order_up_to
    again = mixes.scores(item, limits, best.order_quantity, level, best.lead_time_days)
    assert best.annual_cost == pytest.approx(again)
    assert best.annual_cost <= mixes.least_cost(item, limits) * (1 + 1e-5)


@pytest.mark.parametrize("item", [SHOP, SHOP.replace(**PERIODIC), SLOW.replace(holding_cost=200)])
def test_no_lead_time_is_cheaper(item):
    best = mi.solve(item.replace(**CRASHING), min_fill_rate=0.985)
    days = np.arange(21, 56.1, 0.5)
    crashing = CRASHING["lead_time"].cost_per_order(days)
    each = item.replace(lead_time_days=days, order_cost=item.order_cost + crashing)
    cheapest = mi.solve(each, min_fill_rate=0.985).annual_cost.min()
    assert cheapest * 0.99 < best.annual_cost <= cheapest * (1 + 1e-6)


@pytest.mark.parametrize(
    ("changes", "limits"),
    [
        ({}, {"min_fill_rate": 0.98}),
        (PERIODIC, {"max_stockout_probability": 0.1}),
        ({"shortage_cost": 50}, {"holding_budget": 1200}),
        ({}, {"min_fill_rate": 0.98, "holding_budget": 1200}),
        ({}, {"min_fill_rate": 0.98, "max_stockout_probability": 0.215}),
        ({"shortage_cost": 500}, {"min_fill_rate": 0.9, "holding_budget": 9000}),
    ],
)
def test_a_multiplier_is_the_cost_of_tightening_its_limit(changes, limits):
    item = SHOP.replace(**changes)
    best = mi.solve(item, **limits)
    for name, value in limits.items():
        step = 0.002 * (value - 1 if name == "min_fill_rate" else value)
        costs = mi.solve(item, **limits | {name: [value - step, value + step]}).annual_cost
        slope = (costs[0] - costs[1]) / abs(2 * step)
        assert best.multipliers[name] == pytest.approx(slope, rel=0.02, abs=1e-3)
        assert best.binding[name] == (slope > 1e-3)


def test_with_whole_units_a_multiplier_is_the_cost_of_the_last_unit():
    best = mi.solve(SLOW, min_fill_rate=0.96, max_stockout_probability=0.9)
    less = mi.evaluate(
        SLOW, order_quantity=best.order_quantity, reorder_point=best.reorder_point - 1
    )
    price = (best.annual_cost - less.annual_cost) / (best.fill_rate - less.fill_rate)
    assert best.multipliers == pytest.approx(
        {"min_fill_rate": price, "max_stockout_probability": 0}
    )


def test_where_stocking_nothing_is_cheapest_the_answer_says_so():
    for cheap in ({"shortage_cost": 1}, {"backorder_fraction": 0, "lost_margin": 1}):
        with pytest.raises(ValueError, match="stocking nothing is cheapest"):
            mi.solve(SHOP.replace(**cheap))
    to_order = mi.solve(SLOW.replace(annual_demand=0.5, holding_cost=400, backlog_cost=50))
    assert (to_order.reorder_point, to_order.order_quantity) == (-1, 1)
    assert to_order.warnings == ("nothing is ever on the shelf: every customer waits for an order",)


def test_a_review_that_never_comes_is_not_offered_as_a_policy():
    # Never ordering costs 0.16 × 0.1 × 185, or about $3 a year. One unit costs $203 to hold.
    item = mi.Item(
        annual_demand=0.16, lead_time_days=6, order_cost=4, holding_cost=203, lost_margin=185,
        backorder_fraction=0.9, demand="poisson", review="periodic",
    )  # fmt: skip
    with pytest.raises(ValueError, match="stocking nothing is cheapest"):
        mi.solve(item)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, "nothing counts against a shortage"),
        ({"min_fill_rate": 0.99, "holding_budget": 100}, "holding_budget is too small"),
        ({"min_fill_rate": 0.9, "holding_budget": 900, "pack_size": 500}, "pack_size allow"),
    ],
)
def test_an_item_with_no_best_policy_is_told_why(limits, message):
    with pytest.raises(ValueError, match=message):
        mi.solve(SHOP, **limits)


def test_a_budget_that_no_stock_fits_blames_no_other_constraint():
    item = SLOW.replace(annual_demand=1, backorder_fraction=0, lost_margin=900)
    with pytest.raises(ValueError, match="too small for any policy that orders"):
        mi.solve(item, holding_budget=1)  # the least, one unit on the shelf, costs about 8


@pytest.mark.parametrize("demand", ["gamma", "poisson"])
@pytest.mark.parametrize("rule", [{}, {"fixed_review_days": 7}])
def test_extreme_items_get_their_fill_rate(demand, rule):
    rng, size = np.random.default_rng(0), 120
    annual = 10 ** rng.uniform(-3, 9, size)
    weekly_sd = annual / 52 * rng.choice([0, 1e-6, 0.01, 1, 100], size)
    item = SHOP.replace(
        annual_demand=annual,
        weekly_sd=weekly_sd if demand == "gamma" else None,
        lead_time_days=rng.choice([0, 1, 14, 300], size),
        demand=demand,
        review="periodic" if rule else "continuous",
        backorder_fraction=rng.choice([0, 0.5, 1], size) if rule else 1,
    )
    target = rng.choice([0.5, 0.95, 0.9999], size)
    best = mi.solve(item, min_fill_rate=target, **rule)
    assert np.isfinite(best.annual_cost).all()
    assert (best.fill_rate >= target - 1e-12).all()
    if demand == "gamma":
        assert best.fill_rate == pytest.approx(target, abs=1e-5)


def test_a_row_has_the_same_answer_alone_and_in_a_table():
    items = SHOP.replace(weekly_sd=[[3], [9]], backorder_fraction=[1, 0.5], shortage_cost=[0, 30])
    together = mi.solve(items, min_fill_rate=0.97, pack_size=[[1], [10]]).annual_cost
    alone = mi.solve(SHOP.replace(weekly_sd=9), min_fill_rate=0.97, pack_size=10).annual_cost
    assert together[1, 0] == pytest.approx(alone)
    assert mi.solve(SHOP.replace(weekly_sd=[]), min_fill_rate=0.9).annual_cost.shape == (0,)
