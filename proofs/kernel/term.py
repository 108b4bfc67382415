"""The term graph, and arithmetic on it. Constructors fold rationals, and never drop a pole."""

import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

from flint import fmpq

from proofs.kernel.printing import text_of
from proofs.kernel.sorts import SCALAR, STATEMENT, Sort, SortError

# A power of rationals with more bits than this is left unevaluated.
MAX_EXACT_BITS = 400_000


class Smooth(IntEnum):
    """How well a function behaves where it is defined, best first."""

    ENTIRE = 0
    MEROMORPHIC = 1
    BRANCHED = 2
    IN_REAL_VARIABLES = 3
    KINKED = 4
    JUMPING = 5


def always(term: "Term") -> bool:
    return True


def never(term: "Term") -> bool:
    return False


def of_reals(term: "Term") -> bool:
    return all(arg.real for arg in term.args)


def of_integers(term: "Term") -> bool:
    return all(arg.integer for arg in term.args)


@dataclass(frozen=True, eq=False, repr=False)
class Operator:
    """All that the kernel knows of one operator. Its values are in `numeric.operators`."""

    #: Its spelling in claims.
    name: str
    #: The sort of its arguments, and of its value. A function of the term checks the former itself.
    takes: Sort | None = SCALAR
    gives: "Sort | Callable[[Term], Sort]" = SCALAR
    #: What the structure alone shows of the value, wherever there is one.
    real: "Callable[[Term], bool]" = of_reals
    integer: "Callable[[Term], bool]" = never
    nonnegative: bool = False
    #: The conditions on the arguments under which it is defined, and whether it evidently has none.
    #: For powers, choices and binders, the conditions are in `obligations`.
    defined: "Callable[..., Iterable[Term]]" = lambda *args: ()
    total: "Callable[[Term], bool]" = always
    smooth: Smooth = Smooth.ENTIRE
    #: The derivative of an analytic function of one argument.
    slope: "Callable[[Term], Term] | None" = None
    #: The same function by simpler ones. This fixes the branch, and the side that a cut belongs to.
    definition: "Callable[..., Term] | None" = None
    at_zero: int | None = None
    odd: bool = False
    #: The limits at -inf and at inf.
    at_infinity: "tuple[Term | None, Term | None]" = (None, None)
    #: Whether the first argument is a variable that is bound in the second.
    binds: bool = False
    #: Whether the provers for scalars know it. The others are reduced to those first.
    plain: bool = True
    #: The constructor, where there is something to fold.
    build: "Callable[..., Term] | None" = None
    #: Its name in SymPy, where that differs.
    sympy: str = ""

    def __call__(self, *args: "Term") -> "Term":
        if self.build is not None:
            return self.build(*args)
        if self.at_zero is not None and args[0] is ZERO:
            return number(self.at_zero)
        return make(self, *args)

    def __repr__(self) -> str:
        return self.name


class Declaration(NamedTuple):
    """What a symbol is. Only a user's own lack an `origin`, so no spelling stands for another."""

    name: str
    kind: str
    origin: str = ""
    sort: Sort = SCALAR
    #: "symmetric" or "skew", of a matrix.
    structure: str = ""


