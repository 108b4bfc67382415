"""Values that come from Python or from an engine, and those that go to one."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy

from proofs.errors import OutOfReach
from proofs.evidence import Certified, Measured
from proofs.language import values
from proofs.language.abstract import Abstract
from proofs.language.derivations import derivations
from proofs.language.from_sympy import SympyReader
from proofs.language.values import Value, as_statement, entrywise
from proofs.terms import logic
from proofs.terms.domain import Domain
from proofs.terms.poles import conditions_of
from proofs.terms.term import Term
from proofs.terms.to_sympy import SympyWriter
from symbolic.conditional import Conditional
from symbolic.errors import InputError

if TYPE_CHECKING:
    from proofs.language.elaborating import Context


def derived(context: "Context", name: str, args: list[Value]) -> Value:
    """Ask an engine, which works in SymPy. The poles of the arguments carry over."""
    if any(isinstance(arg, Abstract) for arg in args):
        raise OutOfReach(f"{name} is not derived for matrices of unspecified size")
    writer = writer_for(context)
    result = _engine_result(name, *(written(arg, writer) for arg in args))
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
    reader = SympyReader(meanings)
    node = reader.read(source)
    local = {*context.arguments, *context.bound}
    context.scope.adopt(
        {n: s for n, s in reader.symbols.items() if n not in local}, beside_text=True
    )
    return context.value(node)


def written(value: Value, writer: SympyWriter) -> Any:
    if isinstance(value, Term):
        return writer.write(value)
    rows = values.as_matrix(value, "a closed form").rows
    return sympy.ImmutableMatrix([[writer.write(entry) for entry in row] for row in rows])


@lru_cache(maxsize=256)
def _engine_result(name: str, *args: Any) -> Any:
    return derivations()[name](*(sympy.Matrix(a) if a.is_Matrix else a for a in args))


@lru_cache(maxsize=256)
def _result_of(function: Callable[[], Any]) -> Any:
    return function()
