"""Lets a C call on the main thread hear signals, without a second thread.

Python runs signal handlers on the main thread only, between bytecodes, so a progress callback
gives them their chance. An ordinary function will not do: a handler would raise on entering it,
before any `try`, and ctypes would drop the exception. A generator resumes inside its `try`.
"""

import os
import threading
from collections.abc import Iterator
from ctypes import CFUNCTYPE, c_int32, cast

from ._library import ProgressCallback, lib, own


class Listener:
    """C options whose calls stop when a signal handler raises, which leaves its `failure` here."""

    def __init__(self) -> None:
        self.failure: BaseException | None = None
        self.answers = self._answers()
        next(self.answers)
        # A C function may ignore its caller's arguments.
        self.callback = cast(CFUNCTYPE(c_int32)(self.answers.__next__), ProgressCallback)
        self.options = own("options", lib.sfac_options_new())
        lib.sfac_options_set_progress(self.options, self.callback, None)

    def _answers(self) -> Iterator[int]:
        try:
            while True:
                yield 0
        except GeneratorExit:
            return
        except BaseException as failure:  # noqa: BLE001 - `check` raises it again
            self.failure = failure
        while True:
            yield 1

    def check(self) -> None:
        if self.failure is not None:
            raise self.failure from None


_shared = Listener()
_main = threading.main_thread().ident


def _after_fork() -> None:
    global _main
    _main = threading.get_ident()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def listener() -> Listener | None:
    """One that is ready for a call, or None on a thread that hears no signals."""
    global _shared
    if threading.get_ident() != _main:
        return None
    # It is running if a signal handler or a finalizer makes a call within another.
    if _shared.failure is not None or _shared.answers.gi_running:  # type: ignore[attr-defined]
        _shared = Listener()
    return _shared
