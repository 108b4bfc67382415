"""One claim from tree to result: sizes, rounding, conditions, values and a correction."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from proofs.arithmetic.sampling import settled
from proofs.errors import Disagreement, OutOfReach, OutOfTime
from proofs.judging import sides
from proofs.judging.verdicts import Judgement, judge
from proofs.language.comparing import Link
from proofs.language.elaborating import written
from proofs.language.printing import text_of
from proofs.language.problem import Problem, pose
from proofs.language.scope import Scope
from proofs.language.syntax import Node
from proofs.language.values import entrywise
from proofs.provers.session import Session
from proofs.result import Result
from proofs.search.hunting import Point
from proofs.terms.rewriting import substitute
from proofs.terms.term import Term, subterms
from proofs.terms.to_sympy import SympyWriter
from proofs.terms.to_syntax import brief
from symbolic.errors import InputError

_LONGEST_CONDITION = 2_000
_MAX_TRUE_VALUES = 12


class Case:
    def __init__(self, scope: Scope, node: Node, session: Session, seed: int) -> None:
        self.scope, self.node, self.session, self.seed = scope, node, session, seed

    def judged(self, *, thorough: bool = True) -> tuple[Problem, Judgement]:
        try:
            problem = pose(self.scope, self.node)
        except OutOfReach:
            if not self.scope.sizes:
                raise
            return self._by_sizes(None)
        if problem.inventory.unspecified_sizes:
            return self._by_sizes(problem)
        judgement = judge(problem, self.session, self.seed, thorough=thorough)
        if judgement.verdict == "refuted" and problem.inventory.rounded:
            link = self._link(problem, judgement)
            if link is not None and link.printed is not None:
                from proofs.judging.rounding import within_rounding

                varied = pose(self.scope, self.node, vary_rounded=True)
                judgement = within_rounding(judgement, varied, self.session)
        return problem, judgement

    def _instances(self) -> Iterator[Problem]:
        names, faults, found = self.scope.sizes, [], False
        patterns = [(1,), (2,), (2, 1), (1, 2), (2, 3), (3, 2), (3,), (4,)]
        choices = (
            tuple(pattern[k % len(pattern)] for k in range(len(names))) for pattern in patterns
        )
        for sizes in dict.fromkeys(choices):
            try:
                problem = pose(self.scope, self.node, sizes=dict(zip(names, sizes, strict=True)))
            except InputError as fault:
                faults.append(fault)
            else:
                found = True
                yield problem
        if not found:
            raise faults[-1]

    def _by_sizes(self, general: Problem | None) -> tuple[Problem, Judgement]:
        """Small sizes can refute, and show that the assumptions can be met. A proof needs every size."""
        proofs = general and [
            self.session.prove(step.statement, general.domain) for step in general.steps
        ]
        proved = bool(proofs) and all(proofs or ())
        tried: list[tuple[Problem, Judgement]] = []
        faults = []
        for problem in self._instances():
            largest = max(int(problem.inventory.sizes[name]) for name in self.scope.sizes)  # type: ignore[index]
            if proved and largest > 2 and any(j.verdict == "supported" for _, j in tried):
                break
            try:
                judgement = judge(
                    problem,
                    self.session,
                    self.seed,
                    try_proof=False,
                    thorough=not proved and largest < 3,
                )
            except InputError as fault:
                faults.append(fault)
                continue
            if judgement.verdict == "refuted":
                if proved:
                    raise Disagreement(
                        "a matrix identity was proved, and then failed at a small size"
                    )
                return problem, judgement
            tried.append((problem, judgement))
        if not tried:
            raise faults[-1]
        problem, judgement = max(tried, key=lambda pair: pair[1].verdict == "supported")
        if judgement.verdict != "supported":
            return problem, judgement
        if general is not None and proofs and proved and not general.inventory.evidence:
            methods = dict.fromkeys(
                ["matrix algebra", *(m for proof in proofs if proof for m in proof.methods)]
            )
            steps = (
                "Products are multiplied out for matrices of any size.",
                *(s for p in proofs if p for s in p.steps),
            )
            return general, Judgement("proved", ", ".join(methods), steps=steps)
        reason = "No proof for every size was found. It held at random matrices of up to 4 rows."
        return general or problem, Judgement("supported", "counterexample search", reason)

    def result(self, *, suggest: bool) -> Result:
        problem, judgement = self.judged()
        refuted, point = judgement.verdict == "refuted", judgement.point
        reasons = [judgement.reason]
        link = self._link(problem, judgement) if point is not None else None
        values: dict[str, str] = {}
        if link is not None and point is not None:
            values = sides.both_sides(link, point)
            reasons.insert(0, self._whereabouts(problem, judgement, link))
            if not refuted and point:
                reasons.append(
                    "The point is "
                    + ", ".join(f"{s.name} = {brief(v)}" for s, v in point.items())
                    + "."
                )
        values |= self._true_values(problem, link, point)
        result = Result(
            judgement.verdict,
            judgement.method,
            tuple(brief(c, _LONGEST_CONDITION) for c in self._conditions(problem)),
            self._witness(problem, point or {}) if refuted else None,
            values,
            reason=" ".join(filter(None, [*reasons, *dict.fromkeys(problem.inventory.remarks)])),
            steps=judgement.steps,
        )
        return self._corrected(result, problem, judgement, link) if refuted and suggest else result

    def _conditions(self, problem: Problem) -> list[Any]:
        domain, node = problem.assumed, self.node
        # Under an implication, a pole that the premise rules out is not worth listing.
        if node.kind == "implies" and not problem.inventory.unspecified_sizes:
            premise = problem.context.value(node.children[0])
            domain = (
                domain.assuming(premise) if isinstance(premise, Term) and premise.total else domain
            )
        try:
            return self.session.needed(problem.conditions, domain)
        except OutOfTime:
            return list(problem.conditions)

    def _link(self, problem: Problem, judgement: Judgement) -> Link | None:
        statement = problem.steps[judgement.step].statement
        parts = set(subterms(statement, enter_binders=False))
        links = [
            link
            for link in problem.inventory.links
            if link.statement in parts or set(link.statement.args) <= parts
        ]
        closed = judgement.finite.values if judgement.finite else {}
        if closed:
            links = [
                replace(
                    k,
                    statement=substitute(k.statement, closed),
                    left=substitute(k.left, closed),
                    right=substitute(k.right, closed),
                )
                for k in links
            ]
        return sides.failing_link(links, judgement.point or {})

    def _whereabouts(self, problem: Problem, judgement: Judgement, link: Link) -> str:
        said = []
        if len(problem.steps) > 1 and judgement.verdict == "refuted":
            step = text_of(problem.steps[judgement.step].node)
            said.append(f"Step {judgement.step + 1} is the first that fails: {step[:200]}.")
        if link.entry:
            said.append(f"The values are those of entry {link.entry}.")
        return " ".join(said)

    def _true_values(
        self, problem: Problem, failing: Link | None, point: Point | None
    ) -> dict[str, str]:
        links = [k for k in ([failing] if failing else problem.inventory.links) if k.printed]
        links = [link for link in links if link.left.free <= (point or {}).keys()][
            :_MAX_TRUE_VALUES
        ]
        if not links:
            return {}
        texts = [sides.true_value_text(link, point or {}) for link in links]
        if "unknown" in texts:
            return {}
        digits = (sides.agreeing_digits(link, point or {}) for link in links)
        agreeing = {"digits that agree": ", ".join(map(str, digits))}
        return agreeing if failing else {"true value": ", ".join(texts)} | agreeing

    def _witness(self, problem: Problem, point: Point) -> dict[str, Any]:
        writer = SympyWriter()
        return {
            name: written(entrywise(value, lambda entry: settled(entry, point)), writer)
            for name, value in sorted(problem.inventory.unknowns.items())
        }

    def _corrected(
        self, result: Result, problem: Problem, judgement: Judgement, link: Link | None
    ) -> Result:
        from proofs.judging.corrections import correction

        self.session.hurry()

        def verdict_of(node: Node) -> str:
            return Case(self.scope, node, self.session, self.seed).judged(thorough=False)[1].verdict

        with suppress(OutOfTime):
            if (found := correction(problem, judgement, link, verdict_of)) is not None:
                return replace(
                    result,
                    suggestion=found.statement,
                    reason=f"{result.reason} {found.reason}".strip(),
                )
        return result
