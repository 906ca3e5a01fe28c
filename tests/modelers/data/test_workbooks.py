import shutil
import subprocess
import zipfile
from datetime import date, time
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

import gmaxsat
from tests.support import EXAMPLES

WARD = (EXAMPLES / "ward.dsl", "--data", EXAMPLES / "ward.xlsx")
TOTAL = "param jobs\nminimize total: sum(j.hours for j in jobs)"
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def saved(path, sheets, touch=lambda book: None):
    with Workbook(path, {"strings_to_formulas": False}) as book:
        styles = {
            date: book.add_format({"num_format": "d/m/yy"}),
            time: book.add_format({"num_format": "h:mm"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, styles.get(type(cell)))
        touch(book)
    return path


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def converted(suffix, *paths):
    profile = f"-env:UserInstallation={Path('office').resolve().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "out", *map(str, paths)]
    subprocess.run(command, check=True, capture_output=True)
    return [f"out/{Path(path).stem}.{suffix}" for path in paths]


def test_titles_formulas_hidden_sheets_times_and_grids(folder, cli):
    def touch(book):
        jobs, rates, *_ = book.worksheets()
        jobs.merge_range("A1:C1", "Jobs of the week")
        jobs.write_formula("B5", "=B4*2", None, 5)
        rates.hide()

    jobs = [[], [], ["Id", " HOURS ", "From"], ["007", 2.5, time(8, 30)], ["b", None, time(14, 15)]]
    grid = [[None, date(2026, 3, 2), date(2026, 3, 3)], ["Ann", 1, 2], ["Bo", 3, 4]]
    saved("data.xlsx", {"Jobs": jobs, "rates": [["rate"], [2]], "free": grid, "notes": [["x"]]}, touch)
    shows = "show it = [[j.id, j.hours, minutes(j.from)] for j in jobs]"
    shows += ' + [rates[0].rate, free["Bo"]["3 Mar 2026"], free[0].name, len(free[0])]'
    run = cli(folder("a.dsl", f"param jobs param rates param free {shows}"), "--data", "data.xlsx", "--json")
    assert run.json["shown"]["it"] == [["007", 2.5, 510], ["b", 5, 855], 2, 4, "Ann", 2]
    assert "no param for the sheet 'notes'" in run.err


@pytest.mark.parametrize(
    "write, words",
    [
        (lambda sheet: sheet.write("B3", "N/A"), "N/A"),
        (lambda sheet: sheet.write_formula("B3", "=#REF!", None, "#REF!"), "#REF!"),
        (lambda sheet: sheet.write_formula("B3", "=1+1", None, ""), "no saved value"),
        (lambda sheet: sheet.write_formula("B3", "=1+1"), "no saved value"),
        (lambda sheet: None, "empty"),
    ],
)
def test_an_error_is_at_its_cell(write, words, folder, cli):
    rows = [["id", "hours", "note"], ["a", 1, "x"], ["b", None, "y"], ["c", 3, "z"]]
    saved("data.xlsx", {"jobs": rows}, lambda book: write(book.worksheets()[0]))
    run = cli(folder("a.dsl", TOTAL), "--data", "data.xlsx")
    assert run.code == 2 and run.err.startswith("data.xlsx:3:2: sheet 'jobs', cell B3") and words in run.err
    assert "a.dsl:2:" in run.err or words == "no saved value"


@pytest.mark.parametrize("codec, name, text", [("gbk", "GBK", "张伟"), ("cp932", "Shift-JIS", "さとう")])
def test_eastern_code_pages_are_refused_by_name(codec, name, text, folder, cli):
    folder("jobs.csv", f"id,hours\n{text},1\n".encode(codec))
    assert name in cli(folder("a.dsl", TOTAL), "--data", "jobs.csv").err


def test_workbooks_past_the_limits_or_cut_short(folder, cli):
    folder("a.dsl", TOTAL)
    saved("far.xlsx", {"jobs": [["hours"]]}, lambda book: book.worksheets()[0].write("XFD1000000", 1))
    assert "max_table_size" in cli("a.dsl", "--data", "far.xlsx").err
    with zipfile.ZipFile(saved("full.xlsx", {"jobs": [["hours"]]}), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(200_000))
    assert "max_file_size" in cli("a.dsl", "--data", "full.xlsx", "--set", "max_file_size=100000").err
    folder("cut.xlsx", (EXAMPLES / "ward.xlsx").read_bytes()[:3000])
    assert "cut short" in cli("a.dsl", "--data", "cut.xlsx").err


def test_an_edited_answer_is_priced(folder, cli):
    values = cli(*WARD, "-o", "plan.xlsx", "--json").json["values"]
    sheets = sheets_of("plan.xlsx")
    duty = sheets["duty"]
    assert [row[0] for row in duty] == ["duty", "Ann", "Bo", "Cy", "Dee", "Eli"]
    assert duty[3][2] == values["duty[Cy,2026-03-03]"] and sheets["broken rules"][1][:2] == ["avoids[2]", 1]
    assert b"avoids[2] costs 1" in zipfile.ZipFile("plan.xlsx").read("xl/comments1.xml")
    assert cli("check", *WARD, "plan.xlsx").out.startswith("valid, cost 1")
    duty[0][1], duty[3][1] = date(2026, 3, 2), " OFF"
    run = cli("check", *WARD, saved("edited.xlsx", sheets), "--json")
    assert (run.code, [rule["name"] for rule in run.json["broken"]]) == (1, ["cover[0,late]"])
    assert [rule["name"] for rule in run.json["edit"]["mended"]] == ["avoids[2]"]


def test_text_stays_text_in_a_workbook(folder):
    model = folder("a.dsl", 'var x[["=1+1", "007"]]: ["=A1", "1e3"] hard: x["=1+1"] == "=A1" != x["007"]')
    gmaxsat.solve(model).save("a.xlsx")
    assert sheets_of("a.xlsx")["x"][1:] == [["=1+1", "=A1"], ["007", "1e3"]]
    assert b"<f>" not in zipfile.ZipFile("a.xlsx").read("xl/worksheets/sheet1.xml")
    assert gmaxsat.check(model, "a.xlsx").valid


@needs_office
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_files_that_libreoffice_saved(suffix, folder, cli):
    folder("jobs.csv", "id,hours,day\na,2.5,2026-03-02\nb,=B2*2,2026-03-09\n")
    folder("bad.csv", "id,hours\na,1\nb,=1/0\n")
    cli(*WARD, "-o", "plan.xlsx")
    jobs, bad, ward, plan = converted(suffix, "jobs.csv", "bad.csv", WARD[2], "plan.xlsx")
    folder("days.dsl", f"{TOTAL} + (jobs[1].day - jobs[0].day)")
    assert cli("days.dsl", "--data", jobs, "--json").json["cost"] == 14.5
    refusal = cli(folder("a.dsl", TOTAL), "--data", f"jobs={bad}").err
    assert "cell B3" in refusal and "#DIV/0!" in refusal
    ids = folder("ids.dsl", "param jobs show ids = [j.id for j in jobs]")
    assert cli(ids, "--data", f"jobs={bad}", "--json").json["shown"] == {"ids": ["a", "b"]}
    assert cli("check", WARD[0], plan, "--data", ward).out.startswith("valid, cost 1")
    assert cli(WARD[0], "--data", ward, "--json").json["cost"] == 1


@pytest.mark.parametrize("first, second", [("Ann", "007"), ("Ann", "101"), ("100", "101")])
def test_a_grid_whose_names_look_like_numbers(first, second, folder, cli):
    folder("t.csv", f"Title,,\n,2026-03-02,2026-03-03\n{first},1,2\n{second},3,4\n")
    run = cli(folder("a.dsl", 'param t show it = [r["3 Mar 2026"] for r in t]'), "--data", "t.csv", "--json")
    assert run.json["shown"] == {"it": [2, 4]}
