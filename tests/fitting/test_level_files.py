"""Files of levels in the forms that people have."""

import io
import json
import tracemalloc
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from cases import paper_fit
from level_forms import LOWER, ROWS, RYDBERG, WITH_ERRORS, WITHOUT_ERRORS, table
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.cli import main

CLEAN = paper_fit(ROWS, "Sr", "1S0")


def workbook(*texts):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for i, text in enumerate(texts):
        sheet = book.create_sheet(f"run {i + 1}")
        for line in text.splitlines():
            sheet.append([float(x) if x[:1].isdigit() else x for x in line.split(",")])
    book.save(file)
    return file.getvalue()


def check(fit, errors):
    assert list(fit.n) == list(CLEAN.n) and (fit.uncertainty is not None) == errors
    assert_allclose(fit.energy, CLEAN.energy, atol=1e-6, rtol=0)
    assert_allclose(fit.coefficients, CLEAN.coefficients, rtol=1e-4)
    assert not errors or fit.chi2 == approx(CLEAN.chi2, rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("name", WITH_ERRORS | WITHOUT_ERRORS)
def test_each_form_gives_the_same_fit(name, encoding):
    text = (WITH_ERRORS | WITHOUT_ERRORS)[name].replace("\n", "\r\n")
    check(paper_fit(text.encode(encoding), "Sr", "1S0"), name in WITH_ERRORS)


@pytest.mark.parametrize("name", WITH_ERRORS | WITHOUT_ERRORS)
def test_every_line_with_a_level_is_used_or_has_its_reason(name):
    text = (WITH_ERRORS | WITHOUT_ERRORS)[name]
    reading = paper_fit(text, "Sr", "1S0").reading
    lines = enumerate(text.splitlines(), start=1)
    with_numbers = {i for i, line in lines if any(f".{digit}" in line for digit in range(10))}
    assert with_numbers <= {*reading.used, *(line for line, _ in reading.left_out)}


def test_halves_side_by_side():
    rows = [f"{int(n)},{e},{u}" for n, e, u in ROWS]
    text = "\n".join(["n,E,unc,n,E,unc", *map(",".join, zip(rows[:8], rows[8:]))])
    check(paper_fit(text, "Sr", "1S0"), True)


def test_alkali_levels_in_the_form_of_nist():
    series = rx.load_dataset("2012").series("Cs", "D5/2")
    n, cs = np.arange(12, 30), rx.load_dataset("2012")["Cs"]
    energy = cs.limit - cs.rydberg / series.nu[n] ** 2
    rows = [f"5p6.{k}d | 3/2 | {e - 1:.8f}\n  | 5/2 | {e:.8f}" for k, e in zip(n, energy)]
    fit = paper_fit("\n".join(rows), "Cs", "D5/2")
    assert fit.coefficients[0] == approx(series.ritz[0], abs=2e-5)


def test_workbooks():
    text = table("Measured in May\n\nn,E_exp,E_exp_unc", "{n},{e},0.001")
    check(paper_fit(workbook(text), "Sr", "1S0"), True)
    with pytest.raises(rx.InputError, match="sheet='run 1' or sheet='run 2'"):
        paper_fit(workbook(text, text), "Sr", "1S0")
    check(paper_fit(workbook("1,2\n2,3", text), "Sr", "1S0", sheet="run 2"), True)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 11_000_000)
    with pytest.raises(rx.InputError, match="over 10 MB"):
        paper_fit(packed.getvalue(), "Sr", "1S0")


