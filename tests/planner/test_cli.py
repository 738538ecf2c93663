"""The `mixinv` command, as its user meets it."""

import csv
import io
import os
import re
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import jupytext
import pandas as pd
import pytest

import mixinv as mi
from mixinv._planner.cli import main
from mixinv._planner.files import sheet
from mixinv._planner.items import columns
from mixinv.papers import PAPERS, VERDICTS

ROOT = Path(__file__).parents[2]
AWKWARD = ROOT / "tests" / "data" / "awkward_items.csv"
COMMAND = [sys.executable, "-m", "mixinv"]
HEADINGS = "item,annual_demand,weekly_sd,order_cost,holding_cost,lead_time_days,min_fill_rate"
ONE_ITEM = f"{HEADINGS}\n螺栓,600,7,222.4,20,28,0.985\n"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_every_awkward_row_is_answered_in_one_run(capsys):
    assert main(["solve", str(AWKWARD)]) == 1
    out, err = capsys.readouterr()
    assert err.splitlines() == [
        "mixinv: warnings for 1 of 12 items: see the warnings column",
        "mixinv: no policy for 7 of 12 items: see the status column",
    ]
    assert out.startswith(
        "item,order_quantity,reorder_point,review_weeks,order_up_to,lead_time_days,safety_factor,"
        "safety_stock,annual_cost,fill_rate,stockout_probability,status,"
    )
    rows = {row["item"]: row for row in rows_of(out)}
    assert [x.lstrip("'") for x in rows] == [row["item"] for row in rows_of(AWKWARD.read_text())]
    for label, name, lot, value in [
        ("007", "reorder_point", 118.8683, 120.2275),
        ("'=1+1", "reorder_point", 118.8683, 120.2275),
        ("no-variation", "reorder_point", 109.5445, 46.1538),
        ("no-lead-time", "reorder_point", 109.5445, 0),
        ("percent", "safety_factor", 121.6803, -0.0693),
    ]:
        assert rows[label]["status"] == "ok"
        found = float(rows[label]["order_quantity"]), float(rows[label][name])
        assert found == pytest.approx((lot, value), abs=1e-4)
    for label, cause in {
        "cheap-shortage": "shortage_cost is too cheap",
        "no-demand": "annual_demand must be greater than 0",
        "nothing-against-shortage": "set shortage_cost, min_fill_rate",
        "budget-too-small": "holding_budget is too small",
        "perfect-service": "min_fill_rate must be a share below 1",
        "negative-cost": "holding_cost must be greater than 0",
        "words": "annual_demand must be a number, not 'six hundred'",
    }.items():
        assert cause in rows[label].pop("status")
        assert set(rows[label].values()) == {label, ""}
    economic_lot = (2 * 600 * 200 / 20) ** 0.5
    assert float(rows["no-variation"]["order_quantity"]) == pytest.approx(economic_lot, rel=1e-8)


def test_simulate_finds_the_exact_fill_rate_under_gamma_demand(tmp_path, capsys):
    # This policy, Q = 123.928 and r = 56.555, fills exactly 0.97808.
    (tmp_path / "items.csv").write_text(ONE_ITEM + "bad,,,,,,\n", encoding="utf-8")
    assert main(["solve", str(tmp_path / "items.csv"), "--simulate"]) == 1
    good, bad = rows_of(capsys.readouterr().out)
    assert float(good["reorder_point"]) == pytest.approx(56.555, abs=0.001)
    half_width = float(good["simulated_fill_rate_half_width"])
    assert 0 < half_width < 0.0012
    assert float(good["simulated_fill_rate"]) == pytest.approx(0.97808, abs=2 * half_width)
    assert bad["simulated_fill_rate"] == ""


def test_a_pipe_in_and_out_is_utf8_whatever_the_locale_and_has_no_progress_bar():
    done = subprocess.run(
        [*COMMAND, "solve", "-"],
        input=ONE_ITEM.encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rows_of(done.stdout.decode())[0]["item"] == "螺栓"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [*COMMAND, "solve", str(AWKWARD), "-o", str(tmp_path / "out.csv")]
    shown = b""
    with subprocess.Popen(command, stderr=terminal):
        os.close(terminal)
        with suppress(OSError):  # how Linux says that the other end has closed
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert re.search(rb"Solving: +\d+%\|", shown)


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe differently")
def test_a_reader_that_stops_early_causes_no_traceback():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "solve", str(AWKWARD)], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


