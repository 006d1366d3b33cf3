"""The paper's figures, as links: with its data, and with dipoles only."""

_FIGURES = {
    "Fig. 1: channels": "series=1P1&n=50&K=2&omega=0&tab=channels",
    "Fig. 2: potential": "series=1P1&n=50&K=2&omega=0&zoom=potential&scale=linear&rmin=0.8&rmax=3",
    "Fig. 3: critical radius": "series=1P1&n=50&K=2&omega=1&tab=quadrupole&zoom=critical",
    "Fig. 4: S states": "series=1S0&n=50&tab=compare&zoom=s-states",
    "Fig. 5: angle, ³S₁": "series=3S1&n=50&theta_deg=45&zoom=composition",
    "Fig. 5: angle, ¹P₁": "series=1P1&n=50&theta_deg=45&zoom=composition",
    "Fig. 6: every series": "series=1S0&n=40&tab=compare&zoom=all-series",
    "Fig. 7: Förster resonance": "series=3P1&n=36&K=2&omega=2&tab=resonances",
}
PRESETS = {title: f"v=2&dataset=2012&quadrupole=0&{view}" for title, view in _FIGURES.items()}
