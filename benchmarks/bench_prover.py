"""The prover on the statements under tests/proofs/statements, beside SymPy's `equals`.

Each claim is decided in this process, corrections included. SymPy gets the scalar equations that
have no assumption beyond a symbol's sign, built with its automatic evaluation, and 5 s for each.
"""

import multiprocessing
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import proofs
from benchmarks.harness import Measurement
from proofs.checking import decide
from proofs.kernel import operators as ops
from proofs.readers.syntax.problem import pose
from proofs.readers.syntax.python_values import writer_for
from proofs.readers.syntax.scope import Scope

_FOLDER = Path(__file__).parent.parent / "tests" / "proofs" / "statements"
_SYMPY_SECONDS = 5


def _for_sympy(audit: proofs.Audit, claim: proofs.Claim) -> Any:
    if audit.name not in ("identities", "constants") or claim.assume:
        return None
    if any(kind[0] in "[(" for kind in claim.symbols.values()):
        return None
    scope = Scope(audit, claim)
    problem = pose(scope, scope.parse(claim.says))
    if problem.statement.op is not ops.EQUAL:
        return None
    return tuple(map(writer_for(problem.context).write, problem.statement.args))


def _equals(left: Any, right: Any) -> bool | None:
    try:
        return left.equals(right)
    except Exception:
        return None


def _sympy_answer(sides: Any) -> bool | None:
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(_equals, sides).get(_SYMPY_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def run() -> Iterator[Measurement]:
    audits = [audit for path in sorted(_FOLDER.iterdir()) for audit in proofs.read_audits(path)]
    rows = [(audit, claim, decide(audit, claim)) for audit in audits for claim in audit.claims]
    true = [result.verdict for _, claim, result in rows if claim.expect != "refuted"]
    false = [result.verdict for _, claim, result in rows if claim.expect == "refuted"]
    wrong = true.count("refuted") + false.count("proved")
    yield Measurement("wrong verdicts", wrong, "claims", at_most=0, detail=f"of {len(rows)}")
    for name, verdicts, target in (("proved", true, 85), ("refuted", false, 100)):
        share = 100 * verdicts.count(name) / len(verdicts)
        yield Measurement(name, share, "%", at_least=target, detail=f"of {len(verdicts)}")
    times = [result.seconds for _, _, result in rows]
    slowest = f"slowest {max(times):.1f} s"
    yield Measurement("median time", statistics.median(times), "s", at_most=0.3, detail=slowest)
    equations = [(c, r, sides) for a, c, r in rows if (sides := _for_sympy(a, c))]
    answers = [(_sympy_answer(sides), claim.expect != "refuted") for claim, _, sides in equations]
    ours = sum(result.verdict in ("proved", "refuted") for _, result, _ in equations)
    theirs = sum(answer is truth for answer, truth in answers)
    mistaken = sum(answer is (not truth) for answer, truth in answers)
    detail = f"of {len(equations)}; SymPy has {theirs} right and {mistaken} wrong"
    yield Measurement("equations decided", ours, "claims", detail=detail)