@pytest.mark.parametrize("width", [60, 80])
def test_a_terminal_gets_a_short_table_with_the_warnings_under_it(
    tmp_path, capsysbinary, monkeypatch, width
):
    rows = ["螺栓,600,7,222.4,20,28,0.985", "\x1b[2Jbad,600,7,200,20,28,2"]
    rows += [f"{'long ' * 20},600,7,200,20,28,0.45"] * 40
    (tmp_path / "items.csv").write_text("\n".join([HEADINGS, *rows]), encoding="utf-8")
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr(sys.stdout.buffer, "isatty", lambda: True)
    assert main(["solve", str(tmp_path / "items.csv")]) == 1
    text = capsysbinary.readouterr().out.decode()
    _, headings, bolts, bad, *rest = text.splitlines()
    assert bolts.split()[:3] == ["螺栓", "123.9", "56.6"]
    assert len(bolts) + 2 == len(headings)  # two wide characters
    assert bad.endswith("no policy") and "\x1b" not in text
    assert "... and 12 more" in rest
    assert "and 37 more: min_fill_rate is under 50%" in " ".join(text.split())
    assert max(map(len, rest[:-1])) <= width


def test_a_terminal_also_gets_the_warnings_of_a_fitted_history(tmp_path, capsysbinary, monkeypatch):
    (tmp_path / "items.csv").write_text(f"{HEADINGS},history_warnings\na,600,7,200,20,28,0.99,new")
    monkeypatch.setattr(sys.stdout.buffer, "isatty", lambda: True)
    assert main(["solve", str(tmp_path / "items.csv")]) == 0
    out, err = capsysbinary.readouterr()
    assert (b"Warning for a: new" in out, err) == (True, b"")


def test_a_missing_file(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "absent.csv")]) == 2
    assert "absent.csv: No such file" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([], "required"), (["solve", "x", "--encoding", "hex"], "'hex' is not a text encoding")],
)
def test_bad_arguments(capsys, arguments, cause):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert cause in capsys.readouterr().err


def test_the_help_and_the_book_list_every_column_and_the_size_limit(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["solve", "--help"])
    page = (ROOT / "book" / "own-items.md").read_text(encoding="utf-8")
    inputs = {*columns.INPUTS, *(f"{part}_N" for part in columns.COMPONENT)}
    for text, names in (capsys.readouterr().out, inputs), (page, {*inputs, *columns.OUTPUTS}):
        assert names - set(re.findall(r"\w+", text)) == set()
        assert f"{sheet.MOST_LINES:,} lines and {sheet.MOST_BYTES / 1e9:g} GB" in text


def test_the_page_shows_the_sample_file_as_it_is():
    page = (ROOT / "book" / "own-items.md").read_text(encoding="utf-8")
    for line in (ROOT / "book" / "items.csv").read_text(encoding="utf-8").splitlines():
        cells = line.split(",")
        for half in (cells[:7], cells[:1] + cells[7:]):
            assert f"| {' | '.join(half)} |" in page


def test_the_sample_file_holds_the_items_of_its_page(capsys):
    # The page builds them in a cell, so that its notebook runs without the file.
    cells = jupytext.read(ROOT / "book" / "own-items.md").cells
    page = {}
    exec(next(x.source for x in cells if "parameters" in x.metadata.get("tags", [])), page)
    assert main(["solve", str(ROOT / "book" / "items.csv")]) == 0
    from_file = pd.read_csv(io.StringIO(capsys.readouterr().out))
    compared = ["item", "order_quantity", "annual_cost", "status"]
    for items in (page["items"], ROOT / "book" / "items.csv", ROOT / "book/data/items.xlsx"):
        found = mi.solve_table(items)[compared]
        pd.testing.assert_frame_equal(from_file[compared], found, check_dtype=False)


def test_the_audit_summary_counts_the_rows_of_its_csv(capsys):
    assert main(["audit", "--csv"]) == 0
    text = capsys.readouterr().out
    assert text.startswith(
        "paper,table,row,column,printed,recomputed,exact,verdict,note,inferred\n"
    )
    rows = rows_of(text)
    assert {row["paper"] for row in rows} == set(PAPERS)
    assert any(re.search(r"\.\d0$", row["printed"]) for row in rows)  # the paper's own digits

    assert main(["audit"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines() if line]
    summary = {first: rest for first, *rest in lines}
    for paper in [*PAPERS, "all"]:
        counts = Counter(row["verdict"] for row in rows if paper in (row["paper"], "all"))
        assert list(map(int, summary[paper])) == [
            counts.total(),
            *map(counts.__getitem__, VERDICTS),
        ]
    inferred = sum(bool(row["inferred"]) for row in rows)
    assert [*lines[len(PAPERS) + 2][:3], *lines[len(PAPERS) + 3][:2]] == [
        "as", "stated", str(len(rows) - inferred), "inferred", str(inferred),
    ]  # fmt: skip


@pytest.mark.slow
def test_both_commands_work_without_the_tools_of_the_book():
    code = """
import sys
sys.modules.update(dict.fromkeys(["sympy", "matplotlib", "IPython", "sphinx", "nbformat"]))
from mixinv._planner.cli import main
sys.exit(main(["audit"]) or main(["solve", "-"]))
"""
    done = subprocess.run(
        [sys.executable, "-c", code], input=ONE_ITEM.encode(), capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_solve_table_is_listed_though_it_is_loaded_late():
    assert "solve_table" in dir(mi)
    assert not hasattr(mi, "solve_tables")
