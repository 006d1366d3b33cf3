"""Two atoms, in five folders. Each builds on those before it.

- `coefficients/`: the paper's C3, C5 and C6, by perturbation theory.
- `diagonalized/`: the same pair without perturbation theory, at zero field.
- `laboratory/`: the pair as an experiment has it, at an angle and in fields.
- `driven/`: that pair under a laser, with its blockade.
- `gate/`: the error of a gate between the two, against n.
"""
