"""Position feedback through a parallel compensator, and the closed loop's Lyapunov function.

The laws are those of P. Skruch, "Stabilization of second-order systems by non-linear feedback".
"""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy

from symbolic.algebra.squares import signed_squares
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.inputs import as_exact, as_instance, as_positive
from symbolic.lyapunov.dynamics import Dynamics
from symbolic.lyapunov.matrix_calculus import hide_products, time_derivative
from symbolic.lyapunov.modes import Mode, undamped_modes
from symbolic.lyapunov.second_order import SecondOrderSystem, as_second_order

_n = sympy.Symbol("n", integer=True, positive=True)
_E, _F, _G, _A = (sympy.MatrixSymbol(name, _n, _n) for name in "EFGA")
_B, _x, _v = (sympy.MatrixSymbol(name, _n, 1) for name in "Bxv")
_w = sympy.Symbol("w", real=True)


@dataclass(frozen=True)
class CompensatedFeedback(Displayed):
    """u = -k (w + y)^(2s+1) - gamma (w + y)^(4s+3), where w' + alpha w^(2p+1) = beta u.

    The first law has gamma = 0, and is linear when s = p = 0. The second has gamma > 0.
    """

    _: KW_ONLY
    k: Any
    alpha: Any
    beta: Any
    gamma: Any = 0
    s: Any = 0
    p: Any = 0

    def __post_init__(self) -> None:
        for name in ("k", "alpha", "beta", "gamma"):
            gain = as_positive(getattr(self, name), name, allow_zero=name == "gamma")
            object.__setattr__(self, name, gain)
        for name in ("s", "p"):
            order = as_exact(getattr(self, name), name)
            if not (order.is_integer and order.is_nonnegative):
                raise InputError(
                    f"{name} must be 0, 1, 2, ... or a nonnegative integer symbol, not {order}"
                )
            object.__setattr__(self, name, order)

    def input(self, augmented_output: sympy.Expr) -> sympy.Expr:
        """u, given w + y."""
        return -sympy.Add(*(gain * augmented_output**power for gain, power in self._terms()))

    def compensator_rate(self, w: sympy.Expr, u: sympy.Expr) -> sympy.Expr:
        """w', given w and u."""
        return self.beta * u - self.alpha * w ** (2 * self.p + 1)

    def storage(self, w: sympy.Expr, augmented_output: sympy.Expr) -> sympy.Expr:
        """The controller's share of V: the integrals of its two nonlinearities."""
        terms = [(gain, augmented_output, power) for gain, power in self._terms()]
        terms.append((self.alpha / self.beta, w, 2 * self.p + 1))
        return sympy.Add(*(gain * z ** (power + 1) / (power + 1) for gain, z, power in terms))

    def _terms(self) -> list[tuple[sympy.Expr, sympy.Expr]]:
        return [(self.k, 2 * self.s + 1), (self.gamma, 4 * self.s + 3)]


@dataclass(frozen=True)
class EnergyBalance(Displayed):
    """V and V' for matrices of any size: MatrixSymbols E, F, G, A, B, x and v = x', and w."""

    V: sympy.Expr
    derivative: sympy.Expr


@dataclass(frozen=True)
class ClosedLoop(Displayed):
    """The states are x1..xn, v1..vn and w. No gain stops the motions in `undamped_modes`."""

    dynamics: Dynamics
    input: sympy.Expr
    V: sympy.Expr
    derivative: sympy.Expr
    undamped_modes: tuple[Mode, ...]


def energy_balance(law: CompensatedFeedback) -> EnergyBalance:
    """Differentiate V along the closed loop, with the size left unspecified.

    >>> print(energy_balance(CompensatedFeedback(k=1, alpha=1, beta=1, s=1)).derivative)
    -(w + (w + Trace(B.T*x))**3)**2 - Trace(v.T*F*v)
    """
    as_instance(law, CompensatedFeedback, "law")
    augmented, u = sympy.Dummy("augmented", real=True), sympy.Dummy("u", real=True)
    output = sympy.Trace(_B.T * _x)
    rates = {_x: _v, _v: _E.I * (u * _B - (_F + _G) * _v - _A * _x)}
    rates[_w] = law.compensator_rate(_w, u)
    structure = {"symmetric": (_E, _F, _A), "skew": (_G,)}
    # w + y stays one symbol, so that its powers are never multiplied out.
    rates[augmented] = time_derivative(_w + output, rates, **structure)
    energy = (sympy.Trace(_v.T * _E * _v) + sympy.Trace(_x.T * _A * _x)) / 2
    V = energy + law.storage(_w, augmented)
    change = time_derivative(V, rates, **structure).xreplace({u: law.input(augmented)})
    plain, products = hide_products(change)
    squares = signed_squares(plain, [_w, augmented])
    arranged = plain if squares is None else squares.expression
    restore = products | {augmented: _w + output}
    return EnergyBalance(V.xreplace(restore), arranged.xreplace(restore))


def closed_loop(system: SecondOrderSystem, law: CompensatedFeedback) -> ClosedLoop:
    """The system under the feedback law, with its Lyapunov function and the derivative."""
    balance, form = energy_balance(law), as_second_order(system).first_order_form()
    if system.B.cols != 1:
        raise InputError(f"B must have one column for this feedback, not {system.B.cols}")
    x, v = (sympy.Matrix(sympy.symbols(f"{name}1:{system.size + 1}", real=True)) for name in "xv")
    _require_unused_names([*x, *v, _w], system, law)
    u = law.input(_w + system.B.dot(x))
    rhs = [*(form.A * x.col_join(v) + form.B * u), law.compensator_rate(_w, u)]
    given = {_E: system.E, _F: system.F, _A: system.A, _B: system.B, _x: x, _v: v}
    explicit = {
        product: product.arg.xreplace(given).doit()[0, 0].expand()
        for product in balance.V.atoms(sympy.Trace) | balance.derivative.atoms(sympy.Trace)
    }
    V, change = balance.V.xreplace(explicit), balance.derivative.xreplace(explicit)
    return ClosedLoop(Dynamics(rhs, [*x, *v, _w]), u, V, change, undamped_modes(system))


def _require_unused_names(states: list[sympy.Symbol], *models: Any) -> None:
    parts = [part for model in models for part in vars(model).values()]
    taken = {symbol.name for part in parts for symbol in part.free_symbols}
    if clashes := sorted(taken & {state.name for state in states}):
        raise InputError(f"the parameter {clashes[0]} needs another name: a state is called that")
