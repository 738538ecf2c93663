"""The output file is whole or as it was, and the input has a size limit."""

import csv
import io
import os
import subprocess
import sys

import pandas as pd
import pytest

from mixinv._planner.cli import main
from mixinv._planner.files import sheet
from mixinv._planner.files import tables as files
from mixinv._planner.items import item_file

HEADINGS = "item,annual_demand,weekly_sd,order_cost,holding_cost,lead_time_days,shortage_cost\n"
ITEMS = HEADINGS + "a,600,7,200,20,56,50\n" * 3


@pytest.fixture(params=["out.csv", "out.xlsx"])
def earlier(tmp_path, request):
    """An output from an earlier run, which must survive the test with no draft beside it."""
    path = tmp_path / "results" / request.param
    path.parent.mkdir()
    path.write_text("earlier results")
    yield path
    assert path.read_text() == "earlier results"
    assert list(path.parent.iterdir()) == [path]


def test_an_unusable_file_leaves_the_output_as_it_was(solve, earlier):
    assert solve(ITEMS.replace("weekly_sd", "weekly_ds"), "-o", earlier).status == 2


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "interrupted"),
        (OSError(28, "No space left on device"), 2, "No space left"),
        (MemoryError(), 2, "ran out of memory"),
    ],
)
def test_so_does_a_run_that_stops_half_way(solve, earlier, monkeypatch, failure, status, message):
    solve_rows = item_file.solve_rows

    def fail_at_the_third_row(*arguments, first_label, **options):
        if first_label == 3:
            raise failure
        return solve_rows(*arguments, first_label=first_label, **options)

    monkeypatch.setattr(sheet, "_ROWS_AT_ONCE", 1)
    monkeypatch.setattr(item_file, "solve_rows", fail_at_the_third_row)
    run = solve(ITEMS, "-o", earlier)
    assert run.status == status
    assert message in run.err


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")
def test_a_good_run_replaces_the_output_and_keeps_its_link_and_permissions(solve, tmp_path):
    target, link = tmp_path / "out.csv", tmp_path / "link.csv"
    target.write_text("earlier results")
    target.chmod(0o640)
    link.symlink_to(target)
    assert solve(ITEMS, "-o", link).out == ""
    assert target.read_text() == solve(ITEMS).out
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("items", "would overwrite the input"),
        ("out.xls", "the output is CSV, or a workbook ending in .xlsx"),
        ("nowhere/out.csv", "out.csv: No such file or directory"),
    ],
)
def test_an_output_that_cannot_be_written(solve, tmp_path, name, cause):
    run = solve(ITEMS, "-o", tmp_path / name)
    assert run.status == 2
    assert cause in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [ITEMS]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX limit on the size of a file")
@pytest.mark.parametrize("rows", [1, 300], ids=["the workbook", "its temporary file"])
@pytest.mark.slow
def test_a_disk_that_fills_gives_one_line_and_no_traceback(tmp_path, rows):
    (tmp_path / "items.csv").write_text(HEADINGS + "a,600,7,200,20,28,50\n" * rows)
    limited = (
        "import resource, sys; from mixinv._planner.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (5500, 5500)); sys.exit(main())"
    )
    command = [sys.executable, "-B", "-c", limited, "solve", "items.csv", "-o", "out.xlsx"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, len(run.stderr.splitlines())) == (2, 1), run.stderr
    assert run.stderr.startswith("mixinv: out.xlsx: ") and os.listdir(tmp_path) == ["items.csv"]


def test_a_decimal_mark_that_rests_on_little_is_announced(solve):
    text = HEADINGS.replace(",", ";") + "a;5.200;7.5;200;20;56;50\nb;1.040;7;200;20;56;50\n"
    assert "'5.200' were read with a decimal point" in solve(text).err
    assert "decimal" not in solve(text, "--decimal", "point").err


def test_too_many_lines(solve):
    run = solve(HEADINGS + "a\n" * 10_000_000)
    assert (run.status, run.out) == (2, "")
    assert "past the limit of 10,000,000 lines and 1 GB" in run.err


def test_too_many_bytes_in_a_file_or_a_pipe(solve, monkeypatch, capsysbinary):
    monkeypatch.setattr(files, "MOST_BYTES", len(ITEMS))
    assert solve(ITEMS).status == 0
    assert "the file is past the limit" in solve(ITEMS + "\n").err

    pipe = io.BytesIO(ITEMS.encode() * 100)
    monkeypatch.setattr(files, "_BYTES_AT_ONCE", 10)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    assert main(["solve", "-"]) == 2
    assert b"standard input: the input is past the limit" in capsysbinary.readouterr().err
    assert pipe.tell() <= len(ITEMS) + 10


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_table_with_no_known_heading_is_found_by_its_shape(tmp_path, delimiter, kind):
    rows = [["", "bolts", "nuts"], ["2026-01", "1,5", "2,5"], ["2026-02", "3,5", ""]]
    path = tmp_path / f"sales.{kind}"
    if kind == "csv":
        with path.open("w", newline="", encoding="utf-16") as file:
            csv.writer(file, delimiter=delimiter).writerows([["Sales, by month"], [], *rows])
    else:
        files.write_table(pd.DataFrame(rows, columns=["Sales, by month", "", ""]), str(path))
    frame = files.read_table(str(path)).frame
    assert [list(frame.columns), *frame.to_numpy().tolist()] == rows
