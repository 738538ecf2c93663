"""What changes when part of each shortage is lost. This approximation is the book's own: see
"When orders overlap", on the page `lost-sales-exactly`.

Start from the same policy with every shortage backordered. A unit that is lost is not owed, so
net stock is one higher until the orders then outstanding have all arrived. That prevents a unit
of backlog at the j-th later delivery with some chance c_j, and κ is the sum of these chances. With
B for the mean backlog that a delivery finds, only B/(1 + κ) units are lost in a cycle. Under
continuous review lost units are not reordered, so they also lengthen the cycle. When only a share
1 − β is lost, that share of the correction is kept.

The fill rate is exact under periodic review with no lead time. Under continuous review it is exact
for Poisson demand if Q is 1. If every shortage is lost, it is also exact for Poisson demand with Q
above r, and for steady demand.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from ..._model.checks import Floats, Number
from .backorders import Backordered, Continuous, Periodic
from .demand import TINY

_BANDS = 6  # with more deliveries than this in a lead time, neighbours share one c


class LostSales:
    """Long-run averages when a share `waiting` of each shortage waits."""

    def __init__(self, at: Backordered, waiting: Number) -> None:
        self.waiting, self.periodic = waiting, isinstance(at, Periodic)
        if not self.periodic and np.any(at.level < 0):
            # Below 0 only those who wait lower the position, so it takes −r/β to reach r.
            at = Continuous(at.lead, at.lot, at.level / np.where(at.level < 0, waiting, 1))
        self.at = at
        self._backlog, *self._cycles = _whoever_waits(at)

    def _share_reaching(self, rest: Number, relief: Number) -> Number:
        """The share of short units for which one more delivery is outstanding.

        `rest` is what is left of the lead time, or of r, beyond whole cycles. Relief makes a
        stockout shorter and shallower, by the factor 1 + (1 − β)κ.
        """
        at, shrinking = self.at, 1 + (1 - self.waiting) * relief
        if self.periodic:
            # A review comes `rest` before each delivery, and these units are short after it.
            before = np.maximum(at.lot - rest * shrinking, 0)
            early = at.lead.lengthened(before).losses(at.level)[0]
            return np.clip((self._backlog - early) / (at.unfilled * at.lot + TINY), 0, 1)
        # These are short after the customers who wait have set off one more order.
        depth = np.minimum((at.lot - rest) * shrinking / (self.waiting + 1e-12), 1e6 * at.lot)
        depth = np.floor(depth) if at.lead.whole_units else depth
        return np.clip(_backlog_at_delivery(at, at.level + depth) / (self._backlog + TINY), 0, 1)

    @cached_property
    def _later_deliveries(self) -> tuple[Number, Number]:
        """How many deliveries follow the next while a lost unit counts, and κ over them."""
        whole, rest, relief, last = self._cycles
        share = self._share_reaching(rest, relief)
        share = self._share_reaching(rest, relief + share * last)
        return whole + share, relief + share * last

    @cached_property
    def unfilled(self) -> Number:
        at = self.at
        # How many times as much would be short with full backorders as with none.
        ratio = at.unfilled * at.lot * (1 + self._later_deliveries[1]) / (self._backlog + TINY)
        if not self.periodic:
            ratio = ratio + at.unfilled * at.lot / at.mean_order
            ratio = _for_base_stock(at, self.waiting, ratio)
        return at.unfilled / (1 + (1 - self.waiting) * np.maximum(ratio - 1, 0))

    @property
    def lost(self) -> Number:
        """The share of all demand that is lost."""
        return (1 - self.waiting) * self.unfilled

    @property
    def cycles(self) -> Number:
        """Orders, as a share of those that full backorders would bring.

        An order of several lots is not dropped when part of its sale is lost, only made smaller.
        """
        return 1.0 if self.periodic else 1 - self.lost * self.at.lot / self.at.mean_order

    @property
    def _shortage_ratio(self) -> Number:
        """The unfilled share, over what it would be with full backorders."""
        return self.unfilled / (self.at.unfilled + TINY)

    @property
    def backlog(self) -> Number:
        """Stockouts take less of the time, and each is shallower in proportion."""
        return self.waiting * self.at.backlog * self._shortage_ratio**2 / self.cycles

    @property
    def net_stock(self) -> Number:
        """The position less what is on order, which by Little's law falls with the sales lost."""
        at, later = self.at, self._later_deliveries[0]
        if self.periodic:
            short = self.unfilled * at.lot
            this_cycle = np.minimum(at.backlog * self._shortage_ratio**2, short / 2)
            return at.net_stock + (1 - self.waiting) * (short * later + this_cycle)
        # While the shelf is empty, the position is the lots on order less the backlog.
        rise = self.lost * ((later + 1) * at.lot - at.net_stock)
        return at.net_stock + rise - (1 - self.waiting) * self.backlog


