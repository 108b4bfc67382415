"""Terms as SymPy objects and back, for the engines and for results."""

from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import sympy
from flint import fmpq

from proofs.errors import OutOfReach
from proofs.kernel import operators as ops
from proofs.kernel.logic import FALSE, TRUE, choose, given, unequal
from proofs.kernel.term import EULER, IMAGINARY, INFINITY, PI, Operator, Term, make, number, symbol

_CONSTANTS = {
    **{PI: sympy.pi, IMAGINARY: sympy.I, EULER: sympy.E, TRUE: sympy.true, FALSE: sympy.false},
    **{INFINITY: sympy.oo, -INFINITY: -sympy.oo},
}
_WRITERS: dict[Operator, Callable[..., Any]] = {
    ops.REAL: lambda z: sympy.Eq(sympy.im(z), 0),
    ops.CHOICE: lambda condition, then, other: sympy.Piecewise((then, condition), (other, True)),
    ops.INTEGRAL: lambda x, body, a, b: sympy.Integral(body, (x, a, b)),
    ops.SUM: lambda k, body, a, b: sympy.Sum(body, (k, a, b)),
    ops.LIMIT: lambda x, body, at, side: sympy.Limit(body, x, at, ("+-", "+", "-")[side]),
}
_PLAIN = (ops.ADD, ops.MUL, ops.POWER, ops.EQUAL, ops.LESS, ops.AT_MOST, ops.AND, ops.OR, ops.NOT)
_RENAMED = {"ceil": "ceiling", "mod": "Mod"}
#: The spelling in claims of each function that SymPy has a class for.
SPELLINGS: dict[Any, str] = {
    **{getattr(sympy, op.sympy or name): name for name, op in ops.FUNCTIONS.items()},
    **{getattr(sympy, _RENAMED.get(name, name), None): name for name in ops.SHORTHANDS},
}
_READERS: dict[Any, Callable[..., Term]] = {
    **{kind: (ops.FUNCTIONS | ops.SHORTHANDS)[name] for kind, name in SPELLINGS.items()},
    **{getattr(sympy, op.sympy): op for op in _PLAIN},
    **{sympy.Gt: lambda a, b: ops.LESS(b, a), sympy.Ge: lambda a, b: ops.AT_MOST(b, a)},
    **{sympy.Max: lambda *xs: reduce(ops.MAX, xs), sympy.Min: lambda *xs: reduce(ops.MIN, xs)},
    sympy.Ne: unequal,
}


class SympyWriter:
    """Writes terms, and remembers which term each SymPy symbol stands for.

    `assumptions` gives what SymPy may assume of a symbol, beyond its kind.
    """

    def __init__(self, assumptions: Callable[[Term], dict[str, bool]] = lambda _: {}) -> None:
        self._assumptions = assumptions
        self._written: dict[Term, Any] = dict(_CONSTANTS)
        self._names: set[str] = set()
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
            self.fix(term, self._symbol(term, f"constant {len(self.meanings)}", assumptions))

    def _symbol(self, term: Term, name: str, assumptions: dict[str, bool]) -> Any:
        # SymPy knows a symbol by its spelling.
        while name in self._names:
            name += "\u2032"
        self._names.add(name)
        self.meanings[written := sympy.Symbol(name, **assumptions)] = term
        return written

    def _convert(self, term: Term) -> Any:
        op = term.op
        if op is ops.NUMBER:
            return sympy.Rational(int(term.data.p), int(term.data.q))
        if op in (ops.SYMBOL, ops.BALL) and not term.sort.shape:
            kind = term.data.kind if op is ops.SYMBOL else "real"
            return self._symbol(term, term.name, {kind: True, **self._assumptions(term)})
        if op is ops.GIVEN:
            return self.write(term.args[0])
        if op is ops.SPECIAL:
            return term.data(*map(self.write, term.args))
        if op is ops.IMPULSE:
            return sympy.DiracDelta(
                self.write(term.args[0]), *[term.data] * bool(term.data), evaluate=False
            )
        if op in _PLAIN or op in ops.FUNCTIONS.values():
            return getattr(sympy, op.sympy or op.name)(*map(self.write, term.args))
        if op not in _WRITERS:
            raise OutOfReach(f"SymPy is not told of {op}")
        if not op.binds:
            return _WRITERS[op](*map(self.write, term.args))
        # A bound variable stands for no term outside its integral.
        variable = term.args[0]
        dummy = sympy.Dummy(variable.name.rstrip("\u2032"), **{variable.data.kind: True})
        _, body, *limits = map(self.write, term.args)
        return _WRITERS[op](dummy, body.xreplace({self.write(variable): dummy}), *limits)


def term_of(expression: Any, meanings: Mapping[Any, Term]) -> Term:
    """A scalar of SymPy's in the given symbols. Only the whole of it may be infinite."""
    known = {written: term for term, written in _CONSTANTS.items()} | dict(meanings)

    def read(e: Any) -> Term:
        if e is not expression and e in (sympy.oo, -sympy.oo):
            raise OutOfReach("SymPy's answer has an infinite part")
        if e not in known:
            known[e] = convert(e)
        return known[e]

    def convert(e: Any) -> Term:
        if e.is_Rational:
            return number(fmpq(e.p, e.q))
        if isinstance(e, sympy.Piecewise):
            *pieces, (last, condition) = ((read(v), read(c)) for v, c in e.args)
            rest = given(last, condition)
            return reduce(lambda other, p: choose(p[1], p[0], other), reversed(pieces), rest)
        if hasattr(e, "claims_name"):
            return make(ops.SPECIAL, *map(read, e.args), data=type(e))
        if type(e) not in _READERS:
            raise OutOfReach(f"the claims language has no counterpart of {str(e)[:80]}")
        return _READERS[type(e)](*map(read, e.args))

    return read(expression)


@cache
def placeholders(count: int) -> tuple[tuple[Term, ...], tuple[Any, ...], dict[Any, Term]]:
    """Arguments for a special function: as terms, for SymPy, and the way back."""
    writer = SympyWriter()
    terms = tuple(symbol(f"argument {k}", "complex", "placeholder") for k in range(count))
    return terms, tuple(map(writer.write, terms)), writer.meanings
