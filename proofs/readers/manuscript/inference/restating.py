"""What an author may mean by a relation that does not follow as it is printed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.facts import Fact
from proofs.readers.manuscript.inference.quantities import TIME
from proofs.readers.manuscript.inference.transforms import inverse_goal
from proofs.readers.manuscript.inference.trials import Knowledge
from proofs.readers.syntax import syntax
from proofs.readers.syntax.syntax import Node

_NEAR = 2
_VARIABLES = ("s", "z", "lambda")
_POINTS = (0, 1, -1, 2, 3)


class Restated(NamedTuple):
    """`meaning` is what was assumed, and `source` the equation that the goal was made from."""

    goal: Node
    meaning: str
    source: Fact | None = None


def as_solution(knowledge: Knowledge, left: Node, right: Node) -> Iterator[Restated]:
    """`y(t) = ...` inverts the Y(s) before it, and `s_1 = ...` is a root of the last equation."""
    quantities = knowledge.quantities
    if goal := inverse_goal(knowledge, left, right):
        yield Restated(goal, "it is meant as the inverse transform")
    if left.kind != "name" or left.value not in quantities or quantities[left.value].order:
        return
    yield from _as_trajectory(knowledge, left.value, right)
    letter = quantities[left.value].family.letter
    for fact in _recent(knowledge):
        for equation in _to_solve(fact):
            names = trees.names_in(equation)
            is_pole = letter in (*_VARIABLES, "p")
            unknowns = [n for n in names if n == left.value or (is_pole and n in _VARIABLES)]
            if (
                len(unknowns) == 1
                and letter.islower()
                and _is_nonlinear(equation, unknowns[0])
                and unknowns[0] not in trees.names_in(right)
            ):
                goal = quantities.substituted(equation, {unknowns[0]: right})
                yield Restated(goal, f"it is meant as a solution of {fact.item}", fact)


def _as_trajectory(knowledge: Knowledge, name: str, formula: Node) -> Iterator[Restated]:
    """A formula in x(0) for x(t) meets the dynamics, and starts at x(0)."""
    quantities, signal = knowledge.quantities, knowledge.quantities[name]
    starts = [
        each
        for each in trees.names_in(formula)
        if each in (f"{signal.family.name}_0", f"{signal.family.name}_of_0")
    ]
    if not (starts and signal.is_at_time):
        return
    time = trees.name(TIME)
    for fact, rate in islice(
        knowledge.facts.definitions(quantities.rate(name).value, knowledge.place), 1
    ):
        left = trees.call("diff", formula, time), trees.call("subs", formula, time, trees.ZERO)
        right = quantities.substituted(rate, {name: formula}), trees.name(starts[0])
        goal = syntax.relation(Node("column", None, left), "=", Node("column", None, right))
        yield Restated(goal, f"it is meant as the solution of {fact.item}", fact)


def _is_nonlinear(equation: Node, name: str) -> bool:
    parts = (part for part in syntax.walk(equation) if part.kind in ("power", "call"))
    return trees.form_of(equation)[name] > 1 or name in trees.names_in(*parts)


def equated(fact: Fact, knowledge: Knowledge) -> Iterator[Fact]:
    """Two formulas for one rate, each from its own premises, are equal to each other."""
    if not (fact.is_definition and knowledge.quantities[fact.left.value].order):
        return
    for other, body in knowledge.facts.definitions(fact.left.value, fact.place):
        is_near = fact.place.display - other.place.display <= 2 * _NEAR
        is_apart = other.place.display < fact.place.display and other not in fact.rests_on
        if (
            is_near
            and is_apart
            and other.place.passage == fact.place.passage
            and fact.standing == "proved"
        ):
            rests_on = fact.rests_on | other.rests_on | {other}
            yield replace(fact, left=body, is_definition=False, rests_on=rests_on)
            return


def _recent(knowledge: Knowledge) -> list[Fact]:
    place = knowledge.place
    return [
        fact
        for fact in reversed(knowledge.facts.latest)
        if fact.sign == "=" and not fact.is_transformed and fact.standing != "suspect"
        and fact.place.passage == place.passage and place.display - fact.place.display <= _NEAR
    ][:3]  # fmt: skip


def _to_solve(fact: Fact) -> Iterator[Node]:
    """An equation, or the denominator of a transfer function."""
    if not fact.is_definition:
        yield fact.relation
    sign, last = trees.signed_factors(fact.right)[-1]
    has_variable = not set(trees.names_in(last)).isdisjoint(_VARIABLES)
    if fact.is_definition and sign == "/" and last.kind == "sum" and has_variable:
        yield syntax.relation(last, "=", trees.ZERO)


def with_state(knowledge: Knowledge, left: Node, right: Node) -> Iterator[Restated]:
    """An equation between matrices may be one for all x, with the x cancelled."""
    quantities, own = knowledge.quantities, trees.names_in(left, right)
    if not all(name in quantities and quantities[name].family.is_capital for name in own):
        return
    names = (n for fact in _recent(knowledge) for n in trees.names_in(fact.left, fact.right))
    states = [n for n in names if n in quantities and quantities[n].family.letter == "x"]
    for name in [name for name in states if not quantities[name].order][:1]:
        state = trees.name(name)
        row = Node("transpose", None, (state,))
        meaning = f"it is meant as an equation for every {name}"
        yield Restated(
            syntax.relation(trees.times(left, state), "=", trees.times(right, state)), meaning
        )
        # A quadratic form fixes only a symmetric matrix, so the gap must be shown to be one.
        gap = trees.minus(left, right)
        skew = trees.minus(gap, Node("transpose", None, (gap,)))
        both = (trees.times(row, gap, state), trees.times(skew, state))
        yield Restated(syntax.relation(Node("column", None, both), "=", trees.ZERO), meaning)


def matched(fact: Fact, knowledge: Knowledge) -> Iterator[Fact]:
    """Two polynomials in s that are set equal are so for every s: here, at enough points."""
    left, right = (set(trees.names_in(side)) for side in (fact.left, fact.right))
    shared = [name for name in _VARIABLES if name in left & right]
    is_signal = any(knowledge.quantities.mentions(name) != {name} for name in left | right)
    parts = (part for part in syntax.walk(fact.relation) if part.kind == "product")
    divisors = [f for part in parts for sign, f in trees.signed_factors(part) if sign == "/"]
    is_polynomial = len(shared) == 1 and shared[0] not in trees.names_in(*divisors)
    if fact.sign == "=" and is_polynomial and left != right and not is_signal:
        values = [{shared[0]: syntax.integer(point)} for point in _POINTS]
        first, second = (
            Node("column", None, tuple(knowledge.quantities.substituted(side, at) for at in values))
            for side in (fact.left, fact.right)
        )
        yield replace(fact, left=first, right=second, is_definition=False)
