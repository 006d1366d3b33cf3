"""The line of results above the plots, and the sketch of the two atoms."""

import math

import anywidget
import traitlets

from ..files import script
from .headline import Statement


class Readout(anywidget.AnyWidget):
    _esm = script("readout")
    value = traitlets.Dict().tag(sync=True)

    def show(self, statement: Statement, busy: bool = False) -> None:
        self.value = statement.as_json() | {"busy": busy}


def sketch(theta_deg: float) -> str:
    """The laboratory axis, the two atoms and the angle between, as SVG."""
    x = math.sin(math.radians(theta_deg))
    y = -math.cos(math.radians(theta_deg))
    atoms = "".join(
        f'<circle cx="{k * x:.1f}" cy="{k * y:.1f}" r="8" fill="#0072b2"/>'
        f'<text x="{k * x:.1f}" y="{k * y + 4:.1f}" fill="#fff" font-size="11">{label}</text>'
        for k, label in ((-27, 1), (27, 2))
    )
    # The letter stands inside the angle once there is room, and across the axis until then.
    half = math.radians(theta_deg / 2)
    left, top = (23 * math.sin(half), 4 - 21 * math.cos(half)) if theta_deg >= 80 else (-14, -8)
    return (
        '<svg viewBox="-42 -48 84 86" role="img" text-anchor="middle" font-size="14" '
        f'aria-label="Two atoms on a line at {theta_deg:g} degrees to the laboratory axis z">'
        '<g stroke="currentColor" fill="none"><path d="M0 38V-46m-4 7l4-7l4 7"/>'
        f'<path d="M{-27 * x:.1f} {-27 * y:.1f}L{27 * x:.1f} {27 * y:.1f}" stroke-width="2"/>'
        f'<path d="M0 -13A13 13 0 0 1 {13 * x:.1f} {13 * y:.1f}" '
        'stroke="#d55e00" stroke-width="2.5"/>'
        f'</g>{atoms}<text x="-13" y="-37" fill="currentColor">z</text>'
        f'<text x="{left:.1f}" y="{top:.1f}" fill="#d55e00" font-weight="bold">θ</text></svg>'
    )
