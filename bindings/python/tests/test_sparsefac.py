"""Tests the installed package."""

import copy
import gc
import importlib.metadata
import math
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import sparsefac
import sympy
from sparsefac import BlackBox, Method, Options, Ring, from_sympy, to_sympy

SLOW = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"
RING = Ring("Z", "x y z")
x, y, z = RING.variables


def product(prime, at):
    return (at[0] + at[1]) * (at[0] - at[2])


def test_the_package_has_the_version_of_its_library():
    assert importlib.metadata.version("sparsefac") == sparsefac.__version__


@pytest.mark.parametrize("method", list(Method))
def test_factor(method):
    f = -2 * (x - y) ** 2 * (x * z + 1)
    result = f.factor(Options(method=method, threads=2, seed=7, timeout=math.inf))
    assert (result.unit, list(result), result.error_bound) == (-2, [(x - y, 2), (x * z + 1, 1)], 0)
    assert str(result) == "-2*(x - y)^2*(x*z + 1)"


def test_questions():
    f = (x - y) ** 2 * (x * z + 1)
    assert list(f.squarefree()) == [(x * z + 1, 1), (x - y, 2)]
    assert f.pattern().entries == ((1, 2), (2, 1))
    assert f.gcd(x**2 - y**2) == x - y
    assert (x * y + z).irreducibility() == (sparsefac.Verdict.IRREDUCIBLE, 0)
    assert not f.is_irreducible() and not f.irreducibility()
    assert (f.degrees(), f.total_degree(), f.evaluate([3, 1, 2])) == ((3, 2, 1), 4, 28)
    assert (1 - x**3).derivative("x") / x == -(3 * x)
    assert Ring.for_text("Z", "z + y*x") == RING


@pytest.mark.parametrize(
    ("field", "coefficient"),
    [
        ("Z", -(7**9000)),
        ("Z", 2**64),
        ("Q", Fraction(-(2**200), 3**100)),
        (f"GF({2**127 - 1})", 2**126),
        ("GF(8)", (1, 0, 1)),
        ("Q[a]/(a^2 - 2)", (Fraction(1, 3), -(2**70))),
    ],
    ids=range(6),
)
def test_terms_come_back(field, coefficient):
    ring, terms = Ring(field, ["u", "v"]), {(2, 1): coefficient, (0, 0): coefficient}
    f = ring.from_terms(terms)
    assert f.terms() == terms
    assert len({f, pickle.loads(pickle.dumps(f)), copy.deepcopy(f), ring.parse(str(f))}) == 1
    assert ring.parse(str(f.factor())) == f
    assert from_sympy(to_sympy(f), ring) == f


def test_terms_are_summed():
    assert RING.from_terms([((0, 0, 0), 1), ([1, 0, 0], 2), ((0, 0, 0), -1)]) == 2 * x
    assert RING.from_terms({}).terms() == {} and not x - x
    assert hash(RING.constant(5)) == hash(5) and x != 5
    assert Ring("Q", []).constant(Fraction(1, 2)).terms() == {(): Fraction(1, 2)}


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (sparsefac.InvalidFieldError, lambda: Ring("GF(6)", "x")),
        (sparsefac.InvalidArgumentError, lambda: Ring("Z", ["x\0y"])),
        (sparsefac.InvalidArgumentError, lambda: (x - x).factor()),
        (sparsefac.InvalidArgumentError, lambda: x**-1),
        (sparsefac.InvalidArgumentError, lambda: x.factor(Options(threads=-1))),
        (sparsefac.InvalidArgumentError, lambda: RING.from_terms({(1,): 1})),
        (sparsefac.InvalidArgumentError, lambda: RING.from_terms({(-1, 0, 0): 1})),
        (sparsefac.InvalidArgumentError, lambda: RING.constant((1, 2))),
        (sparsefac.LimitError, lambda: RING.from_terms({(2**32, 0, 0): 1})),
        (sparsefac.LimitError, lambda: RING.parse(SLOW, Options(memory_budget=2**20))),
        (sparsefac.TimeLimitError, lambda: RING.parse(SLOW, Options(timeout=0))),
        (sparsefac.NotDivisibleError, lambda: x / y),
        (sparsefac.RingMismatchError, lambda: x + Ring("Q", "x").parse("x")),
        (sparsefac.BlackBoxError, lambda: BlackBox(RING, product, 1).factor()),
        (sparsefac.UnsupportedError, lambda: BlackBox(Ring("GF(4)", "x"), product)),
        (TypeError, lambda: x + 0.5),
        (TypeError, lambda: RING.constant(0.5)),
        (TypeError, lambda: BlackBox(RING, lambda prime, at: 0.5).factor()),
        (ZeroDivisionError, lambda: RING.parse(SLOW, Options(progress=lambda _: 1 / 0))),
    ],
)
def test_errors(error, call):
    with pytest.raises(error):
        call()


