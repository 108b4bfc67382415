"""Claims about all sizes and all functions: what is proved also holds when written out."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import proofs
from proofs.kernel.points import apparent_truth_at, truth_at
from proofs.readers.files.claims_file import read_claims_file
from proofs.readers.syntax.problem import pose
from proofs.readers.syntax.scope import Scope
from proofs.search.instances import SIZE_PATTERNS, InstanceSearch
from symbolic import InputError
from symbolic.precision import working_precision

STATEMENTS = Path(__file__).parents[1] / "statements"
AUDITS = [
    read_claims_file(STATEMENTS / f"{name}.claims.toml")
    for name in ("any_size", "signals", "sequences")
]
PROVED = [(audit, c) for audit in AUDITS for c in audit.claims if c.expect == "proved"]


def instances(audit, claim, seed):
    """Sizes 1 to 4, equal and unequal. The entries come from pools with many zeros."""
    scope = Scope(audit, claim)
    problem = pose(scope, scope.parse(claim.says))
    arguments = problem.inventory.arguments
    search = InstanceSearch(problem.statement, problem.domain, arguments, (), seed)
    for turn in range(len(SIZE_PATTERNS)):
        # Integrals that need quadrature are left to the smallest sizes.
        if (trial := search.trial(turn)) and (turn < 2 or trial.cost < 40_000):
            yield from ((trial, point) for point in search.points(trial, 1 + 5 * (turn < 4)))


@pytest.mark.parametrize(("audit", "claim"), PROVED, ids=[claim.id for _, claim in PROVED])
@settings(max_examples=max(1, settings().max_examples // 100))
@given(seed=st.integers(0, 2**32))
def test_a_proved_claim_holds_at_random_instances(audit, claim, seed):
    with working_precision(128):
        for trial, point in instances(audit, claim, seed):
            assert truth_at(trial.statement, point, (256,)) is not False
            assert apparent_truth_at(trial.statement, point, 256) is not False


def test_the_instances_include_singular_and_rectangular_matrices_up_to_size_four():
    symbols = {"A": "n x n", "B": "n x m"}
    claim = proofs.Claim("singular", "det(A + B*B') != 0")
    with working_precision(128):
        found = list(instances(proofs.Audit("a", "A", [claim], symbols=symbols), claim, 0))
        assert False in [truth_at(trial.statement, point, (256,)) for trial, point in found]
    sizes = {tuple(trial.instance.integers.values()) for trial, _ in found}
    assert sizes >= {(1, 1), (2, 3), (3, 2), (4, 4)}


MATRICES = {"A": "n x n", "B": "n x m", "C": "m x n", "x": "vector n", "u": "vector m"}


@pytest.mark.parametrize(
    ("says", "shapes", "place"),
    [
        ("x'*(A*x + C*x) = 0", ("n by 1", "m by 1"), "A*x + C*x"),
        ("trace(A*A + B*A) = 0", ("n by m", "n by n"), "B*A"),
        ("x'*x + [1, 2]*[1, 2, 3] = 0", ("2 by 1", "3 by 1"), "in [1, 2]*[1, 2, 3]"),
        ("B*C = C*B", ("n by n", "m by m"), "B*C = C*B"),
    ],
)
def test_a_shape_error_names_both_shapes_and_the_place(says, shapes, place):
    with pytest.raises(InputError) as error:
        proofs.check(says, MATRICES)
    assert all(part in str(error.value) for part in (*shapes, place))


@pytest.mark.parametrize(
    ("says", "verdict"),
    [
        ("(I + B*C)*B = B*(I + C*B)", "proved"),
        ("[[I, B], [0, I]]*[x; u] = [x + B*u; u]", "proved"),
        ("trace(I + B*C) = trace(I + C*B)", "refuted"),
    ],
)
def test_a_bare_identity_or_zero_takes_the_size_of_its_place(says, verdict):
    assert proofs.check(says, MATRICES).verdict == verdict


def test_a_declared_i_is_not_the_identity():
    assert proofs.check("A*I = A", MATRICES | {"I": "n x n"}).verdict == "refuted"


def test_an_assumption_at_one_point_is_not_taken_for_all():
    symbols = {"f(z)": "real", "a": "real", "b": "real"}
    assert proofs.check("f(b) > 0", symbols, assume=["f(z) > 0"]).verdict == "proved"
    assert proofs.check("f(b) > 0", symbols, assume=["f(a) > 0"]).verdict == "refuted"


def argued(*steps):
    claims = [proofs.Claim(f"step-{k}", says) for k, says in enumerate(steps, 1)]
    return proofs.check(proofs.Argument("It follows.", claims, cites="a theorem"), MATRICES)


def test_an_argument_shows_its_steps_and_what_it_cites():
    result = argued("x'*x >= 0", "inv(A)*A = I")
    assert (result.verdict, result.statement) == ("proved", "It follows.")
    assert "a theorem" in result.trusts and result.conditions == ("det(A) != 0",)
    assert [step.split(":")[0] for step in result.steps] == ["step-1", "step-2"]


def test_a_false_step_leaves_an_argument_undecided():
    result = argued("x'*x >= 0", "x'*A*x >= 0")
    assert result.verdict == "undecided" and "step-2 is refuted" in result.reason


def test_an_argument_without_steps_or_a_citation_is_refused():
    for steps, cites in (([], "a theorem"), ([proofs.Claim("a", "1 = 1")], ())):
        with pytest.raises(InputError, match="needs steps"):
            proofs.Argument("It follows.", steps, cites)


def test_assumptions_that_no_function_meets_prove_nothing():
    for contrary in (["f(z) > 0", "f(z) < 0"], ["diff(f(z), z) = 1", "f(z) = 0"]):
        with pytest.raises(InputError, match="nothing satisfies"):
            proofs.check("f(0) = 7", {"f(z)": "real"}, assume=contrary)


def test_a_closed_form_names_its_quadratic_forms():
    found = proofs.derive("diff(a^2*x'*A*x, a)", MATRICES | {"a": "real"})
    values = {str(symbol): symbol for symbol in found.value.free_symbols}
    assert found.value == 2 * values["a"] * values["x'*A*x"]
    assert r"x^{\top}\, A\, x" in proofs.render(found, "latex")
