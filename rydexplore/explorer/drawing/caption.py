"""The settings behind a saved figure, in words. Its title names the atoms and their series."""

from collections.abc import Sequence

from ...text import fraction
from ..inputs import lab
from ..panel import Plot
from ..panels import PANELS
from ..view.selection import Selection, level_symbol


def settings(s: Selection, plots: Sequence[Plot], swept: str = "") -> str:
    """Every one that these plots depend on, except the one that is `swept`."""
    used = {name for plot in plots for name in plot.uses} - {swept, *PANELS[s.tab].idle}
    texts = {
        "n": f"{level_symbol(s.series)} = {s.n:g}",
        "K": f"K = {fraction(s.K)}",
        "omega": f"Ω = {fraction(s.omega)}",
        "channel": f"intermediate pair {s.channel}",
        "theta_deg": f"θ = {s.theta_deg:.10g}°",
        "m1": f"M1 = {fraction(s.m1)}",
        "m2": f"M2 = {fraction(s.m2)}",
        "efield": f"E = {s.efield:.10g} V/cm",
        "bfield": f"B = {s.bfield:.10g} G",
        "rabi_mhz": f"Rabi frequency {s.rabi_mhz:.10g} MHz",
        "detuning_mhz": f"Δ = {s.detuning_mhz:.10g} MHz",
        "hold": f"same {'laser power' if s.hold == 'power' else 'Rabi frequency'} at each n",
        "temperature": f"{s.temperature:.10g} K",
        "noise_mhz": f"noise {s.noise_mhz:.10g} MHz",
        "stray_mv_cm": f"stray field {s.stray_mv_cm:.10g} mV/cm",
        "spread_um": f"spread of R {s.spread_um:.10g} µm",
    }
    parts = [text.replace("-", "−") for name, text in texts.items() if name in used]
    if "r" in used and (s.r or "rabi_mhz" in used):  # without a laser, the title has the usual R
        parts.append(f"R = {lab.distance(s):.10g} µm")
    if s.atom2 and used & {"K", "m2"}:
        parts.append(f"atom 2 at {level_symbol(s.series2)} = {s.n2:g}")
        parts += [f"ab {'+' if s.symmetry > 0 else '−'} ba"] if s.exchanges else []
    if any(x.call(s) != x.call(s.changed(quadrupole=not s.quadrupole)) for x in plots):
        parts.append("every multipole" if s.quadrupole else "dipoles only")
    parts.append(f"data set {s.base.name}")
    parts += [f"δ0 of {atom} {series} set to {delta0:.10g}" for atom, series, delta0 in s.changes]
    return ", ".join(parts)
