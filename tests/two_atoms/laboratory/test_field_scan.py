"""⟨C6⟩ against a field, and its poles."""

import numpy as np
import pytest
from handling import legend

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.common.notes import Kind, only
from rydexplore.one_atom.stark.nearby import AtomInFields

PAIR = rx.Pair("Sr 61 3S1")


def lab(bfield=0.0, pair=PAIR):
    return pair.in_fields(bfield=bfield, theta=np.pi / 2, m1=0, m2=0)


@pytest.fixture(scope="module")
def scan():
    return lab().field_scan(bfield=[450, 0, 70])


def test_each_value_is_that_of_the_pair_in_that_field(scan):
    assert scan.c6 == pytest.approx([lab(x).c6() for x in (450, 0, 70)], rel=1e-12)
    assert scan.table()["bfield_gauss"] == [450, 0, 70]
    in_e = lab(70).field_scan(efield=[0.2])
    assert in_e.c6 == pytest.approx([PAIR.in_fields(0.2, 70, np.pi / 2, 0, 0).c6()], rel=1e-12)


def test_the_independent_values(monkeypatch):
    """That at 450 G was computed without F levels, which the diamagnetic term couples to P."""
    pair = rx.Pair("Sr 61 3S1", dataset="2012")
    assert lab(pair=pair).field_scan(bfield=[70, 450]).c6 == pytest.approx([328.6, -53.2], abs=0.1)
    term = AtomInFields._term

    def without_f(atom, name, m):
        is_low = np.array([atom.levels.place(i)[0].term.L < 3 for i in atom.with_m(m)])
        return term(atom, name, m) * (np.outer(is_low, is_low) if name == "diamagnetic" else 1)

    monkeypatch.setattr(AtomInFields, "_term", without_f)
    cache.clear()
    found = lab(450, pair).c6()
    cache.clear()
    assert round(found) == -56


def test_the_curve_follows_a_level_crossing_within_one_atom():
    """Near 0.32 V/cm the field brings ¹D₂ to ³S₁, and the two mix."""
    pair = rx.Pair("88Sr 61 3S1")
    fields, c6 = pair.in_fields(theta=0.8).field_scan(efield=[0, 1.5]).curve
    for efield in (0.27, 0.29, 0.35):
        exact = pair.in_fields(efield, theta=0.8).c6()
        assert np.interp(efield, fields, c6) == pytest.approx(exact, rel=0.02)


def test_the_curve_between_the_knots_is_the_true_one(scan):
    fields, c6 = scan.curve
    for i in np.random.default_rng(1).choice(len(fields), 25):
        try:
            exact = lab(fields[i]).c6()
        except rx.InputError:
            exact = np.nan
        assert c6[i] == pytest.approx(exact, rel=0.01, abs=1, nan_ok=True)


def test_at_each_strong_pole_the_pair_splits_by_its_c3(scan):
    assert len(scan.poles) == 5
    for pole in (scan.poles[0], scan.poles[3]):  # the others have a neighbour
        assert np.isnan(lab().field_scan(bfield=pole.field).c6)
        r = 14
        lines = lab(pole.field).spectrum(r, window=(-0.01, 0.01))
        shift, overlap = np.nan_to_num([lines.shift.ravel(), lines.overlap.ravel()])
        assert np.sqrt(overlap @ shift**2) == pytest.approx(pole.c3 / r**3, rel=0.03)


def test_a_finer_scan_finds_the_same_poles_and_the_true_c6_leaps_at_each(scan):
    fine = lab().field_scan(bfield=np.linspace(100, 360, 53))
    assert [x.field for x in fine.poles] == pytest.approx([x.field for x in scan.poles], abs=0.2)
    for pole in scan.poles:
        sides = [lab(pole.field + step)._means[6] for step in (-0.1, 0.1)]
        assert sides[0] - sides[1] > 1000  # the defects rise, so −V²/Δ falls from +∞ to −∞


def test_the_notes_name_a_pole_just_where_the_scan_says_that_it_is_near(scan):
    low, high = scan.near[0]
    for field, is_near in ((low - 1, False), (low + 1, True), (high - 1, True), (high + 1, False)):
        found = only(lab(field).notes, Kind.RESONANCE)
        assert [scan.poles[0].name in note for note in found] == [True] * is_near


def test_in_an_electric_field_the_poles_are_the_stark_resonances():
    pair = rx.Pair("Rb 59 D3/2")
    found = pair.in_fields().field_scan(efield=[0, 0.05, 2])
    strongest = max(found.poles, key=lambda x: x.c3)
    along_z = max((x for x in pair.stark_resonances() if sum(x.m) == 3), key=lambda x: x.c3)
    assert (strongest.field, strongest.c3) == pytest.approx((along_z.efield, along_z.c3), rel=0.01)
    assert np.isnan(found.c6).tolist() == [False, False, True]
    assert only(found.notes, Kind.STRONG_FIELDS)


def test_the_plot_breaks_at_each_pole_and_names_the_fields_to_avoid(scan):
    ax = rx.plots.field_scan(scan, bfield=70)
    x, y = next(x for x in ax.upper_panel.lines if x.get_label() == "⟨C6⟩").get_data()
    is_drawn = np.isfinite(y[1:] + y[:-1])
    assert not any((is_drawn & (x[:-1] < p.field) & (p.field < x[1:])).any() for p in scan.poles)
    assert np.interp(70, x[np.isfinite(y)], y[np.isfinite(y)]) == pytest.approx(
        scan.c6[2], rel=1e-3
    )
    words = " ".join(" ".join(legend(ax)).split())
    assert "near a pole: {:.0f} to {:.0f}, {:.0f} to {:.0f} G".format(*np.ravel(scan.near)) in words
    assert "poles: 120, 215, 219, 335, 350 G" in words


@pytest.mark.quick
@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "either efield or bfield"),
        ({"efield": [1], "bfield": [1]}, "either efield or bfield"),
        ({"bfield": [0, np.nan]}, "finite"),
        ({"bfield": range(1001)}, "up to 1000 fields"),
        ({"bfield": [5e4, 6e4]}, "It works at"),
    ],
)
def test_bad_fields_are_refused(given, cause):
    with pytest.raises(rx.InputError, match=cause):
        lab().field_scan(**given)
