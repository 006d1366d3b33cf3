"""Whether the page agrees with its kernel: controls, address, read-out and plots."""

import json
import re
from ast import literal_eval
from fractions import Fraction
from urllib.parse import parse_qsl, urlsplit

from jupyter_client import BlockingKernelClient
from pytest import approx

import rydexplore as rx

# What a person can see. It goes by roles, so it also reads other kinds of slider than ours.
SEEN = """async () => {
    const every = (selector) => [...document.querySelectorAll(selector)]
        .filter((x) => x.checkVisibility());
    function control(node) {
        const classes = [...node.classList];
        const name = classes[classes.indexOf('rx-control') + 1].slice(3);
        const part = (selector) => node.querySelector(selector);
        const inMore = Boolean(node.closest('.rx-more'));
        const live = !node.disabled && !part(':disabled, [disabled]');
        const common = { name, inMore, live, problem: part('.rx-problem')?.textContent ?? '' };
        const handle = part('[type=range]:not([hidden]), [role=slider]');
        const box = part('[type=text], [type=number], [contenteditable], textarea');
        if (part('select')) {
            const options = [...part('select').options].map((x) => x.text.replace(/\\s/g, ' '));
            const shown = options[part('select').selectedIndex];
            return { ...common, kind: 'menu', options, shown };
        }
        if (part('[type=checkbox]')) return { ...common, kind: 'tick', shown: part(':checked') };
        if (box) {
            const kind = handle ? 'slider' : name.startsWith('fit-') ? 'form' : 'box';
            return { ...common, kind, shown: box.value ?? box.textContent };
        }
        if (node.matches('button')) return { ...common, kind: 'button' };
        const options = [...node.querySelectorAll('button')].map((x) => x.textContent.trim());
        return { ...common, kind: 'tabs', options, shown: part('.mod-active').textContent.trim() };
    }
    const bytesOf = (image) => image.hidden || !image.naturalWidth
        ? 0 : fetch(image.src).then((x) => x.blob()).then((x) => x.size, () => 0);
    const plot = async (node) => ({
        name: node.className.match(/rx-plot-(\\S+)/)[1],
        bytes: await bytesOf(node.querySelector('img')),
        isBusy: node.matches('.rx-faded') || Boolean(node.querySelector('.rx-busy').textContent),
        message: node.querySelector('.rx-message').textContent,
    });
    return {
        controls: every('.rx-control').map(control)
            .map((x) => (x.kind === 'tick' ? { ...x, shown: Boolean(x.shown) } : x)),
        plots: await Promise.all(every('.rx-plot').map(plot)),
        reason: every('.rx-reason')[0]?.textContent ?? '',
        cards: every('.rx-card').map((x) => x.textContent),
        readout: document.querySelector('.rx-readout').textContent,
        text: document.querySelector('.rx-app').textContent,
        isPresented: Boolean(document.querySelector('.rx-present')),
    };
}"""
# The explorer is the last value of its notebook. The test asks for it by a way of its own.
HELD = """__import__("json").dumps({
    "link": _.link(),
    "faults": [repr(x) for x in _._store.faults],
    "title": _._store.selection.pair.title,
    **{k: v for k, v in vars(_._store.selection).items() if isinstance(v, str | int | float)},
    "whatif": _._store.selection.whatif,
    "fits": [[x.title, repr(x.keys)] for x in _._store.selection.fits],
    "has_own_data": bool(_._store.selection.own_data),
    "pins": len(_._store.selection.pins),
    "pinned_curves": {
        x.name: [repr(other) for other in dict(x._wanted.kwargs).get("others", ())]
        for x in _._page.children[0].children if getattr(x, "_wanted", None)
    },
    "zoomed": {
        x.plot: {"rmin": x.left, "rmax": x.right} for x in _._store.selection.frames
    }.get("potential", {}),
    "pictures": {
        x.name: len(x.frame.get("png", ""))
        for x in _._page.children[0].children if hasattr(x, "frame")
    },
})"""
SHOWN = """__import__("json").dumps(_._readout.value | {"busy": False})"""
READOUT = """__import__("json").dumps(
    rx.explorer.tabs.statement(rx.explorer.view.links.decode({link!r})[0]).as_json()
    | {{"busy": False}}
)"""
PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉−", "01234567890123456789-", "±")
FOLLOW_N = ("r", "rmin", "rmax", "n2")  # at 0, these show a value that the explorer chose
WORDS = {"C6": "c6", "as atom 1": "", "ab + ba": 1, "ab − ba": -1}
WORDS |= {"laser power": "power", "Rabi frequency": "rabi"}


class Refused(Exception):
    """With the message of an InputError in the kernel."""


