"""What the explorer shows, for views that cover every plot. Run, it prints them as JSON.

A picture is pinned by where its lines lie and not by its pixels, which change with Matplotlib.
"""

import json

import numpy as np
from handling import find, frames

import rydexplore as rx

YB = "atom=171Yb&series=S+F%3D1/2&n=54.28"
VIEWS = [
    "",
    "series=3P1&n=40",  # the frame of its potential moves in
    "series=3P1&n=36&zoom=composition",
    "series=1P1&K=2&omega=1&scale=log&pin=series:1S0,n:48",
    "series=3S1&n=61&zoom=potential&frame=potential+2.2+3+-1200+-800",
    "atom=Ca&series=3P2",
    "atom=Yb&series=1S0&n=60&tab=channels",
    "series=3D2&n=38&tab=resonances",
    "series=1D2&tab=quadrupole",
    "atom=Rb&series=S1/2&n=43&tab=levels&efield=1",
    f"{YB}&tab=blockade&bfield=5&theta=90",
    "series=1P1&tab=blockade&zoom=zeeman&theta=90&field=400&r=2.4",
    "atom=Rb&series=D3/2&n=59&tab=fields&efield=0.02&theta=45",
    "series=1S0&tab=fields&zoom=radius&bfield=3",
    "series=1S0&n=40&tab=compare",
    "atom=Rb&series=S1/2&n=68&atom2=Cs&series2=S1/2&n2=67&tab=unlike",
    "series=3P1&n=35&tab=whatif&whatif=Sr+3S1+3.3705",
    "tab=fit",
    "series=1D2&n=60&theta=30&r=1.5&channel=2&tab=atoms",
]


def _places(ax):
    """The centre and the extent of each line or set of lines, in fractions of the axes."""
    lines = [x.get_xydata() for x in ax.lines if x.get_label()]
    segments = [x.get_segments() for x in ax.collections if hasattr(x, "get_segments")]
    for points in (*lines, *(np.concatenate(x) for x in segments if x)):
        seen = (ax.transData + ax.transAxes.inverted()).transform(points)
        if len(seen := seen[(np.abs(seen - 0.5) <= 0.501).all(axis=1)]):
            yield from np.round([*seen.mean(axis=0), *seen.std(axis=0)], 4).tolist()


def shown(link):
    explorer = rx.explore(link=link)
    every, said = frames(explorer), find(explorer, "readout").value
    words = [*(card["text"] for card in said["cards"]), said["warning"], *said["details"]]
    places = []
    for name, frame in every.items():
        words += [frame["alt"], *frame["notes"]]
        for ax in find(explorer, f"plot-{name}")._painter.figure.axes:
            places += _places(ax)
    return {"words": words, "places": places}


if __name__ == "__main__":
    lines = (f"{json.dumps(x)}: {json.dumps(shown(x), ensure_ascii=False)}" for x in VIEWS)
    print("{\n" + ",\n".join(lines) + "\n}")
