"""The pair as an experiment has it: prepared along a laboratory axis, and perhaps in fields.

`blockade.py` and `zeeman.py` need only C5 and C6. For fields of any strength read `shifted.py`
(the atoms' levels in the fields), `oriented.py` (the Hamiltonian at an angle), then `in_fields.py`.
"""
