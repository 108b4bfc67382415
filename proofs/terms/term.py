"""The term graph. Its constructors fold rational numbers, and never drop a possible pole."""

import weakref
from collections.abc import Iterator
from typing import Any

from flint import fmpq

# A power of rationals with more bits than this is left unevaluated.
MAX_EXACT_BITS = 400_000

# These take a bound variable first, then the body, then their limits.
BINDERS = frozenset({"integral", "sum", "limit"})

_WITH_POLES = BINDERS | {"log", "tan", "atanh", "atan2", "gamma", "given"}
_WITH_POLES_OFF_THE_REALS = frozenset({"tanh", "atan", "floor", "max", "min"})
_ALWAYS_REAL = frozenset({"num", "pi", "ball", "abs", "re", "im", "atan2", "floor", "max", "min"})
_KEEP_REAL = frozenset(
    {"add", "mul", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "asinh"}
    | {"sign", "conj", "gamma", "erf", "special", "integral", "sum"}
)


class Term:
    """A node of the graph. Equal terms are the same object.

    `real` and `integer` say what the structure alone shows, wherever the term is defined.
    `total` says that it is defined everywhere. `free` holds its free symbols.
    """

    __slots__ = ("__weakref__", "args", "data", "depth", "free", "integer", "op", "real", "total")

    def __init__(self, op: str, args: tuple["Term", ...], data: Any) -> None:
        self.op, self.args, self.data = op, args, data
        self.depth: int = 1 + max((arg.depth for arg in args), default=0)
        self.free: frozenset[Term] = _free_symbols(self)
        self.integer: bool = _is_integer(self)
        self.real: bool = _is_real(self)
        self.total: bool = _is_total(self)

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
        return mul(number(-1), self)

    def __mul__(self, other: "Term | int | fmpq") -> "Term":
        return mul(self, _coerce(other))

    def __rmul__(self, other: int) -> "Term":
        return mul(number(other), self)

    def __truediv__(self, other: "Term | int | fmpq") -> "Term":
        return mul(self, power(_coerce(other), number(-1)))

    def __rtruediv__(self, other: int) -> "Term":
        return number(other) / self

    def __pow__(self, other: "Term | int | fmpq") -> "Term":
        return power(self, _coerce(other))

    def __repr__(self) -> str:
        from proofs.terms.to_syntax import term_text

        return term_text(self)


def _free_symbols(term: Term) -> frozenset[Term]:
    if term.op == "sym":
        return frozenset({term})
    if term.op in BINDERS:
        variable, body, *limits = term.args
        return (body.free - {variable}).union(*(limit.free for limit in limits))
    return frozenset().union(*(arg.free for arg in term.args))


def _is_integer(term: Term) -> bool:
    match term.op:
        case "num":
            return term.data.q == 1
        case "sym":
            return term.data[1] == "integer"
        case "add" | "mul" | "abs" | "max" | "min":
            return all(arg.integer for arg in term.args)
        case "pow":
            return all(arg.integer for arg in term.args) and _is_nonnegative_number(term.args[1])
    return term.op == "floor"


def _is_real(term: Term) -> bool:
    match term.op:
        case "sym":
            return term.data[1] != "complex"
        case "pow":
            base, exponent = term.args
            return (base.real and exponent.integer) or (_is_nonnegative(base) and exponent.real)
        case "log":
            return _is_nonnegative(term.args[0])
        case "ite":
            return term.args[1].real and term.args[2].real
        case "given":
            return term.args[0].real
    return term.op in _ALWAYS_REAL or (term.op in _KEEP_REAL and all(a.real for a in term.args))


def _is_nonnegative_number(term: Term) -> bool:
    return term.op == "num" and term.data >= 0


def _is_nonnegative(term: Term) -> bool:
    if term.op in ("exp", "cosh"):
        return term.real
    return term.op in ("pi", "abs") or _is_nonnegative_number(term)


def _is_total(term: Term) -> bool:
    if term.op in _WITH_POLES or not all(arg.total for arg in term.args):
        return False
    if term.op == "pow":
        base, exponent = term.args
        return _is_nonnegative_number(exponent) or (base.op == "num" and base.data != 0)
    return term.op not in _WITH_POLES_OFF_THE_REALS or all(arg.real for arg in term.args)


_interned: "weakref.WeakValueDictionary[Any, Term]" = weakref.WeakValueDictionary()


