"""What the methods of analysis need of a term: that it is real, smooth or continuous."""

from numeric.operators import VALUES
from numeric.rationals import exact_value
from proofs.kernel import operators as ops
from proofs.kernel.logic import TRUE, both, is_inequation, unequal
from proofs.kernel.sorts import STATEMENT
from proofs.kernel.term import (
    IMAGINARY,
    ZERO,
    Operator,
    Smooth,
    Term,
    number,
    smoothness,
    subterms,
)


def is_branched(term: Term) -> bool:
    return term.op.smooth is Smooth.BRANCHED and not (term.op is ops.POWER and term.args[1].integer)


def may_cross_a_cut(term: Term) -> bool:
    return is_branched(term) and not term.args[0].real


def is_complex(term: Term) -> bool:
    """Whether it holds a complex symbol, I, or a root or logarithm of a negative number."""

    def of_negative_number(part: Term) -> bool:
        return part.args[0].op is ops.NUMBER and part.args[0].data < 0

    return any(not symbol.real for symbol in term.free) or any(
        part is IMAGINARY
        or (part.op in (ops.POWER, ops.LOG) and not part.real and of_negative_number(part))
        for part in subterms(term)
    )


def real_when(term: Term, argument: Term, order: Operator = ops.AT_MOST) -> Term:
    """That a real argument lies where the term's outermost function is real."""
    span = VALUES[term.op.name].real_range if is_branched(term) else None
    if span is None:
        return TRUE
    lower = order(number(exact_value(span.lower)), argument)
    return both(lower, order(argument, number(exact_value(span.upper)))) if span.bounded else lower


def reality_conditions(term: Term) -> list[Term] | None:
    """What makes every subterm real where the term is defined. None if that cannot be said."""
    parts = subterms(term, enter_binders=False)
    doubtful = [part for part in parts if not part.real and part.sort is not STATEMENT]
    if any(not part.args or part.op.smooth is Smooth.JUMPING for part in doubtful):
        return None
    if doubtful and any(part.op is ops.CHOICE and not part.total for part in subterms(term)):
        return None
    return [c for part in doubtful if (c := real_when(part, part.args[0])) is not TRUE]


def is_smooth(term: Term, level: Smooth, variable: Term | None = None) -> bool:
    """Whether each operator that the variable, or any symbol, passes through is that good."""
    moving = (p for p in subterms(term) if (p.free if variable is None else variable in p.free))
    return all(smoothness(part) <= level for part in moving)


def has_jumps(term: Term, variable: Term) -> bool:
    return not is_smooth(term, Smooth.KINKED, variable)


def continuity_conditions(term: Term, variable: Term) -> list[Term]:
    """Beyond being defined and real: a power with a moving exponent may jump at base 0."""
    powers = (part for part in subterms(term) if part.op is ops.POWER and variable in part.free)
    return [unequal(power.args[0], ZERO) for power in powers if power.args[1].op is not ops.NUMBER]


def is_evidently_thin(condition: Term) -> bool:
    """Whether it only avoids the zeros of a meromorphic function: a thin set, or everything."""
    return is_inequation(condition) and is_smooth(condition, Smooth.MEROMORPHIC)
