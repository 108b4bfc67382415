"""What `lemmata derive` does."""

import typer

from proofs.command.errors import UNDECIDED, tell
from proofs.export.formats import FORMATS
from proofs.readers.files.spelling import suggestion
from proofs.running.closed_forms import closed_forms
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
        [reply] = pool.run([Task(0, closed_forms, (expression, [format], digits))])
    if not isinstance(failure := reply.value, Failure):
        typer.echo(reply.value[0].rstrip("\n"))
        return 0
    if failure.kind == "bad input":
        raise InputError(failure.message)
    tell(f"no closed form ({failure.kind}): {failure.message}")
    return UNDECIDED
