"""What z3 is told: the facts, the generators' relations, and true lemmas about exp, sin and arg.

Each generator is a free real variable to z3, so "no solution" carries over to the real functions.
A solution is only a hint, which the counterexample search tries for itself.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import COMPARISONS
from proofs.kernel.ring import Element
from proofs.kernel.sorts import STATEMENT
from proofs.kernel.term import Operator, Term, is_whole_number, size_of, subterms
from proofs.oracles import lemmas, smt
from proofs.oracles.cases import Split
from proofs.oracles.generators import Generators
from proofs.oracles.smt import Formula, all_of, any_of, sign_formula

_POLYNOMIAL = (ops.NUMBER, ops.SYMBOL, ops.ADD, ops.MUL)
_OPERATORS = {ops.EQUAL: "=", ops.LESS: ">", ops.AT_MOST: ">="}
# In z3's own units of work, which unlike seconds are the same on every run.
QUICK, PATIENT = 120_000, 2_500_000
_LARGEST_OPTIONAL_FACT = 400
_LONGEST_QUICK = 20_000


class Theory:
    def __init__(
        self, tower: Generators, record: Callable[[Operator, Element, bool], None]
    ) -> None:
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
        atom, holds = (fact.args[0], False) if fact.op is ops.NOT else (fact, True)
        # Conditions on large denominators cost much, and seldom help.
        if not holds and size_of(fact) > _LARGEST_OPTIONAL_FACT:
            raise OutOfReach
        if atom.op in COMPARISONS:
            left, right = map(self.tower.element, atom.args)
            real, imaginary = (right - left).parts()
            all_real = imaginary.above.is_zero() and left.parts()[1].above.is_zero()
            if holds or all_real:
                self._record(atom.op, real, holds)
            if holds and atom.op is ops.EQUAL:
                self._record(ops.EQUAL, imaginary, True)
        self.facts.append(self.formula(fact))

    def formula(self, statement: Term) -> Formula:
        tower, op, args = self.tower, statement.op, statement.args
        match op:
            case ops.TRUTH:
                return Formula(repr(statement))
            case ops.AND | ops.OR:
                return (all_of if op is ops.AND else any_of)(*map(self.formula, args))
            case ops.NOT:
                return ~self.formula(args[0])
            case ops.GIVEN:
                return self.formula(args[0])
            case ops.CHOICE:
                return self.formula(args[1 if tower.decide(args[0]) else 2])
            case ops.REAL:
                return self.compared(tower.element(args[0]).parts()[1], "=")
        if op not in COMPARISONS:
            raise OutOfReach(f"z3 is not told of {op}")
        left, right = map(tower.element, args)
        if op is ops.EQUAL and tower.is_zero(right - left):
            return Formula("true")
        real, imaginary = (right - left).parts()
        must_vanish = [imaginary] if op is ops.EQUAL else [left.parts()[1], right.parts()[1]]
        return all_of(
            self.compared(real, _OPERATORS[op]), *(self.compared(p, "=") for p in must_vanish)
        )

    def compared(self, value: Element, operator: str) -> Formula:
        """`value operator 0`."""
        if value.below.is_one() or operator == "=":
            return sign_formula(value.ring, operator, value.above)
        signs = self.tower.interval(value.ring.of(value.below)).signs - {0}
        if len(signs) == 1:
            return sign_formula(value.ring, operator, value.above * min(signs))
        return sign_formula(value.ring, operator, value.above, value.below)

    def may_skip_zero(self, value: Element) -> bool:
        """Whether something that takes both signs could still avoid zero."""
        return any(g.term.integer for g in value.generators) or any(
            fact.op in (ops.NOT, ops.OR) and fact.free & value.term.free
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
            p.op in _POLYNOMIAL
            or (p.sort is STATEMENT and p.op not in (ops.CHOICE, ops.GIVEN))
            or (p.op is ops.POWER and is_whole_number(p.args[1]))
            for p in parts
        )
        return polynomial and any(a.exact for a in self.about_the_facts()) and self.is_complete

    def attempts(self, formula: Formula, effort: int) -> Iterator[smt.Answer]:
        """Ask whether the formula can hold, with more lemmas each time."""
        self.load()
        asked: list[Formula] = []
        for strength in range(lemmas.STRONGEST + 1):
            self.tower.spend(600 * len(self.tower.ring.generators) * (1 + strength))
            relevant = _connected(
                formula, [*self.facts, *lemmas.lemmas(self.tower, self.compared, strength)]
            )
            if relevant != asked:
                asked = relevant
                if effort < PATIENT and sum(len(f.text) for f in relevant) > _LONGEST_QUICK:
                    return
                allowed = min(effort, 2 * QUICK) if strength else effort
                answer = smt.solve(self.tower.ring, relevant, allowed, self.tower.workshop.clock)
                self.tower.trusts.update([smt.Z3] * answer.impossible)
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
