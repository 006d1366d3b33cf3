import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import rydexplore as rx
from rydexplore.common.text import rounded

pytestmark = pytest.mark.quick


def test_numpy_numbers_and_fractions():
    pair = rx.Pair(rx.State("Sr", np.int16(50), "1P1"))
    assert type(pair.a.n) is int and hash(pair.a) == hash(rx.State("sr", 50.0, "¹P₁"))
    assert pair.c6(np.int64(2), np.uint8(0)) == pair.c6(2, 0)
    assert rx.Pair("Rb 60 S").mean_c6(np.float32(0), Fraction(1, 2), -0.5) > 0


PAIR = rx.Pair("Sr 50 1P1")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: rx.Pair("Sr 50 3S0"), "does not exist. Use 3S1"),
        (lambda: rx.Pair("Sr 50 3P"), "3P0 or 3P1 or 3P2"),
        (lambda: rx.Pair("Sr 50 S1/2"), "Sr has 1S0, 1P1"),
        (lambda: rx.Pair("Sr 5s50d 1P1"), "p electron"),
        (lambda: rx.Pair("Sr 4s50p 1P1"), "no inner 4s"),
        (lambda: rx.Pair("Xx 50 1S0"), "Unknown atom.*Sr, Ca, Yb"),
        (lambda: rx.Pair("Ba 50 1S0"), "has no Ba"),
        (lambda: rx.Pair("⁸⁵Sr 50 1S0"), "85Sr is not modelled.*88Sr"),
        (lambda: rx.Pair("87Sr 50 1S0", dataset="2012"), "no 87Sr. Use 'multichannel'"),
        (lambda: rx.Pair("171Yb 50 3S1"), "F=1/2.*F=3/2"),
        (lambda: rx.Pair("Sr 61 3S1 mJ=0"), "m1.*m2"),
        (lambda: rx.Pair("Rb 60S1/2 + Rb 61S1/2"), "argument"),
        (lambda: rx.Pair("173Yb 50 1S0"), "174Yb.*171Yb"),
        (lambda: rx.Pair("Sr 50.5 1S0"), "whole number from 20 to 150"),
        (lambda: rx.Pair("Sr 151 1S0"), "20 to 150"),
        (lambda: rx.Pair("Sr 19 1S0"), "20 to 150"),
        (lambda: rx.Pair("Ca 60 1D2"), "Use n = 20 to 51"),
        (lambda: rx.Pair("Sr 20 1P1").c6(), "¹D₂ from n = 20.*Use n = 22 to 150"),
        (lambda: rx.Pair(""), "Sr 50 1P1"),
        (lambda: rx.Pair(None), "Sr 50 1P1"),
        (lambda: rx.State("Sr", float("nan"), "1S0"), "whole number"),
        (lambda: rx.State("Sr", True, "1S0"), "whole number"),
        (lambda: rx.Pair("Sr 50 1S0", dataset="1999"), "'2012' or '2025'"),
        (lambda: rx.Pair("Sr 50 1S0", symmetry=0), "Use 1, -1"),
        (lambda: PAIR.c6(K=3), "Use 0, 1, 2"),
        (lambda: PAIR.c6(K=1, omega=2), "Use -1, 0, 1"),
        (lambda: PAIR.c6(K="2"), "finite number"),
        (lambda: PAIR.c6(unit="furlong"), "'au'"),
        (lambda: PAIR.composition(0.1, m1=2), "M1.*Use -1, 0, 1"),
        (lambda: PAIR.mean_c6([0, np.nan]), "finite"),
        (lambda: PAIR.c6_matrix(theta=np.inf), "finite"),
        (lambda: PAIR.potential(0), "from 0.001"),
        (lambda: PAIR.potential([1, -1]), "from 0.001"),
        (lambda: PAIR.potential([2, np.nan]), "finite"),
        (lambda: PAIR.potential([]), "1 to 20000"),
        (lambda: PAIR.potential("far"), "real number"),
        (lambda: PAIR.potential(np.linspace(1, 2, 6000)), "up to 5000"),
        (lambda: PAIR.potential(2, basis_size=10**6), "50 to 10000"),
        (lambda: PAIR.composition(np.zeros(10**6)), "1 to 20000"),
        (lambda: PAIR.scan(range(10**12)), "1 to 20000"),
        (lambda: PAIR.scan([50, 40]), "must rise"),
        (lambda: PAIR.in_fields().drive(0), "Rabi"),
        (lambda: PAIR.in_fields(bfield=np.nan), "finite"),
        (lambda: PAIR.eigenstates("C4"), "'C6'"),
        (lambda: rx.load_dataset().with_defect("Ca", "1D2", delta0=1), "no δ0"),
        (lambda: rx.load_dataset().with_defect("Sr", "1S0", delta0=40), "bound levels"),
    ],
)
def test_errors_say_what_would_work(call, message):
    with pytest.raises(rx.InputError, match=message) as caught:
        call()
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(
    "value, error, text",
    [(24.56, 4.9, "25 ± 5"), (1.73931, 0.0204, "1.739 ± 0.020"), (-330.2, 720, "−300 ± 700")]
    + [
        (7.14284, 1e-6, "7.143 ± 0.001"),
        (-0.004, 0.9, "0.0 ± 0.9"),
        (3.7e-7, None, "3.700 × 10⁻⁷"),
    ],
)
def test_rounding_to_the_uncertainty(value, error, text):
    assert rounded(value, error) == text


