"""What z3 is told: the facts, the generators' relations, and true lemmas about exp, sin and arg.

Each generator is a free real variable to z3, so "no solution" carries over to the real functions.
A solution is only a hint, which the counterexample search tries for itself.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from proofs.algebra import lemmas, smt
from proofs.algebra.ring import Element, Generator
from proofs.algebra.signals import Case, Split
from proofs.algebra.smt import Formula, all_of, any_of, sign_formula
from proofs.errors import OutOfReach
from proofs.terms.logic import COMPARISONS, STATEMENTS
from proofs.terms.term import Term, subterms

if TYPE_CHECKING:
    from proofs.algebra.tower import Tower

_POLYNOMIAL = STATEMENTS | {"num", "sym", "add", "mul"}
_OPERATORS = {"eq": "=", "lt": ">", "le": ">="}
# In z3's own units of work, which unlike seconds are the same on every run.
QUICK, PATIENT = 120_000, 2_500_000
_LARGEST_OPTIONAL_FACT = 400
_LONGEST_QUICK = 20_000


class Theory:
    def __init__(self, tower: "Tower", record: Callable[[str, Element, bool], None]) -> None:
        self.tower, self._record = tower, record
        self.facts: list[Formula] = []
        self.wanted_cases: Split | None = None
        self._waiting = sorted(tower.domain.facts, key=lambda fact: fact.depth)
        self._loading = self._dropped = False

    @property
    def is_complete(self) -> bool:
        return self.loaded and not self._dropped and self.wanted_cases is None

    @property
    def loaded(self) -> bool:
        return not self._waiting

    def load(self) -> None:
        """Translate the facts, simplest first. One that cannot be translated is left out."""
        if self._loading:
            return
        self._loading = True
        try:
            while self._waiting:
                try:
                    self._add(self._waiting[0])
                except Split as cases:
                    self.wanted_cases = self.wanted_cases or cases
                except OutOfReach:
                    self._dropped = True
                del self._waiting[0]
        finally:
            self._loading = False

    def _add(self, fact: Term) -> None:
        atom, holds = (fact.args[0], False) if fact.op == "not" else (fact, True)
        # Conditions on large denominators cost much, and seldom help.
        if not holds and sum(1 for _ in subterms(fact)) > _LARGEST_OPTIONAL_FACT:
            raise OutOfReach
        if atom.op in COMPARISONS:
            left, right = map(self.tower.element, atom.args)
            real, imaginary = (right - left).parts()
            all_real = imaginary.above.is_zero() and left.parts()[1].above.is_zero()
            if holds or all_real:
                self._record(atom.op, real, holds)
            if holds and atom.op == "eq":
                self._record("eq", imaginary, True)
        self.facts.append(self.formula(fact))

    def solved_symbol(self) -> Case | None:
        """A symbol that an equation among the facts gives in terms of the others."""
        ring = self.tower.ring
        for fact in self.tower.domain.facts:
            if fact.op != "eq":
                continue
            with suppress(OutOfReach, Split):
                difference = self.tower.element(fact.args[0] - fact.args[1])
                for part in difference.parts() if difference.has_parts else (difference,):
                    for generator in sorted(
                        ring.generators_of(part.above), key=lambda g: g.term.integer
                    ):
                        if (value := self._solution(part, generator)) is not None:
                            return Case(values={generator.term: value})
        return None

    def _solution(self, zero: Element, generator: Generator) -> Term | None:
        ring = self.tower.ring
        if generator.kind != "sym" or ring.degree(zero.above, generator) != 1:
            return None
        slope, rest = map(ring.of, divmod(zero.above, generator.polynomial))
        if generator.term in slope.term.free | rest.term.free or (
            generator.real and not zero.has_parts
        ):
            return None
        if slope.rational is None and not (
            slope.has_parts and 0 not in self.tower.signs.of(slope.parts()[0])
        ):
            return None
        return (-rest / slope).term

    def formula(self, statement: Term) -> Formula:
        tower, op, args = self.tower, statement.op, statement.args
        match op:
            case "true" | "false":
                return Formula(op)
            case "and" | "or":
                return (all_of if op == "and" else any_of)(*map(self.formula, args))
            case "not":
                return ~self.formula(args[0])
            case "given":
                return self.formula(args[0])
            case "ite":
                return self.formula(args[1 if tower.decide(args[0]) else 2])
            case "real":
                return self.compared(tower.element(args[0]).parts()[1], "=")
        left, right = map(tower.element, args)
        if op == "eq" and tower.is_zero(right - left):
            return Formula("true")
        real, imaginary = (right - left).parts()
        must_vanish = [imaginary] if op == "eq" else [left.parts()[1], right.parts()[1]]
        return all_of(
            self.compared(real, _OPERATORS[op]), *(self.compared(p, "=") for p in must_vanish)
        )

    def compared(self, value: Element, operator: str) -> Formula:
        """`value operator 0`."""
        if value.below.is_one() or operator == "=":
            return sign_formula(value.ring, operator, value.above)
        signs = self.tower.signs.interval(value.ring.of(value.below)).signs - {0}
        if len(signs) == 1:
            return sign_formula(value.ring, operator, value.above * min(signs))
        return sign_formula(value.ring, operator, value.above, value.below)

    def may_skip_zero(self, value: Element) -> bool:
        """Whether something that takes both signs could still avoid zero."""
        return any(g.term.integer for g in value.generators) or any(
            fact.op in ("not", "or") and fact.free & value.term.free
            for fact in self.tower.domain.facts
        )

    def excludes(self, value: Element, sign: int) -> bool:
        with suppress(OutOfReach):
            formula = self.compared(value, "<=>"[sign + 1])
            return any(answer.impossible for answer in self.attempts(formula, QUICK))
        return False

    def about_the_facts(self) -> Iterator[smt.Answer]:
        self.load()
        return self.attempts(all_of(*self.facts), PATIENT)

    def has_solution(self) -> bool:
        # Anything but a polynomial was translated on the assumption that there are points.
        parts = subterms(self.tower.domain.statement)
        polynomial = all(
            p.op in _POLYNOMIAL or (p.op == "pow" and p.args[1].op == "num" and p.args[1].integer)
            for p in parts
        )
        return polynomial and any(a.exact for a in self.about_the_facts()) and self.is_complete

    def attempts(self, formula: Formula, effort: int) -> Iterator[smt.Answer]:
        """Ask whether the formula can hold, with more lemmas each time."""
        self.load()
        asked: list[Formula] = []
        for strength in range(lemmas.STRONGEST + 1):
            self.tower.spend(600 * len(self.tower.ring.generators) * (1 + strength))
            relevant = _connected(formula, [*self.facts, *lemmas.lemmas(self, strength)])
            if relevant != asked:
                asked = relevant
                if effort < PATIENT and sum(len(f.text) for f in relevant) > _LONGEST_QUICK:
                    return
                allowed = min(effort, 2 * QUICK) if strength else effort
                answer = smt.solve(self.tower.ring, relevant, allowed, self.tower.clock)
                # An answer that has been found is worth keeping, whatever it cost.
                self.tower.spend(0 if answer.impossible else 4_000 + 3 * answer.work)
                yield answer


def _connected(start: Formula, others: list[Formula]) -> list[Formula]:
    """The formula, and those that bear on it. A lemma counts only once all its subjects do."""
    variables, chosen, rest = set(start.variables), [start], list(dict.fromkeys(others))
    while True:
        joining = [
            formula
            for formula in rest
            if (
                formula.about <= variables
                if formula.about
                else not formula.variables or formula.variables & variables
            )
        ]
        if not joining:
            return chosen
        chosen += joining
        variables.update(*(formula.variables for formula in joining))
        rest = [formula for formula in rest if formula not in joining]
