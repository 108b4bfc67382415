"""`python -m proofs.command` is the `lemmata` command."""

from proofs.command import main

if __name__ == "__main__":
    main()
