"""Exact factorization of sparse multivariate polynomials.

Values are immutable, and threads may share them. A call that may be long releases the GIL.
"""

from ._absolute import AbsoluteFactor, AbsoluteFactorization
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
from ._fraction import FractionFactorization, Quotient
from ._job import Method, Options, Progress, TraceEvent
from ._native import VERSION as _VERSION
from ._native import BlackBox, Oracle, Poly, Ring
from ._pattern import Irreducibility, Pattern, Verdict
from ._poly import Coefficient, Factorization, FieldKind
from ._reading import Reading, ReadingWarning, read
from ._sage import from_sage, to_sage
from ._sympy import from_sympy, to_sympy
from ._sympy_factor import factor, factor_list, sqf_list
from ._sympy_gcd import cancel, gcd

__version__: str = _VERSION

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
    "cancel",
    "factor",
    "factor_list",
    "from_flint",
    "from_sage",
    "from_sympy",
    "gcd",
    "read",
    "sqf_list",
    "to_flint",
    "to_sage",
    "to_sympy",
]