QUESTIONS = [
    (
        table("n,E_May,E_June", "{n},{calc},{e}"),
        "two columns could be the energy: column 2 “E_May”, column 3 “E_June”",
        {"columns": {"energy": "E_June"}},
        ["--column", "energy=E_June"],
    ),
    (
        table("n,frequency (THz)", "{n},{thz}"),
        "14504 cm⁻¹ short of the limit. From which lower level",
        {"lower": LOWER},
        ["--lower", str(LOWER)],
    ),
    (
        table("n,wavelength (nm)", "{n},{nm}"),
        "in vacuum or in air",
        {"medium": "vacuum"},
        ["--medium", "vacuum"],
    ),
    (
        table("n,energy,stat err,sys err", "{n},{e},0.001,0.01"),
        "two columns could be the uncertainty",
        {"columns": {"uncertainty": None}},
        ["--column", "uncertainty=none"],
    ),
    (
        table("", "{n},{binding}"),
        "fall with n, as binding energies do",
        {"columns": {"binding": 2}},
        ["--column", "binding=2"],
    ),
    (
        table("n,F,E", "{n},7/2,{calc}\n{n},11/2,{e}"),
        "Column “F” shows that these are hyperfine levels",
        {"only": {"F": "11/2"}},
        ["--only", "F=11/2"],
    ),
    (
        table("n,E", "{n},{e}", "40,45850.8.1"),
        "Line 18: cannot read the energy",
        {"exclude": [40]},
        ["--exclude", "40"],
    ),
    (
        table("n,E_obs,E_calc", "{n},,{e}"),
        "The measured values, in column 2 “E_obs”, are missing",
        {"columns": {"energy": "E_calc"}},
        ["--column", "energy=E_calc"],
    ),
    (
        table("n,E,unc", "{n},{e},<0.001"),
        "Line 2: cannot read the uncertainty",
        {"columns": {"uncertainty": None}},
        ["--column", "uncertainty=none"],
    ),
    (
        "\n".join(
            table(rf"\begin{{tabular}}{{cc}} n & {head} \\", row, r"\end{tabular}")
            for head, row in (("Theory", r"{n} & {calc} \\"), ("Energy", r"{n} & {e} \\"))
        ),
        "Which table holds the levels",
        {"sheet": "2"},
        ["--sheet", "2"],
    ),
]


@pytest.mark.parametrize("text, question, options, flags", QUESTIONS, ids=range(len(QUESTIONS)))
def test_what_is_ambiguous_is_asked(text, question, options, flags, tmp_path, capsys):
    with pytest.raises(rx.InputError, match=question):
        paper_fit(text, "Sr", "1S0")
    check(paper_fit(text, "Sr", "1S0", **options), False)
    (tmp_path / "levels").write_text(text, encoding="utf-8")
    command = ["fit", str(tmp_path / "levels"), "--atom", "Sr", "--series", "1S0"]
    command += ["--dataset", "2012"]
    assert main(command) == 2
    refusal = capsys.readouterr().err
    assert flags[0] in refusal and ("how the table was read" in refusal or flags[0] == "--sheet")
    assert main([*command, *flags]) == 0
    printed = capsys.readouterr().out
    assert "δ0 = 3.2689" in printed and " 44979.454 " in printed and "Used 16 rows" in printed


def test_wavelengths_in_air():
    """The Sr intercombination line, 14504.338 cm⁻¹, is at 689.259 nm in air."""
    from rydexplore.fitting.energies import air_index

    assert 1e7 / LOWER / air_index(np.array(LOWER)) == approx(689.259, abs=5e-4)
    rows = [f"{n:g} {1e7 / e / air_index(e)}" for n, e, _ in ROWS]
    check(paper_fit("\n".join(["n wavelength", *rows]), "Sr", "1S0", medium="air"), False)


def test_a_level_measured_twice_counts_twice():
    fit = paper_fit(np.vstack([ROWS, ROWS[5] + [0, 0.001, 0]]), "Sr", "1S0")
    assert fit.dof == CLEAN.dof + 1


@pytest.mark.parametrize("head", ["E_obs", "E", "This work", "frequency (cm-1)"])
@pytest.mark.parametrize("cell", ["{e}~0.002", "ca. {e}", "#VALUE!"])
def test_a_measured_column_that_cannot_be_read_stops_the_fit(head, cell):
    with pytest.raises(rx.InputError, match="Line 2: cannot read the"):
        paper_fit(table(f"n,{head},E_calc", f"{{n}},{cell},{{calc}}"), "Sr", "1S0")


