"""The judgement on one claim, whatever it holds: rounded inputs, or matrices of any size."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from numeric.intervals import WHOLE_LINE
from proofs.errors import Disagreement, OutOfReach
from proofs.evidence import Measured
from proofs.judging.general import judge_generally
from proofs.judging.sides import failing_link
from proofs.judging.verdicts import Judgement, NoPointLeft, judge, patiently, proved
from proofs.kernel.logic import FALSE, negate
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import IMAGINARY, subterms
from proofs.provers.infinite import Finite
from proofs.provers.session import Session
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.elaborating import UNIT_BEFORE_MATRIX
from proofs.readers.syntax.inventory import size_term
from proofs.readers.syntax.problem import Problem, pose
from proofs.readers.syntax.scope import Scope
from proofs.readers.syntax.syntax import Node
from proofs.search.instances import SIZE_PATTERNS
from symbolic.errors import InputError


def judged(
    scope: Scope, node: Node, session: Session, seed: int, *, thorough: bool = True
) -> tuple[Problem, Judgement]:
    try:
        problem = pose(scope, node)
    except OutOfReach:
        if not scope.sizes:
            raise
        return _for_every_size(scope, node, None, session, seed)
    inventory = problem.inventory
    if problem.is_plain:
        judgement = judge(problem, session, seed, thorough=thorough)
        return problem, _allowing_for_rounding(scope, node, problem, judgement, session)
    if inventory.rounded or inventory.evidence:
        if inventory.functions or not scope.sizes:
            raise OutOfReach("rounded or measured values do not mix with unknown functions")
        return _for_every_size(scope, node, problem, session, seed)
    judgement = judge_generally(problem, session, seed, thorough=thorough)
    if judgement.verdict == "refuted" and UNIT_BEFORE_MATRIX in inventory.remarks:
        reason = (
            "It fails if I is the imaginary unit. Write eye(n), or sqrt(-1), to say which is meant."
        )
        judgement = Judgement("undecided", "counterexample search", reason)
    return problem, judgement


def _allowing_for_rounding(
    scope: Scope, node: Node, problem: Problem, judgement: Judgement, session: Session
) -> Judgement:
    inventory = problem.inventory
    if judgement.verdict != "refuted" or not inventory.rounded:
        return judgement
    if not any(link.printed for link in _links_of(problem, judgement)):
        return judgement
    from proofs.judging.rounding import within_rounding

    varied = pose(scope, node, sizes=inventory.sizes, vary_rounded=True)
    return within_rounding(judgement, varied, session)


def _links_of(problem: Problem, judgement: Judgement) -> list[Link]:
    statement = problem.steps[judgement.step].statement
    parts = set(subterms(statement, negate(statement), enter_binders=False))
    return [
        link
        for link in problem.inventory.links
        if link.statement in parts or set(link.statement.args) <= parts
    ]


def link_at_fault(problem: Problem, judgement: Judgement) -> Link | None:
    """The comparison of two scalars that fails at the judgement's point."""
    if judgement.example:
        return failing_link(judgement.example.links, judgement.point or {})
    closed = judgement.finite.values if judgement.finite else {}

    def evaluable(link: Link) -> Link:
        statement, left, right = (
            substitute(term, closed) for term in (link.statement, link.left, link.right)
        )
        return replace(link, statement=statement, left=left, right=right)

    links = [evaluable(link) if closed else link for link in _links_of(problem, judgement)]
    return failing_link(links, judgement.point or {})


def _small_sizes(scope: Scope, general: Problem | None) -> Iterator[dict[str, int]]:
    names = scope.sizes
    box = general.domain.box if general else {}
    ranges = [box.get(size_term(name), WHOLE_LINE).ends() for name in names]

    def size(position: int, step: int) -> int:
        lowest, highest = ranges[position]
        return min(
            int((lowest or fmpq(1)).ceil()) + step - 1, int(highest.floor()) if highest else 99
        )

    spread = (tuple(size(k, p[k % len(p)]) for k in range(len(names))) for p in SIZE_PATTERNS)
    return (dict(zip(names, sizes, strict=True)) for sizes in dict.fromkeys(spread))


def _for_every_size(
    scope: Scope, node: Node, general: Problem | None, session: Session, seed: int
) -> tuple[Problem, Judgement]:
    """Small sizes can refute, and show that the assumptions can be met. A proof needs them all."""
    proof = general and _general_proof(general, session)
    tried: list[tuple[Problem, Judgement]] = []
    faults = []
    for sizes in _small_sizes(scope, general):
        large = max(sizes.values()) > 2
        if proof and large and any(judgement.verdict == "supported" for _, judgement in tried):
            break
        try:
            problem = pose(scope, node, sizes=sizes)
            thorough = not proof and not large
            if 1 in sizes.values() and IMAGINARY in subterms(
                problem.statement, problem.domain.statement
            ):
                # Beside a matrix that has become a scalar, a bare I would be misread.
                continue
            if problem.is_plain:
                judgement = judge(problem, session, seed, try_proof=False, thorough=thorough)
            else:
                judgement = judge_generally(problem, session, seed, thorough=thorough)
                if judgement.verdict == "proved":
                    judgement = Judgement("supported", judgement.method)
        except InputError as fault:
            # A 1 by 1 matrix is a scalar, so shapes that do not fit show only at larger sizes.
            smaller = (p.inventory.sizes or {} for p, _ in tried)
            grown = any(all(sizes[name] >= k for name, k in s.items()) for s in smaller)
            if grown and not proof and not isinstance(fault, NoPointLeft):
                at = ", ".join(f"{name} = {k}" for name, k in sizes.items())
                reason = f"It cannot be read at {at}: {fault}."
                return general or tried[0][0], Judgement("undecided", "out of reach", reason)
            faults.append(fault)
            continue
        if (
            allowed := _allowing_for_rounding(scope, node, problem, judgement, session)
        ).verdict != judgement.verdict:
            return problem, allowed
        if judgement.verdict == "refuted":
            if proof:
                raise Disagreement("a matrix identity was proved, and then failed at a small size")
            return problem, judgement
        tried.append((problem, judgement))
    if not tried and faults and general and not patiently(session).holds(FALSE, general.domain):
        reason = "No small matrices were found that meet the assumptions, so nothing was checked."
        return general, Judgement("undecided", "no point found", f"{reason} Last: {faults[-1]}.")
    if not tried:
        raise faults[-1] if faults else OutOfReach("it cannot be read at the sizes allowed")
    problem, judgement = max(tried, key=lambda pair: pair[1].verdict == "supported")
    if judgement.verdict != "supported":
        return problem, judgement
    if general and proof:
        return general, proof
    count = sum(judgement.survived for _, judgement in tried)
    reason = f"No proof for every size was found. It held at {count} points, at the smallest sizes."
    return general or problem, Judgement("supported", "counterexample search", reason)


def _general_proof(problem: Problem, session: Session) -> Judgement | None:
    if any(isinstance(source, Measured) for source in problem.inventory.evidence):
        return None
    proof = session.prove(problem.statement, problem.domain)
    if proof is None:
        return None
    return proved(problem.statement, problem.domain, proof, Finite(problem.statement), session)
