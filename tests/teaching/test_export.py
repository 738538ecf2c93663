import matplotlib.pyplot as plt
import pytest

import mixinv as mi
from mixinv.symbolic import Claims, Model
from mixinv.symbolic.symbols import Q
from mixinv.teaching import compare, save_figures, show, table

ITEM = mi.Item(annual_demand=600, weekly_sd=0, order_cost=200, holding_cost=20, lead_time_days=7)


def test_latex_keeps_mathematics_and_escapes_the_rest():
    shown = table(
        {"$Q_1$": [-1234.567], "β & 5%": [r"$5 to $10, a_b \input{x} **so** `x_y` 2*3*4"]}
    )
    assert shown.to_latex().splitlines() == [
        r"\begin{tabular}{rl}",
        r"\toprule",
        r"$Q_1$ & $\beta$ \& 5\% \\",
        r"\midrule",
        r"$-$1,234.57 & \$5 to \$10, a\_b \textbackslash{}input\{x\} \textbf{so} \texttt{x\_y} "
        r"2{*}3{*}4 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
    assert shown.to_frame()["$Q_1$"][0] == -1234.567


def test_latex_spells_out_the_signs_in_a_formula():
    assert r"$\beta x \le  1$ \\" in table({"$βx ≤ 1$": [1]}).to_latex()


def test_policies_have_a_row_each():
    policies = mi.solve(ITEM.replace(annual_demand=[600, 2400]), min_fill_rate=1 - 1e-9)
    frame = table(policies).to_frame()
    assert list(frame["order_quantity"] ** 2) == pytest.approx([12_000, 48_000])
    assert "annual_holding_cost" in frame and "review_weeks" not in frame


def test_one_optimum_is_shown_down_the_page():
    shown = table(Model(120_000 / Q + 10 * Q, {Q: (1, 500)}, [Q <= 100]).solve())
    assert r"$Q$ & 100.00 \\" in shown.to_latex() and "proved global" in shown.text
    assert list(shown.to_frame().iloc[0]) == pytest.approx([100, 2200, 2])


def test_the_audit_and_the_claims_can_be_taken_away():
    audited = compare("ouyang-chuang-2000", "Table 4")
    assert audited.to_latex().isascii() and "an erratum" in audited.to_latex()
    assert "erratum" in set(audited.to_frame()["verdict"])
    claims = Claims()
    claims.identity("(1)", "$Q = Q$", Q, Q)
    assert claims.table().to_latex().isascii()
    assert list(claims.table().to_frame()["Where"]) == ["(1)"]


@pytest.mark.parametrize("format, embedded", [("pdf", b"/FontFile2"), ("svg", b'id="DejaVuSans')])
def test_a_saved_figure_carries_its_fonts(tmp_path, format, embedded):
    def draw(name):
        figure, axes = plt.subplots(figsize=(2, 1))
        axes.set_xlabel(r"Cost at $\beta$")
        show(figure, name, caption="", alt="")

    save_figures(tmp_path / "figures", format)
    draw("kept")
    save_figures(None)
    draw("not-kept")
    (saved,) = (tmp_path / "figures").iterdir()
    assert saved.name == f"kept.{format}"
    assert embedded in saved.read_bytes() and b"/Type3" not in saved.read_bytes()
