"""The entry points: one statement from Python, or one claim of an audit."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from proofs.audit import Audit, Claim
from proofs.judging import claims
from proofs.result import Result
from symbolic.errors import InputError

__all__ = ["check", "decide", "validate"]

_LEAST_TIME = 0.01


def check(
    statement: Any,
    symbols: Mapping[str, str] | None = None,
    *,
    let: Mapping[str, Any] | None = None,
    assume: Sequence[Any] = (),
    seed: int = 0,
    timeout: float | None = None,
    suggest: bool = True,
) -> Result:
    """Decide a statement, given as text or as a SymPy relation.

    Without `symbols`, every name is a real symbol; with it, an undeclared name in text is an error.
    An undeclared SymPy symbol brings its own assumptions. `timeout` is checked between steps of
    the work, so one long step can overrun it; the command enforces its limit strictly.
    `suggest=False` skips the search for a correction.

    >>> check("sqrt(x^2) = x", {"x": "positive"}).verdict
    'proved'
    >>> result = check("sqrt(x^2) = x")
    >>> result.verdict, result.witness, result.suggestion
    ('refuted', {'x': -1}, 'x >= 0 implies sqrt(x^2) = x')
    """
    for name, table in (("symbols", symbols), ("let", let)):
        if table is not None and not isinstance(table, Mapping):
            raise InputError(
                f"{name} must be a mapping from names, such as {{'x': ...}}, not {table!r}"
            )
    claim = Claim("", statement, assume=assume if isinstance(assume, list | tuple) else (assume,))
    audit = Audit(
        "",
        "",
        (claim,),
        symbols={str(name): kind for name, kind in (symbols or {}).items()},
        let={str(name): value for name, value in (let or {}).items()},
        implicit_reals=symbols is None,
    )
    validate(audit)
    return decide(audit, claim, seed=seed, timeout=timeout, suggest=suggest)


def validate(audit: Audit) -> None:
    """Raise `InputError` for the faults that show without computing anything.

    Those of an `optional` claim wait until it is decided.
    """
    if any(claim.optional for claim in audit.claims):
        audit = replace(audit, claims=[claim for claim in audit.claims if not claim.optional])
    claims.validate(audit)


def decide(
    audit: Audit, claim: Claim, *, seed: int = 0, timeout: float | None = None, suggest: bool = True
) -> Result:
    """The verdict on one claim of an audit that has passed `validate`."""
    if not claim.optional and not claim.guess:
        return claims.judge(audit, claim, seed=seed, timeout=timeout, suggest=suggest)
    # This brings in the reader of manuscripts, which a one-line check should not wait for.
    from proofs.judging.accusing import needs_correction, weighed

    start, guess = time.perf_counter(), claim.guess

    def judge(claim: Claim, suggest: bool = False) -> Result:
        left = timeout and max(timeout - (time.perf_counter() - start), _LEAST_TIME)
        claims.validate(replace(audit, claims=[replace(claim, corrects=None)]))
        return claims.judge(audit, claim, seed=seed, timeout=left, suggest=suggest)

    if guess and guess.obstacle:
        untried = Result("undecided", "not tried", reason=guess.obstacle, statement=claim.says)
        return replace(untried, query=guess.query or None, reading=dict(guess.reading))
    try:
        # Whether a step is accused depends on its correction, and on nothing that a caller wishes.
        result = judge(claim, needs_correction(guess) if guess else suggest)
    except InputError as error:
        if not claim.optional:
            raise
        cause = str(error).partition("\n")[0].rpartition(f"claim {claim.id}: ")[2]
        reason = f"{'As it was read here' if guess else 'It has bad input'}: {cause.rstrip('.')}."
        result = Result("undecided", "not checkable", reason=reason, statement=str(claim.says))
    result = weighed(result, claim, guess, judge) if guess else result
    return replace(result, seconds=time.perf_counter() - start)
