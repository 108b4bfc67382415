"""The conclusion that a Lyapunov candidate allows, and the hypotheses behind it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import sympy

from proofs.result import Result
from proofs.stability.growth import radial_unboundedness
from proofs.stability.invariance import invariant_set
from proofs.stability.problem import Problem, describe, pose
from proofs.stability.regularity import regularity, require_equilibrium, require_neighbourhood
from proofs.stability.relations import all_zero, compare
from proofs.stability.signs import definite, semidefinite
from symbolic.display import Displayed, latex_of
from symbolic.lyapunov import Dynamics, derivative

Conclusion = Literal[
    "not shown", "stable", "asymptotically stable", "globally asymptotically stable"
]
_FOR_STABILITY = ("equilibrium", "regular", "positive definite", "derivative nonpositive")
_NO_VERDICT = (
    "This is no evidence of instability: try another V, a smaller domain, or region_of_attraction."
)


@dataclass(frozen=True)
class Stability(Displayed):
    """What V shows about the origin, for all the values that the parameters may take.

    `hypotheses` maps each one that was tried to its verdict. `invariant_set` holds the states
    from which V stays constant while in the domain; it is None if it was not found in full.
    `remedy` says what stands in the way of a stronger conclusion.
    """

    conclusion: Conclusion
    derivative: sympy.Expr
    hypotheses: Mapping[str, Result]
    invariant_set: sympy.Basic | None
    remedy: str

    @property
    def proved(self) -> tuple[str, ...]:
        """The names of the hypotheses that were proved."""
        return tuple(name for name, result in self.hypotheses.items() if result.verdict == "proved")

    def _rows(self) -> list[tuple[str, Any]]:
        verdicts = [(name, verdict_in_words(result)) for name, result in self.hypotheses.items()]
        rows = [("conclusion", self.conclusion), ("derivative", self.derivative), *verdicts]
        rows += [("invariant set", self.invariant_set), ("remedy", self.remedy or None)]
        return [(name, value) for name, value in rows if value is not None]

    def __str__(self) -> str:
        return "\n".join(f"{name}: {value}" for name, value in self._rows())

    def as_latex(self) -> str:
        rows = (f"{latex_of(name)} & {latex_of(value)}" for name, value in self._rows())
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"


def verdict_in_words(result: Result) -> str:
    return f"refuted at {describe(result)}" if result.verdict == "refuted" else result.verdict


def check_stability(
    system: Dynamics,
    V: Any,
    *,
    domain: Any = None,
    assume: Any = (),
    seed: int = 0,
    timeout: float = 30,
) -> Stability:
    """Decide the hypotheses of Lyapunov's and LaSalle's theorems for the origin.

    `domain` is a condition on the states, all of space by default. `assume` lists conditions on
    the parameters, which add to those of their symbols. `timeout` is in seconds, for all of it.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> check_stability(Dynamics([y, -x - y**3], [x, y]), x**2 + y**2).conclusion
    'globally asymptotically stable'
    """
    problem = pose(system, V, domain, assume, seed, timeout)
    require_neighbourhood(problem)
    found = {"equilibrium": require_equilibrium(problem), "regular": regularity(problem)}
    change, invariant = derivative(problem.system, problem.V), None
    if found["regular"].verdict != "proved":
        # Squares say nothing about a sign where their bases may not be real.
        found["positive definite"] = _irregular_definiteness(problem)
        found["derivative nonpositive"] = problem.decide(compare(change, "<="))
    else:
        found["positive definite"] = definite(problem, problem.V, 1)
        found["derivative nonpositive"] = falling = semidefinite(problem, change, -1)
        if falling.verdict == "proved":
            invariant = _add_attraction(problem, change, found)
        if problem.domain is sympy.true:
            found["radially unbounded"] = radial_unboundedness(problem)
    conclusion, remedy = _conclude(found)
    invariant = None if invariant is None else invariant.xreplace(problem.originals)
    return Stability(conclusion, change.xreplace(problem.originals), found, invariant, remedy)


def _irregular_definiteness(problem: Problem) -> Result:
    if problem.V.xreplace(problem.origin) != 0:
        return Result("undecided", "inspection", reason="V was not shown to be 0 at the origin.")
    return problem.decide(compare(problem.V, ">"), problem.off_origin)


def _add_attraction(
    problem: Problem, change: sympy.Expr, found: dict[str, Result]
) -> sympy.Basic | None:
    found["derivative negative definite"] = strict = definite(problem, change, -1)
    if strict.verdict == "proved":
        found["only the origin is invariant"] = Result("proved", "V falls everywhere else")
        return all_zero(problem.states)
    found["only the origin is invariant"], invariant = invariant_set(problem, change)
    return invariant


def _conclude(found: Mapping[str, Result]) -> tuple[Conclusion, str]:
    def obstacle(name: str) -> str:
        result = found[name]
        if result.verdict == "refuted":
            return f"'{name}' fails at {describe(result)}."
        return f"'{name}' was not proved. {result.reason}".strip()

    for name in _FOR_STABILITY:
        if found[name].verdict != "proved":
            return "not shown", f"{obstacle(name)} {_NO_VERDICT}"
    if found["only the origin is invariant"].verdict != "proved":
        return "stable", obstacle("only the origin is invariant")
    if "radially unbounded" not in found:
        return "asymptotically stable", "A global conclusion needs all of space as the domain."
    if found["radially unbounded"].verdict != "proved":
        return "asymptotically stable", obstacle("radially unbounded")
    return "globally asymptotically stable", ""
