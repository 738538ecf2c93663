"""`solve_table` beside stockpyl's (r, Q) solver: `python benchmarks/solver.py`.

Times are CPU seconds, the best of a few rounds in which the two take turns, so that the ratios
hold on a busy machine. The exit status is 1 if the answers differ or a ratio misses its target.
"""

import argparse
import itertools
import math
import platform
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

import mixinv as mi

PLAIN_TARGET, CRASHING_TARGET, ANY_TARGET = 400, 20, 1
AGREEMENT = 1e-6
STOCKPYL_ITEMS = 500
ROUNDS = 3

Columns = dict[str, Any]
_Result = TypeVar("_Result")


def plain_items(count: int, seed: int = 0) -> pd.DataFrame:
    """Normal demand, a fixed lead time, and every shortage backordered at a price."""
    rng = np.random.default_rng(seed)
    demand = rng.uniform(300, 5000, count)
    holding = rng.uniform(2, 30, count)
    return pd.DataFrame(
        {
            "annual_demand": demand,
            "weekly_sd": demand / 52 * rng.uniform(0.1, 0.8, count),
            "order_cost": rng.uniform(20, 300, count),
            "holding_cost": holding,
            "lead_time_days": rng.uniform(7, 56, count),
            "shortage_cost": holding * rng.uniform(2, 10, count),
        }
    )


def features(items: pd.DataFrame) -> list[dict[str, Columns]]:
    """For each part of the model, the columns that turn plain items into each of its choices."""
    draw = partial(np.random.default_rng(1).uniform, size=len(items))
    components: Columns = {"lead_time_days": np.nan}
    for number in (1, 2, 3):
        normal = draw(10, 25)
        components[f"normal_days_{number}"] = normal
        components[f"minimum_days_{number}"] = normal * draw(0.2, 0.7)
        components[f"crash_cost_{number}"] = draw(0.1, 6)
    lot = np.sqrt(2 * items["annual_demand"] * items["order_cost"] / items["holding_cost"])
    by_lot = {"weeks_squared_per_unit": draw(2, 12) / lot, "base_weeks_squared": draw(1, 9)}
    mixture = {"mixture_weight": draw(0.1, 0.9), "mixture_separation": draw(0.5, 4)}
    fill_rate = {"min_fill_rate": draw(0.95, 0.995), "shortage_cost": np.nan}
    limits = {"min_fill_rate": draw(0.95, 0.995), "max_stockout_probability": draw(0.1, 0.3)}
    ordering = {
        "order_cost_exponent": draw(0, 0.2),
        "capital_rate": draw(0.05, 0.15),
        "reduction_per_dollar": draw(1e-4, 1e-3),
    }
    partly_lost = {"backorder_fraction": draw(0, 1), "lost_margin": draw(10, 100)}
    impatience = {"backorder_sensitivity": draw(0.1, 2), "lost_margin": draw(10, 100)}
    return [
        {
            "": {},
            "distribution-free": {"demand": "distribution-free"},
            "mixture": {"demand": "mixture", **mixture},
        },
        {"": {}, "periodic": {"review": "periodic"}},
        {"": {}, "3 components": components, "lot-dependent": {"lead_time_days": np.nan, **by_lot}},
        {"": {}, "partly lost": partly_lost, "impatient customers": impatience},
        {"": {}, "investment, exponent": ordering},
        {"": {}, "fill rate": fill_rate, "3 limits": limits},
    ]


