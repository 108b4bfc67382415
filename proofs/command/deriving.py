"""What `lemmata derive` does."""

import typer

from proofs.audit import Audit
from proofs.command.errors import UNDECIDED, tell
from proofs.export.formats import FOR_PRINT, FORMATS, render
from proofs.readers.files.spelling import suggestion
from proofs.readers.syntax.deriving import derive
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import Source, load
from proofs.running.worker import Failure, Task
from symbolic.errors import InputError


def print_closed_form(
    expression: str, scope: Source, settings: Settings, *, format: str, digits: int | None
) -> int:
    """Derive in a worker, under the same limits as a claim, and return the exit status."""
    if format not in FORMATS:
        raise InputError(f"there is no format {format!r}; {suggestion(format, [*FORMATS])}")
    with Pool([scope], load([scope], settings), settings) as pool:
        [reply] = pool.run([Task(0, _closed_form, (expression, format, digits))])
    if not isinstance(failure := reply.value, Failure):
        typer.echo(reply.value.rstrip("\n"))
        return 0
    if failure.kind == "bad input":
        raise InputError(failure.message)
    tell(f"no closed form ({failure.kind}): {failure.message}")
    return UNDECIDED


def _closed_form(audit: Audit, expression: str, format: str, digits: int | None) -> str:
    return render(derive(expression, audit, for_print=format in FOR_PRINT), format, digits)
