"""Statements as terms. An inequality is false where one of its sides is not real."""

from collections.abc import Iterator

from proofs.kernel.sorts import SCALAR, STATEMENT, Sort, SortError
from proofs.kernel.term import NUMBER, Operator, Smooth, Term, infinite_sign, make, never


def truth(value: bool) -> Term:
    return make(TRUTH, data=value)


def equal(left: Term, right: Term) -> Term:
    return make(EQUAL, left, right)


def unequal(left: Term, right: Term) -> Term:
    return make(NOT, equal(left, right))


def less(left: Term, right: Term) -> Term:
    return make(LESS, left, right)


def at_most(left: Term, right: Term) -> Term:
    return make(AT_MOST, left, right)


def between(lower: Term, value: Term, upper: Term, order: Operator | None = None) -> Term:
    """lower < value < upper, or another order. The lower end may be -inf and the upper one inf."""
    pairs = ((lower, value), (value, upper))
    return both(*((order or LESS)(*pair) for pair in pairs if not any(map(infinite_sign, pair))))


def extended(op: Operator, left: Term, right: Term) -> Term:
    """A comparison of which a side is inf or -inf, and the other holds no binder."""
    low, high = infinite_sign(left), infinite_sign(right)
    finite = [side for side in (left, right) if not infinite_sign(side)]
    return both(truth((high > low) - (high < low) in SIGNS[op]), *map(is_real, finite))


def is_real(term: Term) -> Term:
    return TRUE if term.real and term.total else make(REAL, term)


def both(*statements: Term) -> Term:
    return _connect(AND, statements, TRUE, FALSE)


def either(*statements: Term) -> Term:
    return _connect(OR, statements, FALSE, TRUE)


def _connect(op: Operator, statements: tuple[Term, ...], neutral: Term, decisive: Term) -> Term:
    flat = (part for whole in statements for part in (whole.args if whole.op is op else (whole,)))
    parts = [part for part in dict.fromkeys(flat) if part is not neutral]
    if decisive in parts and all(part.total for part in parts):
        return decisive
    return neutral if not parts else parts[0] if len(parts) == 1 else make(op, *parts)


def negate(statement: Term) -> Term:
    op, args = statement.op, statement.args
    if op is TRUTH:
        return truth(not statement.data)
    if op is NOT:
        return args[0]
    if op in (AND, OR):
        return (either if op is AND else both)(*map(negate, args))
    if op in ORDERINGS and all(side.real for side in args):
        return make(AT_MOST if op is LESS else LESS, *reversed(args))
    return make(NOT, statement)


def implies(premise: Term, conclusion: Term) -> Term:
    return either(negate(premise), conclusion)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """`then` where the condition holds. Only the chosen branch has to be defined."""
    if condition.op in COMPARISONS and all(side.op is NUMBER for side in condition.args):
        left, right = (side.data for side in condition.args)
        condition = truth((right > left) - (right < left) in SIGNS[condition.op])
    if condition is TRUE or (then is otherwise and condition.total):
        return then
    return otherwise if condition is FALSE else make(CHOICE, condition, then, otherwise)


def given(value: Term, *conditions: Term, sufficient: bool = False) -> Term:
    """`value`, left undefined wherever a condition fails.

    `sufficient` conditions are those of a formula: what it stands for may exist beyond them.
    """
    condition = both(*conditions)
    return value if condition is TRUE else make(GIVEN, value, condition, data=sufficient)


def for_all(variable: Term, statement: Term, *within: Term) -> Term:
    """That it is true at each value of the variable at which it is defined and `within` holds."""
    body = choose(both(*within), statement, TRUE)
    return make(FOR_ALL, variable, body) if body is not TRUE else TRUE


def _sort_of_choice(term: Term) -> Sort:
    condition, then, otherwise = term.args
    if condition.sort is not STATEMENT or then.sort != otherwise.sort:
        raise SortError(f"cannot choose between {then.sort} and {otherwise.sort}")
    return then.sort


def relation(name: str, takes: Sort | None = SCALAR, **facets: object) -> Operator:
    return Operator(name, takes, STATEMENT, never, **facets)  # type: ignore[arg-type]


TRUTH = relation("truth")
EQUAL = relation("eq", sympy="Eq")
LESS = relation("lt", sympy="Lt")
AT_MOST = relation("le", sympy="Le")
REAL = relation("real", build=is_real)
AND = relation("and", STATEMENT, build=both, sympy="And")
OR = relation("or", STATEMENT, build=either, sympy="Or")
NOT = relation("not", STATEMENT, build=negate, sympy="Not")
FOR_ALL = relation("for all", None, binds=True, plain=False, smooth=Smooth.JUMPING)
CHOICE = Operator(
    "piecewise",
    None,
    _sort_of_choice,
    lambda term: term.args[1].real and term.args[2].real,
    smooth=Smooth.JUMPING,
    build=choose,
)
GIVEN = Operator(
    "given", None, lambda term: term.args[0].sort, lambda term: term.args[0].real, total=never
)

TRUE, FALSE = truth(True), truth(False)
#: The signs that each comparison allows its right side less its left.
SIGNS = {EQUAL: frozenset({0}), LESS: frozenset({1}), AT_MOST: frozenset({0, 1})}
COMPARISONS, ORDERINGS = (EQUAL, LESS, AT_MOST), (LESS, AT_MOST)


def gap_of(comparison: Term) -> Term:
    return comparison.args[1] - comparison.args[0]


def is_inequation(statement: Term) -> bool:
    return statement.op is NOT and statement.args[0].op is EQUAL


def conjuncts(statement: Term) -> tuple[Term, ...]:
    return statement.args if statement.op is AND else () if statement is TRUE else (statement,)


def comparisons(statement: Term) -> Iterator[Term]:
    """The comparisons that a statement joins with and, or and not."""
    if statement.op in COMPARISONS:
        yield statement
    elif statement.op in (AND, OR, NOT, CHOICE):
        for part in statement.args:
            yield from comparisons(part)
    elif statement.op is GIVEN:
        yield from comparisons(statement.args[0])
