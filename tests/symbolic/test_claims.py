from functools import partial

import pytest
import sympy as sp

from mixinv._markdown import Markdown
from mixinv.symbolic import ClaimError, Claims, G, Phi, Phibar, phi
from mixinv.symbolic.symbols import Q, beta, epsilon, h, k, s

DEBT = sp.Symbol("d", negative=True)


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(Markdown, "show", lambda self: texts.append(self.text))
    return texts


def test_the_checked_expression_is_typeset_beside_its_mark(shown):
    Claims().identity("(5)", "The slope", (h * Q**2).diff(Q), 2 * h * Q, left="f'")
    assert shown == ["**(5)** The slope.\n\n> ✓\u2003$\\displaystyle f' = 2 Q h$"]


def test_an_abbreviation_is_shown_short_and_checked_in_full(shown):
    Claims().identity("(1)", "Short", (Q + h) ** 2, s**2, left="f", names={s: Q + h})
    assert "f = s^{2}" in shown[0]
    with pytest.raises(ClaimError):
        Claims().identity("(1)", "Short", (Q + h) ** 2, s**2, names={s: Q - h})


def test_a_threshold_is_derived(shown):
    margin = Phi(k) - 0.025
    edge = Claims().threshold("(1)", "Likely", margin, k, between=(-4, 4), counterexample=-2)
    assert edge == pytest.approx(-1.959964)
    assert "$k > -1.960$" in shown[0]


@pytest.mark.parametrize("counterexample", [-1.95, -9])
def test_a_counterexample_must_break_the_condition_within_its_range(counterexample):
    with pytest.raises(ClaimError):
        Claims().threshold(
            "(1)", "Likely", Phi(k) - 0.025, k, between=(-4, 4), counterexample=counterexample
        )


@pytest.mark.parametrize("margin", [k**2 - 1, k**2 + 1])
def test_a_threshold_needs_exactly_one_change_of_sign(margin):
    with pytest.raises(ValueError, match="change sign once"):
        Claims().threshold("(1)", "Odd", margin, k, between=(-4, 4), counterexample=0)


def first_pass(edge, fails_at, tight_at):
    claims = Claims()
    claims.sign(
        "(11)",
        "It can start",
        1 - 2 * epsilon * (2 - beta / (1 + beta)),
        "positive",
        provided=epsilon < sp.Rational(1, edge),
        fails_at={epsilon: fails_at, beta: 0},
        tight_at=tight_at,
    )
    return claims.table().text


def test_a_condition_is_called_tight_only_when_it_is():
    assert "is tight" in first_pass(4, 0.3, {beta: 0})
    assert "is sufficient" in first_pass(5, 0.3, None)


@pytest.mark.parametrize(
    "edge, fails_at, tight_at",
    [(3, 0.4, None), (5, 0.3, {beta: 0}), (4, 0.2, None), (5, 0.22, None)],
    ids=["too weak", "not tight", "example meets it", "example does not fail"],
)
def test_a_false_condition_is_rejected(edge, fails_at, tight_at):
    with pytest.raises(ClaimError):
        first_pass(edge, fails_at, tight_at)


def test_arguments_and_cautions_are_counted_apart_from_checks():
    claims = Claims()
    claims.identity("(1)", "True", Q, Q)
    claims.follows("(2)", "1 = 2", premises=["(1)"])
    claims.caution("(3)", "It can stall", True, size="Never in the examples")
    assert [claims.count(x) for x in ("holds", "argued", "caution", "fails")] == [1, 1, 1, 0]
    assert "| (1) |" not in claims.table(brief=True).text
    with pytest.raises(ClaimError):
        claims.caution("(4)", "Unfounded", False, size="None")


t = sp.Symbol("t", positive=True)


