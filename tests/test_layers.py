"""Imports run one way, late ones and those for types included. docs/architecture.md has the layers."""

import ast
import re
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest

from tests.support import ROOT

TOPS = ("core", "grammar", "modelers", "gmaxsat")
LAYERS = {  # each imports only from those before it
    (): TOPS,
    ("core",): (
        "runtime",
        "store",
        "formula",
        "kernel",
        "proof",
        "constraints",
        "presolve",
        "encoding",
        "oracles",
        "source",
        "search",
        "engines",
        "portfolio",
    ),
    ("modelers",): ("data", "model", "language", "flatzinc", "instances", "formats"),
    ("gmaxsat",): ("version", "reports", "api", "bench", "editor", "cli"),
}
PUBLIC_NAMES = {("gmaxsat", name) for name in ("__init__", "functions", "generate")}
FILES = [
    path.relative_to(ROOT)
    for top in TOPS
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi") and path.resolve() == path
]
MODULES = {path.with_suffix("").parts for path in FILES}


def module_at(folder, dots, dotted):
    package = folder if folder[0] == "gmaxsat" else ("gmaxsat", *folder)
    parts = (*package[: len(package) - dots + 1], *filter(None, dotted.split(".")))
    parts = parts[1:] if parts[1:2] and parts[1] in TOPS else parts
    return next((found for found in (parts, (*parts, "__init__")) if found in MODULES), None)


def imported_by(path):
    text, folder = (ROOT / path).read_text("utf-8"), path.parts[:-1]
    assert not re.search(r"(?m)^\s*(from|import) gmaxsat", text), "imports are relative"
    for dots, source, names in re.findall(r"(?m)^\s*from (\.+)([\w.]*) c?import (\([^)]*\)|.*)", text):
        for name in re.findall(r"(\w+|\*)(?: as \w+)?", names):
            yield module_at(folder, len(dots), f"{source}.{name}") or module_at(folder, len(dots), source)
    for included in re.findall(r'(?m)^include "(.*)"', text):
        yield (ROOT / path).parent.joinpath(included).resolve().relative_to(ROOT).with_suffix("").parts
    if "import_module(" in text:  # by the names in a table
        for name in re.findall(r'"([\w.]+)"', text):
            if found := module_at(folder, 1, name):
                yield found


IMPORTS = {
    (module, target)
    for path in FILES
    for target in imported_by(path)
    if (module := path.with_suffix("").parts) != target
}


def graph_within(folder):
    depth = len(folder)
    return nx.DiGraph(
        (a[depth], b[depth]) for a, b in IMPORTS if a[:depth] == b[:depth] == folder and a[depth] != b[depth]
    )


def test_the_imports_are_found():
    assert (("core", "search"), ("core", "formula", "pricing")) in IMPORTS
    assert (("gmaxsat", "api", "session"), ("gmaxsat", "api", "failure")) in IMPORTS  # a late one
    assert (("modelers", "model", "compiler"), ("core", "store", "store")) in IMPORTS  # a compiled one
    assert (("core", "engines", "catalogue"), ("core", "engines", "ilp", "ilp")) in IMPORTS


def test_no_circle_between_files():
    assert not next(nx.simple_cycles(nx.DiGraph(IMPORTS)), None)


@pytest.mark.parametrize("folder", sorted({module[:-1] for module in MODULES} | {()}), ids="/".join)
def test_no_circle_between_folders(folder):
    assert not next(nx.simple_cycles(graph_within(folder)), None)


@pytest.mark.parametrize("folder", LAYERS, ids="/".join)
def test_each_layer_imports_only_earlier_ones(folder):
    graph = graph_within(folder)
    assert not [pair for pair in combinations(LAYERS[folder], 2) if graph.has_edge(*pair)]


def test_what_all_modelers_share_imports_none_of_them():
    layers = LAYERS["modelers",]
    assert not [(a, b) for a, b in graph_within(("modelers",)).edges if a not in layers and b in layers]


def test_no_engine_reads_the_store_or_prices_an_answer():
    assert not [a for a, b in IMPORTS if a[0] == "core" and a[1] != "store" and b[:2] == ("core", "store")]
    passes = {("modelers", "model", name) for name in ("compiler", "as_invariants")}
    assert not [(a, b) for a, b in IMPORTS if a[-1] == "evaluation" and (b in passes or b[-1] == "building")]
    assert not [(a, b) for a, b in IMPORTS if a in passes and b[-1] == "evaluation"]


def test_the_kernel_and_the_propagators_meet_only_at_the_interface():
    compiled = {path.with_suffix("").parts for path in FILES if path.suffix in (".pyx", ".pxi")}
    needed = {b for a, b in IMPORTS if a in compiled and a[1] == "constraints" and b[1] != "constraints"}
    assert needed == {("core", "kernel", "propagator")}


def test_few_files_know_of_one_global_constraint():
    texts = (path for top in TOPS for path in (ROOT / top).rglob("*") if path.resolve() == path)
    sources = [path for path in texts if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi", ".mzn")]
    assert 0 < sum("cumulative" in path.read_text("utf-8").lower() for path in sources) <= 8


def test_the_public_names_are_a_front_door():
    assert not [(a, b) for a, b in IMPORTS if b in PUBLIC_NAMES and a not in PUBLIC_NAMES]


@pytest.mark.parametrize("top", TOPS)
def test_few_modules_lie_loose(top):
    assert sum(module[:-1] == (top,) for module in MODULES) <= 6


def test_no_two_files_share_a_name():
    """But the formula's record of a constraint has the name of the model's."""
    counts = Counter(
        module[-1] for module in MODULES if module[-1] != "__init__" and module[:2] != ("core", "constraints")
    )
    assert not [name for name, count in counts.items() if count > 1]


def test_no_private_field_is_read_from_another_file():
    trees = {path: ast.parse((ROOT / path).read_text("utf-8")) for path in FILES if path.suffix == ".py"}
    used, defined = {}, {}
    for path, tree in trees.items():
        nodes = list(ast.walk(tree))
        fields = [n for n in nodes if isinstance(n, ast.Attribute) and re.match("_[a-z]", n.attr)]
        used[path] = {field.attr for field in fields}
        used[path] |= {n.name for n in nodes if isinstance(n, ast.alias) and re.match("_[a-zA-Z]", n.name)}
        defined[path] = {
            f.attr for f in fields if isinstance(f.ctx, ast.Store) and ast.unparse(f.value) == "self"
        }
        defined[path] |= {n.name for n in nodes if isinstance(n, ast.FunctionDef | ast.ClassDef)}
        defined[path] |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    ours = set().union(*defined.values())  # the others are a library's
    assert not {str(path): names for path in trees if (names := used[path] & ours - defined[path])}
