"""The `lemmata` command."""

import gc
import sys

from proofs.command.streams import guard

__all__ = ["main"]


def main() -> None:
    """Run the command on `sys.argv`, and exit with its status."""
    # Start-up is nearly all imports, whose objects live for good: collecting among them is waste.
    gc.set_threshold(200_000)
    output, _ = guard("stdout", 1), guard("stderr", 2)
    try:
        from proofs.command.arguments import app

        app(prog_name="lemmata")
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit:
        sys.stdout.flush()
        # A reader that closes the pipe has had all that it wants, so the verdicts' status stands.
        if output and output.error and not isinstance(output.error, BrokenPipeError):
            print(f"error: the output cannot be written: {output.error.strerror}", file=sys.stderr)
            sys.exit(2)
        raise
    finally:
        gc.freeze()
