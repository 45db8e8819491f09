"""Exact factorization of sparse multivariate polynomials.

Values are immutable, and threads may share them. Every call releases the GIL.
"""

from ._black_box import BlackBox, Oracle
from ._errors import (
    BlackBoxError,
    CancelledError,
    Error,
    InternalError,
    InvalidArgumentError,
    InvalidFieldError,
    LimitError,
    NotDivisibleError,
    ParseError,
    RingMismatchError,
    TimeLimitError,
    UnsupportedError,
)
from ._job import Method, Options, Progress
from ._library import lib as _lib
from ._poly import Coefficient, Factorization, Irreducibility, Pattern, Poly, Ring, Verdict
from ._sympy import from_sympy, to_sympy

__version__: str = _lib.sfac_version().decode()

__all__ = [
    "BlackBox",
    "BlackBoxError",
    "CancelledError",
    "Coefficient",
    "Error",
    "Factorization",
    "InternalError",
    "InvalidArgumentError",
    "InvalidFieldError",
    "Irreducibility",
    "LimitError",
    "Method",
    "NotDivisibleError",
    "Options",
    "Oracle",
    "ParseError",
    "Pattern",
    "Poly",
    "Progress",
    "Ring",
    "RingMismatchError",
    "TimeLimitError",
    "UnsupportedError",
    "Verdict",
    "from_sympy",
    "to_sympy",
]
