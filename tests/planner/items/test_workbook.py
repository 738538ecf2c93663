"""Workbooks in and out."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from mixinv._planner.files import tables as files
from mixinv._planner.files import workbook

HEADINGS = [
    "item", "annual_demand", "weekly_sd", "order_cost", "holding_cost", "lead_time_days",
    "min_fill_rate",
]  # fmt: skip
SHOP = [600, 7, 200, 20, 28, 0.95]
ROWS = [HEADINGS, ["007", *SHOP], ["kettle", 1200, 7.5, 200, 20, 28, 0.95]]
AS_CSV = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def book_of(rows=ROWS):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def put(sheet, place, value, style="General"):
    sheet[place] = value
    sheet[place].number_format = style


def with_a_title(sheet):
    sheet.insert_rows(1, 3)
    sheet.insert_cols(1)
    sheet["A1"] = "Stock review"
    sheet.merge_cells("A1:F2")


SAVED = {
    "plain": lambda sheet: None,
    "title": with_a_title,
    "empty rows": lambda sheet: sheet.insert_rows(3, 2),
    "formatted empty cells": lambda sheet: put(sheet, "K40", None, "0.00"),
    "percent format": lambda sheet: put(sheet, "G2", 0.95, "0%"),
    "percent sign as decoration": lambda sheet: put(sheet, "G2", 95, '0"%"'),
    "currency format": lambda sheet: put(sheet, "D2", 200, '"$"#,##0.00'),
    "padding as wide as a percent sign": lambda sheet: put(sheet, "E2", 20, "#,##0.00_%"),
    "a formatted last column": lambda sheet: put(sheet, "XFD1", None, "0.00"),
    "rounded for show": lambda sheet: put(sheet, "C3", 7.5, "0"),
    "zeros from the format": lambda sheet: put(sheet, "A2", 7, "000"),
    "number as text": lambda sheet: put(sheet, "B3", "1,200.00"),
    "cell shared by two rows": lambda sheet: sheet.merge_cells("G2:G3"),
    "notes on the first sheet": lambda sheet: sheet.parent.create_sheet("Notes", 0).append(["Hi"]),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_workbook_gives_what_a_clean_csv_gives(solve, way):
    book = book_of()
    SAVED[way](book.active)
    run = solve(book)
    assert (run.status, run.out) == (0, solve(AS_CSV).out)
    assert float(run.rows[0]["order_quantity"]) == pytest.approx(121.6803, abs=1e-4)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=0.9+0.05", "is the formula '=0.9+0.05' with no saved value"),
        ("#DIV/0!", "must be a number, not '#DIV/0!'"),
        (datetime.date(2024, 5, 9), "must be a number, not '2024-05-09'"),
        (True, "must be a number, not 'True'"),
    ],
)
def test_a_cell_that_holds_no_number(solve, value, cause):
    book = book_of()
    book.active["G2"] = value
    first, second = solve(book).column("status")
    assert f"min_fill_rate {cause}" in first
    assert second == "ok"


def test_two_sheets_of_items_need_a_choice(solve):
    book = book_of()
    other = book.copy_worksheet(book.active)
    other.title, other["A2"] = "Spring", "008"
    assert "several sheets hold items ('Sheet', 'Spring')" in solve(book).err
    assert solve(book, "--sheet", "spring").column("item") == ["008", "kettle"]
    assert "there is no sheet 'Autumn'" in solve(book, "--sheet", "Autumn").err
    assert "--sheet is for workbooks" in solve(AS_CSV, "--sheet", "Spring").err


def test_unusable_workbooks(solve, monkeypatch):
    assert "found no row of headings" in solve(book_of([["Hello"]])).err
    assert "not a readable .xlsx workbook" in solve(b"PK\x03\x04 cut short").err
    monkeypatch.setattr(workbook, "MOST_BYTES", 1000)
    assert "the unpacked workbook is past the limit" in solve(book_of()).err


def test_a_written_workbook_has_labels_as_text_and_results_as_numbers(solve, tmp_path):
    labels = ["007", "=1+1", "#N/A"]
    text = "\n".join(",".join(map(str, row)) for row in [HEADINGS, *([x, *SHOP] for x in labels)])
    assert solve(text, "-o", tmp_path / "out.xlsx").status == 0
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(x, "s") for x in labels]
    assert sheet["B2"].value == pytest.approx(121.6803, abs=1e-4)
    assert (sheet["D1"].value, sheet["D2"].value) == ("review_weeks", None)


def test_a_written_workbook_shows_a_planner_what_matters(solve, tmp_path):
    rows = ["fine,600,7,200,20,28,0.985", "warned,600,7,2,20,28,0.985", "wrong,-1,7,200,20,28,0.9"]
    head = "item,annual_demand,weekly_sd,order_cost,holding_cost,lead_time_days,min_fill_rate"
    text = "\n".join([head, *rows])
    as_csv, run = solve(text), solve(text, "-o", tmp_path / "out.xlsx")
    assert "warnings for 1 of 3 items" in run.err and "no policy for 1 of 3" in run.err
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [x.value for x in sheet[1]] == list(as_csv.rows[0])
    folded = [x for x in sheet.column_dimensions.values() if x.hidden]
    shown = [x.value for x in sheet[1] if not any(y.min <= x.column <= y.max for y in folded)]
    assert shown[:2] + shown[-2:] == ["item", "order_quantity", "status", "warnings"]
    assert len(shown) == 12 and sheet.auto_filter.ref.endswith("4")
    assert len({x.fill.start_color.rgb for x in sheet["A"][1:]}) == 3
    assert (sheet["B2"].number_format, sheet["J2"].number_format) == ("#,##0.0", "0.00%")
    assert sheet["B2"].value == pytest.approx(float(as_csv.rows[0]["order_quantity"]), rel=1e-9)


def test_more_items_than_a_sheet_holds(solve, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "WORKBOOK_ROWS", 2)
    assert "not 2: write CSV" in solve(AS_CSV, "-o", tmp_path / "out.xlsx").err
    assert not (tmp_path / "out.xlsx").exists()


def rewritten(book, *changes):
    """The workbook's bytes, with each (old, new) replaced in its XML."""
    saved, result = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        for old, new in changes:
            assert any(re.search(old, text) for text in parts.values())
            parts = {name: re.sub(old, new, text) for name, text in parts.items()}
        for name, text in parts.items():
            target.writestr(name, text)
    return result.getvalue()


