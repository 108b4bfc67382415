"""Values that come from Python or from an engine, and those that go back."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import sympy
from sympy.logic.boolalg import BooleanAtom

from proofs.evidence import Certified, Measured
from proofs.kernel import logic
from proofs.kernel import operators as ops
from proofs.kernel.conversion import SympyWriter
from proofs.kernel.domain import Domain
from proofs.kernel.term import ZERO, Term
from proofs.readers.syntax import values
from proofs.readers.syntax.comparing import compare
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.declarations import SIGNS, sign_of_sympy
from proofs.readers.syntax.from_sympy import SympyReader
from proofs.readers.syntax.inventory import EngineCall
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value, as_statement, entrywise
from symbolic.conditional import Conditional
from symbolic.errors import InputError
from symbolic.linear.state_space import is_system, time_base
from symbolic.systems.models import as_transfer_function


def writer_for(context: Context) -> SympyWriter:
    return SympyWriter(Domain.of(*context.inventory.facts).sympy_assumptions)


def from_python(
    context: Context, name: str, source: Any, meanings: Mapping[Any, Term] | None = None
) -> Value:
    if is_system(source):
        variable = getattr(source, "var", None) if isinstance(source, sympy.Basic) else None
        discrete = time_base(source, name, None)
        source = as_transfer_function(source, variable or sympy.Symbol("z" if discrete else "s"))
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
        case bool() | BooleanAtom() if meanings is None:
            context.inventory.calls.append(EngineCall("a truth value from Python"))
        case list() | tuple():
            lines = [line if isinstance(line, list | tuple) else [line] for line in source]
            if not lines or not all(lines):
                raise InputError("a matrix cannot be empty")
            return values.joined(
                [[from_python(context, name, x, meanings) for x in line] for line in lines]
            )
    if hasattr(source, "dtype"):
        # `tolist` would widen a single-precision 0.1, whose shortest decimal is then another.
        narrow = source.dtype.kind == "f" and source.dtype.itemsize < 8
        source = source.astype(str).astype(float) if narrow else source
        return from_python(context, name, source.tolist(), meanings)
    if isinstance(source, sympy.MatrixBase) and 0 in source.shape:
        raise InputError("a matrix cannot be empty")
    reader = SympyReader(meanings, dummies=context.scope.dummies)
    node = reader.read(source)
    local = {*context.arguments, *context.bound}
    context.scope.adopt(
        {s: n for s, n in reader.symbols.items() if n not in local}, beside_text=True
    )
    value = context.value(node)
    context.inventory.remarks += reader.remarks
    unstated = presumptions(context, reader.symbols)
    return entrywise(value, lambda entry: logic.given(entry, *unstated))


def presumptions(context: Context, symbols: Mapping[Any, str]) -> list[Term]:
    """What SymPy assumed of these symbols as it simplified, where the claim does not say so."""
    found = []
    for symbol, name in symbols.items():
        if symbol.is_Matrix or symbol.is_Function:
            continue
        value = context.value(Node("name", name))
        for entry in values.scalars_of(value):
            if symbol.is_real and not entry.real:
                found.append(logic.is_real(entry))
            if symbol.is_integer and not entry.integer:
                found.append(logic.equal(entry, ops.FLOOR(entry)))
        if operator := SIGNS.get(sign_of_sympy(symbol)):
            found.append(compare(value, operator, ZERO)[0])
    known = Domain.of(*context.inventory.facts)
    return [fact for fact in found if fact not in known.facts and not known.encloser.truth(fact)]


def written(value: Value, writer: SympyWriter) -> Any:
    if isinstance(value, Term):
        return writer.write(value)
    rows = values.as_matrix(value, "a closed form").rows
    return sympy.ImmutableMatrix([[writer.write(entry) for entry in row] for row in rows])


@lru_cache(maxsize=256)
def _result_of(function: Callable[[], Any]) -> Any:
    return function()
