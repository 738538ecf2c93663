import gzip
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import mixinv as mi
from mixinv._planner.cli import main

DATA = Path(__file__).parents[3] / "book" / "data"
SHOP = dict(lead_time_days=14, min_fill_rate=0.95, order_cost=30, holding_cost=2)
SET = [f"--set={name}={value}" for name, value in SHOP.items()]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_real_lines_go_through_fit_to_solve(capsys):
    assert main(["fit", str(DATA / "retail-lines.csv"), *SET, "-o", "items.csv"]) == 0
    assert "138 returns" in capsys.readouterr().err
    assert main(["solve", "items.csv", "-o", "policies.csv"]) == 0
    assert "did you mean" not in capsys.readouterr().err
    assert "no sales for" in pd.read_csv("policies.csv")["history_warnings"][0]
    in_python = mi.fit(pd.read_csv(DATA / "retail-lines.csv"), **SHOP)
    assert list(pd.read_csv("items.csv")["weekly_sd"]) == approx(list(in_python["weekly_sd"]))


def test_a_continental_file_with_a_title_and_its_items():
    months = ";".join(f"2026-0{n}" for n in range(1, 5))
    text = f"Verkäufe\n\nArtikel;{months};Total\n007;1,5;1,5;1,5;1,5;6\n"
    Path("sales.csv").write_text(text, "utf-16")
    Path("own.csv").write_text("item;holding_cost;lead_time\n007;1.200,5;2 weeks\n")
    assert main(["fit", "sales.csv", "--items", "own.csv", *SET, "-o", "items.csv"]) == 0
    row = pd.read_csv("items.csv", dtype={"item": str}, thousands=",").iloc[0]
    assert (row["item"], row["annual_demand"], row["holding_cost"]) == ("007", 18, 1200.5)
    assert main(["solve", "items.csv", "-o", "policies.csv"]) == 0


def test_a_workbook_holds_both_the_sales_and_the_items(capsys):
    sales = pd.read_csv(DATA / "retail-weekly.csv", parse_dates=["week"]).iloc[:, :4]
    with pd.ExcelWriter("shop.xlsx") as book:
        sales.to_excel(book, sheet_name="Sales", index=False)
        own = pd.DataFrame({"item": [10002, 11001, "15056BL"], "order_cost": 5})
        own.to_excel(book, sheet_name="Costs", index=False)
    command = ["backtest", "shop.xlsx", "--sheet=Sales", "--items=shop.xlsx", *SET, "-o", "t.xlsx"]
    assert main(command) == 0
    assert "the textbook recipe promised 95.0%" in capsys.readouterr().err
    expected = mi.backtest(sales, **SHOP | {"order_cost": 5})
    assert list(pd.read_excel("t.xlsx")["annual_cost"]) == approx(list(expected["annual_cost"]))


def test_a_question_leaves_the_output_alone_and_a_flag_answers_it(capsys):
    Path("sales.csv").write_text("date,A\n01/01/2026,4\n01/02/2026,4\n01/03/2026,4\n")
    Path("out.csv").write_text("kept")
    command = ["fit", "sales.csv", *SET, "-o", "out.csv"]
    assert main(command) == 2
    assert "--dates day-first or --dates month-first" in capsys.readouterr().err
    assert Path("out.csv").read_text() == "kept"
    assert main([*command, "--dates", "day-first"]) == 0
    assert pd.read_csv("out.csv")["annual_demand"][0] == 48


def test_a_bad_setting_is_refused_before_the_sales_are_read(capsys):
    assert main(["fit", "absent.csv", "--set", "lead_time_days=-1"]) == 2
    assert "lead_time_days must be" in capsys.readouterr().err


YEAR = "item,date,quantity\n" + "".join(
    f"+5V regulator,{day:%Y-%m-%d},5\n"
    for day in pd.date_range("2025-01-06", periods=52, freq="7D")
)


