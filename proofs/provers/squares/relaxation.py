"""A goal in polynomials. Roots and functions become variables, with facts that tie them down."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from numeric.squares.positivity import Positivity
from numeric.squares.program import Polynomial, terms_of
from numeric.squares.regions import Region, degree_of, normalised, polynomial_ring
from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.certificates.logic import parts_of
from proofs.kernel.certificates.positivity import Gram, Positivstellensatz, where_defined
from proofs.kernel.logic import COMPARISONS, ORDERINGS, at_most, equal, gap_of, less, unequal
from proofs.kernel.ring import atoms_of, rational_function
from proofs.kernel.term import ZERO, Term, add, mul, number
from proofs.provers.goal import Goal
from proofs.provers.squares.atoms import is_algebraic, is_root

_MOST_VARIABLES, _MOST_TERMS, _MOST_FIRM = 24, 3_000, 24
_SECTORS = ("tanh", "atan", "asinh")


def assumptions(goal: Goal) -> list[Term]:
    """The comparisons of the domain that bear on the goal, and bring no function of their own."""
    facts = [p for fact in goal.domain.facts for p, _ in parts_of(fact) or [(fact, ())]
             if fact.op in COMPARISONS]  # fmt: skip
    own = set(atoms_of(goal.gap))
    facts = [
        fact
        for fact in facts
        if fact.plain and all(a in own or is_algebraic(a) for a in atoms_of(*fact.args))
        if all(symbol.real for symbol in fact.free)
    ]
    symbols = goal.statement.free
    for _ in facts:
        symbols = symbols.union(*(fact.free for fact in facts if fact.free & symbols))
    return [fact for fact in facts if fact.free & symbols]


def _ties(atom: Term, goal: Goal, others: Sequence[Term]) -> Iterator[Term]:
    """What is known of a function's value. The kernel asks for a proof of each one that is used."""
    inner = atom.args[0] if atom.args else ZERO
    if is_root(atom):
        power = atom.args[1].data
        yield from (equal(atom ** int(power.q), inner ** int(power.p)), at_most(ZERO, atom))
    elif atom.op is ops.ABS:
        yield from (equal(atom**2, inner**2), at_most(ZERO, atom))
    elif atom.op is ops.SIN and ops.COS(inner) in others:
        yield equal(atom**2 + ops.COS(inner) ** 2, number(1))
    elif atom.op is not ops.SYMBOL and not (atom.op is ops.COS and ops.SIN(inner) in others):
        span = goal.domain.encloser.interval(atom)
        lower, upper = span.ends() if span else (None, None)
        if lower is not None and abs(lower) < 10**6:
            yield at_most(number(fmpq((lower * 1000).floor(), 1000)), atom)
        if upper is not None and abs(upper) < 10**6:
            yield at_most(atom, number(fmpq((upper * 1000).ceil(), 1000)))
    if atom.op is ops.SIN:
        yield at_most(atom**2, inner**2)
    elif atom.op.name in _SECTORS:
        yield at_most(atom**2, atom * inner)