def test_the_physics_loads_no_plotting_and_no_scipy_for_c6():
    code = (
        "import sys, rydexplore as rx; rx.Pair('Sr 50 3D3').c6();"
        "print([m for m in ('matplotlib', 'ipywidgets', 'scipy') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_an_angle_in_degrees_gets_a_warning():
    for call in (PAIR.mean_c6, PAIR.composition, PAIR.c6_matrix, lambda x: PAIR.in_fields(theta=x)):
        with pytest.warns(UserWarning, match="radians"):
            call(90)


def test_the_sign_convention_is_stated_with_the_numbers():
    assert "positive is repulsive" in repr(PAIR.scan([50, 51])) and "ARC" in rx.Pair.c6.__doc__


def test_the_unit_of_pulse_simulators():
    assert PAIR.c6(unit="rad/us") == pytest.approx(2 * np.pi * PAIR.c6(unit="MHz"))


def test_a_ket_may_end_with_its_sublevel():
    level = rx.Level("|171Yb:60.18,L=0,F=0.5,0.5>")
    assert level.energy == rx.Level("171Yb 60.18 S F=1/2").energy
    lower = rx.Level("|171Yb:60.18,L=0,F=0.5,-0.5>")
    assert lower.shift(bfield=1) == level.shift(-0.5, bfield=1) != level.shift(bfield=1)
    with pytest.raises(rx.InputError, match="cannot be 1.5"):
        rx.Level("|171Yb:60.18,L=0,F=0.5,1.5>")
    with pytest.raises(rx.InputError, match="as m1 and m2"):
        rx.Pair("|171Yb:60.18,L=0,F=0.5,0.5>")


def test_a_field_given_as_a_vector():
    with pytest.raises(rx.InputError, match="not a vector: it lies along the z axis.*For a scan"):
        rx.Pair("Rb 70 S1/2").in_fields(bfield=[0, 0, 10])


def test_huge_numbers_in_a_call():
    for call in (lambda x: rx.State("Sr", x, "1S0"), rx.Pair("Sr 50 1P1").c6, rx.Pair):
        with pytest.raises(rx.InputError, match="over 30 digits"):
            call(10**5000)


@pytest.mark.quick
def test_a_plot_or_a_flag_of_the_wrong_kind_names_the_cause():
    import matplotlib.pyplot as plt

    pair = rx.Pair("Sr 40 1S0")
    lab = pair.in_fields()
    for call, cause in [
        (lambda: rx.plots.gate_scan(lab.gate(5)), r"take a Gate as scan.*lab\.gate_scan\(\)"),
        (lambda: rx.plots.atoms(pair), r"take a Pair as result.*pair\.atoms\(\)"),
        (lambda: rx.plots.populations(lab.drive()), r"drive\.populations\(\)"),
        (lambda: rx.plots.compare_series([pair]), "as scans"),
        (lambda: rx.plots.c6_vs_n(pair.scan(), others=[pair.scan()]), r"\(scan, K, omega\)"),
        (lambda: rx.plots.channels(pair.channels(), ax=plt.figure()), "take a Figure as ax"),
        (lambda: lab.drive(1, "False"), "quadrupole must be True or False, not 'False'"),
        (lambda: pair.potential(5, quadrupole="no"), "True or False"),
        (lambda: rx.load_dataset().save("x.toml", overwrite="False"), "True or False"),
    ]:
        with pytest.raises(rx.InputError, match=cause):
            call()
