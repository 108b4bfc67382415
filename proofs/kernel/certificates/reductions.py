"""Statements about matrices of any size and unknown functions, reduced to simpler ones."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.laws.law import LAWS, Law
from proofs.kernel.logic import ORDERINGS, TRUE, at_most, equal, is_real
from proofs.kernel.obligations import EXISTENCE, conditions_of, may_not_exist
from proofs.kernel.rewriting import fresh, rebuild, substitute
from proofs.kernel.sorts import SCALAR, STATEMENT
from proofs.kernel.term import ONE, ZERO, Term, infinite_sign, subterms, symbol
from proofs.kernel.theorems import Certificate, Rejected, Step
from proofs.kernel.words import FreeAlgebra, Polynomial, with_algebra
from symbolic.errors import InputError


class Use(NamedTuple):
    """A law, and the terms to which it is applied."""

    law: Callable[..., Law]
    args: tuple[Any, ...]

    def stated(self) -> Law:
        try:
            return self.law(*self.args)
        except InputError as error:
            raise Rejected(str(error)) from None


def where_defined(statement: Term, domain: Domain) -> Domain:
    return domain.assuming(*conditions_of(statement))


@dataclass(frozen=True)
class Using(Certificate):
    """The statement, with the conclusions of some laws at hand."""

    uses: Sequence[Use]

    def check(self, step: Step) -> None:
        domain, conclusions = where_defined(step.statement, step.domain), []
        for use in self.uses:
            step.expect(use.law in LAWS)
            hypotheses, conclusion = use.stated()
            for hypothesis in (h for h in hypotheses if h is not TRUE and h not in domain.known):
                step.expect(step.is_defined(hypothesis, domain))
                if hypothesis.op in mt.EQUATIONS or hypothesis.plain:
                    step.expect(step.holds(hypothesis, domain))
                else:
                    step.part(hypothesis, domain, lemma=True)
            step.expect(step.is_defined(conclusion, domain))
            conclusions.append(conclusion)
        step.part(step.statement, domain.assuming(*conclusions))
        names = dict.fromkeys(LAWS[use.law] for use in self.uses if LAWS[use.law])
        if names:
            step.say(
                "{} follows by {}.", step.statement, " and ".join(names), method="matrix algebra"
            )


def arbitrary(statement: Term, domain: Domain) -> Term:
    """The body of a statement about all values, at one of which nothing is known."""
    variable, body = statement.args
    taken = variable in domain.statement.free
    return substitute(body, {variable: fresh(variable, body, domain.statement)}) if taken else body


class Arbitrary(Certificate):
    def check(self, step: Step) -> None:
        step.expect(step.statement.op is ops.FOR_ALL)
        step.part(arbitrary(step.statement, step.domain))


class Multiple(NamedTuple):
    """left * zero * right, for a fact's two sides less each other, or an earlier combination.

    `zero` is transposed first if `flipped`, and the trace of the whole is taken if `traced`.
    """

    left: Term
    zero: Term | int
    right: Term
    flipped: bool = False
    traced: bool = False


def is_finite_comparison(statement: Term) -> bool:
    """Among scalars alone, a side may be an integral that diverges."""
    sides = statement.args
    return statement.op in (*mt.EQUATIONS, *ORDERINGS) and not any(
        infinite_sign(side) or (statement.plain and may_not_exist(side)) for side in sides
    )


def gap_between(statement: Term) -> Term:
    return mt.minus(statement.args[1], statement.args[0])


@dataclass(frozen=True)
class Combined(Certificate):
    """The sides differ by the last of some combinations of assumed equations.

    For an inequality, they differ by that and as much as those of an assumed `bound` do.
    """

    combinations: Sequence[Sequence[Multiple]]
    bound: Term | None = None

    def check(self, step: Step) -> None:
        statement, bound = step.statement, self.bound
        step.expect(is_finite_comparison(statement))
        gap = gap_between(statement)
        if statement.op in ORDERINGS:
            step.expect(all(step.holds(is_real(side)) for side in statement.args))
            step.expect(bound is not None or statement.op is ops.AT_MOST)
        if bound is not None:
            step.expect(bound in step.domain.known and is_finite_comparison(bound))
            step.expect(statement.op in ORDERINGS and bound.op in (ops.LESS, statement.op))
            gap -= gap_between(bound)
        with_algebra(lambda algebra: self._compare(step, algebra, gap))
        text = "{} by the assumed equations." if self.combinations else "{} by multiplying out."
        step.say(text, statement, method="matrix algebra")

    def _compare(self, step: Step, algebra: FreeAlgebra, gap: Term) -> None:
        zeros: list[tuple[Polynomial, mt.Shape]] = []

        def value(multiple: Multiple) -> tuple[Polynomial, mt.Shape]:
            left, source, right, flipped, traced = multiple
            if isinstance(source, Term):
                step.expect(source in step.domain.known and source.op in mt.EQUATIONS)
                step.expect(is_finite_comparison(source))
                zero, ends = algebra.of(gap_between(source)), mt.shape(source.args[0])
            else:
                step.expect(0 <= source < len(zeros))
                zero, ends = zeros[source]
            if flipped:
                zero, ends = algebra.transposed(zero), ends[::-1]
            step.expect(step.is_defined(left) and step.is_defined(right))
            stand_in = symbol("zero", sort=mt.sort_of(*ends))
            whole = mt.times(mt.times(left, stand_in), right)
            product = algebra.times(algebra.of(left), zero, algebra.of(right))
            if traced:
                return algebra.trace(product, mt.side(whole, "the trace")), (ONE, ONE)
            return product, mt.shape(whole)

        for combination in self.combinations:
            parts = list(map(value, combination))
            step.expect(len({ends for _, ends in parts}) == 1)
            zeros.append((algebra.plus(*(part for part, _ in parts)), parts[0][1]))
        last, ends = zeros[-1] if zeros else ({}, mt.shape(gap))
        rest = algebra.plus(last, algebra.of(mt.times(-ONE, gap)))
        step.expect(ends == mt.shape(gap) and not rest)


class Scalars:
    """Puts symbols in place of the scalars that matrices and unknown functions make.

    A statement about matrices becomes one about a symbol of its own. With `bare`, so does each
    scalar that is not a rational function, a root or a modulus.
    """

    def __init__(self, algebra: FreeAlgebra, *beside: Term, bare: bool = False) -> None:
        self.algebra, self.bare = algebra, bare
        self.symbols: dict[Term, Term] = {}
        self.facts: list[Term] = []
        self._taken = {part.name for part in subterms(*beside) if part.op is ops.SYMBOL}
        self._done: dict[tuple[Term, bool], Term] = {}

    def of(self, term: Term, tidy: bool = False) -> Term:
        if (not term.args and term.plain) or (term.plain and not self.bare):
            return term
        if (term, tidy) not in self._done:
            self._done[term, tidy] = self._convert(term, tidy)
        return self._done[term, tidy]

    def _convert(self, term: Term, tidy: bool) -> Term:
        if term.op is ops.GIVEN:
            return self.of(term.args[0], tidy)
        scalars = all(arg.sort in (SCALAR, STATEMENT) for arg in term.args)
        opaque = term.op.binds or term.op in EXISTENCE or (self.bare and is_transcendental(term))
        if term.op.plain and scalars and not opaque:
            if any(map(infinite_sign, term.args)):
                raise OutOfReach("an unknown integral is compared with infinity")
            return rebuild(term, [self.of(arg, tidy) for arg in term.args])
        if term.plain and term.op.binds:
            raise OutOfReach("an integral of scalars may be infinite")
        if not tidy:
            return self.of(self.algebra.tidy(term), True)
        name = repr(term)[:80] if term.depth < 12 else "an expression"
        while name in self._taken:
            name += "\u2032"
        self._taken.add(name)
        if term.sort is STATEMENT:
            return equal(symbol(name, origin="stand-in"), ONE)
        kind = "integer" if term.integer else "real" if term.real else "complex"
        self.symbols[term] = found = symbol(name, kind, "stand-in")
        self.facts += [at_most(ZERO, found)] * (term.real and term.op.nonnegative)
        return found


def is_transcendental(term: Term) -> bool:
    return bool(term.op.slope or (term.op is ops.POWER and term.args[1].op is not ops.NUMBER))


def scalarised(statement: Term, facts: Sequence[Term], bare: bool) -> tuple[Term, Domain]:
    def convert(algebra: FreeAlgebra) -> tuple[Term, Domain]:
        scalars, kept = Scalars(algebra, statement, *facts, bare=bare), []
        wanted = scalars.of(statement)
        for fact in facts:
            with suppress(OutOfReach):
                kept.append(scalars.of(fact))
        return wanted, where_defined(wanted, Domain.of(*kept, *scalars.facts))

    return with_algebra(convert)


@dataclass(frozen=True)
class Scalarised(Certificate):
    """It follows from some of the facts, whatever values the matrices and functions give."""

    facts: Sequence[Term]
    bare: bool = False

    def check(self, step: Step) -> None:
        step.expect(step.domain.known.issuperset(self.facts))
        step.part(*scalarised(step.statement, self.facts, self.bare))
        step.say(method="matrix algebra" * (not step.statement.plain))
