"""Two atoms. Read `manifold.py`, then `dispersion.py` for C6, then `potential.py`."""
