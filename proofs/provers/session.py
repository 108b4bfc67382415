"""One claim's attempts at a proof: the order of the provers, cases, budgets and hints."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from types import ModuleType
from typing import Any, TypeVar

from proofs.algebra.signals import Case, Restart, Split
from proofs.algebra.smt import Clock
from proofs.algebra.tower import Tower
from proofs.arithmetic.sampling import settled
from proofs.errors import OutOfReach, OutOfTime
from proofs.provers import (
    clearing,
    closed_forms,
    connectives,
    constants,
    enclosure,
    induction,
    monotony,
    normal_form,
    periods,
    pieces,
    real_arithmetic,
    squares,
    subdivision,
)
from proofs.provers.goal import GiveUp, Goal, Proof
from proofs.terms.domain import Domain
from proofs.terms.logic import TRUE
from proofs.terms.rewriting import substitute
from proofs.terms.term import IMAGINARY, ONE, Term, symbol, symbols_of
from proofs.terms.to_syntax import brief

T = TypeVar("T")

PRECISION = 128
# Budgets count work, not seconds, so that a verdict does not depend on the machine.
_BUDGET = {True: 11_000_000, False: 700_000}  # by patience; a unit is roughly a microsecond
_WORK_PER_GOAL = 500
_MAX_DEPTH = 8
_MAX_NESTED_CASES = 14
_MAX_RESTARTS = 60
_MAX_HINTS = 200

_CHEAP = (constants, enclosure, connectives, closed_forms, normal_form, squares)
_COSTLY = (real_arithmetic, pieces, periods, subdivision, monotony, clearing, induction)
_PROVERS, _FIRST_COSTLY = (*_CHEAP, *_COSTLY), _COSTLY[0]


def _is_skipped(prover: ModuleType, goal: Goal) -> bool:
    return prover.__name__.rpartition(".")[2] in goal.skip


class Session:
    """`hints` are points at which a failed attempt suggests that the statement may be false."""

    def __init__(self, timeout: float | None = None) -> None:
        self.deadline = None if timeout is None else time.monotonic() + timeout
        self._clock = Clock(self.deadline)
        self.hints: list[dict[Term, Term]] = []
        self._towers: dict[tuple[Domain, bool], Tower] = {}
        self._results: dict[Any, Proof | None] = {}
        self._substitutions: list[Mapping[Term, Term]] = []
        self._work_left = self._most_work = _BUDGET[True]
        self._open_cases = self._open_signs = 0

    def tick(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OutOfTime

    def hurry(self) -> None:
        """From now on the proofs are optional, and get less effort."""
        self._most_work = _BUDGET[True] // 5

    def spend(self, work: int) -> None:
        """Count work against the budget of the proof in hand."""
        self.tick()
        self._work_left -= work
        if self._work_left < 0:
            raise OutOfReach("the search for a proof used up its budget")

    def prove(self, statement: Term, domain: Domain, *, patient: bool = True) -> Proof | None:
        """Prove a statement that is defined throughout the domain, on a fresh budget."""
        return self.attempt(self.goal(statement, domain, patient=patient))

    def prove_quickly(self, statement: Term, domain: Domain) -> Proof | None:
        """The same search as `prove`, cut short."""
        goal = self.goal(statement, domain)
        self._work_left = min(self._work_left, _BUDGET[False])
        return self.attempt(goal)

    def goal(self, statement: Term, domain: Domain, *, patient: bool = True) -> Goal:
        if self._work_left < 0:
            # They were cut short, and may have left facts out.
            self._towers.clear()
        self._work_left = min(_BUDGET[patient], self._most_work)
        return Goal(statement, domain, self, patient, 0 if patient else _MAX_DEPTH - 3)

    def has_solution(self, domain: Domain) -> bool:
        """Whether z3 finds a point of a polynomial domain, if only one that has no short name."""
        with suppress(OutOfReach, Split):
            return self.goal(TRUE, domain).algebra(lambda tower: tower.signs.theory.has_solution())
        return False

    def needed(self, conditions: Sequence[Term], domain: Domain) -> list[Term]:
        """The conditions that do not evidently follow from the domain and the earlier ones."""
        kept, allowance = [], 4 * _BUDGET[False]
        for condition in conditions:
            if allowance > 0 and self.prove(condition, domain, patient=False):
                allowance -= (_BUDGET[False] - self._work_left) // 4
            elif allowance > 0 or not domain.encloser.truth(condition):
                allowance -= _BUDGET[False] - self._work_left
                kept.append(condition)
                domain = domain.assuming(condition)
        return kept

    def attempt(self, goal: Goal) -> Proof | None:
        self.tick()
        key = (goal.statement, goal.domain, goal.patient, goal.thorough, goal.skip)
        if key in self._results:
            return self._results[key]
        if goal.depth > _MAX_DEPTH or self._work_left < 0:
            return None
        self._work_left -= _WORK_PER_GOAL
        # While a goal is open it counts as unproved, so that no proof can rest on itself.
        self._results[key] = None
        try:
            self._results[key] = proof = self._by_any_method(goal)
        finally:
            cut_short = goal.depth > _MAX_DEPTH - 3 or self._open_signs or self._work_left < 0
            if self._results[key] is None and cut_short:
                del self._results[key]
        return proof

    def _by_any_method(self, goal: Goal) -> Proof | None:
        for prover in _PROVERS:
            if self._work_left < 0 or (prover is _FIRST_COSTLY and goal.looks_false()):
                return None
            try:
                proof = None if _is_skipped(prover, goal) else prover.prove(goal)
            except Split as split:
                proof = self._by_cases(goal, split.cases)
                # The later provers that use normal forms would only ask for the same cases.
                if prover is not closed_forms:
                    return proof or self._by_analysis_alone(goal)
            except OutOfReach:
                continue
            except GiveUp:
                return None
            if proof is not None:
                return proof
        return connectives.prove_one_alternative(goal) or self._more_thoroughly(goal)

    def _by_analysis_alone(self, goal: Goal) -> Proof | None:
        if self._open_cases or goal.looks_false():
            return None
        for prover in (subdivision, monotony):
            with suppress(OutOfReach, Split, GiveUp):
                if not _is_skipped(prover, goal) and (proof := prover.prove(goal)):
                    return proof
        return None

    def _more_thoroughly(self, goal: Goal) -> Proof | None:
        tower = self._towers.get((goal.domain, False))
        if goal.thorough or not goal.patient or tower is None or not tower.took_shortcut:
            return None
        parts = {
            z: symbol(f"re({z.name})") + IMAGINARY * symbol(f"im({z.name})")
            for z in symbols_of(goal.statement, goal.domain.statement)
            if not z.real
        }
        goal = replace(
            goal, thorough=True, skip=("subdivision", "monotony", "clearing", "induction")
        )
        return self._by_cases(goal, [Case(values=parts)]) if parts else self.attempt(goal)

    def _by_cases(self, goal: Goal, cases: Sequence[Case]) -> Proof | None:
        if self._open_cases >= _MAX_NESTED_CASES:
            return None
        proofs = []
        for case in cases:
            if case.facts and all(fact in goal.domain.facts for fact in case.facts):
                return None
            with self.case(case.values):
                domain = goal.domain.assuming(*case.facts).substituted(case.values)
                proof = goal.prove(substitute(goal.statement, case.values), domain)
            if proof is None:
                return None
            said = [
                *map(brief, case.facts),
                *(f"{s.name} = {brief(v)}" for s, v in case.values.items()),
            ]
            proofs.append(
                Proof.by(
                    "", f"{'Case' if len(cases) > 1 else 'Put'} {' and '.join(said)}:", [proof]
                )
            )
        return (
            proofs[0]
            if len(proofs) == 1
            else Proof.by("", f"There are {len(proofs)} cases.", proofs)
        )

    @contextmanager
    def case(self, values: Mapping[Term, Term]) -> Iterator[None]:
        self._substitutions.append(values)
        self._open_cases += 1
        try:
            yield
        finally:
            self._substitutions.pop()
            self._open_cases -= 1

    def hint(self, point: Mapping[Term, Term]) -> None:
        """Note a point, in the symbols of the original claim."""
        known = dict(point)
        for values in reversed(self._substitutions):
            known |= {
                s: ONE for value in values.values() for s in symbols_of(value) if s not in known
            }
            known |= {s: settled(value, known) for s, value in values.items()}
        if len(self.hints) < _MAX_HINTS and known not in self.hints:
            self.hints.append(known)

    def algebra(self, domain: Domain, action: Callable[[Tower], T], *, thorough: bool = False) -> T:
        """Run an action on the domain's tower, starting afresh if its generators must change."""
        key = (domain, thorough)
        tower = self._towers.get(key) or self._tower(domain, thorough, {})
        for _ in range(_MAX_RESTARTS):
            self._towers[key] = tower
            try:
                return action(tower)
            except Restart as restart:
                tower = self._tower(
                    domain, thorough, tower.settings | {restart.key: restart.setting}
                )
        raise OutOfReach("the generators of the normal form do not settle")

    def _tower(self, domain: Domain, thorough: bool, settings: Mapping[Any, Any]) -> Tower:
        def shows(statement: Term) -> bool:
            if self._open_signs:
                return False
            self._open_signs += 1
            try:
                skip = ("normal_form", "squares", "real_arithmetic")
                return (
                    self.attempt(Goal(statement, domain, self, False, _MAX_DEPTH - 3, skip=skip))
                    is not None
                )
            finally:
                self._open_signs -= 1

        return Tower(
            domain, settings, thorough=thorough, shows=shows, spend=self.spend, clock=self._clock
        )