def test_json():
    records = [{"n": int(n), "l": 0, "S": 0, "J": 0, "E": e, "unc": u} for n, e, u in ROWS]
    columns = {name: [record[name] for record in records] for name in records[0]}
    texts = [
        json.dumps(x, indent=1) for x in (records, {"levels": records}, columns, ROWS.tolist())
    ]
    for text in (*texts, "\n".join(map(json.dumps, records))):
        fit = paper_fit(text, "Sr", "1S0")
        check(fit, True)
        assert "records 1-16" in repr(fit.reading)
    with pytest.raises(rx.InputError, match="not valid JSON"):
        paper_fit(texts[0][:-9], "Sr", "1S0")


@pytest.mark.parametrize("label", ["{}S (j=1/2)", "{}s(1/2)", "{}S, J = 1/2"])
@pytest.mark.parametrize("offset", [0, 0.142])
def test_an_alkali_needs_no_limit(label, offset):
    """Measured from F = 1 of ⁸⁷Rb, levels lie 0.142 cm⁻¹ higher than from the centre of gravity."""
    rb, n = rx.load_dataset("2012")["Rb"], np.arange(20, 30)
    energies = 33690.804 + offset - rb.rydberg / (n - 3.13118 - 0.178 / (n - 3.13118) ** 2) ** 2
    fit = paper_fit("\n".join(f"{label.format(k)};{e:.5f}" for k, e in zip(n, energies)), "Rb")
    assert fit.coefficients[0] == approx(3.13118, abs=1e-4) and "Warning" not in repr(fit)
    assert fit.limit == approx(33690.804 + offset, abs=1e-3)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def book_of_levels():
    book = openpyxl.Workbook()
    book.active.title = "levels"
    for row in (["n", "E", "unc"], *ROWS.tolist()):
        book.active.append(row)
    return book


def test_what_else_a_workbook_holds_does_not_hide_its_levels():
    book = book_of_levels()
    book.active.cell(1_048_576, 1).number_format = "0.00"
    notes = book.create_sheet("notes", 0)
    for row in (["Measured on 3 May 2026"], ["Run", 2], ["Oven at 750 K, see page 12"]):
        notes.append(row)
    scan = book.create_sheet("scan")
    for i in range(20_001):
        scan.append([i, 0.5])
    content = saved(book)
    check(paper_fit(content, "Sr", "1S0", sheet="levels"), True)
    check(fit := paper_fit(content, "Sr", "1S0"), True)
    assert "taken from the sheet “levels”" in repr(fit) and "“scan” has over 20000" in repr(fit)


@pytest.mark.parametrize("column", [1, 2, 3])
def test_formulas_with_no_stored_value_are_named(column):
    book = book_of_levels()
    for row in range(2, 18):
        book.active.cell(row, column).value = "=1/1000"
    with pytest.raises(rx.InputError, match="formula with no stored value"):
        paper_fit(saved(book), "Sr", "1S0")


