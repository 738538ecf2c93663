"""The simulator against answers that are known exactly, and against a plain stepwise model."""

import numpy as np
import pytest
from scipy import integrate, stats

import mixinv as mi
from mixinv._process.simulator import simulated_fill_rate

SHOP = mi.Item(annual_demand=600, weekly_sd=7, order_cost=200, holding_cost=20, lead_time_days=28)
CONTINUOUS = SHOP, mi.evaluate(SHOP, order_quantity=123.928, reorder_point=56.555)
PERIODIC_SHOP = SHOP.replace(review="periodic", lead_time_days=56)
PERIODIC = PERIODIC_SHOP, mi.evaluate(PERIODIC_SHOP, review_weeks=9.2671, order_up_to=225.0528)
GAMMA_CASES = pytest.mark.parametrize(
    ("case", "exact"), [(CONTINUOUS, 0.97808), (PERIODIC, 0.96907)], ids=["continuous", "periodic"]
)


def agrees(run, name, exact):
    """Within 3.5 standard errors, for tests that make many comparisons at once."""
    return abs(getattr(run, name) - exact) <= 1.8 * run.half_widths[name]


def gamma_excess(item, weeks, level, power):
    """E[max(X - level, 0) ** power] for the demand X of so many weeks, by quadrature."""
    lump = item.weekly_sd**2 / item.weekly_demand
    demand = stats.gamma(weeks * item.weekly_demand / lump, scale=lump)
    return integrate.quad(lambda x: power * x ** (power - 1) * demand.sf(level + x), 0, np.inf)[0]


def exact_backlog_and_fill_rate(item, lot, reorder_point):
    """The position is uniform over one lot, and net stock is the position less L weeks' demand."""

    def backlog(weeks):
        low, high = (gamma_excess(item, weeks, y, 2) for y in (reorder_point, reorder_point + lot))
        return (low - high) / (2 * lot)

    weeks = item.lead_time_days / 7
    short_per_week = (backlog(1.001 * weeks) - backlog(0.999 * weeks)) / (0.002 * weeks)
    return backlog(weeks), 1 - short_per_week / item.weekly_demand


@pytest.mark.parametrize(
    ("reorder_point", "lot", "exact"), [(3, 5, 107.923581), (8, 12, 242.528164)]
)
def test_snyder_and_shen_example_5_8(reorder_point, lot, exact):
    item = SHOP.replace(annual_demand=1.5, order_cost=100, lead_time_days=2 * 364)
    policy = mi.evaluate(item, order_quantity=lot, reorder_point=reorder_point)
    run = mi.simulate(item, policy, demand="poisson", years=1e6)
    # The textbook charges 150 for each unit-year of backlog.
    half_width = run.half_widths["annual_cost"] + 150 * run.half_widths["mean_backlog"]
    assert abs(run.annual_cost + 150 * run.mean_backlog - exact) <= half_width < 0.003 * exact


@GAMMA_CASES
def test_exact_gamma_fill_rates(case, exact):
    run = mi.simulate(*case, years=100_000)
    assert abs(run.fill_rate - exact) <= run.half_widths["fill_rate"] < 0.0003


@GAMMA_CASES
def test_the_default_fill_rate_run_is_good_to_a_thousandth(case, exact):
    found, half_width = simulated_fill_rate(*case)
    assert abs(found - exact) <= half_width < 0.0011


def test_the_time_steps_bias_is_far_inside_the_interval():
    """Noticing late by a whole step is the worst case, and equals a lead time one step longer."""
    item, policy = CONTINUOUS
    step_days = 7 * 123.928 / item.weekly_demand / 16_384
    on_time, late = (
        exact_backlog_and_fill_rate(item.replace(lead_time_days=days), 123.928, 56.555)[1]
        for days in (28, 28 + step_days)
    )
    assert on_time == pytest.approx(0.97808, abs=1e-5)
    default = mi.simulate(item, policy, years=50_000)
    assert 0 < on_time - late < default.half_widths["fill_rate"] / 10
    stated = mi.simulate(item, policy, years=200, time_step_days=step_days)
    assert stated.annual_cost == pytest.approx(mi.simulate(item, policy, years=200).annual_cost)


def test_a_coarse_step_has_a_bias_that_a_run_can_see():
    week, half_week, hour = (
        mi.simulate(*CONTINUOUS, years=10_000, time_step_days=days) for days in (7, 3.5, 1 / 24)
    )
    clearly = 3 * week.half_widths["fill_rate"]
    assert week.fill_rate + clearly < half_week.fill_rate < 0.97808 - clearly
    assert agrees(hour, "fill_rate", 0.97808)


