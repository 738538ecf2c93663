import pandas as pd
import pytest

from mixinv.teaching import compare, table


def test_noise_does_not_reach_the_text():
    noisy = table({"x": [-1e-15, 0.125 - 1e-15, 1234.5]}).text
    assert noisy == table({"x": [1e-15, 0.125 + 1e-15, 1234.5]}).text
    assert noisy.splitlines()[2:] == ["| 0.00 |", "| 0.13 |", "| 1,234.50 |"]


def test_a_named_index_is_shown_and_a_bar_cannot_split_a_cell():
    frame = pd.DataFrame({"n": [2]}, index=pd.Index(["a|b"], name="case"))
    assert table(frame).text.splitlines()[2] == r"| a\|b | 2 |"


def test_a_format_for_no_column_is_an_error():
    with pytest.raises(ValueError, match="'y'"):
        table({"x": [1.0]}, formats={"y": ".1f"})


def test_compare_shows_and_marks_an_erratum():
    text = compare("ouyang-chuang-2000", "Table 4").text
    assert "| −10.00 |" in text
    assert "**✗\u00a0−10.30**" in text
