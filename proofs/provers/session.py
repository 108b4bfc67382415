"""One claim's attempts at a proof: the order of the provers, cases, budgets and hints."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from types import ModuleType
from typing import Any

from proofs.errors import OutOfReach, OutOfTime
from proofs.kernel.certificates.logic import Alternative, Cartesian, Cases, cartesian_parts
from proofs.kernel.domain import Domain
from proofs.kernel.logic import OR, ORDERINGS, TRUE, negate
from proofs.kernel.points import Point
from proofs.kernel.term import ONE, Term, symbols_of
from proofs.kernel.theorems import Certificate, Theorem
from proofs.oracles.cases import Branches, Split
from proofs.oracles.smt import Clock
from proofs.oracles.towers import Towers
from proofs.provers import (
    clearing,
    closed_forms,
    cofactors,
    connectives,
    evident,
    induction,
    monotony,
    normal_form,
    periods,
    pieces,
    real_arithmetic,
    subdivision,
)
from proofs.provers.general import strategy
from proofs.provers.goal import Answers, GiveUp, Goal
from proofs.provers.squares import quadratic
from proofs.provers.squares.atoms import is_algebraic, is_of_high_degree
from proofs.search.sampling import Sampler, settled

PRECISION = 128
# Budgets count work, not seconds, so that a verdict does not depend on the machine.
_BUDGET = {True: 11_000_000, False: 700_000}  # by patience; a unit is roughly a microsecond
_SQUARES_BUDGET = 16_000_000  # for all of a claim's goals, apart from the other budgets
_SHORT_SQUARES = 4_000_000
_WORK_PER_GOAL = 500
_MAX_DEPTH = 8
_MAX_NESTED_CASES = 14
_MAX_HINTS = 200
_SIGN_SAMPLES = 6

_CHEAP = (evident, connectives, closed_forms, normal_form, cofactors, quadratic)
_COSTLY = (real_arithmetic, pieces, periods, subdivision, monotony, clearing, induction)
PROVERS = (*_CHEAP, *_COSTLY)


def _is_skipped(prover: ModuleType, goal: Goal) -> bool:
    return prover.__name__.rpartition(".")[2] in goal.skip


class Session:
    """Answers the kernel's questions, each on a fresh budget.

    `hints` are points at which a failed attempt suggests that the statement may be false.
    """

    def __init__(self, timeout: float | None = None) -> None:
        self.deadline = None if timeout is None else time.monotonic() + timeout
        self.clock = Clock(self.deadline)
        self.towers = Towers(self)
        self.hints: list[dict[Term, Term]] = []
        self._results: dict[Any, Theorem | None] = {}
        self._cut_short: dict[Any, int] = {}
        self._values: dict[tuple[Term, Domain], Theorem | str] = {}
        self._substitutions: list[Mapping[Term, Term]] = []
        self._work_left = self._most_work = _BUDGET[True]
        self._open_signs = self._starved = 0
        self._squares_left, self._squares_tried = _SQUARES_BUDGET, set[tuple[Term, Domain]]()
        self._is_quick = False

    def tick(self) -> None:
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OutOfTime

    def hurry(self) -> None:
        """From now on the proofs are optional, and get less effort."""
        self._most_work = _BUDGET[True] // 5
        self._squares_left = min(self._squares_left, self._most_work)

    def spend(self, work: int) -> None:
        """Count work against the budget of the proof in hand."""
        self.tick()
        self._work_left -= work
        if self._work_left < 0:
            raise OutOfReach("the search for a proof used up its budget")

    def goal(self, statement: Term, domain: Domain, *, patient: bool = True) -> Goal:
        if self._work_left < 0:
            # They were cut short, and may have left facts out.
            self.towers.built.clear()
        self._work_left, self._is_quick = min(_BUDGET[patient], self._most_work), False
        return Goal(statement, domain, self, patient, 0 if patient else _MAX_DEPTH - 3)

    def prove(self, statement: Term, domain: Domain) -> Theorem | None:
        return self.attempt(self.goal(statement, domain))

    def prove_quickly(self, statement: Term, domain: Domain) -> Theorem | None:
        """The same search as `prove`, cut short."""
        goal = self.goal(statement, domain)
        self._work_left, self._is_quick = min(self._work_left, _BUDGET[False]), True
        return self.attempt(goal)

    def prove_by_squares(self, statement: Term, domain: Domain) -> Theorem | None:
        """For an inequality that is expected to be a sum of squares."""
        return self._by_squares(self.goal(statement, domain), self._work_left)

    def lemma(self, statement: Term, domain: Domain) -> Theorem | None:
        return self.attempt(self.goal(statement, domain, patient=False))

    def value_of(self, binder: Term, domain: Domain) -> Theorem:
        return self.goal(TRUE, domain).value_of(binder)

    def has_solution(self, domain: Domain) -> bool:
        """Whether z3 finds a point of a polynomial domain, if only one that has no short name."""
        with suppress(OutOfReach, Split):
            return self.goal(TRUE, domain).algebra(lambda tower: tower.signs.theory.has_solution())
        return False

    def throughout(self, prove: Callable[[Term, Domain], Theorem | None]) -> Answers:
        """A prover that gives side conditions and main parts the same effort."""
        return Answers(prove, prove, self.value_of)

    def sparingly(self) -> Answers:
        """A prover for a long list of side conditions, which share one allowance."""
        allowance = 4 * _BUDGET[False]

        def lemma(statement: Term, domain: Domain) -> Theorem | None:
            nonlocal allowance
            goal = self.goal(statement, domain, patient=False)
            if allowance <= 0:
                return evident.prove(goal)
            with suppress(OutOfTime):
                theorem = self.attempt(goal)
                allowance -= (_BUDGET[False] - self._work_left) // (4 if theorem else 1)
                return theorem
            allowance = 0
            return None

        return self.throughout(lemma)

    def sign_prover(self) -> Answers:
        def lemma(statement: Term, domain: Domain) -> Theorem | None:
            skip = ("normal_form", "quadratic", "real_arithmetic")
            goal = Goal(statement, domain, self, False, _MAX_DEPTH - 3, skip=skip)
            self._open_signs += 1
            try:
                return self.attempt(goal) if self._open_signs == 1 else None
            finally:
                self._open_signs -= 1

        return self.throughout(lemma)

    def samples(self, domain: Domain, symbols: tuple[Term, ...]) -> list[Point]:
        return list(Sampler(domain, symbols).generic_points(_SIGN_SAMPLES))

    def evaluate(self, goal: Goal, binder: Term) -> Theorem:
        key = (binder, goal.domain)
        if (found := self._values.get(key)) is None:
            try:
                found = self._values[key] = closed_forms.value_of(goal, binder)
            except OutOfReach as obstacle:
                if goal.patient and not goal.depth and self._work_left >= 0:
                    self._values[key] = str(obstacle)
                raise
        if isinstance(found, str):
            raise OutOfReach(found)
        return found

    def attempt(self, goal: Goal) -> Theorem | None:
        self.tick()
        key = (goal.statement, goal.domain, goal.patient, goal.thorough, goal.skip)
        if found := self._results.get(key[:2]):
            return found
        if key in self._results or goal.depth > _MAX_DEPTH or self._work_left < 0:
            return None
        self._work_left -= _WORK_PER_GOAL
        # While a goal is open it counts as failed, so that the search does not go round in circles.
        self._results[key], starved = None, self._starved
        try:
            self._results[key[:2]] = found = self._by_any_method(goal)
        finally:
            if (
                goal.depth > _MAX_DEPTH - 3
                or goal.detours > 6
                or self._open_signs
                or self._work_left < 0
                or self._starved > starved
            ):
                del self._results[key]
        return found

    def attempt_within(self, goal: Goal, most: int) -> Theorem | None:
        """A detour gets only a share of the work that is left, so that others get their turn."""
        allowance, key = min(most, self._work_left // 2), (goal.statement, goal.domain, goal.skip)
        if allowance < 2 * (before := self._cut_short.get(key, 0)):
            self._starved += 2 * before <= most
            return self._results.get(key[:2])
        reserve, self._work_left = self._work_left - allowance, allowance
        try:
            return self.attempt(goal)
        finally:
            if self._work_left < 0:
                self._cut_short[key] = allowance
                self._starved += allowance < most
                self.towers.built.clear()
            self._work_left += reserve

    def _by_any_method(self, goal: Goal) -> Theorem | None:
        if strategy.applies(goal):
            with suppress(OutOfReach):
                return strategy.prove(goal)
            return None
        work = self._work_left
        for prover in PROVERS:
            if prover is _COSTLY[0] and self._work_left >= 0 and goal.looks_false():
                return None
            if prover is normal_form and (theorem := self._before_z3(goal)):
                return theorem
            if prover is _COSTLY[1] and (theorem := self._by_squares(goal, work, early=True)):
                return theorem
            if self._work_left < 0:
                return self._by_squares(goal, work)
            try:
                theorem = None if _is_skipped(prover, goal) else prover.prove(goal)
            except Split as split:
                theorem = self._by_cases(goal, split.certificate)
                # The later provers that use normal forms would only ask for the same cases.
                if prover is not closed_forms:
                    theorem = theorem or self._by_squares(goal, work, early=True)
                    return theorem or self._by_analysis_alone(goal) or self._by_squares(goal, work)
            except OutOfReach:
                continue
            except GiveUp:
                return None
            if theorem is not None:
                return theorem
        theorem = connectives.prove_one_alternative(goal) or self._more_thoroughly(goal)
        return theorem or self._by_squares(goal, work)

    def _before_z3(self, goal: Goal) -> Theorem | None:
        """A short attempt at squares, on polynomials that z3 may not even be stopped on."""
        if not goal.patient or self._substitutions or not is_of_high_degree(goal.statement):
            return None
        kept = max(self._squares_left - _SHORT_SQUARES, 0)
        self._squares_left -= kept
        try:
            return self._by_squares(goal, self._work_left, early=True)
        finally:
            if self._squares_left < 0:
                self._squares_tried.discard((goal.statement, goal.domain))
            self._squares_left = max(self._squares_left, 0) + kept

    def _by_squares(self, goal: Goal, work: int, *, early: bool = False) -> Theorem | None:
        """The last resort, or the next after z3 where enclosures cannot succeed.

        Success gives back the `work` that was left before the other provers failed.
        """
        key = goal.statement, goal.domain
        if goal.statement.op is OR and goal.statement.free:
            # An implication, whose conclusion is tried under its premises.
            def prove(statement: Term, domain: Domain) -> Theorem | None:
                part = replace(goal, statement=statement, domain=domain)
                return self._by_squares(part, work, early=early)

            alternative = Alternative(goal.statement.args[-1], supposing=True)
            return goal.by(alternative, Answers.like(goal, prove=prove))
        if key in self._squares_tried or (self._is_quick and not early) or not goal.patient:
            return None
        if goal.statement.op not in ORDERINGS or len(goal.symbols) < 2 or self._squares_left < 0:
            return None
        # Solving an equation spoils the symmetry, so the goal as it was before has the first turn.
        if (early and not is_algebraic(goal.gap)) or (self._is_quick and any(self._substitutions)):
            return None
        # Much of what is asked about forms and norms is false, and only a sample would show it.
        if any(s.data.origin == "stand-in" for s in goal.symbols) and not goal.samples:
            return None
        from proofs.provers.squares import multipliers

        left, self._work_left, theorem = self._work_left, self._squares_left, None
        if left < 0:
            self.towers.built.clear()
        try:
            if not goal.looks_false() and (not early or multipliers.is_beyond_enclosures(goal)):
                self._squares_tried.add(key)
                theorem = multipliers.prove(goal)
        except (OutOfReach, Split, GiveUp):
            self.towers.built.clear()
        finally:
            self._squares_left, self._work_left = self._work_left, work if theorem else left
        return theorem

    def _by_analysis_alone(self, goal: Goal) -> Theorem | None:
        if self._substitutions or goal.looks_false():
            return None
        for prover in (subdivision, monotony):
            with suppress(OutOfReach, Split, GiveUp):
                if not _is_skipped(prover, goal) and (theorem := prover.prove(goal)):
                    return theorem
        return None

    def _more_thoroughly(self, goal: Goal) -> Theorem | None:
        tower = self.towers.built.get((goal.domain, False))
        if goal.thorough or not goal.patient or tower is None or not tower.took_shortcut:
            return None
        skip = ("subdivision", "monotony", "clearing", "induction")
        goal = replace(goal, thorough=True, skip=skip)
        parts = cartesian_parts(goal.statement, goal.domain.statement)
        return self._by_cases(goal, Cartesian(), [parts]) if parts else self.attempt(goal)

    def _by_cases(
        self, goal: Goal, cases: Certificate, values: Sequence[Mapping[Term, Term]] = ()
    ) -> Theorem | None:
        """`values` are those that each case puts in, from which a hint is traced back."""
        if len(self._substitutions) >= _MAX_NESTED_CASES:
            return None
        if isinstance(cases, Cases) and goal.domain.known & {
            cases.condition,
            negate(cases.condition),
        }:
            return None
        waiting = iter([c.values for c in cases.cases] if isinstance(cases, Branches) else values)

        def prove_case(statement: Term, domain: Domain) -> Theorem | None:
            self._substitutions.append(next(waiting, {}))
            try:
                return goal.prove(statement, domain)
            finally:
                self._substitutions.pop()

        return goal.by(cases, Answers.like(goal, prove=prove_case))

    def hint(self, point: Point) -> None:
        """Note a point, in the symbols of the original claim."""
        known = dict(point)
        for values in reversed(self._substitutions):
            known |= {s: ONE for s in symbols_of(*values.values()) if s not in known}
            known |= {s: settled(value, known) for s, value in values.items()}
        if len(self.hints) < _MAX_HINTS and known not in self.hints:
            self.hints.append(known)
