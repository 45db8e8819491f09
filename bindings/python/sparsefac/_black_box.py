"""Polynomials that are known only by their values."""

from __future__ import annotations

import operator
import threading
from collections.abc import Callable, Iterable
from ctypes import c_void_p
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ._job import Options, build, run
from ._library import BlackBoxCallback, Handle, call, lib, make, own, unsigned
from ._pattern import Pattern, read_pattern
from ._poly import Coefficient, Factorization, Poly, Ring, adopt, read_factorization

Evaluator: TypeAlias = Callable[[int, tuple[int, ...]], int | None]

NO_DEGREE_BOUND = 2**64 - 1


@dataclass
class _OpenBox:
    """A C black box with its own trap, so that concurrent jobs never get each other's errors."""

    handle: Handle
    trap: list[BaseException] = field(default_factory=list)
    callback: object = None

    def build(self, kind: str, function: Any, options: Options | None) -> Handle:
        # The closure keeps the callback alive, even if a second Ctrl-C abandons the job.
        return run(lambda raw: make(kind, function, self.handle, raw), options, trap=self.trap)


def _open(ring: Ring, evaluate: Evaluator, degree_bound: int) -> _OpenBox:
    trap: list[BaseException] = []
    n = len(ring.names)

    def answer(_data: object, prime: int, points: Any, count: int, values: Any) -> int:
        try:
            for i in range(count):
                if trap:
                    return 1
                value = evaluate(prime, tuple(points[i * n : (i + 1) * n]))
                if value is not None:
                    values[i] = operator.index(value) % prime
            return 0
        except BaseException as failure:  # noqa: BLE001 - `run` raises it again
            trap.append(failure)
            return 1

    callback = BlackBoxCallback(answer)
    arguments = ring._handle, callback, None, degree_bound, 0
    return _OpenBox(make("black_box", lib.sfac_black_box_new, *arguments), trap, callback)


class BlackBox:
    """A polynomial over Z, Q or GF(p), given by a function. Its answers are Monte Carlo.

    `evaluate(prime, point)` returns an integer congruent to the value modulo `prime`, or None to
    decline the point. An exception that it raises stops the job and reaches the caller.
    `degree_bound` bounds the total degree.
    """

    def __init__(self, ring: Ring, evaluate: Evaluator, degree_bound: int | None = None) -> None:
        bound = NO_DEGREE_BOUND if degree_bound is None else unsigned("degree_bound", degree_bound)
        self._ring = ring
        self._open: Callable[[], _OpenBox] = lambda: _open(ring, evaluate, bound)
        self._open()  # refuses an unsupported field now

    @staticmethod
    def parse(ring: Ring, text: str, options: Options | None = None) -> BlackBox:
        """From an expression, which is never expanded. It may hold det([[a, b], [c, d]])."""
        data = text.encode()
        arguments = ring._handle, data, len(data)
        handle = build("black_box", lib.sfac_black_box_parse, *arguments, options=options)
        box = object.__new__(BlackBox)
        box._ring, box._open = ring, lambda: _OpenBox(handle)
        return box

    def factor(self, options: Options | None = None) -> Factorization:
        """The explicit factors, at a cost that follows their size."""
        raw = self._open().build("factorization", lib.sfac_black_box_factor, options)
        return read_factorization(self._ring, raw)

    def pattern(self, options: Options | None = None) -> Pattern:
        return read_pattern(self._open().build("pattern", lib.sfac_black_box_pattern, options))

    def oracle(self, options: Options | None = None) -> Oracle:
        box = self._open()
        return Oracle(self._ring, box, box.build("oracle", lib.sfac_black_box_oracle, options))


class Oracle:
    """Evaluates the factors of a black box, from `BlackBox.oracle`. Calls on one take turns."""

    def __init__(self, ring: Ring, box: _OpenBox, handle: Handle) -> None:
        self._ring, self._box, self._handle = ring, box, handle
        self._turn = threading.Lock()

    @property
    def pattern(self) -> Pattern:
        """The factors, in the order of their values."""
        return read_pattern(lib.sfac_oracle_pattern(self._handle))

    def evaluate(
        self, point: Iterable[Poly | Coefficient], options: Options | None = None
    ) -> list[Poly]:
        """The value of each factor, as a constant polynomial.

        Each factor keeps one scale, which is not that of the normal form. So over Z the values
        belong to the ring over Q.
        """
        at, count = self._ring._point(point), len(self.pattern.entries)

        def body(raw: Handle | None) -> list[Handle]:
            out = (c_void_p * count)()
            call(lib.sfac_oracle_evaluate, self._handle, at, len(at), raw, out, count)
            return [own("poly", address) for address in out]

        with self._turn:
            self._box.trap.clear()
            values = run(body, options, trap=self._box.trap)
        return [adopt(value, like=self._ring) for value in values]
