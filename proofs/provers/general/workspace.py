"""One goal about matrices or functions, with the laws that have been brought to bear on it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.certificates.reductions import (
    Combined,
    Use,
    Using,
    gap_between,
    is_finite_comparison,
    where_defined,
)
from proofs.kernel.domain import Domain
from proofs.kernel.laws.law import Law
from proofs.kernel.logic import ORDERINGS, TRUE, conjuncts, is_inequation, unequal
from proofs.kernel.term import ONE, ZERO, Operator, Term, contains, subterms
from proofs.kernel.theorems import Certificate, Step, Theorem, certify
from proofs.kernel.words import FreeAlgebra, Polynomial
from proofs.provers.general.completion import (
    Part,
    System,
    Zero,
    atoms_in,
    certificate_of,
    letters_in,
)
from proofs.provers.goal import Answers, Goal
from proofs.search.instances import looks_false
from symbolic.errors import InputError

#: In a goal's `skip`: it is only a guess, and gets no search.
GUESS = ("search",)
TOTALS = (ops.SUM, ops.INTEGRAL, ops.PRODUCT)
_MAX_DETOURS = 9
# The most work for a guess, and for a lemma by the number of detours that led to it.
_GUESS_WORK, _LEMMA_WORK = 120_000, (3_000_000, 1_500_000, 600_000, 300_000)


def aside(
    goal: Goal, statement: Term, domain: Domain, skip: tuple[str, ...] = ()
) -> Theorem | None:
    """Prove something that the goal needs."""
    if goal.detours >= _MAX_DETOURS:
        return None
    skip = skip or (GUESS if goal.skip == GUESS else ())
    part = Goal(
        statement, domain, goal.session, False, 1, False, skip, goal.detours + 1, goal.derived
    )
    most = _GUESS_WORK if skip == GUESS else _LEMMA_WORK[min(goal.detours, len(_LEMMA_WORK) - 1)]
    return goal.session.attempt_within(part, most)


class Workspace:
    """Laws are added in rounds, and each round may rest on those before it."""

    def __init__(self, goal: Goal, algebra: FreeAlgebra) -> None:
        self.goal, self.algebra, self.statement = goal, algebra, goal.statement
        self.domain = where_defined(goal.statement, goal.domain)
        self.system = System(algebra, self._is_unit, goal.session.spend)
        self._rounds: list[dict[Use, Term]] = []
        self._pending: dict[Use, Term] = {}
        self._tried: dict[Use, bool] = {}
        self._theorems: dict[tuple[Term, Domain], Theorem] = {}
        self._loaded = 0

    @cached_property
    def gap(self) -> Polynomial:
        """The right side less the left, if the goal is a comparison."""
        if is_finite_comparison(self.statement):
            return self.algebra.of(gap_between(self.statement))
        return {}

    def quantities(self, *statements: Term) -> Iterator[Polynomial]:
        for statement in statements:
            if statement.op in (ops.AND, ops.OR, ops.NOT):
                yield from self.quantities(*statement.args)
            elif not statement.plain and not statement.op.binds:
                for side in (
                    arg for arg in statement.args if arg.sort.noun in ("scalar", "matrix")
                ):
                    with suppress(OutOfReach):
                        yield self.algebra.of(side)

    def leaves(self, *kinds: Operator, facts: bool = True) -> list[Term]:
        """The atoms and letters of the goal and of the facts, and those inside them."""
        statements = (self.statement, *self.facts) if facts else (self.statement,)
        polynomials = list(self.quantities(*statements))
        found = dict.fromkeys((*atoms_in(*polynomials), *letters_in(*polynomials)))
        for part in subterms(*found, enter_binders=False):
            if not part.op.plain or part.op.binds:
                found[part] = None
        return [part for part in found if not part.plain and (not kinds or part.op in kinds)]

    def given(self, *kinds: Operator) -> list[Term]:
        """The atoms of the goal, and of the facts that no law added."""
        facts = (fact for fact in self.domain.facts if fact not in self.goal.derived)
        atoms = atoms_in(*self.quantities(self.statement, *facts))
        return [x for x in subterms(*atoms, enter_binders=False) if x.op in kinds]

    def fork(self) -> "Workspace":
        """For laws that the later attempts are better off without."""
        self.commit()
        other = copy(self)
        other._rounds, other._tried, other._pending = list(self._rounds), dict(self._tried), {}
        other.system, other._loaded = (
            System(self.algebra, other._is_unit, self.goal.session.spend),
            0,
        )
        other.commit()
        return other

    @property
    def facts(self) -> list[Term]:
        new = (part for conclusion in self._pending.values() for part in conjuncts(conclusion))
        return list(dict.fromkeys((*self.domain.facts, *new)))

    @property
    def bounds(self) -> list[Term]:
        return [
            f for f in self.facts if f.op in ORDERINGS and not f.plain and is_finite_comparison(f)
        ]

    def looks_false(self) -> bool:
        """Whether it is a waste to go on. The claim itself has had a better search."""
        if not self.goal.detours:
            return False
        facts = [fact for fact in self.domain.facts if fact not in self.goal.derived]
        # A fact about a whole sum is hard to meet, and says little of any one term.
        if not contains(self.statement, *TOTALS) and contains(self.statement, ops.VALUE_OF):
            facts = [f for f in facts if f.op is ops.FOR_ALL or not contains(f, *TOTALS)]
        given = Domain.of(*facts)
        return looks_false(self.statement, given, self.goal.session.spend)

    def _is_unit(self, term: Term) -> bool:
        if term.op is mt.DET:
            matrix, known = term.args[0], self.domain.known
            mirrors = (matrix, mt.transpose(matrix))
            return matrix.op is mt.EXPM or any(
                mt.is_invertible(x) in known or mt.definite(x, True) in known for x in mirrors
            )
        if term.plain and self.domain.encloser.truth(unequal(term, ZERO)):
            return True
        value = self.algebra.scalar(term)
        for fact in self.domain.facts:
            if (fact.op is ops.LESS or is_inequation(fact)) and fact.free >= term.free:
                comparison = fact if fact.op is ops.LESS else fact.args[0]
                with suppress(OutOfReach):
                    nonzero = self.algebra.scalar(gap_between(comparison)).above
                    if not nonzero.is_zero() and divmod(nonzero, value.above)[1].is_zero():
                        return True
        return False

    def lemma(
        self, statement: Term, domain: Domain | None = None, skip: tuple[str, ...] = ()
    ) -> Theorem | None:
        domain = domain or self.domain
        found = self._theorems.get((statement, domain))
        if found is None and statement.op in mt.EQUATIONS and domain == self.domain:
            found = self._by_rewriting(statement)
            if found is None and skip == GUESS:
                return None
        return found or aside(self.goal, statement, domain, skip)

    def _by_rewriting(self, statement: Term) -> Theorem | None:
        if not is_finite_comparison(statement) or statement in self.domain.known:
            return aside(self.goal, statement, self.domain, GUESS)
        gap = gap_between(statement)
        parts = self.vanishing(self.algebra.of(gap))
        if parts is None:
            return None
        combined = Combined(certificate_of(self.algebra, parts)[0])
        if found := certify(statement, self.domain, combined, self._answers(self.goal.prove)):
            self._theorems[statement, self.domain] = found
        return found

    def _answers(self, prove: Callable[..., Any], skip: tuple[str, ...] = ()) -> Answers:
        return Answers(prove, lambda s, d: self.lemma(s, d, skip), self.goal.value_of)

    def holds(self, statement: Term, *, guess: bool = False) -> bool:
        answers = self._answers(self.goal.prove, GUESS if guess else ())
        return Step(TRUE, self.domain, answers).is_true(statement, self.domain)

    def add(self, law: Callable[..., Law], *args: Any, guess: bool = False) -> bool:
        """Use a law, if it applies. A `guess` is given up soon."""
        use = Use(law, args)
        if use not in self._tried or not (guess or self._tried[use]):
            self._tried[use] = False
            self.goal.session.spend(300)
            with suppress(OutOfReach, InputError):
                hypotheses, conclusion = use.stated()
                if self.domain.known.issuperset(conjuncts(conclusion)):
                    self._tried[use] = True
                elif all(self.holds(h, guess=guess) for h in hypotheses) and self.is_defined(
                    conclusion, guess
                ):
                    self._tried[use], self._pending[use] = True, conclusion
        return self._tried[use]

    def is_defined(self, term: Term, guess: bool = False) -> bool:
        answers = self._answers(self.goal.prove, GUESS if guess else ())
        return Step(TRUE, self.domain, answers).is_defined(term, self.domain)

    def commit(self) -> bool:
        """End a round. Returns whether anything was added in it."""
        some = bool(self._pending)
        if some:
            self._rounds.append(self._pending)
            old, self.domain = self.domain, self.domain.assuming(*self._pending.values())
            derived = self.goal.derived.union(f for f in self.domain.facts if f not in old.known)
            self.goal, self._pending = replace(self.goal, derived=derived), {}
        new, self._loaded = self.domain.facts[self._loaded :], len(self.domain.facts)
        equations = [f for f in new if f.op in mt.EQUATIONS and is_finite_comparison(f)]
        self.system.assume([f for f in equations if self._has_normal_form(f)])
        return some

    def _has_normal_form(self, equation: Term) -> bool:
        with suppress(OutOfReach):
            return bool(self.algebra.of(gap_between(equation)))
        return False

    def vanishing(self, value: Polynomial, rounds: int = 2) -> list[Part] | None:
        """Multiples of the equations that add up to it."""
        algebra, found = self.algebra, []
        for left, right, _ in self.system.blocks(value, (ONE, ONE)):
            parts = self._cleared(algebra.times(algebra.transposed(left), value, right), rounds)
            if parts is None:
                return None if left is right else self._cleared(value, rounds)
            found += _within(left, parts, algebra.transposed(right))
        return found

    def _cleared(self, value: Polynomial, rounds: int) -> list[Part] | None:
        """What does not reduce to zero may do so without the inverses at its ends."""
        algebra, system, one = self.algebra, self.system, self.algebra.one
        rest, parts = system.reduce(value)
        if not rest:
            return parts
        ends = dict.fromkeys(
            (w[k], k) for w in rest if w for k in (0, -1) if w[k] in system.inverses
        )
        for letter, end in ends if rounds else ():
            matrix, inverse = algebra.of(letter.args[0]), algebra.word(letter)
            undone = algebra.times(inverse, matrix) if end == 0 else algebra.times(matrix, inverse)
            lacking = algebra.plus(one, algebra.times({(): -algebra.ring.one}, undone))
            unit = next(
                (z for z in system.inverses[letter] if _same(algebra, z.value, lacking)), None
            )
            cleared = algebra.times(matrix, rest) if end == 0 else algebra.times(rest, matrix)
            if unit and (inner := self.vanishing(cleared, rounds - 1)) is not None:
                sides = (inverse, one) if end == 0 else (one, inverse)
                correction = Part(one, unit, rest) if end == 0 else Part(rest, unit, one)
                return [*parts, *_within(sides[0], inner, sides[1]), correction]
        return None

    def by_combination(self, bound: Term | None = None) -> Theorem | None:
        """The goal, if the equations make its sides differ as those of `bound` do."""
        gap = gap_between(self.statement)
        gap = gap if bound is None else gap - gap_between(bound)
        parts = self.vanishing(self.algebra.of(gap))
        if parts is None:
            return None
        combinations, used = certificate_of(self.algebra, parts)
        return self.close(Combined(combinations, bound), {*used, bound or TRUE})

    def close(
        self,
        certificate: Certificate,
        used: Collection[Term] | None = None,
        prove: Callable[..., Any] | None = None,
    ) -> Theorem | None:
        """Hand in the laws, and then this. Of the last round, only what is `used` goes in."""
        rounds = [list(uses) for uses in self._rounds] or [[]]
        if used is not None and self._rounds:
            last = self._rounds[-1]
            rounds[-1] = [use for use in last if any(c in used for c in conjuncts(last[use]))]

        def from_round(level: int, statement: Term, domain: Domain) -> Theorem | None:
            if level == len(rounds):
                return certify(
                    statement, domain, certificate, self._answers(prove or self.goal.prove)
                )
            onwards = self._answers(lambda s, d: from_round(level + 1, s, d))
            return certify(statement, domain, Using(rounds[level]), onwards)

        return from_round(0, self.statement, self.goal.domain)


def _within(left: Polynomial, parts: list[Part], right: Polynomial) -> list[Part]:
    return [Part(left, Zero({}, (ONE, ONE), parts), right)] if parts else []


def _same(algebra: FreeAlgebra, first: Polynomial, second: Polynomial) -> bool:
    return not algebra.plus(first, algebra.times({(): -algebra.ring.one}, second))
