"""Derivatives of terms."""

from collections.abc import Callable

from proofs.errors import OutOfReach
from proofs.terms.logic import (
    TRUE,
    both,
    choose,
    comparisons,
    either,
    given,
    is_real,
    less,
    unequal,
)
from proofs.terms.poles import conditions_of, may_not_exist
from proofs.terms.rewriting import DEFINITIONS, exp, log, substitute
from proofs.terms.term import (
    BINDERS,
    ONE,
    PI,
    ZERO,
    Term,
    add,
    apply,
    contains,
    infinite_sign,
    make,
    mul,
    sqrt,
    subterms,
)

_SLOPES: dict[str, Callable[[Term], Term]] = {
    "exp": exp,
    "log": lambda z: 1 / z,
    "sin": lambda z: apply("cos", z),
    "cos": lambda z: -apply("sin", z),
    "tan": lambda z: 1 + apply("tan", z) ** 2,
    "sinh": lambda z: apply("cosh", z),
    "cosh": lambda z: apply("sinh", z),
    "tanh": lambda z: 1 - apply("tanh", z) ** 2,
    "asin": lambda z: 1 / sqrt(1 - z**2),
    "acos": lambda z: -1 / sqrt(1 - z**2),
    "atan": lambda z: 1 / (1 + z**2),
    "asinh": lambda z: 1 / sqrt(z**2 + 1),
    "acosh": lambda z: 1 / (sqrt(z + 1) * sqrt(z - 1)),
    "atanh": lambda z: 1 / (1 - z**2),
    "erf": lambda z: 2 * exp(-(z**2)) / sqrt(PI),
}
_BRANCHED = frozenset({"log", "pow", "asin", "acos", "atan", "asinh", "acosh", "atanh"})


def derivative(term: Term, variable: Term, *, anywhere: bool = False) -> Term:
    """The derivative. It is left undefined at kinks, jumps and the ends of pieces.

    Without `anywhere`, the caller must see to it that a formula with no I in it stays real.
    """
    done: dict[Term, Term] = {variable: ONE}

    def slope(part: Term) -> Term:
        if variable not in part.free:
            return ZERO
        if part not in done:
            rule = _rule(part, variable, slope)
            done[part] = given(rule, _no_crossing(part, variable)) if anywhere else rule
        return done[part]

    return slope(term)


def derivative_where_defined(term: Term, variable: Term) -> Term:
    """The derivative, keeping the poles of the term itself."""
    slope = derivative(term, variable, anywhere=True)
    kept = set(conditions_of(slope))
    parts = subterms(term, enter_binders=False)
    slope = add(
        slope, *(0 * part for part in parts if variable not in part.free and may_not_exist(part))
    )
    return given(slope, *(c for c in conditions_of(term) if c not in kept))


def _no_crossing(term: Term, variable: Term) -> Term:
    """A real formula such as log(x*sqrt(x) - 1) turns complex in places, and may jump there."""
    z = term.args[0]
    if not may_cross_a_cut(term) or variable not in z.free or is_complex(z):
        return TRUE
    if contains(z, "ite", *BINDERS):
        return _off_the_cut(term)
    inner = (part for part in subterms(z) if _is_branched(part) and not part.real)
    return either(both(*map(is_real, inner)), _off_the_cut(term))


def _off_the_cut(term: Term) -> Term:
    z = term.args[0]
    real, imaginary = apply("re", z), apply("im", z)
    if term.op in ("atan", "asinh"):
        real, imaginary = imaginary, real
    start = {"log": ZERO, "pow": ZERO, "acosh": ONE}.get(term.op)
    clear = less(real**2, ONE) if start is None else less(start, real)
    return either(unequal(imaginary, ZERO), clear)


def _times(slope: Term, *factors: Term) -> Term:
    return ZERO if slope is ZERO else mul(*factors, slope)


