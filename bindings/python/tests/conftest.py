import os

# Where SymPy 1.14 computes with python-flint, its own `factor_list` fails over GF(p).
os.environ.setdefault("SYMPY_GROUND_TYPES", "python")
