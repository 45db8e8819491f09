"""Runs a C call under options, so that Ctrl-C stops it and no exception crosses C.

A call without callbacks stays on its thread, where a `Listener` hears signals. One with callbacks
cannot: if a handler raised on entering a callback, ctypes would drop the exception. So the main
thread hands it to another thread and waits, which a signal can interrupt.
"""

import contextvars
import enum
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ._errors import CancelledError, InvalidArgumentError
from ._interrupt import listener
from ._library import Handle, ProgressCallback, TraceCallback, lib, make, own, unsigned

T = TypeVar("T")


class Method(enum.IntEnum):
    """A way of factoring. All give the same result."""

    AUTO = 0
    SPARSE_HENSEL = 1
    DETERMINISTIC = 2


class Progress(NamedTuple):
    """`done` of `total` steps of a phase, such as "lift", are finished. `total` is 0 if unknown."""

    phase: str
    done: int
    total: int


PHASES = dict(enumerate(["parse", "images", "lift", "reconstruct", "verify"]))


class TraceEvent(NamedTuple):
    """A step, within `depth` others, has its "begin", its "end" after `seconds`, or a "note".

    The texts are for people, and may change with any release.
    """

    kind: str
    depth: int
    step: str
    detail: str
    seconds: float


TRACE_KINDS = dict(enumerate(["begin", "end", "note"]))


@dataclass(frozen=True, kw_only=True)
class Options:
    """Settings for a call. None keeps the library's default."""

    threads: int = 1
    """0 means one for each core."""
    method: Method = Method.AUTO
    seed: int | None = None
    timeout: float | None = None
    """In seconds."""
    memory_budget: int | None = None
    """In bytes, for each step. The default is 4 GiB, and 0 means no budget."""
    error_bits: int | None = None
    """A Monte Carlo answer may be wrong once in 2^error_bits times. The default is 64."""
    cancel: threading.Event | None = None
    """Setting it ends the call with `CancelledError`."""
    progress: Callable[[Progress], object] | None = None
    """Called about every 20 ms. It stops the job by raising."""
    trace: Callable[[TraceEvent], object] | None = None
    """Hears each step of the job. It too stops the job by raising."""


def _configure(options: Options) -> Handle:
    raw = own("options", lib.sfac_options_new())
    lib.sfac_options_set_threads(raw, unsigned("threads", options.threads, 32))
    lib.sfac_options_set_method(raw, Method(options.method))
    if options.seed is not None:
        lib.sfac_options_set_seed(raw, unsigned("seed", options.seed))
    if options.timeout is not None:
        if math.isnan(options.timeout):
            raise InvalidArgumentError("timeout is not a number")
        # To C, 0 means no time-out; here it is one that has already passed.
        milliseconds = min(max(options.timeout * 1000, 1), 2**63)
        lib.sfac_options_set_timeout_ms(raw, math.ceil(milliseconds))
    if options.memory_budget is not None:
        lib.sfac_options_set_memory_budget(raw, unsigned("memory_budget", options.memory_budget))
    if options.error_bits is not None:
        lib.sfac_options_set_error_bits(raw, unsigned("error_bits", options.error_bits, 32))
    return raw


def _has_callbacks(options: Options) -> bool:
    return not (options.cancel is None and options.progress is None and options.trace is None)


def _set_callbacks(raw: Handle, options: Options, trap: list[BaseException]) -> object:
    """Returns the callbacks, which must outlive the call."""

    def hear(_data: object, phase: int, done: int, total: int) -> int:
        try:
            if options.progress is not None and not trap:
                options.progress(Progress(PHASES.get(phase, "unknown"), done, total))
            return bool(trap) or (options.cancel is not None and options.cancel.is_set())
        except BaseException as failure:  # noqa: BLE001 - `run` raises it again
            trap.append(failure)
            return 1

    def trace(_data: object, kind: int, depth: int, step: bytes, detail: bytes, time: int) -> None:
        try:
            if options.trace is not None and not trap:
                name = TRACE_KINDS.get(kind, "unknown")
                options.trace(TraceEvent(name, depth, step.decode(), detail.decode(), time / 1e9))
        except BaseException as failure:  # noqa: BLE001 - `run` raises it again
            trap.append(failure)

    callbacks = ProgressCallback(hear), TraceCallback(trace)
    lib.sfac_options_set_progress(raw, callbacks[0], None)
    if options.trace is not None:
        lib.sfac_options_set_trace(raw, callbacks[1], None)
    return callbacks


def run(
    body: Callable[[Handle | None], T],
    options: Options | None,
    *,
    trap: list[BaseException] | None = None,
) -> T:
    """Calls `body` with C options.

    A `trap` says that `body` has callbacks. The first exception left in it replaces the outcome.
    """
    if trap is not None or (options is not None and _has_callbacks(options)):
        return _run_with_callbacks(body, options or Options(), [] if trap is None else trap)
    raw, ears = None if options is None else _configure(options), listener()
    if ears is None:
        return body(raw)
    if raw is not None:
        lib.sfac_options_set_progress(raw, ears.callback, None)
    try:
        return body(raw or ears.options)
    finally:
        ears.check()


def _run_with_callbacks(
    body: Callable[[Handle | None], T], options: Options, failures: list[BaseException]
) -> T:
    results: list[T] = []
    cancel = own("cancel", lib.sfac_cancel_new())
    finished = threading.Event()

    def work() -> None:
        try:
            raw = _configure(options)
            lib.sfac_options_set_cancel(raw, cancel)
            _callbacks = _has_callbacks(options) and _set_callbacks(raw, options, failures)
            results.append(body(raw))
        except BaseException as failure:  # noqa: BLE001 - raised again below
            failures.append(failure)
        finally:
            finished.set()

    if threading.current_thread() is threading.main_thread():
        _wait_for(work, finished, cancel, failures)
    else:
        work()
    if failures:
        try:
            raise failures[0]
        finally:
            failures.clear()
    return results[0]


def _wait_for(
    work: Callable[[], None], finished: threading.Event, cancel: Handle, trap: list[BaseException]
) -> None:
    worker = threading.Thread(target=contextvars.copy_context().run, args=(work,), name="sparsefac")
    try:
        try:
            worker.start()
        except RuntimeError:  # The system has no thread to give, or Python is shutting down.
            work()
        # A signal that lands on another thread does not end a wait.
        while not finished.wait(0.05):
            pass
    except BaseException:
        lib.sfac_cancel_trip(cancel)
        trap.append(CancelledError("interrupted"))  # stops a black box within its batch of points
        if worker.ident is not None:
            finished.wait()
        raise


def build(
    kind: str,
    function: Any,
    *arguments: object,
    options: Options | None = None,
    brief: bool = False,
) -> Handle:
    """Runs a function whose last parameters are `options`, `out` and `error`.

    `brief` promises that it ends soon, and so need not hear signals.
    """
    if options is not None:
        return run(lambda raw: make(kind, function, *arguments, raw), options)
    # What `run` would do, without the microsecond that its generality costs.
    if brief or (ears := listener()) is None:
        return make(kind, function, *arguments, None)
    try:
        return make(kind, function, *arguments, ears.options)
    finally:
        if ears.failure is not None:
            ears.check()