def _rule(term: Term, variable: Term, slope: Callable[[Term], Term]) -> Term:
    args = term.args
    first = args[0]
    if may_cross_a_cut(term) and is_complex(first) and variable in first.free:
        return _beside_a_cut(term, slope)
    match term.op:
        case "add":
            return add(*map(slope, args))
        case "mul":
            return add(*(_times(slope(a), *args[:i], *args[i + 1 :]) for i, a in enumerate(args)))
        case "pow":
            exponent = args[1]
            by_base = _times(slope(first), exponent, first ** (exponent - 1))
            return by_base + _times(slope(exponent), term, log(first))
        case op if op in _SLOPES:
            return _times(slope(first), _SLOPES[op](first))
        case "given":
            return given(slope(first), args[1])
        case "max" | "min":
            return slope(DEFINITIONS[term.op](*args))
        case "ite":
            edges = [unequal(*c.args) for c in comparisons(first) if variable in c.free]
            return given(choose(first, slope(args[1]), slope(args[2])), *edges)
        case "special":
            from proofs.terms.special import partial_derivative

            moving = [(i, slope(arg)) for i, arg in enumerate(args) if variable in arg.free]
            return add(*(_times(inner, partial_derivative(term, i)) for i, inner in moving))
        case "integral" | "sum":
            return _under_binder(term, variable, slope)
    if not variable.real:
        raise OutOfReach(f"{term.op} has no complex derivative")
    return _real_variable_rule(term, slope)


def is_complex(term: Term) -> bool:
    """Whether it holds a complex symbol, I, or a root or logarithm of a negative number."""
    return any(not symbol.real for symbol in term.free) or any(
        part.op == "I"
        or (part.op in ("pow", "log") and not part.real and _is_negative_number(part.args[0]))
        for part in subterms(term)
    )


def _is_negative_number(term: Term) -> bool:
    return term.op == "num" and term.data < 0


def _is_branched(term: Term) -> bool:
    return term.op in _BRANCHED and not (term.op == "pow" and term.args[1].integer)


def _beside_a_cut(term: Term, slope: Callable[[Term], Term]) -> Term:
    """A complex path jumps where it crosses a cut, so the points on the cut are left out."""
    z = term.args[0]
    if term.op in DEFINITIONS:
        return slope(DEFINITIONS[term.op](z))
    off_the_cut = _off_the_cut(term)
    if term.op == "log":
        return given(slope(z) / z, off_the_cut)
    exponent = term.args[1]
    return given(term * (exponent * slope(z) / z + _times(slope(exponent), log(z))), off_the_cut)


def _real_variable_rule(term: Term, slope: Callable[[Term], Term]) -> Term:
    first = term.args[0]
    match term.op:
        case "re" | "im" | "conj":
            return apply(term.op, slope(first))
        case "abs":
            return apply("re", apply("conj", first) * slope(first)) / term
        case "sign":
            return slope(first / apply("abs", first))
        case "floor":
            return given(ZERO, unequal(first, term))
        case "atan2":
            y, x = term.args
            rate = (x * slope(y) - y * slope(x)) / (x**2 + y**2)
            return given(rate, unequal(x + sqrt(x**2 + y**2), ZERO))
    raise OutOfReach(f"the derivative of {term.op} is not available")


def may_cross_a_cut(term: Term) -> bool:
    return _is_branched(term) and not term.args[0].real


def _under_binder(term: Term, variable: Term, slope: Callable[[Term], Term]) -> Term:
    bound, body, lower, upper = term.args
    inside = derivative(body, variable) if variable is not bound else ZERO
    moving_limits = variable in lower.free | upper.free
    if term.op == "sum" and (moving_limits or infinite_sign(upper) or infinite_sign(lower)):
        raise OutOfReach("the derivative of this sum is not available")
    # Leibniz's rule needs a smooth integrand over a finite range.
    rough = contains(body, "ite", "floor", "sign", "max", "min", "abs", "atan2")
    improper = may_not_exist(term) or any(bound in c.free for c in conditions_of(inside))
    # A complex path may cross a branch cut, where the integrand jumps.
    rough |= any(bound in p.free and may_cross_a_cut(p) for p in subterms(body))
    if term.op == "integral" and inside is not ZERO and (rough or improper):
        raise OutOfReach("this integral cannot be differentiated under the integral sign")
    result = ZERO if inside is ZERO else make(term.op, bound, inside, lower, upper)
    # The integral stays in sight, so that its existence is still asked for.
    result += 0 * term if may_not_exist(term) else ZERO
    for sign, limit in ((1, upper), (-1, lower)):
        if variable in limit.free:
            at_limit = substitute(body, {bound: limit})
            if rough:
                # The integrand must be continuous there, as it is wherever it has a derivative.
                edges = conditions_of(derivative(body, bound))
                at_limit = given(at_limit, *(substitute(e, {bound: limit}) for e in edges))
            result += sign * at_limit * slope(limit)
    return result
