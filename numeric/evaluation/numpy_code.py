"""NumPy code with no error bound, for integrators and searches, whose own error is far larger."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy

from numeric.evaluation.straight_line_code import Library, Program
from numeric.operators import VALUES
from symbolic.errors import InputError
from symbolic.precision import working_precision

_LACKING = (NameError, NotImplementedError, TypeError, ValueError)
_HELPERS = {"sqrt": np.sqrt, "where": np.where, "reciprocal": partial(np.divide, 1.0)}


def numpy_library(extra: Mapping[str, Any]) -> Library:
    """SciPy is imported only for code that calls it."""

    def find(name: str) -> Any:
        code = VALUES[name].floats if name in VALUES else None
        return code.on_arrays if code else {**_HELPERS, **extra}[name]

    return find


class NumPyProgram(Program):
    """What the table of operators lacks is left to SymPy, which knows more of SciPy."""

    def literal(self, constant: sympy.Expr) -> str:
        with working_precision(53):  # SymPy changes mpmath's precision as it goes.
            number = constant.evalf(20)
        try:
            value = np.complex128(complex(number))
        except _LACKING as error:
            raise _refusal(error) from None
        return self.listing.literal(value if value.imag and not np.isnan(value) else value.real)

    def other(self, node: sympy.Basic) -> str:
        symbols = list(sympy.ordered(node.free_symbols))
        if not self.known.keys() >= set(symbols):
            raise InputError(f"the equations cannot be evaluated: {node} has no value")
        return self.call(self.listing.bind(self.foreign(symbols, node)), *map(self, symbols))

    def foreign(self, symbols: list[sympy.Symbol], node: sympy.Basic) -> Callable[..., Any]:
        from scipy import special

        # On their cuts, the functions that SymPy picks would give the real part alone.
        mended = {"gammaln": special.loggamma, "sici": lambda x: special.sici(x + 0j)}
        try:
            function = sympy.lambdify(symbols, node, [mended, "scipy", "numpy"], dummify=True)
        except _LACKING as error:
            raise _refusal(error) from None

        def evaluate(*values: Any) -> Any:
            try:
                return function(*values)
            except _LACKING as error:
                raise _refusal(error) from None

        return evaluate


def numpy_routine(inputs: Sequence[sympy.Symbol], outputs: Iterable[Any]) -> Callable[..., Any]:
    """A function of NumPy numbers or arrays, with a result for each expression or condition."""
    return NumPyProgram(inputs).define(outputs, numpy_library({}))


def real_or_nan(values: Any) -> Any:
    """NumPy would cast a complex value to its real part."""
    return np.where(np.imag(values) == 0, np.real(values), np.nan)


def _refusal(error: Exception) -> InputError:
    return InputError(f"the equations cannot be evaluated in float64: {str(error).splitlines()[0]}")
