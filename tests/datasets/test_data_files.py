"""Whatever the readers are given, only `InputError` comes out."""

import dataclasses
import random
from contextlib import suppress
from pathlib import Path

import pytest
from test_level_files import WITH_ERRORS, WITHOUT_ERRORS

import rydexplore as rx
from rydexplore.explorer.view import links

DATA = 'format = 1\nname = "x"\nbased_on = "2012"\n[atoms.Sr.series.1S0]\nlowest = 14\n'
PIECES = [*"0123456789 \t\n.,;:=&%+-/|()[]{}\"'#\\^_$e*²₁⟩½٣\0é", "nan", "inf", "1e308", "1e-320"]
PIECES += ["9" * 400, "9" * 5000, "[" * 50, ".a" * 50, " " * 300, "true", "[]", "{}", "1979-05-27"]


def mangled(samples, seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        text = chance.choice(samples)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text) + 1)
            start = chance.randrange(len(text) + 1)
            piece = chance.choice([*PIECES, "", text[start : start + chance.randrange(30)]])
            text = text[:at] + piece + text[at + chance.choice([0, 0, 1, 1, 4]) :]
        yield text


def survivors(read, samples, count):
    total = 0
    for text in mangled(samples, 9, count):
        with suppress(rx.InputError):
            read(text)
            total += 1
    return total


def test_states():
    samples = ["88Sr 5s50p ¹P₁", "Rb 70 S1/2", "Yb n=40 1D2", "$^{88}$Sr 5s50d $^3D_2$"]
    samples += ["171Yb |54.28, L=0, F=1/2⟩", "87Sr 61 3S1 F=11/2", "174Yb 6s50s 3S1"]
    assert survivors(rx.Pair, samples, 3000) > 50


def test_links():
    samples = [
        "v=1&atom=Sr&series=3P1&n=36&K=1&omega=0&theta_deg=30&m1=0&atom2=Rb&series2=S1/2&n2=37",
        "whatif=Sr+3S1+3.3705&vary=Sr+3S1&rmin=1&rmax=9.5&pin=atom:Rb,series:S1/2,n:70&tab=fit",
        "atom=171Yb&series=S+F%3D1/2&n=54.28&tab=fields&efield=0.1&bfield=5&m1=1/2&zoom=curves",
        "https://example.org/v2/gh/a/b/c?urlpath=voila%2Frender%2Fx.ipynb%3Fn%3D50%26field%3D2",
    ]
    assert survivors(lambda text: links.encode(links.decode(text)[0]), samples, 1500) == 1500


@pytest.mark.exhaustive
def test_level_files():
    plain = rx.EXAMPLE_LEVELS.read_text()
    samples = [plain, plain.replace(",", " "), plain.replace(",0.001", "(10)").replace(",", ";")]
    samples += [*WITH_ERRORS.values(), *WITHOUT_ERRORS.values()]
    assert survivors(lambda text: rx.fit_levels(text.encode(), "Sr", "1S0"), samples, 1500) > 100


def test_data_files():
    ytterbium = rx.load_dataset("multichannel")
    samples = [
        DATA + "ritz = [3.2, 0.1]\nuncertainties = [0.01, 0.1]\nfitted = [15, 40]\n",
        DATA
        + "ritz = [3.2]\ncovariance = [[1e-8]]\nsources = ['a']\n[atoms.Ca]\nrydberg = 109736\n",
        DATA + "ritz = [3.2]\nperturber = {strength = 1e-4, uncertainty = 1e-5, position = 0.1}\n",
        DATA + "defects = [3.2, 3.2, 3.21]\nestimate = 'rough'\n",
        dataclasses.replace(ytterbium, name="x", based_on=None, atoms=(ytterbium["Yb"],)).to_toml(),
        Path(__file__)
        .with_name("format-1.toml")
        .read_text("utf-8")
        .split("[atoms.Sr.series.1D2")[0],
    ]
    assert survivors(lambda text: rx.load_dataset(text.encode()), samples, 2500) > 50


@pytest.mark.parametrize(
    "tail, message",
    [
        ("ritz = [3.2" + ", 0.001" * 8000 + "]", "limit is 20"),
        ("a" + ".a" * 30_000 + " = 1", "dotted key"),
        ("[a" + '."a"' * 15_000 + "]", "dotted key"),
        ("ritz = " + "[" * 20_000, "nests brackets"),
        ("ritz = " + "{a=" * 20_000, "nests brackets"),
        (f"ritz = [{'9' * 400}]", "100 characters"),
        (f"ritz = [{'9' * 5000}]", "100 characters"),
        (f"ritz = [3.2]\nfitted = [1, {'9' * 90}]", "over 30 digits"),
        ("ritz = [3.2]\n" + "".join(f"[atoms.Ca.series.x{i}]\n" for i in range(301)), "300 series"),
    ],
    ids=lambda text: text[:20],
)
def test_data_files_beyond_the_limits(tail, message):
    with pytest.raises(rx.InputError, match=message):
        rx.load_dataset((DATA + tail).encode())


def test_text_in_quotes_and_comments_has_no_limit():
    odd = "[" * 50 + "a." * 50 + "9" * 200
    text = f"{DATA}ritz = [3.2] # {odd}\nestimate = '''{odd}\n'{odd}'''\nsources = [\"\\\"{odd}\"]"
    assert rx.load_dataset(text.encode()).series("Sr", "1S0").sources == ('"' + odd,)


def test_a_level_row_beyond_the_limit():
    with pytest.raises(rx.InputError, match="Line 2 is longer than 2000"):
        rx.fit_levels(b"n energy\n14" + b" " * 60_000 + b"44979.454", "Sr", "1S0")


def test_huge_numbers_in_a_call():
    for call in (lambda x: rx.State("Sr", x, "1S0"), rx.Pair("Sr 50 1P1").c6, rx.Pair):
        with pytest.raises(rx.InputError, match="over 30 digits"):
            call(10**5000)
