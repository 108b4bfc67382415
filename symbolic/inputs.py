"""Validators shared by the engines. Each names the argument, its value and what was wanted."""

import numbers
from collections.abc import Collection, Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

import sympy
from sympy.logic.boolalg import BooleanAtom

from symbolic.algebra.signs import DECLARED_SIGNS, holds, leading_minors
from symbolic.algebra.zeros import vanishes
from symbolic.conversions import to_rational
from symbolic.errors import InputError

Kind = TypeVar("Kind")


def as_exact(value: Any, name: str, *, allow_infinite: bool = False) -> sympy.Expr:
    """A number or SymPy expression with no floats: a float means its shortest decimal.

    >>> as_exact(0.1, "rate")
    1/10
    """
    exact = _without_floats(value, name)
    if exact.has(sympy.nan, sympy.zoo) or (not allow_infinite and _is_infinite(exact)):
        raise InputError(f"{name} must be finite, not {value}")
    return exact


def _is_infinite(value: sympy.Expr) -> bool:
    """Infinity itself, or a term or factor of it. As the limit of a sum or a case it is fine."""
    if value.is_Add or value.is_Mul:
        return any(map(_is_infinite, value.args))
    return value is sympy.oo or value is sympy.S.NegativeInfinity


def _without_floats(value: Any, name: str) -> sympy.Expr:
    if isinstance(value, sympy.Expr):
        floats = value.atoms(sympy.Float)
        return value.xreplace({number: _decimal(number) for number in floats}) if floats else value
    if isinstance(value, bool) or not isinstance(value, numbers.Complex | Decimal):
        raise InputError(f"{name} must be a number or a SymPy expression, not {value!r}")
    if isinstance(value, numbers.Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Decimal):
        return _decimal(value)
    return _decimal(value.real) + sympy.I * _decimal(value.imag)


def _decimal(number: Any) -> sympy.Expr:
    if hasattr(number, "_mpf_") and not isinstance(number, sympy.Float):
        # Printing an mpmath number would cut it to the global precision.
        *_, exponent, bits = number._mpf_
        # Only a double that was typed as a short decimal stands for that decimal.
        typed = bits <= 53 and abs(exponent) <= 900 and float(f"{float(number):.15g}") == number
        if bits > 0 and not typed:
            return to_rational(number)
        number = float(number)
    if isinstance(number, sympy.Float) and number._prec == 53 and float(number) == number:
        number = float(number)
    decimal = Decimal(str(number))
    if decimal.is_nan():
        return sympy.nan
    if decimal.is_infinite():
        return sympy.oo if decimal > 0 else -sympy.oo
    return sympy.Rational(*decimal.as_integer_ratio())


def as_positive(value: Any, name: str, *, allow_zero: bool = False) -> sympy.Expr:
    """An exact value, refused when it is known not to be positive. A free symbol passes."""
    exact = as_exact(value, name)
    if holds(exact, ">=" if allow_zero else ">") is False:
        wanted = "zero or positive" if allow_zero else "positive"
        raise InputError(f"{name} must be {wanted}, not {value}")
    return exact


def as_real(value: Any, name: str) -> sympy.Expr:
    """An exact real number, with no symbol in it."""
    exact = as_exact(value, name)
    looks_real = exact.evalf(20, chop=True) if exact.is_number and exact.is_real is None else exact
    if not (exact.is_number and looks_real.is_real):
        raise InputError(f"{name} must be a real number, not {value}")
    return exact


