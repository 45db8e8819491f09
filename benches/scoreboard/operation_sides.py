"""Each side of a race of operations: the library, FLINT and Singular."""

import ctypes
import importlib
import time
from collections.abc import Callable
from ctypes import byref, c_char_p, c_int32, c_long, c_size_t, c_uint64, c_ulong, c_void_p
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from algebra import Answer, Case, Field, Ring
from racing import REPEAT_FOR
from solvers import Flint, Outcome, Singular, bind, c_names, median_seconds

Call = tuple[Callable[[], Any], Callable[[], str]]  # what is timed, and its last result as text
FACTORED = ("squarefree", "factor")  # `run bench` judges these; here they are multiplied back


def ours_in_c(library: Path, operation: str, case: Case) -> Call:
    lib, error, result = ctypes.CDLL(str(library.resolve())), c_void_p(), c_void_p()

    def make(name: str, *arguments: Any) -> c_void_p:
        out = c_void_p()
        if bind(lib, name, c_int32)(*arguments, byref(out), byref(error)) != 0:
            raise RuntimeError(bind(lib, "sfac_error_message", c_char_p)(error).decode())
        return out

    field = make("sfac_field_parse", case.field.encode())
    ring = make("sfac_ring_new", field, c_names(case.vars), c_size_t(len(case.vars)))
    texts = [text.encode() for text in (case.poly, case.other or "0", "3")]
    f, g, three = (make("sfac_poly_parse", ring, t, c_size_t(len(t)), None) for t in texts)
    calls: dict[str, tuple[Any, ...]] = {
        "parse": ("poly_parse", ring, texts[0], c_size_t(len(texts[0])), None),
        "print": ("poly_to_string", f),
        "add": ("poly_add", f, g, None),
        "multiply": ("poly_mul", f, g, None),
        "square": ("poly_pow", f, c_uint64(2), None),
        "divide": ("poly_div_exact", f, g, None),
        "derivative": ("poly_derivative", f, c_size_t(0), None),
        "substitute": ("poly_substitute", f, byref(c_size_t(0)), byref(three), c_size_t(1), None),
        "gcd": ("poly_gcd", f, g, None),
        "coprime": ("poly_gcd", f, g, None),
        "squarefree": ("squarefree", f, None),
        "factor": ("factor", f, None),
    }
    name, *arguments = calls[operation]
    kind = (
        "string" if operation == "print" else "factorization" if operation in FACTORED else "poly"
    )
    call, free = getattr(lib, f"sfac_{name}"), getattr(lib, f"sfac_{kind}_free")
    arguments += [byref(result), byref(error)]

    def run() -> None:
        free(result)
        if call(*arguments):
            raise RuntimeError(bind(lib, "sfac_error_message", c_char_p)(error).decode())

    def text() -> str:
        poly = make("sfac_factorization_expand", result, None) if operation in FACTORED else result
        string = poly if kind == "string" else make("sfac_poly_to_string", poly)
        return ctypes.string_at(string).decode()

    return run, text


def flint_in_c(library: Path, operation: str, case: Case) -> Call:
    lib, field, names = ctypes.CDLL(str(library)), Field.parse(case.field), c_names(case.vars)
    kind, ctx = Flint()._context(lib, field, c_long(len(case.vars)))

    def new(suffix: str = "") -> Any:
        struct = Flint._struct()
        getattr(lib, f"{kind}{suffix}_init")(struct, ctx)
        return struct

    f, g, texts = new(), new(), [case.poly.encode(), (case.other or "0").encode()]
    for poly, source in zip((f, g), texts, strict=True):
        getattr(lib, f"{kind}_set_str_pretty")(poly, source, names, ctx)
    suffix = "_factor" if operation in FACTORED else ""
    result, show = new(suffix), bind(lib, f"{kind}_get_str_pretty", c_void_p)
    element = Flint._struct()
    if kind == "fq_nmod_mpoly":  # its elements are polynomials modulo p
        lib.nmod_poly_init(element, c_ulong(field.characteristic))
        lib.nmod_poly_set_coeff_ui(element, c_long(0), c_ulong(3))
    scalar, three = {
        "fq_nmod_mpoly": ("fq_nmod", element),
        "nmod_mpoly": ("ui", c_ulong(3)),
        "fmpq_mpoly": ("fmpq", (c_long * 2)(3, 1)),
    }.get(kind, ("fmpz", byref(c_long(3))))
    calls: dict[str, tuple[Any, ...]] = {
        "parse": ("set_str_pretty", texts[0], names),
        "print": ("set", f),
        "add": ("add", f, g),
        "multiply": ("mul", f, g),
        "square": ("pow_ui", f, c_ulong(2)),
        "divide": ("divides", f, g),
        "derivative": ("derivative", f, c_long(0)),
        "substitute": (f"evaluate_one_{scalar}", f, c_long(0), three),
        "gcd": ("gcd", f, g),
        "coprime": ("gcd", f, g),
        "squarefree": ("factor_squarefree", f),
        "factor": ("factor", f),
    }
    name, *arguments = calls[operation]
    call, clear, init = (getattr(lib, f"{kind}_{n}") for n in (name, "clear", "init"))
    if suffix:
        clear, init = (getattr(lib, f"{kind}_factor_{n}") for n in ("clear", "init"))

    def run() -> None:  # a new result each time, as we make one
        clear(result, ctx)
        init(result, ctx)
        call(result, *arguments, ctx)

    def text() -> str:
        poly = f if operation in ("print", *FACTORED) else result
        return ctypes.string_at(show(poly, names, ctx)).decode()

    def printing() -> None:
        lib.flint_free(c_void_p(show(f, names, ctx)))

    return printing if operation == "print" else run, text


