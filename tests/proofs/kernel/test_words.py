"""The normal form of a random matrix expression has that expression's value when written out."""

from contextlib import suppress
from random import Random

import pytest
from hypothesis import settings

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.instances import Instance, placeholder
from proofs.kernel.logic import both
from proofs.kernel.obligations import conditions_of
from proofs.kernel.points import ball_at, truth_at
from proofs.kernel.sorts import Sort
from proofs.kernel.term import ONE, ZERO, make, number, symbol, symbols_of
from proofs.kernel.words import with_algebra
from symbolic import InputError
from symbolic.precision import working_precision

n, m = (symbol(name, "integer", "size") for name in "nm")
N, k, a = symbol("N", "integer"), symbol("k", "integer", "counted"), symbol("a")
SIZES = (n, n, m, ONE)


def leaf(random, rows, columns):
    shape = mt.sort_of(rows, columns)
    if random.random() < 0.2:
        name = symbol(f"f{rows!r}{columns!r}", sort=Sort("function", shape.shape))
        return make(ops.VALUE_OF, name, random.choice((k, k + 1, N)), data=(0,))
    if rows is columns is ONE:
        return random.choice((a, -a, number(2), -ONE, k))
    structure = random.choice(("", "", "symmetric", "skew")) if rows is columns else ""
    name = f"{random.choice('AB')}{rows!r}{columns!r}{structure}"
    found = symbol(name, sort=shape, structure=structure)
    return mt.identity(rows) if rows is columns and random.random() < 0.15 else found


def expression(random, rows, columns, depth):
    def part(rows, columns):
        return expression(random, rows, columns, depth - 1 - (random.random() < 0.3))

    if depth <= 0:
        return leaf(random, rows, columns)
    p, q = random.choice(SIZES), random.choice(SIZES)

    def through_blocks():
        middle = mt.blocks([[part(x, y) for y in (p, q)] for x in (p, q)])
        middle = random.choice((mt.transpose, mt.INVERSE, lambda x: x))(middle)
        row, column = [[part(rows, p), part(rows, q)]], [[part(x, columns)] for x in (p, q)]
        return mt.times(mt.times(mt.blocks(row), middle), mt.blocks(column))

    def through_vec():
        middle = mt.kron(part(q, q), part(p, p))
        return mt.times(mt.times(mt.transpose(mt.VEC(part(p, q))), middle), mt.VEC(part(p, q)))

    options = [
        lambda: mt.plus(part(rows, columns), part(rows, columns)),
        lambda: mt.times(part(rows, p), part(p, columns)),
        lambda: mt.times(part(ONE, ONE), part(rows, columns)),
        lambda: mt.transpose(part(columns, rows)),
        lambda: ops.SUM(k, part(rows, columns), ZERO, random.choice((N, ONE))),
        through_blocks,
    ]
    if rows is columns:
        options += [
            lambda: mt.INVERSE(part(rows, rows)),
            lambda: mt.EXPM(mt.times(random.choice((a, -ONE)), leaf(random, rows, rows))),
            lambda: mt.POWER(part(rows, rows), random.choice((N, number(2), -ONE))),
        ]
    if rows is columns is ONE:
        of_square = random.choice((mt.TRACE, mt.DET))
        options += [
            lambda: of_square(part(p, p)),
            lambda: of_square(mt.kron(part(p, p), part(q, q))),
            lambda: of_square(mt.EXPM(mt.kron(mt.identity(p), leaf(random, q, q)))),
            lambda: random.choice(mt.NORMS)(part(p, q)),
            through_vec,
        ]
    return random.choice(options)()


def agrees(seed):
    """None if the expression has no value at the point that was drawn."""
    random = Random(seed)
    term = expression(random, random.choice(SIZES), random.choice(SIZES), random.choice((2, 2, 3)))
    tidy = with_algebra(lambda algebra: algebra.tidy(term))
    functions = (s for s in term.free if s.sort.noun == "function")
    sizes = {n: 2, m: random.choice((1, 2, 3)), N: 2, k: 3}
    instance = Instance(sizes, dict.fromkeys(functions, (ONE, placeholder(0))))
    written, normal = instance.matrix(term), instance.matrix(tidy)
    point = {s: number(random.randint(-3, 3)) / 2 for s in symbols_of(*written, *normal)}
    if not truth_at(both(*conditions_of(*written)), point, (256,)):
        return None
    gaps = [ball_at(x - y, point, 256) for x, y in zip(written, normal, strict=True)]
    return all(gap.is_finite() and gap.contains(0) for gap in gaps)


@pytest.mark.parametrize("batch", range(settings().max_examples // 3))
def test_a_normal_form_keeps_the_value(batch):
    found = {}
    with working_precision(256):
        for seed in range(40 * batch, 40 * (batch + 1)):
            with suppress(OutOfReach, InputError):
                found[seed] = agrees(seed)
    assert not [seed for seed, outcome in found.items() if outcome is False]
    assert sum(map(bool, found.values())) > 15
