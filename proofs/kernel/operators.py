"""The operator table: one record an operator, and the functions that are spelled through others."""

from collections.abc import Callable, Iterator
from typing import Any

from flint import fmpq

from numeric.operators import VALUES
from proofs.kernel.logic import AND as AND
from proofs.kernel.logic import AT_MOST as AT_MOST
from proofs.kernel.logic import CHOICE as CHOICE
from proofs.kernel.logic import EQUAL as EQUAL
from proofs.kernel.logic import FALSE, at_most, choose, either, equal, is_real, less, unequal
from proofs.kernel.logic import FOR_ALL as FOR_ALL
from proofs.kernel.logic import GIVEN as GIVEN
from proofs.kernel.logic import LESS as LESS
from proofs.kernel.logic import NOT as NOT
from proofs.kernel.logic import OR as OR
from proofs.kernel.logic import REAL as REAL
from proofs.kernel.logic import TRUTH as TRUTH
from proofs.kernel.sorts import SCALAR, Sort, SortError
from proofs.kernel.term import ADD as ADD
from proofs.kernel.term import BALL as BALL
from proofs.kernel.term import CONSTANT as CONSTANT
from proofs.kernel.term import EXP as EXP
from proofs.kernel.term import (
    IMAGINARY,
    INFINITY,
    ONE,
    PI,
    ZERO,
    Operator,
    Smooth,
    Term,
    always,
    is_nonnegative,
    make,
    never,
    number,
    of_integers,
    of_reals,
    sqrt,
)
from proofs.kernel.term import MUL as MUL
from proofs.kernel.term import NUMBER as NUMBER
from proofs.kernel.term import POWER as POWER
from proofs.kernel.term import SYMBOL as SYMBOL

#: The named functions of scalars, by their spelling.
FUNCTIONS: dict[str, Operator] = {"exp": EXP}


def _function(name: str, **facets: Any) -> Operator:
    if "defined" in facets:
        facets.setdefault("total", never)
    if facets.get("odd"):
        facets["at_zero"] = 0
    FUNCTIONS[name] = Operator(name, **facets)
    return FUNCTIONS[name]


def _stepwise(name: str, smooth: Smooth, **facets: Any) -> Operator:
    """A function with rational values at rationals, which are folded."""

    def build(*args: Term) -> Term:
        if all(arg.op is NUMBER for arg in args):
            return number(VALUES[name].at(*(arg.data for arg in args)))
        return make(FUNCTIONS[name], *args)

    return _function(name, smooth=smooth, build=build, **facets)


def nonzero(term: Term) -> Iterator[Term]:
    """`term != 0`, factor by factor."""
    if term.op is NUMBER:
        yield from [FALSE] * (term is ZERO)
    elif term.op is MUL:
        for factor in term.args:
            yield from nonzero(factor)
    elif term.op is POWER and term.args[1].op is NUMBER:
        yield from nonzero(term.args[0]) if term.args[1].data > 0 else ()
    elif term.op in (ABS, GIVEN):
        yield from nonzero(term.args[0])
    elif term.op is not EXP and term not in (PI, IMAGINARY):
        yield unequal(term, ZERO)


def _all_real(*args: Term) -> list[Term]:
    return [is_real(arg) for arg in args if not arg.real]


_BRANCHED, _MEROMORPHIC = Smooth.BRANCHED, Smooth.MEROMORPHIC
_UNBOUNDED, _UNIT = (-INFINITY, INFINITY), (-ONE, ONE)
_ON_REALS: dict[str, Any] = {"real": always, "defined": _all_real, "total": of_reals}

