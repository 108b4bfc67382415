"""The search for a Lyapunov function: global, then local, or else a proof of instability."""

import dataclasses
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import sympy

from proofs.stability import instability, local
from proofs.stability.analysis import Stability, analyse
from proofs.stability.argument import obstacle
from proofs.stability.linearisation import growth_rates, jacobians, resembling, truncated
from proofs.stability.problem import Problem, pose
from proofs.stability.regularity import regularity, require_equilibrium
from proofs.stability.relations import box, compare
from proofs.stability.templates import OBSTACLES, Requirement, combination, potentials, powers_of
from proofs.stability.time_dependence import possible_times
from symbolic.errors import InputError
from symbolic.inputs import as_count
from symbolic.lyapunov import Dynamics

GLOBAL, _FALLS = "globally asymptotically stable", "derivative nonpositive"
_NEUTRAL, _HIGHEST, _FOR_REGIONS = 1e-7, 8, 6
_MOST_PARTS, _SMALLEST = 210, sympy.Rational(1, 10**6)
#: A description, polynomials, and nonnegative functions.
_Template = tuple[str, list[sympy.Expr], list[sympy.Expr]]
_NO_EVIDENCE = (
    "No function was found. This is no evidence of instability: "
    "try a higher degree, a longer timeout, or check_stability with a V of your own."
)


def find_lyapunov(
    dynamics: Dynamics | Sequence[Dynamics],
    *,
    assume: Any = (),
    degree: int | None = None,
    seed: int = 0,
    timeout: float = 60,
) -> Stability:
    """Find a V, and prove with it all that can be proved about the equilibrium.

    The result's `candidate` is V, and its `domain` is None for all of space. If the equilibrium is
    only shown to be asymptotically stable, every motion from `domain` tends to it. A list of
    systems are the modes of one that switches at will. V has at most the given `degree`. The other
    arguments are those of `check_stability`.

    >>> x, y = sympy.symbols("x y", real=True)
    >>> found = find_lyapunov(Dynamics([y - x**3, -2 * x - y**3], [x, y]))
    >>> found.conclusion, found.candidate
    ('globally asymptotically stable', 2*x**2 + y**2)
    """
    degree = None if degree is None else as_count(degree, "degree", minimum=2)
    is_switched = isinstance(dynamics, list | tuple)
    systems: Any = dynamics if is_switched else [dynamics]
    modes = [pose(system, 0, None, assume, seed, timeout) for system in systems]
    shapes = {(m.states, m.system.discrete, m.system.time, *m.equilibrium) for m in modes}
    if len(shapes) != 1:
        raise InputError(
            "the modes must be one or more systems with the same states, time and equilibrium"
        )
    for mode in modes:
        require_equilibrium(mode)
        near = mode.on(box(mode.states, _SMALLEST))
        if (regular := near.settled(regularity(near))).verdict != "proved":
            remedy = f"{obstacle('regular', regular)} This is no evidence of instability."
            return Stability(
                "not shown", sympy.S.Zero, {"regular": regular}, None, remedy, tried=("regularity",)
            )
    search = _Search(modes, degree)
    found = search.common() if len(modes) > 1 else search.run()
    if found is None:
        assumed, nothing = possible_times(modes[0])[1], sympy.S.Zero
        found = Stability("not shown", nothing, {}, None, _NO_EVIDENCE, assumed)
    if time.monotonic() > modes[0].deadline:
        search.tried.append("the time ran out")
    return dataclasses.replace(found, tried=tuple(search.tried))


