"""Rules for the lot, the cycle service level and the backlog cost, against closed forms."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, linprog
from scipy.stats import norm

import mixinv as mi

ITEM = mi.Item(annual_demand=1040, weekly_sd=10, order_cost=50, holding_cost=10, lead_time_days=28)
EOQ = np.sqrt(2 * 1040 * 50 / 10)


def test_a_cycle_service_level_is_reported_under_its_own_name():
    policy = mi.solve(ITEM, cycle_service_level=0.95)
    assert policy.reorder_point == pytest.approx(80 + 20 * norm.ppf(0.95))
    assert policy.binding == {"cycle_service_level": True}
    price = 10 * 20 / norm.pdf(norm.ppf(0.95))
    assert policy.multipliers == pytest.approx({"cycle_service_level": price})


@pytest.mark.parametrize(
    "rule, lot",
    [
        ({"fixed_order_quantity": 75}, 75),
        ({"min_order_quantity": 300}, 300),
        ({"pack_size": 24}, 120),
        ({"pack_size": 24, "min_order_quantity": 130}, 144),
        ({"pack_size": 0.1, "fixed_order_quantity": 0.3}, 0.3),
    ],
)
def test_the_reorder_point_is_chosen_for_the_lot_that_is_allowed(rule, lot):
    policy = mi.solve(ITEM, min_fill_rate=0.98, **rule)
    k = brentq(lambda k: 20 * (norm.pdf(k) - k * norm.sf(k)) - 0.02 * lot, -9, 9)
    assert (policy.order_quantity, policy.reorder_point) == pytest.approx((lot, 80 + 20 * k))


def test_the_best_number_of_packs_is_not_always_the_nearest():
    # Two packs beat one from √2 packs upwards, not from 1.5.
    packs = EOQ / np.array([1.40, 1.43])
    policy = mi.solve(ITEM.replace(weekly_sd=0), pack_size=packs)
    assert policy.order_quantity == pytest.approx(packs * [1, 2])


def test_a_minimum_order_changes_only_the_items_below_it():
    free = mi.solve(ITEM, min_fill_rate=0.98)
    policy = mi.solve(ITEM, min_fill_rate=0.98, min_order_quantity=[0, 50, 300])
    assert policy.order_quantity == pytest.approx([free.order_quantity] * 2 + [300])
    assert policy.multipliers["min_fill_rate"][1] == pytest.approx(
        free.multipliers["min_fill_rate"]
    )


def test_a_given_review_period():
    policy = mi.solve(
        ITEM.replace(review="periodic"), cycle_service_level=0.95, fixed_review_days=7
    )
    level = 100 + 10 * np.sqrt(5) * norm.ppf(0.95)
    assert (policy.review_weeks, policy.order_up_to) == pytest.approx((1, level))


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize("demand", ["normal", "distribution-free", mi.Mixture(0.2, 3)])
@pytest.mark.parametrize("backlog_cost", [0.5, 30])
def test_steady_demand_and_a_backlog_cost_give_the_economic_lot_with_backorders(
    review, demand, backlog_cost
):
    item = ITEM.replace(weekly_sd=0, review=review, demand=demand, backlog_cost=backlog_cost)
    policy, in_stock = mi.solve(item), backlog_cost / (10 + backlog_cost)
    assert policy.order_quantity == pytest.approx(EOQ / np.sqrt(in_stock))
    assert policy.annual_cost == pytest.approx(10 * EOQ * np.sqrt(in_stock))
    assert policy.fill_rate == pytest.approx(in_stock)


def mean_backlog(demand, k, lot):
    item = ITEM.replace(demand=demand, backlog_cost=1)
    return mi.evaluate(item, order_quantity=lot, safety_factor=k).costs["shortage"]


@pytest.mark.parametrize("demand", [mi.Normal(), mi.Mixture(0.2, 3)])
@pytest.mark.parametrize("k", [-1e6, -4, -0.5, 1.5])
@pytest.mark.parametrize("lot", [1e-9, 0.01, 10, 200])
def test_the_backlog_is_the_shortage_averaged_over_the_position(demand, k, lot):
    expected = 20 * quad(lambda share: demand.loss(k + share * lot / 20), 0, 1)[0]
    assert mean_backlog(demand, k, lot) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("k, lot", [(1, 40), (-0.2, 60), (-1, 100), (-3, 100), (-6, 40)])
def test_the_distribution_free_backlog_is_the_worst_of_any_distribution(k, lot):
    z, width = np.linspace(-12, 12, 1201), lot / 20
    at_each = (np.maximum(z - k, 0) ** 2 - np.maximum(z - k - width, 0) ** 2) / (2 * width)
    worst = linprog(-20 * at_each, A_eq=[z**0, z, z**2], b_eq=[1, 0, 1])
    assert mean_backlog("distribution-free", k, lot) == pytest.approx(-worst.fun, rel=1e-4)


def test_steady_demand_plans_no_shortage_under_a_stockout_constraint():
    item = ITEM.replace(weekly_sd=0, backlog_cost=5)
    policy = mi.solve(item, max_stockout_probability=0.8, fixed_order_quantity=0.1)
    assert (policy.reorder_point, policy.stockout_probability) == (80, 0)


def test_the_textbook_optimum_with_a_backlog_cost():
    # The item of Snyder and Shen's Example 5.2. stockpyl's r_q_cost gives this policy this cost.
    item = mi.Item(
        annual_demand=1300, weekly_sd=150 / 52**0.5, order_cost=8, holding_cost=0.225,
        lead_time_days=364 / 12, backlog_cost=7.5,
    )  # fmt: skip
    policy = mi.evaluate(item, order_quantity=328.449142, reorder_point=126.867063)
    assert (policy.annual_cost, mi.solve(item).annual_cost) == pytest.approx((78.071146,) * 2)


@pytest.mark.parametrize("lot", [0.5, 50])
def test_a_fixed_order_quantity_below_the_minimum_is_refused(lot):
    with pytest.raises(ValueError, match="must be at least min_order_quantity"):
        mi.solve(ITEM, min_fill_rate=0.95, fixed_order_quantity=lot, min_order_quantity=2 * lot)
