"""The correction for lost sales, against closed forms and a small part of the benchmark's grid."""

import numpy as np
import pytest
from scipy import stats

import mixinv as mi
from mixinv.dynamic import BaseStock, System

# A lot of 1 lasts a week, so `weekly_sd` is the variability and a week of lead time is a cycle.
UNIT = mi.Item(
    annual_demand=52, weekly_sd=0, order_cost=1, holding_cost=104, lead_time_days=7, demand="gamma"
)


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize(("lead_weeks", "waiting"), [(0.5, 0), (0.5, 0.4), (2.6, 0), (2.6, 0.5)])
def test_it_matches_steady_demand_with_a_small_shortage(review, lead_weeks, waiting):
    item = UNIT.replace(
        review=review, lead_time_days=7 * lead_weeks, backorder_fraction=waiting,
        backlog_cost=500, lost_margin=3,
    )  # fmt: skip
    level = {"order_up_to": 0.8} if review == "periodic" else {"reorder_point": -0.2}
    policy = mi.evaluate(item, order_quantity=1, **{k: lead_weeks + x for k, x in level.items()})
    run = mi.simulate(item.replace(weekly_sd=1e-3), policy, years=50)
    assert policy.fill_rate == pytest.approx(run.fill_rate, abs=5e-4)  # both have a little noise
    assert policy.costs["shortage"] == pytest.approx(run.costs["shortage"], rel=1e-2)
    # With everything lost, periodic orders repeat any uneven start for ever, and stock with them.
    if waiting or review == "continuous":
        assert policy.costs["holding"] == pytest.approx(run.costs["holding"], rel=3e-3)


@pytest.mark.parametrize(("lead_weeks", "level"), [(1.6, 0.9), (2.6, 1.9)])
def test_steady_customers_who_wait_can_set_off_one_more_order(lead_weeks, level):
    item = UNIT.replace(lead_time_days=7 * lead_weeks, backorder_fraction=0.8)
    policy = mi.evaluate(item, order_quantity=1, reorder_point=level)
    run = mi.simulate(item.replace(weekly_sd=1e-3), policy, years=300)
    assert policy.fill_rate == pytest.approx(run.fill_rate, abs=1e-3)


@pytest.mark.slow
def test_steady_demand_gets_a_warning_unless_its_figures_are_exact():
    for waiting, is_rough in [(0.7, True), (0, False)]:
        item = UNIT.replace(lead_time_days=7 * 3.6, backorder_fraction=waiting)
        policy = mi.evaluate(item, order_quantity=1, reorder_point=1.95)
        run = mi.simulate(item.replace(weekly_sd=1e-3), policy, years=500)
        assert (abs(policy.fill_rate - run.fill_rate) > 0.01) == is_rough
        assert ("figures are rough" in " ".join(policy.warnings)) == is_rough


def test_it_is_exact_for_poisson_demand_with_one_order_outstanding():
    """Hadley and Whitin's result: a cycle sells Q and loses E(X − r)⁺."""
    item = UNIT.replace(demand="poisson", weekly_sd=None, lead_time_days=28, backorder_fraction=0)
    policy = mi.evaluate(item, order_quantity=7, reorder_point=4)
    lost = stats.poisson(4).expect(lambda x: np.maximum(x - 4, 0))
    assert policy.fill_rate == pytest.approx(7 / (7 + lost))
    assert policy.costs["holding"] == pytest.approx(104 * policy.fill_rate * (4 + 4 - 4 + lost))


