"""Statements as terms. An inequality is false where one of its sides is not real."""

from collections.abc import Iterator

from proofs.terms.term import Term, infinite_sign, make

TRUE, FALSE = make("true"), make("false")
COMPARISONS = frozenset({"eq", "lt", "le"})
STATEMENTS = COMPARISONS | {"true", "false", "and", "or", "not", "real"}


def truth(value: bool) -> Term:
    return TRUE if value else FALSE


def equal(left: Term, right: Term) -> Term:
    return make("eq", left, right)


def unequal(left: Term, right: Term) -> Term:
    return make("not", equal(left, right))


def less(left: Term, right: Term) -> Term:
    return make("lt", left, right)


def at_most(left: Term, right: Term) -> Term:
    return make("le", left, right)


def between(lower: Term, value: Term, upper: Term) -> Term:
    """lower < value < upper, where the lower end may be -inf and the upper one inf."""
    pairs = ((lower, value), (value, upper))
    return both(*(less(a, b) for a, b in pairs if not infinite_sign(a) and not infinite_sign(b)))


def is_real(term: Term) -> Term:
    return TRUE if term.real and term.total else make("real", term)


def both(*statements: Term) -> Term:
    return _connect("and", statements, TRUE, FALSE)


def either(*statements: Term) -> Term:
    return _connect("or", statements, FALSE, TRUE)


def _connect(op: str, statements: tuple[Term, ...], neutral: Term, decisive: Term) -> Term:
    flat = (part for whole in statements for part in (whole.args if whole.op == op else (whole,)))
    parts = [part for part in dict.fromkeys(flat) if part is not neutral]
    if decisive in parts and all(part.total for part in parts):
        return decisive
    return neutral if not parts else parts[0] if len(parts) == 1 else make(op, *parts)


def negate(statement: Term) -> Term:
    match statement.op:
        case "true" | "false":
            return truth(statement is FALSE)
        case "not":
            return statement.args[0]
        case "and":
            return either(*map(negate, statement.args))
        case "or":
            return both(*map(negate, statement.args))
        case "lt" | "le" if all(side.real for side in statement.args):
            return make("le" if statement.op == "lt" else "lt", *reversed(statement.args))
    return make("not", statement)


def implies(premise: Term, conclusion: Term) -> Term:
    return either(negate(premise), conclusion)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    """`then` where the condition holds. Only the chosen branch has to be defined."""
    if condition.op in COMPARISONS and all(side.op == "num" for side in condition.args):
        left, right = (side.data for side in condition.args)
        condition = truth(
            {"eq": left == right, "lt": left < right, "le": left <= right}[condition.op]
        )
    if condition is TRUE or (then is otherwise and condition.total):
        return then
    return otherwise if condition is FALSE else make("ite", condition, then, otherwise)


def given(value: Term, *conditions: Term) -> Term:
    """`value`, left undefined wherever a condition fails."""
    condition = both(*conditions)
    return value if condition is TRUE else make("given", value, condition)


def conjuncts(statement: Term) -> tuple[Term, ...]:
    return statement.args if statement.op == "and" else () if statement is TRUE else (statement,)


def comparisons(statement: Term) -> Iterator[Term]:
    """The comparisons that a statement joins with and, or and not."""
    if statement.op in COMPARISONS:
        yield statement
    elif statement.op in ("and", "or", "not", "ite"):
        for part in statement.args:
            yield from comparisons(part)
    elif statement.op == "given":
        yield from comparisons(statement.args[0])