@pytest.mark.slow
def test_intervals_cover_the_truth_about_95_times_in_100():
    runs = [mi.simulate(*CONTINUOUS, years=300, seed=seed) for seed in range(100)]
    errors = np.array([(run.fill_rate - 0.97808) / run.half_widths["fill_rate"] for run in runs])
    assert (np.abs(errors) <= 1).sum() >= 89
    assert 1.96 * errors.std() == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(
    ("weekly_sd", "lead_time_days", "lot", "reorder_point"),
    [
        (7, 28, 124, 57),
        (0.5, 28, 124, 40),
        (7, 182, 40, 310),
        (40, 14, 60, 150),
        (7, 7, 200, -30),
    ],
    ids=["ordinary", "steady", "seven-outstanding", "several-lots-at-once", "planned-backlog"],
)
def test_stock_backlog_and_service_under_gamma_demand(
    weekly_sd, lead_time_days, lot, reorder_point
):
    item = SHOP.replace(weekly_sd=weekly_sd, lead_time_days=lead_time_days)
    policy = mi.evaluate(item, order_quantity=lot, reorder_point=reorder_point)
    run = mi.simulate(item, policy, years=100 * lot)
    backlog, fill_rate = exact_backlog_and_fill_rate(item, lot, reorder_point)
    net_stock = reorder_point + lot / 2 - item.weekly_demand * lead_time_days / 7
    assert agrees(run, "fill_rate", fill_rate)
    assert agrees(run, "mean_backlog", backlog)
    assert agrees(run, "mean_stock", net_stock + backlog)


@pytest.mark.parametrize(("review_weeks", "order_up_to"), [(9.2671, 225.0528), (2, 130), (8, 200)])
def test_stockout_frequency_under_periodic_review(review_weeks, order_up_to):
    policy = mi.evaluate(PERIODIC_SHOP, review_weeks=review_weeks, order_up_to=order_up_to)
    run = mi.simulate(PERIODIC_SHOP, policy, years=10_000)
    lump = 49 / SHOP.weekly_demand
    exact = stats.gamma.sf(order_up_to, (review_weeks + 8) * SHOP.weekly_demand / lump, scale=lump)
    assert agrees(run, "stockout_probability", exact)
    assert run.orders_per_year == pytest.approx(52 / review_weeks)


def test_one_for_one_ordering_with_lost_sales_is_erlangs_loss_system():
    item = SHOP.replace(annual_demand=52, lead_time_days=35, backorder_fraction=0)
    run = mi.simulate(item, mi.evaluate(item, order_quantity=1, reorder_point=5), demand="poisson")
    turned_away = stats.poisson.pmf(6, 5) / stats.poisson.cdf(6, 5)
    assert agrees(run, "fill_rate", 1 - turned_away)
    assert agrees(run, "mean_stock", 6 - 5 * (1 - turned_away))
    assert run.mean_backlog == 0


def test_steady_demand_with_half_of_each_shortage_lost():
    """Ten a week: 20 units run short in two weeks, 10 wait, and the other 90 last nine weeks."""
    item = SHOP.replace(
        annual_demand=520, weekly_sd=0, backorder_fraction=0.5, shortage_cost=3, lost_margin=8
    )
    run = mi.simulate(item, mi.evaluate(item, order_quantity=100, reorder_point=20))
    orders, stock = 52 / 11, 45 * 9 / 11
    assert (run.fill_rate, run.stockout_probability) == pytest.approx((90 / 110, 1))
    assert (run.mean_stock, run.mean_backlog) == pytest.approx((stock, 5 * 2 / 11))
    spent = {"ordering": 200 * orders, "holding": 20 * stock, "shortage": (60 + 80) * orders}
    assert run.costs == pytest.approx(spent | {"investment": 0, "crashing": 0})


def test_crashing_investment_and_the_order_cost_exponent_are_charged():
    item = SHOP.replace(
        annual_demand=520,
        weekly_sd=0,
        lead_time=mi.CrashableLeadTime([20, 15], [6, 10], [0.5, 2]),
        order_cost_exponent=0.5,
        capital_rate=0.1,
        reduction_per_dollar=0.001,
    )
    policy = mi.evaluate(
        item, order_quantity=100, reorder_point=35, lead_time_days=21, order_cost=50
    )
    spent = {"investment": 100 * np.log(4), "ordering": 5.2 * 50 * 10, "crashing": 5.2 * 7}
    expected = spent | {"holding": 20 * (50 + 5), "shortage": 0}
    assert mi.simulate(item, policy).costs == pytest.approx(expected)