def test_a_formula_saved_as_zero_is_believed_only_if_a_spreadsheet_calculated_it(solve):
    book = book_of()
    book.active["F2"] = "=4*7"
    zero, right = ((r"<v ?/>|<v></v>", f"<v>{value}</v>") for value in (0, 28))
    assert "recalculate it and save it" in solve(rewritten(book, zero)).rows[0]["status"]
    assert solve(rewritten(book, right)).out == solve(AS_CSV).out
    calculated = rewritten(book, zero, ('fullCalcOnLoad="1"', ""))
    assert solve(calculated).rows[0]["lead_time_days"] == "0"


def test_strict_open_xml(solve):
    names = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
    strict = rewritten(book_of(), (names, r"http://purl.oclc.org/ooxml/\1"))
    assert solve(strict).out == solve(AS_CSV).out


def test_a_row_past_the_end_of_any_sheet(solve):
    run = solve(rewritten(book_of(), ("</sheetData>", '<row r="2000000000"/></sheetData>')))
    assert (run.status, "a row 2,000,000,000" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("value", "style", "label"),
    [
        (1.1, "0.00", "1.10"),
        (1.125, "0.00", "1.125"),
        (12345, "000-0000", "001-2345"),
        (12345, '"P-"00', "P-12345"),
        (45352, "d/m/yy", "2024-03-01"),
        ("bolt_x000D_\nM6", "General", "bolt\nM6"),
        ("x005F_1", "General", "x005F_1"),
    ],
)
def test_labels_are_as_the_sheet_shows_them(solve, value, style, label):
    book = book_of()
    put(book.active, "A2", value, style)
    assert solve(book).column("item")[0] == label


def test_a_sheet_of_suppliers_terms_is_not_taken_for_the_items(solve):
    book = book_of()
    terms = ["item", "weekly_demand", "holding_rate", "unit_cost", "order_cost", "MOQ", "pack_size"]
    book.create_sheet("Terms", 0).append([*terms, "lead_time_weeks"])
    assert solve(book).out == solve(AS_CSV).out


def test_carried_numbers_are_written_as_numbers_and_codes_as_text(solve, tmp_path):
    more = [",price,code", ",12.5,0123", ",3.10,456"]
    solve("\n".join(map(str.__add__, AS_CSV.splitlines(), more)), "-o", tmp_path / "out.xlsx")
    *_, prices, codes = openpyxl.load_workbook(tmp_path / "out.xlsx").active.columns
    assert [(x.value, x.number_format) for x in prices[1:]] == [(12.5, "General"), (3.1, "0.00")]
    assert [x.value for x in codes[1:]] == ["0123", "456"]


@pytest.mark.slow
def test_more_columns_than_a_sheet_holds(solve, tmp_path):
    wide = AS_CSV.replace("\n", "".join(f",c{n}" for n in range(16_400)) + "\n", 1)
    assert "holds 16,384 columns" in solve(wide, "-o", tmp_path / "out.xlsx").err
