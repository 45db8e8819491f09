"""Each function of the C header is reached by C++, Go and Julia, or is left out for a reason."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def functions_in(pattern, comment):
    source = "".join(path.read_text() for path in ROOT.glob(pattern))
    return set(re.findall(r"\bsfac_(\w+)", re.sub(comment, "", source)))


HEADER = re.sub(r"//.*", "", (ROOT / "include/sparsefac.h").read_text())
DECLARED = set(re.findall(r"\bsfac_(\w+)\(", HEADER))

REACHED = {
    "C++": functions_in("include/*.hpp", r"//.*"),
    "Go": functions_in("bindings/go/*.go", r"//.*"),
    "Julia": functions_in("bindings/julia/src/*.jl", r'#.*|"""[^"]*"""'),
}

# What a binding does without each group of functions.
BY_ALL = {
    "takes the status that the call returned": "error_status",
    "calls field_parse_with": "field_parse",
    "calls read_from": "read",
    "reads the characteristic's digits": "field_characteristic_constant",
    "goes through a fraction": "factor_fraction reading_numerator reading_denominator",
    "gives the version as text": "version_number",
    "passes such coefficients as limbs": "poly_from_uint64 poly_to_uint64",
}
WITH_LONG_INTEGERS = {
    "passes every coefficient as limbs": "poly_from_int64 poly_to_int64",
    "copies factors into its own lists, which print and multiply out": (
        "factorization_to_string factorization_expand absolute_to_string fraction_factors_to_string"
    ),
}
LEFT_OUT = {
    "C++": BY_ALL
    | {
        "has no collector": "poly_memory_size fraction_memory_size",
        "uses the header's constants": "status_name",
    },
    "Go": BY_ALL
    | WITH_LONG_INTEGERS
    | {"stops a call by its context": "options_set_timeout_ms cancel_is_tripped cancel_reset"},
    "Julia": BY_ALL
    | WITH_LONG_INTEGERS
    | {
        "reads its own flag in the progress callback": (
            "options_set_cancel cancel_new cancel_trip cancel_reset cancel_is_tripped cancel_free"
        ),
        "keeps the ring beside the handle": "fraction_ring",
        "gives a field as its text, which equal fields share": "field_equal",
    },
}


@pytest.mark.parametrize("binding", REACHED)
def test_reach(binding):
    left_out = {name for names in LEFT_OUT[binding].values() for name in names.split()}
    assert DECLARED - REACHED[binding] == left_out