def _backlog_at_delivery(at: Backordered, level: Number) -> Number:
    """B: the mean backlog that a delivery would find if every customer waited."""
    return (at.exposed.losses if isinstance(at, Periodic) else at.lead.undershot_losses)(level)[0]


@lru_cache(maxsize=1)  # with impatient customers, one policy is tried with several β in a row
def _whoever_waits(at: Backordered) -> tuple[Number, ...]:
    """B; the whole cycles in the lead time, or in r, and the rest; κ over the first, and c next."""
    lot, span = np.broadcast_arrays(at.lot, at.lead.mean if isinstance(at, Periodic) else at.level)
    whole, rest = np.divmod(np.maximum(span, 0), lot)
    inner = np.maximum(whole - 1, 0)  # the last whole cycle has a band to itself
    width = np.maximum(inner / _BANDS, 1)
    starts = np.arange(_BANDS)[:, None] * width
    counts = np.vstack([np.clip(inner - starts, 0, width), whole - inner])
    lags = np.vstack([starts + (width + 1) / 2, np.maximum(whole, 1), whole + 1])
    # Lots that one large sale calls for come as one delivery.
    *chances, last = _still_short(at, lags) * at.lot / at.mean_order
    return _backlog_at_delivery(at, at.level), whole, rest, (counts * chances).sum(axis=0), last


def _for_base_stock(at: Backordered, waiting: Number, ratio: Number) -> Number:
    """One-for-one orders of Poisson demand need no estimate: Erlang's loss formula is exact."""
    if not at.lead.single_units:
        return ratio
    base_stock, mean = np.maximum(at.level, 0) + 1, at.lead.mean
    applies = (at.lot == 1) & (at.lead.lead_variance == 0) & (at.level >= 0) & (waiting < 1)
    # With n on order the weight is Poisson's, times β for each unit of backlog.
    backlogs = special.hyp1f1(1, base_stock + 1, np.where(applies, waiting * mean, 0))
    empty = at.lead.chance_of(base_stock, at.lead.tail(base_stock)) * backlogs
    erlang = empty / (empty + special.pdtr(base_stock - 1, mean))
    return np.where(applies & (erlang > 0), 1 + (at.unfilled / erlang - 1) / (1 - waiting), ratio)


def _still_short(at: Backordered, lags: Floats) -> Floats:
    """c for each of `lags`: the chance that the delivery so many cycles later is short too.

    Two deliveries find the demand of two windows of time, which share a part. Given the demand of
    the first window, that of the second is taken to be normal.
    """
    demand = at.exposed
    half = demand.whole_units / 2  # a whole number is above the level if it is above level + ½
    window, level = demand.mean, at.level + half
    if isinstance(at, Periodic):
        span, reach, one_sale = window, window, demand.lump
    else:
        window = window + demand.lump / 2 - half  # with the mean undershoot
        # When stock has run out, r units were sold in a lead time, so the orders are closer.
        span, reach, one_sale = np.maximum(window, level), level, 0
    variance = window * demand.lump + demand.lead_variance + TINY

    def unshared(cycles: Number) -> Number:
        """1 − ρ, for the correlation ρ of two windows that are so many cycles apart."""
        # Lead times that do not overtake differ by less than a cycle from one order to the next.
        drift = np.minimum(demand.lead_variance, cycles * at.lot**2 / 6)
        share = np.minimum(cycles * at.lot / (span + TINY), 1)
        return np.clip((share * window * demand.lump + drift) / variance, 1e-12, 1)

    first, second = demand.losses(at.level)
    depth = np.maximum(second / np.maximum(first, TINY) + half, 0)  # of the mean unit of backlog
    # Windows a cycle apart differ little, so a stockout that has just begun is shallower.
    change = np.minimum(2 * unshared(1), 2)
    short = level + np.sqrt(change * depth**2 + np.maximum(1 - change, 0) * one_sale**2)
    # An order is outstanding for whole cycles. One that outlasts the window must be as deep.
    needed = level + np.maximum(depth - one_sale / 2, 0) * np.clip(lags + 1 - reach / at.lot, 0, 1)
    # The shared part of a known total is binomial for single units, and otherwise beta.
    split = short / (window + TINY) * (1 if demand.single_units else short / (window + demand.lump))
    rho = 1 - unshared(lags)
    spread = np.sqrt(variance * (1 - rho) * (1 + rho * split))
    return special.ndtr((window + rho * (short - window) - needed) / (spread + TINY))