def test_a_parse_error_has_a_place():
    with pytest.raises(sparsefac.ParseError) as caught:
        RING.parse("x +\n w")
    assert (caught.value.line, caught.value.column) == (2, 2)


def test_other_threads_run_during_a_call_and_can_cancel_it():
    started, cancel = threading.Event(), threading.Event()
    options = Options(cancel=cancel, progress=lambda _: started.set())
    with ThreadPoolExecutor() as pool:
        job = pool.submit(RING.parse, SLOW, options)
        started.wait()
        cancel.set()
        assert isinstance(job.exception(), sparsefac.CancelledError)


def slow_box(prime, at):
    time.sleep(0.5)
    return product(prime, at)


# With no callback, the timer can fire only if the call has released the GIL.
@pytest.mark.parametrize(
    "call",
    [
        lambda: RING.parse(SLOW),
        lambda: RING.parse(SLOW, Options(threads=2)),
        lambda: RING.parse(SLOW, Options(progress=lambda _: None)),
        lambda: BlackBox(RING, slow_box).factor(),
    ],
)
def test_ctrl_c_stops_the_job(call):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        call()
    signal.signal(signal.SIGINT, previous)
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join(30)
        assert not thread.is_alive()
    assert len((x**2 - y**2).factor()) == 2


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no timer signals")
def test_signal_handlers_run_during_a_call_and_may_make_calls():
    heard = []

    def handle(*_):
        heard.append(len((x**2 - y**2).factor()))
        if len(heard) == 3:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyError("mine")

    previous = signal.signal(signal.SIGALRM, handle)
    with pytest.raises(KeyError, match="mine"):
        signal.setitimer(signal.ITIMER_REAL, 0.05, 0.2)
        RING.parse(SLOW)
    signal.signal(signal.SIGALRM, previous)
    assert heard == [2, 2, 2] and x.gcd(x * y) == x


def test_callbacks_run_on_the_calling_thread():
    threads = set()

    def note(*_):
        threads.add(threading.get_ident())

    BlackBox(RING, lambda *at: note() or product(*at)).factor(Options(progress=note, trace=note))
    assert threads == {threading.get_ident()}


def test_trace():
    events, f = [], (x**2 * y + z + 1) * (x * z**2 + y + 2)
    assert len(f.factor(Options(trace=events.append))) == 2
    assert (events[0].kind, events[-1].kind, events[-1].depth) == ("begin", "end", 0)
    assert events[0].step == events[-1].step != "" and events[-1].seconds > 0
    with pytest.raises(ZeroDivisionError):
        f.factor(Options(trace=lambda _: 1 / 0))


def test_divisors():
    f, g = 4 * y * (y**2 - x**2), 6 * x + 6 * y
    assert f.gcd_with_cofactors(g) == (2 * x + 2 * y, 2 * y * (y - x), 3)
    assert (f.lcm(g), RING.gcd_of([f, g, 10]), RING.gcd_of([])) == (-3 * f, 2, RING.zero)
    assert f.split_content() == (-4, f / -4) and f.split_content("x") == (-4 * y, x**2 - y**2)
    assert f.factor().expand() == f


