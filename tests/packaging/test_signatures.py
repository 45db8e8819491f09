"""Holds the binding that no compiler checks, Julia's, to the C header."""

import re
from pathlib import Path

import pytest
import sparsefac
import tree_sitter
import tree_sitter_julia

ROOT = Path(__file__).parents[2]
JULIA = ROOT / "bindings/julia"
HEADER = re.sub(r"//.*", "", (ROOT / "include/sparsefac.h").read_text())
CONSTANTS = {name: int(n) for name, n in re.findall(r"#define (SFAC_\w+) (\d+)", HEADER)}


def signature(result, parameters):
    """The types, the result's first, without `const` or spaces."""
    named = [] if parameters == "void" else parameters.split(",")
    types = [result, *(re.sub(r"\w+$", "", parameter) for parameter in named)]
    return [re.sub(r"\bconst\b|\s", "", c_type) for c_type in types]


FUNCTIONS = {
    name: signature(result, parameters)
    for result, name, parameters in re.findall(r"(?m)^([\w *]+?)(sfac_\w+)\(([^)]*)\);", HEADER)
}
CALLBACKS = {
    name: signature(result, parameters)
    for result, name, parameters in re.findall(r"typedef (\w+) \(\*(\w+)\)\(([^)]*)\);", HEADER)
}
SCALARS = {
    "void": "Cvoid",
    "bool": "Bool",
    "char": "Cchar",
    "double": "Cdouble",
    "size_t": "Csize_t",
    "int32_t": "Int32",
    "int64_t": "Int64",
    "uint32_t": "UInt32",
    "uint64_t": "UInt64",
    "sfac_status": "Int32",
}


def julia_spellings(c_type):
    if c_type == "char*":
        return {"Cstring", "Ptr{Cchar}", "Ptr{UInt8}"}
    if c_type.endswith("*"):
        return {f"{kind}{{{to}}}" for kind in ("Ptr", "Ref") for to in julia_spellings(c_type[:-1])}
    if c_type in CALLBACKS:
        return {"Ptr{Cvoid}"}
    if c_type in SCALARS:
        return {SCALARS[c_type]}
    return {"C" + c_type.removeprefix("sfac_").title().replace("_", "")}


def parse(source):
    language = tree_sitter.Language(tree_sitter_julia.language())
    return tree_sitter.Parser(language).parse(source.encode()).root_node


def walk(node):
    yield node
    for child in node.children:
        yield from walk(child)


SOURCES = {path.name: path.read_text() for path in JULIA.glob("*/*.jl")}
SOURCES["README.md"] = (JULIA / "README.md").read_text().split("```julia\n")[1].split("```")[0]
ALL_JULIA = "\n".join(SOURCES.values())


def calls(name):
    """The arguments of each call of a Julia function or macro."""
    found = [
        node.named_children[1].named_children
        for source in SOURCES.values()
        for node in walk(parse(source))
        if node.type in ("call_expression", "macrocall_expression")
        and node.named_children[0].text == name.encode()
    ]
    assert len(found) == ALL_JULIA.count(f"{name}(") > 0
    return found


def check_julia_types(name, result, parameters, c_types):
    assert parameters.type == "tuple_expression", name
    written = [node.text.decode() for node in (result, *parameters.named_children)]
    for julia_type, c_type in zip(written, c_types, strict=True):
        assert julia_type in julia_spellings(c_type), name


@pytest.mark.parametrize("name", sorted(SOURCES))
def test_julia_syntax(name):
    tree = parse(SOURCES[name])
    assert not tree.has_error, [n.start_point for n in walk(tree) if n.is_error or n.is_missing]


def test_julia_ccalls():
    for target, result, parameters, *arguments in calls("ccall"):
        name = re.fullmatch(r"\(:(\w+), libsparsefac\)", target.text.decode())[1]
        check_julia_types(name, result, parameters, FUNCTIONS[name])
        assert len(arguments) == len(FUNCTIONS[name]) - 1, name
    types = {"on_points": "black_box", "on_progress": "progress", "on_trace": "trace"}
    for function, result, parameters in calls("@cfunction"):
        name = f"sfac_{types[function.text.decode()]}_callback"
        check_julia_types(name, result, parameters, CALLBACKS[name])


def test_julia_names():
    defined = {name: int(n, 0) for name, n in re.findall(r"const (SFAC_\w+) = (\w+)", ALL_JULIA)}
    assert defined.items() <= CONSTANTS.items()
    assert set(re.findall(r"(?<!:)\bSFAC_\w+", ALL_JULIA)) == set(defined)
    opaque = set(re.findall(r"abstract type (\w+)", ALL_JULIA))
    assert set(re.findall(r"\{(C[A-Z]\w+)\}", ALL_JULIA)) == opaque
    assert f'version = "{sparsefac.__version__}"' in (JULIA / "Project.toml").read_text()
