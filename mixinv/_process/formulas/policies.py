"""From an item to its rows, and from their outcomes to a `Policy`."""

import numpy as np

from ..._model.checks import Floats, Indices, Number, require
from ..._model.item import Item
from ..._model.lead_time import DAYS_PER_WEEK
from ..._model.policy import RARELY, Policy, shaped
from ..._model.problem import breakpoints, flat
from ..._model.status import Status, first_that_applies
from .outcome import BUDGET, LIMITS, Outcome, ProcessRows, is_set
from .search import INFEASIBLE, best_policy, multiplier, score
from .whole_lots import NormalDemand

_ROWS_AT_ONCE = 4096
# An ever longer cycle nears the cost of never ordering, and rounding can take it just below that.
_LEAST_SAVING = 1e-6

# A Policy's fields by name. Each is an array, a dictionary of arrays, or None.
_Columns = dict[str, Number]


def solve_process(
    item: Item, limits: dict[str, Number], shape: tuple[int, ...]
) -> tuple[Policy, Indices]:
    p, (weeks, costs) = ProcessRows.of(item, limits, shape), breakpoints(item, shape)
    # A crashing search tries many lead times for each row at once, and more for whole units.
    size = max(_ROWS_AT_ONCE // weeks.shape[1] ** (1 + p.whole_units), 1)
    priced = [name for name in limits if name in LIMITS]
    with np.errstate(all="ignore"):
        blocks = [_solved(p.take(x), (weeks[x], costs[x]), priced) for x in p.blocks(size)]
    columns = _joined(blocks)
    status = columns.pop("status").reshape(shape)
    return Policy(**shaped(columns, shape)), status


def evaluate_process(item: Item, given: dict[str, Number], shape: tuple[int, ...]) -> Policy:
    days, crashing = (flat(given[x], shape) for x in ("lead_time_days", "crash_cost_per_order"))
    rules = {}
    if given.keys() >= {"review_weeks", "reorder_point"}:
        rules["fixed_review_days"] = given["review_weeks"] * DAYS_PER_WEEK
        rules["fixed_order_quantity"] = given["order_quantity"]
    p = ProcessRows.of(item, rules, shape).with_lead_time(days, crashing)
    rows = {name: np.broadcast_to(x, shape).astype(float).ravel() for name, x in given.items()}
    lot, name = rows["order_quantity"], "order_up_to" if p.periodic else "reorder_point"
    if name not in rows:
        mean, spread = _exposure(Outcome(p, lot, 0.0))
        rows[name] = mean + rows["safety_factor"] * spread
    for decision in ([name] if p.periodic else [name, "order_quantity"]) if p.whole_units else []:
        values = rows[decision].reshape(shape)
        whole = np.abs(values - np.round(values)) <= 1e-9 * np.abs(values)
        require(whole, decision, values, f"a whole number with {item.demand} demand")
        rows[decision] = np.round(rows[decision])
    lot, level, order_cost = rows["order_quantity"], rows[name], rows.get("order_cost")
    stalls = p.stalls_at(level)
    lost = (
        "sales are lost" if p.has_reviews else "every shortage is lost, or no order is ever placed"
    )
    require(~stalls.reshape(shape), name, level.reshape(shape), f"0 or more when {lost}")
    with np.errstate(all="ignore"):
        outcomes = (
            Outcome(p.take(x), lot[x], level[x], None if order_cost is None else order_cost[x])
            for x in p.blocks(_ROWS_AT_ONCE)
        )
        return Policy(**shaped(_joined([_columns(at) for at in outcomes]), shape))


def _joined(blocks: list[Number]) -> Number:
    """The columns of several blocks of rows, end to end."""
    if isinstance(blocks[0], dict):
        return {name: _joined([block[name] for block in blocks]) for name in blocks[0]}
    return None if blocks[0] is None else np.concatenate(blocks)


def _solved(p: ProcessRows, corners: tuple[Floats, Floats], limits: list[str]) -> _Columns:
    has_target = p.has_service_target
    shortage_is_free = ~has_target & ~p.shortage_is_priced
    # If nothing counts against a shortage, certain demand gets the EOQ by this limit. Other
    # such rows have no answer, and get it only so that their search ends soon.
    if shortage_is_free.any():
        p = p.replace(stockout_limit=np.where(shortage_is_free, 0.01, p.stockout_limit)[()])
    at = best_policy(p, corners)
    columns: _Columns = _columns(at) | {"binding": {}, "multipliers": {}}
    for limit in limits:
        columns["binding"][limit], columns["multipliers"][limit] = multiplier(at, limit, corners)
    # With no orders, every unit is short, and any that wait do so for ever.
    waiting = np.where(p.backorder_sensitivity > 0, 0.0, p.backorder_fraction)
    no_orders = p.annual_demand * (p.shortage_cost + (1 - waiting) * p.lost_margin)
    no_orders = np.where(waiting * p.backlog_cost > 0, np.inf, no_orders)
    saves_nothing = at.cost >= (1 - _LEAST_SAVING) * no_orders
    over_budget = (score(at) >= INFEASIBLE) & is_set(p, BUDGET)
    lot_rule = p.fixed_lot + p.min_lot + np.where(p.pack_size > p.whole_units, 1, 0) > 0
    causes = {
        Status.SHORTAGE_IS_FREE: shortage_is_free & ~p.is_certain,
        Status.LOT_OVER_BUDGET: over_budget & lot_rule,
        Status.OVER_BUDGET: over_budget & has_target,
        Status.BUDGET_ALLOWS_NO_STOCK: over_budget,
        Status.STOCK_NOTHING: ~has_target & ~shortage_is_free & saves_nothing,
    }
    return columns | {"status": first_that_applies(causes, Status.OK)}


def _exposure(at: Outcome) -> tuple[Number, Number]:
    """The mean and the standard deviation of the demand that the level covers."""
    demand, p = at.backordered.exposed, at.p
    variance = demand.mean * p.weekly_sd**2 / p.weekly_demand + demand.lead_variance
    return demand.mean, np.sqrt(variance)


def _estimate_is_rough(at: Outcome) -> Number:
    """Whether the estimate may put the cost out by over 2%: see `benchmarks/lost_sales_cost.py`."""
    p = at.p
    erlang_or_one_order = (p.formulas.single_units and not p.has_reviews) & (
        (at.lot == 1) | (at.lot > at.level)
    )
    steady = p.is_certain & (not p.has_reviews)
    exact = (erlang_or_one_order | steady) & (p.backorder_fraction == 0)
    exact = exact & (p.lead_time_sd_weeks == 0)
    erratic_supply = p.weekly_demand * p.lead_time_sd_weeks > at.lot / 2
    lead = at.backordered.lead
    exact = exact | p.periodic & (lead.mean == 0)
    estimated = p.loses_sales & ~exact & (not p.in_lots)  # that policy has its own warning
    # The error grows with the share unfilled. It grows faster for lumpy demand or a long lead time,
    # above all if some customers then wait.
    most = np.maximum(0.15 / (1 + (p.lump + lead.mean / 10) / at.lot), 0.05)
    hard = erratic_supply | (p.backorder_fraction > 0) & (lead.mean > 5 * at.lot)
    return estimated & (at.unfilled > np.where(hard, 0.02, most) + 1e-9)


def _columns(at: Outcome) -> _Columns:
    p, (mean, spread) = at.p, _exposure(at)
    planned = at.level < mean - 1e-9 * (mean + at.lot)
    level = at.level + 0.0  # adding zero turns -0 into 0
    review_demand = p.review_demand if p.in_lots else at.lot
    same_each_cycle = p.is_certain & (not p.in_lots)
    columns = {
        "order_quantity": at.lot,
        "reorder_point": None if p.periodic else level,
        "review_weeks": review_demand / p.weekly_demand if p.has_reviews else None,
        "order_up_to": level if p.periodic else None,
        "lead_time_days": p.lead_weeks_of(at.lot) * DAYS_PER_WEEK,
        "safety_factor": np.where(spread > 0, (at.level - mean) / spread, 0.0),
        "safety_stock": at.level - mean,
        "annual_cost": at.cost,
        "fill_rate": 1 - at.unfilled,
        "stockout_probability": np.where(same_each_cycle, planned, at.stockout_probability),
        "shortage_per_cycle": at.unfilled * p.annual_demand / at.orders_per_year,
        "backorder_fraction": at.backorder_fraction,
        "order_cost": at.order_cost,
        "costs": at.costs,
        "stretched": {
            "nothing_stocked": at.level + (0 if p.periodic else at.lot) <= 1e-6 * at.lot,
            "rough_estimate": _estimate_is_rough(at),
        },
    }
    if p.in_lots:
        columns["stretched"]["lost_in_lots"] = p.loses_sales & (at.unfilled > 0.02 + 1e-9)
    if p.formulas is NormalDemand:
        cycle = p.lead_demand(at.lot).lengthened(review_demand)
        columns["stretched"]["negative_demand"] = cycle.tail(0.0) < 1 - RARELY
    return shaped(columns, (p.size,))