def as_count(value: Any, name: str, *, minimum: int = 1) -> int:
    """A whole number that is at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)


def as_seconds(value: Any, name: str) -> float:
    """A positive time limit."""
    if not (limit := as_positive(value, name)).is_number:
        raise InputError(f"{name} must be a number of seconds, not {value}")
    return float(limit)


def as_flag(value: Any, name: str) -> bool:
    """True or False. Anything else, such as "no", would silently count as one of them."""
    from_numpy = isinstance(value, Hashable) and getattr(value, "dtype", None) == "bool"
    if not (from_numpy or isinstance(value, bool | BooleanAtom)):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_choice(value: Any, choices: Sequence[Kind], name: str) -> Kind:
    """The one of `choices` that the value equals."""
    if not isinstance(value, Hashable) or value not in choices:
        *others, last = map(repr, choices)
        listed = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"{name} must be {listed}, not {value!r}")
    return choices[choices.index(value)]


def as_matrix(
    value: Any, name: str, *, rows: int | None = None, columns: int | None = None
) -> sympy.Matrix:
    """An exact matrix from a SymPy matrix, nested lists or an array. A flat list is a column.

    >>> as_matrix([1, 0.5], "B", rows=2).tolist()
    [[1], [1/2]]
    """
    if isinstance(value, sympy.MatrixExpr) and not isinstance(value, sympy.MatrixBase):
        raise InputError(f"{name} must be a matrix with explicit entries, not {value}")
    if isinstance(value, sympy.MatrixBase):
        shape, table = value.shape, value.tolist()
    else:
        if hasattr(value, "toarray"):  # SciPy's sparse matrices
            value = value.toarray()
        if hasattr(value, "__array__"):
            value = value.__array__()[()]
        # A SymPy matrix among the rows is refused as an entry, not spread out.
        rows_given = as_list(value)
        table = [[row] if isinstance(row, sympy.MatrixBase) else as_list(row) for row in rows_given]
        lengths = sorted({len(row) for row in table})
        if len(lengths) > 1:
            raise InputError(f"the rows of {name} must be equally long, not of lengths {lengths}")
        shape = (len(table), lengths[0] if lengths else 0)
    entries = [
        as_exact(entry, f"{name}[{i},{j}]")
        for i, row in enumerate(table, 1)
        for j, entry in enumerate(row, 1)
    ]
    wanted = (shape[0] if rows is None else rows, shape[1] if columns is None else columns)
    if shape != wanted:
        raise InputError(f"{name} must be {wanted[0]} by {wanted[1]}, not {shape[0]} by {shape[1]}")
    return sympy.Matrix(*shape, entries)


def as_list(value: Any) -> list[Any]:
    """The items of a list, a tuple, an array or a matrix. Anything else is one item."""
    # Iterating keeps NumPy's scalar types, so a float32 also means its own shortest decimal.
    several = isinstance(value, list | tuple | sympy.MatrixBase) or getattr(value, "ndim", 0) > 0
    return list(value) if several else [value]


def as_square(value: Any, name: str, *, size: int | None = None) -> sympy.Matrix:
    """An exact square matrix."""
    matrix = as_matrix(value, name, rows=size, columns=size)
    if not matrix.is_square:
        raise InputError(f"{name} must be square, not {matrix.rows} by {matrix.cols}")
    return matrix


def as_symmetric(value: Any, name: str, *, size: int | None = None) -> sympy.Matrix:
    """An exact symmetric matrix."""
    matrix = as_square(value, name, size=size)
    for i in range(matrix.rows):
        for j in range(i):
            if not vanishes(matrix[i, j] - matrix[j, i]):
                raise InputError(
                    f"{name} must be symmetric, but {name}[{j + 1},{i + 1}] is {matrix[j, i]} "
                    f"and {name}[{i + 1},{j + 1}] is {matrix[i, j]}"
                )
    return matrix


def as_positive_definite(value: Any, name: str, *, size: int | None = None) -> sympy.Matrix:
    """A symmetric matrix, refused when a leading minor is known not to be positive."""
    matrix = as_symmetric(value, name, size=size)
    for order, minor in enumerate(leading_minors(matrix), 1):
        if holds(minor, ">") is False:
            raise InputError(
                f"{name} must be positive definite, but its leading {order} by {order} minor "
                f"is {minor}"
            )
    return matrix


def as_weight(value: Any, size: int) -> sympy.Matrix:
    """The positive definite weight of an energy. None is the identity, and a scalar a multiple."""
    matrix = as_matrix(1 if value is None else value, "weight")
    whole = matrix[0] * sympy.eye(size) if matrix.shape == (1, 1) else matrix
    return as_positive_definite(whole, "weight", size=size)


def as_symbol(value: Any, name: str) -> sympy.Symbol:
    """One SymPy symbol."""
    if not isinstance(value, sympy.Symbol):
        raise InputError(f"{name} must be a SymPy symbol, not {value!r}")
    return value


def as_symbols(value: Any, name: str) -> tuple[sympy.Symbol, ...]:
    """Distinct SymPy symbols, from one symbol or a sequence of them."""
    symbols = tuple(as_list(value))
    for position, symbol in enumerate(symbols):
        if not isinstance(symbol, sympy.Symbol):
            raise InputError(f"{name} must hold SymPy symbols, not {symbol!r}")
        if symbol in symbols[:position]:
            raise InputError(f"{name} lists {symbol} twice")
    return symbols


def as_instance(value: Any, kind: type[Kind], name: str) -> Kind:
    """The value, if it is of the class wanted."""
    if not isinstance(value, kind):
        article = "an" if kind.__name__[0] in "AEIOU" else "a"
        raise InputError(f"{name} must be {article} {kind.__name__}, not {value!r}")
    return value


def as_pair(value: Any, name: str) -> tuple[Any, Any]:
    """The two ends of a range, from a tuple, a list or an array."""
    ends = as_list(value)
    if len(ends) != 2:
        raise InputError(f"{name} must be a pair (lower, upper), not {value!r}")
    return ends[0], ends[1]


def as_parameter(key: Any, known: Collection[sympy.Symbol]) -> sympy.Symbol:
    """The one of the `known` symbols that a symbol or a name stands for."""
    is_known = isinstance(key, sympy.Symbol) and key in known
    matches = [key] if is_known else [symbol for symbol in known if symbol.name == str(key)]
    if len(matches) != 1:
        names = ", ".join(sorted(symbol.name for symbol in known)) or "none"
        raise InputError(f"{key} must name one parameter of the model; its parameters: {names}")
    return matches[0]


def as_parameters(values: Any, known: Collection[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Expr]:
    """Exact values by symbol, refused where one breaks what its symbol declares.

    >>> as_parameters({"rate": 0.5}, [sympy.Symbol("rate", positive=True)])
    {rate: 1/2}
    """
    if not isinstance(values, Mapping):
        raise InputError(f"parameters must map symbols or their names to values, not {values!r}")
    exact = {}
    for key, value in values.items():
        symbol = as_parameter(key, known)
        exact[symbol] = as_exact(value, symbol.name)
        for fact, sign in DECLARED_SIGNS.items():
            if getattr(symbol, f"is_{fact}") and holds(exact[symbol], sign) is False:
                raise InputError(f"{symbol.name} must be {fact}, not {value}")
        if symbol.is_integer and exact[symbol].is_integer is False:
            raise InputError(f"{symbol.name} must be integer, not {value}")
    return exact
