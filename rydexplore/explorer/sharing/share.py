"""The buttons that take a view elsewhere: its link, code and citations. And "More"."""

import os
from urllib.parse import quote

from matplotlib import style
from matplotlib.figure import Figure

from ...common.errors import InputError
from ..drawing import in_lab
from ..drawing.headline import has_c6
from ..files import Message, PageWidget
from ..files import script as javascript
from ..inputs import lab
from ..panels import PANELS
from ..startup import under_voila
from ..tabs import visible_plots
from ..view import links, tours
from ..view.calls import Call, attempt, evaluate, run, script
from ..view.selection import Selection
from . import binder


def code(selection: Selection) -> str:
    """Python that prints the read-out's numbers and draws the plots on show."""
    selection.require_data()
    pair = selection.pair_call()
    state = (selection.K, selection.omega)
    numbers = ("c6", "c6_interval", "c5") if has_c6(selection) else ("c5",)
    calls: list[Call] = [pair.call(name, *state) for name in numbers]
    means = [pair.call("mean_c6", lab.radians(selection.theta_deg), selection.m1, selection.m2)]
    if PANELS[selection.tab].gives_shift:
        means += in_lab.numbers(selection)
    calls += [mean for mean in means if not isinstance(evaluate(attempt(mean)), InputError)]
    for plot in [] if PANELS[selection.tab].lacks(selection) else visible_plots(selection):
        try:
            call = plot.call(selection)
            with style.context("default"):
                run(call, ax=Figure().add_subplot())
            calls.append(call)
        except InputError:
            continue  # the page shows a reason in place of this plot
    return script(calls)


def server_link(query: str, origin: str, path: str, base_url: str) -> tuple[str, str]:
    """The link on the running server, and a remark if it cannot be that one."""
    if on_binder := binder.own_link(query):
        return on_binder, "This link opens the same version of the code on Binder."
    if under_voila():
        page = path.removeprefix(base_url)
    elif notebook := os.environ.get("RYDEXPLORE_PAGE"):
        page = f"voila/render/{quote(notebook)}"
    else:
        remark = (
            "This link opens while the command rydexplore is running, or in rx.explore(link=…)."
        )
        return f"{links.DEFAULT_ADDRESS}?{query}", remark
    if "JUPYTERHUB_SERVICE_PREFIX" in os.environ:  # an address under /user/NAME/ is for NAME alone
        hub = os.environ.get("JUPYTERHUB_HOST") or origin
        hub += os.environ.get("JUPYTERHUB_BASE_URL", "/")
        remark = "This link opens for each user of the hub, on their own server."
        return f"{hub}hub/user-redirect/{page}?{query}", remark
    return f"{origin}{base_url}{page}?{query}", ""


class Share(PageWidget):
    _esm = javascript("share")

    def answer(self, request: Message) -> tuple[str, str]:
        """The text asked for, and a remark on it."""
        s = self.store.selection
        if request["kind"] == "code":
            reads_file = s.tab == "fit" and s.fits or any(x.file for x in s.own_data)
            return code(s), "Keep your files in the folder where this runs." if reads_file else ""
        if request["kind"] == "cite":
            s.require_data()
            return (
                s.pair.cite(),
                "rydexplore, the method, and the data behind the number in the read-out.",
            )
        query = links.encode(tours.at_step(s, 1) if request.get("tour") else s)
        remark = ""
        if request.get("repository", "").strip():
            link = binder.link(query, request["repository"], request.get("ref", ""))
        else:
            link, remark = server_link(query, request["origin"], request["path"], request["base"])
        if lost := links.left_behind(s):
            remark = (
                f"A link cannot carry your data for {lost}. Its reader is asked for them, and sees "
                f"no numbers until then. Send the file from “Save fits” with it. {remark}"
            )
        return link, remark

    def hear(self, request: Message) -> None:
        text, remark = self.answer(request)
        self.send({"text": text, "remark": remark})

    def fail(self, error: Exception) -> None:
        self.send({"text": "", "remark": self.store.explain(error)})