def test_a_lot_dependent_lead_time_is_that_of_the_policys_lot():
    item = SHOP.replace(annual_demand=520, weekly_sd=0, lead_time=mi.LotDependentLeadTime(0.12, 4))
    run = mi.simulate(item, mi.evaluate(item, order_quantity=100, reorder_point=30))
    assert run.shortage_per_cycle == pytest.approx(40 - 30)


def test_customers_patience_settles_at_the_shortage_that_they_really_meet():
    item = SHOP.replace(backorder_sensitivity=0.5)
    run = mi.simulate(item, CONTINUOUS[1], years=10_000)
    assert run.backorder_fraction == pytest.approx(1 / (1 + 0.5 * run.shortage_per_cycle), rel=0.03)
    nobody_waits = mi.simulate(item.replace(backorder_sensitivity=np.inf), CONTINUOUS[1])
    assert (nobody_waits.backorder_fraction, nobody_waits.mean_backlog) == (0, 0)


def clerk(item, policy, draw, steps_per_week, weeks, copies):
    """Each copy's fill rate and mean stock, by small steps, over the last four fifths of a run."""
    lag = round(item.lead_time_days / 7 * steps_per_week)
    steps = weeks * steps_per_week
    due = np.zeros((lag, copies))
    net, on_order, demanded, served, stock = np.zeros((5, copies))
    for step in range(steps):
        net += due[step % lag]
        on_order -= due[step % lag]
        if item.review == "continuous":
            gap, lot = policy.reorder_point - (net + on_order), policy.order_quantity
            due[step % lag] = (gap >= 0) * (1 + gap // lot) * lot
        else:
            reviewing = step % round(policy.review_weeks * steps_per_week) == 0
            due[step % lag] = reviewing * (policy.order_up_to - (net + on_order))
        on_order += due[step % lag]
        wanted, on_hand = draw(step), np.maximum(net, 0)
        sold = np.minimum(wanted, on_hand)
        net -= sold + item.backorder_fraction * (wanted - sold)
        if step >= steps // 5:
            demanded, served, stock = demanded + wanted, served + sold, stock + on_hand - sold / 2
    return served.sum() / demanded.sum(), stock.mean() / (steps - steps // 5)


@pytest.mark.parametrize("source", ["gamma", "series"])
@pytest.mark.parametrize(
    ("review", "decisions"),
    [
        ("continuous", {"order_quantity": 23, "reorder_point": 34}),
        ("periodic", {"review_weeks": 2, "order_up_to": 62}),
    ],
)
@pytest.mark.slow
def test_partial_backorders_with_overlapping_orders_match_the_clerk(review, decisions, source):
    item = SHOP.replace(review=review, backorder_fraction=0.4)
    policy = mi.evaluate(item, **decisions)
    rng, lump, copies = np.random.default_rng(1), 49 / SHOP.weekly_demand, 1000
    series = rng.gamma(2, 6, 41) * (rng.random(41) < 0.8)
    starts = rng.integers(41 * 100, size=copies)

    def draw(step):
        if source == "series":
            return series[(starts + step) // 100 % 41] / 100
        return rng.gamma(SHOP.weekly_demand / lump / 100, lump, copies)

    fill_rate, stock = clerk(item, policy, draw, steps_per_week=100, weeks=205, copies=copies)
    run = mi.simulate(item, policy, years=3000, demand=series if source == "series" else "gamma")
    assert run.fill_rate == pytest.approx(fill_rate, abs=0.003)
    assert run.mean_stock == pytest.approx(stock, rel=0.015)


def test_a_very_slow_mover_gets_an_honest_wider_interval():
    item = SHOP.replace(annual_demand=1, weekly_sd=0.5)
    found, half_width = simulated_fill_rate(
        item, mi.evaluate(item, order_quantity=4, reorder_point=2)
    )
    assert 0.0011 < half_width < 0.004
    assert found == pytest.approx(exact_backlog_and_fill_rate(item, 4, 2)[1], abs=1.8 * half_width)


@pytest.mark.slow
def test_the_warm_up_outlasts_the_memory_of_nearly_steady_lost_sales(monkeypatch):
    item = SHOP.replace(annual_demand=52, weekly_sd=0.02, lead_time_days=17.5, backorder_fraction=0)
    policy = mi.evaluate(item, order_quantity=1, reorder_point=2.3)
    usual = mi.simulate(item, policy, years=400)
    monkeypatch.setattr("mixinv._process.simulator.replicate.warm_up_orders", lambda system: 500)
    assert agrees(usual, "mean_stock", mi.simulate(item, policy, years=400).mean_stock)