def in_python(is_ours: bool, operation: str, case: Case) -> Call:
    first = case.vars[0]
    if is_ours:
        # Only this interface needs the package.
        parse = importlib.import_module("sparsefac").Ring(case.field, case.vars).parse
    else:
        parse = Ring(case.field, case.vars).unreduced
    f, g = parse(case.poly), parse(case.other or "0")
    run: Callable[[], Any] = {
        "parse": lambda: parse(case.poly),
        "print": lambda: str(f),
        "add": lambda: f + g,
        "multiply": lambda: f * g,
        "square": lambda: f**2,
        "divide": lambda: f / g,
        "derivative": lambda: f.derivative(first),
        "substitute": lambda: (f.substitute if is_ours else f.subs)({first: 3}),
        "gcd": lambda: f.gcd(g),
        "coprime": lambda: f.gcd(g),
        "squarefree": lambda: f.squarefree() if is_ours else f.factor_squarefree(),
        "factor": lambda: f.factor(),
    }[operation]
    if operation in FACTORED:
        return run, lambda: str(run().expand() if is_ours else f)
    return run, lambda: str(run())


@dataclass(frozen=True)
class Timed:
    """One side of a race. Quick calls are timed in runs, so that the clock does not count."""

    prepare: Callable[..., Call]
    side: Path | bool
    operation: str

    def __call__(self, case: Case) -> Outcome:
        run, text = self.prepare(self.side, self.operation, case)

        def seconds(times: int) -> float:
            start = time.process_time()
            for _ in range(times):
                run()
            return time.process_time() - start

        if (first := seconds(1)) > 10 * REPEAT_FOR:
            return Outcome(Answer(text(), []), first)
        times = max(1, min(1000, int(1e-3 / max(seconds(1), 1e-7))))
        median = median_seconds(lambda: seconds(times), REPEAT_FOR)
        return Outcome(Answer(text(), []), median / times)


@dataclass(frozen=True)
class InSingular:
    """Singular's interpreter, for the fields that FLINT lacks. `ground` is its name for the field."""

    ground: str
    minpoly: str | None
    operation: str

    def __call__(self, case: Case) -> Outcome:
        first = case.vars[0]
        statement = {
            "parse": 'execute("H_ = " + S_ + ";")',
            "print": "S_ = string(F_)",
            "add": "H_ = F_ + G_",
            "multiply": "H_ = F_ * G_",
            "square": "H_ = F_^2",
            # Its `/` refuses denominators in parameters.
            "divide": "H_ = F_ / G_" if self.minpoly else "H_ = lift(G_, F_)[1, 1]",
            "derivative": f"H_ = diff(F_, {first})",
            "substitute": f"H_ = subst(F_, {first}, 3)",
            "gcd": "H_ = gcd(F_, G_)",
            "coprime": "H_ = gcd(F_, G_)",
            "squarefree": "L_ = sqrfree(F_)",
            "factor": "L_ = factorize(F_)",
        }[self.operation]
        f, g = (Singular.text(text) for text in (case.poly, case.other or "0"))
        lines = Singular.run(f"""
            ring R_ = {self.ground}, ({",".join(case.vars)}), lp;
            {f"minpoly = {self.minpoly};" if self.minpoly else ""}
            short = 0; string S_ = "{f}"; poly F_ = {f}; poly G_ = {g}; poly H_ = F_;
            list L_; int N_; int T_ = rtimer;
            while (N_ == 0 or rtimer - T_ < {int(REPEAT_FOR * 1e6)}) {{ {statement}; N_++; }}
            T_ = rtimer - T_; string(T_, " ", N_); string(H_);""")
        ticks, runs = map(int, lines[0].split())
        return Outcome(Answer(lines[1], []), ticks / runs / 1e6)
