"""One atom among the states of every L."""

import dense
import numpy as np
import pytest
from dense import assert_true
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pytest import approx

import rydexplore as rx
from rydexplore.common.units import ATOMIC_EFIELD, HARTREE
from rydexplore.one_atom import radial
from rydexplore.one_atom.stark import every_l
from rydexplore.solver import slices


def heaviest(lines, count):
    order = np.argsort(-np.nan_to_num(lines.overlap[-1]))[:count]
    return lines.shift[-1, order], lines.overlap[-1, order]


def test_rb_43_s_agrees_with_arc():
    """ARC 3.10.2, with n = 34 to 49 and every L."""
    level = rx.Level("Rb 43 S1/2")
    lines = level.stark_map(0.5, 6, window=(-10, 10)).spectrum
    assert_allclose(heaviest(lines, 1), [[-0.3296], [0.941]], atol=1e-3)
    assert (np.abs(lines.shift[-1]) < 10).sum() == 31
    assert level.shift(0.5, 6) == approx(-0.3296, abs=2e-4)
    shared = heaviest(level.stark_map(0.5, 10).spectrum, 2)
    assert_allclose(shared, [[-1.07, -0.73], [0.61, 0.22]], atol=0.01)


@pytest.mark.parametrize(
    "state, m, bfield",
    [("Rb 35 D5/2", 0.5, 0), ("Cs 30 P3/2", 1.5, 80), ("Sr 32 3S1", 0, 0), ("174Yb 32 3S1", 1, 20)],
)
def test_agrees_with_a_dense_map_in_a_larger_basis(state, m, bfield):
    level = rx.Level(state)
    lines = level.stark_map(m, bfield=bfield).spectrum
    larger = [(x.h, x.prepared) for x in every_l.sectors(level._place, m, bfield, reach=6)]
    for i in (len(lines.efield) // 3, -20):
        exact = dense.solve(larger, lines.efield[i])
        assert_true(lines.shift[i], lines.overlap[i], *exact, lines.window)


@pytest.mark.exhaustive
def test_the_free_anchor_alone_agrees_with_a_dense_map():
    """It serves where there are many states."""
    lines = rx.Level("Sr 61 3S1").stark_map().spectrum
    (family,) = lines.symmetries
    assert not family.lines.anchors[:, 0].any()
    prepared = every_l.sectors(rx.Level("Sr 61 3S1")._place, 1, 0, reach=4.5)[0]
    exact = dense.solve([(prepared.h, prepared.prepared)], lines.efield[-1])
    assert_true(lines.shift[-1], lines.overlap[-1], *exact, lines.window)


@pytest.mark.parametrize("n, m", [(30, 5), (60, 4), (110, 5)])
def test_hydrogenic_states_follow_the_closed_form(n, m):
    """E = 3nkF/2 − n⁴(17n² − 3k² − 9m² + 19)F²/16. With |m| > 3 no low L takes part.

    The basis ends three manifolds away, which leaves 2 % of the second term.
    """
    top = 0.15 / n**5
    half = 1.6 * n**2 * top * HARTREE
    level = rx.Level(f"Sr {n} 1H5")
    lines = level.stark_map(m, top * ATOMIC_EFIELD, window=(-half, half)).spectrum
    k = np.arange(-(n - m - 1), n - m, 2)
    for i in (0, 60, -1):
        field = lines.efield[i] / ATOMIC_EFIELD
        second = n**4 * (17 * n**2 - 3 * k**2 - 9 * m**2 + 19) * field**2 / 16
        assert_allclose(lines.shift[i], HARTREE * (1.5 * n * k * field - second), atol=1e-3 * half)
        assert lines.overlap[i].sum() == approx(1, abs=0.02)


@pytest.mark.parametrize("n", [25, 70, 150])
def test_radial_integrals_hold_up_to_circular_states(n):
    """⟨n l|r|n, l − 1⟩ = (3n/2)·√(n² − l²)."""
    l = np.arange(n)
    waves = radial.wavefunctions(np.full(n, float(n)), l)
    found = np.diagonal(radial.integrals(waves, waves, 1), 1)
    assert_allclose(found, 1.5 * n * np.sqrt(n**2 - l[1:] ** 2), rtol=3e-4)


@pytest.mark.parametrize(
    "state, m, efield, bfield",
    [
        ("Rb 35 D3/2", 0.5, 2, 150),
        ("Sr 32 3P2", 1, 3, 40),
        ("171Yb 30.3 S F=1/2", -0.5, 1, 30),
        ("87Sr 30.6 S F=11/2", 5.5, 2, 20),
    ],
)
def test_every_l_agrees_with_the_nearby_levels_in_a_weak_field(state, m, efield, bfield):
    """The first has the spins uncoupled, and the second has 6j symbols."""
    level = rx.Level(state)
    (family,) = every_l.sectors(level._place, m, bfield, reach=3, bright_only=True)
    energy, weight = slices.heaviest(family.h, efield, family.prepared)
    assert weight > 0.5 and energy == approx(level.shift(m, efield, bfield), rel=1e-3)


def test_the_shift_works_for_as_long_as_one_line_holds_over_half():
    level = rx.Level("Rb 43 S1/2")
    found = level.stark_map(max_efield=20)
    largest = np.nanmax(found.spectrum.overlap, axis=1)
    for i in np.flatnonzero(largest > 0.53)[[20, -12, -1]]:
        assert level.shift(efield=found.efield[i]) == approx(found.energy[i, 0], abs=0.02)
        assert level.shift(efield=-found.efield[i]) == level.shift(efield=found.efield[i]) or i < 30
    with pytest.raises(rx.InputError, match="no eigenstate holds over half"):
        level.shift(efield=found.efield[largest.argmin()])


def test_a_level_of_high_l_is_an_estimate():
    h, g = rx.Level("Rb 40 H11/2"), rx.Level("Sr 47 3G4")
    assert "Estimate only" in h.notes[0] and "polarizability" in h.notes[0]
    assert "Estimate only" in g.notes[0] and "hydrogenic" in g.notes[0] and g.nu == 47
    # The defect of a core's dipole polarizability α is about 3α / 4(L + 1/2)⁵.
    assert 40 - h.nu == approx(0.75 * 9.089 / 5.5**5, rel=0.05)
    assert abs(h.dipole("Rb 40 I13/2")) == approx(
        60 * (1600 - 36) ** 0.5 * (84 / 13) ** 0.5, rel=1e-3
    )
    assert h.shift(bfield=1) == approx(1.39962e-3 * (5 + 1.00116), rel=1e-3)
    with pytest.raises(rx.InputError, match="linear Stark shift"):
        g.polarizability()
    for refused in (lambda: rx.Pair("Rb 40 H11/2"), lambda: rx.Level("Rb 40 3H5")):
        with pytest.raises(rx.MissingDataError):
            refused()


@pytest.mark.parametrize("atom", rx.load_dataset().by_symbol)
def test_every_atom_has_a_map_that_runs_into_the_manifold_and_says_what_it_assumes(atom):
    term = "1S0" if rx.load_dataset()[atom].core else "S1/2"
    found = rx.Level(f"{atom} 38 {term}").stark_map()
    nu = rx.Level(f"{atom} 38 {term}").nu
    n, field = round(nu), found.efield[-1] / 5.14220675e9  # in atomic units
    assert 1.5 * n * (n - 1) * field > abs(nu**-2 - n**-2) / 2  # the fan of hydrogen has arrived
    assert found.notes[0].startswith("States with L ≥")
    assert ("leaves out" in " ".join(found.notes)) == (atom in ("Mg", "Zn", "Hg"))
    assert np.nansum(found.spectrum.overlap[30]) > 0.9


def test_the_plot_has_every_line_and_pointing_names_it():
    found = rx.Level("Rb 43 S1/2").stark_map()
    ax = rx.plots.stark_map(found, ax=Figure().add_subplot())
    (pale,) = (line for line in ax.lines if line.get_label().startswith("other states"))
    at = np.flatnonzero(pale.get_xdata() == found.efield[60])
    shown = found.spectrum.shift[60]
    assert np.isin(shown[np.isfinite(shown)], pale.get_ydata()[at]).mean() > 0.9
    assert "% n = 40, L ≥ 5" in pale.texts(at[np.nanargmin(np.abs(pale.get_ydata()[at] - 13))])
    assert "% 43 ²S₁/₂" in pale.texts(at[np.nanargmin(np.abs(pale.get_ydata()[at] + 0.3))])


def test_a_map_that_cannot_be_made_says_what_can():
    with pytest.raises(rx.InputError, match=r"works up to \d+ V/cm"):
        rx.Level("Rb 43 S1/2").stark_map(max_efield=500)
    with pytest.raises(rx.InputError, match="must lie within"):
        rx.Level("Rb 43 S1/2").stark_map(window=(-900, 0))
    crowded = rx.Level("87Sr 61 3S1 F=11/2").stark_map(m=0.5)
    assert crowded.notes[0].startswith("Warning: The map shows only") and len(crowded.table())
    with pytest.raises(rx.InputError, match="larger"):
        crowded.spectrum  # noqa: B018


def test_the_lu_fano_plot_of_one_channel_shows_how_the_defect_varies():
    ax = rx.plots.lu_fano(rx.Level("Rb 43 S1/2").lu_fano(), ax=Figure().add_subplot())
    nu, defect = ax.lines[0].get_data()
    assert_allclose(defect, 3.1311804 + 0.1784 / (np.rint(nu + 3.13) - 3.1311804) ** 2, atol=1e-9)
    assert np.ptp(defect) > 0.5 * np.ptp(ax.get_ylim())
