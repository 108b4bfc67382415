"""A pole, a jump, a divergence or a degenerate parameter, in every position of a claim.

Each hazard is a formula in x whose value at one point is known by hand, and each context is
an operation whose effect is. The truth of a claim that is put together from them follows.
"""

from itertools import product
from random import Random
from typing import NamedTuple

import pytest

import proofs
from proofs.search.hunting import Hunt
from symbolic import InputError

NONE, NOWHERE = "no value there", "no value anywhere"
# The formula, what it equals away from the point, the point, and its value there.
HAZARDS = [
    ("(x^2 - 1)/(x - 1)", "x + 1", "1", NONE),
    ("exp(log(x - 2))", "x - 2", "2", NONE),
    ("1/(1/(3*x - 1))", "3*x - 1", "1/3", NONE),
    ("(1/x - 1/x)", "0", "0", NONE),
    ("det(inv([[1, x], [1, 2]]))*(2 - x)", "1", "2", NONE),
    ("diff(abs(x - 1), x)^2", "1", "1", NONE),
    ("diff(sign(x + 2), x)", "0", "-2", NONE),
    ("diff(piecewise(1, x = 3, 0), x)", "0", "3", NONE),
    ("x^2*integrate(exp(-x^2*r), r, 0, inf)", "1", "0", NONE),
    ("x*lyapunov(-x/2, 1)", "1", "0", NONE),
    ("sign(x - 5/7)^2", "1", "5/7", "0"),
    ("piecewise(2, x = -3, x)", "x", "-3", "2"),
    ("0^((x - 1)^2)", "0", "1", "1"),
    ("floor(1/(1 + x^2))", "0", "0", "1"),
    ("rank([[1, 2], [3, x]])", "2", "6", "1"),
    ("limit(r/(r + x - 4), r, 0)", "0", "4", "1"),
    ("limit(exp(-x^2*r), r, inf)", "0", "0", "1"),
    ("finite_size([[x - 2]], [[1]])", "1", "2", "0"),
    ("finite_size([[1, 1], [1, x]], eye(2))", "2", "1", "1"),
    ("pencil_index([[0, x + 1], [0, 0]], eye(2))", "2", "-1", "1"),
    ("rank(controllability_matrix(diag(1, x), [[1], [1]]))", "2", "1", "1"),
    ("integrate(1/r, r, -1, 1)", "0", "0", NOWHERE),
    ("integrate(sin(r), r, 0, inf)", "1", "0", NOWHERE),
    ("integrate(piecewise(1/(r - 1), r != 1, 0), r, 0, 2)", "0", "0", NOWHERE),
    ("sum((-1)^j, j, 0, inf)", "1/2", "0", NOWHERE),
    ("limit(sign(r), r, 0)", "0", "0", NOWHERE),
    ("(1 + integrate(1/r^2, r, 0, 1))", "0", "0", NOWHERE),
    ("gramian(1, 1, inf)", "-1/2", "0", NOWHERE),
]
# An operation on @, and what it comes to. Those that keep @ are one to one.
CONTEXTS = [
    ("@", "@"),
    ("trace([[@, 1], [0, 0]])", "@"),
    ("integrate(@*u, u, 0, 2)", "2*@"),
    ("integrate(@*exp(-u), u, 0, inf)", "@"),
    ("integrate(1, u, 0, @)", "@"),
    ("sum(@*k, k, 1, 2)", "3*@"),
    ("sum(@/2^k, k, 1, inf)", "@"),
    ("limit(u + @, u, 0)", "@"),
    ("subs(1, w, @)", "1"),
    ("limit(u, u, @)", "@"),
    ("diff(@*w, w)", "@"),
    ("lie(w, @, w)", "@"),
    ("subs(2*w, w, @)", "2*@"),
    ("piecewise(@, w^2 >= 0, 0)", "@"),
    ("expm([[@]])", "exp(@)"),
    ("gramian(0, 1, @)", "@"),
    ("lyapunov(-1/2, @)", "@"),
    ("discrete_lyapunov(0, @)", "@"),
    ("hamiltonian([@], 0, [1])", "@"),
    ("costate_rates(@*w, [w])", "-@"),
    ("det(controllability_matrix([[0, 0], [@, 0]], [[1], [0]]))", "@"),
    ("finite_polynomial([[1]], [[@]], 0)", "-@"),
    ("0*@", "0"),
    ("@^0", "1"),
    ("1^@", "1"),
    ("det([[1, @], [0, 1]])", "1"),
    ("rank([[1, @]])", "1"),
    ("diff(@ + w, w)", "1"),
    ("piecewise(1, @ > 0, 1)", "1"),
    ("limit(1, u, @)", "1"),
    ("limit(@*u, u, 0)", "0"),
    ("integrate(0, u, 0, @)", "0"),
    ("integrate(@ - @, u, 0, 1)", "0"),
    ("integrate(@*u, u, -1, 1)", "0"),
    ("det(expm([[0, @], [0, 0]]))", "1"),
    ("gramian(@, 0, 1)", "0"),
    ("controllability_matrix([[@]], [[1]])", "1"),
    ("finite_size([[1]], [[@]])", "1"),
]
# Where the formula L stands, in a claim that it equals R: says, let, assume.
POSITIONS = [
    ("{L} = {R}", {}, ()),
    ("d = {R}", {"d": "{L}"}, ()),
    ("f({R}) = 0", {"f(v)": "{L} - v"}, ()),
    ("y = {R}", {}, ("y = {L}",)),
    ("y = {L} implies y = {R}", {}, ()),
    ("y <= {R} + 1 and y >= {R} - 1 and y = {R}", {}, ("y - {L} = 0 or y = {R}",)),
    ("not {L} != {R}", {}, ()),
]


