"""The three pictures that explain: the atoms, their transitions, and the levels of the pair.

Start with `atoms.py`. `parts.py` has the arrows and the labels that all three use.
"""
