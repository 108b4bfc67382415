"""Laplace and z-transforms in claims, and their inverses."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.fractions import fraction_in, normal, polynomial_in
from proofs.kernel.logic import (
    at_most,
    both,
    conjuncts,
    equal,
    given,
    is_inequation,
    is_real,
    less,
)
from proofs.kernel.obligations import conditions_of
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import (
    INFINITY,
    ZERO,
    Term,
    add,
    contains,
    is_whole_number,
    subterms,
    symbol,
)
from proofs.kernel.transforms import transform
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.engines import derived
from proofs.readers.syntax.operators import bound_body, variable_name
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, as_quantity, as_scalar, entrywise
from symbolic.errors import InputError

_MOST_SAMPLES = 200
_TIME = "time of a transform"


def _forward(name: str, context: Context, signal: Node, time: Node, frequency: Node) -> Value:
    spelling = variable_name(time, name)
    like = context.bound_symbol(spelling, "real" if name == "laplace" else "integer")
    t = symbol(like.name, like.data.kind, _TIME)
    body = as_quantity(bound_body(context, signal, {spelling: t}, name), name)
    s = as_scalar(context.value(frequency), f"the variable of {name}")
    domain = Domain.of(*context.inventory.facts)

    def of_entry(entry: Term) -> Term:
        if _always_diverges(entry, t):
            raise InputError(f"the transform of {_shown(entry)} diverges, whatever its variable")
        if contains(entry, ops.VALUE_OF):
            context.inventory.remarks.append("Unknown signals were taken to have their transforms.")
            _transform_assumptions(context, t, s, domain)
        try:
            value = transform(t, entry, s, domain)
        except OutOfReach:
            return _by_definition(entry, t, s)
        for condition in conditions_of(value):
            if condition.op is ops.LESS and domain.encloser.truth(condition) is False:
                raise InputError(f"the transform diverges: it needs {_shown(condition)}")
        return value

    return entrywise(body, of_entry)


def _shown(term: Term) -> str:
    return repr(term).replace("\u2032", "")


def _by_definition(signal: Term, t: Term, s: Term) -> Term:
    # A derivative is left out at a jump, where an engineer would expect an impulse.
    gaps = (c for p in subterms(signal) if p.op is ops.GIVEN for c in conjuncts(p.args[1]))
    if contains(signal, ops.IMPULSE) or any(is_inequation(c) and t in c.free for c in gaps):
        raise OutOfReach("this impulse, or derivative with jumps, is not transformed")
    if t.integer:
        return ops.SUM(t, mt.times(s**-t, signal), ZERO, INFINITY)
    return ops.INTEGRAL(t, mt.times(ops.EXP(-s * t), signal), ZERO, INFINITY)


def _always_diverges(signal: Term, t: Term) -> bool:
    """Whether it is a number times exp(t^2), t^t, t!, 1/t or the like."""
    factors = [x for x in (signal.args if signal.op is ops.MUL else (signal,)) if x.free]
    if len(factors) != 1:
        return False
    (factor,) = factors
    if factor.op is ops.POWER and factor.args[0] is t and factor.args[1].op is ops.NUMBER:
        return bool(factor.args[1].data <= -1)
    with suppress(OutOfReach):
        if factor.op is ops.EXP and len(exponent := polynomial_in(factor.args[0], t)) > 2:
            return exponent[-1].op is ops.NUMBER and exponent[-1].data > 0
    return factor in (t**t, ops.GAMMA(t + 1))


def _transform_assumptions(context: Context, t: Term, s: Term, domain: Domain) -> None:
    """An equation that is assumed at every time from 0 on holds between the transforms too."""
    facts = context.inventory.facts
    for fact in [fact for fact in facts if fact.op is ops.FOR_ALL]:
        time, equation = fact.args
        if equation.op is ops.CHOICE and equation.args[0] in (
            at_most(ZERO, time),
            *[less(ZERO, time)] * (not t.integer),
        ):
            equation = equation.args[1]
        if equation.op in mt.EQUATIONS and time.integer == t.integer and equation.total:
            with suppress(OutOfReach):
                same = mt.same(*(transform(time, side, s, domain) for side in equation.args))
                if same not in facts and s.free <= domain.statement.free | _named(context):
                    facts.append(same)


def _named(context: Context) -> set[Term]:
    return {value for value in context.inventory.unknowns.values() if isinstance(value, Term)}


def _inverse(name: str, context: Context, image: Node, frequency: Node, time: Node) -> Value:
    spelling, discrete = variable_name(frequency, name), name == "inverse_z_transform"
    s = context.bound_symbol(spelling, "complex")
    body = as_quantity(bound_body(context, image, {spelling: s}, name), name)
    t = as_scalar(context.value(time), f"the time of {name}")
    clock = symbol("t", "integer" if discrete else "real", "clock")
    needed = [
        is_real(t),
        at_most(ZERO, t),
        *[equal(t, ops.FLOOR(t))] * (discrete and not t.integer),
    ]

    def of_entry(entry: Term) -> Term:
        if discrete and is_whole_number(t) and 0 <= t.data <= _MOST_SAMPLES:
            with suppress(OutOfReach):
                return _sample(entry, s, int(t.data.p))
        value = as_scalar(derived(context, name, [entry, s, clock]), name)
        if any(x.data.origin == _TIME for x in t.free):
            # Under a transform, the values at the jumps do not matter.
            jumps = (c for c in conditions_of(value) if is_inequation(c) and clock in c.free)
            value = substitute(value, dict.fromkeys(jumps, both()))
        return given(substitute(value, {clock: t}), *needed)

    return entrywise(body, of_entry)


def _sample(image: Term, z: Term, index: int) -> Term:
    """One value of the sequence, by long division."""
    above, below = fraction_in(image, z)
    if len(above) > len(below):
        raise OutOfReach
    rest = [*[ZERO] * (len(below) - len(above)), *reversed(above), *[ZERO] * index]
    values: list[Term] = []
    for k in range(index + 1):
        earlier = zip(reversed(below[:-1]), reversed(values), strict=False)
        values.append(normal((rest[k] - add(*(a * x for a, x in earlier))) / below[-1]))
    steady = (c for c in conditions_of(image) if z not in c.free)
    return given(values[-1], *steady, *ops.nonzero(below[-1]))


TRANSFORMS: dict[str, Callable[..., Value]] = {
    **{op.name: partial(_forward, op.name) for op in ops.TRANSFORMS},
    **{f"inverse_{op}": partial(_inverse, f"inverse_{op}") for op in ops.TRANSFORMS},
}
