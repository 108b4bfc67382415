"""The 1-cycle of a given dose and period: its fixed point, Jacobian and stability."""

from dataclasses import dataclass, field
from typing import Any

import sympy

from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive.maps import is_cascade, reachable, step, transition_matrix
from symbolic.impulsive.model import Plant, as_real, require
from symbolic.impulsive.schur import characteristic, jury_tests
from symbolic.impulsive.signs import Sign, sign_of, structural_signs
from symbolic.inputs import as_positive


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
        """The sign of each entry of "J" and of "D": 1, 0, -1, or None when it is not known."""
        known = structural_signs(self.plant)
        if not (self.dose.is_positive and self.period.is_positive):
            known = ([None] * self.plant.order,) * 2
        return {
            name: tuple(sign_of(x) if s is None else s for s, x in zip(signs, vector, strict=True))
            for name, signs, vector in zip("JD", known, (self.J, self.D), strict=True)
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
        # The feedback has rank one, so each coefficient is affine in the slopes.
        constant, with_dose, with_period = (
            sympy.Matrix(characteristic(self.jacobian(*unit).tolist()))
            for unit in ((0, 0), (1, 0), (0, 1))
        )
        parts = [constant, with_dose - constant, with_period - constant]
        coefficients = parts[0] + slopes[0] * parts[1] + slopes[1] * parts[2]
        symbols, tests = jury_tests(self.plant.order)
        values = dict(zip(symbols, coefficients, strict=True))
        return tuple(sympy.Gt(test.xreplace(values), 0, evaluate=False) for test in tests)


def one_cycle(plant: Plant, dose: Any, period: Any) -> OneCycle:
    """The 1-cycle with this dose and period: X = dose*(I - exp(A*T))^-1*exp(A*T)*B.

    It exists unless A has an eigenvalue 2*pi*I*k/T, for an integer k.

    >>> one_cycle(Plant(-1, 1, 1), dose=3, period=sympy.log(2)).state
    Matrix([[3]])
    """
    require(plant, Plant, "plant")
    dose, period = (
        as_positive(as_real(value, name), name)
        for value, name in ((dose, "dose"), (period, "period"))
    )
    formulas = step(plant)
    transition = sympy.ImmutableMatrix(transition_matrix(plant, period))
    values = formulas.entries(transition) | {formulas.dose: dose}
    forcing = formulas.following.xreplace(dict.fromkeys(formulas.state, sympy.S.Zero))
    gap = sympy.eye(plant.order) - formulas.transition
    state = _solve(gap, forcing, plant).xreplace(values)
    if plant.A.to_DM().rank() < plant.order or state.has(sympy.nan, sympy.zoo):
        raise InputError(
            f"the plant has no isolated 1-cycle of period {period}: "
            "A must have no eigenvalue 0 or 2*pi*I*k/period"
        )
    linear_output = (plant.C * state)[0]
    J, D = formulas.J.xreplace(values), plant.A * state
    output = plant.output(linear_output)
    return OneCycle(plant, dose, period, state, linear_output, output, transition, J, D)


def _solve(gap: sympy.Matrix, forcing: sympy.Matrix, plant: Plant) -> sympy.ImmutableMatrix:
    """Solve without pivots that could vanish while `gap` is invertible."""
    if is_cascade(plant.A):
        sources, solution = reachable(plant.A), sympy.zeros(plant.order, 1)
        for i in sorted(range(plant.order), key=lambda i: len(sources[i])):
            solution[i] = (forcing[i] - (gap[i, :] * solution)[0]) / gap[i, i]
        return sympy.ImmutableMatrix(solution)
    # By Cayley and Hamilton, the inverse is a polynomial in the matrix.
    *coefficients, last = characteristic(gap.tolist())
    solution = forcing
    for coefficient in coefficients:
        solution = gap * solution + coefficient * forcing
    return sympy.ImmutableMatrix(-solution / last)
