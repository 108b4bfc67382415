"""Install Lemmata as a user would, outside the checkout, and run the examples and papers there.

    python .ci/try_install.py wheel|sdist|git [PAPER...]

With no PAPER, all are run. `git` installs the last commit; the others pack the working tree.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PACKAGES = ("symbolic", "numeric", "proofs")
EXPORTED = ("sympy", "numpy", "c", "octave")


def main(kind: str, papers: list[str]) -> None:
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory(prefix="lemmata-") as folder:
        scratch = Path(folder)
        os.chdir(scratch)
        venv.create("environment", with_pip=True)
        programs = scratch / "environment" / "bin"
        run(programs / "pip", "install", "--quiet", requirement(kind, programs, scratch / "dist"))
        require_whole(next(scratch.glob("environment/lib/*/site-packages")))
        shutil.copytree(CHECKOUT / "examples", "examples")
        use(programs, papers)
    print(f"The {kind} install works on Python {sys.version.split()[0]}.")


def requirement(kind: str, programs: Path, dist: Path) -> str | Path:
    if kind == "git":
        return f"git+{CHECKOUT.as_uri()}"
    run(programs / "pip", "install", "--quiet", "build")
    run(programs / "python", "-m", "build", f"--{kind}", "--outdir", dist, CHECKOUT)
    return next(dist.iterdir())


def require_whole(installed: Path) -> None:
    """py.typed, the stubs, the templates and the export support files must all have come along."""
    tracked = run("git", "-C", CHECKOUT, "ls-files", *PACKAGES).splitlines()
    wanted = {*tracked, *(f"{package}/py.typed" for package in PACKAGES)}
    if missing := sorted(name for name in wanted if not (installed / name).is_file()):
        sys.exit(f"not installed: {', '.join(missing)}")


def use(programs: Path, papers: list[str]) -> None:
    lemmata = programs / "lemmata"
    run(lemmata, "--version")
    run(lemmata, "check", "-e", "sqrt(x^2) = x", status=1)
    run(lemmata, "check", *sorted(Path("examples").glob("*.toml")), "--report", "examples.md")
    slips = run(lemmata, "check", "examples/manuscript/paper.tex", "--report", "r.tex", status=1)
    if "3 refuted" not in slips:
        sys.exit(f"the manuscript's three slips were not found:\n{slips}")
    for language in EXPORTED:
        run(lemmata, "derive", "gramian(a, b, T)", "--format", language)
    print(run(lemmata, "papers", *papers, "--report", "papers.html").rpartition("\n\n")[2])
    if "Missing from this report" in Path("papers.html").read_text("utf-8"):
        sys.exit("a figure or closed form of the papers could not be made")
    run(programs / "pip", "install", "--quiet", "pytest")
    run(programs / "pytest", "examples")


def run(*command: str | Path, status: int = 0) -> str:
    print("$", Path(command[0]).name, *command[1:], flush=True)
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode != status:
        sys.exit(f"{done.stdout}exit status {done.returncode}, not {status}")
    return done.stdout


if __name__ == "__main__":
    if sys.argv[1:2] not in (["wheel"], ["sdist"], ["git"]):
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
