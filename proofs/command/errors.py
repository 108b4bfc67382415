"""How trouble reaches the user: one message on standard error, and an exit status."""

import contextlib
import warnings
from collections.abc import Iterator

import typer

from proofs.readers.files.text import EncodingGuess, printable
from symbolic.errors import LemmataError

BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130


def tell(message: str) -> None:
    typer.echo(printable(message), err=True)


@contextlib.contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn errors into messages and exit statuses."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", EncodingGuess)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            yield
    except LemmataError as error:
        tell(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("Interrupted.")
        raise typer.Exit(INTERRUPTED) from None
    except OSError as error:
        tell(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except Exception:
        # Python's own status would be 1, which here means that a claim is false.
        import traceback

        tell(
            f"{traceback.format_exc()}internal error: this is a fault in Lemmata; please report it"
        )
        raise typer.Exit(UNDECIDED) from None
