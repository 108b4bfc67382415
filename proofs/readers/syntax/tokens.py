"""Between lexer and parser: the signs that people leave out, and the ambiguities that they risk.

Juxtaposition becomes a product, MATLAB's spaces become separators, and bars become `abs`.
"""

from dataclasses import dataclass, field
from itertools import pairwise

from lark import Token

from proofs.readers.syntax.limits import MAX_NESTING

_ENDS_OPERAND = frozenset({"NUMBER", "NAME", "_CLOSE", "_SHUT", "_BAR_SHUT", "PRIME", "BANG"})
_STARTS_OPERAND = frozenset({"NUMBER", "NAME", "_OPEN", "_SQUARE", "_BAR", "_ROOT"})
_CLOSERS = {"_OPEN": "_CLOSE", "_CALL": "_CLOSE", "_SQUARE": "_SHUT", "_INDEX": "_SHUT"}
_TAKE_WHOLE_NUMBERS = frozenset({"integrate", "sum", "eye", "zeros", "ones", "binomial"})
DECIMAL_COMMA = "a decimal comma is not read: write a point, as in 0.5"


class SyntaxProblem(Exception):
    """A cause, and where in the text it lies."""

    def __init__(self, cause: str, position: int | None) -> None:
        super().__init__(cause)
        self.cause, self.position = cause, position or 0


@dataclass
class _Bracket:
    opener: Token
    owner: str = ""
    commas: list[int] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    signs: list[int] = field(default_factory=list)
    has_rows: bool = False


def _retyped(token: Token, kind: str) -> Token:
    return Token.new_borrow_pos(kind, token.value, token)


def _spaced(first: Token, second: Token) -> bool:
    return first.end_pos != second.start_pos


def refine(tokens: list[Token]) -> list[Token]:
    """The tokens that the grammar expects."""
    tokens = list(tokens)
    inserted: dict[int, str] = {}
    stack: list[_Bracket] = []
    for position, token in enumerate(tokens):
        previous = tokens[position - 1] if position else None
        follows_operand = previous is not None and previous.type in _ENDS_OPERAND
        inside = stack[-1] if stack else None
        in_matrix = inside is not None and inside.opener.type == "_SQUARE"
        gap = in_matrix and previous is not None and follows_operand and _spaced(previous, token)
        if previous is not None and follows_operand and not gap:
            token = tokens[position] = _after_operand(previous, token)
        if token.type == "_BAR" and follows_operand and inside and inside.opener.type == "_BAR":
            token = tokens[position] = _retyped(token, "_BAR_SHUT")
        if (
            token == "!="
            and previous
            and not _spaced(previous, token)
            and _may_be_factorial(previous, tokens)
        ):
            raise SyntaxProblem(
                "write `! =` for a factorial, or put a space before !=", token.start_pos
            )
        if follows_operand and token.type in _STARTS_OPERAND:
            inserted[position] = "_BESIDE"
        if inside is not None:
            _note_separator(inside, tokens, position, gap=gap)
        elif token.type == "_COMMA" and _between_digits(tokens, position):
            raise SyntaxProblem(DECIMAL_COMMA, token.start_pos)
        if token.type in _CLOSERS or token.type == "_BAR":
            stack.append(_Bracket(token, str(previous) if token.type == "_CALL" else ""))
            if len(stack) > MAX_NESTING:
                raise SyntaxProblem(f"brackets nest more than {MAX_NESTING} deep", token.start_pos)
        elif token.type in ("_CLOSE", "_SHUT", "_BAR_SHUT"):
            inserted |= dict.fromkeys(_close(stack, tokens, token), "_GAP")
    if stack:
        raise SyntaxProblem(f"this {stack[-1].opener} is never closed", stack[-1].opener.start_pos)
    refined = []
    for position, token in enumerate(tokens):
        if position in inserted:
            if inserted[position] == "_BESIDE":
                _check_juxtaposition(tokens, position)
            refined.append(_retyped(token, inserted[position]))
        refined.append(token)
    return refined


def _may_be_factorial(operand: Token, tokens: list[Token]) -> bool:
    return (operand.isdigit() and operand is tokens[0]) or any(t.type == "BANG" for t in tokens)


def _after_operand(previous: Token, token: Token) -> Token:
    if token.type == "_OPEN" and previous.type == "NAME":
        return _retyped(token, "_CALL")
    if token.type == "_SQUARE" and previous.type != "NUMBER":
        return _retyped(token, "_INDEX")
    return token


def _note_separator(inside: _Bracket, tokens: list[Token], position: int, *, gap: bool) -> None:
    token = tokens[position]
    if token.type == "_COMMA":
        inside.commas.append(position)
    elif token.type == "_SEMICOLON":
        inside.has_rows = True
    elif gap and token.type in _STARTS_OPERAND:
        inside.gaps.append(position)
    elif gap and token.type == "ADD" and position + 1 < len(tokens):
        inside.signs += [] if _spaced(token, tokens[position + 1]) else [position]


def _close(stack: list[_Bracket], tokens: list[Token], token: Token) -> list[int]:
    """End a bracket, and return the places in it where a space separates entries."""
    if not stack or _CLOSERS.get(stack[-1].opener.type, "_BAR_SHUT") != token.type:
        raise SyntaxProblem(f"this {token} closes nothing that is open", token.start_pos)
    bracket = stack.pop()
    if bracket.opener.type != "_INDEX" and bracket.owner not in _TAKE_WHOLE_NUMBERS:
        _check_commas(bracket, tokens)
    if not bracket.commas:
        for gap in bracket.gaps:
            if tokens[gap].type == "_SQUARE" and tokens[gap - 1].type == "_SHUT":
                raise SyntaxProblem("put a comma between the rows", tokens[gap].start_pos)
        return bracket.gaps + bracket.signs
    for gap in bracket.gaps + (bracket.signs if bracket.has_rows else []):
        if bracket.has_rows or tokens[gap].type in ("NUMBER", "_SQUARE"):
            raise SyntaxProblem(
                "separate entries by commas or by spaces, not by both", tokens[gap].start_pos
            )
    return []


def _between_digits(tokens: list[Token], position: int) -> bool:
    around = tokens[max(position - 1, 0) : position + 2]
    if len(around) < 3 or any(_spaced(*pair) for pair in pairwise(around)):
        return False
    return around[0].isdigit() and around[2].type == "NUMBER" and "." not in around[2]


def _check_commas(bracket: _Bracket, tokens: list[Token]) -> None:
    spaced_elsewhere = any(_spaced(tokens[at], tokens[at + 1]) for at in bracket.commas)
    for at in bracket.commas:
        if _between_digits(tokens, at):
            digits = tokens[at + 1]
            leading_zero = len(digits) > 1 and digits[0] == "0" and digits[1].isdigit()
            if leading_zero or spaced_elsewhere or bracket.gaps or bracket.opener.type == "_OPEN":
                raise SyntaxProblem(
                    f"{DECIMAL_COMMA}, or put a space after each comma", tokens[at].start_pos
                )


def _check_juxtaposition(tokens: list[Token], position: int) -> None:
    token, previous = tokens[position], tokens[position - 1]
    if token.type == "NUMBER":
        raise SyntaxProblem("an operator is missing before this number", token.start_pos)
    before = [earlier.type for earlier in tokens[max(position - 3, 0) : position - 1]]
    in_exponent = before[-1:] == ["POWER"] or before == ["POWER", "ADD"]
    if (in_exponent and not _spaced(previous, token)) or before[-1:] == ["_ROOT"]:
        raise SyntaxProblem(
            "it is unclear where the exponent or root ends: add brackets or *", token.start_pos
        )