@pytest.mark.parametrize(
    "check, words",
    [
        (lambda c: c.sign("(1)", "Mills", phi(t) - t * Phibar(t), "positive"), "not settled"),
        (lambda c: c.sign("(1)", "Mills", phi(t) - 2 * t * Phibar(t), "positive"), "false at t ="),
        (lambda c: c.sign("(1)", "Far out", 50 - t, "positive"), "false at t ="),
        (lambda c: c.sign("(1)", "Below", 50 + DEBT, "positive"), "false at d = -"),
        (lambda c: c.sign("(1)", "Zero", sp.Max(1 - t, 0), "positive"), "false at t ="),
        (lambda c: c.identity("(1)", "Angles", sp.atan(t), sp.pi / 2 - sp.atan(1 / t)), "settled"),
        (lambda c: c.identity("(1)", "Angles", sp.atan(t), sp.atan(1 / t)), "false at t ="),
        (lambda c: c.identity("(1)", "Rows", sp.Matrix([t, t]), sp.Matrix([t, h])), "false at h ="),
        (lambda c: c.identity("(1)", "Numbers", 1, 2), "false at every point"),
        (lambda c: c.identity("(1)", "Unknown", sp.Function("f")(t), t), "not settled"),
    ],
)
def test_a_false_claim_is_told_from_one_that_is_beyond_sympy(check, words):
    with pytest.raises(ClaimError, match=words):
        check(Claims())


TRUE_MARGIN = 2 * G(k) * phi(k) - Phibar(k) ** 2  # zero at k = −0.551
COST = h * Q / 2 + (1 + s * G(k)) / Q


@pytest.mark.parametrize(
    "claim", [sp.hessian(COST, (Q, k)).det() >= 0, lambda x: TRUE_MARGIN.subs(k, x).evalf() > 0]
)
def test_a_margin_cannot_certify_beyond_the_true_edge(claim):
    def certify(margin, counterexample=-2):
        return Claims().threshold(
            "(1)", "Convex", margin, k, between=(-4, 4), counterexample=counterexample, claim=claim
        )

    assert certify(TRUE_MARGIN) == pytest.approx(-0.551, abs=1e-3)
    for too_low in (0.8, 0.6):
        with pytest.raises(ClaimError, match="where the margin is positive"):
            certify(k + too_low)
    with pytest.raises(ClaimError, match="not found to fail"):
        certify(k - 1, counterexample=0)


def test_a_range_is_tried_between_its_ends(shown):
    Claims().across("(1)", "Low", lambda x: x < 1, epsilon, between=(0.01, 0.2), over="the shop")
    assert r"the shop, at 11 values of $\varepsilon$ from $0.01$ to $0.2$" in shown[0]
    with pytest.raises(ClaimError, match=r"false at k = 0\.4"):
        Claims().across("(1)", "Ends", lambda x: abs(x - 0.5) > 0.15, k, between=(0, 1))
    with pytest.raises(ValueError, match="at least 11 points"):
        Claims().across("(1)", "Ends", lambda x: True, k, between=(0, 1), points=2)


def test_an_argument_inherits_the_conditions_of_its_premises(shown):
    claims = Claims()
    edge = claims.threshold("(1)", "Up", Phi(k) - 0.025, k, between=(-4, 4), counterexample=-2)
    claims.follows("(2)", "So", premises=["(1)"], provided=k > edge, where="at the end")
    assert "$k > -1.96$ at the end" in shown[1]
    claims.follows("(2)", "So", premises=["(1)"], provided=k >= 0)
    for false in (k > -2.996, k < edge, k >= edge, Q > 1):
        with pytest.raises(ClaimError):
            claims.follows("(2)", "So", premises=["(1)"], provided=false)


def test_an_arguments_own_condition_must_secure_its_conclusion():
    claims = Claims()
    claims.identity("(1)", "True", Q, Q)
    argue = partial(claims.follows, "(2)", "So", premises=["(1)"], conclusion=epsilon * beta < 0.5)
    argue(provided=epsilon < 0.5, within={beta: (0, 1)})
    with pytest.raises(ClaimError, match="is false at"):
        argue(provided=epsilon < 0.6, within={beta: (0, 1)})
    with pytest.raises(ValueError, match="only 0 points"):
        argue(provided=beta > 2, within={beta: (0, 1)})
