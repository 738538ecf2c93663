"""The best lead time, at a breakpoint of the crashing cost or between two."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._checks import Floats, Indices
from .._cost import Point
from .._problem import Problem
from .._roots import root_between
from .prices import prices
from .safety import Best, best_at_lead_time, cheapest_of_each

_WIDEST_RATIO = 1.5  # between neighbouring lead times that are tried
_SHORTEST_SHARE = 1e-4  # of a segment's long end: where the search stops short of zero
_MOST_HALVINGS = 5


class Choice(NamedTuple):
    best: Best
    lead_weeks: Floats
    crash_cost_per_order: Floats
    crash_cost_per_week: Floats  # at the margin; 0 at a breakpoint


@dataclass
class _Segments:
    """Straight pieces of C(L), each by its row, its long end and its slope."""

    problem: Problem
    rows: Indices
    longest_weeks: Floats
    cost_at_longest: Floats
    cost_per_week: Floats

    def solve(self, which: Indices, weeks: Floats) -> tuple[Choice, Floats]:
        """The best policy at `weeks` on these segments, and the slope of its cost in L."""
        per_week = self.cost_per_week[which]
        crashing = self.cost_at_longest[which] + per_week * (self.longest_weeks[which] - weeks)
        p = self.problem.take(self.rows[which], lead_weeks=weeks, crash_cost_per_order=crashing)
        best = best_at_lead_time(p)
        return Choice(best, weeks, crashing, per_week), _slope(p, best, per_week)


def _slope(p: Problem, best: Best, crash_cost_per_week: Floats) -> Floats:
    """By the envelope theorem. Infinite past the budget, and NaN where shortage is too cheap."""
    point = Point(p, best.lot, best.k)
    slope = prices(point).lead_week - crash_cost_per_week * point.orders_per_year
    return np.where(np.isfinite(best.cost), slope, np.where(best.over_budget, np.inf, np.nan))


def best_lead_time(p: Problem, weeks: Floats, costs: Floats) -> Choice:
    """`weeks` and `costs` hold each row's breakpoints of C(L), longest first."""
    distinct = np.ones(weeks.shape, bool)
    distinct[:, 1:] = weeks[:, 1:] < weeks[:, :-1]
    rows, weeks, costs = np.nonzero(distinct)[0], weeks[distinct], costs[distinct]
    ends = p.take(rows, lead_weeks=weeks, crash_cost_per_order=costs)
    at_ends = best_at_lead_time(ends)
    candidates = [(rows, Choice(at_ends, weeks, costs, np.zeros(rows.size)))]

    # Otherwise the cost is concave in L wherever it rises, and a breakpoint is best.
    can_dip = (
        np.isfinite(ends.unfilled_share)
        | np.isfinite(ends.stock_limit)
        | (ends.backorder_sensitivity > 0)
    ) & np.ones(rows.size, bool)
    long = np.flatnonzero((rows[:-1] == rows[1:]) & can_dip[:-1])
    if long.size:
        per_week = (costs[long + 1] - costs[long]) / (weeks[long] - weeks[long + 1])
        segments = _Segments(p, rows[long], weeks[long], costs[long], per_week)
        short_end, long_end = (
            np.stack([
                weeks[end],
                at_ends.cost[end],
                _slope(ends.take(end), Best(*(field[end] for field in at_ends)), per_week),
            ])
            for end in (long + 1, long)
        )  # fmt: skip
        candidates.append(_minima_between(segments, short_end, long_end))
    return _cheapest(candidates, p.size)


def _minima_between(segments: _Segments, short: Floats, long: Floats) -> tuple[Indices, Choice]:
    """Split the segments until each dip shows as a slope that turns from negative to positive.

    `short` and `long` hold the lead time, the cost and its slope at the two ends of each cell.
    """
    which = np.arange(segments.rows.size)
    for _ in range(2 * _MOST_HALVINGS):
        reach = np.maximum(short[0], _SHORTEST_SHARE * segments.longest_weeks[which])
        wide = long[0] > reach * _WIDEST_RATIO * 1.001
        hidden = _may_hide_a_dip(short, long) & (
            long[0] > reach * _WIDEST_RATIO**0.5**_MOST_HALVINGS
        )
        split = np.flatnonzero((wide | hidden) & ~np.isposinf(short[2]))
        if split.size == 0:
            break
        weeks = np.sqrt(reach[split] * long[0, split])
        choice, slope = segments.solve(which[split], weeks)
        middle = np.stack([weeks, choice.best.cost, slope])
        which = np.concatenate([which, which[split]])
        short, long = np.hstack([short, middle]), np.hstack([long, long[:, split]])
        long[:, split] = middle

    # With no lead time the slope says nothing, and the shortest lead time tried stands in.
    dips = np.flatnonzero((short[2] < 0) & (long[2] >= 0) & (short[0] > 0))
    log_weeks = root_between(
        lambda log_weeks, left: segments.solve(which[dips[left]], np.exp(log_weeks))[1],
        np.log(short[0, dips]), np.log(long[0, dips]), short[2, dips], long[2, dips],
        tolerance=1e-9,
    )  # fmt: skip
    near_zero = np.flatnonzero((short[0] == 0) & (long[2] >= 0))
    which = which[np.concatenate([dips, near_zero])]
    weeks = np.concatenate([np.exp(log_weeks), long[0, near_zero]])
    return segments.rows[which], segments.solve(which, weeks)[0]


def _may_hide_a_dip(short: Floats, long: Floats) -> Floats:
    """Whether a cubic through both ends, its bulge doubled, dips where the end slopes do not."""
    mean_slope = (long[1] - short[1]) / (long[0] - short[0])
    bulge = 6 * (mean_slope - (short[2] + long[2]) / 2)
    t = np.linspace(0, 1, 9)[:, None]
    slope = short[2] + (long[2] - short[2]) * t + 2 * bulge * t * (1 - t)
    turns_up = ((slope[:-1] < 0) & (slope[1:] >= 0)).any(axis=0)
    # A cost that rises from the short end can still turn down before the budget runs out.
    cut_off = np.isfinite(short[2]) & np.isinf(long[2]) & (short[2] >= 0)
    return np.asarray(turns_up & ~((short[2] < 0) & (long[2] >= 0)) | cut_off)


def _cheapest(candidates: list[tuple[Indices, Choice]], size: int) -> Choice:
    rows = np.concatenate([rows for rows, _ in candidates])
    columns = zip(*((*choice.best, *choice[1:]) for _, choice in candidates), strict=True)
    lot, k, cost, over_budget, *lead_time = (np.concatenate(column) for column in columns)
    # A row with no policy keeps its shortest breakpoint, which says why.
    chosen = np.searchsorted(candidates[0][0], np.arange(size), side="right") - 1
    winners = cheapest_of_each(rows, cost, size)
    chosen[rows[winners]] = winners
    best = Best(lot[chosen], k[chosen], cost[chosen], over_budget[chosen])
    return Choice(best, *(column[chosen] for column in lead_time))
