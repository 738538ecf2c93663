"""The course's folder keeps a lecturer's work, and stays out of the site and the package."""

import ast
import json
import subprocess
import tomllib
import zipfile
from fnmatch import fnmatch

import pytest
import yaml

from course import __main__ as command
from course.folder import opened
from tools.first_cell import ZIP
from tools.pages import ROOT

SHEET = "students/problems/set-1/{}.html"


def write(root, **files):
    with opened(root) as folder:
        for name, text in files.items():
            folder.write(f"{name}.txt", text)
        folder.remove_stale()
    return {path.name: path.read_text() for path in root.glob("*.txt")}, " ".join(folder.notes)


def test_our_own_files_are_updated_and_removed(tmp_path):
    write(tmp_path, a="one", b="one")
    assert write(tmp_path, a="two") == ({"a.txt": "two"}, "")


def test_an_edited_file_is_never_overwritten_or_removed(tmp_path):
    write(tmp_path, a="one")
    (tmp_path / "a.txt").write_text("mine")
    files, notes = write(tmp_path, a="one")
    assert files == {"a.txt": "mine"} and "kept your changes" in notes
    for version in ("two", "two", "three"):
        files, notes = write(tmp_path, a=version)
        assert files == {"a.txt": "mine", "a.new.txt": version} and "a.new.txt" in notes
    (tmp_path / "a.new.txt").write_text("mine too")
    assert write(tmp_path, a="four")[0]["a.new.new.txt"] == "four"
    assert write(tmp_path)[0] == {"a.txt": "mine", "a.new.txt": "mine too"}


def test_a_file_that_was_there_first_is_kept(tmp_path):
    (tmp_path / "a.txt").write_text("mine")
    assert write(tmp_path, a="one")[0] == {"a.txt": "mine", "a.new.txt": "one"}


def test_what_was_written_before_an_error_is_not_taken_for_an_edit(tmp_path):
    with pytest.raises(KeyboardInterrupt), opened(tmp_path) as folder:
        folder.write("a.txt", "one")
        raise KeyboardInterrupt
    assert write(tmp_path, a="two") == ({"a.txt": "two"}, "")


@pytest.mark.slow
def test_a_smaller_roster_removes_sheets_but_no_edits_or_marks(
    course_copy, make_course, monkeypatch
):
    monkeypatch.setattr(command, "PARTS", {"problems": command.PARTS["problems"]})
    before = (course_copy / SHEET.format("s001")).read_bytes()
    (course_copy / "marks").mkdir()
    mine = [SHEET.format("s002"), "lecturer/answers/set-1.csv", "marks/marks.csv"]
    for name in mine:
        (course_copy / name).write_text("mine")
    assert make_course(course_copy, "student,name\ns001,Zoë Müller\n", seed="", only=()) == 0
    assert (course_copy / SHEET.format("s001")).read_bytes() == before
    assert not (course_copy / SHEET.format("0042")).exists()
    assert {(course_copy / name).read_text() for name in mine} == {"mine"}


def test_a_folder_makes_up_a_seed_and_then_keeps_it_and_its_roster(make_course, tmp_path, capsys):
    def settings(name, roster, seed="", status=0):
        assert make_course(tmp_path / name, roster, seed, only=["readme"]) == status
        return json.loads((tmp_path / name / "lecturer/records/settings.json").read_bytes())

    first = settings("a", "student\nx\n")
    assert first["seed"] != settings("b", "student\nx\n")["seed"]
    assert settings("a", roster="") == first
    assert settings("a", "student\ny\n", "a new seed", status=2) == first
    assert "would change every student's numbers" in capsys.readouterr().err


def test_a_damaged_record_stops_the_run(course_copy, make_course, capsys):
    (course_copy / "lecturer/records/settings.json").write_text("{")
    assert make_course(course_copy) == 2
    assert "settings.json is damaged" in capsys.readouterr().err


def test_the_package_neither_ships_nor_imports_the_course():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = settings["tool"]["setuptools"]["packages"]["find"]["include"]
    assert not any(fnmatch("course", pattern) for pattern in shipped)
    for path in (ROOT / "mixinv").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not ast.unparse(node).startswith(("import course", "from course")), path


def test_the_site_and_git_leave_the_folder_out():
    excluded = yaml.safe_load((ROOT / "_config.yml").read_bytes())["exclude_patterns"]
    for folder in ("course", "_course", "_course-spring"):
        assert any(fnmatch(folder, pattern) for pattern in excluded)
    if (ROOT / ".git").exists():
        paths = ["_course/README.md", "_course-spring/README.md"]
        ignored = subprocess.check_output(["git", "check-ignore", *paths], cwd=ROOT, text=True)
        assert ignored.split() == paths


@pytest.mark.built_book
def test_the_built_site_holds_nothing_of_the_course():
    site = ROOT / "_build" / "html"
    names = [x.relative_to(site).as_posix() for x in site.rglob("*")]
    names += zipfile.ZipFile(site / ZIP).namelist()
    assert not [x for x in names if {"course", "_course", "lecturer"} & set(x.split("/"))]
    secrets = (b"Wrong answers to expect", b"Mark scheme:")
    assert not [x for x in site.rglob("*.html") if any(y in x.read_bytes() for y in secrets)]