@pytest.mark.parametrize(("mean", "base_stock"), [(0.3, 1), (0.5, 2), (1, 4), (2, 5), (3, 6)])
def test_a_base_stock_follows_erlangs_loss_formula(mean, base_stock):
    item = UNIT.replace(
        demand="poisson", weekly_sd=None, lead_time_days=7 * mean, backorder_fraction=0
    )
    policy = mi.evaluate(item, order_quantity=1, reorder_point=base_stock - 1)
    true = 1 - stats.poisson.pmf(base_stock, mean) / stats.poisson.cdf(base_stock, mean)
    assert policy.fill_rate == pytest.approx(true)
    assert policy.costs["holding"] == pytest.approx(104 * (base_stock - mean * true))


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize(
    "changes",
    [
        {"weekly_sd": 0.1, "lead_time_days": 20, "backorder_fraction": 0},
        {"weekly_sd": 0.3, "lead_time_days": 9, "backorder_fraction": 0.5},
        {"weekly_sd": 0.5, "lead_time_days": 17, "backorder_fraction": 0},
        {"weekly_sd": 0.3, "lead_time_days": 5, "backorder_sensitivity": 20},
        {"weekly_sd": None, "demand": "poisson", "lead_time_days": 16, "backorder_fraction": 0.4},
    ],
)
def test_the_service_target_is_met(review, changes):
    item = UNIT.replace(review=review, **changes)
    policy = mi.solve(item, min_fill_rate=0.95)
    run = mi.simulate(item, policy, years=1500)
    noise = run.half_widths["fill_rate"]
    assert -0.003 - noise < run.fill_rate - policy.fill_rate < 0.01 + noise
    assert policy.annual_cost == pytest.approx(run.annual_cost, rel=0.03)
    assert policy.backorder_fraction == pytest.approx(run.backorder_fraction, abs=0.02)


@pytest.mark.parametrize("waiting", [0.3, 0.9])
def test_a_base_stock_with_partial_backordering_follows_its_balance_equations(waiting):
    item = UNIT.replace(
        demand="poisson", weekly_sd=None, lead_time_days=28, backorder_fraction=waiting
    )
    weights = np.cumprod([1] + [(4 if n <= 5 else 4 * waiting) / n for n in range(1, 60)])
    policy = mi.evaluate(item, order_quantity=1, reorder_point=4)
    assert policy.fill_rate == pytest.approx(weights[:5].sum() / weights.sum())


@pytest.mark.parametrize(
    ("mean", "lead_weeks", "penalty", "waiting"),
    [(5, 4, 4, 0), (5, 4, 19, 0), (5, 1, 9, 0), (1, 3, 39, 0), (3, 2, 19, 0.5)],
)
def test_the_cost_and_the_level_are_close_to_the_exact_ones(mean, lead_weeks, penalty, waiting):
    costs = {"lost_margin": penalty, "backorder_fraction": waiting}
    item = mi.Item(
        annual_demand=52 * mean, order_cost=1e-9, holding_cost=52, lead_time_days=7 * lead_weeks,
        demand="poisson", review="periodic", **costs,
    )  # fmt: skip
    policy = mi.solve(item, fixed_review_days=7)
    system = System(stats.poisson(mean), lead_weeks, holding_cost=1, time_average=True, **costs)
    true = system.evaluate(BaseStock(int(policy.order_up_to))).cost
    assert policy.annual_cost / 52 == pytest.approx(true, rel=0.02)
    assert true < 1.01 * system.best("base-stock").cost


def test_the_papers_formulas_warn_when_they_overstock():
    item = mi.Item(
        annual_demand=3640, weekly_sd=2 * 7**0.5, order_cost=1, holding_cost=2, lead_time_days=28,
        review="periodic", backorder_fraction=0,
    )  # fmt: skip
    limits = {"min_fill_rate": 0.95, "fixed_review_days": 1}
    papers, cured = (mi.solve(item.replace(demand=x), **limits) for x in ("normal", "gamma"))
    too_much, enough = (
        mi.simulate(item.replace(demand="gamma"), x, years=20) for x in (papers, cured)
    )
    said = f"overstock: expect about {too_much.fill_rate:.0%}, or set demand to gamma"
    assert said in papers.warnings[-1]
    assert enough.fill_rate == pytest.approx(0.95, abs=0.004)
    assert enough.mean_stock < 0.6 * too_much.mean_stock


