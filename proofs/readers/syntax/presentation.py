"""A closed form as an author would print it. Each candidate is the same function."""

from collections import defaultdict
from typing import Any

import sympy

from proofs.readers.syntax.print_order import variable_of
from symbolic.algebra.field import FunctionField
from symbolic.walker import subexpressions

_MOST_PARTS = 600


def presented(value: Any) -> Any:
    """Factored, with like terms gathered and no fraction inside another, where that is shorter."""
    if isinstance(value, sympy.MatrixBase):
        return value.applyfunc(presented)
    if not value.args or len(subexpressions([value])) > _MOST_PARTS:
        return value
    if value.atoms(sympy.Float, sympy.RootSum, sympy.Integral, sympy.Sum, sympy.Limit):
        return value
    if value.is_Relational:
        return _relation(value)
    if value.is_Pow and value.exp.is_Rational and not value.exp.is_Integer:
        return sympy.factor_terms(presented(value.base)) ** value.exp
    if not (value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer)):
        return value.func(*map(presented, value.args))
    # Inside functions and roots first. They are then set aside, so that nothing takes them apart.
    atoms = {atom: presented(atom) for atom in _atoms(value)}
    value = value.xreplace(atoms)
    aside = {atom: sympy.Dummy() for atom in sympy.ordered(_atoms(value)) if _is_carrier(atom)}
    back = {dummy: atom for atom, dummy in aside.items()}
    plain = value.xreplace(aside)
    outer = [x for x, atom in back.items() if isinstance(atom, sympy.Piecewise | sympy.Heaviside)]
    growth = [x for x, atom in back.items() if isinstance(atom, sympy.exp | sympy.Pow)]
    layers = [x for x in (outer, growth, [x for x in back if x not in outer + growth]) if x]
    forms = [_gathered(plain, layers), _factored(plain), plain]
    forms += [sympy.radsimp(value).expand()] if value.is_number else []
    best = min((_with_joined_powers(form.xreplace(back)) for form in forms), key=_length)
    divisors = {term.as_coeff_Mul()[0].q for term in sympy.Add.make_args(best)}
    return (
        sympy.factor_terms(best) if len(divisors) == 1 and max(divisors) > 1 and not aside else best
    )


def _relation(relation: sympy.Rel) -> sympy.Basic:
    """Without positive factors or minus signs, and with its symbols on the left."""
    if not relation.has(sympy.re, sympy.im, sympy.Abs):
        gap = relation.lhs - relation.rhs
        above, below = sympy.fraction(sympy.together(gap))
        if isinstance(relation, sympy.Ne | sympy.Eq):
            gap = above
        elif above.is_number and relation.rel_op in ("<", ">"):
            gap = above * below
        factors = sympy.Mul.make_args(sympy.factor_terms(gap))
        gap = sympy.Mul(*(x for x in factors if not x.is_positive))
        right, left = sympy.sift(
            sympy.Add.make_args(gap), lambda x: x.could_extract_minus_sign(), True
        )
        if not (left and right) and gap.is_Add:
            # A lone number changes sides.
            constant, rest = gap.as_coeff_Add()
            left, right = ([rest], [constant]) if left else ([constant], [rest])
        relation = relation.func(presented(sympy.Add(*left)), presented(-sympy.Add(*right)))
    if not relation.is_Relational:
        return relation
    backwards = relation.lhs.is_number or relation.rhs.has(sympy.re, sympy.Abs)
    return relation.reversed if backwards else relation


def _atoms(value: sympy.Expr) -> set[sympy.Expr]:
    if value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer):
        return set().union(*map(_atoms, value.args))
    return {value} if value.args else set()


def _is_carrier(atom: sympy.Expr) -> bool:
    return bool(atom.free_symbols) and not (atom.is_Pow and atom.exp.is_Rational)


def _with_joined_powers(value: sympy.Expr) -> sympy.Expr:
    def joined(product: sympy.Expr) -> sympy.Expr:
        powers, rest = sympy.sift(product.args, lambda x: isinstance(x, sympy.exp), binary=True)
        if len(powers) < 2:
            return sympy.powsimp(product, combine="exp")
        return sympy.Mul(*rest, sympy.exp(presented(sympy.Add(*(x.exp for x in powers)))))

    return value.replace(lambda part: part.is_Mul, joined)


