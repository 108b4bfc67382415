"""The gradient of a scalar by a vector or a matrix of any size, worked out from the outside in."""

from collections.abc import Iterator

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative_where_defined
from proofs.kernel.logic import given
from proofs.kernel.obligations import conditions_of, may_not_exist
from proofs.kernel.regularity import is_smooth
from proofs.kernel.rewriting import fresh, substitute
from proofs.kernel.term import ONE, Smooth, Term, symbol


def gradient(term: Term, variable: Term) -> Term:
    """In the shape of the variable, which is a real matrix symbol with independent entries."""
    return given(_pulled(term, ONE, variable), *conditions_of(term))


def _pulled(term: Term, weight: Term, variable: Term) -> Term:
    """The gradient of trace(weight'*term), with the weight held constant."""
    if term is variable:
        return weight
    if term.op in (ops.SUM, ops.INTEGRAL) and _is_regular(term, variable):
        bound, body, *limits = term.args
        index = fresh(bound, term, weight)
        inside = _pulled(substitute(body, {bound: index}), weight, variable)
        return term.op(index, inside, *limits)
    parts = _shares(term, weight, variable) if variable in term.free else ()
    moving = [_pulled(part, share, variable) for part, share in parts if variable in part.free]
    return mt.plus(mt.zero_like(variable), *moving)


def _is_regular(binder: Term, variable: Term) -> bool:
    smooth = is_smooth(binder.args[1], Smooth.IN_REAL_VARIABLES, variable)
    fixed = all(variable not in limit.free for limit in binder.args[2:])
    return fixed and (binder.op is ops.SUM or smooth) and not may_not_exist(binder)


def _shares(term: Term, weight: Term, variable: Term) -> Iterator[tuple[Term, Term]]:
    """Parts of the term, each with the weight that falls to it."""
    op, args, flip = term.op, term.args, mt.transpose
    first = args[0]
    match op:
        case mt.SUM | ops.ADD:
            yield from ((arg, weight) for arg in args)
        case ops.GIVEN:
            yield first, weight
        case mt.TRANSPOSE:
            yield first, flip(weight)
        case mt.TRACE:
            yield first, mt.times(weight, mt.identity(mt.shape(first)[0]))
        case mt.SCALED:
            yield from ((first, mt.inner(weight, args[1])), (args[1], mt.times(first, weight)))
        case mt.PRODUCT:
            for k, arg in enumerate(args):
                before, after = (flip(mt.times(*part)) for part in (args[:k], args[k + 1 :]))
                yield arg, mt.times(mt.times(before, weight), after)
        case mt.INVERSE:
            yield first, mt.times(-ONE, flip(term), weight, flip(term))
        case mt.DET:
            yield first, mt.times(weight * term, flip(mt.INVERSE(first)))
        case mt.NORM:
            yield first, mt.times(weight / term, first)
        case ops.POWER if first.op is mt.NORM and args[1] is 2 * ONE:
            yield first.args[0], mt.times(2 * weight, first.args[0])
        case mt.BLOCKS:
            heights, widths = mt.partitions(term)
            for k, block in enumerate(args):
                rows, columns = (
                    mt.injection(heights, k // term.data),
                    mt.injection(widths, k % term.data),
                )
                yield block, mt.times(flip(rows), weight, columns)
        case _ if op.plain and not op.binds and not term.sort.shape:
            yield from _scalar_shares(term, weight, variable)
        case _:
            raise OutOfReach(f"the gradient of {term!r} is not available")


def _scalar_shares(term: Term, weight: Term, variable: Term) -> Iterator[tuple[Term, Term]]:
    """A formula in scalars that matrices make, by the chain rule."""
    stand_ins: dict[Term, Term] = {}

    def visit(part: Term) -> None:
        squared = part.op is ops.POWER and part.args[0].op is mt.NORM and part.args[1] is 2 * ONE
        if variable in part.free and (squared or not part.op.plain or part.op.binds):
            like = symbol("y", "real" if part.real else "complex")
            stand_ins.setdefault(part, fresh(like, term, *stand_ins.values()))
        elif variable in part.free:
            for arg in part.args:
                visit(arg)

    visit(term)
    if any(part.sort.noun != "scalar" for part in stand_ins):
        raise OutOfReach(f"the gradient of {term!r} is not available")
    formula, back = substitute(term, stand_ins), {y: part for part, y in stand_ins.items()}
    for part, y in stand_ins.items():
        yield part, weight * substitute(derivative_where_defined(formula, y), back)
