"""The lines that every output shows under a verdict."""

from proofs import Claim, check
from proofs.reports.details import details
from proofs.running.outcomes import Outcome


def test_a_remark_is_shown_once_and_the_rest_of_the_reason_stays():
    says = "[[x, 0], [0, x]] > [[0, 1], [1, 0]]"
    result = check(says, symbols={"x": "positive"})
    lines = details(Outcome(Claim("1", says), result, False), verbose=True)
    assert [label for label, text in lines if "compared entry by entry" in text] == ["assumed"]
    assert f"{dict(lines)['reason']} {result.assumed[0]}" in result.reason
