"""Sums of squares with multipliers, and the freedom to scale a homogeneous statement."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.logic import (
    COMPARISONS,
    ORDERINGS,
    at_most,
    both,
    either,
    equal,
    gap_of,
    is_real,
    less,
    unequal,
)
from proofs.kernel.obligations import listed_conditions
from proofs.kernel.rewriting import substitute
from proofs.kernel.ring import rational_function, total
from proofs.kernel.term import ONE, ZERO, Term, mul, subterms
from proofs.kernel.theorems import Certificate, Step

_SCALING = (ops.ADD, ops.ABS, ops.MAX, ops.MIN)
_MOST_SHOWN = 4


@dataclass(frozen=True)
class Gram:
    """The product of the factors, times bases' M bases for the matrix M with these rows."""

    factors: tuple[Term, ...]
    bases: tuple[Term, ...]
    rows: tuple[tuple[fmpq, ...], ...]

    def is_definite(self) -> bool:
        """The eigenvalues of a symmetric M are positive when det(s + M) has no other sign."""
        matrix = fmpq_mat(list(map(list, self.rows)))
        is_symmetric = matrix == matrix.transpose() and matrix.nrows() == len(self.bases)
        return is_symmetric and all(value > 0 for value in (-matrix).charpoly().coeffs())


def where_defined(statement: Term, domain: Domain) -> Domain:
    return domain.assuming(*listed_conditions(statement))


@dataclass(frozen=True)
class Positivstellensatz(Certificate):
    """The sides differ by `form`, which times the `denominators` is a sum of nonnegative parts.

    Those are the `grams`, and `multiples`: cofactors of terms that are zero. For a strict
    inequality, one of the parts `firm` is positive at each point: a gram's number, and a base's.
    """

    form: Term
    denominators: Sequence[Term]
    grams: Sequence[Gram]
    multiples: Sequence[tuple[Term, Term]] = ()
    firm: Sequence[tuple[int, int]] = ()

    def check(self, step: Step) -> None:
        statement, domain = step.statement, where_defined(step.statement, step.domain)
        step.expect(statement.op in ORDERINGS and not any(t.op.binds for t in subterms(statement)))
        step.expect(all(type(gram) is Gram and gram.is_definite() for gram in self.grams))
        factors = list(dict.fromkeys(factor for gram in self.grams for factor in gram.factors))
        bases = [base for gram in self.grams for base in gram.bases]
        others = [self.form, *self.denominators, *(t for pair in self.multiples for t in pair)]
        step.expect(all(step.is_defined(term, domain) for term in {*others, *factors, *bases}))
        self._add_up(step, [*factors, *bases, *others])
        for term in (*statement.args, *bases):
            step.expect(
                term.real or step.is_real(term, domain) or step.holds(is_real(term), domain)
            )
        gap = gap_of(statement)
        step.expect(gap is self.form or step.holds(equal(gap, self.form), domain))
        step.expect(all(step.holds(equal(zero, ZERO), domain) for _, zero in self.multiples))
        for factor in factors:
            is_firm = statement.op is ops.LESS and step.holds(less(ZERO, factor), domain)
            step.expect(is_firm or step.holds(at_most(ZERO, factor), domain))
        for denominator in self.denominators:
            if not step.holds(less(ZERO, denominator), domain):
                step.expect(step.holds(at_most(ZERO, denominator), domain))
                edge = equal(denominator, ZERO)
                step.expect(edge not in step.domain.known)
                step.part(statement, step.domain.assuming(edge), "Where {}:", edge)
        if statement.op is ops.LESS:
            parts = ((self.grams[k].factors, self.grams[k].bases[j]) for k, j in self.firm)
            positive = (
                both(*(less(ZERO, f) for f in fs), *[unequal(b, ZERO)] * (b is not ONE))
                for fs, b in parts
            )
            step.expect(step.holds(either(*positive), domain))
        self._explain(step, len(bases), factors)

    def _add_up(self, step: Step, terms: list[Term]) -> None:
        left = mul(self.form, *self.denominators)
        terms = list(dict.fromkeys([left, ONE, *terms]))
        value = dict(zip(terms, rational_function(*terms), strict=True))
        parts = [-value[left], *(value[a] * value[b] for a, b in self.multiples)]
        for gram in self.grams:
            column = [value[base] for base in gram.bases]
            rows = (total([b * c for b, c in zip(column, row, strict=True)]) for row in gram.rows)
            part = total([base * row for base, row in zip(column, rows, strict=True)])
            for factor in gram.factors:
                part *= value[factor]
            parts.append(part)
        step.expect(total(parts).above.is_zero())

    def _explain(self, step: Step, count: int, factors: list[Term]) -> None:
        times = [] if (product := mul(*self.denominators)) is ONE else [product]
        zeros, shown = [zero for _, zero in self.multiples], factors[:_MOST_SHOWN]
        text = f"{{}}: the difference of the sides{', times {},' * len(times)} is a sum of "
        text += f"{count} squares" if count != 1 else "one square"
        if factors:
            listed = ", ".join(["{}"] * len(shown)) + ", ..." * (len(factors) > len(shown))
            text += f", weighted by products of the nonnegative {listed}"
        text += "".join(", given that {} = 0" for _ in zeros[:_MOST_SHOWN])
        values = (*times, *shown, *zeros[:_MOST_SHOWN])
        step.say(text + ".", step.statement, *values, method="sum of squares")


