"""One calculation or more from each of the five papers."""

from math import log, log10, sqrt

import mixinv as mi
from mixinv.papers import ouyang_chuang_2000, ouyang_chuang_2001, wu_tsai_2001

from ..mistakes import Mistake
from ..pencil import Pencil
from ..question import (
    CENTS,
    DOLLARS,
    FACTOR,
    PERCENT,
    UNITS,
    Answers,
    Ask,
    Pick,
    Problem,
    question,
)
from . import steps
from .items import costs, item, normal_demand, unknown_demand


def _crashed(weeks: float, fee: float) -> mi.CrashableLeadTime:
    """A lead time whose second breakpoint is `weeks`, at this fee an order."""
    return mi.CrashableLeadTime([7 * weeks + 7], [7 * weeks], [fee / 7])


def _per_order(p: Pencil, A: float, fee: float) -> float:
    return A if p.slips(Mistake.NO_CRASH_COST) else p.step("A + C = @ + @", A + fee, A, fee)


@question(
    "Two iterations of Algorithm 1",
    "ouyang-chuang-2000",
    r"At $k = 0$ the stockout probability is a half. Put that in $b(k)$, with $\beta = 1$.",
    r"Find a new $k$ from $G(k) = \varepsilon Q/s$, and use equation (11) again.",
    released_as="Two passes of Algorithm 1",
)
def two_iterations(pick: Pick) -> Problem:
    mu, sd, L, percent = pick(40, 80, 1), pick(22, 34, 1), pick(3, 5, 1), pick(98, 99, 0.5)
    A, fee, h = pick(120, 240, 10), pick(40, 80, 2), pick(10, 20, 1)

    def by_package() -> Answers:
        shop = item(mu, sd, None, lead_time=_crashed(L, fee), order_cost=A, holding_cost=h)
        found = ouyang_chuang_2000.algorithm_1(shop, service_level=percent / 100).iterates[1]
        return found[0].order_quantity, found[1].order_quantity

    def by_hand(p: Pencil) -> Answers:
        per_order, unfilled = _per_order(p, A, fee), 1 - percent / 100

        def quantity(tail: float) -> float:
            tex = r"b(k) = 1 - 2 \times @/@"
            b = (
                1
                if p.slips(Mistake.PLAIN_EOQ)
                else p.step(tex, 1 - 2 * unfilled / tail, unfilled, tail)
            )
            tex = r"Q = \sqrt{\frac{2D(A + C)}{h\,b(k)}}"
            tex += r" = \sqrt{\frac{2 \times @ \times @}{@ \times @}}"
            return p.step(tex, sqrt(104 * mu * per_order / (h * b)), 52 * mu, per_order, h, b)

        first, s = p.answer("a", quantity(0.5)), p.step(r"s = @\sqrt{@}", sd * sqrt(L), sd, L)
        tex = r"G(k) = \varepsilon Q/s = @ \times @/@"
        k = p.k_for_loss(p.step(tex, unfilled * first / s, unfilled, first, s))
        return first, quantity(p.tail(k))

    text = rf"""The lead time has been crashed to {L:g} weeks, for \${fee:g} an order.
    {normal_demand(mu, sd)} {costs(A, h)} All customers wait, and the fill rate must be
    {percent:g}%. Start the paper's Algorithm 1 from *k* = 0."""
    asks = [
        Ask("What order quantity does equation (11) give in the first iteration?", UNITS),
        Ask("What does it give in the second?", UNITS),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "An order quantity for the worst demand",
    "ouyang-chuang-2000",
    r"Use the paper's equation (19), with $C = 0$ and $\beta = 1$.",
    r"The constraint binds, so $t = \sqrt{1 + k^2} - k$ equals $2\varepsilon Q/s$. Solve that "
    r"for $k$.",
    released_as="A lot for the worst demand",
)
def minimax_quantity(pick: Pick) -> Problem:
    mu, sd, L, percent = pick(20, 60, 1), pick(10, 20, 1), pick(3, 5, 1), pick(97, 99, 0.5)
    A, h = pick(120, 300, 10), pick(10, 24, 1)

    def by_package() -> Answers:
        shop = item(mu, sd, 7 * L, demand="distribution-free", order_cost=A, holding_cost=h)
        best = mi.solve(shop, min_fill_rate=percent / 100)
        return best.order_quantity, best.safety_factor

    def by_hand(p: Pencil) -> Answers:
        s, e, D = steps.spread(p, sd, L), 1 - percent / 100, 52 * mu
        Q = sqrt((4 * e * D * A + h * s * s) / (2 * e * h * (1 - 2 * e)))
        tex = r"Q = \sqrt{\frac{4 \times @ \times @ \times @ + @ \times @^2}"
        tex += r"{2 \times @ \times @\,(1 - 2 \times @)}}"
        Q = (
            sqrt(2 * D * A / h)
            if p.slips(Mistake.PLAIN_EOQ)
            else p.step(tex, Q, e, D, A, h, s, e, h, e)
        )
        Q = p.answer("a", Q)
        t = p.step(r"t = 2\varepsilon Q/s = 2 \times @ \times @/@", 2 * e * Q / s, e, Q, s)
        k = steps.signed(p, p.step("k = (1/t - t)/2", (1 / t - t) / 2))
        return Q, p.k_for_loss(t / 2) if p.slips(Mistake.NORMAL_ASSUMED) else k

    text = f"""{unknown_demand(mu, sd)} The lead time is {L:g} weeks, with no crashing.
    {costs(A, h)} All customers wait, and the fill rate must be {percent:g}% whatever the
    shape."""
    asks = [
        Ask("What is the best order quantity?", UNITS),
        Ask("What is its safety factor?", FACTOR),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "A share of what?",
    "ouyang-chuang-2000-periodic",
    r"Find $B = sG(k)$ over $T + L$ weeks. The paper divides it by $\mu(T + L)$.",
    r"Divide the same shortage by one cycle's demand, $\mu T$.",
)
def share_of_what(pick: Pick) -> Problem:
    mu, sd, T, L = pick(30, 70, 1), pick(14, 24, 1), pick(3, 6, 1), pick(3, 6, 1)
    R = round(mu * (T + L) + pick(0.5, 1.1, 0.01) * sd * sqrt(T + L))

    def by_package() -> Answers:
        found = mi.evaluate(item(mu, sd, 7 * L, review="periodic"), review_weeks=T, order_up_to=R)
        return 100 - 100 * found.shortage_per_cycle / (mu * (T + L)), 100 * found.fill_rate

    def by_hand(p: Pencil) -> Answers:
        s, mean = steps.spread(p, sd, T + L, "T + L"), mu * (T + L)
        B = steps.shortage(p, s, p.step("k = (@ - @)/@", (R - mean) / s, R, mean, s))
        B = mean * (1 - p.given["a"] / 100) if "a" in p.given else B
        cycle = mean if p.slips(Mistake.PROTECTION_DEMAND) else mu * T
        return steps.fill_percent(p, B, mean, "the paper's measure"), steps.fill_percent(
            p, B, cycle
        )

    text = f"""A shop orders up to {R} every {T:g} weeks, with a lead time of {L:g} weeks.
    {normal_demand(mu, sd)}"""
    asks = [
        Ask("What service level would Ouyang and Chuang report?", PERCENT),
        Ask("What share of demand is met from stock, by the primers' formula?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Customers who tire of waiting",
    "ouyang-chuang-2001",
    r"Find $B = sG(k)$, and then $\beta = 1/(1 + \alpha B)$.",
    "Use the EOQ formula with a whole cycle's cost: ordering, crashing and shortage.",
)
def impatience(pick: Pick) -> Problem:
    mu, sd, L, k = pick(20, 50, 1), pick(6, 12, 1), pick(3, 6, 1), pick(1, 1.5, 0.05)
    A, fee, h, alpha = pick(120, 240, 10), pick(20, 50, 2), pick(10, 24, 1), pick(1, 4, 0.5)
    penalty, margin = pick(20, 50, 5), pick(80, 150, 10)

    def by_package() -> Answers:
        shop = item(mu, sd, None, lead_time=_crashed(L, fee), order_cost=A, holding_cost=h)
        shop = shop.replace(shortage_cost=penalty, lost_margin=margin, backorder_sensitivity=alpha)
        plan = ouyang_chuang_2001.plan_at(shop, safety_factor=k, lead_time_days=7 * L)
        return 100 * plan.backorder_fraction, plan.order_quantity

    def by_hand(p: Pencil) -> Answers:
        B = steps.shortage(p, steps.spread(p, sd, L), k)
        waits = p.step(r"\beta = 1/(1 + @ \times @)", 1 / (1 + alpha * B), alpha, B)
        waits = p.given["a"] / 100 if "a" in p.given else waits
        lost = waits if p.slips(Mistake.SHARES_SWAPPED) else 1 - waits
        tex = r"[\pi + \pi_0(1 - \beta)]B = (@ + @ \times @) \times @"
        short = p.step(tex, (penalty + margin * lost) * B, penalty, margin, lost, B)
        cycle = _per_order(p, A, fee) + (0 if p.slips(Mistake.PLAIN_EOQ) else short)
        return 100 * waits, steps.eoq(p, 52 * mu, p.step(r"\text{a cycle's cost}", cycle), h)

    text = rf"""The lead time has been crashed to {L:g} weeks, for \${fee:g} an order, and the
    safety factor is {k:g}. {normal_demand(mu, sd)} {costs(A, h)} Each unit short costs
    \${penalty:g}, and \${margin:g} more if it is lost. The customers' impatience is
    *α* = {alpha:g}."""
    asks = [
        Ask("What share of a shortage waits?", PERCENT),
        Ask("What is the best order quantity?", UNITS),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Demand with two humps",
    "wu-tsai-2001",
    r"The mixture's standard deviation is $w\sigma\sqrt L$, where $w^2 = 1 + p(1 - p)\xi^2$.",
    r"Weight the components' upper tails, at $kw - (1 - p)\xi$ and at $kw + p\xi$.",
)
def two_humps(pick: Pick) -> Problem:
    mu, sd, L = pick(40, 80, 1), pick(8, 16, 1), pick(3, 6, 1)
    weight, apart, k = pick(0.15, 0.3, 0.05), pick(2, 3, 0.25), pick(0.8, 1.4, 0.05)

    def by_package() -> Answers:
        shop = wu_tsai_2001.with_mixture(item(mu, sd, 7 * L), weight=weight, separation=apart)
        found = mi.evaluate(shop, order_quantity=500, safety_factor=k)
        return found.reorder_point, 100 * found.stockout_probability

    def by_hand(p: Pencil) -> Answers:
        quiet, tex = 1 - weight, r"w = \sqrt{1 + @ \times @ \times @^2}"
        w = p.step(tex, sqrt(1 + weight * quiet * apart**2), weight, quiet, apart)
        w = 1 if p.slips(Mistake.COMPONENT_SD) else w
        s = p.step(r"s = w\sigma\sqrt L = @ \times @\sqrt{@}", w * sd * sqrt(L), w, sd, L)
        r = steps.level(p, mu, L, k, s)
        high = p.tail(p.step(r"r_1 = kw - (1 - p)\xi", k * w - quiet * apart))
        low = p.tail(p.step(r"r_2 = kw + p\xi", k * w + weight * apart))
        share, tex = (
            0.5 if p.slips(Mistake.UNWEIGHTED) else weight,
            r"\mathrm P(X > r) = @ \times @ + @ \times @",
        )
        chance = p.step(tex, share * high + (1 - share) * low, weight, high, quiet, low)
        return r, 100 * (p.tail(k) if p.slips(Mistake.NORMAL_ASSUMED) else chance)

    text = f"""A dealer sells {mu:g} units a week on average, and the lead time is {L:g} weeks. A
    share *p* = {weight:g} of cycles are busy, and the separation is *ξ* = {apart:g}. Within one
    component the weekly standard deviation is {sd:g}. The safety factor is {k:g}."""
    asks = [
        Ask("What is the reorder point?", UNITS),
        Ask("What is the stockout probability?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "A surcharge on holding",
    "el-wakeel-fergany-2013",
    "The annual cost is $ADQ^{e - 1} + hQ/2$, where $e$ is the power. Set its slope to zero.",
    r"The budget sets $Q = 2K/h$. Find the factor $1 + \lambda$ on $h$ that makes this $Q$ the "
    r"best.",
    nouns="bottle",
)
def surcharge(pick: Pick) -> Problem:
    D, A, h, e = pick(1000, 3000, 100), pick(100, 400, 10), pick(6, 14, 1), pick(0.2, 0.5, 0.1)
    K = round(pick(0.5, 0.75, 0.01) * h / 2 * (2 * (1 - e) * A * D / h) ** (1 / (2 - e)), -1)

    def by_package() -> Answers:
        store = item(D / 52, 0, 0, order_cost=A, holding_cost=h, order_cost_exponent=e)
        price = mi.solve(store, holding_budget=K).multipliers["holding_budget"]
        return mi.solve(store).order_quantity, price

    def by_hand(p: Pencil) -> Answers:
        share = 1 if p.slips(Mistake.NO_EXPONENT_FACTOR) else 1 - e
        tex = r"Q^{2 - e} = 2(1 - e)AD/h = 2 \times @ \times @ \times @/@"
        power = p.step(tex, 2 * share * A * D / h, share, A, D, h)
        free = p.step("Q = @^{1/@}", power ** (1 / (2 - e)), power, 2 - e)
        power = p.given["a"] ** (2 - e) if "a" in p.given else power
        held = K / h if p.slips(Mistake.WHOLE_LOT_HELD) else 2 * K / h
        Q = p.step(r"\text{within the budget, } Q = 2K/h = 2 \times @/@", held, K, h)
        factor = power / Q ** (2 - e) + p.slips(Mistake.ONE_PLUS_MULTIPLIER)
        price = p.step(r"\lambda = @/@^{@} - 1", factor - 1, power, Q, 2 - e)
        return free, steps.multiplier(p, price)

    text = rf"""Demand is steady, at {D:,g} bottles a year, so no safety stock is needed. An order
    for *Q* bottles costs \${A:g} times *Q* to the power {e:g}. Holding a bottle costs \${h:g} a
    year."""
    asks = [
        Ask("What is the best order quantity with no budget?", UNITS),
        Ask(rf"What is the multiplier *λ* of a holding budget of \${K:,g} a year?", FACTOR),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Investing in cheaper orders",
    "sinha-2015",
    r"Invest until ordering costs $\theta = \eta/\delta$ a year, so that $AD/Q = \theta$.",
    r"The investment costs $\theta\ln(A_0/A)$ a year.",
)
def investment(pick: Pick) -> Problem:
    D, Q, A = pick(800, 2400, 100), pick(60, 140, 5), pick(80, 200, 10)
    rate, cut = pick(8, 15, 1), pick(0.02, 0.05, 0.01)
    A = max(A, round(1.5 * rate / cut * Q / D, -1))  # or no investment would pay

    def by_package() -> Answers:
        works = item(
            D / 52, 0, 0, order_cost=A, capital_rate=rate / 100, reduction_per_dollar=cut / 100
        )
        found = mi.evaluate(works, order_quantity=Q, safety_factor=0)
        return found.order_cost, found.costs["investment"]

    def by_hand(p: Pencil) -> Answers:
        price = p.step(r"\theta = \eta/\delta = @/@", rate / cut, rate / 100, cut / 100)
        best = p.step(r"A = \theta Q/D = @ \times @/@", price * Q / D, price, Q, D)
        best = p.answer("a", best)
        logarithm = log10 if p.slips(Mistake.COMMON_LOGARITHM) else log
        tex = r"\theta\ln(A_0/A) = @\ln(@/@)"
        return best, p.step(tex, price * logarithm(A / best), price, A, best)

    text = rf"""A works uses {D:,g} castings a year, and orders {Q:g} at a time. An order now
    costs \${A:g}. In Sinha's model of investment, a dollar of capital costs
    *η* = {rate / 100:g} a year and cuts the order cost by the share *δ* = {cut / 100:g}. The order
    quantity is not to change."""
    asks = [
        Ask("To what should the order cost be cut?", CENTS),
        Ask("What does that investment cost in a year?", DOLLARS),
    ]
    return Problem(text, asks, by_package, by_hand)


# These two use a multiplier, and are set with the questions on the foundations.
WITH_MULTIPLIERS = (surcharge, two_iterations)
QUESTIONS = (minimax_quantity, share_of_what, impatience, two_humps, investment)
