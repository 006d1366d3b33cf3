"""The pair as an experiment has it: prepared along a laboratory axis, and perhaps in fields.

Read `shifted_atom.py` and `shifted.py` (one atom and two in the fields), `ranking.py` and
`pair_states.py` (which states matter), `interaction.py` and `oriented.py` (the Hamiltonian at an
angle), then `in_fields.py`. `crowding.py` and `fans.py` say where no basis will do. `tuning.py`
finds the fields that make a resonance. `atoms.py` places the two clouds, for a picture.
"""
