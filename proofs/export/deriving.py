"""`lemmata derive`, from Python."""

from collections.abc import Mapping, Sequence
from typing import Any

from proofs.audit import Audit
from proofs.readers.syntax import deriving
from symbolic.conditional import Conditional
from symbolic.inputs import as_flag, as_instance


def derive(
    expression: str,
    symbols: Mapping[str, str] | None = None,
    *,
    let: Mapping[str, Any] | None = None,
    assume: Sequence[Any] = (),
    elementary: bool = True,
) -> Conditional:
    """An expression of the claims language as a SymPy `value`, with its `conditions`.

    The other arguments are those of `check`. `render` writes the result in any format. Without
    `elementary`, special functions stay, and keep their accuracy where poles nearly meet.

    >>> derive("inverse_laplace(1/(s*(s + a)), s, t)", {"a": "real", "t": "positive"})
    Conditional(value=(1 - exp(-a*t))/a, conditions=(Ne(a, 0),))
    """
    tables = {
        name: {str(key): x for key, x in as_instance(table or {}, Mapping, name).items()}  # type: ignore[type-abstract]
        for name, table in (("symbols", symbols), ("let", let))
    }
    audit = Audit(
        "",
        "",
        (),
        symbols=tables["symbols"],
        let=tables["let"],
        assume=assume if isinstance(assume, list | tuple) else (assume,),
        implicit_reals=symbols is None,
    )
    text = as_instance(expression, str, "expression")
    return deriving.derive(text, audit, for_print=as_flag(elementary, "elementary"))
