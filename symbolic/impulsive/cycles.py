"""The 1-cycle of a given dose and period: its fixed point, Jacobian and stability."""

from dataclasses import dataclass, field
from typing import Any

import sympy

from symbolic.algebra.elimination import kernel
from symbolic.algebra.generic_field import GenericField
from symbolic.algebra.signs import holds, sign_of
from symbolic.algebra.zeros import is_identically_zero
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive.maps import is_cascade, reachable, step, transition_matrix
from symbolic.impulsive.model import Plant, as_positive_real, as_real
from symbolic.impulsive.schur import characteristic, jury_tests
from symbolic.impulsive.sensitivities import Sign, structural_signs
from symbolic.inputs import as_instance
from symbolic.linear import ExpResidue


@dataclass(frozen=True)
class OneCycle(Displayed):
    """The periodic solution with one firing a period. `state` is X, just before a firing.

    `J` = exp(A*T)*B and `D` = A*X are the derivatives of the next state in the dose and the period.
    Slopes are those of the dose and the period in the linear output, at `linear_output`.
    """

    plant: Plant = field(repr=False)
    dose: sympy.Expr
    period: sympy.Expr
    state: sympy.ImmutableMatrix
    linear_output: sympy.Expr
    output: sympy.Expr
    transition: sympy.ImmutableMatrix = field(repr=False)
    J: sympy.ImmutableMatrix
    D: sympy.ImmutableMatrix

    def signs(self) -> dict[str, tuple[Sign, ...]]:
        """The sign of each entry of "X", "J" and "D": 1, 0, -1, or None when it is not known."""
        known = structural_signs(self.plant)
        if not (holds(self.dose, ">") and holds(self.period, ">")):
            known = dict.fromkeys(known, [None] * self.plant.order)
        return {
            name: tuple(
                sign_of(x) if s is None else s for s, x in zip(known[name], vector, strict=True)
            )
            for name, vector in (("X", self.state), ("J", self.J), ("D", self.D))
        }

    def jacobian(self, dose_slope: Any, period_slope: Any) -> sympy.Matrix:
        """exp(A*T) + (J*dose_slope + D*period_slope)*C."""
        formulas = step(self.plant)
        values = formulas.entries(self.transition) | {
            formulas.dose_slope: as_real(dose_slope, "dose_slope"),
            formulas.period_slope: as_real(period_slope, "period_slope"),
        }
        values |= {entry: x for entry, x in zip(formulas.D, self.D, strict=True) if entry != 0}
        values |= dict(zip(formulas.state, self.state, strict=True)) | {formulas.dose: self.dose}
        return sympy.Matrix(formulas.jacobian.xreplace(values))

    def schur_conditions(self, dose_slope: Any, period_slope: Any) -> tuple[sympy.Rel, ...]:
        """Inequalities in the slopes that all hold exactly when the Jacobian is Schur stable.

        The first two are linear: they fail through a fold and through a flip.
        """
        slopes = as_real(dose_slope, "dose_slope"), as_real(period_slope, "period_slope")
        formulas, n = step(self.plant), self.plant.order
        # The feedback has rank one, so each coefficient is affine in its column, and in the slopes.
        column = sympy.Matrix(sympy.symbols(f"w:{n}", cls=sympy.Dummy))
        closed = (formulas.transition + column * self.plant.C).to_DM()
        general = sympy.Matrix([closed.domain.to_sympy(c) for c in closed.charpoly()[1:]])
        entries = formulas.entries(self.transition) | dict.fromkeys(column, sympy.S.Zero)
        constant, rates = general.xreplace(entries), general.jacobian(column).xreplace(entries)
        parts = zip(constant, _product(rates, self.J), _product(rates, self.D), strict=True)
        coefficients = [c + _product(sympy.Matrix([slopes]), rest)[0] for c, *rest in parts]
        symbols, tests = jury_tests(self.plant.order)
        values = dict(zip(symbols, coefficients, strict=True))
        return tuple(sympy.Gt(test.xreplace(values), 0, evaluate=False) for test in tests)


