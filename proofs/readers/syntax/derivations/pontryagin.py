"""Pontryagin's principle in the claims language. The control minimises H = L + p'f.

`x` and `p` are a state and its costate, or vectors of them. `t` is needed only where H depends on
the time explicitly.
"""

from collections.abc import Callable
from itertools import islice
from typing import Any

import sympy

from proofs.readers.syntax.derivations import Contract
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.inputs import as_count, as_matrix, as_symbols

_MOST_DERIVATIVES = 8


def hamiltonian(f: Any, L: Any, p: Any) -> sympy.Expr:
    """L + p'f."""
    costates = as_matrix(p, "p", columns=1)
    return _scalar(L, "L") + costates.dot(as_matrix(f, "f", rows=costates.rows, columns=1))


def costate_rates(H: Any, x: Any) -> Any:
    """The right side of p' = -dH/dx."""
    from symbolic.pontryagin.algebra import derivative

    return _column([-derivative(_scalar(H, "H"), state) for state in as_symbols(x, "x")])


def costate(H: Any, x: Any, p: Any, final: Any, t: Any, T: Any) -> Any:
    """The costate that is `final` at time T. A control in its equations counts as constant."""
    from symbolic.pontryagin.flows import linear_flow

    rates, costates = _rates(H, x, p, t), as_symbols(p, "p")
    equations = {symbol: rates[symbol] for symbol in costates}
    known = dict(
        zip(costates, as_matrix(final, "final", rows=len(costates), columns=1), strict=True)
    )
    closed = not sympy.Tuple(*equations.values()).has(*as_symbols(x, "x"))
    solved = linear_flow(equations, known, t, at=T) if closed else None
    if solved is None:
        raise InputError(f"the costate equations {equations} have no closed form that can be found")
    return _column(list(solved.values()))


def switching_derivative(H: Any, x: Any, p: Any, u: Any, k: Any, t: Any = None) -> sympy.Expr:
    """The k-th time derivative of dH/du. The control must not be in an earlier one."""
    count = as_count(k, "k", minimum=0)
    chain = _chain(H, x, p, u, t, count)
    if len(chain) <= count:
        raise InputError(f"k must be at most {len(chain) - 1}, where {u} first shows, not {k}")
    return chain[count]


def singular_order(H: Any, x: Any, p: Any, u: Any, t: Any = None) -> Conditional:
    """Half the number of the first derivative of dH/du that holds the control."""
    order, _, gain = _arc(H, x, p, u, t)
    return Conditional(sympy.Integer(order), _nonzero(gain))


def singular_control(H: Any, x: Any, p: Any, u: Any, t: Any = None) -> Conditional:
    """The control at which that derivative vanishes."""
    _, offset, gain = _arc(H, x, p, u, t)
    return Conditional(-offset / gain, _nonzero(gain))


def legendre_clebsch(H: Any, x: Any, p: Any, u: Any, t: Any = None) -> Conditional:
    """The quantity that is nonnegative on an optimal singular arc."""
    order, _, gain = _arc(H, x, p, u, t)
    return Conditional((-1) ** order * gain, _nonzero(gain))


def _nonzero(gain: sympy.Expr) -> tuple[sympy.Basic, ...]:
    return (sympy.Ne(gain, 0, evaluate=False),)


def _arc(H: Any, x: Any, p: Any, u: Any, t: Any) -> tuple[int, sympy.Expr, sympy.Expr]:
    from symbolic.pontryagin.singular import order_and_gain

    chain = _chain(H, x, p, u, t, _MOST_DERIVATIVES)
    if (found := order_and_gain(chain, u)) is None:
        raise InputError(f"no singular order is found for {u}: the derivatives end in {chain[-1]}")
    return found[0], chain[-1].subs(u, 0), found[1]


def _chain(H: Any, x: Any, p: Any, u: Any, t: Any, count: int) -> list[sympy.Expr]:
    from symbolic.pontryagin.algebra import derivative
    from symbolic.pontryagin.singular import differentiate

    rates = _rates(H, x, p, t)
    as_symbols([*rates, u], "x, p, t and u")
    return list(islice(differentiate(derivative(_scalar(H, "H"), u), u, rates), count + 1))


def _rates(H: Any, x: Any, p: Any, t: Any) -> dict[sympy.Symbol, sympy.Expr]:
    from symbolic.pontryagin.algebra import derivative

    states, costates, H = as_symbols(x, "x"), as_symbols(p, "p"), _scalar(H, "H")
    if len(states) != len(costates):
        raise InputError(f"p must have one symbol for each of {states}, not {costates}")
    times = [] if t is None else [t]
    variables = as_symbols([*states, *costates, *times], "x, p and t")
    rates = [derivative(H, s) for s in costates] + [-derivative(H, s) for s in states]
    return dict(zip(variables, rates + [sympy.S.One] * len(times), strict=True))


def _scalar(value: Any, name: str) -> sympy.Expr:
    return as_matrix(value, name, rows=1, columns=1)[0]


def _column(entries: list[sympy.Expr]) -> Any:
    return entries[0] if len(entries) == 1 else sympy.Matrix(entries)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (
        hamiltonian,
        costate_rates,
        costate,
        switching_derivative,
        singular_order,
        singular_control,
        legendre_clebsch,
    )
}
CONTRACTS = {
    "costate_rates": Contract(functions=(0,), varied=(1,)),
    "costate": Contract(functions=(0,), varied=(1,), roaming=(2, 4)),
    "switching_derivative": Contract(functions=(0,), varied=(1, 2, 3, 5)),
    **dict.fromkeys(
        ("singular_order", "singular_control", "legendre_clebsch"),
        Contract(functions=(0,), varied=(1, 2, 3, 4)),
    ),
}
