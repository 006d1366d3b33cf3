"""The names of states, as people write them."""

import re

import pytest
from cases import SERIES
from hypothesis import given, settings
from hypothesis import strategies as st
from mangling import mangled

import rydexplore as rx

SAMPLES = ["88Sr 5s50p ¹P₁", "Rb 70 S1/2", "Yb n=40 1D2", "$^{88}$Sr 5s50d $^3D_2$"]
SAMPLES += ["171Yb |54.28, L=0, F=1/2⟩", "87Sr 61 3S1 F=11/2", "174Yb 6s50s 3S1"]
RAISED = str.maketrans("123", "¹²³")
LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@pytest.mark.quick
@pytest.mark.parametrize(
    "text",
    ["Sr 50 1P1", "sr 5s50p ¹P₁", "88Sr 50 1p1", "⁸⁸Sr 50¹P₁", "Sr-88 50 1P1", "Sr88 5s50p 1P1"]
    + [
        "Sr50 1P1",
        "SR 50 ^1P_1",
        " strontium, 50, 1P1 ",
        "Sr n=50 1P1",
        "Sr 5s 50p 1P1",
        "Sr 50p 1P1",
    ]
    + ["$^{88}$Sr 5s50p $^1P_1$", "Sr 88 50 1P1", "Sr\t50\xa01P1"],
)
def test_spellings(text):
    assert rx.Pair(text).a == rx.State("Sr", 50, "1P1")


@pytest.mark.quick
@pytest.mark.parametrize(
    "text", ["Rb 72 S1/2", "Rb 72S1/2", "87Rb 72s ²S₁/₂", "Rb87 72S", "Rb 72 2S_{1/2}", "Rb 72S½"]
)
def test_alkali_spellings(text):
    assert rx.Pair(text).a == rx.State("Rb", 72, "S1/2")


def test_parity_marks_are_read():
    assert rx.Pair("Sr 50 1P°1").a == rx.Pair("Sr 50 1P1").a
    assert rx.Pair("Sr 50 3P*1").a == rx.Pair("Sr 50 3P1").a


@st.composite
def spelled_states(draw):
    """A state, and its name in any mixture of the styles that the manual allows."""
    (atom, series), n = draw(st.sampled_from(SERIES)), draw(st.integers(30, 50))
    spin, letter, j = re.fullmatch(r"(\d?)(\w)(.+)", series).groups()
    typeset = f"{spin.translate(RAISED)}{letter}{j.translate(LOWERED)}"
    latex = f"$^{spin or 2}{letter}_{{{j}}}$"
    words = [
        draw(st.sampled_from([atom, atom.lower(), atom.upper()])),
        draw(st.sampled_from([f"{n}", f"n={n}", f"n = {n}", f"{n}{letter.lower()}"])),
        draw(st.sampled_from([series, series.lower(), typeset, latex])),
    ]
    return rx.State(atom, n, series), draw(st.sampled_from([" ", ", ", "\t", "\xa0"])).join(words)


@settings(max_examples=200)
@given(spelled_states())
def test_every_mixture_of_styles_is_read(case):
    state, text = case
    assert rx.Pair(text).a == state


@settings(max_examples=500)
@given(mangled(SAMPLES))
def test_a_damaged_name_is_refused_or_names_a_state_that_reads_back(text):
    try:
        state = rx.Pair(text).a
    except rx.InputError as error:
        assert str(error)
    else:
        assert rx.Pair(str(state)).a == state
