"""The form that takes measured levels or a saved data set, and puts them to use."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ...common.errors import InputError
from ...common.notes import Kind
from ...datasets.sets import BUILT_IN, MULTICHANNEL, NEWEST, parse_atom
from ...fitting.energies import MEDIA
from ...fitting.files.cells import LENGTHS, UNITS
from ...fitting.files.grid import read_grid
from ...fitting.question import Question
from ...one_atom.terms import parse_term
from ..files import FileBox
from ..panel import paragraphs
from ..view import fits
from ..view.calls import RX, Call, Upload, evaluate
from ..view.selection import Selection
from ..view.store import Store
from . import controls
from .fitlist import FitList
from .preview import Preview

TEXTS = {
    "atom": ("Atom", "The element of the levels. Empty takes the one selected above."),
    "series": ("Series", "Such as 1S0. Empty takes the file's, or the one on show if it fits."),
    "limit": ("Limit", "The ionization limit, in cm⁻¹. Empty takes the file's or the data set's."),
    "first": ("n from", "The lowest n to fit. Empty takes all."),
    "last": ("to", "The highest n to fit. Empty takes all."),
    "exclude": ("without", "Levels to leave out, by their n, such as 26 31."),
    "lower": ("Lower level", "The energy of the level that the transitions start from, in cm⁻¹."),
    "mass": ("Mass (u)", "The atomic mass, needed only for a new atom."),
}
MENUS = {
    "unit": ("Unit", ["auto", *UNITS, *LENGTHS], "The unit of the values, if the file has none."),
    "terms": ("Terms", [3, 2, 1], "How many of δ0, δ2 and δ4 to fit."),
    "medium": ("In", ["?", *MEDIA], "Whether the wavelengths are those in vacuum or in air."),
    "sheet": ("Sheet", ["?"], "The sheet, or the LaTeX table, that holds the levels."),
    "only": ("Only rows with", ["?"], "Uses only the rows that have this entry."),
}
ASKED = ("lower", "medium", "sheet", "only")  # hidden until the file raises the question
NAMING = ("atom", "series")  # once a file is fitted, what is typed here is for the next file
ADVICE = {  # how to answer a question about each option of `fit_levels`
    "columns": "choose in the menus above the columns",
    "exclude": "type its n after “without”",
    "n_range": "fill in “n from” and “to”",
    **{
        name: f"fill in “{TEXTS[name][0]}”" for name in ("atom", "series", "limit", "lower", "mass")
    },
    **{name: f"choose in the menu “{label}”" for name, (label, *_) in MENUS.items()},
}


class Form:
    """Nothing in the explorer changes unless the levels are read and fitted.

    The settings belong to one file. While that is open, each change fits it again. The next file
    finds them empty, except for what has been typed since the last one was closed.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.levels: Upload | str | None = None  # the file that is open, or pasted text
        self.entry: fits.OwnData | None = None  # what it has put in the list
        self.fields: dict[str, Any] = {}
        for name, (label, help_text) in TEXTS.items():
            self._add(name, widgets.Text(description=label, continuous_update=False), help_text)
        for name, (label, options, help_text) in MENUS.items():
            self._add(name, widgets.Dropdown(description=label, options=options), help_text)
        free = widgets.Checkbox(description="Fit it", indent=False)
        self._add("free", free, "Fits the ionization limit too. C6 then carries its error.")
        self.box = FileBox(store, self.receive)
        self.preview = Preview(self.fit)
        self.paste = widgets.Textarea(placeholder="or paste a table", rows=1)
        controls.named(self.paste, "fit-paste", "A table from a paper, a spreadsheet or NIST.")
        self.paste.observe(self._pasted, "value")
        self.message = widgets.HTML().add_class("rx-fit-message")
        self.suggestion = controls.button("fit-narrow", "", self._accept, "Fits as suggested.")
        self.list = FitList(store, self.box.offer)
        self._suggested: dict[str, str] = {}  # what the button would put in the fields
        self._blank = {name: widget.value for name, widget in self.fields.items()}
        self._close()
        store.subscribe(self._follow)

    def _add(self, name: str, widget: Any, help_text: str) -> None:
        self.fields[name] = controls.named(widget, f"fit-{name}", help_text)
        controls.on_choice(widget, lambda _: self._edited(name))

    def widgets(self) -> list[Any]:
        names = "atom series limit free first last exclude unit terms mass lower medium sheet only"
        fields = [self.fields[name] for name in names.split()]
        below = self.suggestion, self.message, self.preview.widget, self.list.widget
        return [self.box, self.paste, *fields, *below]

    def _fill(self, **values: Any) -> None:
        """Set fields without a fit for each."""
        for name, value in values.items():
            if isinstance(value, list):  # the answers for a menu
                controls.set_quietly(self.fields[name], options=[("?", "?"), *value], value="?")
            else:
                controls.set_quietly(self.fields[name], value=value)

    def _close(self, **typed: str) -> None:
        """Its fit stays in the list. The form is empty again, but for what was just `typed`."""
        self.levels = self.entry = None
        self._fill(**self._blank | {"sheet": [], "only": []} | typed)
        self.preview.clear()
        self.message.value = ""
        for widget in (self.suggestion, *(self.fields[name] for name in ASKED)):
            widget.layout.display = "none"

    def _start(self, levels: Upload | str) -> None:
        if self.levels is not None:
            self._close()
        self.levels = levels
        self.fit()

    def _follow(self, selection: Selection) -> None:
        if self.entry and self.entry not in selection.fits:  # it was removed, or undone
            self._close()

    def _edited(self, name: str) -> None:
        if name in NAMING and self.entry:
            self._close(**{name: self.fields[name].value})
        self.fit()

    def receive(self, name: str, content: bytes) -> None:
        self._start(Upload(name, content))

    def _pasted(self, change: Any) -> None:
        if "\n" in change["new"].strip():
            self._start(change["new"])

    def _suggest(self, title: str, **values: str) -> None:
        self._suggested = values
        self.suggestion.description = title
        self.suggestion.layout.display = None

    def _accept(self) -> None:
        self._fill(**self._suggested)
        self.fit()

    def fit(self) -> None:
        if self.levels is None:
            return
        self.suggestion.layout.display = "none"
        name = _name(self.levels)
        try:
            if isinstance(self.levels, Upload) and name.lower().endswith(".toml"):
                self._load(self.levels)
            else:
                self._use(self.levels)
            return
        except Question as question:
            self._ask(question)
            reason = question.worded(ADVICE[question.option])
        except Exception as error:
            reason = self.store.explain(error)
        cause, _, reading = reason.partition("\n")
        outcome = "keeps its last fit" if self.entry else "was not used"
        warning = Kind.INPUT.warning(f"{name} {outcome}. {cause}")
        self.message.value = paragraphs(warning, reading)

    def _ask(self, question: Question) -> None:
        """Show the control that answers it."""
        option = question.option
        answers = question.answers
        if option == "sheet":
            self._fill(sheet=[(name, name) for name in answers])
        elif option == "only":
            self._fill(only=[(f"{key} = {entry}", ((key, entry),)) for key, entry in answers])
        elif option == "series":
            series = answers[0] if answers else self.store.selection.series
            anyway = "" if answers else " anyway"
            with suppress(InputError):  # a multichannel series is no LS term
                self._suggest(f"Fit as {parse_term(series).symbol}{anyway}", series=series)
        if option in ASKED:
            self.fields[option].layout.display = None

    def _load(self, file: Upload) -> None:
        s = self.store.selection
        dataset, entries = fits.of_file(file)
        s = s.changed(fits=fits.added(s.fits, *entries), use_fits=True, dataset=dataset)
        if not (shown := [x for x in entries if x.atom in s.atoms()]) and entries:
            raise InputError("It has no level between n = 20 and 150.")
        self.store.show(s if s.own_data or not shown else _showing(s, shown[0]))
        self._close()
        changed = ", ".join(x.title for x in entries) or "nothing"
        self.message.value = paragraphs(
            f"{file.name} is data set {dataset}, with {changed} changed."
        )

    def _use(self, levels: Upload | str) -> None:
        s = self.store.selection
        others = tuple(x for x in s.fits if x != self.entry)
        call = self._fitted(levels, replace(s, fits=others))
        fit = evaluate(call)
        if fit.suggested_range:
            first, last = map(str, fit.suggested_range)
            self._suggest(f"Fit n = {first} to {last}", first=first, last=last)
        symbol, series = fit.title.split()
        atom = fit.data[symbol]
        base = BUILT_IN[s.chosen_dataset]
        entry = fits.of_series(atom, atom[parse_term(series)], base, _name(levels))
        entry = replace(entry, levels=call)
        with_it = s.changed(fits=fits.added(others, entry), use_fits=True)
        self.entry = entry
        self.store.show(_showing(with_it, entry))
        self._fill(atom=entry.atom, series=entry.series)
        self.message.value = paragraphs(
            f"These settings are those of {_name(levels)}. To go on, choose the next file, or "
            "first type its series."
        )

    def _fitted(self, levels: Upload | str, s: Selection) -> Call:
        content = levels.content if isinstance(levels, Upload) else levels.encode(errors="replace")
        typed = self._text("series")
        self.preview.show(read_grid(content, self._choice("sheet")), typed or s.series)
        call = self._call(levels, s, typed or None)
        try:
            evaluate(call)
        except Question as question:
            # The series on show is taken only if the file or the known defects allow it.
            if typed or question.option != "series" or s.series not in question.answers:
                raise
            call = self._call(levels, s, s.series)
        return call

    def _call(self, levels: Upload | str, s: Selection, series: str | None) -> Call:
        atom = self._text("atom") or s.atom
        # A new atom has its mass and its limit from its earlier fits.
        is_new = parse_atom(atom) not in BUILT_IN[s.chosen_dataset].by_symbol
        earlier = [x for x in s.fits if is_new and x.atom == parse_atom(atom)]
        first = self._number("first")
        last = self._number("last")
        return RX.call(
            "fit_levels",
            levels,
            atom,
            series,
            limit=self._number("limit"),
            unit=self._choice("unit"),
            n_range=(first or 1, last or 1000) if first or last else None,
            terms=self.fields["terms"].value,
            mass=self._number("mass"),
            dataset=fits.laid_over(s.chosen_dataset, earlier),
            fit_limit=self.fields["free"].value or None,
            exclude=self._excluded(),
            columns=self.preview.columns,
            lower=self._number("lower"),
            medium=self._choice("medium"),
            sheet=self._choice("sheet"),
            only=self._choice("only"),
        )

    def _text(self, name: str) -> str:
        return self.fields[name].value.strip()

    def _choice(self, name: str) -> Any:
        return self.fields[name].value if self.fields[name].index else None

    def _number(self, name: str) -> float | None:
        text = self._text(name)
        try:
            return float(text.replace(",", ".")) if text else None
        except ValueError:
            raise InputError(f"“{TEXTS[name][0]}” must be a number, not {text!r}.") from None

    def _excluded(self) -> tuple[int, ...]:
        words = re.findall(r"[^\s,;]+", self._text("exclude"))
        if not all(re.fullmatch("[0-9]{1,4}", word) for word in words):
            raise InputError("“without” takes values of n, such as 26 31.")
        return tuple(map(int, words))


def _name(levels: Upload | str) -> str:
    return levels.name if isinstance(levels, Upload) else "the pasted text"


def _showing(s: Selection, entry: fits.OwnData) -> Selection:
    """On its atom and series, and in a model that it can change."""
    s = s.changed(atom=entry.atom, **({"series": entry.series} if entry.series else {}))
    if entry.suits(s.dataset):
        return s
    return s.changed(dataset=MULTICHANNEL if entry.is_multichannel else NEWEST)
