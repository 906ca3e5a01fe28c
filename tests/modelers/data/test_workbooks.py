import re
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


def rewritten(path, *replacements):
    """As another program would have saved it. The patterns apply to the names and the text of all its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for pattern, replacement in replacements:
                name, text = re.sub(pattern, replacement, name), re.sub(pattern, replacement, text)
            archive.writestr(name, text)
    return path


def formatted(path, columns, **options):
    """A sheet `rows`, of (number, format) cells under their headers."""
    with Workbook(path, options) as book:
        sheet = book.add_worksheet("rows")
        for column, (header, cells) in enumerate(columns.items()):
            sheet.write(0, column, header)
            for row, (number, format) in enumerate(cells, 1):
                sheet.write(row, column, number, book.add_format({"num_format": format}))
    return path


def converted(suffix, *paths, profile="office"):
    profile = f"-env:UserInstallation={Path(profile).resolve().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "out", *map(str, paths)]
    subprocess.run(command, check=True, capture_output=True)
    return [f"out/{Path(path).stem}.{suffix.partition(':')[0]}" for path in paths]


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


CLOCKS = [
    (-1.5 / 24, "[h]:mm", "-01:30"),
    (-1.5 / 24, "hh:mm", "-01:30"),
    (1, "hh:mm", "24:00"),
    (1, 20, "24:00"),
    (1 - 1e-12, "h:mm AM/PM", "24:00"),
    (26 / 24, 'hh:mm "d"', "26:00"),
    (1.5, "[h]:mm:ss", "36:00"),
    (46083.375, "hh:mm", "2026-03-02T09:00:00"),
]
COLUMN = "param rows show it = [r.it for r in rows]"


@pytest.mark.parametrize("suffix", ["xlsx", *(pytest.param(x, marks=needs_office) for x in ("xls", "ods"))])
def test_times_outside_one_day(suffix, folder, cli):
    file = formatted("rows.xlsx", {"it": [cell[:2] for cell in CLOCKS]})
    (file,) = [file] if suffix == "xlsx" else converted(suffix, file)
    assert cli(folder("a.dsl", COLUMN), "--data", file, "--json").json["shown"]["it"] == [
        x[2] for x in CLOCKS
    ]


def test_the_ends_of_the_calendar_and_strict_ooxml(folder, cli):
    def cells(file):
        return cli(folder("a.dsl", COLUMN), "--data", file, "--json").json["shown"]["it"]

    ends = [(1, "yyyy-mm-dd"), (2958465.9999999, "yyyy-mm-dd hh:mm:ss")]
    assert cells(formatted("rows.xlsx", {"it": ends})) == ["1900-01-01", "9999-12-31T23:59:59"]
    assert cells(formatted("rows.xlsx", {"it": [(1, "hh:mm")]}, date_1904=True)) == ["24:00"]
    texts = ["PT36H30M", "-PT1H30M", "T09:30:00", "1900-01-01T00:00:00"]
    file = formatted("rows.xlsx", {"it": [(700 + at, "[h]:mm") for at in range(len(texts))]})
    strict = [(f"><v>{700 + at}<", f' t="d"><v>{text}<') for at, text in enumerate(texts)]
    assert cells(rewritten(file, *strict)) == ["36:30", "-01:30", "09:30", "24:00"]


@pytest.mark.parametrize(
    "value, replacement, words",
    [
        ("#REF!", (r' r="[A-Z]*\d+"', ""), "#REF!"),
        ("#REF!", ("^xl/worksheets/sheet1", "xl/worksheets/Sheet1"), "#REF!"),
        ("#REF!", ('t="e"', "t='e'"), "#REF!"),
        ("#REF!", ("#REF!", "#SPILL!"), "#SPILL!"),
        (0, ('fullCalcOnLoad="1"', 'fullCalcOnLoad="true"'), "no saved value"),
    ],
)
def test_an_error_is_found_however_the_xml_is_written(value, replacement, words, folder, cli):
    rows = [["id", "hours"], ["a", 1], ["b"]]
    saved(
        "data.xlsx",
        {"jobs": rows},
        lambda book: book.worksheets()[0].write_formula("B3", "=1/0", None, value),
    )
    run = cli(folder("a.dsl", TOTAL), "--data", rewritten("data.xlsx", replacement))
    assert run.code == 2 and "cell B3" in run.err and words in run.err


SHIFTS = """param rows
    var on[range(len(rows))]: bool
    hard early[i in range(len(rows)) if rows[i].start > "10:00"]: not on[i]
    hard hours: sum(minutes(rows[i].length) * on[i] for i in range(len(rows))) >= 30 * 60
    hard staff: sum(rows[i].share * on[i] for i in range(len(rows))) >= 1.3
    minimize: sum(rows[i].pay * on[i] for i in range(len(rows)))"""
LOCALE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop></item></oor:items>"""


@needs_office
@pytest.mark.parametrize(
    "locale, clock, money, written",
    [
        ("en-US", "h:mm:ss AM/PM", "[$$-409]#,##0.00", "$1,200.50"),
        ("de-DE", "hh:mm", "#,##0.00 [$€-407]", "1.200,50 €"),
        ("fr-FR", "hh:mm:ss", "#,##0.00 [$€-40C]", "200,50 €"),
    ],
)
def test_quantities_that_libreoffice_saved_in_a_locale(locale, clock, money, written, folder, cli):
    Path(locale, "user").mkdir(parents=True)
    Path(locale, "user", "registrymodifications.xcu").write_text(LOCALE.format(locale))
    columns = {
        "start": [(hours / 24, clock) for hours in (9, 8.5, 10.5, 21, 7)],
        "length": [(hours / 24, "[h]:mm") for hours in (26, 4.5, 30, 30, 3)],
        "share": [(share, "0.0%") for share in (0.8, 0.505, 1, 1, 0.4)],
        "pay": [(pay, money) for pay in (1200.5, 90, 5, 5, 450)],
    }
    formatted("rows.xlsx", columns)
    csv = f"csv:Text - txt - csv (StarCalc):{ord(',' if locale == 'en-US' else ';')},34,76"
    for suffix in (csv, "xlsx", "ods"):
        (file,) = converted(suffix, "rows.xlsx", profile=locale)
        assert str(cli(folder("a.dsl", SHIFTS), "--data", file, "--json").json["cost"]) == "1290.5"
    assert written in Path("out/rows.csv").read_text("utf-8").replace("\u00a0", " ")


def test_excels_limits_count_in_utf_16(folder):
    name = "𝑥" * 20
    model = gmaxsat.Model()
    model.hard([*model.array(name, range(2)), *model.array(name + "y", range(2))])
    gmaxsat.solve(model).save("a.xlsx")
    assert all(len(title.encode("utf-16-le")) <= 62 for title in sheets_of("a.xlsx"))
    assert gmaxsat.check(model, "a.xlsx").valid
    model.show("long", "𝑥" * 20_000)
    with pytest.raises(gmaxsat.Error, match="too large for a workbook"):
        gmaxsat.solve(model).save("a.xlsx")
