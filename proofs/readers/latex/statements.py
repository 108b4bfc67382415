"""Relations, and lists of them.

formula     = implication ["for" condition]
implication = list {("\\implies" | "\\iff") list}
list        = chain {("," | "and" | "or") chain}
chain       = expression {relation expression} ["\\in" interval]
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise

from proofs.readers.latex import atoms, expressions, layout, ranges, shorthand, symbols, terms
from proofs.readers.latex.cursor import Cursor, Scope, unexpected
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.groups import nest
from proofs.readers.latex.names import Name
from proofs.readers.latex.terms import Level, Term
from proofs.readers.latex.tokens import Token, leaves, tokenize
from proofs.readers.latex.vocabulary import COMPARISONS, DEFINITENESS, DOUBLE_SIGNS, RELATIONS

_ORDERS = {"<": r"\prec", "<=": r"\preceq", ">": r"\succ", ">=": r"\succeq"}
_IF_SYMMETRIC = "if symmetric"
_ENTRIES_OR_DEFINITENESS = (
    r"between matrices this may mean definiteness or hold entry by entry: write \succ or "
    r"\prec for definiteness, or put the sign outside the $ signs for entries"
)
_MEASURED = re.compile(r"(?:abs|norm|re|im)\((\w+)\)")
_RATE = re.compile(r"\bdiff\(|\bjacobian\(|_d+ot")
CONDITION_OR_CLAIM = (
    r"this may be a condition or a further claim: write \text{for} or \text{and} in place of the "
    "comma"
)


class Parser(Cursor):
    """A cursor that knows the whole grammar."""

    def condition(self) -> Term:
        """Relations that all hold, where a comma can only mean "and"."""
        return _list(self, self.tokens, commas_join=True)

    def expression(self) -> Term:
        return expressions.expression(self)

    def product(self, first: Term | None = None) -> Term:
        return expressions.product(self, first)

    def factor(self) -> Term:
        return atoms.factor(self)


def translate(
    latex: str,
    names: Mapping[str, Name],
    *,
    implicit: bool = False,
    remarks: list[str] | None = None,
) -> str:
    r"""The formula in the plain claims syntax, or an `InputError` that points at the spot.

    With `implicit`, an undeclared letter is a real scalar. What was taken for granted is added to
    `remarks`.

    >>> scalar = Name("scalar")
    >>> translate(r"\frac{e^{2aT} - 1}{2a}", {"a": scalar, "T": scalar})
    '(exp(2*a*T) - 1)/(2*a)'
    >>> translate("f(x + 1) = a(x + 1).", {"f": Name("function", 1)}, implicit=True)
    'f(x + 1) = a*(x + 1)'
    """
    scope = Scope(names, implicit)
    text = read(latex, scope).text
    if remarks is not None:
        remarks += [f"{remark[0].upper()}{remark[1:]}." for remark in scope.remarks]
    return text


def read(latex: str, scope: Scope) -> Term:
    with pointing_into(latex):
        tokens = layout.joined(layout.rows(nest(tokenize(latex))))
        term = formula(Parser(tokens, scope, len(latex.rstrip())))
        if scope.conditions:
            given = Term(" and ".join(dict.fromkeys(scope.conditions)), Level.SUM)
            if layout.compares(tokens):
                term = _connected("implies", [given, term])
            else:
                term = terms.call("piecewise", term, given, shape=term.shape)
        return replace(term, text=symbols.sized(term.text, scope))


@contextmanager
def pointing_into(latex: str) -> Iterator[None]:
    try:
        yield
    except LatexError as error:
        raise LatexError(error.cause, error.offset, latex) from None


def formula(cursor: Cursor) -> Term:
    cursor.tokens = shorthand.expanded(cursor.tokens)
    if not layout.compares(cursor.tokens):
        return cursor.whole(cursor.tokens, cursor.peek())
    if ranges.is_enumeration(cursor.tokens) and ranges.counts(cursor):
        return ranges.enumeration(cursor)
    body, *conditions = layout.split(cursor.tokens, r"\forall")
    claim = _implication(cursor, layout.unpunctuated(body))
    if not conditions:
        return claim
    if len([part for part in layout.split(body, ",", ";") if layout.compares(part)]) > 1:
        cause = "it is not clear which of the formulas this condition is on: state them apart"
        raise LatexError(cause, body[-1].end)
    for part in conditions[:-1]:
        if sum(map(layout.compares, layout.split(part, ",", ";", r"\land"))) > 1:
            cause = "this may be a condition or a further claim: state the claims apart"
            raise LatexError(cause, layout.unpunctuated(part)[-1].start)
    given = [quantifier(cursor.over(layout.unpunctuated(part), body[-1])) for part in conditions]
    given = [part for part in given if part.text != "true"]
    return _connected("implies", [_connected("and", given), claim]) if given else claim


def quantifier(cursor: Cursor) -> Term:
    """What follows "for" or "for all"."""
    if ranges.is_enumeration(cursor.tokens):
        return ranges.enumeration(cursor)
    return Term("true") if ranges.restates_declarations(cursor) else cursor.condition()


def _connected(word: str, parts: Sequence[Term]) -> Term:
    if len(parts) == 1:
        return parts[0]
    text = f" {word} ".join(part.at(Level.PRODUCT) for part in parts)
    return Term(text, Level.SUM, uses=terms.used_by(parts))


def _implication(cursor: Cursor, tokens: Sequence[Token]) -> Term:
    arrows = [token for token in tokens if token.is_sign(r"\implies", r"\iff")]
    parts = layout.split(tokens, r"\implies", r"\iff")
    sides = [_list(cursor, layout.unpunctuated(part), commas_join=bool(arrows)) for part in parts]
    pairs = zip(arrows, pairwise(sides), strict=True)
    steps = [_connected(arrow.text[1:], pair) for arrow, pair in pairs]
    return _connected("and", steps or sides)


@dataclass(frozen=True)
class Chain:
    """Sides with the relations between them. `term` is the whole as a statement."""

    sides: Sequence[Term]
    relations: Sequence[Token]
    term: Term

    @property
    def restricts_a_symbol(self) -> bool:
        """Whether this reads as a side condition, such as `t \\ge 0` or `0 < a < b`."""
        if any(side.form in ("call", "definition") and side.uses for side in self.sides):
            return False
        return self._isolates_a_symbol

    @property
    def may_be_a_condition(self) -> bool:
        """Whether this could be a side condition as well as a claim, as `ab > 0` could."""
        signs = {relation.text for relation in self.relations}
        if signs & {"=", "~"}:
            return False
        is_about_a_formula = any(
            side.form in ("call", "definition") or _RATE.search(side.text) for side in self.sides
        )
        return self._isolates_a_symbol or "!=" in signs or not is_about_a_formula

    @property
    def _isolates_a_symbol(self) -> bool:
        is_bound = not any(relation.is_sign("=", "~") for relation in self.relations)
        for side in self.sides:
            measured = _MEASURED.fullmatch(side.text) if is_bound else None
            name = measured[1] if measured else side.text if side.form == "symbol" else ""
            if name in side.uses and sum(name in other.uses for other in self.sides) == 1:
                return True
        return False


def _list(cursor: Cursor, tokens: Sequence[Token], *, commas_join: bool) -> Term:
    if not tokens:
        raise LatexError("a relation is missing", cursor.tokens[0].start if cursor.tokens else 0)
    for position, token in enumerate(tokens):
        if token.is_sign(",") and layout.is_decimal_comma(tokens, position):
            raise LatexError(layout.DECIMAL_COMMA, token.start)
    alternatives = layout.split(tokens, r"\lor")
    if len(alternatives) > 1:
        if any(token.is_sign(r"\land") for token in tokens):
            raise LatexError("'and' and 'or' are mixed, so their order is unclear", tokens[0].start)
        if any(t.is_sign(",", ";") for part in alternatives for t in layout.unpunctuated(part)):
            raise LatexError(
                "commas and 'or' are mixed, so their order is unclear", tokens[0].start
            )
        parts = [_list(cursor, layout.unpunctuated(p), commas_join=True) for p in alternatives]
        return _connected("or", parts)
    chains = []
    for part in layout.split(tokens, r"\land"):
        listed = _chains(cursor, layout.unpunctuated(part), tokens[0])
        conditions = [chain for chain in listed if chain.restricts_a_symbol]
        unclear = [*conditions, *(chain for chain in listed[1:] if chain.may_be_a_condition)]
        if not commas_join and unclear and len(conditions) < len(listed):
            raise LatexError(CONDITION_OR_CLAIM, unclear[0].relations[0].start)
        chains.extend(listed)
    return _connected("and", [chain.term for chain in chains])


def _chains(cursor: Cursor, tokens: Sequence[Token], owner: Token) -> list[Chain]:
    """`a, b > 0` says it of both."""
    chains: list[Chain] = []
    waiting: list[Sequence[Token]] = []
    for part in layout.split(tokens, ",", ";", "."):
        if not part:
            raise LatexError("a relation is missing", tokens[0].start if tokens else owner.start)
        found = chain(cursor.over(part, owner))
        if not found.relations:
            if found.sides[0].form not in ("symbol", "definition") or part[0].kind == "text":
                raise LatexError("this stands alone, and is not a relation", part[0].start)
            waiting.append(part)
            continue
        if waiting and ((chains and chains[-1].sides[-1].form == "symbol") or len(found.sides) > 2):
            raise LatexError("write out the relation for each symbol", waiting[0][0].start)
        if chains and _may_be_one_range(chains[-1], found):
            raise LatexError(
                r"the bounds may be on both symbols: write out each range, or \text{and}",
                part[0].start,
            )
        rest = part[part.index(found.relations[0]) :]
        chains.extend(chain(cursor.over([*subject, *rest], owner)) for subject in waiting)
        chains.append(found)
        waiting = []
    if waiting:
        raise LatexError("this stands alone, and is not a relation", waiting[0][0].start)
    return chains


def _may_be_one_range(first: Chain, second: Chain) -> bool:
    """`0 < a, b < 1`."""
    signs = {token.text[0] for token in (*first.relations, *second.relations)}
    ends = (first.sides[0].form, first.sides[-1].form, second.sides[0].form)
    return (
        signs in ({"<"}, {">"}) and ends == ("number", "symbol", "symbol") and len(first.sides) == 2
    )


def chain(cursor: Cursor) -> Chain:
    layout.refuse_spaced_statements(cursor.tokens)
    if layout.compares(cursor.tokens) and shorthand.has_double_sign(cursor.tokens):
        return _with_both_signs(cursor)
    return _chain(cursor)


def _with_both_signs(cursor: Cursor) -> Chain:
    """`x = a \\pm b` gives x one of two values. With a double sign on every side, both hold."""
    upper, lower = (
        _chain(cursor.over(shorthand.with_signs(cursor.tokens, is_upper), cursor.peek()))
        for is_upper in (True, False)
    )
    doubled = list(map(shorthand.has_double_sign, layout.split(cursor.tokens, *COMPARISONS)))
    if all(doubled):
        cursor.scope.remark("the upper signs go together, and so do the lower")
        return replace(upper, term=_connected("and", [upper.term, lower.term]))
    is_solved = len(doubled) == 2 and upper.relations[0].is_sign("=")
    if not is_solved or upper.sides[doubled.index(False)].form not in ("symbol", "definition"):
        sign = next(token for token in leaves(cursor.tokens) if token.is_sign(*DOUBLE_SIGNS))
        raise unexpected(sign)
    cursor.scope.remark("a double sign gives one value or the other")
    return replace(upper, term=_connected("or", [upper.term, lower.term]))


def _chain(cursor: Cursor) -> Chain:
    sides, relations = [expressions.expression(cursor)], []
    while relation := cursor.accept(*RELATIONS, *DEFINITENESS):
        relations.append(relation)
        sides.append(expressions.expression(cursor))
    printed, pairs = list(relations), zip(relations, pairwise(sides), strict=True)
    relations = [_as_definiteness(cursor.scope, relation, *pair) for relation, pair in pairs]
    steps = [_step(cursor, r, *pair) for r, pair in zip(relations, pairwise(sides), strict=True)]
    if steps and not any(relation.text in DEFINITENESS for relation in relations):
        text = "".join(
            f" {r.text} {side.text}" for r, side in zip(relations, sides[1:], strict=True)
        )
        steps = [Term(sides[0].text + text, Level.PRODUCT, uses=terms.used_by(sides))]
    if member := cursor.accept(r"\in"):
        printed.append(member)
        inside = ranges.membership(cursor, sides[-1])
        steps += [inside] * (inside.text != "true" or not steps)
    cursor.finish()
    return Chain(sides, printed, _connected("and", steps or sides))


def _step(cursor: Cursor, relation: Token, left: Term, right: Term) -> Term:
    if relation.text in DEFINITENESS:
        big, small = (left, right) if relation.text.startswith(r"\succ") else (right, left)
        gap = [("+", big)] * (big.text != "0") + [("-", small)] * (small.text != "0")
        test = "positive_semidefinite" if relation.text.endswith("eq") else "positive_definite"
        matrix = terms.add(gap or [("+", big)])
        if relation.font == _IF_SYMMETRIC:
            is_symmetric = cursor.scope.call("symmetric", relation, matrix)
            matrix = cursor.scope.call("piecewise", relation, matrix, is_symmetric)
        return cursor.scope.call(test, relation, matrix)
    return Term(f"{left.text} {relation.text} {right.text}")


def _as_definiteness(scope: Scope, relation: Token, left: Term, right: Term) -> Token:
    """Between symmetric matrices `<` is `\\prec`. In a claim the symmetry is an obligation."""
    if relation.text not in _ORDERS or not any(
        s.is_matrix and s.may_be_square for s in (left, right)
    ):
        return relation
    remark = f"between square matrices, {relation.text} is definiteness"
    if scope.has_symmetric:
        scope.remark(remark)
    else:
        scope.by_habit(remark, _ENTRIES_OR_DEFINITENESS, relation)
    return replace(
        relation, text=_ORDERS[relation.text], font="" if scope.habits else _IF_SYMMETRIC
    )
