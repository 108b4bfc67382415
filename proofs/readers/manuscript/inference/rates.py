"""The sum, product and chain rules, for formulas whose signals are names with named rates."""

from collections.abc import Callable

from proofs.readers.manuscript.inference import trees
from proofs.readers.manuscript.inference.quantities import Quantities
from proofs.readers.manuscript.inference.trees import ONE, ZERO, NotRead, is_zero, times
from proofs.readers.syntax.parsing import parse
from proofs.readers.syntax.syntax import Node, negated

_SLOPES = {
    "sin": "cos(u)", "cos": "-sin(u)", "tan": "1/cos(u)^2", "exp": "exp(u)", "log": "1/u",
    "sinh": "cosh(u)", "cosh": "sinh(u)", "tanh": "1 - tanh(u)^2", "atan": "1/(1 + u^2)",
    "asin": "1/sqrt(1 - u^2)", "acos": "-1/sqrt(1 - u^2)", "sqrt": "1/(2*sqrt(u))",
    "abs": "u/abs(u)",
}  # fmt: skip


def rate(node: Node, of_name: Callable[[Node], Node], quantities: Quantities) -> Node:
    """The derivative, given that of each name. The order of factors is kept, for matrices."""

    def of(part: Node) -> Node:
        return rate(part, of_name, quantities)

    if node.kind == "name":
        return of_name(node)
    if all(is_zero(of_name(trees.name(each))) for each in trees.names_in(node)):
        return ZERO
    match node.kind:
        case "negative":
            return negated(of(node.children[0]))
        case "sum":
            return trees.added([(sign, of(term)) for sign, term in trees.signed_terms(node)])
        case "product":
            return _of_product(node, of)
        case "power":
            return _of_power(node.children[0], node.children[1], of)
        case "transpose":
            return trees.mapped(node, of)
        case "column" | "row":
            rows = [Node("row", None, tuple(map(of, row))) for row in trees.rows_of(node)]
            return Node("column", None, tuple(rows))
    first, *rest = node.children
    if trees.is_call(node, "trace", "re", "im", "sum"):
        return node.with_child(0, of(first))
    if trees.is_call(node, "norm") and not rest:
        return trees.multiplied(
            [("*", Node("transpose", None, (first,))), ("*", of(first)), ("/", node)]
        )
    if trees.is_call(node, *_SLOPES):
        return times(_at(parse(_SLOPES[node.value]), first), of(first))
    if trees.is_call(node, "integrate"):
        return _of_integral(node, of_name, quantities)
    raise NotRead(f"the derivative of {node.value or node.kind} is not taken")


def _at(formula: Node, point: Node) -> Node:
    return point if formula.kind == "name" else trees.mapped(formula, lambda c: _at(c, point))


def _of_product(node: Node, of: Callable[[Node], Node]) -> Node:
    factors, terms = trees.signed_factors(node), []
    for at, (sign, factor) in enumerate(factors):
        changed = [("*", of(factor))]
        if sign == "/":
            changed.append(("/", trees.power(factor, Node("number", "2"))))
        term = trees.multiplied([*factors[:at], *changed, *factors[at + 1 :]])
        terms.append(("-" if sign == "/" else "+", term))
    return trees.added(terms)


def _of_power(base: Node, exponent: Node, of: Callable[[Node], Node]) -> Node:
    whole, number = Node("power", None, (base, exponent)), trees.whole_number(exponent)
    if number == -1:
        return negated(times(whole, of(base), whole))
    if number == 2:
        if trees.is_call(base, "norm") and len(base.children) == 1:
            (inside,) = base.children
            return times(exponent, Node("transpose", None, (inside,)), of(inside))
        return trees.added([("+", times(of(base), base)), ("+", times(base, of(base)))])
    # The brackets of `scalar` make any other power of a matrix a misfit.
    lower = trees.power(trees.call("scalar", base), trees.shifted(trees.minus(exponent, ONE)))
    growth = times(whole, trees.call("log", base), of(exponent))
    return trees.added([("+", times(exponent, lower, of(base))), ("+", growth)])


def _of_integral(node: Node, of_name: Callable[[Node], Node], quantities: Quantities) -> Node:
    """Leibniz's rule."""
    body, variable, *limits = node.children

    def of_free_name(name: Node) -> Node:
        return ZERO if name.value == variable.value else of_name(name)

    inside = rate(body, of_free_name, quantities)
    lower, upper = (
        times(quantities.substituted(body, {variable.value: end}), rate(end, of_name, quantities))
        for end in limits
    )
    rest = ZERO if is_zero(inside) else node.with_child(0, inside)
    return trees.added([("+", upper), ("-", lower), ("+", rest)])