class _Search:
    def __init__(self, modes: list[Problem], degree: int | None) -> None:
        self.modes, self.problem, self.degree = modes, modes[0], degree
        self.tried: list[str] = []

    def run(self) -> Stability | None:
        problem, linear = self.problem, truncated(self.problem, 1)
        matrices = jacobians(linear) if linear else []
        rates = [growth_rates(matrix, problem.system.discrete)[0].max() for matrix in matrices]
        if linear and rates and min(rates) > _NEUTRAL:
            self.tried.append("instability, by the linearisation")
            slowest = matrices[rates.index(min(rates))]
            if (found := instability.by_linearisation(problem, linear, slowest)) is not None:
                return found
        partial_finds = []
        for V in self._global_candidates(problem.within(problem.timeout * 0.4)):
            report = analyse(dataclasses.replace(problem.within(problem.timeout / 4), V=V))
            if report.conclusion == GLOBAL:
                return report
            partial_finds += [V] * (_FALLS in report.proved)
        # Over an open range of parameters, an energy may serve where no V falls strictly.
        for V in partial_finds[:1] if problem.parameters else ():
            if found := local.region_of(problem.within(problem.timeout / 5), V):
                return found
        if linear and rates and max(rates) < -_NEUTRAL:
            self.tried.append("a quadratic V for the linearisation")
            V = next(self._candidates([linear], sympy.true, 2), None)
            if V is not None and (
                found := local.largest_region(problem, V, self.degree or _FOR_REGIONS)
            ):
                return found
        return self._near_the_origin(partial_finds)

    def _global_candidates(self, problem: Problem) -> Iterator[sympy.Expr]:
        yield from self._candidates([problem], sympy.true)
        if not problem.is_rational(*problem.system.rhs):
            # The prover knows more of these functions than the search does.
            yield sympy.Add(*(state**2 for state in problem.states))

    def _near_the_origin(self, candidates: list[sympy.Expr]) -> Stability | None:
        problem, stable = self.problem, None
        smooth = resembling(problem) or problem
        size = sympy.Add(*(state**2 for state in problem.states))

        def proposals() -> Iterator[sympy.Expr]:
            yield from candidates
            for radius in (sympy.S.Half, sympy.Rational(1, 16)):
                yield from self._candidates([smooth], compare(size, "<=", radius**2))

        seen = []
        for V in (V for V in proposals() if V not in seen):
            seen.append(V)
            if found := local.region_of(problem.within(problem.timeout / 5), V, tries=4):
                return found
            near = dataclasses.replace(
                problem, V=V, domain=box(problem.states, sympy.Rational(1, 20))
            )
            stable = stable or analyse(near.within(problem.timeout / 10)) or None
        if stable is not None:
            remedy = "No function was found that shows attraction as well."
            return dataclasses.replace(stable, conclusion="stable", remedy=remedy)
        self.tried.append("instability, by Chetaev functions")
        return instability.by_higher_terms(problem, smooth)

    def common(self) -> Stability | None:
        """LaSalle's principle fails under switching, so attraction needs V' < 0 in each mode."""
        stable = None
        for V in self._candidates(self.modes, sympy.true):
            reports = [analyse(dataclasses.replace(mode, V=V)) for mode in self.modes]
            if not all(reports):
                continue
            hypotheses = {
                f"mode {number}: {name}": result
                for number, report in enumerate(reports, 1)
                for name, result in report.hypotheses.items()
            }
            changes = sympy.Tuple(*(report.derivative for report in reports))
            found = dataclasses.replace(reports[0], hypotheses=hypotheses, derivative=changes)
            if all(
                r.conclusion == GLOBAL and "derivative negative definite" in r.proved
                for r in reports
            ):
                return found
            remedy = "No common function was found that falls strictly in every mode."
            stable = stable or dataclasses.replace(
                found, conclusion="stable", invariant_set=None, remedy=remedy
            )
        return stable

    def _templates(self, highest: int, is_global: bool) -> Iterator[_Template]:
        problem, states = self.problem, self.problem.states
        times = {time for mode in self.modes for time in possible_times(mode)[0]}
        constants = [p for p in problem.parameters if p not in times]
        extras = [] if problem.system.discrete or highest == 2 else potentials(problem)
        if is_global and not extras and highest > 2 and not problem.system.discrete:
            extras = [sympy.log(1 + state**2) for state in states]
        signed = [p for p in constants if problem.shows(compare(p, ">="))]
        extras += [p * extra for p in signed for extra in extras]
        # A homogeneous field needs no more than a homogeneous V.
        fields = [rate.as_poly(*states) for mode in self.modes for rate in mode.system.rhs]
        graded = None not in fields and len({sum(m) for f in fields for m in f.monoms()}) == 1
        families = {"degree 2": powers_of(states, 2, 2)}
        if pure := [state**k for k in range(4, min(highest, 6) + 1, 2) for state in states]:
            families["degree 2 and pure powers"] = families["degree 2"] + pure
        with suppress(*OBSTACLES):
            for degree in range(4, highest + 1, 2):
                families[f"degree {degree}"] = powers_of(states, degree if graded else 2, degree)
        for number, (name, parts) in enumerate(families.items()):
            if len(parts) > _MOST_PARTS and number > 1:
                return
            yield name, parts, []
            if constants and number < 3:
                parts = [*parts, *(p * part for p in constants for part in parts)]
                yield f"{name}, linear in the parameters", parts, []
            if extras and number < 3:
                yield f"{name}, with {problem.restored(extras[0])} and the like", parts, extras

    def _candidates(
        self, modes: list[Problem], where: sympy.Basic, highest: int | None = None
    ) -> Iterator[sympy.Expr]:
        """Functions that seem to be nonnegative, and not to rise in any mode, `where` it holds."""
        first, seen = modes[0], []
        for name, parts, extras in self._templates(
            highest or self.degree or _HIGHEST, where is sympy.true
        ):
            if first.seconds() <= 0:
                return
            falls = ([-mode.change(f) for f in (*parts, *extras)] for mode in modes)
            requirements = [Requirement([*parts, *[sympy.S.Zero] * len(extras)])]
            requirements += [Requirement(functions, where) for functions in falls]
            place = "everywhere" if where is sympy.true else f"for {first.restored(where)}"
            self.tried += [f"{name}, {place}"] * (highest is None)
            V = combination(first, [*parts, *extras], requirements, extras)
            if V is not None and V.has(*first.parameters):
                # A factor that holds only parameters adds nothing.
                scale, rest = sympy.factor(V).as_independent(*first.states, as_Add=False)
                V = rest * sympy.sign(scale.as_coeff_Mul()[0]) if scale.free_symbols else V
            if V is not None and V not in seen and all(map(V.has, first.states)):
                seen.append(V)
                yield V
