"""The real process under Poisson and gamma demand, and from sales to a policy."""

from functools import cache
from itertools import accumulate
from math import exp, factorial, inf, sqrt

import pandas as pd
from scipy.integrate import quad
from scipy.special import exp1, gammaincc

import mixinv as mi

from ..mistakes import Mistake
from ..pencil import Pencil
from ..question import FEW_UNITS, PERCENT, UNITS, Answers, Ask, Pick, Problem, question
from . import steps
from .items import item


@question(
    "A slow-moving spare",
    "real-process",
    r"$X$ is Poisson with mean $\mu L$. Add up its probabilities from 0 to $r$, and take them "
    r"from 1.",
    "At position $y$, a customer is served if $X < y$. Average that chance over the positions.",
)
def slow_mover(pick: Pick) -> Problem:
    mu, L, Q = pick(0.3, 0.7, 0.01), pick(3, 5, 1), int(pick(2, 3, 1))
    r = int(mu * L + pick(0.5, 1.5, 1))

    def by_package() -> Answers:
        spare = item(mu, 0, 7 * L, demand="poisson")
        found = mi.evaluate(spare, order_quantity=Q, reorder_point=r)
        return 100 * found.stockout_probability, 100 * found.fill_rate

    def by_hand(p: Pencil) -> Answers:
        mean = p.step(r"\mu L = @ \times @", mu * L, mu, L)
        chances = [
            p.step(
                r"\mathrm P(X = @) = e^{-@} \times @^{@}/@!",
                exp(-mean) * mean**n / factorial(n),
                n,
                mean,
                mean,
                n,
                n,
            )
            for n in range(r + Q)
        ]
        at_most = list(accumulate([*chances, exp(-mean) * mean ** (r + Q) / factorial(r + Q)]))
        over = p.step(r"\mathrm P(X > @) = 1 - @", 1 - at_most[r], r, at_most[r])
        first = r + p.slips(Mistake.OFF_BY_ONE)
        tex = r"\text{fill rate} = [" + " + ".join([r"\mathrm P(X \le @)"] * Q) + "]/@"
        fill = p.step(tex, sum(at_most[first : first + Q]) / Q, *range(r, r + Q), Q)
        return 100 * over, 100 * (at_most[r] if p.slips(Mistake.TWO_MEASURES) else fill)

    text = f"""Customers ask for a spare part singly, as a Poisson process of {mu:g} a week, and
    wait if there is none. The store orders {Q} when the position falls to {r}, and the lead time is
    {L:g} weeks. The position is then equally likely to be any whole number from {r + 1} to {r + Q}.
    A customer finds that position less the demand *X* of one lead time."""
    asks = [
        Ask("What is the chance that *X* exceeds the reorder point?", PERCENT),
        Ask("What share of customers are served at once?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Lumpy demand, by the calendar",
    "real-process",
    "Find $B = sG(k)$ over two weeks, and divide it by one week's demand.",
    "A cycle's new shortage is the backlog at its end, less the backlog at its start.",
)
def lumpy_periodic(pick: Pick) -> Problem:
    mu = pick(10, 60, 1)
    R = round(mu * pick(3, 4.2, 0.01))

    def by_package() -> Answers:
        shop = item(mu, mu, 7, review="periodic")
        shapes = (shop, shop.replace(demand="gamma"))
        return [100 * mi.evaluate(x, review_weeks=1, order_up_to=R).fill_rate for x in shapes]

    def by_hand(p: Pencil) -> Answers:
        s = p.step(r"s = \sigma\sqrt{T + L} = @\sqrt2", mu * sqrt(2), mu)
        B = steps.shortage(p, s, p.step("k = (@ - @)/@", (R - 2 * mu) / s, R, 2 * mu, s))
        cycle = 2 * mu if p.slips(Mistake.PROTECTION_DEMAND) else mu
        predicted = steps.fill_percent(p, B, cycle, "predicted")
        z = p.step("z = @/@", R / mu, R, mu)
        end = p.step(r"\text{backlog at the end} = @\,(2 + z)e^{-z}", mu * (2 + z) * exp(-z), mu)
        old = p.step(r"\text{backlog at the start} = @\,e^{-z}", mu * exp(-z), mu)
        short = end if p.slips(Mistake.OLD_BACKLOG) else p.step("B = @ - @", end - old, end, old)
        return predicted, steps.fill_percent(p, short, cycle, "delivered")

    text = f"""A shop orders up to *R* = {R} every week, the lead time is one week, and customers
    wait. Weekly demand is gamma, with mean *μ* = {mu:g} and the same standard deviation. With
    *z* = *R*/*μ*, the expected excess of demand over *R* is then *μ* exp(−*z*) for one week's
    demand, and *μ*(2 + *z*) exp(−*z*) for two weeks'."""
    asks = [
        Ask("What fill rate does the primers' normal formula predict?", PERCENT),
        Ask("What is the exact fill rate?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@cache
def _gamma_excess(level: float, mean: float, lump: float, undershoot: bool) -> float:
    """E(X + U − level)⁺ for gamma X, by integrating over U, whose density is E₁(u/m)/m."""

    def beyond(y: float) -> float:
        shape, z = mean / lump, max(y, 0) / lump
        return float(mean * gammaincc(shape + 1, z) - y * gammaincc(shape, z))

    if not undershoot:
        return beyond(level)
    ends = ((0, level / lump), (level / lump, inf))
    return sum(quad(lambda u: beyond(level - lump * u) * exp1(u), *x)[0] for x in ends)


@question(
    "Undershoot",
    "real-process",
    r"Find $k = (r - \mu L)/s$ and $B = sG(k)$. The fill rate is $1 - B/Q$.",
    "Give `mi.evaluate` an item with `demand='gamma'`, and read its `fill_rate`.",
    needs_computer=True,
)
def undershoot(pick: Pick) -> Problem:
    mu, sd, L, Q = pick(15, 30, 1), pick(12, 20, 1), pick(2, 4, 1), pick(120, 240, 10)
    r = round(mu * L + pick(0.8, 1.4, 0.01) * sd * sqrt(L))

    def by_package() -> Answers:
        shop = item(mu, sd, 7 * L)
        shapes = (shop, shop.replace(demand="gamma"))
        return [100 * mi.evaluate(x, order_quantity=Q, reorder_point=r).fill_rate for x in shapes]

    def by_hand(p: Pencil) -> Answers:
        s = steps.spread(p, sd, L)
        B = steps.shortage(p, s, steps.safety_factor(p, r, mu, L, s))
        predicted = steps.fill_percent(p, B, Q, "predicted")
        tex, undershot = (
            r"\text{with the undershoot } U,\ \mathrm E(X + U - @)^+",
            not p.slips(Mistake.NO_UNDERSHOOT),
        )
        end, old = (
            p.step(tex, _gamma_excess(y, mu * L, sd**2 / mu, undershot), y) for y in (r, r + Q)
        )
        real = steps.fill_percent(p, end - old, Q, "delivered")
        return predicted, predicted if p.slips(Mistake.NORMAL_ASSUMED) else real

    text = f"""Demand is a gamma process, with a weekly mean of {mu:g} and a weekly standard
    deviation of {sd:g}. The shop orders {Q:g} units at a reorder point of {r}, the lead time is
    {L:g} weeks, and customers wait. You may use `mi.evaluate`. It needs an order cost and a
    holding cost, but any will do."""
    asks = [
        Ask("What fill rate does the primers' normal formula predict?", PERCENT),
        Ask("What is the exact fill rate of the real process?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "A planner's monthly figures",
    "own-items",
    "A week is 12/52 of a month. Scale the standard deviation by the square root of that.",
    r"Add the mean demand of the lead time to the safety stock: $r = \mu L + ks$.",
)
def monthly_figures(pick: Pick) -> Problem:
    monthly, sd, days, percent = (
        pick(200, 500, 10),
        pick(40, 90, 2),
        pick(10, 24, 1),
        pick(90, 98, 1),
    )

    def by_package() -> Answers:
        row = {
            "monthly_demand": monthly, "monthly_sd": sd, "lead_time_days": days, "order_cost": 100,
            "holding_cost": 10, "cycle_service_level": percent / 100,
        }  # fmt: skip
        found = mi.solve_table(pd.DataFrame([row])).iloc[0]
        return found["safety_stock"], found["reorder_point"]

    def by_hand(p: Pencil) -> Answers:
        mu = p.step(r"\mu = @ \times 12/52", monthly * 12 / 52, monthly)
        factor = 12 / 52 if p.slips(Mistake.SD_IN_PROPORTION) else sqrt(12 / 52)
        factor = 1 if p.slips(Mistake.MONTH_AS_WEEK) else factor
        weekly, L = p.step(r"\sigma = @\sqrt{12/52}", sd * factor, sd), steps.lead_weeks(p, days)
        s, k = (
            p.step(r"s = @\sqrt{@}", weekly * sqrt(L), weekly, L),
            steps.k_for_service(p, percent),
        )
        safety = p.step(r"ks = @ \times @", k * s, k, s)
        return safety, steps.level(p, mu, L, p.answer("a", k * s) / s, s)

    text = f"""A planner's sheet gives a mean demand of {monthly:g} a month, with a monthly standard
    deviation of {sd:g}. The lead time is {days:g} days, and the cycle service level is to be
    {percent:g}%. Take demand as normal, and a month as a twelfth of a 52-week year."""
    asks = [Ask("What safety stock is needed?", UNITS), Ask("What is the reorder point?", UNITS)]
    return Problem(text, asks, by_package, by_hand)


@question(
    "From sales to a policy",
    "own-sales",
    "Add the squared gaps from the mean, divide by $n - 1$, and take the square root.",
    r"Work out $G(k) = \varepsilon Q/s$, look up $k$, and use $r = \mu L + ks$.",
    nouns="candle",
    apart=10,
)
def from_sales(pick: Pick) -> Problem:
    low = pick(15, 45, 1)
    sales = [pick(low, low + 70, 1) for _ in range(8)]
    L, Q, percent = pick(3, 5, 1), pick(200, 350, 10), pick(98, 99.5, 0.5)

    def by_package() -> Answers:
        weeks = pd.Series(sales)
        shop = item(weeks.mean(), weeks.std(), 7 * L)
        best = mi.solve(shop, min_fill_rate=percent / 100, fixed_order_quantity=Q)
        return shop.weekly_sd, best.reorder_point

    def by_hand(p: Pencil) -> Answers:
        mu = p.step(r"\mu = @/8", sum(sales) / 8, sum(sales))
        squares = p.step(r"\textstyle\sum (x - \mu)^2", sum((x - mu) ** 2 for x in sales))
        count = 8 if p.slips(Mistake.DIVIDED_BY_N) else 7
        sd = p.answer("a", p.step(r"\sigma = \sqrt{@/7}", sqrt(squares / count), squares))
        s = steps.spread(p, sd, L)
        return sd, steps.level(p, mu, L, steps.k_for_fill_rate(p, percent, Q, s), s)

    text = f"""In eight weeks without a stockout, a shop sold {", ".join(f"{x:g}" for x in sales)}
    candles. It orders {Q:g} at a time, with a lead time of {L:g} weeks. Follow the textbook
    recipe: take demand as normal, with the sample's mean and standard deviation."""
    asks = [
        Ask("What is the sample standard deviation of a week's sales?", FEW_UNITS),
        Ask(f"Which reorder point should give a fill rate of {percent:g}%?", UNITS),
    ]
    return Problem(text, asks, by_package, by_hand)


QUESTIONS = (slow_mover, lumpy_periodic, undershoot, monthly_figures, from_sales)
