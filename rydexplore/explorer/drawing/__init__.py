"""What the page shows of a view: plots and the read-out. Start with `canvas.py`."""
