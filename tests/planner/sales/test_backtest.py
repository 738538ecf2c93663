import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mixinv as mi
from planner.sales.histories import drawn, wave, weekly

SHOP = dict(lead_time_days=14, min_fill_rate=0.95, order_cost=30, holding_cost=2)
REVIEWS = [
    {},
    {"fixed_review_days": 28},
    {"review": "periodic"},
    {"fixed_review_days": 7, "MOQ": 50},
]
WEEKS = np.arange(104)


@pytest.mark.parametrize("review", REVIEWS)
@pytest.mark.slow
def test_later_sales_change_no_earlier_decision(review):
    sales = drawn(wave(80), 12)
    changed = sales.copy()
    changed.iloc[68:] = drawn(np.full(12, 400), 12, seed=1).to_numpy() * (np.arange(12) % 2)
    one, other = (
        mi.backtest(x, **SHOP, **review, backorder_fraction=0.5, learn_periods=60, by="period")
        for x in (sales, changed)
    )
    week = (one["period"] - sales.index[0]).dt.days // 7
    pd.testing.assert_frame_equal(one[week < 68], other[week < 68], check_exact=True)
    # The policies set at the start of week 68 have not seen its sales; the next ones have.
    policies = one.filter(regex="order_quantity|reorder_point|order_up_to").columns
    assert one.loc[week < 72, policies].equals(other.loc[week < 72, policies])
    assert (one.loc[week == 72, "order_quantity"] != other.loc[week == 72, "order_quantity"]).all()


@pytest.mark.parametrize("waits", [1, 0])
def test_a_shortage_worked_by_hand(waits):
    # Ten a week, a review every week and a week's lead time: R = 20 is just enough. Then a week
    # of 40 finds 10 on the shelf. With backorders, the next week's delivery goes to those waiting.
    sales = weekly([10] * 10 + [40, 10, 10, 10])
    settings = dict(
        lead_time_days=7, fixed_review_days=7, cycle_service_level=0.5, order_cost=3,
        holding_cost=52, backorder_fraction=waits, learn_periods=8, refit_periods=6,
    )  # fmt: skip
    weeks = mi.backtest(sales, **settings, by="period")
    assert list(weeks["textbook_order_up_to"]) == approx([20] * 6)
    assert list(weeks["textbook_short"][1:4]) == approx([0, 30, 10 * waits], abs=1e-9)
    assert weeks["textbook_ordered"][3] == approx(40 if waits else 10)
    stock = [5, 1.25, 0, 5, 5] if waits else [5, 1.25, 5, 5, 5]
    assert list(weeks["textbook_mean_stock"][1:]) == approx(stock)
    total = mi.backtest(sales, **settings).iloc[-1]
    assert total["textbook_fill_rate"] == approx(1 - (30 + 10 * waits) / 80)
    assert total["textbook_units_lost"] == approx(30 * (1 - waits))
    assert total["textbook_annual_cost"] == approx(52 * 3 + 52 * np.mean(stock))


def test_whole_lots_at_a_review_worked_by_hand():
    # Ten a week in lots of 24: the undershoot is up to 10, so s = 19 protects 9 cycles in 10. The
    # position opens at 31, and the reviews find 31, 21, 11, 25, -35 and 27.
    sales = weekly([10] * 11 + [60, 10, 10])
    settings = dict(
        lead_time_days=7, fixed_review_days=7, fixed_order_quantity=24, cycle_service_level=0.9,
        order_cost=3, holding_cost=1e-9, learn_periods=8, refit_periods=6,
    )  # fmt: skip
    weeks = mi.backtest(sales, **settings, by="period")
    assert list(weeks["textbook_reorder_point"]) == approx([19] * 6, abs=1e-3)
    assert list(weeks["textbook_ordered"]) == [0, 0, 24, 0, 72, 0]
    assert mi.backtest(sales, **settings)["textbook_annual_cost"][0] == approx(2 * 3 * 52 / 5)


@pytest.mark.parametrize("review", REVIEWS)
@pytest.mark.parametrize("waits", [1, 0])
def test_a_steady_process_gets_what_was_promised(review, waits):
    days = pd.date_range("2020-01-06", periods=7 * 208)
    sales = pd.DataFrame(np.random.default_rng(0).gamma(1, 7, (len(days), 60)), index=days)
    settings = SHOP | review | dict(backorder_fraction=waits, shortage_cost=0.1, refit_periods=52)
    total = mi.backtest(sales, **settings).iloc[-1]
    # A little more, as the variance includes the errors made while the mean was being learnt.
    # Only in whole lots does the estimate of lost sales err on either side.
    least = -0.005 if "MOQ" in review and not waits else 0
    assert least < total["fill_rate"] - total["promised_fill_rate"] < 0.01
    assert total["mean_stock"] == approx(total["promised_mean_stock"], rel=0.03)
    assert total["annual_cost"] == approx(total["promised_annual_cost"], rel=0.03)
    if waits:
        promised = total["promised_stockout_probability"]
        assert total["stockout_probability"] == approx(promised, abs=0.07)


