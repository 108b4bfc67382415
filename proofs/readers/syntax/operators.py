"""The built-in functions that bind or vary a symbol: diff, integrate, subs and the like."""

from collections.abc import Callable
from functools import partial, reduce

from proofs.errors import OutOfReach
from proofs.kernel import matrix_terms as mt
from proofs.kernel import operators as ops
from proofs.kernel.derivatives import derivative_where_defined
from proofs.kernel.gradients import gradient
from proofs.kernel.logic import given, is_real
from proofs.kernel.matrices import Matrix
from proofs.kernel.obligations import conditions_of
from proofs.kernel.regularity import is_complex
from proofs.kernel.rewriting import substitute
from proofs.kernel.taylor import taylor_coefficients
from proofs.kernel.term import INFINITY, ZERO, Operator, Term, add, infinite_sign, mul, number
from proofs.readers.syntax import functions, values
from proofs.readers.syntax.context import Context
from proofs.readers.syntax.limits import MAX_DERIVATIVE_ORDER
from proofs.readers.syntax.syntax import Node, builtin, walk
from proofs.readers.syntax.values import (
    AnySize,
    Value,
    as_matrix,
    as_quantity,
    as_scalar,
    as_whole,
    entrywise,
)
from symbolic.errors import InputError

# A longer sum stays a sum.
_MAX_WRITTEN_OUT = 1_000
NORMS = ("h2_norm", "hinf_norm", "discrete_h2_norm", "discrete_hinf_norm")
# Their second argument is a name that needs no declaration.
BINDING = frozenset(
    {"integrate", "sum", "product", "limit", "subs", *NORMS}
    | {prefix + op.name for op in ops.TRANSFORMS for prefix in ("", "inverse_")}
)
NORM_KINDS = ("1", "2", "inf", "fro")


class _NotWhole(InputError):
    pass


def variable_name(node: Node, purpose: str) -> str:
    if node.kind != "name":
        raise InputError(f"{purpose} needs the name of a variable, not an expression")
    return node.value


def _arguments_holding(context: Context, body: Node, name: str, symbols: set[str]) -> list[str]:
    """The arguments of the enclosing definition, other than `name`, that bring these symbols in."""
    used = dict.fromkeys(node.value for node in walk(body) if node.kind == "name")
    passed = ((a, values.scalars_of(context.arguments.get(a, ZERO))) for a in used if a != name)
    return [a for a, terms in passed if any(s.name in symbols for t in terms for s in t.free)]


def bound_body(context: Context, body: Node, bound: dict[str, Value], purpose: str) -> Value:
    for name in bound:
        if name in context.scope.sizes:
            raise InputError(f"{purpose} cannot vary {name}, which is the size of a matrix")
        # An argument is a value, so it would stay constant while the variable moves.
        if name not in context.arguments and (
            held := _arguments_holding(context, body, name, {name})
        ):
            raise InputError(
                f"the argument {held[0]} depends on {name}, which {purpose} binds: rename the "
                f"bound variable if {held[0]} is constant in it, or else write {purpose} out"
            )
    return context.binding(bound).value(body)


def _is_integer(context: Context, name: str) -> bool:
    scope = context.scope
    return name in scope.symbols and getattr(scope.declaration(name), "kind", "") == "integer"


def _binder(op: Operator, context: Context, body: Node, name: str, *limits: Term) -> Value:
    of_sequence = op is ops.LIMIT and limits[0] is INFINITY and _is_integer(context, name)
    whole = of_sequence or op in (ops.SUM, ops.PRODUCT)
    variable = context.bound_symbol(name, "integer" if whole else "real")
    value = as_quantity(bound_body(context, body, {name: variable}, op.name), op.name)
    if op is ops.PRODUCT:
        as_scalar(value, "product")
    real = [is_real(limit) for limit in limits if not limit.real and not infinite_sign(limit)]
    return entrywise(value, lambda entry: given(op(variable, entry, *limits), *real))


def _integrate(context: Context, body: Node, variable: Node, lower: Node, upper: Node) -> Value:
    limits = (context.limit(end, "a limit of integrate") for end in (lower, upper))
    return _binder(ops.INTEGRAL, context, body, variable_name(variable, "integrate"), *limits)


