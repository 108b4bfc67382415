"""`solves`: that an expression is the solution of an initial value problem."""

from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative
from proofs.kernel.domain import Domain
from proofs.kernel.logic import FALSE, at_most, both, choose, equal, is_real
from proofs.kernel.obligations import conditions_of
from proofs.kernel.printing import brief
from proofs.kernel.regularity import may_cross_a_cut
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import ZERO, Term, subterms
from proofs.kernel.theorems import Step
from proofs.provers.session import Session
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.operators import substituted, variable_names
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, as_matrix, as_scalar, scalars_of
from symbolic.errors import InputError

_STEPS = (ops.CHOICE, ops.SIGN, ops.FLOOR, ops.ATAN2)


def solves(
    context: Context,
    expression: Node,
    rhs: Node,
    x: Node,
    t: Node,
    x0: Node,
    start: Node | None = None,
) -> Term:
    """That the expression is x0 at `start`, and meets x' = rhs at every allowed t."""
    names = variable_names(context, x, "solves")
    states = [
        entry for name in names for entry in as_matrix(context.value(Node("name", name)), "x")
    ]
    time = as_scalar(context.value(t), "the time of solves")
    moment = ZERO if start is None else as_scalar(context.value(start), "the start of solves")

    def column(value: Value, role: str) -> list[Term]:
        matrix = as_matrix(value, role)
        if matrix.shape != (len(states), 1):
            raise InputError(f"{role} must be {len(states)} by 1, not {matrix.size_text}")
        return list(matrix)

    solution = column(context.value(expression), "the solution")
    initial = column(context.value(x0), "the initial value")
    if any(entry.free.intersection(states) for entry in solution):
        raise InputError("the solution must not hold a state")
    if any(term.free.intersection([time, *states]) for term in (*initial, moment)):
        raise InputError(f"the initial value and its time must not depend on {time!r} or a state")
    domain = Domain.of(*context.inventory.facts)
    require_interval(domain, time, moment)
    context.inventory.starts.append((time, moment))
    _require_continuous(solution, time, domain)
    along = substituted(context, rhs, x, Node("value", context.value(expression)))
    slopes = column(along, "the right-hand side")
    conditions = conditions_of(*solution)
    equations = both(
        *(equal(derivative(s, time), f) for s, f in zip(solution, slopes, strict=True))
    )
    # A pole of the solution is not a point to leave out: nothing continues it beyond.
    for pole in reversed([condition for condition in conditions if time in condition.free]):
        equations = choose(pole, equations, FALSE)
    context.note_every(time)
    first = [substitute(entry, {time: moment}) for entry in solution]
    return both(equations, *map(equal, first, initial))


def require_interval(domain: Domain, time: Term, moment: Term) -> None:
    """The allowed times must reach back to the start, or the two halves of the claim fall apart."""
    if time.op is not ops.SYMBOL or time.integer or not time.real:
        raise InputError(f"the time of solves must be a real symbol, not {brief(time)}")
    bounds = [fact for side in domain.bounds(time) for fact in side]
    for fact in (fact for fact in domain.facts if time in fact.free):
        sides = [substitute(side, {time: moment}) for side in fact.args]
        if fact not in bounds or not (
            sides[0] is sides[1] or domain.encloser.truth(at_most(*sides))
        ):
            raise InputError(f"{time!r} must be declared over an interval that holds {moment!r}")


def _require_continuous(solution: list[Term], time: Term, domain: Domain) -> None:
    """A derivative does not see a step, so a step would pass for a solution."""
    for part in (part for part in subterms(*solution) if time in part.free):
        if part.op in _STEPS or (
            may_cross_a_cut(part)
            and time in part.args[0].free
            and not _stays_real(part.args[0], domain)
        ):
            raise InputError(
                f"the solution must be continuous, and {brief(part)} may jump; "
                "claim each piece on its own, from its own start"
            )


def _stays_real(term: Term, domain: Domain) -> bool:
    within = domain.assuming(*conditions_of(term))
    return Step(term, within, Session()).holds(is_real(term))


def require_asserted(node: Node, parts: list[tuple[Value, set[Term]]]) -> None:
    """`parts` are a node's children, each with the times of the `solves` statements in it.

    The term of such a statement speaks of one time. It means "at every time" only where the claim
    asserts it, whatever the time is.
    """
    for position, (_, times) in enumerate(parts):
        if not times:
            continue
        others = [part for k, part in enumerate(parts) if k != position]
        beside = [x for value, _ in others for x in scalars_of(value)]
        if node.kind == "and":
            # Here only the poles of another part could take times away.
            beside = conditions_of(*(x for v, own in others if not own for x in scalars_of(v)))
        asserted = node.kind in ("and", "or") or (node.kind == "implies" and position == 1)
        if not asserted or any(term.free & times for term in beside):
            raise misplaced()


def misplaced() -> InputError:
    return InputError(
        "solves speaks of every time at once, so it cannot be denied, assumed, or limited to some "
        "times: claim it on its own, and declare the times as an interval"
    )
