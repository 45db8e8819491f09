"""The options of a call, and what it tells its callbacks."""

import enum
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ._errors import CancelledError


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


class TraceEvent(NamedTuple):
    """A step, within `depth` others, has its "begin", its "end" after `seconds`, or a "note".

    The texts are for people, and may change with any release.
    """

    kind: str
    depth: int
    step: str
    detail: str
    seconds: float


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
    """In bytes, for each step; 0 means none. The default is 4 GiB, or half of the process's limit."""
    error_bits: int | None = None
    """A Monte Carlo answer may be wrong once in 2^error_bits times. The default is 64."""
    cancel: threading.Event | None = None
    """Setting it ends the call with `CancelledError`."""
    progress: Callable[[Progress], object] | None = None
    """Called about every 20 ms. It stops the job by raising."""
    trace: Callable[[TraceEvent], object] | None = None
    """Hears each step of the job. It too stops the job by raising."""


def report(options: Options, phase: str, done: int, total: int) -> None:
    """What the native module calls when a job with callbacks reports."""
    if options.progress is not None:
        options.progress(Progress(phase, done, total))
    if options.cancel is not None and options.cancel.is_set():
        raise CancelledError("the job was cancelled")


def hears_signals() -> bool:
    return threading.current_thread() is threading.main_thread()