@pytest.mark.parametrize("review", ["continuous", "periodic"])
def test_that_warning_comes_just_where_a_tenth_less_stock_would_do(review):
    rng = np.random.default_rng(0)
    item = UNIT.replace(
        review=review, weekly_sd=rng.uniform(0.05, 0.6, 400),
        lead_time_days=rng.uniform(7, 90, 400), backorder_fraction=rng.choice([0, 0.5, 1], 400),
    )  # fmt: skip
    given = {"order_quantity": 1, "safety_factor": rng.uniform(0, 2, 400)}
    papers, real = mi.evaluate(item.replace(demand="normal"), **given), mi.evaluate(item, **given)
    name = "order_up_to" if review == "periodic" else "reorder_point"
    lower = getattr(papers, name) - 0.1 * real.costs["holding"] / 104
    would_do = mi.evaluate(item, order_quantity=1, **{name: lower}).fill_rate > papers.fill_rate
    warned = np.any([x for text, x in papers._warned().items() if "overstock" in text], axis=0)
    assert 40 < warned.sum() < 360
    assert (warned == would_do).all()


@pytest.mark.parametrize(
    ("demand", "limit"),
    [("distribution-free", {"min_fill_rate": 0.95}), ("normal", {"cycle_service_level": 0.9})],
)
def test_stock_that_was_asked_for_is_not_called_too_much(demand, limit):
    item = UNIT.replace(weekly_sd=0.3, lead_time_days=70, backorder_fraction=0, demand=demand)
    assert "overstock" not in " ".join(mi.solve(item, fixed_order_quantity=1, **limit).warnings)


def test_a_rough_estimate_is_called_one():
    item = UNIT.replace(weekly_sd=0.8, lead_time_days=32, backorder_fraction=0)
    low, usual = (mi.solve(item, min_fill_rate=x, fixed_order_quantity=1) for x in (0.6, 0.95))
    assert mi.simulate(item, low, years=300).fill_rate > 0.61
    assert "figures are rough" in low.warnings[0] and not usual.warnings
    assert not mi.solve(item.replace(backorder_fraction=1), min_fill_rate=0.6).warnings
    erratic = item.replace(weekly_sd=0.2, lead_time_days=18, lead_time_sd_days=12)
    policy = mi.solve(erratic, min_fill_rate=0.95, fixed_order_quantity=1)
    assert mi.simulate(erratic, policy, years=1000).fill_rate > 0.97
    assert "figures are rough" in policy.warnings[0]
    far = item.replace(weekly_sd=0.15, lead_time_days=56, backorder_fraction=0.6, review="periodic")
    assert "rough" in mi.solve(far, min_fill_rate=0.96, fixed_review_days=7).warnings[0]
    erlang = mi.evaluate(item.replace(demand="poisson"), order_quantity=1, reorder_point=2)
    assert erlang.fill_rate < 0.6 and not erlang.warnings


@pytest.mark.parametrize("waiting", [0, 0.1, 0.9])
def test_no_policy_waits_for_lost_sales_to_reach_the_reorder_point(waiting):
    item = UNIT.replace(weekly_sd=0.05, lead_time_days=0.1)
    assert mi.solve(item, min_fill_rate=0.9).reorder_point < 0
    assert mi.solve(item.replace(backorder_fraction=waiting), min_fill_rate=0.9).reorder_point == 0


@pytest.mark.parametrize("waiting", [0.2, 0.7])
def test_a_given_negative_reorder_point_is_reached_only_by_those_who_wait(waiting):
    item = UNIT.replace(weekly_sd=0.1, lead_time_days=0.5, backorder_fraction=waiting)
    policy = mi.evaluate(item, order_quantity=1, reorder_point=-0.05)
    run = mi.simulate(item, policy, years=300)
    assert policy.fill_rate == pytest.approx(run.fill_rate, abs=0.003)
    assert policy.annual_cost == pytest.approx(run.annual_cost, rel=0.01)
