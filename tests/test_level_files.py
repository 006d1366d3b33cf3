"""Files of levels in the forms that people have, and what a fit says of itself."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import curve_fit

import rydexplore as rx
from rydexplore.cli import main
from rydexplore.units import ELECTRONVOLT, HARTREE, WAVENUMBER

LIMIT, RYDBERG, LOWER = 45932.1982, 109736.627, 14504.338
ROWS = np.loadtxt(rx.EXAMPLE_LEVELS, delimiter=",", skiprows=2)
CLEAN = rx.fit_levels(ROWS, "Sr", "1S0")


def ritz_energy(n, d0, d2, d4, limit=LIMIT):
    return limit - RYDBERG / (n - d0 - d2 / (n - d0) ** 2 - d4 / (n - d0) ** 4) ** 2


def table(head, row, tail=""):
    lines = []
    for n, e, _ in ROWS:
        nu = np.sqrt(RYDBERG / (LIMIT - e))
        values = {
            "n": int(n),
            "next": int(n) + 30,
            "e": f"{e:.4f}",
            "grouped": f"{e:,.4f}".replace(",", " "),
            "calc": f"{e + 0.0003 * n:.4f}",
            "triplet": f"{ritz_energy(n + 30, 3.371, 0.5, 0):.3f}",
            "mhz": f"{e * WAVENUMBER * 1e3:,.3f}".replace(",", " "),
            "ev": e * WAVENUMBER / ELECTRONVOLT,
            "au": e * WAVENUMBER / HARTREE,
            "binding": (LIMIT - e) * WAVENUMBER,
            "thz": (e - LOWER) * WAVENUMBER / 1e3,
            "nm": 1e7 / e,
            "nm2": 2e7 / e,
            "nu": nu,
            "delta": n - nu,
        }
        lines.append(row.format(**values))
    return "\n".join([head, *lines, tail])


def workbook(*texts):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for i, text in enumerate(texts):
        sheet = book.create_sheet(f"run {i + 1}")
        for line in text.splitlines():
            sheet.append([float(x) if x[:1].isdigit() else x for x in line.split(",")])
    book.save(file)
    return file.getvalue()


NIST = "Configuration,Term,J,Prefix,Level (cm-1),Suffix,Uncertainty (cm-1),Reference"
WITH_ERRORS = {
    "NIST CSV": table(
        NIST + '\n"=""5s2""","=""1S""","=""0""","=""""","=""0.000""","=""""","=""0""",""',
        '"=""5s.{n}s""","=""1S""","=""0""","=""[""","=""{e}""","=""]""","=""0.0010""","L1"\n'
        '"=""5s.{next}s""","=""3S""","=""1""","=""""","=""{triplet}""","=""""","=""0.1""",""',
        '"=""Sr II (5s 2S<1/2>)""",Limit,---,,45932.1982,,0.001,\n4d.7s,1S,0,,50000.1,,0.1,',
    ),
    "NIST ASCII": table(
        "-------\nConfiguration | Term | J | Level (eV) | Uncertainty (eV) |\n------|---",
        "5s.{n}p | 3P* | 0 | 5.1 | 0.1 |\n | | 1 | 5.2 | 0.1 |\n | | | | |\n"
        "5s.{n}s | 1S | 0 | {ev} | 1.239841984e-7 |",
    ),
    "l, s and j": table("", "{n},0,0,0,{e},[1],0.001\n{next},0,1,1,{triplet},[2],0.01"),
    "labels": table("", "5s{n}s¹S₀  {e}  0.001"),
    "series and term": table(
        "Series,n,Term,Label,E_exp,E_exp_unc", "5sns,{n},1S0,5s{n}s,{e},0.001"
    ),
    "observed and others": table(
        "n;E_old;E_old_unc;E_calc;E_obs;E_obs_unc;DELTA_OBS;DELTA_OBS_UNC",
        "{n};{calc};0.1;{calc};{e};0.001;{delta};0.0001",
    ),
    "a row of units": table("n,Energy,Error\n,MHz,kHz", "{n},{mhz},29979.2458"),
    "a factor": table("n\tE (cm⁻¹)\tσ (10⁻³ cm⁻¹)", "{n}\t{e}\t1"),
    "a paste": table("Table I. Levels of 88Sr\nn Energy (cm−1)", "{n} {grouped}(10)", "a Ref. 3"),
    "LaTeX": table(
        r"\begin{tabular}{ccc} \toprule"
        "\n"
        r"$n$ & \multicolumn{2}{c}{$E$ (cm$^{-1}$)} \\"
        "\n"
        r" & Obs. & Calc. \\ \midrule"
        "\n"
        r"\multicolumn{3}{c}{$^1S_0$} \\",
        r"{n} & ${e} \pm 0.001$\footnotemark[1] & {calc} \\ % checked",
        r"\multicolumn{3}{c}{$^3S_1$} \\" "\n" r"60 & 45897.97(1) & 45897.98 \\ \end{tabular}",
    ),
    "Markdown": table("| **n** | Energy | u |\n|--:|:--|--|", "| {n} | {e}ᵃ | 0.001 |"),
    "a column for each series": table("n,E(3S1),E(1S0)", "{n},45000.1(1),{e}(10)"),
    "aligned, with a gap": table(
        "n    Obs         Calc        unc",
        "{n}   {e}  {calc}  0.001",
        "40               45850.8600       ",
    ),
    "signs on the errors": table("Table 2: n and energy\n# N|E in cm-1|ΔE", "{n}|{e}|±0.001"),
    "other columns of one letter": table("n,level,err (cm-1),u,s", "{n},{e}(10),1e-3,1,0.5"),
    "two atoms": table("atom,n,energy,error", "Sr,{n},{e},0.001\nCa,{n},49000,0.1"),
}
WITHOUT_ERRORS = {
    "defects, not uncertainties": table("n,Obs,delta", "{n},{e},{delta}"),
    "the same without a header": table("", "{n} {e} {delta}"),
    "an unknown column": table("n,energy,signal", "{n},{e},0.5"),
    "footnotes": table("", "{n}  {e}*"),
    "a superscript footnote": table("n,energy", "{n},{e}¹"),
    "a signed error": table("n,Eobs,Ecalc,error", "{n},{e},{calc},-0.01"),
    "no unit": table("n,level", "{n},{au}"),
    "binding energies": table("n,binding energy (GHz)", "{n},{binding}"),
    "negative energies": table("n,E/h [GHz]", "{n},-{binding}"),
    "defects": table("n,quantum defect", "{n},{delta}"),
    "effective n": table("n,n*", "{n},{nu}"),
    "vacuum wavelengths": table("n,λ_vac (nm)", "{n},{nm}"),
    "two photons": table("n,two-photon vacuum wavelength (nm)", "{n},{nm2}"),
}


