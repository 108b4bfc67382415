"""Integrals, sums, limits and special functions, replaced by closed forms."""

from contextlib import suppress
from dataclasses import replace

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.by_transforms import SameTransform, TransformAtZero
from proofs.kernel.certificates.closed_forms import (
    ClosedForms,
    Generic,
    Inside,
    generic_domain,
    is_meromorphic,
    put_in,
)
from proofs.kernel.certificates.integrals import Proper
from proofs.kernel.certificates.logic import Cases
from proofs.kernel.logic import is_inequation
from proofs.kernel.obligations import EXISTENCE
from proofs.kernel.term import INFINITY, Term, contains, mul, size_of, subterms
from proofs.kernel.theorems import Theorem, evaluate
from proofs.oracles.cases import Split
from proofs.oracles.divided_differences import WrittenOut
from proofs.oracles.limits import Limit
from proofs.oracles.tower import Tower
from proofs.oracles.towers import NormalForm
from proofs.provers import antiderivatives
from proofs.provers.goal import Goal
from proofs.search.sampling import Sampler

_LARGEST_TRANSFORMED = 1_000


class Expansion:
    """Theorems that give the closed forms in a term, on a goal's domain and under `provisos`.

    What has none stays as it is, and `obstacles` says why.
    """

    def __init__(self, goal: Goal, *terms: Term, keep_specials: bool = False) -> None:
        self.goal, self.keep_specials = goal, keep_specials
        self.theorems: list[Theorem] = []
        self.values: dict[Term, Term] = {}
        self.obstacles: list[str] = []
        self.cases: Split | None = None
        self._seen: set[Term] = set()
        for term in terms:
            self._visit(term)

    @property
    def provisos(self) -> list[Term]:
        facts = (fact for theorem in self.theorems for fact in theorem.domain.facts)
        return [fact for fact in dict.fromkeys(facts) if fact not in self.goal.domain.known]

    def of(self, term: Term) -> Term:
        return put_in(term, self.values)

    def _visit(self, term: Term) -> None:
        if term in self._seen:
            return
        self._seen.add(term)
        # A branch may be undefined on the rest of the domain, so it waits for its own case.
        for arg in () if term.op.binds else term.args[: 1 if term.op is ops.CHOICE else None]:
            self._visit(arg)
        if term.op.binds or (term.op is ops.SPECIAL and not self.keep_specials):
            try:
                found = self.goal.value_of(term if term.op.binds else self.of(term))
            except OutOfReach as obstacle:
                self.obstacles.append(str(obstacle))
            except Split as cases:
                self.cases = self.cases or cases
            else:
                self.theorems.append(found)
                self.values[found.statement.args[0]] = found.value


def value_of(goal: Goal, term: Term) -> Theorem:
    """Raises `OutOfReach` with the reason, or `Split` if it depends on the case."""
    if term.op is ops.SPECIAL:
        return evaluate(term, goal.domain, WrittenOut(), goal)
    body = term.args[1]
    if term.op is ops.LIMIT and term.args[2] is INFINITY and contains(body, ops.SPECIAL):
        with suppress(OutOfReach):
            return evaluate(term, goal.domain, Limit(goal.session.towers), goal)
    if term.op is ops.INTEGRAL and term.args[3] is INFINITY and contains(body, ops.SPECIAL):
        with suppress(OutOfReach):
            return evaluate(term, goal.domain, TransformAtZero(), goal)
    if contains(body, ops.SPECIAL, *ops.BINDERS) and is_meromorphic(body):
        inner = Expansion(goal, body)
        if inner.theorems:
            generic = goal.domain.assuming(*inner.provisos)
            simpler = goal.algebra(lambda tower: _polynomial_form(tower, inner.of(body)), generic)
            return evaluate(term, goal.domain, Inside(inner.theorems, simpler), goal)
    if term.op is ops.LIMIT:
        modest = replace(goal, patient=False, depth=2)
        return evaluate(term, goal.domain, Limit(goal.session.towers), modest)
    if contains(body, *ops.BINDERS):
        raise OutOfReach("the inner closed form is not derived")
    if term.op is ops.SUM:
        return antiderivatives.value_of_sum(goal, term)
    return antiderivatives.value_of_integral(goal, term)


def _polynomial_form(tower: Tower, body: Term) -> Term:
    value, ring = tower.element(body), tower.ring
    constant, factors = ring.factors(value.below)
    return ring.term_of(value.above) * mul(*(ring.term_of(f) ** -n for f, n in factors)) / constant


def prove(goal: Goal) -> Theorem | None:
    if not contains(goal.statement, ops.SPECIAL, *ops.BINDERS):
        return None
    if goal.statement.op in EXISTENCE and (theorem := goal.by(Proper())):
        return theorem
    if theorem := _by_transforms(goal):
        return theorem
    goal.algebra(Tower.use_an_equation)
    with suppress(OutOfReach, Split):
        same = NormalForm(goal.session.towers, goal.thorough)
        if goal.statement.op is ops.EQUAL and (theorem := goal.by(same)):
            return theorem
    expansion = Expansion(goal, goal.statement)
    if expansion.of(goal.statement) is goal.statement:
        if expansion.cases is not None:
            raise expansion.cases
        return None
    doubtful = [condition for condition in expansion.provisos if not goal.lemma(condition)]
    if not doubtful:
        return goal.by(ClosedForms(expansion.theorems))
    if theorem := _by_continuity(goal, doubtful):
        return theorem
    if doubtful[0].args:
        raise Split(Cases(doubtful[0]))
    return None


def _by_transforms(goal: Goal) -> Theorem | None:
    specials = [part for part in subterms(goal.statement) if part.op is ops.SPECIAL]
    if goal.depth or not specials or size_of(goal.statement) > _LARGEST_TRANSFORMED:
        return None
    if goal.statement.op is ops.EQUAL and not contains(goal.statement, *ops.BINDERS):
        for time in (x for x in goal.symbols if all(x in part.free for part in specials)):
            with suppress(OutOfReach):
                if theorem := goal.by(SameTransform(time)):
                    return theorem
    return None


def _by_continuity(goal: Goal, conditions: list[Term]) -> Theorem | None:
    if goal.statement.op is not ops.EQUAL or not all(map(is_inequation, conditions)):
        return None
    if not all(map(is_meromorphic, (goal.statement, *conditions))):
        return None
    generic = generic_domain(goal.statement, goal.domain, conditions)
    points = Sampler(generic, goal.symbols).generic_points(1)
    return goal.by(Generic(conditions, points[0])) if points else None
