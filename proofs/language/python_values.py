"""Values that come from Python or from an engine, and those that go to one."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy

from proofs.arithmetic.points import ball_at, truth_at
from proofs.errors import OutOfReach
from proofs.evidence import Certified, Measured
from proofs.language import values
from proofs.language.abstract import Abstract
from proofs.language.declarations import SIGNS, sign_of_sympy
from proofs.language.derivations import derivations
from proofs.language.from_sympy import SympyReader
from proofs.language.syntax import Node, integer, relation
from proofs.language.values import Value, as_statement, entrywise
from proofs.terms import logic
from proofs.terms.domain import Domain
from proofs.terms.poles import conditions_of
from proofs.terms.term import Term, contains, subterms
from proofs.terms.to_sympy import SympyWriter
from symbolic.conditional import Conditional
from symbolic.errors import InputError, LemmataError

if TYPE_CHECKING:
    from proofs.language.elaborating import Context


def derived(context: "Context", name: str, args: list[Value]) -> Value:
    """Ask an engine, which works in SymPy. The poles of the arguments carry over."""
    if any(isinstance(arg, Abstract) for arg in args):
        raise OutOfReach(f"{name} is not derived for matrices of unspecified size")
    writer = writer_for(context)
    try:
        result = _engine_result(name, *(written(arg, writer, hiding=True) for arg in args))
    except LemmataError:
        # A numerical routine needs the numbers themselves, and says how far it can be trusted.
        result = _engine_result(name, *(written(arg, writer_for(context)) for arg in args))
        if not isinstance(result, Certified | Measured):
            raise
    conditions = conditions_of(*(entry for arg in args for entry in values.scalars_of(arg)))
    value = from_python(context, name, result, writer.meanings)
    return entrywise(value, lambda entry: logic.given(entry, *conditions))


def writer_for(context: "Context") -> SympyWriter:
    return SympyWriter(Domain.of(*context.inventory.facts).sympy_assumptions)


def from_python(
    context: "Context", name: str, source: Any, meanings: Mapping[Any, Term] | None = None
) -> Value:
    if callable(source) and not isinstance(source, sympy.Basic):
        source = _result_of(source)
    match source:
        case str():
            return context.value(context.scope.parse(source))
        case Certified() | Measured():
            return context.inventory.computed(name, source)
        case Conditional():
            conditions = [
                as_statement(from_python(context, name, condition, meanings), "a condition")
                for condition in source.conditions
            ]
            value = from_python(context, name, source.value, meanings)
            return entrywise(value, lambda entry: logic.given(entry, *conditions))
        case list() | tuple():
            lines = [line if isinstance(line, list | tuple) else [line] for line in source]
            if not lines or not all(lines):
                raise InputError("a matrix cannot be empty")
            return values.joined(
                [[from_python(context, name, x, meanings) for x in line] for line in lines]
            )
    if hasattr(source, "dtype"):
        return from_python(context, name, source.tolist(), meanings)
    if isinstance(source, sympy.MatrixBase) and 0 in source.shape:
        raise InputError("a matrix cannot be empty")
    reader = SympyReader(meanings, dummies=context.scope.dummies)
    node = reader.read(source)
    local = {*context.arguments, *context.bound}
    context.scope.adopt(
        {n: s for n, s in reader.symbols.items() if n not in local}, beside_text=True
    )
    value = context.value(node)
    # SymPy has already simplified by its symbols' signs, so the value holds only under them.
    signs = [
        as_statement(context.value(relation(Node("name", name), operator, integer(0))), "a sign")
        for name, symbol in reader.symbols.items()
        if "#" not in name and (operator := SIGNS.get(sign_of_sympy(symbol)))
    ]
    unstated = [
        sign for sign in signs if not Domain.of(*context.inventory.facts).encloser.truth(sign)
    ]
    return entrywise(value, lambda entry: logic.given(entry, *unstated))


def written(value: Value, writer: SympyWriter, *, hiding: bool = False) -> Any:
    """With `hiding`, SymPy gets a symbol for each constant that it would judge by floats."""
    for term in values.scalars_of(value) if hiding else ():
        _hide_constants(term, writer, set())
    if isinstance(value, Term):
        return writer.write(value)
    rows = values.as_matrix(value, "a closed form").rows
    return sympy.ImmutableMatrix([[writer.write(entry) for entry in row] for row in rows])


def _hide_constants(term: Term, writer: SympyWriter, seen: set[Term]) -> None:
    if term in seen:
        return
    seen.add(term)
    if not term.free and not values.is_statement(term) and _is_delicate(term):
        value = ball_at(term, {}, 1_024)
        known = {"real": True} if term.real or value.imag.is_zero() else {}
        if known and (value.real > 0 or value.real < 0):
            known = {"positive" if value.real > 0 else "negative": True}
        writer.hide(term, known)
    elif not term.free and values.is_statement(term):
        if (truth := truth_at(term, {})) is None:
            raise OutOfReach("a condition inside an engine's argument could not be decided")
        writer.fix(term, sympy.true if truth else sympy.false)
    else:
        for arg in term.args:
            _hide_constants(arg, writer, seen)


def _is_delicate(constant: Term) -> bool:
    """Whether a few floating-point digits could get its sign wrong, or a step in it."""
    if contains(constant, "inf", "ball"):
        return False
    if contains(constant, "floor", "sign", "max", "min"):
        return True
    for part in subterms(constant):
        if part.op != "num" and not values.is_statement(part):
            rough = ball_at(part, {}, 24)
            if not rough.is_finite() or (rough.contains(0) and not rough.is_zero()):
                return True
    return False


@lru_cache(maxsize=256)
def _engine_result(name: str, *args: Any) -> Any:
    return derivations()[name](*(sympy.Matrix(a) if a.is_Matrix else a for a in args))


@lru_cache(maxsize=256)
def _result_of(function: Callable[[], Any]) -> Any:
    return function()
