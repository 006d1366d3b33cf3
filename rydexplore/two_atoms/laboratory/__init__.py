"""The pair as an experiment has it: prepared along a laboratory axis, and perhaps in fields.

`blockade.py` and `zeeman.py` need only C5 and C6. For fields of any strength read `shifted_atom.py`
and `shifted.py` (one atom and two in the fields), `oriented.py` (the Hamiltonian at an angle), then
`in_fields.py`.
"""