@dataclass(frozen=True)
class Variables:
    """What the variables of a polynomial ring stand for."""

    terms: tuple[Term, ...]

    def fraction(self, term: Term) -> tuple[Polynomial, Polynomial]:
        (value,) = rational_function(term)
        if len(value.above) + len(value.below) > _MOST_TERMS:
            raise OutOfReach("the polynomials are too large for sums of squares")
        ring = polynomial_ring(len(self.terms))
        images = [ring.constant(0)] * value.ring.capacity
        for generator in value.generators:
            if generator.term not in self.terms:
                raise OutOfReach("sums of squares are for real terms")
            images[value.ring.position(generator)] = ring.gen(self.terms.index(generator.term))
        return value.above.compose(*images, ctx=ring), value.below.compose(*images, ctx=ring)

    def term(self, polynomial: Polynomial) -> Term:
        return add(
            *(
                mul(number(value), *(t**k for t, k in zip(self.terms, powers, strict=True) if k))
                for powers, value in terms_of(polynomial).items()
            )
        )

    def grams(self, found: Positivity) -> list[Gram]:
        return [
            Gram(
                tuple(map(self.term, block.factors)),
                tuple(map(self.term, block.bases)),
                tuple(map(tuple, block.gram.tolist())),
            )
            for block in found.blocks
        ]

    def multiples(self, found: Positivity) -> list[tuple[Term, Term]]:
        return [(self.term(part), self.term(zero)) for part, zero in found.multiples if part]

    def cleared(self, term: Term, goal: Goal) -> tuple[Polynomial, list[Polynomial]]:
        """A polynomial, which is the term times some that are positive where it is defined."""
        above, below = self.fraction(term)
        domain, (constant, factors) = where_defined(goal.statement, goal.domain), below.factor()
        above, positive = above / constant, []
        for factor, count in factors:
            written = self.term(factor)
            signs = (s for s in (1, -1) if goal.lemma(at_most(ZERO, s * written), domain))
            if count % 2 and (sign := next(signs, 0)):
                above *= sign
                positive.append(sign * factor**count)
            else:
                above *= factor ** (count % 2)
                positive.append(factor ** (count + count % 2))
        return above, positive

    def factored(self, polynomial: Polynomial) -> Term:
        constant, factors = polynomial.factor()
        return mul(number(constant), *(self.term(f) ** int(count) for f, count in factors))

    def region(self, facts: Sequence[Term], goal: Goal) -> Region:
        sides: dict[bool, list[Polynomial]] = {True: [], False: []}
        for fact in facts:
            is_order = fact.op in ORDERINGS
            side = self.cleared(gap_of(fact), goal) if is_order else self.fraction(gap_of(fact))
            part = normalised(side[0])
            part = part if is_order or not part else part / part.leading_coefficient()
            if degree_of(part) > 0 and part not in sides[is_order]:
                sides[is_order].append(part)
        return Region(polynomial_ring(len(self.terms)), sides[True], sides[False]).tidied()


def relaxed(goal: Goal, form: Term) -> tuple[Variables, Region]:
    facts = assumptions(goal)
    atoms = atoms_of(form, *map(gap_of, facts))
    for atom in atoms:
        ties = list(_ties(atom, goal, atoms))
        facts += ties
        atoms += [new for new in atoms_of(*map(gap_of, ties)) if new not in atoms]
        if len(atoms) > _MOST_VARIABLES or not goal.trial.is_real(atom):
            raise OutOfReach("sums of squares are for a few real terms")
    variables = Variables(tuple(sorted(atoms, key=lambda atom: (-atom.depth, repr(atom)))))
    return variables, variables.region(facts, goal)


def certificate(
    goal: Goal,
    form: Term,
    denominators: Sequence[Term],
    grams: Sequence[Gram],
    multiples: Sequence[tuple[Term, Term]],
) -> Positivstellensatz:
    """For a strict inequality, it names one part that is evidently positive, or the simplest."""
    places = [(k, j) for k, gram in enumerate(grams) for j in range(len(gram.bases))]
    truth = goal.domain.encloser.truth

    def is_firm(k: int, j: int) -> bool:
        signs = (less(ZERO, factor) for factor in grams[k].factors)
        return all(map(truth, (unequal(grams[k].bases[j], ZERO), *signs)))

    def length(k: int, j: int) -> int:
        return len(repr(grams[k].bases[j])) + 5 * len(grams[k].factors)

    firm = []
    if goal.statement.op is ops.LESS:
        firm = [place for place in places if is_firm(*place)][:1]
        firm = firm or sorted(places, key=lambda place: length(*place))[:_MOST_FIRM]
    varying = [term for term in denominators if term is not number(1)]
    return Positivstellensatz(form, varying, grams, multiples, firm)
