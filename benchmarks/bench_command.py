"""The command's start-up time, its growth with the number of claims, and the bundled audits.

Each figure is the wall-clock time of a fresh process, the shortest of several runs for the quick
ones. The one-line checks are set against `python -c "import sympy"` in the same run. The claims
files hold different polynomial identities, so that no cache answers for them. The pytest plugin is
timed as the import that it adds to a process which already has pytest. The packages are compiled
to bytecode first, as pip does on installing them and has done for SymPy.
"""

import compileall
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Measurement, seconds

_LEMMATA = ("-c", "from proofs.command import main; main()")
_PLUGIN = (
    "import pytest, time; start = time.perf_counter(); import proofs.pytest_plugin; "
    "print(time.perf_counter() - start)"
)


def _python(*arguments: str, status: int = 0) -> str:
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    if done.returncode != status:
        raise RuntimeError(f"{arguments} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def _command(*arguments: str, status: int = 0, repeats: int = 1) -> float:
    cold = ("--no-cache",) * (arguments[0] == "check")
    return seconds(lambda: _python(*_LEMMATA, *arguments, *cold, status=status), repeats)


def _claims(count: int) -> float:
    text = 'symbols.x = "real"\n' + "".join(
        f'[[claim]]\nid = {n}\nsays = "(x + {n})^2 = x^2 + {2 * n}*x + {n * n}"\n'
        for n in range(1, count + 1)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "many.claims.toml")
        path.write_text(text)
        return _command("check", str(path), repeats=2)


def _papers() -> Iterator[Measurement]:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *_LEMMATA, "papers", "--jobs", "2", "--json", "--no-cache"],
        stdout=subprocess.PIPE,
    )
    elapsed = time.perf_counter() - start
    claims = [
        (claim["seconds"], f"{audit['name']} {claim['id']}", claim["as_expected"])
        for audit in json.loads(done.stdout)["audits"]
        for claim in audit["claims"]
    ]
    slowest = ", ".join(f"{name} {took:.1f} s" for took, name, _ in sorted(claims)[:-4:-1])
    detail = f"{len(claims)} claims; slowest: {slowest}"
    yield Measurement("lemmata papers --jobs 2", elapsed, "s", at_most=15, detail=detail)
    wrong = [name for _, name, as_expected in claims if not as_expected]
    yield Measurement("not as expected", len(wrong), "claims", at_most=0, detail=", ".join(wrong))


def run() -> Iterator[Measurement]:
    for package in ("symbolic", "numeric", "proofs"):
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    yield Measurement("lemmata --help", _command("--help", repeats=7), "s", at_most=0.3)
    peer = seconds(lambda: _python("-c", "import sympy"), 7)
    for statement, status in (("(x + 1)^2 = x^2 + 2*x + 1", 0), ("sqrt(x^2) = x", 1)):
        own = _command("check", "-e", statement, status=status, repeats=7)
        detail = f"{own:.2f} s against {peer:.2f} s"
        yield Measurement(
            f"check -e '{statement}'", own / peer, "times import sympy", at_most=2, detail=detail
        )
    few, many = _claims(100), _claims(1000)
    detail = f"{many:.2f} s against {few:.2f} s"
    yield Measurement("1,000 claims", many / few, "times 100 claims", at_most=12, detail=detail)
    plugin = min(float(_python("-c", _PLUGIN)) for _ in range(3))
    yield Measurement("loading the pytest plugin", plugin * 1000, "ms", at_most=20)
    yield from _papers()
