"""Terms as syntax trees and as text, for conditions, witnesses and the steps of a proof."""

from proofs.readers.syntax import syntax
from proofs.readers.syntax.parsing import name_node
from proofs.readers.syntax.printing import text_of
from proofs.readers.syntax.syntax import Node, builtin
from proofs.terms.term import HALF, ONE, Term, number

_RELATIONS = {"eq": "=", "lt": "<", "le": "<="}
_RENAMED = {"integral": "integrate"}
_LONGEST_SHOWN = 400


def term_text(term: Term) -> str:
    """A term in the claims syntax."""
    return text_of(syntax_of(term))


def brief(term: Term, limit: int = 160) -> str:
    """The same, cut short for a reader."""
    sizes: dict[Term, int] = {}

    def size(part: Term) -> int:
        if part not in sizes:
            sizes[part] = 1 + sum(map(size, part.args))
        return sizes[part]

    if size(term) > _LONGEST_SHOWN:
        return f"(an expression of {len(sizes)} parts)"
    text = term_text(term)
    return text if len(text) <= limit else text[: limit - 4] + " ..."


def syntax_of(term: Term) -> Node:
    args = term.args
    match term.op:
        case "num":
            return syntax.rational(int(term.data.p), int(term.data.q))
        case "sym" | "ball":
            return name_node(term.name)
        case "pi" | "I" | "inf" | "true" | "false":
            return Node("constant", term.op)
        case "add":
            terms = [syntax_of(arg) for arg in args]
            leading = next((t for t in terms if not syntax.without_sign(t)), terms[0])
            return syntax.sum_of([leading, *(t for t in terms if t is not leading)])
        case "mul" | "pow":
            return _product(args if term.op == "mul" else (term,))
        case "lt" | "le" if not args[0].free and args[1].free:
            operator = _RELATIONS[term.op].replace("<", ">")
            return syntax.relation(syntax_of(args[1]), operator, syntax_of(args[0]))
        case "eq" | "lt" | "le":
            return syntax.relation(syntax_of(args[0]), _RELATIONS[term.op], syntax_of(args[1]))
        case "not" if args[0].op == "eq":
            return syntax.relation(syntax_of(args[0].args[0]), "!=", syntax_of(args[0].args[1]))
        case "and" | "or" | "not":
            return Node(term.op, None, tuple(map(syntax_of, args)))
        case "real":
            return syntax.relation(builtin("im", syntax_of(args[0])), "=", syntax.integer(0))
        case "given":
            return syntax_of(args[0])
        case "ite":
            return _piecewise(*args)
        case "integral" | "sum" | "limit":
            name = _RENAMED.get(term.op, term.op)
            return builtin(name, *map(syntax_of, (args[1], args[0], *args[2:])))
    name = term.data.claims_name if term.op == "special" else term.op
    return builtin(name, *map(syntax_of, args))


def _piecewise(condition: Term, then: Term, otherwise: Term) -> Node:
    from proofs.terms.logic import STATEMENTS, both, implies, negate

    if then.op in STATEMENTS:
        return syntax_of(both(implies(condition, then), implies(negate(condition), otherwise)))
    return builtin("piecewise", *map(syntax_of, (then, condition, otherwise)))


def _product(factors: tuple[Term, ...]) -> Node:
    above, below, negative = [], [], False
    for factor in factors:
        if factor.op == "num":
            negative ^= factor.data < 0
            above += [syntax.integer(abs(int(factor.data.p)))] * (abs(factor.data.p) != 1)
            below += [syntax.integer(int(factor.data.q))] * (factor.data.q != 1)
        elif factor.op != "pow":
            above.append(syntax_of(factor))
        elif factor.args[1].op == "num" and factor.args[1].data < 0:
            below.append(_power(factor.args[0], number(-factor.args[1].data)))
        else:
            above.append(_power(*factor.args))
    return syntax.quotient_of(above, below, negative=negative)


def _power(base: Term, exponent: Term) -> Node:
    if exponent is HALF:
        return builtin("sqrt", syntax_of(base))
    if exponent is ONE:
        return syntax_of(base)
    return Node("power", None, (syntax_of(base), syntax_of(exponent)))
