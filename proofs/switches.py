"""Which switches between vertex controls an extremal can make, as decided by the prover."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy

from proofs.audit import Audit, Claim
from proofs.checking import decide
from proofs.result import Result
from symbolic.inputs import as_count, as_seconds
from symbolic.pontryagin import ControlProblem, NecessaryConditions, switch_requirements
from symbolic.pontryagin.conditions import as_conditions
from symbolic.pontryagin.vertices import Vertex

_ALLOWED = "To first order in time, the principle allows this switch at the witness."
_DECLARATIONS = ("positive", "negative", "nonnegative", "nonzero")


def switch_claims(
    problem: ControlProblem | NecessaryConditions, *, assume: Sequence[Any] = ()
) -> Audit:
    """An audit with one claim for each ordered pair of vertices: that this switch never happens.

    `assume` holds further facts about the parameters, or about the states along the way.
    """
    return _audit(as_conditions(problem), assume)[0]


def possible_switches(
    problem: ControlProblem | NecessaryConditions,
    *,
    assume: Sequence[Any] = (),
    seed: int = 0,
    timeout: float | None = None,
) -> Mapping[tuple[Vertex, Vertex], Result]:
    """The verdict, for each pair (before, after), on the claim that this switch never happens.

    Proved rules the switch out. Refuted gives a state and costate at which the principle allows
    it to first order, which does not show that an optimal trajectory goes there.
    """
    seed = as_count(seed, "seed", minimum=0)
    timeout = None if timeout is None else as_seconds(timeout, "timeout")
    audit, pairs = _audit(as_conditions(problem), assume)
    results = (decide(audit, claim, seed=seed, timeout=timeout) for claim in audit.claims)
    # An allowed switch is no slip, so the usual offer of a correction does not apply.
    return {
        pair: replace(result, suggestion=None, reason=_ALLOWED)
        if result.verdict == "refuted"
        else result
        for pair, result in zip(pairs, results, strict=True)
    }


def _audit(
    conditions: NecessaryConditions, assume: Sequence[Any]
) -> tuple[Audit, list[tuple[Vertex, Vertex]]]:
    requirements = switch_requirements(conditions)
    symbols = {*conditions.problem.symbols, *conditions.states, *conditions.costates}
    plain = _plainly_named(symbols | conditions.hamiltonian.free_symbols)
    claims = [
        _never(*pair, [_renamed(part, plain) for part in parts])
        for pair, parts in requirements.items()
    ]
    facts = assume if isinstance(assume, list | tuple) else [assume]
    audit = Audit(
        "switches",
        "Switches between vertex controls",
        claims,
        symbols={symbol.name: _declaration(symbol) for symbol in plain.values()},
        assume=[_renamed(fact, plain) for fact in facts],
    )
    return audit, list(requirements)


def _plainly_named(symbols: set[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Symbol]:
    r"""Symbols that a claim can name: x_{1} becomes x_1, and \gamma becomes gamma."""
    taken, plain = {symbol.name for symbol in symbols}, {}
    for symbol in sorted(symbols, key=str):
        name = re.sub(r"\W", "", symbol.name)
        name = name if name[:1].isalpha() else f"s{name}"
        while name != symbol.name and name in taken:
            name += "_"
        taken.add(name)
        plain[symbol] = symbol if name == symbol.name else sympy.Symbol(name, **symbol.assumptions0)
    return plain


def _renamed(fact: Any, plain: Mapping[sympy.Symbol, sympy.Symbol]) -> Any:
    if isinstance(fact, sympy.Rel):
        return fact.func(*(side.xreplace(plain) for side in fact.args), evaluate=False)
    return fact.xreplace(plain) if isinstance(fact, sympy.Basic) else fact


def _never(before: Vertex, after: Vertex, parts: Sequence[sympy.Basic]) -> Claim:
    # SymPy's And would settle some of these itself, and the prover trusts no such answer.
    named = {f"requirement_{k}": part for k, part in enumerate(parts, 1)}
    return Claim(
        f"no switch from {_label(before)} to {_label(after)}",
        f"not ({' and '.join(named)})",
        let=named,
        note=f"The switch requires {'; '.join(map(str, parts))}.",
    )


def _label(vertex: Vertex) -> str:
    return f"({', '.join(map(str, vertex))})"


def _declaration(symbol: sympy.Symbol) -> str:
    if symbol.is_integer:
        signs = (
            f"{sign} " for sign in ("positive", "nonnegative") if getattr(symbol, f"is_{sign}")
        )
        return f"{next(signs, '')}integer"
    fallback = "(-inf, 0]" if symbol.is_nonpositive else "real"
    return next((word for word in _DECLARATIONS if getattr(symbol, f"is_{word}")), fallback)