class Term:
    """A node of the graph. Equal terms are the same object.

    `total` says that it is evidently defined everywhere. `free` holds its free symbols, and
    `plain` says that it is made of scalars alone, by plain operators.
    """

    __slots__ = (
        *("__weakref__", "args", "data", "depth", "free"),
        *("integer", "op", "plain", "real", "sort", "total"),
    )

    def __init__(self, op: Operator, args: tuple["Term", ...], data: Any) -> None:
        self.op, self.args, self.data = op, args, data
        depth, total, plain, free = 0, True, op.plain, _NO_SYMBOLS
        for arg in args:
            if op.takes is not None and arg.sort is not op.takes:
                raise SortError(f"{op} needs {op.takes}, not {arg.sort}")
            depth, total, plain = max(depth, arg.depth), total and arg.total, plain and arg.plain
            free = arg.free if free <= arg.free else free | arg.free
        if op.binds:
            free = (args[1].free - {args[0]}).union(*(limit.free for limit in args[2:]))
        self.sort: Sort = op.gives if isinstance(op.gives, Sort) else op.gives(self)
        if op is SYMBOL:
            free = frozenset({self}).union(*(side.free for side in self.sort.shape))
            plain = self.sort is SCALAR
        # A statement about all values of a variable speaks of those at which it is defined.
        total = total or (op.binds and self.sort is STATEMENT)
        self.depth: int = depth + 1
        self.free: frozenset[Term] = free
        self.plain: bool = plain
        self.integer: bool = op.integer(self)
        self.real: bool = op.real(self)
        self.total: bool = total and op.total(self)

    @property
    def name(self) -> str:
        return self.data[0]

    def __add__(self, other: "Term | int | fmpq") -> "Term":
        return add(self, _coerce(other))

    def __radd__(self, other: int) -> "Term":
        return add(number(other), self)

    def __sub__(self, other: "Term | int | fmpq") -> "Term":
        return add(self, -_coerce(other))

    def __rsub__(self, other: int) -> "Term":
        return add(number(other), -self)

    def __neg__(self) -> "Term":
        return mul(_MINUS_ONE, self)

    def __mul__(self, other: "Term | int | fmpq") -> "Term":
        return mul(self, _coerce(other))

    def __rmul__(self, other: int) -> "Term":
        return mul(number(other), self)

    def __truediv__(self, other: "Term | int | fmpq") -> "Term":
        return mul(self, power(_coerce(other), _MINUS_ONE))

    def __rtruediv__(self, other: int) -> "Term":
        return number(other) / self

    def __pow__(self, other: "Term | int | fmpq") -> "Term":
        return power(self, _coerce(other))

    def __repr__(self) -> str:
        return text_of(self)


_NO_SYMBOLS: frozenset[Term] = frozenset()
_interned: "weakref.WeakValueDictionary[Any, Term]" = weakref.WeakValueDictionary()


def make(op: Operator, *args: Term, data: Any = None) -> Term:
    """The node with exactly these parts."""
    key = (data.p, data.q) if op is NUMBER else (op, args, data)
    term = _interned.get(key)
    if term is None:
        term = _interned[key] = Term(op, args, data)
    return term


def number(value: int | fmpq) -> Term:
    return make(NUMBER, data=fmpq(value))


def _coerce(value: Term | int | fmpq) -> Term:
    return value if isinstance(value, Term) else number(value)


def symbol(
    name: str, kind: str = "real", origin: str = "", sort: Sort = SCALAR, structure: str = ""
) -> Term:
    """A symbol whose values, or entries, are of the kind `real`, `integer` or `complex`."""
    return make(SYMBOL, data=Declaration(name, kind, origin, sort, structure))


def ball(name: str, lower: fmpq, upper: fmpq) -> Term:
    """A real constant of which only bounds are known."""
    return number(lower) if lower == upper else make(BALL, data=(name, lower, upper))


def add(*terms: Term) -> Term:
    numbers = [term for term in terms if term.op is NUMBER]
    rest = [term for term in terms if term.op is not NUMBER]
    constant = _folded(numbers, fmpq.__add__, ZERO)
    if constant is not ZERO or not rest:
        rest.append(constant)
    return rest[0] if len(rest) == 1 else make(ADD, *rest)


def mul(*terms: Term) -> Term:
    numbers: list[Term] = []
    rest: list[Term] = []
    for term in terms:
        for factor in term.args if term.op is MUL and len(term.args) <= 8 else (term,):
            (numbers if factor.op is NUMBER else rest).append(factor)
    constant = _folded(numbers, fmpq.__mul__, ONE)
    if constant is ZERO:
        rest = [factor for factor in rest if not factor.total]
    if constant is not ONE or not rest:
        rest.insert(0, constant)
    return rest[0] if len(rest) == 1 else make(MUL, *rest)


def _folded(numbers: list[Term], operation: Callable[[fmpq, fmpq], fmpq], neutral: Term) -> Term:
    if len(numbers) < 2:
        return numbers[0] if numbers else neutral
    total = numbers[0].data
    for term in numbers[1:]:
        total = operation(total, term.data)
    return number(total)