LOG: Operator = _function(
    "log",
    real=lambda term: is_nonnegative(term.args[0]),
    defined=nonzero,
    smooth=_BRANCHED,
    slope=lambda z: 1 / z,
    at_infinity=(None, INFINITY),
    build=lambda z: ZERO if z is ONE else make(LOG, z),
)
SIN: Operator = _function(
    "sin",
    slope=lambda z: COS(z),
    definition=lambda z: (EXP(IMAGINARY * z) - EXP(-IMAGINARY * z)) * -IMAGINARY / 2,
    odd=True,
)
COS: Operator = _function(
    "cos",
    slope=lambda z: -SIN(z),
    definition=lambda z: (EXP(IMAGINARY * z) + EXP(-IMAGINARY * z)) / 2,
    at_zero=1,
)
TAN: Operator = _function(
    "tan",
    defined=lambda z: [unequal(COS(z), ZERO)],
    smooth=_MEROMORPHIC,
    slope=lambda z: 1 + TAN(z) ** 2,
    definition=lambda z: SIN(z) / COS(z),
    odd=True,
)
SINH = _function(
    "sinh",
    slope=lambda z: COSH(z),
    definition=lambda z: (EXP(z) - EXP(-z)) / 2,
    odd=True,
    at_infinity=_UNBOUNDED,
)
COSH: Operator = _function(
    "cosh",
    nonnegative=True,
    slope=lambda z: SINH(z),
    definition=lambda z: (EXP(z) + EXP(-z)) / 2,
    at_zero=1,
    at_infinity=(INFINITY, INFINITY),
)
TANH: Operator = _function(
    "tanh",
    defined=lambda z: [] if z.real else [unequal(COSH(z), ZERO)],
    total=of_reals,
    smooth=_MEROMORPHIC,
    slope=lambda z: 1 - TANH(z) ** 2,
    definition=lambda z: SINH(z) / COSH(z),
    odd=True,
    at_infinity=_UNIT,
)
ASIN = _function(
    "asin",
    real=never,
    smooth=_BRANCHED,
    slope=lambda z: 1 / sqrt(1 - z**2),
    definition=lambda z: -IMAGINARY * LOG(IMAGINARY * z + sqrt(1 - z**2)),
    odd=True,
)
ACOS = _function(
    "acos",
    real=never,
    smooth=_BRANCHED,
    slope=lambda z: -1 / sqrt(1 - z**2),
    definition=lambda z: PI / 2 - ASIN(z),
)
ATAN = _function(
    "atan",
    defined=lambda z: [] if z.real else [unequal(1 + z**2, ZERO)],
    total=of_reals,
    smooth=_BRANCHED,
    slope=lambda z: 1 / (1 + z**2),
    definition=lambda z: IMAGINARY * (LOG(1 - IMAGINARY * z) - LOG(1 + IMAGINARY * z)) / 2,
    odd=True,
    at_infinity=(-PI / 2, PI / 2),
)
ASINH = _function(
    "asinh",
    smooth=_BRANCHED,
    slope=lambda z: 1 / sqrt(z**2 + 1),
    definition=lambda z: LOG(z + sqrt(z**2 + 1)),
    odd=True,
    at_infinity=_UNBOUNDED,
)
ACOSH = _function(
    "acosh",
    real=never,
    smooth=_BRANCHED,
    slope=lambda z: 1 / (sqrt(z + 1) * sqrt(z - 1)),
    definition=lambda z: LOG(z + sqrt(z + 1) * sqrt(z - 1)),
    at_infinity=(None, INFINITY),
)
ATANH = _function(
    "atanh",
    real=never,
    defined=lambda z: [unequal(1 - z**2, ZERO)],
    smooth=_BRANCHED,
    slope=lambda z: 1 / (1 - z**2),
    definition=lambda z: (LOG(1 + z) - LOG(1 - z)) / 2,
    odd=True,
)
_function("erf", slope=lambda z: 2 * EXP(-(z**2)) / sqrt(PI), odd=True, at_infinity=_UNIT)
_function("erfi", slope=lambda z: 2 * EXP(z**2) / sqrt(PI), odd=True, at_infinity=_UNBOUNDED)
GAMMA = _function(
    "gamma",
    defined=lambda z: [either(less(ZERO, RE(z)), unequal(z, FLOOR(RE(z))))],
    smooth=_MEROMORPHIC,
)
RE: Operator = _function(
    "re", real=always, smooth=Smooth.IN_REAL_VARIABLES, build=lambda z: z if z.real else make(RE, z)
)
IM: Operator = _function(
    "im",
    real=always,
    smooth=Smooth.IN_REAL_VARIABLES,
    build=lambda z: ZERO if z.real and z.total else make(IM, z),
)
CONJ: Operator = _function(
    "conj",
    smooth=Smooth.IN_REAL_VARIABLES,
    build=lambda z: z if z.real else make(CONJ, z),
    sympy="conjugate",
)
ABS = _stepwise(
    "abs",
    Smooth.KINKED,
    real=always,
    integer=of_integers,
    nonnegative=True,
    at_infinity=(INFINITY, INFINITY),
    sympy="Abs",
)
MAX = _stepwise(
    "max",
    Smooth.KINKED,
    integer=of_integers,
    definition=lambda a, b: choose(at_most(b, a), a, b),
    sympy="Max",
    **_ON_REALS,
)
MIN = _stepwise(
    "min",
    Smooth.KINKED,
    integer=of_integers,
    definition=lambda a, b: choose(at_most(a, b), a, b),
    sympy="Min",
    **_ON_REALS,
)
SIGN = _stepwise("sign", Smooth.JUMPING, at_infinity=_UNIT)
FLOOR: Operator = _stepwise("floor", Smooth.JUMPING, integer=always, **_ON_REALS)
ATAN2 = _function(
    "atan2",
    real=always,
    defined=lambda y, x: [*_all_real(y, x), either(unequal(y, ZERO), unequal(x, ZERO))],
    smooth=Smooth.JUMPING,
)
#: An entry of the exponential of a matrix. Its data is a class of `symbolic.linear`.
SPECIAL = Operator("special")
#: A function of a matrix's entries that has values and no laws. Its data is of `numeric.spectra`.
COMPUTED = Operator("computed", smooth=Smooth.JUMPING)
#: Dirac's impulse, differentiated as often as its data say. It has no values.
IMPULSE = Operator("dirac", real=never, smooth=Smooth.JUMPING)


