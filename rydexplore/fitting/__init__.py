"""From a file of measured levels to quantum defects. Start at `fit.py`.

`files/` finds the table in a file. `labels.py`, `columns.py` and `levelfile.py` find the levels of
one series in it, and `energies.py` puts them in cm⁻¹. `leastsquares.py` fits them. `verdict.py`
judges the fit, with the tests of `diagnosis.py` and the built-in series of `known.py`.
"""
