"""Unknown functions: their values, and the assumptions that hold for all of their arguments."""

from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.logic import conjuncts, equal, for_all, given, is_real
from proofs.kernel.obligations import listed_conditions
from proofs.kernel.rewriting import substitute
from proofs.kernel.sorts import Sort
from proofs.kernel.term import Term, make, subterms, symbol
from proofs.readers.syntax import values
from proofs.readers.syntax.comparing import compare
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.declarations import MatrixOfSymbols
from proofs.readers.syntax.inventory import qualities, symmetry
from proofs.readers.syntax.scope import located
from proofs.readers.syntax.syntax import Node
from proofs.readers.syntax.values import Value
from symbolic.errors import InputError


def applied(context: Context, name: str, args: list[Value]) -> Value:
    inventory = context.inventory
    if name not in inventory.functions:
        with located(context.scope.place_of(name)):
            _declare(context.outermost, name)
    function, needed = inventory.functions[name], []
    given_terms = [values.term_of(values.as_quantity(arg, name)) for arg in args]
    for variable, term in zip(inventory.arguments[function], given_terms, strict=True):
        if term.sort != variable.sort:
            raise InputError(f"{name} takes {variable.sort} for {variable!r}, not {term.sort}")
        if not term.sort.shape:
            needed += [is_real(term)] * (not term.real)
            needed += [equal(term, ops.FLOOR(term))] * (variable.integer and not term.integer)
    value = given(make(ops.VALUE_OF, function, *given_terms, data=(0,) * len(args)), *needed)
    return values.value_of(value)


def _declare(context: Context, name: str) -> None:
    scope, inventory = context.scope, context.inventory
    declared, names = scope.declaration(name), scope.functions[name]
    if defined := [n for n in names if n in scope.definitions or n in scope.functions]:
        raise InputError(f"the argument {defined[0]} must be a symbol, and it stands for more")
    variables = [values.term_of(context.value(Node("name", n))) for n in names]
    if not all(variable.real for variable in variables):
        raise InputError("the arguments of an unknown function are real")
    if isinstance(declared, MatrixOfSymbols):
        shape = mt.sort_of(*inventory.shape(name, *context.sides_of(declared))).shape
        function = symbol(name, sort=Sort("function", shape), structure=symmetry(declared))
        if not shape and symmetry(declared) == "skew":
            raise InputError("a skew matrix of size 1 is zero")
    else:
        if declared.kind == "integer" and not all(variable.integer for variable in variables):
            raise InputError("a smooth function with whole values is constant: declare it real")
        function = symbol(name, declared.kind, sort=Sort("function"))
    inventory.functions[name], inventory.arguments[function] = function, variables
    value = make(ops.VALUE_OF, function, *variables, data=(0,) * len(variables))
    if isinstance(declared, MatrixOfSymbols):
        facts = qualities(value, declared)
    else:
        ends = (
            (sign, context.limit(end, "the end of an interval")) for sign, end in declared.bounds
        )
        facts = [compare(value, sign, end)[0] for sign, end in ends]
    symbols = _symbols_in(variables)
    inventory.facts += [_quantified(fact, symbols, []) for fact in facts]


def _symbols_in(variables: list[Term]) -> list[Term]:
    """The entries of a written-out vector vary one by one."""
    parts = (x for v in variables for x in (v.args if v.op is mt.BLOCKS else (v,)))
    return [part for part in dict.fromkeys(parts) if part.op is ops.SYMBOL]


def _quantified(statement: Term, symbols: list[Term], within: list[Term]) -> Term:
    bound = {x: symbol(x.name, x.data.kind, "every", x.sort, x.data.structure) for x in symbols}
    statement, within = substitute(statement, bound), [substitute(c, bound) for c in within]
    for variable in reversed(bound.values()):
        statement, within = for_all(variable, statement, *within), []
    return statement


def generalised(context: Context, assumption: Term) -> list[Term]:
    """An assumption, for all the values of the functions' own arguments that it uses."""
    inventory, facts = context.inventory, []
    for part in conjuncts(assumption) if not assumption.plain else (assumption,):
        applications = (p for p in subterms(part) if p.op is ops.VALUE_OF)
        own = (
            variable
            for found in applications
            for variable in _symbols_in(inventory.arguments[found.args[0]])
            if variable in found.free and variable in part.free
        )
        symbols = list(dict.fromkeys(own))
        if symbols:
            within = [bound for x in symbols for bound in inventory.bounds.get(x, ())]
            facts.append(_quantified(part, symbols, within))
            names = " and ".join(x.name for x in symbols)
            inventory.remarks.append(f"The assumptions on functions were taken for every {names}.")
        # As an assumption at the claim's own point, it has its poles listed.
        facts += [part] * (not symbols or bool(listed_conditions(part)))
    return facts
