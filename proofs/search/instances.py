"""Small matrices and simple functions that meet a claim's assumptions exactly."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count, permutations, product
from random import Random

from flint import fmpq, fmpq_mat

from numeric.intervals import WHOLE_LINE
from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.domain import Domain
from proofs.kernel.instances import Instance, Rule, are_explicit, lead_of, placeholder
from proofs.kernel.logic import TRUE, both, conjuncts, gap_of
from proofs.kernel.matrices import Matrix
from proofs.kernel.points import apparent_truth_at, truth_at
from proofs.kernel.rewriting import substitute
from proofs.kernel.term import IMAGINARY, ONE, ZERO, Term, number, subterms, symbols_of
from proofs.search.linear_parts import with_equations_met
from proofs.search.sampling import Recipe, Sampler, random_recipe
from symbolic.errors import InputError

Point = dict[Term, Term]

# Repeated over the sizes, so that some differ and some agree.
SIZE_PATTERNS = ((1,), (2,), (2, 1), (1, 2), (2, 3), (3, 2), (3,), (4,))
_COSTLIEST_GLANCE = 10_000
_POOLS = [
    [fmpq(x) for x in text.split()]
    for text in (
        "0 1 1 -1",
        "0 1 -1 2 -2",
        "1 -1 2 -2 3 -3 1/2 -1/2",
        "0 1/2 -1/2 1/3 -1/4 1/5",
        "0 0 0 1 -1",
        "1 -1 5 -7 10 1/10 -1/8 0",
    )
]
_PROBES = [
    *map(fmpq, (0, 1, -1, 2, 3, -2, 5, 4, -7)),
    *map(fmpq, ("1/2", "-1/3", "3/2", "1/10", 40, -40, 9999, -9999)),
]


@dataclass(frozen=True, eq=False)
class Trial:
    """An instance, with the statement and the facts as they are in it."""

    instance: Instance
    statement: Term
    domain: Domain

    @cached_property
    def screen(self) -> Term:
        """The facts, with what is said of all values said of a few."""
        return both(*(probe for fact in self.domain.facts for probe in _probes(fact, _PROBES)))

    @cached_property
    def equations(self) -> list[list[Term]]:
        """What has to vanish, fact by fact. An exponential is independent of its argument."""
        found = []
        for fact in self.domain.facts:
            probes = (c for p in _probes(fact, _PROBES[:9], free_growth=True) for c in conjuncts(p))
            found.append([gap_of(c) for c in probes if c.op is ops.EQUAL])
        return list(filter(None, found))

    @cached_property
    def cost(self) -> int:
        parts = subterms(self.statement, self.screen)
        return 200 + sum({ops.INTEGRAL: 40_000, ops.COMPUTED: 100}.get(p.op, 5) for p in parts)

    def admits(self, point: Point) -> bool:
        found = truth_at(self.screen, point, (128,))
        return apparent_truth_at(self.screen, point, 256) is True if found is None else found


def _probes(fact: Term, values: Sequence[fmpq], *, free_growth: bool = False) -> Iterator[Term]:
    variables = []
    while fact.op is ops.FOR_ALL:
        variables.append(fact.args[0])
        fact = fact.args[1]
        # An equation between formulas that holds on a range holds beyond it.
        if free_growth and fact.op is ops.CHOICE and fact.args[2] is TRUE:
            fact = fact.args[1]
    choices = [
        [x for x in values if x.q == 1 or not v.integer][: 16 // len(variables) ** 2 + 1]
        for v in variables
    ]
    for position, chosen in enumerate(product(*choices)):
        at = {variable: number(x) for variable, x in zip(variables, chosen, strict=True)}
        if free_growth:
            at |= {ops.EXP(v): number(fmpq(2 * position + 3, position + 2)) for v in variables}
        yield substitute(fact, at)


def _bases(arguments: Sequence[Term], whole: bool) -> list[tuple[Term, ...]]:
    """Formulas with unknown coefficients, simplest first."""
    xs = [placeholder(k) for k in range(len(arguments))]
    x = xs[0]
    linear = (ONE, *xs)
    quadratic = (*linear, *(a * b for k, a in enumerate(xs) for b in xs[k:]))
    found = [linear, quadratic, (ONE,), (ONE, *(a**2 for a in xs))]
    if xs[1:] or whole:
        return found
    bump = 1 / (1 + x**2)
    if arguments[0].integer:
        growth = [number(fmpq(1, 2)) ** x, number(2) ** x]
        return [
            *found,
            (growth[0],),
            (ONE, growth[0]),
            (growth[1],),
            (ONE, bump),
            (*quadratic, x**3),
        ]
    decay = ops.EXP(x) ** -1
    return [
        *found,
        (decay,),
        (ops.EXP(x),),
        (x, x * bump),
        (ONE, x * bump),
        (ONE, bump),
        (x, x * bump, x * bump**2),
        (ONE, decay),
        (x, x**3),
        (*quadratic, x**3),
    ]


def _rules(domain: Domain) -> list[Rule]:
    """The assumed dynamics, if they can be put in an order in which they are explicit."""
    rules = []
    for fact in (fact for fact in domain.facts if fact.op is ops.FOR_ALL):
        t, body = fact.args
        if body.op is ops.CHOICE:
            body = body.args[1]
        if body.op in mt.EQUATIONS:
            parts = [
                p for p in subterms(body) if p.op is ops.VALUE_OF and lead_of(p, t) is not None
            ]
            for lead in sorted(parts, key=lambda p: (-(lead_of(p, t) or 0), p is not body.args[0]))[
                :1
            ]:
                with suppress(OutOfReach):
                    rules.append(Rule.of(fact, lead))
    orders = permutations(rules) if len(rules) < 6 else [tuple(rules)]
    return next((list(order) for order in orders if are_explicit(order)), [])


class InstanceSearch:
    """`arguments` are each function's own. The terms in `shown` need a value too."""

    def __init__(
        self,
        statement: Term,
        domain: Domain,
        arguments: dict[Term, list[Term]],
        shown: Sequence[Term],
        seed: int,
    ) -> None:
        self.statement, self.domain, self.arguments, self.shown = (
            statement,
            domain,
            arguments,
            shown,
        )
        self.random = Random(seed)
        self.obstacle = ""
        self._symbols = symbols_of(statement, domain.statement, *shown)
        self._rules = _rules(domain)

    def _integers(self, turn: int) -> dict[Term, int] | None:
        integers = [s for s in self._symbols if s.integer and s.plain]
        facts = both(*(f for f in self.domain.facts if f.plain and f.free <= set(integers)))
        patterns = SIZE_PATTERNS[: 4 if self.arguments and turn % 5 else None]
        pattern = (
            patterns[turn % len(patterns)]
            if turn < 8 or turn % 2
            else (self.random.choice((1, 2, 2)),)
        )
        for attempt in range(30):
            chosen, sizes = {}, count()
            for n in integers:
                lowest, highest = self.domain.box.get(n, WHOLE_LINE).ends()
                step = self.random.choice((0, 1, 2, 2, 3, 4) if turn or attempt else (1,))
                if n.data.origin == "size" and not attempt:
                    step = pattern[next(sizes) % len(pattern)] - 1
                value = int(lowest.ceil()) + step if lowest is not None else step - (turn % 7 == 6)
                chosen[n] = value if highest is None else min(value, int(highest.floor()))
            if truth_at(facts, {n: number(value) for n, value in chosen.items()}):
                return chosen
        return None

    def trial(self, turn: int) -> Trial | None:
        if (integers := self._integers(turn)) is None:
            return None
        bases, together = {}, self.random.randrange(60) if turn > 3 else turn // 2
        for function, variables in self.arguments.items():
            sizes = (
                substitute(
                    v.sort.shape[0] * v.sort.shape[1], {n: number(k) for n, k in integers.items()}
                )
                if v.sort.shape
                else ONE
                for v in variables
            )
            flat = [
                v for v, size in zip(variables, sizes, strict=True) for _ in range(int(size.data.p))
            ]
            options = _bases(flat, function.integer)
            alike = turn < 4 or self.random.random() < 0.5
            bases[function] = (
                options[together % len(options)]
                if alike
                else self.random.choice(options[:3] * 2 + options)
            )
        for rules in [self._rules] * (bool(self._rules) and turn % 4 != 3) + [[]]:
            try:
                instance = Instance(integers, bases, rules)
                statement = instance.term(self.statement)
                trial = Trial(instance, statement, instance.domain(self.domain))
                for term in self.shown:
                    instance.matrix(term)
                return trial
            except (OutOfReach, InputError) as obstacle:
                self.obstacle = str(obstacle)
        return None

    def points(self, trial: Trial, draws: int) -> Iterator[Point]:
        """Those of so many random points that meet the assumptions."""
        unknowns = trial.instance.unknowns
        entries = {s for matrices in unknowns.values() for matrix in matrices for s in matrix.free}
        shown = (entry for term in self.shown for entry in trial.instance.matrix(term))
        scalars = [
            s
            for s in symbols_of(trial.statement, trial.domain.statement, *shown)
            if s not in entries
        ]
        facts = (f for f in trial.domain.facts if f.plain and f.free.isdisjoint(entries))
        sampler = Sampler(Domain.of(*facts), scalars)
        for draw in range(draws):
            pool = _POOLS[draw % 2] if draw < 4 else self.random.choice(_POOLS)
            point = sampler.point(self._recipes(draw))
            for owner, matrices in unknowns.items():
                for matrix in matrices:
                    own = (
                        pool
                        if draw < 6 or self.random.random() < 0.6
                        else self.random.choice(_POOLS)
                    )
                    point |= self._drawn(owner, matrix, own)
            if trial.equations:
                point = with_equations_met(trial.equations, point, self.random)
            if trial.admits(point):
                yield point

    def _recipes(self, draw: int) -> Iterator[Recipe]:
        while True:
            simple = Recipe("simple", self.random.randrange(3 + min(2 * draw, 20)))
            yield (
                simple if draw % 4 < 3 else random_recipe(self.random, ("end", "generic", "simple"))
            )

    @cached_property
    def _signs(self) -> dict[Term, bool]:
        """The symbols that are said to be definite or positive, and whether strictly."""
        found = {}
        for fact in self.domain.facts:
            while fact.op is ops.FOR_ALL:
                fact = fact.args[1]
            if fact.op in (mt.DEFINITE, mt.SEMIDEFINITE) or (
                fact.op in (ops.LESS, ops.AT_MOST) and fact.args[0] is ZERO
            ):
                owner = fact.args[-1].args[0] if fact.args[-1].op is ops.VALUE_OF else fact.args[-1]
                found[owner] = fact.op in (mt.DEFINITE, ops.LESS)
        return found

    def _drawn(self, owner: Term, matrix: Matrix, pool: list[fmpq]) -> Point:
        (height, width), choose = matrix.shape, self.random.choice
        pool = [x for x in pool if x.q == 1] if owner.integer else pool
        values = fmpq_mat(height, width, [choose(pool) for _ in range(height * width)])
        if owner in self._signs:
            values = values * values.transpose()
            for k in range(height) if self._signs[owner] and values.det() == 0 else ():
                values[k, k] += 1
        return {
            entry: number(values[i, j]) + (ZERO if entry.real else IMAGINARY * choose(pool))
            for i, row in enumerate(matrix.rows)
            for j, entry in enumerate(row)
            if entry.op is ops.SYMBOL
        }


def looks_false(statement: Term, domain: Domain, spend: Callable[[int], None]) -> bool:
    """Whether a few instances speak against it, so that a search for a proof is a waste."""
    values = (p for p in subterms(statement, domain.statement) if p.op is ops.VALUE_OF)
    arguments = {p.args[0]: list(p.args[1:]) for p in values}
    search = InstanceSearch(statement, domain, arguments, (), 0)
    for trial in filter(None, map(search.trial, (0, 1))):
        if trial.cost > _COSTLIEST_GLANCE:
            return False
        spend(1_500 + 4 * trial.cost)
        if any(truth_at(trial.statement, p, (128,)) is False for p in search.points(trial, 3)):
            return True
    return False