def one_cycle(plant: Plant, dose: Any, period: Any) -> OneCycle:
    """The 1-cycle with this dose and period: X = dose*(I - exp(A*T))^-1*exp(A*T)*B.

    It exists unless A has an eigenvalue 2*pi*I*k/T, for an integer k.

    >>> one_cycle(Plant(-1, 1, 1), dose=3, period=sympy.log(2)).state
    Matrix([[3]])
    """
    as_instance(plant, Plant, "plant")
    dose, period = as_positive_real(dose, "dose"), as_positive_real(period, "period")
    formulas, entries = step(plant), GenericField(plant.A)
    if kernel(entries, entries.array(plant.A)).size:
        raise _no_cycle(period)
    transition = sympy.ImmutableMatrix(transition_matrix(plant, period))
    J = formulas.J.xreplace(formulas.entries(transition))
    if is_cascade(plant.A):
        response = _cascade_response(plant, transition, J)
    else:
        response = _general_response(plant, period)
    state = sympy.ImmutableMatrix([dose * entry for entry in response])
    linear_output = _product(plant.C, state)[0]
    output = plant.output(linear_output)
    return OneCycle(
        plant, dose, period, state, linear_output, output, transition, J, _product(plant.A, state)
    )


def _no_cycle(period: sympy.Expr) -> InputError:
    return InputError(
        f"the plant has no isolated 1-cycle of period {period}: "
        "A must have no eigenvalue 0 or 2*pi*I*k/period"
    )


def _cascade_response(plant: Plant, E: sympy.Matrix, J: sympy.Matrix) -> list[sympy.Expr]:
    """(I - E)^-1 * J, by substitution."""
    sources, solution = reachable(plant.A), [sympy.S.Zero] * plant.order
    for i in sorted(range(plant.order), key=lambda i: len(sources[i])):
        inflow = sympy.Add(*(E[i, j] * solution[j] for j in sources[i] - {i}))
        solution[i] = (J[i] + inflow) / (1 - E[i, i])
    return solution


def _general_response(plant: Plant, period: sympy.Expr) -> list[sympy.Expr]:
    """(I - E)^-1 * E * B for E = exp(A*period), as a polynomial in E, by Cayley and Hamilton.

    E's characteristic polynomial comes from the traces of its powers, by Newton's identities. Each
    power is an exponential too, so the formula stays short where a determinant would have n! terms.
    """
    n = plant.order
    powers = [transition_matrix(plant, k * period) for k in range(1, n + 1)]
    traces, c = sympy.symbols(f"t:{n}", cls=sympy.Dummy), [sympy.S.One]
    for k in range(1, n + 1):
        c.append(sympy.expand(-sum(c[j] * traces[k - 1 - j] for j in range(k)) / k))
    values = {t: _trace(plant.A * k * period, powers[k - 1]) for k, t in enumerate(traces, 1)}
    determinant, *weights = (sympy.Add(*c[: n + 1 - k]).xreplace(values) for k in range(n + 1))
    if is_identically_zero(determinant):
        raise _no_cycle(period)
    pulses = [_product(power, plant.B) for power in powers]
    return [
        sympy.Add(*(w * pulse[i] for w, pulse in zip(weights, pulses, strict=True))) / determinant
        for i in range(n)
    ]


def _trace(M: sympy.Matrix, exponential: sympy.Matrix) -> sympy.Expr:
    """The trace of exp(M), which is the sum of the residues of exp(z)*p'(z)/p(z)."""
    if not exponential.has(ExpResidue):
        return exponential.trace()
    p = [1, *map(sympy.expand, characteristic(M.tolist()))]
    return ExpResidue(*((M.rows - k) * c for k, c in enumerate(p[:-1])), *p[1:])


def _product(M: sympy.Matrix, vector: Any) -> sympy.ImmutableMatrix:
    """M*vector. SymPy's own product would evaluate every long entry, to see that it is finite."""
    rows = (zip(row, vector, strict=True) for row in M.tolist())
    return sympy.ImmutableMatrix(
        [sympy.Add(*(a * b for a, b in row if 0 not in (a, b))) for row in rows]
    )
