"""Fits of measured levels, and plain files of them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from level_forms import LIMIT, ROWS, WITH_ERRORS, WITHOUT_ERRORS, fit, ritz_energy
from mangling import mangled
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import curve_fit

import rydexplore as rx
from rydexplore.common.units import ELECTRONVOLT, WAVENUMBER


def text(head="n,energy,uncertainty", row="{n},{e},{u}", end="\n", scale=1.0):
    lines = [row.format(n=int(n), e=e * scale, u=u * scale, four=f"{e:.4f}") for n, e, u in ROWS]
    return end.join([head, *lines, ""])


@pytest.mark.quick
def test_reproduces_table_ii():
    result = fit(rx.EXAMPLE_LEVELS)
    assert [round(c, d) for c, d in zip(result.coefficients, (5, 3, 1))] == [3.26896, -0.138, 0.9]
    # The paper's errors are these, scaled down by √(χ²/dof).
    scaled = np.array(result.errors) * np.sqrt(result.chi2 / result.dof)
    assert [float(f"{e:.0e}") for e in scaled] == [2e-5, 0.007, 0.6]


@pytest.mark.quick
def test_agrees_with_scipy():
    n, energy, sigma = ROWS.T
    options = {"absolute_sigma": True, "method": "trf", "jac": "3-point", "xtol": 1e-14}
    best, covariance = curve_fit(ritz_energy, n, energy, (3.27, 0.1, 1), sigma, **options)
    result = fit(ROWS)
    assert_allclose(result.coefficients, best, rtol=1e-3)
    assert_allclose(result.covariance, covariance, rtol=0.01)
    assert_allclose(result.residuals, energy - ritz_energy(n, *best), atol=1e-6)


def test_covariance_reaches_the_error_bar():
    """The scatter of C6 over simulated measurements is what one fit predicts."""
    random, n = np.random.default_rng(3), np.arange(14, 35)
    exact = rx.load_dataset().with_defect("Sr", "1P1")

    def pair():
        energy = ritz_energy(n, 3.269, -0.14, 0.9) + random.normal(0, 0.002, len(n))
        return rx.Pair(
            "Sr 50 1S0", dataset=fit(np.c_[n, energy, 0 * n + 0.002], dataset=exact).data
        )

    pairs = [pair() for _ in range(60)]
    predicted = np.linalg.norm([v for k, v in pairs[0].error_budget().parts.items() if "¹S₀" in k])
    assert np.std([p.c6() for p in pairs]) == approx(predicted, rel=0.3)


SAVED_AS = {
    "semicolons, decimal commas": text("n;Energy;Uncertainty", "{n};{e};{u}")
    .replace(".", ",")
    .encode(),
    "tabs, UTF-16": text("N\tENERGY\tUNCERTAINTY", "{n}\t{e}\t{u}", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": text().encode("utf-16-be"),
    "spaces, units": text("n  energy (cm⁻¹)  error [1/cm]", " {n}  {e}   {u}").encode("utf-8-sig"),
    "spaces, decimal commas": text("n energy uncertainty", "{n} {e} {u}")
    .replace(".", ",")
    .encode(),
    "legacy title": ("Messwerte für Sr, n und energy\n\n# Müller\n" + text()).encode("cp1252"),
    "prose above": ("Table of n and energy for the lab\n" + text()).encode(),
    "empty rows, old Mac": text(row="{n},{e},{u}\r,,\r", end="\r").encode(),
    "brackets": text("n,energy", "{n},{four}(10)").encode(),
    "plus-minus": text("n energy", "{n} {e} ± {u}").encode(),
    "quoted commas": text(row='{n},"{e}","{u}"').replace(".", ",").encode(),
    "thousands": text("n;energy;unc", "{n};{e:,};{u}").encode(),
    "numpy header": text("# n energy uncertainty", "{n:.6e} {e:.12e} {u:e}").encode(),
    "no header": text("", "{n} {e} {u}").encode(),
    "other columns": text(
        "series,note,uncertainty,energy,n", "¹S₀,ok,{u},{e},{n}\n1P1,,1,45000,{n}"
    ).encode(),
    "twice over": (text() + text()).encode(),
    "GHz": text("n,energy (GHz),uncertainty", scale=WAVENUMBER).encode(),
    "THz": text("n,energy_THz,uncertainty_THz", scale=WAVENUMBER / 1e3).encode(),
    "eV": text("n,Energy / eV,uncertainty", scale=WAVENUMBER / ELECTRONVOLT).encode(),
    "errors in MHz": text("n,energy,uncertainty (MHz)", "{n},{e},29.9792458").encode(),
}


@pytest.mark.quick
@pytest.mark.parametrize("name", SAVED_AS)
def test_files_as_people_save_them(name):
    clean, result = fit(ROWS), fit(SAVED_AS[name])
    assert_allclose(result.coefficients, clean.coefficients, rtol=1e-6)
    assert result.chi2 == approx(clean.chi2, rel=1e-5)


def test_unit_by_option_with_the_limit_in_either_unit():
    content = text(scale=WAVENUMBER).encode()
    for limit in (LIMIT, LIMIT * WAVENUMBER):
        assert_allclose(
            fit(content, unit="ghz", limit=limit).coefficients, fit(ROWS).coefficients, rtol=1e-6
        )


@pytest.mark.quick
@pytest.mark.parametrize(
    "content, options, message",
    [
        (text() + "20,45540.3,0.001", {}, "Line 18.*conflicts with line 8"),
        (text() + "40,45000,0.001", {}, "Line 18.*does not lie above"),
        (text() + "40.5,45850,0.001", {}, "Line 18.*whole number"),
        (text() + "40,nan,0.001", {}, "Line 18.*'nan'"),
        (text() + "#REF!,45850.8,0.001", {}, "Line 18.*#REF!"),
        (text() + "40,,0.001", {}, "Line 18.*no energy"),
        (text() + "40,45850.8,0", {}, "Line 18.*above zero"),
        (text() + "40,45850.8", {}, "Line 18.*lacks an uncertainty"),
        (text() + "40,45850.8(3),0.001", {}, "Line 18.*its column"),
        (text().replace(".", ","), {}, "Line 2.*decimal commas"),
        (text("n,energy,energy"), {}, "Line 1.*two columns"),
        (text("n,energy (nm),uncertainty"), {}, "nm is no unit for the energy"),
        (text("n,energy (GHz),uncertainty"), {"unit": "eV"}, "says GHz"),
        (text(scale=7), {}, "Line 2.*nowhere near"),
        (text(), {"n_range": (14, 16)}, "at least 4 levels.*lines 2-4"),
        (text("series,n,energy", "3S1,{n},{e}"), {}, "no 1S0 levels. It has 3S1"),
        ("", {}, "No levels found"),
        ("PK\x03\x04", {}, "spreadsheet"),
        pytest.param(text() + "#" * 1_000_000, {}, "larger than 1 MB", id="large"),
    ],
    ids=lambda x: x[:0] if isinstance(x, str) and "\n" in x else None,
)
def test_bad_files_name_the_line_and_the_cause(content, options, message):
    with pytest.raises(rx.InputError, match=message):
        fit(content.encode(), **options)


@st.composite
def saved_levels(draw):
    """The same levels with any separator, decimal mark, unit, order, line ending and encoding."""
    unit, scale = draw(
        st.sampled_from([("cm-1", 1), ("GHz", WAVENUMBER), ("MHz", 1e3 * WAVENUMBER)])
    )
    separator, mark = draw(st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]))
    rows = [[f"{n:g}", repr(e * scale), repr(u * scale)] for n, e, u in ROWS.tolist()]
    rows = [["n", f"energy ({unit})", f"uncertainty ({unit})"], *draw(st.permutations(rows))]
    order = draw(st.permutations(range(3)))
    lines = (separator.join(row[i].replace(".", mark) for i in order) for row in rows)
    content = draw(st.sampled_from(["\n", "\r\n", "\r"])).join(lines)
    return content.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@settings(max_examples=30)
@given(saved_levels())
def test_every_mixture_of_formats_gives_the_same_fit(content):
    assert_allclose(fit(content).coefficients, fit(ROWS).coefficients, rtol=1e-6)


def fits_or_is_refused(content):
    try:
        result = fit(content)
    except rx.InputError as error:
        return bool(str(error))
    return np.isfinite([*result.coefficients, *result.errors]).all()


@settings(max_examples=300)
@given(mangled(list(SAVED_AS.values())))
def test_a_damaged_file_fits_or_is_refused(content):
    assert fits_or_is_refused(content)


@pytest.mark.exhaustive
@settings(max_examples=1500)
@given(mangled([form.encode() for form in (WITH_ERRORS | WITHOUT_ERRORS).values()]))
def test_a_damaged_table_of_any_form_fits_or_is_refused(content):
    assert fits_or_is_refused(content)


def test_without_uncertainties_the_scatter_gives_the_errors():
    bare, weighted = fit(ROWS[:, :2]), fit(ROWS)
    assert bare.chi2 is None
    assert_allclose(
        bare.errors, np.array(weighted.errors) * np.sqrt(weighted.chi2 / weighted.dof), rtol=1e-6
    )


def test_a_new_atom_needs_no_code():
    """Barium with strontium's levels must give strontium's C6."""
    n, data = np.arange(14, 40), None
    for series in ("1S0", "1P1"):
        energy = ritz_energy(n, *rx.load_dataset().series("Sr", series).ritz, limit=42000)
        data = rx.fit_levels(
            np.c_[n, energy], "Ba", series, limit=42000, mass=87.4, dataset=data
        ).data
    assert rx.Pair("Ba 50 1S0", dataset=data.to_toml().encode()).c6() == approx(
        rx.Pair("Sr 50 1S0").c6(), rel=1e-3
    )
