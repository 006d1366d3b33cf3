"""The command `rydexplore`."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from inspect import signature
from pathlib import Path

from .command import serve, supplement
from .common.errors import InputError
from .common.units import SIGN_CONVENTION, plain_unit
from .datasets.datafile import MAX_BYTES
from .datasets.lookup import choose_dataset
from .datasets.sets import PAPER, load_dataset
from .datasets.states import State, parse_state
from .fitting.energies import MEDIA
from .fitting.files.cells import UNITS
from .fitting.files.headings import ROLES
from .fitting.fit import fit_levels
from .fitting.question import Question
from .version import __version__


def _n_range(text: str) -> range:
    found = re.fullmatch(r"(\d{1,4})(?:[:-](\d{1,4}))?", text.strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise argparse.ArgumentTypeError(f"{text!r} is not one n, or FIRST:LAST such as 30:70")
    return range(int(found[1]), int(found[2] or found[1]) + 1)


def _unit(text: str) -> str:
    names = {name.lower(): name for name in ("au", "GHz", "MHz", "rad/us", "SI")}
    spelled = plain_unit(text)
    if spelled not in names:
        raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(names.values())}")
    return names[spelled]


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} lacks an =, as in energy=E_obs or F=11/2")
    return name, value


def _column(text: str) -> tuple[str, str | None]:
    role, name = _assignment(text)
    return role, None if name.lower() == "none" else name


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rydexplore",
        description="Long-range interactions between Rydberg atoms. Without a command, opens the "
        "explorer in the browser.",
    )
    parser.add_argument("--version", action="version", version=f"rydexplore {__version__}")
    parser.add_argument("--lab", action="store_true", help="open the notebooks in JupyterLab")
    parser.add_argument("--port", type=int, help="the port on 127.0.0.1")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path("~/rydexplore-notebooks"),
        help="where --lab keeps your copy of the notebooks (default: %(default)s)",
    )
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands")
    dataset = "2012, 2025, multichannel, or a saved data file (default: the best for the atom)"

    table = commands.add_parser("table", help="print C5 and C6 as CSV; positive is repulsive")
    table.add_argument("atom", nargs="?", help="such as Sr")
    table.add_argument("series", nargs="?", help="such as 1P1, or 'S F=1/2'")
    table.add_argument("--n", type=_n_range, help="FIRST:LAST, both included (default: 30:70)")
    table.add_argument("--dataset", help=dataset)
    table.add_argument(
        "--unit",
        type=_unit,
        default="au",
        help="au (the default); GHz, MHz or rad/us, times um^6 or um^5; or SI (rad/s and m)",
    )
    kind = table.add_mutually_exclusive_group()
    kind.add_argument("--matrix", choices=("c5", "c6"), help="the matrix over |M1, M2>")
    kind.add_argument("--polynomial", action="store_true", help="the fit of the paper's Table IV")
    kind.add_argument("--all", type=Path, metavar="FOLDER", help="all of Table III, for 2012")
    table.add_argument("--overwrite", action="store_true", help="let --all replace files")
    table.set_defaults(run=_table)

    fit = commands.add_parser("fit", help="fit measured levels to the Rydberg-Ritz formula")
    fit.add_argument("file", help="a table of levels: text, LaTeX, JSON or .xlsx; - for stdin")
    fit.add_argument("--atom", required=True)
    fit.add_argument("--series", help="needed unless the file names exactly one")
    fit.add_argument("--limit", type=float, help="ionization limit, in cm-1 or the file's unit")
    fit.add_argument("--fit-limit", action="store_true", help="fit the ionization limit too")
    fit.add_argument("--unit", help=f"if the file has none: {', '.join(UNITS)}, nm, angstrom or um")
    fit.add_argument(
        "--column",
        dest="columns",
        type=_column,
        action="append",
        metavar="ROLE=NAME",
        help=f"what a column holds: {', '.join(ROLES)}. NAME is its heading, its number, or none",
    )
    fit.add_argument("--lower", type=float, help="the level that transitions start from, in cm-1")
    fit.add_argument("--medium", choices=MEDIA, help="that of wavelengths")
    fit.add_argument("--sheet", help="the sheet of a workbook, or the number of a LaTeX table")
    fit.add_argument(
        "--only",
        type=_assignment,
        action="append",
        metavar="COLUMN=ENTRY",
        help="use only the rows with this entry, such as F=11/2",
    )
    fit.add_argument("--n", type=_n_range, help="fit only FIRST:LAST")
    fit.add_argument("--exclude", type=int, nargs="+", default=(), metavar="N", help="leave out")
    fit.add_argument("--terms", type=int, default=3, help="1 to 3 coefficients (default: 3)")
    fit.add_argument("--mass", type=float, help="in u; needed for a new atom")
    fit.add_argument("--dataset", help=f"the data set to add the fit to: {dataset}")
    fit.add_argument("--save", type=Path, metavar="FILE", help="write the data set with the fit")
    fit.add_argument("--overwrite", action="store_true", help="let --save replace its file")
    fit.set_defaults(run=_fit)

    link = commands.add_parser("link", help="make a link to a view")
    link.add_argument("view", nargs="*", help="a state such as 'Sr 36 3P1', and NAME=VALUE pairs")
    link.add_argument("--repo", help="owner/name, an address or a Zenodo DOI, for a Binder link")
    link.add_argument("--ref", help="its branch, tag or commit (default: HEAD)")
    link.add_argument("--badge", action="store_true", help="print a Markdown badge for Binder")
    link.add_argument("--server", help="the explorer's address (default: http://127.0.0.1:8866/)")
    link.set_defaults(run=_link)

    sweep = commands.add_parser("sweep", help="save a view as a figure that moves")
    sweep.add_argument("link", help="a link to the view, or its part from the question mark on")
    sweep.add_argument("file", type=Path, help="NAME.html for a page with a slider, or NAME.gif")
    sweep.add_argument("--over", default="n", help="n (default), theta_deg, r, efield or bfield")
    sweep.add_argument("--start", type=float, help="the first value, in degrees, µm, V/cm or gauss")
    sweep.add_argument("--stop", type=float, help="the last value")
    sweep.add_argument("--frames", type=int, help="how many values, at most 150")
    sweep.add_argument("--overwrite", action="store_true", help="replace the file if it exists")
    sweep.set_defaults(run=_sweep)
    return parser


def _arguments_of(function: Callable, options: argparse.Namespace) -> dict:
    """The options that have the name of one of its arguments."""
    return {name: x for name, x in vars(options).items() if name in signature(function).parameters}


def _serve(options: argparse.Namespace) -> None:
    serve.serve(options.lab, options.port, not options.no_browser, options.folder.expanduser())


def _table(options: argparse.Namespace) -> None:
    if options.all:
        data = load_dataset(options.dataset or PAPER)
        if options.atom or options.n:
            raise InputError("--all writes every series for n = 30 to 70: give no atom or --n.")
        count = supplement.write_all(options.all, data, options.overwrite, options.unit)
        print(f"Wrote {count} files of data set {data.name} to {options.all}")
        print(SIGN_CONVENTION, file=sys.stderr)
        return
    if not options.series:
        raise InputError("Name an atom and a series, as in: rydexplore table Sr 1P1 --n 30:70")
    state = options.atom, options.series
    data = choose_dataset([State(options.atom, 50, options.series)], options.dataset)
    scan = supplement.scan(*state, options.n, data)
    if options.matrix:
        table = supplement.matrix_table(scan, int(options.matrix[1]), data, options.unit)
    elif options.polynomial:
        table = supplement.polynomial_table(scan, options.unit)
    else:
        if not scan.has_c6 and supplement.scan(*state, None, data).has_c6:
            scan.c6()  # C6 exists, but not for all of these n: refuse, and say for which
        every = supplement.scans(*state, options.n, data)
        table = supplement.joined_table(every, options.series, options.unit)
    print(table.to_csv(), end="")
    for note in (SIGN_CONVENTION, f"Data set {data.name}.", *scan.notes):
        print(note, file=sys.stderr)


def _fit(options: argparse.Namespace) -> None:
    fit = fit_levels(
        sys.stdin.buffer.read(MAX_BYTES + 1) if options.file == "-" else Path(options.file),
        n_range=options.n and (options.n[0], options.n[-1]),
        name=options.save.stem if options.save else "fitted",
        **_arguments_of(fit_levels, options),
    )
    print(fit, fit.table(), sep="\n\n")
    if options.save:
        fit.data.save(options.save, overwrite=options.overwrite)
        print(f"\nSaved {options.save}")


def _link(options: argparse.Namespace) -> None:
    from .explorer.sharing import binder
    from .explorer.view import links
    from .explorer.view.selection import Selection

    items = [tuple(word.split("=", 1)) for word in options.view if "=" in word]
    if words := [word for word in options.view if "=" not in word]:
        state = parse_state(" ".join(words))
        items = [("atom", state.isotope), ("series", state.series), ("n", state.n), *items]
    query = links.encode(links.strictly(links.apply(Selection(), items)))
    link = binder.own_link(query)
    if options.repo or (link and options.ref):
        repository = options.repo or os.environ.get("BINDER_REPO_URL", "")
        link = binder.link(query, repository, options.ref or "")
    if link and not options.server:
        print(binder.badge(link) if options.badge else link)
    elif options.badge or options.ref:
        raise InputError("A Binder link or badge needs --repo owner/name, and no --server.")
    else:
        server = options.server or links.DEFAULT_ADDRESS
        print(f"{re.split('[?#]', server)[0]}?{query}")  # without any token


def _sweep(options: argparse.Namespace) -> None:
    from .explorer.sweeps.saving import save_sweep

    path = save_sweep(path=options.file, **_arguments_of(save_sweep, options))
    print(f"Saved {path}, {path.stat().st_size / 1e6:.1f} MB")


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a pipe's own encoding may lack δ or ⁻¹
        stream.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except Question as question:
        print(f"rydexplore: {question.with_flags()}", file=sys.stderr)
        return 2
    except InputError as error:
        print(f"rydexplore: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
