"""The entry points: one statement from Python, or one claim of an audit."""

from collections.abc import Mapping, Sequence
from typing import Any

from proofs.audit import Audit, Claim
from proofs.judging.claims import judge, validate
from proofs.result import Result
from symbolic.errors import InputError

__all__ = ["check", "decide", "validate"]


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


def decide(
    audit: Audit, claim: Claim, *, seed: int = 0, timeout: float | None = None, suggest: bool = True
) -> Result:
    """The verdict on one claim of an audit that has passed `validate`."""
    return judge(audit, claim, seed=seed, timeout=timeout, suggest=suggest)