def _total(
    op: Operator, context: Context, body: Node, variable: Node, lower: Node, upper: Node
) -> Value:
    """A sum or a product."""
    name, noun = variable_name(variable, op.name), op.name
    first, last = (context.limit(end, f"a limit of {noun}") for end in (lower, upper))
    for end in (first, last):
        if not end.integer and not infinite_sign(end):
            raise _NotWhole(f"the limits of a {noun} must be integers, and {end!r} need not be one")
    if first.op == last.op is ops.NUMBER and -1 <= last.data - first.data < _MAX_WRITTEN_OUT:
        indices = range(int(first.data.p), int(last.data.p) + 1)
        terms = [
            as_quantity(bound_body(context, body, {name: number(k)}, noun), noun) for k in indices
        ]
        if op is ops.PRODUCT:
            return mul(*(as_scalar(term, noun) for term in terms))
        scalars = [term for term in terms if isinstance(term, Term)]
        return add(*scalars) if len(scalars) == len(terms) else reduce(values.plus, terms)
    return _binder(op, context, body, name, first, last)


def _limit(
    context: Context, body: Node, variable: Node, at: Node, side: Node | None = None
) -> Value:
    direction = 0 if side is None else as_whole(context.value(side), "the side of a limit", -1, 1)
    point = context.limit(at, "the point of a limit")
    return _binder(
        ops.LIMIT, context, body, variable_name(variable, "limit"), point, number(direction)
    )


def variable_names(context: Context, node: Node, purpose: str) -> list[str]:
    """The names of one variable, or of a vector of them."""
    if node.kind == "transpose":
        return variable_names(context, node.children[0], purpose)
    if node.kind == "column":
        entries = (e for c in node.children for e in (c.children if c.kind == "row" else (c,)))
        names = [name for entry in entries for name in variable_names(context, entry, purpose)]
        if len(set(names)) < len(names):
            raise InputError(f"{purpose} lists a variable twice: {', '.join(names)}")
        return names
    name = variable_name(node, purpose)
    spelled = context.spelled_out(node)
    if spelled is not None and spelled.kind in ("column", "name"):
        return variable_names(context, spelled, purpose)
    return [name]


def _at(
    context: Context,
    body: Node,
    points: dict[str, Value],
    purpose: str,
    operation: Callable[[Value, list[Term]], Value],
    *,
    whole: bool = False,
) -> Value:
    """Apply `operation` to the body as a function of free variables, then put the points in."""
    bound: dict[str, Value] = {}
    replacements: dict[Term, Term] = {}
    for name, point in points.items():
        if isinstance(point, AnySize):
            whole_matrix = context.bound_symbol(name, "real", point.term.sort)
            bound[name], replacements[whole_matrix] = AnySize(whole_matrix), point.term
            continue
        matrix = as_matrix(point, purpose)

        def variable(i: int, j: int, name: str = name, matrix: Matrix = matrix) -> Term:
            entry = matrix.rows[i][j]
            kind = "complex" if is_complex(entry) and not entry.real else "real"
            if purpose == "subs":
                kind = "integer" if whole and entry.integer else "real" if entry.real else "complex"
            label = name if matrix.shape == (1, 1) else f"{name}[{i + 1},{j + 1}]"
            replacements[fresh := context.bound_symbol(label, kind)] = entry
            return fresh

        bound[name] = values.collapsed(Matrix.build(*matrix.shape, variable))
    result = operation(bound_body(context, body, bound, purpose), list(replacements))
    doubtful = [new for old, new in replacements.items() if old.real and not new.real]
    if any(new.sort.shape for new in doubtful):
        raise OutOfReach(f"{purpose} is not derived at a complex matrix of unspecified size")
    needed = [*map(is_real, doubtful), *conditions_of(*replacements.values())]
    return entrywise(result, lambda entry: given(substitute(entry, replacements), *needed))


