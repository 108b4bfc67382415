"""The special functions of closed forms: divided differences of exp, as terms."""

from functools import cache
from typing import Any

import sympy

from proofs.errors import OutOfReach
from proofs.terms.rewriting import substitute
from proofs.terms.term import Term, symbol
from proofs.terms.to_sympy import SympyWriter


def special_named(name: str) -> Any:
    from symbolic.linear import ExpFunction

    kinds = ExpFunction.__subclasses__()
    return next(kind for kind in kinds if getattr(kind, "claims_name", None) == name)


@cache
def _placeholders(count: int) -> tuple[tuple[Term, ...], tuple[Any, ...], dict[Any, Term]]:
    writer = SympyWriter()
    terms = tuple(symbol(f"argument {position}", "complex") for position in range(count))
    return terms, tuple(map(writer.write, terms)), writer.meanings


def _term(expression: Any, meanings: dict[Any, Term]) -> Term:
    from proofs.readers.syntax.reading_back import term_of_sympy

    return term_of_sympy(expression, meanings)


@cache
def generator(kind: Any, count: int) -> tuple[list[list[Term]], int, int, tuple[Term, ...]]:
    """A matrix M in placeholders for the arguments, and the entry of exp(M) that is the value."""
    terms, symbols, meanings = _placeholders(count)
    matrix, row, column = kind(*symbols).generator()
    return [[_term(x, meanings) for x in line] for line in matrix.tolist()], row, column, terms


def partial_derivative(term: Term, position: int) -> Term:
    terms, symbols, meanings = _placeholders(len(term.args))
    slope = _term(sympy.diff(term.data(*symbols), symbols[position]), meanings)
    return substitute(slope, dict(zip(terms, term.args, strict=True)))


def written_out(term: Term) -> tuple[Term, list[Term]]:
    """A form in elementary functions, and the terms that must not vanish for it to hold.

    The engine sees placeholders for all but rational arithmetic, so SymPy rewrites nothing else.
    """
    writer = SympyWriter()
    atoms = [part for part in _leaves(term) if part.op != "sym"]
    hidden = {
        part: symbol(f"part {k}", "real" if part.real else "complex")
        for k, part in enumerate(atoms)
    }
    function = writer.write(substitute(term, hidden))
    form = function.elementary() if hasattr(function, "elementary") else (function, ())
    if form is None:
        raise OutOfReach("the closed form involves the roots of an irreducible polynomial")
    shown = {placeholder: part for part, placeholder in hidden.items()}
    value, *nonzero = (substitute(_term(e, writer.meanings), shown) for e in (form[0], *form[1]))
    return value, nonzero


def _leaves(term: Term) -> dict[Term, None]:
    whole_power = term.op == "pow" and term.args[1].op == "num" and term.args[1].integer
    if term.op in ("num", "I"):
        return {}
    if term.op in ("add", "mul", "special") or whole_power:
        return {leaf: None for arg in term.args for leaf in _leaves(arg)}
    return {term: None}
