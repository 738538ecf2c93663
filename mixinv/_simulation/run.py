"""`simulate`, and the fill rate alone to a set precision."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from .._checks import FINITE, POSITIVE, Number, Rule, complaint, plain
from .._item import Item
from .._lead_time import WEEKS_PER_YEAR
from .._policy import Policy
from .demand import Gamma
from .replicate import MOST_PATH_CYCLES, replicate, settle_backorders, trace
from .result import TERMS, Simulation, estimates
from .system import System, systems

_MOST_CYCLES = 1e9

_FILL_RATE_HALF_WIDTH = 0.001
_FILL_RATE_STEPS_PER_CYCLE = 2**12
_FILL_RATE_FIRST_CYCLES, _FILL_RATE_MOST_CYCLES = 4000, 2_000_000
_FILL_RATE_ROUNDS = 4


def simulate(
    item: Item,
    policy: Policy,
    *,
    years: float = 1000,
    seed: int = 0,
    demand: Any = "gamma",
    initial_stock: float | None = None,
    path_weeks: float | None = None,
    time_step_days: float | None = None,
) -> Simulation:
    r"""Run a policy on the real stock process, and measure its cost and service.

    Under continuous review, a position at or below :math:`r` triggers one order of as many lots
    as lift it above :math:`r`. Under periodic review every review orders up to :math:`R` and
    counts as an order. Any number of orders may be outstanding. A share :math:`\beta` of each
    shortage waits for a delivery, and the rest is lost.

    Parameters
    ----------
    item
        The demand, prices and supply that the policy meets, which need not be those it was made
        for. Only the mean and variance of its demand are used, not the shape. Arrays broadcast
        with the policy's, and each element is run as if alone.
    policy
        From :func:`solve` or :func:`evaluate`. Only its decisions are used.
    years
        Roughly how long to measure, shared among at least 32 replications. Each is warmed up and
        then watched for a whole number of order cycles.
    seed
        The same seed gives the same result.
    demand
        ``"gamma"``, a gamma process with the item's mean and variance (steady if the variance is
        0); ``"poisson"``, single units with the item's mean; or a series of weekly sales. A series
        is spread evenly within each week and replayed in a loop from many starting points, so the
        intervals cover the luck of timing, not the chance that other years would sell differently.
    initial_stock
        Stock at the start, negative for a backlog. Nothing is on order.
    path_weeks
        Also record one run of this length, from week 0 with no warm-up.
    time_step_days
        Gamma demand is noticed to have reached the reorder point, or emptied the shelf, at most
        this late; by default within 1/16,384 of a cycle. All other events are timed exactly.

    Raises
    ------
    ValueError
        If a setting is out of range, or the policy cannot run. The message gives the cause.

    Notes
    -----
    An order of :math:`x` units costs :math:`A x^e + C(L)`. A lot-dependent lead time is that of
    the policy's :math:`Q` for every order, so orders never overtake each other. With a backorder
    sensitivity, customers respond to the shop's record: :math:`\beta = 1/(1 + \alpha B)`, where
    :math:`B` is the shortage per order in pilot runs of the same policy.

    Examples
    --------
    >>> from mixinv import solve
    >>> item = Item(annual_demand=600, weekly_sd=7, order_cost=200, holding_cost=20,
    ...             lead_time_days=28)
    >>> run = simulate(item, solve(item, min_fill_rate=0.985), years=10_000)
    >>> round(run.fill_rate, 2), run.half_widths["fill_rate"] < 0.001
    (0.98, True)
    """
    _check_setting("years", years, POSITIVE)
    for name, value, rule in (
        ("initial_stock", initial_stock, FINITE),
        ("path_weeks", path_weeks, POSITIVE),
        ("time_step_days", time_step_days, POSITIVE),
    ):
        if value is not None:
            _check_setting(name, value, rule)
    _check_seed(seed)
    opening = None if initial_stock is None else float(initial_stock)
    each, shape = systems(item, policy, demand, opening, time_step_days)
    if path_weeks is not None and shape:
        raise ValueError(f"path_weeks needs one item and one policy, not arrays of shape {shape}")
    for system in each:
        _check_length("years", years, years * WEEKS_PER_YEAR, system, _MOST_CYCLES)
        _check_length("path_weeks", path_weeks or 0, path_weeks or 0, system, MOST_PATH_CYCLES)

    runs, waiting, measured, path = [], [], [], None
    for system in each:
        rng = np.random.default_rng(seed)
        cycles = years * WEEKS_PER_YEAR / system.cycle_weeks
        system = settle_backorders(system, cycles, rng)
        tally = replicate(system, cycles, rng)
        runs.append(estimates(system, tally))
        waiting.append(system.backorder_fraction)
        measured.append(tally["weeks"].sum() / WEEKS_PER_YEAR)
        if path_weeks is not None:
            path = trace(system, path_weeks, np.random.default_rng([seed, 1]))

    def shaped(values: list[float]) -> Number:
        return plain(np.reshape(values, shape))

    means = {name: shaped([run[name][0] for run in runs]) for name in runs[0]}
    return Simulation(
        costs={term: means.pop(term) for term in TERMS},
        half_widths={name: shaped([run[name][1] for run in runs]) for name in runs[0]},
        backorder_fraction=shaped(waiting),
        years=shaped(measured),
        path=path,
        **means,
    )


def simulated_fill_rate(item: Item, policy: Policy, seed: int = 0) -> tuple[float, float]:
    """One item's fill rate under gamma demand, and the half-width of its 95% interval.

    It runs until the half-width is about 0.001, or for two million order cycles if that comes
    first. The half-width includes the most that the time step can add on average.
    """
    _check_seed(seed)
    (system, *_), shape = systems(item, policy, steps_per_cycle=_FILL_RATE_STEPS_PER_CYCLE)
    if shape:
        raise ValueError(f"give one item and one policy, not arrays of shape {shape}")
    rng = np.random.default_rng(seed)
    system = settle_backorders(system, 4 * _FILL_RATE_FIRST_CYCLES, rng)
    step_bias = 0.0
    if isinstance(system.demand, Gamma) and system.review_weeks is None:
        step_bias = system.demand.step_weeks / system.cycle_weeks / 2

    tally = replicate(system, _FILL_RATE_FIRST_CYCLES, rng)
    for _ in range(_FILL_RATE_ROUNDS):
        found = estimates(system, tally)
    raise NotImplementedError


def _check_setting(name: str, value: Any, rule: Rule) -> None:
    if not isinstance(value, Real):
        raise ValueError(f"{name} must be one number, not {value!r}")
    if not rule.accepts(np.asarray(value, dtype=float)):
        raise ValueError(complaint(name, float(value), rule.wording))


def _check_seed(seed: Any) -> None:
    if not isinstance(seed, Integral) or int(seed) < 0:
        raise ValueError(f"seed must be a whole number, 0 or more, not {seed!r}")


def _check_length(name: str, value: float, weeks: float, system: System, most: float) -> None:
    cycles = weeks / system.cycle_weeks
    if cycles > most:
        raise ValueError(
            f"{name}={value:g} is {cycles:.3g} order cycles, and the most is {most:,.0f}"
        )
