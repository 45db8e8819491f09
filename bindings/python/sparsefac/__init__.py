"""Exact factorization of sparse multivariate polynomials.

Values are immutable, and threads may share them. Every call releases the GIL.
"""

from ._absolute import AbsoluteFactor, AbsoluteFactorization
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
from ._flint import from_flint, to_flint
from ._job import Method, Options, Progress, TraceEvent
from ._library import lib as _lib
from ._pattern import Irreducibility, Pattern, Verdict
from ._poly import Coefficient, Factorization, FieldKind, Poly, Ring
from ._reading import FractionFactorization, Quotient, Reading, ReadingWarning, read
from ._sympy import from_sympy, to_sympy
from ._sympy_factor import factor, factor_list

__version__: str = _lib.sfac_version().decode()

__all__ = [
    "AbsoluteFactor",
    "AbsoluteFactorization",
    "BlackBox",
    "BlackBoxError",
    "CancelledError",
    "Coefficient",
    "Error",
    "Factorization",
    "FieldKind",
    "FractionFactorization",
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
    "Quotient",
    "Reading",
    "ReadingWarning",
    "Ring",
    "RingMismatchError",
    "TimeLimitError",
    "TraceEvent",
    "UnsupportedError",
    "Verdict",
    "factor",
    "factor_list",
    "from_flint",
    "from_sympy",
    "read",
    "to_flint",
    "to_sympy",
]
