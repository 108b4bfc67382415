"""The verdict on one problem: search a little, try to prove, then search hard."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import repeat

from proofs.errors import Disagreement
from proofs.evidence import Measured
from proofs.kernel import operators as ops
from proofs.kernel.counterexamples import Counterexample, refute
from proofs.kernel.domain import Domain
from proofs.kernel.ledger import Established
from proofs.kernel.logic import FALSE, TRUE, comparisons, negate
from proofs.kernel.points import truth_at
from proofs.kernel.printing import brief
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import Term, contains, subterms
from proofs.kernel.theorems import Step, Theorem, certify
from proofs.provers.infinite import Finite, quick_to_sample, without_infinities
from proofs.provers.session import Session
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.problem import Problem
from proofs.readers.syntax.values import Value
from proofs.result import Verdict
from proofs.search.confirming import confirms
from proofs.search.hunting import Hunt, Point
from proofs.search.sampling import Recipe, Sampler
from symbolic.errors import InputError

FEWEST_SURVIVORS = 8
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")


@dataclass(frozen=True)
class Example:
    """Of a refuted claim about all sizes or functions: the values, and the comparisons there.

    `holds` tries a changed statement at this instance and a few others.
    """

    values: dict[str, Value]
    links: list[Link]
    holds: Callable[[Term], bool]


@dataclass(frozen=True)
class Judgement:
    """`point` is a witness, or where a doubt arose. `step` is the link of a chain that is meant.

    Only the kernel's `evidence` makes it proved or refuted. It held at `survived` points.
    """

    verdict: Verdict
    method: str
    reason: str = ""
    steps: tuple[str, ...] = ()
    point: Point | None = None
    step: int = 0
    finite: Finite | None = None
    evidence: tuple[Theorem | Counterexample, ...] = ()
    trusts: frozenset[str] = frozenset()
    survived: int = 0
    example: Example | None = None

    def __post_init__(self) -> None:
        wanted = {"proved": Theorem, "refuted": Counterexample}.get(self.verdict)
        if wanted and {type(found) for found in self.evidence} != {wanted}:
            raise Disagreement(f"a claim was called {self.verdict} without the kernel")
        object.__setattr__(self, "trusts", self.trusts.union(*(e.trusts for e in self.evidence)))


class NoPointLeft(InputError):
    """The assumptions, or the poles, exclude every point."""


def patiently(session: Session) -> Step:
    """For questions whose answers the kernel checks, with the full effort for each."""
    return Step(TRUE, Domain(), session.throughout(session.prove))


def judge(
    problem: Problem, session: Session, seed: int, *, try_proof: bool = True, thorough: bool = True
) -> Judgement:
    def of_step(statement: Term) -> Judgement:
        finite = without_infinities(statement, problem.domain, session)
        sure = finite.verified and finite.exists
        if not sure and (judgement := _at_simple_values(problem, statement, session)):
            return judgement
        trial = _Trial(problem, statement, finite, session, seed).run(try_proof, thorough)
        return replace(_capped(trial, problem, finite), finite=finite)

    return weakest(of_step(step.statement) for step in problem.steps)


def weakest(steps: Iterable[Judgement]) -> Judgement:
    """The first step of a chain that fails, or else the weakest verdict among its steps."""
    judgements = []
    for position, judgement in enumerate(steps):
        judgements.append(replace(judgement, step=position))
        if judgement.verdict == "refuted":
            break
    worst = min(judgements, key=lambda judgement: _WORST_FIRST.index(judgement.verdict))
    if worst.verdict != "proved" or len(judgements) == 1:
        return worst
    methods = dict.fromkeys(name for j in judgements for name in j.method.split(", "))
    return replace(
        worst,
        method=", ".join(methods),
        steps=tuple(line for j in judgements for line in j.steps),
        evidence=tuple(theorem for j in judgements for theorem in j.evidence),
    )


def proved(
    statement: Term, domain: Domain, proof: Theorem, finite: Finite, session: Session
) -> Judgement:
    """`proof` is of the statement with its closed forms put in."""
    prover = replace(session.throughout(session.lemma), prove=lambda *_: proof)
    theorem = certify(statement, domain, Established(finite.theorems), prover)
    if theorem is None:
        raise Disagreement("the kernel rejected a proof")
    steps = (*_closed_forms(finite), *theorem.steps)
    return Judgement(
        "proved", ", ".join(theorem.methods) or "logic", steps=steps, evidence=(theorem,)
    )


def _closed_forms(finite: Finite) -> list[str]:
    return [" = ".join(map(brief, theorem.statement.args)) for theorem in finite.theorems]


def _checked(
    statement: Term, domain: Domain, point: Point, session: Session, values: list[Theorem]
) -> tuple[Counterexample]:
    if (found := refute(statement, domain, point, session, values)) is None:
        raise Disagreement("the kernel rejected a witness")
    return (found,)


def _at_simple_values(problem: Problem, statement: Term, session: Session) -> Judgement | None:
    """A general formula for a limit tends to fail at 0, at 1 or at an end: work those out alone."""
    sampler = Sampler(problem.domain, problem.symbols)
    recipes = [Recipe("simple", k) for k in (0, 1, 2, 3, 5)] + [Recipe("end", k) for k in (0, 1)]
    points = {tuple(p.values()): p for p in (sampler.point(repeat(r)) for r in recipes)}
    for point in filter(sampler.admits, points.values()) if statement.free else ():
        finite = without_infinities(substitute(statement, point), Domain(), session)
        if finite.verified and finite.exists and truth_at(finite.statement, {}) is False:
            confirms(finite.statement, TRUE, {})
            closed = {
                part: value
                for part in subterms(statement)
                if part.op.binds and (value := finite.values.get(substitute(part, point)))
            }
            evidence = _checked(statement, problem.domain, point, session, [*finite.theorems])
            steps = tuple(_closed_forms(finite))
            found = Judgement("refuted", "counterexample", "", steps, point, evidence=evidence)
            return replace(_capped(found, problem, finite), finite=replace(finite, values=closed))
    return None


def _capped(judgement: Judgement, problem: Problem, finite: Finite) -> Judgement:
    """Evidence that is not rigorous can support or cast doubt, and no more."""
    evidence = problem.inventory.evidence
    unsure = [e.method for e in evidence if isinstance(e, Measured)]
    unsure += ["SymPy's unverified closed form"] * (not finite.verified)
    if not unsure:
        certified = ", ".join(dict.fromkeys([*(e.method for e in evidence), judgement.method]))
        return replace(judgement, method=certified)
    source = ", ".join(dict.fromkeys(unsure))
    if judgement.verdict == "refuted":
        reason = f"It fails, but not rigorously ({source}). Try an exact or certified value."
        return replace(judgement, verdict="undecided", method=source, reason=reason)
    equations = finite.statement.op in (ops.EQUAL, ops.AND) and all(
        c.op is ops.EQUAL for c in comparisons(finite.statement)
    )
    if judgement.verdict != "undecided" or (
        equations and finite.verified and judgement.method == "enclosure too wide"
    ):
        reason = f"It holds within the accuracy of evidence that is not rigorous ({source})."
        return Judgement("supported", source, reason, survived=judgement.survived)
    return replace(judgement, method=source)


class _Trial:
    def __init__(
        self, problem: Problem, written: Term, finite: Finite, session: Session, seed: int
    ) -> None:
        self.problem, self.session = problem, session
        self.statement, self.domain = finite.statement, problem.domain
        # With guesses put in, it is another statement that the kernel is asked about.
        self.written = written if finite.verified else finite.statement
        self.finite = finite if finite.verified else replace(finite, theorems=())
        sampled, self.shortcuts = quick_to_sample(self.statement, self.domain, session)
        self.hunt = Hunt(sampled, self.domain, problem.symbols, session, seed)

    def run(self, try_proof: bool, thorough: bool) -> Judgement:
        hunt = self.hunt
        self.session.hints.clear()
        witness = hunt.at_simple_points()
        if witness is None:
            witness = hunt.at_awkward_points()
        inhabited = self._is_admitted() or self._has_points()
        # Short efforts on both sides come first, so that neither waits for the other to give up.
        rounds = [(self.session.prove_quickly, hunt.widely), (self.session.prove, hunt.thoroughly)]
        for prove, search in rounds if thorough else rounds[1:]:
            if witness is not None:
                break
            if try_proof and (proof := prove(self.statement, self.domain)):
                return self._proved(proof, inhabited)
            witness = hunt.at_hints()
            if witness is None and thorough:
                witness = search()
        return self._unproved() if witness is None else self._refuted(witness)

    def _has_points(self) -> bool:
        """Whether the domain is known not to be empty. Raises if it is known to be."""
        ledger, patient = self.problem.ledger, patiently(self.session)
        if patient.holds(FALSE, ledger.assumed):
            listed = ", ".join(brief(fact, 60) for fact in ledger.assumed.facts[:8])
            raise NoPointLeft(f"nothing satisfies the assumptions: {listed}")
        for count, condition in enumerate(ledger.conditions):
            earlier = ledger.assumed.assuming(*ledger.conditions[:count])
            if Step(TRUE, earlier, self.session).holds(negate(condition)):
                where = brief(condition)
                raise NoPointLeft(f"no point is left: the claim is defined only where {where}")
        if patient.holds(FALSE, self.domain):
            raise NoPointLeft("no point is left once the poles of the claim are left out")
        self.hunt.at_hints()
        return self._is_admitted() or self.session.has_solution(self.domain)

    def _is_admitted(self) -> bool:
        """Whether the kernel agrees that the search's point meets the assumptions."""
        point = self.hunt.admitted
        return point is not None and refute(FALSE, self.domain, point, self.session) is not None

    def _proved(self, proof: Theorem, inhabited: bool) -> Judgement:
        hunt = self.hunt
        if hunt.at_fresh_points() is not None or hunt.refuted or self._fails_as_written():
            raise Disagreement("a statement was proved, and then failed at a sample point")
        if not inhabited:
            return Judgement(
                "undecided",
                "no point found",
                "It follows from the assumptions, but no point was found that meets them, so they "
                "may be contradictory. Try assumptions that an exact point meets.",
            )
        if not self.finite.exists:
            reason = "It holds if its integrals, sums and limits exist, which was not shown."
            verdict: Verdict = "supported" if hunt.survived and not hunt.unsettled else "undecided"
            return Judgement(verdict, "convergence not shown", reason)
        return proved(self.written, self.domain, proof, self.finite, self.session)

    def _fails_as_written(self) -> bool:
        """One sample by quadrature, where the others used the closed forms that the proof did."""
        points = self.hunt.sampler.generic_points(1) if self.shortcuts else ()
        return any(truth_at(self.statement, point, (128,)) is False for point in points)

    def _refuted(self, witness: Point) -> Judgement:
        values = [*self.finite.theorems, *self.shortcuts]
        evidence = _checked(self.written, self.domain, witness, self.session, values)
        forms = dict.fromkeys((self.statement, self.hunt.statement))
        confirmed = any(confirms(form, self.domain.statement, witness) for form in forms)
        check = "mpmath confirms it independently." if confirmed else "mpmath could not repeat it."
        method = "counterexample" if witness else "exact or ball arithmetic"
        steps = (*_closed_forms(self.finite), f"It fails in exact or ball arithmetic, and {check}")
        return Judgement("refuted", method, steps=steps, point=witness, evidence=evidence)

    def _unproved(self) -> Judgement:
        hunt, survived = self.hunt, len(self.hunt.survived)
        if hunt.doubt is not None:
            reason = "It seems to fail, as the sides agree to 50 digits, but not provably."
            return Judgement("undecided", "counterexample search", reason, point=hunt.doubt)
        if not self.finite.exists and hunt.unsettled:
            survived = 0
        if survived and not hunt.sampler.free and not hunt.unsettled:
            reason = "No proof was found. It held, to 50 digits or more."
            return Judgement("supported", "ball arithmetic", reason, survived=survived)
        if survived >= FEWEST_SURVIVORS:
            reason = f"No proof was found. It held at {survived} points, to 50 digits or more."
            return Judgement("supported", "counterexample search", reason, survived=survived)
        if hunt.admitted is None:
            reason = "No exact point meets the assumptions, as far as was seen. Try solving them."
            return Judgement("undecided", "no point found", reason)
        if contains(self.statement, ops.BALL):
            reason = "The computed values are too rough to decide it. Compute more digits."
            return Judgement("undecided", "enclosure too wide", reason)
        if survived and not hunt.unsettled:
            reason = (
                f"No proof was found, and only {survived} of the points tried met the assumptions."
            )
            return Judgement("undecided", "too few points", reason, survived=survived)
        obstacle = f" ({self.finite.obstacle})" if self.finite.obstacle else ""
        advice = "Try smaller steps, or numbers for some symbols."
        reason = f"It was neither proved nor evaluated rigorously{obstacle}. {advice}"
        return Judgement("undecided", "out of reach", reason)
