"""What a fit says of itself."""

import numpy as np
import pytest
from cases import paper_fit
from level_forms import LIMIT, ROWS, RYDBERG, ritz_energy
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import curve_fit

import rydexplore as rx


def noisy(seed, n, limit=LIMIT, sigma=3e-5):
    noise = np.random.default_rng(seed).normal(0, sigma, len(n))
    return np.c_[n, ritz_energy(n, 3.3708, 0.42, -0.3, limit) + noise, 0 * n + sigma]


def warnings(fit):
    return " ".join(note for note in fit.notes if note.startswith("Warning"))


@pytest.mark.parametrize("width", [2, 3])
def test_a_wrong_limit_is_noticed_and_fitted(width):
    rows = noisy(1, np.arange(15, 50, 3), LIMIT + 0.002)
    held, free = (paper_fit(rows[:, :width], "Sr", "3S1", fit_limit=x) for x in (False, True))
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
    held, free = (rx.fit_levels(rows, "Sr", "3S1", limit=LIMIT, fit_limit=x) for x in (0, 1))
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
    whole = paper_fit(rows, "Sr", "3D2", **options)
    assert "perturbed" in warnings(whole) and whole.suggested_range == (28, 50)
    assert "do not follow" in " ".join(rx.Pair("Sr 50 3D2", dataset=whole.data).notes)
    part = paper_fit(rows, "Sr", "3D2", n_range=whole.suggested_range, **options)
    assert not warnings(part) and part.coefficients[0] == approx(2.66142, abs=3e-4)
    assert "Left out rows 1-6: n is outside 28 to 50" in repr(part)


@pytest.mark.parametrize("width", [2, 3])
def test_outliers_are_found_and_noise_raises_no_alarm(width):
    alarms = 0
    for seed in range(40):
        rows = noisy(seed, np.arange(14, 26 + seed), sigma=0.003)[:, :width]
        alarms += bool(warnings(paper_fit(rows, "Sr", "3S1")))
        rows[3 + seed // 2, 1] += 0.15
        odd = int(rows[3 + seed // 2, 0])
        assert f"at n = {odd}, far off" in warnings(paper_fit(rows, "Sr", "3S1"))
    assert alarms <= 1
    assert not warnings(paper_fit(rows, "Sr", "3S1", exclude=[odd]))


def estimates(fit, state):
    results = rx.Pair(state, dataset=fit.data), rx.Level(state, fit.data)
    return [any(note.startswith("Estimate") for note in x.notes) for x in results]


@pytest.mark.parametrize("atom, options", [("Sr", {}), ("Ba", {"limit": LIMIT, "mass": 88})])
@pytest.mark.parametrize("sigma", [None, 0.01, 50])
@pytest.mark.parametrize("centre", [9, 15, 22])
def test_a_perturber_is_noticed_with_any_uncertainties_or_none(atom, options, sigma, centre):
    """The defect rises by one across the perturber. Barium has no built-in series to compare."""
    n = np.arange(5, 26)
    defect = 2.3 + np.arctan((n - centre) / 2) / np.pi
    rows = np.c_[n, LIMIT - RYDBERG / (n - defect) ** 2, 0 * n + (sigma or 0)]
    fit = paper_fit(rows[:, : 3 if sigma else 2], atom, "3D2", **options)
    assert "perturbed" in warnings(fit) and estimates(fit, f"{atom} 50 3D2") == [True, True]


@pytest.mark.parametrize(
    "shift, series, cause",
    [
        (1, "1S0", "off by one (too high)"),
        (-2, "1S0", "off by 2 (too low)"),
        (0, "3S1", "look like Sr ¹S₀"),
    ],
)
def test_a_fit_is_compared_with_the_built_in_series(shift, series, cause):
    fit = paper_fit(ROWS + [shift, 0, 0], "Sr", series)
    assert cause in warnings(fit) and estimates(fit, f"Sr 50 {series}") == [True, True]


@pytest.mark.parametrize("dataset", ["2012", "2025"])
def test_the_built_in_series_give_no_warning_and_are_recognized(dataset):
    """Their levels are rounded as in a table, which the tests of the scatter alone would notice."""
    for atom in rx.load_dataset(dataset).atoms:
        for series in atom.series:
            if not series.ritz or series.perturber:
                continue
            n = np.arange(max(series.lowest, 20), 45)
            limit = atom.limit or atom.radiative.limit
            rows = np.c_[n, np.round(limit - atom.rydberg / series.nu[n] ** 2, 4)]
            fit = paper_fit(rows, atom.symbol, str(series.term), dataset=dataset)
            assert not warnings(fit), fit
            with pytest.raises(rx.InputError, match=f"is that of .*{series.term.symbol}"):
                paper_fit(rows, atom.symbol, dataset=dataset)


def test_a_deviation_too_small_to_matter_gives_no_warning():
    n = np.arange(4, 21)
    for size, is_warned in (2e-5, False), (2e-3, True):
        defect = 0.0016 - 0.006 / n**2 + size * np.sin(n / 2) * (n > 9)
        rows = np.c_[n, 41449.44 - rx.load_dataset("2012")["Na"].rydberg / (n - defect) ** 2]
        assert bool(warnings(paper_fit(rows, "Na", "F5/2", limit=41449.44))) == is_warned


def test_an_undetermined_coefficient_spoils_only_the_extrapolation():
    fits = [paper_fit(noisy(i, np.arange(20, 28), sigma=0.02), "Sr", "3S1") for i in range(60)]
    scatter = np.std([fit.data.series("Sr", "3S1").defect(90) for fit in fits])
    fit = min(fits, key=lambda fit: fit.chi2)  # its errors are not scaled
    assert fit.data.series("Sr", "3S1").defect_error(90) == approx(scatter, rel=0.25)
    assert "do not determine δ2 or δ4" in repr(fit) and "cannot be extrapolated" in warnings(fit)
    assert estimates(fit, "Sr 90 3S1") == [True, True]
    assert estimates(fit, "Sr 24 3S1") == [False, False]
    fewer = paper_fit(np.c_[fit.n, fit.energy, fit.uncertainty], "Sr", "3S1", terms=1)
    assert not warnings(fewer) and estimates(fewer, "Sr 90 3S1") == [False, False]
