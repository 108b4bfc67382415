"""The verdict on a claim about all sizes or all functions: instances refute, and laws prove."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from math import inf

from proofs.errors import Disagreement, OutOfReach
from proofs.judging.verdicts import (
    FEWEST_SURVIVORS,
    Example,
    Judgement,
    NoPointLeft,
    judge,
    patiently,
    proved,
    weakest,
)
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.counterexamples import refute, refute_in
from proofs.kernel.domain import Domain
from proofs.kernel.instances import Instance, placeholder
from proofs.kernel.ledger import Ledger
from proofs.kernel.logic import FALSE, ORDERINGS, TRUE, both
from proofs.kernel.obligations import existence_of
from proofs.kernel.points import apparent_truth_at, truth_at
from proofs.kernel.printing import brief
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ONE, ZERO, Term, number
from proofs.provers.general.universals import opened
from proofs.provers.infinite import Finite
from proofs.provers.session import Session
from proofs.readers.syntax import values
from proofs.readers.syntax.comparing import Link, links_of
from proofs.readers.syntax.problem import Problem, Step
from proofs.search.confirming import confirms
from proofs.search.descent import descent, slack
from proofs.search.instances import InstanceSearch, Point, Trial
from proofs.search.sampling import settled
from symbolic.errors import InputError

# Work, in about microseconds, before a proof is tried and after that has failed.
_QUICK, _WIDE = 60_000, 2_500_000
_DRAWS = 10
_MAX_STARTS, _MAX_DESCENTS, _MAX_MOVES, _COSTLIEST_DESCENT = 400, 12, 150, 20_000
_AT_ONE_MOMENT = (
    "The assumptions can be met at one value of the functions' arguments. "
    "No functions were found that meet them at all values."
)


def judge_generally(
    problem: Problem, session: Session, seed: int, *, thorough: bool = True
) -> Judgement:
    steps = (_Trials(problem, step, session, seed).run(thorough) for step in problem.steps)
    return weakest(steps)


class _Trials:
    def __init__(self, problem: Problem, step: Step, session: Session, seed: int) -> None:
        self.problem, self.step, self.session, self.seed = problem, step, session, seed
        self.statement, self.domain, inventory = step.statement, problem.domain, problem.inventory
        shown = [values.term_of(value) for value in inventory.unknowns.values()]
        self.search = InstanceSearch(self.statement, self.domain, inventory.arguments, shown, seed)
        self.survivors: dict[object, tuple[Trial, Point]] = {}
        self.admitted: list[tuple[Trial, Point]] = []
        self.trials: list[Trial] = []
        self._turns = count()
        self._rejections = self._unchecked = 0
        self._inhabited = False

    def run(self, thorough: bool) -> Judgement:
        if found := self._hunt(_QUICK):
            return found
        proof = self.session.prove_quickly(self.statement, self.domain)
        if not proof and thorough and (found := self._hunt(_WIDE // 5)):
            return found
        proof = proof or self.session.prove(self.statement, self.domain)
        if proof and all(self.session.lemma(c, self.domain) for c in existence_of(self.statement)):
            judgement = proved(
                self.statement, self.domain, proof, Finite(self.statement), self.session
            )
            if not self._is_inhabited() and self._hunt(_WIDE, until_admitted=True):
                raise Disagreement("a statement was proved, and then failed at a small instance")
            if self._is_inhabited():
                return judgement
            doubt = self._without_points(proved=True)
            return replace(judgement, reason=_AT_ONE_MOMENT) if self._can_start() else doubt
        # Few formulas keep to a bound at all their arguments, so such a search takes longer.
        bounded = any(f.op.binds and opened(f)[1].op in ORDERINGS for f in self.domain.facts)
        for _ in range(1 + 3 * (bounded and self.statement.op in ORDERINGS) if thorough else 0):
            known = len(self.survivors)
            if found := self._hunt(_WIDE) or self._descended(list(self.survivors.values())[known:]):
                return found
        return (thorough and self._scrutinised()) or self._unproved()

    def _hunt(self, work: int, *, until_admitted: bool = False) -> Judgement | None:
        while work > 0 and not (until_admitted and self._is_inhabited()):
            self.session.tick()
            turn = next(self._turns)
            trial = self.search.trial(turn)
            work -= 4_000 + (3 * trial.cost if trial and trial.cost < 40_000 else 0)
            if trial is None:
                continue
            self.trials.append(trial)
            each = trial.cost + 400 * sum(map(len, trial.equations))
            draws = max(2, min(_DRAWS * (1 + min(turn // 4, 4)), 100_000 // each))
            work -= draws * min(each, 5_000)
            for point in self.search.points(trial, draws):
                self.session.tick()
                work -= max(0, each - 5_000)
                if found := self._judged(trial, point):
                    return found
        return None

    def _descended(self, starts: list[tuple[Trial, Point]]) -> Judgement | None:
        """From the nearest miss with each kind of formula."""
        nearest: dict[Term, tuple[float, Trial, Point]] = {}
        for trial, point in starts[:_MAX_STARTS]:
            found = slack(trial, point) if trial.cost < _COSTLIEST_DESCENT else inf
            if found < nearest.get(trial.statement, (inf,))[0]:
                nearest[trial.statement] = found, trial, point
        for _, trial, start in sorted(nearest.values(), key=lambda entry: entry[0])[:_MAX_DESCENTS]:
            moves = min(_MAX_MOVES, _WIDE // _MAX_DESCENTS // trial.cost)
            for point in descent(trial, start, moves, self.search.random):
                self.session.tick()
                if refutation := self._judged(trial, point):
                    return refutation
        return None

    def _judged(self, trial: Trial, point: Point) -> Judgement | None:
        self.admitted.append((trial, point))
        truth = truth_at(trial.statement, point, (256,))
        if truth is None:
            truth = apparent_truth_at(trial.statement, point, 256)
        if truth:
            self.survivors[trial.statement, *point.values()] = trial, point
        elif truth is False and self._rejections < 40:
            self._rejections += 1
            return self._refuted(trial, self._simplified(trial, point)) or self._refuted(
                trial, point
            )
        return None

    def _simplified(self, trial: Trial, point: Point) -> Point:
        for symbol in list(point)[: 200_000 // trial.cost]:
            for value in (ZERO, ONE, -ONE):
                simpler = point | {symbol: value}
                if value is point[symbol]:
                    break
                if truth_at(trial.statement, simpler, (128,)) is False and trial.admits(simpler):
                    point = simpler
                    break
        return point

    def _refuted(self, trial: Trial, point: Point) -> Judgement | None:
        found = refute_in(trial.instance, self.statement, self.domain, point, self.session)
        if found is None:
            return None
        plain = (fact for fact in trial.domain.facts if fact.plain)
        confirmed = confirms(trial.statement, ops.AND(*plain), point)
        check = "mpmath confirms it independently." if confirmed else "mpmath could not repeat it."
        return Judgement(
            "refuted",
            "counterexample",
            _about_the_dynamics(trial.instance),
            (f"It fails in exact or ball arithmetic, and {check}",),
            point,
            evidence=(found,),
            example=Example(
                self._witness(trial, point), self._links(trial), self._probe(trial, point)
            ),
        )

    def _witness(self, trial: Trial, point: Point) -> dict[str, values.Value]:
        instance, inventory, used = trial.instance, self.problem.inventory, self.statement.free
        idle = {x for variables in inventory.arguments.values() for x in variables} - used
        found = {
            name: instance.matrix(term).map(lambda entry: settled(entry, point))
            for name, value in inventory.unknowns.items()
            if (term := values.term_of(value)) not in idle
        }
        for function, variables in inventory.arguments.items():
            if function in instance.unknowns and function not in instance.rules:
                entries = (
                    entry
                    for x in variables
                    for entry in (instance.matrix(x) if x.sort.shape else [x])
                )
                named = point | {placeholder(k): entry for k, entry in enumerate(entries)}
                key = f"{function.name}({', '.join(map(repr, variables))})"
                found[key] = instance.formula(function).map(partial(substitute, values=named))
        for entry, table in instance.tables.items():
            found[repr(entry)] = table.map(lambda part: settled(part, point))
        return {name: values.collapsed(matrix) for name, matrix in found.items()}

    def _links(self, trial: Trial) -> list[Link]:
        found = []
        for link in self.problem.inventory.links:
            if link.statement is self.statement or link.statement in self.statement.args:
                left, right = map(trial.instance.matrix, (link.left, link.right))
                if link.statement.op is mt.SAME:
                    found += links_of(left, "=", right)
                else:
                    statement = trial.instance.term(link.statement)
                    found.append(
                        replace(
                            link, statement=statement, left=left.rows[0][0], right=right.rows[0][0]
                        )
                    )
        return found

    def _probe(self, trial: Trial, point: Point) -> Callable[[Term], bool]:
        def examples() -> Iterator[tuple[Trial, Point]]:
            yield trial, point
            yield from self.admitted[-2:]
            for turn in (1, 4, 5):
                if other := self.search.trial(turn):
                    yield from [(other, p) for p in self.search.points(other, 6)][-2:]

        known: list[tuple[Trial, Point]] = []

        def holds(statement: Term) -> bool:
            known.extend(() if known else examples())
            return all(apparent_truth_at(t.instance.term(statement), p, 256) for t, p in known)

        return holds

    def _scrutinised(self) -> Judgement | None:
        """The full search for scalars, on the smallest instances."""
        smallest = {
            t.statement: t for t in self.trials[:2] if t.domain.statement.plain and t.cost < 5_000
        }
        for trial in smallest.values():
            step = Step(trial.statement, self.step.node)
            inventory = replace(self.problem.inventory, unknowns={}, links=[])
            context = replace(self.problem.context, inventory=inventory)
            problem = Problem((step,), Ledger(trial.domain.facts, (trial.statement,)), context)
            with suppress(InputError, OutOfReach):
                judgement = judge(problem, self.session, self.seed, try_proof=False)
                if judgement.point is not None and judgement.verdict == "refuted":
                    symbols = {
                        s
                        for matrices in trial.instance.unknowns.values()
                        for m in matrices
                        for s in m.free
                    }
                    shown = {
                        s
                        for term in self.search.shown
                        for x in trial.instance.matrix(term)
                        for s in x.free
                    }
                    point = dict.fromkeys((*symbols, *shown), number(0)) | judgement.point
                    if found := self._refuted(trial, point):
                        return found
        return None

    def _is_inhabited(self) -> bool:
        while not self._inhabited and self._unchecked < len(self.admitted):
            trial, point = self.admitted[self._unchecked]
            self._inhabited = refute(FALSE, trial.domain, point, self.session) is not None
            self._unchecked += 1
        return self._inhabited

    def _can_start(self) -> bool:
        """Whether the assumptions can be met at one argument. A solution need not last for ever."""
        local = _at_one_point(self.domain)
        search = InstanceSearch(FALSE, local, self.problem.inventory.arguments, (), self.seed)
        trials = filter(None, map(search.trial, range(6))) if local != self.domain else ()
        return any(
            refute(FALSE, trial.domain, point, self.session)
            for trial in trials
            for point in search.points(trial, _DRAWS)
        )

    def _without_points(self, *, proved: bool) -> Judgement:
        ledger = self.problem.ledger
        anywhere = ledger.assumed.assuming(*_at_one_point(ledger.assumed).facts)
        if patiently(self.session).holds(FALSE, anywhere):
            listed = ", ".join(brief(fact, 60) for fact in ledger.assumed.facts[:8])
            raise NoPointLeft(f"nothing satisfies the assumptions: {listed}")
        if not self.trials:
            reason = (
                f"It was neither proved nor evaluated: {self.search.obstacle or 'no sizes fit'}."
            )
            return Judgement("undecided", "out of reach", reason)
        reason = "No small instance was found that meets the assumptions, so "
        reason += (
            "they may be contradictory. It follows from them." if proved else "nothing was checked."
        )
        return Judgement("undecided", "no point found", reason)

    def _unproved(self) -> Judgement:
        survived = len(self.survivors)
        if not self.admitted:
            return self._without_points(proved=False)
        if self._rejections:
            reason = "It seems to fail at a small instance, but not provably."
            return Judgement("undecided", "counterexample search", reason)
        if survived < FEWEST_SURVIVORS:
            reason = f"No proof was found, and it could be evaluated at only {survived} instances."
            return Judgement("undecided", "too few points", reason, survived=survived)
        reason = f"No general proof was found. It held at {survived} small random instances."
        return Judgement("supported", "counterexample search", reason, survived=survived)


def _at_one_point(domain: Domain) -> Domain:
    """With what is assumed of all arguments said of one."""
    facts = []
    for fact in domain.facts:
        while fact.op is ops.FOR_ALL:
            fact = fact.args[1]
            fact = both(*fact.args[:2]) if fact.op is ops.CHOICE and fact.args[2] is TRUE else fact
        facts.append(fact)
    return Domain.of(*facts)


def _about_the_dynamics(instance: Instance) -> str:
    if instance.moment is not None:
        return f"The witness is a state, and the solution through it near {instance.moment!r}."
    return "The witness starts a recurrence, which gives the later values." * bool(instance.tables)
