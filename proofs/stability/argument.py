"""What the results of the analyses have in common: named hypotheses, and a way to be shown."""

from collections.abc import Mapping
from typing import Any

from proofs.result import Result
from proofs.stability.problem import describe
from symbolic.display import Displayed, latex_of

Row = tuple[str, Any]


def verdict_in_words(result: Result) -> str:
    return f"refuted at {describe(result)}" if result.verdict == "refuted" else result.verdict


def obstacle(name: str, result: Result) -> str:
    if result.verdict == "refuted":
        return f"'{name}' fails at {describe(result)}."
    return f"'{name}' was not proved. {result.reason}".strip()


class Argument(Displayed):
    hypotheses: Mapping[str, Result]

    @property
    def proved(self) -> tuple[str, ...]:
        """The names of the hypotheses that were proved."""
        return tuple(name for name, result in self.hypotheses.items() if result.verdict == "proved")

    def _around_hypotheses(self) -> tuple[list[Row], list[Row]]:
        raise NotImplementedError

    def rows(self) -> list[Row]:
        """The labelled lines that are printed."""
        before, after = self._around_hypotheses()
        verdicts = [(name, verdict_in_words(result)) for name, result in self.hypotheses.items()]
        return [row for row in (*before, *verdicts, *after) if row[1] is not None and row[1] != ""]

    def __str__(self) -> str:
        return "\n".join(f"{name}: {value}" for name, value in self.rows())

    def as_latex(self) -> str:
        rows = (f"{latex_of(name)} & {latex_of(value)}" for name, value in self.rows())
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"
