"""Each student's own sheets, and the roster from which they come."""

import csv
import json
import re

import pytest
from openpyxl import load_workbook

from course.exports import read_export
from course.questions import QUESTIONS, SETS
from course.roster import Student, read_roster
from course.unit import weeks
from tools.pages import chapters

AWKWARD = "<b>Bold</b> $x$ | *star* & [link](x) <script>"


def key_of(folder):
    return json.loads((folder / "lecturer/records/key.json").read_bytes())["parts"]


def statements(page):
    return re.findall(r"(?s)Read first.*?Part\n", page.text)


def test_there_are_at_least_twenty_questions_in_sets_of_like_size():
    assert len({question.title for question in QUESTIONS}) == len(QUESTIONS) >= 20
    assert all(3 <= len(problems.questions) <= 6 for problems in SETS)
    assert {question.page for question in QUESTIONS} <= chapters().keys()


def test_the_list_of_sets_says_when_to_hand_each_out(written, read_page):
    text = read_page(written / "lecturer/problem-sets.html").text
    listed = re.findall(r"Problem set (\d+):.*\n.* at the end of week (\d+)", text)
    handed = {(x.split()[-1], str(y.number)) for y in weeks() for x in y.work if "problem set" in x}
    assert set(listed) == handed != set()


def test_no_two_students_have_the_same_question(written, read_page):
    sheets = written.glob("students/problems/*/*.html")
    asked = [statement for sheet in sheets for statement in statements(read_page(sheet))]
    assert len(set(asked)) == len(asked) == 4 * len(QUESTIONS)


@pytest.mark.slow
def test_numbers_depend_on_the_id_and_the_seed_but_not_on_the_roster(
    written, make_course, tmp_path
):
    make_course(tmp_path / "other", "name,Student ID\nNew,s003\nRenamed,S001\nSame,42\n")
    make_course(tmp_path / "reseeded", "student\ns001\n", seed="another secret")
    before, after = key_of(written), key_of(tmp_path / "other")
    assert (after["S001"], after["42"]) == (before["s001"], before["0042"])
    assert key_of(tmp_path / "reseeded")["s001"]["Q1a"] != before["s001"]["Q1a"]


def test_the_printed_key_is_the_one_that_marks_the_printed_sheet(written, read_page):
    stored = {}
    for problems in SETS:
        sheet, key = (
            read_page(written / place / problems.file / "s001.html")
            for place in ("students/problems", "lecturer/keys")
        )
        assert statements(sheet) == statements(key)
        parts = [row for row in sheet.rows if re.fullmatch(r"Q\d+[a-z]", row[0])]
        assert {row[2] for row in parts} == {""}
        answers = [row for row in key.rows if row[:2] in [x[:2] for x in parts]]
        stored |= {name: [float(value), float(allow[2:])] for name, _, value, allow in answers}
    assert stored == {name: part["right"] for name, part in key_of(written)["s001"].items()}


def test_nothing_for_students_holds_the_seed_or_needs_another_file(written):
    for path in written.glob("students/**/*.html"):
        assert not re.search(r"a secret|src=|href=|±", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "name",
    [
        "students/problems/set-1/s002.html",
        "lecturer/keys/set-1/s002.html",
        "lecturer/to-print/set-1.html",
    ],
)
def test_a_name_stays_text_in_a_page(written, read_page, name):
    page = read_page(written / name)
    assert page.text.count(AWKWARD) == (1 if "to-print" in name else 2)  # the title has it too
    assert not page.tags & {"b", "a"}


def test_a_name_stays_text_in_a_sheet(written):
    with open(written / "lecturer/answers/set-1.csv", encoding="utf-8-sig", newline="") as file:
        assert [row[:2] for row in csv.reader(file)][2:4] == [["s002", AWKWARD], ["'=1+1", "'=2+2"]]
    sheet = load_workbook(written / "lecturer/answers/set-1.xlsx").active
    cells = [(sheet[x].value, sheet[x].data_type) for x in ("A4", "B4", "A5")]
    assert cells == [("=1+1", "s"), ("=2+2", "s"), ("0042", "s")]


def test_each_id_has_a_safe_file_of_its_own():
    ids = ["a/b", "a b", "a-b", "../a", "..", "CON", "a@b.org", "x" * 300, "x" * 301, "李雷"]
    files = [Student(x).file for x in ids]
    assert len(set(files)) == len(ids)
    assert all(re.fullmatch(r"\w[\w+-]{0,59}", x) and x != "CON" for x in files)


@pytest.mark.parametrize(
    "text",
    [
        "student,name\n007,Ada King\n",
        "Class list\n\nName;Student ID\r\n Ada  King ;007\r\n;\r\n",
        '"First name","Last name","ID number","Email address"\nAda,King,007,a@example.org\n',
    ],
)
def test_a_roster_is_read_as_it_is_meant(tmp_path, text):
    (tmp_path / "class.csv").write_text(text, encoding="utf-8")
    assert read_roster(read_export(str(tmp_path / "class.csv")))[0] == [Student("007", "Ada King")]


@pytest.mark.parametrize(
    ("roster", "message"),
    [
        ("student\nab1\nAB1\n", "'ab1' and 'AB1' are the same student"),
        ("student,name\na,Ann\n,Bob\n", "the row 'Bob' has nothing under 'student'"),
        ("student\n2.02E+11\n", "is not a student's id"),
        ("student\na\n#N/A\n", "'#N/A' is not a student's id"),
        ("student\na\n-\n", "'-' is not a student's id"),
        ('student\n1001.0\n"1,001"\n', "are the same student"),
        ("pupil,age\na,19\n", "student"),
        ("student\n", "no rows"),
    ],
)
def test_a_bad_roster_is_named_and_nothing_is_written(
    make_course, tmp_path, capsys, roster, message
):
    assert make_course(tmp_path / "class", roster) == 2
    assert re.search(f"class.csv: .*{message}", capsys.readouterr().err)
    assert not (tmp_path / "class").exists()
