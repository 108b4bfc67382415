"""What `lemmata stability` does."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import sympy
import typer

from proofs import stability
from proofs.audit import Audit
from proofs.command.errors import UNDECIDED, tell
from proofs.command.systems import Reader, Request
from proofs.readers.files.text import printable
from proofs.readers.syntax.printing import sympy_text
from proofs.reports.blocks import Outline
from proofs.reports.destination import require_writable
from proofs.reports.stability import stability_outline
from proofs.reports.writing import write_outline
from proofs.running.pool import Pool
from proofs.running.settings import Settings
from proofs.running.sources import Source, load
from proofs.running.worker import Failure, Task
from symbolic.errors import InputError

_UNSTABLE = 1
#: Of the time limit. The rest is for the step in hand, and for the picture.
_SHARE = 0.85


@dataclass(frozen=True)
class _Answer:
    status: int
    lines: list[str]
    data: dict[str, Any]
    outline: Outline | None


def print_stability(
    request: Request, scope: Source, settings: Settings, reports: Sequence[str], *, as_json: bool
) -> int:
    """Analyse in a worker, under the same limits as a claim, and return the exit status."""
    for report in reports:
        if report.lower().endswith(".sarif"):
            raise InputError(f"{report}: this report's name must end in .html, .tex or .md")
        require_writable(Path(report), 1)
    with Pool([scope], load([scope], settings), settings) as pool:
        [reply] = pool.run([Task(0, _answer, (request, settings, bool(reports)))])
    if isinstance(answer := reply.value, Failure):
        if answer.kind == "bad input":
            raise InputError(answer.message)
        tell(f"{answer.trace}not shown ({answer.kind}): {answer.message}")
        answer = _Answer(UNDECIDED, [], {"conclusion": "not shown", "remedy": answer.message}, None)
    if as_json:
        typer.echo(json.dumps({"format": 1, **answer.data}, indent=2))
    for line in () if as_json else answer.lines:
        typer.echo(printable(line))
    for report in reports if answer.outline else ():
        write_outline(answer.outline, Path(report))
        tell(f"Wrote {report}")
    return answer.status


def _answer(audit: Audit, request: Request, settings: Settings, draws: bool) -> _Answer:
    reader = Reader(audit)
    modes = reader.modes(request)
    V = None if request.candidate is None else reader.scalar(request.candidate, "--candidate")
    domain = reader.condition(request.domain, "--domain")
    sets: Any = {n: reader.condition(getattr(request, n), f"--{n}") for n in ("initial", "unsafe")}
    inputs = [reader.symbol(name, "--input") for name in request.inputs]
    limits, system = reader.assumptions(), modes[0]
    common: Any = {"assume": limits, "seed": settings.seed, "timeout": settings.timeout * _SHARE}
    common |= {} if request.degree is None else {"degree": request.degree}
    found: Any
    if request.initial and V is not None:
        found = stability.check_barrier(system, V, domain=domain, **sets, **common)
    elif request.initial:
        found = stability.find_barrier(system, domain=domain, **sets, **common)
    elif request.rate or inputs:
        found = stability.decay_bound(system, V, inputs=inputs, domain=domain, **common)
    elif V is not None:
        found = stability.check_stability(system, V, domain=domain, **common)
    else:
        found = stability.find_lyapunov(modes, **common)
    status = 0 if found else _UNSTABLE if found.conclusion == "unstable" else UNDECIDED
    lines = [f"{name}: {_plain(value)}" for name, value in found.rows()]
    data = {field.name: _plain(getattr(found, field.name)) for field in fields(found)}
    outline = stability_outline(modes, found, limits, sets, settings) if draws else None
    return _Answer(status, lines, data | {"trusts": list(found.trusts)}, outline)


def _plain(value: Any) -> Any:
    """For JSON, with formulas in the claims language."""
    if isinstance(value, dict):
        return {
            name: {
                "verdict": result.verdict,
                "method": result.method,
                "witness": result.witness and {k: _plain(v) for k, v in result.witness.items()},
                "reason": result.reason,
                "steps": list(result.steps),
            }
            for name, result in value.items()
        }
    if isinstance(value, sympy.Tuple):
        return "; ".join(map(_plain, value))
    return sympy_text(value) if isinstance(value, sympy.Basic) else value
