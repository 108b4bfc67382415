"""The points that a claim speaks of."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from numeric.intervals import Interval
from proofs.kernel import operators as ops
from proofs.kernel.boxes import Encloser
from proofs.kernel.logic import both, conjuncts
from proofs.kernel.narrowing import box_of
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term


@dataclass(frozen=True)
class Domain:
    """The points at which every fact is defined and true."""

    facts: tuple[Term, ...] = ()

    @staticmethod
    def of(*facts: Term) -> "Domain":
        flat: list[Term] = []
        for fact in facts:
            while fact.op is ops.GIVEN:
                flat += conjuncts(fact.args[1])
                fact = fact.args[0]
            flat += conjuncts(fact)
        return Domain(tuple(dict.fromkeys(flat)))

    def assuming(self, *facts: Term) -> "Domain":
        new = [fact for fact in Domain.of(*facts).facts if fact not in self.known]
        return Domain((*self.facts, *new)) if new else self

    def substituted(self, values: Mapping[Term, Term]) -> "Domain":
        return Domain.of(*(substitute(fact, values) for fact in self.facts))

    def without(self, variable: Term) -> "Domain":
        """A larger domain, in which the variable is free."""
        return Domain(tuple(fact for fact in self.facts if variable not in fact.free))

    @cached_property
    def known(self) -> frozenset[Term]:
        return frozenset(self.facts)

    @cached_property
    def impossible_fact(self) -> Term | None:
        """One that intervals show no point to meet."""
        return next((fact for fact in self.facts if self.encloser.truth(fact) is False), None)

    @cached_property
    def statement(self) -> Term:
        return both(*self.facts)

    @cached_property
    def box(self) -> dict[Term, Interval]:
        """Intervals that hold the real symbols. A symbol that is missing is unbounded."""
        return box_of(self.facts)

    @cached_property
    def encloser(self) -> Encloser:
        return Encloser(self.box)

    def bounds(self, variable: Term) -> tuple[list[Term], list[Term]]:
        """The facts that bound the variable itself from below, and from above."""
        direct = [f for f in self.facts if f.op in (ops.LESS, ops.AT_MOST) and variable in f.args]
        below = [f for f in direct if variable not in f.args[0].free]
        return below, [f for f in direct if variable not in f.args[1].free]

    def sympy_assumptions(self, symbol: Term) -> dict[str, bool]:
        interval = self.encloser.interval(symbol)
        words = {(1,): "positive", (-1,): "negative", (0, 1): "nonnegative", (-1, 0): "nonpositive"}
        word = interval and (words | {(-1, 1): "nonzero"}).get(tuple(sorted(interval.signs)))
        return {word: True} if word else {}
