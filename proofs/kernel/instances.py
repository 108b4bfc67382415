"""A statement about all sizes and all functions, at one choice of sizes and of formulas."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from math import factorial
from typing import NamedTuple

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative, derivative_where_defined
from proofs.kernel.domain import Domain
from proofs.kernel.logic import ORDERINGS, TRUE, both, choose, equal, for_all, gap_of, given
from proofs.kernel.matrices import Matrix, from_blocks, is_stable
from proofs.kernel.obligations import EXISTENCE, conditions_of, may_not_exist
from proofs.kernel.regularity import is_smooth
from proofs.kernel.rewriting import fresh, rebuild, substitute
from proofs.kernel.ring import atoms_of
from proofs.kernel.term import (
    ONE,
    ZERO,
    Operator,
    Smooth,
    Term,
    add,
    is_whole_number,
    make,
    mul,
    number,
    subterms,
    symbol,
)
from proofs.kernel.transforms import signal_under, transform

_LONGEST_WRITTEN_OUT = 60
_HIGHEST_DEGREE = 12


def placeholder(position: int) -> Term:
    """An argument of a function's formula. A vector takes one for each entry."""
    return symbol(f"argument {position}", "real", "placeholder")


class Rule(NamedTuple):
    """Explicit dynamics: the `lead` derivative or shift of a function is `value`, on a range."""

    variable: Term
    within: Term
    lead: Term
    value: Term
    fact: Term

    @staticmethod
    def of(fact: Term, lead: Term) -> "Rule":
        """An assumed equation, solved for a function's value that it holds linearly."""
        (t, body), within = fact.args, TRUE
        if body.op is ops.CHOICE and body.args[2] is TRUE:
            within, body, _ = body.args
        if fact.op is ops.FOR_ALL and body.op in mt.EQUATIONS and lead.op is ops.VALUE_OF:
            if lead in body.args:
                return Rule(t, within, lead, body.args[body.args[0] is lead], fact)
            if not lead.sort.shape and body.op is ops.EQUAL:
                y = fresh(symbol("y"), fact)
                gap = substitute(gap_of(body), {lead: y})
                slope = derivative(gap, y, anywhere=True)
                if y not in slope.free and is_smooth(gap, Smooth.ENTIRE, y):
                    return Rule(t, within, lead, -substitute(gap, {y: ZERO}) / slope, fact)
        raise OutOfReach("the dynamics are not explicit")


def lead_of(application: Term, t: Term) -> int | None:
    """The order of a derivative at t, or the shift of an index from an integer t."""
    _, at, *others = application.args
    shift = ZERO if at is t else at.args[-1] if at.op is ops.ADD and at.args[:-1] == (t,) else at
    if others or not is_whole_number(shift) or shift is at:
        return None
    order, steps = application.data[0], int(shift.data.p)
    return (None if order else steps) if t.integer else (None if steps else order)


def are_explicit(rules: Sequence[Rule]) -> bool:
    """Whether each rule gives its lead by lower ones, and by the leads of earlier rules."""
    leads = {r.lead.args[0]: (lead_of(r.lead, r.variable), k) for k, r in enumerate(rules)}
    if len(leads) < len(rules) or len({rule.variable.integer for rule in rules}) > 1:
        return False
    for position, (t, _, lead, value, _) in enumerate(rules):
        if lead.args[0].data.structure or lead.args[0].integer or not value.real:
            return False
        for part in (p for p in subterms(value, lead) if p.op is ops.VALUE_OF):
            if part.args[0] in leads:
                (highest, place), found = leads[part.args[0]], lead_of(part, t)
                if found is None or highest is None or (found, place) > (highest, position):
                    return False
        if lead in subterms(value):
            return False
    return True


_OF_MATRICES: dict[Operator, Callable[..., Matrix | Term]] = {
    mt.SUM: lambda *parts: reduce(Matrix.__add__, parts),
    mt.PRODUCT: lambda *parts: reduce(Matrix.__matmul__, parts),
    mt.SCALED: Matrix.kron,
    mt.KRON: Matrix.kron,
    mt.TRANSPOSE: Matrix.transposed,
    mt.VEC: Matrix.vec,
    mt.TRACE: Matrix.trace,
    mt.DET: Matrix.determinant,
    mt.INVERSE: Matrix.inverse,
    mt.EXPM: Matrix.exponential,
    mt.NORM: Matrix.norm,
    mt.GAIN: Matrix.gain,
    mt.NORM_1: Matrix.norm_1,
    mt.NORM_INF: lambda matrix: matrix.transposed().norm_1(),
    mt.LAMBDA_MAX: Matrix.lambda_max,
    mt.LAMBDA_MIN: lambda matrix: -matrix.map(Term.__neg__).lambda_max(),
    mt.SAME: lambda left, right: both(*map(equal, left, right)),
    mt.DEFINITE: lambda matrix: matrix.is_definite(True),
    mt.SEMIDEFINITE: lambda matrix: matrix.is_definite(False),
    mt.HURWITZ: is_stable,
    mt.SCHUR_STABLE: lambda matrix: is_stable(matrix, discrete=True),
}


