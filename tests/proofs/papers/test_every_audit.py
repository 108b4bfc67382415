"""What holds for all the bundled audits alike."""

import ast
import functools
import importlib
import inspect
from pathlib import Path

import numpy
import pytest
from sympy.logic.boolalg import BooleanAtom

from proofs import papers
from proofs.checking import decide, validate
from symbolic import Conditional

PAPERS = Path(papers.__file__).parent

# The findings that were reached independently of Lemmata, by verdict.
FINDINGS = {
    "positive-energy": {
        "proved": "21 22 25a 26a 27",
        "refuted": "25b-strict 14-strict theorem-2 7-bounded",
    },
    "pulse-dosing": {
        "proved": "12 13 21 multipliers",
        "holds": "gains flip border-collision 3-cycle chaos",
        "refuted": "four-times discontinuous dose-branches manifolds-real fold-period",
    },
    "descriptor-energy": {
        "proved": "12",
        "refuted": "determinant lemma-1 22 37 40 42 44-invertible 45 46",
    },
    "radiochemotherapy": {
        "proved": "5 7 proposition-3.1 proposition-3.2 proposition-3.3",
        "holds": "theorem-3.4 survival envelope",
        "refuted": "mode-1",
    },
    "second-order": {
        "proved": "lemma-1 22 40 51 theorem-4 theorem-5",
        "refuted": "after-28",
    },
}
AUDITS = {
    name: importlib.import_module(f"proofs.papers.{name.replace('-', '_')}").audit
    for name in FINDINGS
}


@pytest.mark.parametrize(
    ("audit", "claim"),
    [
        pytest.param(audit, claim, id=f"{name}:{claim.id}")
        for name, audit in AUDITS.items()
        for claim in audit.claims
    ],
)
def test_each_claim_gets_its_expected_verdict_on_no_python_boolean(audit, claim):
    result = decide(audit, claim)
    # Whatever can be proved must expect a proof, so that losing the proof is noticed.
    assert result.verdict == claim.expect.replace("holds", "supported")
    assert not [name for name in result.trusts if "bool" in name.lower()]


@pytest.mark.parametrize("name", AUDITS)
def test_no_definition_is_a_truth_value(name):
    audit = AUDITS[name]
    definitions = {
        id(v): (key, v) for each in (audit, *audit.claims) for key, v in each.let.items()
    }
    for key, value in definitions.values():
        value = value() if callable(value) else value
        value = value.value if isinstance(value, Conditional) else value
        assert not isinstance(value, bool | numpy.bool_ | BooleanAtom), key


@pytest.mark.parametrize(
    "file", sorted(PAPERS.rglob("*.py")), ids=lambda file: "/".join(file.parts[-2:])
)
def test_an_audit_uses_exported_names_alone(file):
    tree = ast.parse(file.read_text("utf-8"))
    modules = {name: importlib.import_module(name) for name in ("symbolic", "numeric", "proofs")}

    def exported(module, name):
        assert name in module.__all__, f"{module.__name__}.{name}"
        return getattr(module, name)

    def value_of(node):
        if isinstance(node, ast.Attribute) and inspect.ismodule(owner := value_of(node.value)):
            return exported(owner, node.attr)
        return modules.get(node.id) if isinstance(node, ast.Name) else None

    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and not node.module.startswith("proofs.papers"):
            first, *rest = node.module.split(".")
            for alias in node.names if first in modules else ():
                found = functools.reduce(exported, [*rest, alias.name], modules[first])
                modules[alias.asname or alias.name] = found
    for node in ast.walk(tree):
        value_of(node)


@pytest.mark.parametrize("name", AUDITS)
def test_each_independent_finding_is_expected(name):
    validate(AUDITS[name])
    expected = {claim.id: claim.expect for claim in AUDITS[name].claims}
    for verdict, ids in FINDINGS[name].items():
        # An audit may ask for a proof of what was only found to hold.
        allowed = ("holds", "proved") if verdict == "holds" else (verdict,)
        assert [id for id in ids.split() if expected.get(id) not in allowed] == []


@pytest.mark.parametrize("name", AUDITS)
def test_each_refuted_claim_is_explained_and_followed_by_its_correction(name):
    claims = AUDITS[name].claims
    for claim, following in zip(claims, [*claims[1:], None], strict=True):
        if claim.expect == "refuted":
            assert claim.finding and claim.note and following.corrects == claim.id
    refuted = {claim.id for claim in claims if claim.expect == "refuted"}
    assert {claim.corrects for claim in claims} - {None} == refuted