def make(op: str, *args: Term, data: Any = None) -> Term:
    """The node with exactly these parts."""
    key = (op, args, (data.p, data.q) if op == "num" else data)
    term = _interned.get(key)
    if term is None:
        term = _interned[key] = Term(op, args, data)
    return term


def number(value: int | fmpq) -> Term:
    return make("num", data=fmpq(value))


def _coerce(value: Term | int | fmpq) -> Term:
    return value if isinstance(value, Term) else number(value)


def symbol(name: str, kind: str = "real") -> Term:
    """A symbol of the kind `real`, `integer` or `complex`."""
    return make("sym", data=(name, kind))


def ball(name: str, lower: fmpq, upper: fmpq) -> Term:
    """A real constant of which only bounds are known."""
    return number(lower) if lower == upper else make("ball", data=(name, lower, upper))


ZERO, ONE, HALF = number(0), number(1), number(fmpq(1, 2))
PI, IMAGINARY, INFINITY = make("pi"), make("I"), make("inf")
EULER = make("exp", ONE)


def add(*terms: Term) -> Term:
    constant = sum((term.data for term in terms if term.op == "num"), fmpq(0))
    rest = [term for term in terms if term.op != "num"]
    if constant != 0 or not rest:
        rest.append(number(constant))
    return rest[0] if len(rest) == 1 else make("add", *rest)


def mul(*terms: Term) -> Term:
    constant, rest = fmpq(1), []
    for term in terms:
        for factor in term.args if term.op == "mul" and len(term.args) <= 8 else (term,):
            if factor.op == "num":
                constant *= factor.data
            else:
                rest.append(factor)
    if constant == 0:
        rest = [factor for factor in rest if not factor.total]
    if constant != 1 or not rest:
        rest.insert(0, number(constant))
    return rest[0] if len(rest) == 1 else make("mul", *rest)


def fits_exactly(base: fmpq, exponent: fmpq) -> bool:
    """Whether this power of a rational is small enough to write out."""
    size = base.height_bits()
    return size <= 1 or size * abs(exponent) <= MAX_EXACT_BITS


def integer_power(base: fmpq, exponent: int) -> fmpq:
    if base.height_bits() <= 1 and exponent:
        exponent = 2 - exponent % 2
    return base**exponent


def power(base: Term, exponent: Term) -> Term:
    if exponent is ONE:
        return base
    if base is EULER:
        return apply("exp", exponent)
    if (exponent is ZERO and base.total) or (base is ONE and exponent.total):
        return ONE
    if base.op == "num" and exponent.op == "num":
        if base is ZERO:
            return ZERO if exponent.data > 0 else make("pow", base, exponent)
        if exponent.integer and fits_exactly(base.data, exponent.data):
            return number(integer_power(base.data, int(exponent.data.p)))
    return make("pow", base, exponent)


def sqrt(term: Term) -> Term:
    return power(term, HALF)


_AT_ZERO = {"exp": ONE, "cos": ONE, "cosh": ONE} | dict.fromkeys(
    ("sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh"), ZERO
)


def apply(function: str, *args: Term) -> Term:
    """A named function of terms."""
    first = args[0]
    if first is ZERO and function in _AT_ZERO:
        return _AT_ZERO[function]
    if function == "log" and first is ONE:
        return ZERO
    if function in ("re", "conj") and first.real:
        return first
    if function == "im" and first.real and first.total:
        return ZERO
    if function in _ON_RATIONALS and all(arg.op == "num" for arg in args):
        return number(_ON_RATIONALS[function](*(arg.data for arg in args)))
    return make(function, *args)


_ON_RATIONALS: dict[str, Any] = {
    "abs": abs,
    "max": max,
    "min": min,
    "floor": lambda value: value.floor(),
    "sign": lambda value: (value > 0) - (value < 0),
}


def infinite_sign(term: Term) -> int:
    """1 for `inf`, -1 for `-inf`, and 0 for anything else."""
    return 1 if term is INFINITY else -1 if term is -INFINITY else 0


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
            args = term.args[2:] if term.op in BINDERS and not enter_binders else term.args
            stack.extend((arg, False) for arg in reversed(args))


def contains(term: Term, *ops: str) -> bool:
    return any(part.op in ops for part in subterms(term))


def symbols_of(*terms: Term) -> list[Term]:
    """The free symbols, by name, so that no result depends on the order of a set."""
    return sorted(frozenset().union(*(term.free for term in terms)), key=lambda s: s.data)