@pytest.mark.parametrize(("sales", "least", "most"), [
    (drawn(np.full(104, 50)), -0.015, 0.015),
    (drawn(np.full(104, 0.2), 300, spread=0), -0.015, 0.02),
    (drawn(np.full(104, 5), 300, spread=2.5), -0.03, 0.015),
    (drawn(wave(156)), -0.015, 0.02),
    (drawn(20 * 1.01**WEEKS), -0.02, 0.015),
    (drawn(80 * 0.99**WEEKS), -0.015, 0.04),  # stock bought for last month's rate lingers
], ids=["steady", "slow", "lumpy", "seasonal", "growing", "shrinking"])  # fmt: skip
@pytest.mark.slow
def test_delivery_is_near_the_promise(sales, least, most):
    total = mi.backtest(sales, **SHOP, fixed_review_days=28).iloc[-1]
    assert least < total["fill_rate"] - total["promised_fill_rate"] < most


def test_the_textbook_recipe_is_the_sample_mean_and_deviation():
    sales = drawn(np.full(20, 50), 1)
    past = sales[0][:10]
    shop = {name: SHOP[name] for name in ("lead_time_days", "order_cost", "holding_cost")}
    item = mi.Item(annual_demand=52 * past.mean(), weekly_sd=past.std(), **shop)
    first = mi.backtest(sales, **SHOP, demand="distribution-free", by="period").iloc[0]
    assert first["textbook_reorder_point"] == approx(
        mi.solve(item, min_fill_rate=0.95).reorder_point
    )


def test_items_that_cannot_be_played_say_why_and_stay_out_of_the_total():
    sales = drawn(np.full(20, 50), 4).set_axis(list("ABCD"), axis=1).assign(B=0)
    own = pd.DataFrame({"item": ["C", "D"], "lead_time_days": [400, 7], "order_cost": [1, "free"]})
    result = mi.backtest(sales, items=own, **SHOP).set_index("item")
    wanted = ["ok", "nothing was sold", "before an order could arrive", "'free'", "ok"]
    assert all(text in row for text, row in zip(wanted, result["status"], strict=True))
    assert result.loc["(all items)"].equals(result.loc["A"])


def test_the_share_of_sales_that_counts_is_told():
    # Of ten weeks played, A counts for eight. B is first fitted after four, and counts for four.
    sales = weekly({"A": [10] * 20, "B": [0] * 10 + [10] * 10})
    assert "60% of the units played" in "".join(mi.backtest(sales, **SHOP).attrs["notes"])


@pytest.mark.parametrize(("keywords", "message"), [
    ({"learn_periods": 20}, "from 1 to 19"),
    ({"refit_periods": 0.5}, "whole number"),
    ({"by": "day"}, "'item' or 'period'"),
    ({"holding_cost": None}, "holding_cost"),
    ({"min_fill_rate": None}, "no item could be played"),
])  # fmt: skip
def test_refusals(keywords, message):
    with pytest.raises(ValueError, match=message):
        mi.backtest(drawn(np.full(20, 50), 2), **SHOP | keywords)


def test_too_much_work_is_refused_before_it_starts():
    with pytest.raises(ValueError, match="750 fits is past the limit"):
        mi.backtest(weekly(np.ones((1500, 100))), **SHOP, refit_periods=1)


def test_a_cancellation_is_unknown_until_it_comes():
    sales = drawn(np.full(20, 50), 1).set_axis(["A"], axis=1)
    sales.iloc[9] += 1000
    cancelled = sales.copy()
    cancelled.iloc[10] = -1000
    one, other = (mi.backtest(x, **SHOP, by="period")["reorder_point"] for x in (sales, cancelled))
    assert one[0] == other[0] and other[4] < one[4] / 2


def test_a_week_that_is_left_out_of_the_fit_is_still_played():
    sales = weekly({"A": [10] * 13 + [500] + [10] * 6})
    weeks = mi.backtest(sales, **SHOP, leave_out=sales.index[13], by="period")
    assert weeks["short"][3] > 400 and weeks["reorder_point"].max() < 20


def test_each_order_pays_for_its_crashing():
    # Six of the thirteen days are saved, at 0.05 a day, and an order is placed every week.
    crashing = dict(normal_days_1=13, minimum_days_1=7, crash_cost_1=0.05, fixed_review_days=7)
    shop = dict(min_fill_rate=0.95, order_cost=3, holding_cost=52, **crashing)
    total = mi.backtest(drawn(np.full(40, 50), 1), **shop).iloc[-1]
    assert total["annual_cost"] - 52 * total["mean_stock"] == approx(52 * (3 + 6 * 0.05))