def check(fit, errors):
    assert list(fit.n) == list(CLEAN.n) and (fit.uncertainty is not None) == errors
    assert_allclose(fit.energy, CLEAN.energy, atol=1e-6, rtol=0)
    assert_allclose(fit.coefficients, CLEAN.coefficients, rtol=1e-4)
    assert not errors or fit.chi2 == approx(CLEAN.chi2, rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", WITH_ERRORS | WITHOUT_ERRORS)
def test_each_form_gives_the_same_fit(name, encoding):
    text = (WITH_ERRORS | WITHOUT_ERRORS)[name].replace("\n", "\r\n")
    check(rx.fit_levels(text.encode(encoding), "Sr", "1S0"), name in WITH_ERRORS)


@pytest.mark.parametrize("name", WITH_ERRORS | WITHOUT_ERRORS)
def test_every_line_with_a_level_is_used_or_has_its_reason(name):
    text = (WITH_ERRORS | WITHOUT_ERRORS)[name]
    reading = rx.fit_levels(text, "Sr", "1S0").reading
    lines = enumerate(text.splitlines(), start=1)
    with_numbers = {i for i, line in lines if any(f".{digit}" in line for digit in range(10))}
    assert with_numbers <= {*reading.used, *(line for line, _ in reading.left_out)}


def test_halves_side_by_side():
    rows = [f"{int(n)},{e},{u}" for n, e, u in ROWS]
    text = "\n".join(["n,E,unc,n,E,unc", *map(",".join, zip(rows[:8], rows[8:]))])
    check(rx.fit_levels(text, "Sr", "1S0"), True)


def test_alkali_levels_in_the_form_of_nist():
    series = rx.load_dataset().series("Cs", "D5/2")
    n, cs = np.arange(12, 30), rx.load_dataset()["Cs"]
    energy = cs.limit - cs.rydberg / series.nu[n] ** 2
    rows = [f"5p6.{k}d | 3/2 | {e - 1:.8f}\n  | 5/2 | {e:.8f}" for k, e in zip(n, energy)]
    fit = rx.fit_levels("\n".join(rows), "Cs", "D5/2")
    assert fit.coefficients[0] == approx(series.ritz[0], abs=2e-5)


def test_workbooks():
    text = table("Measured in May\n\nn,E_exp,E_exp_unc", "{n},{e},0.001")
    check(rx.fit_levels(workbook(text), "Sr", "1S0"), True)
    with pytest.raises(rx.InputError, match="sheet='run 1' or sheet='run 2'"):
        rx.fit_levels(workbook("1,2", text), "Sr", "1S0")
    check(rx.fit_levels(workbook("1,2", text), "Sr", "1S0", sheet="run 2"), True)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 11_000_000)
    with pytest.raises(rx.InputError, match="over 10 MB"):
        rx.fit_levels(packed.getvalue(), "Sr", "1S0")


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
]


@pytest.mark.parametrize("text, question, options, flags", QUESTIONS, ids=range(len(QUESTIONS)))
def test_what_is_ambiguous_is_asked(text, question, options, flags, tmp_path, capsys):
    with pytest.raises(rx.InputError, match=question):
        rx.fit_levels(text, "Sr", "1S0")
    check(rx.fit_levels(text, "Sr", "1S0", **options), False)
    (tmp_path / "levels").write_text(text)
    command = ["fit", str(tmp_path / "levels"), "--atom", "Sr", "--series", "1S0"]
    assert main(command) == 2 and flags[0] in capsys.readouterr().err
    assert main([*command, *flags]) == 0
    printed = capsys.readouterr().out
    assert "δ0 = 3.2689" in printed and " 44979.454 " in printed and "Used 16 rows" in printed


