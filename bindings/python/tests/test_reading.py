import pickle

import pytest
import sparsefac
from sparsefac import Quotient, ReadingWarning, Ring, read


def test_a_list_shares_one_ring() -> None:
    reading = read("# two\n[0.5*x**2 - sqrt(2), (y^2 - 1)/(2*y^3 + 2*y^2)]")
    assert reading.ring == Ring("Q(sqrt(2))", "x y") and len(reading) == 2 and not reading.warnings
    assert reading[0] == Quotient(reading.ring.parse("x^2/2 - sqrt(2)"), reading.ring.constant(1))
    result, (_, y) = reading[1].factor(), reading.ring.variables
    assert list(result) == [(y - 1, 1), (y, -2)] and 2 * result.unit == reading.ring.constant(1)
    assert repr(result) == "1/2*(y - 1)/y^2"
    assert pickle.loads(pickle.dumps(reading)) == reading


def test_declarations_settle_doubts() -> None:
    with pytest.warns(ReadingWarning) as issued:
        reading = read("Some title\nx")
    assert [str(warning.message) for warning in issued] == list(reading.warnings)
    assert len(reading) == 1 and "skipped as a title" in reading.warnings[0]
    with pytest.raises(sparsefac.ParseError, match="may be an entry of its own"):
        read("x\n-2xy")
    reading = read("x\n-2xy", "GF(7)", "y x", lines=True)
    assert [str(entry.numerator) for entry in reading] == ["x", "5*y*x"] and not reading.warnings


def test_a_system_and_labels() -> None:
    reading = read("f = x2-y2; 1", system="singular")
    assert (str(reading[0]), reading.labels) == ("x^2 - y^2", ("f", None))
    with pytest.raises(sparsefac.InvalidArgumentError, match="singular"):
        read("x", system="abacus")


def test_errors() -> None:
    with pytest.raises(sparsefac.ParseError, match="division by zero") as failure:
        read("x\n1/(x - x)")
    assert (failure.value.line, failure.value.column) == (2, 2)
    with pytest.raises(sparsefac.ParseError, match="unknown variable"):
        read("x", names=[])
    (x,) = Ring("Q", "x").variables
    with pytest.raises(sparsefac.InvalidArgumentError, match="division by zero"):
        Quotient(x, x - x).factor()
