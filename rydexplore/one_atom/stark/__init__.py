"""One atom in an electric and a magnetic field, both along z, so that it keeps its M.

    H = H₀ + E·z + µ_B·B·(moment along z) + (B²/8)·r² sin²θ

`nearby.py` has this among the levels of low L, which is quick, and serves the pair. It holds until
a hydrogenic manifold spreads to the level. `every_l.py` has it among all states, for `shift.py`
beyond that field and for the Stark map in `stark_map.py`.
"""