def test_parts_and_keys():
    f = 4 * y * (y**2 - x**2)
    assert (f.term(0), f.term(-1)) == (((2, 1, 0), -4), ((0, 3, 0), 4))
    assert (f.coefficient([0, 3, 0]), f.coefficient_in("x", 2)) == (4, RING.monomial([0, 1, 0], -4))
    assert f.coefficients_in("y") == {3: 4, 1: -4 * x**2} and RING.zero.coefficients_in("x") == {}
    assert ((x + 1) ** 2).newton_vertices() == [(2, 0, 0), (0, 0, 0)]
    assert (x**3 - 1).factor_term_bound() == 4
    assert sorted({x, f, RING.one, x + y - y}) == [f, 1, x] and x >= y
    with pytest.raises(IndexError):
        f.term(2)


def test_substitution_and_fields():
    assert (x * y + z).substitute({"x": y + 1, "z": 2}) == y**2 + y + 2
    ring = Ring("GF(7)[t]/(t^2 - 3)", "y x")
    assert (8 * x - y).to_ring(ring) == ring.parse("x + 6*y")
    assert (x**2 + y).compose(ring, [*ring.generators, 1, 0]) == 4
    assert (ring.field_kind, ring.characteristic) == (sparsefac.FieldKind.FINITE_EXTENSION, 7)
    assert ring.moduli == {"t": Ring("Z", "t").parse("t^2 + 4")}
    assert (RING.field_kind, RING.characteristic) == (sparsefac.FieldKind.INTEGERS, 0)


def test_black_box():
    broken = False

    def evaluate(prime, at):
        if broken:
            raise KeyError("mine")
        return None if sum(at) % 50 == 7 else product(prime, at)

    box = BlackBox(RING, evaluate, degree_bound=2)
    result = box.factor(Options(error_bits=100))
    assert result == ((x + y) * (x - z)).factor() and result.error_bound <= 2**-100
    assert BlackBox.parse(RING, "det([[x, y], [y, x]])").factor() == (x**2 - y**2).factor()
    oracle = box.oracle()
    assert oracle.pattern == box.pattern() and oracle.pattern.entries == ((1, 1), (1, 1))
    gc.collect()
    broken = True
    for call in box.factor, lambda: oracle.evaluate([1, -1, 5]):
        with pytest.raises(KeyError, match="mine"):
            call()
    broken = False
    values = oracle.evaluate([1, -1, 5])
    assert sorted(map(bool, values)) == [False, True] and values[0].ring.field == "Q"


def test_sympy():
    u, v, w = *sympy.symbols("u v"), sympy.Symbol("w", positive=True)
    for expression in (u**2 - 9 * v**2) ** 2 / 3, 2 * u + 2, u + 1, sympy.Integer(6):
        assert to_sympy(from_sympy(expression).factor()) == sympy.factor(expression)
    assert to_sympy(from_sympy(w + u), {"w": w}) == w + u
    assert from_sympy(sympy.Poly(u - v, v, u, modulus=5)) == Ring("GF(5)", "v u").parse("u - v")
    ring, root = Ring("Q[a]/(a^2 - 2)", "u"), {"a": sympy.sqrt(2)}
    assert from_sympy(sympy.Symbol("a") ** 3 * u, ring) == ring.parse("2*a*u")
    f = from_sympy((u - sympy.sqrt(8)) * (u + 1), ring, root)
    assert to_sympy(f.factor(), root) == (u - sympy.sqrt(8)) * (u + 1)
    for bad in sympy.sin(u), 0.5 * u, sympy.pi * u, u * v, u + sympy.Symbol("u", real=True):
        with pytest.raises(sparsefac.InvalidArgumentError):
            from_sympy(bad, ring)
