"""Affine modulation that gives a plant a wanted 1-cycle, with wanted slopes."""

from dataclasses import dataclass, field
from typing import Any

import sympy

from symbolic.algebra.signs import sign_of
from symbolic.algebra.zeros import BITS, approximate, is_identically_zero
from symbolic.balls import Balls
from symbolic.display import Displayed
from symbolic.errors import InputError
from symbolic.impulsive.cycles import OneCycle, one_cycle
from symbolic.impulsive.model import (
    LINEAR_OUTPUT,
    Modulation,
    Plant,
    PulseLoop,
    as_limits,
    as_real,
)
from symbolic.impulsive.pieces import slope, split
from symbolic.impulsive.schur import characteristic, jury_tests
from symbolic.inputs import as_count
from symbolic.precision import working_precision


@dataclass(frozen=True)
class Design(Displayed):
    """dose = dose_offset + dose_gain*y and period = period_offset + period_gain*y, in `loop`.

    `saturated` says that the wanted dose or period is not strictly within its limits, so that the
    loop does not have the wanted cycle or slopes. `stable` is about the wanted cycle without
    limits. Either is None while it depends on a symbol. `remarks` puts any trouble into words, and
    with any the result is false.
    """

    dose_offset: sympy.Expr
    dose_gain: sympy.Expr
    period_offset: sympy.Expr
    period_gain: sympy.Expr
    saturated: bool | None
    stable: bool | None
    remarks: tuple[str, ...]
    loop: PulseLoop = field(repr=False)
    cycle: OneCycle = field(repr=False)

    def __bool__(self) -> bool:
        return not self.remarks


def design_gains(
    plant: Plant,
    dose: Any,
    period: Any,
    *,
    dose_slope: Any,
    period_slope: Any,
    dose_limits: Any = (None, None),
    period_limits: Any = (None, None),
    digits: int | None = None,
) -> Design:
    """The gains for a 1-cycle with this dose and period. Slopes are in the linear output.

    The exact gains are long formulas. `digits` rounds them to decimals of that many significant
    digits, which makes further derivations from the loop much shorter.

    >>> design = design_gains(Plant(-1, 1, 1), 3, sympy.log(2), dose_slope=-4, period_slope=0)
    >>> design.dose_offset, design.dose_gain, design.stable
    (15, -4, False)
    """
    cycle = one_cycle(plant, dose, period)
    slopes = as_real(dose_slope, "dose_slope"), as_real(period_slope, "period_slope")
    limits = as_limits(dose_limits, "the dose"), as_limits(period_limits, "the period")
    pieces = split(PulseLoop(plant, 1, 1))
    output_slope = pieces.resolve(slope(pieces.output))
    output_slope = output_slope.xreplace({LINEAR_OUTPUT: cycle.linear_output})
    if cycle.output.is_number and cycle.output.is_real is False:
        raise InputError(f"output must be real at the cycle, not {cycle.output.evalf(6)}")
    if any(slopes) and is_identically_zero(output_slope):
        raise InputError(
            f"output is flat at the cycle, so no gain gives dose_slope {dose_slope} "
            f"and period_slope {period_slope}"
        )
    gains = [wanted / output_slope if wanted != 0 else wanted for wanted in slopes]
    offsets = [cycle.dose - gains[0] * cycle.output, cycle.period - gains[1] * cycle.output]
    if digits is not None:
        gains, offsets = ([_rounded(x, digits) for x in part] for part in (gains, offsets))
    loop = PulseLoop(plant, *(Modulation.affine(offsets[k], gains[k], *limits[k]) for k in (0, 1)))

    margins = {
        f"the {name} {value} is not {word} its {side} limit {limit}": way * (value - limit)
        for name, value, pair in (
            ("dose", cycle.dose, limits[0]),
            ("period", cycle.period, limits[1]),
        )
        for side, word, way, limit in (
            ("lower", "above", 1, pair[0]),
            ("upper", "below", -1, pair[1]),
        )
        if limit is not None
    }
    sides = {words: sign_of(margin) for words, margin in margins.items()}
    remarks = [f"saturated: {words}" for words, side in sides.items() if side in (0, -1)]
    saturated = True if remarks else None if None in sides.values() else False
    jacobian = cycle.jacobian(*slopes)
    stable = None if jacobian.free_symbols else _is_schur(jacobian)
    if stable is None and not jacobian.free_symbols:
        remarks.append("not known to be stable: a multiplier is on or next to the unit circle")
    if stable is False:
        remarks.append("unstable: a multiplier is not inside the unit circle; try gentler slopes")
    return Design(
        offsets[0], gains[0], offsets[1], gains[1], saturated, stable, tuple(remarks), loop, cycle
    )


def _rounded(value: sympy.Expr, digits: int) -> sympy.Expr:
    if not value.is_number or as_count(digits, "digits") > 50:
        raise InputError(f"digits needs a design without symbols and is at most 50, not {digits}")
    return sympy.Rational(str(approximate(value).evalf(digits)))


def _is_schur(matrix: sympy.Matrix) -> bool | None:
    """Jury's test: exact for a rational matrix, and otherwise on enclosures of its entries."""
    symbols, tests = jury_tests(matrix.rows)
    for bits in BITS[:2]:
        with working_precision(bits):
            entries = Balls({})
            coefficients = characteristic([list(map(entries, row)) for row in matrix.tolist()])
            balls = Balls(dict(zip(symbols, coefficients, strict=True)))
            values = [balls.enclosure(test).real for test in tests]
            # A comparison of balls is true only if it holds throughout.
            if any(value <= 0 for value in values):
                return False
            if all(value > 0 for value in values):
                return True
    return None
