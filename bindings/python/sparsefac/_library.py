"""The C library that the wheel carries: its signatures, handles and errors."""

import sys
from ctypes import CDLL, CFUNCTYPE, POINTER, byref, c_bool, c_char_p, c_double, string_at
from ctypes import c_int32 as i32
from ctypes import c_int64 as i64
from ctypes import c_size_t as size
from ctypes import c_uint32 as u32
from ctypes import c_uint64 as u64
from ctypes import c_void_p as ptr
from pathlib import Path
from typing import Any

from ._errors import BY_STATUS, Error, InvalidArgumentError, ParseError

ProgressCallback = CFUNCTYPE(i32, ptr, i32, u64, u64)
TraceCallback = CFUNCTYPE(None, ptr, i32, u32, c_char_p, c_char_p, u64)
BlackBoxCallback = CFUNCTYPE(i32, ptr, u64, POINTER(u64), size, POINTER(u64))

SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "sfac_version": (c_char_p, []),
    "sfac_error_message": (c_char_p, [ptr]),
    "sfac_error_line": (size, [ptr]),
    "sfac_error_column": (size, [ptr]),
    "sfac_error_free": (None, [ptr]),
    "sfac_string_free": (None, [ptr]),
    "sfac_options_new": (ptr, []),
    "sfac_options_set_threads": (None, [ptr, u32]),
    "sfac_options_set_seed": (None, [ptr, u64]),
    "sfac_options_set_timeout_ms": (None, [ptr, u64]),
    "sfac_options_set_method": (i32, [ptr, i32]),
    "sfac_options_set_memory_budget": (None, [ptr, u64]),
    "sfac_options_set_error_bits": (None, [ptr, u32]),
    "sfac_options_set_cancel": (None, [ptr, ptr]),
    "sfac_options_set_progress": (None, [ptr, ProgressCallback, ptr]),
    "sfac_options_set_trace": (None, [ptr, TraceCallback, ptr]),
    "sfac_options_free": (None, [ptr]),
    "sfac_cancel_new": (ptr, []),
    "sfac_cancel_trip": (None, [ptr]),
    "sfac_cancel_free": (None, [ptr]),
    "sfac_field_parse_with": (i32, [c_char_p, ptr, ptr, ptr]),
    "sfac_field_to_string": (i32, [ptr, ptr, ptr]),
    "sfac_field_degree": (size, [ptr]),
    "sfac_field_kind": (i32, [ptr]),
    "sfac_field_characteristic_constant": (i32, [ptr, ptr, ptr]),
    "sfac_field_generator_count": (size, [ptr]),
    "sfac_field_generator_name": (i32, [ptr, size, ptr, ptr]),
    "sfac_field_generator_degree": (size, [ptr, size]),
    "sfac_field_parameter_count": (size, [ptr]),
    "sfac_field_parameter_name": (i32, [ptr, size, ptr, ptr]),
    "sfac_field_modulus": (i32, [ptr, size, ptr, ptr]),
    "sfac_field_free": (None, [ptr]),
    "sfac_ring_new": (i32, [ptr, ptr, size, ptr, ptr]),
    "sfac_ring_for_text": (i32, [ptr, c_char_p, size, ptr, ptr, ptr]),
    "sfac_ring_field": (ptr, [ptr]),
    "sfac_ring_variable_count": (size, [ptr]),
    "sfac_ring_variable_name": (i32, [ptr, size, ptr, ptr]),
    "sfac_ring_equal": (c_bool, [ptr, ptr]),
    "sfac_ring_clone": (ptr, [ptr]),
    "sfac_ring_free": (None, [ptr]),
    "sfac_poly_parse": (i32, [ptr, c_char_p, size, ptr, ptr, ptr]),
    "sfac_poly_variable": (i32, [ptr, size, ptr, ptr]),
    "sfac_poly_to_string": (i32, [ptr, ptr, ptr]),
    "sfac_poly_ring": (ptr, [ptr]),
    "sfac_poly_term_count": (size, [ptr]),
    "sfac_poly_total_degree": (u64, [ptr]),
    "sfac_poly_degrees": (i32, [ptr, ptr, size, ptr]),
    "sfac_poly_equal": (c_bool, [ptr, ptr]),
    "sfac_poly_clone": (ptr, [ptr]),
    "sfac_poly_free": (None, [ptr]),
    "sfac_poly_add": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_sub": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_mul": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_div_exact": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_neg": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_poly_pow": (i32, [ptr, u64, ptr, ptr, ptr]),
    "sfac_poly_derivative": (i32, [ptr, size, ptr, ptr, ptr]),
    "sfac_poly_evaluate": (i32, [ptr, ptr, size, ptr, ptr, ptr]),
    "sfac_poly_gcd": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_gcd_with_cofactors": (i32, [ptr, ptr, ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_gcd_of": (i32, [ptr, ptr, size, ptr, ptr, ptr]),
    "sfac_poly_lcm": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_split_content": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_split_content_in": (i32, [ptr, size, ptr, ptr, ptr, ptr]),
    "sfac_poly_substitute": (i32, [ptr, ptr, ptr, size, ptr, ptr, ptr]),
    "sfac_poly_to_ring": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_compose": (i32, [ptr, ptr, ptr, size, ptr, ptr, ptr]),
    "sfac_poly_constant": (i32, [ptr, i64, ptr, ptr]),
    "sfac_poly_generator": (i32, [ptr, size, ptr, ptr]),
    "sfac_poly_term": (i32, [ptr, size, ptr, size, ptr, ptr]),
    "sfac_poly_coefficient": (i32, [ptr, ptr, size, ptr, ptr]),
    "sfac_poly_coefficient_in": (i32, [ptr, size, u32, ptr, ptr, ptr]),
    "sfac_poly_coefficients_in": (i32, [ptr, size, ptr, ptr, ptr, size, ptr, ptr]),
    "sfac_poly_numerator": (i32, [ptr, ptr, ptr]),
    "sfac_poly_denominator": (i32, [ptr, ptr, ptr]),
    "sfac_poly_hash": (u64, [ptr]),
    "sfac_poly_compare": (i32, [ptr, ptr]),
    "sfac_poly_memory_size": (size, [ptr]),
    "sfac_poly_newton_vertices": (i32, [ptr, ptr, ptr, size, ptr, ptr]),
    "sfac_poly_factor_term_bound": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_poly_from_limbs": (i32, [ptr, size, ptr, ptr, ptr, ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_exponents": (i32, [ptr, ptr, size, ptr]),
    "sfac_poly_limb_count": (i32, [ptr, i32, ptr, ptr]),
    "sfac_poly_to_limbs": (i32, [ptr, i32, ptr, size, ptr, size, ptr]),
    "sfac_factor": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_squarefree": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_factorization_count": (size, [ptr]),
    "sfac_factorization_unit": (ptr, [ptr]),
    "sfac_factorization_factor": (ptr, [ptr, size]),
    "sfac_factorization_multiplicity": (u64, [ptr, size]),
    "sfac_factorization_error_bound": (c_double, [ptr]),
    "sfac_factorization_free": (None, [ptr]),
    "sfac_read": (i32, [ptr, ptr, size, c_char_p, size, u32, ptr, ptr, ptr]),
    "sfac_reading_ring": (ptr, [ptr]),
    "sfac_reading_count": (size, [ptr]),
    "sfac_reading_numerator": (ptr, [ptr, size]),
    "sfac_reading_denominator": (ptr, [ptr, size]),
    "sfac_reading_warning_count": (size, [ptr]),
    "sfac_reading_warning": (c_char_p, [ptr, size]),
    "sfac_reading_free": (None, [ptr]),
    "sfac_factor_fraction": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_fraction_factors_count": (size, [ptr]),
    "sfac_fraction_factors_unit": (ptr, [ptr]),
    "sfac_fraction_factors_factor": (ptr, [ptr, size]),
    "sfac_fraction_factors_multiplicity": (i64, [ptr, size]),
    "sfac_fraction_factors_to_string": (i32, [ptr, ptr, ptr]),
    "sfac_fraction_factors_free": (None, [ptr]),
    "sfac_factor_absolutely": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_is_absolutely_irreducible": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_absolute_count": (size, [ptr]),
    "sfac_absolute_unit": (ptr, [ptr]),
    "sfac_absolute_factor": (ptr, [ptr, size]),
    "sfac_absolute_conjugates": (u64, [ptr, size]),
    "sfac_absolute_multiplicity": (u64, [ptr, size]),
    "sfac_absolute_to_string": (i32, [ptr, ptr, ptr]),
    "sfac_absolute_free": (None, [ptr]),
    "sfac_poly_irreducibility": (i32, [ptr, ptr, ptr, ptr, ptr]),
    "sfac_poly_pattern": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_pattern_count": (size, [ptr]),
    "sfac_pattern_degree": (u64, [ptr, size]),
    "sfac_pattern_multiplicity": (u64, [ptr, size]),
    "sfac_pattern_error_bound": (c_double, [ptr]),
    "sfac_pattern_free": (None, [ptr]),
    "sfac_black_box_new": (i32, [ptr, BlackBoxCallback, ptr, u64, u32, ptr, ptr]),
    "sfac_black_box_parse": (i32, [ptr, c_char_p, size, ptr, ptr, ptr]),
    "sfac_black_box_factor": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_black_box_pattern": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_black_box_oracle": (i32, [ptr, ptr, ptr, ptr]),
    "sfac_black_box_free": (None, [ptr]),
    "sfac_oracle_pattern": (ptr, [ptr]),
    "sfac_oracle_evaluate": (i32, [ptr, ptr, size, ptr, ptr, size, ptr]),
    "sfac_oracle_free": (None, [ptr]),
}

