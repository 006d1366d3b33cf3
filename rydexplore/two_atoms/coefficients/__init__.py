"""The paper's coefficients C3, C5 and C6.

Read `multiplet.py` (the pair's own states), then `dispersion.py` (the sums), then `system.py`,
which keeps the coefficients of one pair. Each other module makes one result from a `System`.
"""
