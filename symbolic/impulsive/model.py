"""A linear plant with a static output, under pulse-modulated feedback."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy

from symbolic.algebra.signs import holds, relation, without_hidden_zeros
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import (
    as_exact,
    as_instance,
    as_matrix,
    as_pair,
    as_parameter,
    as_parameters,
    as_positive,
    as_square,
)
from symbolic.linear import ExpResidue
from symbolic.linear.state_space import as_state_space, is_state_space, unpack_system

LINEAR_OUTPUT = sympy.Dummy("z", real=True)
OUTPUT = sympy.Dummy("y", real=True)


def as_real(value: Any, name: str) -> sympy.Expr:
    """An exact value, refused when it is known to be infinite or not real."""
    exact = as_exact(value, name)
    if exact.has(sympy.oo, -sympy.oo):
        raise InputError(f"{name} must be finite, not {value}")
    # SymPy takes long to evaluate a gain designed for a general plant, which is real anyway.
    if not exact.has(ExpResidue) and exact.is_real is False:
        raise InputError(f"{name} must be real, not {value}")
    return without_hidden_zeros(exact)


def as_positive_real(value: Any, name: str) -> sympy.Expr:
    """An exact value, refused when it is known not to be finite and positive."""
    exact = as_real(value, name)
    as_positive(value, name)
    return exact


def _as_function(value: Any, name: str, variable: sympy.Dummy) -> sympy.Lambda:
    if isinstance(value, sympy.Lambda) or (callable(value) and not isinstance(value, sympy.Expr)):
        try:
            value = value(variable)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{name} must take one SymPy symbol and use SymPy's functions "
                f"(exp, Min, Piecewise, ...), but calling it gave: {error}"
            ) from error
    return sympy.Lambda(variable, as_real(value, name))


def _as_real_matrix(matrix: sympy.Matrix, name: str) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(
        *matrix.shape, lambda i, j: as_real(matrix[i, j], f"{name}[{i + 1},{j + 1}]")
    )


@dataclass(frozen=True)
class Plant(Displayed):
    """x' = A x between pulses, which add multiples of B to x. It measures y = output(C x).

    `output` is a function of one SymPy symbol, and by default the identity. A continuous-time
    state-space object may stand for A, B and C.
    """

    A: Any
    B: Any = None
    C: Any = None
    output: Any = None

    def __post_init__(self) -> None:
        if is_state_space(self.A) and not as_state_space(self.A).D.is_zero_matrix:
            raise InputError(f"D must be zero, or pulses would reach the output, not {self.A.D}")
        A, B, C, output = unpack_system("ABC", self.A, self.B, self.C, self.output, discrete=False)
        if B is None or C is None:
            raise InputError("a Plant needs A, B and C, or a state-space object in their place")
        A = as_square(A, "A")
        if not A.rows:
            raise InputError("A must have at least one row, not 0")
        C = as_matrix(C, "C")
        output = LINEAR_OUTPUT if output is None else output
        fields = {
            "A": _as_real_matrix(A, "A"),
            "B": _as_real_matrix(as_matrix(B, "B", rows=A.rows, columns=1), "B"),
            "C": _as_real_matrix(
                as_matrix(C.T if C.cols == 1 else C, "C", rows=1, columns=A.rows), "C"
            ),
            "output": _as_function(output, "output", LINEAR_OUTPUT),
        }
        for key, value in fields.items():
            object.__setattr__(self, key, value)

    @property
    def order(self) -> int:
        return self.A.rows


@dataclass(frozen=True)
class Modulation(Displayed):
    """A dose or a period as a function `law` of the measured output, held within optional limits.

    >>> Modulation.affine(20, -1, lower=5, upper=50)(18)
    5
    """

    law: Any
    lower: Any = None
    upper: Any = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "law", _as_function(self.law, "law", OUTPUT))
        lower, upper = as_limits((self.lower, self.upper), "the modulation")
        object.__setattr__(self, "lower", lower)
        object.__setattr__(self, "upper", upper)

    @classmethod
    def affine(cls, offset: Any, gain: Any, lower: Any = None, upper: Any = None) -> "Modulation":
        """offset + gain*y, held within the limits."""
        return cls(as_real(offset, "offset") + as_real(gain, "gain") * OUTPUT, lower, upper)

    def __call__(self, output: Any) -> sympy.Expr:
        value = self.law(as_exact(output, "output"))
        below = [] if self.lower is None else [(self.lower, relation(value, "<", self.lower))]
        above = [] if self.upper is None else [(self.upper, relation(value, ">", self.upper))]
        return sympy.Piecewise(*below, *above, (value, True))


def as_limits(limits: Any, name: str) -> tuple[Any, Any]:
    """A positive lower and upper limit, in that order. None stands for no limit."""
    limits = as_pair(limits, f"the limits of {name}")
    lower, upper = (
        None if limit is None else as_positive_real(limit, f"the {side} limit of {name}")
        for side, limit in zip(("lower", "upper"), limits, strict=True)
    )
    if lower is not None and upper is not None and holds(upper - lower, "<"):
        raise InputError(
            f"the limits of {name} are reversed: lower is {limits[0]} and upper is {limits[1]}"
        )
    return lower, upper


@dataclass(frozen=True)
class PulseLoop(Displayed):
    """At each firing, measure y, add dose(y)*B to the state, and wait for period(y).

    `dose` and `period` are each a `Modulation`, a function of one SymPy symbol, or a constant.
    Any other symbol in the loop is a parameter.
    """

    plant: Plant
    dose: Any
    period: Any

    def __post_init__(self) -> None:
        as_instance(self.plant, Plant, "plant")
        for name in ("dose", "period"):
            modulation = getattr(self, name)
            if not isinstance(modulation, Modulation):
                modulation = Modulation(_as_function(modulation, name, OUTPUT))
            if modulation.lower is None and holds(modulation.law(OUTPUT), ">") is False:
                raise InputError(f"{name} must be positive, not {modulation.law(OUTPUT)}")
            object.__setattr__(self, name, modulation)

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        """The free symbols, in the order of their names."""
        parts = [self.plant.A, self.plant.B, self.plant.C, self.plant.output]
        for modulation in (self.dose, self.period):
            parts += [modulation.law, modulation.lower, modulation.upper]
        symbols = set().union(*(part.free_symbols for part in parts if part is not None))
        return tuple(sorted(symbols, key=sympy.default_sort_key))

    def parameter(self, key: Any) -> sympy.Symbol:
        """The parameter that a symbol or a name stands for."""
        return as_parameter(key, self.parameters)

    def exact_values(self, values: Mapping[Any, Any]) -> dict[sympy.Symbol, sympy.Expr]:
        """`values` by symbol, refused where one breaks the sign that its symbol declares."""
        exact = as_parameters(values, self.parameters)
        return {symbol: as_real(value, symbol.name) for symbol, value in exact.items()}

    def check(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> None:
        """Refuse exact values with which the plant or the limits make no sense."""
        for name in "ABC":
            _as_real_matrix(getattr(self.plant, name).xreplace(values), name)
        for name, modulation in (("dose", self.dose), ("period", self.period)):
            limits = (modulation.lower, modulation.upper)
            try:
                as_limits([x if x is None else x.xreplace(values) for x in limits], f"the {name}")
                if modulation.lower is None and not modulation.law(OUTPUT).has(OUTPUT):
                    as_positive(modulation.law(OUTPUT).xreplace(values), f"the {name}")
            except InputError as error:
                given = ", ".join(f"{symbol} = {value}" for symbol, value in values.items())
                raise InputError(f"{error}, with {given}") from None

    def subs(self, values: Mapping[Any, Any]) -> "PulseLoop":
        """The loop with values for some parameters, each given by its symbol or its name."""
        exact = self.exact_values(values)
        self.check(exact)

        def put(*parts: Any) -> list[Any]:
            return [part if part is None else part.xreplace(exact) for part in parts]

        plant = Plant(*put(self.plant.A, self.plant.B, self.plant.C, self.plant.output))
        laws = (Modulation(*put(old.law, old.lower, old.upper)) for old in (self.dose, self.period))
        return PulseLoop(plant, *laws)
