"""What holds for all the bundled audits alike."""

import importlib

import pytest

from proofs.checking import decide, validate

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
        "proved": "lemma-1 22 40 51",
        "holds": "theorem-4 theorem-5",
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
def test_each_claim_gets_its_expected_verdict(audit, claim):
    allowed = {"proved", "supported"} if claim.expect == "holds" else {claim.expect}
    assert decide(audit, claim).verdict in allowed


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