_suffix = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
lib = CDLL(str(Path(__file__).with_name("libsparsefac" + _suffix)))
for _name, (_result, _parameters) in SIGNATURES.items():
    getattr(lib, _name).restype = _result
    getattr(lib, _name).argtypes = _parameters


class Handle(ptr):
    """Owns a C object from the moment that it is written, so that an interrupt leaks nothing."""

    __slots__ = ()
    free: Any

    def __del__(self) -> None:
        if self:
            self.free(self)


# A class for each kind, because a constructor written in Python would double the cost of a handle.
HANDLES: dict[str, type[Handle]] = {
    name[5:-5]: type("Handle", (Handle,), {"__slots__": (), "free": getattr(lib, name)})
    for name in SIGNATURES
    if name.endswith("_free")
}
ErrorHandle = HANDLES["error"]


def own(kind: str, address: int | None = None) -> Handle:
    """The handle of a "poly", a "ring" or whatever else has a function `sfac_<kind>_free`."""
    return HANDLES[kind](address)


def call(function: Any, *arguments: object) -> None:
    """Calls a function whose last parameter is `error`, and raises its failure."""
    error = ErrorHandle()
    if status := function(*arguments, byref(error)):
        raise _failure(status, error)


def make(kind: str, function: Any, *arguments: object) -> Handle:
    """Calls a function whose last parameters are `out` and `error`."""
    out, error = HANDLES[kind](), ErrorHandle()
    if status := function(*arguments, byref(out), byref(error)):
        raise _failure(status, error)
    return out


def _failure(status: int, error: Handle) -> Error:
    failure = BY_STATUS.get(status, Error)(lib.sfac_error_message(error).decode())
    if isinstance(failure, ParseError):
        failure.line, failure.column = lib.sfac_error_line(error), lib.sfac_error_column(error)
    return failure


def text(function: Any, *arguments: object) -> str:
    return string_at(make("string", function, *arguments)).decode()


def c_string(value: str) -> bytes:
    if "\0" in value:
        raise InvalidArgumentError(f"{value!r} holds a NUL")
    return value.encode()


def unsigned(name: str, value: int, bits: int = 64) -> int:
    """Checks a range, because ctypes would wrap the value around without a word."""
    if not 0 <= value < 1 << bits:
        raise InvalidArgumentError(f"{name} must be from 0 to 2^{bits} - 1")
    return value