class Case(NamedTuple):
    """With `pinned`, x is assumed to be at the point. With `mended`, R allows for the point."""

    hazard: tuple
    context: tuple
    position: tuple
    pinned: bool
    mended: bool

    @property
    def claim(self):
        (formula, generic, point, value), (says, let, assume) = self.hazard, self.position
        if self.mended:
            generic = f"piecewise({value}, x = {point}, {generic})"
        left, right = (
            f"({pattern.replace('@', f'({inner})')})"
            for pattern, inner in zip(self.context, (formula, generic), strict=True)
        )
        return {
            "statement": says.format(L=left, R=right),
            "symbols": dict.fromkeys("xyw", "real"),
            "let": {name: text.format(L=left) for name, text in let.items()},
            "assume": [
                *(a.format(L=left, R=right) for a in assume),
                *[f"x = {point}"] * self.pinned,
            ],
        }

    def fault(self):
        try:
            result = proofs.check(**self.claim, timeout=1, suggest=False)
        except InputError:
            return None
        *_, point, value = self.hazard
        if result.method == "internal error":
            return result.reason
        if result.verdict not in ("proved", "refuted"):
            return None
        false = value not in (NONE, NOWHERE) and not self.mended and "@" in self.context[1]
        if value == NOWHERE or (value == NONE and self.pinned):
            return f"{result.verdict}, though it has no meaning"
        if result.verdict == "refuted":
            return None if false and str(result.witness["x"]) == point else "refuted, though true"
        if (false or value == NONE) and (self.pinned or not result.conditions):
            return "proved, though the point is not left out"
        return None


def cases(count, seed):
    every = [
        case
        for case in map(Case._make, product(HAZARDS, CONTEXTS, POSITIONS, *[(False, True)] * 2))
        if not case.mended or case.hazard[3] not in (NONE, NOWHERE)
    ]
    return Random(seed).sample(every, count)


@pytest.mark.parametrize("count", [30, pytest.param(3_000, marks=pytest.mark.slow)])
def test_no_hazard_is_lost_on_the_way(monkeypatch, count):
    # The long searches would spend their time on the claims that have no value.
    for search in ("widely", "thoroughly"):
        monkeypatch.setattr(Hunt, search, lambda hunt: None)
    assert [(fault, case.claim) for case in cases(count, 3) if (fault := case.fault())] == []