def substituted(context: Context, body: Node, variable: Node, value: Node) -> Value:
    names, point = variable_names(context, variable, "subs"), context.value(value)
    if isinstance(point, AnySize) and len(names) == 1:
        found = bound_body(context, body, {names[0]: point}, "subs")
        return entrywise(found, lambda entry: given(entry, *conditions_of(point.term)))
    entries: list[Value] = [point] if len(names) == 1 else list(as_matrix(point, "subs"))
    if len(entries) != len(names):
        raise InputError(f"subs has {len(names)} variables but {len(entries)} values")
    points = dict(zip(names, entries, strict=True))
    try:
        return _at(context, body, points, "subs", lambda f, _: f)
    except InputError as error:
        # Only the limit of a sum needs an integer variable; a derivative must not have one.
        if not isinstance(error, _NotWhole) and not isinstance(error.__cause__, _NotWhole):
            raise
        return _at(context, body, points, "subs", lambda f, _: f, whole=True)


def _varied(
    context: Context,
    body: Node,
    variable: Node,
    purpose: str,
    operation: Callable[[Value, list[Term]], Value],
) -> Value:
    names = variable_names(context, variable, purpose)
    points = {name: context.value(Node("name", name)) for name in names}
    symbols = [entry for point in points.values() for entry in values.scalars_of(point)]
    separate = not all(entry.op is ops.SYMBOL and not entry.integer for entry in symbols)
    separate |= len(set(symbols)) < len(symbols) or any(map(mt.structure_of, symbols))
    for name in (name for name in names if name in context.arguments and not separate):
        held = _arguments_holding(context, body, name, {symbol.name for symbol in symbols})
        if held and any(node.kind == "name" and node.value == name for node in walk(body)):
            raise InputError(
                f"{purpose} in {name} is ambiguous, as the argument {held[0]} varies with it: "
                "use subs to put values into a partial derivative"
            )
        separate = not held
    if separate:
        return _at(context, body, points, purpose, operation)
    return operation(context.value(body), symbols)


def _diff(context: Context, body: Node, variable: Node, order: Node | None = None) -> Value:
    count = 1
    if order is not None:
        count = as_whole(context.value(order), "the order of diff", 0, MAX_DERIVATIVE_ORDER)

    def differentiate(function: Value, variables: list[Term]) -> Value:
        if len(variables) != 1 or variables[0].sort.shape:
            if count != 1 or not isinstance(function, Term):
                raise InputError(
                    "diff by a vector or a matrix is the gradient of a scalar: "
                    "use jacobian for a vector"
                )
            return _gradient(context, as_scalar(function, "diff"), variable, variables)
        for _ in range(count):
            function = entrywise(
                as_quantity(function, "diff"), lambda f: derivative_where_defined(f, variables[0])
            )
        return function

    return _varied(context, body, variable, "diff", differentiate)


def _gradient(context: Context, function: Term, variable: Node, symbols: list[Term]) -> Value:
    point = context.value(variable)
    entries = values.scalars_of(point)
    if len(set(entries)) < len(entries) or any(map(mt.structure_of, entries)):
        context.inventory.remarks.append("The gradient takes the matrix's entries as independent.")
    if isinstance(point, AnySize) and len(symbols) == 1:
        slope = values.value_of(gradient(function, symbols[0]))
        return values.transposed(slope) if variable.kind == "transpose" else slope
    height, width = as_matrix(point, "diff").shape
    if variable.kind == "transpose" and 1 not in (height, width):
        raise InputError("diff is by a matrix's name: transpose the result instead")
    if height * width != len(symbols) or any(x.sort.shape for x in symbols):
        raise OutOfReach("a gradient by blocks of unspecified size is not derived")
    return Matrix.build(
        height, width, lambda i, j: derivative_where_defined(function, symbols[i * width + j])
    )


def _jacobian(context: Context, body: Node, variables: Node) -> Value:
    def differentiate(function: Value, symbols: list[Term]) -> Value:
        if any(x.sort.shape for x in symbols):
            if symbols[1:] or not isinstance(function, Term):
                raise OutOfReach("this Jacobian of unspecified size is not derived")
            return values.value_of(mt.transpose(gradient(function, symbols[0])))
        vector = as_matrix(function, "jacobian")
        if 1 not in vector.shape:
            raise InputError(f"jacobian needs a vector, not a {vector.size_text} matrix")
        entries = [as_scalar(entry, "jacobian") for entry in vector]
        return Matrix.build(
            len(entries),
            len(symbols),
            lambda i, j: derivative_where_defined(entries[i], symbols[j]),
        )

    return _varied(context, body, variables, "jacobian", differentiate)


