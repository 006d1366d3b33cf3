"""The tabs in the laboratory: what they say, and what they show before they are complete."""

import threading
import time
import weakref

from driving import until
from handling import drawn, find, frames, readout

import rydexplore as rx
from rydexplore.common import cache
from rydexplore.common.progress import checkpoint
from rydexplore.explorer.panels import fields
from rydexplore.explorer.view import worker
from rydexplore.explorer.view.calls import evaluate, made_by
from rydexplore.explorer.view.store import SCREEN
from rydexplore.two_atoms.driven.lines import PairLines


def test_the_readout_gives_d_or_says_why_not():
    explorer = rx.explore("Sr 50 1S0", tab="blockade", r=4.5)
    d = rx.Pair("Sr 50 1S0").in_fields().drive(1).double_excitation(4.5)
    assert f"D = {d:.2f}  of the time with both excited, at R = 4.5 µm" in readout(explorer)
    shift = 1e3 * rx.Pair("Sr 50 1S0").potential(4.5).shift
    assert f"Shift −{-shift:.3f} ± 0.033 MHz  at 4.5 µm" in readout(explorer)
    explorer.set(r=1.5)
    assert "D is unknown" in readout(explorer) and "sweep through zero" in readout(explorer)


def test_a_radius_that_has_not_converged_is_given_as_rough():
    explorer = rx.explore("Li 61 D3/2", tab="fields", theta_deg=45)
    assert "Blockade radius ≈ 9.5 µm" in readout(explorer) and "only rough" in readout(explorer)
    assert "≈" not in readout(rx.explore("Sr 50 1S0", tab="fields"))


def test_a_first_picture_comes_before_the_check_and_says_so(monkeypatch):
    explorer, released = rx.explore("Sr 45 1S0", tab="blockade"), threading.Event()
    explorer.wait()
    again = PairLines.again
    monkeypatch.setattr(PairLines, "again", lambda *x: released.wait(60) and again(*x))
    explorer.set(n=48, bfield=1.5)
    canvas = find(explorer, "plot-excitation")
    until(lambda: canvas.work.mark() or "png" in canvas.frame)  # as a kernel would
    first = canvas.frame
    released.set()
    assert first["busy"] and first["png"] and "not been checked" in " ".join(first["notes"])
    assert drawn(explorer) and "not been checked" not in " ".join(canvas.frame["notes"])


def test_fields_can_have_dipoles_only():
    explorer = rx.explore("Rb 36 P1/2", tab="fields")
    whole = frames(explorer)["curves"]["png"]
    find(explorer, "quadrupole").value = True
    assert frames(explorer)["curves"]["png"] != whole and "quadrupole=False" in explorer.code()


def test_slow_work_goes_on_while_the_drawing_waits_for_it():
    done, work = threading.Event(), worker.Deferred(lambda: None, lambda error: None)
    work.slow = True
    with SCREEN:
        work.request((made_by(lambda: checkpoint() or done.set()),), lambda: None)
        work.settle(time.monotonic())
        assert done.wait(60)


def test_only_the_last_views_keep_their_bases_in_fields(monkeypatch):
    monkeypatch.setattr(cache, "MEASURE_EVERY", 0)
    explorer, made = rx.explore("Rb 50 S1/2", tab="fields"), []
    for bfield in range(1, 8):
        explorer.set(bfield=bfield)
        explorer.wait()
        (call,) = fields.PANEL.plots[0].call(explorer._store.selection).inputs()
        made.append(weakref.ref(evaluate(call)))
    assert made[0]() is made[1]() is None and made[-1]() is not None
