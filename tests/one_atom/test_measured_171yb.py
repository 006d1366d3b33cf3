"""¹⁷¹Yb S, F = 1/2, against measurement. docs/experiment.md has the source and the results.

Each entry is ν, the value, and for a g factor its error.
"""

import numpy as np
from pytest import approx

import rydexplore as rx

WAVENUMBERS = """
26.72:50289.539 27.53:50298.45485 27.72:50300.41147 28.53:50308.38457 28.72:50310.17
29.52:50317.32469 29.72:50318.96181 30.52:50325.40248 30.72:50326.91028 31.51:50332.72504
31.72:50334.11994 32.51:50339.3837 32.71:50340.67943 33.50:50345.45621 33.71:50346.66491
34.50:50351.00928 34.71:50352.1412 35.49:50356.1006 35.71:50357.16462 36.48:50360.77973
36.71:50361.78367 60.18:50412.91307 60.68:50413.41874 118.69:50435.42747 119.20:50435.4947
119.68:50435.55653 120.13:50435.61285
"""
G_FACTORS = """
30.52:2.7:0.16 30.72:0.03:0.02 35.71:0.06:0.02 40.45:2.54:0.14 40.70:0.13:0.02 50.34:2.44:0.13
50.69:0.25:0.05 60.18:2.42:0.13 60.68:0.38:0.04 69.95:2.21:0.12 70.67:0.54:0.03 70.92:2.13:0.12
71.67:0.57:0.04 71.89:2.15:0.12 72.66:0.57:0.04 72.87:2.07:0.11 73.66:0.66:0.04 73.84:2.01:0.11
74.65:0.78:0.04 107.68:0.67:0.03 108.68:0.67:0.03 109.67:0.7:0.04
"""
POLARIZABILITIES = """
27.53:18.1 28.53:37.1 29.52:161.5 30.52:-128.2 31.51:25.6 31.72:-63.4 32.51:-49.1 32.71:43.6
33.50:-40.9 33.71:58.5 34.50:-38.9 34.71:-45.7 35.49:-37.6 35.71:116.6 36.71:-274 37.71:3.2 38.71:44
39.71:71 40.70:97.1 41.70:122.5 42.70:155 43.70:186.8 44.70:225.8 58.21:-989.6 59.20:-1142
60.18:-1683 61.16:-2310 62.14:-3476 63.11:-7155 65.07:1911 66.05:11526 67.02:5747 68.00:4481
68.67:-6104 68.97:3832 69.67:-3192 69.95:3286 70.67:-2174 70.92:3662 71.67:-2016 71.89:3880
72.66:-1762
"""
MHZ_PER_WAVENUMBER = 29979.2458


def read(text):
    nu, *values = np.array([entry.split(":") for entry in text.split()], float).T
    return [rx.Level(f"171Yb {x} S F=1/2") for x in nu], *values


def test_the_levels():
    levels, measured = read(WAVENUMBERS)
    ours = np.abs([1e3 * x.frequency("171Yb 6 1S0") for x in levels])
    off = ours - MHZ_PER_WAVENUMBER * measured
    assert (np.sqrt(np.mean(off**2)), np.abs(off).max()) == approx((3.5, 8.5), abs=0.05)


def test_the_g_factors():
    levels, measured, error = read(G_FACTORS)
    assert np.abs(([x.lande for x in levels] - measured) / error).max() == approx(1.0, abs=0.05)


def test_the_polarizabilities():
    levels, measured = read(POLARIZABILITIES)
    ours = np.array([x.polarizability() for x in levels])
    assert ours[4] == approx(measured[5], rel=0.01) and ours[5] * measured[4] > 0  # interchanged?
    off = np.abs(np.delete(ours / measured - 1, [4, 5]))
    assert (np.median(off), off.max()) == approx((0.04, 0.17), abs=0.005)
