"""One step of a chain as a claim."""

import os
import re
from collections.abc import Sequence

from proofs.audit import Claim, Omitted
from proofs.readers.latex.errors import LatexError
from proofs.readers.latex.tokens import Token
from proofs.readers.latex.vocabulary import COMPARISONS
from proofs.readers.manuscript.chains import Step
from proofs.readers.manuscript.directives import Mark
from proofs.readers.manuscript.formulas import Formulas
from proofs.readers.manuscript.planning import Plan


def read_step(
    plan: Plan, mark: Mark, step: Step, formulas: Formulas, last_side: str
) -> Claim | Omitted:
    """`last_side` is where the chain before this one ended, for a display that starts with `=`."""
    display, rows = plan.display, plan.rows(step.start, step.end)
    if skip := next((plan.skips[row] for row in rows if row in plan.skips), None):
        return plan.omitted("skipped", skip.reason, step)
    if step.right and step.relation[0].is_sign(r"\in") and step.right[0].is_sign(r"\mathbb"):
        return plan.omitted("not checkable", "Membership of a set is not checked.", step)
    with display.located():
        if not step.relation and not any(token.is_sign(r"\lor") for token in step.left):
            raise LatexError("a claim needs a relation, such as = or <", step.start)
        if not step.left and not last_side:
            raise LatexError("no marked equation before this one gives its left side", step.start)
        signs = [token for token in step.left if token.is_sign(*COMPARISONS)]
        is_derivation = len({plan.chains.row_of(sign.start) for sign in signs}) > 1
        if (
            is_derivation
            and step.relation
            and not any(token.is_sign(",", r"\land", r"\lor") for token in step.left)
        ):
            raise LatexError(
                "the chain before this arrow may be assumed or claimed: give it its own display",
                step.relation[0].start,
            )
    is_rounded = mark.rounded and _has_decimals(step.right) and step.relation[0].is_sign("=")
    if step.left and not is_rounded:
        says = formulas.written(step.tokens)
    else:
        left = formulas.written(step.left) if step.left else last_side
        sign = r"\approx" if is_rounded else display.written(step.relation)
        says = f"{left} {sign} {formulas.written(step.right)}"
    location = display.location((step.relation or step.left)[0].start)
    label = plan.label(step.start, step.end)
    remarks = [text for at, text in plan.chains.remarks.items() if plan.chains.row_of(at) in rows]
    return Claim(
        label or os.path.basename(location),
        f"${says}$",
        expect=mark.expect,
        note=" ".join(f'The remark "{text}" was not used.' for text in remarks),
        covers=(label,) if label else (),
        location=location,
        optional=mark.onward,
    )


def _has_decimals(tokens: Sequence[Token]) -> bool:
    """Whether this is a decimal number or a matrix of them, perhaps times a power of ten."""
    return bool(re.fullmatch(r"[^x]*\.[^x]*", _digits(tokens)))


def _digits(tokens: Sequence[Token]) -> str:
    """The numbers' text, with an x for anything that makes this more than printed numbers."""
    layout = ("-", "&", r"\\", ",", "^", r"\times", r"\cdot", r"\top")
    parts = []
    for token in tokens:
        if token.children:
            parts.append(_digits(token.children))
        elif token.kind == "number":
            parts.append(token.text)
        elif not token.is_sign(*layout) and token.text != "T":
            parts.append("x")
    return "".join(parts)
