"""Python integers to and from the arrays of `sfac_poly_from_limbs`."""

import sys
from array import array
from collections.abc import Iterable
from ctypes import byref, c_char, c_size_t

from ._library import Handle, call, lib

NUMERATORS, DENOMINATORS = 0, 1


def lend(items: "array[int]") -> object:
    """A pointer to the items that keeps them alive."""
    return (c_char * (len(items) * items.itemsize)).from_buffer(items)


def _swap_unless_little_endian(limbs: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        limbs.byteswap()
    return limbs


def pack(integers: Iterable[int]) -> tuple[object, object]:
    sizes, limbs = array("q"), array("Q")
    for integer in integers:
        count = (integer.bit_length() + 63) // 64
        sizes.append(-count if integer < 0 else count)
        limbs.frombytes(abs(integer).to_bytes(8 * count, "little"))
    return lend(sizes), lend(_swap_unless_little_endian(limbs))


def unpack(poly: Handle, part: int, count: int) -> list[int]:
    total = c_size_t()
    call(lib.sfac_poly_limb_count, poly, part, byref(total))
    sizes, limbs = array("q", [0]) * count, array("Q", [0]) * total.value
    call(lib.sfac_poly_to_limbs, poly, part, lend(sizes), count, lend(limbs), len(limbs))
    data, start, integers = _swap_unless_little_endian(limbs).tobytes(), 0, []
    for size in sizes:
        end = start + 8 * abs(size)
        magnitude = int.from_bytes(data[start:end], "little")
        integers.append(-magnitude if size < 0 else magnitude)
        start = end
    return integers
