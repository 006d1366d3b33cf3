"""The plain call gives the best answer that we have, or none."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rydexplore as rx
from rydexplore.cli import main

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    "state, dataset, c6",
    [
        ("174Yb 60 1S0", "multichannel", 9.72),
        ("Yb 50 1S0", "multichannel", -0.535),
        ("172Yb 50 1S0", "multichannel", -0.535),
        ("Sr 50 3D2", "2025", -4.37),
        ("84Sr 55 1P1", "2025", 5.28),
        ("88Sr 55 1P1", "multichannel", 5.10),
        ("88Sr 50 3D3", "multichannel", -0.614),
        ("Ca 50 3S1", "2025", 14.9),
    ],
)
def test_each_atom_has_its_best_data(state, dataset, c6):
    pair = rx.Pair(state)
    assert (pair.dataset.name, pair.c6()) == (dataset, approx(c6, rel=2e-3))
    assert rx.Level(state).dataset is rx.Pair(pair.a).dataset is rx.Pair(str(pair.a)).dataset
    assert rx.Level(state).dataset is pair.dataset


def test_so_it_has_beside_another_atom():
    data = rx.Pair("Sr 50 1S0", "Yb 50 1S0").dataset
    assert data is rx.load_dataset()
    assert data["Sr"] is rx.load_dataset("2025")["Sr"]
    assert data["Yb"] is rx.load_dataset("multichannel")["Yb"]
    for pair in rx.compare(50).pairs:
        assert pair.eigenstates()[-1].value == rx.Pair(pair.a).eigenstates()[-1].value


def test_the_limit_of_sr_goes_with_its_defects():
    """50 ³S₁ of Couturier et al., Phys. Rev. A 99, 022503 (2019), is measured to 10 MHz."""
    level, measured = rx.Level("Sr 50 3S1"), 45881.72972  # cm⁻¹
    assert 1e3 * level.frequency("Sr 5 1S0") == approx(-29979.2458 * measured, abs=10)


@pytest.mark.parametrize(
    "state, r, dipoles, every",  # µm and MHz
    [
        ("Sr 50 1P1", 2, 27.3, 57.7),
        ("Sr 50 1D2", 10, 0.0050, 0.0073),
        ("Rb 70 P3/2", 8, 0.237, 0.292),
        ("Rb 36 P1/2", 0.712, 698, 739),
    ],
)
def test_a_potential_has_every_multipole(state, r, dipoles, every):
    pair = rx.Pair(state, dataset="2012")
    assert abs(1e3 * pair.potential(r).shift) == approx(every, rel=0.01)
    assert abs(1e3 * pair.potential(r, quadrupole=False).shift) == approx(dipoles, rel=0.01)


def test_so_has_a_spectrum_and_so_have_both_in_fields():
    pair = rx.Pair("Rb 70 P3/2")
    lab = pair.in_fields()
    for lines in (pair.spectrum(8.0, window=(0, 0.001)), lab.spectrum(8.0, (0, 0.001))):
        assert 1e3 * lines.shift[lines.overlap > 0.5] == approx(0.292, rel=0.01)
    assert 1e3 * lab.potential(8.0).shift == approx(0.292, rel=0.01)


@pytest.mark.parametrize("dataset", [None, "2012"])
def test_a_c6_that_is_not_defined_is_refused(dataset):
    pair = rx.Pair("Sr 35 3P1", dataset=dataset)
    weak_field = pair.in_fields(bfield=0.01)
    calls = pair.c6, pair.c6_direct, pair.in_fields().c6, weak_field.c6, lambda: pair.mean_c6(0)
    for call in (*calls, pair.scan().polynomial):
        with pytest.raises(rx.InputError, match=r"not defined.*³S₁ \+ 3. ³S₁.*Use potential"):
            call()
    assert "35 ³S₁ + 36 ³S₁" in pair.notes[0]
    assert pair.eigenstates()[-1].value == approx(pair.c6_matrix()[-1, -1]) != 0


def test_arrays_have_nan_there_with_a_note_and_tables_an_empty_cell():
    pair = rx.Pair("Sr 35 3P1")
    scan, grid, angles = pair.scan([30, 35]), pair.c6_map([35], [35]), pair.angle_scan([0.0])
    curve, drive = pair.potential([6.0]), pair.in_fields().drive().distance_scan()
    assert np.isfinite([scan.c6()[0], *curve.shift]).all()
    for result, value in [
        (scan, scan.c6()[1]),
        (grid, grid.c6),
        (angles, angles.mean_c6),
        (curve, [curve.c6, curve.combined]),
        (drive, drive.from_c6),
    ]:
        assert np.isnan(value).all() and "C6 is not defined" in " ".join(result.notes)
        assert "nan" not in result.table().to_csv() and None in result.table().rows[-1]
    comparison = rx.compare(35, "Sr")
    assert None in comparison.table()["c6_au"] and "Sr 35 ³P₁" in comparison.notes[-1]


def test_a_field_can_make_a_resonance_and_remove_one():
    with pytest.raises(rx.InputError, match="0.0293 V/cm.*resonant with 57 ²F₅/₂"):
        rx.Pair("Rb 59 D3/2").in_fields(efield=0.0293).c6()
    pair = rx.Pair("Rb 68 S1/2", "Cs 67 S1/2")
    with pytest.raises(rx.InputError, match="resonant"):
        pair.c6()
    lab = pair.in_fields(efield=0.1)
    shift = lab.potential(20, quadrupole=False).shift
    assert lab.c6() / 20**6 + lab.c3() / 20**3 == approx(shift, rel=0.005)


def test_an_uncertain_c6_with_an_interval_is_defined():
    pair = rx.Pair("Yb 55 1S0")
    low, high = pair.c6_interval()
    assert low < pair.c6() < high and high - low > 0.4 * pair.c6()


def test_the_supplement_is_the_papers_and_has_every_value(tmp_path, capsys, monkeypatch):
    only = [row for row in rx.catalogue("2012") if (row["atom"], row["series"]) == ("Sr", "3P1")]
    monkeypatch.setattr("rydexplore.command.supplement.catalogue", lambda data: only)
    assert main(["table", "--all", str(tmp_path)]) == 0 and "2012" in capsys.readouterr().out
    assert np.isfinite(
        np.loadtxt(tmp_path / "Sr_3P1.csv", delimiter=",", skiprows=1, usecols=5)
    ).all()
    assert "C6 is not defined" in (tmp_path / "index.csv").read_text("utf-8")
    assert main(["table", "Sr", "3P1", "--n", "35", "--dataset", "2012"]) == 0
    assert "Sr,3P1,35,2,2,,," in capsys.readouterr().out


def test_yb_can_still_be_changed_and_fitted_and_says_in_which_model():
    single = rx.load_dataset("2025")
    changed = rx.load_dataset().with_defect("Yb", "1S0", delta0=single.series("Yb", "1S0").ritz[0])
    pair = rx.Pair("Yb 60 1S0", dataset=changed)
    assert pair.c6() == rx.Pair("Yb 60 1S0", dataset=single).c6()
    assert "single-channel model of Yb" in pair.notes[-1]
    limit = single["Yb"].limit
    rows = [(n, limit + rx.Level(f"Yb {n} 1S0").energy / 29.9792458) for n in range(40, 60)]
    assert "changes the single-channel model of Yb" in rx.fit_levels(rows, "Yb", "1S0").notes[-1]


def without_errors(isotope):
    entry = {key: value for key, value in isotope.entry.items() if key != "uncertainties"}
    return replace(isotope, entry=entry)


@pytest.mark.parametrize("name, state", [("2025", "Sr 50 1S0"), ("multichannel", "Yb 50 1S0")])
def test_a_set_saved_without_errors_by_an_earlier_release_is_still_that_set(name, state):
    data = rx.load_dataset(name)
    if name == "2025":
        old = data["Sr"].with_series(replace(data.series("Sr", "1S0"), uncertainties=None))
        atoms = {**data.by_symbol, "Sr": old}.values()
    else:
        atoms = [without_errors(x) if hasattr(x, "models") else x for x in data.atoms]
    text = rx.DataSet(name, tuple(atoms), data.based_on).to_toml()
    pair = rx.Pair(state, dataset=text.encode())
    assert "format = 4" not in text and pair.dataset.name == name
    assert pair.c6_interval() == rx.Pair(state).c6_interval()


def test_a_table_can_have_more_columns_than_numpy_broadcasts_at_once():
    scan = rx.Pair("87Sr 61 3S1 F=11/2").angle_scan([0, 1])
    table = scan.table()
    assert len(table.columns) > 64 and table["weight_K11_omega11"][0] == pytest.approx(1)
