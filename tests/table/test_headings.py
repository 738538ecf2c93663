import pandas as pd
import pytest

import mixinv as mi
from mixinv._table.columns import INPUTS
from mixinv._table.headings import read_headings

BASIC = ["annual_demand", "weekly_sd", "order_cost", "holding_cost", "lead_time_days"]


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        (" Min Fill Rate ", "min_fill_rate"),
        ("MIN-FILL-RATE", "min_fill_rate"),
        ("minFillRate", "min_fill_rate"),
        ("Min fill\nrate (%)", "min_fill_rate"),
        ("Shortage cost ($)", "shortage_cost"),
        ("Lost margin [EUR]", "lost_margin"),
        ("Crash cost 02", "crash_cost_2"),
        ("ｒｅｖｉｅｗ", "review"),
    ],
)
def test_a_heading_in_any_style(heading, name):
    assert read_headings([*BASIC, heading]).inputs[name] == len(BASIC)


@pytest.mark.parametrize("name", [name for name in INPUTS if name != "item"])
def test_any_letter_dropped_doubled_or_swapped_is_refused_with_the_right_name(name):
    others = [x for x in BASIC if x != name]
    letters = name.replace("_", "")
    for at in range(1, len(letters)):
        start, letter, end = letters[:at], letters[at], letters[at + 1 :]
        slips = {start + end, start + letter * 2 + end, start[:-1] + letter + start[-1] + end}
        for slip in slips - {letters}:
            with pytest.raises(ValueError, match=f"'{slip}': did you mean {name}"):
                read_headings([*others, slip])


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("fill_rate", "min_fill_rate"),
        ("crash_cots_2", "crash_cost_2"),
        ("cost of shortage", "shortage_cost"),
        ("shortage_cost (cents)", "shortage_cost"),
        ("Service level", "min_fill_rate"),
        ("max_stockout", "max_stockout_probability"),
        ("backorder", "backorder_(fraction|sensitivity)"),
        ("budget", "holding_budget"),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning")
def test_another_name_for_an_input_is_never_passed_over(heading, name):
    items = pd.DataFrame(1, index=[0], columns=[*BASIC, heading])
    with pytest.raises((ValueError, UserWarning), match=f"did you mean {name}"):
        mi.solve_table(items)


def test_a_slip_beside_the_right_column_is_remarked_on():
    (doubt,) = read_headings([*BASIC, "holding_cots"]).doubts
    assert "'holding_cots' is carried through; the solver uses holding_cost" in doubt


def test_ordinary_headings_are_carried_without_fuss():
    ordinary = ["description", "supplier", "SKU", "unit_cost", "order_date", "reviewer", 2024]
    layout = read_headings([*BASIC, *ordinary])
    assert (list(layout.carried), layout.doubts) == (ordinary, [])


def test_carried_headings_clash_with_nothing():
    layout = read_headings([*BASIC, "note", "note", "note_2", "reorder_point"])
    assert list(layout.carried) == ["note", "note_3", "note_2", "input_reorder_point"]


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        (BASIC[2:], "there is no column annual_demand\nthere is no column weekly_sd"),
        (["demand", *BASIC[1:]], "the column demand is for its shape"),
        ([*BASIC[:4], "lead_time_weeks"], "lead_time_days.*nearest heading is 'lead_time_weeks'"),
        ([*BASIC, "Order cost"], "columns 3 and 6 are both order_cost"),
        ([*BASIC, "shortage_cost (%)"], "is in percent, but shortage_cost is an amount"),
        (["item", "order_quantity", "safety_factor", "status"], "these are results, not items"),
    ],
)
def test_unusable_headings(headings, message):
    with pytest.raises(ValueError, match=message):
        read_headings(headings)
