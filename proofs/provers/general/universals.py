"""Assumptions about all arguments, at the arguments that the goal mentions."""

from collections.abc import Iterator
from itertools import combinations, islice, product

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.laws import calculus
from proofs.kernel.laws.law import instance
from proofs.kernel.logic import ORDERINGS, TRUE
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ZERO, Term, subterms
from proofs.provers.general.workspace import Workspace

_ROUNDS = 3
_MAX_INSTANCES = 40


def opened(fact: Term) -> tuple[list[Term], Term]:
    """The variables of a statement about all values, and what it says of them."""
    variables = []
    while fact.op is ops.FOR_ALL:
        variables.append(fact.args[0])
        fact = fact.args[1]
        fact = fact.args[1] if fact.op is ops.CHOICE and fact.args[2] is TRUE else fact
    return variables, fact


def applications(*terms: Term) -> list[Term]:
    return [p for p in subterms(*terms, enter_binders=False) if p.op is ops.VALUE_OF]


def solved(space: Workspace, pattern: Term, variable: Term, value: Term) -> Term | None:
    """The variable's value at which the pattern, of slope 1 or -1 in it, has this value."""
    if pattern is variable or variable.sort.shape:
        return value if pattern is variable else None
    offset = substitute(pattern, {variable: ZERO})
    slope = (space.algebra.scalar(pattern - offset) / space.algebra.scalar(variable)).rational
    return space.algebra.tidy((value - offset) * slope) if slope in (1, -1) else None


def _matches(
    space: Workspace, fact: Term, ground: list[Term], leads: bool
) -> Iterator[tuple[Term, ...]]:
    variables, body = opened(fact)
    patterns = [p for p in applications(body) if not p.free.isdisjoint(variables)]
    if leads and body.op in mt.EQUATIONS:
        highest = max((sum(p.data) for p in patterns), default=0)
        patterns = [p for p in patterns if sum(p.data) == highest]
    whole, apart = [], {variable: [] for variable in variables}  # type: ignore[var-annotated]
    for pattern, found in product(patterns, ground):
        if pattern.args[0] is found.args[0]:
            values = {}
            for mine, theirs in zip(pattern.args[1:], found.args[1:], strict=True):
                own = [v for v in variables if v in mine.free]
                if len(own) == 1 and (value := solved(space, mine, own[0], theirs)):
                    values[own[0]] = value
                    apart[own[0]].append(value)
            if len(values) == len(variables):
                whole.append(tuple(values[v] for v in variables))
    # A fact about integrals has its variable in a limit.
    for variable in (v for v in variables if not patterns):
        apart[variable] += [arg for found in ground for arg in found.args[1:]]
    choices = (dict.fromkeys(values) for values in apart.values())
    yield from dict.fromkeys(whole or islice(product(*choices), 16))


def instantiate(space: Workspace) -> None:
    if not any(fact.op is ops.FOR_ALL for fact in space.facts):
        return
    _differentiate(space)
    _mean_values(space)
    count, seen, done = 0, set(), set()
    for round_number in range(_ROUNDS):
        leaves = space.leaves(ops.VALUE_OF)
        ground = [leaf for leaf in leaves if leaf not in seen]
        seen.update(ground)
        for fact in (fact for fact in space.domain.facts if fact.op is ops.FOR_ALL):
            patterns = applications(opened(fact)[1])
            chosen = _connecting(space, fact, leaves)
            # An equation with shifts would go on for ever, and a step or two is all that is asked.
            if not chosen and round_number < (
                2 if len({p.args[1:] for p in patterns}) > 1 else _ROUNDS
            ):
                chosen = list(_matches(space, fact, ground, leads=round_number > 0))
            for values in chosen if count < _MAX_INSTANCES else ():
                count += (fact, values) not in done and space.add(
                    instance, fact, *values, guess=True
                )
                done.add((fact, values))
    space.commit()


def _connecting(space: Workspace, fact: Term, leaves: list[Term]) -> list[tuple[Term, ...]]:
    """The steps of a recurrence that lie between values which are spoken of."""
    variables, body = opened(fact)
    if variables[1:] or not variables[0].integer:
        return []
    patterns = [p for p in applications(body) if len(p.args) == 2]
    shifted = [p for p in patterns if any(q is not p and q.args[0] is p.args[0] for q in patterns)]

    def is_between(pattern: Term, value: Term) -> bool:
        at = substitute(pattern.args[1], {variables[0]: value})
        own = (leaf.args[1] for leaf in leaves if leaf.args[0] is pattern.args[0])
        offsets = [k for x in own if (k := space.algebra.scalar(x - at).rational) is not None]
        return bool(offsets) and min(offsets) <= 0 <= max(offsets)

    found = _matches(space, fact, leaves, leads=False) if shifted else ()
    return [values for values in found if all(is_between(p, values[0]) for p in shifted)]


def _mean_values(space: Workspace) -> None:
    """For two values of a function whose slope is bounded, and that is no solution of dynamics."""
    said = (opened(fact)[1] for fact in space.domain.facts if fact.op is ops.FOR_ALL)
    bounded = (applications(fact) for fact in said if fact.op in ORDERINGS)
    orders = {(p.args[0], p.data) for found in bounded if len(found) == 1 for p in found}
    given = (f for f in space.domain.facts if not f.op.binds and f not in space.goal.derived)
    asked = [
        p for p in applications(space.statement, *given) if len(p.args) == 2 and not p.sort.shape
    ]
    values = list(asked[:4])
    for _ in range(2):
        for a, b in combinations(values, 2):
            higher = ((a.args[0], (a.data[0] + k,)) for k in (1, 2))
            if a.args[0] is b.args[0] and a.data == b.data and not orders.isdisjoint(higher):
                space.add(calculus.mean_value, a, b.args[1], guess=True)
        if not space.commit():
            return
        values = [p for p in space.leaves(ops.VALUE_OF) if len(p.args) == 2 and p.data[0]][:4]


def _differentiate(space: Workspace) -> None:
    """Equations whose derivatives reach as high as those that are asked about, or assumed."""
    for _ in range(4):
        orders: dict[Term, dict[Term, int]] = {}
        for fact in (fact for fact in space.domain.facts if fact.op is ops.FOR_ALL):
            variables, body = opened(fact)
            if len(variables) == 1 and body.op in mt.EQUATIONS and not variables[0].integer:
                own = sorted(applications(body), key=lambda p: sum(p.data))
                orders[fact] = {p.args[0]: sum(p.data) for p in own}
        asked = {(leaf.args[0], sum(leaf.data)) for leaf in space.leaves(ops.VALUE_OF)}
        assumed = {pair for top in orders.values() for pair in top.items()}
        for fact, top in orders.items():
            highest = max(top.values(), default=0)
            unmet = ((f, n) for f, n in asked if not any(g is f and k >= n for g, k in assumed))
            if any(top.get(f) == highest < n for f, n in asked | assumed) or any(
                f in top and not any(o.get(f) == max(o.values()) for o in orders.values() if o)
                for f, _ in unmet
            ):
                space.add(calculus.differentiated, fact)
        if not space.commit():
            return
