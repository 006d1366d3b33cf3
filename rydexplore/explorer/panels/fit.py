"""Upload measured levels, see their fit, and use it everywhere."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ...fitting.levelfile import UNITS, read_levels
from .. import controls
from ..calls import PLOTS, RX, Call, Upload, evaluate
from ..files import FileBox
from ..panel import Panel, Plot, paragraphs
from ..selection import UPLOADED, Selection
from ..store import Store

EXAMPLE = RX.call("fit_levels", RX.get("EXAMPLE_LEVELS"), "Sr", "1S0")
FIELDS = {
    "atom": ("Atom", "The element of the levels. Empty takes the one selected above."),
    "series": ("Series", "Such as 1S0. Empty takes the file's, or else the one selected above."),
    "limit": ("Limit", "The ionization limit, in cm⁻¹. Empty takes the data set's."),
    "first": ("n from", "The lowest n to fit. Empty takes all."),
    "last": ("to", "The highest n to fit. Empty takes all."),
    "mass": ("Mass (u)", "The atomic mass, needed only for a new atom."),
}


def _fit(s: Selection) -> Call:
    """The uploaded fit, or else an example."""
    return s.upload.owner if s.upload and s.upload.name == "data" and s.upload.owner else EXAMPLE


def _text(s: Selection) -> str:
    fit = evaluate(_fit(s))
    if _fit(s) == EXAMPLE:
        lead = (
            "An example: the measured levels behind the paper's Sr ¹S₀. Choose a file with the "
            "columns n, energy and optionally uncertainty and series, or a saved data set."
        )
    else:
        lead = f"Your levels of {fit.title}. Every tab uses this fit while Data is “{UPLOADED}”."
    return paragraphs(lead, *fit.summary().splitlines(), *fit.notes)


class Form:
    """The upload controls. Nothing in the explorer changes unless a file is read and fitted."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.file: Upload | None = None
        self.base: Call | None = None  # the data set in use when the file was chosen
        self.text = {
            name: controls.named(widgets.Text(description=label), f"fit-{name}", help_text)
            for name, (label, help_text) in FIELDS.items()
        }
        units = [("auto", ""), *((unit, unit) for unit in UNITS)]
        self.unit = widgets.Dropdown(description="Unit", options=units)
        self.terms = widgets.Dropdown(description="Terms", options=(1, 2, 3), value=3)
        controls.named(
            self.unit, "fit-unit", "The unit of the energies; cm⁻¹ if the file has none."
        )
        controls.named(self.terms, "fit-terms", "How many of δ0, δ2 and δ4 to fit.")
        self.box = FileBox(self.receive)
        self.message = widgets.HTML().add_class("rx-fit-message")
        self.again = controls.button(
            "refit", "Refit", self.fit, "Fits the file with these settings."
        )
        self.save = controls.button(
            "save", "Save fit", self.download, "Downloads the data set with your fit."
        )
        store.subscribe(lambda s: setattr(self.save, "disabled", s.upload is None))
        self.again.disabled = True

    def widgets(self) -> list[Any]:
        return [
            self.box,
            *self.text.values(),
            self.unit,
            self.terms,
            self.again,
            self.save,
            self.message,
        ]

    def receive(self, name: str, content: bytes) -> None:
        self.file, self.base = Upload(name, content), self.store.selection.base_call
        self.again.disabled = False
        self.fit()

    def fit(self) -> None:
        if self.file is None:
            return
        try:
            self.store.show(self._with_file(self.file, self.store.selection))
            self.message.value = ""
        except Exception as error:
            self.message.value = paragraphs(
                f"Warning: {self.file.name} was not used. {self.store.explain(error)}"
            )

    def _with_file(self, file: Upload, s: Selection) -> Selection:
        s = replace(s, dataset=UPLOADED, whatif=())
        if file.name.lower().endswith(".toml"):
            s = replace(s, upload=RX.call("load_dataset", file))
            if not s.atoms():
                raise InputError("It has no level between n = 20 and 150.")
            return s
        atom, series = (self.text[name].value.strip() for name in ("atom", "series"))
        if not series:
            present = {
                row.term
                for row in read_levels(file.content, self.unit.value or None)[0]
                if row.term
            }
            series = str(present.pop()) if len(present) == 1 else s.series
        first, last = self._number("first"), self._number("last")
        fit = RX.call(
            "fit_levels",
            file,
            atom or s.atom,
            series,
            limit=self._number("limit"),
            unit=self.unit.value or None,
            n_range=(first or 1, last or 1000) if first or last else None,
            terms=self.terms.value,
            mass=self._number("mass"),
            dataset=self.base,
            name=UPLOADED,
        )
        atom, series = evaluate(fit).title.split()
        return replace(s, upload=fit.get("data"), atom=atom, series=series)

    def _number(self, name: str) -> float | None:
        text = self.text[name].value.strip()
        try:
            return float(text.replace(",", ".")) if text else None
        except ValueError:
            raise InputError(f"“{FIELDS[name][0]}” must be a number, not {text!r}.") from None

    def download(self) -> None:
        data = evaluate(self.store.selection.upload)
        self.box.offer("rydexplore-data.toml", data.to_toml().encode())


PANEL = Panel(
    "fit",
    "Your data",
    11,
    (
        Plot(
            "residuals",
            "Rydberg-Ritz fit",
            lambda s: PLOTS.call("fit", _fit(s)),
            uses=("atom", "series", "n", "dataset"),
        ),
    ),
    group="trust",
    controls=lambda store: Form(store).widgets(),
    aside=_text,
    lacks=lambda s: None,
)
