"""The interpreter stays alive and hears its signals, whatever a call is doing."""

import gc
import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
import weakref

import pytest
from sparsefac import BlackBox, Ring

RING = Ring("Z", "x y z")
x, y, z = RING.variables
SLOW = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"
posix = pytest.mark.skipif(os.name != "posix", reason="needs timer signals and fork")


def run(source):
    prelude = "import os, signal, threading, time\nfrom sparsefac import *\n"
    prelude += f"ring = Ring('Z', 'x y z')\nx, y, z = ring.variables\nSLOW = {SLOW!r}\n"
    command = [sys.executable, "-W", "ignore", "-c", prelude + textwrap.dedent(source)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert (done.returncode, done.stderr) == (0, "")


@posix
def test_no_interrupt_is_lost():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    for attempt in range(200):
        deadline = time.monotonic() + 20
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 1e-4 + attempt * 2e-6)
            while time.monotonic() < deadline:
                (x * y + x).factor()
    signal.signal(signal.SIGALRM, previous)


def test_usable_after_a_recursion_error():
    def down():
        (x * y).factor()
        down()

    with pytest.raises(RecursionError):
        down()
    assert len((x**2 - y**2).factor()) == 2


@pytest.mark.parametrize(
    "call",
    [
        "ring.parse(SLOW)",
        "ring.parse(SLOW, Options(cancel=threading.Event()))",
        "ring.parse(SLOW, Options(progress=lambda _: time.sleep(0.001)))",
        "[(x*y).factor() for _ in iter(int, 1)]",
        "BlackBox(ring, lambda *_: [time.sleep(0.001) for _ in iter(int, 1)]).factor()",
        "ring.from_terms(time.sleep(0.001) for _ in iter(int, 1))",
    ],
)
def test_exit_while_a_daemon_thread_is_in_a_call(call):
    run(f"""
        class Lingers:  # so that the thread asks for the GIL while Python is shutting down
            def __del__(self, sleep=time.sleep): sleep(0.1)
        os.lingering = Lingers()
        threading.Thread(target=lambda: {call}, daemon=True).start()
        time.sleep(0.1)
    """)


@posix
def test_the_child_of_a_fork_computes_and_hears_signals():
    run("""
        def fork():
            try: ring.parse(SLOW, Options(timeout=0.1))  # This thread hears no signals yet.
            except TimeLimitError: pass
            if child := os.fork():
                return statuses.append(os.waitpid(child, 0)[1])
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            try:
                assert len((x**2 - y**2).factor(Options(threads=2))) == 2
                signal.setitimer(signal.ITIMER_REAL, 0.1)
                ring.parse(SLOW, Options(timeout=20))
            except KeyboardInterrupt as interrupt:
                os._exit(interrupt.__context__ is not None)
            finally:
                os._exit(1)

        statuses = []
        threading.Thread(target=ring.parse, args=(SLOW, Options(threads=2)), daemon=True).start()
        forker = threading.Thread(target=fork)
        forker.start()
        forker.join()
        assert statuses == [0], statuses
    """)


def test_a_brief_call_keeps_the_gil():
    turns, interval = [], sys.getswitchinterval()
    gate = threading.Lock()
    gate.acquire()
    other = threading.Thread(target=lambda: turns.append(gate.acquire()))
    sys.setswitchinterval(100)
    other.start()
    gate.release()
    for _ in range(1000):
        str(-((x + y) ** 2) * z - 1)
    seen = list(turns)
    sys.setswitchinterval(interval)
    other.join()
    assert not seen


def test_a_black_box_in_a_cycle_is_collected():
    class Owner:
        def __init__(self):
            self.oracle = BlackBox(RING, self.evaluate).oracle()

        def evaluate(self, prime, point):
            return point[0]

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None