def fits_exactly(base: fmpq, exponent: fmpq) -> bool:
    """Whether this power of a rational is small enough to write out."""
    size = base.height_bits()
    return size <= 1 or size * abs(exponent) <= MAX_EXACT_BITS


def power(base: Term, exponent: Term) -> Term:
    if exponent is ONE:
        return base
    if base is EULER:
        return EXP(exponent)
    if (exponent is ZERO and base.total) or (base is ONE and exponent.total):
        return ONE
    if base.op is NUMBER and exponent.op is NUMBER:
        if base is ZERO:
            return ZERO if exponent.data > 0 else make(POWER, base, exponent)
        if exponent.integer and fits_exactly(base.data, exponent.data):
            times = int(exponent.data.p)
            return number(base.data ** (times % 2 if base is _MINUS_ONE else times))
    return make(POWER, base, exponent)


def sqrt(term: Term) -> Term:
    return power(term, HALF)


def is_nonnegative(term: Term) -> bool:
    """Whether the structure alone shows it."""
    if term.op is NUMBER:
        return term.data >= 0
    return term is PI or (term.real and term.op.nonnegative)


def is_whole_number(term: Term) -> bool:
    return term.op is NUMBER and term.integer


def _is_real_power(term: Term) -> bool:
    base, exponent = term.args
    return (base.real and exponent.integer) or (is_nonnegative(base) and exponent.real)


def _has_no_pole(term: Term) -> bool:
    base, exponent = term.args
    return (exponent.op is NUMBER and exponent.data >= 0) or (base.op is NUMBER and base.data != 0)


NUMBER = Operator("number", integer=lambda term: term.data.q == 1)
SYMBOL = Operator(
    "symbol",
    gives=lambda term: term.data.sort,
    real=lambda term: term.data.kind != "complex",
    integer=lambda term: term.data.kind == "integer",
)
BALL = Operator("ball")
CONSTANT = Operator("constant", real=lambda term: term.data == "pi")
ADD = Operator("add", integer=of_integers, build=add, sympy="Add")
MUL = Operator("mul", integer=of_integers, build=mul, sympy="Mul")
POWER = Operator(
    "pow",
    real=_is_real_power,
    integer=lambda t: of_integers(t) and t.args[1].op is NUMBER and t.args[1].data >= 0,
    total=_has_no_pole,
    smooth=Smooth.BRANCHED,
    build=power,
    sympy="Pow",
)

ZERO, ONE, HALF, _MINUS_ONE = number(0), number(1), number(fmpq(1, 2)), number(-1)
PI, IMAGINARY, INFINITY = (make(CONSTANT, data=name) for name in ("pi", "I", "inf"))
EXP: Operator = Operator(
    "exp", nonnegative=True, slope=lambda z: EXP(z), at_zero=1, at_infinity=(ZERO, INFINITY)
)
EULER, _MINUS_INFINITY = EXP(ONE), -INFINITY


def smoothness(term: Term) -> Smooth:
    """How well the outermost operator behaves."""
    if term.op is POWER and is_whole_number(term.args[1]):
        return Smooth.ENTIRE if term.args[1].data >= 0 else Smooth.MEROMORPHIC
    return term.op.smooth


def infinite_sign(term: Term) -> int:
    """1 for `inf`, -1 for `-inf`, and 0 for anything else."""
    return 1 if term is INFINITY else -1 if term is _MINUS_INFINITY else 0


def subterms(*roots: Term, enter_binders: bool = True) -> Iterator[Term]:
    """Every distinct node once, arguments before the nodes that use them."""
    seen: set[Term] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        term, finished = stack.pop()
        if finished:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            args = term.args[2:] if term.op.binds and not enter_binders else term.args
            stack.extend([(arg, False) for arg in reversed(args) if arg not in seen])


def contains(term: Term, *ops: Operator) -> bool:
    return any(part.op in ops for part in subterms(term))


def size_of(*terms: Term) -> int:
    return sum(1 for _ in subterms(*terms))


def symbols_of(*terms: Term) -> list[Term]:
    """The free symbols, by name, so that no result depends on the order of a set."""
    return sorted(_NO_SYMBOLS.union(*(term.free for term in terms)), key=lambda s: s.data[:3])
