"""Lost sales without approximation, the best of all policies, and a budget that items share."""

from math import ceil, exp, factorial, log, sqrt

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, pdtrc

import mixinv as mi
from mixinv.dynamic import BaseStock, System

from ..mistakes import Mistake
from ..pencil import Pencil
from ..question import (
    CENTS,
    COUNT,
    DOLLARS,
    FACTOR,
    FEW_UNITS,
    PERCENT,
    UNITS,
    Answers,
    Ask,
    Pick,
    Problem,
    question,
)
from . import steps
from .items import item


@question(
    "Erlang's loss formula",
    "lost-sales-exactly",
    r"With $a = \mu L$, the share lost is $a^R/R!$ divided by the sum of $a^n/n!$ from 0 to $R$.",
    r"Only sales are reordered, so $a$ times the fill rate is on order. The rest of $R$ is stock.",
    nouns="pump",
)
def erlang(pick: Pick) -> Problem:
    mu, L = pick(0.4, 0.9, 0.01), pick(3, 5, 1)
    R = int(mu * L + pick(0.5, 1.5, 1))

    def by_package() -> Answers:
        spare = item(mu, 0, 7 * L, demand="poisson", backorder_fraction=0, holding_cost=1)
        found = mi.evaluate(spare, order_quantity=1, reorder_point=R - 1)
        return 100 * found.fill_rate, found.costs["holding"]

    def by_hand(p: Pencil) -> Answers:
        a = p.step(r"a = \mu L = @ \times @", mu * L, mu, L)
        terms = [a**n / factorial(n) for n in range(R + 1)]
        total = p.step(r"\textstyle\sum a^n/n! = " + " + ".join("@" * (R + 1)), sum(terms), *terms)
        lost = p.step(r"\text{share lost} = @/@", terms[R] / total, terms[R], total)
        lost = 1 - exp(-a) * sum(terms[:R]) if p.slips(Mistake.AS_BACKORDERED) else lost
        fill = p.answer("a", 100 * (1 - lost)) / 100
        sold = 1 if p.slips(Mistake.LOST_SALES_ORDERED) else fill
        return 100 * fill, p.step(r"\text{stock} = @ - @ \times @", R - a * sold, R, a, fill)

    text = f"""A dealer keeps a base stock of {R} pumps, and reorders each one as it is sold. The
    lead time is {L:g} weeks. Customers come singly, as a Poisson process of {mu:g} a week, and go
    elsewhere if the shelf is empty."""
    asks = [Ask("What is the fill rate?", PERCENT), Ask("What is the average stock?", FEW_UNITS)]
    return Problem(text, asks, by_package, by_hand)


