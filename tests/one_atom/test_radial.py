import mpmath
import numpy as np
import pytest
from cases import exhaustive

import rydexplore as rx
from rydexplore.one_atom import orbitals, radial


def whittaker(nu, l, x):
    norm = 1 / mpmath.sqrt(nu**2 * mpmath.gamma(nu + l + 1) * mpmath.gamma(nu - l))
    return np.array([float(norm * mpmath.whitw(nu, l + 0.5, 2 * t * t / nu)) for t in x])


@pytest.mark.parametrize(
    "atom, a, n, b, n2, k",
    [
        ("Sr", "1S0", 30, "1P1", 30, 1),
        ("Sr", "1S0", 30, "1P1", 29, 1),
        ("Sr", "1P1", 30, "1D2", 29, 1),
        ("Sr", "3D2", 30, "3F3", 28, 1),
        ("Sr", "1P1", 30, "1P1", 30, 2),
        ("Ca", "3D1", 50, "3D1", 50, 2),
        ("Yb", "1S0", 70, "1P1", 70, 1),
        exhaustive("Sr", "1P1", 120, "1S0", 121, 1),
    ],
)
def test_integrals_agree_with_whittaker_functions(atom, a, n, b, n2, k):
    one, two = (rx.load_dataset().series(atom, term) for term in (a, b))
    step = 0.3
    x = np.arange(1.1, np.sqrt(2 * n**2 + 30 * n), step)
    p, q = whittaker(one.nu[n], one.term.L, x), whittaker(two.nu[n2], two.term.L, x)
    exact = (p * q * x ** (2 * k) * 2 * x * step).sum()
    waves = (radial.wavefunctions(s.nu[[i]], s.term.L) for s, i in ((one, n), (two, n2)))
    assert radial.integrals(*waves, k).item() == pytest.approx(exact, rel=1e-5)


@pytest.mark.quick
@pytest.mark.parametrize("n, l", [(20, 1), (45, 4), (120, 7)])
def test_hydrogen_closed_forms(n, l):
    upper, lower = (radial.wavefunctions(np.array([float(n)]), x) for x in (l, l - 1))
    assert radial.integrals(upper, lower, 1)[0, 0] == pytest.approx(
        1.5 * n * np.sqrt(n * n - l * l), rel=1e-5
    )
    assert radial.integrals(upper, upper, 2)[0, 0] == pytest.approx(
        radial.mean_square_radius(n, l), rel=1e-5
    )


@pytest.mark.quick
def test_the_size_of_a_table_does_not_change_its_entries():
    s, p = (rx.load_dataset().series("Sr", term) for term in ("1S0", "1P1"))
    small, large = (orbitals.table(s.orbitals, p.orbitals, orbitals.DIPOLE, x) for x in (80, 150))
    np.testing.assert_allclose(small[20:80, 20:80], large[20:80, 20:80], rtol=1e-9, atol=1e-9)


@pytest.mark.exhaustive
def test_model_potential_confirms_the_coulomb_approximation():
    check = rx.model_potential_check((20, 40))
    assert max(check.rms_defect.values()) < 0.002
    at_20, at_40 = np.abs(check.difference)  # the paper: about 0.5 % at n = 20, and less above
    assert round(100 * at_20, 1) == 0.5 and at_40 < at_20 / 2
    assert check.coulomb[0] == rx.Pair("Sr 20 1S0", dataset="2012").c6(unit="au")


def test_model_potential_solver_gives_hydrogen():
    from rydexplore.api.modelpotential import model_levels

    energies = model_levels(np.array([1.0, 1.0, 0.0]), 1, 1, 10, 12, np.arange(0.01, 25, 0.01))[0]
    np.testing.assert_allclose(energies, -0.5 / np.array([10, 11, 12]) ** 2, rtol=1e-4)
