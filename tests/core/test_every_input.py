"""Every declared input goes through every public routine, which must use it or refuse it by name.

The inputs and the kinds of demand come from their declarations, so a new one is tried at once.
"""

import dataclasses
import importlib
import inspect
from functools import cache

import numpy as np
import pandas as pd
import pytest

import mixinv as mi
from mixinv._model.demand import PROCESSES, SHAPES
from mixinv._model.inputs import CONSTRAINTS, INPUTS, ITEM, LOT_RULES, NEUTRAL
from mixinv.papers import PAPERS
from mixinv.papers import el_wakeel_fergany_2013 as el_wakeel
from mixinv.papers import ouyang_chuang_2000 as service_level
from mixinv.papers import ouyang_chuang_2001 as impatient
from mixinv.papers import sinha_2015 as sinha
from mixinv.papers import wu_tsai_2001 as wu_tsai

SHOP = mi.Item(annual_demand=600, weekly_sd=7, order_cost=200, holding_cost=20, lead_time_days=28)
PRICED = SHOP.replace(shortage_cost=50)
CRASHABLE = mi.CrashableLeadTime(35, 28, 0.01)
INVESTING = {"capital_rate": 0.1, "reduction_per_dollar": 0.001}
FILL, STOCKOUTS = 0.98, 0.1
# What must be so before an input can matter.
CONTEXT = {"lost_margin": {"backorder_fraction": 0.5}} | dict.fromkeys(INVESTING, INVESTING)
KINDS = {f"{name} demand": {"demand": name} for name in SHAPES | PROCESSES} | {
    "mixture demand": {"demand": mi.Mixture(0.2, 3)},
    "periodic review": {"review": "periodic"},
    "CrashableLeadTime": {"lead_time": mi.CrashableLeadTime(40, 20, 0.01)},
    "LotDependentLeadTime": {"lead_time": mi.LotDependentLeadTime(0.1, 9)},
}


def before_and_after(item, name):
    if name in KINDS:
        return item, item.replace(**KINDS[name])
    item = item.replace(**CONTEXT.get(name, {}))
    usual = 0.2 if ITEM[name].unit == "share" else 3
    return item, item.replace(**{name: 0.8 * (getattr(item, name) or usual)})


def checked_cost(item, plan, **service):
    """The plan's cost, once `evaluate` agrees with it and with the service that was asked for."""
    decisions = {name: getattr(plan, name) for name in ("order_quantity", "safety_factor")}
    full = mi.evaluate(item, **decisions, lead_time_days=getattr(plan, "lead_time_days", None))
    assert plan.annual_cost == pytest.approx(full.annual_cost)
    assert {name: getattr(full, name) for name in service} == pytest.approx(service)
    return plan.annual_cost


def given_policy(item):
    level = {"order_up_to": 150} if item.review == "periodic" else {"reorder_point": 45}
    return mi.evaluate(item, order_quantity=100, **level)


def simulated(item):
    policy = given_policy(item)
    run = mi.simulate(item, policy, years=300)
    if item.demand in PROCESSES:
        assert abs(run.annual_cost - policy.annual_cost) < 2 * run.half_widths["annual_cost"]
    return run.annual_cost


def tabulated(item, **limits):
    """The same item as a row, which must give the same cost as `solve`."""
    row = {name: getattr(item, name) for name in (*ITEM, "review")} | limits
    row |= {f"mixture_{x}": v for x, v in vars(item.demand).items() if f"mixture_{x}" in INPUTS}
    for name, values in vars(item.lead_time).items() if item.lead_time else ():
        row |= {f"{name}_1": values[0]} if np.ndim(values) else {name: values}
    found = mi.solve_table(pd.DataFrame([row | {"demand": item.demand._name}])).iloc[0]
    if found["status"] != "ok":
        raise ValueError(found["status"])
    assert found["annual_cost"] == pytest.approx(mi.solve(item, **limits).annual_cost)
    return found["annual_cost"]


def by_plain_solve(item):
    cost = mi.plain_solve(item, min_fill_rate=FILL)["annual_cost"]
    assert cost == pytest.approx(mi.solve(item, min_fill_rate=FILL).annual_cost)
    return cost