def of_matrices(op: Operator, *matrices: Matrix) -> Matrix | Term:
    """An operator on matrices of any size, applied to written-out ones."""
    return _OF_MATRICES[op](*matrices)


class Instance:
    """Matrices get unknown entries, and each function unknown coefficients for its `basis`.

    A function with a rule is instead a table: of its values from the start of a recurrence, or of
    its derivatives at one moment, near which its differential equation has a solution.
    """

    def __init__(
        self,
        integers: Mapping[Term, int],
        bases: Mapping[Term, Sequence[Term]],
        rules: Sequence[Rule] = (),
    ) -> None:
        self.integers, self.bases = dict(integers), dict(bases)
        self.rules = {rule.lead.args[0]: rule for rule in rules}
        whole = all(n.op is ops.SYMBOL and n.integer for n in integers)
        if not whole or not are_explicit(rules) or any(r != Rule.of(r.fact, r.lead) for r in rules):
            raise OutOfReach("this is no instance")
        #: The unknown matrices that stand for each symbol, and the tables by their entries.
        self.unknowns: dict[Term, list[Matrix]] = {}
        self.tables: dict[Term, Matrix] = {}
        self.moment: Term | None = None
        self._done = {n: _cell(number(value)) for n, value in integers.items()}
        self._bound: list[Term] = []

    def domain(self, domain: Domain) -> Domain:
        """Call this last: the dynamics must be smooth at the moment of which the rest speaks."""
        ruled = {rule.fact for rule in self.rules.values()}
        facts = [self.term(fact) for fact in domain.facts if fact not in ruled]
        for t, within, _, value, _ in self.rules.values():
            if self.moment is not None:
                needed = (within, *conditions_of(derivative_where_defined(value, t)))
                facts += [self.term(substitute(c, {t: self.moment})) for c in needed]
        return Domain.of(*facts)

    def term(self, term: Term) -> Term:
        ((found,),) = self.matrix(term).rows
        return found

    def matrix(self, term: Term) -> Matrix:
        if term not in self._done:
            found = self._compute(term) if term.free or not term.plain else term
            self._done[term] = found if isinstance(found, Matrix) else _cell(found)
        return self._done[term]

    def _whole(self, term: Term, least: int = 1) -> int:
        found = self.term(term)
        if not is_whole_number(found) or not least <= found.data <= _LONGEST_WRITTEN_OUT:
            raise OutOfReach(f"{term!r} is no small whole number")
        return int(found.data.p)

    def _unknown(self, owner: Term, name: str) -> Matrix:
        height, width = map(self._whole, owner.sort.shape or (ONE, ONE))
        # Of an owner whose name is taken, the origin tells the entries apart.
        origin = f"entry of {owner.data.origin or 'a declared name'}"
        found = Matrix.of_unknowns(
            height,
            width,
            owner.data.structure,
            lambda at: symbol(name + at, owner.data.kind, origin),
        )
        self.unknowns.setdefault(owner, []).append(found)
        return found

    def _compute(self, term: Term) -> Matrix | Term:
        op, args = term.op, term.args
        if op.binds:
            return self._binder(term)
        match op:
            case ops.SYMBOL:
                return self._unknown(term, term.name) if term.sort.shape else term
            case ops.VALUE_OF:
                return self._ruled(term) if args[0] in self.rules else self._by_formula(term)
            case ops.LAPLACE | ops.Z_TRANSFORM if args[0] not in self.rules:
                t, signal = signal_under(term)
                return self.matrix(signal).map(lambda x: transform(t, x, self.term(args[3])))
            case mt.IDENTITY:
                return Matrix.identity(self._whole(args[0]))
            case mt.ZEROS:
                return Matrix.build(self._whole(args[0]), self._whole(args[1]), lambda i, j: ZERO)
            case mt.INJECTION:
                sizes = list(map(self._whole, args))
                start = sum(sizes[: term.data])
                columns = range(start, start + sizes[term.data])
                return Matrix.identity(sum(sizes)).part(range(sum(sizes)), columns)
            case mt.BLOCKS:
                return from_blocks([list(map(self.matrix, row)) for row in mt.grid(term)])
            case mt.POWER:
                base = self.matrix(args[0])
                power = base.power(self._whole(args[1], -_LONGEST_WRITTEN_OUT))
                return power.map(lambda entry: given(entry, *conditions_of(*base)))
            case ops.GIVEN:
                return self.matrix(args[0]).map(lambda x: rebuild(term, [x, self.term(args[1])]))
            case ops.CHOICE:
                when = choose(self.term(args[0]), ONE, ZERO)
                if not when.args:
                    return self.matrix(args[1 if when is ONE else 2])
                then, other = map(self.matrix, args[1:])
                pick = lambda i, j: choose(when.args[0], then.rows[i][j], other.rows[i][j])  # noqa: E731
                return Matrix.build(*then.shape, pick)
            case _ if op in EXISTENCE:
                parts = self.matrix(args[0])
                return both(*(op(x) if x.op.binds else both(*conditions_of(x)) for x in parts))
        if op.plain:
            return rebuild(term, list(map(self.term, args)))
        if op not in _OF_MATRICES:
            raise OutOfReach(f"{op} has no value")
        return _OF_MATRICES[op](*map(self.matrix, args))

    def _binder(self, term: Term) -> Matrix | Term:
        (variable, body, *limits), op = term.args, term.op
        ends = list(map(self.term, limits))
        if op in (ops.SUM, ops.PRODUCT) and all(map(is_whole_number, ends)):
            count = self._whole(limits[1] - limits[0] + 1, 0)
            parts = [self.matrix(substitute(body, {variable: ends[0] + k})) for k in range(count)]
            if op is ops.PRODUCT:
                return mul(*(entry for part in parts for entry in part))
            return reduce(Matrix.__add__, parts, self.matrix(mt.zero_like(body)))
        if op is ops.PRODUCT or not variable.data.origin:
            raise OutOfReach(f"this {op} has no value")
        self._bound.append(variable)
        try:
            inside, variables = self.matrix(body), self.matrix(variable)
        finally:
            self._bound.pop()
        if op is ops.FOR_ALL:
            return reduce(lambda whole, x: for_all(x, whole), variables, inside.rows[0][0])
        return inside.map(lambda entry: _integrated(op(variable, entry, *ends)))

    def formula(self, function: Term) -> Matrix:
        """In terms of the placeholders."""
        basis = self.bases[function]
        if function not in self.unknowns:
            for k, shape in enumerate(basis):
                regular = all(Domain().encloser.truth(c) for c in conditions_of(shape))
                if not (
                    regular and shape.real and shape.plain and is_smooth(shape, Smooth.MEROMORPHIC)
                ):
                    raise OutOfReach("a formula is not smooth")
                if (
                    function.integer
                    and not substitute(shape, dict.fromkeys(shape.free, _WHOLE)).integer
                ):
                    raise OutOfReach("a formula is not whole")
                self._unknown(function, f"{function.name}#{k}")
        pairs = zip(self.unknowns[function], basis, strict=True)
        return reduce(Matrix.__add__, (factor.map(shape.__mul__) for factor, shape in pairs))

    def _by_formula(self, term: Term) -> Matrix:
        function, *args = term.args
        found = self.formula(function)
        values: dict[Term, Term] = {}
        for arg, order in zip(args, term.data, strict=True):
            for entry in self.matrix(arg):
                values[x := placeholder(len(values))] = entry
                for _ in range(order):
                    found = found.map(partial(derivative, variable=x))
        if not {s for shape in self.bases[function] for s in shape.free} <= values.keys():
            raise OutOfReach("a formula has too many arguments")
        needed = conditions_of(*values.values())
        return found.map(lambda entry: given(substitute(entry, values), *needed))

    def _ruled(self, term: Term) -> Matrix:
        (function, at), (order,) = term.args, term.data
        t, within, lead, value, _ = self.rules[function]
        shift, at = lead_of(lead, t) or 0, self.term(at)
        if t.integer:
            start = within.args[0] if within.op in ORDERINGS and within.args[1] is t else None
            if not (is_whole_number(at) and (start or within is TRUE)) or order:
                raise OutOfReach("the recurrence does not reach this index")
            index = at - shift
            first = self._whole(start or ZERO, -_LONGEST_WRITTEN_OUT) + (within.op is ops.LESS)
            if index.data >= first:
                return self.matrix(substitute(value, {t: index}))
            if start is None and at.data < 0:
                raise OutOfReach("the recurrence does not reach this index")
        else:
            if shift and self._is_another_moment(at):
                raise OutOfReach("the solution is known at one moment only")
            value = given(value, within)
            for _ in range(order - lead.data[0]):
                value = derivative_where_defined(value, t)
            if order >= lead.data[0]:
                return self.matrix(substitute(value, {t: at}))
        entry = make(ops.VALUE_OF, function, at, data=term.data)
        if entry not in self.tables:
            self.tables[entry] = self._unknown(function, repr(entry))
        return self.tables[entry]

    def _is_another_moment(self, at: Term) -> bool:
        self.moment = self.moment or at
        return at is not self.moment or not at.free.isdisjoint(self._bound)


def _integrated(binder: Term) -> Term:
    """The integral of a polynomial, worked out, so that it is evaluated exactly."""
    variable, body, lower, upper = binder.args
    moving = [atom for atom in atoms_of(body) if variable in atom.free]
    if binder.op is not ops.INTEGRAL or may_not_exist(binder) or moving not in ([], [variable]):
        return binder
    parts, rest = [], body
    for k in range(1, _HIGHEST_DEGREE):
        parts.append(substitute(rest, {variable: ZERO}) * (upper**k - lower**k) / factorial(k))
        if variable not in rest.free:
            return given(add(*parts), *conditions_of(binder))
        rest = derivative(rest, variable)
    return binder


_WHOLE = symbol("k", "integer", "placeholder")


def _cell(term: Term) -> Matrix:
    return Matrix(((term,),))