def _factored(value: sympy.Expr) -> sympy.Expr:
    field = FunctionField([value])
    whole = field.expression(field.element(value))
    coefficient, product = whole.as_coeff_Mul()
    factors = []
    for base, power in (factor.as_base_exp() for factor in sympy.Mul.make_args(product)):
        base = _by_powers(base) if base.is_Add else base
        flipped = base.is_Add and power.is_Integer and _looks_negative(base)
        coefficient *= (-1) ** power if flipped else 1
        factors.append((-base if flipped else base) ** power)
    sums = [k for k, x in enumerate(factors) if x.is_Add and _is_mixed(x) and not variable_of(x)]
    if coefficient < 0 and sums:
        coefficient, factors[sums[0]] = -coefficient, -factors[sums[0]]
    return sympy.Mul(coefficient, *factors)


def _is_mixed(total: sympy.Expr) -> bool:
    return len({term.could_extract_minus_sign() for term in total.args}) == 2


def _looks_negative(total: sympy.Expr) -> bool:
    if x := variable_of(total):
        return sympy.LC(total, x).could_extract_minus_sign()
    return bool(total.is_negative)


def _by_powers(total: sympy.Expr) -> sympy.Expr:
    if (x := variable_of(total)) is None:
        return total
    return sympy.Add(*(presented(c) * x**k for (k,), c in sympy.Poly(total, x).terms()))


def _gathered(value: sympy.Expr, layers: list[list[sympy.Symbol]]) -> sympy.Expr:
    """By the products of the first layer's symbols, and within those by the next layer's."""
    if not layers:
        return _factored(value)
    groups = defaultdict(list)
    for term in sympy.Add.make_args(_spread(value, layers[0])):
        coefficient, carrier = term.as_independent(*layers[0], as_Add=False)
        groups[carrier].append(coefficient)
    total = sympy.Add(
        *(_times(_gathered(sympy.Add(*parts), layers[1:]), x) for x, parts in groups.items())
    )
    return min(sympy.factor_terms(total), total, _factored(value), key=_length)


def _times(coefficient: sympy.Expr, carrier: sympy.Expr) -> sympy.Expr:
    terms = sympy.Add.make_args(coefficient)
    sign = -1 if all(term.could_extract_minus_sign() for term in terms) else 1
    return sympy.Mul(sign, sign * coefficient, carrier)


def _spread(value: sympy.Expr, symbols: list[sympy.Symbol]) -> sympy.Expr:
    """Multiplied out only as far as these symbols go."""
    if not value.has(*symbols) or not (value.is_Add or value.is_Mul):
        return value
    if value.is_Add:
        return sympy.Add(*(_spread(term, symbols) for term in value.args))
    terms = [sympy.S.One]
    for factor in (_spread(factor, symbols) for factor in value.args):
        parts = sympy.Add.make_args(factor) if factor.has(*symbols) else (factor,)
        terms = [a * b for a in terms for b in parts]
    return sympy.Add(*terms)


def _is_fraction(term: sympy.Expr) -> bool:
    parts = sympy.Mul.make_args(term)
    return any((x.is_Pow and x.exp.is_negative) or (x.is_Rational and x.q > 1) for x in parts)


def _length(value: sympy.Expr) -> int:
    """About the signs in print, and more for nested fractions and for powers of s left apart."""
    if not value.args:
        return len(str(abs(value))) if value.is_Rational else 1
    length = sum(map(_length, value.args)) + (len(value.args) if value.is_Add else 0)
    if value.is_Pow and value.exp.is_negative and value.base.is_Add:
        length += 20 * sum(map(_is_fraction, value.base.args))
    if value.is_Add and (x := variable_of(value)):
        powers = [sympy.degree(term, x) for term in value.args if term.has(x)]
        length += 10 * (len(powers) - len(set(powers)))
    if value.is_Mul and _is_fraction(value):
        length += 4 * sum(_is_fraction(term) for x in value.args if x.is_Add for term in x.args)
    return length + 2 * (not (value.is_Mul or value.is_Add or value.is_Pow))