def test_a_label_reaches_a_workbook_as_it_was():
    Path("sales.csv").write_text(YEAR)
    assert main(["fit", "sales.csv", *SET, "-o", "fitted.csv"]) == 0
    assert "'+5V" in Path("fitted.csv").read_text()
    assert main(["solve", "fitted.csv", "-o", "policies.xlsx"]) == 0
    label = openpyxl.load_workbook("policies.xlsx").active["A2"]
    assert (label.value, label.data_type) == ("+5V regulator", "s")


def zipped(*names):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, YEAR)
    return packed.getvalue()


@pytest.mark.parametrize(("data", "status", "said"), [
    (gzip.compress(YEAR.encode()), 0, "260 units"),
    (zipped("year/sales.csv", "__MACOSX/._sales.csv"), 0, "260 units"),
    (zipped("a.csv", "b.csv"), 2, "holds 2 files"),
    (gzip.compress(YEAR.encode())[:60], 2, "cannot be unpacked"),
], ids=["gz", "zip", "two files", "cut short"])  # fmt: skip
def test_a_compressed_history(data, status, said, capsys):
    Path("sales.packed").write_bytes(data)
    assert main(["fit", "sales.packed", *SET, "-o", "fitted.csv"]) == status
    assert said in capsys.readouterr().err


def test_bare_serial_dates_follow_their_workbooks_epoch(capsys):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.MAC_EPOCH
    first = (pd.Timestamp("2025-01-06") - pd.Timestamp("1904-01-01")).days
    for row in [("date", "tea"), *((first + 7 * week, 5) for week in range(8))]:
        book.active.append(row)
    book.save("sales.xlsx")
    assert main(["fit", "sales.xlsx", *SET, "-o", "fitted.csv"]) == 0
    assert "dated 2025-01-06" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of a file")
@pytest.mark.parametrize("most_bytes", [300, 4000], ids=["the rows", "the archive"])
@pytest.mark.slow
def test_a_workbook_that_cannot_be_written_gets_one_line(most_bytes):
    Path("sales.csv").write_text(YEAR)
    Path("out.xlsx").write_text("kept")
    code = (
        "import resource, sys; from mixinv._planner.cli import main;"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes}, {most_bytes}));"
        "sys.exit(main(sys.argv[1:]))"
    )
    command = [sys.executable, "-B", "-c", code, "fit", "sales.csv", *SET, "-o", "out.xlsx"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 2 and "Traceback" not in run.stderr, run.stderr
    assert run.stderr.splitlines()[-1].startswith("mixinv: out.xlsx: ")
    assert Path("out.xlsx").read_text() == "kept"


@pytest.mark.parametrize("target", ["sales.csv", "own.csv"])
def test_neither_input_is_overwritten(target, capsys):
    Path("sales.csv").write_text("date,A\n2026-01,4\n2026-02,4\n")
    Path("own.csv").write_text("item,order_cost\nA,4\n")
    assert main(["fit", "sales.csv", "--items", "own.csv", *SET, "-o", target]) == 2
    assert "overwrite" in capsys.readouterr().err


def test_a_terminal_gets_short_tables(capsysbinary, monkeypatch):
    weeks = pd.date_range("2026-01-05", periods=40, freq="7D", name="week")
    sales = pd.DataFrame({f"part {n}": 10 for n in range(35)} | {"unsold": 0}, index=weeks)
    sales.to_csv("sales.csv")
    monkeypatch.setattr(sys.stdout.buffer, "isatty", lambda: True)

    assert main(["fit", "sales.csv", *SET]) == 0
    lines = capsysbinary.readouterr().out.decode().splitlines()
    assert lines[2].split()[:5] == ["part", "0", "520", "0.00", "gamma"]
    assert "... and 6 more" in lines
    assert any(line.startswith("Warning for unsold: never sold") for line in lines)

    assert main(["backtest", "sales.csv", *SET]) == 1
    lines = capsysbinary.readouterr().out.decode().splitlines()
    assert lines[2].startswith("(all items)") and "95.0%" in lines[2]
    assert any(line.startswith("No policy for unsold") for line in lines)