class Kernel:
    """A second client of a running kernel."""

    def __init__(self, process):
        words = process.cmdline()
        self.client = BlockingKernelClient(connection_file=words[words.index("-f") + 1])
        self.client.load_connection_file()
        self.client.start_channels(iopub=False, stdin=False, hb=False, control=False)

    def selection(self):
        return self.ask(HELD)

    def readout_of(self, link):
        """What the page shows; or what one would that was opened by this link, with no history."""
        return self.ask(READOUT.format(link=link) if link else SHOWN)

    def ask(self, expression):
        asked = {"held": expression}
        reply = self.client.execute("", silent=True, user_expressions=asked, reply=True, timeout=60)
        answer = reply["content"]["user_expressions"]["held"]
        if answer.get("ename") == "InputError":
            raise Refused(answer["evalue"])
        assert answer["status"] == "ok", answer
        return json.loads(literal_eval(answer["data"]["text/plain"]))


def number(text):
    return float(Fraction(text.translate(PLAIN)))


def _check_control(control, seen, held, titles):
    name, shown = control["name"], control.get("shown")
    value = held.get(name)
    if name in ("group", "tab"):
        assert shown == titles[held["tab"]][name]
    elif name == "delta0":
        assert not control["live"] or number(shown) == _delta0(held, seen)
    elif name == "quadrupole":  # the box is that of "Dipoles only"
        assert shown != value
    elif name == "rabi_mhz" and held["tab"] == "gate" and held["rabi_n"] != held["n"]:
        assert 0.01 < number(shown) / value < 100  # at the same power
    elif name == "lifetime_us" and value and held["lifetime_n"] != held["n"]:
        assert (number(shown) - value) * (held["n"] - held["lifetime_n"]) >= 0  # it grows with n
    elif name == "vary":
        assert shown in control["options"] or not control["options"]
    elif value is None:  # a button, a figure of the paper, or a part of the form
        pass
    elif name in held["zoomed"]:  # a zoom goes before the ends that were typed
        assert number(shown) == held["zoomed"][name]
    elif name in FOLLOW_N and not value:
        assert number(shown) > 0
    elif name in ("atom", "atom2") and value:
        assert re.fullmatch(rf"(88|174)?{value}", shown.translate(PLAIN))
    elif name == "series2" and not value:
        assert shown.translate(PLAIN) == _as_in_menu(held["series"], shown)
    elif name in ("series", "series2"):
        assert shown.translate(PLAIN) == _as_in_menu(value, shown)
    elif shown in WORDS or isinstance(value, bool | str):
        assert WORDS.get(shown, shown) == value
    else:
        assert number(shown) == value


def _delta0(held, seen):
    """Of the series that the menu beside it shows. Only a built-in data set can be looked up."""
    shown = {x["name"]: x.get("shown") for x in seen["controls"]}
    atom, series = shown["vary"].replace(" ²", " ").translate(PLAIN).split()
    if changed := [value for *name, value in held["whatif"] if name == [atom, series]]:
        return changed[0]
    if held["has_own_data"]:
        return number(shown["delta0"])
    return approx(rx.load_dataset(held["dataset"]).series(atom, series).ritz[0], abs=1e-9)


def _as_in_menu(series, shown):
    """A doublet may be written with its raised 2."""
    return "2" + series if shown.startswith("²") else series


def _check_readout(cards, held):
    text = " | ".join(cards).replace("−", "-")
    assert cards and "working" not in text
    if held["tab"] == "fit":  # the read-out is that of the fit
        return
    assert held["atom"] in cards[0].translate(PLAIN)
    assert held["title"].startswith(cards[0][:4]) and f" {held['n']:g}" in cards[0]
    patterns = {
        "K": r"K = ([\d/]+)",
        "omega": r"Ω = ([\d/]+)",
        "theta_deg": r"at θ = ([\d.]+)°",
        "m1": r"\|([-\d/]+), ",
        "m2": r", ([-\d/]+)⟩",
    }
    for name, pattern in patterns.items():
        assert all(number(x) == held[name] for x in re.findall(pattern, text)), name


def _check_plots(seen, held):
    assert seen["plots"] or seen["reason"]
    for plot in seen["plots"]:
        assert not plot["isBusy"] and bool(plot["bytes"]) != bool(plot["message"]), plot
    assert {plot["name"]: plot["bytes"] for plot in seen["plots"]} == held["pictures"]
    assert seen["isPresented"] == bool(held["zoom"])
    if held["zoom"] and seen["plots"]:
        assert [plot["name"] for plot in seen["plots"]] == [held["zoom"]]


def check(seen, held, titles):
    """`titles` has, for each tab, the words on its button and on that of its question."""
    assert not held["faults"] and "fault in rydexplore" not in seen["text"]
    assert seen["controls"]
    for control in seen["controls"]:
        try:
            _check_control(control, seen, held, titles)
        except (AssertionError, ValueError):
            name = control["name"]
            raise AssertionError(
                f"{name} shows {control['shown']!r}, and the selection has {held.get(name)!r}."
            ) from None
    assert held["has_own_data"] == ("With own data" in seen["readout"])
    _check_readout(seen["cards"], held)
    _check_plots(seen, held)


def is_address_of(url, held):
    return parse_qsl(urlsplit(url).query) == parse_qsl(held["link"][1:])