def by_2000(procedure, review, demand):
    def cost(item):
        policy = procedure(item, service_level=FILL).policy
        covered_weeks = policy.lead_time_days / 7 * (review == "periodic")
        allowed = (1 - FILL) * (policy.order_quantity + item.weekly_demand * covered_weeks)
        item = item.replace(review=review, demand=demand)
        return checked_cost(item, policy, shortage_per_cycle=allowed)

    return procedure, (SHOP, cost)


def at_stockout_probability(routine, best=lambda found: found.best, **settings):
    def cost(item):
        plan = best(routine(item, stockout_probability=STOCKOUTS, **settings))
        return checked_cost(item, plan, stockout_probability=STOCKOUTS)

    return cost


def by_minimax(item):
    plan = impatient.algorithm_2(item, stockout_probability=STOCKOUTS).best
    return checked_cost(item.replace(demand="distribution-free"), plan)


def by_plan_at(item):
    days = given_policy(item).lead_time_days
    return checked_cost(item, impatient.plan_at(item, safety_factor=1, lead_time_days=days))


def by_evolution(item):
    policy = sinha.genetic_algorithm(item, min_fill_rate=FILL, generations=1).policy
    return policy.annual_cost[0], policy.shortage_per_cycle[0]


def in_whole_lots(item):
    item = item.replace(review="periodic")
    return mi.solve(item, fixed_review_days=7, min_order_quantity=100).annual_cost


ROUTINES = {  # each with an item that it takes, and a way to get a cost from it
    mi.solve: (PRICED, lambda item: mi.solve(item).annual_cost),
    in_whole_lots: (PRICED, in_whole_lots),
    mi.solve_table: (PRICED, tabulated),
    mi.plain_solve: (PRICED, by_plain_solve),
    mi.evaluate: (PRICED, lambda item: given_policy(item).annual_cost),
    mi.simulate: (PRICED, simulated),
    impatient.plan_at: (PRICED, by_plan_at),
    impatient.algorithm_1: (PRICED, at_stockout_probability(impatient.algorithm_1)),
    impatient.algorithm_2: (PRICED, by_minimax),
    wu_tsai.algorithm: (
        PRICED.replace(lead_time=CRASHABLE),
        at_stockout_probability(wu_tsai.algorithm, truncated=False),
    ),
    wu_tsai.candidate: (
        PRICED.replace(lead_time=CRASHABLE),
        at_stockout_probability(wu_tsai.candidate, lambda x: x, truncated=False, lead_time_days=30),
    ),
    el_wakeel.iterate: (PRICED, lambda item: checked_cost(item, el_wakeel.iterate(item)[-1])),
    el_wakeel.search_multiplier: (
        PRICED, lambda item: checked_cost(item, el_wakeel.search_multiplier(item, 1300)[-1]),
    ),
    sinha.tables: (SHOP, lambda item: sinha.tables(item)["cost with investment"].sum()),
    sinha.genetic_algorithm: (SHOP, by_evolution),
} | dict([
    by_2000(service_level.algorithm_1, "continuous", "normal"),
    by_2000(service_level.algorithm_2, "continuous", "distribution-free"),
    by_2000(service_level.algorithm_3, "periodic", "normal"),
    by_2000(service_level.periodic_closed_form, "periodic", "distribution-free"),
])  # fmt: skip
# What a routine's docstring says that it sets for itself.
ITS_OWN = {
    mi.simulate: {"distribution-free demand", "mixture demand", "gamma demand"},
    impatient.algorithm_2: {name for name in KINDS if "demand" in name and "poisson" not in name},
    in_whole_lots: {"periodic review"},
    sinha.tables: {"backorder_fraction"},
} | {
    routine: {"distribution-free demand", "periodic review"}
    for routine in ROUTINES
    if routine.__module__ == service_level.__name__
}


@cache
def cost_by(routine, item):
    return ROUTINES[routine][1](item)


@pytest.mark.parametrize("routine", ROUTINES, ids=lambda x: f"{x.__module__}.{x.__name__}")
def test_each_input_of_an_item_changes_the_answer_or_is_refused_by_name(routine):
    item, ignored = ROUTINES[routine][0], set()
    for name in (*ITEM, *KINDS):
        before, after = before_and_after(item, name)
        try:
            if cost_by(routine, after) == cost_by(routine, before if name in CONTEXT else item):
                ignored.add(name)
        except ValueError as error:
            refused = str(error).partition("It takes")[0]
            assert any(
                x in refused for x in (name.removesuffix(" demand"), *CONTEXT.get(name, ()))
            ), name
    assert ignored == {"normal demand"} | ITS_OWN.get(routine, set())


