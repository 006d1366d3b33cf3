"""Jobs for ARC and pairinteraction. Each runs in a process of the peers' own environment."""

import json
import sys
import time

import numpy as np

SERIES = {  # L, J, S
    "1S0": (0, 0, 0),
    "1P1": (1, 1, 0),
    "1D2": (2, 2, 0),
    "3S1": (0, 1, 1),
    **{f"3P{j}": (1, j, 1) for j in (0, 1, 2)},
    **{f"3D{j}": (2, j, 1) for j in (1, 2, 3)},
}


def window(n):
    """±150 GHz at n = 50, scaled with the level spacing. Less is not converged."""
    return 150 * (47.3 / (n - 2.7)) ** 3


def _arc_c6(arc, atom, series, n, reach, gigahertz):
    L, J, S = SERIES[series]
    pair = arc.PairStateInteractions(atom, n, L, J, n, L, J, J, J, s=S)
    values = pair.getC6perturbatively(0, 0, reach, 1e9 * gigahertz, degeneratePerturbation=True)[0]
    return sorted((-values).tolist())


def arc_c6(series, ns):
    import arc

    start = time.perf_counter()
    atom = arc.Strontium88()
    for n in ns:
        _arc_c6(arc, atom, series, n, 5, window(n))
    return {"seconds": time.perf_counter() - start}


def arc_values():
    """ARC's quantum defects for Sr, and its C6 at n = 50 in our sign."""
    import arc

    atom = arc.Strontium88()
    terms = SERIES | {"1F3": (3, 3, 0)} | {f"3F{j}": (3, j, 1) for j in (2, 3, 4)}
    return {
        "defects": {
            name: atom.quantumDefect[S and J - L + 2][L][:3] for name, (L, J, S) in terms.items()
        },
        "c6": {name: _arc_c6(arc, atom, name, 50, 8, 1000) for name in SERIES},
    }


def arc_stark_map(atom, n, L, J, M, S, nu, fields):
    """With every L, and n from 5 below the level's ν to 5 above its n."""
    import arc

    start = time.perf_counter()
    stark = arc.StarkMap(getattr(arc, atom)())
    stark.defineBasis(n, L, J, M, round(nu) - 5, n + 5, n + 4, s=S)
    built = time.perf_counter()
    stark.diagonalise(100 * np.array(fields))
    return {"setup": built - start, "solve": time.perf_counter() - built}


def pairinteraction_potential(series, n, omega, r, tables):
    """With the terms to R⁻⁵."""
    import pairinteraction.real as pi

    pi.Database.initialize_global_database(download_missing=False, database_dir=tables)
    L, J, S = SERIES[series]
    start = time.perf_counter()
    kets = [pi.KetAtom("Sr88_sqdt", n=n, l=L, s=S, j=J, m=omega / 2)] * 2
    nu, energy = kets[0].nu, 2 * kets[0].get_energy(unit="GHz")
    atom = pi.SystemAtom(pi.BasisAtom("Sr88_sqdt", nu=(nu - 4, nu + 4), l=(0, 3), s=(S, S)))
    for parity in ("even", "odd"):  # whichever holds the states that are even under exchange
        basis = pi.BasisPair(
            [atom, atom],
            m=(omega, omega),
            energy=(energy - window(n), energy + window(n)),
            energy_unit="GHz",
            parity_under_inversion=parity,
        )
        if basis.get_overlaps(kets).sum() > 0.5:
            break
        start = time.perf_counter()
    built = time.perf_counter()
    systems = [pi.SystemPair(basis).set_interaction_order(5) for _ in r]
    for system, x in zip(systems, r):
        system.set_distance(x, unit="micrometer")
    pi.diagonalize(systems, diagonalizer="lapacke_evd")  # its fastest; float32 is too coarse
    solve = time.perf_counter() - built
    shifts = [
        float(s.get_eigenenergies(unit="GHz")[s.get_eigenbasis().get_overlaps(kets).argmax()])
        - energy
        for s in systems
    ]
    return {"setup": built - start, "solve": solve, "size": basis.number_of_states, "shift": shifts}


