"""Constants that have no formula, as narrow balls: roots, Riccati solutions and peak gains."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import arb, ctx, fmpq

from numeric.operators import as_ball
from numeric.rationals import exact_value
from proofs.errors import OutOfReach
from proofs.kernel.points import Evaluator
from proofs.kernel.term import IMAGINARY, Term, ball, number

_PRECISIONS, _KEPT_BITS = (1_024, 8_192), 400


def enclosed(name: str, routine: Callable[..., Any], *tables: Sequence[Sequence[Term]]) -> Any:
    """What a routine of `numeric.system_enclosures` makes of these constants, as terms.

    Balls of one name count as equal where their bounds are, so `name` must tell the calls apart.
    """
    if any(entry.free for table in tables for row in table for entry in row):
        raise OutOfReach(f"no formula was found for {name}: give numbers for its parameters")
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            value = Evaluator({}).value
            numbers = [[list(map(value, row)) for row in table] for table in tables]
            finite = all(as_ball(x).is_finite() for table in numbers for row in table for x in row)
            if finite and (found := routine(*numbers)) is not None:
                return _terms(name, found)
    raise OutOfReach(f"{name} could not be enclosed")


def _terms(name: str, found: Any) -> Any:
    if isinstance(found, list):
        return [_terms(f"{name}[{k}]", part) for k, part in enumerate(found, 1)]
    if isinstance(found, fmpq):
        return number(found)
    if not isinstance(found, arb):
        return _terms(name, found.real) + IMAGINARY * _terms(f"im({name})", found.imag)
    if not found.is_finite():
        raise OutOfReach(f"{name} could not be enclosed")
    with ctx.workprec(_KEPT_BITS):
        return ball(name, exact_value(found.lower()), exact_value(found.upper()))
