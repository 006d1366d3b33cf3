"""A view over a sweep of one control, saved as a web page or a GIF that needs no Python.

`plan.py` chooses the values, `recording.py` draws a frame for each, and `page.py` or `gif.py`
writes them. `dialog.py` runs that in the explorer, and `saving.py` from Python.
"""