def _atom_in_fields(pi, species, ket, fields, basis):
    """`basis` is the reach in ν, the highest L, and the window of pair energies in GHz."""
    reach, top_l, half = basis
    ket = pi.KetAtom(species, **ket)
    levels = {"nu": (ket.nu - reach, ket.nu + reach), "l": (0, top_l), "s": (ket.s, ket.s)}
    atom = pi.SystemAtom(pi.BasisAtom(species, **levels)).set_diamagnetism_enabled(True)
    atom.set_electric_field([0, 0, fields[0]], unit="V/cm")
    atom.set_magnetic_field([0, 0, fields[1]], unit="G").diagonalize()
    energy = 2 * atom.get_corresponding_energy(ket, unit="GHz")
    return ket, atom, energy, {"energy": (energy - half, energy + half), "energy_unit": "GHz"}


def pairinteraction_fields(species, ket, fields, degrees, r, basis, tables):
    import pairinteraction.real as pi

    pi.Database.initialize_global_database(download_missing=False, database_dir=tables)
    start = time.perf_counter()
    ket, atom, energy, window = _atom_in_fields(pi, species, ket, fields, basis)
    for parity in ("even", "odd"):
        pairs = pi.BasisPair([atom, atom], parity_under_permutation=parity, **window)
        if pairs.get_overlaps([ket, ket]).sum() > 0.5:
            break
    built = time.perf_counter()
    systems = [pi.SystemPair(pairs).set_distance(x, degrees, unit="micrometer") for x in r]
    pi.diagonalize(systems, diagonalizer="lapacke_evd")
    solve = time.perf_counter() - built
    shifts = [
        float(s.get_eigenenergies(unit="GHz")[s.get_eigenbasis().get_overlaps([ket, ket]).argmax()])
        - energy
        for s in systems
    ]
    return {"setup": built - start, "solve": solve, "size": pairs.number_of_states, "shift": shifts}


def pairinteraction_lines(species, ket, bfield, degrees, r, basis, tables):
    """Every line with its weight, with the terms to R⁻⁵. Those keep inversion as a symmetry."""
    import pairinteraction.real as pi

    pi.Database.initialize_global_database(download_missing=False, database_dir=tables)
    start = time.perf_counter()
    ket, atom, energy, window = _atom_in_fields(pi, species, ket, (0, bfield), basis)
    if not degrees:
        window["m"] = 2 * ket.m, 2 * ket.m
    for parity in ("odd", "even"):
        pairs = pi.BasisPair([atom, atom], parity_under_inversion=parity, **window)
        if pairs.get_overlaps([ket, ket]).sum() > 0.5:
            break
    built = time.perf_counter()
    systems = [pi.SystemPair(pairs).set_interaction_order(5) for _ in r]
    for system, x in zip(systems, r):
        system.set_distance(x, degrees, unit="micrometer")
    pi.diagonalize(systems, diagonalizer="lapacke_evd")
    return {
        "setup": built - start,
        "solve": time.perf_counter() - built,
        "size": pairs.number_of_states,
        "shift": [(x.get_eigenenergies(unit="GHz") - energy).tolist() for x in systems],
        "weight": [x.get_eigenbasis().get_overlaps([ket, ket]).tolist() for x in systems],
    }


def pairinteraction_c6(nus, tables):
    """Of the stretched state of ¹⁷⁴Yb ³S₁, in our sign."""
    import pairinteraction.real as pi

    pi.Database.initialize_global_database(download_missing=False, database_dir=tables)
    start, values = time.perf_counter(), []
    for nu in nus:
        ket = pi.KetAtom("Yb174_mqdt", nu=nu, l=0, f=1, m=1)
        c6 = pi.C6(ket, ket)
        c6.create_basis_pair(delta_energy=window(nu), delta_energy_unit="GHz")
        values.append(-c6.get(unit="planck_constant * GHz * micrometer^6"))
    return {"seconds": time.perf_counter() - start, "c6": values}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
