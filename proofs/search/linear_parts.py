"""Meeting equations exactly: most unknowns keep their values, and the rest are solved for."""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from flint import fmpq, fmpq_mat

from proofs.kernel import operators as ops
from proofs.kernel.points import Evaluator
from proofs.kernel.term import Term, is_whole_number, number, subterms, symbols_of

Point = dict[Term, Term]

_MAX_SOLVED_FOR = 24


@lru_cache(maxsize=64)
def _clashes(equations: tuple[Term, ...]) -> dict[Term, set[Term]]:
    """For each symbol, those together with which it does not enter linearly."""
    found: dict[Term, set[Term]] = {s: set() for s in symbols_of(*equations)}
    for part in subterms(*equations, enter_binders=False):
        if part.op in (ops.ADD, ops.SYMBOL, ops.GIVEN) or not part.free:
            continue
        groups = [arg.free for arg in part.args] if part.op is ops.MUL else [part.free] * 2
        if part.op is ops.POWER and is_whole_number(part.args[1]) and part.args[1].data == 0:
            continue
        for k, group in enumerate(groups):
            others = frozenset().union(*groups[:k], *groups[k + 1 :])
            for symbol in group & found.keys():
                found[symbol] |= others
    return found


def with_equations_met(groups: Sequence[Sequence[Term]], point: Point, random: Random) -> Point:
    """A point that is likely to make each term vanish. The caller checks that it does."""
    if random.random() < 0.6:
        return _solved(tuple(term for group in groups for term in group), point, set(), random)
    settled: set[Term] = set()
    for group in random.sample(groups, len(groups)):
        point = _solved(tuple(group), point, settled, random)
        settled.update(symbols_of(*group))
    return point


def _solved(equations: tuple[Term, ...], point: Point, settled: set[Term], random: Random) -> Point:
    clashes = _clashes(equations)
    # Whole matrices are taken together, since half of one is seldom enough.
    luck = {name: random.random() for name in dict.fromkeys(map(_owner, clashes))}
    chosen: list[Term] = []
    for symbol in sorted(clashes, key=lambda s: luck[_owner(s)] + random.random() / 100):
        free = symbol not in settled and not symbol.integer and point[symbol].op is ops.NUMBER
        if free and clashes[symbol].isdisjoint((symbol, *chosen)) and len(chosen) < _MAX_SOLVED_FOR:
            chosen.append(symbol)
    residuals = _values(equations, point)
    if residuals is None or not any(residuals):
        return point
    columns = []
    for symbol in chosen:
        moved = _values(equations, point | {symbol: point[symbol] + 1})
        if moved is None:
            return point
        columns.append([after - before for after, before in zip(moved, residuals, strict=True)])
    echelon, rank = fmpq_mat([*columns, residuals]).transpose().rref()
    point = dict(point)
    for row in echelon.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(row) if entry != 0)
        if pivot < len(chosen):
            point[chosen[pivot]] = number(point[chosen[pivot]].data - row[-1])
    return point


def _owner(symbol: Term) -> str:
    return symbol.name.partition("[")[0].partition("#")[0]


def _values(terms: Sequence[Term], point: Point) -> list[fmpq] | None:
    evaluator = Evaluator(point)
    values = [evaluator.value(term) for term in terms]
    return values if all(isinstance(value, fmpq) for value in values) else None
