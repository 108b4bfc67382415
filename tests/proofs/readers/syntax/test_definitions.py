import numpy as np
import pytest
import sympy

import proofs
from proofs.checking import validate
from symbolic import InputError


def test_definitions_come_in_any_order_and_take_arguments():
    let = {"y": "hill(2*x)", "hill(z)": "top/(1 + z^2)", "top": "100"}
    assert proofs.check("y*(1 + 4*x^2) = 100", {"x": "real"}, let=let).verdict == "proved"


def test_an_argument_does_not_leak_into_other_definitions():
    let = {"f(x)": "x + g", "g": "x"}
    assert proofs.check("f(1) = 1 + x", {"x": "real"}, let=let).verdict == "proved"


def test_a_definition_sees_the_variable_of_integration_without_its_bounds():
    result = proofs.check("integrate(u, t, -1, 0) = 1/2", {"t": "positive"}, let={"u": "abs(t)"})
    assert result.verdict == "proved"


def test_substitution_ignores_what_was_assumed_of_the_symbol():
    assert proofs.check("subs(sqrt(a^2), a, -1) = 1", {"a": "positive"}).verdict == "proved"


def test_an_argument_in_the_bound_variable_is_refused_rather_than_held_constant():
    with pytest.raises(InputError, match="depends on t"):
        proofs.check("cost(t) = 1/3", {"t": "real"}, let={"cost(v)": "integrate(v^2, t, 0, 1)"})


@pytest.mark.parametrize("name", ["E", "I", "e", "pi", "gamma", "lambda", "sum"])
def test_a_declared_name_wins_over_a_built_in_one(name):
    result = proofs.check(f"{name}^2 = -1 or {name} > 2", {name: "real"})
    assert (result.verdict, list(result.witness)) == ("refuted", [name])


@pytest.mark.parametrize(
    ("kind", "holds", "fails"),
    [
        ("positive", "x > 0", "x >= 1"),
        ("nonnegative", "x >= 0", "x > 0"),
        ("negative", "x < 0", "x <= -1"),
        ("nonzero", "x^2 > 0", "x > 0"),
        ("complex", "abs(x) >= 0", "x^2 >= 0"),
        ("integer", "sin(pi*x) = 0", "x >= 0"),
        ("positive integer", "x >= 1", "x >= 2"),
        ("nonnegative integer", "x^2 >= x", "x >= 1"),
        ("(0, 1]", "x > 0", "x < 1"),
        ("[1/3, 10]", "x >= 1/3", "x > 1/3"),
        ("(0, inf)", "x > 0", "x < 10^9"),
        ("[0, T]", "x <= T", "x < T"),
    ],
)
def test_each_kind_of_symbol_allows_exactly_its_values(kind, holds, fails):
    symbols = {"x": kind, "T": "positive"}
    assert proofs.check(holds, symbols).verdict == "proved"
    assert proofs.check(fails, symbols).verdict == "refuted"


@pytest.mark.parametrize(
    ("symbols", "let", "cause"),
    [
        ({"x": "postive"}, {}, "did you mean positive"),
        ({"x": "[0,5, 1]"}, {}, "decimal comma"),
        ({"x": "skew n x m"}, {}, "must be square"),
        ({"x": "real"}, {"x": "1"}, "twice"),
        ({"x_1": "real"}, {}, "unknown name x: did you mean x_1"),
        ({"x": "real"}, {"a": "b", "b": "c + 1", "c": "a"}, "a -> b -> c -> a"),
        ({"x": "real"}, {"unused": "typo"}, "definition unused: unknown name typo"),
        ({"x": "real"}, {"f(z)": "f(z)"}, "circular"),
        ({"x": "real", "2x": "real"}, {}, "not a name"),
        ({"x": "(1, 0)"}, {}, "nothing satisfies"),
        ({"x": "integer (0, 1)"}, {}, "nothing satisfies"),
    ],
)
def test_bad_declarations_and_definitions_are_named(symbols, let, cause):
    with pytest.raises(InputError, match=cause):
        proofs.check("x = x", symbols, let=let)


def test_an_error_says_where_the_claim_stands():
    audit = proofs.Audit("a", "", [proofs.Claim("7", "y = 1", location="mine.toml:12")])
    with pytest.raises(InputError, match=r"^mine\.toml:12: claim 7: unknown name y"):
        validate(audit)


def test_python_values_are_exact_and_symbols_match_by_name():
    a = sympy.Symbol("a")
    let = {"A": np.array([[0.1, 0.2], [0, 1]]), "B": [1, 1], "f": lambda: sympy.sqrt(a**2)}
    assert proofs.check("A*B*f = [0.3*a, a]", {"a": "positive"}, let=let).verdict == "proved"


def test_a_sympy_symbol_brings_its_own_assumptions():
    positive, real = sympy.Symbol("x", positive=True), sympy.Symbol("x")
    for symbol, verdict in ((positive, "proved"), (real, "refuted")):
        relation = sympy.Gt(sympy.exp(symbol), 1, evaluate=False)
        assert proofs.check(relation).verdict == verdict


def test_a_sympy_assumption_that_would_be_lost_is_refused():
    n = sympy.Symbol("n", even=True)
    with pytest.raises(InputError, match="assumed even"):
        proofs.check(sympy.Ne(n, 3, evaluate=False))


def test_a_relation_that_sympy_already_evaluated_is_not_trusted():
    result = proofs.check(sympy.Le(1, 2))
    assert result.verdict == "undecided"
    assert "evaluate=False" in result.reason
