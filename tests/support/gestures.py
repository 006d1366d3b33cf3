"""A visitor who tries everything at random, with the mouse and the keyboard alone."""

import random
import re
import time
from collections import Counter

import agreement
from agreement import number
from cases import levels_file
from driving import settle, until
from playwright.sync_api import TimeoutError as Timeout
from playwright.sync_api import expect

import rydexplore as rx
from rydexplore.explorer.panel import GROUPS
from rydexplore.explorer.panels import PANELS

TITLES = {name: {"group": GROUPS[x.group], "tab": x.title} for name, x in PANELS.items()}
HANDLE = "[type=range], [role=slider]"
BOX = "[type=text], [type=number], [contenteditable], textarea"
TYPED = {
    "n": ["36", "47", "54.3", "68"],
    "n2": ["44", "59", "62"],
    "theta_deg": ["0", "54.7", "90", "133,5"],
    "r": ["3.00", "6.50", "11"],
    "rmin": ["1.5", "0"],
    "rmax": ["9", "0"],
    "efield": ["0", "0.013", "0.07"],
    "bfield": ["0", "-2.5", "4"],
    "rabi_mhz": ["3", "0.45", "12"],
    "detuning_mhz": ["0", "1.7", "−4"],
    "temperature": ["0", "77", "300"],
    "noise_mhz": ["0", "0.1"],
    "stray_mv_cm": ["0", "12"],
    "spread_um": ["0", "0.03"],
    "lifetime_us": ["0", "40"],
    "delta0": ["2.64", "3.372"],
}
UNUSABLE = ["abc", "", "1e9", "-1e9", "nan"]
NEAREST_LEVEL = 1.0  # a typed ν lies at most this far from the level that it leads to
PATIENCE = 8  # seconds that the page gets to show what it has received
# Deep among the crossings, as at n = 95 and 2 µm with quadrupoles, a potential takes minutes.
LONGEST_WAIT = 30  # seconds


class TooSlow(Exception):
    pass


