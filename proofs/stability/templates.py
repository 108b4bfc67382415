"""Unknown combinations of given functions, chosen by sums of squares. A find is only a proposal."""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import sympy

from numeric.squares.coefficients import whole_coefficients
from numeric.squares.program import (
    BEYOND_FLOATS,
    Identity,
    Monomial,
    Polynomial,
    Program,
    Scalar,
    Squares,
    TooLarge,
)
from numeric.squares.regions import Region, degree_of, monomials, rescaling
from proofs.errors import OutOfReach, OutOfTime
from proofs.kernel.logic import at_most
from proofs.kernel.term import ZERO, Term, add
from proofs.oracles.cases import Split
from proofs.provers.session import Session
from proofs.provers.squares.relaxation import Variables, relaxed
from proofs.stability.problem import Problem
from proofs.stability.terms import as_domain, as_term

#: Why a search for a function can stop, short of a fault.
OBSTACLES = (OutOfReach, OutOfTime, Split, *BEYOND_FLOATS)
_MOST_WORK = 2_500_000


@dataclass(frozen=True)
class Requirement:
    """That the combination of `functions` is at least a positive multiple of `margin`.

    It is asked for `where` a condition holds. One that is `anchored` is zero at the origin.
    """

    functions: Sequence[sympy.Expr]
    where: sympy.Basic = sympy.true
    margin: sympy.Expr = sympy.S.Zero
    anchored: bool = True


def powers_of(states: Sequence[sympy.Symbol], low: int, high: int) -> list[sympy.Expr]:
    """The monomials, by degree, and the pure powers first."""
    exponents = sorted(monomials(len(states), low, high), key=lambda m: (sum(m), -max(m)))
    return [sympy.Monomial(powers).as_expr(*states) for powers in exponents]


def potentials(problem: Problem) -> list[sympy.Expr]:
    """Nonnegative functions that are 0 at the origin, and whose slopes resemble the field."""
    integrals = {
        sympy.sin: lambda u: 1 - sympy.cos(u),
        sympy.tanh: lambda u: sympy.log(sympy.cosh(u)),
        sympy.atan: lambda u: u * sympy.atan(u) - sympy.log(1 + u**2) / 2,
        sympy.Abs: lambda u: sympy.Abs(u) ** 3,
        sympy.exp: lambda u: sympy.exp(u) - 1 - u,
    }
    found = [
        integrals[type(call)](call.args[0])
        for call in sympy.ordered(problem.system.rhs.atoms(*integrals))
        if call.args[0].is_polynomial(*problem.states) and call.free_symbols <= set(problem.states)
        if call.args[0].xreplace(problem.origin) == 0
    ]
    for power in sympy.ordered(problem.system.rhs.atoms(sympy.Pow)):
        base, start = power.base, power.base.xreplace(problem.origin)
        is_own = base.is_polynomial(*problem.states) and base.free_symbols <= set(problem.states)
        if is_own and start.is_positive and (base - start).is_nonnegative and base != start:
            if power.exp.is_Rational and power.exp.q == 2:
                found.append(sympy.sqrt(base) - sympy.sqrt(start))
            elif power.exp.is_negative:
                found.append(sympy.log(base / start))
    return list(dict.fromkeys(found))


def polynomials(
    problem: Problem, functions: Sequence[sympy.Expr], where: sympy.Basic = sympy.true
) -> tuple[list[Polynomial], Variables, Region]:
    """The functions times one nonnegative denominator, with their variables and what ties those."""
    terms = list(map(as_term, functions))
    symbols = sympy.Tuple(*functions).free_symbols
    domain = as_domain(where & problem.assume, symbols)
    # With unequal weights, no function's symbols cancel out of the sum.
    total = add(*(term * (k + 1) for k, term in enumerate(terms)), *map(as_term, problem.states))
    goal = Session(problem.seconds()).goal(at_most(ZERO, total), domain)
    variables, region = relaxed(goal, total)
    fractions = list(map(variables.fraction, terms))
    common = reduce(lambda a, b: a * b / a.gcd(b), (below for _, below in fractions))
    sign, _ = variables.cleared(1 / variables.term(common), goal)
    return [above * (common / below) * sign for above, below in fractions], variables, region


def spending(problem: Problem, most: int = _MOST_WORK) -> Callable[[int], None]:
    def spend(work: int) -> None:
        if time.monotonic() + work / 1e6 > problem.deadline:
            raise OutOfTime
        if work > most:
            raise TooLarge

    return spend


def _identity(
    problem: Problem, requirement: Requirement, scalars: Sequence[Scalar], unit: Scalar
) -> Identity:
    functions = [*requirement.functions, -requirement.margin]
    parts, variables, region = polynomials(problem, functions, requirement.where)
    scaled = rescaling(region.ring, region.scales())
    pairs = zip([*scalars, unit], parts, strict=True)
    left, region = [(s, scaled(part)) for s, part in pairs if part], region.mapped(scaled)
    degree = max((degree_of(part) for _, part in left), default=0)
    degree = max([degree, *(degree_of(f) + 2 * requirement.anchored for f in region.facts)])
    degree += degree % 2 * all(degree_of(fact) % 2 == 0 for fact in region.facts)
    states: list[Term] = list(map(as_term, problem.states))
    plain = all(term in states or term.free.isdisjoint(states) for term in variables.terms)

    def admits(_: object, monomial: Monomial) -> bool:
        moves = any(k and term in states for k, term in zip(monomial, variables.terms, strict=True))
        return moves or not (plain and requirement.anchored)

    return region.identity(left, degree, most_factors=2, admits=admits)


def combination(
    problem: Problem,
    functions: Sequence[sympy.Expr],
    requirements: Iterable[Requirement],
    nonnegative: Sequence[sympy.Expr] = (),
) -> sympy.Expr | None:
    """One with small whole coefficients. Those of the functions `nonnegative` have that sign."""
    with suppress(*OBSTACLES):
        scalars = [Scalar(free=function not in nonnegative) for function in functions]
        unit, asked = Scalar(free=False), list(requirements)
        identities = [_identity(problem, requirement, scalars, unit) for requirement in asked]
        wanted: list[Scalar | Squares] = [
            *identities[0].squares,
            *(scalar for scalar in scalars if not scalar.free),
        ]
        strict = any(requirement.margin != 0 for requirement in asked)
        program = Program(identities, [unit] if strict else wanted, spending(problem))
        used = {scalar for identity in identities for scalar, _ in identity.left}
        pairs = [pair for pair in zip(scalars, functions, strict=True) if pair[0] in used]
        if (whole := whole_coefficients(program, [scalar for scalar, _ in pairs])) is not None:
            return sympy.Add(*(k * function for k, (_, function) in zip(whole, pairs, strict=True)))
    return None
