import pytest

from proofs import check
from symbolic import InputError

SYMBOLS = {"a": "real", "g": "positive", "z": "real", "alpha": "(0, 2)"}
LET = {"E": "diag(1, 0)", "A": "[[0, 1], [1, 1]]", "N": "[[0, 1], [0, 0]]"}


@pytest.mark.parametrize(
    "statement",
    [
        "regular_pencil(E, A) and not regular_pencil(E, N)",
        "finite_size(E, A) = 1 and infinite_blocks(E, A, 1) = 1 and pencil_index(N, eye(2)) = 2",
        "right_blocks(E, N, 1) = 1 and left_blocks(E, N, 0) = 1 and left_blocks(E, N, 1) = 0",
        "finite_polynomial(E, [[a, 1], [1, 1]], z) = -det(z*E - [[a, 1], [1, 1]])",
        "finite_polynomial(N, eye(2), z) = 1",
        "grunwald_letnikov(alpha, 2) = alpha*(alpha - 1)/2",
        "fractional_decomposable(E, A, 1/2) and not fractional_decomposable(E, A, [1/2, 1])",
        "fractional_transition(1, a, alpha, 1) = a + alpha",
        "fractional_transition(1, a, alpha, -1) = 0",
        "fractional_states(1, a, 1, alpha, 1, z) = [1, a + alpha + z]",
        "fractional_rank(E, A, [0, 1], 1/2, 1) = 1",
        "not fractional_reachable(E, A, [0, 1], 1/2, [1, 1], 1)",
        "fractional_input(1, 1/2, 1, 1/2, 2, 2) = [1, 1]",
        "fractional_energy(1, a, 1, alpha, 1, 2, g) = g/(1 + (a + alpha)^2)",
    ],
)
def test_a_derivation_can_be_claimed(statement):
    assert check(statement, SYMBOLS, let=LET).verdict == "proved"


def test_a_generic_structure_is_proved_only_under_its_condition():
    result = check("pencil_index(a, 1) = 0", SYMBOLS)
    assert (result.verdict, result.conditions) == ("proved", ("a != 0",))


@pytest.mark.parametrize(
    "statement",
    ["pencil_index(a, 1) = 1", "not fractional_decomposable(E, [[0, a], [0, 1]], [1, 1/2])"],
)
def test_a_generic_structure_decides_nothing_where_it_fails(statement):
    try:
        verdict = check(statement, SYMBOLS, let=LET, assume=["a = 0"]).verdict
    except InputError:
        verdict = "undecided"
    assert verdict == "undecided"


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("fractional_energy(E, A, [0, 1], 1/2, [1, 1], 1) = 1", "breaks the constraint"),
        ("fractional_states(E, A, [0, 1], 1/2, [1, 1], [0, 0]) = 0", "inconsistent"),
        ("fractional_states(E, A, [0, 1], 1/2, [a, 1], [0, 0]) = 0", "must be consistent"),
        ("pencil_index(E, N) = 1", "regular pencil"),
    ],
)
def test_a_derivation_that_does_not_exist_is_an_input_error(statement, message):
    with pytest.raises(InputError, match=message):
        check(statement, SYMBOLS, let=LET)
