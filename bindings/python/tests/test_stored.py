"""Pickles that a release wrote open in every later one."""

import base64
import json
import pickle
from pathlib import Path

import pytest
import sympy
from sparsefac import Method, Options, Ring, read, to_sympy

LINES = Path(__file__).with_name("pickles-1.jsonl").read_text().splitlines()


@pytest.mark.parametrize("entry", [*map(json.loads, LINES)], ids=lambda entry: entry["id"])
def test_a_stored_pickle_opens(entry):
    value = pickle.loads(base64.b64decode(entry["pickle"]))
    if "prints" in entry:
        assert str(value) == entry["prints"]
    else:
        parts = str(value.numerator), str(value.denominator)
        assert parts == (entry["numerator"], entry["denominator"])
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_stored_ring_keeps_its_symbols():
    stored = b"csparsefac._poly\nRing\n(VQ\n(Vv\nttR}V_symbols\n}Vv\ncsympy\nDummy\n(Vw\ntRssb."
    ring = pickle.loads(stored)
    assert ring == Ring("Q", "v") and isinstance(to_sympy(ring.variables[0]), sympy.Dummy)


def test_a_reading_stored_without_labels_has_none():
    reading = read("[x, y]")
    del vars(reading)["labels"]
    assert pickle.loads(pickle.dumps(reading)).labels == (None, None)


def test_options_are_stored():
    options = Options(threads=2, method=Method.DETERMINISTIC)
    assert b"sparsefac._job" in pickle.dumps(options)
    assert pickle.loads(pickle.dumps(options)) == options
