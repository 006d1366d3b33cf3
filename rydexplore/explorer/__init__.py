"""The widget. Controls write one immutable `Selection`; panels, links and exports read it.

Start with `view/selection.py`, then `panel.py` and one of the `panels/`. `app.py` puts the page
together, and `static/` holds the part that runs in the browser.
"""
