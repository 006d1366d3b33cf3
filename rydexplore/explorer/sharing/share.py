"""The buttons that take a view elsewhere: its link, code and citations. And "More"."""

import os
from typing import Any
from urllib.parse import quote

import anywidget
from matplotlib.figure import Figure

from ...errors import InputError
from ..drawing.headline import has_c6
from ..drawing.painter import own_style
from ..files import script as javascript
from ..panels import PANELS
from ..startup import under_voila
from ..tabs import visible_plots
from ..view import links
from ..view.calls import Call, is_ready, run, script
from ..view.selection import Selection
from ..view.store import SCREEN, Store
from . import binder


def code(selection: Selection) -> str:
    """Python that prints the read-out's numbers and draws the plots on show."""
    pair, state = selection.pair_call(), (selection.K, selection.omega)
    numbers = ("c6", "c6_interval", "c5") if has_c6(selection) else ("c5",)
    calls: list[Call] = [pair.call(name, *state) for name in numbers]
    for plot in [] if PANELS[selection.tab].lacks(selection) else visible_plots(selection):
        try:
            call = plot.call(selection)
            if not (plot.preview and all(map(is_ready, call.inputs()))):
                with own_style():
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


class Share(anywidget.AnyWidget):
    _esm = javascript("share")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self.on_msg(self._message)

    def answer(self, request: dict[str, Any]) -> tuple[str, str]:
        """The text asked for, and a remark on it."""
        s = self.store.selection
        if request["kind"] == "code":
            remark = "Keep your uploaded file in the folder where this runs." * links.uses_upload(s)
            return code(s), remark
        if request["kind"] == "cite":
            return s.pair.cite(), "The method, and the data behind the number in the read-out."
        query, remark = links.encode(s), ""
        if request.get("repository", "").strip():
            link = binder.link(query, request["repository"], request.get("ref", ""))
        else:
            link, remark = server_link(query, request["origin"], request["path"], request["base"])
        if links.uses_upload(s):
            remark = (
                "A link cannot carry uploaded data, so this one opens with built-in data and other "
                f"numbers. Send the file from “Save fit” with it. {remark}"
            )
        return link, remark

    def _message(self, _: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        with SCREEN:
            try:
                text, remark = self.answer(request)
            except Exception as error:
                text, remark = "", self.store.explain(error)
        self.send({"text": text, "remark": remark})
