"""The displays that no comment marks: each is a given, a step, or not checkable.

Only the steps that need no context are decided. The others are left open, with the reason.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from proofs.audit import Claim, Guess, Omitted
from proofs.readers.latex import layout
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import Name
from proofs.readers.latex.tokens import Token, leaves
from proofs.readers.latex.vocabulary import COMPARISONS, TRIGONOMETRIC
from proofs.readers.manuscript import guessing, prose
from proofs.readers.manuscript.chains import Statement, Step
from proofs.readers.manuscript.guessing import Relation, is_printed_number
from proofs.readers.manuscript.occurrences import signature
from proofs.readers.manuscript.planning import Plan, cause_of
from proofs.readers.manuscript.scanning import Equation
from proofs.readers.manuscript.usage import Usage, tokens_of
from proofs.readers.syntax.syntax import Node, walk
from symbolic.errors import InputError

_CONTEXT = "It rests on earlier equations, which are not taken as premises."
_ARROWS = (r"\implies", r"\iff", r"\to")
_PROBLEM = re.compile(r"subject to|\bs\.\s?t\.|(?:min|max)imi[sz]e|\\begin\{(?:arg)?(?:mini|maxi)")
_DIAGRAM = re.compile(r"\\begin\{(?:tikz\w*|CD|picture)\}|\\xymatrix|\\includegraphics")
_SYSTEM = re.compile(r"\\begin\{[a-z]*cases\}|\\left\s*\\(?:\{|lbrace)\s*\\begin|\\right\s*\\\}")
_DEFINING = re.compile(r":=|=:|\\triangleq|\\coloneq|\\eqqcolon|\\doteq|def|\\Delta|\\triangle|≜|≔")


@dataclass(frozen=True)
class _Link:
    """One relation of a chain. Its left side may come from an earlier row, its `premise`."""

    step: Step
    is_chained: bool
    conditions: Sequence[Sequence[Token]] = ()
    premise: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class _Row:
    """The two ends of the last chain of equalities."""

    first: str
    last: Sequence[Token]
    latex: str
    item: str


class Inference:
    """Takes the plans of a manuscript in reading order."""

    def __init__(self, plans: Sequence[Plan]) -> None:
        self._usage = Usage()
        self._following = {id(plan): after for plan, after in pairwise(plans)}
        self._heard: Equation | None = None
        self._row: _Row | None = None
        # The symbols of each equation that was given since the last heading.
        self._constraints: list[frozenset[str]] = []
        for equation in {id(plan.source): plan.source for plan in plans}.values():
            for latex in prose.formulas(equation.before):
                self._usage.see(tokens_of(latex))
            self._usage.hear(equation.before)
        for statement in (statement for plan in plans for statement in plan.statements):
            self._usage.see(statement.tokens)
        self._usage.stated.clear()

    def follow(self, plan: Plan, names: Mapping[str, Name]) -> None:
        """Take in the prose around a display, whether it is marked or not."""
        if plan.source is self._heard:
            return
        self._heard = equation = plan.source
        *earlier, section = equation.before.split("\f")
        if earlier:
            self._constraints, self._row = [], None
            self._usage.hear(" ".join(earlier))
            self._usage.forget_scalars()
        near = section + " " + re.split(r"\n\n|\f|(?<=[a-z$]\.) ", equation.after)[0]
        self._usage.hear(near)
        statements = [each for row in (plan, *plan.rows_below) for each in row.statements]
        for statement in (*statements, *plan.chains.shared):
            if any(token.is_sign(r"\in") for token in statement.tokens):
                self._usage.hear(f"${plan.display.written(statement.tokens)}$")
        for latex in prose.formulas(near):
            for part in layout.split(tokens_of(latex), ","):
                with suppress(InputError):
                    if any(token.is_sign("=") for token in part):
                        self._constrain(guessing.relation_of(part, latex, names, self._usage))

    def _constrain(self, relation: Relation) -> None:
        if relation.keys:
            self._constraints.append(relation.keys)

    def outcomes(self, plan: Plan, names: Mapping[str, Name]) -> list[Claim | Omitted]:
        """The claims of an equation that has a step, or else the one reason why it has none."""
        if reason := _unreadable(plan):
            self._row = None
            return [plan.omitted("not checkable", reason)]
        found = [self._outcome(plan, link, names) for link in self._links(plan)]
        claims = [each for each in found if isinstance(each, Claim)]
        unread = [
            c.guess.obstacle for c in claims if c.guess and c.guess.obstacle not in ("", _CONTEXT)
        ]
        if len(claims) > len(unread):
            return [*claims]
        if unread or not found:
            return [plan.omitted("not checkable", next(iter(unread), "It states no relation."))]
        if prose.DERIVED.search(prose.lead_in(plan.source.before)) and not _is_imposed(plan):
            return [plan.omitted("not checkable", _CONTEXT)]
        return [plan.omitted("given", "It is taken as a definition, a model or a condition.")]

    def _links(self, plan: Plan) -> Iterator[_Link]:
        first, *rest = (*plan.statements, *plan.chains.shared)
        beside = [each for each in rest if each.after in ("for", "where") or _is_bound(each)]
        conditions = [each.tokens for each in beside]
        for statement in (first, *(each for each in rest if each not in beside)):
            parts = layout.split(statement.tokens, *_ARROWS)
            for part in filter(layout.compares, map(layout.unpunctuated, parts)):
                steps = Statement(part).steps
                links = [_Link(step, at > 0, conditions) for at, step in enumerate(steps)]
                if len(parts) > 1:
                    links[0] = replace(links[0], doubt="it may be one of a series of equations")
                elif len(rest) > len(beside):
                    links[0] = replace(links[0], doubt="it may be one of a system of equations")
                yield from links if rest[len(beside) :] else self._continued(plan, links)

    def _continued(self, plan: Plan, links: list[_Link]) -> list[_Link]:
        """A chain that starts with `=`, or with the left side of the last one, carries that on."""
        row, step, latex = self._row, links[0].step, plan.display.latex
        first = signature(step.left)
        is_equality = all(t.is_sign("=") for link in links for t in link.step.relation)
        if row and step.relation and (not step.left or (first == row.first and is_equality)):
            first = row.first
            left = row.last if row.latex is latex else _moved(row.last, step.start)
            doubt = "it may give a second value, or another case" * bool(step.left)
            links[0] = replace(links[0], step=replace(step, left=left), is_chained=True)
            links[0] = replace(links[0], premise=row.item, doubt=doubt)
        item = plan.omitted("given", "").item
        self._row = _Row(first, links[-1].step.right, latex, item) if is_equality else None
        return links

    def _outcome(self, plan: Plan, link: _Link, names: Mapping[str, Name]) -> Claim | None:
        """None for a given."""
        step, display = link.step, plan.display
        location = display.location((step.relation or step.left)[0].start)
        label = plan.label(step.start, step.end)
        own = [*step.relation, *step.right] if link.premise else step.tokens
        claim = Claim(
            label or os.path.basename(location),
            f"${display.written(own)}$",
            covers=(label,) if label else (),
            location=location,
            optional=True,
        )
        is_equality = any(token.is_sign("=") for token in step.relation)
        if is_equality and (terms := guessing.without_common_operator(step.left, step.right)):
            step = replace(step, left=terms[0], right=terms[1])
            link = replace(link, doubt="two sums may be equal though their terms are not")
        try:
            _refuse_fragment(plan, step)
            relation = guessing.relation_of(step.tokens, display.latex, names, self._usage)
            if _is_given(plan, link, relation):
                if step.relation[0].is_sign("="):
                    self._constrain(relation)
                return None
            if step.relation[0].is_sign("=", "~") and _needs_context(relation):
                return replace(claim, guess=Guess(obstacle=_CONTEXT))
            reading = guessing.reading_of(relation, link.conditions, self._usage)
        except InputError as error:
            return replace(claim, guess=Guess(obstacle=_not_read(error)))
        doubt, worth_asking = self._doubt(plan, link, relation)
        premises = (link.premise,) * bool(link.premise)
        guess = Guess(
            reading.origins,
            reading.assumed,
            premises,
            doubt,
            worth_asking,
            in_chain=link.is_chained,
        )
        return replace(
            claim, says=reading.says, assume=reading.assume, symbols=reading.symbols, guess=guess
        )

    def _doubt(self, plan: Plan, link: _Link, relation: Relation) -> tuple[str, bool]:
        """Why a failure would not show this step to be wrong, and whether to ask about one."""
        step, equation = link.step, plan.source
        lead, after = prose.lead_in(equation.before), prose.follow_up(equation.after)
        near = f"{prose.lead_in(equation.before, 2)} {plan.display.interjections} {after}"
        sign = plan.display.latex[step.relation[0].start : step.relation[0].end]
        names = [set(relation.names(side)) for side in relation.sides]
        is_numeric, is_alone = not relation.names(), not link.is_chained
        has_remark = any(plan.chains.row_of(at) in plan.all_rows for at in plan.chains.remarks)
        silent = {
            link.doubt: bool(link.doubt),
            "the text says that it is not exact": bool(prose.INEXACT.search(near)),
            "it may be a condition, or hold in a range": not is_numeric and sign != "=",
            "its sign carries a remark": "{" in sign or sign in (r"\equiv", "≡"),
            "it may be a contradiction that is meant": all(map(is_printed_number, relation.sides)),
            "its angles may be in degrees, or its logarithms decimal": _has_convention(relation),
            "it rests on what the earlier equations say of its names": len(names) != 2
            or names[0] != names[1],
            "it may give a name a new value": any(side.kind == "name" for side in relation.sides),
            "it may be a given": is_alone
            and not is_numeric
            and self._may_be_given(plan, relation, lead),
        } | dict.fromkeys(relation.abstraction.doubts, True)
        asking = {
            "it may be a test that is meant to fail": sign != "="
            and not step.relation[0].is_sign("~"),
            "a remark or an assumption in the text may explain it": has_remark
            or bool(plan.display.interjections)
            or bool(not is_numeric and prose.ASSUMED.search(near)),
            "an earlier equation between its names may explain it": relation.uses_definitions
            or any(keys <= relation.keys for keys in self._constraints),
            "the text around it was not understood": is_alone
            and not prose.is_understood(equation.before[-600:] + equation.after[:300]),
        }
        for doubts in (silent, asking):
            if doubt := next((text for text, holds in doubts.items() if holds), ""):
                return doubt, doubts is asking
        return "", False

    def _may_be_given(self, plan: Plan, relation: Relation, lead: str) -> bool:
        """The words or the layout pose it, or what comes next solves it."""
        if prose.CONDITIONAL.search(lead) or _SYSTEM.search(plan.display.latex):
            return True
        after = re.split(r"\n\n|\f", plan.source.after)[0]
        if prose.IMPOSED.search(prose.follow_up(after)):
            return True
        later = [tokens_of(latex) for latex in prose.formulas(after)[:2]]
        if following := self._following.get(id(plan)):
            later += [statement.tokens for statement in following.statements]
        written = {signature(u.occurrence.tokens) for u in relation.abstraction.unknowns.values()}
        return any(
            any(token.is_sign(*_ARROWS) for token in tokens[:1])
            or (len(sides := layout.split(tokens, "=")) > 1 and signature(sides[0]) in written)
            for tokens in later
        )


def _unreadable(plan: Plan) -> str:
    if _DIAGRAM.search(plan.display.latex):
        return "It is a diagram."
    if _PROBLEM.search(plan.display.latex):
        return "It is an optimisation problem."
    if plan.fault:
        return _not_read(plan.fault)
    return "" if plan.statements else "It is empty."


def _not_read(error: InputError) -> str:
    return f"Not read: {cause_of(error).strip()}."


def _refuse_fragment(plan: Plan, step: Step) -> None:
    if not step.relation or not step.right:
        raise LatexError("it is not one relation between two sides", step.start)
    if not step.left or plan.is_continuation:
        raise LatexError("it carries on from a display that was not read", step.start)
    if plan.is_continued and step.end == plan.statements[-1].tokens[-1].end:
        raise LatexError("the next display adds terms to it", step.start)
    for before, after in pairwise(plan.statements):
        kinds = {token.kind for token in leaves(after.tokens)}
        is_factor = kinds & {"letter", "number"} and not kinds & {"text", "word"}
        is_stray = is_factor and not after.after and not layout.compares(after.tokens)
        if is_stray and step.end == before.tokens[-1].end:
            raise LatexError("what stands after it may be a part of it", after.tokens[0].start)


def _is_given(plan: Plan, link: _Link, relation: Relation) -> bool:
    """Whether this names something, or cannot hold whatever its names are, and starts a chain."""
    sign = link.step.relation[0]
    if _DEFINING.search(plan.display.latex[sign.start : sign.end]):
        return True
    counts, sides = relation.names(), relation.sides
    if not counts or relation.uses_definitions:
        return False
    is_named = not sides or any(map(_is_name, sides))
    if not sign.is_sign("="):
        return not link.is_chained and (is_named or sign.is_sign("~", r"\in") or _is_imposed(plan))
    needs_context = _needs_context(relation)
    is_posed = any(map(is_printed_number, sides)) and all(map(_is_expanded, sides))
    if link.is_chained and not link.doubt:
        return is_posed or (is_named and min(counts.values()) == 1)
    return is_named or is_posed or needs_context or (not link.is_chained and _is_imposed(plan))


def _needs_context(relation: Relation) -> bool:
    """A name that occurs once cannot cancel, unless a zero or a limit wipes it out."""
    may_vanish = any(
        node.value in ("diff", "limit", "subs", "det", "rank", "trace", "re", "im", "abs", "sign")
        or (node.kind in ("product", "power") and any(part.value == "0" for part in walk(node)))
        for node in walk(relation.tree)
    )
    return 1 in relation.names().values() and not (may_vanish or relation.uses_definitions)


def _is_imposed(plan: Plan) -> bool:
    return bool(prose.IMPOSED.search(prose.lead_in(plan.source.before)))


def _is_name(side: Node) -> bool:
    """`x`, or a transfer function that is named as `Y(s)/U(s)`."""
    if side.kind == "product" and side.value == ("/",):
        return all(child.kind == "name" and "_of_" in child.value for child in side.children)
    return side.kind == "name"


def _is_expanded(side: Node) -> bool:
    """A sum of monomials, in which an author would have cancelled what cancels."""
    terms = side.children if side.kind == "sum" else (side,)
    return not any(node.kind in ("sum", "call", "column") for term in terms for node in walk(term))


def _has_convention(relation: Relation) -> bool:
    texts = {token.text.lstrip("\\") for token in leaves(relation.tokens)}
    has_angle = any(text.removeprefix("arc") in (*TRIGONOMETRIC, "arg") for text in texts)
    has_degrees = any(node.kind == "number" and len(node.value) > 1 for node in walk(relation.tree))
    return "log" in texts or (
        has_angle and "pi" not in texts and (has_degrees or not relation.names())
    )


def _is_bound(statement: Statement) -> bool:
    """`t > 0` or `0 < a < 1`, beside a formula."""
    sides = layout.split(statement.tokens, *COMPARISONS)
    is_order = len(sides) > 1 and not any(token.is_sign("=", "~") for token in statement.tokens)
    return is_order and all(len(side) <= 4 for side in sides)


def _moved(tokens: Sequence[Token], offset: int) -> list[Token]:
    """The tokens of another display, as if they stood at this offset."""
    return [
        replace(token, start=offset, end=offset, children=tuple(_moved(token.children, offset)))
        for token in tokens
    ]
