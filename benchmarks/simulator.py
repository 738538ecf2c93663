"""Weeks simulated per CPU second, beside stockpyl's single-node simulator on the same item.

stockpyl steps through one week at a time. mixinv moves from event to event, so its cost follows
the number of orders, and the cases with short cycles show how much that matters.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from stockpyl.sim import simulation
from stockpyl.supply_chain_network import single_stage_system

import mixinv as mi

TARGET_RATIO = 500
REPEATS = 3
STOCKPYL_WEEKS = 500  # it is slower per week in longer runs
YEARS = 20_000
LOT, REORDER_POINT, LEAD_WEEKS = 124, 57, 4
SHOP = mi.Item(
    annual_demand=600, weekly_sd=7, order_cost=200, holding_cost=20, lead_time_days=7 * LEAD_WEEKS
)


def stockpyl_weeks_per_second() -> float:
    network = single_stage_system(
        holding_cost=SHOP.holding_cost / 52,
        stockout_cost=0,
        shipment_lead_time=LEAD_WEEKS,
        demand_type="P",
        mean=SHOP.weekly_demand,
        policy_type="rQ",
        reorder_point=REORDER_POINT,
        order_quantity=LOT,
    )
    started = time.process_time()
    simulation(network, STOCKPYL_WEEKS, rand_seed=0, progress_bar=False, consistency_checks="N")
    return STOCKPYL_WEEKS / (time.process_time() - started)


def mixinv_weeks_per_second(item: mi.Item, demand: Any, **decisions: float) -> float:
    """The warm-up is timed, but its weeks are not counted."""
    policy = mi.evaluate(item, **decisions)
    started = time.process_time()
    run = mi.simulate(item, policy, years=YEARS, demand=demand)
    return 52 * run.years / (time.process_time() - started)


def main() -> int:
    same_policy = partial(mixinv_weeks_per_second, order_quantity=LOT, reorder_point=REORDER_POINT)
    periodic = partial(mixinv_weeks_per_second, SHOP.replace(review="periodic"), "gamma")
    sales = np.random.default_rng(0).poisson(SHOP.weekly_demand, 156)
    with_target: dict[str, Callable[[], float]] = {
        "Poisson demand, as given to stockpyl": partial(same_policy, SHOP, "poisson"),
        "gamma demand": partial(same_policy, SHOP, "gamma"),
        "gamma demand, half of shortage lost": partial(
            same_policy, SHOP.replace(backorder_fraction=0.5), "gamma"
        ),
        "replayed sales": partial(same_policy, SHOP, sales),
        "gamma demand, review every 9 weeks": partial(periodic, review_weeks=9, order_up_to=175),
    }
    short_cycles: dict[str, Callable[[], float]] = {
        "gamma demand, a lot every 2 weeks": partial(same_policy, SHOP, "gamma", order_quantity=23),
        "gamma demand, review every week": partial(periodic, review_weeks=1, order_up_to=85),
    }
    cases = {"stockpyl": stockpyl_weeks_per_second} | with_target | short_cycles
    # Taking turns lets a slow spell on the machine fall on every case alike.
    rates = np.max([[measure() for measure in cases.values()] for _ in range(REPEATS)], axis=0)

    print(f"{'Simulator':38}{'weeks per CPU second':>22}{'× stockpyl':>12}  target")
    missed = False
    for name, rate in zip(cases, rates, strict=True):
        ratio, verdict = rate / rates[0], ""
        if name in with_target:
            missed |= ratio < TARGET_RATIO
            verdict = f"  {TARGET_RATIO}, {'met' if ratio >= TARGET_RATIO else 'MISSED'}"
        print(f"{name:38}{rate:22,.0f}{ratio:12,.0f}{verdict}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
