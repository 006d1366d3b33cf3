"""The paper's supplementary tables, as CSV."""

from pathlib import Path

from ..api.pair import Pair
from ..api.survey import PAPER_ATOMS, catalogue
from ..common.errors import InputError
from ..common.tables import Table
from ..common.units import column_unit, from_au
from ..datasets.datafile import write_whole
from ..datasets.lookup import levels_of, locate
from ..datasets.sets import PAPER, DataSet
from ..datasets.states import State, parse_state
from ..two_atoms.coefficients.scans import Scan, paper_table


def scan(atom: str, series: str, ns: range | None, data: DataSet) -> Scan:
    """Over `ns`, or else over as much of 30 to 70 as the data allow."""
    name = State(atom, ns[0] if ns else 50, series)
    levels = levels_of(data, name.atom, name.series) or [name.n]
    n = name.n if ns and name.term else min(levels, key=lambda x: abs(x - name.n))
    return Pair(State(atom, n, series), dataset=data).scan(ns)


def scans(atom: str, series: str, ns: range | None, data: DataSet) -> list[Scan]:
    """`scan`, and those of the other branches where the levels of a series are interleaved."""
    first = scan(atom, series, ns, data)
    ladder, n = locate(parse_state(first.states[len(first.n) // 2]), data)
    if ladder.variable == "n":
        return [first]
    states = (x.state(x.nearest(ladder.nu[n])) for x in ladder.kin())
    return [Pair(state, dataset=data).scan(ns) for state in states]


def joined_table(found: list[Scan], series: str, unit: str) -> Table:
    """In order of n, without the levels of another L that share the model."""
    tables = [scan.table(unit) for scan in found]
    rows = [row for table in tables for row in table.rows]
    if len(tables) > 1:
        rows = sorted(
            (row for row in rows if row[1][0] == series[0].upper()), key=lambda row: row[2]
        )
    return Table(tables[0].columns, tuple(rows))


def matrix_table(result: Scan, power: int, data: DataSet, unit: str) -> Table:
    """The c5 or c6 matrix on the interatomic axis. Elements that change M1 + M2 are zero."""
    rows = []
    for state in result.states:
        pair = Pair(state, dataset=data)
        matrix = (pair.c6_matrix if power == 6 else pair.c5_matrix)(unit=unit)
        sublevels = pair.eigenstates("C5").sublevels
        noise = 1e-13 * abs(matrix).max()
        rows += [
            (pair.a.atom, pair.a.series, pair.a.n, *bra, *ket, value if abs(value) > noise else 0.0)
            for bra, row in zip(sublevels, matrix)
            for ket, value in zip(sublevels, row)
            if sum(bra) == sum(ket)
        ]
    value = f"c{power}_{column_unit(power, unit)}"
    return Table.of(f"atom series n m1_out m2_out m1_in m2_in {value}", rows)


def polynomial_table(result: Scan, unit: str) -> Table:
    """Table IV's fit of the stretched state, and how far it strays from the computed values."""
    a, b, c = result.polynomial()
    n = result.n
    first = result.table()[0]
    miss = abs((a * n**2 + b * n + c) * n**11.0 / result.c6(unit="au") - 1).max()
    factor = from_au(6, unit)
    u = column_unit(6, unit)
    row = first["atom"], first["series"], n[0], n[-1], a * factor, b * factor, c * factor, miss
    names = f"atom series n_first n_last a_{u} b_{u} c_{u} largest_relative_deviation"
    return Table.of(names, [row])


def write_all(folder: Path, data: DataSet, overwrite: bool, unit: str) -> int:
    """Every table of Table III into `folder`, with an index of notes. Returns their number.

    With the paper's data they have every value, as its supplement does. The index then says which
    C6 are not defined.
    """
    from tqdm import tqdm

    jobs = []
    for row in catalogue(data):
        powers = [p for p, none in ((5, "zero"), (6, "no")) if row[f"c{p}"] != none]
        if row["atom"] in PAPER_ATOMS and powers and "F" not in row["series"]:
            stem = f"{row['atom']}_{row['series']}"
            files = {0: f"{stem}.csv"} | {p: f"{stem}_c{p}_matrix.csv" for p in powers}
            jobs.append((row["atom"], row["series"], files))
    names = ["index.csv", *(name for *_, files in jobs for name in files.values())]
    if not overwrite and (taken := [name for name in names if (folder / name).exists()]):
        raise InputError(
            f"{folder / taken[0]} exists, so nothing was written. "
            "Use --overwrite, or another folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    index = []
    for atom, series, files in tqdm(jobs, unit="series"):
        result = scan(atom, series, None, data)
        for power, name in files.items():
            if power:
                table = matrix_table(result, power, data, unit)
            else:
                table = paper_table(result, unit) if data.name == PAPER else result.table(unit)
            write_whole(folder / name, table.to_csv(), overwrite)
        index.append((files[0], data.name, result.n[0], result.n[-1], " ".join(result.notes)))
    listing = Table.of("file dataset n_first n_last notes", index)
    write_whole(folder / "index.csv", listing.to_csv(), overwrite)
    return len(names)
