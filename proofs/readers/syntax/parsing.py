"""The grammar of the claims language. Text is consumed whole, and never run."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, v_args

from proofs.readers.syntax.characters import plain_text
from proofs.readers.syntax.limits import (
    MAX_CHARACTERS,
    MAX_DECIMAL_EXPONENT,
    MAX_DIGITS,
    MAX_NESTING,
)
from proofs.readers.syntax.syntax import Node, builtin
from proofs.readers.syntax.tokens import SyntaxProblem, refine
from symbolic.errors import InputError

_GRAMMAR = r"""
?start: disjunction | disjunction _IMPLIES start -> implies | disjunction _IFF disjunction -> iff
?disjunction: conjunction | disjunction _OR conjunction -> either
?conjunction: negation | conjunction _AND negation -> both
?negation: chain | _NOT negation -> denial
?chain: sum (RELATION sum)*
?sum: product (ADD product)*
?product: unary (_factor)*
_factor: MULTIPLY unary | beside
beside: _BESIDE power
?unary: power | ADD unary -> signed
?power: postfix | postfix POWER unary -> raised | _ROOT postfix -> root
?postfix: atom
    | postfix PRIME -> transpose
    | postfix BANG -> factorial
    | postfix _INDEX _list _SHUT -> index
?atom: NUMBER -> number
    | NAME -> name
    | NAME _CALL _list _CLOSE -> call
    | _OPEN start _CLOSE -> bracketed
    | _BAR start _BAR_SHUT -> absolute
    | _SQUARE line (_SEMICOLON line?)* _SHUT -> matrix
line: _list -> commas | start (_GAP start)+ -> gaps
_list: start (_COMMA start)*

