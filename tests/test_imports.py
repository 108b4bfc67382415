"""Who imports whom, counting the imports inside functions too."""

import ast
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("symbolic", "numeric", "proofs")
    for path in (ROOT / package).rglob("*.py")
}


@cache
def imported_names(module):
    """In full: `from a import b` gives a.b."""
    names, package = set(), FILES[module].relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            names |= {".".join(filter(None, (*start, node.module, a.name))) for a in node.names}
    return names


def imported_files(module):
    homes = (name if name in FILES else name.rpartition(".")[0] for name in imported_names(module))
    return {home for home in homes if home in FILES and home != module}


def test_no_files_import_each_other_in_a_circle():
    graph = {module: imported_files(module) for module in FILES}
    assert "proofs.kernel.term" in graph["proofs.kernel.theorems"]
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as circle:
        pytest.fail(" imports ".join(reversed(circle.args[1])))


def test_only_the_oracles_ask_for_cases_that_nothing_checks():
    asking = {"proofs.oracles.cases.split_into", "proofs.oracles.cases.split_on"}
    users = {module for module in FILES if asking & imported_names(module)}
    assert {module.rpartition(".")[0] for module in users} == {"proofs.oracles"}
