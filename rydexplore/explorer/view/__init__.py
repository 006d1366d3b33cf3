"""The state of a view, and the calculations that it calls for. Start with `selection.py`."""
