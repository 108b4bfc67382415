"""Substitution, and the definitions of functions in terms of exp and log."""

from collections.abc import Callable, Mapping, Sequence

from proofs.terms import logic
from proofs.terms.term import (
    BINDERS,
    IMAGINARY,
    PI,
    Term,
    add,
    apply,
    make,
    mul,
    power,
    sqrt,
    subterms,
    symbol,
)

_CONSTRUCTORS: dict[str, Callable[..., Term]] = {
    "add": add,
    "mul": mul,
    "pow": power,
    "and": logic.both,
    "or": logic.either,
    "not": logic.negate,
    "real": logic.is_real,
    "ite": logic.choose,
    "given": logic.given,
}


def rebuild(term: Term, args: Sequence[Term]) -> Term:
    """The same kind of node with other arguments."""
    if all(new is old for new, old in zip(args, term.args, strict=True)):
        return term
    if term.op in _CONSTRUCTORS:
        return _CONSTRUCTORS[term.op](*args)
    if term.data is not None or term.op in BINDERS:
        return make(term.op, *args, data=term.data)
    return apply(term.op, *args)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Put values in place of symbols, or of any other subterms."""
    done = dict(values)

    def visit(part: Term) -> Term:
        if part not in done:
            if part.op in BINDERS:
                done[part] = _substitute_under_binder(part, values)
            else:
                done[part] = rebuild(part, [visit(arg) for arg in part.args])
        return done[part]

    return visit(term)


def _substitute_under_binder(binder: Term, values: Mapping[Term, Term]) -> Term:
    variable, body, *limits = binder.args
    inner = {old: new for old, new in values.items() if variable not in old.free}
    if any(variable in new.free for new in inner.values()):
        inner[variable] = variable = fresh(variable, body, *inner.values())
    limits = [substitute(limit, values) for limit in limits]
    return rebuild(binder, [variable, substitute(body, inner), *limits])


def fresh(variable: Term, *others: Term) -> Term:
    """A symbol like `variable` that none of the others uses. Users cannot type its name."""
    taken = {part.name for part in subterms(*others) if part.op == "sym"}
    name = variable.name + "\u2032"
    while name in taken:
        name += "\u2032"
    return symbol(name, variable.data[1])


def exp(z: Term) -> Term:
    return apply("exp", z)


def log(z: Term) -> Term:
    return apply("log", z)


# These fix each principal branch, including the side that a branch cut belongs to.
DEFINITIONS: dict[str, Callable[..., Term]] = {
    "sin": lambda z: (exp(IMAGINARY * z) - exp(-IMAGINARY * z)) * -IMAGINARY / 2,
    "cos": lambda z: (exp(IMAGINARY * z) + exp(-IMAGINARY * z)) / 2,
    "tan": lambda z: apply("sin", z) / apply("cos", z),
    "sinh": lambda z: (exp(z) - exp(-z)) / 2,
    "cosh": lambda z: (exp(z) + exp(-z)) / 2,
    "tanh": lambda z: apply("sinh", z) / apply("cosh", z),
    "asin": lambda z: -IMAGINARY * log(IMAGINARY * z + sqrt(1 - z**2)),
    "acos": lambda z: PI / 2 - apply("asin", z),
    "atan": lambda z: IMAGINARY * (log(1 - IMAGINARY * z) - log(1 + IMAGINARY * z)) / 2,
    "asinh": lambda z: log(z + sqrt(z**2 + 1)),
    "acosh": lambda z: log(z + sqrt(z + 1) * sqrt(z - 1)),
    "atanh": lambda z: (log(1 + z) - log(1 - z)) / 2,
    "max": lambda a, b: logic.choose(logic.at_most(b, a), a, b),
    "min": lambda a, b: logic.choose(logic.at_most(a, b), a, b),
}
