"""Integrals, sums, limits and special functions, replaced by verified closed forms."""

from collections.abc import Mapping

from proofs.algebra.signals import Split, split_on
from proofs.algebra.tower import Tower
from proofs.arithmetic.sampling import Sampler
from proofs.errors import OutOfReach
from proofs.provers.goal import Goal, Proof
from proofs.provers.limits import one_sided_limit
from proofs.readers.syntax.comparing import relate
from proofs.terms.calculus import derivative
from proofs.terms.domain import Domain
from proofs.terms.logic import COMPARISONS, equal
from proofs.terms.poles import conditions_of, nonzero
from proofs.terms.rewriting import rebuild
from proofs.terms.term import BINDERS, ZERO, Term, contains, infinite_sign, make, mul, subterms
from proofs.terms.to_syntax import brief

_SIGNS = {"eq": "=", "lt": "<", "le": "<="}
_MEROMORPHIC = frozenset(
    {"num", "sym", "pi", "I", "add", "mul", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"}
    | {"special", "integral", "eq"}
)


class Expansion:
    """Rewrites terms on a goal's domain. The results hold where no term in `nonzero` vanishes.

    What cannot be verified stays as it is, and `obstacles` says why. With `only`, just those
    values are put in.
    """

    def __init__(
        self, goal: Goal, *, keep_specials: bool = False, only: Mapping[Term, Term] | None = None
    ) -> None:
        self.goal, self.keep_specials = goal, keep_specials
        self.nonzero: list[Term] = []
        self.steps: list[str] = []
        self.obstacles: list[str] = []
        self.cases: Split | None = None
        self._done, self._fixed = dict(only or {}), only is not None

    def of(self, term: Term) -> Term:
        if term not in self._done:
            self._done[term] = self._rewrite(term)
        return self._done[term]

    def _rewrite(self, term: Term) -> Term:
        if term.op == "ite":
            # A branch may be undefined on the rest of the domain, so it waits for its own case.
            return rebuild(term, [self.of(term.args[0]), *term.args[1:]])
        if term.op not in BINDERS and (term.op != "special" or self.keep_specials):
            return self._around(term, [self.of(arg) for arg in term.args])
        if self._fixed:
            return term
        try:
            needed: list[Term] = []
            value = self._closed_form(term, needed)
        except OutOfReach as obstacle:
            self.obstacles.append(str(obstacle))
            return term
        except Split as cases:
            self.cases = self.cases or cases
            return term
        self.nonzero += needed
        if term.op in BINDERS:
            self.steps.append(f"{brief(term)} = {brief(value)}")
        return value

    def _around(self, term: Term, args: list[Term]) -> Term:
        if term.op in COMPARISONS and any(map(infinite_sign, args)):
            return relate(_SIGNS[term.op], *args)
        became_infinite = any(
            infinite_sign(new) and new is not old for new, old in zip(args, term.args, strict=True)
        )
        return term if became_infinite else rebuild(term, args)

    def _closed_form(self, term: Term, needed: list[Term]) -> Term:
        from proofs.provers import antiderivatives
        from proofs.terms.special import written_out

        if term.op == "special":
            value, factors = written_out(rebuild(term, [self.of(arg) for arg in term.args]))
            needed += factors
            return value
        variable, body, *limits = term.args
        term = make(term.op, variable, self._inner(body, variable, needed), *map(self.of, limits))
        if term.op == "limit":
            return self._limit(term)
        if term.op == "sum":
            return antiderivatives.verified_sum(self.goal, term)
        try:
            rates: list[Term] = []
            value = antiderivatives.exponential_integral(self.goal, term, rates)
        except OutOfReach:
            return antiderivatives.verified_integral(self.goal, term)
        needed += rates
        return value

    def _inner(self, body: Term, variable: Term, needed: list[Term]) -> Term:
        """The body with its own integrals and special functions written out."""
        if not contains(body, "special", *BINDERS):
            return body
        if not _is_meromorphic(body) or any(variable in c.free for c in _poles_inside(body)):
            raise OutOfReach("the inner closed form is not derived")
        inner = Expansion(self.goal)
        body = inner.of(body)
        # A continuous body is unchanged by leaving out one value of its variable.
        conditions = Domain.of(*(c for factor in inner.nonzero for c in nonzero(factor))).facts
        for condition in conditions:
            part = condition.args[0].args[0] if condition.args else ZERO
            if variable not in part.free:
                needed.append(part)
            elif (slope := derivative(part, variable)).op != "num" or slope is ZERO:
                raise OutOfReach("the inner closed form is not derived")
        domain = self.goal.domain.assuming(*conditions)
        return self.goal.session.algebra(domain, lambda tower: _polynomial_form(tower, body))

    def _limit(self, limit: Term) -> Term:
        variable, body, point, side = limit.args
        goal = self.goal
        sides = [int(side.data.p)] if side is not ZERO else [1] if infinite_sign(point) else [1, -1]
        first, *others = (
            one_sided_limit(goal, body, variable, point, s, goal.domain) for s in sides
        )
        for other in others:
            finite = not infinite_sign(first) and not infinite_sign(other)
            if other is not first and not (finite and goal.lemma(equal(first, other))):
                raise OutOfReach("the limits from the left and from the right may differ")
        return first


def _polynomial_form(tower: Tower, body: Term) -> Term:
    value = tower.element(body)
    ring = tower.ring
    constant, factors = ring.factors(value.below)
    return ring.term_of(value.above) * mul(*(ring.term_of(f) ** -n for f, n in factors)) / constant


def _poles_inside(term: Term) -> list[Term]:
    return conditions_of(*(part for part in subterms(term) if part.op not in BINDERS))


def _is_meromorphic(term: Term) -> bool:
    def allowed(part: Term) -> bool:
        if part.op == "integral":
            bound = part.args[0]
            finite = not any(map(infinite_sign, part.args[2:]))
            return finite and not any(bound in c.free for c in _poles_inside(part.args[1]))
        whole_power = part.op == "pow" and part.args[1].op == "num" and part.args[1].integer
        return (
            not part.free
            or whole_power
            or (part.op in _MEROMORPHIC and not (part.op == "sym" and part.integer))
        )

    return all(map(allowed, subterms(term)))


def prove(goal: Goal) -> Proof | None:
    if not contains(goal.statement, "special", *BINDERS):
        return None
    if (case := goal.algebra(lambda tower: tower.signs.theory.solved_symbol())) is not None:
        raise Split(case)
    if goal.statement.op == "eq" and (proof := _without_expanding(goal)):
        return proof
    expansion = Expansion(goal)
    statement = expansion.of(goal.statement)
    if statement is goal.statement:
        if expansion.cases is not None:
            raise expansion.cases
        return None
    needed = Domain.of(*(c for factor in expansion.nonzero for c in nonzero(factor))).facts
    doubtful = [condition for condition in needed if not goal.lemma(condition)]
    step = "; ".join(expansion.steps[:3]) or "The special functions are written out"
    if doubtful and (proof := _by_continuity(goal, doubtful)):
        where = " and ".join(map(brief, doubtful))
        return Proof.by(
            "closed forms", f"Suppose that {where}; continuity covers the rest.", [proof]
        )
    if doubtful:
        if not doubtful[0].args:
            return None
        raise split_on(doubtful[0], doubtful[0].args[0])
    proof = goal.prove(statement, goal.domain.assuming(*needed))
    return proof and Proof.by("closed forms", f"{step}.", [proof])


def _without_expanding(goal: Goal) -> Proof | None:
    try:
        same = goal.algebra(lambda tower: tower.is_zero(tower.element(goal.gap)))
    except (OutOfReach, Split):
        return None
    return (
        Proof.by("exact algebra", f"{brief(goal.statement)}: the sides have one normal form.")
        if same
        else None
    )


def _by_continuity(goal: Goal, conditions: list[Term]) -> Proof | None:
    """An identity between meromorphic functions extends over the zeros of another such function."""
    if goal.statement.op != "eq" or not _is_meromorphic(goal.statement):
        return None
    if not all(c.args and _is_meromorphic(c.args[0]) for c in conditions):
        return None
    # Only open conditions are kept, so every point of the domain is a limit of generic ones.
    around = [
        f
        for f in goal.domain.facts
        if f.op == "lt" and all(s.real and _is_meromorphic(s) for s in f.args) and f.total
    ]
    generic = Domain.of(
        *around, *conditions_of(goal.statement), *conditions_of(*conditions), *conditions
    )
    sampler = Sampler(generic, goal.symbols)
    if not any(map(sampler.admits, sampler.generic_points(1))):
        return None
    return goal.prove(goal.statement, generic)