def test_wavelengths_in_air():
    """The Sr intercombination line, 14504.338 cm⁻¹, is at 689.259 nm in air."""
    from rydexplore.fitting.energies import air_index

    assert 1e7 / LOWER / air_index(np.array(LOWER)) == approx(689.259, abs=5e-4)
    rows = [f"{n:g} {1e7 / e / air_index(e)}" for n, e, _ in ROWS]
    check(rx.fit_levels("\n".join(["n wavelength", *rows]), "Sr", "1S0", medium="air"), False)


def test_a_level_measured_twice_counts_twice():
    fit = rx.fit_levels(np.vstack([ROWS, ROWS[5] + [0, 0.001, 0]]), "Sr", "1S0")
    assert fit.dof == CLEAN.dof + 1


def noisy(seed, n, limit=LIMIT, sigma=3e-5):
    noise = np.random.default_rng(seed).normal(0, sigma, len(n))
    return np.c_[n, ritz_energy(n, 3.3708, 0.42, -0.3, limit) + noise, 0 * n + sigma]


def warnings(fit):
    return " ".join(note for note in fit.notes if note.startswith("Warning"))


@pytest.mark.parametrize("width", [2, 3])
def test_a_wrong_limit_is_noticed_and_fitted(width):
    rows = noisy(1, np.arange(15, 50, 3), LIMIT + 0.002)
    held, free = (rx.fit_levels(rows[:, :width], "Sr", "3S1", fit_limit=x) for x in (False, True))
    assert "MHz higher" in warnings(held) and "perturbed" not in warnings(held)
    assert not warnings(free) and held.limit_error is None
    assert free.coefficients[0] == approx(3.3708, abs=3 * free.errors[0])
    assert free.limit == approx(LIMIT + 0.002, abs=3 * free.limit_error)
    assert free.data["Sr"].limit == free.limit


def test_the_covariance_with_a_free_limit_agrees_with_scipy_and_reaches_c6():
    n, energy, sigma = (rows := noisy(4, np.arange(15, 50, 3))).T
    options = {"absolute_sigma": True, "method": "trf", "jac": "3-point", "xtol": 1e-15}
    model = lambda n, *p: ritz_energy(n, *p)  # noqa: E731
    best, covariance = curve_fit(model, n, energy - LIMIT, (3.37, 0.4, 1, 0.1), sigma, **options)
    exact = rx.load_dataset("2025")
    held, free = (rx.fit_levels(rows, "Sr", "3S1", fit_limit=x, dataset=exact) for x in (0, 1))
    assert free.coefficients[0] == approx(best[0], abs=1e-7)
    assert_allclose(free.covariance, covariance[:3, :3] * max(1, free.chi2 / free.dof), rtol=0.02)

    def own_error(fit):
        parts = rx.Pair("Sr 60 3S1", dataset=fit.data).error_budget().parts
        return np.linalg.norm([size for name, size in parts.items() if "³S₁" in name])

    assert own_error(free) > 1.5 * own_error(held)


def test_a_perturbed_series_gets_a_warning_and_a_range_that_fits():
    """Sr ³D₂ of Couturier et al., Phys. Rev. A 99, 022503 (2019), who find δ0 = 2.66142(30)."""
    n = [12, 14, 16, 18, 20, 24, 28, 32, 36, 40, 45, 50]
    mhz = [44870880, 54207372, 59574504, 63452486, 66249880, 69834979, 71905792, 73198097]
    mhz += [74056446, 74654968, 75178436, 75545219]
    rows, options = np.c_[n, np.add(mhz, 1.3e9)], {"unit": "MHz", "limit": 1377012721}
    whole = rx.fit_levels(rows, "Sr", "3D2", **options)
    assert "perturbed" in warnings(whole) and whole.suggested_range == (28, 50)
    assert "do not follow" in " ".join(rx.Pair("Sr 50 3D2", dataset=whole.data).notes)
    part = rx.fit_levels(rows, "Sr", "3D2", n_range=whole.suggested_range, **options)
    assert not warnings(part) and part.coefficients[0] == approx(2.66142, abs=3e-4)
    assert "Left out rows 1-6: n is outside 28 to 50" in repr(part)


@pytest.mark.parametrize("width", [2, 3])
def test_outliers_are_found_and_noise_raises_no_alarm(width):
    alarms = 0
    for seed in range(40):
        rows = noisy(seed, np.arange(14, 26 + seed), sigma=0.003)[:, :width]
        alarms += bool(warnings(rx.fit_levels(rows, "Sr", "3S1")))
        rows[3 + seed // 2, 1] += 0.15
        odd = int(rows[3 + seed // 2, 0])
        assert f"at n = {odd}, far off" in warnings(rx.fit_levels(rows, "Sr", "3S1"))
    assert alarms <= 1
    assert not warnings(rx.fit_levels(rows, "Sr", "3S1", exclude=[odd]))