def _field(context: Context, field: Node, variables: Node, purpose: str) -> Value:
    if isinstance(state := context.value(variables), AnySize):
        values.minus(state, context.value(field))
        return context.value(field)
    rates = list(as_matrix(context.value(field), purpose))
    states = list(as_matrix(context.value(variables), purpose))
    if len(rates) != len(states):
        raise InputError(f"{purpose} has {len(states)} states but {len(rates)} right-hand sides")
    return Matrix(tuple((rate,) for rate in rates))


def _lie(context: Context, function: Node, field: Node, variables: Node) -> Value:
    """The derivative of the function along x' = field."""
    slopes = values.collapsed(_jacobian(context, function, variables))
    rates = values.collapsed(_field(context, field, variables, "lie"))
    return values.times(slopes, rates)


def _difference(context: Context, function: Node, field: Node, variables: Node) -> Value:
    """The change in the function over one step of x -> field."""
    step = Node("value", _field(context, field, variables, "difference"))
    return values.minus(substituted(context, function, variables, step), context.value(function))


def _lie_bracket(context: Context, f: Node, g: Node, variables: Node) -> Value:
    return values.minus(_lie(context, g, f, variables), _lie(context, f, g, variables))


def _series(context: Context, body: Node, variable: Node, centre: Node, degree: Node) -> Value:
    name = variable_name(variable, "series")
    point, x0 = (as_scalar(context.value(node), "series") for node in (variable, centre))
    order = as_whole(context.value(degree), "the degree of series", 0, MAX_DERIVATIVE_ORDER)
    x = context.bound_symbol(name, "real" if point.real and x0.real else "complex")

    def polynomial(entry: Term) -> Term:
        found = taylor_coefficients(as_scalar(entry, "series"), x, x0, order)
        return add(*(c * (point - x0) ** k for k, c in enumerate(found)))

    return entrywise(
        as_quantity(bound_body(context, body, {name: x}, "series"), "series"), polynomial
    )


def _euler_lagrange(
    context: Context, L: Node, q: Node, qd: Node, qdd: Node, time: Node | None = None
) -> Value:
    """d/dt dL/dqd - dL/dq."""
    as_scalar(context.value(L), "the Lagrangian")
    shapes = {len(list(as_matrix(context.value(x), "euler_lagrange"))) for x in (q, qd, qdd)}
    if len(shapes) > 1:
        raise InputError("euler_lagrange needs as many velocities and accelerations as coordinates")
    names = variable_names(context, Node("column", None, (q, qd)), "euler_lagrange")
    rows = (builtin("jacobian", L, x) for x in (qd, q))
    momenta, forces = (builtin("transpose", row) for row in rows)
    parts = [_lie(context, momenta, qd, q), _lie(context, momenta, qdd, qd)]
    if time is not None:
        parts.append(_diff(context, momenta, time))
    elif "t" not in names and any(
        x.name == "t" for entry in values.scalars_of(context.value(momenta)) for x in entry.free
    ):
        parts.append(_diff(context, momenta, Node("name", "t")))
        context.inventory.remarks.append("In euler_lagrange, t was taken as the time.")
    return values.minus(reduce(values.plus, parts), context.value(forces))


def _norm(context: Context, body: Node, kind: Node | None = None) -> Value:
    if kind is not None and kind.value not in NORM_KINDS:
        raise InputError(f"the kind of a norm is one of {', '.join(NORM_KINDS)}")
    return functions.norm(as_quantity(context.value(body), "norm"), kind.value if kind else None)


CALCULUS: dict[str, Callable[..., Value]] = {
    "diff": _diff,
    "jacobian": _jacobian,
    "lie": _lie,
    "difference": _difference,
    "lie_bracket": _lie_bracket,
    "series": _series,
    "euler_lagrange": _euler_lagrange,
    "integrate": _integrate,
    "sum": partial(_total, ops.SUM),
    "product": partial(_total, ops.PRODUCT),
    "norm": _norm,
    "limit": _limit,
    "subs": substituted,
}