def combinations(items: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    for chosen in itertools.product(*(part.items() for part in features(items))):
        columns = {name: values for _, choice in chosen for name, values in choice.items()}
        table = items.assign(**columns)
        if "max_stockout_probability" in table:
            # The third limit is near what each item would spend anyway, so that it often binds.
            spent = mi.solve_table(table)["annual_holding_cost"]
            table["holding_budget"] = spent * np.linspace(0.9, 1.05, len(table))
        yield ", ".join(name for name, _ in chosen if name) or "plain", table


def with_crashing(items: pd.DataFrame) -> pd.DataFrame:
    choices = {name: columns for part in features(items) for name, columns in part.items()}
    return items.assign(**choices["3 components"], **choices["fill rate"])


def with_planning(items: pd.DataFrame) -> pd.DataFrame:
    """Crashing and a fill rate, with a backlog cost, a random lead time and rules for the lot."""
    rules = {"lead_time_sd_days": 3, "pack_size": 12, "min_order_quantity": 100}
    return with_crashing(items).assign(backlog_cost=10 * items["holding_cost"], **rules)


def solve_with_stockpyl(items: pd.DataFrame) -> pd.DataFrame:
    from stockpyl.rq import r_q_eil_approximation

    answers = [
        r_q_eil_approximation(
            holding_cost=item["holding_cost"],
            stockout_cost=item["shortage_cost"],
            fixed_cost=item["order_cost"],
            demand_mean=item["annual_demand"],
            demand_sd=item["weekly_sd"] * math.sqrt(52),
            lead_time=item["lead_time_days"] / 364,
        )
        for item in items.to_dict("records")
    ]
    return pd.DataFrame(answers, columns=["reorder_point", "order_quantity", "annual_cost"])


def timed(solver: Callable[[pd.DataFrame], _Result], items: pd.DataFrame) -> tuple[float, _Result]:
    """CPU seconds an item, and the answers."""
    started = time.process_time()
    answers = solver(items)
    return (time.process_time() - started) / len(items), answers


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=100_000, help="in the two large tables")
    parser.add_argument("--each", type=int, default=1000, help="items in each combination")
    options = parser.parse_args()
    plain = plain_items(options.items)
    runs: dict[str, tuple[Callable[[pd.DataFrame], pd.DataFrame], pd.DataFrame]] = {
        "stockpyl": (solve_with_stockpyl, plain.head(STOCKPYL_ITEMS)),
        "plain": (mi.solve_table, plain),
        "crashing": (mi.solve_table, with_crashing(plain)),
        "planning": (mi.solve_table, with_planning(plain.head(options.each))),
    }
    seconds, answers = dict.fromkeys(runs, math.inf), {}
    for _, (name, run) in itertools.product(range(ROUNDS), runs.items()):
        each, answers[name] = timed(*run)
        seconds[name] = min(seconds[name], each)

    sweep, solved = {}, {}
    mixes = dict(combinations(plain_items(options.each)))
    for name, items in mixes.items():
        sweep[name], policies = timed(mi.solve_table, items)
        solved[name] = (policies["status"] == "ok").mean()
    # The slowest of so many single timings is partly noise, so it too takes turns with stockpyl.
    slowest = max(sweep, key=lambda name: sweep[name])
    again = mixes[slowest]
    turns = [(timed(mi.solve_table, again)[0], timed(*runs["stockpyl"])[0]) for _ in range(ROUNDS)]
    slowest_seconds, beside_it = np.min(turns, axis=0)

    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}\n")
    print(f"{'':36}{'items':>8}{'us an item':>12}{'ratio':>8}{'target':>8}")
    baseline, missed = seconds["stockpyl"], False
    print(f"{'stockpyl, plain':36}{len(answers['stockpyl']):8,}{baseline * 1e6:12,.1f}")
    for name, count, each, theirs_each, target in (
        ("plain", options.items, seconds["plain"], baseline, PLAIN_TARGET),
        ("3 components, fill rate", options.items, seconds["crashing"], baseline, CRASHING_TARGET),
        ("also backlog cost, packs", options.each, seconds["planning"], baseline, ANY_TARGET),
        (f"slowest of {len(sweep)} mixes", options.each, slowest_seconds, beside_it, ANY_TARGET),
    ):
        ratio = theirs_each / each
        missed |= ratio < target
        verdict = "  MISSED" if ratio < target else ""
        print(
            f"{'mixinv, ' + name:36}{count:8,}{each * 1e6:12,.1f}{ratio:8,.1f}{target:8}{verdict}"
        )
    print(f"\nSlowest: {slowest}.")
    print(f"Items with a policy, over all combinations: {np.mean(list(solved.values())):.1%}.")

    theirs = answers["stockpyl"]
    ours = answers["plain"].loc[theirs.index, theirs.columns]
    gap = np.abs(ours.to_numpy() / theirs.to_numpy() - 1).max()
    unsolved = sum((answers[name]["status"] != "ok").sum() for name in ("plain", "crashing"))
    print(f"Items with no policy in the two large tables: {unsolved}.")
    print(f"Largest relative gap to stockpyl in r, Q or cost: {gap:.1e} (allowed {AGREEMENT:g}).")
    return int(missed or unsolved > 0 or not gap <= AGREEMENT)


if __name__ == "__main__":
    raise SystemExit(main())
