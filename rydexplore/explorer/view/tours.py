"""A tour: a short list of views with titles, which a talk steps through."""

from dataclasses import replace

from ...common.errors import InputError
from .selection import Selection, View

MAX_VIEWS = 20
MAX_TITLE = 80  # characters, which fill the width of a projector

# The tours that come with rydexplore, as the title and the link of each view.
SHIPPED = {
    "introduction": {
        "A Rydberg atom is huge, and swells as n²": (
            "series=1S0&n=70&theta_deg=90&r=2&tab=atoms&zoom=clouds&controls=n+r"
        ),
        "Two of them interact as C6/R⁶, and C6 grows about as n¹¹": (
            "series=1S0&n=50&zoom=c6&scaled=0"
        ),
        "Nearby pairs of levels push: Sr attracts, and Ca repels": (
            "series=1S0&n=50&tab=atoms&zoom=pair-levels&controls=atom+n"
        ),
        "Where two pairs meet, C6 has a pole: a Förster resonance": (
            "atom=Rb&series=D5/2&n=44&tab=resonances&zoom=defect"
        ),
        "A cloud that is not round makes the angle matter": (
            "series=1P1&n=50&theta_deg=45&zoom=composition"
        ),
        "Close in, C6/R⁶ fails": "series=3S1&n=61&zoom=potential",
        "The blockade: the shift takes the pair out of the laser's reach": (
            "series=3S1&n=61&r=7&tab=blockade&zoom=ladder"
        ),
        "Blockaded atoms share one excitation, and oscillate √2 times faster": (
            "series=3S1&n=61&r=5&tab=blockade&zoom=rabi"
        ),
    }
}


def view_of(selection: Selection, title: str) -> View:
    title = " ".join(title.split())
    if not 0 < len(title) <= MAX_TITLE:
        raise InputError(f"A view needs a title, of up to {MAX_TITLE} characters.")
    return View(title, replace(selection, tour=(), step=0))


def with_views(selection: Selection, views: list[View]) -> Selection:
    """The step stays with its view, if that is still there."""
    if len(views) > MAX_VIEWS:
        raise InputError(f"A tour holds up to {MAX_VIEWS} views.")
    on_show = selection.tour[selection.step - 1] if selection.step else None
    step = next((i for i, view in enumerate(views, start=1) if view is on_show), 0)
    return replace(selection, tour=tuple(views), step=step)


def at_step(selection: Selection, step: int) -> Selection:
    """That view of the tour, or the nearest. Beside one of built-in data, fits are switched off."""
    if not selection.tour:
        raise InputError("There is no tour yet. Share → Tour adds the view on show to one.")
    step = min(max(step, 1), len(selection.tour))
    view = selection.tour[step - 1].selection
    if not view.fits:
        view = replace(view, fits=selection.fits, use_fits=not selection.fits)
    return replace(view, tour=selection.tour, step=step)
