"""A correction for a refuted claim, offered only once it has passed the same checks as a claim."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, permutations

from flint import fmpq

from numeric.rationals import exact_value, simplest_between
from proofs.errors import Disagreement, OutOfTime
from proofs.evidence import Measured
from proofs.judging import sides
from proofs.judging.verdicts import Judgement
from proofs.kernel import operators as ops
from proofs.kernel.points import apparent_truth_at, ball_at
from proofs.kernel.term import INFINITY, Term, contains, subterms
from proofs.readers.syntax import syntax
from proofs.readers.syntax.comparing import Link
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.problem import Problem
from proofs.readers.syntax.slips import PROPERTIES, Slip, scaled, slips
from proofs.readers.syntax.syntax import Node, walk
from proofs.readers.syntax.values import as_statement
from proofs.search.sampling import Sampler
from symbolic.errors import LemmataError

# Candidates times the size of the claim.
_WORK = 60_000
_MAX_CHECKED = 3
_MAX_NAMES = 8
_LARGEST_SHOWN = 400


@dataclass(frozen=True)
class Correction:
    statement: str
    reason: str


def correction(
    problem: Problem,
    refutation: Judgement,
    link: Link | None,
    verdict_of: Callable[[Node], str],
    tick: Callable[[], None],
) -> Correction | None:
    """`verdict_of` decides a changed claim from scratch, and `tick` raises when time is up."""
    node = problem.steps[refutation.step].node
    if (
        any(part.kind == "value" for part in walk(node))
        or sum(1 for _ in walk(node)) > _LARGEST_SHOWN
    ):
        return None
    search = _Candidates(problem, refutation, link)
    for kind, candidate in islice(search.plausible(node, tick), _MAX_CHECKED):
        try:
            verdict = verdict_of(candidate)
        except (OutOfTime, Disagreement):
            raise
        except LemmataError:
            continue
        measured = any(isinstance(source, Measured) for source in problem.inventory.evidence)
        if verdict == "proved" or (verdict == "supported" and measured):
            return Correction(
                text_of(candidate), f"Likely slip: {kind}. The corrected form is {verdict}."
            )
    return None


def _is_idle(claim: Node) -> bool:
    """Whether a changed claim says no more than that a side equals itself."""
    return any(
        a in (b, f"{b}*1", f"1*{b}") for a, b in permutations(map(text_of, claim.children), 2)
    )


def _zero_factors(node: Node) -> int:
    """A new one would mend the claim by wiping a part of it out."""
    factors = (child for part in walk(node) if part.kind == "product" for child in part.children)
    return sum(factor.kind == "number" and not factor.value.strip("0.") for factor in factors)


class _Candidates:
    def __init__(self, problem: Problem, refutation: Judgement, link: Link | None) -> None:
        self.problem, self.link, self.witness = problem, link, refutation.point or {}
        self.statement = problem.steps[refutation.step].statement
        self.example = refutation.example
        self.samples = (
            [] if self.example else Sampler(problem.domain, problem.symbols).generic_points(4)
        )

    def plausible(self, node: Node, tick: Callable[[], None]) -> Iterator[Slip]:
        if node.kind == "chain" and node.value == ("~",):
            yield from self._true_digits(node)
            return
        yield from () if self.example else self._with_assumption(node)
        if node.kind != "chain" and not (node.kind == "call" and node.value in PROPERTIES):
            return
        context = self.problem.context
        side = node.children[-1]
        if side.kind == "name" and side.value in context.scope.definitions:
            node = node.with_child(len(node.children) - 1, context.spelled_out(side) or side)
        used = (part.value for part in walk(node) if part.kind == "name")
        known = (
            name
            for name in used
            if context.scope.has(name) or name in self.problem.inventory.unknowns
        )
        names = list(dict.fromkeys([*known, *self.problem.inventory.unknowns]))[:_MAX_NAMES]
        matrices = (
            not self.statement.plain
            or len(self.problem.inventory.links) > len(self.problem.steps)
            or any(part.kind in ("transpose", "index", "column") for part in walk(node))
        )
        cost = sum(
            400 if part.op.binds else 8 if part.op is ops.SPECIAL else 1
            for part in subterms(self.statement)
        )
        changes = slips(node, names, matrices=matrices)
        seen = {text_of(node)}
        for kind, candidate in islice(
            chain(self._with_factor(node), changes), _WORK // (cost + 30)
        ):
            tick()
            idle = _is_idle(candidate) or _zero_factors(candidate) > _zero_factors(node)
            if not idle and (text := text_of(candidate)) not in seen:
                seen.add(text)
                if self._holds_at_samples(candidate):
                    yield kind, candidate

    def _holds_at_samples(self, candidate: Node) -> bool:
        self.problem.context.inventory.links.clear()
        with suppress(LemmataError, KeyError):
            statement = as_statement(self.problem.context.value(candidate), "a claim")
            if contains(statement, ops.LIMIT) or INFINITY in subterms(statement):
                return False
            if self.example:
                return self.example.holds(statement)
            truths = (
                apparent_truth_at(statement, p, 256) for p in (*self.samples[:2], self.witness)
            )
            return bool(next(truths)) and False not in truths
        return False

    def _with_assumption(self, node: Node) -> Iterator[Slip]:
        unknowns = self.problem.inventory.unknowns
        names = [
            name
            for name, s in unknowns.items()
            if isinstance(s, Term) and s in self.statement.free and s.real
        ]
        groups = [[name] for name in names[:_MAX_NAMES]] + [names] * (len(names) > 1)
        zero, domain = syntax.integer(0), self.problem.domain
        if node.kind == "implies":
            # An assumption that contradicts the premise would prove anything.
            domain = domain.assuming(
                as_statement(self.problem.context.value(node.children[0]), "a premise")
            )
        elif node.kind != "chain":
            return
        for operator in (">=", ">", "!="):
            for group in groups:
                parts = tuple(syntax.relation(Node("name", name), operator, zero) for name in group)
                premise = parts[0] if len(parts) == 1 else Node("and", None, parts)
                fact = as_statement(self.problem.context.value(premise), "an assumption")
                if apparent_truth_at(fact, self.witness) is not False:
                    continue
                points = Sampler(domain.assuming(fact), self.problem.symbols).generic_points(5)
                # An assumption that pins a symbol to one value is no correction.
                varied = all(len({point[unknowns[name]] for point in points}) > 1 for name in group)  # type: ignore[index]
                if varied and all(
                    apparent_truth_at(self.statement, point, 256) for point in points
                ):
                    yield "a missing assumption", Node("implies", None, (premise, node))

    def _with_factor(self, node: Node) -> Iterator[Slip]:
        if self.link is None or node.value != ("=",):
            return
        ratio = ball_at(self.link.left / self.link.right, (self.samples or [self.witness])[0], 256)
        if not (ratio.is_finite() and ratio.imag.contains(0) and 1e-9 < abs(ratio) < 1e9):
            return
        middle, slack = exact_value(ratio.real.mid()), fmpq(1, 10**40)
        factor = simplest_between(middle - slack, middle + slack)
        constant = not self.statement.free
        if (
            factor.height_bits() <= (4 if constant else 20) and self.link.right.op is not ops.NUMBER
        ) or factor == -1:
            above, below = ([syntax.integer(int(n))] * (n != 1) for n in (abs(factor.p), factor.q))
            side = scaled(node.children[1], above, below)
            kind = "a sign" if factor == -1 else "a constant factor"
            yield kind, node.with_child(1, syntax.negated(side) if factor < 0 else side)

    def _true_digits(self, node: Node) -> Iterator[Slip]:
        inventory = self.problem.inventory
        if self.link is None or self.link.printed is None or self.statement.free or self.example:
            return
        parts = set(self.statement.args)
        links = [k for k in inventory.links if k.printed and set(k.statement.args) <= parts]
        rows: dict[str, list[Node]] = {}
        for link in links:
            printed = (
                link.printed if apparent_truth_at(link.statement, {}) else sides.reprinted(link, {})
            )
            if printed is None:
                return
            rows.setdefault(link.entry.split(",")[0], []).append(parse(sides.printed_text(printed)))
        table = list(rows.values())
        digits = table[0][0] if len(links) == 1 else syntax.matrix_of(table)
        kind = (
            "a sign"
            if apparent_truth_at(self.link.printed.admits(-self.link.left), {})
            else "the printed digits"
        )
        yield kind, node.with_child(0 if self.link.printed_first else 1, digits)