@pytest.mark.parametrize("review", ["continuous", "periodic"])
@pytest.mark.parametrize("demand", SHAPES | PROCESSES)
def test_each_constraint_raises_the_cost_or_is_refused_by_name(demand, review):
    item = PRICED.replace(demand=demand, review=review)
    free = mi.solve(item)
    binding = {
        "min_fill_rate": 0.9999,
        "max_stockout_probability": 0.001,
        "cycle_service_level": 0.999,
        "holding_budget": 0.9 * free.costs["holding"],
    } | dict.fromkeys(LOT_RULES, 200)
    assert binding.keys() == inspect.signature(mi.solve).parameters.keys() - {"item"}
    assert binding.keys() >= CONSTRAINTS.keys()
    for name, value in binding.items():
        try:
            assert tabulated(item, **{name: value}) > free.annual_cost * (1 + 1e-6), name
        except ValueError as error:
            assert name in LOT_RULES and name in str(error)


@pytest.mark.parametrize("routine", [mi.fit, mi.backtest])
@pytest.mark.slow
def test_each_setting_of_a_sales_history_changes_the_cost(routine):
    weeks = pd.date_range("2024-01-01", periods=40, freq="7D")
    sales = pd.DataFrame({"item": "a", "date": weeks, "quantity": [2, 19, 11, 14] * 10})
    usual = {
        name: getattr(PRICED, name) for name in ("order_cost", "holding_cost", "shortage_cost")
    }

    @cache
    def result(**settings):
        found = routine(sales, **usual | {"lead_time_days": 28, "demand": "normal"} | settings)
        return (mi.solve_table(found) if routine is mi.fit else found).filter(like="cost").iloc[0]

    tried = dict.fromkeys(LOT_RULES, 150) | {"fixed_review_days": 14, "holding_budget": 900}
    tried |= {"min_fill_rate": 0.9999, "max_stockout_probability": 0.001}
    for name in (
        ITEM.keys() - {"annual_demand", "weekly_sd"} | CONSTRAINTS.keys() | LOT_RULES.keys()
    ):
        value = tried.get(name) or getattr(before_and_after(PRICED, name)[1], name)
        before = result(**CONTEXT.get(name, {}))
        after = result(**CONTEXT.get(name, {}) | {name: value})
        assert after.notna().any() and not after[before.index].equals(before), name


def test_no_routine_that_takes_an_item_is_left_out():
    papers = [importlib.import_module(f"mixinv.papers.{x.replace('-', '_')}") for x in PAPERS]
    public = [getattr(module, name) for module in (mi, *papers) for name in module.__all__]
    functions = filter(inspect.isfunction, public)
    takers = {x for x in functions if "item" in inspect.signature(x).parameters}
    assert takers - ROUTINES.keys() == {wu_tsai.with_mixture}  # which only returns an item


def test_each_field_of_an_item_is_declared():
    fields = {field.name: field.default for field in dataclasses.fields(mi.Item)}
    assert fields.keys() - ITEM.keys() == {"lead_time", "review", "demand"}
    # An optional input with no neutral value would slip past the routines' guards.
    optional = {name for name in ITEM if fields[name] is not dataclasses.MISSING}
    assert optional - NEUTRAL.keys() == {"weekly_sd", "lead_time_days", "capital_rate"}


def test_a_subclass_is_refused_if_its_own_formulas_would_be_passed_over():
    class Laplace(mi.Normal):
        def loss(self, k): ...

        def tail(self, k): ...

    class Quoted(mi.CrashableLeadTime):
        def cost_per_order(self, lead_time_days): ...

    class Labelled(mi.Normal):
        label = "from the sales office"

    with pytest.raises(ValueError, match="demand is a Laplace, whose own loss and tail would not"):
        SHOP.replace(demand=Laplace())
    with pytest.raises(ValueError, match="lead_time is a Quoted, whose own cost_per_order"):
        SHOP.replace(lead_time=Quoted(35, 28, 1))
    assert mi.solve(PRICED.replace(demand=Labelled())).annual_cost == mi.solve(PRICED).annual_cost
