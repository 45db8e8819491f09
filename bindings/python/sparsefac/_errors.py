"""One exception for each kind of failure."""


class Error(Exception):
    """The base of this package's exceptions."""


class InvalidArgumentError(Error, ValueError):
    """An argument that the call cannot take, such as zero to factor."""


class ParseError(Error, ValueError):
    """Text that is not a polynomial or a field. `line` and `column` count from 1."""

    line: int = 0
    column: int = 0


class InvalidFieldError(Error, ValueError):
    """A composite characteristic or a reducible modulus."""


class RingMismatchError(Error, ValueError):
    """Polynomials of different rings in one call."""


class NotDivisibleError(Error, ArithmeticError):
    """An exact division that leaves a remainder."""


class LimitError(Error):
    """The memory budget or a fixed limit would be exceeded."""


class TimeLimitError(Error, TimeoutError):
    """The time-out passed."""


class CancelledError(Error):
    """The event in `Options.cancel` was set."""


class BlackBoxError(Error):
    """A black box that is no polynomial, or exceeds its degree bound."""


class UnsupportedError(Error):
    """A field or a method that is not offered for this call."""


class InternalError(Error):
    """A defect in the library. Every value is still usable."""
