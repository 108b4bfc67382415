"""Where a term is defined."""

from collections.abc import Iterator

from proofs.terms.logic import (
    FALSE,
    TRUE,
    at_most,
    both,
    choose,
    conjuncts,
    either,
    is_real,
    less,
    unequal,
)
from proofs.terms.term import BINDERS, ZERO, Term, apply, infinite_sign


def conditions_of(*terms: Term) -> list[Term]:
    """Statements that together say that every term is defined, innermost first."""
    found: dict[Term, None] = {}
    seen: set[Term] = set()

    def visit(term: Term) -> None:
        if term.total or term in seen:
            return
        seen.add(term)
        for arg in _always_evaluated(term):
            visit(arg)
        found.update(dict.fromkeys(_own_conditions(term)))

    for term in terms:
        visit(term)
    return [condition for condition in found if condition is not TRUE]


def _always_evaluated(term: Term) -> tuple[Term, ...]:
    if term.op == "ite":
        return term.args[:1]
    if term.op == "given":
        return ()
    return term.args[2:] if term.op in BINDERS else term.args


def _own_conditions(term: Term) -> Iterator[Term]:
    first = term.args[0]
    match term.op:
        case "pow":
            yield from _power_conditions(first, term.args[1])
        case "log":
            yield from nonzero(first)
        case "tan":
            yield unequal(apply("cos", first), ZERO)
        case "tanh" if not first.real:
            yield unequal(apply("cosh", first), ZERO)
        case "atan" if not first.real:
            yield unequal(1 + first**2, ZERO)
        case "atanh":
            yield unequal(1 - first**2, ZERO)
        case "gamma":
            real = apply("re", first)
            yield either(less(ZERO, real), unequal(first, apply("floor", real)))
        case "floor" | "max" | "min" | "atan2":
            yield from (is_real(arg) for arg in term.args if not arg.real)
            if term.op == "atan2":
                yield either(*(unequal(arg, ZERO) for arg in term.args))
        case "ite":
            yield choose(first, *(both(*conditions_of(branch)) for branch in term.args[1:]))
        case "given":
            yield from conditions_of(term.args[1])
            yield from conjuncts(term.args[1])
            yield from conditions_of(first)
        case op if op in BINDERS:
            yield from _binder_conditions(term)


def _power_conditions(base: Term, exponent: Term) -> Iterator[Term]:
    if exponent.op == "num":
        if exponent.data < 0:
            yield from nonzero(base)
    elif needed := list(nonzero(base)):
        # 0^0 is 1, and 0^b is 0 where the real part of b is positive.
        harmless = [at_most(ZERO, exponent)]
        if not exponent.real:
            harmless.append(less(ZERO, apply("re", exponent)))
        yield either(both(*needed), *harmless)


def _binder_conditions(binder: Term) -> Iterator[Term]:
    variable, body, *limits = binder.args
    if binder.op == "sum" and not any(map(infinite_sign, limits)):
        # Conventions differ on a sum whose limits are reversed.
        yield at_most(limits[0] - 1, limits[1])
    yield from (condition for condition in conditions_of(body) if variable not in condition.free)


def is_infinite(term: Term) -> bool:
    """Whether it is a limit, a series, or an integral over an infinite range."""
    return term.op == "limit" or (term.op in BINDERS and any(map(infinite_sign, term.args[2:])))


def may_not_exist(term: Term) -> bool:
    """Whether it is infinite, or has a body with poles: no list of conditions covers these."""
    if term.op not in BINDERS:
        return False
    return is_infinite(term) or any(term.args[0] in c.free for c in conditions_of(term.args[1]))


def nonzero(term: Term) -> Iterator[Term]:
    """`term != 0`, factor by factor."""
    match term.op:
        case "num":
            yield FALSE if term is ZERO else TRUE
        case "mul":
            for factor in term.args:
                yield from nonzero(factor)
        case "pow" if term.args[1].op == "num":
            if term.args[1].data > 0:
                yield from nonzero(term.args[0])
        case "abs" | "given":
            yield from nonzero(term.args[0])
        case "exp" | "pi" | "I":
            pass
        case _:
            yield unequal(term, ZERO)