def test_one_long_string_repeated_is_refused_before_it_is_copied():
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    rows = ("<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>") * 200
    with zipfile.ZipFile(io.BytesIO(saved(openpyxl.Workbook()))) as empty:
        parts = {name: empty.read(name).decode() for name in empty.namelist()}
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{main}"><si><t>{"1 " * 16_383}</t></si></sst>'
    parts["xl/worksheets/sheet1.xml"] = (
        f'<worksheet xmlns="{main}"><sheetData>{rows}</sheetData></worksheet>'
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", entry)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    assert len(packed.getvalue()) < 20_000
    tracemalloc.start()
    try:
        with pytest.raises(rx.InputError, match="over 1 MB of text"):
            paper_fit(packed.getvalue(), "Sr", "1S0")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


MARKS = [("yes", "no"), ("x", ""), ("*", "-"), ("1", "0"), ("1.0", "0.0"), ("2019", "2021")]


@pytest.mark.parametrize("head", ["Present", "New", "Observed", "this work"])
@pytest.mark.parametrize("marks", MARKS)
@pytest.mark.parametrize("energy", ["E_meas (cm-1)", "E", "cm-1"])
def test_a_column_of_marks_is_not_the_energy(head, marks, energy):
    rows = [f"{n:g},{e:.4f},{marks[i % 3 == 1]}" for i, (n, e, _) in enumerate(ROWS)]
    check(paper_fit("\n".join([f"n,{energy},{head}", *rows]), "Sr", "1S0"), False)


def test_marks_do_not_let_calculated_levels_pass_for_measured_ones():
    with pytest.raises(rx.InputError, match="Only the calculated ones"):
        paper_fit(table("n,Observed,E_calc", "{n},yes,{calc}"), "Sr", "1S0")


def test_a_workbook_in_strict_open_xml():
    strict, usual = io.BytesIO(), zipfile.ZipFile(io.BytesIO(saved(book_of_levels())))
    with zipfile.ZipFile(strict, "w") as archive:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in ("spreadsheetml", "officeDocument", "drawingml"):
                old = f"http://schemas.openxmlformats.org/{part}/2006/"
                text = text.replace(old, f"http://purl.oclc.org/ooxml/{part}/")
            archive.writestr(name, text)
    check(paper_fit(strict.getvalue(), "Sr", "1S0"), True)


@pytest.mark.parametrize("form", ["workbook", "%d-%b", "%m/%d/%Y"])
def test_a_j_that_a_spreadsheet_turned_into_a_date_is_named(form):
    rows = [["n", "J", "E"]]
    for n in range(30, 40):
        for month, defect in ((1, 2.6549), (3, 2.6417)):  # 1/2 and 3/2
            date = datetime(2026, month, 2)
            j = date if form == "workbook" else date.strftime(form)
            rows.append([n, j, round(33690.945 - RYDBERG / (n - defect) ** 2, 4)])
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    text = "\n".join(",".join(map(str, row)) for row in rows)
    with pytest.raises(rx.InputError, match="turns a fraction such as 1/2 into a date") as error:
        paper_fit(saved(book) if form == "workbook" else text, "Rb", "P1/2")
    assert "only=" not in str(error.value)


def test_a_level_row_beyond_the_limit():
    with pytest.raises(rx.InputError, match="Line 2 is longer than 2000"):
        paper_fit(b"n energy\n14" + b" " * 60_000 + b"44979.454", "Sr", "1S0")


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_heading_that_a_spreadsheet_has_wrapped(separator, end):
    _, _, *rows = rx.EXAMPLE_LEVELS.read_text().splitlines()
    text = end.join(['n,"energy\n(cm-1)","""1σ""\nuncertainty"', *rows]).replace(",", separator)
    fit = rx.fit_levels(text.encode(), "Sr", "1S0", limit=45932.1982)
    assert fit.coefficients == rx.fit_levels(rx.EXAMPLE_LEVELS, "Sr", "1S0").coefficients
    assert "lines 4-19" in str(fit.reading)


@pytest.mark.parametrize("heading", ["termAssignment", "Term assignment", "assignment"])
def test_a_column_of_terms_under_another_heading(heading):
    _, _, *rows = rx.EXAMPLE_LEVELS.read_text().splitlines()
    others = [f"{n},{45932.2 - 109736.6 / (n - 3.37) ** 2:.3f},0.001,3S1" for n in range(14, 35)]
    lines = [f"n,energy,uncertainty,{heading}", *(f"{row},1S0" for row in rows), *others]
    assert len(rx.fit_levels("\n".join(lines), "Sr", "1S0").n) == 16
