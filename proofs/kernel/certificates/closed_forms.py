"""Closed forms put in place of integrals, sums, limits and special functions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import (
    COMPARISONS,
    both,
    choose,
    equal,
    extended,
    gap_of,
    given,
    is_inequation,
)
from proofs.kernel.obligations import SETTLES, conditions_of, listed_conditions, may_not_exist
from proofs.kernel.points import Point, truth_at
from proofs.kernel.rewriting import rebuild
from proofs.kernel.term import ZERO, Smooth, Term, contains, infinite_sign, smoothness, subterms
from proofs.kernel.theorems import Certificate, Step, Theorem, Valuation


def put_in(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace binders by their values. An infinite one is of use only as a side of a comparison."""
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if part not in done:
            done[part] = part if part.op.binds else around(part, [visit(arg) for arg in part.args])
            done[part] = values.get(part, values.get(done[part], done[part]))
        return done[part]

    def around(part: Term, args: list[Term]) -> Term:
        if part.op in COMPARISONS and any(map(infinite_sign, args)):
            if any(contains(side, *ops.BINDERS) for side in args):
                return rebuild(part, args)
            return given(extended(part.op, *args), *conditions_of(*args))
        pairs = zip(args, part.args, strict=True)
        # A divergence stays in sight: folded to false, it would only empty the statement.
        usable = part.op is SETTLES
        return rebuild(
            part, [new if usable or not infinite_sign(new) else old for new, old in pairs]
        )

    return visit(term) if values else term


def with_values(
    step: Step, term: Term, theorems: Sequence[Theorem], *, conditionally: bool = False
) -> Term:
    """The same term on the step's domain. `conditionally` keeps a binder where provisos fail."""
    values = {}
    for theorem in theorems:
        binder, value, provisos = step.read_value(theorem, step.domain)
        if not conditionally or (provisos and infinite_sign(value)):
            step.expect(all(map(step.is_true, provisos)))
            provisos = []
        values[binder] = choose(both(*provisos), value, binder)
    return put_in(term, values)


@dataclass(frozen=True)
class ClosedForms(Certificate):
    values: Sequence[Theorem]

    def check(self, step: Step) -> None:
        statement = with_values(step, step.statement, self.values)
        provisos = (p for theorem in self.values for p in step.read_value(theorem, step.domain)[2])
        step.part(statement, step.domain.assuming(*provisos))
        shown = [v.statement.args for v in self.values if v.statement.args[0].op.binds][:3]
        text = "; ".join(["{} = {}"] * len(shown)) or "The special functions are written out"
        step.say(f"{text}.", *(side for pair in shown for side in pair), method="closed forms")


@dataclass(frozen=True)
class Inside(Valuation):
    """An integral or limit with closed forms in its body, which then equals `body`.

    Neither is changed by leaving out one value of the variable.
    """

    values: Sequence[Theorem]
    body: Term

    def value(self, step: Step, binder: Term) -> Term:
        variable, body, *limits = binder.args
        step.expect(binder.op in (ops.INTEGRAL, ops.LIMIT) and variable not in binder.free)
        step.expect(variable not in step.domain.statement.free and not variable.integer)
        step.expect(not any(variable in c.free for c in listed_conditions(body)))
        found = [step.read_value(theorem, step.domain) for theorem in self.values]
        provisos = list(dict.fromkeys(p for *_, needed in found for p in needed))
        for proviso in provisos:
            if variable not in proviso.free:
                step.provisos.append(proviso)
                continue
            step.expect(is_inequation(proviso) and is_meromorphic(proviso) and proviso.total)
            slope = derivative(gap_of(proviso.args[0]), variable)
            step.expect(slope.op is ops.NUMBER and slope is not ZERO)
        generic, outer = step.domain.assuming(*provisos), step.domain.assuming(*step.provisos)
        written = put_in(body, {inner: value for inner, value, _ in found})
        step.expect(not infinite_sign(written) and not any(map(may_not_exist, subterms(written))))
        step.expect(
            step.is_defined(self.body, generic) and step.holds(equal(written, self.body), generic)
        )
        return step.value_of(binder.op(variable, self.body, *limits), outer, provisional=True)


def is_meromorphic(term: Term) -> bool:
    """In all of its symbols, as complex variables."""

    def allowed(part: Term) -> bool:
        if part.op is ops.INTEGRAL:
            return not may_not_exist(part)
        plain = smoothness(part) <= Smooth.MEROMORPHIC and part.op is not ops.GIVEN
        return not part.free or (plain and not (part.op is ops.SYMBOL and part.integer))

    return all(map(allowed, subterms(term)))


def generic_domain(statement: Term, domain: Domain, conditions: Sequence[Term]) -> Domain:
    """An open set: the strict inequalities of the domain, less the zeros of some functions."""
    strict = (f for f in domain.facts if f.op is ops.LESS and f.total and is_meromorphic(f))
    around = (fact for fact in strict if all(side.real for side in fact.args))
    return Domain.of(*around, *conditions_of(statement, *conditions), *conditions)


@dataclass(frozen=True)
class Generic(Certificate):
    """An identity between meromorphic functions holds everywhere if it does around one point."""

    conditions: Sequence[Term]
    point: Point

    def check(self, step: Step) -> None:
        statement, point = step.statement, self.point
        step.expect(statement.op is ops.EQUAL and all(map(is_inequation, self.conditions)))
        step.expect(all(map(is_meromorphic, (statement, *self.conditions))))
        generic = generic_domain(statement, step.domain, self.conditions)
        symbols = generic.statement.free
        step.expect(
            all(x in point and not point[x].free and point[x].real >= x.real for x in symbols)
        )
        step.expect(truth_at(generic.statement, point))
        step.part(statement, generic)
        text = "Suppose that {}; continuity covers the rest."
        step.say(text, both(*self.conditions), method="closed forms")