class Visitor:
    """Prefers what it has tried least. After each gesture, the page must agree with its kernel."""

    def __init__(self, page, connect, seed, owns_address):
        """`connect` gives a client of the newest kernel."""
        self.page, self.connect, self.owns_address = page, connect, owns_address
        self.kernel = connect()
        self.has_reader = False  # who opens the address in a second page after each gesture
        self.chance, self.tried, self.diary = random.Random(seed), Counter(), []
        self.met = {}  # for each control that was on show: its tab, and whether it is under More
        self.given_up = []  # the links of views that took too long
        self.undone = None  # the link before the last gesture, if that was one step
        self.curves = {}  # every pinned curve that a plot has had since the pins were last set
        self.look()

    def wander(self, count):
        for _ in range(count):
            try:
                self.gesture()
            except TooSlow:
                self.give_up()
            except Exception as error:
                error.add_note("The last gestures: " + "; ".join(self.diary[-6:]))
                error.add_note(f"That was gesture {len(self.diary)}, at {self.held['link']}")
                raise

    def look(self):
        """The page may take a moment to show what it has received. A fault does not go away."""
        try:
            settle(self.page, 1000 * LONGEST_WAIT)
        except Timeout:
            raise TooSlow from None
        deadline = None
        while True:
            self.seen = settle(self.page).evaluate(agreement.SEEN)
            self.held = self.kernel.selection()
            deadline = deadline or time.monotonic() + PATIENCE
            try:
                agreement.check(self.seen, self.held, TITLES)
                assert not self.owns_address or agreement.is_address_of(self.page.url, self.held)
                break
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
        here = self.held["tab"], False
        if not self.seen["isPresented"]:  # some controls come and go, as the form's suggestion does
            self.met = {name: place for name, place in self.met.items() if place != here}
        self.met |= {x["name"]: (self.held["tab"], x["inMore"]) for x in self.usable()}
        self.tried.update([f"on {self.held['tab']}"])

    def usable(self):
        return [x for x in self.seen["controls"] if x["live"] and x["kind"] != "tabs"]

    def untried(self):
        return {name: place for name, place in self.met.items() if not self.tried[name]}

    def give_up(self):
        """The page must say that it is working, and Ctrl-Z must still lead away from there."""
        assert "orking…" in self.page.locator(".rx-app").text_content(), self.diary[-6:]
        self.given_up.append(self.kernel.selection()["link"])
        self.undone = None
        if self.page.locator(".rx-more").is_visible():
            self.page.keyboard.press("Escape")
        self.page.locator(".rx-control select:visible:enabled").first.press("Control+z")
        try:
            self.look()
        except TooSlow:
            assert self.kernel.selection()["link"] != self.given_up[-1]
            self.give_up()

    def least_tried(self, options, name=str):
        chosen = min(options, key=lambda x: self.tried[name(x)] + self.chance.random())
        self.tried[name(chosen)] += 1
        return chosen

    def gesture(self):
        kinds = {self.control: 10, self.tab: 3, self.more: 3, self.plot: 2, self.present: 1.5}
        kinds |= {self.atom: 1.5, self.back: 2 if self.undone else 0}
        kinds |= {self.upload: 1, self.pin: 1, self.reload: 0.5 * self.owns_address}
        if any(x["name"] in self.untried() for x in self.usable()):
            kinds[self.control] *= 3
        if (self.held["tab"], True) in self.untried().values():
            kinds[self.more] *= 5
        if self.seen["isPresented"]:
            kinds |= {self.tab: 0, self.upload: 0, self.pin: 0, self.present: 6, self.play: 4}
        self.make(*self.chance.choices(list(kinds), list(kinds.values())))

    def make(self, kind):
        self.diary.append(kind.__name__)
        self.tried[kind.__name__] += 1
        before = self.held
        is_one_step = kind() is not False
        self.look()
        self.undone = (
            before["link"] if is_one_step and self.held["link"] != before["link"] else None
        )
        self.nothing_is_lost(before)
        if self.owns_address and self.held["link"] != before["link"]:
            self.read_by_another()
        if self.has_reader:
            self.read_in_second_page(self.page.url)

    def nothing_is_lost(self, before):
        """Only Remove, Undo and the settings of its own file take a fit away. No pin changes."""
        if not re.match(r"back|control fit-(?!atom|series|paste)", self.diary[-1]):
            assert [x for x in before["fits"] if x not in self.held["fits"]] == []
        if re.match("back|pin|more (pin|unpin|preset)", self.diary[-1]):
            self.curves = {}
        for plot in self.held["pinned_curves"].keys() & {"c6", "error"}:
            if not self.held["overlay"]:
                self.curves.setdefault(plot, set()).update(self.held["pinned_curves"][plot])
                assert len(self.curves[plot]) <= self.held["pins"], self.curves[plot]

    def read_by_another(self):
        """The kernel's link, in a second explorer, gives the same read-out."""
        shown = self.kernel.readout_of(None)
        try:
            assert self.kernel.readout_of(self.held["link"]) == shown
        except agreement.Refused as reason:  # such as a field that is too strong for this state
            assert shown["warning"] == str(reason)

    def note(self, *words):
        self.diary[-1] += " " + " ".join(map(str, words))

    def shown(self, name):
        return next((x for x in self.seen["controls"] if x["name"] == name), None)

    # The gestures. One that may take several steps of the history returns False.

    def control(self, in_more=False):
        usable = [x for x in self.usable() if x["inMore"] == in_more]
        control = self.least_tried(usable, lambda x: x["name"])
        node = self.page.locator(f".rx-{control['name']}")
        self.note(control["name"])
        if control["kind"] == "slider":
            return self.least_tried([self.type, self.drag, self.step], _of(control))(node, control)
        ways = {"menu": self.choose, "box": self.type, "form": self.fill}
        return ways.get(control["kind"], self.press)(node, control)

    def more(self):
        self.page.get_by_role("button", name="More", exact=True).click()
        self.look()
        is_one_step = self.control(in_more=True)
        self.look()
        self.page.keyboard.press("Escape")
        return is_one_step

    def atom(self):
        if control := self.shown("atom"):
            self.choose(self.page.locator(".rx-atom"), control)

    def upload(self):
        self.go_to("fit")
        series = self.least_tried(["3S1", "3P2", "1S0", "1P1"], "fit of {}".format)
        for name, text in (("series", series), ("atom", "Sr")):
            self.enter(self.page.locator(f".rx-fit-{name}"), text)
        # While an earlier file is open, what was typed belongs to that, and this one may ask.
        message, name = self.page.locator(".rx-fit-message"), f"levels{len(self.diary)}.csv"
        is_new = not message.text_content().strip()
        if is_new:
            self.clear_the_form()
        content = levels_file(series, self.chance.uniform(-0.002, 0.002))
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(".rx-filebox label").click()
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})
        expect(message).to_contain_text(f"are those of {name}" if is_new else name)
        return False

    def clear_the_form(self):
        """What an earlier gesture typed at random would apply to this file, and rightly fail."""
        for name in ("limit", "first", "last", "exclude", "mass"):
            if self.shown(f"fit-{name}")["shown"]:
                self.enter(self.page.locator(f".rx-fit-{name}"), "")
        for name in ("unit", "terms"):
            self.page.locator(f".rx-fit-{name} select").select_option(index=0)
        self.page.locator(".rx-fit-free input").uncheck()
        self.look()

    def pin(self):
        self.go_to(self.chance.choice(["overview", "gate"]))
        self.page.get_by_role("button", name="More", exact=True).click()
        self.look()
        if self.shown("pin")["live"]:
            self.activate(self.page.locator(".rx-pin"))
            self.look()
        self.page.keyboard.press("Escape")
        return False

    def read_in_second_page(self, link):
        """With a kernel of its own, which takes seconds to start."""
        other = self.page.context.new_page()
        other.goto(link)
        assert settle(other).evaluate(agreement.SEEN)["readout"] == self.seen["readout"]
        other.goto("about:blank")  # which stops its kernel
        other.close()

    def reload(self):
        """After a second page has opened the copied link."""
        self.page.get_by_text("Share", exact=True).click()
        self.page.get_by_role("button", name="Copy link").click()
        box = self.page.locator(".rx-dialog textarea")
        until(box.input_value, self.page)
        self.read_in_second_page(box.input_value())
        before, link = self.seen["readout"], self.held["link"]
        self.kernel.client.stop_channels()
        settle(self.page.reload() and self.page)
        self.kernel = self.connect()
        self.look()
        assert (self.seen["readout"], self.held["link"]) == (before, link)
        return False

    def tab(self):
        unfinished = {tab for tab, _ in self.untried().values()} - {self.held["tab"]}
        wanted = [x for x in PANELS if x in unfinished or not self.tried[f"on {x}"]]
        return self.go_to(self.least_tried(wanted or PANELS, "to {}".format))

    def go_to(self, name):
        self.note(name)
        for row, title in TITLES[name].items():
            if self.shown(row) and self.shown(row)["shown"] != title:
                self.activate(self.page.locator(f".rx-{row}").get_by_role("button", name=title))
                self.look()
        assert self.held["tab"] == name
        return False

    def present(self):
        if self.seen["isPresented"]:
            self.page.keyboard.press("Escape")
            self.look()
            assert not self.seen["isPresented"]
        elif self.seen["plots"]:
            self.activate(self.some_plot().get_by_role("button", name="Present"))
            self.look()
            assert self.seen["isPresented"]

    def play(self):
        if players := self.page.locator(".rx-play:visible").all():
            player, before = self.chance.choice(players), self.held["link"]
            player.click()
            until(lambda: self.kernel.selection()["link"] != before, self.page)
            self.page.wait_for_timeout(500)
            player.click()

    def plot(self):
        if not self.seen["plots"]:
            return None
        plot = self.some_plot()
        switches = plot.locator(".rx-switches button").all()
        way = self.chance.choice(["click", "drag", "double click", *["switch"] * len(switches)])
        self.note(way)
        start, end = (self.somewhere(plot.locator(".rx-stage")) for _ in range(2))
        if way == "switch":
            return self.activate(self.chance.choice(switches))
        if way == "drag":
            return self.pull(start, end)
        self.page.mouse.click(*start, click_count=1 + (way == "double click"))
        return way == "click"

    def back(self):
        """By the browser's buttons or by Ctrl-Z; and now and then forward again."""
        now, by_browser = self.held["link"], self.owns_address and self.chance.random() < 0.7
        self.page.go_back() if by_browser else self.page.keyboard.press("Control+z")
        assert self.page.locator(".rx-app").count(), "Back has left the explorer."
        self.look()
        assert self.held["link"] == self.undone
        if self.chance.random() < 0.5:
            self.page.go_forward() if by_browser else self.page.keyboard.press("Control+Shift+z")
            self.look()
            assert self.held["link"] == now
        return False

    # What can be done to one control

    def press(self, node, control):
        self.activate(node.locator("input") if control["kind"] == "tick" else node, "Space")

    def choose(self, node, control):
        name, options = control["name"], control["options"]
        if not options:
            return
        wanted = self.least_tried(options, lambda x: f"{name} {x}")
        self.note(wanted)
        node.locator("select").click()
        moves = options.index(wanted) - options.index(control["shown"])
        for _ in range(abs(moves)):
            self.page.keyboard.press("ArrowDown" if moves > 0 else "ArrowUp")
        self.page.keyboard.press("Enter")
        self.look()
        is_kept = name not in ("preset", "atom2") and self.shown(name)
        assert not is_kept or self.shown(name)["shown"] == wanted

    def type(self, node, control):
        name, is_usable = control["name"], self.chance.random() < 0.8
        text = self.chance.choice(TYPED[name] if is_usable else UNUSABLE)
        self.enter(node, text)
        now = self.shown(name)
        if now["problem"]:
            assert now["shown"] == control["shown"]
            return
        assert is_usable, f"{text!r} is refused without a word."
        miss = abs(number(now["shown"]) - number(text.replace(",", ".")))
        follows_n = text == "0" and name in agreement.FOLLOW_N
        is_nu = name in ("n", "n2") and "." in now["shown"]
        assert follows_n or miss <= NEAREST_LEVEL * is_nu, f"{name} is {now['shown']}."

    def fill(self, node, control):
        if control["name"] == "fit-paste":
            node.locator(BOX).click()
            self.page.keyboard.press("Control+a")
            self.page.keyboard.insert_text(rx.EXAMPLE_LEVELS.read_text(encoding="utf-8"))
            self.page.keyboard.press("Tab")
        else:
            self.enter(node, self.chance.choice(["", "Sr", "1S0", "25"]))
        return False

    def drag(self, node, control):
        handle = node.locator(HANDLE)
        self.pull(self.somewhere(handle, 0.5), self.somewhere(handle, 0.5, reach=0.6))

    def step(self, node, control):
        """The handle must be alive: one key or its opposite moves the number their way."""
        keys = self.chance.choice([("ArrowLeft", "ArrowRight"), ("PageDown", "PageUp")])
        for sign in self.chance.sample([-1, 1], 2):
            self.note(keys[sign > 0])
            node.locator(HANDLE).press(keys[sign > 0])
            self.look()
            now = self.shown(control["name"])
            if now["problem"] or sign * (number(now["shown"]) - number(control["shown"])) > 0:
                return
        raise AssertionError(f"The keys do not move {control['name']}.")

    # The hands

    def enter(self, node, text):
        key = self.chance.choice(["Enter", "Tab"])
        self.note(repr(text), key)
        node.locator(BOX).click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text) if text else self.page.keyboard.press("Backspace")
        self.page.keyboard.press(key)
        self.look()

    def activate(self, button, key="Enter"):
        button.click() if self.chance.random() < 0.6 else button.press(key)

    def some_plot(self):
        name = self.least_tried([x["name"] for x in self.seen["plots"]], "plot {}".format)
        self.note(name)
        return self.page.locator(f".rx-plot-{name}")

    def somewhere(self, node, down=None, reach=0.85):
        node.scroll_into_view_if_needed()
        box, down = node.bounding_box(), down or self.chance.uniform(0.15, 0.8)
        across = self.chance.uniform(0.15, reach)
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def pull(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
        self.page.mouse.up()


def _of(control):
    return lambda way: f"{way.__name__} {control['name']}"
