"""The three assignments: what students are given, and what their marker is told."""

import re

import pandas as pd
import pytest
from scipy.stats import norm

from course.assignments import policy, recommendation
from course.roster import Course
from mixinv import papers
from tools.pages import BOOK


@pytest.fixture(scope="module")
def folder(tmp_path_factory, make_course):
    path = tmp_path_factory.mktemp("assignments") / "made"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recommendation, "DATA_SETS", "AB")  # each takes a second to back-test
        assert make_course(path, only=["assignments"]) == 0
    return path


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.slow
def test_a_brief_and_its_guide_give_the_same_twenty_marks(folder, read_page, number):
    brief = read_page(folder / f"students/assignment-{number}/brief.html")
    guide = read_page(folder / f"lecturer/assignment-{number}/guide.html")
    marks = re.findall(r"\((\d+) marks\)\.", brief.text)
    in_headings = re.findall(r"(?m)^\d\. .* \((\d+) marks\)$", guide.text)
    assert marks == (in_headings or [row[1] for row in guide.rows[1:6]])
    assert sum(map(int, marks)) == 20
    assert "b" not in guide.tags


def test_the_answers_to_the_first_meet_the_guides_kkt_conditions(folder):
    answers = pd.read_csv(folder / "lecturer/assignment-1/answers.csv", dtype={"student": str})
    assert answers["order_quantity"].is_unique
    given = pd.read_csv(folder / "students/assignment-1/items/s001.csv").iloc[0]
    assert given.drop("item").to_dict() == answers.iloc[0][given.index[1:]].to_dict()
    for x in answers.itertuples():
        weeks, Q, unfilled = x.lead_time_days / 7, x.order_quantity, 1 - x.min_fill_rate
        s = x.weekly_sd * weeks**0.5
        k, ordering = (x.reorder_point - x.annual_demand / 52 * weeks) / s, x.order_cost / Q
        ordering *= x.annual_demand
        found = [ordering / Q + x.multiplier * unfilled, x.multiplier * norm.sf(k)]
        assert found == pytest.approx([x.holding_cost / 2, x.holding_cost], rel=1e-4)
        assert s * (norm.pdf(k) - k * norm.sf(k)) == pytest.approx(unfilled * Q, rel=1e-4)
        assert x.annual_cost == pytest.approx(ordering + x.holding_cost * (Q / 2 + k * s), rel=1e-5)
        assert x.predicted_rise == pytest.approx(0.005 * x.multiplier * Q, rel=1e-4)
        assert x.predicted_rise < x.actual_rise < 2 * x.predicted_rise


def test_no_guide_is_written_if_the_package_and_the_search_disagree(
    make_course, tmp_path, monkeypatch
):
    search = policy._by_search
    monkeypatch.setattr(policy, "_by_search", lambda row, target: search(row, target + 1e-4))
    with pytest.raises(ArithmeticError, match="a search gives"):
        make_course(tmp_path / "made", only=["assignments"])


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_a_referee_gets_the_printed_digits_and_none_of_our_findings(folder, read_page, paper):
    table = pd.read_csv(folder / f"students/assignment-2/{paper}/table.csv", dtype=str)
    assert table[["recomputed", "verdict", "note"]].isna().all(axis=None)
    reference = read_page(folder / f"lecturer/assignment-2/{paper}.html").rows[1:]
    assert table[["row", "column", "printed"]].to_numpy().tolist() == [x[:3] for x in reference]
    inputs = pd.read_csv(folder / f"students/assignment-2/{paper}/inputs.csv", index_col=0)
    assert len(inputs) >= 5 and (inputs["value"] > 0).all()


def test_the_guide_is_right_that_sinhas_costs_are_below_half_a_lots_holding(folder):
    place = folder / "students/assignment-2/sinha-2015"
    h = pd.read_csv(place / "inputs.csv", index_col=0).filter(like="holding", axis=0).iloc[0, 0]
    table = pd.read_csv(place / "table.csv").pivot(index="row", columns="column", values="printed")
    lots, costs = (table.filter(regex=x).to_numpy() for x in ("^Q", "^cost"))
    assert costs.size == 8 and (costs < h * lots / 2).all()


def test_the_third_hands_out_real_sales_with_their_credit(folder, read_page):
    real, seen = pd.read_csv(BOOK / "data" / "retail-weekly.csv", index_col=0), []
    for place in sorted(folder.glob("students/assignment-3/data-*")):
        sales = pd.read_csv(place / "sales.csv", index_col=0)
        assert sales.shape == (52, 4) and sales.equals(real[sales.columns])
        assert list(pd.read_csv(place / "items.csv", dtype=str)["item"]) == list(sales)
        assert "CC BY 4.0" in (place / "README.txt").read_text(encoding="utf-8")
        seen += list(sales)
    assert len(set(seen)) == 8
    rows = read_page(folder / "lecturer/assignment-3/guide.html").rows
    demanded = {row[0]: int(row[1].replace(",", "")) for row in rows if row[0] in seen}
    assert demanded == real[seen][26 + 2 :].sum().to_dict()  # as the guide says
    assert all(letter in ("A", "B") for _, letter in rows[-4:])


def test_any_seed_gives_six_data_sets_with_no_item_in_common():
    for seed in "abc":
        found = recommendation.data_sets(Course([], seed)).values()
        assert len({label for sales, _ in found for label in sales}) == 6 * 4