def degree_of(term: Term) -> fmpq | None:
    """d, if multiplying every symbol by k > 0 evidently multiplies the term by k^d.

    A statement that does not change has degree 0.
    """
    degrees: dict[Term, fmpq | None] = {}
    for part in subterms(term):
        op, inner = part.op, [degrees[arg] for arg in part.args if arg is not ZERO]
        known = [degree for degree in inner if degree is not None]
        degree = None
        if op.binds or not part.plain or len(known) < len(inner):
            pass
        elif op is ops.SYMBOL:
            degree = None if part.integer else fmpq(1)
        elif not any(known):
            degree = fmpq(0)
        elif op is ops.MUL:
            degree = sum(known, fmpq(0))
        elif op is ops.POWER and part.args[1].op is ops.NUMBER:
            degree = known[0] * part.args[1].data
        elif op in (*_SCALING, *COMPARISONS) and len(set(known)) == 1:
            degree = known[0] if op in _SCALING else fmpq(0)
        degrees[part] = degree
    return degrees[term]


@dataclass(frozen=True)
class Scaled(Certificate):
    """Scaling all the symbols does not change the statement, so a positive `size` may be 1."""

    size: Term

    def unit(self, domain: Domain) -> Domain:
        kept = (fact for fact in domain.facts if degree_of(fact) == 0)
        return Domain.of(*kept, equal(self.size, ONE))

    def check(self, step: Step) -> None:
        statement, size = step.statement, self.size
        step.expect(degree_of(statement) == 0 and degree_of(size) == 1 and size.real and size.total)
        step.part(statement, self.unit(step.domain))
        if not step.holds(less(ZERO, size), where_defined(statement, step.domain)):
            edge = at_most(size, ZERO)
            step.part(statement, step.domain.assuming(edge), "Where {}:", edge)
        step.say("It is homogeneous, so suppose that {} = 1.", size)


@dataclass(frozen=True)
class Homogenised(Certificate):
    """The inequality is the `general` one where `unit` is 1, as it is throughout the domain."""

    unit: Term
    general: Term

    def check(self, step: Step) -> None:
        statement, domain = step.statement, where_defined(step.statement, step.domain)
        step.expect(statement.op in ORDERINGS and self.general.op is statement.op)
        step.expect(
            self.unit.free and self.general.plain and step.is_true(equal(self.unit, ONE), domain)
        )
        special = substitute(self.general, {self.unit: ONE})
        step.expect(not any(part.op.binds for part in subterms(statement, self.general)))
        for side, other in zip(statement.args, special.args, strict=True):
            step.expect(side is other or step.is_true(equal(side, other), domain))
        kept = (fact for fact in domain.facts if fact.op is not ops.EQUAL)
        step.part(self.general, Domain.of(*kept, less(ZERO, self.unit)))
        step.say("Since {} = 1, it is enough that {}.", self.unit, self.general)
