"""The `lemmata` command."""

import gc
import io
import sys

__all__ = ["main"]


def main() -> None:
    """Run the command on `sys.argv`, and exit with its status."""
    # Start-up is nearly all imports, whose objects live for good: collecting among them is waste.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from proofs.command.arguments import app

        app(prog_name="lemmata")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()