@question(
    "One order at a time",
    "lost-sales-exactly",
    r"Lead-time demand is Poisson. The loss $B$ is $\mu L - r$, plus the expected stock left over.",
    "A cycle sells $Q$ and loses $B$, so the fill rate is $Q/(Q + B)$.",
    nouns="saddle sale",
)
def one_outstanding(pick: Pick) -> Problem:
    mu, L, r, Q = pick(0.7, 1.2, 0.01), pick(3, 4, 1), int(pick(2, 3, 1)), pick(4, 7, 1)

    def by_package() -> Answers:
        lost = pdtrc(np.arange(r, 60), mu * L).sum()  # a mean is the sum of the tails
        sold_meanwhile = pdtrc(np.arange(r), mu * L).sum()
        weeks_a_cycle = L + (Q - sold_meanwhile) / mu
        return lost, 100 * Q / (mu * weeks_a_cycle)

    def by_hand(p: Pencil) -> Answers:
        a = p.step(r"\mu L = @ \times @", mu * L, mu, L)
        chances = [p.step(rf"\mathrm P(X = {n})", exp(-a) * a**n / factorial(n)) for n in range(r)]
        tex = r"\text{left over} = " + " + ".join(rf"{r - n} \times @" for n in range(r))
        left = p.step(tex, sum((r - n) * x for n, x in enumerate(chances)), *chances)
        left = 0 if p.slips(Mistake.SURPLUS_OFFSETS) else left
        B = p.answer("a", p.step("B = @ - @ + @", a - r + left, a, r, left))
        demand = Q if p.slips(Mistake.CYCLE_DEMAND_IS_Q) else Q + B
        tex = r"\text{fill rate in }\% = 100 \times @/(@ + @)"
        return B, p.step(tex, 100 * (1 - B / demand), Q, Q, B)

    text = f"""A saddler orders {Q:g} saddles when the position falls to {r}, and they take {L:g}
    weeks to come. Customers come singly, as a Poisson process of {mu:g} a week, and go elsewhere
    if the shelf is empty."""
    asks = [
        Ask("How many sales are lost in a cycle, on average?", FEW_UNITS),
        Ask("What is the exact fill rate?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "The cost of a rule",
    "best-policy",
    "A day opens empty only after a sale, and the next never does. Balance the flows between them.",
    "Find the expected cost of a day in each state, and weight the two by their long-run shares.",
    "Now no sale is lost. The evening's stock is two, less yesterday's demand and today's.",
)
def cost_of_a_rule(pick: Pick) -> Problem:
    margin, percent, h = pick(15, 50, 1), pick(25, 60, 1), pick(1, 4, 0.5)
    chance = percent / 100

    def by_package() -> Answers:
        system = System([1 - chance, chance], 1, holding_cost=h, lost_margin=margin)
        one, two = (system.evaluate(BaseStock(level), progress=False) for level in (1, 2))
        return 100 * (1 - one.fill_rate), one.cost, two.cost

    def by_hand(p: Pencil) -> Answers:
        tex = r"\text{share empty: } x = @\,(1 - x) \text{, so } x = @/(1 + @)"
        empty = p.step(tex, chance / (1 + chance), chance, chance, chance)
        empty = p.given["a"] / 100 if "a" in p.given else empty
        weight = 0.5 if p.slips(Mistake.UNWEIGHTED) else empty
        sold = 0 if p.slips(Mistake.HELD_WHEN_SOLD) else chance
        lost = p.step(r"\text{an empty day costs } @ \times @", chance * margin, chance, margin)
        held = p.step(r"\text{a stocked day costs } @\,(1 - @)", h * (1 - sold), h, chance)
        tex = r"\text{mean cost} = @ \times @ + @ \times @"
        one = p.step(tex, weight * lost + (1 - weight) * held, empty, lost, 1 - empty, held)
        tex = r"\text{with two: } @\,(2 - 2 \times @)"
        return 100 * empty, one, p.step(tex, h * (2 - chance - sold), h, chance)

    text = rf"""Each day a shop has one customer with a chance of {percent:g}%, and otherwise none.
    Each morning yesterday's order arrives, and then the shop orders up to a base stock of one
    unit. A lost sale costs \${margin:g}, and a unit left in the evening costs \${h:.2f}."""
    asks = [
        Ask("In the long run, on what share of days does it open with an empty shelf?", PERCENT),
        Ask("What is its mean cost for a day?", CENTS),
        Ask("What would that be with a base stock of two?", CENTS),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Two steps of value iteration",
    "best-policy",
    "Find the week's cost $c(y)$ for each stock $y$. Then compare not ordering with each order.",
    "Find $V_1$ in every state. Add its expected value to $c(y)$, and make the same comparison.",
)
def value_iteration(pick: Pick) -> Problem:
    margin, percent = pick(30, 70, 1), pick(40, 80, 5)
    A, h, chance = pick(6, 12, 1), pick(1, 3, 0.5), percent / 100

    def by_package() -> Answers:
        def least(stock: int, weeks: int) -> float:
            """Over the whole tree of orders and demands, with nothing stored."""

            def after(y: int, demand: int) -> float:
                left = max(y - demand, 0)
                later = least(left, weeks - 1) if weeks > 1 else 0
                return A * (y > stock) + h * left + margin * (demand > y) + later

            return min(chance * after(y, 1) + (1 - chance) * after(y, 0) for y in range(stock, 3))

        return least(0, 1), least(0, 2)

    def by_hand(p: Pencil) -> Answers:
        sold = 0 if p.slips(Mistake.HELD_WHEN_SOLD) else chance
        c = [p.step(r"c(0) = @ \times @", chance * margin, chance, margin)]
        c += [p.step(rf"c({y}) = @\,({y} - @)", h * (y - sold), h, chance) for y in (1, 2)]

        def cheapest(name: str, ahead: list[float], x: int) -> float:
            if x == 2:
                return p.step(f"{name}(2)", ahead[2])
            best, tex = min(ahead[x + 1 :]), rf"{name}({x}) = \min(@;\ @+@)"
            return p.step(tex, min(ahead[x], A + best), ahead[x], A, best)

        V = [cheapest("V_1", c, x) for x in range(3)]
        V[0] = p.answer("a", V[0])
        H = [p.step("H_2(0) = @ + @", c[0] + V[0], c[0], V[0])]
        for y in (1, 2):
            tex, later = rf"H_2({y}) = @ + @ \times @ + @ \times @", (V[y - 1], V[y])
            total = c[y] + chance * later[0] + (1 - chance) * later[1]
            H.append(p.step(tex, total, c[y], chance, later[0], 1 - chance, later[1]))
        return V[0], 2 * V[0] if p.slips(Mistake.SAME_STATE_AGAIN) else cheapest("V_2", H, 0)

    text = rf"""A dealer has one customer in a week with a chance of {percent:g}%, and otherwise
    none. There is room for two machines. An order costs \${A:g}, and arrives at once. A machine
    left at the end of a week costs \${h:.2f}, and a lost sale costs \${margin:g}. The dealer
    starts with no stock."""
    asks = [
        Ask("What is the least expected cost of one week?", CENTS),
        Ask("What is the least expected cost of two weeks?", CENTS),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "The excess cost",
    "how-good",
    "The stock left over is the level, less the mean demand, plus the lost sales.",
    r"One more unit pays while the chance that demand exceeds the level is above $h/(h + \pi_0)$.",
    "Cost the best level in the same way, and divide the difference by that least cost.",
)
def excess_cost(pick: Pick) -> Problem:
    margin, mean, h = pick(50, 110, 2), pick(3, 9, 1), pick(1, 1.5, 0.5)
    q = mean / (mean + 1)
    R = round(mean + float(ndtri(margin / (margin + h))) * sqrt(mean * (mean + 1)))

    def by_package() -> Answers:
        chances = (1 - q) * q ** np.arange(300)
        system = System(chances / chances.sum(), 0, holding_cost=h, lost_margin=margin)
        own = system.evaluate(BaseStock(R), progress=False).cost
        best = system.best("base-stock", progress=False)
        assert isinstance(best.rule, BaseStock)
        return own, best.rule.level, 100 * (own / best.cost - 1)

    def by_hand(p: Pencil) -> Answers:
        def cost(level: float) -> float:
            B = p.step(r"B = @\,(@/@)^{@}", mean * q**level, mean, mean, mean + 1, level)
            left = level - mean + B
            tex = r"\text{cost} = @\,(@ - @ + @) + @ \times @"
            return p.step(tex, h * left + margin * B, h, level, mean, B, margin, B)

        own, tex = p.answer("a", cost(R)), r"R + 1 \ge \ln(@/@)/\ln(@/@)"
        steps_needed = log(h / (h + margin)) / log(q)
        p.unsuitable |= abs(steps_needed - round(steps_needed)) < 0.15
        best = ceil(p.step(tex, steps_needed, h, h + margin, mean, mean + 1)) - 1
        least = cost(p.answer("b", best))
        base = own if p.slips(Mistake.GAP_OF_THE_DEARER) else least
        tex = r"\text{excess in }\% = 100\,(@ - @)/@"
        return own, best, p.step(tex, 100 * (own - least) / base, own, least, least)

    text = rf"""A shop tops up its stock each morning, at once and at no cost. A lost sale costs
    \${margin:g}, and a unit left in the evening costs \${h:.2f}. The normal formula says to order
    up to {R}, but daily demand is really geometric, with mean *m* = {mean:g}. With
    *q* = *m*/(*m* + 1), a level *R* loses *m* times *q* to the power *R* sales a day. Demand
    exceeds it with a chance of *q* to the power *R* + 1."""
    asks = [
        Ask("What does the formula's level really cost for a day?", CENTS),
        Ask("What is the best level?", COUNT),
        Ask("By what share does the formula's policy cost more than the best?", PERCENT),
    ]
    return Problem(text, asks, by_package, by_hand)


@question(
    "Two items, one budget",
    "case-study",
    r"At its EOQ, an item's holding costs $hQ/2 = \sqrt{ADh/2}$ a year.",
    r"A surcharge divides every order quantity, and so the total holding, by $\sqrt{1 + \lambda}$.",
    r"Use the EOQ formula, with $(1 + \lambda)h$ in place of $h$.",
    nouns="mug",
)
def shared_budget(pick: Pick) -> Problem:
    demands, A = (pick(3000, 8000, 100), pick(500, 1500, 50)), pick(40, 120, 5)
    holding = (pick(1, 3, 0.5), pick(6, 14, 1))
    both = list(zip(demands, holding, strict=True))
    K = round(pick(0.6, 0.8, 0.01) * sum(sqrt(A * D * h / 2) for D, h in both), -1)

    def by_package() -> Answers:
        items = [item(D / 52, 0, 0, order_cost=A, holding_cost=h) for D, h in both]

        def prices(share: float) -> list[float]:
            budgets = zip(items, (share * K, (1 - share) * K), strict=True)
            return [mi.solve(x, holding_budget=y).multipliers["holding_budget"] for x, y in budgets]

        # The budget is best split where its last dollar is worth the same to both.
        share = brentq(lambda x: float(np.diff(np.log1p(prices(x)))[0]), 0.2, 0.8, xtol=1e-8)
        free = sum(mi.solve(x).costs["holding"] for x in items)
        return free, prices(share)[0], 2 * share * K / holding[0]

    def by_hand(p: Pencil) -> Answers:
        whole = 2 if p.slips(Mistake.WHOLE_LOT_HELD) else 1
        quantities = [steps.eoq(p, D, A, h) for D, h in both]
        pairs = list(zip(holding, quantities, strict=True))
        tex, free = r"H = @ \times @/2 + @ \times @/2", whole * sum(h * Q / 2 for h, Q in pairs)
        free = p.answer("a", p.step(tex, free, *pairs[0], *pairs[1]))
        price = p.step(r"\lambda = (H/K)^2 - 1 = (@/@)^2 - 1", (free / K) ** 2 - 1, free, K)
        price = p.answer("b", price)
        Q = p.step(r"Q = @/\sqrt{1 + @}", quantities[0] / sqrt(1 + price), quantities[0], price)
        return free, steps.multiplier(p, price + p.slips(Mistake.ONE_PLUS_MULTIPLIER)), Q

    text = rf"""A wholesaler sells a steady {demands[0]:,g} mugs and {demands[1]:,g} clocks a year.
    An order for either costs \${A:g}. Holding costs \${holding[0]:.2f} a year for a mug, and
    \${holding[1]:g} for a clock. It may spend at most \${K:,g} a year on holding the two."""
    asks = [
        Ask("What would holding cost in a year, with no budget?", DOLLARS),
        Ask("What is the budget's multiplier?", FACTOR),
        Ask("How many mugs should be ordered at a time?", UNITS),
    ]
    return Problem(text, asks, by_package, by_hand)


QUESTIONS = (erlang, one_outstanding, cost_of_a_rule, value_iteration, excess_cost, shared_budget)
