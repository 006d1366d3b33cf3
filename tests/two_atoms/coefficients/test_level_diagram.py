"""The level diagram, against the channels and the levels of one atom. Its sentence must be true."""

import re

import numpy as np
import pytest
from cases import paper_pair, plain_c6
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rydexplore as rx

pytestmark = pytest.mark.quick

SERIES = [
    "Sr {} 1S0",
    "Sr {} 3S1",
    "Sr {} 1P1",
    "Sr {} 3D2",
    "Yb {} 1S0",
    "Rb {} D5/2",
    "Cs {} P3/2",
]


def check(pair, K=None, omega=None):
    diagram, c6 = pair.level_diagram(K, omega), plain_c6(pair, K, omega)
    assert diagram.push_up + diagram.push_down == approx(c6, rel=1e-8, abs=1e-9 * diagram.push_up)
    matters = np.abs(diagram.contribution) > 1e-9 * abs(diagram.contribution[0])
    assert (diagram.contribution * diagram.defect < 0)[matters].all()  # levels repel
    if "not defined" in diagram.explanation:
        assert "C6 = " not in pair._repr_html_() or (K, omega) != (None, None)
        return
    side, leader, way = re.match(
        r"The pairs (\w+), led by (.*), push this state (\w+)", diagram.explanation
    ).groups()
    assert (side, way) == (("below", "up") if c6 > 0 else ("above", "down"))
    assert ("repulsive" if c6 > 0 else "attractive") in diagram.explanation
    assert leader == diagram.names[np.argmax(np.sign(c6) * diagram.contribution)]
    low, high = pair.c6_interval(K, omega) or (0, 0)
    assert ("in doubt" in diagram.explanation) == (low < 0 < high)
    assert ("C3" in diagram.explanation) == bool(pair.c3(K, omega))


@settings(max_examples=40)
@given(st.sampled_from(SERIES), st.integers(30, 90), st.integers(0, 2), st.data())
def test_the_pushes_add_up_to_c6_and_the_sentence_is_true(series, n, apart, data):
    symmetry = data.draw(st.sampled_from([1, -1]))
    pair = paper_pair(series.format(n), series.format(n + apart), symmetry=symmetry)
    check(pair, *data.draw(st.sampled_from(pair.labels)))


@pytest.mark.parametrize(
    "states", [("Sr 50 1S0", "Sr 50 1P1"), ("Rb 60 S1/2", "Cs 60 D5/2"), ("171Yb 54.28 S F=1/2",)]
)
def test_so_it_is_for_unlike_pairs_and_isotopes(states):
    check(rx.Pair(*states))


def test_like_atoms_have_the_channels_of_the_table():
    pair = paper_pair("Sr 61 3S1")
    diagram, channels = pair.level_diagram(1, 0), pair.channels(1, 0)
    assert diagram.names == channels.names[:40]
    assert diagram.contribution == approx(channels.contribution[:40])
    assert diagram.defect == approx(channels.defect[:40])


def test_both_orders_of_a_pair_are_one_level_since_alone_one_may_pull():
    pair = paper_pair("Rb 60 S1/2", "Rb 61 S1/2", symmetry=-1)
    diagram, channels = pair.level_diagram(), pair.channels()
    assert (channels.contribution * channels.defect > 0)[:40].any()
    for name, part in list(zip(diagram.names, diagram.contribution))[:8]:
        orders = {name, " + ".join(reversed(name.split(" + ")))}
        assert part == approx(channels.contribution[np.isin(channels.names, list(orders))].sum())


def test_each_transition_is_that_of_its_own_atom():
    starts = "Rb 60 S1/2", "Cs 58 D5/2"
    diagram = paper_pair(*starts).level_diagram()
    for name, frequencies in zip(diagram.names, diagram.transitions):
        own = [rx.Level(start).frequency(end) for start, end in zip(starts, name.split(" + "))]
        assert frequencies == approx(own)


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ("Sr 36 3P1", "36 ³S₁ + 37 ³S₁ lies only 1.4 MHz away"),
        ("Sr 38 3P1", "which is within its error"),
        ("Yb 50 1S0", "only 41 % harder"),
        ("Sr 50 1S0", "down 24 times as hard"),
    ],
)
def test_the_sentence_tells_resonance_and_cancellation(state, words):
    pair = paper_pair(state)
    assert words in pair.level_diagram().explanation
    check(pair)
