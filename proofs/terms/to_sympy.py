"""Terms as SymPy objects, for the engines and for results."""

from collections.abc import Callable
from typing import Any

import sympy

from proofs.terms.term import BINDERS, Term

_CONSTANTS = {
    "pi": sympy.pi,
    "I": sympy.I,
    "inf": sympy.oo,
    "true": sympy.true,
    "false": sympy.false,
}
_BUILDERS: dict[str, Callable[..., Any]] = {
    **{"add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "abs": sympy.Abs},
    **{"conj": sympy.conjugate, "max": sympy.Max, "min": sympy.Min},
    **{"eq": sympy.Eq, "lt": sympy.Lt, "le": sympy.Le},
    **{"and": sympy.And, "or": sympy.Or, "not": sympy.Not},
    "real": lambda z: sympy.Eq(sympy.im(z), 0),
    "ite": lambda condition, then, other: sympy.Piecewise((then, condition), (other, True)),
    "integral": lambda x, body, a, b: sympy.Integral(body, (x, a, b)),
    "sum": lambda k, body, a, b: sympy.Sum(body, (k, a, b)),
    "limit": lambda x, body, at, side: sympy.Limit(body, x, at, ("+-", "+", "-")[side]),
}


class SympyWriter:
    """Writes terms, and remembers which term each SymPy symbol stands for.

    `assumptions` gives what SymPy may assume of a symbol, beyond its kind.
    """

    def __init__(self, assumptions: Callable[[Term], dict[str, bool]] = lambda _: {}) -> None:
        self._assumptions = assumptions
        self._written: dict[Term, Any] = {}
        self.meanings: dict[Any, Term] = {}

    def write(self, term: Term) -> Any:
        if term not in self._written:
            self._written[term] = self._convert(term)
        return self._written[term]

    def fix(self, term: Term, written: Any) -> None:
        self._written[term] = written

    def hide(self, term: Term, assumptions: dict[str, bool]) -> None:
        """Write this term as a symbol from now on."""
        if term not in self._written:
            self.fix(term, sympy.Symbol(f"constant {len(self.meanings)}", **assumptions))
            self.meanings[self._written[term]] = term

    def _convert(self, term: Term) -> Any:
        match term.op:
            case "num":
                return sympy.Rational(int(term.data.p), int(term.data.q))
            case "sym" | "ball":
                kind = term.data[1] if term.op == "sym" else "real"
                symbol = sympy.Symbol(term.name, **{kind: True}, **self._assumptions(term))
                self.meanings[symbol] = term
                return symbol
            case "given":
                return self.write(term.args[0])
            case op if op in _CONSTANTS:
                return _CONSTANTS[op]
        builder = term.data or _BUILDERS.get(term.op) or getattr(sympy, term.op)
        if term.op not in BINDERS:
            return builder(*map(self.write, term.args))
        # A bound variable stands for no term outside its integral.
        variable = term.args[0]
        dummy = sympy.Dummy(variable.name.rstrip("\u2032"), **{variable.data[1]: True})
        _, body, *limits = map(self.write, term.args)
        return builder(dummy, body.xreplace({self.write(variable): dummy}), *limits)
