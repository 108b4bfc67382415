"""How trouble reaches the user: one message on standard error, and an exit status."""

import functools
import traceback
import warnings
from collections.abc import Callable
from typing import ParamSpec

import typer

from proofs.readers.files.text import EncodingGuess, printable
from symbolic.errors import LemmataError

BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130
Arguments = ParamSpec("Arguments")


def tell(message: str) -> None:
    typer.echo(printable(message), err=True)


def exiting(command: Callable[Arguments, int]) -> Callable[Arguments, None]:
    """Make a command exit with the status that it returns, or with that of its error."""

    @functools.wraps(command)
    def run(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("default", EncodingGuess)
                warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
                status = command(*arguments, **options)
        except (LemmataError, OSError) as error:
            tell(f"error: {error}")
            status = BAD_INPUT
        except KeyboardInterrupt:
            tell("Interrupted.")
            status = INTERRUPTED
        except Exception:  # Python's own status would be 1, which here means that a claim is false.
            tell(f"{traceback.format_exc()}internal error: a fault in Lemmata; please report it")
            status = UNDECIDED
        raise typer.Exit(status)

    return run