NUMBER: /([0-9]+(\.(?![*\/^'])[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /[A-Za-z][A-Za-z0-9_]*(\.[ABCD]\b)?/
RELATION: /<=|>=|==|!=|=(?!>)|<|>|~/
ADD: /[+-]/
MULTIPLY: /\*(?!\*)|\/|@|\.[*\/]/
POWER: /\^|\*\*|\.\^/
_IMPLIES.2: /=>|implies\b/
_IFF.2: /<=>|iff\b/
_AND.2: /and\b/
_OR.2: /or\b/
_NOT.2: /not\b/
BANG: /!(?!=)/
PRIME: /'|\.'|\.T\b/
_ROOT: "√"
_OPEN: "("
_CLOSE: ")"
_SQUARE: "["
_SHUT: "]"
_BAR: "|"
_COMMA: ","
_SEMICOLON: ";"
%declare _CALL _INDEX _BESIDE _GAP _BAR_SHUT
%ignore /\s+/
"""

KEYWORDS = frozenset({"and", "or", "not", "implies", "iff"})
_ENTRYWISE = {".*": "entrywise_product", "./": "entrywise_quotient"}
_HINTS = {
    "\\": "LaTeX goes between $ signs",
    "{": "use round brackets, or put LaTeX between $ signs",
    "&": "write `and`",
    "%": "write a percentage as a fraction",
    "°": "angles are in radians: write *pi/180",
    "±": "state the two cases as two claims, or join them with `or`",
}


@v_args(inline=True)
class _Builder(Transformer[Token, Node]):
    def number(self, token: Token) -> Node:
        digits, _, exponent = token.lower().partition("e")
        if len(digits) > MAX_DIGITS:
            raise SyntaxProblem(f"a number has at most {MAX_DIGITS} digits", token.start_pos)
        if len(exponent) > 9 or abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
            cause = f"a number's exponent is at most {MAX_DECIMAL_EXPONENT}"
            raise SyntaxProblem(cause, token.start_pos)
        return Node("number", str(token))

    def name(self, token: Token) -> Node:
        return Node("name", str(token))

    def call(self, token: Token, *args: Node) -> Node:
        return Node("call", str(token), args)

    def bracketed(self, inner: Node) -> Node:
        return Node("bracketed", None, (inner,))

    def absolute(self, inner: Node) -> Node:
        return builtin("abs", inner)

    def root(self, inner: Node) -> Node:
        return builtin("sqrt", inner)

    def factorial(self, inner: Node, token: Token) -> Node:
        if inner.kind == "builtin" and inner.value == "factorial":
            raise SyntaxProblem("the double factorial is not supported", token.start_pos)
        return builtin("factorial", inner)

    def transpose(self, inner: Node, token: Token) -> Node:
        return Node("transpose", token.start_pos, (inner,))

    def index(self, *parts: Node) -> Node:
        return Node("index", None, parts)

    def raised(self, base: Node, sign: Token, exponent: Node) -> Node:
        last = exponent.children[0] if exponent.kind == "negative" else exponent
        if last.kind == "transpose":
            raise SyntaxProblem("add brackets to show what is transposed", last.value)
        if sign == ".^":
            return builtin("entrywise_power", base, exponent)
        return Node("power", None, (base, exponent))

    def signed(self, sign: Token, inner: Node) -> Node:
        return Node("negative", None, (inner,)) if sign == "-" else inner

    def beside(self, inner: Node) -> tuple[Node]:
        return (inner,)

    def product(self, first: Node, *rest: Any) -> Node:
        operators: list[Any] = []
        factors = [first]

        def whole() -> Node:
            signs = tuple(str(sign).replace("@", "*") for sign in operators)
            return Node("product", signs, tuple(factors)) if signs else factors[0]

        divides = False
        for part in rest:
            if isinstance(part, Token):
                operators.append(sign := part)
                divides = part in ("/", "./")
                continue
            if isinstance(part, tuple):
                if divides:
                    cause = "it is unclear where this denominator ends: add brackets or *"
                    raise SyntaxProblem(cause, sign.start_pos)
                operators.append("*")
                (part,) = part
            if operators[-1] in _ENTRYWISE:
                name = _ENTRYWISE[operators.pop()]
                operators, factors = [], [builtin(name, whole(), part)]
            else:
                factors.append(part)
        return whole()

    def sum(self, *parts: Any) -> Node:
        return Node("sum", tuple(map(str, parts[1::2])), parts[::2])

    def chain(self, *parts: Any) -> Node:
        return Node(
            "chain", tuple("=" if op == "==" else str(op) for op in parts[1::2]), parts[::2]
        )

    def denial(self, inner: Node) -> Node:
        return Node("not", None, (inner,))

    def both(self, left: Node, right: Node) -> Node:
        return Node("and", None, (*(left.children if left.kind == "and" else (left,)), right))

    def either(self, left: Node, right: Node) -> Node:
        return Node("or", None, (*(left.children if left.kind == "or" else (left,)), right))

    def implies(self, *sides: Node) -> Node:
        return Node("implies", None, sides)

    def iff(self, *sides: Node) -> Node:
        return Node("iff", None, sides)

    def commas(self, *entries: Node) -> Node:
        return Node("column", None, entries)

    def gaps(self, *entries: Node) -> Node:
        return Node("row", None, entries)

    def matrix(self, *lines: Node) -> Node:
        if len(lines) == 1 and lines[0].kind == "column":
            return Node("column", None, tuple(map(_as_row, lines[0].children)))
        return Node("column", None, tuple(Node("row", None, line.children) for line in lines))


def _as_row(entry: Node) -> Node:
    """Inside a list, a list is a row: `[[1, 2], [3, 4]]`."""
    if entry.kind != "column":
        return entry
    if all(child.kind != "row" for child in entry.children):
        return Node("row", None, entry.children)
    return entry.children[0] if len(entry.children) == 1 else entry


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


@cache
def _lexer() -> Lark:
    # The parser would build its lexer anew for every text.
    return Lark(_GRAMMAR, parser=None, lexer="basic")


def _tidied(node: Node, depth: int = 0) -> Node:
    """Drop the brackets, which only the parser needed, and bound the depth."""
    if depth > 4 * MAX_NESTING:
        raise SyntaxProblem(f"operations nest more than {4 * MAX_NESTING} deep", 0)
    if node.kind == "bracketed":
        return _tidied(node.children[0], depth)
    value = None if node.kind == "transpose" else node.value
    return Node(node.kind, value, tuple(_tidied(child, depth + 1) for child in node.children))


def parse(text: str, read_latex: Callable[[str], str] | None = None) -> Node:
    """The tree of a statement or expression. `read_latex` translates what is between $ signs."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the text has {len(text)} characters; the limit is {MAX_CHARACTERS}")
    if "$" in text and read_latex is not None:
        text = _without_latex(text, read_latex)
    text = plain_text(text)
    if not text.strip():
        raise InputError("the text is empty")
    try:
        return _tidied(_parse_tokens(text))
    except SyntaxProblem as problem:
        raise InputError(f"{problem.cause}\n{_excerpt(text, problem.position)}") from None


def _parse_tokens(text: str) -> Node:
    parser = _parser().parse_interactive()
    try:
        tokens = refine(list(_lexer().lex(text)))
    except UnexpectedCharacters as error:
        hint = f": {_HINTS[error.char]}" if error.char in _HINTS else ""
        cause = f"the character {error.char!r} has no meaning here{hint}"
        raise SyntaxProblem(cause, error.pos_in_stream) from None
    for token in tokens:
        try:
            parser.feed_token(token)
        except UnexpectedInput:
            raise SyntaxProblem(
                f"{str(token)[:20]!r} is unexpected here", token.start_pos
            ) from None
    try:
        return parser.feed_token(Token.new_borrow_pos("$END", "", tokens[-1]))
    except UnexpectedInput:
        raise SyntaxProblem("the text ends too early", len(text.rstrip())) from None


def _without_latex(text: str, read_latex: Callable[[str], str]) -> str:
    pieces = re.split(r"\$\$?", text)
    if len(pieces) % 2 == 0:
        raise InputError(f"this $ is never closed\n{_excerpt(text, text.rindex('$'))}")
    if len(pieces) == 3 and not (pieces[0] + pieces[2]).strip():
        return read_latex(pieces[1])
    return "".join(f"({read_latex(p)})" if i % 2 else p for i, p in enumerate(pieces))


def _excerpt(text: str, position: int) -> str:
    start = max(0, position - 40)
    shown = "".join(c if c.isprintable() else " " for c in text[start : position + 30])
    return f"    {shown}\n    {' ' * (position - start)}^"
