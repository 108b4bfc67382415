"""The report of a stability analysis, with a phase portrait."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import sympy

from proofs.readers.syntax.printing import sympy_text
from proofs.reports import blocks as b
from proofs.reports.exhibits import picture
from proofs.reports.outline import colophon
from proofs.reports.portrait import Portrait
from proofs.running.settings import Settings
from symbolic.errors import InputError
from symbolic.lyapunov import Dynamics

_LONGEST_TYPESET = 160


def stability_outline(
    modes: Sequence[Dynamics],
    found: Any,
    limits: Sequence[sympy.Basic],
    sets: Mapping[str, sympy.Basic | None],
    settings: Settings,
) -> b.Outline:
    """`found` is the result of any of the analyses. `sets` are those of a barrier, by name."""
    rows = [(name.capitalize(), value) for name, value in found.rows()[1:]]
    rows = [row for row in rows if row[0].lower() not in map(str.lower, found.hypotheses)]
    blocks: list[b.Block] = [b.Heading(1, "Summary", "summary")]
    blocks += [b.Paragraph([b.Strong(f"{found.conclusion.capitalize()}.")])]
    setting = [
        (f"Mode {number}" if len(modes) > 1 else "System", b.series(_equations(mode)))
        for number, mode in enumerate(modes, 1)
    ]
    given = {"Equilibrium": modes[0].equilibrium and sympy.Tuple(*modes[0].equilibrium)}
    given |= {"Assuming": sympy.And(*limits) if limits else None}
    given |= {name.capitalize(): condition for name, condition in sets.items()}
    rows = [*((name, value) for name, value in given.items() if value is not None), *rows]
    rows += [("Trusts", ", ".join(found.trusts))] * bool(found.trusts)
    blocks += [b.Fields([*setting, *((name, [_span(value)]) for name, value in rows)])]
    try:
        portrait = Portrait.of(modes, found, limits, sets)
        blocks += [
            b.Heading(1, "Phase portrait", "portrait"),
            picture(portrait.draw, portrait.caption),
        ]
    except InputError as error:
        blocks += [b.Paragraph([f"There is no phase portrait: {error}."], muted=True)]
    blocks += [b.Heading(1, "Hypotheses", "hypotheses")] * bool(found.hypotheses)
    for number, (name, result) in enumerate(found.hypotheses.items(), 1):
        lines = filter(None, (result.statement, result.reason, *result.steps))
        body = list(map(partial(b.Paragraph, muted=True), ([line.strip()] for line in lines)))
        blocks.append(b.Card(f"hypothesis-{number}", name, result.verdict, result.method, body))
    return b.Outline("Stability analysis", "", [*blocks, *colophon(settings)])


def _equations(system: Dynamics) -> list[b.Line]:
    return [
        [
            b.Math(
                (f"{sympy.latex(x)}^{{+}}" if system.discrete else rf"\dot{{{sympy.latex(x)}}}")
                + f" = {sympy.latex(rate)}",
                f"{x}{'+' if system.discrete else chr(39)} = {sympy_text(rate)}",
            )
        ]
        for x, rate in zip(system.states, system.rhs, strict=True)
    ]


def _span(value: Any) -> b.Span:
    if not isinstance(value, sympy.Basic):
        return str(value)
    parts = value if isinstance(value, sympy.Tuple) else [value]
    text = ", ".join(map(sympy_text, parts))
    return b.Math(sympy.latex(value), text) if len(text) <= _LONGEST_TYPESET else b.Code(text)
