"""An audit's closed forms and figures, each made in a worker under a claim's limits."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from proofs.audit import Audit
from proofs.reports.blocks import Math, Picture
from proofs.reports.destination import DOTS_PER_INCH
from proofs.running.outcomes import AuditRun
from proofs.running.pool import Pool
from proofs.running.worker import Failure, Task

_INCHES = (7.5, 4.5)


@dataclass
class Section:
    """One audit's part of a report. `problems` names the exhibits that could not be made."""

    run: AuditRun
    closed_forms: dict[str, Math] = field(default_factory=dict)
    pictures: list[Picture] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    internal_error: bool = False


def exhibit_names(runs: Mapping[int, AuditRun]) -> list[str]:
    return [name for name, _ in _tasks(runs)]


def gather(
    pool: Pool,
    runs: Mapping[int, AuditRun],
    on_progress: Callable[[int, list[int]], None] | None = None,
) -> list[Section]:
    """The sections for `runs`, which are keyed by their audit's position in the pool."""
    sections = {number: Section(run) for number, run in runs.items()}
    named = _tasks(runs)
    replies = pool.run([task for _, task in named], on_progress)
    for (name, task), reply in zip(named, replies, strict=True):
        section = sections[task.audit]
        if isinstance(reply.value, Failure):
            section.problems.append(f"{name} is missing: {reply.value.message}")
            section.internal_error |= reply.value.kind == "internal error"
        elif isinstance(reply.value, Picture):
            section.pictures.append(reply.value)
        else:
            section.closed_forms[task.arguments[0]] = reply.value
    return list(sections.values())


def _tasks(runs: Mapping[int, AuditRun]) -> list[tuple[str, Task]]:
    tasks = []
    for number, run in runs.items():
        for caption in run.audit.closed_forms:
            tasks.append((f"the closed form '{caption}'", Task(number, _derive, (caption,))))
        for position, figure in enumerate(run.audit.figures):
            tasks.append((f"the figure '{figure.name}'", Task(number, _draw, (position,))))
    return tasks


def _derive(audit: Audit, caption: str) -> Math:
    from proofs.export import render
    from proofs.readers.syntax.deriving import derive

    derived = derive(audit.closed_forms[caption], audit)
    return Math(render(derived, "latex", None), render(derived, "text", None))


def _draw(audit: Audit, position: int) -> Picture:
    figure = audit.figures[position]
    numbered = figure.name.startswith("Fig") and not figure.caption.startswith("Fig")
    return picture(figure.draw, f"{figure.name}. {figure.caption}" if numbered else figure.caption)


def picture(draw: Callable[[Any], None], caption: str) -> Picture:
    from matplotlib.figure import Figure

    canvas = Figure(figsize=_INCHES, layout="constrained")
    draw(canvas)
    png = io.BytesIO()
    canvas.savefig(png, format="png", dpi=DOTS_PER_INCH, metadata={"Software": None})
    return Picture(caption, png.getvalue())
