"""The pair as an experiment has it: prepared along a laboratory axis, and perhaps in fields.

Read `shifted_atom.py` and `shifted.py` (one atom and two in the fields), `ranking.py` and
`pair_states.py` (which states matter), `interaction.py` and `oriented.py` (the Hamiltonian at an
angle), then `in_fields.py`. `crowding.py` and `fans.py` say where no basis will do. `tuning.py`
finds the fields that make a resonance, and `poles.py` and `field_scan.py` follow ⟨C6⟩ through them.
`moves.py` and `interval.py` say how sure a result is, and `couplings.py` gives the shifts of an
array. `atoms.py` places the two clouds, for a picture.
"""