def _sort_of_body(binder: Term) -> Sort:
    variable, body, *limits = binder.args
    usable = body.sort is SCALAR or (body.sort.noun == "matrix" and binder.op is not PRODUCT)
    if not usable or any(part.sort is not SCALAR for part in (variable, *limits)):
        raise SortError(f"{binder.op} cannot be taken of {body.sort} between these limits")
    return body.sort


def _binder(name: str, **facets: Any) -> Operator:
    """Its arguments are the variable, the body, and two limits or a point and a side."""
    return Operator(
        name, None, _sort_of_body, total=never, smooth=Smooth.JUMPING, binds=True, **facets
    )


INTEGRAL, SUM, LIMIT = _binder("integrate"), _binder("sum"), _binder("limit", real=never)
PRODUCT = _binder("product", plain=False)
BINDERS = (INTEGRAL, SUM, LIMIT, PRODUCT)
#: An unknown smooth function, or a derivative of it, at its arguments. The data are the orders.
VALUE_OF = Operator(
    "value of",
    None,
    lambda term: Sort("matrix", shape) if (shape := term.args[0].sort.shape) else SCALAR,
    real=lambda term: term.args[0].real,
    integer=lambda term: term.args[0].integer and not any(term.data),
    smooth=Smooth.IN_REAL_VARIABLES,
    plain=False,
)
#: Of t^power * f(slope*t + shift) at s, for an unknown f or a derivative of it. The arguments are
#: f, slope, shift and s, and the data the power and the order. It is taken to exist.
LAPLACE, Z_TRANSFORM = TRANSFORMS = tuple(
    Operator(name, None, VALUE_OF.gives, smooth=Smooth.JUMPING, plain=False)
    for name in ("laplace", "z_transform")
)
WAVES = (SIN, COS, TAN)


def factorial(n: Term) -> Term:
    return GAMMA(n + 1)


#: Functions that need no record, because they are short for a formula.
SHORTHANDS: dict[str, Callable[..., Term]] = {
    "cot": lambda z: COS(z) / SIN(z),
    "sec": lambda z: 1 / COS(z),
    "csc": lambda z: 1 / SIN(z),
    "coth": lambda z: COSH(z) / SINH(z),
    "sech": lambda z: 1 / COSH(z),
    "csch": lambda z: 1 / SINH(z),
    "acot": lambda z: choose(equal(z, ZERO), PI / 2, ATAN(1 / z)),
    "asec": lambda z: ACOS(1 / z),
    "acsc": lambda z: ASIN(1 / z),
    "acoth": lambda z: choose(equal(z, ZERO), IMAGINARY * PI / 2, ATANH(1 / z)),
    "asech": lambda z: ACOSH(1 / z),
    "acsch": lambda z: ASINH(1 / z),
    "sqrt": sqrt,
    "cbrt": lambda z: z ** fmpq(1, 3),
    "log2": lambda z: LOG(z) / LOG(number(2)),
    "log10": lambda z: LOG(z) / LOG(number(10)),
    "arg": lambda z: ATAN2(IM(z), RE(z)),
    "ceil": lambda x: -FLOOR(-x),
    "mod": lambda x, m: x - m * FLOOR(x / m),
    "erfc": lambda z: 1 - FUNCTIONS["erf"](z),
    "factorial": factorial,
}
