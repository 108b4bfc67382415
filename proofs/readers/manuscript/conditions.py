"""Which statements of a display are claims, and which are side conditions on them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from proofs.readers.latex import layout, statements
from proofs.readers.latex.cursor import Scope
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.names import Name
from proofs.readers.latex.ranges import is_enumeration
from proofs.readers.latex.statements import Parser
from proofs.readers.latex.tokens import Token
from proofs.readers.manuscript.chains import Statement
from proofs.readers.manuscript.planning import Plan


def claims_of(plan: Plan, names: Mapping[str, Name]) -> list[Statement]:
    """The statements, less the side conditions, which are hung on those that they follow.

    Conditions that come only at the very end are on all of them.
    """
    listed = [replace(each, conditions=[]) for each in (*plan.statements, *plan.chains.shared)]
    kept = [definition.statement.tokens for definition in plan.definitions]
    claims = listed[:1]
    for statement, following in zip(listed[1:], [*listed[2:], None], strict=False):
        has_own = following is not None and following.after == "for"
        is_kept = any(statement.tokens is tokens for tokens in kept)
        if not is_kept and _is_condition(statement, claims[-1], has_own, names):
            claims[-1].conditions.append(statement)
        else:
            claims.append(statement)
    is_led_by_range = not kept and len(claims) > 1 and _is_range(claims[0], names)
    if is_led_by_range and not claims[1].after:
        raise LatexError(
            r"this may be a condition or a claim: put it after the claim, with \text{for}",
            claims[0].tokens[0].start,
        )
    if not any(claim.conditions for claim in claims[:-1]):
        for claim in claims[:-1]:
            claim.conditions = claims[-1].conditions
    return claims


def refuse_conditions_on_other_rows(plan: Plan, names: Mapping[str, Name]) -> None:
    """A row that holds only a range may be a condition on the rows above it."""
    if plan.definitions:
        return
    for above, row in pairwise([*filter(None, [plan.row_above]), plan, *plan.rows_below]):
        is_range = not row.has_own_mark and all(_is_range(each, names) for each in row.statements)
        # Under a row of the same sort, as in a list of bounds, it is one more claim.
        if is_range and not above.definitions and not _is_range(above.statements[0], names):
            raise LatexError(
                r"this row may be a condition or a claim: start it with \text{for}, or give it a "
                "mark of its own",
                row.start,
            )
    if plan.rows_below and len(plan.statements) == 1 and not plan.assume:
        last = plan.rows_below[-1]
        start = last.statements[-1].tokens[0].start
        is_alone = last.chains.row_of(start) > last.chains.row_of(
            last.statements[0].tokens[-1].start
        )
        if is_alone and any(each.after == "for" for each in last.statements):
            raise LatexError(
                "this condition may be on the last formula or on all: put it in the row of each, "
                "or mark the display with `claim assuming ...`",
                start,
            )


def is_free_symbol(tokens: Sequence[Token], names: Mapping[str, Name]) -> bool:
    """Whether this ends in a symbol, rather than in something defined."""
    chain = _chain(tokens, names)
    return chain is not None and chain.sides[-1].form == "symbol"


def _chain(tokens: Sequence[Token], names: Mapping[str, Name]) -> statements.Chain | None:
    try:
        return statements.chain(Parser(layout.split(tokens, ",")[-1], Scope(names), 0))
    except LatexError:
        return None


def _is_range(statement: Statement, names: Mapping[str, Name]) -> bool:
    """`k = 1, 2`, `t \\in [0, T]`, `0 < a < b` or `|x| < 1`."""
    subject, *sets = layout.split(statement.tokens, r"\in")
    if is_enumeration(statement.tokens) or (sets and is_free_symbol(subject, names)):
        return True
    chain = _chain(statement.tokens, names)
    return chain is not None and chain.restricts_a_symbol and not _is_equation(chain)


def _is_equation(chain: statements.Chain) -> bool:
    return any(sign.is_sign("=", "~") for sign in chain.relations)


def _is_condition(
    statement: Statement, claim: Statement, has_own: bool, names: Mapping[str, Name]
) -> bool:
    """`has_own` says that a "for" follows the statement, as it would follow a claim."""
    if statement.after in ("for", "where"):
        return True
    if statement.after == "and" and not claim.conditions:
        return False
    if _is_range(statement, names):
        return True
    if (chain := _chain(statement.tokens, names)) is None:
        return False
    start = statement.tokens[0].start
    if chain.restricts_a_symbol:
        if claim.conditions:
            return True
        cause = (
            r"this gives a symbol a value: mark it as a definition, or write \text{for} before it"
        )
        raise LatexError(cause, start)
    if has_own:
        return False
    is_announced = any(condition.after in ("for", "where") for condition in claim.conditions)
    if is_announced and chain.may_be_a_condition:
        return True
    if is_announced or (claim.conditions and statement.after):
        raise LatexError(
            "this may be a condition or a further claim: state the claims apart", start
        )
    if chain.may_be_a_condition:
        raise LatexError(statements.CONDITION_OR_CLAIM, start)
    return False
